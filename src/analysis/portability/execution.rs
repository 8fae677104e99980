//! Records which calls, bodies and branches in the user's files have run.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use crate::analysis::source::{OffsetMap, OffsetSet, SavedDelimiters, UserFiles, is_at_top_level};
use crate::engine::{Args, Body, Charge, Name, Outcome, Question, SourceId, Stop, Topic, View};
use crate::written::{Delimiters, Meaning, Node, Parser};

pub struct Execution {
    files: UserFiles<FileExecution>,
    /// How many calls the run has made.
    pub calls: u64,
    /// The hash of each shell command so far.
    pub commands: Vec<u64>,
    /// If this is set, the run is stopped before any command that is not the next of these.
    allowed_commands: Option<Vec<u64>>,
}

/// The calls, bodies and branches that have run in one file. Each position is an offset in the file.
pub struct FileExecution {
    /// The first byte of each name that was called.
    pub called: OffsetSet,
    /// The same, for the calls outside all other calls.
    called_at_top_level: OffsetSet,
    /// For each macro that was called, the first byte of the name in its definition, and of its body.
    pub expanded: OffsetSet,
    /// The branches that the conditional at each offset has chosen.
    pub choices: OffsetMap<Choices>,
    /// The delimiters of the calls at the top level, each from some offset on.
    delimiters: Vec<(usize, SavedDelimiters)>,
    /// The offset of the last call at the top level, and the id of its delimiters.
    last_top_level: Option<(usize, u64)>,
    charge: Charge,
}

/// The arguments that the calls of `ifelse` or `ifdef` at one place have chosen.
#[derive(Default)]
pub struct Choices {
    /// Bit N is set if argument N was chosen.
    chosen: u64,
    /// Bit N is set if a call had N arguments.
    counts: u64,
}

impl Choices {
    /// Returns whether argument `number` of a call that is written with `count` arguments was ever chosen. Returns
    /// `None` if that is not known, because a parameter or a call in the arguments has changed their number.
    pub fn has_chosen(&self, number: usize, count: usize) -> Option<bool> {
        (count < MAX_COUNT && self.counts == 1 << count).then(|| self.chosen >> number & 1 != 0)
    }
}

/// The highest bit of [`Choices`] stands for this number and all above it.
const MAX_COUNT: usize = u64::BITS as usize - 1;

impl Execution {
    pub fn new(allowed_commands: Option<Vec<u64>>) -> Execution {
        Execution {
            files: UserFiles::new(FileExecution::new),
            calls: 0,
            commands: Vec::new(),
            allowed_commands,
        }
    }

    /// Starts the record of each of the user's files in which nothing has been called.
    pub fn add_new_files(&mut self, view: &View) {
        self.files.add_new_files(view);
    }

    pub fn file(&self, source: SourceId) -> Option<&FileExecution> {
        self.files.get(source)
    }

    /// Records the innermost call, which is about to be expanded to `body`.
    #[inline]
    pub fn record_call(&mut self, view: &View, body: Option<&Body>) -> Outcome {
        self.calls += 1;
        let Some(link) = view.history.links().last() else { return Ok(()) };
        body.map_or(Ok(()), |body| self.record_expansion(view, body))?;
        let Some(file) = self.files.get_mut(view, link.name.start.source) else { return Ok(()) };
        let offset = link.name.start.offset as usize;
        if is_at_top_level(view, link) {
            file.record_top_level(view, offset)?;
        }
        file.called.add(offset, &file.charge)
    }

    #[inline]
    fn record_expansion(&mut self, view: &View, body: &Body) -> Outcome {
        let name = body.defined_at();
        if let Some(file) = self.files.get_mut(view, name.source) {
            file.expanded.add(name.offset as usize, &file.charge)?;
        }
        // The name may be made elsewhere, as in a macro that defines others.
        let text = body.passage().first_span().start;
        let Some(file) = self.files.get_mut(view, text.source) else { return Ok(()) };
        file.expanded.add(text.offset as usize, &file.charge)
    }

    /// Records the macro that `indir` calls, or a shell command, if the question comes from such a call.
    #[inline]
    pub fn observe(&mut self, view: &View, question: &Question) -> Outcome {
        let (Topic::Builtin(id), Some(args)) = (question.topic, question.about.args) else { return Ok(()) };
        match &*view.builtins[id].name {
            "indir" if let Some(body) = view.macros.definition(Name::new(args.get(1))).body() => {
                self.record_expansion(view, body)?
            }
            "syscmd" | "esyscmd" => {
                let command = BuildHasherDefault::<DefaultHasher>::new().hash_one(args.get(1));
                if self
                    .allowed_commands
                    .as_ref()
                    .is_some_and(|allowed| allowed.get(self.commands.len()) != Some(&command))
                {
                    return Err(Stop::Fatal);
                }
                self.commands.push(command);
            }
            _ => {}
        }
        Ok(())
    }

    /// Records that the innermost call, which is a conditional, has chosen argument `number`.
    pub fn record_choice(&mut self, view: &View, args: &Args, number: usize) -> Outcome {
        let Some(name) = view.history.links().last().map(|link| link.name.start) else { return Ok(()) };
        let Some(file) = self.files.get_mut(view, name.source) else { return Ok(()) };
        let choices = file.choices.entry(name.offset as usize, &file.charge)?;
        choices.chosen |= 1 << number.min(MAX_COUNT);
        choices.counts |= 1 << args.count.min(MAX_COUNT);
        Ok(())
    }
}

impl FileExecution {
    fn new(view: &View) -> FileExecution {
        let (called, called_at_top_level, expanded, choices, delimiters, last_top_level) = Default::default();
        let charge = view.budget.account();
        FileExecution { called, called_at_top_level, expanded, choices, delimiters, last_top_level, charge }
    }

    fn record_top_level(&mut self, view: &View, offset: usize) -> Outcome {
        // If a file is read a second time, the delimiters of the first time count.
        if self.last_top_level.is_none_or(|(last, _)| last < offset) {
            if self.last_top_level.is_none_or(|(_, id)| id != view.syntax.id()) {
                self.charge
                    .push(&mut self.delimiters, (offset, SavedDelimiters::of(view.syntax, &self.charge)?))?;
            }
            self.last_top_level = Some((offset, view.syntax.id()));
        }
        self.called_at_top_level.add(offset, &self.charge)
    }

    /// Parses each call that ran at the top level of the file, which has this `text`. Each comes with its delimiters.
    pub fn top_level_calls<'t>(
        &'t self,
        text: &'t [u8],
        meaning: &'t dyn Fn(Range<usize>) -> Meaning,
    ) -> impl Iterator<Item = (Node, Delimiters<'t>)> {
        let mut end = 0;
        self.called_at_top_level.iter().filter_map(move |start| {
            // Wrapped text is read at the top level too, though it is written inside another call.
            let delimiters = self.delimiters_at(start).filter(|_| start >= end)?;
            let node = Parser::new(text, start..text.len(), delimiters, meaning).next()?;
            end = node.range.end;
            Some((node, delimiters))
        })
    }

    /// Returns the delimiters of the last call at the top level that starts at or before `offset`.
    pub fn delimiters_at(&self, offset: usize) -> Option<Delimiters<'_>> {
        let count = self.delimiters.partition_point(|(from, _)| *from <= offset);
        Some(self.delimiters[..count].last()?.1.get())
    }
}
