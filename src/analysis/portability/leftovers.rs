//! Tracks what earlier calls have left in the argument buffer of System V m4.
//!
//! If `define` has one argument, that program still compares the name with a second argument. It finds the
//! second argument where an earlier call had one, and reads whatever text lies there now.

use crate::engine::Args;

/// How many bytes of the buffer are tracked. A call with a longer first argument leaves the rest unknown.
const TRACKED: usize = 256;

/// The start of the buffer, as the calls outside all other calls have left it.
#[derive(Default)]
pub struct Leftovers {
    /// The names and arguments, each with a NUL after it. A later call overwrites only as much as it needs.
    buffer: Vec<u8>,
    /// Where the last second argument started, or `None` if that is not known.
    second_argument: Option<usize>,
}

impl Leftovers {
    /// Records a call. After one that `is_nested` in the arguments of another, the second argument is not known.
    #[inline]
    pub fn record(&mut self, args: &Args, is_nested: bool) {
        if is_nested || !args.is_all_text() {
            self.second_argument = None;
            return;
        }
        let mut offset = 0;
        for index in 0..=args.count {
            if index == 2 {
                self.second_argument = Some(offset);
            }
            let text = args.get(index);
            let end = offset + text.len() + 1;
            if end > TRACKED {
                self.buffer.truncate(offset);
                self.second_argument.take_if(|_| index < 2);
                return;
            }
            self.buffer.resize(end.max(self.buffer.len()), 0);
            self.buffer[offset..end - 1].copy_from_slice(text);
            self.buffer[end - 1] = 0;
            offset = end;
        }
    }

    /// Returns the text that the program takes for the second argument of the last call, if that is known.
    pub fn second_argument(&self) -> Option<&[u8]> {
        let rest = self.buffer.get(self.second_argument?..)?;
        Some(&rest[..memchr::memchr(0, rest)?])
    }
}
