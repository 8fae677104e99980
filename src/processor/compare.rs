//! Repeats a run under several profiles, for a comparison.

use std::io::{self, Cursor, Read, Write};
use std::sync::Arc;
use std::time::Duration;

#[cfg(feature = "cli")]
use super::Processor;
use super::execute::{End, Sinks};
use super::{Run, Step};
use crate::analysis::comparison::{
    Attempt, Comparer, Comparison, Ending, MAX_OUTPUT, Notes, NotesWatcher, Side,
};
use crate::engine::Diagnostic;
use crate::host::{Expected, Sandbox, Spool, Stopwatch};
use crate::profile::Profile;

/// The default time limit for each run of a comparison.
pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(10);

impl<'a> Run<'a> {
    /// Runs the inputs under the processor's profile and under each of `others`, as `--compare` does, and
    /// returns one comparison for each of `others`. The inputs are run again to prove the cause of a
    /// difference, so shell commands in them may run many times. A run that is still expanding after
    /// `time_limit`, by default 10 seconds, is cut short.
    ///
    /// # Errors
    ///
    /// Fails if an input cannot be read or is larger than the memory limit, or if the results cannot be
    /// stored.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU);
    /// let run = m4.run().input("input", &b"\neval(255, 16)"[..]);
    /// let comparisons = run.compare(&[Profile::TRADITIONAL, Profile::SYSV], None)?;
    /// assert_eq!(comparisons[0].is_same(), Some(true));
    /// assert_eq!((comparisons[1].profile(), comparisons[1].is_same()), (Profile::SYSV, Some(false)));
    /// let cause = &comparisons[1].causes()[0];
    /// assert_eq!((cause.policy(), cause.place()), ("radix-digits", Some(("input", 2))));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn compare(self, others: &[Profile], time_limit: Option<Duration>) -> io::Result<Vec<Comparison>> {
        let (first, run) = (self.profile, self.into_repeatable()?);
        let mut comparer = Comparer::new(first, others, time_limit.unwrap_or(TIME_LIMIT), |attempt| {
            run.attempt_here(attempt, MAX_OUTPUT)
        })?;
        others.iter().enumerate().map(|(index, &other)| Ok(comparer.compare(index, other)?.0)).collect()
    }

    /// Reads the inputs that can be read only once, such as pipes, into memory, so that the run can be
    /// repeated.
    pub(crate) fn into_repeatable(mut self) -> io::Result<Repeatable<'a>> {
        let limit = self.processor.settings.memory_limit;
        let read = |mut reader: &mut dyn Read| {
            let mut text = Vec::new();
            copy_within_limit(&mut reader, &mut text, limit).map(|()| Arc::from(text))
        };
        let texts = self.readers.drain(..).map(|mut reader| read(&mut reader)).collect::<io::Result<_>>()?;
        let mut opener = self.host.fresh_copy();
        if self.processor.sandbox {
            opener.confine(Sandbox::new(&self.processor.include_directories)?);
        }
        for step in &self.steps {
            if let Step::File(name) = step
                && let Some(mut pipe) = opener.open_pipe(name)
            {
                self.host.add_memory_file(name, read(&mut pipe)?);
            }
        }
        Ok(Repeatable { run: self, texts })
    }
}

/// Copies all of `from` to `to`. Fails if `from` has `limit` bytes or more.
pub(crate) fn copy_within_limit(from: &mut dyn Read, to: &mut dyn Write, limit: usize) -> io::Result<()> {
    match io::copy(&mut from.take(limit as u64), to)? {
        length if length == limit as u64 => Err(io::Error::other("the input is larger than --memory-limit")),
        _ => Ok(()),
    }
}

/// A run that can be executed any number of times.
pub(crate) struct Repeatable<'a> {
    run: Run<'a>,
    /// The contents of the run's readers.
    texts: Vec<Arc<[u8]>>,
}

impl Repeatable<'_> {
    #[cfg(feature = "cli")]
    pub(super) fn processor(&self) -> &Processor {
        self.run.processor
    }

    /// Returns one more run of the input.
    pub fn run(&self) -> Run<'_> {
        let Run { processor, profile, host, steps, .. } = &self.run;
        let readers = self.texts.iter().map(|text| Box::new(Cursor::new(Arc::clone(text))) as _).collect();
        Run { processor, profile: *profile, host: host.fresh_copy(), steps: steps.clone(), readers }
    }

    /// Executes the run once, and returns its exit status. If `keeps_time` is set, the run checks its own
    /// time limit. Otherwise the caller must stop it.
    pub fn attempt(&self, attempt: Attempt, sinks: Sinks, keeps_time: bool, notes: &mut dyn Write) -> u8 {
        let run = Run { profile: attempt.profile, ..self.run() };
        let mut watcher = NotesWatcher::new(attempt, keeps_time, notes);
        let busy_watcher = if watcher.is_idle() { None } else { Some(&mut watcher as _) };
        let finished = run.execute(sinks, End::Repeat, busy_watcher);
        if finished.is_incomplete {
            watcher.note_incomplete();
        }
        finished.status
    }

    /// Executes the run in this process, and returns what it wrote and how it ended. The run is stopped if
    /// it writes more than `max_bytes` to one stream.
    pub fn attempt_here(&self, attempt: Attempt, max_bytes: u64) -> io::Result<Side> {
        let [mut output, mut errors] =
            [attempt.expected, None].map(|expected| Bounded::new(max_bytes, expected));
        let mut notes = Vec::new();
        let sinks = Sinks::new(&mut output, |message: Diagnostic| errors.write_all(&message.render(b"m4")));
        let status = self.attempt(attempt, sinks, true, &mut notes);
        let notes = Notes::parse(&notes);
        let ending = match output.failure.or(errors.failure) {
            _ if output.is_cut_short => Ending::Departed,
            Some(error) if error.kind() == io::ErrorKind::FileTooLarge => Ending::TooMuchOutput,
            Some(error) => return Err(error),
            None if notes.is_out_of_time => Ending::OutOfTime(attempt.time_limit),
            None => Ending::Status(status),
        };
        Ok(Side { profile: attempt.profile, output: output.text, errors: errors.text, ending, notes })
    }
}

/// A writer that stores up to `max_bytes` of a run's output, and keeps the error if a write fails.
struct Bounded<'b> {
    text: Spool,
    max_bytes: u64,
    failure: Option<io::Error>,
    expected: Option<Expected<'b>>,
    stopwatch: Stopwatch,
    has_departed: bool,
    /// Whether a write has failed because the output had departed from the expected output.
    is_cut_short: bool,
}

impl<'b> Bounded<'b> {
    fn new(max_bytes: u64, expected: Option<Expected<'b>>) -> Self {
        let (text, failure, has_departed, is_cut_short) = Default::default();
        Bounded {
            text,
            max_bytes,
            failure,
            expected,
            stopwatch: Stopwatch::start(),
            has_departed,
            is_cut_short,
        }
    }
}

impl Write for Bounded<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if let Some(expected) = self.expected {
            if self.has_departed && self.stopwatch.elapsed() >= expected.patience {
                self.is_cut_short = true;
                return Err(io::ErrorKind::BrokenPipe.into());
            }
            self.has_departed = self.has_departed || !expected.has(self.text.length(), text)?;
        }
        let fits = self.text.length() + text.len() as u64 <= self.max_bytes;
        let written = if fits { self.text.write(text) } else { Err(io::ErrorKind::FileTooLarge.into()) };
        written.map_err(|error| self.failure.insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
