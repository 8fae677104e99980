//! The open calls, whose arguments are being read. Their names and arguments lie in one buffer, the
//! *arena*, which grows and shrinks with the stack, so a call allocates nothing.
//!
//! The arena is cut into *slots*, one for each name and each argument. While `outer(a, inner(b` is being
//! read, it holds `outer|a|inner|b`, where each `|` is an entry in `bounds`. There is one [`Frame`] for
//! `outer` and one for `inner`. The scanner also uses the top of the arena for the token that it reads.

mod embeds;
mod tokens;

use std::rc::Rc;

use crate::engine::arguments::{Args, Embed, Embedded};
use crate::engine::base::{BLOCK, Charge, Location, Outcome};
use crate::engine::macros::{Body, Definition, Mark, Name, SymbolId};
use crate::engine::origins::{Passage, Runs};
use crate::engine::reader::Reader;
use crate::engine::watch::{Marked, OpenCall};
use tokens::TokenArgument;

/// What an open call is going to expand.
pub enum Callee {
    Body(Rc<Body>),
    /// The number in the builtin's id. It is as wide as the pointer above, so that the compiler moves a callee
    /// in two registers and not through memory.
    Builtin(usize),
    /// The call needs more than expanding, and has a [`SpecialCall`].
    Special,
}

impl Callee {
    /// Returns the callee for an ordinary call of a definition, or `None` if the definition is neither a body
    /// nor a builtin.
    #[inline(always)]
    pub fn ordinary(definition: &Definition) -> Option<Callee> {
        match definition {
            Definition::Text(body) => Some(Callee::Body(Rc::clone(body))),
            Definition::Builtin { id, .. } => Some(Callee::Builtin(id.0 as usize)),
            _ => None,
        }
    }
}

/// What is kept of a special call, such as one that is traced or watched.
pub struct SpecialCall {
    pub symbol: SymbolId,
    /// The definition that the macro had when its name was read.
    pub definition: Definition,
    /// If the call is traced, its number among all calls of the run.
    pub trace_number: Option<u64>,
}

/// One open call.
pub struct Frame {
    pub callee: Callee,
    /// The location of the macro's name.
    pub location: Location,
    /// The index in `bounds` of the slot that holds the name.
    first_slot: usize,
    /// The index in `embeds` of the call's first embed.
    first_embed: usize,
    /// The argument that this call stands in, to go on with once the call is popped.
    outer_argument: OpenArgument,
}

/// The state of an argument that is being read.
#[derive(Clone, Copy)]
struct OpenArgument {
    /// How many parentheses inside the argument are open.
    parentheses: usize,
    /// The location of the `(` or `,` before the argument.
    location: Location,
}

pub struct CallStack {
    /// The arena is padded: it has a spare block before the first slot, and one after the last that has ended.
    arena: Vec<u8>,
    /// The origins of the arena.
    runs: Runs,
    /// The position in the arena at which the next text goes.
    top: usize,
    /// The position at which each slot starts.
    bounds: Vec<usize>,
    /// Everything in the slots that is not text, in the order of the slots.
    embeds: Vec<Embed>,
    frames: Vec<Frame>,
    /// One entry for each frame whose callee is special.
    special_calls: Vec<SpecialCall>,
    /// The open arguments for which [`CallStack::note_builtin_token`] was called, innermost last.
    token_arguments: Vec<TokenArgument>,
    /// The last argument of the innermost call.
    argument: OpenArgument,
    /// How far the arena grows beyond what is needed.
    growth: usize,
    charge: Charge,
}

impl CallStack {
    pub fn new(growth: usize, charge: Charge) -> CallStack {
        CallStack {
            arena: vec![0; 2 * BLOCK + growth],
            runs: Runs::default(),
            top: BLOCK,
            bounds: Vec::new(),
            embeds: Vec::new(),
            frames: Vec::new(),
            special_calls: Vec::new(),
            token_arguments: Vec::new(),
            argument: OpenArgument { parentheses: 0, location: Location::NOWHERE },
            growth,
            charge,
        }
    }
}

/// Calls.
impl CallStack {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Returns the innermost call. There must be one.
    #[inline(always)]
    pub fn innermost(&self) -> &Frame {
        self.frames.last().expect("a call is open")
    }

    /// Returns the open calls that are special, innermost last.
    #[inline(always)]
    pub fn special_calls(&self) -> &[SpecialCall] {
        &self.special_calls
    }

    /// Makes the innermost special call expand another definition.
    pub fn replace_special_definition(&mut self, definition: Definition) {
        if let Some(call) = self.special_calls.last_mut() {
            call.definition = definition;
        }
    }

    /// Returns the name of the innermost call, which must have arguments.
    pub fn name_of_innermost(&self) -> Passage<'_> {
        let slot = self.innermost().first_slot;
        Passage { buffer: &self.arena, range: self.bounds[slot]..self.bounds[slot + 1], runs: &self.runs }
    }

    /// Returns how many slots the open calls have, not counting the innermost call.
    pub fn slots_of_outer_calls(&self) -> usize {
        self.innermost().first_slot
    }

    /// Opens a call whose name lies in the arena from `start` to the top.
    #[inline(always)]
    pub fn push(&mut self, start: usize, callee: Callee, location: Location) -> Outcome {
        let (first_slot, first_embed) = (self.bounds.len(), self.embeds.len());
        self.charge.push(&mut self.bounds, start)?;
        self.charge.reserve(&mut self.frames, 1)?;
        self.frames.push(Frame { callee, location, first_slot, first_embed, outer_argument: self.argument });
        Ok(())
    }

    /// Like [`Self::push`], for a special call.
    #[inline(always)]
    pub fn push_special(&mut self, start: usize, call: SpecialCall, location: Location) -> Outcome {
        self.charge.push(&mut self.special_calls, call)?;
        self.push(start, Callee::Special, location)
    }

    /// Drops the innermost call with its name and arguments.
    #[inline(always)]
    pub fn pop(&mut self) {
        let Some(Frame { callee, first_slot, first_embed, outer_argument, .. }) = self.frames.pop() else {
            return;
        };
        self.top = self.bounds[first_slot];
        self.argument = outer_argument;
        self.bounds.truncate(first_slot);
        if self.embeds.len() > first_embed {
            self.embeds.truncate(first_embed);
        }
        if let Callee::Special = callee {
            self.special_calls.pop();
        }
    }

    /// Drops all calls.
    pub fn clear(&mut self) {
        while !self.is_empty() {
            self.pop();
        }
        self.token_arguments.clear();
    }

    /// Returns the open calls for a watcher, outermost first. The run must not use list references.
    pub fn open_calls(&self) -> Vec<OpenCall<'_>> {
        let contents = |slot: usize| {
            let (start, end) = (self.bounds[slot], self.bounds.get(slot + 1).copied().unwrap_or(self.top));
            let embeds = &self.embeds[self.embeds.partition_point(|embed| embed.slot < slot)..];
            let tokens =
                embeds.iter().take_while(|embed| embed.slot == slot).filter_map(|embed| match embed.what {
                    Embedded::Mark(Mark::BuiltinToken(builtin)) => Some((embed.offset - start, builtin)),
                    _ => None,
                });
            Marked { text: &self.arena[start..end], tokens: tokens.collect() }
        };
        let firsts = self.frames.iter().map(|frame| frame.first_slot);
        let ends = firsts.clone().skip(1).chain([self.bounds.len()]);
        firsts.zip(ends).map(|(first, end)| (first..end).map(contents).collect()).collect()
    }
}

/// The arguments of the innermost call.
impl CallStack {
    /// Starts another argument, after the `(` or `,` at `location`.
    #[inline(always)]
    pub fn begin_argument(&mut self, location: Location) -> Outcome {
        self.argument = OpenArgument { parentheses: 0, location };
        self.end_slot()
    }

    /// Returns the location at which the argument being read began.
    pub fn argument_location(&self) -> Location {
        self.argument.location
    }

    /// Whether a `,` or a `)` would end an argument: a call is open, and no parenthesis inside it is.
    #[inline(always)]
    pub fn can_end_argument(&self) -> bool {
        !self.is_empty() && self.argument.parentheses == 0
    }

    #[inline(always)]
    pub fn open_parenthesis(&mut self) {
        self.argument.parentheses += 1;
    }

    #[inline(always)]
    pub fn close_parenthesis(&mut self) {
        self.argument.parentheses -= 1;
    }

    /// Ends the last argument of the call, or its name if it has no arguments.
    #[inline(always)]
    pub fn end_arguments(&mut self) -> Outcome {
        self.reserve(0)?;
        self.end_slot()
    }

    /// Whether the arguments hold anything but text.
    #[inline(always)]
    pub fn has_embeds(&self) -> bool {
        self.embeds.len() > self.innermost().first_embed
    }

    /// Returns the arguments, once [`Self::end_arguments`] has been called.
    #[inline(always)]
    pub fn arguments(&self) -> Args<'_> {
        let frame = self.innermost();
        let (bounds, embeds) = (&self.bounds[frame.first_slot..], &self.embeds[frame.first_embed..]);
        Args::new((&self.arena, &self.runs), bounds, frame.first_slot, embeds, frame.location)
    }

    /// Ends one slot at the top of the arena, and starts the next.
    #[inline(always)]
    fn end_slot(&mut self) -> Outcome {
        self.charge.push(&mut self.bounds, self.top)
    }
}

/// The text at the top of the arena.
impl CallStack {
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top
    }

    pub fn text_from(&self, start: usize) -> &[u8] {
        &self.arena[start..self.top]
    }

    /// Like [`Self::text_from`], with the origins of the text.
    #[inline(always)]
    pub fn passage_from(&self, start: usize) -> Passage<'_> {
        Passage { buffer: &self.arena, range: start..self.top, runs: &self.runs }
    }

    #[inline(always)]
    pub fn name_from(&self, start: usize) -> Name<'_> {
        Name::padded(&self.arena, start..self.top)
    }

    pub fn drop_text_from(&mut self, start: usize) {
        self.top = start;
    }

    /// Reads `length` ready bytes into the arena.
    #[inline]
    pub fn read(&mut self, reader: &mut Reader, length: usize) -> Outcome {
        self.take_origins(reader, 0, length)?;
        self.append(&reader.ready()[..length])?;
        reader.skip(length);
        Ok(())
    }

    /// Records the origins of the `length` bytes that are appended next, which lie `offset` bytes on in the ready
    /// text. Does nothing in a run that records no origins.
    #[inline(always)]
    pub fn take_origins(&mut self, reader: &mut Reader, offset: usize, length: usize) -> Outcome {
        if !reader.records_origins() || length == 0 {
            return Ok(());
        }
        reader.copy_origins((offset, length), &mut self.runs, self.top, &self.charge)
    }

    /// Appends a copy of some text, with its origins.
    fn append_passage(&mut self, passage: Passage) -> Outcome {
        self.runs.copy_from(self.top, &passage, &self.charge)?;
        self.append(passage.text())
    }

    #[inline]
    fn append(&mut self, text: &[u8]) -> Outcome {
        self.reserve(text.len())?;
        self.arena[self.top..self.top + text.len()].copy_from_slice(text);
        self.top += text.len();
        Ok(())
    }

    /// Appends the first `length` bytes of `padded`. Short text is copied as one block, which is faster.
    #[inline(always)]
    pub fn append_padded(&mut self, padded: &[u8], length: usize) -> Outcome {
        match (padded.first_chunk::<BLOCK>(), self.spare().first_chunk_mut()) {
            (Some(block), Some(target)) if length <= BLOCK => {
                *target = *block;
                self.keep(length);
                Ok(())
            }
            _ => {
                std::hint::cold_path();
                self.append(&padded[..length])
            }
        }
    }

    /// Returns the unused part of the arena. A fast path writes whole blocks there, and then calls
    /// [`Self::keep`] for the bytes that count.
    #[inline(always)]
    pub fn spare(&mut self) -> &mut [u8] {
        &mut self.arena[self.top..]
    }

    /// Appends the first `length` bytes that were written to [`Self::spare`].
    #[inline(always)]
    pub fn keep(&mut self, length: usize) {
        self.top += length;
    }

    /// Makes sure that `length` more bytes fit, with a block to spare.
    #[inline(always)]
    fn reserve(&mut self, length: usize) -> Outcome {
        let needed = self.top + length + BLOCK;
        if needed <= self.arena.len() { Ok(()) } else { self.grow(needed) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, needed: usize) -> Outcome {
        let more = needed - self.arena.len();
        self.charge.reserve(&mut self.arena, more)?;
        // The system provides memory only once it is written, so little of the new capacity is filled.
        self.arena.resize(self.arena.capacity().min(needed + self.growth), 0);
        Ok(())
    }
}
