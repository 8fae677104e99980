//! The calls whose arguments are being read. They live on the heap, and their arguments in one
//! arena that grows and shrinks with them, so a call allocates nothing.
//!
//! While `outer(a, inner(b` is being read, the arena holds `outer|a|inner|b`, where each `|` is an
//! entry in `bounds`, and there is a frame for `outer` and one for `inner`.

use std::rc::Rc;

use crate::engine::arguments::{Args, Embed, Embedded, ListRef};
use crate::engine::base::{BLOCK, Charge, Location, Outcome};
use crate::engine::macros::{Body, BuiltinId, Definition, Mark, Name, SymbolId};
use crate::engine::watch::{Marked, OpenCall};
use crate::profile::DefnBuiltins;

/// The state of the argument being read.
#[derive(Clone, Copy)]
pub struct Argument {
    /// How many are open.
    pub parentheses: usize,
    /// Where it began.
    pub location: Location,
}

pub struct Frame {
    pub body: Option<Rc<Body>>,
    /// What is called if there is no body, or [`Frame::SPECIAL`].
    pub builtin: BuiltinId,
    pub location: Location,
    pub first_slot: usize,
    pub first_embed: usize,
    /// Of the call around this one.
    pub outer: Argument,
}

impl Frame {
    /// The call has a [`Special`] too, which says what is called.
    pub const SPECIAL: BuiltinId = BuiltinId(u32::MAX);
}

/// What only a call that is traced, or has to look up its macro again, needs.
pub(super) struct Special {
    pub definition: Definition,
    pub symbol: SymbolId,
    /// If it is traced, its number among all calls, from 1.
    pub trace_number: Option<u64>,
}

pub struct Stack {
    /// The arena. It has a block of padding before the first slot, and a spare one after the last that is cut.
    text: Vec<u8>,
    top: usize,
    /// Where each slot starts.
    bounds: Vec<usize>,
    embeds: Vec<Embed>,
    frames: Vec<Frame>,
    specials: Vec<Special>,
    argument: Argument,
    charge: Charge,
}

/// For the fast paths: the vectors of the stack, and the top of its arena.
pub struct Storage<'s> {
    pub text: &'s mut Vec<u8>,
    pub top: &'s mut usize,
    pub bounds: &'s mut Vec<usize>,
    pub frames: &'s mut Vec<Frame>,
}

impl Stack {
    pub(super) fn new(charge: Charge) -> Stack {
        Stack {
            text: vec![0; 16 << 10],
            top: BLOCK,
            bounds: Vec::with_capacity(256),
            embeds: Vec::new(),
            frames: Vec::with_capacity(64),
            specials: Vec::new(),
            argument: Argument { parentheses: 0, location: Location::NOWHERE },
            charge,
        }
    }

    #[inline(always)]
    pub fn storage(&mut self) -> Storage<'_> {
        Storage {
            text: &mut self.text,
            top: &mut self.top,
            bounds: &mut self.bounds,
            frames: &mut self.frames,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// How many names and arguments come before those of the innermost call.
    pub(super) fn slots_of_outer_calls(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.first_slot)
    }

    pub fn innermost_location(&self) -> Option<Location> {
        self.frames.last().map(|frame| frame.location)
    }

    /// For a watcher, in a run that passes no list by reference.
    pub fn open_calls(&self) -> Vec<OpenCall<'_>> {
        let slot = |slot: usize| {
            let (start, end) = (self.bounds[slot], self.bounds.get(slot + 1).copied().unwrap_or(self.top));
            let embeds = &self.embeds[self.embeds.partition_point(|embed| embed.slot < slot)..];
            let tokens =
                embeds.iter().take_while(|embed| embed.slot == slot).filter_map(|embed| match embed.what {
                    Embedded::Mark(Mark::Token(builtin)) => Some((embed.offset - start, builtin)),
                    _ => None,
                });
            Marked { text: &self.text[start..end], tokens: tokens.collect() }
        };
        let firsts = self.frames.iter().map(|frame| frame.first_slot);
        let ends = firsts.clone().skip(1).chain([self.bounds.len()]);
        firsts.zip(ends).map(|(first, end)| (first..end).map(slot).collect()).collect()
    }

    /// The argument being read. There must be one.
    #[inline(always)]
    pub fn argument(&mut self) -> &mut Argument {
        &mut self.argument
    }

    /// Whether a `,` or a `)` would end an argument.
    #[inline(always)]
    pub fn is_outside_parentheses(&self) -> bool {
        !self.is_empty() && self.argument.parentheses == 0
    }

    #[inline(always)]
    pub fn embed_count(&self) -> usize {
        self.embeds.len()
    }

    /// Where the next text goes.
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top
    }

    pub fn text_from(&self, start: usize) -> &[u8] {
        &self.text[start..self.top]
    }

    #[inline(always)]
    pub fn name_from(&self, start: usize) -> Name<'_> {
        Name::padded(&self.text, start..self.top)
    }

    pub fn drop_text_from(&mut self, start: usize) {
        self.top = start;
    }

    /// Opens a call whose name lies from `start` in the arena.
    #[inline]
    pub(super) fn open(
        &mut self,
        start: usize,
        body: Option<Rc<Body>>,
        builtin: BuiltinId,
        location: Location,
    ) -> Outcome {
        let (first_slot, first_embed, outer) = (self.bounds.len(), self.embeds.len(), self.argument);
        self.charge
            .push(&mut self.frames, Frame { body, builtin, location, first_slot, first_embed, outer })?;
        self.charge.push(&mut self.bounds, start)
    }

    pub(super) fn open_special(&mut self, start: usize, special: Special, location: Location) -> Outcome {
        self.charge.push(&mut self.specials, special)?;
        self.open(start, None, Frame::SPECIAL, location)
    }

    /// The macros of the special calls.
    pub(super) fn special_symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.specials.iter().map(|call| call.symbol)
    }

    /// What the innermost call calls, with what else it needs if it is special.
    pub(super) fn take_callee(&mut self) -> (Definition, Option<Special>) {
        let frame = &self.frames[self.frames.len() - 1];
        match self.specials.pop_if(|_| frame.builtin == Frame::SPECIAL) {
            Some(mut special) => (std::mem::take(&mut special.definition), Some(special)),
            None => {
                let builtin = Definition::Builtin { id: frame.builtin, native: false };
                (frame.body.clone().map_or(builtin, Definition::Text), None)
            }
        }
    }

    pub fn begin_argument(&mut self, location: Location) -> Outcome {
        self.argument = Argument { parentheses: 0, location };
        self.cut()
    }

    /// Makes room for `length` more bytes.
    #[inline(always)]
    pub fn reserve(&mut self, length: usize) -> Outcome {
        let needed = self.top + length + BLOCK;
        if needed <= self.text.len() { Ok(()) } else { self.grow(needed) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, needed: usize) -> Outcome {
        // Memory counts against the system once it is written, so fill only a little ahead.
        let more = needed - self.text.len();
        self.charge.reserve(&mut self.text, more)?;
        self.text.resize(self.text.capacity().min(needed + (64 << 10)), 0);
        Ok(())
    }

    #[inline]
    pub fn append(&mut self, text: &[u8]) -> Outcome {
        self.reserve(text.len())?;
        self.text[self.top..self.top + text.len()].copy_from_slice(text);
        self.top += text.len();
        Ok(())
    }

    /// Ends one slot and starts the next.
    #[inline(always)]
    fn cut(&mut self) -> Outcome {
        self.charge.push(&mut self.bounds, self.top)
    }

    /// Ends the last slot of a call.
    #[inline(always)]
    pub(super) fn close(&mut self) -> Outcome {
        self.reserve(0)?;
        self.cut()
    }

    /// Adds something that is not text to the argument being read.
    pub fn embed(&mut self, what: Embedded) -> Outcome {
        let first = self.frames.last().map_or(0, |frame| frame.first_embed);
        let skipped = self.embeds[first..].last().map_or(0, Embed::skipped_after);
        self.charge
            .push(&mut self.embeds, Embed { slot: self.bounds.len() - 1, offset: self.top, skipped, what })
    }

    /// Reads a list as arguments. Its first and last items join any text next to them; `ends` tells
    /// that the argument ends right after it.
    pub fn adopt(&mut self, list: &ListRef, ends: bool) -> Outcome {
        let slot = self.bounds.len() - 1;
        let starts =
            self.bounds[slot] == self.top && self.embeds.last().is_none_or(|embed| embed.slot != slot);
        if !starts {
            self.append(&list.source()[list.item(0)])?;
            self.cut()?;
        }
        self.embed(Embedded::Run(list.part(usize::from(!starts)..list.len() - usize::from(!ends))))?;
        if !ends {
            self.cut()?;
            self.append(&list.source()[list.item(list.len() - 1)])?;
        }
        Ok(())
    }

    /// The arguments of the innermost call, once it is closed.
    #[inline(always)]
    pub(super) fn arguments(&self, by_reference: bool) -> Args<'_> {
        let frame = &self.frames[self.frames.len() - 1];
        let (bounds, embeds) = (&self.bounds[frame.first_slot..], &self.embeds[frame.first_embed..]);
        Args::new(&self.text, bounds, frame.first_slot, embeds, frame.location, by_reference)
    }

    /// Rewrites the arguments of the innermost call as one slot of text each, with no embeds but marks.
    #[cold]
    pub(super) fn flatten(&mut self, policy: DefnBuiltins) -> Outcome {
        let first_embed = self.frames.last().map_or(0, |frame| frame.first_embed);
        let first = self.embeds[first_embed].slot;
        let base = self.bounds[first];
        let mut old = Vec::new();
        self.charge.extend(&mut old, &self.text[base..self.top])?;
        let ends: Vec<_> = self.bounds.drain(first + 1..).collect();
        let embeds: Vec<_> = self.embeds.drain(first_embed..).collect();
        let mut embeds = embeds.into_iter().peekable();
        let mut copied = base;
        self.top = base;
        for (slot, end) in (first..).zip(ends) {
            let (start, marks) = (self.top, self.embeds.len());
            let mut winner = None;
            while let Some(embed) = embeds.next_if(|embed| embed.slot == slot) {
                self.append(&old[copied - base..embed.offset - base])?;
                copied = embed.offset;
                match embed.what {
                    Embedded::List(list) => self.append(list.spelled())?,
                    Embedded::Run(list) => self.append_items(&list)?,
                    // The last token with no text before it is the whole argument.
                    Embedded::Mark(token @ Mark::Token(_)) if policy == DefnBuiltins::Drop => {
                        winner = if self.top == start { Some(token) } else { winner };
                    }
                    Embedded::Mark(mark) => self.embed_flat(mark)?,
                }
            }
            self.append(&old[copied - base..end - base])?;
            copied = end;
            if let Some(token) = winner {
                self.top = start;
                self.embeds.truncate(marks);
                self.embed_flat(token)?;
            }
            self.cut()?;
        }
        self.charge.release(old.capacity());
        Ok(())
    }

    fn embed_flat(&mut self, mark: Mark) -> Outcome {
        let embed =
            Embed { slot: self.bounds.len() - 1, offset: self.top, skipped: 0, what: Embedded::Mark(mark) };
        self.charge.push(&mut self.embeds, embed)
    }

    fn append_items(&mut self, list: &ListRef) -> Outcome {
        for index in 0..list.len() {
            if index > 0 {
                self.cut()?;
            }
            self.append(&list.source()[list.item(index)])?;
        }
        Ok(())
    }

    /// Drops the innermost call with its text.
    #[inline(always)]
    pub(super) fn discard(&mut self) {
        let Some(frame) = self.frames.last() else { return };
        (self.top, self.argument) = (self.bounds[frame.first_slot], frame.outer);
        self.embeds.truncate(frame.first_embed);
        self.bounds.truncate(frame.first_slot);
        self.frames.truncate(self.frames.len() - 1);
    }
}
