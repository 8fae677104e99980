//! Finds the GNU M4 manual, its `examples` folder and GNU m4.
//!
//! Each is looked for first where an environment variable says, then where it is usually installed,
//! and last in Debian's package, which is downloaded and unpacked under `target/`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::data_path;
use crate::profile::Profile;
use crate::run::{Job, M4};
use crate::trial::Missing;

/// The version of GNU m4, and of its manual, that the data files in `conformance/` are for.
pub const EDITION: &str = "1.4.19";

/// The environment variable that names the real m4 to compare with.
const REFERENCE: &str = "M4_REFERENCE";
const PREFIXES: [&str; 3] = ["/usr", "/usr/local", "/opt/homebrew/opt/m4"];

/// Returns the path that the environment `variable` holds, or else the result of [`installed`].
fn find(what: &str, variable: &str, names: &[&str], accept: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let Some(path) = named_by(variable) else { return installed(what, variable, names, accept) };
    ensure!(accept(&path), "{variable} is {}, which is not the {what}", path.display());
    Ok(std::path::absolute(path)?)
}

fn named_by(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// Returns the first of `names` that `accept` takes, under a usual prefix or in Debian's package.
/// `what` and `variable` are for the error message.
fn installed(what: &str, variable: &str, names: &[&str], accept: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let within = |prefix: &Path| names.iter().map(|name| prefix.join(name)).find(|path| accept(path));
    match PREFIXES.iter().find_map(|prefix| within(Path::new(prefix))) {
        Some(path) => Ok(path),
        None => package()
            .and_then(|package| {
                within(&package.join("usr")).context("Debian's m4 package does not contain it")
            })
            .context(Missing(format!("{what}; set {variable} to its path"))),
    }
}

pub fn manual() -> Result<PathBuf> {
    find("GNU M4 manual", "M4_MANUAL", &["share/info/m4.info.gz", "share/info/m4.info"], Path::is_file)
}

pub fn examples() -> Result<PathBuf> {
    find("examples folder of GNU M4", "M4_EXAMPLES", &["share/doc/m4/examples"], |path| {
        path.join("incl.m4").is_file()
    })
}

/// Returns GNU m4 of version [`EDITION`]. Each candidate is run with `--version`, because the installed
/// `m4` may be polym4, and `M4_REFERENCE` may name another dialect.
pub fn gnu() -> Result<M4> {
    let is_gnu = |path: &Path| {
        let version = M4::new(path).and_then(|m4| m4.run(&Job::new(["--version"], "")));
        version.is_ok_and(|version| is_gnu_version(&String::from_utf8_lossy(&version.output)))
    };
    let elsewhere = || installed(&format!("GNU m4 {EDITION}"), REFERENCE, &["bin/m4", "bin/gm4"], is_gnu);
    M4::new(&named_by(REFERENCE).filter(|path| is_gnu(path)).map_or_else(elsewhere, Ok)?)
}

/// Returns the real m4 that `profile` is compared with.
pub fn reference(profile: Profile) -> Result<M4> {
    match named_by(REFERENCE) {
        Some(path) => M4::new(&path),
        None if profile <= Profile::Traditional => gnu(),
        None => bail!(
            "give the path of the real m4 that the profile {} imitates, with --reference or {REFERENCE}",
            profile.name()
        ),
    }
}

/// Returns whether `text` is what GNU m4 prints for `--version`. polym4 prints the same first line.
fn is_gnu_version(text: &str) -> bool {
    text.starts_with(&format!("m4 (GNU M4) {EDITION}\n")) && !text.contains("polym4")
}

/// Returns the text of a manual. The file may be compressed, and Info may be split into numbered parts.
pub fn read_manual(path: &Path) -> Result<String> {
    let read = |path: &Path| -> Result<String> {
        let mut bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        if bytes.starts_with(b"\x1f\x8b") {
            flate2::read::GzDecoder::new(&std::mem::take(&mut bytes)[..]).read_to_end(&mut bytes)?;
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    let text = read(path)?;
    let Some((_, index)) = text.split_once("\x1f\nIndirect:\n") else { return Ok(text) };
    let parts = index.lines().map_while(|line| line.split_once(": ")).map(|(name, _)| {
        let part = path.with_file_name(name);
        read(&if part.exists() { part } else { path.with_file_name(format!("{name}.gz")) })
    });
    parts.collect()
}

/// Returns the folder that holds Debian's m4 package, unpacked. The package is fetched at most once.
fn package() -> Result<PathBuf> {
    static FETCHED: OnceLock<Result<PathBuf, String>> = OnceLock::new();
    let fetched =
        FETCHED.get_or_init(|| fetch_package(&data_path("../target")).map_err(|error| format!("{error:#}")));
    fetched.clone().map_err(|reason| anyhow!("cannot fetch Debian's m4 package: {reason}"))
}

/// Downloads and unpacks the package in `folder`. Apt gets private package lists, so it needs no root.
fn fetch_package(folder: &Path) -> Result<PathBuf> {
    let unpacked = folder.join("gnu-m4");
    if unpacked.is_dir() {
        return Ok(unpacked);
    }
    fs::create_dir_all(folder)?;
    let scratch = tempfile::tempdir_in(folder.canonicalize()?)?;
    let script = r#"mkdir -p lists/partial cache
        apt() { apt-get -qq -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache" -o APT::Sandbox::User="$(id -un)" "$@"; }
        apt update; apt download m4 && dpkg-deb -x m4_*.deb root"#;
    let fetched =
        Command::new("sh").args(["-c", script]).current_dir(&scratch).stdin(Stdio::null()).output()?;
    ensure!(fetched.status.success(), "{}", String::from_utf8_lossy(&fetched.stderr).trim_end());
    // Another test program may have got there first.
    let renamed = fs::rename(scratch.path().join("root"), &unpacked);
    if unpacked.is_dir() { Ok(unpacked) } else { Ok(renamed.map(|()| unpacked)?) }
}
