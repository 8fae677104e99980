//! The library at its edges. Its ordinary use is in the doctests.

use std::io::{self, Read};

use polym4::{DiagnosticKind, Processor, Profile};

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
