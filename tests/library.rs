//! Tests the library on failures and unusual input. The doctests cover its ordinary use.

use std::io::{self, Read};

use polym4::{DiagnosticKind, Processor, Profile};

/// A reader on which every read fails.
struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("unplugged"))
    }
}

#[test]
fn a_failed_read_or_write_is_an_error() {
    let m4 = Processor::new(Profile::GNU);
    let error = m4.expand("input", (&b"text"[..]).chain(Broken), io::sink()).unwrap_err();
    assert_eq!(error.to_string(), "input:1: read error: unplugged");
    let error = m4.expand("input", &b"too long"[..], &mut [0; 3][..]).unwrap_err();
    assert!(error.to_string().starts_with("write error: "), "{error}");
}

#[test]
fn m4exit_ends_only_the_run() {
    let mut output = Vec::new();
    let error =
        Processor::default().expand("input", &b"a errprint(b)m4exit(3)c"[..], &mut output).unwrap_err();
    assert_eq!((&output[..], error.report().status()), (&b"a "[..], 3));
    let [printed] = error.report().diagnostics() else { panic!("{error:?}") };
    assert_eq!((printed.kind(), printed.message(), printed.file()), (DiagnosticKind::Print, &b"b"[..], None));
}

#[test]
fn a_command_writes_to_the_same_writer() {
    assert_eq!(Processor::default().expand_to_vec("a syscmd(`printf b') c").unwrap(), b"a b c");
}

#[test]
fn only_files_on_disk_count_as_read() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("disk"), "found").unwrap();
    let m4 =
        Processor::default().include_directory(folder.path()).file("memory", "include(`disk')").sandbox(true);
    let report = m4.expand("input", &b"include(`memory') include(`disk')"[..], io::sink()).unwrap();
    assert_eq!(report.files_read(), [folder.path().join("disk")]);
}

#[test]
fn definitions_go_on_top_of_a_frozen_state() {
    let m4 = Processor::default().frozen_state("V1\nT1,1\na1\nT1,1\nb2\nF1,5\nccount\n").define("b", "3");
    let m4 = m4.builtin("count", |arguments| Ok(arguments.len().to_string().into()));
    assert_eq!(m4.expand_to_vec("a b c(,) count len(a)").unwrap(), b"1 3 2 0 len(1)");
}

#[test]
fn bad_options_fail_the_run_and_say_why() {
    let message = |m4: Processor| m4.expand_to_vec("text").unwrap_err().to_string();
    assert_eq!(message(Processor::default().allow("no-such")), "unknown rule `no-such'");
    assert_eq!(message(Processor::default().debug("z", 0)), "bad debug flags: `z'");
    assert!(
        message(Processor::default().warn_macro_sequence(Some("\\("))).contains("bad regular expression")
    );
}

#[test]
fn a_check_that_cannot_finish_keeps_its_findings() {
    let m4 = Processor::default();
    let error = m4.run().input("input", &b"unix `open"[..]).check(&[Profile::SYSV]).unwrap_err();
    let rules: Vec<_> = error.report().findings().iter().map(polym4::Finding::rule).collect();
    assert_eq!((error.report().status(), rules), (2, vec!["platform-macro", "file-boundary"]));
}

#[test]
fn a_failed_run_freezes_nothing() {
    let (m4, mut state) = (Processor::default(), Vec::new());
    assert!(m4.run().file("no such file").freeze(io::sink(), &mut state).is_err());
    assert_eq!(state, b"");
}

#[test]
fn a_comparison_cuts_an_endless_run_short() {
    let m4 = Processor::default().define("loop", "ifdef(`__gnu__', `done', `loop')");
    let limit = Some(std::time::Duration::from_millis(300));
    let comparisons = m4.run().input("input", &b"loop"[..]).compare(&[Profile::TRADITIONAL], limit).unwrap();
    assert_eq!((comparisons[0].is_same(), comparisons[0].causes()[0].policy()), (None, "platform-macros"));
}

#[test]
fn any_literal_comes_out_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    let parts = [
        "`", "'", "[", "]", "<<", ">>", "#", "\n", ",", "(", ")", "$1", "$@", " ", "dnl", "id", "T", "\0",
        "é",
    ];
    let many = "1, ".repeat(20);
    let uses = [
        "T".to_owned(),
        "id(T)".into(),
        "id(id(T))".into(),
        "ifelse(T, T, T)".into(),
        format!("last({many}T)"),
    ];
    for _ in 0..500 {
        let text: String = (0..random.usize(..40)).map(|_| parts[random.usize(..parts.len())]).collect();
        let [open, close] = random.choice([["`", "'"], ["[", "]"], ["<<", ">>"]]).unwrap();
        let last = format!("ifelse($#, 1, {open}$1{close}, {open}last(shift($@)){close})");
        let m4 = Processor::default().define("id", "$1").define("last", last).define_literal("T", &*text);
        let quotes = if open == "`" { String::new() } else { format!("changequote({open}, {close})") };
        let input = format!("{quotes}{}.", random.choice(&uses).unwrap());
        assert_eq!(String::from_utf8(m4.expand_to_vec(&input).unwrap()).unwrap(), text + ".", "{input}");
    }
}

#[test]
fn a_report_can_cross_threads() {
    let report = std::thread::spawn(|| {
        Processor::default().run().input("input", &b"unix"[..]).check(&[Profile::SYSV])
    });
    assert_eq!(report.join().unwrap().unwrap().clone().findings().len(), 1);
}
