//! A hazard is what a rule saw. This module also works out how a hazard affects each profile.

use crate::analysis::findings::{At, Doubt, Rule};
use crate::engine::About;
use crate::profile::{Policies, Policy, PortabilityWarnings, Profile};

/// A function that returns whether two dialects would act differently at some point of a run.
pub type Differ<'d> = &'d dyn Fn(&Policies, &Policies) -> bool;

/// Something that a rule saw in a run, and that other dialects may treat differently.
pub struct Hazard<'h> {
    /// The rule that saw the hazard.
    pub rule: &'static Rule,
    pub stance: Stance,
    /// The policy that the difference comes from. A hazard that has no policy of its own has
    /// `Policy::PortabilityWarnings` here.
    pub policy: Policy,
    /// Two phrases that say what an unaffected dialect does, and what an affected one does. If this is
    /// `None`, the values of `policy` say what each dialect does.
    pub effects: Option<[&'static str; 2]>,
    /// The subject of the question that led to the hazard.
    pub about: About<'h>,
    /// Builds the message. Most hazards are never shown, so it is built only on demand.
    pub describe: &'h dyn Fn() -> String,
    /// Advice for the case at hand.
    pub help: &'static str,
    pub doubt: Option<Doubt>,
    pub at: At<'h>,
    /// The number of the argument that the message quotes, if the finding should show where that was written.
    pub cited_argument: Option<usize>,
    /// Returns whether two dialects act differently here. For a hazard with `effects`, it returns whether
    /// the second dialect is affected, and ignores the first.
    pub differ: Differ<'h>,
}

/// The kind of a hazard, which determines whether the `posix` profile warns of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    /// POSIX leaves the result unspecified, so this is a hazard even where all our profiles agree.
    /// `posix` always warns of it.
    Open,
    /// Real dialects disagree, so a portable file cannot rely on the result. `posix` warns of it wherever
    /// a real dialect would act differently.
    Disputed,
    /// Like `Disputed`, though POSIX defines the result. The warning says so.
    Defined,
    /// `--check` reports the difference, but `posix` does not warn of it.
    Settled,
    /// The finding is only for information, as when the input tests for a dialect on purpose.
    Note,
    /// Some real program crashes here, or prints garbage. No profile copies that.
    Breaks,
    /// Some real program is sure to stop here, at a fixed capacity or at an option. No profile copies that.
    Stops,
}

impl Stance {
    /// Returns whether a finding with this stance is a note, which is reported but does not fail a check.
    pub fn is_note(self) -> bool {
        self == Stance::Note
    }
}

/// How a hazard affects a target, in order from the least to the most severe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The target acts as the running profile does.
    Same,
    /// The result is the same, but one of the two profiles warns.
    Warned,
    /// The target has a different result.
    Differs,
}

impl Hazard<'_> {
    /// Returns whether the real program of a dialect crashes or stops here, unlike its profile.
    pub fn breaks(&self, policies: &Policies) -> bool {
        matches!(self.stance, Stance::Breaks | Stance::Stops)
            && policies.original.is_program()
            && (self.differ)(policies, policies)
    }

    /// Returns whether a policy accounts for the hazard. If not, the hazard is only a fact about a real
    /// program, and cannot cause a difference between two profiles.
    pub fn is_caused_by_policy(&self) -> bool {
        self.effects.is_none() || self.policy != Policy::PortabilityWarnings
    }

    /// Returns a phrase that says what a dialect does here. `is_affected` is true if the caller already
    /// knows that the hazard affects this dialect.
    pub fn effect(&self, policies: &Policies, is_affected: bool) -> &'static str {
        match self.effects {
            Some([_, affected]) if is_affected || (self.differ)(policies, policies) => affected,
            Some([unaffected, _]) => unaffected,
            None => policies.value(self.policy).effect,
        }
    }

    /// Returns whether a run under `policies` warns of the hazard.
    pub fn causes_warning(&self, policies: &Policies) -> bool {
        warns_of_hazards(policies)
            && match self.stance {
                Stance::Open => true,
                Stance::Disputed | Stance::Defined => {
                    Profile::LINEAGES.iter().any(|real| (self.differ)(policies, &real.policies))
                }
                Stance::Settled | Stance::Note | Stance::Breaks | Stance::Stops => false,
            }
    }

    /// Returns how the hazard affects `target`, compared with the running profile `own`. If
    /// `warnings_matter`, a warning from either of the two counts too.
    pub fn verdict(&self, own: &Policies, target: &Policies, warnings_matter: bool) -> Verdict {
        if (self.differ)(own, target) {
            Verdict::Differs
        } else if self.stance == Stance::Open && warns_of_hazards(target)
            || warnings_matter && (self.causes_warning(target) || self.causes_warning(own))
        {
            Verdict::Warned
        } else {
            Verdict::Same
        }
    }
}

/// Returns whether a profile gives portability warnings, as `posix` does.
pub fn warns_of_hazards(policies: &Policies) -> bool {
    policies.portability_warnings == PortabilityWarnings::On
}
