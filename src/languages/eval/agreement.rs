//! Tells quickly that all dialects give an expression the same value, so that a check need not try each.

use super::Evaluation;
use super::lexer::{Lexer, Operator, Token};
use crate::profile::Policies;

/// False is always safe. `evaluation` is that of any one dialect.
pub fn is_agreed(text: &[u8], evaluation: &Evaluation) -> bool {
    evaluation.result.is_ok()
        && evaluation.usage.is_plain()
        && !text.iter().any(u8::is_ascii_alphabetic)
        && has_plain_grammar(Lexer::new(text, &Policies::GNU))
}

/// Whether it has only the operators that all dialects rank alike, single signs, and no chain of comparisons.
fn has_plain_grammar(mut lexer: Lexer) -> bool {
    use Operator::*;
    // A bit for each open parenthesis: whether a comparison has come since the last weaker operator.
    let (mut has_compared, mut depth) = (0u64, 0);
    let (mut wants_operand, mut has_sign) = (true, false);
    loop {
        let (token, after_sign) = (lexer.next(), std::mem::take(&mut has_sign));
        match (token, wants_operand) {
            (Token::End, false) => return true,
            (Token::Number(_), true) => wants_operand = false,
            (Token::Open, true) if depth < 63 => (has_compared, depth) = (has_compared << 1, depth + 1),
            (Token::Close, false) => (has_compared, depth) = (has_compared >> 1, depth - 1),
            (Token::Binary(Add | Subtract), true) if !after_sign => has_sign = true,
            (Token::Binary(operator), false) => {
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
    fn what_is_agreed_has_one_value() {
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
            let results =
                Profile::ALL.map(|it| Evaluator::default().evaluate(text.as_bytes(), &it.policies, 9));
            if results.iter().any(|result| is_agreed(text.as_bytes(), result)) {
                assert!(results.iter().all(|result| *result == results[0]), "{text}");
                agreed += 1;
            }
        }
        assert!(agreed > 1000);
    }
}
