//! A fast path for common `eval` expressions, which knows only GNU's dialect and gives up at any error.
//! [`Evaluator`](super::Evaluator) is the twin that a test compares it with.

/// The maximum number of operators and open parentheses that may wait for their operands at once.
const MAX_DEPTH: usize = 8;

#[derive(Clone, Copy)]
enum Operator {
    /// An open parenthesis or the start of the text. As the next operator, it marks a `)` or the end.
    Open,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Not,
}

/// Returns the value that GNU m4 computes for an expression. Returns `None` if the expression has an error,
/// deep nesting, or a rare operator or form of number, and the caller must then use the full evaluator.
#[inline(never)]
pub fn quick_value(mut text: &[u8]) -> Option<i32> {
    use Operator::*;
    // `waiting` is the operator that needs the next operand, with its precedence and its left operand. The
    // operators that were read before it and still wait are in `stack`.
    let mut waiting = (Open, 0u8, 0i32);
    let (mut stack, mut depth) = ([waiting; MAX_DEPTH], 0);
    loop {
        let next = match text {
            [b'0'..=b'9', ..] => None,
            [b' ', ..] => {
                text = &text[1..];
                continue;
            }
            [b'(', ..] => Some((Open, 0, 0)),
            [b'!', ..] => Some((Not, u8::MAX, 0)),
            [b'-', b'0'..=b'9' | b'(', ..] => Some((Subtract, u8::MAX, 0)),
            _ => None,
        };
        let next = match next {
            Some(prefix) => text.split_off_first().map(|_| prefix)?,
            None => {
                let mut value = number(&mut text)?;
                loop {
                    skip_one_space(&mut text);
                    let (operator, precedence, length) = match text {
                        [b' ', ..] => {
                            text = &text[1..];
                            continue;
                        }
                        [] => (Open, 1, 0),
                        [b')', ..] => (Open, 1, 1),
                        _ => binary_operator(text)?,
                    };
                    text = &text[length..];
                    while waiting.1 >= precedence {
                        value = apply(waiting.0, waiting.2, value)?;
                        depth -= 1;
                        waiting = stack[depth % MAX_DEPTH];
                    }
                    match (operator, length, depth) {
                        // The text has ended, and no parenthesis is open.
                        (Open, 0, 0) => return Some(value),
                        // A `)` is missing, or there is one too many.
                        (Open, 0, _) | (Open, _, 0) => return None,
                        (Open, ..) => depth -= 1,
                        _ => break (operator, precedence, value),
                    }
                    waiting = stack[depth % MAX_DEPTH];
                }
            }
        };
        *stack.get_mut(depth)? = std::mem::replace(&mut waiting, next);
        depth += 1;
        skip_one_space(&mut text);
    }
}

/// Skips one space, if there is one. The space is not tested with a branch, which would often be
/// mispredicted.
#[inline(always)]
fn skip_one_space(text: &mut &[u8]) {
    if let [first, ..] = text {
        *text = &text[usize::from(*first == b' ')..];
    }
}

/// Reads a decimal number. Returns `None` if there is none, or if it has a leading zero or over nine digits.
#[inline(always)]
fn number(text: &mut &[u8]) -> Option<i32> {
    let first = text.split_off_first().filter(|first| first.is_ascii_digit())?;
    let mut value = i32::from(first - b'0');
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        if !(1..100_000_000).contains(&value) {
            return None;
        }
        (value, *text) = (value * 10 + i32::from(digit - b'0'), rest);
    }
    Some(value)
}

/// Returns the binary operator at the start of `text`, with its precedence and its length, or `None` if the
/// fast path lacks it. A longer operator such as `<<` is read as `<`, and then fails as the next operand.
#[inline(always)]
fn binary_operator(text: &[u8]) -> Option<(Operator, u8, usize)> {
    use Operator::*;
    Some(match text {
        [b'|', b'|', ..] => (Or, 1, 2),
        [b'&', b'&', ..] => (And, 2, 2),
        [b'=', b'=', ..] => (Equal, 3, 2),
        [b'!', b'=', ..] => (NotEqual, 3, 2),
        [b'<', b'=', ..] => (LessEqual, 4, 2),
        [b'>', b'=', ..] => (GreaterEqual, 4, 2),
        [b'<', ..] => (Less, 4, 1),
        [b'>', ..] => (Greater, 4, 1),
        [b'-', b'-', ..] => return None,
        [b'+', ..] => (Add, 5, 1),
        [b'-', ..] => (Subtract, 5, 1),
        [b'*', ..] => (Multiply, 6, 1),
        [b'/', ..] => (Divide, 6, 1),
        [b'%', ..] => (Modulo, 6, 1),
        _ => return None,
    })
}

/// Returns the result of one operator, or `None` if a division has a zero divisor or overflows.
#[inline(always)]
fn apply(operator: Operator, left: i32, right: i32) -> Option<i32> {
    use Operator::*;
    Some(match operator {
        Or => (left != 0 || right != 0).into(),
        And => (left != 0 && right != 0).into(),
        Equal => (left == right).into(),
        NotEqual => (left != right).into(),
        Less => (left < right).into(),
        LessEqual => (left <= right).into(),
        Greater => (left > right).into(),
        GreaterEqual => (left >= right).into(),
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide => left.checked_div(right)?,
        Modulo => left.checked_rem(right)?,
        Not | Open => (right == 0).into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::eval::Evaluator;
    use crate::profile::Policies;

    #[test]
    fn the_fast_path_agrees_with_the_evaluator() {
        let operands: Vec<_> =
            "0 1 2 7 10 08 999999999 2147483648 -3 !0 (1 (5 4) 0) -(2 ((( 0x1".split(' ').collect();
        let operators: Vec<_> = "+ - * / % < > <= >= == != && || ) ( ! << & ** = +=".split(' ').collect();
        let (mut random, mut answered) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..300_000 {
            let mut text = String::new();
            for index in 0..2 * random.usize(..6) + 1 {
                let words = if (index % 2 == 0) == (random.u8(..20) > 0) { &operands } else { &operators };
                text.extend([words[random.usize(..words.len())], if random.u8(..4) == 0 { " " } else { "" }]);
            }
            if let Some(value) = quick_value(text.as_bytes()) {
                let evaluation = Evaluator::default().evaluate(text.as_bytes(), &Policies::GNU, 0);
                assert!(evaluation.result == Ok(value) && evaluation.usage.is_plain(), "{text}");
                answered += 1;
            }
        }
        assert!(answered > 30_000, "{answered}");
    }
}
