//! Raises the questions that a call would raise if it ran, as far as its text alone shows them.
//!
//! The rules answer these questions as they do those of a run, so no rule needs code for text that did not run. Where an
//! argument is not known, a few samples stand in for it, and two dialects differ only if they differ on a sample.

use std::cell::RefCell;
use std::ops::Range;

use super::expression::Expression;
use crate::engine::{
    About, Args, BLOCK, Definition, Location, NameUse, Native, Outcome, Question, Runs, Site, SourceId,
    Subject, Topic, View,
};
use crate::languages::eval::Evaluator;
use crate::languages::pattern::{self, Cache, Limits, Search, Wanted};
use crate::profile::{Policies, Policy};
use crate::text::plain_number;
use crate::written::{self, Argument, Call, Kind, Parser};

/// A longer expression or pattern is not examined.
const MAX_LENGTH: usize = 1000;

/// Asks questions about one piece of a file.
pub struct Asker<'a, 'v> {
    pub view: &'a View<'a, 'v>,
    pub own: &'a Policies,
    pub source: SourceId,
    pub text: &'a [u8],
    /// Returns a parser for a range of the text.
    pub parse: &'a dyn Fn(Range<usize>) -> Parser<'a>,
    pub answer: &'a mut dyn FnMut(&Question) -> Outcome,
}

impl<'a> Asker<'a, '_> {
    /// Asks about each parameter of more than one digit in the `body` of a definition.
    pub fn ask_about_parameters(&mut self, body: Range<usize>) -> Outcome {
        let text = &self.text[body.clone()];
        for range in written::long_parameters(text) {
            let place = body.start + range.start..body.start + range.end;
            self.ask_policy(Policy::Parameters, place, Subject::Text(&text[range]), &[])?;
        }
        Ok(())
    }

    /// Asks about the word at `name`, which has this `definition`. Unless `may_be_bare`, a word without a `(` after it
    /// is not asked about, because one may follow when it is read.
    pub fn ask_about_name(
        &mut self,
        name: Range<usize>,
        definition: &Definition,
        may_be_bare: bool,
    ) -> Outcome {
        let Some(native) = definition.native() else { return Ok(()) };
        let (word, builtins) = (&self.text[name.clone()], self.view.builtins);
        let is_bare = self.text.get(name.end) != Some(&b'(')
            && !matches!(native, Native::Builtin(id) if !builtins[id].needs_arguments);
        if is_bare && !may_be_bare || !is_bare && !builtins.is_extension(native) {
            return Ok(());
        }
        let subject = Subject::Name(word, definition, if is_bare { NameUse::Bare } else { NameUse::Used });
        self.ask(Topic::Name, name, subject, &[], &|_, _| false)
    }

    /// Asks about the arguments of a call of the builtin that has this original name.
    pub fn ask_about_arguments(&mut self, builtin: &str, call: &Call) -> Outcome {
        let literal = |number: usize| match call.arguments.get(number - 1) {
            Some(argument) => self.literal(argument),
            None => Some(&b""[..]),
        };
        match (builtin, &call.arguments[..]) {
            ("divert" | "undivert", [_, ..]) => match literal(1).and_then(plain_number) {
                Some(number @ 10..) => self.ask_policy(
                    Policy::Diversions,
                    call.name.clone(),
                    Subject::Number(number.into()),
                    &[],
                ),
                _ => Ok(()),
            },
            ("translit", [_, _, ..]) => {
                let every_character: Vec<_> = (b' '..=b'~').collect();
                let [text, from, to] = [1, 2, 3].map(literal);
                let arguments =
                    [text.unwrap_or(&every_character), from.unwrap_or(b"abc"), to.unwrap_or_default()];
                self.ask_policy(Policy::TranslitRanges, call.name.clone(), Subject::Call, &arguments)
            }
            ("eval", [expression, ..]) => self.ask_about_expression(call, expression),
            ("patsubst" | "regexp", [_, _, ..]) => {
                let wanted = match (builtin, call.arguments.len()) {
                    ("patsubst", _) => Wanted::WholeText,
                    (_, 2) => Wanted::Position,
                    _ => Wanted::Replacement,
                };
                self.ask_about_search(call, wanted, [1, 2, 3].map(literal))
            }
            _ => Ok(()),
        }
    }

    /// Returns the text of an argument if that is the same in every call: one string, or plain text.
    fn literal(&self, argument: &Argument) -> Option<&'a [u8]> {
        let range = match &argument.nodes[..] {
            [node] if let Kind::String { content, .. } = &node.kind => content.clone(),
            nodes if nodes.iter().all(|node| matches!(node.kind, Kind::Text | Kind::Word)) => {
                argument.range.clone()
            }
            _ => return None,
        };
        Some(&self.text[range]).filter(|text| written::parameters(text).next().is_none())
    }

    fn ask_about_expression(&mut self, call: &Call, argument: &Argument) -> Outcome {
        let expression = Expression::of(self.text, argument, self.parse);
        let Some(expression) = expression.filter(|_| argument.range.len() <= MAX_LENGTH) else {
            return Ok(());
        };
        let evaluate = |text: &[u8], policies: &Policies| Evaluator::default().evaluate(text, policies, 0);
        // An error is most likely the sample's fault, as where a parameter holds an operator or a divisor.
        let samples: Vec<_> = [b'2', b'1', b'0']
            .map(|digit| expression.with_operands(digit))
            .into_iter()
            .filter(|sample| {
                let evaluation = evaluate(sample, self.own);
                evaluation.result.is_ok() && !evaluation.usage.zero_divisor
            })
            .collect();
        // The other policies of `eval` depend on the values of the operands.
        const POLICIES: &[Policy] = &[Policy::EvalExtensions, Policy::EvalPrecedence, Policy::EvalEquals];
        let differ = |one: &Policies, other: &Policies| {
            let other = POLICIES.iter().fold(*one, |mixed, &policy| mixed.with_value_from(policy, other));
            samples.iter().any(|sample| evaluate(sample, one) != evaluate(sample, &other))
        };
        let shown = &self.text[argument.literal(self.text).unwrap_or(argument.range.clone())];
        self.ask(Topic::Language(POLICIES), call.name.clone(), Subject::Call, &[shown], &differ)
    }

    fn ask_about_search(
        &mut self,
        call: &Call,
        wanted: Wanted,
        [text, pattern, replacement]: [Option<&[u8]>; 3],
    ) -> Outcome {
        let Some(pattern) = pattern.filter(|pattern| pattern.len() <= MAX_LENGTH) else { return Ok(()) };
        let replacement = replacement.unwrap_or(b"x");
        // Most patterns match their own text, once some of the special characters are gone.
        let without =
            |special: &[u8]| pattern.iter().copied().filter(|byte| !special.contains(byte)).collect();
        let samples: Vec<Vec<u8>> = match text.filter(|text| text.len() <= MAX_LENGTH) {
            Some(text) => vec![text.to_vec()],
            None => vec![without(br"\"), without(br"\()[]{}|^$*+?"), b"An example_1, (a.b/c-d)\n\t".to_vec()],
        };
        let cache = RefCell::new(Cache::default());
        let answer = |text: &[u8], policies: &Policies| {
            let limits = Limits { max_memory: self.view.budget.available(), steps: 100_000 };
            let search =
                Search { wanted, text, pattern, replacement, locale: None, limits, lists_parts: false };
            search.run(&mut cache.borrow_mut(), policies, Vec::new())
        };
        let differ = |one: &Policies, other: &Policies| {
            samples.iter().any(|text| answer(text, one) != answer(text, other))
        };
        let arguments = [&samples[0], pattern, replacement];
        self.ask(Topic::Language(pattern::POLICIES), call.name.clone(), Subject::Call, &arguments, &differ)
    }

    /// Asks a question on which two dialects differ if they have different values for `policy`.
    fn ask_policy(
        &mut self,
        policy: Policy,
        place: Range<usize>,
        subject: Subject,
        arguments: &[&[u8]],
    ) -> Outcome {
        self.ask(Topic::Policy(policy), place, subject, arguments, &|one, other| {
            !one.agrees_with(other, policy)
        })
    }

    /// Asks a question about a call whose name is at `place`.
    fn ask(
        &mut self,
        topic: Topic,
        place: Range<usize>,
        subject: Subject,
        arguments: &[&[u8]],
        differ: &dyn Fn(&Policies, &Policies) -> bool,
    ) -> Outcome {
        let (mut buffer, mut bounds) = (vec![0; BLOCK], vec![BLOCK]);
        for text in [&self.text[place.clone()]].iter().chain(arguments) {
            buffer.extend_from_slice(text);
            bounds.push(buffer.len());
        }
        buffer.extend([0; BLOCK]);
        let args = Args::new((&buffer, Runs::NONE), &bounds, 0, &[], Location::NOWHERE);
        let site = Site::text(Location::NOWHERE, self.source.start().after(place.start).span(place.len()));
        (self.answer)(&Question { topic, about: About { site, subject, args: Some(&args) }, differ })
    }
}
