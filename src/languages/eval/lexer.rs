//! The tokens of an `eval` expression.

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
    /// A single `=`.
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
    Plus,
    Minus,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Number(i32),
    Binary(Operator),
    /// `!` or `~`. A sign is read as `Binary`, and the parser knows it by its place.
    Negation(Operator),
    Open,
    Close,
    /// One of C's operators that assign, such as `+=` and `--`.
    Assignment,
    Unknown,
    End,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    rest: &'a [u8],
    extensions: EvalExtensions,
    signs: EvalSigns,
    digits: EvalDigits,
    /// A number did not fit in 32 bits.
    pub saw_overflow: bool,
}

impl<'a> Lexer<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8], policies: &Policies) -> Self {
        let Policies { eval_extensions: extensions, eval_signs: signs, eval_digits: digits, .. } = *policies;
        Lexer { rest: text, extensions, signs, digits, saw_overflow: false }
    }

    /// The usual tokens are read here, and by their first byte where that is enough.
    #[inline(always)]
    pub fn next(&mut self) -> Token {
        loop {
            let [first, rest @ ..] = self.rest else { return Token::End };
            let stands_alone = || rest.first().is_none_or(|&next| next != b'=' && next != *first);
            let token = match first {
                b' ' => {
                    self.rest = rest;
                    continue;
                }
                b'1'..=b'9' if self.digits == EvalDigits::Radix => return self.digits(10, 10),
                b'(' => Token::Open,
                b')' => Token::Close,
                b'+' if stands_alone() => Token::Binary(Operator::Add),
                b'-' if stands_alone() => Token::Binary(Operator::Subtract),
                b'*' if stands_alone() => Token::Binary(Operator::Multiply),
                b'/' if stands_alone() => Token::Binary(Operator::Divide),
                b'%' if stands_alone() => Token::Binary(Operator::Modulo),
                b'<' if stands_alone() => Token::Binary(Operator::Less),
                b'>' if stands_alone() => Token::Binary(Operator::Greater),
                b'0' if !rest.first().is_some_and(u8::is_ascii_alphanumeric) => Token::Number(0),
                // By value, so that the lexer can stay in registers.
                _ => {
                    let token;
                    (token, *self) = self.any_token();
                    return token;
                }
            };
            self.rest = rest;
            return token;
        }
    }

    #[inline(never)]
    fn any_token(mut self) -> (Token, Self) {
        (self.token(), self)
    }

    #[inline(always)]
    fn token(&mut self) -> Token {
        use Operator::*;
        self.skip_space();
        let has_assignments = self.signs == EvalSigns::Invalid;
        let (token, length) = match self.rest {
            [] => (Token::End, 0),
            [b'1'..=b'9', ..] => return self.number(10),
            [b'a'..=b'f' | b'A'..=b'F', ..] if self.digits == EvalDigits::Hex => return self.number(10),
            [b'0', rest @ ..] => return self.prefixed_number(rest),
            [b'(', ..] => (Token::Open, 1),
            [b')', ..] => (Token::Close, 1),
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] if has_assignments => (Token::Assignment, 3),
            [b'+', b'+', ..]
            | [b'-', b'-', ..]
            | [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|', b'=', ..]
                if has_assignments =>
            {
                (Token::Assignment, 2)
            }
            [b'*', b'*', ..] => (Token::Binary(Power), 2),
            [b'<', b'<', ..] => (Token::Binary(ShiftLeft), 2),
            [b'>', b'>', ..] => (Token::Binary(ShiftRight), 2),
            [b'<', b'=', ..] => (Token::Binary(LessEqual), 2),
            [b'>', b'=', ..] => (Token::Binary(GreaterEqual), 2),
            [b'=', b'=', ..] => (Token::Binary(Equal), 2),
            [b'!', b'=', ..] => (Token::Binary(NotEqual), 2),
            [b'&', b'&', ..] => (Token::Binary(And), 2),
            [b'|', b'|', ..] => (Token::Binary(Or), 2),
            [b'+', ..] => (Token::Binary(Add), 1),
            [b'-', ..] => (Token::Binary(Subtract), 1),
            [b'*', ..] => (Token::Binary(Multiply), 1),
            [b'/', ..] => (Token::Binary(Divide), 1),
            [b'%', ..] => (Token::Binary(Modulo), 1),
            [b'<', ..] => (Token::Binary(Less), 1),
            [b'>', ..] => (Token::Binary(Greater), 1),
            [b'=', ..] => (Token::Binary(OldEqual), 1),
            [b'&', ..] => (Token::Binary(BitAnd), 1),
            [b'|', ..] => (Token::Binary(BitOr), 1),
            [b'^', ..] => (Token::Binary(BitXor), 1),
            [b'!', ..] => (Token::Negation(Not), 1),
            [b'~', ..] => (Token::Negation(Complement), 1),
            _ => (Token::Unknown, 1),
        };
        self.rest = &self.rest[length..];
        token
    }

    fn skip_space(&mut self) {
        loop {
            self.rest = match self.rest {
                [first, rest @ ..] if is_space(*first) => rest,
                [b'*', b'*', rest @ ..] if self.extensions == EvalExtensions::SkipPower => rest,
                _ => return,
            };
        }
    }

    /// Reads a number whose leading `0` came just before `rest`.
    fn prefixed_number(&mut self, rest: &'a [u8]) -> Token {
        self.rest = rest;
        let prefix = rest.first().map(u8::to_ascii_lowercase);
        let is_prefix = match (prefix, self.extensions) {
            (Some(b'x'), EvalExtensions::SkipPower) => rest.get(1).is_some_and(u8::is_ascii_hexdigit),
            (Some(b'r'), EvalExtensions::SkipPower) => true,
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
            return Token::Unknown;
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
            return Token::Unknown;
        };
        self.rest = rest;
        if radix == 1 { self.tally() } else { self.digits(radix, radix) }
    }

    fn number(&mut self, radix: u32) -> Token {
        self.digits(radix, if self.digits == EvalDigits::Hex { 16 } else { radix })
    }

    /// Reads digits below `bound`.
    #[inline(always)]
    fn digits(&mut self, radix: u32, bound: u32) -> Token {
        let mut value = 0u32;
        while let [first, rest @ ..] = self.rest
            && let Some(digit) = char::from(*first).to_digit(bound)
        {
            let wide = u64::from(value) * u64::from(radix) + u64::from(digit);
            self.saw_overflow |= wide > 1 << 31;
            value = wide as u32;
            self.rest = rest;
        }
        Token::Number(value as i32)
    }

    /// Reads radix 1: any zeros, then as many ones as the value.
    fn tally(&mut self) -> Token {
        let zeros = self.rest.iter().take_while(|&&byte| byte == b'0').count();
        let ones = self.rest[zeros..].iter().take_while(|&&byte| byte == b'1').count();
        self.rest = &self.rest[zeros + ones..];
        Token::Number(ones as i32)
    }
}
