//! Tests the examples that `--explain` prints. Each rule must report its bad example and not its good
//! one, and what a finding says about a dialect must be true.

mod common;

use m4_conformance::run::{Ending, Job, Run};
use serde_json::Value;

/// Runs an example, whose first line may be a command line.
fn m4(arguments: &[&str], example: &str) -> Run {
    let (command, input) =
        example.strip_prefix("$ m4 ").and_then(|rest| rest.split_once('\n')).unwrap_or(("", example));
    let job = Job::new(arguments.iter().copied().chain(command.split_whitespace()), input);
    let job = job.with_file("whole.m4", "text\n").with_file("open-quote.m4", "`open");
    common::ours().run(&job.with_file("lib/defs.m4", "found\n")).unwrap()
}

/// Returns the standard output of a run.
fn printed(arguments: &[&str], input: &str) -> String {
    String::from_utf8(m4(arguments, input).output).unwrap()
}

/// Returns the findings of `--check` on an example, as JSON.
fn findings(options: &[&str], example: &str) -> Vec<Value> {
    let lines = printed(&[&["--check", "--message-format=json"], options].concat(), example);
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Returns the name, the bad example and the good example of each rule: the rules of `--lint` if
/// `of_lint`, and otherwise those of `--check`.
fn examples(of_lint: bool) -> Vec<[String; 3]> {
    let rules = printed(&["--list-rules"], "");
    assert!(rules.lines().count() >= 60);
    let examples = |rule: &str| {
        let explanation = printed(&["--explain", rule], "");
        let example = |heading: &str| -> String {
            let lines = explanation.lines().skip_while(|line| *line != heading).skip(1);
            lines.map_while(|line| line.strip_prefix("    ")).map(|line| format!("{line}\n")).collect()
        };
        [rule.to_owned(), example("Bad:"), example("Good:")]
    };
    rules
        .lines()
        .filter(|line| line.ends_with("(lint)") == of_lint)
        .filter_map(|line| line.split(' ').next())
        .map(examples)
        .collect()
}

#[test]
fn examples_of_every_rule() {
    for [rule, bad, good] in examples(false) {
        // Some examples cannot avoid a second rule, which is allowed here. A rule about how an extension
        // is used needs that extension, and a crash needs a cause. The last arm allows nothing that occurs.
        let others = match &*rule {
            "builtin-name" | "format-conversion" | "line-number" | "pattern-syntax" => "gnu-builtin",
            "short-template" => "mkstemp",
            "search-path" => "option",
            "eval-short-circuit" => "crash",
            "crash" => "redefined-in-call",
            _ => "dollar-brace:none",
        };
        let found = findings(&["--allow", others], &bad);
        assert!(!found.is_empty() && !good.is_empty(), "{rule}");
        for finding in found {
            assert_eq!(finding["rule"], rule, "{finding}");
            assert!(finding["line"].as_u64() > Some(0) || finding["file"] == "command line", "{finding}");
        }
        assert_eq!(findings(&["--allow", others], &good), [Value::Null; 0], "{rule}");
        assert_eq!(findings(&["--allow", others, "--allow", &rule], &bad), [Value::Null; 0], "{rule}");
    }
}

#[test]
fn each_recipe_prints_the_same_and_ends_its_finding() {
    let mut count = 0;
    for [rule, ..] in examples(false) {
        let explanation = printed(&["--explain", &rule], "");
        let recipes =
            explanation.split("instead of:\n").skip(1).map(|rest| rest.split_once("write:\n").unwrap());
        for recipe in recipes {
            let [before, after] = <[&str; 2]>::from(recipe).map(|text| {
                let lines = text.lines().map_while(|line| line.strip_prefix("    "));
                lines.map(|line| format!("{line}\n")).collect::<String>()
            });
            assert!(findings(&[], &before).iter().any(|finding| finding["rule"] == rule), "{before}");
            // System V m4 has no patterns at all.
            let profiles = &["sysv", "macos", "freebsd", "openbsd"][usize::from(rule == "pattern-syntax")..];
            assert_eq!(printed(&[&format!("--check={}", profiles.join(","))], &after), "", "{after}");
            for profile in profiles.iter().chain(&["gnu"]) {
                assert_eq!(
                    m4(&[&format!("--profile={profile}")], &after),
                    m4(&[], &before),
                    "{profile}: {after}"
                );
            }
            count += 1;
        }
    }
    assert_eq!(count, 11);
}

/// A finding states an effect for each profile. `--list-policies` must list that effect for the profile.
/// The profile must also give a different result from `gnu`, unless POSIX only leaves the result open.
#[test]
fn each_effect_is_what_the_profile_does() {
    // These rules describe behaviour of a real program that its profile does not copy.
    let not_copied = ["capacity", "crash", "dumpdef-format", "option"];
    // The examples of these rules make random file names, so their results cannot be compared.
    let random = ["maketemp", "mkstemp", "short-template"];
    let (policies, mut untrue) = (printed(&["--list-policies"], ""), Vec::new());
    let mut effects = 0;
    for [rule, bad, _] in examples(false).into_iter().filter(|[rule, ..]| !not_copied.contains(&&**rule)) {
        let result = |options: &[&str]| m4(&[options, &["--policy=portability-warnings=off"]].concat(), &bad);
        for finding in findings(&[], &bad).iter().filter(|finding| finding["rule"] == rule) {
            for entry in finding["profiles"].as_array().unwrap().iter().skip(1) {
                let [profile, effect] = ["profile", "effect"].map(|field| entry[field].as_str().unwrap());
                effects += 1;
                let is_listed = |line: &str| {
                    line.contains(&format!(" {effect} ["))
                        && line.split(['[', ']', ',', ' ']).any(|word| word == profile)
                };
                let may_agree = effect == "leaves the result open, and warns" || random.contains(&&*rule);
                if !policies.lines().any(is_listed)
                    || !may_agree && result(&[&format!("--profile={profile}")]) == result(&[])
                {
                    untrue.push(format!("{rule}: {entry}"));
                }
            }
        }
    }
    assert!(untrue.is_empty(), "{untrue:#?}");
    assert!(effects >= 150, "only {effects} effects were tested");
}

#[test]
fn examples_of_every_kind_of_mistake_in_several_shapes() {
    let shapes: [fn(&str) -> String; 4] = [
        str::to_owned,
        |text| text.replace('\n', "\r\n"),
        |text| {
            format!(
                "changequote([, ])dnl\n{}",
                text.replace("[$1]", "<$1>").replace('`', "[").replace('\'', "]")
            )
        },
        |text| format!("changequote(<<, >>)dnl\n{}", text.replace('`', "<<").replace('\'', ">>")),
    ];
    // These rules are about particular quote characters, so their examples keep their quotes. So does an example that
    // chooses its own.
    let keeps_quotes = ["apostrophe", "extra-brackets", "lost-brackets", "unintended-string"];
    let shapes_of = |[rule, bad, _]: &[String; 3]| {
        &shapes
            [..if keeps_quotes.contains(&&**rule) || bad.contains("changequote") { 2 } else { shapes.len() }]
    };
    assert_eq!(examples(true).len(), 31);
    for ([rule, bad, good], shape) in
        examples(true).iter().flat_map(|example| shapes_of(example).iter().map(move |shape| (example, shape)))
    {
        let lint = |options: &[&str], text: &str| {
            m4(&[&["--lint", "--message-format=json"], options].concat(), &shape(text))
        };
        let (found, plain) = (lint(&[], bad), m4(&[], &shape(bad)));
        // An example may be an error to m4 too. The finding then follows m4's own message.
        let report = found.errors.strip_prefix(&plain.errors[..]).unwrap();
        let finding: Value =
            serde_json::from_slice(report).unwrap_or_else(|_| panic!("{:?}: {found:?}", shape(bad)));
        assert_eq!(finding["rule"], **rule);
        assert_eq!((&found.output, &found.ending), (&plain.output, &plain.ending));
        let fails = finding["level"] == "warning" || plain.ending != Ending::Status(0);
        assert_eq!(lint(&["-E"], bad).ending, Ending::Status(fails.into()), "{rule}");
        let (quiet, allowed) = (lint(&["-E"], good), lint(&["-E", "--allow", rule], bad));
        assert_eq!((&quiet.errors[..], quiet.ending), (&b""[..], Ending::Status(0)), "{rule}");
        assert_eq!((allowed.errors, allowed.ending), (plain.errors, plain.ending), "{rule}");
    }
}
