//! Recognises expressions that have the same value in every dialect, so that a check need not evaluate
//! them once for each target.

use super::Evaluation;
use super::lexer::{Lexeme, Lexer, Operator};
use crate::profile::Policies;

/// Returns `true` if every dialect is certain to compute the same value for `text`, and `false` if they may
/// differ. `evaluation` is the outcome of `text` in any one dialect.
pub fn is_same_in_all_dialects(text: &[u8], evaluation: &Evaluation) -> bool {
    evaluation.result.is_ok()
        && evaluation.usage.is_plain()
        && !text.iter().any(u8::is_ascii_alphabetic)
        && has_plain_grammar(Lexer::new(text, &Policies::GNU))
}

/// Returns whether every dialect parses the expression alike. That holds if its operators have the same
/// precedence everywhere, no operand has two signs, and no comparisons are chained, as in `1 < 2 == 3`.
fn has_plain_grammar(mut lexer: Lexer) -> bool {
    use Operator::*;
    // `has_compared` is a stack with one bit for each level of parentheses. A bit is set if that level has
    // had a comparison since its last operator of lower precedence.
    let (mut has_compared, mut depth) = (0u64, 0);
    let (mut wants_operand, mut has_sign) = (true, false);
    loop {
        let (lexeme, after_sign) = (lexer.next(), std::mem::take(&mut has_sign));
        match (lexeme, wants_operand) {
            (Lexeme::End, false) => return true,
            (Lexeme::Number(_), true) => wants_operand = false,
            (Lexeme::Open, true) if depth < 63 => (has_compared, depth) = (has_compared << 1, depth + 1),
            (Lexeme::Close, false) => (has_compared, depth) = (has_compared >> 1, depth - 1),
            (Lexeme::Binary(Add | Subtract), true) if !after_sign => has_sign = true,
            (Lexeme::Binary(operator), false) => {
                match operator {
                    Or | And | BitOr | BitAnd => has_compared &= !1,
                    Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual if has_compared & 1 == 0 => {
                        has_compared |= 1
                    }
                    ShiftLeft | ShiftRight | Add | Subtract | Multiply | Divide | Modulo => {}
                    _ => return false,
                }
                wants_operand = true;
            }
            _ => return false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::eval::Evaluator;
    use crate::profile::Profile;

    #[test]
    fn an_agreed_expression_has_the_same_value_in_every_profile() {
        let words: Vec<_> = "0 1 2 7 08 ( ( ) ) + - - * / % < > == != <= << & | && || ^ ! ~ ** ="
            .split(' ')
            .chain([" "])
            .collect();
        let (mut random, mut agreed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..100_000 {
            let mut pick = |index: usize| {
                let bound = if index.is_multiple_of(2) && random.u8(..4) > 0 { 4 } else { words.len() };
                words[random.usize(..bound)]
            };
            let text: String = (0..7).map(&mut pick).collect();
            let results = Profile::ALL
                .map(|profile| Evaluator::default().evaluate(text.as_bytes(), &profile.policies, 9));
            if results.iter().any(|result| is_same_in_all_dialects(text.as_bytes(), result)) {
                assert!(results.iter().all(|result| *result == results[0]), "{text}");
                agreed += 1;
            }
        }
        assert!(agreed > 1000);
    }
}
