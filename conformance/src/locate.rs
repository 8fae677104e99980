//! Finds the manual, its `examples` folder and GNU m4: by a variable, then where they are
//! installed, and failing both in Debian's package, which is unpacked under `target/`.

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

/// The edition of the manual, and of the program, that our records are for.
pub const EDITION: &str = "1.4.19";

const REFERENCE: &str = "M4_REFERENCE";
const PREFIXES: [&str; 3] = ["/usr", "/usr/local", "/opt/homebrew/opt/m4"];

fn find(what: &str, variable: &str, names: &[&str], accept: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let Some(path) = named_by(variable) else { return installed(what, variable, names, accept) };
    ensure!(accept(&path), "{variable} names {}, which will not do", path.display());
    Ok(std::path::absolute(path)?)
}

fn named_by(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
}

fn installed(what: &str, variable: &str, names: &[&str], accept: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let within = |prefix: &Path| names.iter().map(|name| prefix.join(name)).find(|path| accept(path));
    match PREFIXES.iter().find_map(|prefix| within(Path::new(prefix))) {
        Some(path) => Ok(path),
        None => package()
            .and_then(|package| within(&package.join("usr")).context("Debian's package has none"))
            .context(Missing(format!("{what}; {variable} can name it"))),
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

/// GNU m4 of our edition. It is asked, since `m4` may well be ours, and `M4_REFERENCE` another dialect.
pub fn gnu() -> Result<M4> {
    let is_gnu = |path: &Path| {
        let version = M4::new(path).and_then(|m4| m4.run(&Job::new(["--version"], "")));
        version.is_ok_and(|version| is_gnu_version(&String::from_utf8_lossy(&version.output)))
    };
    let elsewhere = || installed(&format!("GNU m4 {EDITION}"), REFERENCE, &["bin/m4", "bin/gm4"], is_gnu);
    M4::new(&named_by(REFERENCE).filter(|path| is_gnu(path)).map_or_else(elsewhere, Ok)?)
}

/// The real program that a profile is held to.
pub fn reference(profile: Profile) -> Result<M4> {
    match named_by(REFERENCE) {
        Some(path) => M4::new(&path),
        None if profile <= Profile::Traditional => gnu(),
        None => bail!("name the program that {} follows with --reference or {REFERENCE}", profile.name()),
    }
}

/// Our own first line is the same as GNU m4's.
fn is_gnu_version(text: &str) -> bool {
    text.starts_with(&format!("m4 (GNU M4) {EDITION}\n")) && !text.contains("polym4")
}

/// The text of a manual. It may be compressed, and Info may be split into numbered parts.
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

fn package() -> Result<PathBuf> {
    static FETCHED: OnceLock<Result<PathBuf, String>> = OnceLock::new();
    let fetched =
        FETCHED.get_or_init(|| fetch_package(&data_path("../target")).map_err(|error| format!("{error:#}")));
    fetched.clone().map_err(|reason| anyhow!("cannot fetch Debian's m4 package: {reason}"))
}

/// Unpacks the package in `folder`, with package lists of its own, so that no root is needed.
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
