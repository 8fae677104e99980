//! The integer expressions of `eval`: 32 bits, wrapping.
//!
//! An operator-precedence parser computes as it reads, with its stack on the heap. GNU m4 1.4.19
//! forgives division by zero behind a short circuit, but does not skip the rest of that operand. So
//! `0 && 1/0` is 0, while `0 && (1/0)` has excess input.

mod agreement;
mod lexer;
mod quick;

use std::fmt;

use crate::profile::{
    EvalEquals, EvalExponents, EvalExtensions, EvalMessages, EvalPrecedence, EvalShortCircuit, EvalSyntax,
    Policies, Policy,
};
use crate::text::is_space;
pub use agreement::is_agreed;
use lexer::{Lexer, Operator, Token};
pub use quick::quick_value;

/// The policies that can change a result.
pub const POLICIES: &[Policy] = &[
    Policy::EvalExtensions,
    Policy::EvalPrecedence,
    Policy::EvalEquals,
    Policy::EvalShortCircuit,
    Policy::EvalSigns,
    Policy::EvalExponents,
    Policy::EvalDigits,
    Policy::EvalSyntax,
    Policy::EvalMessages,
];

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

impl Error {
    fn is_syntax(self) -> bool {
        !matches!(self, Error::DivideByZero | Error::ModuloByZero | Error::NegativeExponent | Error::TooDeep)
    }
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
    pub shift_of_negative: bool,
    pub zero_divisor: bool,
    /// The least number was divided by -1.
    pub division_overflow: bool,
    /// A fault of syntax that the dialect has made do with.
    pub overlooked: Option<Error>,
}

impl Usage {
    /// Whether there is nothing that a message or a crash could come of.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.old_equals == 0 && !self.zero_divisor && !self.division_overflow && self.overlooked.is_none()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub result: Result<i32, Error>,
    pub usage: Usage,
}

/// Only the value counts, or whether the error is one that always fails a run.
impl PartialEq for Evaluation {
    fn eq(&self, other: &Evaluation) -> bool {
        let gist = |it: &Evaluation| it.result.map_err(|error| error == Error::InvalidOperator);
        gist(self) == gist(other)
    }
}

#[derive(Clone, Copy)]
enum Pending {
    Open,
    /// An operator with its rank, its left operand, which is 0 for a prefix, and any error deferred in that.
    Operator(Operator, u8, i32, Option<Error>),
}

impl Pending {
    /// The rank and the value of an `&&` or a `||` that its left operand has decided.
    fn decided(self) -> Option<(u8, i32)> {
        match self {
            Pending::Operator(Operator::And, rank, 0, _) => Some((rank, 0)),
            Pending::Operator(Operator::Or, rank, left, _) if left != 0 => Some((rank, 1)),
            _ => None,
        }
    }
}

/// Evaluates expressions, keeping its stack between them.
#[derive(Default)]
pub struct Evaluator {
    pending: Vec<Pending>,
    usage: Usage,
    /// An error of arithmetic in the operand being read. It waits for the end, in case one of syntax turns up.
    deferred: Option<Error>,
    /// Where in `pending` a short circuit was last found.
    last_short_circuit: usize,
}

impl Evaluator {
    /// `previous` is the value of the expression before, which some dialects give for a bad one.
    pub fn evaluate(&mut self, text: &[u8], policies: &Policies, previous: i32) -> Evaluation {
        self.pending.clear();
        self.usage = Usage::default();
        // The first call is compiled with every policy known.
        let result = if POLICIES.iter().all(|&policy| policies.agrees_with(&Policies::GNU, policy)) {
            self.whole(text, &Policies::GNU)
        } else {
            self.in_dialect(text, policies, previous)
        };
        Evaluation { result, usage: self.usage }
    }

    #[inline(never)]
    fn in_dialect(&mut self, text: &[u8], policies: &Policies, previous: i32) -> Result<i32, Error> {
        self.deferred = None;
        match (self.whole(text, policies), policies.eval_syntax) {
            (Err(_), EvalSyntax::BlankZero) if text.iter().copied().all(is_space) => Ok(0),
            (Err(error), EvalSyntax::SoFar) if error.is_syntax() => {
                self.usage.overlooked = Some(error);
                Ok(previous)
            }
            (result, _) => result,
        }
    }

    #[inline(always)]
    fn whole(&mut self, text: &[u8], policies: &Policies) -> Result<i32, Error> {
        let mut lexer = Lexer::new(text, policies);
        let result = self.expression(&mut lexer, policies);
        self.usage.overflow |= lexer.saw_overflow;
        result
    }

    #[inline(always)]
    fn expression(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        let (makes_do, defers) = (policies.eval_syntax == EvalSyntax::SoFar, defers(policies));
        let mut value = self.operand(lexer, policies)?;
        loop {
            let token = lexer.next();
            let operator = match token {
                Token::Unknown if !makes_do && !defers => return Err(Error::BadInput),
                Token::Binary(operator) if self.admits(operator, policies) => Some(operator),
                Token::Binary(_) if !makes_do => return Err(Error::InvalidOperator),
                _ => None,
            };
            let rank = operator.map_or(0, |operator| rank(operator, policies));
            let usable = self.reduce(&mut value, rank, policies)?;
            if let (Some(operator), true) = (operator, usable) {
                let deferred = if defers { self.deferred.take() } else { None };
                self.push(Pending::Operator(operator, rank, value, deferred))?;
                value = self.operand(lexer, policies)?;
                continue;
            }
            let in_parentheses = self.pending.pop().is_some();
            match token {
                Token::Close if in_parentheses => {}
                Token::Unknown if in_parentheses && defers => return Err(Error::BadInput),
                _ if in_parentheses => return Err(Error::MissingParenthesis),
                _ if defers && let Some(error) = self.deferred => return Err(error),
                Token::End => return Ok(value),
                _ if makes_do => {
                    self.usage.overlooked = Some(Error::ExcessInput);
                    return Ok(value);
                }
                Token::Assignment => return Err(Error::InvalidOperator),
                _ => return Err(Error::ExcessInput),
            }
        }
    }

    /// Reads up to the next number, leaving the prefixes and parentheses before it pending.
    #[inline(always)]
    fn operand(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        loop {
            let operator = match lexer.next() {
                Token::Number(value) => return Ok(value),
                Token::Open => {
                    self.push(Pending::Open)?;
                    continue;
                }
                Token::Binary(Operator::Add) => Operator::Plus,
                Token::Binary(Operator::Subtract) => Operator::Minus,
                Token::Negation(operator) => operator,
                Token::Assignment => return Err(Error::InvalidOperator),
                Token::Unknown if !self.pending.is_empty() || defers(policies) => {
                    return Err(Error::BadInput);
                }
                _ => return Err(Error::Syntax),
            };
            let rank = rank(operator, policies);
            if policies.eval_precedence == EvalPrecedence::OldGnu
                && let Some(&Pending::Operator(_, before, ..)) = self.pending.last()
                && (before > rank || before == SIGN)
            {
                return Err(Error::Syntax);
            }
            self.push(Pending::Operator(operator, rank, 0, None))?;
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

    /// Whether the dialect has a binary operator.
    #[inline(always)]
    fn admits(&mut self, operator: Operator, policies: &Policies) -> bool {
        match operator {
            Operator::Power => policies.eval_extensions != EvalExtensions::None,
            Operator::OldEqual if policies.eval_equals == EvalEquals::Error => {
                self.usage.old_equals += 1;
                false
            }
            _ => true,
        }
    }

    /// Applies the pending operators that bind at least as tightly as the next one, of `rank`.
    /// Returns whether that one can follow; if not, all is applied up to the open parenthesis.
    #[inline(always)]
    fn reduce(&mut self, value: &mut i32, mut rank: u8, policies: &Policies) -> Result<bool, Error> {
        while let Some(&Pending::Operator(operator, pending_rank, left, left_error)) = self.pending.last() {
            if pending_rank < rank || rank == POWER && pending_rank == POWER {
                break;
            }
            let chained = rank == RELATION && pending_rank == RELATION;
            if chained && policies.eval_precedence == EvalPrecedence::Sysv {
                return Err(Error::Syntax);
            }
            self.pending.pop();
            if defers(policies) {
                self.deferred = left_error.or(self.deferred);
            }
            *value = match (self.apply(operator, left, *value, policies), policies.eval_short_circuit) {
                (Ok(result), _) => result,
                (Err(_), EvalShortCircuit::Partial) if self.is_short_circuited() => {
                    let (forgiving_rank, result) = self.unwind();
                    if rank > forgiving_rank {
                        rank = 0;
                    }
                    result
                }
                (Err(_), EvalShortCircuit::Full) if self.is_short_circuited() => 0,
                (Err(error), _) if defers(policies) => {
                    self.deferred = Some(error);
                    if operator == Operator::Power { 1 } else { left }
                }
                (Err(error), _) => return Err(error),
            };
        }
        Ok(rank != 0)
    }

    /// Whether an `&&` or a `||` is already decided, and so does not need what is being read.
    #[cold]
    fn is_short_circuited(&mut self) -> bool {
        let is_decided = |pending: &Pending| pending.decided().is_some();
        self.pending.get(self.last_short_circuit).is_some_and(is_decided)
            || self.pending.iter().rposition(is_decided).map(|at| self.last_short_circuit = at).is_some()
    }

    /// Drops all up to the nearest of those, and gives its rank and value.
    #[cold]
    fn unwind(&mut self) -> (u8, i32) {
        std::iter::from_fn(|| self.pending.pop()).find_map(Pending::decided).unwrap_or_default()
    }

    #[inline(always)]
    fn apply(
        &mut self,
        operator: Operator,
        left: i32,
        right: i32,
        policies: &Policies,
    ) -> Result<i32, Error> {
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
            ShiftRight => {
                self.usage.shift_of_negative |= left < 0;
                exact(left.wrapping_shr(right as u32))
            }
            Add => left.overflowing_add(right),
            Subtract => left.overflowing_sub(right),
            Multiply => left.overflowing_mul(right),
            Divide | Modulo if right == 0 => {
                self.usage.zero_divisor = true;
                return Err(if operator == Divide { Error::DivideByZero } else { Error::ModuloByZero });
            }
            Divide => left.overflowing_div(right),
            Modulo => left.overflowing_rem(right),
            Power if right <= 0 && policies.eval_exponents == EvalExponents::One => exact(1),
            Power if right < 0 => return Err(Error::NegativeExponent),
            Power if left == 0 && right == 0 => return Err(Error::DivideByZero),
            Power => left.overflowing_pow(right as u32),
            Plus => exact(right),
            // `-2147483648` is the only way to write the least number.
            Minus => exact(right.wrapping_neg()),
            Not => truth(right == 0),
            Complement => exact(!right),
        };
        if overflow {
            self.usage.overflow = true;
            self.usage.division_overflow |= matches!(operator, Divide | Modulo);
        }
        Ok(value)
    }
}

/// Whether an error of arithmetic waits for the end of the expression.
#[inline(always)]
fn defers(policies: &Policies) -> bool {
    policies.eval_messages == EvalMessages::SyntaxFirst
}

const RELATION: u8 = 9;
const POWER: u8 = 13;
const SIGN: u8 = 14;

/// How tightly an operator binds; never 0.
#[inline(always)]
fn rank(operator: Operator, policies: &Policies) -> u8 {
    use EvalPrecedence::{C, OldGnu, Sysv};
    use Operator::*;
    match (operator, policies.eval_precedence) {
        (Or, _) => 1,
        (And, _) => 2,
        (BitOr, _) | (BitXor, Sysv) => 3,
        (BitXor, _) => 4,
        (BitAnd, _) => 5,
        (Not | Complement, Sysv) | (Complement, OldGnu) => 6,
        (Not, OldGnu) => 7,
        (Equal | OldEqual | NotEqual, C) => 8,
        (Equal | OldEqual | NotEqual | Less | LessEqual | Greater | GreaterEqual, _) => RELATION,
        (ShiftLeft | ShiftRight, _) => 10,
        (Add | Subtract, _) => 11,
        (Multiply | Divide | Modulo, _) => 12,
        (Power, _) => POWER,
        (Plus | Minus | Not | Complement, _) => SIGN,
    }
}
