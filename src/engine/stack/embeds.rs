//! Arguments that hold more than text: list references, and marks.

use super::CallStack;
use crate::engine::arguments::{Embed, Embedded, ListRef};
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::Mark;
use crate::engine::origins::{Passage, Runs};
use crate::profile::DefnBuiltins;

impl CallStack {
    /// Adds something that is not text to the argument being read.
    pub fn embed(&mut self, what: Embedded) -> Outcome {
        let earlier = self.embeds[self.innermost().first_embed..].last();
        self.push_embed(what, earlier.map_or(0, Embed::extra_arguments_through))
    }

    /// Adds the items of a list at `location` as arguments, without copying them. The first item joins any
    /// text before the list. Unless `ends_argument`, the last item is copied so that more text can join it.
    pub fn adopt_list(&mut self, list: &ListRef, location: Location, ends_argument: bool) -> Outcome {
        self.argument.location = location;
        let slot = self.bounds.len() - 1;
        let starts_argument =
            self.bounds[slot] == self.top && self.embeds.last().is_none_or(|embed| embed.slot != slot);
        if !starts_argument {
            self.append_passage(list.item(0))?;
            self.end_slot()?;
        }
        let whole_items = usize::from(!starts_argument)..list.len() - usize::from(!ends_argument);
        self.embed(Embedded::Arguments(list.part(whole_items)))?;
        if !ends_argument {
            self.end_slot()?;
            self.append_passage(list.item(list.len() - 1))?;
        }
        Ok(())
    }

    /// Rewrites the complete arguments of the innermost call as one slot of text each, by spelling out
    /// every list reference. Only marks stay as embeds, and `policy` says which builtin tokens do.
    #[cold]
    pub fn flatten(&mut self, policy: DefnBuiltins) -> Outcome {
        let first_embed = self.innermost().first_embed;
        let first_slot = self.embeds[first_embed].slot;
        let base = self.bounds[first_slot];
        let (mut old_text, mut old_runs, charge) =
            (Vec::new(), Runs::default(), self.charge.budget().account());
        charge.extend(&mut old_text, self.text_from(base))?;
        old_runs.copy_from(0, &self.passage_from(base), &charge)?;
        let old =
            |start, end| Passage { buffer: &old_text, range: start - base..end - base, runs: &old_runs };
        let old_ends: Vec<_> = self.bounds.drain(first_slot + 1..).collect();
        let old_embeds: Vec<_> = self.embeds.drain(first_embed..).collect();
        let mut old_embeds = old_embeds.into_iter().peekable();
        // The old position up to which the text has been copied back.
        let mut copied = base;
        self.top = base;
        for (slot, end) in (first_slot..).zip(old_ends) {
            let (start, embeds_before) = (self.top, self.embeds.len());
            let mut whole_argument = None;
            while let Some(embed) = old_embeds.next_if(|embed| embed.slot == slot) {
                self.append_passage(old(copied, embed.offset))?;
                copied = embed.offset;
                match embed.what {
                    Embedded::List(list) => self.append_passage(list.spelled())?,
                    Embedded::Arguments(list) => self.append_items(&list)?,
                    Embedded::Mark(token @ Mark::BuiltinToken(_)) if policy.drops_tokens() => {
                        if self.top == start {
                            // In GNU m4 1.4.19, the last token that has no text before it is the whole argument.
                            // In 1.4.21, each second token is dropped together with the first.
                            let replaces = policy == DefnBuiltins::Drop || whole_argument.is_none();
                            whole_argument = replaces.then_some(token);
                        }
                    }
                    Embedded::Mark(mark) => self.push_embed(Embedded::Mark(mark), 0)?,
                }
            }
            self.append_passage(old(copied, end))?;
            copied = end;
            if let Some(token) = whole_argument.filter(|_| policy == DefnBuiltins::Drop || self.top == start)
            {
                self.top = start;
                self.embeds.truncate(embeds_before);
                self.push_embed(Embedded::Mark(token), 0)?;
            }
            self.end_slot()?;
        }
        Ok(())
    }

    fn push_embed(&mut self, what: Embedded, extra_arguments: usize) -> Outcome {
        let embed = Embed { slot: self.bounds.len() - 1, offset: self.top, extra_arguments, what };
        self.charge.push(&mut self.embeds, embed)
    }

    /// Appends each item of a list as an argument of its own.
    fn append_items(&mut self, list: &ListRef) -> Outcome {
        for index in 0..list.len() {
            if index > 0 {
                self.end_slot()?;
            }
            self.append_passage(list.item(index))?;
        }
        Ok(())
    }
}
