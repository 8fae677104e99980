//! How tightly each operator binds in each dialect.

use super::lexer::Operator;
use crate::profile::{EvalPrecedence, Policies};

/// The precedence of `<`, `<=`, `>` and `>=`, and in some dialects of `==` and `!=`.
pub const RELATION: u8 = 9;
/// The precedence of `**`, the only binary operator that groups from the right.
pub const POWER: u8 = 13;
/// The precedence of unary `+` and `-`, and in C of `!` and `~`.
pub const SIGN: u8 = 14;

/// Returns how tightly `operator` binds. A higher number binds more tightly, and the lowest is 1.
#[inline(always)]
pub fn precedence(operator: Operator, policies: &Policies) -> u8 {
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
