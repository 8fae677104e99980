//! Support for tests that need a program or file from outside the project. "Trial" is the word of
//! `libtest-mimic` for a test.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use libtest_mimic::{Arguments, Completion, Trial};

use crate::run::M4;

/// The context of an error which means that an outside program or file is not installed.
#[derive(Debug)]
pub struct Missing(pub String);

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot find {}", self.0)
    }
}

fn missing(what: impl fmt::Display) -> Missing {
    Missing(format!("{what}, which tools/install-test-tools installs"))
}

/// Fails with [`Missing`] unless every one of the programs is on `PATH`.
pub fn need_programs(names: &[&str]) -> Result<()> {
    names.iter().try_for_each(|name| M4::new(Path::new(name)).map(drop).context(missing(name)))
}

/// Returns the canonical form of `path`, or fails with [`Missing`] if it does not exist.
pub fn need_path(path: impl AsRef<Path>) -> Result<PathBuf> {
    path.as_ref().canonicalize().context(missing(path.as_ref().display()))
}

/// Makes a test. If `test` fails with [`Missing`] it is shown as ignored, except when `CI` is set.
pub fn trial(name: impl Into<String>, test: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::ignorable_test(name, move || match test() {
        Ok(()) => Ok(Completion::Completed),
        Err(error) if error.is::<Missing>() && std::env::var_os("CI").is_none() => {
            Ok(Completion::ignored_with(error))
        }
        Err(error) => Err(format!("{error:#}").into()),
    })
}

/// Runs the tests that the command line selects.
pub fn run(trials: Vec<Trial>) -> std::process::ExitCode {
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
