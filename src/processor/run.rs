//! A run: its inputs, and the options that take effect in order between them.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::Processor;
use crate::host::{self, Host};
use crate::profile::Profile;
use crate::text::bytes;

/// The inputs of one run, with the definitions that change between them, as on a command line.
///
/// ```
/// use polym4::{Processor, Profile};
///
/// let m4 = Processor::new(Profile::GNU).file("last.m4", " name");
/// let mut output = Vec::new();
/// let report = m4
///     .run()
///     .define("name", "one")
///     .trace("name")
///     .input("first", &b"name "[..])
///     .define_literal("name", "`two")
///     .input("second", &b"name"[..])
///     .undefine("name")
///     .file("last.m4")
///     .expand(&mut output)?;
/// assert_eq!(output, b"one `two name");
/// assert_eq!(report.diagnostics()[0].message(), b"m4trace: -1- name\n");
/// # Ok::<(), polym4::Error>(())
/// ```
#[must_use]
pub struct Run<'a> {
    pub(super) processor: &'a Processor,
    pub(super) profile: Profile,
    pub(super) host: Host,
    pub(super) steps: Vec<Step>,
    /// The reader of each `Step::Input`, in order.
    pub(super) readers: Vec<Box<dyn Read + 'a>>,
}

/// An input, or an option that takes effect at its position among the inputs.
#[derive(Clone)]
pub(crate) enum Step {
    Define(Vec<u8>, Vec<u8>),
    DefineLiteral(Vec<u8>, Vec<u8>),
    /// Defines the processor's custom builtin with this index.
    Custom(usize),
    Undefine(Vec<u8>),
    Trace(Vec<u8>),
    SyncLines,
    #[cfg(feature = "cli")]
    DebugFile(Option<Vec<u8>>),
    /// Expands the run's next reader, which has this name in messages.
    Input(Vec<u8>),
    File(Vec<u8>),
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reads standard input"))]
    Stdin,
}

impl Step {
    pub(crate) fn is_input(&self) -> bool {
        matches!(self, Step::Input(_) | Step::File(_) | Step::Stdin)
    }

    /// Returns the name of the step's input, if that is a stream and not a file.
    pub(super) fn stream_name(&self) -> Option<&[u8]> {
        match self {
            Step::Input(name) => Some(name),
            Step::Stdin => Some(b"stdin"),
            _ => None,
        }
    }

    /// Returns the step as a command-line option, or `None` if it is not an option that other dialects have
    /// too.
    pub(super) fn as_option(&self) -> Option<Vec<u8>> {
        match self {
            Step::Define(name, text) => Some(bytes!("-D", name, "=", text)),
            Step::Undefine(name) => Some(bytes!("-U", name)),
            Step::Trace(name) => Some(bytes!("-t", name)),
            Step::SyncLines => Some(bytes!("-s")),
            _ => None,
        }
    }
}

impl<'a> Run<'a> {
    pub(super) fn new(processor: &'a Processor) -> Self {
        let search_path = [&processor.include_directories[..], &processor.other_directories].concat();
        let steps = processor
            .first_steps
            .iter()
            .cloned()
            .chain(processor.sync_lines.then_some(Step::SyncLines))
            .collect();
        let host = Host::new(search_path, processor.files.clone());
        Run { processor, profile: processor.settings.profile, host, steps, readers: Vec::new() }
    }

    /// Returns the names of the inputs that are streams, and not files.
    pub(super) fn stream_names(&self) -> Vec<Vec<u8>> {
        self.steps.iter().filter_map(Step::stream_name).map(<[u8]>::to_vec).collect()
    }

    pub(crate) fn step(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    /// Defines a macro for the inputs that follow, as `-D` does.
    pub fn define(self, name: impl Into<Vec<u8>>, text: impl Into<Vec<u8>>) -> Self {
        self.step(Step::Define(name.into(), text.into()))
    }

    /// Defines a literal macro for the inputs that follow, as [`Processor::define_literal`] does for a
    /// whole run.
    pub fn define_literal(self, name: impl Into<Vec<u8>>, text: impl Into<Vec<u8>>) -> Self {
        self.step(Step::DefineLiteral(name.into(), text.into()))
    }

    /// Undefines a macro for the inputs that follow, as `-U` does.
    pub fn undefine(self, name: impl Into<Vec<u8>>) -> Self {
        self.step(Step::Undefine(name.into()))
    }

    /// Traces a macro in the inputs that follow, as `-t` does.
    pub fn trace(self, name: impl Into<Vec<u8>>) -> Self {
        self.step(Step::Trace(name.into()))
    }

    /// Turns on sync lines for the inputs that follow, as `-s` between operands does. Only for the fuzzers.
    #[cfg(fuzzing)]
    #[doc(hidden)]
    pub fn __sync_lines(self) -> Self {
        self.step(Step::SyncLines)
    }

    /// Adds an input, which is called `name` in messages. The reader need not be buffered.
    pub fn input(mut self, name: &str, input: impl Read + 'a) -> Self {
        self.readers.push(Box::new(input));
        self.step(Step::Input(name.into()))
    }

    /// Adds an input file, which is searched for like a file on the command line.
    pub fn file(self, path: impl AsRef<Path>) -> Self {
        self.step(Step::File(host::name_of(path.as_ref())))
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("processor", self.processor).finish_non_exhaustive()
    }
}
