//! Calls whose arguments are all strings, or all from some point on. Nothing in those can change how they are read.

use std::ops::Range;

use super::Compiler;
use crate::engine::fast::plans::{Action, MOST_SLOTS, Piece, Stretch};
use crate::engine::macros::{Builtin, BuiltinId, Definition, Name, Parameter, Role, SymbolId, Takes};
use crate::engine::syntax::{Reach, find_close};
use crate::text::is_space;

const DEEPEST_BRANCH: usize = 10;

/// An argument that is one string, or nothing.
struct Quoted {
    /// The parenthesis or comma before it.
    separator: usize,
    inside: Range<usize>,
    end: usize,
}

/// The op that makes a test, and the branch for when that holds.
type Branch = (usize, Range<usize>);

impl Compiler<'_, '_> {
    /// The arguments from the separator at `at` on, if all are quoted, and the end of their call.
    fn quoted_arguments(&mut self, mut at: usize) -> Option<(Vec<Quoted>, usize)> {
        let mut arguments = Vec::new();
        loop {
            let start = self.skip(at + 1, is_space);
            let is_empty = b",)".contains(self.literal(start).first()?);
            let (inside, end) = if is_empty { (start..start, start) } else { self.string(start)? };
            arguments.push(Quoted { separator: at, inside, end });
            match self.literal(end).first()? {
                b',' => at = end,
                b')' => return Some((arguments, end + 1)),
                _ => return None,
            }
        }
    }

    /// Reads the call of the `name`, if it needs no frame while its arguments are read.
    pub(super) fn whole_call(
        &mut self,
        symbol: SymbolId,
        chooser: Option<BuiltinId>,
        name: Range<usize>,
    ) -> Option<usize> {
        matches!(self.engine.symbols[symbol].definition, Definition::Text(_) | Definition::Builtin { .. })
            .then_some(())?;
        let (arguments, end) = self.quoted_arguments(name.end)?;
        let insides = |arguments: &[Quoted]| arguments.iter().map(|it| it.inside.clone()).collect::<Vec<_>>();
        let Some(builtin) = chooser else {
            (arguments.len() < MOST_SLOTS).then_some(())?;
            let pieces = self.pieces(&[vec![name.clone()], insides(&arguments)].concat())?;
            let action = self.action_of_call(symbol, pieces, &arguments);
            return Some(self.emit(action, name.start..end));
        };
        let operands = self.operands(builtin);
        self.is_choice(operands, arguments.len()).then_some(())?;
        let groups = arguments.chunks_exact(operands + 1);
        let otherwise = groups.remainder().first().map_or(end - 1..end - 1, |last| last.inside.clone());
        let tests = groups
            .map(|group| Some((self.test(&insides(&group[..operands]))?, group[operands].inside.clone())));
        let tests = tests.collect::<Option<Vec<_>>>()?;
        self.emit(Action::Tests { symbol, builtin }, name.start..end);
        let mut branches = Vec::new();
        for (test, branch) in tests {
            branches.push((self.ops.len(), branch));
            self.emit(test, end..end);
        }
        Some(self.branches(branches, otherwise, end))
    }

    fn action_of_call(&mut self, symbol: SymbolId, pieces: Stretch, arguments: &[Quoted]) -> Action {
        let (first, count) = (arguments[0].inside.clone(), arguments.len() as u8);
        let Definition::Builtin { id: builtin, .. } = self.engine.symbols[symbol].definition else {
            return Action::WholeCall { symbol, pieces, count };
        };
        let Builtin { role, takes, .. } = self.engine.builtins[builtin];
        match role {
            Role::Number(formula) => Action::Number { symbol, builtin, pieces, formula },
            Role::Ordinary => Action::Builtin {
                symbol,
                builtin,
                pieces,
                named: self.symbol_of(first, takes == Takes::Definition),
            },
            _ => Action::WholeCall { symbol, pieces, count },
        }
    }

    /// That of a text without parameters. A text that `is_name` gets one if it has none.
    fn symbol_of(&mut self, text: Range<usize>, is_name: bool) -> Option<SymbolId> {
        self.hole_from(text.start).is_none_or(|hole| hole.start >= text.end).then_some(())?;
        let (name, symbols) = (Name::padded(&self.plan.text, text), &mut self.engine.symbols);
        let symbol = if is_name { symbols.intern(name).ok() } else { symbols.find(name) }?;
        self.pin(symbol).map(|()| symbol)
    }

    /// The test of `ifdef` for one operand, and of `ifelse` for two.
    fn test(&mut self, operands: &[Range<usize>]) -> Option<Action> {
        if let [name] = operands
            && let Some(symbol) = self.symbol_of(name.clone(), true)
        {
            return Some(Action::TestDefined { symbol, then: 0 });
        }
        let pieces = self.pieces(operands)?;
        Some(match (operands.len(), pieces.range().len()) {
            (2, 2) => Action::TestSame { first_piece: pieces.start, then: 0 },
            (count, _) => Action::Test { pieces, is_ifdef: count == 1, then: 0 },
        })
    }

    /// Cuts the texts of some slots into pieces. `None` if they have a list, or may not be balanced.
    fn pieces(&mut self, slots: &[Range<usize>]) -> Option<Stretch> {
        let mut pieces = Vec::new();
        for slot in slots {
            let (mut at, before) = (slot.start, pieces.len());
            let piece = |text: Range<usize>, argument| Piece {
                start: text.start as u16,
                length: text.len() as u16,
                argument,
                ends_slot: false,
            };
            while let Some(hole) = self.hole_from(at).filter(|hole| hole.start < slot.end) {
                pieces.extend((at < hole.start).then(|| piece(at..hole.start, Piece::TEXT)));
                pieces.push(match hole.parameter {
                    Parameter::Number(index) => piece(0..0, index as u8),
                    Parameter::Count => piece(0..0, Piece::COUNT),
                    _ => return None,
                });
                at = hole.end();
            }
            let mut depth = usize::MAX / 2;
            let last = find_close(&self.plan.text[at..slot.end], self.plan.quotes.both(), &mut depth);
            (last != Reach::Unknown).then_some(())?;
            pieces
                .extend((at < slot.end || pieces.len() == before).then(|| piece(at..slot.end, Piece::TEXT)));
            pieces.last_mut()?.ends_slot = true;
        }
        let first = self.pieces.len();
        self.pieces.append(&mut pieces);
        Some(Stretch::new(first..self.pieces.len()))
    }

    /// How many arguments one test of a builtin has.
    fn operands(&self, builtin: BuiltinId) -> usize {
        if self.engine.builtins[builtin].role == Role::Ifdef { 1 } else { 2 }
    }

    /// Whether a call with `count` arguments does no more than choose a branch. Others draw a warning.
    fn is_choice(&self, operands: usize, count: usize) -> bool {
        let is_complete = if operands == 1 { count <= 3 } else { count % 3 != 2 && count < u8::MAX.into() };
        is_complete && count > operands && self.depth < DEEPEST_BRANCH
    }

    /// Reads the rest of an `ifdef` or `ifelse` that has `count` arguments before the comma at `at`, if those
    /// end a test and all the others are quoted.
    pub(super) fn choice(&mut self, at: usize, builtin: BuiltinId, mut count: usize) -> Option<usize> {
        (count % 3 == self.operands(builtin)).then_some(())?;
        let (arguments, end) = self.quoted_arguments(at)?;
        self.is_choice(self.operands(builtin), count + arguments.len()).then_some(())?;
        let (mut branches, mut otherwise) = (Vec::new(), end - 1..end - 1);
        for group in arguments.chunks(3) {
            branches.push((self.ops.len(), group[0].inside.clone()));
            let (has_more, comma) = (group.len() == 3, group[0].separator);
            self.emit(Action::Choose { builtin, count: count as u8, has_more, then: 0 }, comma..comma);
            match &group[1..] {
                [one, other] => {
                    self.copy(one.inside.start..one.end, one.inside.clone());
                    self.separator(other.separator);
                    self.copy(other.inside.start..other.end, other.inside.clone());
                }
                [last] => otherwise = last.inside.clone(),
                _ => {}
            }
            count += 3;
        }
        Some(self.branches(branches, otherwise, end))
    }

    /// Makes the ops for the branches of a call that goes up to `end`.
    fn branches(&mut self, branches: Vec<Branch>, otherwise: Range<usize>, end: usize) -> usize {
        let (ahead, mut parts) = (self.ahead(end), vec![self.plan.parts.len()]);
        self.part(otherwise, ahead);
        for (test, branch) in branches {
            let first = self.ops.len() as u16;
            if let Action::Choose { then, .. }
            | Action::Test { then, .. }
            | Action::TestDefined { then, .. }
            | Action::TestSame { then, .. } = &mut self.ops[test].action
            {
                *then = first;
            }
            parts.push(self.plan.parts.len());
            self.part(branch, ahead);
        }
        parts.into_iter().for_each(|part| self.plan.parts[part].then = Some(self.ops.len()));
        self.start = end;
        end
    }
}
