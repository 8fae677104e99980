//! Splits the command line as the C library's `getopt_long` does, with its messages.
//!
//! Options and operands stay in order, and the value of an option may look like anything.

use std::slice;

use super::table::{FLAGS, Flag, GNU_NAMES, Value};
use crate::text::bytes;

/// One option with its value, or one operand.
pub enum Word<'a> {
    Option { flag: &'static Flag, value: Option<&'a [u8]>, is_long: bool },
    Operand(&'a [u8]),
}

/// An iterator over the options and operands of a command line. An error holds the message to print.
pub struct Words<'a> {
    arguments: slice::Iter<'a, &'a [u8]>,
    /// The letters not yet read from a group of short options, such as `-sP`.
    cluster: &'a [u8],
    /// Whether `--` has been read, after which nothing is an option.
    only_operands: bool,
}

impl<'a> Words<'a> {
    pub fn new(arguments: &'a [&'a [u8]]) -> Self {
        Words { arguments: arguments.iter(), cluster: b"", only_operands: false }
    }

    /// Reads the short option `letter`, with its value if it takes one.
    fn short(&mut self, letter: u8) -> Result<Word<'a>, Vec<u8>> {
        let flag = FLAGS.iter().find(|flag| flag.short == Some(letter));
        let flag = flag.ok_or_else(|| bytes!("invalid option -- '", [letter], "'"))?;
        let value = match flag.value {
            Value::None => None,
            _ if !self.cluster.is_empty() => Some(std::mem::take(&mut self.cluster)),
            Value::Optional(_) => None,
            Value::Required(_) => Some(
                *self
                    .arguments
                    .next()
                    .ok_or_else(|| bytes!("option requires an argument -- '", [letter], "'"))?,
            ),
        };
        Ok(Word::Option { flag, value, is_long: false })
    }

    /// Reads a long option, with its value if it takes one. `text` is the argument without its `--`.
    fn long(&mut self, text: &'a [u8]) -> Result<Word<'a>, Vec<u8>> {
        let (name, value) = split_at_equals(text);
        let flag = match &long_candidates(name)[..] {
            [] => return Err(bytes!("unrecognized option '--", text, "'")),
            [flag] => *flag,
            flags => {
                let names: String = flags.iter().map(|flag| format!(" '--{}'", flag.long)).collect();
                return Err(bytes!("option '--", text, "' is ambiguous; possibilities:", names));
            }
        };
        let complaint = |fault| bytes!("option '--", flag.long, "' ", fault);
        let value = match (flag.value, value) {
            (Value::None, Some(_)) => return Err(complaint("doesn't allow an argument")),
            (Value::Required(_), None) => {
                Some(*self.arguments.next().ok_or_else(|| complaint("requires an argument"))?)
            }
            _ => value,
        };
        Ok(Word::Option { flag, value, is_long: true })
    }
}

/// Splits `NAME=VALUE` at its first `=`. The value is `None` if there is no `=`.
pub fn split_at_equals(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    memchr::memchr(b'=', text).map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

/// Returns the options that `--NAME` may mean: an exact match, or else those of GNU m4's options that start
/// with `name`, or else those of ours that do. `--why-line` does not take the prefixes of `--why`, nor does any other
/// option of ours whose name extends that of another.
fn long_candidates(name: &[u8]) -> Vec<&'static Flag> {
    let named = |name: &[u8]| FLAGS.iter().find(|flag| !name.is_empty() && flag.long.as_bytes() == name);
    if let Some(flag) = named(name) {
        return vec![flag];
    }
    let has_prefix = |long: &&str| long.as_bytes().starts_with(name);
    let gnu: Vec<_> =
        GNU_NAMES.split(' ').filter(has_prefix).filter_map(|long| named(long.as_bytes())).collect();
    if !gnu.is_empty() {
        return gnu;
    }
    let ours: Vec<_> = FLAGS.iter().filter(|flag| has_prefix(&flag.long)).collect();
    let stem = ours.iter().find(|stem| ours.iter().all(|flag| flag.long.starts_with(stem.long)));
    stem.map_or_else(|| ours.clone(), |&stem| vec![stem])
}

impl<'a> Iterator for Words<'a> {
    type Item = Result<Word<'a>, Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(&letter) = self.cluster.split_off_first() {
                return Some(self.short(letter));
            }
            match *self.arguments.next()? {
                operand if self.only_operands => return Some(Ok(Word::Operand(operand))),
                b"--" => self.only_operands = true,
                [b'-', b'-', long @ ..] => return Some(self.long(long)),
                [b'-', letters @ ..] if !letters.is_empty() => self.cluster = letters,
                operand => return Some(Ok(Word::Operand(operand))),
            }
        }
    }
}
