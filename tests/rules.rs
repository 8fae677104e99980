//! Each rule's bad example draws just that rule, and its good example is clean.

mod common;

use m4_conformance::run::{Ending, Job, Run};

fn m4(arguments: &[&str], input: &str) -> Run {
    let job = Job::new(arguments.iter().copied(), input).with_file("whole.m4", "text\n");
    common::ours().run(&job.with_file("open-quote.m4", "`open").with_file("lib/defs.m4", "found\n")).unwrap()
}

fn printed(arguments: &[&str], input: &str) -> String {
    String::from_utf8(m4(arguments, input).output).unwrap()
}

#[test]
fn examples_of_every_rule() {
    let rules = printed(&["--list-rules"], "");
    assert!(rules.lines().count() >= 40);
    for rule in rules.lines().filter_map(|line| line.split(' ').next()) {
        let explanation = printed(&["--explain", rule], "");
        let example = |heading: &str| -> String {
            let lines = explanation.lines().skip_while(|line| *line != heading).skip(1);
            lines.map_while(|line| line.strip_prefix("    ")).map(|line| format!("{line}\n")).collect()
        };
        let (bad, good) = (example("Bad:"), example("Good:"));
        let findings = printed(&["-Ilib", "--check", "--message-format=json"], &bad);
        assert!(!findings.is_empty() && !good.is_empty(), "{rule}");
        for finding in findings.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
            assert_eq!(finding["rule"], rule);
            assert!(finding["file"].is_string() && finding["line"].as_u64() > Some(0), "{finding}");
        }
        for (input, allowed) in [(&good, &[][..]), (&bad, &["--allow", rule])] {
            let run = m4(&[&["-Ilib", "--check"], allowed].concat(), input);
            assert_eq!(
                (String::from_utf8_lossy(&run.output), run.ending),
                ("".into(), Ending::Status(0)),
                "{rule}"
            );
        }
    }
}
