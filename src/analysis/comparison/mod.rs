//! A comparison: the same input under several profiles, each against the first.
//!
//! A cause is proved by running the input again: with the named policies set back to the first
//! profile's values, the first profile's result returns, and it does not if any one is left out.

mod notes;

use std::io;
use std::time::Duration;

pub use notes::{Notes, NotesWatcher};

use crate::host::{Spool, Stopwatch};
use crate::profile::{Original, Policy, Profile};

/// How much one run may write before it is cut short.
pub const MOST_OUTPUT: u64 = 256 << 20;

/// One run to make.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub profile: Profile,
    /// The profiles to take notes against.
    pub against: &'a [Profile],
    pub time_limit: Duration,
}

/// One run that was made.
pub struct Side {
    pub profile: Profile,
    pub output: Spool,
    pub errors: Spool,
    pub ending: Ending,
    pub notes: Notes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Status(u8),
    #[cfg_attr(not(unix), allow(dead_code))]
    Signal(i32),
    OutOfTime(Duration),
    TooMuchOutput,
}

impl Side {
    pub fn has_exited(&self) -> bool {
        matches!(self.ending, Ending::Status(_))
    }

    /// Whether it read all its input, without being refused or cut short.
    pub fn is_complete(&self) -> bool {
        self.has_exited() && !self.notes.is_incomplete
    }

    /// Unless `is_exact`, only output and success count.
    fn is_same_as(&self, other: &Side, is_exact: bool) -> io::Result<bool> {
        let gist = |side: &Side| match side.ending {
            Ending::Status(status) if !is_exact => Ending::Status(status.min(1)),
            ending => ending,
        };
        Ok(gist(self) == gist(other)
            && self.output.is_same_as(&other.output)?
            && (!is_exact || self.errors.is_same_as(&other.errors)?))
    }

    /// Why it does not tell what the real program does, if it does not.
    fn doubt(&self) -> Option<String> {
        let name = self.profile.name;
        match &self.notes.breakdown {
            Some(breakdown) => Some(format!("{name} {breakdown}")),
            None if self.has_exited() => self.notes.is_incomplete.then(|| format!("{name} could not finish")),
            None => Some(self.describe_ending()),
        }
    }

    /// How it ended, as a sentence.
    pub fn describe_ending(&self) -> String {
        let name = self.profile.name;
        match self.ending {
            Ending::Status(status) => format!("{name} exited with {status}"),
            Ending::Signal(signal) => format!("{name} was killed by signal {signal}"),
            Ending::OutOfTime(limit) => {
                format!(
                    "{name} did not end within {limit:?}, and was cut short; --compare-timeout gives it longer"
                )
            }
            Ending::TooMuchOutput => {
                format!("{name} did not end within {} MiB of output, and was cut short", MOST_OUTPUT >> 20)
            }
        }
    }
}

/// How one profile's result stands to that of the first. See [`Run::compare`](crate::Run::compare).
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) profile: Profile,
    pub(crate) is_same: bool,
    /// Why there is no telling, if there is none.
    pub(crate) doubt: Option<String>,
    pub(crate) causes: Vec<Cause>,
}

impl Comparison {
    /// The profile that was compared with the first.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Whether the output and success are the same, and between versions of GNU m4 the messages too.
    /// `None` if there is no telling: a run was cut short, or the real program would crash or run out of room.
    pub fn is_same(&self) -> Option<bool> {
        self.doubt.is_none().then_some(self.is_same)
    }

    /// The policies that make the difference. There is none if the input gives another result each time.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }
}

/// A policy that has a proved part in a difference. See [`Run::compare`](crate::Run::compare).
#[derive(Clone, Debug)]
pub struct Cause {
    pub(crate) policy: Policy,
    pub(crate) sighting: Option<Sighting>,
}

/// The first place where a run met a policy that another profile has another value for.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub rule: String,
    pub file: String,
    pub line: u32,
    pub message: String,
}

impl Cause {
    /// Its name, as `m4 --list-policies` has it.
    pub fn policy(&self) -> &str {
        self.policy.name()
    }

    /// The file and the line where it first made a difference, if that is known.
    pub fn place(&self) -> Option<(&str, u32)> {
        self.sighting.as_ref().map(|sighting| (&*sighting.file, sighting.line))
    }
}

/// Compares profiles with a first one, by way of a function that makes each run.
pub struct Comparer<R> {
    run: R,
    time_limit: Duration,
    /// The longest that a run has taken to end. One that takes much longer will not give the first result.
    longest: Duration,
    first: Side,
    /// The report is a diff of two runs, which covers the messages of more profiles.
    pub is_diff: bool,
}

impl<R: FnMut(Attempt) -> io::Result<Side>> Comparer<R> {
    pub fn new(first: Profile, others: &[Profile], time_limit: Duration, mut run: R) -> io::Result<Self> {
        let stopwatch = Stopwatch::start();
        let first = run(Attempt { profile: first, against: others, time_limit })?;
        Ok(Comparer { run, time_limit, longest: stopwatch.elapsed(), first, is_diff: false })
    }

    pub fn first(&self) -> &Side {
        &self.first
    }

    /// Compares one of the others, which is at `index` among them.
    pub fn compare(&mut self, index: usize, profile: Profile) -> io::Result<(Comparison, Side)> {
        let stopwatch = Stopwatch::start();
        let side =
            (self.run)(Attempt { profile, against: &[self.first.profile], time_limit: self.time_limit })?;
        if side.has_exited() {
            self.longest = self.longest.max(stopwatch.elapsed());
        }
        let is_same = self.first.is_same_as(&side, self.is_exact(profile))?;
        let doubt = self.first.doubt().or_else(|| side.doubt());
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
        Ok((Comparison { profile, is_same, doubt, causes }, side))
    }

    /// Whether messages and the very status count in a comparison with `profile`.
    pub fn is_exact(&self, profile: Profile) -> bool {
        let counts = if self.is_diff { Original::has_messages_in_diff } else { Original::has_exact_messages };
        [self.first.profile, profile].iter().all(|side| counts(side.policies.original))
    }

    /// Policies that restore the first result, of which none can be left out. The `suspects` are tried first.
    fn prove(&mut self, profile: Profile, suspects: &[Cause]) -> io::Result<Vec<Policy>> {
        let differs = |policy: &Policy| !profile.policies.agrees_with(&self.first.profile.policies, *policy);
        let all: Vec<_> = Policy::ALL.iter().copied().filter(differs).collect();
        let mut needed: Vec<_> =
            all.iter().copied().filter(|&policy| suspects.iter().any(|it| it.policy == policy)).collect();
        if needed.is_empty() || !self.restores(profile, &needed)? {
            if needed == all || !self.restores(profile, &all)? {
                return Ok(Vec::new());
            }
            needed = all;
        }
        // Leaving one out can make another needless, so go round until each has been tried in vain.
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

    fn restores(&mut self, mut profile: Profile, policies: &[Policy]) -> io::Result<bool> {
        for &policy in policies {
            profile.policies = profile.policies.taking(policy, &self.first.profile.policies);
        }
        let time_limit = self.time_limit.min(20 * self.longest + Duration::from_secs(1));
        let side = (self.run)(Attempt { profile, against: &[], time_limit })?;
        side.is_same_as(&self.first, self.is_exact(profile))
    }
}
