//! Most macros expand to a call with quoted arguments. A template makes that call directly, where
//! otherwise its text would be pushed and scanned again.
//!
//! It covers the name and the arguments up to the first that is more than one string. It is used
//! only while the quotes are those that it was made for, and the arguments put into it are balanced.

use std::rc::Rc;

use super::body::{Parameter, Piece};
use super::scan::{self, BLOCK, Block, Job, Scan, copy_up, try_block, try_block_mut};
use super::syntax::ByteQuotes;
use super::{Args, BuiltinId, Definition, Expander, Name, Outcome};
use crate::text::{continues_word, decimal, is_space, starts_word};

/// The highest parameter that a template takes.
const HIGHEST: u32 = 31;
const MOST_STEPS: usize = 64;
const MOST_SLOTS: usize = 8;

/// In place of a parameter's number: none, and `$#`.
const NO_ARGUMENT: u32 = u32::MAX;
const COUNT: u32 = u32::MAX - 1;

/// Up to a block of fixed text, then perhaps an argument, then perhaps the end of a slot.
#[derive(Clone, Copy)]
struct Step {
    text: Block,
    length: u8,
    argument: u32,
    cuts: bool,
}

const EMPTY: Step = Step { text: [0; BLOCK], length: 0, argument: NO_ARGUMENT, cuts: false };

pub(super) struct Template {
    pub quotes: ByteQuotes,
    /// The first has the name.
    steps: Vec<Step>,
    /// A bit for each parameter in `steps`.
    parameters: u32,
    /// Whether `steps` go up to the closing parenthesis.
    is_complete: bool,
    /// The rest of the body.
    rest: Vec<Piece>,
}

/// Reads a body as a sequence of bytes and parameters.
#[derive(Clone)]
struct Cursor<'a> {
    source: &'a [u8],
    pieces: &'a [Piece],
    at: usize,
}

impl Cursor<'_> {
    fn next(&mut self) -> Option<Result<u8, Parameter>> {
        let (piece, later) = self.pieces.split_first()?;
        if self.at < piece.range().end {
            self.at += 1;
            return Some(Ok(self.source[self.at - 1]));
        }
        (self.pieces, self.at) = (later, later.first().map_or(0, |next| next.range().start));
        Some(Err(piece.parameter))
    }
}

impl Template {
    pub fn new(source: &[u8], pieces: &[Piece], quotes: ByteQuotes) -> Option<Template> {
        let mut cursor = Cursor { source, pieces, at: pieces.first()?.range().start };
        let mut template =
            Template { quotes, steps: vec![EMPTY], parameters: 0, is_complete: false, rest: Vec::new() };
        loop {
            match cursor.next()?.ok()? {
                b'(' if template.steps.len() == 1
                    && starts_word(template.steps[0].text[0])
                    && !quotes.close.is_ascii_digit() =>
                {
                    break;
                }
                byte if continues_word(byte) => template.add_byte(byte),
                _ => return None,
            }
        }
        template.steps[0].cuts = true;
        while !template.is_complete && template.steps.iter().filter(|step| step.cuts).count() < MOST_SLOTS {
            let (before, steps, parameters) = (cursor.clone(), template.steps.len(), template.parameters);
            if template.add_argument(&mut cursor).is_none() {
                (cursor, template.parameters) = (before, parameters);
                template.steps.truncate(steps);
                break;
            }
        }
        template.rest = cursor.pieces.to_vec();
        template.rest.iter_mut().take(1).for_each(|piece| *piece = piece.from(cursor.at));
        template.rest.retain(|piece| !piece.range().is_empty() || piece.parameter != Parameter::None);
        let has_tokens = pieces.iter().any(|piece| matches!(piece.parameter, Parameter::Builtin(_)));
        (template.steps.len() > 1 && !has_tokens).then_some(template)
    }

    /// The last step if it `has_room`, or else a new one.
    fn step(&mut self, has_room: impl Fn(&Step) -> bool) -> &mut Step {
        if self.steps.last().is_none_or(|step| step.cuts || !has_room(step)) {
            self.steps.push(EMPTY);
        }
        let last = self.steps.len() - 1;
        &mut self.steps[last]
    }

    fn add_byte(&mut self, byte: u8) {
        let step = self.step(|step| step.argument == NO_ARGUMENT && usize::from(step.length) < BLOCK);
        step.text[usize::from(step.length)] = byte;
        step.length += 1;
    }

    /// Takes an argument that is one string, with the `,` or `)` after it.
    fn add_argument(&mut self, cursor: &mut Cursor) -> Option<()> {
        let first = std::iter::from_fn(|| cursor.next()).find(|next| !next.is_ok_and(is_space))?;
        let mut depth = (first == Ok(self.quotes.open)).then_some(1)?;
        while self.steps.len() < MOST_STEPS {
            match cursor.next()? {
                Ok(byte) if byte == self.quotes.close && depth == 1 => {
                    self.is_complete = cursor.next()?.ok().filter(|byte| b",)".contains(byte))? == b')';
                    self.step(|_| true).cuts = true;
                    return Some(());
                }
                Ok(byte) => {
                    depth += i32::from(byte == self.quotes.open) - i32::from(byte == self.quotes.close);
                    self.add_byte(byte);
                }
                Err(Parameter::Number(index @ ..=HIGHEST)) => {
                    self.parameters |= 1 << index;
                    self.step(|step| step.argument == NO_ARGUMENT).argument = index;
                }
                Err(Parameter::Count) => self.step(|step| step.argument == NO_ARGUMENT).argument = COUNT,
                Err(_) => return None,
            }
        }
        None
    }

    pub fn size(&self) -> usize {
        size_of::<Template>() + size_of_val(&self.steps[..]) + size_of_val(&self.rest[..])
    }
}

/// Writes the slots of the new call after those of the old, and gives the new top. `None` if an
/// argument is not balanced, or there is no room.
struct Fill<'a> {
    template: &'a Template,
    text: &'a mut [u8],
    bounds: &'a mut Vec<usize>,
    first_slot: usize,
}

impl Job for Fill<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Option<usize> {
        let Fill { template, text, bounds, first_slot } = self;
        let slots = bounds.len();
        let (starts, ends) = (bounds.get(first_slot..slots - 1)?, bounds.get(first_slot + 1..)?);
        let (mut parameters, mut top) = (template.parameters, *bounds.last()?);
        while let index = parameters.trailing_zeros() as usize
            && let (Some(&start), Some(&end), true) = (starts.get(index), ends.get(index), parameters != 0)
        {
            scan::is_balanced(scan, text, start..end, template.quotes).then_some(())?;
            parameters &= parameters - 1;
        }
        // The last bound of the old call is the first of the new.
        let mut cuts = [0; MOST_SLOTS];
        let mut cut = 0;
        for step in &template.steps {
            *try_block_mut(text, top)? = step.text;
            top += usize::from(step.length);
            if let (Some(&start), Some(&end)) =
                (starts.get(step.argument as usize), ends.get(step.argument as usize))
            {
                let mut from = start;
                loop {
                    *try_block_mut(text, top + (from - start))? = *try_block(text, from)?;
                    from += BLOCK;
                    if from >= end {
                        break;
                    }
                }
                top += end - start;
            } else if step.argument == COUNT {
                let mut digits = [0; 2 * BLOCK];
                let start = decimal(starts.len() as i64 - 1, digits.first_chunk_mut::<BLOCK>()?);
                top = copy_up(text, top, &digits, start..BLOCK)?;
            }
            cuts[cut % MOST_SLOTS] = top;
            cut += usize::from(step.cuts);
        }
        try_block(text, top)?;
        (bounds.capacity() - slots >= MOST_SLOTS).then(|| bounds.extend_from_slice(&cuts))?;
        bounds.truncate(slots + cut);
        Some(top)
    }
}

/// What became of a call that might have had a template.
pub(super) enum Turned {
    No,
    /// It is now the call that it expands to, whose last arguments are still to be read.
    Open,
    Complete,
}

impl Expander<'_> {
    /// Turns the innermost call, which is closed and has only text, into the one that it expands to.
    #[inline(always)]
    pub(super) fn turn_call(&mut self, scan: impl Scan) -> Outcome<Turned> {
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        // The slots of the old call stay until the new one ends, so only one may turn in a row.
        let Some(frame) = calls.frames.last_mut().filter(|frame| frame.first_slot == frame.outer_slots)
        else {
            return Ok(Turned::No);
        };
        let (first_slot, location) = (frame.first_slot, frame.location);
        let Some(long) = frame.body.as_ref().and_then(|body| body.long()) else { return Ok(Turned::No) };
        let Some(template) = long.template(engine.syntax.template_quotes) else { return Ok(Turned::No) };
        let name = &template.steps[0];
        let (body, builtin) = match engine.symbols.entry(Name::in_block(&name.text, name.length.into())) {
            Some((_, callee)) if !callee.traced && engine.calls_begun < engine.usual_calls => {
                match &callee.definition {
                    Definition::Text(body) => (Some(Rc::clone(body)), BuiltinId(0)),
                    Definition::Builtin { id, .. } => (None, *id),
                    _ => return Ok(Turned::No),
                }
            }
            _ => return Ok(Turned::No),
        };
        let (slots, is_complete) = (calls.bounds.len(), template.is_complete);
        calls.charge.reserve(&mut calls.bounds, MOST_SLOTS)?;
        let Some(top) =
            scan.run(Fill { template, text: &mut calls.text, bounds: &mut calls.bounds, first_slot })
        else {
            return Ok(Turned::No);
        };
        if !template.rest.is_empty() {
            let args = Args::new(&calls.text, &calls.bounds[first_slot..slots], 0, &[], location, true);
            engine.push_split(&long.padded, &template.rest, &args)?;
        }
        engine.calls_begun += 1;
        (calls.top, frame.body, frame.builtin, frame.first_slot) = (top, body, builtin, slots - 1);
        if is_complete {
            return Ok(Turned::Complete);
        }
        (calls.argument.parentheses, calls.argument.location) = (0, location);
        self.skip_space().map(|()| Turned::Open)
    }
}
