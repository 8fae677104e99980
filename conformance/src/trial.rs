//! Tests that need something from outside the project.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use libtest_mimic::{Arguments, Completion, Trial};

use crate::run::M4;

/// Marks an error as the lack of an outside program or file.
#[derive(Debug)]
pub struct Missing(pub String);

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no {}", self.0)
    }
}

fn missing(what: impl fmt::Display) -> Missing {
    Missing(format!("{what}, which tools/install-test-tools installs"))
}

pub fn need_programs(names: &[&str]) -> Result<()> {
    names.iter().try_for_each(|name| M4::new(Path::new(name)).map(drop).context(missing(name)))
}

pub fn need_path(path: impl AsRef<Path>) -> Result<PathBuf> {
    path.as_ref().canonicalize().context(missing(path.as_ref().display()))
}

/// A test that shows as ignored if something is [`Missing`], unless `CI` is set.
pub fn trial(name: impl Into<String>, test: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::ignorable_test(name, move || match test() {
        Ok(()) => Ok(Completion::Completed),
        Err(error) if error.is::<Missing>() && std::env::var_os("CI").is_none() => {
            Ok(Completion::ignored_with(error))
        }
        Err(error) => Err(format!("{error:#}").into()),
    })
}

pub fn run(trials: Vec<Trial>) -> std::process::ExitCode {
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
