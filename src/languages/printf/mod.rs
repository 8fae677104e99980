//! The conversions of `format`: C's `printf`, less the combinations that C leaves undefined.

mod float;

use std::slice;

use crate::profile::Formats;
use crate::text::{Leading, bytes, is_space, leading_integer};

/// The result would be longer than the caller allows.
#[derive(Debug)]
pub struct TooLong;

#[derive(Clone, Copy, Default, PartialEq)]
enum Size {
    Char,
    Short,
    #[default]
    Int,
    Long,
}

/// What stands between a `%` and its conversion letter.
#[derive(Clone, Copy, Default)]
struct Spec {
    left: bool,
    plus: bool,
    space: bool,
    zero: bool,
    alternate: bool,
    grouped: bool,
    width: usize,
    has_dot: bool,
    precision: Option<usize>,
    size: Size,
}

impl Spec {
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

    /// What is left for the C library to act on, if nothing checks it first.
    fn without_idle_flags(self, conversion: u8) -> Spec {
        match conversion {
            b'c' | b's' => Spec { zero: false, ..self },
            b'u' | b'o' | b'x' | b'X' => Spec { plus: false, space: false, ..self },
            _ => self,
        }
    }

    fn sign(&self, negative: bool) -> &'static str {
        match (negative, self.plus, self.space) {
            (true, ..) => "-",
            (_, true, _) => "+",
            (_, _, true) => " ",
            _ => "",
        }
    }
}

/// One converted value. Runs of zeros are only counted, since a precision may be huge.
#[derive(Default)]
struct Field<'a> {
    sign: &'a str,
    prefix: &'a str,
    leading_zeros: usize,
    body: &'a [u8],
    trailing_zeros: usize,
    suffix: &'a str,
}

struct Formatter<'a> {
    arguments: slice::Iter<'a, &'a [u8]>,
    output: &'a mut Vec<u8>,
    room: usize,
    complaints: &'a mut Vec<Vec<u8>>,
    is_checked: bool,
}

/// Appends to `output`, which may grow to `room` bytes, and adds any messages to `complaints`.
pub fn format(
    template: &[u8],
    arguments: &[&[u8]],
    dialect: Formats,
    output: &mut Vec<u8>,
    room: usize,
    complaints: &mut Vec<Vec<u8>>,
) -> Result<(), TooLong> {
    let is_checked = dialect == Formats::Checked;
    let mut formatter = Formatter { arguments: arguments.iter(), output, room, complaints, is_checked };
    let mut rest = template;
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        formatter.output.extend_from_slice(&rest[..percent]);
        rest = &rest[percent + 1..];
        if take(&mut rest, b'%') {
            formatter.output.push(b'%');
            continue;
        }
        let spec = formatter.spec(&mut rest);
        match rest.split_off_first() {
            Some(&conversion) if is_checked && spec.allows(conversion) => {
                formatter.convert(spec, conversion)?
            }
            Some(&conversion) if !is_checked && b"csdiuoxXeEfFgG".contains(&conversion) => {
                formatter.convert(spec.without_idle_flags(conversion), conversion)?;
            }
            _ if !is_checked => {}
            _ => {
                // Each of these repeats the whole template.
                formatter.room = formatter.room.checked_sub(template.len()).ok_or(TooLong)?;
                formatter.complaints.push(bytes!("Warning: unrecognized specifier in `", template, "'"));
            }
        }
    }
    formatter.output.extend_from_slice(rest);
    Ok(())
}

fn take(rest: &mut &[u8], wanted: u8) -> bool {
    rest.first() == Some(&wanted) && rest.split_off_first().is_some()
}

impl Formatter<'_> {
    fn spec(&mut self, rest: &mut &[u8]) -> Spec {
        let mut spec = Spec::default();
        loop {
            *match rest.first() {
                Some(b'-') => &mut spec.left,
                Some(b'+') => &mut spec.plus,
                Some(b' ') => &mut spec.space,
                Some(b'0') => &mut spec.zero,
                Some(b'#') => &mut spec.alternate,
                Some(b'\'') if self.is_checked => &mut spec.grouped,
                _ => break,
            } = true;
            *rest = &rest[1..];
        }
        let width = self.count(rest);
        spec.left |= width < 0;
        spec.width = usize::try_from(width.unsigned_abs()).unwrap_or(usize::MAX);
        spec.has_dot = take(rest, b'.');
        if spec.has_dot {
            spec.precision = usize::try_from(self.count(rest)).ok();
        }
        if take(rest, b'l') {
            spec.size = Size::Long;
        } else if take(rest, b'h') {
            spec.size = if self.is_checked && take(rest, b'h') { Size::Char } else { Size::Short };
        }
        spec
    }

    /// Reads a width or a precision: digits, or `*` for the next argument.
    fn count(&mut self, rest: &mut &[u8]) -> i64 {
        if take(rest, b'*') {
            return self.int().into();
        }
        let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        *rest = after;
        leading_integer(digits).value.min(1 << 48)
    }

    fn int(&mut self) -> i32 {
        self.number(|text| {
            let Leading { value, length, .. } = leading_integer(text);
            Leading { value: value as i32, length, out_of_range: i32::try_from(value).is_err() }
        })
    }

    fn number<T: Default>(&mut self, read: impl Fn(&[u8]) -> Leading<T>) -> T {
        let Some(text) = self.arguments.next() else { return T::default() };
        let number = read(text);
        if !self.is_checked {
            return number.value;
        }
        if text.is_empty() {
            self.complaints.push(bytes!("empty string treated as 0"));
        } else if number.length < text.len() {
            self.complaints.push(bytes!("non-numeric argument ", text));
        } else if is_space(text[0]) {
            self.complaints.push(bytes!("leading whitespace ignored"));
        } else if number.out_of_range {
            self.complaints.push(bytes!("numeric overflow detected"));
        }
        number.value
    }

    fn convert(&mut self, spec: Spec, conversion: u8) -> Result<(), TooLong> {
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
                self.pad(spec, Field { body, ..Field::default() })
            }
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => self.integer(spec, conversion),
            _ => self.float(spec, conversion),
        }
    }

    fn integer(&mut self, spec: Spec, conversion: u8) -> Result<(), TooLong> {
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

    fn float(&mut self, spec: Spec, conversion: u8) -> Result<(), TooLong> {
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

    fn pad(&mut self, spec: Spec, mut field: Field) -> Result<(), TooLong> {
        let texts = field.sign.len() + field.prefix.len() + field.body.len() + field.suffix.len();
        let length = texts + field.leading_zeros + field.trailing_zeros;
        if self.output.len().saturating_add(length.max(spec.width)) > self.room {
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
