//! Passes each question to the rules that are interested in it.

use super::blame::is_to_blame;
use super::hazard::warns_of_hazards;
use super::inspection::{Context, HazardHandler, Inspection};
use super::rule::{Interest, Rule};
use super::rules::all_rules;
use crate::engine::{Outcome, Question, Topic, View};
use crate::profile::{Policies, Policy, Profile};

/// Runs the portability rules for one watcher.
pub struct Inspector {
    context: Context,
    /// The policies of every profile that the watcher may compare the running profile with.
    others: Vec<Policies>,
    /// The rules for each builtin, by the id of the builtin.
    by_builtin: RuleCache,
    /// The rules for each policy, by the number of the policy. One more entry has those for `Topic::Name`.
    by_policy: RuleCache,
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
            by_builtin: RuleCache::default(),
            by_policy: RuleCache::default(),
        }
    }

    /// Runs each rule that is interested in `question`, and calls `handler` for each hazard that they report.
    pub fn inspect(&mut self, view: &View, question: &Question, handler: HazardHandler) -> Outcome {
        let uncached;
        let rules = match question.topic {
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
                uncached = rules_with(|interest| interest == Interest::Topic(topic));
                &uncached
            }
        };
        for &rule in rules {
            let policy = if let Topic::Policy(asked) = question.topic { asked } else { rule.policy };
            let mut inspection =
                Inspection::new(view, question, &rule.text, rule.stance, policy, &mut self.context, handler);
            (rule.inspect)(&mut inspection)?;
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

/// Lists of rules by a small index. Each list is built when it is first needed.
#[derive(Default)]
struct RuleCache(Vec<Option<Vec<&'static Rule>>>);

impl RuleCache {
    /// Returns the list at `index`. The first time, it is filled with the rules that have a wanted interest.
    fn get(&mut self, index: usize, is_wanted: impl Fn(Interest) -> bool) -> &[&'static Rule] {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index].get_or_insert_with(|| rules_with(is_wanted))
    }
}

/// Returns the rules that have an interest for which `is_wanted` is true.
fn rules_with(is_wanted: impl Fn(Interest) -> bool) -> Vec<&'static Rule> {
    all_rules().iter().filter(|rule| rule.interests.iter().copied().any(&is_wanted)).collect()
}
