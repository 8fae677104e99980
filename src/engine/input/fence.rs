//! For the fast paths: a fence is one byte of an expansion that stands for text which has not been
//! pushed yet. The limit lies before it. They replace each one before anyone else reads on.

use super::Input;
use crate::engine::base::Outcome;

/// As heights: where a fence is, and the limit beyond it.
#[derive(Clone, Copy, Default)]
pub struct Fence {
    height: usize,
    outer_limit: usize,
}

impl Input<'_> {
    /// Makes a fence of the next byte.
    #[inline(always)]
    pub fn raise_fence(&mut self) -> Fence {
        let outer_limit = self.buffer.len() - std::mem::replace(&mut self.limit, self.at);
        Fence { height: self.height(), outer_limit }
    }

    /// Lets reading go on over a fence that has no barrier before it, and gives the new limit.
    #[inline(always)]
    pub fn lower_fence(&mut self, fence: Fence) -> usize {
        self.limit = self.buffer.len() - fence.outer_limit;
        self.limit
    }

    /// Puts `text` in place of the topmost fence. What lies on that may have barriers, but no file.
    pub fn replace_fence(&mut self, fence: Fence, text: &[u8]) -> Outcome {
        self.reserve(text.len())?;
        let (place, distance) = (self.buffer.len() - fence.height, 1usize.wrapping_sub(text.len()));
        self.buffer.copy_within(self.at..place, self.at.wrapping_add(distance));
        self.buffer[place.wrapping_add(distance)..place + 1].copy_from_slice(text);
        let (first, outer_limit) =
            (self.layers.partition_point(|layer| layer.end > place), self.buffer.len() - fence.outer_limit);
        // Up to the first barrier, the fence was the limit.
        let mut is_bounded = false;
        for layer in self.layers[first..].iter_mut() {
            if !is_bounded {
                layer.outer_limit = outer_limit;
            }
            is_bounded |= layer.location().is_none();
        }
        if !is_bounded {
            self.limit = outer_limit;
        }
        self.move_up(first, distance, place);
        Ok(())
    }
}
