//! Works out the edits of `--fix`, by checking the input with changed copies of its files. Nothing is written here.

use std::sync::Arc;

use super::check::Traces;
use super::compare::Repeatable;
use super::execute::{End, Finished, Sinks};
use super::{Processor, Run};
use crate::analysis::findings::Finding;
use crate::analysis::fingerprint::Fingerprint;
use crate::analysis::fix::{self, Counts, Trials};
use crate::host::{EditableFile, Host};
use crate::profile::Profile;

/// Autoconf reads the traces, so they are compared too.
const TRACES: Traces = Traces::ToStandardError;

/// The edits that have been proved.
#[derive(Default)]
pub(crate) struct Fixes {
    /// Each file that changes, with its new text.
    pub files: Vec<(EditableFile, Vec<u8>)>,
    /// How many findings the edits mend.
    pub counts: Counts,
    /// The name of each file that has findings with mends but may not be edited, and the reason.
    pub left_alone: Vec<(Vec<u8>, String)>,
    /// Whether the input gave two different results without any edit, so that no edit can be proved.
    pub is_unsteady: bool,
    /// The host of the first run, which knows the files that this run has created.
    pub host: Host,
}

impl Fixes {
    /// Reads each file among `names` that may be edited and is not in `files` yet. Returns whether there was any.
    fn add_files<'n>(
        &mut self,
        files: &mut Vec<EditableFile>,
        names: impl Iterator<Item = &'n Vec<u8>>,
    ) -> bool {
        let count = files.len();
        for name in names {
            let is_refused = self.left_alone.iter().any(|(refused, _)| refused == name);
            if !is_refused && !files.iter().any(|known| known.is_named(name)) {
                match self.host.read_for_editing(name) {
                    Ok(file) => files.push(file),
                    Err(reason) => self.left_alone.push((name.clone(), reason)),
                }
            }
        }
        files.len() > count
    }
}

/// Whether any of `findings` is in the input `name`, and is one that `--fix` tries to mend.
fn has_mends(name: &[u8], findings: &[Finding], is_strict: bool) -> bool {
    findings.iter().any(|finding| fix::is_wanted(finding, is_strict) && finding.file() == name)
}

impl Repeatable<'_> {
    /// Returns the edits that mend findings about `targets`. There are none if the check cannot finish.
    pub fn find_fixes(&self, targets: &[Profile]) -> Fixes {
        let first_processor = self.processor().for_repeats(u64::MAX, TRACES);
        let mut first = self.trial_run(&first_processor);
        first.keep_dependencies();
        let (Finished { check, has_seen_all, mut host, .. }, fingerprint) =
            first.execute_with_fingerprint(Sinks::discarding(), End::Check(targets), None);
        let (names, is_strict) = (host.take_files_read(), first_processor.is_strict);
        let mut fixes = Fixes { host, ..Fixes::default() };
        if !has_seen_all {
            return fixes;
        }
        let streams =
            self.run().stream_names().into_iter().filter(|name| has_mends(name, &check.findings, is_strict));
        fixes.left_alone.extend(streams.map(|name| (name, "it is not a file".to_owned())));
        let mut files = Vec::new();
        fixes.add_files(&mut files, names.iter().filter(|name| has_mends(name, &check.findings, is_strict)));
        // The mend of a parameter adds calls each time that the run meets the parameter.
        let events = check.calls + check.findings.iter().map(Finding::count).sum::<u64>();
        let processor = Processor {
            allowed_commands: Some(check.commands.clone()),
            ..self.processor().for_repeats(events, TRACES)
        };
        let mut trials = FileTrials { input: self, processor, targets, fingerprint, names: Vec::new() };
        while !files.is_empty() {
            let index_of =
                |name: &Vec<u8>| Some((name.clone(), files.iter().position(|file| file.is_named(name))?));
            trials.names = names.iter().filter_map(index_of).collect();
            let mut texts: Vec<_> = files.iter().map(|file| file.text.clone()).collect();
            // The offsets of these findings are in just the texts that will be edited.
            let Some(findings) = trials.check(&texts) else { return Fixes { is_unsteady: true, ..fixes } };
            let counts = fix::fix(&mut trials, &mut texts, findings, is_strict);
            // The edits were proved together, so they are worked out again without any file that has changed meanwhile.
            let earlier_refusals = fixes.left_alone.len();
            files.retain(|file| {
                let refusal = fixes.host.confirm_unchanged(file).err();
                refusal.map(|reason| fixes.left_alone.push((file.name.clone(), reason))).is_none()
            });
            if fixes.left_alone.len() > earlier_refusals {
                continue;
            }
            // An edit may also bring a finding to light in a file that had none.
            let left = if counts.all > 0 { trials.check(&texts).unwrap_or_default() } else { Vec::new() };
            if !fixes.add_files(&mut files, names.iter().filter(|name| has_mends(name, &left, is_strict))) {
                let files = files.into_iter().zip(texts).filter(|(file, text)| file.text != *text).collect();
                return Fixes { files, counts, ..fixes };
            }
        }
        fixes
    }

    fn trial_run<'t>(&'t self, processor: &'t Processor) -> Run<'t> {
        let mut run = Run { processor, ..self.run() };
        run.redirect_debug_files(TRACES);
        run
    }
}

/// Checks the input with texts in memory in place of some of its files.
struct FileTrials<'t, 'a> {
    input: &'t Repeatable<'a>,
    processor: Processor,
    targets: &'t [Profile],
    /// The result of the input as it is.
    fingerprint: Fingerprint,
    /// Each name under which the run reads one of those files, and the index of its text.
    names: Vec<(Vec<u8>, usize)>,
}

impl Trials for FileTrials<'_, '_> {
    fn check(&mut self, texts: &[Vec<u8>]) -> Option<Vec<Finding>> {
        let mut run = self.input.trial_run(&self.processor);
        self.names
            .iter()
            .for_each(|(name, index)| run.host.add_memory_file(name, Arc::from(&texts[*index][..])));
        let (finished, fingerprint) = run.execute_with_fingerprint(
            Sinks::discarding(),
            End::Check(self.targets),
            Some(&self.fingerprint),
        );
        (finished.has_seen_all
            && fingerprint.repeats(&self.fingerprint)
            && Some(finished.check.commands) == self.processor.allowed_commands)
            .then_some(finished.check.findings)
    }

    fn index_of(&self, name: &[u8]) -> Option<usize> {
        self.names.iter().find(|(known, _)| known == name).map(|&(_, index)| index)
    }
}
