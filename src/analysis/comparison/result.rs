//! The result of a comparison, as the library returns it.

use crate::profile::{Policy, Profile};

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
