//! The rules of `docs/architecture.md` that the compiler cannot hold us to.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may import only from those after it.
const TOP: &[&str] = &[
    "cli",
    "playground",
    "processor",
    "analysis",
    "frozen",
    "builtins",
    "engine",
    "languages",
    "profile",
    "host",
    "hash",
    "text",
];
const ENGINE: &[&str] = &[
    "expand",
    "fast",
    "scan",
    "calls",
    "state",
    "watch",
    "output",
    "input",
    "arguments",
    "macros",
    "syntax",
    "base",
];

/// Each source file by its name under `src/`, with its code: no comments, and no tests.
fn sources() -> Vec<(String, String)> {
    fn walk(path: &Path, found: &mut Vec<PathBuf>) {
        match fs::read_dir(path) {
            Ok(entries) => entries.for_each(|entry| walk(&entry.unwrap().path(), found)),
            Err(_) => found.push(path.to_owned()),
        }
    }
    let (root, mut paths) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    walk(&root, &mut paths);
    paths.retain(|path| !path.ends_with("twins.rs") && !path.ends_with("generated_docs.rs"));
    let read = |path: &PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests").next().unwrap_or_default();
        let lines: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.strip_prefix(&root).unwrap().to_string_lossy().replace(".rs", ""), lines.join("\n"))
    };
    assert!(paths.len() > 100);
    paths.iter().map(read).collect()
}

/// The imports by way of `prefix` that point up `order`, among the files in `folder`.
fn upward_imports(folder: &str, prefix: &str, order: &[&str]) -> Vec<String> {
    let rank = |name: &str| order.iter().position(|known| *known == name);
    let mut faults = Vec::new();
    for (file, code) in sources() {
        let Some(own) = file.strip_prefix(folder).and_then(|rest| rest.split('/').next()) else { continue };
        if ["lib", "main", "mod"].contains(&own) {
            continue;
        }
        let own = rank(own).unwrap_or_else(|| panic!("{file} has no place in the order"));
        for rest in code.split(prefix).skip(1) {
            let name = rest.split(|character: char| !character.is_alphanumeric()).next().unwrap_or_default();
            if rank(name).is_none_or(|rank| rank < own) {
                faults.push(format!("{file}: {prefix}{name}"));
            }
        }
    }
    faults
}

/// The files that have one of `words`, and whose names start with none of `allowed`.
fn strays(words: &[&str], allowed: &[&str]) -> Vec<String> {
    let has_word = |(_, code): &(String, String)| words.iter().any(|word| code.contains(word));
    let files: Vec<_> = sources().into_iter().filter(has_word).map(|(file, _)| file).collect();
    assert!(!files.is_empty(), "nothing has {words:?}");
    files.into_iter().filter(|file| !allowed.iter().any(|start| file.starts_with(start))).collect()
}

const NONE: [String; 0] = [];

#[test]
fn imports_point_one_way() {
    assert_eq!(upward_imports("", "crate::", TOP), NONE);
    assert_eq!(upward_imports("engine/", "crate::engine::", ENGINE), NONE);
    assert_eq!(strays(&["super::super", "super::fast"], &["engine/expand"]), NONE);
}

#[test]
fn unsafe_code_is_in_the_fast_paths_and_at_the_system() {
    assert_eq!(
        strays(&["unsafe "], &["engine/fast/", "host/native/unix/", "host/native/windows/", "main"]),
        NONE
    );
}

#[test]
fn only_the_host_reaches_the_system() {
    let words = [
        "std::fs",
        "std::env",
        "std::os",
        "std::process",
        "Instant",
        "SystemTime",
        "nix::",
        "libc::",
        "rustix::",
    ];
    // `similar` takes its deadline as an `Instant`.
    assert_eq!(strays(&words, &["host/", "main", "cli/diff"]), NONE);
}

#[test]
fn only_the_profile_folder_knows_the_profiles_by_name() {
    let names = [
        "Profile::GNU",
        "Profile::TRADITIONAL",
        "Profile::POSIX",
        "Profile::SYSV",
        "Profile::MACOS",
        "Profile::FREEBSD",
        "Profile::OPENBSD",
    ];
    // `-g` and `-G` pick one.
    assert_eq!(strays(&names, &["profile/", "cli/options"]), NONE);
}
