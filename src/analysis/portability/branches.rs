//! Reads the branch that a call of `ifdef` has not taken, to tell what it does in a dialect that takes it.

use std::ops::Range;

use crate::analysis::source::{delimiters_of, meaning};
use crate::engine::{Args, Definition, Name, View};
use crate::text::plain_number;
use crate::written::{Call, Kind, Node, Parser};

/// How many levels of macros that call one another are followed.
const MAX_DEPTH: usize = 3;
/// How many bodies are read for one branch, since each body may name many more.
const MAX_BODIES: usize = 100;

/// The sure effects of a branch. Code in a further conditional does not count, nor does text in quotes or comments.
#[derive(Default)]
pub struct OtherBranch {
    /// Whether the branch defines the name that was tested.
    pub defines_name: bool,
    pub exit: Option<Exit>,
    bodies_read: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    /// The status is written out, and is not 0.
    Failure,
    Other,
}

impl OtherBranch {
    /// Reads the other branch of the call of `ifdef` that has these `args`, and has tested a name with this `definition`.
    pub fn of(view: &View, args: &Args, definition: &Definition) -> OtherBranch {
        if !args.is_all_text() {
            return OtherBranch::default();
        }
        OtherBranch::of_text(view, args.get(1), args.get(if definition.is_defined() { 3 } else { 2 }))
    }

    /// Reads the `text` of a branch of an `ifdef` that tests `name`.
    pub fn of_text(view: &View, name: &[u8], text: &[u8]) -> OtherBranch {
        let mut branch = OtherBranch::default();
        branch.read(view, name, text, 0);
        branch
    }

    fn read(&mut self, view: &View, name: &[u8], text: &[u8], depth: usize) {
        let meaning = |word: Range<usize>| meaning(view, &text[word], || false);
        for Node { kind, .. } in Parser::new(text, 0..text.len(), delimiters_of(view.syntax), &meaning) {
            if let Kind::Call(call) = kind {
                self.read_call(view, name, (text, &call), depth);
            }
        }
    }

    fn read_call(&mut self, view: &View, name: &[u8], (text, call): (&[u8], &Call), depth: usize) {
        let first = call.arguments.first();
        match view.macros.definition(Name::new(&text[call.name.clone()])) {
            Definition::Builtin { id, .. } => match &*view.builtins[*id].name {
                "m4exit" => {
                    let status = first.map(|status| status.literal(text).unwrap_or(status.range.clone()));
                    let fails = status.and_then(|status| plain_number(text[status].trim_ascii())) > Some(0);
                    self.exit.get_or_insert(if fails { Exit::Failure } else { Exit::Other });
                }
                "define" | "pushdef" => {
                    let defined = first.and_then(|defined| defined.literal(text));
                    self.defines_name |= defined.is_some_and(|defined| text[defined] == *name);
                }
                _ => {}
            },
            Definition::Text(body) if depth < MAX_DEPTH && self.bodies_read < MAX_BODIES => {
                self.bodies_read += 1;
                self.read(view, name, body.text(), depth + 1);
            }
            _ => {}
        }
    }
}
