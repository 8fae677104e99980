//! Parses bracket expressions, such as `[^a-z]`.

use super::set::{Set, first_code};
use super::syntax::Syntax;
use crate::text::is_space;

const UNMATCHED_BRACKET: &str = "Unmatched [, [^, [:, [., or [=";

/// A parsed bracket expression.
pub struct Bracket<'a> {
    pub set: Set,
    /// Whether the C library compares whole characters for this expression, and so starts no match inside
    /// one.
    pub needs_characters: bool,
    /// The part of the pattern after the closing `]`.
    pub rest: &'a [u8],
}

/// Parses a bracket expression from `text`, which starts just after the `[`. An error is the C library's
/// message.
pub fn parse(text: &[u8], syntax: Syntax, multibyte: bool) -> Result<Bracket<'_>, &'static str> {
    BracketParser { rest: text, syntax, multibyte }.bracket()
}

struct BracketParser<'a> {
    /// The part of the pattern that has not been read yet.
    rest: &'a [u8],
    syntax: Syntax,
    multibyte: bool,
}

impl<'a> BracketParser<'a> {
    fn bracket(mut self) -> Result<Bracket<'a>, &'static str> {
        let is_extended = self.syntax.is_extended();
        let mut needs_characters = false;
        let negated = self.rest.first() == Some(&b'^');
        self.rest = &self.rest[usize::from(negated)..];
        if self.rest.is_empty() {
            return Err("Invalid regular expression");
        }
        let mut set = Set::EMPTY;
        let mut first = true;
        loop {
            match self.rest {
                [b']', rest @ ..] if !first => {
                    needs_characters |= negated;
                    if negated && self.syntax == Syntax::Extended {
                        set.add_range(b'\n'.into(), b'\n'.into());
                    }
                    let set = if negated { set.negate() } else { set };
                    return Ok(Bracket { set, needs_characters, rest });
                }
                [b'-', rest @ ..] if !first && !rest.starts_with(b"]") => return Err("Invalid range end"),
                _ => first = false,
            }
            if let ([b'[', b':', rest @ ..], true) = (self.rest, is_extended) {
                let length = memchr::memmem::find(rest, b":]").ok_or(UNMATCHED_BRACKET)?;
                let is_member = named_class(&rest[..length]).ok_or("Invalid character class name")?;
                (0..0x80).filter(is_member).for_each(|byte| set.add_range(byte.into(), byte.into()));
                self.rest = &rest[length + 2..];
                continue;
            }
            let mut low = self.element()?;
            if self.rest.is_empty() && !low.is_equivalence {
                return Err(UNMATCHED_BRACKET);
            }
            let mut high = low;
            if let ([b'-', rest @ ..], false) = (self.rest, low.is_equivalence)
                && !rest.starts_with(b"]")
            {
                self.rest = rest;
                high = self.element()?;
                needs_characters = true;
                // At an end of a range, the C library reads an empty name as NUL.
                for end in [&mut low, &mut high].into_iter().filter(|end| end.is_nameless) {
                    end.code = Some(0);
                }
                if low.is_stray || high.is_stray {
                    return Err("Invalid collation character");
                }
                if high.is_equivalence {
                    return Err("Invalid range end");
                }
            }
            let (low, high) = low.code.zip(high.code).ok_or("Invalid collation character")?;
            if low > high && self.syntax != Syntax::Emacs {
                return Err("Invalid range end");
            }
            needs_characters |= high >= 0x80;
            set.add_range(low, high);
        }
    }

    /// Reads one character, which may be one end of a range.
    fn element(&mut self) -> Result<Element, &'static str> {
        const MAX_NAME_LENGTH: usize = 31;
        match self.rest {
            [] => Err(UNMATCHED_BRACKET),
            [b'[', mark @ (b'.' | b'='), rest @ ..] => {
                let mut pairs = rest.windows(2).take(MAX_NAME_LENGTH + 1);
                let length = pairs.position(|pair| pair == [*mark, b']']).ok_or(UNMATCHED_BRACKET)?;
                self.rest = &rest[length + 2..];
                Ok(Element {
                    code: (length == 1).then(|| rest[0].into()),
                    is_equivalence: *mark == b'=',
                    is_stray: false,
                    is_nameless: length == 0,
                })
            }
            text => {
                let (code, length) = first_code(text, self.multibyte);
                self.rest = &text[length..];
                let is_stray = self.multibyte && length == 1 && !text[0].is_ascii();
                Ok(Element { code: Some(code), is_equivalence: false, is_stray, is_nameless: false })
            }
        }
    }
}

/// A character in brackets, written plainly, as `[.a.]`, or as `[=a=]`.
#[derive(Clone, Copy)]
struct Element {
    /// The code of the character, or `None` if the name in `[.NAME.]` or `[=NAME=]` is not a single byte.
    code: Option<u32>,
    /// Whether the element is written as an equivalence class, `[=a=]`, which cannot be an end of a range.
    is_equivalence: bool,
    /// Whether the element is a byte that is not valid UTF-8, in a UTF-8 locale.
    is_stray: bool,
    /// Whether the name is empty, as in `[..]`.
    is_nameless: bool,
}

/// Returns the function that tests a byte for membership of `[:NAME:]`, or `None` if there is no such class.
fn named_class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| *byte == b' ' || byte.is_ascii_graphic(),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| is_space(*byte),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
