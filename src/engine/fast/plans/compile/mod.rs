//! Reads a body into a plan, token by token as the scanner would.
//!
//! What a call expands to is not known here, so the calls that seem to be open are only a guess. No op
//! relies on that guess without testing it.

mod calls;

use std::ops::Range;

use super::running::SAVED;
use super::{Action, Ahead, Hole, MOST_SLOTS, Op, Part, Piece, Place, Plan, Stretch, Token, UNKNOWN};
use crate::engine::base::BLOCK;
use crate::engine::macros::{Body, BuiltinId, Definition, Name, Parameter, Role, Symbol, SymbolId};
use crate::engine::state::Engine;
use crate::engine::syntax::{Class, Reach, find_close, is_next};
use crate::text::{continues_word, count_newlines, is_space};

/// So that offsets and the numbers of ops have 16 bits.
const LONGEST_BODY: usize = 16 << 10;
/// The most that a plan may add to the arena.
const MOST_ROOM: usize = 1 << 20;
/// What a parameter adds at most, beside the arguments and their quotes.
const PUNCTUATION: usize = MOST_SLOTS;

struct Compiler<'c, 'a> {
    engine: &'c mut Engine<'a>,
    plan: Plan,
    /// These go into the plan at the end.
    ops: Vec<Op>,
    pieces: Vec<Piece>,
    /// Even an empty token then needs an op, as it may begin a line.
    has_sync_lines: bool,
    /// The text of the next op, and where that op starts.
    text: Range<usize>,
    token: Token,
    start: usize,
    /// The part that is being read, its end, and what comes after that.
    part: usize,
    end: usize,
    ahead: Ahead,
    depth: usize,
}

/// An open parenthesis.
struct Open {
    /// The builtin that it seems to call, if that is one that chooses.
    chooser: Option<BuiltinId>,
    arguments: usize,
}

/// Whether plans can be made under the delimiters that are in use.
pub fn suits_syntax(engine: &Engine) -> bool {
    let syntax = &engine.syntax;
    syntax.keeps_lists()
        && syntax.usual_class(b',') == Class::Comma
        && !continues_word(syntax.first_quotes().close)
        && !engine.keeps_tokens()
}

/// `None` if a plan would be of no use, or there is no room for it. The syntax must suit.
#[cold]
pub fn compile(body: &Body, name: &[u8], engine: &mut Engine) -> Option<Plan> {
    let (text, name, holes) = read_body(body, name, engine)?;
    let (length, syntax) = (text.len() - 3 * BLOCK, &engine.syntax);
    (engine.spare.room() > 64 * (length + BLOCK)).then_some(())?;
    let plan = Plan {
        text: text.into(),
        name,
        holes,
        ops: Box::default(),
        pieces: Box::default(),
        uses: 0,
        places: Vec::new(),
        parts: Vec::new(),
        syntax: syntax.id(),
        quotes: syntax.quotes().clone(),
        plain_words: Vec::new(),
        surprises: engine.symbols.surprises().into(),
        in_strings: 0,
        in_comments: 0,
        is_only_text: false,
        stops: [syntax.first_quotes().open, syntax.first_quotes().close, syntax.first_quotes().close],
        most_slots: MOST_SLOTS as u8,
        longest_arguments: 0,
        room: 0,
        _charge: engine.spare.account(),
    };
    let (has_sync_lines, ahead) = (engine.output.has_sync_lines(), Ahead::byte(UNKNOWN));
    let mut compiler = Compiler {
        engine,
        plan,
        ops: Vec::new(),
        pieces: Vec::new(),
        has_sync_lines,
        text: 0..0,
        token: Token::Inner,
        start: 0,
        part: 0,
        end: 0,
        ahead,
        depth: 0,
    };
    compiler.part(BLOCK..BLOCK + length, ahead);
    compiler.finish()
}

/// The text of a plan, where the name stands in that, and its other parameters.
fn read_body(body: &Body, name: &[u8], engine: &Engine) -> Option<(Vec<u8>, Stretch, Vec<Hole>)> {
    (body.text().len() <= LONGEST_BODY).then_some(())?;
    let has_parameters = !body.pieces(engine.policies().parameters).ok()?.is_empty();
    let (mut text, mut first_name, mut holes) = (vec![0; BLOCK], Stretch::default(), Vec::new());
    text.extend_from_slice(if has_parameters { b"" } else { body.text() });
    for (range, parameter) in body.parts() {
        text.extend_from_slice(&body.text()[range]);
        let start = text.len();
        match parameter {
            Parameter::None => {}
            Parameter::Mark(_) => return None,
            Parameter::Number(index) if index as usize >= MOST_SLOTS => return None,
            Parameter::Number(0) => {
                text.extend_from_slice(name);
                first_name = Stretch::new(start..text.len());
            }
            _ => {
                text.push(b'$');
                holes.push(Hole { start, parameter });
            }
        }
        (text.len() <= BLOCK + LONGEST_BODY).then_some(())?;
    }
    text.extend_from_slice(&[0; 2 * BLOCK]);
    Some((text, first_name, holes))
}

/// A bit for each argument that a parameter stands for.
fn arguments_of(hole: &Hole) -> u32 {
    match hole.parameter {
        Parameter::Number(index) => 1 << index,
        Parameter::Count => 0,
        _ => !1,
    }
}

impl Compiler<'_, '_> {
    /// Makes the ops for the body or a branch.
    fn part(&mut self, range: Range<usize>, ahead: Ahead) {
        let outer = (self.part, self.end, self.ahead);
        (self.part, self.end, self.ahead, self.start) =
            (self.plan.parts.len(), range.end, ahead, range.start);
        self.plan.parts.push(Part { end: range.end, then: None });
        self.depth += 1;
        let (mut at, mut open) = (range.start, Vec::new());
        while at < range.end
            && let Some(next) = self.token(at, &mut open)
        {
            at = next;
        }
        self.emit(if at < range.end { Action::GiveUp } else { Action::End }, at..at);
        self.depth -= 1;
        (self.part, self.end, self.ahead) = outer;
    }

    /// Reads a token or a few, and gives what follows. `None` if they are too much for a plan.
    fn token(&mut self, at: usize, open: &mut Vec<Open>) -> Option<usize> {
        let Some(&byte) = self.literal(at).first() else { return Some(self.parameter(at, open)) };
        let (next, written) = (at + 1, Stretch::new(at..at + 1));
        Some(match self.engine.syntax.usual_class(byte) {
            Class::Unusual => return None,
            Class::Word => self.word(at, open)?,
            Class::Quote | Class::Comment | Class::Delimiter => self.delimited(at)?,
            Class::Open => {
                open.push(Open { chooser: None, arguments: 1 });
                self.emit(Action::Open { written }, at..next)
            }
            Class::Close => {
                open.pop();
                self.emit(Action::Close { written }, at..next)
            }
            Class::Comma => self.comma(at, open),
            Class::Other | Class::Space => self.prose(at..next),
        })
    }

    /// The text from `at` up to the next parameter, or the end of the part.
    fn literal(&self, at: usize) -> &[u8] {
        &self.plan.text[at..self.hole_from(at).map_or(self.end, |hole| hole.start)]
    }

    fn hole_from(&self, at: usize) -> Option<Hole> {
        let holes = &self.plan.holes;
        holes.get(holes.partition_point(|hole| hole.start < at)).copied().filter(|hole| hole.start < self.end)
    }

    fn hole_at(&self, at: usize) -> Option<Hole> {
        self.hole_from(at).filter(|hole| hole.start == at)
    }

    fn skip(&self, at: usize, is_skipped: fn(u8) -> bool) -> usize {
        at + self.literal(at).iter().take_while(|&&byte| is_skipped(byte)).count()
    }

    fn ahead(&self, at: usize) -> Ahead {
        let known = |at| match self.hole_at(at) {
            None if at < self.end => Some(Ahead::byte(self.plan.text[at])),
            None => Some(self.ahead),
            Some(_) => None,
        };
        let Some(hole) = self.hole_at(at) else { return known(at).unwrap_or(self.ahead) };
        let after = known(hole.end()).filter(|after| after.parameter == Ahead::NO_PARAMETER);
        let byte = after.map_or(UNKNOWN, |after| after.byte);
        match hole.parameter {
            Parameter::Number(index) => Ahead { parameter: index as u8, byte },
            Parameter::Quoted => Ahead { parameter: Ahead::LIST, byte },
            Parameter::Count => Ahead::byte(b'0'),
            _ => Ahead::byte(UNKNOWN),
        }
    }

    /// Ends an op with the action for `tokens`, and gives what follows those.
    fn emit(&mut self, action: Action, tokens: Range<usize>) -> usize {
        let (text, ahead) = (Stretch::new(self.text.clone()), self.ahead(tokens.end));
        self.ops.push(Op { text, token: self.token, is_last: false, ahead, action });
        self.plan
            .places
            .push(Place { offsets: [self.start as u16, tokens.start as u16], part: self.part as u16 });
        (self.text, self.token, self.start) = (0..0, Token::Inner, tokens.end);
        tokens.end
    }

    /// Makes `text` that of the next op, which starts at `at` if it is a new one.
    fn add(&mut self, at: usize, text: Range<usize>, token: Token) {
        if !self.text.is_empty() || self.has_sync_lines && self.token != Token::Inner {
            self.emit(Action::Nothing, at..at);
        }
        (self.text, self.token) = (text, token);
    }

    fn prose(&mut self, text: Range<usize>) -> usize {
        if matches!(self.token, Token::Prose | Token::Lines) && self.text.end == text.start {
            self.text.end = text.end;
            if self.plan.text[text.start - 1] == b'\n' {
                self.token = Token::Lines;
            }
        } else {
            self.add(text.start, text.clone(), Token::Prose);
        }
        text.end
    }

    fn word(&mut self, at: usize, open: &mut Vec<Open>) -> Option<usize> {
        let end = self.skip(at, continues_word);
        let is_at_edge = self.literal(end).is_empty();
        let Ahead { parameter, byte: next } = self.ahead(end);
        if is_at_edge && (parameter != Ahead::NO_PARAMETER || continues_word(next) || next == b'(') {
            return Some(self.rescan(at, open));
        }
        let length = u8::try_from(end - at).ok()?;
        let name = Name::padded(&self.plan.text, at..end);
        if self.engine.symbols.expect_absent(name) {
            self.plan.plain_words.push(Stretch::new(at..end));
            return Some(self.prose(at..end));
        }
        let symbol = self.engine.symbols.find(name)?;
        self.pin(symbol)?;
        let builtin = match self.engine.symbols[symbol].definition {
            Definition::Builtin { id, .. } => Some((id, self.engine.builtins[id].role)),
            _ => None,
        };
        let mut after = end;
        if next == b'(' {
            let chooser =
                builtin.filter(|(_, role)| matches!(role, Role::Ifdef | Role::Ifelse)).map(|(id, _)| id);
            if let Some(after) = self.whole_call(symbol, chooser, at..end) {
                return Some(after);
            }
            after = self.skip(end + 1, is_space);
            self.guard(at..after);
            open.push(Open { chooser, arguments: 1 });
        } else if let Some((builtin, Role::Dnl)) = builtin {
            let newline = end + memchr::memchr(b'\n', self.literal(end))?;
            return Some(self.emit(Action::Dnl { symbol, builtin }, at..newline + 1));
        }
        let (written, name) = (Stretch::new(at..after), length);
        if after > end {
            return Some(self.emit(Action::Call { symbol, written, name }, at..after));
        }
        let piece = self.pieces.len() as u16;
        self.pieces.push(Piece {
            start: written.start,
            length: name.into(),
            argument: Piece::TEXT,
            ends_slot: true,
        });
        Some(self.emit(Action::Name { symbol, written, piece }, at..end))
    }

    /// Before `tokens` that begin an argument. They cannot drop white space that they do not know of.
    fn guard(&mut self, tokens: Range<usize>) {
        if self.literal(tokens.end).is_empty() {
            self.emit(Action::Guard, tokens.clone());
            self.start = tokens.start;
        }
    }

    fn pin(&mut self, symbol: SymbolId) -> Option<()> {
        let name = self.engine.symbols[symbol].name().len();
        let is_new = self.engine.symbols.pin(symbol);
        self.engine.spare.spend(if is_new { size_of::<Symbol>() + name } else { 0 }).ok()
    }

    /// Reads a parameter between tokens.
    fn parameter(&mut self, at: usize, open: &mut Vec<Open>) -> usize {
        match self.hole_at(at) {
            Some(hole) if hole.parameter == Parameter::Quoted && !open.is_empty() => {
                self.plan.in_strings |= arguments_of(&hole);
                self.emit(Action::List, at..hole.end())
            }
            _ => self.rescan(at, open),
        }
    }

    /// Leaves parameters to the scanner, with the letters and the parenthesis that may belong to them.
    fn rescan(&mut self, start: usize, open: &mut Vec<Open>) -> usize {
        let (mut end, mut holes) = (start, Vec::new());
        loop {
            end = self.skip(end, continues_word);
            let Some(hole) = self.hole_at(end) else { break };
            holes.push(hole);
            end = hole.end();
        }
        if self.literal(end).starts_with(b"(") {
            open.push(Open { chooser: None, arguments: 1 });
            end = self.skip(end + 1, is_space);
        }
        let next = self.ahead(end);
        let is_closed = next.parameter == Ahead::NO_PARAMETER && !continues_word(next.byte);
        let action = match holes[..] {
            [] => Action::Rescan {
                is_closed,
                before: Stretch::new(start..end),
                argument: Ahead::NO_PARAMETER,
                after: Stretch::new(end..end),
            },
            [Hole { parameter: parameter @ (Parameter::Number(_) | Parameter::Joined), start: from }] => {
                let argument =
                    if let Parameter::Number(index) = parameter { index as u8 } else { Ahead::LIST };
                Action::Rescan {
                    is_closed,
                    before: Stretch::new(start..from),
                    argument,
                    after: Stretch::new(from + 1..end),
                }
            }
            _ => Action::RescanAll(Stretch::new(start..end)),
        };
        self.emit(action, start..end)
    }

    /// Reads a comment or a string, or else one byte.
    fn delimited(&mut self, at: usize) -> Option<usize> {
        let comments = self.engine.syntax.comments().clone();
        if is_next(&comments.open, self.literal(at))? {
            let close = self.find_close(at + comments.open.len(), [b"", &comments.close])?;
            let end = close + comments.close.len();
            if self.literal(at).len() >= end - at && !self.plan.text[at..end - 1].contains(&b'\n') {
                return Some(self.prose(at..end));
            }
            let is_one_line = *comments.close == *b"\n" && !comments.open.contains(&b'\n');
            Some(self.copy_as(
                at..end,
                at..end,
                if is_one_line { [Token::Prose; 2] } else { [Token::Start, Token::End] },
            ))
        } else if is_next(&self.plan.quotes.open, self.literal(at))? {
            let (inside, end) = self.string(at)?;
            Some(self.copy(at..end, inside))
        } else {
            Some(self.prose(at..at + 1))
        }
    }

    /// The inside and the end of the string that opens at `at`, if one does.
    fn string(&mut self, at: usize) -> Option<(Range<usize>, usize)> {
        let quotes = self.plan.quotes.clone();
        self.literal(at).starts_with(&quotes.open).then_some(())?;
        let close = self.find_close(at + quotes.open.len(), quotes.both())?;
        Some((at + quotes.open.len()..close, close + quotes.close.len()))
    }

    /// Where a string or a comment closes, given that no argument in it makes a difference.
    fn find_close(&mut self, mut at: usize, delimiters @ [nested, _]: [&[u8]; 2]) -> Option<usize> {
        let mut depth = 1;
        loop {
            let hole = match find_close(self.literal(at), delimiters, &mut depth) {
                Reach::Closed(offset) => return Some(at + offset),
                Reach::Open => self.hole_from(at)?,
                Reach::Unknown => return None,
            };
            match hole.parameter {
                _ if !nested.is_empty() => self.plan.in_strings |= arguments_of(&hole),
                Parameter::Number(_) => self.plan.in_comments |= arguments_of(&hole),
                _ => return None,
            }
            at = hole.end();
        }
    }

    /// Adds the `inside` of a `whole` string or comment to the arena.
    fn copy(&mut self, whole: Range<usize>, inside: Range<usize>) -> usize {
        self.copy_as(whole, inside, [Token::Start, Token::End])
    }

    /// The same, with what to call its `first` and `last` text if it has parameters.
    fn copy_as(&mut self, whole: Range<usize>, inside: Range<usize>, [first, last]: [Token; 2]) -> usize {
        let (mut at, mut tokens) = (inside.start, [first, Token::Whole]);
        while let Some(hole) = self.hole_from(at).filter(|hole| hole.start < inside.end) {
            self.add(whole.start, at..hole.start, tokens[0]);
            let action = match hole.parameter {
                Parameter::Number(index) => Action::Argument(index as u8),
                Parameter::Count => Action::Count,
                Parameter::Joined => Action::Joined,
                _ => Action::Quoted,
            };
            (at, tokens) = (self.emit(action, hole.start..hole.end()), [Token::Inner, last]);
        }
        self.add(whole.start, at..inside.end, tokens[1]);
        whole.end
    }

    fn comma(&mut self, at: usize, open: &mut Vec<Open>) -> usize {
        if let Some(&Open { chooser: Some(builtin), arguments }) = open.last()
            && let Some(end) = self.choice(at, builtin, arguments)
        {
            open.pop();
            return end;
        }
        if let Some(call) = open.last_mut() {
            call.arguments += 1;
        }
        self.separator(at)
    }

    fn separator(&mut self, at: usize) -> usize {
        let end = self.skip(at + 1, is_space);
        self.guard(at..end);
        self.emit(Action::Comma { written: Stretch::new(at..end) }, at..end)
    }

    /// Makes each branch go on after its call, and works out what the plan needs.
    fn finish(self) -> Option<Plan> {
        let Compiler { mut plan, has_sync_lines, engine, ops, pieces, .. } = self;
        (plan.ops, plan.pieces) = (ops.into(), pieces.into());
        if plan.in_comments != 0 {
            plan.stops[2] = engine.syntax.comments().close[0];
        }
        let (ops, places, parts) = (&mut plan.ops, &mut plan.places, &plan.parts);
        // Even an empty string does something: it keeps a word apart from what follows.
        let is_idle = |op: &Op| op.text.range().is_empty() && op.token == Token::Inner;
        for index in (0..ops.len()).rev() {
            if let (Action::End, Some(then)) =
                (ops[index].action, parts[usize::from(places[index].part)].then)
            {
                let leads_on =
                    is_idle(&ops[then]) && matches!(ops[then].action, Action::End | Action::Jump(_));
                ops[index].action = if leads_on { ops[then].action } else { Action::Jump(then as u16) };
            }
            let next = ops.get(index + 1).filter(|next| is_idle(next) && matches!(next.action, Action::End));
            ops[index].is_last = matches!(ops[index].action, Action::End) || next.is_some();
        }
        let saves_work = |op: &Op| {
            matches!(
                op.action,
                Action::Call { .. }
                    | Action::Name { .. }
                    | Action::WholeCall { .. }
                    | Action::Builtin { .. }
                    | Action::Number { .. }
                    | Action::Quoted
                    | Action::Tests { .. }
                    | Action::Dnl { .. }
            )
        };
        plan.is_only_text =
            matches!(ops[..], [Op { action: Action::End, .. }]) && plan.name.range().is_empty();
        let is_useful =
            plan.is_only_text || ops.iter().any(saves_work) || has_sync_lines || !plan.plain_words.is_empty();
        (is_useful && ops.len().max(plan.pieces.len()) <= usize::from(u16::MAX)).then_some(())?;
        let quotes = plan.quotes.open.len() + plan.quotes.close.len();
        let sync_lines = if has_sync_lines { BLOCK * (ops.len() + count_newlines(&plan.text)) } else { 0 };
        let room = plan.text.len() + plan.holes.len() * PUNCTUATION * (1 + quotes) + sync_lines;
        plan.longest_arguments =
            (MOST_ROOM.checked_sub(room)? / plan.holes.len().max(1)).min(SAVED / 2) as u16;
        (plan.room, plan.uses) = (room as u32, plan.holes.len() as u16);
        if plan.holes.iter().any(|hole| hole.parameter == Parameter::Quoted) {
            plan.most_slots = MOST_SLOTS.min(engine.settings().tuning.shortest_list) as u8;
        }
        places.shrink_to_fit();
        let tables = size_of_val(&ops[..]) + size_of_val(&places[..]) + size_of_val(&parts[..]);
        let lists = size_of_val(&plan.holes[..])
            + plan.pieces.len() * size_of::<Piece>()
            + size_of_val(&plan.plain_words[..]);
        plan._charge.add(size_of::<Plan>() + plan.text.len() + tables + lists).ok()?;
        Some(plan)
    }
}
