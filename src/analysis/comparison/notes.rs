//! The notes that one run of a comparison takes: the likely causes of differences, and why the run may not
//! be reliable.
//!
//! The run may be in another process, and may be cut short, so each note is written at once as a line of
//! text.

use std::io::Write;
use std::mem;
use std::rc::Rc;
use std::time::Duration;

use super::attempt::Attempt;
use super::result::{Cause, Sighting};
use crate::analysis::portability::{Inspector, Stance, Verdict};
use crate::engine::{Args, Body, Needs, Outcome, Question, Subject, Topic, View, Warning, Watcher};
use crate::host::Stopwatch;
use crate::profile::Policy;
use crate::text::printable;

const INCOMPLETE: &str = "incomplete";
const BREAKS: &str = "breaks: ";
const STOPS: &str = "stops: ";
const OUT_OF_TIME: &str = "out of time";

/// The notes of one run, parsed from the lines that a [`NotesWatcher`] wrote.
#[derive(Default)]
pub struct Notes {
    /// Whether an operand was missing, or the run was refused.
    pub is_incomplete: bool,
    /// Whether the watcher ended the run at its time limit.
    pub is_out_of_time: bool,
    /// Where and why the real program would have crashed or printed garbage, if it would have.
    pub breakdown: Option<String>,
    /// Where and why the real program is sure to stop: at an option, a fixed capacity or a missing operand.
    pub stop: Option<String>,
    /// The likely causes of differences. Each is paired with the index of the other profile in
    /// `Attempt::against`.
    causes: Vec<(usize, Cause)>,
}

impl Notes {
    /// Parses the lines that a [`NotesWatcher`] wrote. A malformed line is ignored.
    pub fn parse(text: &[u8]) -> Notes {
        let text = String::from_utf8_lossy(text);
        let cause = |line: &str| {
            let [index, policy, rule, file, line, message] = line.split('\0').collect::<Vec<_>>()[..] else {
                return None;
            };
            let policy = Policy::ALL.iter().copied().find(|known| known.name() == policy)?;
            let sighting = Sighting {
                rule: rule.into(),
                file: file.into(),
                line: line.parse().ok()?,
                message: message.into(),
            };
            Some((index.parse().ok()?, Cause { policy, sighting: Some(sighting) }))
        };
        let has = |wanted| text.lines().any(|line| line == wanted);
        let first_after = |start| text.lines().find_map(|line| line.strip_prefix(start)).map(str::to_owned);
        Notes {
            is_incomplete: has(INCOMPLETE),
            is_out_of_time: has(OUT_OF_TIME),
            breakdown: first_after(BREAKS),
            stop: first_after(STOPS),
            causes: text.lines().filter_map(cause).collect(),
        }
    }

    /// Returns the likely causes of a difference from the profile at `index` in `Attempt::against`, in the
    /// order in which the run met them.
    pub fn causes(&self, index: usize) -> impl Iterator<Item = &Cause> {
        self.causes.iter().filter(move |(against, _)| *against == index).map(|(_, cause)| cause)
    }
}

/// The watcher that notes the first place at which each policy makes a difference. It can also end a run
/// that takes too long.
pub struct NotesWatcher<'w> {
    attempt: Attempt<'w>,
    inspector: Inspector,
    /// The causes that have been written, each as the index of the other profile and the policy.
    noted: Vec<(usize, Policy)>,
    /// Whether a note already says that the real program would have crashed.
    has_broken: bool,
    /// Whether a note already says that the real program would have stopped.
    has_stopped: bool,
    /// The elapsed time and the time limit, or `None` if the caller enforces the limit.
    deadline: Option<(Stopwatch, Duration)>,
    notes: &'w mut dyn Write,
}

impl<'w> NotesWatcher<'w> {
    /// Makes a watcher that writes to `notes`. If `enforces_time_limit` is false, the caller must enforce
    /// the limit itself.
    pub fn new(attempt: Attempt<'w>, enforces_time_limit: bool, notes: &'w mut dyn Write) -> Self {
        let inspector = Inspector::new(attempt.profile, attempt.against, true);
        let deadline = enforces_time_limit.then(|| (Stopwatch::start(), attempt.time_limit));
        NotesWatcher {
            attempt,
            inspector,
            noted: Vec::new(),
            has_broken: false,
            has_stopped: false,
            deadline,
            notes,
        }
    }

    /// Whether the watcher has nothing to do during the run, which is faster without it.
    pub fn is_idle(&self) -> bool {
        self.attempt.against.is_empty() && self.deadline.is_none()
    }

    /// Notes that the run did not read all its input.
    pub fn note_incomplete(&mut self) {
        let _ = writeln!(self.notes, "{INCOMPLETE}");
    }
}

impl Watcher for NotesWatcher<'_> {
    fn needs(&self) -> Needs {
        let takes_notes = !self.attempt.against.is_empty();
        Needs { questions: takes_notes, origins: takes_notes, expansions: takes_notes, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.inspector.observe_call(view, args);
        Ok(())
    }

    fn asked(&mut self, view: &View, question: &Question, _: &mut Vec<Warning>) -> Outcome {
        if question.topic == Topic::Policy(Policy::MissingOperand)
            && let Subject::Text(message) = question.about.subject
            && !mem::replace(&mut self.has_stopped, true)
        {
            let _ = writeln!(self.notes, "{STOPS}{}", printable(message));
        }
        self.inspector.inspect(view, question, &mut |hazard| {
            let (start, is_noted) = match hazard.stance {
                Stance::Stops => (STOPS, &mut self.has_stopped),
                _ => (BREAKS, &mut self.has_broken),
            };
            if hazard.breaks(&self.attempt.profile.policies) && !mem::replace(is_noted, true) {
                let (place, what) = (hazard.at.visit(view).place(view), (hazard.describe)());
                let effect = hazard.effect(&self.attempt.profile.policies, true);
                let _ = match place.start.line {
                    0 => writeln!(self.notes, "{start}rejects the command line: {what}"),
                    _ => writeln!(self.notes, "{start}{effect} at {}: {what}", place.file_and_line()),
                };
            }
            for (index, other) in
                self.attempt.against.iter().enumerate().filter(|_| hazard.is_caused_by_policy())
            {
                let policy = match hazard.verdict(&self.attempt.profile.policies, &other.policies, true) {
                    Verdict::Same => continue,
                    Verdict::Warned => Policy::PortabilityWarnings,
                    Verdict::Differs => hazard.policy,
                };
                if !self.noted.contains(&(index, policy)) {
                    self.noted.push((index, policy));
                    let place = hazard.at.visit(view).place(view);
                    let (file, message) =
                        (printable(&place.file), (hazard.describe)() + &place.remark_on_original());
                    let fields = [
                        &index.to_string(),
                        policy.name(),
                        hazard.rule.name,
                        &file,
                        &place.start.line.to_string(),
                        &message,
                    ];
                    let _ = self.notes.write_all((fields.join("\0") + "\n").as_bytes());
                }
            }
            Ok(())
        })
    }

    fn time_passed(&mut self) -> Result<(), String> {
        if self.deadline.is_none_or(|(stopwatch, limit)| stopwatch.elapsed() < limit) {
            return Ok(());
        }
        let _ = writeln!(self.notes, "{OUT_OF_TIME}");
        // End the run without a message, because a message would be compared as part of its result.
        Err(String::new())
    }
}
