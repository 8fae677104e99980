//! The text of an input file, which is kept so that reports can quote it.

use std::ops::Range;

use crate::engine::base::{Charge, Outcome};
use crate::text::{count_characters, count_newlines, is_continuation_byte, plain_number};

/// About how many bytes of text lie between two checkpoints.
const STRIDE: usize = 1024;

/// A file, as far as it has been read.
pub struct SourceFile {
    /// The number by which locations refer to the file's name.
    pub number: u32,
    text: Vec<u8>,
    /// The positions of some offsets, from which any other position is found in constant time.
    checkpoints: Vec<LinePosition>,
    directives: Vec<LineDirective>,
}

/// Where an offset lies among the lines of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinePosition {
    offset: usize,
    /// The number of the line, counted from 1.
    pub line: u32,
    /// The offset at which the line starts.
    pub line_start: usize,
    /// How many characters of the line come before the offset.
    pub characters_before: usize,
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
        let start = LinePosition { offset: 0, line: 1, line_start: 0, characters_before: 0 };
        SourceFile { number, text: Vec::new(), checkpoints: vec![start], directives: Vec::new() }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn extend(&mut self, more: &[u8], charge: &Charge) -> Outcome {
        let unfinished_line = self.position(self.text.len()).line_start;
        charge.extend(&mut self.text, more)?;
        // A checkpoint must not lie inside a character, which has at most three continuation bytes.
        while let earliest = self.checkpoints[self.checkpoints.len() - 1].offset + STRIDE
            && let Some(next) = self.text.get(earliest..earliest + 3)
        {
            let offset = earliest + next.iter().take_while(|&&byte| is_continuation_byte(byte)).count();
            let checkpoint = self.position(offset);
            charge.push(&mut self.checkpoints, checkpoint)?;
        }
        let finished_lines = unfinished_line..self.position(self.text.len()).line_start;
        for offset in memchr::memchr_iter(b'#', &self.text[finished_lines.clone()]) {
            if let Some(directive) = self.directive_at(finished_lines.start + offset) {
                charge.push(&mut self.directives, directive)?;
            }
        }
        Ok(())
    }

    /// Returns the position of `offset`, or of the end of the text if the offset is beyond that.
    pub fn position(&self, offset: usize) -> LinePosition {
        let offset = offset.min(self.text.len());
        let known = self.checkpoints[self.checkpoints.partition_point(|known| known.offset <= offset) - 1];
        let between = &self.text[known.offset..offset];
        let (line_start, counted, characters) = match memchr::memrchr(b'\n', between) {
            Some(newline) => (known.offset + newline + 1, newline + 1, 0),
            None => (known.line_start, 0, known.characters_before),
        };
        let line = known.line + count_newlines(&between[..counted]) as u32;
        LinePosition {
            offset,
            line,
            line_start,
            characters_before: characters + count_characters(&between[counted..]),
        }
    }

    /// Returns the range of the line that holds the byte at `offset`, without its newline.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        let after = &self.text[offset..];
        self.position(offset).line_start..offset + memchr::memchr(b'\n', after).unwrap_or(after.len())
    }

    /// Returns the offset at which a line starts, or `None` if the file has not been read that far.
    pub fn start_of_line(&self, line: u32) -> Option<usize> {
        let Some(index) = self.checkpoints.partition_point(|known| known.line < line).checked_sub(1) else {
            return (line == 1).then_some(0);
        };
        let known = self.checkpoints[index];
        let mut newlines = memchr::memchr_iter(b'\n', &self.text[known.offset..]);
        Some(known.offset + newlines.nth((line - known.line - 1) as usize)? + 1)
    }

    /// Returns the last `#line` directive that starts before `offset`.
    pub fn directive_before(&self, offset: usize) -> Option<&LineDirective> {
        self.directives[..self.directives.partition_point(|directive| directive.offset < offset)].last()
    }

    /// Reads the directive whose `#` is at `offset`, if that starts a line and is one.
    fn directive_at(&self, offset: usize) -> Option<LineDirective> {
        let blanks = |from: usize| self.text[from..].iter().take_while(|byte| b" \t".contains(byte)).count();
        let keyword =
            matches!(self.text[..offset], [] | [.., b'\n']).then(|| offset + 1 + blanks(offset + 1))?;
        let after_keyword = self.text[keyword..].starts_with(b"line").then_some(keyword + b"line".len())?;
        let number = after_keyword + Some(blanks(after_keyword)).filter(|&blanks| blanks > 0)?;
        let after_number =
            number + self.text[number..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let line = plain_number(&self.text[number..after_number])? as u32;
        let quote = after_number + blanks(after_number);
        let name = match self.text[quote..][..memchr::memchr(b'\n', &self.text[quote..])?].trim_ascii_end() {
            [] => self.directives.last().and_then(|earlier| earlier.name.clone()),
            [b'"', name @ .., b'"'] => Some(quote + 1..quote + 1 + name.len()),
            _ => return None,
        };
        Some(LineDirective { offset, line, name })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::base::Budget;

    #[test]
    fn positions_are_right_on_both_sides_of_each_checkpoint() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut character = |index: usize| match random.u16(..if index < 2000 { 40 } else { 2000 }) {
            0 => '\n',
            number => ['x', 'é', '漢', '🙂'][usize::from(number % 4)],
        };
        let text: String = (0..5000).map(&mut character).collect();
        let (mut file, charge) = (SourceFile::new(1), Budget::new(usize::MAX).account());
        text.as_bytes().chunks(700).for_each(|chunk| file.extend(chunk, &charge).unwrap());
        for (offset, _) in text.char_indices() {
            let before = &text[..offset];
            let (line, line_start) =
                (1 + before.matches('\n').count() as u32, before.rfind('\n').map_or(0, |at| at + 1));
            let characters_before = before[line_start..].chars().count();
            assert_eq!(file.position(offset), LinePosition { offset, line, line_start, characters_before });
            assert_eq!(file.start_of_line(line), Some(line_start));
        }
        assert_eq!(file.start_of_line(0), None);
        assert_eq!(file.start_of_line(file.position(text.len()).line + 1), None);
    }
}
