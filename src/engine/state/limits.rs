//! Counts calls, and refuses what would go past a limit or out of the sandbox.

use super::Engine;
use crate::engine::base::{Location, Outcome, Stop};
use crate::engine::macros::SymbolId;
use crate::host::Sandbox;
use crate::profile::{DefinitionLookup, LineNumbers, MacroNames, Policies};

/// The calls between two rounds of the periodic checks.
const PERIOD: u64 = 1 << 14;

pub(super) struct CallCounter {
    begun: u64,
    /// From this many on, a call needs more than expanding: it is traced, over the limit, or due for checks.
    fast_calls_until: u64,
    next_checks: u64,
}

impl CallCounter {
    pub fn new() -> CallCounter {
        CallCounter { begun: 0, fast_calls_until: 0, next_checks: PERIOD }
    }
}

impl Engine<'_> {
    #[inline(always)]
    pub(in crate::engine) fn calls_begun(&self) -> u64 {
        self.counter.begun
    }

    #[inline(always)]
    pub(in crate::engine) fn count_call(&mut self) {
        self.counter.begun += 1;
    }

    /// Whether the next call can do without [`admit_call`](Self::admit_call), tracing and a second look
    /// at its macro. One comparison stands for all of those.
    #[inline(always)]
    pub(in crate::engine) fn allows_fast_call(&self) -> bool {
        self.counter.begun < self.counter.fast_calls_until
    }

    pub(super) fn plan_fast_calls(&mut self) {
        let Policies { definition_lookup, macro_names, line_numbers, .. } = *self.policies();
        let are_special = self.traces_all()
            || definition_lookup == DefinitionLookup::After
            || macro_names == MacroNames::NotEmpty
            || line_numbers == LineNumbers::Ahead;
        self.counter.fast_calls_until =
            if are_special { 0 } else { self.settings.expansion_limit.min(self.counter.next_checks) };
    }

    /// Lets a call begin `depth` deep, unless that is past a limit. `open` are the macros of the calls
    /// in progress, this one among them.
    pub(in crate::engine) fn admit_call(
        &mut self,
        depth: usize,
        location: Location,
        open: impl Iterator<Item = SymbolId>,
    ) -> Outcome {
        let (nesting, expansions) = (self.settings.nesting_limit, self.settings.expansion_limit);
        let message = if self.counter.begun >= expansions {
            format!("expansion limit of {expansions} exceeded, use --expansion-limit=N to change it")
        } else if depth > nesting {
            format!("recursion limit of {nesting} exceeded, use -L<N> to change it")
        } else if self.counter.begun >= self.counter.next_checks {
            return self.periodic_checks(location, open);
        } else {
            return Ok(());
        };
        Err(self.refuse(location, message.as_bytes()))
    }

    /// What is looked at only once in a great many calls.
    #[cold]
    fn periodic_checks(&mut self, location: Location, open: impl Iterator<Item = SymbolId>) -> Outcome {
        self.counter.next_checks = self.counter.begun + PERIOD;
        self.plan_fast_calls();
        if self.symbols.is_worth_sweeping()
            && let Some(watched) = self.watched_symbols()
        {
            self.symbols.sweep(watched.into_iter().chain(open));
        }
        self.tell_of_time(location)
    }

    /// The steps that a pattern may take to search one text.
    pub fn search_limit(&self) -> u64 {
        self.settings.search_limit
    }

    pub(super) fn refuse_memory(&mut self) -> Stop {
        let limit = self.settings.memory_limit;
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        let (shift, unit) =
            units.into_iter().find(|(shift, _)| limit.trailing_zeros() >= *shift).unwrap_or((0, "bytes"));
        let message = match limit {
            usize::MAX => "memory exhausted".to_owned(),
            _ => format!(
                "memory limit of {} {unit} exceeded, use --memory-limit=SIZE to change it",
                limit >> shift
            ),
        };
        let location = self.input.location();
        self.refuse(location, message.as_bytes())
    }

    pub fn enter_sandbox(&mut self, directories: &[Vec<u8>]) -> Outcome {
        let sandbox = Sandbox::new(directories)
            .map_err(|error| self.refuse(Location::NOWHERE, error.to_string().as_bytes()))?;
        self.host.confine(sandbox);
        Ok(())
    }
}
