//! Counts the calls of a run, and says when a call needs checking before it may begin.

use crate::engine::base::Settings;
use crate::profile::{DefinitionLookup, LineNumbers, Policies};

/// The number of calls between two rounds of the periodic checks.
const PERIOD: u64 = 1 << 14;

pub struct CallCounter {
    calls: u64,
    /// The number of calls at which the periodic checks are next due.
    next_periodic_checks: u64,
    /// The number of calls from which on each call must be checked, periodic checks aside. This is the
    /// expansion limit, or 0 under a policy that has work to do for every name.
    always_checked_from: u64,
    /// The lower of the two numbers above, so that the fast path needs only one comparison.
    next_check: u64,
}

impl CallCounter {
    pub fn new(settings: &Settings) -> CallCounter {
        let Policies { definition_lookup, macro_names, line_numbers, .. } = *settings.policies();
        let checks_every_name = definition_lookup == DefinitionLookup::After
            || macro_names.rejects_call_of_itself()
            || line_numbers == LineNumbers::Ahead;
        let always_checked_from = if checks_every_name { 0 } else { settings.expansion_limit };
        CallCounter {
            calls: 0,
            next_periodic_checks: PERIOD,
            always_checked_from,
            next_check: always_checked_from.min(PERIOD),
        }
    }

    /// Returns how many calls have begun.
    #[inline(always)]
    pub fn calls(&self) -> u64 {
        self.calls
    }

    #[inline(always)]
    pub fn count_call(&mut self) {
        self.calls += 1;
    }

    #[inline(always)]
    pub fn is_check_due(&self) -> bool {
        self.calls >= self.next_check
    }

    /// Returns whether the periodic checks are due, and if so schedules their next round.
    pub fn take_periodic_checks(&mut self) -> bool {
        let are_due = self.calls >= self.next_periodic_checks;
        if are_due {
            self.next_periodic_checks = self.calls + PERIOD;
            self.next_check = self.always_checked_from.min(self.next_periodic_checks);
        }
        are_due
    }
}
