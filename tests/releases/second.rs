//! A program written against the second release, commit dcf312b. It uses every public item that this
//! release added; `first.rs` uses the rest.

use std::fmt::Debug;
use std::io;
use std::time::Duration;

use polym4::{Cause, Comparison, Finding, MacroTime, Processor, Profile, Report, Run};

fn report(m4: Processor, input: &str) -> Report {
    m4.expand("input", input.as_bytes(), io::sink()).unwrap()
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    shared::<(Finding, Comparison, Cause, MacroTime)>();
    assert!(format!("{:?}", Processor::default().run()).starts_with("Run"));
}

#[test]
fn profiles() {
    const ADDED: [Profile; 4] = [Profile::MACOS, Profile::FREEBSD, Profile::OPENBSD, Profile::GNU_1_4_20];
    let names: [&'static str; 4] = ADDED.map(|profile| profile.name());
    assert_eq!(names, ["macos", "freebsd", "openbsd", "gnu-1.4.20"]);
    assert_eq!(names.map(str::parse), ADDED.map(Ok));
}

#[test]
fn limits_and_fatal_warnings() {
    let m4 = || Processor::default().file("outer", "include(`inner')").file("inner", "text");
    for (strict, input) in [
        (m4().nesting_limit(2usize), "len(len(len(a)))"),
        (m4().include_limit(1usize), "include(`outer')"),
        (m4().search_limit(1000u64), r"regexp(format(`%0900d:1', 0), `\(.+\):\1')"),
        (m4().fatal_warnings(1u8), "len(a, b)"),
    ] {
        assert!(m4().expand_to_vec(input).is_ok(), "{input}");
        assert!(strict.expand_to_vec(input).is_err(), "{input}");
    }
}

#[test]
fn options() {
    let m4 = Processor::default;
    assert_eq!(m4().define_literal("text", "it's $1").expand_to_vec("text(a)").unwrap(), b"it's $1");
    assert_eq!(m4().prefix_builtins(true).expand_to_vec("len(ab) m4_len(ab)").unwrap(), b"len(ab) 2");
    assert_eq!(report(m4().quiet(true), "len(a, b)").diagnostics(), []);
    assert_eq!(report(m4().warn_macro_sequence(None), "define(a, $10)").diagnostics().len(), 1);
    assert_eq!(report(m4().warn_macro_sequence(Some("x")), "define(a, xx)").diagnostics().len(), 2);
    let traced = report(m4().debug("aet", 3usize), "len(abcdef)");
    assert_eq!(traced.diagnostics()[0].message(), b"m4trace: -1- len(abc...) -> 6\n");
}

#[test]
fn explanations() {
    let m4 = || Processor::default().define("half", "eval($1 / 0)");
    let failed = report(m4().backtrace(true), "half(1)");
    assert!(failed.diagnostics()[0].backtrace().contains("`half'"), "{failed:?}");
    let explained = report(m4().why("12"), "eval(3 * 4)");
    assert!(explained.why().contains("`eval'"), "{explained:?}");
    let linted = report(m4().lint(true), "define(`size', 4)define(size, 8)");
    assert_eq!(linted.findings().iter().map(Finding::rule).collect::<Vec<_>>(), ["expanded-name"]);

    let timed = report(m4().timings(true), "len(a)len(b)");
    let [MacroTime { name, calls, own, total, .. }] = timed.timings() else { panic!("{timed:?}") };
    let (name, own, total): (&Vec<u8>, &Duration, &Duration) = (name, own, total);
    assert_eq!((&name[..], *calls), (&b"len"[..], 2u64));
    assert!(own <= total);
}

#[test]
fn a_run_of_several_inputs() {
    let (m4, mut output) = (Processor::default().file("last.m4", " name"), Vec::new());
    let run: Run<'_> = m4.run().define("name", "one").trace("name").input("first", &b"name "[..]);
    let run = run.define_literal("name", "`two").input("second", &b"name"[..]);
    let report = run.undefine("name").file("last.m4").expand(&mut output).unwrap();
    assert_eq!(output, b"one `two name");
    assert_eq!(report.diagnostics()[0].message(), b"m4trace: -1- name\n");
}

#[test]
fn freezing() {
    let (m4, mut state) = (Processor::default(), Vec::new());
    m4.run().input("library", &b"define(`twice', `$1$1')"[..]).freeze(io::sink(), &mut state).unwrap();
    assert_eq!(m4.frozen_state(state).expand_to_vec("twice(ab)").unwrap(), b"abab");
}

#[test]
fn checking() {
    let check =
        |m4: Processor| m4.run().input("input", &b"\n divert(12)"[..]).check(&[Profile::SYSV]).unwrap();
    let report = check(Processor::default());
    let [finding] = report.findings() else { panic!("{report:?}") };
    assert_eq!((finding.rule(), finding.is_note(), finding.count()), ("diversion-number", false, 1u64));
    assert_eq!((finding.file(), finding.line(), finding.column()), (&b"input"[..], 2u32, 2usize));
    assert!(finding.profiles().any(|name: &str| name == "sysv"), "{finding:?}");
    let (message, help): (&str, &str) = (finding.message(), finding.help());
    assert!(message.contains("12") && !help.is_empty(), "{finding:?}");
    assert_eq!(finding.to_string(), format!("input:2:2: warning: {message} [diversion-number]"));
    assert!(check(Processor::default().allow("diversion-number")).findings().is_empty());
}

#[test]
fn comparing() {
    let m4 = Processor::default();
    let run = m4.run().input("input", &b"\neval(255, 16)"[..]);
    let result: io::Result<Vec<Comparison>> =
        run.compare(&[Profile::TRADITIONAL, Profile::SYSV], Some(Duration::from_secs(60)));
    let comparisons = result.unwrap();
    let answers: Vec<_> = comparisons.iter().map(|other| (other.profile(), other.is_same())).collect();
    assert_eq!(answers, [(Profile::TRADITIONAL, Some(true)), (Profile::SYSV, Some(false))]);
    let cause: &Cause = &comparisons[1].causes()[0];
    assert_eq!((cause.policy(), cause.place()), ("radix-digits", Some(("input", 2u32))));
}
