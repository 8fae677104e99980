//! The arguments of one call, as a macro sees them. Argument 0 is the name that the macro was called by.
//!
//! The text of the arguments lies in the arena, cut into slots: one for the name, then one for each
//! argument. Marks and list references are kept beside the text, each as an [`Embed`].

mod inertness;
mod list;

use std::borrow::Cow;
use std::ops::Range;

pub use list::ListRef;

use crate::engine::base::{BLOCK, Location};
use crate::engine::macros::{BuiltinId, Mark, Name};
use crate::engine::origins::{Passage, Runs};

/// The content of an [`Embed`].
#[derive(Clone)]
pub enum Embedded {
    /// A list reference inside one argument, in place of the list's text.
    List(ListRef),
    /// A list reference whose items are whole arguments. The items share one empty slot.
    Arguments(ListRef),
    Mark(Mark),
}

/// A mark or a list reference, with its position in the arguments.
pub struct Embed {
    /// The index of the slot that holds the embed, counted over all open calls.
    pub slot: usize,
    /// The offset in the arena at which the embed belongs.
    pub offset: usize,
    /// How many more arguments than slots the call has before this embed.
    pub extra_arguments: usize,
    pub what: Embedded,
}

impl Embed {
    /// Returns how many more arguments than slots the call has, up to and including this embed.
    #[inline]
    pub fn extra_arguments_through(&self) -> usize {
        self.extra_arguments + if let Embedded::Arguments(list) = &self.what { list.len() - 1 } else { 0 }
    }
}

/// A borrowed view of the name and the arguments of one call.
#[derive(Clone, Copy)]
pub struct Args<'a> {
    /// The padded buffer that holds the slots.
    text: &'a [u8],
    runs: &'a Runs,
    /// The offset in `text` at which each slot starts, followed by the end of the last slot.
    bounds: &'a [usize],
    /// The value that [`Embed::slot`] has for the slot of this call's name.
    first_slot: usize,
    embeds: &'a [Embed],
    /// The number of arguments, not counting the name.
    pub count: usize,
    pub location: Location,
    /// Whether the expansion may hold list references. The expansion of a traced call may not.
    pub allows_references: bool,
}

/// A builtin token among the arguments of a call.
pub struct TokenInArguments {
    pub builtin: BuiltinId,
    /// The number of the argument that holds the token.
    pub argument: usize,
    /// Whether that argument holds nothing else.
    pub is_whole_argument: bool,
    /// Whether no text of that argument comes before the token.
    pub is_before_text: bool,
}

/// One argument: its text in a padded buffer, and any embeds in that text.
#[derive(Clone)]
pub struct Argument<'a> {
    pub passage: Passage<'a>,
    pub embeds: &'a [Embed],
}

impl<'a> Args<'a> {
    #[inline(always)]
    pub fn new(
        (text, runs): (&'a [u8], &'a Runs),
        bounds: &'a [usize],
        first_slot: usize,
        embeds: &'a [Embed],
        location: Location,
    ) -> Self {
        let count = bounds.len() - 2 + embeds.last().map_or(0, Embed::extra_arguments_through);
        Args { text, runs, bounds, first_slot, embeds, count, location, allows_references: true }
    }

    /// Returns an empty name and no arguments, for work that an option or a frozen file does at `location`.
    pub fn none(location: Location) -> Self {
        Args::new((&[0; 2 * BLOCK], Runs::NONE), &[BLOCK; 2], 0, &[], location)
    }

    /// Returns the number of slots, the name included.
    #[inline(always)]
    pub fn slot_count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Returns the range of a slot in [`source`](Self::source). The range is empty if there is no such
    /// slot.
    #[inline(always)]
    pub fn range(&self, slot: usize) -> Range<usize> {
        match self.bounds.get(slot..) {
            Some(&[start, end, ..]) => start..end,
            _ => BLOCK..BLOCK,
        }
    }

    /// Returns the text of an argument, which is empty if the argument is missing. If the arguments may
    /// hold list references, use [`argument`](Self::argument) instead.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a [u8] {
        &self.text[self.range(index)]
    }

    /// Returns the text of a slot with its origins. Slot 0 is the name, and unless the arguments hold list
    /// references, each argument has the slot of its number.
    #[inline(always)]
    pub fn passage(&self, slot: usize) -> Passage<'a> {
        Passage { buffer: self.text, range: self.range(slot), runs: self.runs }
    }

    /// Returns the text of each argument, without the name.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &'a [u8]> + ExactSizeIterator {
        (1..self.count + 1).map(|index| self.get(index))
    }

    /// Returns an argument as a macro name to look up.
    #[inline(always)]
    pub fn name(&self, index: usize) -> Name<'a> {
        Name::padded(self.text, self.range(index))
    }

    /// Returns the padded buffer that holds the slots.
    #[inline(always)]
    pub fn source(&self) -> &'a [u8] {
        self.text
    }

    /// Returns the origins of [`source`](Self::source).
    #[inline(always)]
    pub fn runs(&self) -> &'a Runs {
        self.runs
    }

    /// Returns the offset at which each slot starts, followed by the end of the last slot.
    #[inline(always)]
    pub fn bounds(&self) -> &'a [usize] {
        self.bounds
    }

    /// Returns the size in bytes of this call's name and arguments, plus the slots of the open calls around
    /// it.
    #[inline]
    pub fn bytes_with_outer_calls(&self) -> usize {
        let in_list = |embed: &Embed| match &embed.what {
            Embedded::List(list) => list.spelled().range.len(),
            Embedded::Arguments(list) => list.length_of_items(),
            Embedded::Mark(_) => 0,
        };
        self.bounds[self.bounds.len() - 1] - BLOCK + self.embeds.iter().map(in_list).sum::<usize>()
    }

    /// Returns the first slot of the run of slots without embeds that ends just before the slot `end`.
    pub fn text_slots_from(&self, end: usize) -> usize {
        let before = &self.embeds[..self.embeds.partition_point(|embed| embed.slot < self.first_slot + end)];
        before.last().map_or(0, |embed| (embed.slot + 1).saturating_sub(self.first_slot))
    }

    /// Returns the arguments shifted by one, so that the first argument becomes the name, as `indir` needs.
    pub fn shifted(&self) -> Args<'a> {
        Args { bounds: &self.bounds[1..], first_slot: self.first_slot + 1, count: self.count - 1, ..*self }
    }

    /// Returns the arguments without their marks. The arguments must hold no list references.
    pub fn only_text(&self) -> Args<'a> {
        Args { embeds: &[], ..*self }
    }

    #[inline]
    pub fn embeds_in(&self, slot: usize) -> &'a [Embed] {
        let slot = self.first_slot + slot;
        let from = &self.embeds[self.embeds.partition_point(|embed| embed.slot < slot)..];
        &from[..from.iter().take_while(|embed| embed.slot == slot).count()]
    }

    /// Returns the marks in an argument, each with its offset in the argument.
    pub fn marks(&self, index: usize) -> impl Iterator<Item = (usize, Mark)> {
        let start = self.range(index).start;
        self.embeds_in(index).iter().filter_map(move |embed| match embed.what {
            Embedded::Mark(mark) => Some((embed.offset - start, mark)),
            _ => None,
        })
    }

    /// Returns every builtin token in the arguments.
    pub fn builtin_tokens(&self) -> impl Iterator<Item = TokenInArguments> {
        self.embeds.iter().filter_map(|embed| {
            let Embedded::Mark(Mark::BuiltinToken(builtin)) = embed.what else { return None };
            // After `shifted`, a token may lie in a slot before the name.
            let slot = embed.slot.checked_sub(self.first_slot)?;
            let is_whole_argument = self.builtin_token(slot).is_some();
            let (argument, is_before_text) =
                (slot + embed.extra_arguments, embed.offset == self.range(slot).start);
            Some(TokenInArguments { builtin, argument, is_whole_argument, is_before_text })
        })
    }

    /// Returns whether the arguments have no embeds.
    #[inline(always)]
    pub fn is_all_text(&self) -> bool {
        self.embeds.is_empty()
    }

    /// Returns the builtin if the argument is one builtin token and nothing else, and otherwise `None`.
    #[inline(always)]
    pub fn builtin_token(&self, index: usize) -> Option<BuiltinId> {
        match if self.is_all_text() { &[] } else { self.embeds_in(index) } {
            [Embed { what: Embedded::Mark(Mark::BuiltinToken(builtin)), .. }]
                if self.get(index).is_empty() =>
            {
                Some(*builtin)
            }
            _ => None,
        }
    }

    /// Returns an argument with its embeds. Unlike [`get`](Self::get), this sees into list references.
    #[inline(always)]
    pub fn argument(&self, index: usize) -> Argument<'a> {
        if self.is_all_text() || index > self.count {
            Argument { passage: self.passage(index), embeds: &[] }
        } else {
            self.argument_among_embeds(index)
        }
    }

    fn argument_among_embeds(&self, index: usize) -> Argument<'a> {
        let (slot, within) = self.slot_of(index);
        match self.embeds_in(slot) {
            [Embed { what: Embedded::Arguments(list), .. }] => {
                Argument { passage: list.item(within), embeds: &[] }
            }
            embeds => Argument { passage: self.passage(slot), embeds },
        }
    }

    /// Returns the slot that holds an argument, and the argument's index among the list items that share
    /// the slot. The index is 0 for an argument that has a slot to itself.
    pub fn slot_of(&self, index: usize) -> (usize, usize) {
        let wanted = self.first_slot + index;
        let before = self.embeds.partition_point(|embed| embed.slot + embed.extra_arguments <= wanted);
        match self.embeds[..before].last() {
            Some(embed) if wanted <= embed.slot + embed.extra_arguments_through() => {
                (embed.slot - self.first_slot, wanted - embed.slot - embed.extra_arguments)
            }
            embed => (index - embed.map_or(0, Embed::extra_arguments_through), 0),
        }
    }
}

impl<'a> Argument<'a> {
    /// Returns the pieces of the argument's text in order, with each list reference spelled out.
    fn parts(&self) -> impl Iterator<Item = &'a [u8]> {
        let (source, range) = (self.passage.buffer, &self.passage.range);
        let mut at = range.start;
        let embedded = self.embeds.iter().flat_map(move |embed| {
            let before = &source[std::mem::replace(&mut at, embed.offset)..embed.offset];
            [before, if let Embedded::List(list) = &embed.what { list.spelled().text() } else { &[] }]
        });
        embedded.chain([&source[self.embeds.last().map_or(range.start, |embed| embed.offset)..range.end]])
    }

    pub fn builtin_tokens(&self) -> impl Iterator<Item = BuiltinId> {
        self.embeds.iter().filter_map(|embed| match embed.what {
            Embedded::Mark(Mark::BuiltinToken(builtin)) => Some(builtin),
            _ => None,
        })
    }

    pub fn has_same_text(&self, other: &Argument) -> bool {
        self.length() == other.length() && self.parts().flatten().eq(other.parts().flatten())
    }

    /// Returns the length in bytes of the argument, with its list references spelled out.
    pub fn length(&self) -> usize {
        self.parts().map(<[u8]>::len).sum()
    }

    /// Returns the argument's text, with its list references spelled out. The text may be very long, so
    /// check its [`length`](Self::length) against the budget first.
    pub fn spelled(&self) -> Cow<'a, [u8]> {
        match self.embeds {
            [] => Cow::Borrowed(self.passage.text()),
            _ => Cow::Owned(self.parts().collect::<Vec<_>>().concat()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a 32-bit machine, a parameter such as `$4294967295` can have any of these numbers.
    #[test]
    fn no_number_of_an_argument_wraps_around() {
        let (text, bounds) = ([b'x'; 3 * BLOCK], [BLOCK, BLOCK + 1, BLOCK + 3]);
        let token = [Embed {
            slot: 6,
            offset: BLOCK + 1,
            extra_arguments: 0,
            what: Embedded::Mark(Mark::BuiltinToken(BuiltinId(1))),
        }];
        for embeds in [&[][..], &token] {
            let args = Args::new((&text, Runs::NONE), &bounds, 5, embeds, Location::NOWHERE);
            assert_eq!(args.argument(1).length(), 2);
            for number in [2, usize::MAX / 8, usize::MAX / 8 + 1, usize::MAX - 4, usize::MAX - 1, usize::MAX]
            {
                assert_eq!((args.get(number).len(), args.argument(number).length()), (0, 0), "{number}");
            }
        }
    }
}
