//! What a rule that reads the source can look at, and how it reports.

use std::cell::RefCell;
use std::ops::Range;

use super::evidence::{Evidence, FileEvidence};
use super::survey::{Arity, Survey};
use super::walk::{Context, WrittenFile};
use crate::analysis::findings::{Description, Occurrence, Rule};
use crate::analysis::knowledge::{Role, argument_count, has_role};
use crate::analysis::place::Owner;
use crate::engine::{Definition, Name, SourceId, Span, View};
use crate::hash::HashMap;
use crate::text::excerpt;

/// One file, and all that is known of it and of the run.
pub struct Scene<'s, 'a> {
    pub view: &'s View<'s, 'a>,
    pub source: SourceId,
    pub text: &'s [u8],
    pub file: WrittenFile<'s>,
    /// What became of this file.
    pub fate: &'s FileEvidence,
    pub evidence: &'s Evidence,
    pub survey: &'s Survey<'s>,
    /// Returns the macro that a word is most likely a misspelling of.
    pub nearest_macro: &'s dyn Fn(&[u8]) -> Option<Vec<u8>>,
    pub arities: &'s RefCell<HashMap<Vec<u8>, Arity>>,
    pub mistakes: RefCell<Vec<Mistake>>,
}

/// What a rule has found in the source.
pub struct Mistake {
    pub rule: &'static Rule,
    pub range: Range<usize>,
    /// The macro names with which `RULE:NAME` can allow the finding.
    pub names: Vec<Vec<u8>>,
    pub description: Description,
    /// The text that m4 has misread because of this mistake. Other findings there are only its effects.
    pub effects: Range<usize>,
    /// How the run came to the place and how often, if the rule knows.
    pub occurrence: Option<(Occurrence, u64)>,
}

impl Mistake {
    pub fn new(rule: &'static Rule, range: Range<usize>, message: String) -> Mistake {
        Mistake {
            rule,
            range,
            names: Vec::new(),
            description: message.into(),
            effects: 0..0,
            occurrence: None,
        }
    }

    pub fn about(mut self, name: &[u8]) -> Mistake {
        self.names.push(name.to_vec());
        self
    }

    /// Makes the finding a note unless `is_sure`.
    pub fn sure_if(mut self, is_sure: bool) -> Mistake {
        self.description.is_note = !is_sure;
        self
    }

    pub fn label(mut self, span: Span, text: &'static str) -> Mistake {
        self.description.labels.push((span, text));
        self
    }

    pub fn edit(mut self, span: Span, replacement: impl Into<Vec<u8>>) -> Mistake {
        self.description.edits.push((span, replacement.into()));
        self
    }

    pub fn explaining(self, effects: Range<usize>) -> Mistake {
        Mistake { effects, ..self }
    }
}

impl<'s> Scene<'s, '_> {
    /// Reports a mistake. The macro in whose body it stands can allow it too.
    pub fn report(&self, context: &Context, mut mistake: Mistake) {
        mistake.names.extend(context.definition.map(|definition| self.at(&definition.name).to_vec()));
        self.mistakes.borrow_mut().push(mistake);
    }

    pub fn at(&self, range: &Range<usize>) -> &'s [u8] {
        &self.text[range.clone()]
    }

    /// Returns the text at `range`, to be quoted in a message.
    pub fn show(&self, range: &Range<usize>) -> String {
        excerpt(self.at(range))
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        self.source.start().after(range.start).span(range.len())
    }

    /// Adds the edits that put `around` in place of what lies in `outer` before and after `inner`. On one line that is
    /// a single edit, because a report shows the line as each edit leaves it.
    pub fn enclose(
        &self,
        mistake: Mistake,
        [outer, inner]: [&Range<usize>; 2],
        around: [&[u8]; 2],
    ) -> Mistake {
        if self.at(outer).contains(&b'\n') {
            let mistake = mistake.edit(self.span(outer.start..inner.start), around[0]);
            mistake.edit(self.span(inner.end..outer.end), around[1])
        } else {
            mistake.edit(self.span(outer.clone()), [around[0], self.at(inner), around[1]].concat())
        }
    }

    /// Returns the line before `offset`, or the last part of a long line.
    pub fn line_before(&self, offset: usize) -> &'s [u8] {
        let before = &self.text[offset.saturating_sub(MAX_LOOK)..offset];
        &before[memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1)..]
    }

    /// Returns the line from `offset` on without its end, or the first part of a long line.
    pub fn line_after(&self, offset: usize) -> &'s [u8] {
        let after = &self.text[offset..self.text.len().min(offset + MAX_LOOK)];
        after[..memchr::memchr(b'\n', after).unwrap_or(after.len())].trim_ascii_end()
    }

    /// Whether the node is in the body of a macro of which nothing has run.
    pub fn is_in_uncalled_macro(&self, context: &Context) -> bool {
        context.definition.is_some_and(|definition| {
            self.fate.most_arguments_of_macro(definition.name.start).is_none()
                && !self.fate.has_run(
                    definition.body.start..definition.body.end.min(definition.body.start + 16 * MAX_LOOK),
                )
        })
    }

    /// Whether the node is in an argument of a macro that has this role.
    pub fn is_argument_of(&self, context: &Context, role: Role) -> bool {
        context.argument_of.is_some_and(|(call, _)| has_role(self.at(&call.name), role))
    }

    /// Returns which arguments a macro uses, in any of its definitions. For a builtin, and for a macro that passes all
    /// its arguments on, only the table can give a maximum.
    pub fn arity(&self, name: &[u8]) -> Arity {
        if let Some(&known) = self.arities.borrow().get(name) {
            return known;
        }
        let last = match self.view.macros.definition(Name::new(name)) {
            Definition::Builtin { .. } => Arity::Any,
            definition => Arity::of(definition.text().unwrap_or_default()),
        };
        let arity = match last.max(self.survey.definitions.get(name).copied().unwrap_or_default()) {
            Arity::Any => argument_count(name).most.map_or(Arity::Any, Arity::UpTo),
            arity => arity,
        };
        self.arities.borrow_mut().insert(name.to_vec(), arity);
        arity
    }

    /// Returns how many calls of a macro are written with this number of arguments.
    pub fn count_of_calls(&self, name: &[u8], arguments: usize) -> usize {
        self.survey.calls.get(&(name, arguments)).copied().unwrap_or(0)
    }

    /// Whether a call of a macro with `count` arguments lacks one. The table may say so, or all the other calls may.
    pub fn lacks_argument(&self, name: &[u8], count: usize) -> bool {
        /// So many other calls must agree.
        const MIN_CALLS: usize = 8;
        count < argument_count(name).fewest
            || self.count_of_calls(name, count) == 1
                && self.count_of_calls(name, count + 1) >= MIN_CALLS
                && (1..count.min(9)).all(|fewer| self.count_of_calls(name, fewer) == 0)
                && matches!(self.arity(name), Arity::UpTo(used) if used > count)
                && self.is_users_macro(name)
    }

    /// Whether a word is a macro anywhere, or was one at some time.
    pub fn is_macro(&self, word: &[u8]) -> bool {
        self.view.macros.definition(Name::new(word)).is_defined()
            || self.survey.definitions.contains_key(word)
            || self.evidence.defined.contains(word)
    }

    /// Whether a word is a macro anywhere, and is not a builtin.
    pub fn is_text_macro(&self, word: &[u8]) -> bool {
        self.is_macro(word)
            && !matches!(self.view.macros.definition(Name::new(word)), Definition::Builtin { .. })
    }

    /// Whether the user's files define a macro, and no library does.
    pub fn is_users_macro(&self, name: &[u8]) -> bool {
        match self.view.macros.definition(Name::new(name)) {
            Definition::Text(body) => Owner::of(self.view.sources, body.defined_at()) == Owner::UserFile,
            definition => !definition.is_defined() && self.survey.definitions.contains_key(name),
        }
    }
}

/// How many bytes of a line a rule looks at on each side of a place.
const MAX_LOOK: usize = 256;
