//! Splits the command line as the C library's `getopt_long` does, with its messages.
//!
//! Options and operands stay in order, and the value of an option may look like anything.

use std::slice;

use super::table::{FLAGS, Flag, GNU_NAMES, Value};
use crate::text::bytes;

pub enum Word<'a> {
    Option { flag: &'static Flag, value: Option<&'a [u8]>, is_long: bool },
    Operand(&'a [u8]),
}

pub struct Words<'a> {
    arguments: slice::Iter<'a, &'a [u8]>,
    /// What is left of a group of short options.
    cluster: &'a [u8],
    only_operands: bool,
}

impl<'a> Words<'a> {
    pub fn new(arguments: &'a [&'a [u8]]) -> Self {
        Words { arguments: arguments.iter(), cluster: b"", only_operands: false }
    }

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

pub fn split_at_equals(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    memchr::memchr(b'=', text).map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

fn long_candidates(name: &[u8]) -> Vec<&'static Flag> {
    let named = |name: &[u8]| FLAGS.iter().find(|flag| !name.is_empty() && flag.long.as_bytes() == name);
    if let Some(flag) = named(name) {
        return vec![flag];
    }
    let extends = |long: &&str| long.as_bytes().starts_with(name);
    let gnu: Vec<_> =
        GNU_NAMES.split(' ').filter(extends).filter_map(|long| named(long.as_bytes())).collect();
    if gnu.is_empty() { FLAGS.iter().filter(|flag| extends(&flag.long)).collect() } else { gnu }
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
