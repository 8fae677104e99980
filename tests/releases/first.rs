//! A program written against the first release, commit f4999a5. It uses every public item of that release.

use std::error::Error as StdError;
use std::fmt::Debug;
use std::path::PathBuf;
use std::{fs, io};

use polym4::{Diagnostic, DiagnosticKind, Error, Processor, Profile, ProfileError, Report};

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn comparable<T: Eq>() {}
    fn copied<T: Copy>() {}
    fn error<T: StdError>() {}
    shared::<(Processor, Profile, Report, Error, ProfileError, Diagnostic, DiagnosticKind)>();
    comparable::<(Profile, ProfileError, Diagnostic, DiagnosticKind)>();
    copied::<(Profile, DiagnosticKind)>();
    error::<Error>();
    error::<ProfileError>();
    assert_eq!(Profile::default(), Profile::GNU);
    assert_eq!(Processor::default().expand_to_vec("len(abc)").unwrap(), b"3");
}

#[test]
fn profiles() {
    const NAMED: [(&str, Profile); 4] = [
        ("gnu", Profile::GNU),
        ("traditional", Profile::TRADITIONAL),
        ("posix", Profile::POSIX),
        ("sysv", Profile::SYSV),
    ];
    for (name, profile) in NAMED {
        assert_eq!(name.parse(), Ok(profile));
    }
    let hexadecimal = |profile| Processor::new(profile).expand_to_vec("eval(255, 16)").unwrap();
    assert_eq!(hexadecimal(Profile::GNU), b"ff");
    assert_eq!(hexadecimal(Profile::SYSV), b"FF");
    assert_eq!(hexadecimal(Profile::GNU.with_policy("radix-digits", "upper").unwrap()), b"FF");

    let error: ProfileError = Profile::GNU.with_policy("no-such", "value").unwrap_err();
    assert!(error.to_string().contains("no-such"), "{error}");
    assert!("no-such".parse::<Profile>().is_err());
}

#[test]
fn definitions_and_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("disk.m4"), "from disk").unwrap();
    let m4 = Processor::new(Profile::GNU)
        .define("name", "world")
        .builtin("shout", |arguments: &[&[u8]]| match arguments {
            [text] => Ok(text.to_ascii_uppercase()),
            _ => Err("takes one argument".to_owned()),
        })
        .file("memory.m4", "from memory")
        .include_directory(folder.path());
    let (input, mut output) = ("shout(name), include(`memory.m4'), include(`disk.m4')", Vec::new());
    let report: Report = m4.expand("input", input.as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"WORLD, from memory, from disk");
    let files: &[PathBuf] = report.files_read();
    assert_eq!((report.status(), files), (0u8, &[folder.path().join("disk.m4")][..]));
    assert_eq!(
        m4.expand_to_vec("shout(a, b)").unwrap_err().to_string(),
        "input:1: shout: takes one argument"
    );
}

#[test]
fn options() {
    let m4 = || Processor::new(Profile::GNU);
    assert_eq!(m4().frozen_state("V1\nT1,3\naone\n").expand_to_vec("a").unwrap(), b"one");
    assert_eq!(m4().sync_lines(true).expand_to_vec("a\n").unwrap(), b"#line 1 \"input\"\na\n");
    for (limited, input) in [
        (m4().sandbox(true), "esyscmd(`true')"),
        (m4().memory_limit(1usize << 20), "len(format(`%2000000s', x))"),
        (m4().expansion_limit(2u64), "len(a)len(b)len(c)"),
    ] {
        assert!(m4().expand_to_vec(input).is_ok(), "{input}");
        assert!(limited.expand_to_vec(input).is_err(), "{input}");
    }
}

#[test]
fn diagnostics_and_errors() {
    let input = "len(a, b)\neval(1/0)errprint(`hello')traceon(`len')len(a)m4exit(3)";
    let error: Error = Processor::default().expand("sums.m4", input.as_bytes(), io::sink()).unwrap_err();
    assert_eq!(error.report().status(), 3);
    let diagnostics: &[Diagnostic] = error.report().diagnostics();
    let kinds: Vec<_> = diagnostics.iter().map(Diagnostic::kind).collect();
    assert_eq!(
        kinds,
        [DiagnosticKind::Warning, DiagnosticKind::Error, DiagnosticKind::Print, DiagnosticKind::Debug]
    );
    let division = &diagnostics[1];
    assert_eq!((division.file(), division.line()), (Some(&b"sums.m4"[..]), Some(2u32)));
    assert_eq!(division.message(), b"divide by zero in eval: 1/0");
    assert_eq!(division.to_string(), "sums.m4:2: divide by zero in eval: 1/0");
    assert_eq!(error.to_string(), division.to_string());
}
