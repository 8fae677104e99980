//! What is looked at only once in a great many calls.

use super::calls::Calls;
use super::{Engine, Outcome, SymbolId};

/// The calls between two checks.
pub(super) const PERIOD: u64 = 1 << 14;

impl Engine<'_> {
    /// `next` is the macro that is about to be called.
    #[cold]
    pub(super) fn periodic_checks(&mut self, calls: &Calls, next: SymbolId) -> Outcome {
        self.next_checks = self.calls_begun + PERIOD;
        self.update_watching();
        if self.symbols.is_worth_sweeping()
            && let Some(in_chain) = self.symbols_in_chain()
        {
            let open = calls.specials.iter().map(|call| call.symbol);
            self.symbols.sweep(in_chain.into_iter().chain(open).chain([next]));
        }
        // A comparison shows what an endless run had written when it was cut short.
        if self.is_observed() { self.output.flush() } else { Ok(()) }
    }
}
