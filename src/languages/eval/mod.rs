//! The integer expressions of `eval`. Arithmetic has 32 bits, and wraps around on overflow.
//!
//! An operator-precedence parser computes the value as it reads. Its stack is on the heap, so deep nesting
//! cannot overflow the program's stack.
//!
//! GNU m4 1.4.19 ignores a division by zero in an operand that `&&` or `||` does not need, but it does not
//! skip the rest of that operand. So `0 && 1/0` is 0, while `0 && (1/0)` is reported as excess input.

mod agreement;
mod grouping;
mod lexer;
mod precedence;

use std::fmt;

use crate::profile::{
    EvalEquals, EvalExponents, EvalExtensions, EvalMessages, EvalPrecedence, EvalShortCircuit, EvalSigns,
    EvalSyntax, Policies, Policy,
};
use crate::text::is_space;
pub use agreement::is_same_in_all_dialects;
pub use grouping::{disputed_groups, single_equals};
use lexer::{Lexeme, Lexer, Operator};
use precedence::{POWER, RELATION, SIGN, precedence};

/// The policies that can change the result of an expression.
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

/// The maximum number of operators and open parentheses that may wait for their operands at once.
pub const MAX_DEPTH: usize = 10_000_000;

/// The reason why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Syntax,
    MissingParenthesis,
    BadInput,
    ExcessInput,
    InvalidOperator,
    InvalidNumber,
    DivideByZero,
    ModuloByZero,
    NegativeExponent,
    TooDeep,
}

impl Error {
    /// Returns whether the expression is malformed, as opposed to failing in its arithmetic or its depth.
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
            Error::InvalidNumber => "invalid number in eval",
            Error::DivideByZero => "divide by zero in eval",
            Error::ModuloByZero => "modulo by zero in eval",
            Error::NegativeExponent => "negative exponent in eval",
            Error::TooDeep => "expression too deep in eval",
        })
    }
}

/// The doubtful things that happened while an expression was evaluated, for warnings and rules to report.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// How many times `=` was used in place of `==`.
    pub old_equals: u32,
    /// Whether a number or the result of an operator did not fit in 32 bits.
    pub overflow: bool,
    /// Whether a shift count was negative or above 31.
    pub shift_out_of_range: bool,
    /// Whether a negative number was shifted.
    pub shift_of_negative: bool,
    /// Whether the right operand of `/` or `%` was 0, even where the dialect ignores that error.
    pub zero_divisor: bool,
    /// Whether `/` or `%` was applied to -2147483648 and -1.
    pub division_overflow: bool,
    /// A syntax error in spite of which the dialect returned a value.
    pub ignored_syntax_error: Option<Error>,
}

impl Usage {
    /// Returns `true` if nothing happened that makes some dialect print a diagnostic or crash.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.old_equals == 0
            && !self.zero_divisor
            && !self.division_overflow
            && self.ignored_syntax_error.is_none()
    }
}

/// The outcome of evaluating one expression.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub result: Result<i32, Error>,
    pub usage: Usage,
}

/// Two evaluations count as equal if they have the same value, or if both are errors. The exception is
/// [`Error::InvalidOperator`], which always makes the run fail, and so differs from the other errors.
impl PartialEq for Evaluation {
    fn eq(&self, other: &Evaluation) -> bool {
        let fails_the_run = |error| error == Error::InvalidOperator;
        self.result.map_err(fails_the_run) == other.result.map_err(fails_the_run)
    }
}

/// An entry of the parser's stack, which waits for the text to its right.
#[derive(Clone, Copy)]
enum Pending {
    /// An open parenthesis.
    Open,
    /// An operator, its precedence, its left operand (0 for a unary operator), and any deferred error from
    /// that operand.
    Operator(Operator, u8, i32, Option<Error>),
}

impl Pending {
    /// Returns the precedence and the value of an `&&` or `||` whose left operand alone fixes the value, or
    /// `None` for any other entry.
    fn short_circuit(self) -> Option<(u8, i32)> {
        match self {
            Pending::Operator(Operator::And, precedence, 0, _) => Some((precedence, 0)),
            Pending::Operator(Operator::Or, precedence, left, _) if left != 0 => Some((precedence, 1)),
            _ => None,
        }
    }
}

/// Evaluates expressions. The stack is reused, so that most evaluations allocate nothing.
#[derive(Default)]
pub struct Evaluator {
    pending: Vec<Pending>,
    usage: Usage,
    /// An arithmetic error in the operand that is being read. Some dialects defer such an error to the end
    /// of the expression, and report a syntax error instead if they find one.
    deferred: Option<Error>,
    /// The index in `pending` where a short circuit was last found, which saves searching the stack again.
    last_short_circuit: usize,
}

impl Evaluator {
    /// Evaluates `text`. `previous` is the value of the last `eval`, which some dialects return for a
    /// malformed expression.
    pub fn evaluate(&mut self, text: &[u8], policies: &Policies, previous: i32) -> Evaluation {
        self.pending.clear();
        self.usage = Usage::default();
        // With GNU's policies as a constant, the compiler removes the code for the other dialects.
        let result = if POLICIES.iter().all(|&policy| policies.agrees_with(&Policies::GNU, policy)) {
            self.parse_and_compute(text, &Policies::GNU)
        } else {
            self.evaluate_in_dialect(text, policies, previous)
        };
        Evaluation { result, usage: self.usage }
    }

    /// Evaluates `text` under policies other than GNU's, some of which turn a syntax error into a value.
    #[inline(never)]
    fn evaluate_in_dialect(&mut self, text: &[u8], policies: &Policies, previous: i32) -> Result<i32, Error> {
        self.deferred = None;
        match (self.parse_and_compute(text, policies), policies.eval_syntax) {
            (Err(_), EvalSyntax::BlankZero) if text.iter().copied().all(is_space) => Ok(0),
            (Err(error), EvalSyntax::SoFar) if error.is_syntax() => {
                self.usage.ignored_syntax_error = Some(error);
                Ok(previous)
            }
            (result, _) => result,
        }
    }

    #[inline(always)]
    fn parse_and_compute(&mut self, text: &[u8], policies: &Policies) -> Result<i32, Error> {
        let mut lexer = Lexer::new(text, policies);
        let result = self.expression(&mut lexer, policies);
        self.usage.overflow |= lexer.saw_overflow;
        result
    }

    /// Reads operands and binary operators in turn until the text ends, and returns the value.
    #[inline(always)]
    fn expression(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        let (overlooks_syntax, defers_errors) =
            (policies.eval_syntax == EvalSyntax::SoFar, defers_errors(policies));
        let mut value = self.operand(lexer, policies)?;
        loop {
            let lexeme = lexer.next();
            let operator = match lexeme {
                Lexeme::Unknown if !overlooks_syntax && !defers_errors => return Err(Error::BadInput),
                Lexeme::Binary(operator) if self.has_operator(operator, policies) => Some(operator),
                Lexeme::Binary(_) if !overlooks_syntax => return Err(Error::InvalidOperator),
                _ => None,
            };
            let precedence = operator.map_or(0, |operator| precedence(operator, policies));
            let can_follow = self.reduce(&mut value, precedence, policies)?;
            if let (Some(operator), true) = (operator, can_follow) {
                let deferred = if defers_errors { self.deferred.take() } else { None };
                self.push(Pending::Operator(operator, precedence, value, deferred))?;
                value = self.operand(lexer, policies)?;
                continue;
            }
            let in_parentheses = self.pending.pop().is_some();
            match lexeme {
                Lexeme::Close if in_parentheses => {}
                Lexeme::Unknown if in_parentheses && defers_errors => return Err(Error::BadInput),
                Lexeme::InvalidNumber if in_parentheses => return Err(Error::InvalidNumber),
                Lexeme::Assignment if in_parentheses && policies.eval_signs == EvalSigns::AlwaysInvalid => {
                    return Err(Error::InvalidOperator);
                }
                _ if in_parentheses => return Err(Error::MissingParenthesis),
                _ if defers_errors && let Some(error) = self.deferred => return Err(error),
                Lexeme::End => return Ok(value),
                _ if overlooks_syntax => {
                    self.usage.ignored_syntax_error = Some(Error::ExcessInput);
                    return Ok(value);
                }
                Lexeme::Assignment => return Err(Error::InvalidOperator),
                Lexeme::InvalidNumber => return Err(Error::InvalidNumber),
                _ => return Err(Error::ExcessInput),
            }
        }
    }

    /// Returns the next number, and pushes the unary operators and open parentheses that come before it.
    #[inline(always)]
    fn operand(&mut self, lexer: &mut Lexer, policies: &Policies) -> Result<i32, Error> {
        loop {
            let operator = match lexer.next() {
                Lexeme::Number(value) => return Ok(value),
                Lexeme::Open => {
                    self.push(Pending::Open)?;
                    continue;
                }
                Lexeme::Binary(Operator::Add) => Operator::Plus,
                Lexeme::Binary(Operator::Subtract) => Operator::Minus,
                Lexeme::Negation(operator) => operator,
                Lexeme::Assignment => return Err(Error::InvalidOperator),
                Lexeme::InvalidNumber => return Err(Error::InvalidNumber),
                Lexeme::Unknown if !self.pending.is_empty() || defers_errors(policies) => {
                    return Err(Error::BadInput);
                }
                _ => return Err(Error::Syntax),
            };
            let precedence = precedence(operator, policies);
            if policies.eval_precedence == EvalPrecedence::OldGnu
                && let Some(&Pending::Operator(_, before, ..)) = self.pending.last()
                && (before > precedence || before == SIGN)
            {
                return Err(Error::Syntax);
            }
            self.push(Pending::Operator(operator, precedence, 0, None))?;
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

    /// Returns whether the dialect accepts the binary `operator`. A rejected `=` is counted in the usage.
    #[inline(always)]
    fn has_operator(&mut self, operator: Operator, policies: &Policies) -> bool {
        match operator {
            Operator::Power => policies.eval_extensions != EvalExtensions::None,
            Operator::OldEqual if policies.eval_equals == EvalEquals::Error => {
                self.usage.old_equals += 1;
                false
            }
            _ => true,
        }
    }

    /// Applies to `value` the pending operators that bind at least as tightly as the next operator, which
    /// has the given `precedence` (0 if there is none). Returns `true` if the next operator can follow.
    /// Returns `false` if it cannot, and then every operator since the last open parenthesis has been
    /// applied.
    #[inline(always)]
    fn reduce(&mut self, value: &mut i32, mut precedence: u8, policies: &Policies) -> Result<bool, Error> {
        while let Some(&Pending::Operator(operator, pending_precedence, left, left_error)) =
            self.pending.last()
        {
            if pending_precedence < precedence || precedence == POWER && pending_precedence == POWER {
                break;
            }
            let chained = precedence == RELATION && pending_precedence == RELATION;
            if chained && policies.eval_precedence == EvalPrecedence::Sysv {
                return Err(Error::Syntax);
            }
            self.pending.pop();
            if defers_errors(policies) {
                self.deferred = left_error.or(self.deferred);
            }
            *value = match (self.apply(operator, left, *value, policies), policies.eval_short_circuit) {
                (Ok(result), _) => result,
                (Err(_), EvalShortCircuit::Partial) if self.is_short_circuited() => {
                    let (forgiving_precedence, result) = self.unwind();
                    if precedence > forgiving_precedence {
                        precedence = 0;
                    }
                    result
                }
                (Err(_), EvalShortCircuit::Full) if self.is_short_circuited() => 0,
                (Err(error), _) if defers_errors(policies) => {
                    self.deferred = Some(error);
                    let is_one =
                        operator == Operator::Power && policies.eval_messages == EvalMessages::SyntaxFirst;
                    if is_one { 1 } else { left }
                }
                (Err(error), _) => return Err(error),
            };
        }
        Ok(precedence != 0)
    }

    /// Returns whether the value of a pending `&&` or `||` is already known, so that the current operand is
    /// not needed.
    #[cold]
    fn is_short_circuited(&mut self) -> bool {
        let is_short_circuit = |pending: &Pending| pending.short_circuit().is_some();
        if self.pending.get(self.last_short_circuit).is_some_and(is_short_circuit) {
            return true;
        }
        let Some(index) = self.pending.iter().rposition(is_short_circuit) else { return false };
        self.last_short_circuit = index;
        true
    }

    /// Pops the stack through the nearest `&&` or `||` whose value is already known, and returns the
    /// precedence and the value of that operator.
    #[cold]
    fn unwind(&mut self) -> (u8, i32) {
        std::iter::from_fn(|| self.pending.pop()).find_map(Pending::short_circuit).unwrap_or_default()
    }

    /// Returns the result of one operator, and records its usage. A unary operator ignores `left`.
    #[inline(always)]
    fn apply(
        &mut self,
        operator: Operator,
        left: i32,
        right: i32,
        policies: &Policies,
    ) -> Result<i32, Error> {
        use Operator::*;
        if matches!(operator, ShiftLeft | ShiftRight) {
            self.usage.shift_out_of_range |= !(0..32).contains(&right);
            self.usage.shift_of_negative |= left < 0;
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
            Divide | Modulo if right == 0 => {
                self.usage.zero_divisor = true;
                return Err(if operator == Divide { Error::DivideByZero } else { Error::ModuloByZero });
            }
            Divide => left.overflowing_div(right),
            Modulo => left.overflowing_rem(right),
            Power if policies.eval_exponents == EvalExponents::Float => truncated_power(left, right),
            Power if right <= 0 && policies.eval_exponents == EvalExponents::One => exact(1),
            Power if right < 0 => return Err(Error::NegativeExponent),
            Power if left == 0 && right == 0 => return Err(Error::DivideByZero),
            Power => left.overflowing_pow(right as u32),
            Plus => exact(right),
            // Negation never counts as overflow, since the minimum can only be written as `-2147483648`.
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

/// Returns whether `text` has a number that BSD m4 warns of: one above 2147483647, or a bad `0r` number.
pub fn has_doubtful_number(text: &[u8], policies: &Policies) -> bool {
    Lexer::new(text, policies).finds_doubtful_number()
}

/// Returns a power as C gives it when a `double` is converted to an `int` on x86, and whether it overflowed.
fn truncated_power(base: i32, exponent: i32) -> (i32, bool) {
    let power = match base {
        _ if exponent >= 0 => base.checked_pow(exponent as u32),
        0 => None,
        1 | -1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        _ => Some(0),
    };
    (power.unwrap_or(i32::MIN), power.is_none())
}

/// Returns whether the dialect reports an arithmetic error only at the end of the expression.
#[inline(always)]
fn defers_errors(policies: &Policies) -> bool {
    policies.eval_messages != EvalMessages::First
}
