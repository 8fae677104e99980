//! The interface that rules are written against: what a rule can look at, and how it reports a hazard.

use super::hazard::{Differ, Hazard, Stance};
use super::leftovers::Leftovers;
use crate::analysis::chain::Chains;
use crate::analysis::findings::{At, Doubt, Occurrence, Rule};
use crate::engine::{BuiltinId, Outcome, Question, Site, Subject, Topic, View};
use crate::hash::HashSet;
use crate::languages::translit::Translator;
use crate::profile::{Policies, Policy};

/// The function through which a watcher receives each hazard.
pub type HazardHandler<'h> = &'h mut dyn FnMut(&Hazard) -> Outcome;

/// The settings and the state that all inspections of one run share.
pub struct Context {
    /// The policies of the running profile.
    pub own: Policies,
    /// Whether it counts as a difference that one dialect warns and another does not.
    warnings_matter: bool,
    memory: Memory,
}

/// The state that is kept from one question to the next.
#[derive(Default)]
struct Memory {
    chains: Chains,
    translator: Translator,
    leftovers: Leftovers,
    copied_builtins: HashSet<BuiltinId>,
    /// The occurrence that each rule saved with [`Inspection::remember_site`], by the name of the rule.
    remembered: Vec<(&'static str, Occurrence)>,
}

impl Context {
    pub fn new(own: Policies, warnings_matter: bool) -> Context {
        Context { own, warnings_matter, memory: Memory::default() }
    }

    pub fn leftovers(&mut self) -> &mut Leftovers {
        &mut self.memory.leftovers
    }
}

/// One question, as it is presented to one rule.
pub struct Inspection<'i, 'a> {
    pub view: &'i View<'i, 'a>,
    pub question: &'i Question<'i>,
    /// The policies of the running profile.
    pub own: &'i Policies,
    /// Whether it counts as a difference that one dialect warns and another does not.
    pub warnings_matter: bool,
    /// Where a hazard will be reported. This starts as the site of the question, and the rule may change it.
    pub site: Site,
    /// The stance that a hazard will have. This starts as the rule's stance, and the rule may change it.
    pub stance: Stance,
    /// The policy that a hazard will name. This starts as the policy that was asked, if one was, and
    /// otherwise as the rule's main policy. The rule may change it.
    pub policy: Policy,
    /// The advice that a hazard will have. This starts as the rule's remedy, and the rule may change it.
    pub help: &'static str,
    /// If a rule sets this, a check runs the input again to see whether the hazard changes what is printed.
    pub doubt: Option<Doubt>,
    cited_argument: Option<usize>,
    rule: &'static Rule,
    memory: &'i mut Memory,
    handler: HazardHandler<'i>,
}

impl<'i, 'a> Inspection<'i, 'a> {
    pub fn new(
        view: &'i View<'i, 'a>,
        question: &'i Question<'i>,
        rule: &'static Rule,
        stance: Stance,
        policy: Policy,
        context: &'i mut Context,
        handler: HazardHandler<'i>,
    ) -> Self {
        Inspection {
            view,
            question,
            own: &context.own,
            warnings_matter: context.warnings_matter,
            site: question.about.site,
            stance,
            policy,
            help: rule.remedy,
            doubt: None,
            cited_argument: None,
            rule,
            memory: &mut context.memory,
            handler,
        }
    }

    /// Returns what the question is about.
    pub fn subject(&self) -> Subject<'i> {
        self.question.about.subject
    }

    /// Returns the text that the question is about, or empty text if its subject is not text.
    pub fn text(&self) -> &'i [u8] {
        if let Subject::Text(text) = self.subject() { text } else { b"" }
    }

    /// Returns an argument of the call that the question comes from, or empty text if there is no such
    /// argument or call. Argument 0 is the name of the macro.
    pub fn argument(&self, index: usize) -> &'i [u8] {
        self.question.about.args.map_or(b"", |args| args.get(index))
    }

    /// Like [`Self::argument`], for the argument that causes the hazard. If that was written far from the call, the
    /// finding shows where.
    pub fn cite_argument(&mut self, index: usize) -> &'i [u8] {
        self.cited_argument = Some(index);
        self.argument(index)
    }

    /// Returns how many arguments the call has, or 0 if the question does not come from a call.
    pub fn argument_count(&self) -> usize {
        self.question.about.args.map_or(0, |args| args.count)
    }

    /// Returns whether the question is about a call of the builtin that has this original name.
    pub fn is_call_of(&self, builtin: &str) -> bool {
        matches!(self.question.topic, Topic::Builtin(id) if self.view.builtins[id].name == builtin)
    }

    /// Returns what System V m4 takes for the second argument of this call, if that is known.
    pub fn leftover_argument(&self) -> Option<&[u8]> {
        self.memory.leftovers.second_argument()
    }

    /// Returns whether the name that was just read, if it is left as text, goes to a diversion that
    /// discards it.
    pub fn is_word_discarded(&self) -> bool {
        self.question.about.args.is_none()
            && self.view.writer.is_discarding()
            && self.view.history.open_calls() == 0
    }

    /// Returns the extensions that the input has copied with `defn`.
    pub fn copied_builtins(&mut self) -> &mut HashSet<BuiltinId> {
        &mut self.memory.copied_builtins
    }

    /// Returns a translator for `translit` that caches its tables from one question to the next.
    pub fn translator(&mut self) -> &mut Translator {
        &mut self.memory.translator
    }

    /// Reports a hazard with the message that `describe` builds. The question says which dialects differ.
    pub fn report(&mut self, describe: impl Fn() -> String) -> Outcome {
        self.send(At::Now(self.site), self.question.differ, None, &describe)
    }

    /// Reports a hazard on which two dialects differ if `outcome` returns different values for them.
    pub fn report_outcome<T: PartialEq>(
        &mut self,
        outcome: impl Fn(&Policies) -> T,
        describe: impl Fn() -> String,
    ) -> Outcome {
        self.send(At::Now(self.site), &|one, other| outcome(one) != outcome(other), None, &describe)
    }

    /// Reports a hazard that the values of no policy describe. `is_affected` returns whether it affects a
    /// dialect. `effects` says what an unaffected dialect does, and then what an affected one does.
    pub fn report_effects(
        &mut self,
        is_affected: impl Fn(&Policies) -> bool,
        effects: [&'static str; 2],
        describe: impl Fn() -> String,
    ) -> Outcome {
        self.send(At::Now(self.site), &|_, target| is_affected(target), Some(effects), &describe)
    }

    /// Saves the current site, in case a later question shows that it is a hazard. Each rule can save one
    /// site at a time. See [`report_at_remembered_site`](Self::report_at_remembered_site).
    pub fn remember_site(&mut self) -> Outcome {
        let occurrence = Occurrence::new(self.view, self.site, &mut self.memory.chains)?;
        self.memory.remembered.retain(|(rule, _)| *rule != self.rule.name);
        self.memory.remembered.push((self.rule.name, occurrence));
        Ok(())
    }

    /// Reports a hazard at the site that this rule last saved, or at the current site if it has saved none.
    pub fn report_at_remembered_site(&mut self, describe: impl Fn() -> String) -> Outcome {
        let remembered = self.memory.remembered.iter().find(|(rule, _)| *rule == self.rule.name);
        let Some((_, occurrence)) = remembered.cloned() else { return self.report(describe) };
        self.send(At::Earlier(&occurrence), self.question.differ, None, &describe)
    }

    /// Builds a hazard and passes it to the watcher.
    fn send(
        &mut self,
        at: At,
        differ: Differ,
        effects: Option<[&'static str; 2]>,
        describe: &dyn Fn() -> String,
    ) -> Outcome {
        let Inspection { rule, stance, policy, question, cited_argument, help, doubt, .. } = *self;
        let about = question.about;
        (self.handler)(&Hazard {
            rule,
            stance,
            policy,
            effects,
            about,
            describe,
            help,
            doubt,
            at,
            cited_argument,
            differ,
        })
    }
}
