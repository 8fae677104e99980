//! The place of a finding, as a mend sees it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::quoting::LongParameters;
use crate::analysis::portability::argument_use::builtin_named;

use crate::analysis::findings::Mend;
use crate::analysis::portability::execution::{Execution, FileExecution};
use crate::analysis::source::{SavedDelimiters, meaning};
use crate::engine::{Charge, Name, Origin, SourceId, Span, View};
use crate::hash::HashMap;
use crate::profile::Policies;
use crate::text::{bytes, continues_word};
use crate::written::{Call, Delimiters, Kind, Meaning, Parser};

/// How the place of a finding was first read.
pub struct Circumstances {
    pub written: Span,
    pub delimiters: SavedDelimiters,
    /// How many calls were collecting their arguments.
    pub open_calls: usize,
}

/// The mends for one finding. There is at least one.
pub struct Mends {
    /// The mends in the order in which to try them.
    pub all: Vec<Mend>,
    /// The index of the mend that is most likely to be right.
    pub likeliest: usize,
    /// Whether each mend goes further than the one before, so that none can help once one has changed the result.
    pub do_escalate: bool,
}

impl Mends {
    /// Returns these mends, of which the first is the likeliest, or `None` if there is no mend that changes anything.
    pub fn of(all: impl IntoIterator<Item = Mend>) -> Option<Mends> {
        let all: Vec<_> = all.into_iter().filter(|mend| !mend.is_empty()).collect();
        (!all.is_empty()).then_some(Mends { all, likeliest: 0, do_escalate: false })
    }
}

/// The records and the caches that the mends of one run share.
pub struct Workshop<'w, 'v> {
    pub view: &'w View<'w, 'v>,
    pub execution: &'w Execution,
    /// The policies of the running profile.
    pub own: &'w Policies,
    /// The changes that several mends in a file share. To work one out may take a search of the whole file.
    shared: RefCell<HashMap<(SourceId, SharedKey), Option<Mend>>>,
    long_parameters: RefCell<HashMap<SourceId, Rc<LongParameters>>>,
    pub charge: Charge,
}

/// The name of a helper macro, and whether its definition has a line of its own.
type SharedKey = (&'static str, bool);

impl<'w, 'v> Workshop<'w, 'v> {
    pub fn new(view: &'w View<'w, 'v>, execution: &'w Execution, own: &'w Policies) -> Self {
        let (shared, long_parameters) = Default::default();
        Workshop { view, execution, own, shared, long_parameters, charge: view.budget.account() }
    }
}

pub struct Site<'s, 'v> {
    workshop: &'s Workshop<'s, 'v>,
    source: SourceId,
    pub view: &'s View<'s, 'v>,
    /// The policies of the running profile.
    pub own: &'s Policies,
    /// The text of the whole file.
    pub text: &'s [u8],
    /// The range of the finding in that text.
    pub range: Range<usize>,
    pub delimiters: Delimiters<'s>,
    pub open_calls: usize,
    /// How many times the run met the finding.
    pub count: u64,
    pub execution: &'s FileExecution,
    meaning: Box<dyn Fn(Range<usize>) -> Meaning + 's>,
}

impl<'s, 'v> Site<'s, 'v> {
    /// Returns the site of a finding, or `None` if that is not in one of the user's files.
    pub fn new(
        workshop: &'s Workshop<'s, 'v>,
        &Circumstances { written, ref delimiters, open_calls }: &'s Circumstances,
        count: u64,
    ) -> Option<Self> {
        let (Workshop { view, own, .. }, Origin { source, offset }) = (workshop, written.start);
        let (text, execution) = (view.sources.file(source)?.text(), workshop.execution.file(source)?);
        let range = Some(offset as usize..offset as usize + written.length)
            .filter(|range| range.end <= text.len())?;
        let meaning = Box::new(move |word: Range<usize>| {
            meaning(view, &text[word.clone()], || execution.called.contains(word.start))
        });
        let delimiters = delimiters.get();
        Some(Site {
            workshop,
            source,
            view,
            own,
            text,
            range,
            delimiters,
            open_calls,
            count,
            execution,
            meaning,
        })
    }

    /// Returns the changes that all mends in this file share under `key`. `make` is called only the first time.
    pub fn shared(&self, key: SharedKey, make: impl FnOnce() -> Option<Mend>) -> Option<Mend> {
        self.workshop.shared.borrow_mut().entry((self.source, key)).or_insert_with(make).clone()
    }

    pub fn long_parameters(&self) -> Rc<LongParameters> {
        let find = || Rc::new(LongParameters::of(self.view, self.text, self.execution, &*self.meaning));
        Rc::clone(self.workshop.long_parameters.borrow_mut().entry(self.source).or_insert_with(find))
    }

    /// Returns the text that the macro `name` had at the end of the run.
    pub fn definition_of(&self, name: &[u8]) -> Option<&[u8]> {
        self.view.macros.definition(Name::new(name)).text()
    }

    pub fn at(&self, range: &Range<usize>) -> &'s [u8] {
        &self.text[range.clone()]
    }

    pub fn parse(&self, range: Range<usize>) -> Parser<'_> {
        Parser::new(self.text, range, self.delimiters, &*self.meaning)
    }

    /// Returns the call whose name the finding points at, if that is a whole call of the builtin that has this original
    /// name.
    pub fn call_of(&self, builtin: &str) -> Option<Call> {
        match self.parse(self.range.start..self.text.len()).next()?.kind {
            Kind::Call(call) if call.is_closed && self.is_builtin(self.at(&call.name), builtin) => Some(call),
            _ => None,
        }
    }

    fn is_builtin(&self, name: &[u8], builtin: &str) -> bool {
        builtin_named(self.view, name) == Some(builtin)
    }

    /// Returns the name by which the input can call a builtin: its own, or the one that `-P` and Autoconf give it.
    pub fn name_of(&self, builtin: &str) -> Option<Vec<u8>> {
        [bytes!(builtin), bytes!("m4_", builtin)].into_iter().find(|name| self.is_builtin(name, builtin))
    }

    /// Returns `text` in this many levels of the quotes in force, or `None` if quoting is turned off.
    pub fn quoted(&self, text: &[u8], levels: usize) -> Option<Vec<u8>> {
        let [open, close] = self.delimiters.quotes;
        (!open.is_empty()).then(|| bytes!(open.repeat(levels), text, close.repeat(levels)))
    }

    /// Returns empty quotes if a name that is inserted at `offset` would otherwise join the word before it.
    pub fn separator_at(&self, offset: usize) -> Option<Vec<u8>> {
        let may_be_word =
            matches!(self.text[..offset], [.., last] if continues_word(last) || b"*@".contains(&last));
        self.quoted(b"", may_be_word.into())
    }
}
