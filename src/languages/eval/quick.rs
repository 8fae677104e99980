//! The usual expressions, in one pass that keeps no account of faults or dialects.
//! [`Evaluator`](super::Evaluator) is its twin.

/// Of operators and parentheses that wait at once.
const DEEPEST: usize = 8;

#[derive(Clone, Copy)]
enum Operator {
    /// An open parenthesis, or the start.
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

/// GNU m4's value of an expression. `None` if it has a fault, or anything that is seldom used.
#[inline(never)]
pub fn quick_value(mut text: &[u8]) -> Option<i32> {
    use Operator::*;
    // The operator that waits for the next operand, with its rank and left operand, and those under it.
    let mut waiting = (Open, 0u8, 0i32);
    let (mut under, mut depth) = ([waiting; DEEPEST], 0);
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
                    let (operator, rank, length) = match text {
                        [b' ', ..] => {
                            text = &text[1..];
                            continue;
                        }
                        [] => (Open, 1, 0),
                        [b')', ..] => (Open, 1, 1),
                        _ => binary(text)?,
                    };
                    text = &text[length..];
                    while waiting.1 >= rank {
                        value = apply(waiting.0, waiting.2, value)?;
                        depth -= 1;
                        waiting = under[depth % DEEPEST];
                    }
                    match (operator, length, depth) {
                        (Open, 0, 0) => return Some(value),
                        (Open, 0, _) | (Open, _, 0) => return None,
                        (Open, ..) => depth -= 1,
                        _ => break (operator, rank, value),
                    }
                    waiting = under[depth % DEEPEST];
                }
            }
        };
        *under.get_mut(depth)? = std::mem::replace(&mut waiting, next);
        depth += 1;
        skip_one_space(&mut text);
    }
}

/// Without a jump, which would often be mispredicted.
#[inline(always)]
fn skip_one_space(text: &mut &[u8]) {
    if let [first, ..] = text {
        *text = &text[usize::from(*first == b' ')..];
    }
}

/// Reads a decimal number of up to nine digits.
#[inline(always)]
fn number(text: &mut &[u8]) -> Option<i32> {
    let mut value =
        text.split_off_first().filter(|first| first.is_ascii_digit()).map(|it| i32::from(it - b'0'))?;
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        (1..100_000_000).contains(&value).then_some(())?;
        (value, *text) = (value * 10 + i32::from(digit - b'0'), rest);
    }
    Some(value)
}

/// The operator that a text starts with, its rank and its length. Where that is only part of a longer
/// one, the rest is no operand.
#[inline(always)]
fn binary(text: &[u8]) -> Option<(Operator, u8, usize)> {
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
    fn a_quick_value_is_that_of_the_evaluator() {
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
