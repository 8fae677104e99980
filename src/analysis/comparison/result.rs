//! The result of a comparison, as the library returns it.

use crate::profile::{Policy, Profile};

/// How the result under one profile compares with the result under the first profile. See
/// [`Run::compare`](crate::Run::compare).
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) profile: Profile,
    pub(crate) is_same: bool,
    /// The reason why the result is unknown, or `None` if it is known.
    pub(crate) doubt: Option<String>,
    /// Where and why just one of the two real programs is sure to stop, if that is so. The results then differ.
    #[cfg_attr(
        not(any(feature = "cli", feature = "playground")),
        expect(dead_code, reason = "the library does not show it")
    )]
    pub(crate) stop: Option<String>,
    pub(crate) causes: Vec<Cause>,
}

impl Comparison {
    /// Returns the profile that was compared with the first.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Returns whether the two runs print the same output, and both succeed or both fail. Between versions
    /// of GNU m4, their messages and exit statuses must be the same too.
    ///
    /// Returns `None` if the answer is unknown, because a run was cut short, or because the real program
    /// would crash.
    pub fn is_same(&self) -> Option<bool> {
        self.doubt.is_none().then_some(self.is_same)
    }

    /// Returns the policies that cause the difference. The list is empty if the input has a different
    /// result each time that it is run, or if the only difference is that one real program would stop at an
    /// option or at a fixed capacity.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// Returns why the result is unknown, or why one of the real programs would stop.
    #[cfg(any(feature = "cli", feature = "playground"))]
    pub(crate) fn reason(&self) -> Option<&str> {
        self.doubt.as_deref().or(self.stop.as_deref())
    }
}

/// A policy that has been proved to contribute to a difference. See [`Run::compare`](crate::Run::compare).
#[derive(Clone, Debug)]
pub struct Cause {
    pub(crate) policy: Policy,
    pub(crate) sighting: Option<Sighting>,
}

/// The first place at which a rule saw a policy make a difference, with the rule's name and message.
#[derive(Clone, Debug)]
pub struct Sighting {
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub rule: String,
    pub file: String,
    pub line: u32,
    #[cfg_attr(
        not(any(feature = "cli", feature = "playground")),
        expect(dead_code, reason = "the library does not show it")
    )]
    pub message: String,
}

impl Cause {
    /// Returns the name of the policy, as `m4 --list-policies` shows it.
    pub fn policy(&self) -> &str {
        self.policy.name()
    }

    /// Returns the file and the line where the policy first made a difference, or `None` if that is not
    /// known.
    pub fn place(&self) -> Option<(&str, u32)> {
        self.sighting.as_ref().map(|sighting| (&*sighting.file, sighting.line))
    }
}
