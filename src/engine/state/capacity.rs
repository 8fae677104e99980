//! Tells the watchers where a real program would run out of room. No profile copies that.

use super::Engine;
use crate::engine::arguments::Args;
use crate::engine::base::{Location, Outcome, Settings};
use crate::engine::watch::{About, Site, Subject, Topic};
use crate::profile::{Measure, Original};

/// For each measure, the amount above which the watchers must hear of it. They hear of each limit
/// once, since the program that has it would stop there.
pub(super) struct Thresholds([usize; Measure::COUNT]);

impl Thresholds {
    pub fn new(settings: &Settings, is_inspected: bool) -> Thresholds {
        let mut thresholds = [if is_inspected { 0 } else { usize::MAX }; Measure::COUNT];
        // The one limit that an option moves.
        if settings.nesting_limit != Settings::default().nesting_limit {
            thresholds[Measure::NestedCalls as usize] = usize::MAX;
        }
        Thresholds(thresholds)
    }
}

impl Engine<'_> {
    #[inline(always)]
    pub(in crate::engine) fn measure(&mut self, measure: Measure, amount: usize, site: Site) -> Outcome {
        if amount > self.thresholds.0[measure as usize] {
            self.mention_amount(measure, amount, site)
        } else {
            Ok(())
        }
    }

    /// Measures the stack of calls, whose innermost is complete and comes after `slots` names and arguments.
    #[inline(always)]
    pub(in crate::engine) fn measure_calls(&mut self, args: &Args, slots: usize, depth: usize) -> Outcome {
        let (site, slots) = (Site::call(args.location), slots + 1 + args.count);
        self.measure(Measure::NestedCalls, depth, site)?;
        self.measure(Measure::StackItems, slots + depth, site)?;
        if self.thresholds.0[Measure::ArgumentBytes as usize] < usize::MAX {
            self.measure(Measure::ArgumentBytes, args.bytes_with_outer_calls() + slots, site)?;
        }
        Ok(())
    }

    /// Whether some limit on expansions is still ahead.
    #[inline(always)]
    pub(in crate::engine) fn measures_expansions(&self) -> bool {
        self.thresholds.0[Measure::RescanBytes as usize] < usize::MAX
    }

    /// Measures the input, just after a call at `location` was expanded.
    #[inline(always)]
    pub(in crate::engine) fn measure_expansions(&mut self, location: Location) -> Outcome {
        self.measure(Measure::RescanBytes, self.input.pushed_back(), Site::call(location))
    }

    #[cold]
    fn mention_amount(&mut self, measure: Measure, amount: usize, site: Site) -> Outcome {
        self.thresholds.0[measure as usize] = Original::next_limit(measure, amount);
        self.mention(Topic::Capacity, About { site, subject: Subject::Amount(measure, amount), args: None })
    }
}
