//! Pushes expansions onto the input: bodies, arguments and lists of them, always last part first.

use std::ops::Range;
use std::rc::Rc;

use super::Builtins;
use crate::engine::arguments::{Args, Embed, Embedded, Item, ListRef};
use crate::engine::base::Outcome;
use crate::engine::input::Barrier;
use crate::engine::macros::{Body, Definition, Mark, Parameter};
use crate::engine::state::Engine;
use crate::profile::DefnBuiltins;

/// A run shorter than this could lose all its items to the text around it.
const SHORTEST_RUN: usize = 3;

impl Engine<'_> {
    #[inline(never)]
    pub(in crate::engine) fn push_body(
        &mut self,
        body: &Body,
        args: &Args,
        builtins: &mut impl Builtins,
    ) -> Outcome {
        let (pieces, (source, range)) = (body.pieces(self.policies().parameters)?, body.source());
        if pieces.is_empty() {
            return self.input.push_padded(source, range);
        }
        for piece in pieces.iter().rev() {
            match piece.parameter {
                Parameter::Number(index) => self.push_argument(args, index as usize)?,
                Parameter::Count => self.input.push_number(args.count as i64)?,
                Parameter::Joined => self.push_joined(args)?,
                Parameter::Quoted => self.push_quoted_arguments(args, 1)?,
                Parameter::Mark(mark) => {
                    self.expand_mark(mark, &source[piece.range().end..], args, builtins)?
                }
                Parameter::None => {}
            }
            self.input.push_padded(source, piece.range())?;
        }
        Ok(())
    }

    /// Literal text stays literal, and a builtin token that was kept in a body is called in its place.
    #[cold]
    fn expand_mark(&mut self, mark: Mark, text: &[u8], args: &Args, builtins: &mut impl Builtins) -> Outcome {
        let Mark::Token(id) = mark else {
            self.input.push(&text[..mark.length()])?;
            return self.push_mark(mark);
        };
        self.expand(&Definition::Builtin { id, native: false }, args, builtins)?;
        self.input.begin(args.location)
    }

    /// Marks the text that was pushed last.
    pub fn push_mark(&mut self, mark: Mark) -> Outcome {
        self.input.push_barrier(Barrier::Mark(mark))
    }

    #[inline(always)]
    pub fn push_argument(&mut self, args: &Args, index: usize) -> Outcome {
        if args.is_all_text() {
            self.input.push_padded(args.source(), args.range(index))
        } else {
            self.push_item(args.item(index))
        }
    }

    fn push_item(&mut self, Item { source, mut range, embeds }: Item) -> Outcome {
        for embed in embeds.iter().rev() {
            self.input.push_padded(source, embed.offset..range.end)?;
            range.end = embed.offset;
            match &embed.what {
                Embedded::List(list) | Embedded::Run(list) => {
                    self.input.push_barrier(Barrier::List(list.clone()))?
                }
                Embedded::Mark(Mark::Token(_)) if self.policies().defn_builtins == DefnBuiltins::Drop => {}
                Embedded::Mark(mark) => self.push_mark(*mark)?,
            }
        }
        self.input.push_padded(source, range)
    }

    /// Pushes the opening quote, or else the closing one.
    #[inline(always)]
    fn push_quote(&mut self, opening: bool) -> Outcome {
        match self.syntax.byte_quotes() {
            Some(quotes) => self.input.push_byte(if opening { quotes.open } else { quotes.close }),
            None => self.input.push(self.syntax.quotes().both()[usize::from(!opening)]),
        }
    }

    pub fn push_quoted(&mut self, text: &[u8]) -> Outcome {
        self.push_quote(false)?;
        self.input.push(text)?;
        self.push_quote(true)
    }

    /// Pushes a definition in quotes, as `defn` does.
    #[inline]
    pub fn push_quoted_body(&mut self, body: &Rc<Body>) -> Outcome {
        self.note_quoted(body);
        let (source, mut range) = body.source();
        self.push_quote(false)?;
        for (offset, mark) in body.marks().rev() {
            self.input.push_padded(source, range.start + offset..range.end)?;
            self.push_mark(mark)?;
            range.end = range.start + offset;
        }
        self.input.push_padded(source, range)?;
        self.push_quote(true)
    }

    fn push_joined(&mut self, args: &Args) -> Outcome {
        for index in (1..=args.count).rev() {
            self.push_argument(args, index)?;
            if index > 1 {
                self.input.push_byte(b',')?;
            }
        }
        Ok(())
    }

    /// Pushes the arguments from `first` on, quoted and with commas between.
    pub fn push_quoted_arguments(&mut self, args: &Args, first: usize) -> Outcome {
        if first > args.count {
            return Ok(());
        }
        let slots = args.bounds().len() - 1;
        if args.is_all_text() {
            return self.push_slots(args, first..slots);
        }
        let (first_slot, skip) = args.slot_of(first);
        let mut end = slots;
        while end > first_slot {
            if end < slots {
                self.input.push_byte(b',')?;
            }
            let plain_from = args.plain_slots_from(end).max(first_slot);
            if plain_from < end {
                self.push_slots(args, plain_from..end)?;
                end = plain_from;
                continue;
            }
            end -= 1;
            match args.embeds_in(end) {
                [Embed { what: Embedded::Run(list), .. }] => {
                    self.push_run(list.part(if end == first_slot { skip } else { 0 }..list.len()))?;
                }
                embeds => {
                    self.push_quote(false)?;
                    self.push_item(Item { source: args.source(), range: args.range(end), embeds })?;
                    self.push_quote(true)?;
                }
            }
        }
        Ok(())
    }

    /// Pushes one or more slots that hold only text.
    #[inline(always)]
    fn push_slots(&mut self, args: &Args, slots: Range<usize>) -> Outcome {
        let bounds = &args.bounds()[slots.start..=slots.end];
        if slots.len() >= self.settings().tuning.shortest_list
            && args.by_reference
            && self.syntax.keeps_lists()
        {
            let list = ListRef::new(args.source(), bounds, self.syntax.quotes(), &self.budget)?;
            return if list.is_balanced() { self.push_run(list) } else { self.input.push(list.spelled()) };
        }
        let items = bounds.windows(2).map(|slot| slot[0]..slot[1]);
        let Some(quotes) = self.syntax.byte_quotes() else { return self.push_each(args.source(), items) };
        self.input.push_items(args.source(), items, bounds[slots.len()] - bounds[0], quotes)
    }

    fn push_run(&mut self, list: ListRef) -> Outcome {
        if self.syntax.quotes() != list.quotes() {
            self.push_each(list.source(), (0..list.len()).map(|index| list.item(index)))
        } else if list.len() < SHORTEST_RUN {
            self.input.push(list.spelled())
        } else {
            self.input.push_barrier(Barrier::List(list))
        }
    }

    #[inline(always)]
    fn push_each(&mut self, source: &[u8], items: impl DoubleEndedIterator<Item = Range<usize>>) -> Outcome {
        for item in items.rev() {
            self.push_quote(false)?;
            self.input.push_padded(source, item)?;
            self.push_quote(true)?;
            self.input.push_byte(b',')?;
        }
        // The first item needs no comma.
        self.input.skip(1);
        Ok(())
    }
}
