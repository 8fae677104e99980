//! Runs real builds, once with GNU m4 and once with ours. Every file that they make must be the same.
//!
//! Each build is a script for `sh -e`, which ignores a failure on the left of `&&`. So a script has one
//! assertion on each line.

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use anyhow::{Result, ensure};
use m4_conformance::run::{Ending, M4, run_bounded};
use m4_conformance::trial::{self, need_path, need_programs, trial};
use m4_conformance::{digest, locate};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Runs the shell `script` in the folder `scratch`, with `m4` as its m4 and `source` in `$SOURCE`.
/// Returns a digest of each file that the script leaves, and removes `scratch`.
///
/// Builds write paths into their files, so two builds that are compared must use the same `scratch`.
fn build(m4: &M4, scratch: &Path, source: &Path, script: &str) -> Result<BTreeMap<PathBuf, String>> {
    let work = scratch.join("work");
    fs::create_dir_all(&work)?;
    symlink(&m4.path, scratch.join("program"))?;
    let prologue = r#"mkdir ../bin
        printf '#!/bin/sh\n: >"$SCRATCH/was-used"\nexec "$SCRATCH/program" "$@"\n' >../bin/m4
        chmod +x ../bin/m4
        export M4="$SCRATCH/bin/m4" PATH="$SCRATCH/bin:$PATH""#;
    let mut command = Command::new("sh");
    command
        .arg("-ec")
        .arg(format!("{prologue}\n{script}"))
        .current_dir(&work)
        .env("SCRATCH", scratch)
        .env("SOURCE", source);
    let run = run_bounded(
        command.env_remove("MAKEFLAGS").env_remove("CARGO_MAKEFLAGS"),
        b"",
        Duration::from_secs(900),
        1 << 30,
    )?;
    ensure!(run.ending == Ending::Status(0), "with {}:\n{}", m4.path.display(), run.transcript());
    ensure!(scratch.join("was-used").exists(), "the build did not use the m4 that it was given");
    let mut files = BTreeMap::from([("(output and errors)".into(), digest(&[&run.output, &run.errors]))]);
    let mut folders = vec![work];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let (kind, path) = entry.and_then(|entry| Ok((entry.file_type()?, entry.path())))?;
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_file() {
                files.insert(path.clone(), digest(&[&fs::read(path)?]));
            }
        }
    }
    fs::remove_dir_all(scratch)?;
    Ok(files)
}

/// Tests that `script` makes the same files with our m4 as with GNU m4. It needs `programs` on the path.
fn compare(programs: &[&str], source: &str, script: &str) -> Result<()> {
    need_programs(programs)?;
    let (source, folder) = (need_path(Path::new(ROOT).join(source))?, tempfile::tempdir()?);
    let scratch = folder.path().join("build");
    let theirs = build(&locate::gnu()?, &scratch, &source, script)?;
    let ours = build(&common::ours(), &scratch, &source, script)?;
    let different: Vec<_> =
        theirs.keys().chain(ours.keys()).filter(|&name| theirs.get(name) != ours.get(name)).collect();
    ensure!(different.is_empty(), "these files differ: {different:?}");
    Ok(())
}

const AUTORECONF: &str = r#"cp -R "$SOURCE"/. .
    autoreconf -i
    ./configure --quiet
    make -s
    test "$(./greet)" = 'Hello from greeting 1.0'
    # These files differ from run to run: they hold times, or names in the order of a Perl hash.
    rm config.log autom4te.cache/requests"#;

const AUTOCONF: &str = r#"cp -R "$SOURCE"/. .
    rm -f configure
    autoconf -f
    autoconf --trace=AC_SUBST --trace='AC_DEFINE_TRACE_LITERAL:$f:$l:$d:$@' --trace='m4_include:$n:$*' >traced
    test -s configure
    test -s traced
    rm autom4te.cache/requests"#;

/// Freezes Autoconf's library with the m4 under test, and uses that file in place of Debian's.
const OWN_FROZEN_FILE: &str = r#"cp -R "$SOURCE"/configure.ac .
    mkdir autoconf
    autom4te --language=autoconf --freeze --output=autoconf/autoconf.m4f
    grep -v '^#' autoconf/autoconf.m4f | sort >sorted-state
    autom4te -B . --language=autoconf --no-cache -v -o configure configure.ac 2>log || true
    grep -q 'reload-state=autoconf/autoconf.m4f' log
    test -s configure
    rm log autoconf/autoconf.m4f"#;

const BISON: &str = r#"cp -R "$SOURCE"/. .
    find . -name '*.gz' -exec gunzip {} +
    find . -name '*.y' -o -name '*.yy' | sort >grammars
    test "$(wc -l <grammars)" -ge 10
    while read -r grammar; do (cd "${grammar%/*}" && bison --header --report=all "${grammar##*/}" || echo "$grammar: $?"); done <grammars
    test "$(find . -name '*.tab.c' -size +20k | wc -l)" -ge 5"#;

const FLEX: &str = r#"cp -R "$SOURCE"/. .
    find . -name '*.gz' -exec gunzip {} +
    find . -name '*.l' -o -name '*.lex' | sort >scanners
    while read -r scanner; do
        flex -o "$scanner.c" "$scanner" || echo "$scanner: $?"
        flex --reentrant --header-file="$scanner.h" -o "$scanner.r.c" "$scanner" || echo "$scanner: $?"
    done <scanners
    test "$(find . -name '*.r.c' -size +10k | wc -l)" -ge 10"#;

const SENDMAIL: &str = r#"find "$SOURCE" -name '*.mc' | sort >configurations
    while read -r mc; do
        m4 -D_NO_MAKEINFO_ -D_CF_DIR_="$SOURCE/cf/" "$SOURCE/cf/m4/cf.m4" "$mc" </dev/null >"$(echo "$mc" | tr / _).cf" || echo "$mc: $?"
    done <configurations
    test "$(find . -name '*.cf' -size +20k | wc -l)" -ge 25"#;

const SELINUX: &str = r#"tar -xf "$SOURCE" --strip-components=1
    make MONOLITHIC=y policy.conf
    test -s policy.conf
    find . -name __pycache__ -prune -exec rm -r {} +"#;

/// Make and Ninja must both rebuild after a change to an included file whose name needs escaping.
fn makedep() -> Result<()> {
    need_programs(&["make", "ninja"])?;
    let script = r#"name='a b$c#d.m4'
        echo one >"$name"
        printf 'include(`%s'"')" "$name" >main.m4
        printf 'out\\ 1: ; @echo built; m4 --makedep=out.d --makedep-target="out 1" main.m4 >"$@"\n-include out.d\n' >Makefile
        printf 'rule m4\n command = echo built; m4 --makedep=n.d --makedep-target="out 2" main.m4 >$out\n depfile = n.d\n description = m4\nbuild out$ 2: m4\n' >build.ninja
        for tool in make ninja; do
            touch -t 200001010000 main.m4 "$name"
            $tool | grep -q built
            $tool | grep -q built && exit 1
            touch -t 203701010000 "$name"
            $tool | grep -q built
        done
        m4 --makedep=out.d --makedep-target="out 1" --makedep-phony main.m4 >"out 1"
        rm "$name"
        echo two >main.m4
        make | grep -q built"#;
    build(&common::ours(), &tempfile::tempdir()?.path().join("build"), Path::new(ROOT), script).map(drop)
}

/// `--lint` must report little on a well-kept project, and must find the mistakes that the test adds.
fn lint_through_autoconf(project: &str) -> Result<()> {
    need_programs(&["autoconf"])?;
    let script = r#"cp -R "$SOURCE"/. .
        export M4_OPTIONS='--lint --message-format=short'
        autoconf -f 2>found
        test "$(grep -c ': warning: .*\]$' found)" -le 10
        line=$(($(wc -l <configure.ac) + 1))
        printf 'AC_MSG_NOTICE(a, b)\nAS_IF([true], [\n  AC_CHEK_LIB([m], [cos])])\n' >>configure.ac
        autoconf -f 2>found || true
        grep "^configure.ac:$line:.*unquoted-comma" found
        grep "^configure.ac:$((line + 2)):.*AC_CHECK_LIB.*misspelt-macro" found"#;
    let source = need_path(Path::new(ROOT).join("target/sources").join(project))?;
    build(&common::ours(), &tempfile::tempdir()?.path().join("build"), &source, script).map(drop)
}

/// Files that give the same result on all four real programs must pass `--check` and `--compare`.
fn portable_files_pass() -> Result<()> {
    need_path("/usr/share/sendmail/cf")?;
    let script = r#"passes() { m4 --check=real "$@" </dev/null && m4 --compare=real "$@" </dev/null >/dev/null; }
        cf=/usr/share/sendmail/cf
        for mc in "$cf"/cf/*.mc; do
            passes -D_NO_MAKEINFO_ -D_CF_DIR_="$cf/" "$cf/m4/cf.m4" "$mc" >/dev/null || echo "${mc##*/}"
        done >failed
        # knecht.mc has the word unix in it, which System V m4 defines.
        test "$(cat failed)" = knecht.mc
        sed -e 's/@srcdir@/./' -e 's/@ASM_ELF_STYLE@/yes/' -e 's/@W64_ABI@/no/' \
            -e 's/@ASM_ALIGN_LOG@/no/' -e 's/@[A-Za-z0-9_]*@//' "$SOURCE/config.m4.in" >config.m4
        here=$PWD
        cd "$SOURCE"
        for file in x86_64/*.asm; do passes m4-utils.m4 asm.m4 "$here/config.m4" x86_64/machine.m4 "$file"; done"#;
    let source = need_path(Path::new(ROOT).join("target/sources/nettle"))?;
    build(&common::ours(), &tempfile::tempdir()?.path().join("build"), &source, script).map(drop)
}

fn main() -> ExitCode {
    let same = |name: &str, programs: &'static [&str], source, script| {
        trial(format!("builds::{name}"), move || compare(programs, source, script))
    };
    trial::run(vec![
        same(
            "selinux_policy",
            &["make", "gawk", "python3", "zstd"],
            "/usr/src/selinux-policy-src.tar.zst",
            SELINUX,
        ),
        same(
            "autoreconf_configure_make",
            &["autoreconf", "automake", "libtoolize", "make", "cc"],
            "tests/project",
            AUTORECONF,
        ),
        same("autoconf_frozen_by_this_m4", &["autom4te"], "tests/project", OWN_FROZEN_FILE),
        same("autoconf_on_coreutils", &["autoconf"], "target/sources/coreutils", AUTOCONF),
        same("autoconf_on_curl", &["autoconf"], "target/sources/curl", AUTOCONF),
        same("bison_examples", &["bison"], "/usr/share/doc/bison/examples", BISON),
        same("flex_examples", &["flex"], "/usr/share/doc/flex/examples", FLEX),
        same("sendmail_configurations", &[], "/usr/share/sendmail", SENDMAIL),
        trial("builds::lint_on_coreutils", || lint_through_autoconf("coreutils")),
        trial("builds::lint_on_curl", || lint_through_autoconf("curl")),
        trial("builds::portable_files_pass", portable_files_pass),
        trial("builds::makedep_with_make_and_ninja", makedep),
    ])
}
