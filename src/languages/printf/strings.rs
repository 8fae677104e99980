//! The `format` of BSD m4, which has `%s` and `%c` with a width and a precision, and fails on anything else.

use super::{Error, Field, Formatter, Spec, skip_byte};
use crate::profile::Formats;
use crate::text::leading_integer;

const TOO_FEW_ARGUMENTS: Error = Error::Rejected("too few arguments for the format");

impl Formatter<'_> {
    /// Appends the formatted text to the output. `dialect` says what a negative precision does.
    pub(super) fn format_strings(&mut self, mut rest: &[u8], dialect: Formats) -> Result<(), Error> {
        // A `%` at the very end is text.
        while let Some(percent) = memchr::memchr(b'%', rest).filter(|percent| percent + 1 < rest.len()) {
            self.output.extend_from_slice(&rest[..percent]);
            rest = &rest[percent + 1..];
            if skip_byte(&mut rest, b'%') {
                self.output.push(b'%');
                continue;
            }
            let width = self.signed_count(&mut rest)?;
            let precision =
                if skip_byte(&mut rest, b'.') { Some(self.signed_count(&mut rest)?) } else { None };
            let precision = precision.and_then(|precision| {
                usize::try_from(precision).ok().or((dialect == Formats::StringsSigned).then_some(0))
            });
            let spec = Spec {
                left: width < 0,
                width: usize::try_from(width.unsigned_abs()).unwrap_or(usize::MAX),
                precision,
                ..Spec::default()
            };
            match rest.split_off_first() {
                _ if self.arguments.len() == 0 => return Err(TOO_FEW_ARGUMENTS),
                Some(b's') => self.convert(spec, b's')?,
                Some(b'c') => {
                    let byte = [self.int() as u8];
                    let body = if byte == [0] || precision == Some(0) { &[][..] } else { &byte };
                    self.pad(spec, Field { body, ..Field::default() })?;
                }
                _ => return Err(Error::Rejected("unrecognized specifier in the format")),
            }
        }
        self.output.extend_from_slice(rest);
        Ok(())
    }

    /// Reads a width or a precision: a number as C's `strtol` reads it, or a `*` that takes the next argument.
    fn signed_count(&mut self, rest: &mut &[u8]) -> Result<i64, Error> {
        if skip_byte(rest, b'*') {
            return Ok(leading_integer(self.arguments.next().ok_or(TOO_FEW_ARGUMENTS)?).value);
        }
        let number = leading_integer(rest);
        *rest = &rest[number.length..];
        Ok(number.value)
    }
}
