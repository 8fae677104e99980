//! Pushes the parts that expansions are made of: arguments, lists of arguments, and quoted text.
//! Everything is pushed last part first. In a run that records origins, [`Reader::push_as`] must come before any
//! method here that adds quotes or commas.

use std::ops::Range;

use super::{Barrier, Reader};
use crate::engine::arguments::{Args, Argument, Embed, Embedded, ListRef};
use crate::engine::base::{Outcome, copy_before};
use crate::engine::macros::{Body, Mark};
use crate::engine::origins::Passage;
use crate::engine::syntax::ByteQuotes;

/// The minimum length of a list reference. Its first and last items may join the text around it, and at
/// least one item must be left.
const MIN_LIST_LENGTH: usize = 3;

impl Reader<'_> {
    /// Pushes one argument, as `$1` does.
    #[inline(always)]
    pub fn push_argument(&mut self, args: &Args, index: usize) -> Outcome {
        if args.is_all_text() {
            self.push_passage(args.passage(index))
        } else {
            self.push_argument_with_embeds(args.argument(index))
        }
    }

    /// Pushes all the arguments with commas between them, as `$*` does.
    pub(in crate::engine) fn push_joined_arguments(&mut self, args: &Args) -> Outcome {
        for index in (1..=args.count).rev() {
            self.push_argument(args, index)?;
            if index > 1 {
                self.resume_new_text()?;
                self.push_byte(b',')?;
            }
        }
        Ok(())
    }

    /// Pushes the arguments from `first` on, each in quotes and with commas between them, as `$@` does.
    #[inline]
    pub fn push_quoted_arguments(&mut self, args: &Args, first: usize) -> Outcome {
        if first > args.count {
            Ok(())
        } else if args.is_all_text() {
            self.push_quoted_slots(args, first..args.slot_count())
        } else {
            self.push_quoted_arguments_with_embeds(args, first)
        }
    }

    /// Pushes new text in quotes.
    pub fn push_quoted(&mut self, text: &[u8]) -> Outcome {
        self.push_closing_quote()?;
        self.push(text)?;
        self.push_opening_quote()
    }

    /// Pushes the text of a macro in quotes, as `defn` does.
    #[inline]
    pub fn push_quoted_body(&mut self, body: &Body) -> Outcome {
        let (text, mut end) = (body.passage(), body.text().len());
        self.push_closing_quote()?;
        for (offset, mark) in body.marks().rev() {
            self.push_passage(text.part(offset..end))?;
            self.push_mark(mark)?;
            end = offset;
        }
        self.push_passage(text.part(0..end))?;
        self.resume_new_text()?;
        self.push_opening_quote()
    }

    #[inline(always)]
    fn push_opening_quote(&mut self) -> Outcome {
        match self.syntax.byte_quotes() {
            Some(quotes) => self.push_byte(quotes.open),
            None => self.push(&self.syntax.quotes().open.clone()),
        }
    }

    #[inline(always)]
    fn push_closing_quote(&mut self) -> Outcome {
        match self.syntax.byte_quotes() {
            Some(quotes) => self.push_byte(quotes.close),
            None => self.push(&self.syntax.quotes().close.clone()),
        }
    }

    /// Pushes an argument that may hold list references and marks.
    fn push_argument_with_embeds(&mut self, Argument { mut passage, embeds }: Argument) -> Outcome {
        for embed in embeds.iter().rev() {
            self.push_passage(Passage { range: embed.offset..passage.range.end, ..passage })?;
            passage.range.end = embed.offset;
            match &embed.what {
                Embedded::List(list) | Embedded::Arguments(list) => {
                    self.push_barrier(Barrier::List(list.clone()))?
                }
                Embedded::Mark(Mark::BuiltinToken(_)) if self.config.drops_builtin_tokens => {}
                Embedded::Mark(mark) => self.push_mark(*mark)?,
            }
        }
        self.push_passage(passage)
    }

    /// Works back from the last slot, pushing either one slot that has embeds or a stretch of slots without.
    fn push_quoted_arguments_with_embeds(&mut self, args: &Args, first: usize) -> Outcome {
        let (first_slot, first_item) = args.slot_of(first);
        let mut end = args.slot_count();
        while end > first_slot {
            if end < args.slot_count() {
                self.resume_new_text()?;
                self.push_byte(b',')?;
            }
            let first_text_slot = args.text_slots_from(end).max(first_slot);
            if first_text_slot < end {
                self.push_quoted_slots(args, first_text_slot..end)?;
                end = first_text_slot;
                continue;
            }
            end -= 1;
            match args.embeds_in(end) {
                [Embed { what: Embedded::Arguments(list), .. }] => {
                    self.push_list(list.part(if end == first_slot { first_item } else { 0 }..list.len()))?;
                }
                embeds => {
                    self.push_closing_quote()?;
                    self.push_argument_with_embeds(Argument { passage: args.passage(end), embeds })?;
                    self.resume_new_text()?;
                    self.push_opening_quote()?;
                }
            }
        }
        Ok(())
    }

    /// Pushes one or more slots that hold only text. Many slots go as a list reference if they can.
    #[inline(always)]
    fn push_quoted_slots(&mut self, args: &Args, slots: Range<usize>) -> Outcome {
        let bounds = &args.bounds()[slots.start..=slots.end];
        if slots.len() >= self.config.shortest_list && args.allows_references && self.syntax.keeps_lists() {
            let (source, punctuation) = ((args.source(), args.runs()), self.new_text_source.start());
            let list = ListRef::new(source, bounds, self.syntax.quotes(), punctuation, self.charge.budget())?;
            return if list.is_balanced() { self.push_list(list) } else { self.push_passage(list.spelled()) };
        }
        match self.syntax.byte_quotes() {
            Some(quotes) if !self.records_origins() => {
                self.push_slots_in_byte_quotes(args.source(), bounds, quotes)
            }
            _ => self.push_each_quoted(slots.map(|slot| args.passage(slot))),
        }
    }

    /// Pushes a list by reference, unless it is too short or was made under other quotes.
    fn push_list(&mut self, list: ListRef) -> Outcome {
        if self.syntax.quotes() != list.quotes() {
            self.push_each_quoted((0..list.len()).map(|index| list.item(index)))
        } else if list.len() < MIN_LIST_LENGTH {
            self.push_passage(list.spelled())
        } else {
            self.push_barrier(Barrier::List(list))
        }
    }

    /// Pushes one or more items, each in quotes and with commas between them.
    fn push_each_quoted<'i>(&mut self, items: impl DoubleEndedIterator<Item = Passage<'i>>) -> Outcome {
        for item in items.rev() {
            self.push_closing_quote()?;
            self.push_passage(item)?;
            self.resume_new_text()?;
            self.push_opening_quote()?;
            self.push_byte(b',')?;
        }
        // The first item needs no comma.
        self.skip(1);
        Ok(())
    }

    /// Does the work of [`Self::push_each_quoted`] for the usual quotes and no origins, with one check for space.
    #[inline(always)]
    fn push_slots_in_byte_quotes(&mut self, source: &[u8], bounds: &[usize], quotes: ByteQuotes) -> Outcome {
        let count = bounds.len() - 1;
        self.reserve(bounds[count] - bounds[0] + 3 * count)?;
        let (buffer, mut position) = (&mut self.buffer[..], self.position);
        for slot in bounds.windows(2).rev() {
            buffer[position - 1] = quotes.close;
            position =
                copy_before(buffer, position - 1, source, slot[0]..slot[1]).expect("space is reserved") - 2;
            buffer[position..position + 2].copy_from_slice(&[b',', quotes.open]);
        }
        // The first item needs no comma.
        self.position = position + 1;
        Ok(())
    }
}
