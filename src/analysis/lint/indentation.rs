//! Reads the layout of the source. Indentation shows where the writer meant a call or a string to end.

use super::scene::Scene;

/// How many lines are searched for the end of an indented block.
const MAX_LINES: usize = 2000;

/// A line that is not blank.
#[derive(Clone, Copy)]
pub struct Line<'s> {
    /// The offset of `text`.
    pub start: usize,
    /// The line without its indentation and its end, or the first part of a long line.
    pub text: &'s [u8],
    /// The indentation, in columns.
    pub indent: usize,
}

impl<'s> Line<'s> {
    /// Returns the line that has the byte at `offset`.
    pub fn around(scene: &Scene<'s, '_>, offset: usize) -> Line<'s> {
        let line_start = offset - scene.line_before(offset).len();
        let whole = scene.line_after(line_start);
        let (blanks, text) = whole.split_at(whole.len() - whole.trim_ascii_start().len());
        let indent = blanks
            .iter()
            .fold(0, |column, &byte| if byte == b'\t' { column / 8 * 8 + 8 } else { column + 1 });
        Line { start: line_start + blanks.len(), text, indent }
    }

    /// Returns the line on which the text at `offset` comes first, if nothing but indentation is before that text.
    pub fn starting_at(scene: &Scene<'s, '_>, offset: usize) -> Option<Line<'s>> {
        Some(Line::around(scene, offset)).filter(|line| line.start == offset)
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Returns the next line that is not blank.
    pub fn next(&self, scene: &Scene<'s, '_>) -> Option<Line<'s>> {
        let rest = scene.text[self.end()..].trim_ascii_start();
        Line::starting_at(scene, scene.text.len() - rest.len()).filter(|_| !rest.is_empty())
    }

    /// Returns the last of the lines after this one that are indented more deeply, if there are any.
    pub fn end_of_block(&self, scene: &Scene<'s, '_>) -> Option<Line<'s>> {
        std::iter::successors(self.next(scene), |line| line.next(scene))
            .take(MAX_LINES)
            .take_while(|line| line.indent > self.indent)
            .last()
    }
}
