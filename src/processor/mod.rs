//! The only interface for describing and executing a run. The command uses it too.
//!
//! A [`Processor`] holds the options, a [`Run`] adds the inputs in their order, and `execute.rs` puts
//! an engine, the builtins and the watchers together for it.

mod check;
mod compare;
mod execute;
#[cfg(feature = "cli")]
mod fix;
mod report;
mod run;

use std::fmt;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(any(feature = "cli", feature = "playground"))]
pub(crate) use compare::TIME_LIMIT;
#[cfg(feature = "cli")]
pub(crate) use compare::copy_within_limit;
#[cfg(feature = "cli")]
pub(crate) use execute::Finished;
#[cfg(any(test, feature = "cli", feature = "playground"))]
pub(crate) use execute::{End, Sinks};
#[cfg(feature = "cli")]
pub(crate) use fix::Fixes;
pub use report::{Error, Report};
pub use run::Run;
pub(crate) use run::Step;

use crate::builtins::{Custom, DEFAULT_MACRO_SEQUENCE};
use crate::engine::{FatalWarnings, Settings};
use crate::host::{self, MemoryFiles};
use crate::profile::{Profile, Spelling};

/// An m4 with its starting definitions and options.
///
/// Each run starts afresh from those definitions and options, so one processor can serve many inputs and
/// threads.
///
/// ```
/// use polym4::{Processor, Profile};
///
/// let m4 = Processor::new(Profile::GNU).define("double", "eval($1 * 2)");
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert_eq!(m4.expand_to_vec("double(1)").unwrap(), b"2"));
///     scope.spawn(|| assert_eq!(m4.expand_to_vec("double(21)").unwrap(), b"42"));
/// });
/// ```
#[derive(Clone, Default)]
pub struct Processor {
    pub(crate) settings: Settings,
    /// The definitions that each run starts with, in the order given.
    first_steps: Vec<Step>,
    custom: Vec<Custom>,
    files: MemoryFiles,
    pub(crate) include_directories: Vec<Vec<u8>>,
    /// Directories that are searched after `include_directories`, and that a sandbox does not allow.
    pub(crate) other_directories: Vec<Vec<u8>>,
    pub(crate) start: Start,
    pub(crate) sandbox: bool,
    sync_lines: bool,
    /// The arguments of `--allow`.
    pub(crate) allowed: Vec<String>,
    pub(crate) debug_flags: Option<String>,
    /// The file that receives debugging output from the start of the run.
    pub(crate) debug_file: Option<Vec<u8>>,
    /// The pattern of `--warn-macro-sequence`.
    pub(crate) macro_sequence: Option<Vec<u8>>,
    pub(crate) backtrace: bool,
    pub(crate) timings: bool,
    pub(crate) lint: bool,
    /// Whether findings of the lint leave the exit status unchanged, even if warnings are fatal.
    pub(crate) spares_lint: bool,
    /// Whether a note of a check or of the lint makes the exit status 1.
    pub(crate) is_strict: bool,
    /// In a trial of `--fix`, the hashes of the only shell commands that may run. An edit must never start another.
    allowed_commands: Option<Vec<u64>>,
    /// The text that `--why` looks for, or empty without that option.
    pub(crate) why: Vec<u8>,
    /// The line of the output that `--why-line` explains, or 0 without that option.
    pub(crate) why_line: u64,
    /// Whether reports leave nothing out to be shorter.
    pub(crate) shows_all: bool,
    /// Whether the calls of a finding include those in libraries, as its JSON needs.
    pub(crate) lists_library_calls: bool,
    /// How the command line spelled each option that GNU m4 has too, for the portability check.
    pub(crate) spellings: Vec<Spelling>,
}

/// The definitions that a run starts from.
#[derive(Clone, Default)]
pub(crate) enum Start {
    #[default]
    Builtins,
    Frozen(Arc<[u8]>),
    #[cfg(feature = "cli")]
    FrozenFile(Vec<u8>),
}

impl Processor {
    /// Returns a processor with the builtins of `profile`. The processor does not read `M4PATH` or
    /// `M4_PROFILE`.
    pub fn new(profile: Profile) -> Processor {
        Processor { settings: Settings { profile, ..Settings::default() }, ..Processor::default() }
    }

    /// Defines a macro, as `-D` does.
    #[must_use]
    pub fn define(mut self, name: impl Into<Vec<u8>>, text: impl Into<Vec<u8>>) -> Processor {
        self.first_steps.push(Step::Define(name.into(), text.into()));
        self
    }

    /// Defines a macro that expands to exactly `text`, as `--define-literal` does. Nothing in it is
    /// ever taken for a quote, a comma, a comment, a parameter or a macro.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU).define_literal("PASSWORD", "it's #1, dnl $1");
    /// assert_eq!(m4.expand_to_vec("define(`set', `[$1]')set(PASSWORD)")?, b"[it's #1, dnl $1]");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn define_literal(mut self, name: impl Into<Vec<u8>>, text: impl Into<Vec<u8>>) -> Processor {
        self.first_steps.push(Step::DefineLiteral(name.into(), text.into()));
        self
    }

    /// Adds a builtin written in Rust. `function` gets the arguments without the macro's name, and the text
    /// that it returns is rescanned. If it returns an error, the error is reported at the call and the run
    /// fails.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU).builtin("shout", |arguments| match arguments {
    ///     [text] => Ok(text.to_ascii_uppercase()),
    ///     _ => Err("takes one argument".to_owned()),
    /// });
    /// assert_eq!(m4.expand_to_vec("shout(`hello')")?, b"HELLO");
    /// assert_eq!(m4.expand_to_vec("shout").unwrap_err().to_string(), "input:1: shout: takes one argument");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn builtin(
        mut self,
        name: &str,
        function: impl Fn(&[&[u8]]) -> Result<Vec<u8>, String> + Send + Sync + 'static,
    ) -> Processor {
        self.first_steps.push(Step::Custom(self.custom.len()));
        self.custom.push(Custom { name: name.to_owned(), function: Arc::new(function) });
        self
    }

    /// Adds a file in memory, which hides any file of exactly that name on disk.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU).file("site.m4", "define(`host', `example.org')");
    /// assert_eq!(m4.expand_to_vec("include(`site.m4')host")?, b"example.org");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn file(mut self, name: impl Into<Vec<u8>>, contents: impl Into<Vec<u8>>) -> Processor {
        self.files.insert(name.into(), contents.into().into());
        self
    }

    /// Adds a directory to the search path, as `-I` does.
    #[must_use]
    pub fn include_directory(mut self, directory: impl Into<PathBuf>) -> Processor {
        self.include_directories.push(host::name_of(&directory.into()));
        self
    }

    /// Starts from the contents of a frozen file, as `-R` does.
    #[must_use]
    pub fn frozen_state(mut self, contents: impl Into<Vec<u8>>) -> Processor {
        self.start = Start::Frozen(contents.into().into());
        self
    }

    /// Writes `#line` directives, as `-s` does.
    #[must_use]
    pub fn sync_lines(self, sync_lines: bool) -> Processor {
        Processor { sync_lines, ..self }
    }

    /// Turns the sandbox on or off. In the sandbox, the input cannot run commands or write files. It can
    /// read only the files in memory, and those under the working directory and the include directories.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU).sandbox(true).expansion_limit(10_000).memory_limit(1 << 20);
    /// assert!(m4.expand_to_vec("syscmd(`date')").is_err());
    /// assert!(m4.expand_to_vec("define(`again', `again')again").is_err());
    /// ```
    #[must_use]
    pub fn sandbox(self, sandbox: bool) -> Processor {
        Processor { sandbox, ..self }
    }

    /// Fails a run that needs more than about this many bytes. The default is 1 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Processor {
        self.settings.memory_limit = bytes;
        self
    }

    /// Fails a run that makes more than this many calls. By default there is no limit.
    #[must_use]
    pub fn expansion_limit(mut self, calls: u64) -> Processor {
        self.settings.expansion_limit = calls;
        self
    }

    /// Fails a run whose calls nest deeper than this, as `-L` does. The default is a million.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().nesting_limit(2);
    /// assert!(m4.expand_to_vec("len(len(len(a)))").is_err());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn nesting_limit(mut self, depth: usize) -> Processor {
        self.settings.choose_nesting_limit(depth);
        self
    }

    /// Fails a run whose includes nest deeper than this. The default is 1,000.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().file("loop", "include(`loop')").include_limit(5);
    /// assert!(m4.expand_to_vec("include(`loop')").is_err());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn include_limit(mut self, depth: usize) -> Processor {
        self.settings.include_limit = depth;
        self
    }

    /// Sets the maximum number of steps that a pattern may backtrack in one text, beyond 64 steps for each
    /// byte. The default is 10,000,000,000. Few patterns need more than 64 steps a byte, unless they have
    /// back-references.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().search_limit(1000);
    /// assert!(m4.expand_to_vec(r"regexp(format(`%0900d:1', 0), `\(.+\):\1')").is_err());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn search_limit(mut self, steps: u64) -> Processor {
        self.settings.search_limit = steps;
        self
    }

    /// Starts the name of every builtin with `m4_`, as `-P` does.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().prefix_builtins(true);
    /// assert_eq!(m4.expand_to_vec("len(ab) m4_len(ab)")?, b"len(ab) 2");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn prefix_builtins(mut self, prefix: bool) -> Processor {
        self.settings.prefix_builtins = prefix;
        self
    }

    /// Suppresses warnings about the number of arguments and about portability, as `-Q` does.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().quiet(true);
    /// assert!(m4.expand("input", &b"len(a, b)"[..], std::io::sink())?.diagnostics().is_empty());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn quiet(mut self, quiet: bool) -> Processor {
        self.settings.quiet = quiet;
        self
    }

    /// Acts as `-E` given this many times. With 1, a warning makes the run fail. With 2, a warning also
    /// stops the run at once.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().fatal_warnings(1);
    /// assert!(m4.expand_to_vec("len(a, b)").is_err());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn fatal_warnings(mut self, times: u8) -> Processor {
        self.settings.fatal_warnings =
            [FatalWarnings::No, FatalWarnings::Status, FatalWarnings::Stop][usize::from(times.min(2))];
        self
    }

    /// Warns of definitions that match a pattern, as `--warn-macro-sequence` does. `None` selects the
    /// option's default pattern.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().warn_macro_sequence(None);
    /// assert_eq!(m4.expand("input", &b"define(a, $10)"[..], std::io::sink())?.diagnostics().len(), 1);
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn warn_macro_sequence(mut self, pattern: Option<&str>) -> Processor {
        self.macro_sequence = Some(pattern.map_or(DEFAULT_MACRO_SEQUENCE, str::as_bytes).to_vec());
        self
    }

    /// Chooses what traces show, as `-d` and `-l` do. Text is cut at `length` bytes, unless that is 0.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().debug("aet", 3);
    /// let report = m4.expand("input", &b"len(abcdef)"[..], std::io::sink())?;
    /// assert_eq!(report.diagnostics()[0].message(), b"m4trace: -1- len(abc...) -> 6\n");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn debug(mut self, flags: &str, length: usize) -> Processor {
        (self.debug_flags, self.settings.trace_length) = (Some(flags.to_owned()), length);
        self
    }

    /// Adds the chain of calls to each warning and error, as `--backtrace` does.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().define("half", "eval($1 / 0)").backtrace(true);
    /// let report = m4.expand("input", &b"half(1)"[..], std::io::sink())?;
    /// assert!(report.diagnostics()[0].backtrace().contains("in the expansion of `half'"));
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn backtrace(mut self, backtrace: bool) -> Processor {
        self.backtrace = backtrace;
        self
    }

    /// Looks for mistakes in the input, as `--lint` does. The mistakes are listed in [`Report::findings`].
    ///
    /// ```
    /// let m4 = polym4::Processor::default().define("size", "4").lint(true);
    /// let report = m4.expand("input", &b"define(size, 8)"[..], std::io::sink())?;
    /// assert_eq!(report.findings()[0].message(), "the name `size` was expanded, so this defines `4`");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn lint(mut self, lint: bool) -> Processor {
        self.lint = lint;
        self
    }

    /// Finds the calls that put `text` in the output, as `--why` does. Empty text turns that off.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().why("12");
    /// let report = m4.expand("input", &b"eval(3 * 4)"[..], std::io::sink())?;
    /// assert!(report.why().contains("in the expansion of `eval' with (3 * 4), called at input:1"));
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn why(mut self, text: impl Into<Vec<u8>>) -> Processor {
        self.why = text.into();
        self
    }

    /// Finds where line `number` of the output came from, as `--why-line` does. Lines are counted from 1, and 0
    /// turns this off.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().why_line(2);
    /// let report = m4.expand("input", &b"define(`x', `one\ntwo')x"[..], std::io::sink())?;
    /// assert!(report.why().contains("text at input:2:1, in the definition of `x'"));
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn why_line(mut self, number: u64) -> Processor {
        self.why_line = number;
        self
    }

    /// Lists every call in a backtrace and in the answer to [`why`](Self::why), as `--show-all` does. Otherwise
    /// the calls that are written in frozen or installed libraries take one line together.
    #[must_use]
    pub fn show_all(mut self, show_all: bool) -> Processor {
        self.shows_all = show_all;
        self
    }

    /// Measures the time of each macro, as `--timings` does.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().timings(true);
    /// let report = m4.expand("input", &b"len(a)len(b)"[..], std::io::sink())?;
    /// let time = &report.timings()[0];
    /// assert_eq!((&time.name[..], time.calls), (&b"len"[..], 2));
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn timings(mut self, timings: bool) -> Processor {
        self.timings = timings;
        self
    }

    /// Suppresses the findings and warnings of a rule, as `--allow` does. `RULE:NAME` suppresses them for
    /// one macro only. An unknown rule makes every run fail.
    ///
    /// ```
    /// let m4 = polym4::Processor::default().allow("platform-macro");
    /// assert!(m4.run().input("input", &b"unix"[..]).check(&[polym4::Profile::SYSV])?.findings().is_empty());
    /// # Ok::<(), polym4::Error>(())
    /// ```
    #[must_use]
    pub fn allow(mut self, rule: &str) -> Processor {
        self.allowed.push(rule.to_owned());
        self
    }

    /// Returns a [`Run`], to which any number of inputs can be added.
    pub fn run(&self) -> Run<'_> {
        Run::new(self)
    }

    /// Expands `input`, which is called `name` in messages, into `output`. Neither stream need be buffered.
    ///
    /// # Errors
    ///
    /// Fails whenever the `m4` command would exit with a status other than 0. GNU m4 continues after most
    /// errors and exits with status 0, so check the diagnostics of a successful run too.
    ///
    /// ```
    /// use polym4::{DiagnosticKind, Processor, Profile};
    ///
    /// let mut output = Vec::new();
    /// let report = Processor::new(Profile::GNU).expand("sums.m4", &b"a\neval(1/0)b"[..], &mut output)?;
    /// assert_eq!(output, b"a\nb");
    /// let problem = &report.diagnostics()[0];
    /// assert_eq!((problem.kind(), problem.line()), (DiagnosticKind::Error, Some(2)));
    /// assert_eq!(problem.message(), b"divide by zero in eval: 1/0");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    pub fn expand(&self, name: &str, input: impl Read, output: impl Write) -> Result<Report, Error> {
        self.run().input(name, input).expand(output)
    }

    /// Expands text in memory, and returns the output. The diagnostics of a successful run are discarded.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`expand`](Self::expand).
    pub fn expand_to_vec(&self, input: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.expand("input", input.as_ref(), &mut output).map(|_| output)
    }
}

impl fmt::Debug for Processor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Processor").field("profile", &self.settings.profile.name).finish_non_exhaustive()
    }
}
