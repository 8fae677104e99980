//! Shortcuts for the usual tokens, where nearly all the time goes.
//!
//! Nothing here is needed for a correct result. The fast loop reads on for as long as each token is
//! *usual*: it lies whole in the ready text, and reading it needs no question, trace or check of a limit.
//! The loop leaves any other token untouched for the main loop. `twins.rs` compares the two loops, and
//! `tools/check-plain` runs the manual's examples with this folder deleted.
//!
//! The engine's only `unsafe` code is in `avx2.rs`.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod calls;
mod delimited;
mod fast_loop;
mod prose;
mod ready;
mod top_level;
#[cfg(test)]
mod twins;
mod vectors;

use fast_loop::FastLoop;
use vectors::{Portable, Vectors};

use crate::engine::base::Outcome;
use crate::engine::calls::{BuiltinRunner, Expander};
use crate::engine::parts::Engine;
use crate::engine::scanner::must_see_word_boundaries;
use crate::profile::SyncLines;

/// The form of the fast loop that suits a run and its processor.
pub struct FastPath {
    mode: Mode,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2>,
}

#[derive(Clone, Copy)]
enum Mode {
    Off,
    Quick,
    /// The loop also leaves alone whatever a watcher must be told of, or a dialect may join into one token.
    Careful,
}

impl FastPath {
    pub fn new(engine: &Engine) -> FastPath {
        let (tuning, policies) = (engine.settings.tuning, engine.settings.policies());
        // The fast loop knows only GNU m4's layout of sync lines.
        let has_other_sync_lines = engine.writer.has_sync_lines() && policies.sync_lines != SyncLines::Tokens;
        let mode = if !tuning.fast_paths || has_other_sync_lines {
            Mode::Off
        } else if engine.watch.is_active() || must_see_word_boundaries(policies, engine.watch.needs()) {
            Mode::Careful
        } else {
            Mode::Quick
        };
        FastPath {
            mode,
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Avx2::detect().filter(|_| tuning.vectors),
        }
    }

    /// Expands the input up to the next token that is not usual.
    #[inline]
    pub fn expand_usual_tokens(&self, expander: &mut Expander<impl BuiltinRunner>) -> Outcome {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return self.expand_with(avx2, expander);
        }
        self.expand_with(Portable, expander)
    }

    #[inline(always)]
    fn expand_with(&self, vectors: impl Vectors, expander: &mut Expander<impl BuiltinRunner>) -> Outcome {
        match self.mode {
            Mode::Off => Ok(()),
            Mode::Quick => vectors.call_with_features(
                expander,
                #[inline(always)]
                move |expander| FastLoop::<_, _, false> { expander, vectors }.run(),
            ),
            Mode::Careful => vectors.call_with_features(
                expander,
                #[inline(always)]
                move |expander| FastLoop::<_, _, true> { expander, vectors }.run(),
            ),
        }
    }
}
