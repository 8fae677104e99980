//! Runs the input under each profile, and finds the policies that cause each difference.
//!
//! A set of causes is proved by running the input again. With those policies set to the first profile's
//! values, the run must give the first profile's result. With any one of them left out, it must not.

use std::io;
use std::time::Duration;

use super::attempt::Attempt;
use super::result::{Cause, Comparison};
use super::side::Side;
use crate::host::Stopwatch;
use crate::profile::{Original, Policy, Profile};

/// Compares each of several profiles with a first one.
pub struct Comparer<R> {
    /// The function that runs the input once.
    run: R,
    time_limit: Duration,
    /// The longest time that a completed run has taken. While a cause is being proved, a run that takes
    /// much longer than this is assumed to have a different result.
    longest: Duration,
    /// The run under the first profile.
    first: Side,
    /// Whether the report will be a diff of two runs. A diff compares messages for more profiles than other
    /// reports do.
    pub is_diff: bool,
}

impl<R: FnMut(Attempt) -> io::Result<Side>> Comparer<R> {
    /// Runs the input under the profile `first`, and prepares to compare the `others` with it.
    pub fn new(first: Profile, others: &[Profile], time_limit: Duration, mut run: R) -> io::Result<Self> {
        let stopwatch = Stopwatch::start();
        let first = run(Attempt { profile: first, against: others, time_limit, expected: None })?;
        Ok(Comparer { run, time_limit, longest: stopwatch.elapsed(), first, is_diff: false })
    }

    #[cfg(any(feature = "cli", feature = "playground"))]
    pub fn first(&self) -> &Side {
        &self.first
    }

    /// Runs the input under `profile`, which is at `index` in the `others` that were given to
    /// [`new`](Self::new). Returns how it compares with the first run, and the run itself.
    pub fn compare(&mut self, index: usize, profile: Profile) -> io::Result<(Comparison, Side)> {
        let stopwatch = Stopwatch::start();
        // A run that differs goes on for a while, so that the diff is whole unless the run is far too slow.
        let expected = self.first.as_expected(2 * self.longest + Duration::from_secs(1));
        let against = &[self.first.profile];
        let side = (self.run)(Attempt { profile, against, time_limit: self.time_limit, expected })?;
        if side.has_exited() {
            self.longest = self.longest.max(stopwatch.elapsed());
        }
        let is_same = self.first.is_same_as(&side, self.is_exact(profile))?;
        let stop = side.stop_beside(&self.first).or_else(|| self.first.stop_beside(&side));
        let doubt = self.first.doubt().or_else(|| side.doubt()).filter(|_| stop.is_none());
        let mut sighted: Vec<_> =
            self.first.notes.causes(index).chain(side.notes.causes(0)).cloned().collect();
        let policies = match (is_same, self.first.has_exited()) {
            (false, true) => self.prove(profile, &sighted)?,
            _ => Vec::new(),
        };
        sighted.extend(policies.iter().map(|&policy| Cause { policy, sighting: None }));
        let mut causes: Vec<Cause> = Vec::new();
        for cause in sighted {
            if policies.contains(&cause.policy) && causes.iter().all(|known| known.policy != cause.policy) {
                causes.push(cause);
            }
        }
        Ok((Comparison { profile, is_same: is_same && stop.is_none(), doubt, stop, causes }, side))
    }

    /// Returns whether standard error and the exact exit status count in a comparison with `profile`.
    pub fn is_exact(&self, profile: Profile) -> bool {
        let counts = if self.is_diff { Original::has_messages_in_diff } else { Original::has_exact_messages };
        [self.first.profile, profile].iter().all(|side| counts(side.policies.original))
    }

    /// Returns a minimal set of policies that restore the first result when `profile` takes their values
    /// from the first profile. The set is empty if no policies restore it. The `suspects` are tried first.
    fn prove(&mut self, profile: Profile, suspects: &[Cause]) -> io::Result<Vec<Policy>> {
        let differs = |policy: &Policy| !profile.policies.agrees_with(&self.first.profile.policies, *policy);
        let all: Vec<_> = Policy::ALL.iter().copied().filter(differs).collect();
        let mut needed: Vec<_> = all
            .iter()
            .copied()
            .filter(|&policy| suspects.iter().any(|suspect| suspect.policy == policy))
            .collect();
        if needed.is_empty() || !self.restores(profile, &needed)? {
            if needed == all || !self.restores(profile, &all)? {
                return Ok(Vec::new());
            }
            needed = self.narrow_down(profile, all)?;
        }
        // Removing one policy can make another unnecessary, so keep cycling until none can be removed.
        let (mut index, mut tried) = (0, 0);
        while tried < needed.len() && needed.len() > 1 {
            index %= needed.len();
            let fewer = [&needed[..index], &needed[index + 1..]].concat();
            if self.restores(profile, &fewer)? {
                (needed, tried) = (fewer, 0);
            } else {
                (index, tried) = (index + 1, tried + 1);
            }
        }
        Ok(needed)
    }

    /// Drops ever smaller groups from `policies` that the first result does not need. Most policies play no part, and
    /// a run that restores the result takes its full time, so this is much faster than dropping them one by one.
    fn narrow_down(&mut self, profile: Profile, mut policies: Vec<Policy>) -> io::Result<Vec<Policy>> {
        let mut size = policies.len() / 2;
        while size > 1 {
            let mut start = 0;
            while start < policies.len() {
                let fewer = [&policies[..start], policies.get(start + size..).unwrap_or_default()].concat();
                if !fewer.is_empty() && self.restores(profile, &fewer)? {
                    policies = fewer;
                } else {
                    start += size;
                }
            }
            size /= 2;
        }
        Ok(policies)
    }

    /// Returns whether `profile` gives the first result once it takes the values of `policies` from the
    /// first profile.
    fn restores(&mut self, mut profile: Profile, policies: &[Policy]) -> io::Result<bool> {
        for &policy in policies {
            profile.policies = profile.policies.with_value_from(policy, &self.first.profile.policies);
        }
        let time_limit = self.time_limit.min(20 * self.longest + Duration::from_secs(1));
        let expected = self.first.as_expected(Duration::ZERO);
        let side = (self.run)(Attempt { profile, against: &[], time_limit, expected })?;
        side.is_same_as(&self.first, self.is_exact(profile))
    }
}
