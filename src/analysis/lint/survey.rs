//! What the user's files say as a whole, whether it ran or not. The rules compare each place with this.

use super::walk::{Context, Definition, WrittenFile};
use crate::analysis::knowledge::{Role, has_role};
use crate::hash::{HashMap, HashSet};
use crate::text::plain_number;
use crate::written::{self, Kind, Node};

/// The arguments that a macro uses.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
pub enum Arity {
    #[default]
    None,
    /// The highest number of a parameter in the body.
    UpTo(usize),
    /// The body has a parameter such as `$@`, which depends on all the arguments.
    Any,
}

impl Arity {
    pub fn of(body: &[u8]) -> Arity {
        let of_parameter = |digits: &[u8]| match plain_number(digits) {
            Some(0) => Arity::None,
            Some(number) => Arity::UpTo(number as usize),
            None => Arity::Any,
        };
        written::parameters(body)
            .map(|range| of_parameter(&body[range.start + 1..range.end]))
            .max()
            .unwrap_or_default()
    }
}

#[derive(Default)]
pub struct Survey<'s> {
    /// The names that are defined somewhere, each with the greatest arity of its definitions.
    pub definitions: HashMap<&'s [u8], Arity>,
    /// The names that are defined to hold a value, such as a version, and not a piece of code.
    pub values: HashSet<&'s [u8]>,
    /// The names that are tested with `ifdef` or the like, and so need not be macros.
    pub tested: HashSet<&'s [u8]>,
    /// The names that some call pops or undefines.
    pub popped: HashSet<&'s [u8]>,
    /// The names that are defined in quotes, and so may be meant to hold the name of another macro.
    pub bound: HashSet<&'s [u8]>,
    /// How many calls are written of each macro with each number of arguments.
    pub calls: HashMap<(&'s [u8], usize), usize>,
    /// How many calls with arguments are written in all, and how many words that are not macros have a `(` after them.
    pub real_calls: usize,
    pub seeming_calls: usize,
    /// How many of those words start a line.
    seeming_statements: usize,
}

impl<'s> Survey<'s> {
    pub fn add(&mut self, text: &'s [u8], file: &WrittenFile) {
        for (node, context) in file.top_level() {
            file.walk(&node, &context, &mut |node, context| self.visit(text, node, context));
        }
    }

    /// Whether so many lines start like calls and are none, that the output must be meant for another run of m4.
    pub fn writes_calls(&self) -> bool {
        self.seeming_statements >= 5 && 100 * self.seeming_statements > self.real_calls
    }

    fn visit(&mut self, text: &'s [u8], node: &Node, context: &Context) {
        let call = match &node.kind {
            Kind::Call(call) => call,
            Kind::Word if context.is_code && text.get(node.range.end) == Some(&b'(') => {
                self.seeming_calls += 1;
                self.seeming_statements += usize::from(text[..node.range.start].ends_with(b"\n"));
                return;
            }
            _ => return,
        };
        let name = &text[call.name.clone()];
        *self.calls.entry((name, call.arguments.len())).or_default() += 1;
        self.real_calls += usize::from(!call.arguments.is_empty());
        let mut names =
            call.arguments.iter().map(|argument| argument.literal(text).map(|range| &text[range]));
        if has_role(name, Role::Pops) {
            return self.popped.extend(names.flatten());
        }
        let Some(first) = names.next().flatten() else { return };
        let is_quoted = call.arguments[0].range.len() > first.len();
        if is_quoted && (has_role(name, Role::Defines) || has_role(name, Role::Binds)) {
            self.bound.insert(first);
        }
        if let Some(Definition { body, .. }) = Definition::made_by(text, call) {
            let known = self.definitions.entry(first).or_default();
            *known = Arity::of(&text[body]).max(*known);
            if !has_role(name, Role::DefinesCode) {
                self.values.insert(first);
            }
        } else if has_role(name, Role::Defines) || has_role(name, Role::Binds) {
            self.definitions.entry(first).or_default();
        } else if has_role(name, Role::Tests) {
            self.tested.insert(first);
        }
    }
}
