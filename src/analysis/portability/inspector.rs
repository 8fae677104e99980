//! Passes each question to the rules that are interested in it.

use super::blame::is_to_blame;
use super::detector::{Detector, Interest};
use super::hazard::warns_of_hazards;
use super::inspection::{Context, HazardHandler, Inspection};
use super::rules::all_detectors;
use crate::engine::{Args, Outcome, Question, Topic, View};
use crate::profile::{Policies, Policy, Profile};

/// Runs the portability rules for one watcher.
pub struct Inspector {
    context: Context,
    /// The policies of every profile that the watcher may compare the running profile with.
    others: Vec<Policies>,
    /// The detectors for each builtin, by the id of the builtin.
    by_builtin: DetectorCache,
    /// The detectors for each policy, by the number of the policy. One more entry has those for `Topic::Name`.
    by_policy: DetectorCache,
}

impl Inspector {
    /// Makes an inspector for a run under the profile `own`, which is compared with `targets`. If
    /// `warnings_matter`, it counts as a difference that one dialect warns and another does not.
    pub fn new(own: Profile, targets: &[Profile], warnings_matter: bool) -> Inspector {
        // Whether a profile warns of a disputed result depends on the real dialects, so they count too.
        let any_warns = targets.iter().chain([&own]).any(|profile| warns_of_hazards(&profile.policies));
        let real =
            Profile::LINEAGES.iter().filter(|real| any_warns && !targets.contains(real) && **real != own);
        Inspector {
            context: Context::new(own.policies, warnings_matter),
            others: targets.iter().chain(real).map(|profile| profile.policies).collect(),
            by_builtin: DetectorCache::default(),
            by_policy: DetectorCache::default(),
        }
    }

    /// Takes note of a call that is about to be expanded. Only the rule `crash` needs this.
    #[inline]
    pub fn observe_call(&mut self, view: &View, args: &Args) {
        self.context.leftovers().record(args, view.history.open_calls() > 0);
    }

    /// Runs each rule that is interested in `question`, and calls `handler` for each hazard that they report.
    pub fn inspect(&mut self, view: &View, question: &Question, handler: HazardHandler) -> Outcome {
        let uncached;
        let detectors = match question.topic {
            Topic::Language(policies) => return self.inspect_each_policy(view, question, policies, handler),
            Topic::Policy(policy) => {
                self.by_policy.get(policy as usize, |interest| interest == Interest::Policy(policy))
            }
            Topic::Builtin(id) => self.by_builtin.get(id.0 as usize, |interest| match interest {
                Interest::Builtin(name) => view.builtins.find(name.as_bytes()) == Some(id),
                _ => false,
            }),
            Topic::Name => {
                self.by_policy.get(Policy::ALL.len(), |interest| interest == Interest::Topic(Topic::Name))
            }
            topic => {
                uncached = detectors_with(|interest| interest == Interest::Topic(topic));
                &uncached
            }
        };
        for &Detector { ref rule, stance, policy, inspect, .. } in detectors.iter().copied() {
            let policy = if let Topic::Policy(asked) = question.topic { asked } else { policy };
            inspect(&mut Inspection::new(view, question, rule, stance, policy, &mut self.context, handler))?;
        }
        Ok(())
    }

    /// Splits a question about a small language, such as that of `eval`, into one question for each of the
    /// language's `policies`. In each of those, two dialects differ only if that policy is to blame.
    fn inspect_each_policy(
        &mut self,
        view: &View,
        question: &Question,
        policies: &[Policy],
        handler: HazardHandler,
    ) -> Outcome {
        let own = &self.context.own;
        let may_differ = |other: &&Policies| policies.iter().any(|&policy| !own.agrees_with(other, policy));
        if !self.others.iter().filter(may_differ).any(|other| (question.differ)(own, other)) {
            return Ok(());
        }
        for &policy in policies {
            let differ = &|one: &Policies, other: &Policies| {
                is_to_blame(policy, policies, question.differ, [one, other])
            };
            let narrowed = Question { topic: Topic::Policy(policy), about: question.about, differ };
            self.inspect(view, &narrowed, handler)?;
        }
        Ok(())
    }
}

/// Lists of detectors by a small index. Each list is built when it is first needed.
#[derive(Default)]
struct DetectorCache(Vec<Option<Vec<&'static Detector>>>);

impl DetectorCache {
    /// Returns the list at `index`. The first time, it is filled with the detectors that have a wanted interest.
    fn get(&mut self, index: usize, is_wanted: impl Fn(Interest) -> bool) -> &[&'static Detector] {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index].get_or_insert_with(|| detectors_with(is_wanted))
    }
}

/// Returns the detectors that have an interest for which `is_wanted` is true.
fn detectors_with(is_wanted: impl Fn(Interest) -> bool) -> Vec<&'static Detector> {
    all_detectors().iter().filter(|detector| detector.interests.iter().copied().any(&is_wanted)).collect()
}
