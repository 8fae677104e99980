//! Runs an m4 once, in a scratch directory and within limits.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::libc;
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

/// The maximum size of any file that an m4 writes, including its output and its errors.
const MAX_OUTPUT: u64 = 16 << 20;
/// The maximum address space of a command.
const MAX_MEMORY: u64 = 4 << 30;

/// An m4 program that can be run.
#[derive(Clone, Debug)]
pub struct M4 {
    pub path: PathBuf,
}

/// Everything that one run of an m4 is given.
///
/// The recordings hold a digest of the `Debug` form of jobs, so a change to a field makes them stale.
#[derive(Clone, Debug, Default)]
pub struct Job {
    pub arguments: Vec<String>,
    /// A shell command to run instead of the m4 alone. In it, `m4` runs the m4 with `arguments`.
    pub script: Option<String>,
    /// The standard input.
    pub input: Vec<u8>,
    /// The name and contents of each file to create in the scratch directory.
    pub files: Vec<(String, Vec<u8>)>,
    /// A folder to link into the scratch directory, under the name `examples`.
    pub examples: Option<PathBuf>,
    pub time_limit: Duration,
}

impl Job {
    pub fn new(arguments: impl IntoIterator<Item = impl Into<String>>, input: impl Into<Vec<u8>>) -> Job {
        Job {
            arguments: arguments.into_iter().map(Into::into).collect(),
            input: input.into(),
            time_limit: Duration::from_secs(20),
            ..Job::default()
        }
    }

    #[must_use]
    pub fn with_file(mut self, name: &str, text: impl Into<Vec<u8>>) -> Job {
        self.files.push((name.to_owned(), text.into()));
        self
    }

    /// Returns a copy of this job, with `options` before its own arguments.
    #[must_use]
    pub fn with_options(&self, options: &[impl AsRef<str>]) -> Job {
        let arguments = options.iter().map(|option| option.as_ref().to_owned()).chain(self.arguments.clone());
        Job { arguments: arguments.collect(), ..self.clone() }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Status(u8),
    Signal(i32),
    /// The run was stopped at a limit on time, output or memory, set by the harness or by the m4.
    Endless,
}

/// The result of a run: its standard output, its standard error and how it ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub ending: Ending,
}

impl Run {
    /// Returns the output, the errors and the ending as text, in the manual's notation.
    pub fn transcript(&self) -> String {
        let marked = |marker: &str, text: &[u8]| -> String {
            let text = String::from_utf8_lossy(text);
            text.split_inclusive('\n')
                .map(|line| {
                    format!("{marker}{line}{}", if line.ends_with('\n') { "" } else { " (no newline)\n" })
                })
                .collect()
        };
        match self.ending {
            Ending::Endless => "(never ends)\n".to_owned(),
            ending => {
                format!("{}{}({ending:?})\n", marked("⇒", &self.output), marked("error→", &self.errors))
            }
        }
    }

    /// Returns a unified diff of two results, with `names` in its header.
    pub fn diff(&self, other: &Run, names: [&str; 2]) -> String {
        let (own, other) = (self.transcript(), other.transcript());
        let diff = similar::TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(&own, &other);
        diff.unified_diff().header(names[0], names[1]).to_string()
    }
}

impl M4 {
    /// Finds the program at `path`. A name without a slash is looked for on `PATH`.
    pub fn new(path: &Path) -> Result<M4> {
        let is_bare = path.components().count() == 1;
        let folders = std::env::var_os("PATH").filter(|_| is_bare).unwrap_or_default();
        let found = std::env::split_paths(&folders)
            .map(|folder| folder.join(path))
            .chain([path.to_owned()])
            .find(|path| path.is_file());
        Ok(M4 {
            path: std::path::absolute(
                found.with_context(|| format!("cannot find the program {}", path.display()))?,
            )?,
        })
    }

    /// Runs a job in a new scratch directory.
    pub fn run(&self, job: &Job) -> Result<Run> {
        self.run_in(tempfile::tempdir()?.path(), job)
    }

    /// Runs a job in `directory`, and leaves its files there.
    pub fn run_in(&self, directory: &Path, job: &Job) -> Result<Run> {
        for (name, text) in &job.files {
            let path = directory.join(name);
            fs::create_dir_all(path.parent().unwrap_or(directory))?;
            fs::write(path, text)?;
        }
        if let Some(examples) = &job.examples {
            std::os::unix::fs::symlink(examples, directory.join("examples"))?;
        }
        let mut command = Command::new(job.script.as_ref().map_or(&*self.path, |_| Path::new("/bin/sh")));
        match &job.script {
            None => command.arg0("m4").args(&job.arguments),
            Some(script) => {
                let script = format!("options=$*; m4() {{ \"$0\" $options \"$@\"; }}; {script}");
                command.arg("-c").arg(script).arg(&self.path).args(&job.arguments)
            }
        };
        run_bounded(command.current_dir(directory), &job.input, job.time_limit, MAX_OUTPUT)
    }
}

/// Runs any command with `input` as its standard input. The command is stopped after `time_limit`, or
/// when a file that it writes reaches `max_file_size`.
pub fn run_bounded(
    command: &mut Command,
    input: &[u8],
    time_limit: Duration,
    max_file_size: u64,
) -> Result<Run> {
    let [mut stdin, stdout, stderr] = [tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?];
    stdin.write_all(input)?;
    stdin.rewind()?;
    // The user's environment must not change a result. A variable that the caller has set is kept.
    for (variable, value) in [
        ("LC_ALL", Some("C.UTF-8")),
        ("M4PATH", None),
        ("M4_PROFILE", None),
        ("M4_OPTIONS", None),
        ("LANGUAGE", None),
    ] {
        match value {
            _ if command.get_envs().any(|(name, _)| name == variable) => {}
            Some(value) => drop(command.env(variable, value)),
            None => drop(command.env_remove(variable)),
        }
    }
    command.process_group(0).stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let it_value =
        libc::timeval { tv_sec: time_limit.as_secs() as _, tv_usec: time_limit.subsec_micros() as _ };
    let timer = libc::itimerval { it_value, it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 } };
    let limit = move || {
        // SAFETY: the pointers are to a live value, and null. The timer outlasts the exec.
        unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) };
        // A limit that is already lower, or that the system lacks, is no reason not to run.
        let _ = setrlimit(Resource::RLIMIT_AS, MAX_MEMORY, MAX_MEMORY);
        let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
        let _ = setrlimit(Resource::RLIMIT_FSIZE, max_file_size, max_file_size);
        Ok(())
    };
    // SAFETY: between fork and exec this makes only system calls.
    let mut child = unsafe { command.pre_exec(limit) }
        .spawn()
        .with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let status = child.wait()?;
    // A process that the command started may still be running.
    let _ = killpg(Pid::from_raw(child.id() as i32), Signal::SIGKILL);
    let (output, errors) = (contents(stdout)?, contents(stderr)?);
    let ending = match (status.code(), status.signal()) {
        _ if output.len().max(errors.len()) as u64 >= max_file_size => Ending::Endless,
        (Some(code), _) => Ending::Status(code as u8),
        (_, Some(signal)) if signal != Signal::SIGALRM as i32 && signal != Signal::SIGXFSZ as i32 => {
            Ending::Signal(signal)
        }
        _ => Ending::Endless,
    };
    Ok(Run { output, errors, ending })
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut text)?;
    Ok(text)
}

/// Options that make polym4 give up early on a run that would never end.
pub const LOW_LIMITS: [&str; 2] = ["--expansion-limit=100000", "--memory-limit=16M"];

/// The end of each message with which polym4 stops at a limit.
const REFUSALS: [&str; 3] = [
    "use --expansion-limit=N to change it\n",
    "use --memory-limit=SIZE to change it\n",
    "memory exhausted\n",
];

/// Returns whether the run was stopped at a limit, even if the report of an option such as `--check` follows.
pub fn has_met_limit(run: &Run) -> bool {
    let errors = String::from_utf8_lossy(&run.errors);
    run.ending == Ending::Endless || REFUSALS.iter().any(|refusal| errors.contains(refusal))
}

/// Returns an empty, endless result if the run was stopped at a limit, and otherwise the run itself.
pub fn endless_if_refused(run: Run) -> Run {
    if run.ending == Ending::Endless
        || REFUSALS.iter().any(|refusal| run.errors.ends_with(refusal.as_bytes()))
    {
        return Run { output: Vec::new(), errors: Vec::new(), ending: Ending::Endless };
    }
    run
}
