//! An expression of `eval` as it is written, with parameters, calls and quotes in it.

use std::ops::Range;

use crate::text::continues_word;
use crate::written::{Argument, Kind, Node, Parser};

/// The source of an expression, with every quote blanked out and a placeholder for every operand that is not a number.
/// Each byte is at the same position as in the source.
pub struct Expression {
    /// The offset of the expression in its file.
    pub start: usize,
    masked: Vec<u8>,
}

/// The first byte of an operand whose value is not known. No expression has this byte.
const UNKNOWN: u8 = b'?';

impl Expression {
    /// Returns the expression in `argument`, or `None` if that has a comment or an error of quoting. `parse` returns a
    /// parser for the content of a string.
    pub fn of<'p>(
        text: &[u8],
        argument: &Argument,
        parse: &dyn Fn(Range<usize>) -> Parser<'p>,
    ) -> Option<Expression> {
        let mut expression =
            Expression { start: argument.range.start, masked: vec![b' '; argument.range.len()] };
        for node in &argument.nodes {
            match &node.kind {
                Kind::String { content, .. } => {
                    parse(content.clone()).try_for_each(|inner| expression.add(text, &inner))?
                }
                _ => expression.add(text, node)?,
            }
        }
        Some(expression)
    }

    fn add(&mut self, text: &[u8], Node { range, kind }: &Node) -> Option<()> {
        let masked = &mut self.masked[range.start - self.start..range.end - self.start];
        // The letters of a number such as `0x1f` are a word to m4.
        let continues_number = text[..range.start].last().is_some_and(|&byte| continues_word(byte));
        match kind {
            Kind::Text => masked.copy_from_slice(&text[range.clone()]),
            Kind::Word if continues_number => masked.copy_from_slice(&text[range.clone()]),
            Kind::Word | Kind::Call(_) | Kind::Parameter => masked.fill(UNKNOWN),
            Kind::Dnl => {}
            _ => return None,
        }
        Some(())
    }

    /// Returns the expression with `digit` as the value of each unknown operand.
    pub fn with_operands(&self, digit: u8) -> Vec<u8> {
        let operands = self.masked.chunk_by(|one, next| *one == UNKNOWN && *next == UNKNOWN);
        operands.map(|bytes| if bytes[0] == UNKNOWN { digit } else { bytes[0] }).collect()
    }

    /// Returns the expression at its full length, with a row of zeros for each unknown operand.
    pub fn in_place(&self) -> Vec<u8> {
        self.masked.iter().map(|&byte| if byte == UNKNOWN { b'0' } else { byte }).collect()
    }
}
