//! The conversions of `format`: those of C's `printf`, without the combinations that C leaves undefined.

mod float;
mod strings;

use std::ops::Range;
use std::slice;

use Error::TooLong;

use crate::profile::Formats;
use crate::text::{Leading, bytes, is_space, leading_integer};

/// The reason why a template gives no text.
#[derive(Debug, PartialEq)]
pub enum Error {
    /// The result would be longer than the caller allows.
    TooLong,
    /// The dialect fails on the template, with this message.
    Rejected(&'static str),
}

/// The C integer type that a length modifier selects: `hh`, `h`, none, or `l`.
#[derive(Clone, Copy, Default, PartialEq)]
enum Size {
    Char,
    Short,
    #[default]
    Int,
    Long,
}

/// The flags, width, precision and length modifier between a `%` and its conversion letter.
#[derive(Clone, Copy, Default)]
struct Spec {
    /// The flag `-`, or a negative width: pad on the right.
    left: bool,
    /// The flag `+`: write a sign before every number.
    plus: bool,
    /// The flag ` `: write a space where a number has no sign.
    space: bool,
    /// The flag `0`: pad with zeros.
    zero: bool,
    /// The flag `#`: write a radix prefix, or always write the decimal point.
    alternate: bool,
    /// The flag `'`: group the digits, which changes nothing in the C locale.
    grouped: bool,
    width: usize,
    /// Whether a precision was written, even a negative one.
    has_dot: bool,
    /// The precision, or `None` if it is missing or negative.
    precision: Option<usize>,
    size: Size,
}

impl Spec {
    /// Returns whether `conversion` exists, and C defines it with these flags and this length modifier.
    fn allows(&self, conversion: u8) -> bool {
        let signed = self.plus || self.space;
        let short = matches!(self.size, Size::Char | Size::Short);
        let textual = !(signed || self.zero || self.alternate || self.grouped) && self.size == Size::Int;
        match conversion {
            b'c' => textual && !self.has_dot,
            b's' => textual,
            b'd' | b'i' => !self.alternate,
            b'u' => !signed && !self.alternate,
            b'o' | b'x' | b'X' => !signed && !self.grouped,
            b'a' | b'A' | b'e' | b'E' => !short && !self.grouped,
            b'f' | b'F' | b'g' | b'G' => !short,
            _ => false,
        }
    }

    /// Clears the flags that the C library ignores for `conversion`. A dialect that checks no flags passes
    /// them all on.
    fn without_ignored_flags(self, conversion: u8) -> Spec {
        match conversion {
            b'c' | b's' => Spec { zero: false, ..self },
            b'u' | b'o' | b'x' | b'X' => Spec { plus: false, space: false, ..self },
            _ => self,
        }
    }

    /// Returns the sign to write before a number.
    fn sign(&self, negative: bool) -> &'static str {
        match (negative, self.plus, self.space) {
            (true, ..) => "-",
            (_, true, _) => "+",
            (_, _, true) => " ",
            _ => "",
        }
    }
}

/// One converted value, in the order that its parts are written. Runs of zeros are stored as counts, since a
/// precision may be huge.
#[derive(Default)]
struct Field<'a> {
    sign: &'a str,
    prefix: &'a str,
    leading_zeros: usize,
    body: &'a [u8],
    trailing_zeros: usize,
    suffix: &'a str,
}

/// The start of an argument that `%s` has copied to the output.
pub struct CopiedString {
    /// How many arguments follow the one that was copied.
    pub arguments_after: usize,
    /// The range that the copy has in the output.
    pub range: Range<usize>,
}

/// The state of one call of `format`.
struct Formatter<'a> {
    /// The arguments that no conversion has used yet.
    arguments: slice::Iter<'a, &'a [u8]>,
    output: &'a mut Vec<u8>,
    max_length: usize,
    diagnostics: &'a mut Vec<Vec<u8>>,
    strings: Option<&'a mut Vec<CopiedString>>,
    /// Whether the dialect checks conversions and numbers, and reports those that are bad.
    is_checked: bool,
}

/// Appends the formatted text to `output`, and any messages for the user to `diagnostics`. Returns
/// [`TooLong`] if a conversion would make `output` longer than `max_length` bytes. If `strings` is given, it gets
/// an entry for each `%s`.
pub fn format(
    template: &[u8],
    arguments: &[&[u8]],
    dialect: Formats,
    output: &mut Vec<u8>,
    max_length: usize,
    diagnostics: &mut Vec<Vec<u8>>,
    strings: Option<&mut Vec<CopiedString>>,
) -> Result<(), Error> {
    let is_checked = dialect == Formats::Checked;
    let mut formatter =
        Formatter { arguments: arguments.iter(), output, max_length, diagnostics, strings, is_checked };
    if matches!(dialect, Formats::Strings | Formats::StringsSigned) {
        return formatter.format_strings(template, dialect);
    }
    let mut rest = template;
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        formatter.output.extend_from_slice(&rest[..percent]);
        rest = &rest[percent + 1..];
        if skip_byte(&mut rest, b'%') {
            formatter.output.push(b'%');
            continue;
        }
        let spec = formatter.spec(&mut rest);
        match rest.split_off_first() {
            Some(&conversion) if is_checked && spec.allows(conversion) => {
                formatter.convert(spec, conversion)?
            }
            Some(&conversion) if !is_checked && b"csdiuoxXeEfFgG".contains(&conversion) => {
                formatter.convert(spec.without_ignored_flags(conversion), conversion)?;
            }
            _ if !is_checked => {}
            _ => {
                // Each warning holds a copy of the whole template, so it counts against the maximum length.
                formatter.max_length = formatter.max_length.checked_sub(template.len()).ok_or(TooLong)?;
                formatter.diagnostics.push(bytes!("Warning: unrecognized specifier in `", template, "'"));
            }
        }
    }
    formatter.output.extend_from_slice(rest);
    Ok(())
}

/// Skips the first byte of `rest` if it is `wanted`, and returns whether it was.
fn skip_byte(rest: &mut &[u8], wanted: u8) -> bool {
    rest.first() == Some(&wanted) && rest.split_off_first().is_some()
}

impl Formatter<'_> {
    /// Reads the text between a `%` and its conversion letter.
    fn spec(&mut self, rest: &mut &[u8]) -> Spec {
        let mut spec = Spec::default();
        loop {
            let flag = match rest.first() {
                Some(b'-') => &mut spec.left,
                Some(b'+') => &mut spec.plus,
                Some(b' ') => &mut spec.space,
                Some(b'0') => &mut spec.zero,
                Some(b'#') => &mut spec.alternate,
                Some(b'\'') if self.is_checked => &mut spec.grouped,
                _ => break,
            };
            *flag = true;
            *rest = &rest[1..];
        }
        let width = self.count(rest);
        spec.left |= width < 0;
        spec.width = usize::try_from(width.unsigned_abs()).unwrap_or(usize::MAX);
        spec.has_dot = skip_byte(rest, b'.');
        if spec.has_dot {
            spec.precision = usize::try_from(self.count(rest)).ok();
        }
        if skip_byte(rest, b'l') {
            spec.size = Size::Long;
        } else if skip_byte(rest, b'h') {
            spec.size = if self.is_checked && skip_byte(rest, b'h') { Size::Char } else { Size::Short };
        }
        spec
    }

    /// Reads a width or a precision, which is either digits, or a `*` that takes the next argument.
    fn count(&mut self, rest: &mut &[u8]) -> i64 {
        if skip_byte(rest, b'*') {
            return self.int().into();
        }
        let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        *rest = after;
        leading_integer(digits).value.min(1 << 48)
    }

    /// Takes the next argument as a C `int`.
    fn int(&mut self) -> i32 {
        self.number(|text| {
            let Leading { value, length, .. } = leading_integer(text);
            Leading { value: value as i32, length, out_of_range: i32::try_from(value).is_err() }
        })
    }

    /// Takes the next argument, parses it with `read`, and reports any fault in it if the dialect checks
    /// numbers. Returns 0 if no argument is left.
    fn number<T: Default>(&mut self, read: impl Fn(&[u8]) -> Leading<T>) -> T {
        let Some(text) = self.arguments.next() else { return T::default() };
        let number = read(text);
        if !self.is_checked {
            return number.value;
        }
        if text.is_empty() {
            self.diagnostics.push(bytes!("empty string treated as 0"));
        } else if number.length < text.len() {
            self.diagnostics.push(bytes!("non-numeric argument ", text));
        } else if is_space(text[0]) {
            self.diagnostics.push(bytes!("leading whitespace ignored"));
        } else if number.out_of_range {
            self.diagnostics.push(bytes!("numeric overflow detected"));
        }
        number.value
    }

    /// Takes the next argument, and writes it as the letter `conversion` says.
    fn convert(&mut self, spec: Spec, conversion: u8) -> Result<(), Error> {
        match conversion {
            b'c' => match self.int() as u8 {
                // As in C, a NUL ends the field.
                0 if spec.left => Ok(()),
                0 => self.pad(Spec { width: spec.width.saturating_sub(1), ..spec }, Field::default()),
                byte => self.pad(spec, Field { body: &[byte], ..Field::default() }),
            },
            b's' => {
                let text = self.arguments.next().copied().unwrap_or_default();
                let body = &text[..text.len().min(spec.precision.unwrap_or(usize::MAX))];
                let start =
                    self.output.len() + if spec.left { 0 } else { spec.width.saturating_sub(body.len()) };
                if let Some(strings) = self.strings.as_mut().filter(|_| !body.is_empty()) {
                    let range = start..start.saturating_add(body.len());
                    strings.push(CopiedString { arguments_after: self.arguments.len(), range });
                }
                self.pad(spec, Field { body, ..Field::default() })
            }
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => self.integer(spec, conversion),
            _ => self.float(spec, conversion),
        }
    }

    fn integer(&mut self, spec: Spec, conversion: u8) -> Result<(), Error> {
        let value = if spec.size == Size::Long { self.number(leading_integer) } else { self.int().into() };
        let unused_bits = match spec.size {
            Size::Char => 56,
            Size::Short => 48,
            Size::Int => 32,
            Size::Long => 0,
        };
        let (negative, magnitude) = if matches!(conversion, b'd' | b'i') {
            let value = value << unused_bits >> unused_bits;
            (value < 0, value.unsigned_abs())
        } else {
            (false, (value as u64) << unused_bits >> unused_bits)
        };
        let (radix, alphabet, prefix) = match conversion {
            b'o' => (8, b"0123456789abcdef", ""),
            b'x' => (16, b"0123456789abcdef", "0x"),
            b'X' => (16, b"0123456789ABCDEF", "0X"),
            _ => (10, b"0123456789abcdef", ""),
        };
        let mut digits = [0; 22];
        let mut start = digits.len();
        let mut rest = magnitude;
        while rest != 0 {
            start -= 1;
            digits[start] = alphabet[(rest % radix) as usize];
            rest /= radix;
        }
        let body = &digits[start..];
        let octal_zero = usize::from(spec.alternate && conversion == b'o');
        let field = Field {
            sign: spec.sign(negative),
            prefix: if spec.alternate && magnitude != 0 { prefix } else { "" },
            leading_zeros: spec.precision.unwrap_or(1).saturating_sub(body.len()).max(octal_zero),
            body,
            ..Field::default()
        };
        self.pad(Spec { zero: spec.zero && spec.precision.is_none(), ..spec }, field)
    }

    fn float(&mut self, spec: Spec, conversion: u8) -> Result<(), Error> {
        let value = self.number(float::leading_float);
        let mut digits =
            float::digits(value.abs(), conversion.to_ascii_lowercase(), spec.precision, spec.alternate);
        let mut prefix = "0x";
        if conversion.is_ascii_uppercase() {
            digits.body.make_ascii_uppercase();
            digits.exponent.make_ascii_uppercase();
            prefix = "0X";
        }
        let field = Field {
            sign: spec.sign(value.is_sign_negative()),
            prefix: if value.is_finite() && matches!(conversion, b'a' | b'A') { prefix } else { "" },
            leading_zeros: 0,
            body: digits.body.as_bytes(),
            trailing_zeros: digits.zeros,
            suffix: &digits.exponent,
        };
        self.pad(Spec { zero: spec.zero && value.is_finite(), ..spec }, field)
    }

    /// Writes `field` to the output, padded to the width in `spec`.
    fn pad(&mut self, spec: Spec, mut field: Field) -> Result<(), Error> {
        let texts = field.sign.len() + field.prefix.len() + field.body.len() + field.suffix.len();
        let length = texts + field.leading_zeros + field.trailing_zeros;
        if self.output.len().saturating_add(length.max(spec.width)) > self.max_length {
            return Err(TooLong);
        }
        let padding = spec.width.saturating_sub(length);
        let fill = |output: &mut Vec<u8>, byte, count| output.resize(output.len() + count, byte);
        if !spec.left && spec.zero {
            field.leading_zeros += padding;
        } else if !spec.left {
            fill(self.output, b' ', padding);
        }
        self.output.extend_from_slice(field.sign.as_bytes());
        self.output.extend_from_slice(field.prefix.as_bytes());
        fill(self.output, b'0', field.leading_zeros);
        self.output.extend_from_slice(field.body);
        fill(self.output, b'0', field.trailing_zeros);
        self.output.extend_from_slice(field.suffix.as_bytes());
        if spec.left {
            fill(self.output, b' ', padding);
        }
        Ok(())
    }
}
