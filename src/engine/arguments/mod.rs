//! The arguments of one call, as a macro sees them. Argument 0 is the name that it was called by.
//!
//! Their text lies in one buffer, cut into *slots*: the name, then one for each argument. What is
//! not plain text lies beside it as an [`Embed`].

mod inertness;
mod list;

use std::borrow::Cow;
use std::ops::Range;

pub use list::ListRef;

use crate::engine::base::{BLOCK, Location};
use crate::engine::macros::{BuiltinId, Mark, Name};

#[derive(Clone)]
pub enum Embedded {
    /// Stands for its spelling, inside one argument.
    List(ListRef),
    /// Its items are whole arguments, which share one empty slot.
    Arguments(ListRef),
    Mark(Mark),
}

/// Something in the arguments that is not plain text.
pub struct Embed {
    pub slot: usize,
    /// Where in the arena it belongs.
    pub offset: usize,
    /// How many more arguments than slots the call has before it.
    pub extra_arguments: usize,
    pub what: Embedded,
}

impl Embed {
    #[inline]
    pub fn extra_arguments_through(&self) -> usize {
        self.extra_arguments + if let Embedded::Arguments(list) = &self.what { list.len() - 1 } else { 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Args<'a> {
    text: &'a [u8],
    /// Where each slot starts, and last where they end.
    bounds: &'a [usize],
    /// The number by which embeds know the slot of the name.
    first_slot: usize,
    embeds: &'a [Embed],
    /// How many there are beside the name.
    pub count: usize,
    pub location: Location,
    /// Whether the expansion may hold lists by reference. A traced one may not.
    pub allows_references: bool,
}

/// A builtin token among the arguments of a call.
pub struct TokenInArguments {
    pub builtin: BuiltinId,
    /// The number of the argument that holds the token.
    pub argument: usize,
    /// Whether that argument holds nothing else.
    pub is_whole_argument: bool,
}

/// One argument, which may hold more than text.
#[derive(Clone)]
pub struct Item<'a> {
    pub source: &'a [u8],
    pub range: Range<usize>,
    pub embeds: &'a [Embed],
}

impl<'a> Args<'a> {
    #[inline(always)]
    pub fn new(
        text: &'a [u8],
        bounds: &'a [usize],
        first_slot: usize,
        embeds: &'a [Embed],
        location: Location,
    ) -> Self {
        let count = bounds.len() - 2 + embeds.last().map_or(0, Embed::extra_arguments_through);
        Args { text, bounds, first_slot, embeds, count, location, allows_references: true }
    }

    /// Returns an empty name and no arguments, for work that an option or a frozen file does at `location`.
    pub fn none(location: Location) -> Self {
        Args::new(&[0; 2 * BLOCK], &[BLOCK; 2], 0, &[], location)
    }

    /// Returns the number of slots, the name included.
    #[inline(always)]
    pub fn slot_count(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub fn range(&self, slot: usize) -> Range<usize> {
        if slot < self.bounds.len().saturating_sub(1) {
            self.bounds[slot]..self.bounds[slot + 1]
        } else {
            BLOCK..BLOCK
        }
    }

    /// The text of an argument; empty if it is missing.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a [u8] {
        &self.text[self.range(index)]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &'a [u8]> + ExactSizeIterator {
        (1..self.count + 1).map(|index| self.get(index))
    }

    /// An argument as a name to look up.
    #[inline(always)]
    pub fn name(&self, index: usize) -> Name<'a> {
        Name::padded(self.text, self.range(index))
    }

    /// The padded buffer that the slots lie in.
    #[inline(always)]
    pub fn source(&self) -> &'a [u8] {
        self.text
    }

    /// Where each slot starts, and last where they end.
    #[inline(always)]
    pub fn bounds(&self) -> &'a [usize] {
        self.bounds
    }

    /// Its bytes, with those in the slots of the calls around it.
    #[inline]
    pub fn bytes_with_outer_calls(&self) -> usize {
        let in_list = |embed: &Embed| match &embed.what {
            Embedded::List(list) => list.spelled().len(),
            Embedded::Arguments(list) => list.length_of_items(),
            Embedded::Mark(_) => 0,
        };
        self.bounds[self.bounds.len() - 1] - BLOCK + self.embeds.iter().map(in_list).sum::<usize>()
    }

    /// The slot after the last one before `end` that has an embed, or 0.
    pub fn plain_slots_from(&self, end: usize) -> usize {
        let before = &self.embeds[..self.embeds.partition_point(|embed| embed.slot < self.first_slot + end)];
        before.last().map_or(0, |embed| (embed.slot + 1).saturating_sub(self.first_slot))
    }

    /// The arguments for the macro that the first one names.
    pub fn shifted(&self) -> Args<'a> {
        Args { bounds: &self.bounds[1..], first_slot: self.first_slot + 1, count: self.count - 1, ..*self }
    }

    /// The same without their marks. They must hold no lists.
    pub fn only_text(&self) -> Args<'a> {
        Args { embeds: &[], ..*self }
    }

    #[inline]
    pub fn embeds_in(&self, slot: usize) -> &'a [Embed] {
        let slot = self.first_slot + slot;
        let from = &self.embeds[self.embeds.partition_point(|embed| embed.slot < slot)..];
        &from[..from.iter().take_while(|embed| embed.slot == slot).count()]
    }

    /// The marks in an argument, each with its offset.
    pub fn marks(&self, index: usize) -> impl Iterator<Item = (usize, Mark)> {
        let start = self.range(index).start;
        self.embeds_in(index).iter().filter_map(move |embed| match embed.what {
            Embedded::Mark(mark) => Some((embed.offset - start, mark)),
            _ => None,
        })
    }

    /// Each builtin token, with the number of its argument and whether it is the whole of that.
    pub fn builtin_tokens(&self) -> impl Iterator<Item = TokenInArguments> {
        self.embeds.iter().filter_map(|embed| {
            let Embedded::Mark(Mark::BuiltinToken(builtin)) = embed.what else { return None };
            let slot = embed.slot - self.first_slot;
            let is_whole_argument = self.builtin_token(slot).is_some();
            Some(TokenInArguments { builtin, argument: slot + embed.extra_arguments, is_whole_argument })
        })
    }

    #[inline(always)]
    pub fn is_all_text(&self) -> bool {
        self.embeds.is_empty()
    }

    /// The builtin, if an argument is one token and nothing else.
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

    /// An argument of a macro that takes lists.
    #[inline(always)]
    pub fn item(&self, index: usize) -> Item<'a> {
        if self.is_all_text() || index > self.count {
            Item { source: self.text, range: self.range(index), embeds: &[] }
        } else {
            self.item_among_embeds(index)
        }
    }

    fn item_among_embeds(&self, index: usize) -> Item<'a> {
        let (slot, within) = self.slot_of(index);
        match self.embeds_in(slot) {
            [Embed { what: Embedded::Arguments(list), .. }] => {
                Item { source: list.source(), range: list.item(within), embeds: &[] }
            }
            embeds => Item { source: self.text, range: self.range(slot), embeds },
        }
    }

    /// The slot of an argument, and its place in the run there.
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

impl<'a> Item<'a> {
    /// The stretches of text that make it up.
    fn parts(&self) -> impl Iterator<Item = &'a [u8]> {
        let (source, mut at) = (self.source, self.range.start);
        let embedded = self.embeds.iter().flat_map(move |embed| {
            let before = &source[std::mem::replace(&mut at, embed.offset)..embed.offset];
            [before, if let Embedded::List(list) = &embed.what { list.spelled() } else { &[] }]
        });
        embedded.chain([
            &source[self.embeds.last().map_or(self.range.start, |embed| embed.offset)..self.range.end]
        ])
    }

    pub fn builtin_tokens(&self) -> impl Iterator<Item = BuiltinId> {
        self.embeds.iter().filter_map(|embed| match embed.what {
            Embedded::Mark(Mark::BuiltinToken(builtin)) => Some(builtin),
            _ => None,
        })
    }

    pub fn has_same_text(&self, other: &Item) -> bool {
        self.length() == other.length() && self.parts().flatten().eq(other.parts().flatten())
    }

    pub fn length(&self) -> usize {
        self.parts().map(<[u8]>::len).sum()
    }

    /// It may be very long, so check its [`length`](Self::length) against the budget first.
    pub fn spelled(&self) -> Cow<'a, [u8]> {
        match self.embeds {
            [] => Cow::Borrowed(&self.source[self.range.clone()]),
            _ => Cow::Owned(self.parts().collect::<Vec<_>>().concat()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a machine of 32 bits, a parameter can have any of these numbers.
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
            let args = Args::new(&text, &bounds, 5, embeds, Location::NOWHERE);
            assert_eq!(args.item(1).length(), 2);
            for number in [2, usize::MAX / 8, usize::MAX / 8 + 1, usize::MAX - 4, usize::MAX - 1, usize::MAX]
            {
                assert_eq!((args.get(number).len(), args.item(number).length()), (0, 0), "{number}");
            }
        }
    }
}
