//! Finds the *idle* code in the user's files: the bodies that were never called, and the branches that were never taken.
//!
//! When the run has ended, each call at the top level of a file is parsed with the delimiters that it was read with. The
//! walk goes on into each string that m4 would read as code, and asks the rules about the calls that did not run.

use std::ops::Range;

use super::argument_use::{Use, builtin_named, use_of_argument};
use super::branches::OtherBranch;
use super::coverage::Coverage;
use super::execution::{Execution, FileExecution};
use super::guards::Targets;
use super::idle_questions::Asker;
use super::inspector::Inspector;
use super::judge::{Idle, Judge};
use super::rescans::Rescanned;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::place::Place;
use crate::analysis::source::meaning;
use crate::engine::{Name, Outcome, Question, SourceId, View};
use crate::hash::HashSet;
use crate::written::{Argument, Call, Delimiters, Kind, Meaning, Node, Parser};

/// Strings and calls that are nested more deeply are not looked into.
const MAX_DEPTH: usize = 100;

/// Reports the hazards in idle code to `judge`, and counts what ran in `coverage`.
pub fn review(
    view: &View,
    execution: &Execution,
    (inspector, judge): (&mut Inspector, &mut Judge),
    coverage: &mut Coverage,
) -> Outcome {
    let redefined = &mut HashSet::default();
    for (source, file) in view.sources.files_from(0) {
        let Some(execution) = execution.file(source) else { continue };
        let text = file.text();
        let meaning =
            |word: Range<usize>| meaning(view, &text[word.clone()], || execution.called.contains(word.start));
        for (node, delimiters) in execution.top_level_calls(text, &meaning) {
            let file = File { source, text, execution, delimiters, meaning: &meaning };
            let region =
                Region { state: State::Ran, excluded: 0, macro_name: None, further_scans: 0, depth: 0 };
            Walk { view, file, inspector, judge, coverage, redefined }.node(&node, region, false)?;
        }
    }
    Ok(())
}

/// One of the user's files, with what is needed to parse one call at its top level.
#[derive(Clone, Copy)]
struct File<'f> {
    source: SourceId,
    text: &'f [u8],
    execution: &'f FileExecution,
    delimiters: Delimiters<'f>,
    meaning: &'f dyn Fn(Range<usize>) -> Meaning,
}

impl<'f> File<'f> {
    fn parse(&self, range: Range<usize>) -> Parser<'f> {
        Parser::new(self.text, range, self.delimiters, self.meaning)
    }
}

/// The state, the guards and the macro of the text around a node.
#[derive(Clone, Copy)]
struct Region<'r> {
    state: State,
    /// The targets that an `ifdef` keeps out of the region.
    excluded: Targets,
    /// The name of the innermost macro in whose body the region is.
    macro_name: Option<&'r [u8]>,
    /// How many more times the region's result is read as code. That happens once for each conditional that has the
    /// region in a branch without quotes: in `ifelse(a, b, ifelse(c, d, [X]))`, X is read again if a equals b.
    further_scans: usize,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Ran,
    Idle,
    /// A macro of the user gets the text as an argument, and may or may not read it as code.
    MaybeCode,
}

struct Walk<'w, 'v, 'c> {
    view: &'w View<'w, 'v>,
    file: File<'w>,
    inspector: &'w mut Inspector,
    judge: &'w mut Judge<'c>,
    coverage: &'w mut Coverage,
    /// The predefined names to which some idle code gives a definition. In other idle code they may have that meaning.
    redefined: &'w mut HashSet<Vec<u8>>,
}

impl<'w> Walk<'w, '_, '_> {
    /// Visits a node. `is_last` is true if it ends a string, so that any text may come straight after it.
    fn node(&mut self, node: &Node, region: Region<'w>, is_last: bool) -> Outcome {
        let (name, call) = match &node.kind {
            Kind::Call(call) => (call.name.clone(), Some(call)),
            Kind::Word if region.state != State::Ran => (node.range.clone(), None),
            _ => return Ok(()),
        };
        let (text, has_run) = (self.file.text, self.file.execution.called.contains(name.start));
        if region.state == State::Ran && !has_run || region.depth > MAX_DEPTH {
            return Ok(());
        }
        let definition = self.view.macros.definition(Name::new(&text[name.clone()]));
        // A parameter may join the word to others, and make another name of it.
        let is_whole_word = text.get(name.end) != Some(&b'$') && !matches!(text[..name.start], [.., b'$', _]);
        let builtin = builtin_named(self.view, &text[name.clone()]);
        let is_predefined = definition.native().is_some() && !self.redefined.contains(&text[name.clone()]);
        if !has_run && is_whole_word && (is_predefined || builtin.is_some() && definition.native().is_none())
        {
            self.ask(region, |asker| {
                asker.ask_about_name(name, definition, region.state == State::Idle && !is_last)?;
                builtin.zip(call).map_or(Ok(()), |(builtin, call)| asker.ask_about_arguments(builtin, call))
            })?;
        }
        let region = Region { state: if has_run { State::Ran } else { region.state }, ..region };
        call.map_or(Ok(()), |call| self.arguments(call, builtin, region))
    }

    fn arguments(&mut self, call: &Call, builtin: Option<&str>, region: Region<'w>) -> Outcome {
        let (name, region) =
            (&self.file.text[call.name.clone()], Region { depth: region.depth + 1, ..region });
        for (index, argument) in call.arguments.iter().enumerate() {
            let usage = use_of_argument(name, builtin, index, call.arguments.len());
            let is_branch = matches!(usage, Use::Branch);
            let region = Region { further_scans: if is_branch { region.further_scans } else { 0 }, ..region };
            let inside = match usage {
                Use::Body => Some(self.enter_body(call, argument, region)?),
                Use::Branch => Some(self.enter_branch(call, builtin == Some("ifdef"), index, region)),
                Use::Code => Some(region),
                Use::Unknown if region.state == State::Ran => Some(region),
                Use::Unknown | Use::LibraryBranch => Some(Region { state: State::MaybeCode, ..region }),
                Use::Data => None,
            };
            inside.filter(|_| is_branch).map_or(Ok(()), |inside| self.rescan(argument, inside))?;
            for node in &argument.nodes {
                match (&node.kind, inside) {
                    (Kind::String { content, is_closed: true }, Some(inside)) => {
                        self.string(content, inside)?
                    }
                    _ => {
                        let further_scans = region.further_scans + usize::from(is_branch);
                        self.node(node, Region { further_scans, ..region }, false)?
                    }
                }
            }
        }
        Ok(())
    }

    /// Visits the `content` of a string that is read as code.
    fn string(&mut self, content: &Range<usize>, mut region: Region<'w>) -> Outcome {
        for node in self.file.parse(content.clone()) {
            match &node.kind {
                // The delimiters of the rest are not known.
                Kind::Call(call) if has_role(&self.file.text[call.name.clone()], Role::ChangesSyntax) => {
                    break;
                }
                _ => self.node(&node, region, node.range.end == content.end)?,
            }
            if let (Kind::Call(call), State::Idle) = (&node.kind, region.state) {
                region.excluded |= self.targets_exiting_at(call).unwrap_or(0);
            }
        }
        Ok(())
    }

    /// Returns the targets that would exit in the last branch of `call`, if that is a call of `ifdef`.
    fn targets_exiting_at(&self, call: &Call) -> Option<Targets> {
        let ([name, _, otherwise], text) = (call.arguments.as_array()?, self.file.text);
        let (name, otherwise) = (&text[name.literal(text)?], &text[otherwise.literal(text)?]);
        let exits = builtin_named(self.view, &text[call.name.clone()]) == Some("ifdef")
            && OtherBranch::of_text(self.view, name, otherwise).exit.is_some();
        exits.then(|| self.judge.targets_not_taking(self.view, name, true))
    }

    /// Asks about the words in a `branch` that lose their quotes only in the further scans of its region. The branch may
    /// have run without those scans, since a conditional without quotes runs whether or not its own branch is chosen.
    fn rescan(&mut self, branch: &Argument, region: Region<'w>) -> Outcome {
        /// A longer branch, or any scan after these, is not worth the time.
        const MAX_LENGTH: usize = 4096;
        const MAX_SCANS: usize = 4;
        if region.state == State::MaybeCode || region.further_scans == 0 || branch.range.len() > MAX_LENGTH {
            return Ok(());
        }
        let (view, File { text, delimiters, .. }) = (self.view, self.file);
        let read = |text: &Rescanned| text.read(delimiters, &|word| meaning(view, word, || false));
        // The first reading collects the argument, and the second is the one that `string` stands for.
        let mut left = read(&read(&Rescanned::of(text, branch.range.clone())).0).0;
        for _ in 0..region.further_scans.min(MAX_SCANS) {
            let words;
            (left, words) = read(&left);
            for word in words {
                let definition = view.macros.definition(Name::new(&text[word.clone()]));
                if definition.native().is_some() && !self.file.execution.called.contains(word.start) {
                    self.ask(region, |asker| asker.ask_about_name(word, definition, true))?;
                }
            }
        }
        Ok(())
    }

    /// Counts the definition that `call` makes, and returns the region of the strings in its `body`.
    fn enter_body(&mut self, call: &Call, body: &Argument, outside: Region<'w>) -> Outcome<Region<'w>> {
        let (File { text, source, execution, .. }, name) = (self.file, &call.arguments[0]);
        let has_run = execution.expanded.contains_any(name.range.start..body.range.end);
        let name = name.literal(text).unwrap_or(name.range.clone());
        let state = if has_run { State::Ran } else { State::Idle };
        let region = Region { state, macro_name: Some(&text[name.clone()]), ..outside };
        let definition = self.view.macros.definition(Name::new(&text[name.clone()]));
        if outside.state != State::Ran && definition.native().is_some() {
            self.redefined.insert(text[name.clone()].to_vec());
        }
        if !self.is_empty(body) && !self.is_copy(body) {
            self.coverage.macros.add(has_run);
            if !has_run && self.judge.shows_all() {
                let place = Place::of(self.view.sources, source.start().after(name.start).span(name.len()));
                self.coverage.idle_macros.extend(place);
            }
        }
        // The parameters in an inner definition belong to the outer macro, and have been asked about with it.
        if !has_run && outside.macro_name.is_none() {
            self.ask(region, |asker| asker.ask_about_parameters(body.range.clone()))?;
        }
        Ok(region)
    }

    /// Counts the branch at `index` of a conditional, and returns the region of the strings in that branch.
    fn enter_branch(&mut self, call: &Call, is_ifdef: bool, index: usize, outside: Region<'w>) -> Region<'w> {
        let (File { text, execution, .. }, branch) = (self.file, &call.arguments[index]);
        let was_chosen = match execution.choices.get(call.name.start) {
            Some(choices) => choices.has_chosen(index + 1, call.arguments.len()),
            None => Some(false),
        };
        let has_run = was_chosen.or(execution.called.contains_any(branch.range.clone()).then_some(true));
        if let Some(has_run) = has_run.filter(|_| !self.is_empty(branch)) {
            self.coverage.branches.add(has_run);
        }
        let tested = call.arguments[0].literal(text).filter(|_| is_ifdef);
        let kept_out =
            tested.map_or(0, |name| self.judge.targets_not_taking(self.view, &text[name], index == 1));
        let state =
            has_run.map_or(State::MaybeCode, |has_run| if has_run { State::Ran } else { State::Idle });
        Region { state, excluded: outside.excluded | kept_out, ..outside }
    }

    fn is_empty(&self, argument: &Argument) -> bool {
        let mut parts = argument.parts(self.file.text);
        parts.all(|node| matches!(&node.kind, Kind::String { content, .. } if content.is_empty()))
    }

    /// Whether a body is only a call of `defn`, and so has no code of its own.
    fn is_copy(&self, body: &Argument) -> bool {
        let text = self.file.text;
        let builtin = |call: &Call| builtin_named(self.view, &text[call.name.clone()]);
        body.only_part(text)
            .is_some_and(|node| matches!(&node.kind, Kind::Call(call) if builtin(call) == Some("defn")))
    }

    /// Has the rules answer the questions that `questions` asks about idle code in `region`.
    fn ask(&mut self, region: Region, questions: impl FnOnce(&mut Asker) -> Outcome) -> Outcome {
        let Walk { view, file, inspector, judge, .. } = self;
        let (own, File { source, text, delimiters, .. }) = (judge.own().policies, *file);
        let idle = Idle { excluded: region.excluded, macro_name: region.macro_name, delimiters };
        let answer = &mut |question: &Question| {
            inspector.inspect(view, question, &mut |hazard| judge.record_idle(view, hazard, &idle))
        };
        questions(&mut Asker { view, own: &own, source, text, parse: &|range| file.parse(range), answer })
    }
}
