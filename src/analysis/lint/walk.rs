//! Walks through a file as it is written, into arguments and strings, and says what is around each node.

use std::ops::Range;

use super::evidence::FileEvidence;
use crate::analysis::knowledge::{Role, has_role};
use crate::text::contains;
use crate::written::{Call, Delimiters, Kind, Meaning, Node, Parser};

/// Strings that are nested more deeply are not looked into.
const MAX_DEPTH: usize = 40;

/// What is around a node.
#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub delimiters: Delimiters<'c>,
    /// False inside a string that is meant as text. A string is taken for code if it is written in an argument.
    pub is_code: bool,
    /// How many strings the node is in.
    pub depth: usize,
    /// The innermost call in one of whose arguments the node is, and the index of that argument.
    pub argument_of: Option<(&'c Call, usize)>,
    /// Whether no string lies between the node and that argument.
    pub is_unquoted: bool,
    /// Whether the node is all of its argument, or all of the innermost string around it.
    pub is_alone: bool,
    /// If a call with arguments comes just before the node, apart from white space, the offset of that call.
    pub call_before: Option<usize>,
    /// The innermost definition in whose body the node is.
    pub definition: Option<&'c Definition>,
}

impl<'c> Context<'c> {
    fn at_top_level(delimiters: Delimiters<'c>) -> Self {
        Context {
            delimiters,
            is_code: true,
            depth: 0,
            argument_of: None,
            is_unquoted: true,
            is_alone: false,
            call_before: None,
            definition: None,
        }
    }
}

/// The name and the body of a macro, as they are written in its definition.
pub struct Definition {
    pub name: Range<usize>,
    pub body: Range<usize>,
}

impl Definition {
    /// Returns the definition that `call` makes, if it makes one.
    pub fn made_by(text: &[u8], call: &Call) -> Option<Definition> {
        let [name, body, ..] = &call.arguments[..] else { return None };
        has_role(&text[call.name.clone()], Role::Defines).then_some(())?;
        Some(Definition { name: name.literal(text).unwrap_or(name.range.clone()), body: body.range.clone() })
    }
}

/// One of the user's files, with what is needed to parse it.
#[derive(Clone, Copy)]
pub struct WrittenFile<'f> {
    pub text: &'f [u8],
    pub evidence: &'f FileEvidence,
    pub meaning: &'f dyn Fn(Range<usize>) -> Meaning,
}

impl<'f> WrittenFile<'f> {
    pub fn parse(&self, range: Range<usize>, delimiters: Delimiters<'f>) -> Parser<'f> {
        Parser::new(self.text, range, delimiters, self.meaning)
    }

    /// Returns the nodes at the top level of the file, each with its context. The nodes end early at a change of
    /// delimiters whose result is not known.
    pub fn top_level(&self) -> impl Iterator<Item = (Node, Context<'f>)> + use<'f> {
        let (file, mut is_lost, mut call_before) = (*self, false, None);
        let mut parser = self.parse(0..self.text.len(), self.evidence.delimiters_at(0));
        std::iter::from_fn(move || {
            parser.delimiters = file.evidence.delimiters_at(parser.position());
            let node = parser.next().filter(|_| !is_lost)?;
            is_lost = file.changes_syntax(&node) && !file.evidence.knows_delimiters_after(node.range.start);
            let context = Context { call_before, ..Context::at_top_level(parser.delimiters) };
            call_before = file.call_before_next(&node, call_before);
            Some((node, context))
        })
    }

    /// Calls `visit` for a node at the top level, and for each node inside it.
    pub fn walk(&self, node: &Node, context: &Context, visit: &mut dyn FnMut(&Node, &Context)) {
        Walk { file: self, visit, has_other_syntax: false }.node(node, context);
    }

    /// Returns [`Context::call_before`] for the node after `node`, given its value for `node`.
    fn call_before_next(&self, node: &Node, call_before: Option<usize>) -> Option<usize> {
        match &node.kind {
            Kind::Call(call) if !call.arguments.is_empty() => Some(node.range.start),
            _ => call_before.filter(|_| node.is_blank(self.text)),
        }
    }

    fn changes_syntax(&self, node: &Node) -> bool {
        matches!(&node.kind, Kind::Call(call) if has_role(&self.text[call.name.clone()], Role::ChangesSyntax))
    }
}

struct Walk<'w> {
    file: &'w WrittenFile<'w>,
    visit: &'w mut dyn FnMut(&Node, &Context),
    /// Whether the code has changed the delimiters for the nodes that come next. Those nodes are skipped.
    has_other_syntax: bool,
}

impl Walk<'_> {
    fn node(&mut self, node: &Node, context: &Context) {
        let text = self.file.text;
        if context.is_code && self.file.changes_syntax(node) {
            let (source, [open, close]) = (&text[node.range.clone()], context.delimiters.quotes);
            let restores_default = open == b"`" && !source.contains(&b'(');
            self.has_other_syntax = !(restores_default || contains(source, open) && contains(source, close));
            return;
        }
        if self.has_other_syntax {
            return;
        }
        (self.visit)(node, context);
        match &node.kind {
            Kind::Call(call) => self.arguments(call, context),
            Kind::String { content, is_closed: true } if context.depth < MAX_DEPTH => {
                let is_code = context.is_code && context.is_unquoted && context.argument_of.is_some();
                let inner = Context { is_code, depth: context.depth + 1, is_unquoted: false, ..*context };
                let mut call_before = None;
                for node in Parser::new(text, content.clone(), context.delimiters, self.file.meaning) {
                    self.node(&node, &Context { is_alone: node.range == *content, call_before, ..inner });
                    call_before = self.file.call_before_next(&node, call_before);
                }
            }
            _ => {}
        }
    }

    fn arguments(&mut self, call: &Call, context: &Context) {
        let text = self.file.text;
        let (name, definition) = (&text[call.name.clone()], Definition::made_by(text, call));
        // A conditional with one argument is the usual way to write a long comment.
        let is_comment =
            has_role(name, Role::Ignores) || call.arguments.len() == 1 && has_role(name, Role::Branches);
        for (index, argument) in call.arguments.iter().enumerate() {
            let inner = Context {
                is_code: context.is_code && !is_comment,
                argument_of: Some((call, index)),
                is_unquoted: true,
                is_alone: argument.only_part(text).is_some(),
                call_before: None,
                definition: definition.as_ref().filter(|_| index == 1).or(context.definition),
                ..*context
            };
            argument.nodes.iter().for_each(|node| self.node(node, &inner));
        }
    }
}
