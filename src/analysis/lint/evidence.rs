//! What became of the user's files in the run. The rules read the source afterward, and ask this what happened to it.

use std::ops::Range;

use crate::analysis::findings::Occurrence;
use crate::analysis::source::{
    OffsetMap, OffsetSet, SavedDelimiters, UserFiles, delimiters_of, is_at_top_level,
};
use crate::engine::{Charge, Link, Origin, Outcome, SourceId, Syntax, View, size_in_table};
use crate::hash::HashSet;
use crate::written::Delimiters;

pub struct Evidence {
    files: UserFiles<FileEvidence>,
    /// The names that the user's files have defined at some time.
    pub defined: HashSet<Box<[u8]>>,
    pub has_output: bool,
    charge: Option<Charge>,
}

pub struct FileEvidence {
    /// The bytes that were output.
    output: OffsetSet,
    /// The first byte of each name that was called.
    called: OffsetSet,
    /// What is known of the calls whose name starts at each offset.
    calls: OffsetMap<CallFacts>,
    /// For each macro whose name is written at an offset in its definition, the most arguments that any call had.
    most_arguments_of_macro: OffsetMap<usize>,
    /// Each change of delimiters at the top level of the file, with an offset in the call that made it.
    syntaxes: Vec<(usize, SavedDelimiters)>,
    /// The offset of the last call or text at the top level, and the id of the delimiters that it was read with.
    last_top_level: (usize, Option<u64>),
    charge: Charge,
}

/// What the calls at one place had, over the whole run.
#[derive(Default)]
pub struct CallFacts {
    pub most_arguments: usize,
    /// Where the macro of the latest call was defined, and how many arguments that call had.
    latest: Option<(Origin, usize)>,
    /// Whether that macro is known to use that many arguments.
    pub has_no_excess: bool,
    /// The first time that the call had an argument which the macro does not use.
    pub excess: Option<Box<Excess>>,
}

/// An argument that a macro does not use.
pub struct Excess {
    /// The highest number of an argument that the macro uses.
    pub used: usize,
    /// The start of the first argument after that, as printable text.
    pub text: String,
    pub occurrence: Occurrence,
    pub count: u64,
}

impl Evidence {
    pub fn new() -> Evidence {
        Evidence {
            files: UserFiles::new(FileEvidence::new),
            defined: HashSet::default(),
            has_output: false,
            charge: None,
        }
    }

    /// Starts the evidence on each of the user's files that has been opened since the last time.
    pub fn add_new_files(&mut self, view: &View) {
        self.files.add_new_files(view);
    }

    pub fn file(&self, source: SourceId) -> Option<&FileEvidence> {
        self.files.get(source)
    }

    pub fn record_definition(&mut self, view: &View, name: &[u8], written_at: Origin) -> Outcome {
        if self.files.get_mut(view, written_at.source).is_some() && !self.defined.contains(name) {
            self.charge
                .get_or_insert_with(|| view.budget.account())
                .add(size_in_table::<Box<[u8]>>() + name.len() + 16)?;
            self.defined.insert(name.into());
        }
        Ok(())
    }

    pub fn record_output(&mut self, view: &View, text: &[u8], origin: Origin) -> Outcome {
        self.has_output = self.has_output || !text.trim_ascii().is_empty();
        let start = origin.offset as usize;
        let Some(file) = self.files.get_mut(view, origin.source) else { return Ok(()) };
        if view.history.links().is_empty() {
            file.record_top_level(start, view.syntax)?;
        }
        file.output.insert(start..start + text.len(), &file.charge)
    }

    /// Records the innermost call, which has `count` arguments. Returns the facts on its place, if the user wrote it.
    pub fn record_call(&mut self, view: &View, link: &Link, count: usize) -> Outcome<Option<&mut CallFacts>> {
        let (offset, call) = (link.name.start.offset as usize, Some((link.defined_at, count)));
        if let Some(file) = self.files.get_mut(view, link.defined_at.source) {
            let most = file.most_arguments_of_macro.entry(link.defined_at.offset as usize, &file.charge)?;
            *most = count.max(*most);
        }
        let Some(file) = self.files.get_mut(view, link.name.start.source) else { return Ok(None) };
        if is_at_top_level(view, link) {
            file.record_top_level(offset, view.syntax)?;
        }
        let facts = file.calls.entry(offset, &file.charge)?;
        // Most calls repeat the one before at their place, and add nothing to the record.
        if facts.latest != call {
            file.called.add(offset, &file.charge)?;
            (facts.most_arguments, facts.latest, facts.has_no_excess) =
                (count.max(facts.most_arguments), call, false);
        }
        Ok(Some(facts))
    }
}

impl FileEvidence {
    fn new(view: &View) -> FileEvidence {
        let (output, called, calls, most_arguments_of_macro) = Default::default();
        let (syntaxes, charge) =
            (vec![(0, SavedDelimiters::new(delimiters_of(view.syntax)))], view.budget.account());
        FileEvidence {
            output,
            called,
            calls,
            most_arguments_of_macro,
            syntaxes,
            last_top_level: (0, None),
            charge,
        }
    }

    /// Records a call or text at the top level. Only a call changes the delimiters, so the present ones have been in
    /// force since the last call ended.
    fn record_top_level(&mut self, offset: usize, syntax: &Syntax) -> Outcome {
        let (earlier_call, earlier_id) = self.last_top_level;
        match earlier_id {
            None => self.syntaxes[0].1 = SavedDelimiters::of(syntax, &self.charge)?,
            // The file is being read a second time.
            Some(_) if offset <= earlier_call => return Ok(()),
            Some(id) if id != syntax.id() => {
                self.charge.push(
                    &mut self.syntaxes,
                    (earlier_call + 1, SavedDelimiters::of(syntax, &self.charge)?),
                )?;
            }
            Some(_) => {}
        }
        self.last_top_level = (offset, Some(syntax.id()));
        Ok(())
    }

    /// Returns the delimiters for a node at the top level that starts at `offset`.
    pub fn delimiters_at(&self, offset: usize) -> Delimiters<'_> {
        self.syntaxes[self.syntaxes.partition_point(|(from, _)| *from <= offset) - 1].1.get()
    }

    /// Whether the delimiters are known that were in force after the call at `offset`.
    pub fn knows_delimiters_after(&self, offset: usize) -> bool {
        self.last_top_level.0 > offset
    }

    pub fn was_output(&self, offset: usize) -> bool {
        self.output.contains(offset)
    }

    pub fn was_called(&self, offset: usize) -> bool {
        self.called.contains(offset)
    }

    /// Whether anything in `range` was output or called.
    pub fn has_run(&self, range: Range<usize>) -> bool {
        self.output.contains_any(range.clone()) || self.called.contains_any(range)
    }

    pub fn call(&self, offset: usize) -> Option<&CallFacts> {
        self.calls.get(offset)
    }

    /// Returns the most arguments that any call had of the macro whose definition has its name at `offset`, or `None`
    /// if that macro was never called.
    pub fn most_arguments_of_macro(&self, offset: usize) -> Option<usize> {
        self.most_arguments_of_macro.get(offset).copied()
    }
}
