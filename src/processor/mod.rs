//! The library's interface: a description of a run, and its report.

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::engine::{
    Args, Builtin, BuiltinId, Definition, Diagnostic, DiagnosticKind, Engine, Expander, Function,
};
use crate::engine::{Name, Outcome, Settings, Takes};
use crate::host::{self, Host, MemoryFiles, Reader};
use crate::text::bytes;
use crate::{Profile, builtins, frozen};

/// An m4 with its starting definitions and options.
///
/// Each expansion starts afresh from them, so one processor can serve many inputs and threads.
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
    /// In the order given, so that the last for a name wins.
    macros: Vec<(Vec<u8>, Macro)>,
    files: MemoryFiles,
    search_path: Vec<Vec<u8>>,
    frozen_state: Option<Arc<[u8]>>,
    sandbox: bool,
    sync_lines: bool,
}

#[derive(Clone)]
enum Macro {
    Text(Vec<u8>),
    Builtin(Builtin),
}

impl Processor {
    /// A processor with the builtins of `profile`. It does not read `M4PATH` or `M4_PROFILE`.
    pub fn new(profile: Profile) -> Processor {
        Processor { settings: Settings { profile, ..Settings::default() }, ..Processor::default() }
    }

    /// Defines a macro, as `-D` does.
    #[must_use]
    pub fn define(mut self, name: impl Into<Vec<u8>>, text: impl Into<Vec<u8>>) -> Processor {
        self.macros.push((name.into(), Macro::Text(text.into())));
        self
    }

    /// Adds a builtin written in Rust. It gets the arguments, without its name, and what it returns
    /// is rescanned. An error is reported at the call, and fails the run.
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
        let call = move |engine: &mut Engine, args: &Args| match function(&args.iter().collect::<Vec<_>>()) {
            Ok(expansion) => engine.input.push(&expansion),
            Err(message) => engine.fail(args.site(), &bytes!(args.get(0), ": ", message)),
        };
        let (label, function) = (Cow::Owned(name.to_owned()), Function::Custom(Arc::new(call)));
        let builtin = Builtin {
            name: label,
            function,
            needs_arguments: false,
            skips_line: false,
            takes: Takes::Text,
            set: None,
        };
        self.macros.push((name.into(), Macro::Builtin(builtin)));
        self
    }

    /// Supplies a file from memory. It hides any file of exactly that name on disk.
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
        self.search_path.push(directory.into().into_os_string().into_vec());
        self
    }

    /// Starts from the contents of a frozen file, as `-R` does.
    #[must_use]
    pub fn frozen_state(mut self, contents: impl Into<Vec<u8>>) -> Processor {
        self.frozen_state = Some(contents.into().into());
        self
    }

    /// Writes `#line` directives, as `-s` does.
    #[must_use]
    pub fn sync_lines(self, sync_lines: bool) -> Processor {
        Processor { sync_lines, ..self }
    }

    /// Lets input run no command, write no file, and read only the files from memory and those
    /// under the working directory and the include directories.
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

    /// Expands `input`, which messages call `name`, into `output`. Neither needs a buffer.
    ///
    /// # Errors
    ///
    /// Whenever the `m4` command would exit with a status other than 0. GNU m4 goes on from most
    /// errors with status 0, so look at the diagnostics of a run that succeeded too.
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
        let (mut diagnostics, mut room) = (Vec::new(), self.settings.memory_limit.max(1 << 16));
        let collect = |diagnostic: Diagnostic| {
            let size = size_of::<Diagnostic>()
                + diagnostic.message().len()
                + diagnostic.file().map_or(0, <[u8]>::len);
            room = room.checked_sub(size).ok_or(std::io::ErrorKind::OutOfMemory)?;
            diagnostics.push(diagnostic);
            Ok(())
        };
        let host = Host {
            search_path: self.search_path.clone(),
            memory_files: self.files.clone(),
            files_read: Some(Default::default()),
            ..Host::new()
        };
        let mut expander =
            Expander::new(Engine::new(self.settings.clone(), host, Box::new(output), Box::new(collect)));
        let outcome = self.prepare(&mut expander.engine).and_then(|()| {
            expander.expand(Reader::Other(Box::new(input)), name.as_bytes())?;
            expander.expand_wrapped()?;
            expander.engine.output.write_diversions()
        });
        let status = expander.close(outcome);
        let from_disk =
            expander.engine.host.take_files_read().into_iter().filter(|name| !self.files.contains_key(name));
        let files_read = from_disk.map(|name| host::path(&name).to_owned()).collect();
        drop(expander);
        let report = Report { status, diagnostics, files_read };
        if status == 0 { Ok(report) } else { Err(Error(report)) }
    }

    /// Expands text in memory, for when the diagnostics of a run that succeeds are of no interest.
    ///
    /// # Errors
    ///
    /// As for [`expand`](Self::expand).
    pub fn expand_to_vec(&self, input: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.expand("input", input.as_ref(), &mut output).map(|_| output)
    }

    fn prepare(&self, engine: &mut Engine) -> Outcome {
        if self.sandbox {
            engine.enter_sandbox(&self.search_path)?;
        }
        builtins::register(engine);
        let first_custom = engine.builtins.len() as u32;
        let custom = |(_, definition): &(_, Macro)| {
            if let Macro::Builtin(builtin) = definition { Some(builtin.clone()) } else { None }
        };
        engine.builtins.extend(self.macros.iter().filter_map(custom));
        match &self.frozen_state {
            Some(state) => frozen::reload(engine, &state[..], b"frozen state")?,
            None => builtins::predefine(engine)?,
        }
        let mut id = BuiltinId(first_custom);
        for (name, definition) in &self.macros {
            if let Macro::Text(text) = definition {
                builtins::define_text(engine, name, text)?;
            } else {
                let symbol = engine.symbols.intern(Name::new(name))?;
                engine.symbols[symbol].definition = Definition::Builtin { id, native: false };
                id.0 += 1;
            }
        }
        if self.sync_lines {
            engine.output.start_sync_lines();
        }
        Ok(())
    }
}

impl fmt::Debug for Processor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Processor").field("profile", &self.settings.profile.name).finish_non_exhaustive()
    }
}

/// What a run had to say, beside its output.
#[derive(Clone, Debug)]
pub struct Report {
    status: u8,
    diagnostics: Vec<Diagnostic>,
    files_read: Vec<PathBuf>,
}

impl Report {
    /// The status that the `m4` command would exit with.
    pub fn status(&self) -> u8 {
        self.status
    }

    /// Warnings, errors, `errprint` text and traces, in the order in which they arose.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files on disk that the input read, each once.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }
}

/// A run that failed. The output may have been written in part.
#[derive(Clone, Debug)]
pub struct Error(Report);

impl Error {
    /// The status and the diagnostics.
    pub fn report(&self) -> &Report {
        &self.0
    }
}

/// The last error, or else the status.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.diagnostics.iter().rfind(|diagnostic| diagnostic.kind() == DiagnosticKind::Error) {
            Some(error) => error.fmt(f),
            None => write!(f, "m4 ended with status {}", self.0.status),
        }
    }
}

impl std::error::Error for Error {}
