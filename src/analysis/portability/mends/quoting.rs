//! Finds out how each parameter above 9 in a file is quoted, which decides what can take its place.

use std::ops::Range;

use crate::analysis::portability::argument_use::{Use, builtin_named, use_of_argument};
use crate::analysis::portability::execution::FileExecution;
use crate::engine::View;
use crate::hash::HashMap;
use crate::written::{self, Delimiters, Kind, Meaning, Node, Parser};

/// Strings and calls that are nested more deeply are not looked into.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    /// The parameter is in the body itself, or in a branch of a conditional. A call in its place is expanded.
    Code,
    /// The parameter is in any other string in such code. A call must stand outside that string.
    Quoted,
    /// The parameter is in the text that `dnl` discards.
    Discarded,
}

/// The parameters above 9 in one file, apart from those in comments and in several levels of quotes.
#[derive(Default)]
pub struct LongParameters {
    /// The quoting of each parameter, by its offset.
    pub quoting: HashMap<usize, Quoting>,
    /// The offset of the first call at the top level that has such a parameter.
    pub first_call: Option<usize>,
}

impl LongParameters {
    pub fn of(
        view: &View,
        text: &[u8],
        execution: &FileExecution,
        meaning: &dyn Fn(Range<usize>) -> Meaning,
    ) -> Self {
        let mut found = LongParameters::default();
        for (node, delimiters) in execution.top_level_calls(text, meaning) {
            Walk { view, text, delimiters, meaning, found: &mut found }.node(&node, None, 0);
            if !found.quoting.is_empty() {
                found.first_call.get_or_insert(node.range.start);
            }
        }
        found
    }
}

struct Walk<'w, 'v> {
    view: &'w View<'w, 'v>,
    text: &'w [u8],
    delimiters: Delimiters<'w>,
    meaning: &'w dyn Fn(Range<usize>) -> Meaning,
    found: &'w mut LongParameters,
}

impl Walk<'_, '_> {
    /// Visits a node that has this `quoting`, which is `None` outside all definitions.
    fn node(&mut self, node: &Node, quoting: Option<Quoting>, depth: usize) {
        match &node.kind {
            Kind::Parameter => self.record(node.range.clone(), quoting),
            Kind::Dnl if quoting == Some(Quoting::Code) => {
                self.record(node.range.clone(), Some(Quoting::Discarded))
            }
            Kind::Dnl | Kind::Comment if quoting == Some(Quoting::Quoted) => {
                self.record(node.range.clone(), quoting)
            }
            Kind::String { content, .. } if quoting == Some(Quoting::Code) => {
                self.string(content, Some(Quoting::Quoted), depth)
            }
            Kind::Call(call) => {
                let name = &self.text[call.name.clone()];
                for (index, argument) in call.arguments.iter().enumerate() {
                    let usage =
                        use_of_argument(name, builtin_named(self.view, name), index, call.arguments.len());
                    let inside = match (quoting, usage) {
                        (None, Use::Body) | (Some(_), Use::Branch) => Some(Quoting::Code),
                        (None, _) => None,
                        (Some(_), _) => Some(Quoting::Quoted),
                    };
                    for node in &argument.nodes {
                        match &node.kind {
                            Kind::String { content, .. } => self.string(content, inside, depth),
                            _ => self.node(node, quoting, depth + 1),
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn string(&mut self, content: &Range<usize>, quoting: Option<Quoting>, depth: usize) {
        if depth < MAX_DEPTH {
            for node in Parser::new(self.text, content.clone(), self.delimiters, self.meaning) {
                self.node(&node, quoting, depth + 1);
            }
        }
    }

    fn record(&mut self, range: Range<usize>, quoting: Option<Quoting>) {
        let Some(quoting) = quoting else { return };
        let long = written::long_parameters(&self.text[range.clone()]);
        self.found.quoting.extend(long.map(|parameter| (range.start + parameter.start, quoting)));
    }
}
