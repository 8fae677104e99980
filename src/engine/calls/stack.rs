//! The calls whose arguments are being read. They live on the heap, and their arguments in one
//! arena that grows and shrinks with them, so a call allocates nothing.
//!
//! The arena is cut into slots: a call's name, then one for each argument. What is not text lies
//! beside it as an [`Embed`].

use std::rc::Rc;

use super::list::ListRef;
use super::scan::{BLOCK, Block, block_mut};
use super::{Args, Body, BuiltinId, Charge, Definition, Location, Outcome, SymbolId};
use crate::profile::DefnBuiltins;

#[derive(Clone)]
pub(super) enum Embedded {
    /// Stands for its spelling, inside one argument.
    List(ListRef),
    /// Its items are whole arguments, which share one empty slot.
    Run(ListRef),
    Token(BuiltinId),
}

pub(super) struct Embed {
    pub slot: usize,
    /// Where in the arena it belongs.
    pub offset: usize,
    /// How many more arguments than slots the call has before it.
    pub skipped: usize,
    pub what: Embedded,
}

impl Embed {
    #[inline]
    pub fn skipped_after(&self) -> usize {
        self.skipped + if let Embedded::Run(list) = &self.what { list.len() - 1 } else { 0 }
    }
}

/// The state of the argument being read.
#[derive(Clone, Copy)]
pub(super) struct Argument {
    /// How many are open.
    pub parentheses: usize,
    /// Where it began.
    pub location: Location,
}

pub(super) struct Frame {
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

/// What only a call that is traced or watched needs.
pub(super) struct Special {
    pub definition: Definition,
    pub symbol: SymbolId,
    pub traced: bool,
    /// Counts calls from 1.
    pub number: u64,
}

pub(super) struct Calls {
    /// Has a block of padding before the first slot, and a spare one after the last that is cut.
    pub text: Vec<u8>,
    pub top: usize,
    /// Where each slot starts.
    pub bounds: Vec<usize>,
    pub embeds: Vec<Embed>,
    pub frames: Vec<Frame>,
    pub specials: Vec<Special>,
    pub argument: Argument,
    pub charge: Charge,
}

impl Calls {
    pub fn new(charge: Charge) -> Calls {
        let text = vec![0; 16 << 10];
        Calls {
            text,
            top: BLOCK,
            bounds: Vec::new(),
            embeds: Vec::new(),
            frames: Vec::new(),
            specials: Vec::new(),
            argument: Argument { parentheses: 0, location: Location::NOWHERE },
            charge,
        }
    }

    /// Makes room for `length` more bytes at `top`.
    #[inline(always)]
    pub fn reserve(&mut self, top: usize, length: usize) -> Outcome {
        if top + length + BLOCK <= self.text.len() { Ok(()) } else { self.grow(top + length + BLOCK) }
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

    /// Appends the first `length` bytes of a block.
    #[inline(always)]
    pub fn append_block(&mut self, block: &Block, length: usize) -> Outcome {
        self.reserve(self.top, BLOCK)?;
        *block_mut(&mut self.text, self.top) = *block;
        self.top += length;
        Ok(())
    }

    pub fn append(&mut self, text: &[u8]) -> Outcome {
        self.reserve(self.top, text.len())?;
        self.text[self.top..self.top + text.len()].copy_from_slice(text);
        self.top += text.len();
        Ok(())
    }

    /// Ends one slot and starts the next.
    #[inline(always)]
    pub fn cut(&mut self) -> Outcome {
        self.charge.push(&mut self.bounds, self.top)
    }

    /// Ends the last slot of a call.
    #[inline(always)]
    pub fn close(&mut self) -> Outcome {
        self.reserve(self.top, 0)?;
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
    pub fn arguments(&self, by_reference: bool) -> Args<'_> {
        let frame = &self.frames[self.frames.len() - 1];
        let (bounds, embeds) = (&self.bounds[frame.first_slot..], &self.embeds[frame.first_embed..]);
        Args::new(&self.text, bounds, frame.first_slot, embeds, frame.location, by_reference)
    }

    /// Rewrites the arguments of the innermost call as one slot of text each, with no embeds but tokens.
    #[cold]
    pub fn flatten(&mut self, policy: DefnBuiltins) -> Outcome {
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
            let start = self.top;
            let mut winner = None;
            while let Some(embed) = embeds.next_if(|embed| embed.slot == slot) {
                self.append(&old[copied - base..embed.offset - base])?;
                copied = embed.offset;
                match embed.what {
                    Embedded::List(list) => self.append(list.spelled())?,
                    Embedded::Run(list) => self.append_items(&list)?,
                    Embedded::Token(builtin) if policy == DefnBuiltins::Keep => self.embed_flat(builtin)?,
                    // The last token with no text before it is the whole argument.
                    Embedded::Token(builtin) if self.top == start => winner = Some(builtin),
                    Embedded::Token(_) => {}
                }
            }
            self.append(&old[copied - base..end - base])?;
            copied = end;
            if let Some(builtin) = winner {
                self.top = start;
                self.embed_flat(builtin)?;
            }
            self.cut()?;
        }
        self.charge.release(old.capacity());
        Ok(())
    }

    fn embed_flat(&mut self, builtin: BuiltinId) -> Outcome {
        let embed = Embed {
            slot: self.bounds.len() - 1,
            offset: self.top,
            skipped: 0,
            what: Embedded::Token(builtin),
        };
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
    pub fn discard(&mut self) {
        let Some(frame) = self.frames.last() else { return };
        (self.top, self.argument) = (self.bounds[frame.first_slot], frame.outer);
        self.bounds.truncate(frame.first_slot);
        self.frames.truncate(self.frames.len() - 1);
    }
}
