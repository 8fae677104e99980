//! The integer expressions of `eval`: 32 bits, wrapping.
//!
//! An operator-precedence parser computes as it reads, with its stack on the heap. Division by
//! zero behind a short-circuit is forgiven the way GNU m4 forgives it: the rest of that operand is
//! not skipped, so `0 && 1/0` is 0 while `0 && (1/0)` has excess input.

mod lexer;

use std::fmt;

use crate::profile::{EvalEquals, EvalExtensions, EvalPrecedence, Policies, Policy};
use lexer::{Lexer, Operator, Token};

/// The policies that can change a result. That of a single `=` is asked on its own, as it may warn.
pub const POLICIES: &[Policy] = &[Policy::EvalExtensions, Policy::EvalPrecedence];

/// How many operators and parentheses may be waiting at once.
pub const MAX_DEPTH: usize = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Syntax,
    MissingParenthesis,
    BadInput,
    ExcessInput,
    InvalidOperator,
    DivideByZero,
    ModuloByZero,
    NegativeExponent,
    TooDeep,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::Syntax => "bad expression in eval",
            Error::MissingParenthesis => "bad expression in eval (missing right parenthesis)",
            Error::BadInput => "bad expression in eval (bad input)",
            Error::ExcessInput => "bad expression in eval (excess input)",
            Error::InvalidOperator => "invalid operator in eval",
            Error::DivideByZero => "divide by zero in eval",
            Error::ModuloByZero => "modulo by zero in eval",
            Error::NegativeExponent => "negative exponent in eval",
            Error::TooDeep => "expression too deep in eval",
        })
    }
}

/// What an expression leaned on, beside its value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// How many times `=` stood for `==`.
    pub old_equals: u32,
    pub overflow: bool,
    pub shift_out_of_range: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub result: Result<i32, Error>,
    pub usage: Usage,
}

/// Only the result counts.
impl PartialEq for Evaluation {
    fn eq(&self, other: &Evaluation) -> bool {
        self.result == other.result
    }
}

#[derive(Clone, Copy)]
enum Pending {
    Open,
    /// An operator with its rank and its left operand, which is 0 for a prefix.
    Operator(Operator, u8, i32),
}

/// Evaluates expressions, keeping its stack between them.
#[derive(Default)]
pub struct Evaluator {
    pending: Vec<Pending>,
    usage: Usage,
}

impl Evaluator {
    pub fn evaluate(&mut self, text: &[u8], policies: &Policies) -> Evaluation {
        self.pending.clear();
        self.usage = Usage::default();
        let mut lexer = Lexer::new(text, policies.eval_extensions == EvalExtensions::All);
        let result = self.expression(&mut lexer, policies);
        self.usage.overflow |= lexer.saw_overflow;
        Evaluation { result, usage: self.usage }
    }

    #[inline(always)]
    fn expression(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        let mut value = self.operand(lexer, policies)?;
        loop {
            let token = lexer.next();
            let operator = match token {
                Token::Unknown => return Err(Error::BadInput),
                Token::Binary(operator) => Some(self.admit(operator, policies)?),
                _ => None,
            };
            let rank = operator.map_or(0, |operator| rank(operator, policies));
            let usable = self.reduce(&mut value, rank, policies)?;
            if let (Some(operator), true) = (operator, usable) {
                self.push(Pending::Operator(operator, rank, value))?;
                value = self.operand(lexer, policies)?;
                continue;
            }
            let in_parentheses = self.pending.pop().is_some();
            match token {
                Token::Close if in_parentheses => {}
                _ if in_parentheses => return Err(Error::MissingParenthesis),
                Token::End => return Ok(value),
                Token::Assignment => return Err(Error::InvalidOperator),
                _ => return Err(Error::ExcessInput),
            }
        }
    }

    /// Reads up to the next number, leaving the prefixes and parentheses before it pending.
    #[inline(always)]
    fn operand(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        let prefix = |operator| Pending::Operator(operator, rank(operator, policies), 0);
        loop {
            let pending = match lexer.next() {
                Token::Number(value) => return Ok(value),
                Token::Open => Pending::Open,
                Token::Binary(Operator::Add) => prefix(Operator::Plus),
                Token::Binary(Operator::Subtract) => prefix(Operator::Minus),
                Token::Negation(operator) => prefix(operator),
                Token::Assignment => return Err(Error::InvalidOperator),
                Token::Unknown if !self.pending.is_empty() => return Err(Error::BadInput),
                _ => return Err(Error::Syntax),
            };
            self.push(pending)?;
        }
    }

    #[inline(always)]
    fn push(&mut self, pending: Pending) -> Result<(), Error> {
        if self.pending.len() >= MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        self.pending.push(pending);
        Ok(())
    }

    /// Rejects a binary operator that the dialect lacks.
    #[inline(always)]
    fn admit(&mut self, operator: Operator, policies: &Policies) -> Result<Operator, Error> {
        match operator {
            Operator::Power if policies.eval_extensions == EvalExtensions::None => {
                Err(Error::InvalidOperator)
            }
            Operator::OldEqual if policies.eval_equals == EvalEquals::Error => {
                self.usage.old_equals += 1;
                Err(Error::InvalidOperator)
            }
            _ => Ok(operator),
        }
    }

    /// Applies the pending operators that bind at least as tightly as the next one, of `rank`.
    /// Returns whether that one can follow; if not, all is applied up to the open parenthesis.
    #[inline(always)]
    fn reduce(&mut self, value: &mut i32, mut rank: u8, policies: &Policies) -> Result<bool, Error> {
        while let Some(&Pending::Operator(operator, pending_rank, left)) = self.pending.last() {
            if pending_rank < rank || rank == POWER && pending_rank == POWER {
                break;
            }
            let chained = rank == RELATION && pending_rank == RELATION;
            if chained && policies.eval_precedence == EvalPrecedence::Sysv {
                return Err(Error::Syntax);
            }
            self.pending.pop();
            match self.apply(operator, left, *value) {
                Ok(result) => *value = result,
                Err(error) => {
                    let (forgiving_rank, result) = self.short_circuit().ok_or(error)?;
                    *value = result;
                    if rank > forgiving_rank {
                        rank = 0;
                    }
                }
            }
        }
        Ok(rank != 0)
    }

    /// Unwinds to the nearest `&&` or `||` that is already decided, for its rank and value.
    #[cold]
    fn short_circuit(&mut self) -> Option<(u8, i32)> {
        loop {
            match self.pending.pop()? {
                Pending::Operator(Operator::And, rank, 0) => return Some((rank, 0)),
                Pending::Operator(Operator::Or, rank, left) if left != 0 => return Some((rank, 1)),
                _ => {}
            }
        }
    }

    #[inline(always)]
    fn apply(&mut self, operator: Operator, left: i32, right: i32) -> Result<i32, Error> {
        use Operator::*;
        if matches!(operator, ShiftLeft | ShiftRight) && !(0..32).contains(&right) {
            self.usage.shift_out_of_range = true;
        }
        self.usage.old_equals += u32::from(operator == OldEqual);
        let exact = |value| (value, false);
        let truth = |holds| (i32::from(holds), false);
        let (value, overflow) = match operator {
            Or => truth(left != 0 || right != 0),
            And => truth(left != 0 && right != 0),
            BitOr => exact(left | right),
            BitXor => exact(left ^ right),
            BitAnd => exact(left & right),
            Equal | OldEqual => truth(left == right),
            NotEqual => truth(left != right),
            Less => truth(left < right),
            LessEqual => truth(left <= right),
            Greater => truth(left > right),
            GreaterEqual => truth(left >= right),
            ShiftLeft => {
                let value = left.wrapping_shl(right as u32);
                (value, value.wrapping_shr(right as u32) != left)
            }
            ShiftRight => exact(left.wrapping_shr(right as u32)),
            Add => left.overflowing_add(right),
            Subtract => left.overflowing_sub(right),
            Multiply => left.overflowing_mul(right),
            Divide if right == 0 => return Err(Error::DivideByZero),
            Divide => left.overflowing_div(right),
            Modulo if right == 0 => return Err(Error::ModuloByZero),
            Modulo => left.overflowing_rem(right),
            Power if right < 0 => return Err(Error::NegativeExponent),
            Power if left == 0 && right == 0 => return Err(Error::DivideByZero),
            Power => left.overflowing_pow(right as u32),
            Plus => exact(right),
            // `-2147483648` is the only way to write the least number.
            Minus => exact(right.wrapping_neg()),
            Not => truth(right == 0),
            Complement => exact(!right),
        };
        self.usage.overflow |= overflow;
        Ok(value)
    }
}

const RELATION: u8 = 8;
const POWER: u8 = 12;

/// How tightly an operator binds; never 0.
#[inline(always)]
fn rank(operator: Operator, policies: &Policies) -> u8 {
    use Operator::*;
    let sysv = policies.eval_precedence == EvalPrecedence::Sysv;
    match operator {
        Or => 1,
        And => 2,
        BitOr => 3,
        BitXor if sysv => 3,
        BitXor => 4,
        BitAnd => 5,
        Not | Complement if sysv => 6,
        Equal | OldEqual | NotEqual if !sysv => 7,
        Equal | OldEqual | NotEqual | Less | LessEqual | Greater | GreaterEqual => RELATION,
        ShiftLeft | ShiftRight => 9,
        Add | Subtract => 10,
        Multiply | Divide | Modulo => 11,
        Power => POWER,
        Plus | Minus | Not | Complement => 13,
    }
}
