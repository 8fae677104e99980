//! Checks that the docs which are generated from tables are up to date. `UPDATE_DOCS=1 cargo test` rewrites
//! them.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::help;
use super::table::FLAGS;
use crate::analysis::catalogue;
use crate::profile::{Builtins, Policy, Profile};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)
}

/// Checks that `docs/NAME` holds `wanted`, after rewriting it if `UPDATE_DOCS` is set.
fn check_file(name: &str, wanted: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        assert!(std::env::var_os("CI").is_none(), "UPDATE_DOCS must not be set under CI, which only checks");
        fs::write(path(name), wanted).unwrap();
    }
    assert!(
        fs::read_to_string(path(name)).unwrap() == wanted,
        "docs/{name} is out of date: run UPDATE_DOCS=1 cargo test"
    );
}

/// Checks that the part of a page after its marker is `generated`. The part before is written by hand.
fn check_end_of_page(name: &str, generated: &str) {
    const MARKER: &str = "<!-- The rest of this page is generated: UPDATE_DOCS=1 cargo test -->\n";
    let page = fs::read_to_string(path(name)).unwrap();
    check_file(
        name,
        &format!("{}{MARKER}{generated}", page.split_once(MARKER).expect("the page has the marker").0),
    );
}

fn table_cell(text: &str) -> String {
    text.replace('|', "\\|")
}

#[test]
fn man_page_and_completions() {
    for (kind, name) in [
        ("man", "m4.1"),
        ("bash", "completions/m4.bash"),
        ("zsh", "completions/_m4"),
        ("fish", "completions/m4.fish"),
    ] {
        check_file(name, &String::from_utf8(help::generate(kind, b"m4").unwrap()).unwrap());
    }
}

#[test]
fn options() {
    let mut text = String::new();
    for section in FLAGS.chunk_by(|one, next| one.section == next.section) {
        writeln!(text, "\n## {}\n\n| option | effect |\n|---|---|", section[0].section).unwrap();
        section.iter().for_each(|flag| {
            writeln!(text, "| `{}` | {} |", help::synopsis(flag), table_cell(flag.help)).unwrap()
        });
    }
    check_end_of_page("options.md", &text);
}

#[test]
fn policies() {
    let mut text = "\n| policy | value | effect | profiles |\n|---|---|---|---|\n".to_owned();
    for &policy in Policy::ALL {
        for (index, value) in policy.values().iter().enumerate() {
            let name = if index == 0 { format!("`{}`", policy.name()) } else { String::new() };
            let profiles = Profile::picking(policy, value).join(", ");
            writeln!(text, "| {name} | `{}` | {} | {profiles} |", value.name, table_cell(value.effect))
                .unwrap();
        }
    }
    check_end_of_page("profiles.md", &text);
}

#[test]
fn rules() {
    let mut text = String::new();
    for (heading, is_lint) in [("`--check`", false), ("`--lint`", true)] {
        write!(text, "\n## {heading}\n\n| rule | what it finds | what to do |\n|---|---|---|\n").unwrap();
        for rule in catalogue::all().filter(|rule| rule.is_lint == is_lint) {
            let note = match (rule.is_note, rule.has_fix) {
                (true, _) => " (note)",
                (_, true) => " (fix)",
                _ => "",
            };
            writeln!(
                text,
                "| `{}`{note} | {} | {} |",
                rule.rule.name,
                table_cell(rule.rule.title),
                table_cell(rule.rule.remedy)
            )
            .unwrap();
        }
    }
    check_end_of_page("rules.md", &text);
}

#[test]
fn every_builtin_has_a_row() {
    let table = crate::builtins::describe(&[]);
    let page = fs::read_to_string(path("builtins.md")).unwrap();
    for builtin in table.iter().filter(|builtin| !builtin.sets.is_empty()) {
        let start = format!("| `{}{}", builtin.name, if builtin.needs_arguments { "(" } else { "`" });
        let row = page
            .lines()
            .find(|line| line.starts_with(&start))
            .unwrap_or_else(|| panic!("no row starts with {start}"));
        let has = |set| builtin.sets.contains(&set);
        let origin = if has(Builtins::Posix) {
            ""
        } else if has(Builtins::All) {
            "GNU"
        } else {
            "BSD"
        };
        assert!(row.rsplit('|').nth(1).map(str::trim) == Some(origin), "{row}");
    }
}
