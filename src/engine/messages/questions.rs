//! Asking a policy. One call both returns the answer and tells the watchers, so that neither step can
//! be forgotten.
//!
//! The watchers get a [`Question`], which can say of any two dialects whether they would act differently
//! at this point. The four ways to ask differ only in how they work that out.

use std::cell::RefCell;

use super::reporter::{Reporter, Severity};
use crate::engine::base::Outcome;
use crate::engine::watch::{About, Question, Site, Subject, Topic};
use crate::profile::{Measure, Policies, Policy, PolicyValue};

impl Reporter<'_, '_> {
    /// Returns the value of a policy. Use this where each value leads to a different result.
    #[inline(always)]
    pub fn ask<P: PolicyValue>(&mut self, about: About) -> Outcome<P> {
        self.ask_outcome(about, |value| value)
    }

    /// Returns the `outcome` of a policy's value. Use this where several values may have the same outcome.
    #[inline(always)]
    pub fn ask_outcome<P: PolicyValue, T: PartialEq>(
        &mut self,
        about: About,
        outcome: impl Fn(P) -> T,
    ) -> Outcome<T> {
        if self.watch.needs().questions {
            let differ = &|one: &Policies, other: &Policies| {
                P::of(one) != P::of(other) && outcome(P::of(one)) != outcome(P::of(other))
            };
            self.reborrow().tell_question(&Question { topic: Topic::Policy(P::POLICY), about, differ })?;
        }
        Ok(outcome(P::of(self.settings.policies())))
    }

    /// Returns an `outcome` that depends on `policy` in combination with other policies. A difference
    /// between dialects is put down to `policy`.
    pub fn ask_combined<T: PartialEq>(
        &mut self,
        policy: Policy,
        about: About,
        outcome: impl Fn(&Policies) -> T,
    ) -> Outcome<T> {
        if self.watch.needs().questions {
            let differ = &|one: &Policies, other: &Policies| outcome(one) != outcome(other);
            self.tell_question(&Question { topic: Topic::Policy(policy), about, differ })?;
        }
        Ok(outcome(self.settings.policies()))
    }

    /// Returns the result of `evaluate`, which runs a small language such as that of `eval` and depends on
    /// `policies`. Watchers may have it run again for other dialects, unless `is_same_everywhere` is true
    /// of the first result.
    #[inline(always)]
    pub fn ask_language<T: PartialEq>(
        &mut self,
        about: About,
        policies: &'static [Policy],
        is_same_everywhere: impl FnOnce(&T) -> bool,
        mut evaluate: impl FnMut(&Policies) -> T,
    ) -> Outcome<T> {
        let result = evaluate(self.settings.policies());
        if self.watch.needs().questions && !is_same_everywhere(&result) {
            self.reborrow().tell_language_question(about, policies, &result, &mut evaluate)?;
        }
        Ok(result)
    }

    /// Whether a policy has to be asked at all: its value is not GNU m4's, or a watcher wants questions.
    /// Check this first where it takes time to find out whether the policy applies.
    #[inline(always)]
    pub fn must_ask<P: PolicyValue>(&self) -> bool {
        self.watch.needs().questions || P::of(self.settings.policies()) != P::GNU
    }

    /// Tells the watchers of something that real programs differ on, though this run does the same under
    /// every profile.
    #[inline(always)]
    pub fn tell(&mut self, topic: Topic, about: About) -> Outcome {
        if self.watch.needs().questions {
            self.reborrow().tell_question(&Question { topic, about, differ: &|_, _| false })
        } else {
            Ok(())
        }
    }

    /// Tells the watchers if `amount` is more than some real program has capacity for.
    #[inline(always)]
    pub(in crate::engine) fn tell_of_amount(
        &mut self,
        measure: Measure,
        amount: usize,
        site: Site,
    ) -> Outcome {
        if self.watch.passes_new_limit(measure, amount) {
            let subject = Subject::Amount(measure, amount, &self.settings.capacities);
            self.tell(Topic::Capacity, About { site, subject, args: None })
        } else {
            Ok(())
        }
    }

    /// Hands a question to the watchers, and reports the warnings that they answer with.
    #[inline(never)]
    fn tell_question(&mut self, question: &Question) -> Outcome {
        let mut warnings = Vec::new();
        self.tell_watchers(|watcher, view| watcher.asked(view, question, &mut warnings))?;
        warnings.iter().try_for_each(|warning| self.report(Severity::Warning, warning.site, &warning.message))
    }

    #[cold]
    fn tell_language_question<T: PartialEq>(
        &mut self,
        about: About,
        policies: &'static [Policy],
        own_result: &T,
        evaluate: &mut dyn FnMut(&Policies) -> T,
    ) -> Outcome {
        let are_alike =
            |one: &Policies, other: &Policies| policies.iter().all(|&policy| one.agrees_with(other, policy));
        let own = *self.settings.policies();
        // Dialects that are alike in these policies share one evaluation.
        let cache = RefCell::new((evaluate, Vec::<(Policies, T)>::new()));
        let differ = &|one: &Policies, other: &Policies| {
            let (evaluate, results) = &mut *cache.borrow_mut();
            // An index into `results`, or `None` for the run's own result.
            let indexes = [one, other].map(|wanted| {
                (!are_alike(wanted, &own)).then(|| {
                    results.iter().position(|(tried, _)| are_alike(tried, wanted)).unwrap_or_else(|| {
                        results.push((*wanted, evaluate(wanted)));
                        results.len() - 1
                    })
                })
            });
            let [one, other] = indexes.map(|index| index.map_or(own_result, |index| &results[index].1));
            indexes[0] != indexes[1] && one != other
        };
        self.tell_question(&Question { topic: Topic::Language(policies), about, differ })
    }
}
