//! Tests that need a terminal, another user, or a second process or thread.

mod common;

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use nix::unistd::geteuid;
use polym4::Processor;

/// The user and group id of `nobody`.
const NOBODY: u32 = 65534;

/// Ends a `timeout` command and the m4 that it runs, which have a process group of their own. Signalling only
/// `timeout` is not enough: on a busy machine, it may not know the m4's process id yet.
fn stop(mut child: Child) {
    nix::sys::signal::killpg(nix::unistd::Pid::from_raw(child.id() as i32), nix::sys::signal::SIGTERM)
        .unwrap();
    child.wait().unwrap();
}

/// Runs `program` followed by an endless loop, with its output on a terminal. Returns the first line
/// that the terminal shows.
fn first_line_on_terminal(options: &[&str], program: &str) -> String {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut m4 = Command::new("timeout");
    m4.arg("20").arg(common::ours().path).args(options).stdin(Stdio::piped()).stderr(Stdio::null());
    let mut child = m4.stdout(terminal.slave).spawn().unwrap();
    drop(m4);
    write!(child.stdin.take().unwrap(), "define(`loop', `loop'){program}`'loop ").unwrap();
    let mut line = String::new();
    // If no line comes, the read fails when `timeout` ends the m4 and the terminal is closed.
    let _ = BufReader::new(File::from(terminal.master)).read_line(&mut line);
    stop(child);
    line
}

#[test]
fn a_terminal_shows_each_line_at_once() {
    assert_eq!(first_line_on_terminal(&[], "one len(ab)\n"), "one 2\r\n");
    assert_eq!(first_line_on_terminal(&[], "divert(1)held\ndivert`'undivert"), "held\r\n");
    assert_eq!(
        first_line_on_terminal(&["-tlen", "--debugfile=/dev/stdout"], "len(a)"),
        "m4trace: -1- len\r\n"
    );
}

/// Runs `program` to its end with its output and its errors on a terminal. Returns what the terminal shows.
fn shown_on_terminal(option: &str, program: &str) -> String {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut m4 = Command::new("timeout");
    m4.arg("20").arg(common::ours().path).arg(option).env("NO_COLOR", "1").stdin(Stdio::piped());
    let mut child = m4.stderr(terminal.slave.try_clone().unwrap()).stdout(terminal.slave).spawn().unwrap();
    drop(m4);
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let mut shown = Vec::new();
    // The read fails once the m4 has ended and the terminal is closed.
    let _ = File::from(terminal.master).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_report_shows_controls_as_text_on_a_terminal() {
    let controls = "\x1b[31m\u{202e}";
    let (printed, discarded) =
        (format!("format(`{controls}')\n"), format!("divert(-1)eval(`{controls}')format(a)"));
    let lint = format!("divert(-1)define(`name ', `{controls}')");
    for (option, program) in [
        ("--compare=gnu,sysv", &printed),
        ("--backtrace", &discarded),
        ("--check", &discarded),
        ("--lint", &lint),
    ] {
        let shown = shown_on_terminal(option, program);
        assert!(
            shown.contains(r"\u{1b}[31m\u{202e}") && !shown.contains(['\x1b', '\u{202e}']),
            "{option}: {shown}"
        );
    }
    assert_eq!(shown_on_terminal("-Q", &printed), format!("{controls}\r\n"));
}

#[test]
fn output_to_a_file_is_buffered() {
    let (output, folder) = (tempfile::tempfile().unwrap(), tempfile::tempdir().unwrap());
    let mut m4 = Command::new("timeout");
    m4.arg("20").arg(common::ours().path).current_dir(&folder).stdin(Stdio::piped());
    let mut child = m4.stdout(output.try_clone().unwrap()).spawn().unwrap();
    let program = "one\nmkstemp(`markXXXXXX')define(`loop', `loop')loop ";
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    // The file that `mkstemp` makes shows that the m4 is past the first line.
    while folder.path().read_dir().unwrap().count() == 0 {
        assert_eq!(child.try_wait().unwrap(), None, "the m4 ended before it called mkstemp");
        std::thread::sleep(Duration::from_millis(10));
    }
    let written = output.metadata().unwrap().len();
    stop(child);
    assert_eq!(written, 0);
}

/// Freezes to the file `state` in `folder`, as a user other than root, so that permissions apply.
/// Returns whether the run succeeded.
fn freeze_as_user(folder: &Path) -> bool {
    // The other user may not be allowed to read the build directory, so run a copy of the program.
    let copy = folder.with_file_name("m4");
    assert!(Command::new("cp").arg(common::ours().path).arg(&copy).status().unwrap().success());
    let mut m4 = Command::new("timeout");
    m4.arg("20").arg(copy).args(["-Da=1", "-Fstate"]).current_dir(folder).stdin(Stdio::null());
    if geteuid().is_root() {
        m4.uid(NOBODY).gid(NOBODY);
    }
    m4.output().unwrap().status.success()
}

#[test]
fn freezing_needs_only_the_right_to_write_the_file() {
    let set_mode = |path: &Path, mode| fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    for (folder_mode, file_mode) in [(0o555, 0o666), (0o1777, 0o666), (0o777, 0o666), (0o777, 0o444)] {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, state) = (scratch.path().join("folder"), scratch.path().join("folder/state"));
        fs::create_dir(&folder).unwrap();
        fs::write(&state, "old\n".repeat(1000)).unwrap();
        [(scratch.path(), 0o755), (&state, file_mode), (&folder, folder_mode)]
            .into_iter()
            .for_each(|(path, mode)| set_mode(path, mode));
        let is_writable = file_mode == 0o666;
        assert_eq!(freeze_as_user(&folder), is_writable, "{folder_mode:o}");
        let text = fs::read_to_string(&state).unwrap();
        assert!(text.ends_with(if is_writable { "# End of frozen state file\n" } else { "old\n" }));
        assert_eq!(
            (state.metadata().unwrap().uid(), folder.read_dir().unwrap().count()),
            (geteuid().as_raw(), 1)
        );
        set_mode(&folder, 0o755);
    }
}

#[test]
fn freezing_replaces_in_one_step_only_where_nothing_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    let freeze = || {
        let job = m4_conformance::run::Job::new(["-Fstate"], "");
        assert!(common::ours().run_in(folder.path(), &job).unwrap().errors.is_empty());
        state.metadata().unwrap()
    };
    assert_ne!(freeze().ino(), freeze().ino());
    if geteuid().is_root() {
        chown(&state, Some(NOBODY), Some(NOBODY)).unwrap();
        assert_eq!((freeze().uid(), freeze().gid()), (NOBODY, NOBODY));
    }
}

#[test]
fn the_sandbox_holds_while_a_link_changes() {
    let scratch = tempfile::tempdir().unwrap();
    let site = scratch.path().join("site");
    fs::create_dir(&site).unwrap();
    fs::write(scratch.path().join("secret"), "secret").unwrap();
    let m4 = Processor::default().include_directory(&site).sandbox(true);
    let is_done = AtomicBool::new(false);
    let outputs: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            let [next, changing] = ["next", "changing"].map(|name| site.join(name));
            while !is_done.load(Ordering::Relaxed) {
                fs::write(&next, "own").and_then(|()| fs::rename(&next, &changing)).unwrap();
                symlink("../secret", &next).and_then(|()| fs::rename(&next, &changing)).unwrap();
            }
        });
        let outputs = std::iter::repeat_with(|| m4.expand_to_vec("include(`changing')")).flatten();
        let outputs = outputs.take(3000).collect();
        is_done.store(true, Ordering::Relaxed);
        outputs
    });
    assert!(outputs.iter().all(|output| output == b"own"));
}
