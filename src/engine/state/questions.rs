//! Asking a policy. The one call both gives the answer and tells the watchers, so that neither can
//! be forgotten.

use std::cell::RefCell;

use super::Engine;
use crate::engine::base::{Outcome, block};
use crate::engine::macros::{Definition, Native};
use crate::engine::watch::{About, Anchor, NameUse, Question, Site, Subject, Topic};
use crate::profile::{Policies, Policy, PolicyValue};

impl Engine<'_> {
    /// The value of a policy, at a point where each value leads to another result.
    #[inline(always)]
    pub fn ask<P: PolicyValue>(&mut self, about: About) -> Outcome<P> {
        self.decide(about, |value| value)
    }

    /// What a policy leads to, at a point where some of its values may lead to the same.
    #[inline(always)]
    pub fn decide<P: PolicyValue, T: PartialEq>(
        &mut self,
        about: About,
        outcome: impl Fn(P) -> T,
    ) -> Outcome<T> {
        if self.needs.questions {
            let differ = &|one: &Policies, other: &Policies| {
                P::of(one) != P::of(other) && outcome(P::of(one)) != outcome(P::of(other))
            };
            self.tell_of(&Question { topic: Topic::Policy(P::POLICY), about, differ })?;
        }
        Ok(outcome(P::of(self.policies())))
    }

    /// The same, where what `policy` leads to depends on others too.
    pub fn weigh<T: PartialEq>(
        &mut self,
        policy: Policy,
        about: About,
        outcome: impl Fn(&Policies) -> T,
    ) -> Outcome<T> {
        if self.needs.questions {
            let differ = &|one: &Policies, other: &Policies| outcome(one) != outcome(other);
            self.tell_of(&Question { topic: Topic::Policy(policy), about, differ })?;
        }
        Ok(outcome(self.policies()))
    }

    /// Whether there is a point in finding out if a policy applies: it departs from GNU m4, or a
    /// watcher wants to hear of it.
    #[inline(always)]
    pub fn may_matter<P: PolicyValue>(&self) -> bool {
        self.needs.questions || P::of(self.policies()) != P::GNU
    }

    /// The result of some `work` in a small language that depends on `policies`. For a result that
    /// `is_agreed`, no other dialect needs trying.
    #[inline(always)]
    pub fn consult<T: PartialEq>(
        &mut self,
        about: About,
        policies: &'static [Policy],
        is_agreed: impl FnOnce(&T) -> bool,
        mut work: impl FnMut(&Policies) -> T,
    ) -> Outcome<T> {
        let result = work(self.policies());
        if self.needs.questions && !is_agreed(&result) {
            self.tell_of_work(about, policies, &result, &mut work)?;
        }
        Ok(result)
    }

    #[cold]
    fn tell_of_work<T: PartialEq>(
        &mut self,
        about: About,
        policies: &'static [Policy],
        result: &T,
        work: &mut dyn FnMut(&Policies) -> T,
    ) -> Outcome {
        let are_alike =
            |one: &Policies, other: &Policies| policies.iter().all(|&it| one.agrees_with(other, it));
        // Each way of working is tried once.
        let (own, memory) = (*self.policies(), RefCell::new((work, Vec::<(Policies, T)>::new())));
        let differ = &|one: &Policies, other: &Policies| {
            let (work, known) = &mut *memory.borrow_mut();
            let places = [one, other].map(|wanted| {
                (!are_alike(wanted, &own)).then(|| {
                    known.iter().position(|(tried, _)| are_alike(tried, wanted)).unwrap_or_else(|| {
                        known.push((*wanted, work(wanted)));
                        known.len() - 1
                    })
                })
            });
            let [one, other] = places.map(|place| place.map_or(result, |index| &known[index].1));
            places[0] != places[1] && one != other
        };
        self.tell_of(&Question { topic: Topic::Language(policies), about, differ })
    }

    /// Tells the watchers of something that the run treats alike under all policies.
    #[inline(always)]
    pub fn mention(&mut self, topic: Topic, about: About) -> Outcome {
        if self.needs.questions {
            self.tell_of(&Question { topic, about, differ: &|_, _| false })
        } else {
            Ok(())
        }
    }

    /// Tells the watchers of a name that was just read, if dialects may treat it differently.
    pub(in crate::engine) fn mention_word(
        &mut self,
        name: &[u8],
        definition: &Definition,
        has_arguments: bool,
    ) -> Outcome {
        let is_bare = match *definition {
            Definition::Builtin { id, .. } | Definition::Absent(Native::Builtin(id)) => {
                !has_arguments && self.builtins[id].needs_arguments
            }
            Definition::Platform(_) | Definition::Absent(_) => !has_arguments,
            _ => false,
        };
        if !is_bare && !definition.native().is_some_and(|native| self.builtins.is_extension(native)) {
            return Ok(());
        }
        self.settle_history(self.input.height());
        let after = *block(self.input.buffered(), 0);
        let site =
            Site { location: self.input.location(), anchor: Anchor::Text { token: name, after: &after } };
        let subject = Subject::Name(name, definition, if is_bare { NameUse::Bare } else { NameUse::Used });
        self.mention(Topic::Name, About { site, subject, args: None })
    }
}
