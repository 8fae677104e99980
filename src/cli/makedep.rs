//! The rules that `--makedep` writes, in a syntax that GNU Make and Ninja both read.
//!
//! The two programs have only four escapes in common: `\ `, `\#`, `\:` and `$$`. A name that needs any
//! other is an error, since a rule that is misread makes a build go wrong in silence. The tests run both
//! programs, and `docs/debugging.md` lists the names that are errors.

use std::iter::repeat_n;

use crate::host;
use crate::text::{bytes, printable};

/// Words that start a variable's definition or a directive. They are always written after `./`.
const KEYWORDS: &str = "define export include override private undefine unexport";
/// Words that Make reads as a directive only at the start of a line, and before a space.
const DIRECTIVES: &str = "else endif ifdef ifeq ifndef ifneq -include -load load sinclude vpath";
/// Targets that change how Make behaves. `./` does not hide them, since Make removes it first.
const SPECIAL_TARGETS: &str = ".DEFAULT .DELETE_ON_ERROR .EXPORT_ALL_VARIABLES .IGNORE .INTERMEDIATE \
    .LOW_RESOLUTION_TIME .NOTINTERMEDIATE .NOTPARALLEL .ONESHELL .PHONY .POSIX .PRECIOUS .SECONDARY \
    .SECONDEXPANSION .SILENT .SUFFIXES .WAIT";
/// The special names that are misread as prerequisites too. `.PHONY` and `.SUFFIXES` bring their own
/// prerequisites with them, and `.WAIT` is a keyword since GNU Make 4.4.
const SPECIAL_PREREQUISITES: &str = ".PHONY .SUFFIXES .WAIT";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Which side of a rule's colon a name is on.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Target,
    Prerequisite,
}

/// Returns a rule that makes `targets` depend on `files`, or the message for a name that cannot be written.
///
/// Each file for which `is_phony` is true also gets an empty rule, so that Make goes on if it is deleted.
pub fn rules(
    targets: &[&[u8]],
    files: &[Vec<u8>],
    is_phony: impl Fn(&[u8]) -> bool,
) -> Result<Vec<u8>, Vec<u8>> {
    let files: Vec<&[u8]> = files.iter().map(Vec::as_slice).collect();
    check(targets, Role::Target)?;
    check(&files, Role::Prerequisite)?;

    let mut text = Vec::new();
    // Only the first target may get `./`, since Ninja does not remove it from the others.
    if let [first, others @ ..] = targets {
        let is_directive = !others.is_empty() && is_among(first, DIRECTIVES);
        // Make skips a byte order mark at the start of a makefile.
        if needs_prefix(first) || is_directive || first.starts_with(BYTE_ORDER_MARK) {
            text.extend(b"./");
        }
    }
    text.extend(targets.iter().map(|name| escape(name)).collect::<Vec<_>>().join(&b' '));
    text.push(b':');

    let spell = |name: &[u8]| bytes!(if needs_prefix(name) { "./" } else { "" }, escape(name));
    for name in &files {
        text.extend(bytes!(" ", spell(name)));
    }
    // Make drops a space at the end of a line, even an escaped one. `|` ends the line with an empty list of
    // order-only prerequisites, and Ninja skips it.
    if text.ends_with(b" ") {
        text.extend(b" |");
    }
    text.push(b'\n');

    for name in files.into_iter().filter(|name| is_phony(name)) {
        check(&[name], Role::Target)?;
        text.extend(bytes!(spell(name), ":\n"));
    }
    Ok(text)
}

/// Returns an error message unless both programs can read `names` as one side of a rule.
fn check(names: &[&[u8]], role: Role) -> Result<(), Vec<u8>> {
    for (index, name) in names.iter().enumerate() {
        let obstacle = make_obstacle(name, role)
            .or_else(|| ninja_obstacle(name, role))
            .or_else(|| list_obstacle(names, index, role).map(String::from));
        if let Some(reason) = obstacle {
            return Err(bytes!(
                "--makedep cannot write the name `",
                printable(name),
                "' in a rule: ",
                reason
            ));
        }
    }
    Ok(())
}

/// Returns why Make would misread `name`, or `None` if it would not. Where Make has an escape that Ninja
/// lacks, as for wildcards and `%`, that escape is of no use here.
fn make_obstacle(name: &[u8], role: Role) -> Option<String> {
    let has = |byte| name.contains(&byte);
    // A `[` that is never closed matches itself, but it still makes each backslash an escape.
    let has_brackets = name.iter().skip_while(|&&byte| byte != b'[').any(|&byte| byte == b']');
    let is_wildcard = has(b'*') || has(b'?') || has_brackets || has(b'[') && has(b'\\');
    let special_names = if role == Role::Target { SPECIAL_TARGETS } else { SPECIAL_PREREQUISITES };
    let meaning = if name.is_empty() {
        return Some("it is empty".into());
    } else if role == Role::Prerequisite && name.iter().all(|&byte| byte == b' ') {
        return Some("it has only spaces".into());
    } else if name.iter().any(u8::is_ascii_control) {
        return Some("it has a control character".into());
    } else if has(b';') {
        "its `;' as the start of a recipe"
    } else if has(b'=') {
        "its `=' as an assignment"
    } else if has(b'|') {
        "its `|' as the start of order-only prerequisites"
    } else if is_wildcard {
        "it as a wildcard"
    } else if name.ends_with(b"\\") {
        "its last backslash as an escape"
    } else if has(b'(') && name.ends_with(b")") {
        "it as a member of an archive"
    } else if role == Role::Target && has(b'%') {
        "it as a pattern, since it is a target and has a `%'"
    } else if role == Role::Target && name.ends_with(b"&") {
        "it as a group of targets, since it ends in `&'"
    } else if is_among(without_leading_dots(name), special_names) {
        "it as a special target"
    } else if starts_with_home(without_leading_dots(name)) {
        "its start as a home directory"
    } else {
        return None;
    };
    Some(format!("Make would read {meaning}"))
}

/// Returns why Ninja 1.11 would misread `name`, or `None` if it would not.
fn ninja_obstacle(name: &[u8], role: Role) -> Option<String> {
    for (index, &byte) in name.iter().enumerate() {
        let (character, follows_backslash) = (char::from(byte), name[..index].ends_with(b"\\"));
        // After a backslash, both programs keep the backslash and the character.
        if "\"&'<>^`".contains(character) && !follows_backslash {
            return Some(format!("Ninja would end the name at the {character} in it"));
        }
        // Ninja reads `\$$` as `\$` and then the end of a name.
        let needs_escape = "#:".contains(character) || character == '$' && index + 1 < name.len();
        if needs_escape && follows_backslash {
            return Some(format!("Make and Ninja disagree on a backslash before `{character}'"));
        }
    }
    (role == Role::Prerequisite && name.ends_with(b":"))
        .then(|| "Ninja would read it as a target, since it ends in `:'".into())
}

/// Returns why `names[index]` would be misread because of the other names, or `None` if it would not.
fn list_obstacle(names: &[&[u8]], index: usize, role: Role) -> Option<&'static str> {
    let (name, is_before_target) = (names[index], role == Role::Target && index + 1 < names.len());
    // In `archive(one two)`, the members are separate words.
    let opens_members = |earlier: &&[u8]| earlier.iter().skip(1).any(|&byte| byte == b'(');
    if name.ends_with(b")") && names[..index].iter().any(opens_members) {
        Some("Make would pair its `)' with the `(' of an earlier name")
    } else if is_before_target && name.ends_with(b" ") {
        Some("Make would join it to the next target, since it ends in a space")
    } else if is_before_target && name.ends_with(b":") {
        Some("Ninja would read it as the last target, since it ends in `:'")
    } else {
        None
    }
}

fn is_among(name: &[u8], words: &str) -> bool {
    words.split(' ').any(|word| word.as_bytes() == name)
}

/// Returns `name` without any `./` at its start, which is how Make sees it.
fn without_leading_dots(mut name: &[u8]) -> &[u8] {
    while let Some(rest) = name.strip_prefix(b"./") {
        name = &rest[rest.iter().take_while(|&&byte| byte == b'/').count()..];
    }
    name
}

/// Returns whether the first component of `name` is `~` or `~USER`, for a user who exists.
fn starts_with_home(name: &[u8]) -> bool {
    let user = name.strip_prefix(b"~").and_then(|rest| rest.split(|&byte| byte == b'/').next());
    user.is_some_and(|user| user.is_empty() || host::is_local_user(user))
}

/// Returns whether `name` is written after `./`, so that no make reads its start as syntax.
fn needs_prefix(name: &[u8]) -> bool {
    name.starts_with(b"~") || is_among(name, KEYWORDS)
}

/// Returns `name` with the escapes that both programs know.
fn escape(name: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::new();
    for (index, &byte) in name.iter().enumerate() {
        let ends_drive = cfg!(windows) && index == 1 && byte == b':';
        if b" #:".contains(&byte) && !ends_drive {
            // The backslashes before an escaped character are doubled.
            let backslashes = name[..index].iter().rev().take_while(|&&before| before == b'\\').count();
            escaped.extend(repeat_n(b'\\', backslashes + 1));
        } else if byte == b'$' {
            escaped.push(b'$');
        }
        escaped.push(byte);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};
    use std::path::Path;
    use std::process::{Command, Stdio};
    use std::time::{Duration, SystemTime};

    use m4_conformance::trial::need_programs;

    use super::*;

    /// Where a test puts the name that it tries. The other names are `in` and `out`.
    #[derive(Clone, Copy, Debug, PartialEq)]
    enum Position {
        FirstPrerequisite,
        LastPrerequisite,
        Phony,
        OnlyTarget,
        FirstTarget,
        LastTarget,
    }
    use Position::*;

    /// Returns the targets and the prerequisites of a rule that has `name` at `position`.
    fn sides(name: &[u8], position: Position) -> (Vec<&[u8]>, Vec<Vec<u8>>) {
        let (input, output) = (&b"in"[..], &b"out"[..]);
        let (targets, files) = match position {
            FirstPrerequisite => (vec![output], vec![name, input]),
            LastPrerequisite | Phony => (vec![output], vec![input, name]),
            OnlyTarget => (vec![name], vec![input]),
            FirstTarget => (vec![name, output], vec![input]),
            LastTarget => (vec![output, name], vec![input]),
        };
        (targets, files.into_iter().map(<[u8]>::to_vec).collect())
    }

    fn rule(name: &[u8], position: Position) -> Option<Vec<u8>> {
        let (targets, files) = sides(name, position);
        rules(&targets, &files, |_| position == Phony).ok()
    }

    /// Returns each ASCII character but letters, digits and `/`, and some bytes and characters above ASCII.
    fn odd_characters() -> Vec<Vec<u8>> {
        let single = (1..128).chain([0x85, 0xa0, 0xff]).filter(|byte: &u8| !byte.is_ascii_alphanumeric());
        let single = single.filter(|&byte| byte != b'/').map(|byte| vec![byte]);
        single.chain(["é".into(), BYTE_ORDER_MARK.into()]).collect()
    }

    /// Returns each odd character, after up to two backslashes, in each part of a name; and then some words.
    fn odd_names() -> Vec<Vec<u8>> {
        let mut names = Vec::new();
        for character in odd_characters() {
            for backslashes in ["", "\\", "\\\\"] {
                for (before, after) in [("", "b"), ("a", "b"), ("a", ""), ("", "")] {
                    names.push(bytes!(before, backslashes, character, after));
                }
            }
        }
        let words = r"[id].m4 a]b[c a\b* a\b[c a(b) a(b)c ~root ~/a ./~ a/~ -lnone .OTHER .c $(a)b ${a} a::b";
        let words =
            [words, KEYWORDS, DIRECTIVES, SPECIAL_TARGETS].into_iter().flat_map(|list| list.split(' '));
        names.extend(
            words.chain(["  ", "a  ", "a: b", "a :b", "define x", "a$ #:b", "a (1).m4"]).map(Vec::from),
        );
        names.retain(|name| name != b".");
        names
    }

    /// Creates the file `name` if it is missing, and dates it `day` days after an arbitrary time.
    fn touch(directory: &Path, name: &[u8], day: u64) {
        let path = directory.join(host::path(name));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs((10_000 + day) * 86_400);
        File::create(path).unwrap().set_modified(time).unwrap();
    }

    /// Returns whether Make and whether Ninja would rebuild `target`. Neither may complain.
    fn would_rebuild(directory: &Path, target: &[u8]) -> [bool; 2] {
        let run = |command: &mut Command| {
            let command = command.current_dir(directory).env_remove("MAKEFLAGS").stdin(Stdio::null());
            let result = command.output().unwrap();
            assert!(result.stderr.is_empty(), "{}: {result:?}", target.escape_ascii());
            result
        };
        // Make removes the `./`, without which it would skip the goal `-`.
        let make = run(Command::new("make").arg("-q").arg(&*host::path(&bytes!("./", target))));
        let ninja = run(Command::new("ninja").arg("-n"));
        [!make.status.success(), ninja.stdout != b"ninja: no work to do.\n"]
    }

    /// Checks that Make and Ninja see exactly the file `name` in the rule `text`.
    fn assert_is_read(text: &[u8], name: &[u8], position: Position) {
        let (scratch, (targets, files)) = (tempfile::tempdir().unwrap(), sides(name, position));
        let (directory, is_target) = (scratch.path(), targets.contains(&name));
        let (target, file) = if is_target { (name, &b"in"[..]) } else { (&b"out"[..], name) };

        let ninja_escape = |&byte: &u8| if b"$ :".contains(&byte) { vec![b'$', byte] } else { vec![byte] };
        let outputs: Vec<Vec<u8>> =
            targets.iter().map(|name| name.iter().flat_map(ninja_escape).collect()).collect();
        // A generator is up to date without an entry in Ninja's log.
        let ninja_rule = "rule r\n command = true\n generator = 1\n depfile = rule.d\n";
        let ninja_file = bytes!(ninja_rule, "build ", outputs.join(&b' '), ": r\n");
        // The pattern gives a target its recipe without the need to spell its name again.
        let makefile = bytes!(if is_target { "%::" } else { "out:" }, " ; @:\ninclude rule.d\n");
        for (path, text) in [("rule.d", text), ("build.ninja", &ninja_file), ("Makefile", &makefile)] {
            fs::write(directory.join(path), text).unwrap();
        }

        // A wildcard or a misread escape would lead to one of these newer files.
        let without_backslashes: Vec<u8> = name.iter().copied().filter(|&byte| byte != b'\\').collect();
        let decoys = [&b"x"[..], b"ax", b"xb", b"axb", b"i.m4", &without_backslashes];
        decoys.into_iter().filter(|&decoy| decoy != b".").for_each(|decoy| touch(directory, decoy, 3));
        files.iter().for_each(|name| touch(directory, name, 1));
        targets.iter().for_each(|name| touch(directory, name, 2));

        let shown = text.escape_ascii();
        assert_eq!(would_rebuild(directory, target), [false; 2], "while the file is old: {shown}");
        touch(directory, file, 3);
        assert_eq!(would_rebuild(directory, target), [true; 2], "after the file is touched: {shown}");
        if position == Phony {
            fs::remove_file(directory.join(host::path(name))).unwrap();
            assert_eq!(would_rebuild(directory, target), [true; 2], "after the file is deleted: {shown}");
        }
    }

    #[test]
    fn make_and_ninja_read_every_name_that_is_written() {
        if let Err(error) = need_programs(&["make", "ninja"]) {
            assert!(std::env::var_os("CI").is_none(), "{error}");
            return eprintln!("skipped: {error}");
        }
        for name in odd_names() {
            for position in [FirstPrerequisite, LastPrerequisite, Phony, OnlyTarget, FirstTarget, LastTarget]
            {
                if let Some(text) = rule(&name, position) {
                    assert_is_read(&text, &name, position);
                }
            }
        }
    }

    #[test]
    fn only_these_characters_are_errors() {
        let errors = |before: &str, after: &str, position| -> String {
            let mut characters = odd_characters();
            characters.retain(|character| !character[0].is_ascii_control());
            characters.retain(|character| rule(&bytes!(before, character, after), position).is_none());
            characters.concat().into_iter().map(char::from).collect()
        };
        assert_eq!(errors("", "b", LastPrerequisite), r#""&'*;<=>?^`|"#);
        assert_eq!(errors("a", "b", LastPrerequisite), r#""&'*;<=>?^`|"#);
        assert_eq!(errors("a", "", LastPrerequisite), r#""&'*:;<=>?\^`|"#);
        assert_eq!(errors("a\\", "b", LastPrerequisite), "#$*:;=?[|");
        assert_eq!(errors("a", "b", Phony), r#""%&'*;<=>?^`|"#);
        assert_eq!(errors("a", "", OnlyTarget), r#""%&'*;<=>?\^`|"#);
    }

    #[test]
    fn names_are_spelt_in_the_usual_way() {
        let files = ["a b", "c#d", "e:f", "$g", r"h\ i", "~j", "define", "k[", "100%", "l "].map(Vec::from);
        let text = rules(&[b"ifdef", b"define"], &files, |name| name == b"~j").unwrap();
        let expected = r"./ifdef define: a\ b c\#d e\:f $$g h\\\ i ./~j ./define k[ 100% l\  |";
        assert_eq!(String::from_utf8(text).unwrap(), format!("{expected}\n./~j:\n"));
    }

    #[test]
    fn two_names_may_not_look_like_members_of_an_archive() {
        assert!(rules(&[b"out"], &["a(b", "c)"].map(Vec::from), |_| false).is_err());
        assert!(rules(&[b"a(b", b"c)"], &[], |_| false).is_err());
        assert!(rules(&[b"out"], &["c)", "a(b"].map(Vec::from), |_| false).is_ok());
    }
}
