//! Finds the parts of an expression that must be written more plainly for every dialect to read it alike.

use std::ops::Range;

use super::lexer::{Lexeme, Lexer, Operator};
use super::precedence::{POWER, precedence};
use crate::profile::Policies;
use crate::text::is_space;

/// An expression with more lexemes is not examined, since the parser here recurses.
const MAX_LEXEMES: usize = 500;

fn lexemes(text: &[u8]) -> Vec<(Lexeme, Range<usize>)> {
    let (mut lexer, mut lexemes) = (Lexer::new(text, &Policies::GNU), Vec::new());
    while lexemes.len() <= MAX_LEXEMES {
        let rest = lexer.rest();
        let start = text.len() - rest.len() + rest.iter().take_while(|&&byte| is_space(byte)).count();
        match lexer.next() {
            Lexeme::End => break,
            lexeme => lexemes.push((lexeme, start..text.len() - lexer.rest().len())),
        }
    }
    lexemes
}

/// Returns the offset of each `=` that is used in place of `==`.
pub fn single_equals(text: &[u8]) -> Vec<usize> {
    let equals =
        lexemes(text).into_iter().filter(|(lexeme, _)| *lexeme == Lexeme::Binary(Operator::OldEqual));
    equals.map(|(_, range)| range.start).collect()
}

/// Returns the ranges that need parentheses, so that every dialect groups the expression as `policies` does. Returns
/// `None` if the expression is malformed.
pub fn disputed_groups(text: &[u8], policies: &Policies) -> Option<Vec<Range<usize>>> {
    let lexemes = Some(lexemes(text)).filter(|lexemes| lexemes.len() <= MAX_LEXEMES)?;
    let mut parser = Parser { rest: &lexemes, policies, groups: Vec::new() };
    parser.expression(0)?;
    parser.rest.is_empty().then_some(parser.groups)
}

/// A part of an expression, with its outermost operator unless it is a number or has parentheses around it.
struct Operand {
    range: Range<usize>,
    operator: Option<Operator>,
}

struct Parser<'p> {
    rest: &'p [(Lexeme, Range<usize>)],
    policies: &'p Policies,
    groups: Vec<Range<usize>>,
}

impl Parser<'_> {
    /// Reads operands, and the operators between them whose precedence is above `floor`.
    fn expression(&mut self, floor: u8) -> Option<Operand> {
        let mut left = self.operand()?;
        while let [(Lexeme::Binary(operator), _), rest @ ..] = self.rest
            && let own = precedence(*operator, self.policies)
            && own > floor
        {
            self.rest = rest;
            let right = self.expression(if own == POWER { own - 1 } else { own })?;
            let range = left.range.start..right.range.end;
            self.group(left, *operator);
            self.group(right, *operator);
            left = Operand { range, operator: Some(*operator) };
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Operand> {
        let (lexeme, first) = self.rest.split_off_first()?;
        let operator = match *lexeme {
            Lexeme::Number(_) => return Some(Operand { range: first.clone(), operator: None }),
            Lexeme::Open => {
                self.expression(0)?;
                let (Lexeme::Close, last) = self.rest.split_off_first()? else { return None };
                return Some(Operand { range: first.start..last.end, operator: None });
            }
            Lexeme::Binary(Operator::Add) => Operator::Plus,
            Lexeme::Binary(Operator::Subtract) => Operator::Minus,
            Lexeme::Negation(operator) => operator,
            _ => return None,
        };
        let inner = self.expression(precedence(operator, self.policies))?;
        let range = first.start..inner.range.end;
        self.group(inner, operator);
        Some(Operand { range, operator: Some(operator) })
    }

    /// Records that `operand` needs parentheses, if dialects rank its operator and the `outer` one differently.
    fn group(&mut self, operand: Operand, outer: Operator) {
        use Operator::*;
        let is_comparison = |operator| {
            matches!(operator, Equal | OldEqual | NotEqual | Less | LessEqual | Greater | GreaterEqual)
        };
        let is_disputed = match (operand.operator, outer) {
            (None, _) | (Some(Not | Complement), And | Or | BitAnd | BitXor | BitOr) => false,
            (Some(Not | Complement), _) | (Some(_), Not | Complement) => true,
            (Some(Plus | Minus), Plus | Minus) | (Some(BitXor), BitOr) | (Some(BitOr), BitXor) => true,
            (Some(inner), _) => is_comparison(inner) && is_comparison(outer),
        };
        self.groups.extend(is_disputed.then_some(operand.range));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::eval::Evaluator;
    use crate::profile::Profile;

    #[test]
    fn with_the_parentheses_every_profile_gives_the_value_that_the_first_gave() {
        const OPERATORS: [&str; 13] = ["+", "-", "*", "<<", "<", ">=", "==", "!=", "&", "^", "|", "&&", "||"];
        let value = |text: &str, profile: &Profile| {
            Evaluator::default().evaluate(text.as_bytes(), &profile.policies, 0).result
        };
        let mut mended = 0;
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let own = &Profile::ALL[random.usize(..Profile::ALL.len())];
            let mut text = String::new();
            for index in 0..random.usize(1..6) {
                text += if index == 0 { "" } else { OPERATORS[random.usize(..OPERATORS.len())] };
                (0..random.usize(..3)).for_each(|_| text += [" !", " ~", " -", " ", " "][random.usize(..5)]);
                text += &format!(" {} ", random.u8(..4));
            }
            let Ok(wanted) = value(&text, own) else { continue };
            let groups = disputed_groups(text.as_bytes(), &own.policies).unwrap();
            mended += usize::from(!groups.is_empty());
            let mut insertions: Vec<_> =
                groups.into_iter().flat_map(|group| [(group.start, '('), (group.end, ')')]).collect();
            insertions.sort_unstable();
            insertions.into_iter().rev().for_each(|(offset, parenthesis)| text.insert(offset, parenthesis));
            for other in &Profile::ALL {
                assert_eq!(value(&text, other), Ok(wanted), "{text} from {} under {}", own.name, other.name);
            }
        }
        assert!(mended > 1000, "only {mended} expressions needed parentheses");
    }
}
