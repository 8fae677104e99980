//! Executes a check, and settles its doubts by running the input again.
//!
//! Some warnings are about text that input often only compares, such as that of `__file__`. Such a warning has a
//! *doubt*: one change that gives the run the target's behaviour on that point. If the run prints the same with that
//! change, the warning does not apply to the target. These further runs have no effect outside the process.

use std::cell::RefCell;
use std::io::{self, Cursor, Write};
use std::sync::Arc;

use super::execute::{End, Finished, Sinks};
use super::{Processor, Run, Step};
use crate::analysis::findings::{Doubt, Finding};
use crate::analysis::fingerprint::Fingerprint;
use crate::analysis::portability::CheckResults;
use crate::engine::FatalWarnings;
use crate::profile::{OptionBuiltins, PortabilityWarnings, Profile};
use crate::text::bytes;

/// The exit status of a check that could not finish.
const UNFINISHED: u8 = 2;

impl Run<'_> {
    /// Checks the input against `targets`. In the results, a status of 1 means that there are findings that count,
    /// and 2 that the check could not finish.
    pub(crate) fn execute_check(self, sinks: Sinks, targets: &[Profile]) -> Finished {
        let (processor, profile, steps, host) =
            (self.processor, self.profile, self.steps.clone(), self.host.fresh_copy());
        let (mut finished, fingerprint) = self.execute_with_fingerprint(sinks, End::Check(targets), None);
        let CheckResults { findings, stream_texts, calls, commands, .. } = &mut finished.check;
        // A shell command, or a builtin of the embedding program, may have effects that no fingerprint covers.
        let can_repeat = finished.has_seen_all && commands.is_empty() && processor.custom.is_empty();
        if let Some(texts) = stream_texts.take().filter(|_| can_repeat) {
            let processor = &processor.for_repeats(*calls, Traces::Discarded);
            let mut run = Run { processor, profile, host, steps, readers: Vec::new() };
            run.redirect_debug_files(Traces::Discarded);
            SecondLook { run, texts, fingerprint, known: Vec::new() }.settle(findings, targets);
        }
        let counts = |finding: &Finding| !finding.is_note() || processor.is_strict;
        let fails = findings.iter().any(counts) || processor.fails_on(&finished.mistakes);
        Finished { status: if finished.has_seen_all { fails.into() } else { UNFINISHED }, ..finished }
    }

    /// Executes the run, and also returns its fingerprint. The run is stopped once its output departs from `earlier`.
    pub(super) fn execute_with_fingerprint(
        self,
        sinks: Sinks,
        end: End,
        earlier: Option<&Fingerprint>,
    ) -> (Finished, Fingerprint) {
        let fingerprint = RefCell::new(Fingerprint::default());
        let sinks = sinks.through(
            |output| Box::new(Tee { output, fingerprint: &fingerprint, earlier }),
            |diagnostic| fingerprint.borrow_mut().add_diagnostic(diagnostic),
        );
        let finished = self.execute(sinks, end, None);
        let mut fingerprint = fingerprint.take();
        fingerprint.status = finished.status;
        (finished, fingerprint)
    }

    /// Keeps a further run from appending to the files of `--debugfile`.
    #[cfg_attr(not(feature = "cli"), expect(unused_variables, reason = "only the command has such steps"))]
    pub(super) fn redirect_debug_files(&mut self, traces: Traces) {
        #[cfg(feature = "cli")]
        for step in &mut self.steps {
            if let Step::DebugFile(name @ Some(_)) = step {
                *name = traces.debug_file();
            }
        }
    }
}

/// Where a further run sends the traces that the options send to a file.
#[derive(Clone, Copy)]
pub(super) enum Traces {
    Discarded,
    #[cfg(feature = "cli")]
    ToStandardError,
}

impl Traces {
    /// Returns the value of `--debugfile` that has this effect.
    fn debug_file(self) -> Option<Vec<u8>> {
        matches!(self, Traces::Discarded).then(Vec::new)
    }
}

impl Processor {
    /// Returns the processor for further runs of an input that has made about this many `calls`. It makes no reports.
    pub(super) fn for_repeats(&self, calls: u64, traces: Traces) -> Processor {
        let mut processor = self.clone().lint(false).backtrace(false).timings(false).why("").why_line(0);
        processor.debug_file = processor.debug_file.and(traces.debug_file());
        // A changed input may loop for ever.
        let limit = &mut processor.settings.expansion_limit;
        *limit = calls.saturating_mul(100).saturating_add(10_000).min(*limit);
        processor
    }
}

/// A writer that also adds its text to a fingerprint.
struct Tee<'t> {
    output: Box<dyn Write + 't>,
    fingerprint: &'t RefCell<Fingerprint>,
    earlier: Option<&'t Fingerprint>,
}

impl Write for Tee<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let mut fingerprint = self.fingerprint.borrow_mut();
        fingerprint.write_all(text)?;
        if self.earlier.is_some_and(|earlier| fingerprint.departs_from(earlier)) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        self.output.write_all(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// The run of a check, with one or more points changed to a target's behaviour.
#[derive(Clone, PartialEq)]
struct Variant {
    profile: Profile,
    missing_builtins: Vec<&'static str>,
}

struct SecondLook<'s> {
    /// The run to repeat, without its readers.
    run: Run<'s>,
    /// The text of each input that is not a file.
    texts: Vec<Arc<[u8]>>,
    fingerprint: Fingerprint,
    /// The variants that have been run, each with whether it printed the same.
    known: Vec<(Variant, bool)>,
}

impl SecondLook<'_> {
    /// Removes from each doubtful finding the targets to which it makes no difference. If that is so for all its targets,
    /// the finding keeps them, and becomes a note.
    fn settle(&mut self, findings: &mut [Finding], targets: &[Profile]) {
        let harmless: Vec<_> =
            targets.iter().map(|target| (target.name, self.harmless_doubts(findings, target))).collect();
        for finding in findings {
            let Some(doubt) = finding.doubt else { continue };
            finding.spare(|name| {
                harmless.iter().any(|(target, doubts)| *target == name && doubts.contains(&doubt))
            });
        }
    }

    /// Returns doubts about `target` that, all together, change nothing in what the run prints.
    fn harmless_doubts(&mut self, findings: &[Finding], target: &Profile) -> Vec<Doubt> {
        let warnings_fail = self.run.processor.settings.fatal_warnings != FatalWarnings::No;
        if warnings_fail && target.policies.portability_warnings == PortabilityWarnings::On {
            return Vec::new();
        }
        let (mut tried, mut harmless) = (Vec::new(), Vec::new());
        let mut variant = Variant { profile: self.run.profile, missing_builtins: Vec::new() };
        let about_target =
            findings.iter().filter(|finding| finding.profiles().any(|name| name == target.name));
        for doubt in about_target.filter_map(|finding| finding.doubt) {
            if tried.contains(&doubt) {
                continue;
            }
            tried.push(doubt);
            let mut changed = variant.clone();
            let policies = &mut changed.profile.policies;
            match doubt {
                Doubt::Policy(policy) => *policies = policies.with_value_from(policy, &target.policies),
                Doubt::Missing(name) => {
                    policies.option_builtins = OptionBuiltins::Change;
                    changed.missing_builtins.push(name);
                }
            }
            // If nothing has changed, the real program differs in a way that its profile does not copy.
            if changed != variant && self.prints_the_same(&changed) {
                variant = changed;
                harmless.push(doubt);
            }
        }
        harmless
    }

    fn prints_the_same(&mut self, variant: &Variant) -> bool {
        if let Some(&(_, is_same)) = self.known.iter().find(|(known, _)| known == variant) {
            return is_same;
        }
        let Run { processor, host, steps, .. } = &self.run;
        let prefix = if processor.settings.prefix_builtins { "m4_" } else { "" };
        let removals = variant.missing_builtins.iter().map(|name| Step::Undefine(bytes!(prefix, name)));
        let named_input =
            |step: &Step| step.stream_name().map_or_else(|| step.clone(), |name| Step::Input(name.to_vec()));
        let run = Run {
            processor,
            profile: variant.profile,
            host: host.fresh_copy().without_effects(),
            steps: removals.chain(steps.iter().map(named_input)).collect(),
            readers: self.texts.iter().map(|text| Box::new(Cursor::new(Arc::clone(text))) as _).collect(),
        };
        let (finished, fingerprint) =
            run.execute_with_fingerprint(Sinks::discarding(), End::Repeat, Some(&self.fingerprint));
        let is_same = finished.has_seen_all && fingerprint.repeats(&self.fingerprint);
        self.known.push((variant.clone(), is_same));
        is_same
    }
}
