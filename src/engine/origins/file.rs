//! The text of an input file, which is kept so that reports can quote it.

use std::cell::OnceCell;
use std::ops::Range;

use crate::engine::base::{Charge, Outcome};
use crate::text::{count_newlines, plain_number};

/// How many bytes of text lie between two entries of [`SourceFile::lines_before`].
const STRIDE: usize = 1024;

/// A file, as far as it has been read.
pub struct SourceFile {
    /// The number by which locations refer to the file's name.
    pub number: u32,
    text: Vec<u8>,
    /// For each multiple of [`STRIDE`] up to the length of the text, the number of newlines before that offset.
    lines_before: Vec<u32>,
    /// The `#line` directives in the text, once a report has asked for one.
    directives: OnceCell<Vec<LineDirective>>,
}

/// A line such as `#line 12 "name"`, which says where the lines after it came from.
pub struct LineDirective {
    pub offset: usize,
    /// The number that the next line has.
    pub line: u32,
    /// The range of the file name in this directive, or else in the nearest one before it that has a name.
    pub name: Option<Range<usize>>,
}

impl SourceFile {
    pub(super) fn new(number: u32) -> SourceFile {
        SourceFile { number, text: Vec::new(), lines_before: vec![0], directives: OnceCell::new() }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn extend(&mut self, more: &[u8], charge: &Charge) -> Outcome {
        charge.extend(&mut self.text, more)?;
        while let Some(part) = self.text[(self.lines_before.len() - 1) * STRIDE..].first_chunk::<STRIDE>() {
            let lines = self.lines_before[self.lines_before.len() - 1] + count_newlines(part) as u32;
            charge.push(&mut self.lines_before, lines)?;
        }
        self.directives.take();
        Ok(())
    }

    /// Returns the number of the line that holds the byte at `offset`, counted from 1.
    pub fn line_number(&self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let stride = offset / STRIDE;
        1 + self.lines_before[stride] + count_newlines(&self.text[stride * STRIDE..offset]) as u32
    }

    /// Returns the range of the line that holds the byte at `offset`, without its newline.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        let (before, after) = self.text.split_at(offset);
        let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        start..offset + memchr::memchr(b'\n', after).unwrap_or(after.len())
    }

    /// Returns the offset at which a line starts, or `None` if the file has not been read that far.
    pub fn start_of_line(&self, line: u32) -> Option<usize> {
        let Some(earlier_newlines) = line.checked_sub(2) else { return (line == 1).then_some(0) };
        let stride = self.lines_before.partition_point(|&lines| lines <= earlier_newlines) - 1;
        let mut newlines = memchr::memchr_iter(b'\n', &self.text[stride * STRIDE..]);
        Some(stride * STRIDE + newlines.nth((earlier_newlines - self.lines_before[stride]) as usize)? + 1)
    }

    /// Returns the last `#line` directive that starts before `offset`.
    pub fn directive_before(&self, offset: usize) -> Option<&LineDirective> {
        let all = self.directives.get_or_init(|| self.find_directives());
        all[..all.partition_point(|directive| directive.offset < offset)].last()
    }

    fn find_directives(&self) -> Vec<LineDirective> {
        const START: &[u8] = b"#line ";
        let mut latest_name = None;
        let directive = |offset: usize| {
            let rest = offset + START.len();
            let line = matches!(self.text[..offset], [] | [.., b'\n']).then(|| self.line_around(offset))?;
            let digits = self.text[rest..line.end].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let number = plain_number(&self.text[rest..rest + digits])?;
            match self.text[rest + digits..line.end].trim_ascii_end() {
                [] => {}
                [b' ', b'"', name @ .., b'"'] => {
                    latest_name = Some(rest + digits + 2..rest + digits + 2 + name.len())
                }
                _ => return None,
            }
            Some(LineDirective { offset, line: number as u32, name: latest_name.clone() })
        };
        memchr::memmem::find_iter(&self.text, START).filter_map(directive).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::base::Budget;

    #[test]
    fn lines_are_found_on_both_sides_of_each_stride() {
        let mut random = fastrand::Rng::with_seed(1);
        let text: Vec<u8> =
            (0..5 * STRIDE).map(|_| if random.u8(..40) == 0 { b'\n' } else { b'x' }).collect();
        let (mut file, charge) = (SourceFile::new(1), Budget::new(usize::MAX).account());
        text.chunks(700).for_each(|chunk| file.extend(chunk, &charge).unwrap());
        for offset in 0..=text.len() {
            let line = 1 + text[..offset].iter().filter(|&&byte| byte == b'\n').count() as u32;
            assert_eq!(file.line_number(offset), line);
            assert_eq!(file.start_of_line(line), Some(file.line_around(offset).start));
        }
        assert_eq!(file.start_of_line(0), None);
        assert_eq!(file.start_of_line(file.line_number(text.len()) + 1), None);
    }
}
