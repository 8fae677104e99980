//! Shortcuts for the usual tokens, where nearly all the time goes.
//!
//! Nothing here is needed for a right result. Each loop reads on for as long as what comes next is
//! usual, and leaves any other token untouched for the main loop. `twins.rs` holds the two to each
//! other, and `tools/check-plain` runs the manual's examples with this folder deleted.
//!
//! All the `unsafe` of the engine is in `cursors/`, `plans/` and `avx2.rs`.

mod arguments;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod cursors;
mod delimited;
mod numbers;
mod plans;
mod top_level;
#[cfg(test)]
mod twins;
mod vectors;

use cursors::Cursors;
use plans::Plans;
use vectors::{Portable, Scan};

use crate::engine::base::{Outcome, Settings, Stop};
use crate::engine::calls::{Builtins, Expander};
use crate::text::continues_word;

/// The fast paths, with the best scanner that this processor has.
pub struct Fast {
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2>,
    plans: Plans,
}

/// Why a fast loop stops.
enum Leave {
    /// The next token is not for it, and is untouched.
    Unusual,
    /// The innermost call is complete, and needs more than it can do.
    Complete,
    /// The innermost plan needs more room in the arena.
    NeedsRoom,
    Stop(Stop),
}

impl From<Stop> for Leave {
    #[inline(always)]
    fn from(stop: Stop) -> Leave {
        Leave::Stop(stop)
    }
}

type Flow<T = ()> = Result<T, Leave>;

/// Leaves the next token to the main loop, unless `is_usual`.
#[inline(always)]
fn require(is_usual: bool) -> Flow {
    if likely(is_usual) { Ok(()) } else { Err(Leave::Unusual) }
}

/// Keeps the code for the other case out of the way. The usual path then fits the processor's caches.
#[inline(always)]
fn likely(holds: bool) -> bool {
    if !holds {
        std::hint::cold_path();
    }
    holds
}

#[inline(always)]
fn unlikely(holds: bool) -> bool {
    !likely(!holds)
}

/// How much to take of `length` bytes of plain text, so as to leave to the main loop a last character
/// that some dialect joins with what follows. Watchers must hear of that.
#[inline(always)]
fn before_joint(ready: &[u8], length: usize) -> Flow<usize> {
    let (text, next) = (&ready[..length], ready.get(length).copied());
    let before_digits = &text[..length - text.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()];
    let kept = match (text, before_digits) {
        ([before @ .., b'$'], _) if next.is_none_or(|next| next == b'#') => before.len(),
        (_, [.., 0x80..=0xff]) if next.is_none_or(continues_word) => {
            before_digits.iter().rposition(|byte| !(0x80..0xc0).contains(byte)).unwrap_or(0)
        }
        _ => return Ok(length),
    };
    require(kept > 0).map(|()| kept)
}

impl Fast {
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn new(settings: &Settings) -> Fast {
        Fast {
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Avx2::detect().filter(|_| settings.tuning.vectors),
            plans: Plans::new(),
        }
    }

    /// Expands up to the next token that is not usual.
    #[inline]
    pub fn run(&mut self, expander: &mut Expander<impl Builtins>) -> Outcome {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return self.run_with(avx2, expander);
        }
        self.run_with(Portable, expander)
    }

    #[inline(always)]
    fn run_with(&mut self, scan: impl Scan, expander: &mut Expander<impl Builtins>) -> Outcome {
        let plans = &mut self.plans;
        // Each loop is compiled once for each answer to the questions that it would ask most.
        macro_rules! run {
            ($method:ident::<$($known:literal),*>($($argument:expr),*)) => {
                scan.apart(
                    #[inline(always)]
                    || Cursors::new(expander).$method::<$($known),*>(scan $(, $argument)*),
                )
            };
        }
        let is_watched = expander.engine.is_watched() || expander.engine.minds_joints();
        loop {
            let (engine, calls_before) = (&expander.engine, expander.engine.calls_begun());
            // A watcher of the output hears of each token from the main loop.
            if is_watched && expander.stack.is_empty() && !engine.needs().output {
                match (engine.output.syncs(), engine.minds_joints()) {
                    (true, true) => run!(pass_text::<true, true>()),
                    (true, false) => run!(pass_text::<true, false>()),
                    (false, true) => run!(pass_text::<false, true>()),
                    (false, false) => run!(pass_text::<false, false>()),
                }?;
            }
            let leave = match (is_watched, expander.engine.output.has_sync_lines()) {
                (true, _) => run!(read_on::<true, false>(plans)),
                (false, true) => run!(read_on::<false, true>(plans)),
                (false, false) => run!(read_on::<false, false>(plans)),
            };
            let has_ended_calls = expander.stack.is_empty() && expander.engine.calls_begun() != calls_before;
            match leave {
                Leave::Unusual if !plans.is_empty() => plans.give_up(&mut expander.engine)?,
                Leave::Unusual if is_watched && has_ended_calls => {}
                Leave::Unusual => return Ok(()),
                Leave::Complete => {
                    plans.give_up_all(&mut expander.engine).and_then(|()| expander.finish_call())?
                }
                Leave::NeedsRoom => expander.stack.reserve(plans.room())?,
                Leave::Stop(stop) => return Err(stop),
            }
        }
    }
}
