//! Splits an `eval` expression into lexemes: numbers, operators and parentheses.

use crate::profile::{EvalDigits, EvalExtensions, EvalSigns, Policies};
use crate::text::is_space;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    /// A single `=`, the old spelling of `==`.
    OldEqual,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    /// Unary `+`.
    Plus,
    /// Unary `-`.
    Minus,
    Not,
    Complement,
}

/// One number, operator or parenthesis of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Number(i32),
    Binary(Operator),
    /// `!` or `~`. A sign is read as `Binary`, and the parser recognises it by its position.
    Negation(Operator),
    Open,
    Close,
    /// An assignment operator of C, such as `+=` and `--`.
    Assignment,
    /// A malformed number, in a dialect that checks numbers.
    InvalidNumber,
    /// A byte that begins no lexeme, or a radix prefix that is malformed or that the dialect lacks.
    Unknown,
    End,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    rest: &'a [u8],
    extensions: EvalExtensions,
    signs: EvalSigns,
    digits: EvalDigits,
    /// Whether a number so far was above 2147483648, and so did not fit in 32 bits even with a minus sign.
    pub saw_overflow: bool,
    /// Whether a `0r` number so far was read as 0, because of a bad radix or digit.
    saw_bad_radix_number: bool,
}

impl<'a> Lexer<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8], policies: &Policies) -> Self {
        let Policies { eval_extensions: extensions, eval_signs: signs, eval_digits: digits, .. } = *policies;
        Lexer { rest: text, extensions, signs, digits, saw_overflow: false, saw_bad_radix_number: false }
    }

    /// Returns the text that has not been read yet.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Reads the next lexeme. The common lexemes are recognised here, and the rest by `any_lexeme`.
    #[inline(always)]
    pub fn next(&mut self) -> Lexeme {
        loop {
            let [first, rest @ ..] = self.rest else { return Lexeme::End };
            let stands_alone = || rest.first().is_none_or(|&next| next != b'=' && next != *first);
            let lexeme = match first {
                b' ' => {
                    self.rest = rest;
                    continue;
                }
                b'1'..=b'9' if self.digits == EvalDigits::Radix => return self.digits(10, 10),
                b'(' => Lexeme::Open,
                b')' => Lexeme::Close,
                b'+' if stands_alone() => Lexeme::Binary(Operator::Add),
                b'-' if stands_alone() => Lexeme::Binary(Operator::Subtract),
                b'*' if stands_alone() => Lexeme::Binary(Operator::Multiply),
                b'/' if stands_alone() => Lexeme::Binary(Operator::Divide),
                b'%' if stands_alone() => Lexeme::Binary(Operator::Modulo),
                b'<' if stands_alone() => Lexeme::Binary(Operator::Less),
                b'>' if stands_alone() => Lexeme::Binary(Operator::Greater),
                b'0' if !rest.first().is_some_and(u8::is_ascii_alphanumeric) => Lexeme::Number(0),
                // The lexer is passed by value, so that it can stay in registers.
                _ => {
                    let lexeme;
                    (lexeme, *self) = self.any_lexeme();
                    return lexeme;
                }
            };
            self.rest = rest;
            return lexeme;
        }
    }

    /// Returns whether the text has a number of C that is above 2147483647, or a bad `0r` number.
    pub fn finds_doubtful_number(mut self) -> bool {
        loop {
            self.skip_space();
            let has_radix = matches!(self.rest, [b'0', b'r' | b'R', ..]);
            self.saw_overflow = false;
            match self.next() {
                Lexeme::Number(value) if !has_radix && (value < 0 || self.saw_overflow) => return true,
                Lexeme::End | Lexeme::Unknown => return self.saw_bad_radix_number,
                _ => {}
            }
        }
    }

    /// Returns the next lexeme of any kind, and the lexer as it is after reading that lexeme.
    #[inline(never)]
    fn any_lexeme(mut self) -> (Lexeme, Self) {
        (self.lexeme(), self)
    }

    #[inline(always)]
    fn lexeme(&mut self) -> Lexeme {
        use Operator::*;
        self.skip_space();
        let has_assignments = self.signs != EvalSigns::Signs;
        let (lexeme, length) = match self.rest {
            [] => (Lexeme::End, 0),
            [b'0'..=b'9', ..] if self.digits == EvalDigits::Checked => return self.checked_number(),
            [b'1'..=b'9', ..] => return self.number(10),
            [b'a'..=b'f' | b'A'..=b'F', ..] if self.digits == EvalDigits::Hex => return self.number(10),
            [b'0', rest @ ..] => return self.prefixed_number(rest),
            [b'(', ..] => (Lexeme::Open, 1),
            [b')', ..] => (Lexeme::Close, 1),
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] if has_assignments => (Lexeme::Assignment, 3),
            [b'+', b'+', ..]
            | [b'-', b'-', ..]
            | [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|', b'=', ..]
                if has_assignments =>
            {
                (Lexeme::Assignment, 2)
            }
            [b'*', b'*', ..] => (Lexeme::Binary(Power), 2),
            [b'<', b'<', ..] => (Lexeme::Binary(ShiftLeft), 2),
            [b'>', b'>', ..] => (Lexeme::Binary(ShiftRight), 2),
            [b'<', b'=', ..] => (Lexeme::Binary(LessEqual), 2),
            [b'>', b'=', ..] => (Lexeme::Binary(GreaterEqual), 2),
            [b'=', b'=', ..] => (Lexeme::Binary(Equal), 2),
            [b'!', b'=', ..] => (Lexeme::Binary(NotEqual), 2),
            [b'&', b'&', ..] => (Lexeme::Binary(And), 2),
            [b'|', b'|', ..] => (Lexeme::Binary(Or), 2),
            [b'+', ..] => (Lexeme::Binary(Add), 1),
            [b'-', ..] => (Lexeme::Binary(Subtract), 1),
            [b'*', ..] => (Lexeme::Binary(Multiply), 1),
            [b'/', ..] => (Lexeme::Binary(Divide), 1),
            [b'%', ..] => (Lexeme::Binary(Modulo), 1),
            [b'<', ..] => (Lexeme::Binary(Less), 1),
            [b'>', ..] => (Lexeme::Binary(Greater), 1),
            [b'=', ..] => (Lexeme::Binary(OldEqual), 1),
            [b'&', ..] => (Lexeme::Binary(BitAnd), 1),
            [b'|', ..] => (Lexeme::Binary(BitOr), 1),
            [b'^', ..] => (Lexeme::Binary(BitXor), 1),
            [b'!', ..] => (Lexeme::Negation(Not), 1),
            [b'~', ..] => (Lexeme::Negation(Complement), 1),
            _ => (Lexeme::Unknown, 1),
        };
        self.rest = &self.rest[length..];
        lexeme
    }

    /// Skips white space, and also `**` in a dialect that ignores that operator.
    fn skip_space(&mut self) {
        loop {
            self.rest = match self.rest {
                [first, rest @ ..] if is_space(*first) => rest,
                [b'*', b'*', rest @ ..] if self.extensions == EvalExtensions::SkipPower => rest,
                _ => return,
            };
        }
    }

    /// Reads a number, which is invalid if a prefix has no digits after it, or if a letter or a digit of another
    /// radix follows.
    fn checked_number(&mut self) -> Lexeme {
        let text = self.rest;
        let number = if let [b'0', rest @ ..] = text { self.prefixed_number(rest) } else { self.number(10) };
        let lacks_digits =
            matches!(text[..text.len() - self.rest.len()], [b'0', b'x' | b'X' | b'b' | b'B'] | [.., b':']);
        let runs_on = self.rest.first().is_some_and(u8::is_ascii_alphanumeric);
        if number == Lexeme::Unknown || lacks_digits || runs_on { Lexeme::InvalidNumber } else { number }
    }

    /// Reads a number that begins with `0`: octal, or with a prefix `0x`, `0b` or `0rRADIX:`. `rest`
    /// follows the `0`.
    fn prefixed_number(&mut self, rest: &'a [u8]) -> Lexeme {
        self.rest = rest;
        let prefix = rest.first().map(u8::to_ascii_lowercase);
        let is_prefix = match (prefix, self.extensions) {
            (Some(b'x'), EvalExtensions::SkipPower | EvalExtensions::PowerRadix) => {
                rest.get(1).is_some_and(u8::is_ascii_hexdigit)
            }
            (Some(b'r'), EvalExtensions::SkipPower) => true,
            (Some(b'r'), EvalExtensions::PowerRadix) => return self.lenient_radix_number(&rest[1..]),
            (Some(b'b'), EvalExtensions::PowerRadix) => false,
            (Some(b'b'), _) if self.digits == EvalDigits::Hex => self.extensions == EvalExtensions::All,
            (Some(b'x' | b'b' | b'r'), extensions) => extensions != EvalExtensions::SkipPower,
            _ => false,
        };
        if !is_prefix {
            return self.number(8);
        }
        self.rest = &rest[1..];
        if prefix == Some(b'x') {
            return self.number(16);
        }
        if self.extensions != EvalExtensions::All {
            return Lexeme::Unknown;
        }
        if prefix == Some(b'b') {
            return self.digits(2, 2);
        }
        let mut radix = 0;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest
            && radix <= 36
        {
            radix = radix * 10 + u32::from(digit - b'0');
            self.rest = rest;
        }
        let ([b':', rest @ ..], 1..=36) = (self.rest, radix) else {
            return Lexeme::Unknown;
        };
        self.rest = rest;
        if radix == 1 { self.tally() } else { self.digits(radix, radix) }
    }

    /// Reads `RADIX:DIGITS` from `text`, which follows a `0r`. The number takes all letters and digits, and is 0 if
    /// one of those or the radix is bad. If `text` has another form, only the `0` is read.
    fn lenient_radix_number(&mut self, text: &'a [u8]) -> Lexeme {
        let (radix, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let Some(rest) = rest.strip_prefix(b":") else { return Lexeme::Number(0) };
        let (digits, rest) =
            rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count());
        if radix.is_empty() || digits.is_empty() {
            return Lexeme::Number(0);
        }
        // The radix is a number of C, so a leading zero makes it octal.
        let base = if radix[0] == b'0' { 8 } else { 10 };
        let radix = str::from_utf8(radix).ok().and_then(|radix| u32::from_str_radix(radix, base).ok());
        let number = match radix {
            Some(radix @ 2..=36) if digits.iter().all(|&digit| char::from(digit).is_digit(radix)) => {
                self.rest = digits;
                self.digits(radix, radix)
            }
            _ => {
                self.saw_bad_radix_number = true;
                Lexeme::Number(0)
            }
        };
        self.rest = rest;
        number
    }

    /// Reads a number in `radix`. Some dialects accept every hexadecimal digit, whatever the radix.
    fn number(&mut self, radix: u32) -> Lexeme {
        self.digits(radix, if self.digits == EvalDigits::Hex { 16 } else { radix })
    }

    /// Reads a number in `radix`, and accepts any digit whose value is below `bound`.
    #[inline(always)]
    fn digits(&mut self, radix: u32, bound: u32) -> Lexeme {
        let mut value = 0u32;
        while let [first, rest @ ..] = self.rest
            && let Some(digit) = char::from(*first).to_digit(bound)
        {
            let wide = u64::from(value) * u64::from(radix) + u64::from(digit);
            self.saw_overflow |= wide > 1 << 31;
            value = wide as u32;
            self.rest = rest;
        }
        Lexeme::Number(value as i32)
    }

    /// Reads a number in radix 1: any leading zeros, and then as many ones as the value.
    fn tally(&mut self) -> Lexeme {
        let zeros = self.rest.iter().take_while(|&&byte| byte == b'0').count();
        let ones = self.rest[zeros..].iter().take_while(|&&byte| byte == b'1').count();
        self.rest = &self.rest[zeros + ones..];
        Lexeme::Number(ones as i32)
    }
}
