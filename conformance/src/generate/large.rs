//! Programs whose texts are long enough to reach across the sizes of an m4's buffers.
//!
//! Each program has two operands: `lib.m4` defines a macro and calls it, and `use.m4` calls it again.
//! An option stands between the two, so whatever an m4 prepared during the first must still be
//! right during the second.

use super::Dice;
use crate::run::Job;

/// The lengths of a body. Four are the sizes of polym4's buffers: a block of the scanner, a run of plain
/// text (4 KiB), the argument arena (16 KiB), and a file chunk or the output buffer (64 KiB). A body of
/// 12 KiB fits the arena until sync lines or arguments are added, and one of 150 KiB spans three chunks.
const LENGTHS: [usize; 6] = [32, 4 << 10, 12 << 10, 16 << 10, 64 << 10, 150 << 10];

/// The options that go between the operands.
const OPTIONS_BETWEEN: [&str; 3] = ["-s", "-tmacro", "-Dword=two\nlines"];

/// Makes the body of `macro`, with about the given length.
type Shape = fn(&mut Dice, usize) -> String;

const SHAPES: [Shape; 8] = [
    // Many short lines, and one long line. Sync lines make the expansion several times as long.
    |_, length| text("a\n", length / 4) + &text("-", length - length / 4),
    // One word.
    |_, length| text("w", length),
    // Prose with parameters.
    |_, length| text("some $1 word, and (more)\n", length),
    // A string with nested quotes, and a comment.
    |_, length| format!("`{}'#{}\n", "`nested' text\n".repeat(length / 14), text("comment ", length)),
    // A few long arguments, in nested calls.
    |_, length| format!("len(ifelse(`{0}', `{0}', `$1{0}', {0}))", text("x y\n", length)),
    // A list of many arguments, which is passed on.
    |dice, length| format!("pass(shift({}))", text(&dice.word("a, a␣longer␣item,␣ 1,\n"), length)),
    // Diverted text, which moves to another diversion and then to the output.
    |_, length| format!("divert(1){}`'divert(2)undivert(1)divert`'undivert(2)", text("a line\n", length)),
    // The builtins that work on text.
    |_, length| {
        let long = text("ab cd\n", length);
        format!("translit(`{long}', a-c, A)patsubst(`{long}', `b c', `<\\&>')format(`%{length}s', $1)")
    },
];

/// How many programs it takes for every shape to meet every length and every option.
pub const LARGE_PROGRAMS: u64 = (SHAPES.len() * LENGTHS.len() * OPTIONS_BETWEEN.len()) as u64;

/// Returns `unit` repeated, and cut to exactly `length` bytes.
fn text(unit: &str, length: usize) -> String {
    unit.chars().cycle().take(length).collect()
}

/// Returns a large program. Successive seeds take the shapes, the lengths and the options in turn.
///
/// A program has only one long body: buffers grow, so a longer body would hide the edges from a shorter.
pub fn large(seed: u64) -> Job {
    let (dice, turn) = (&mut Dice::new(seed), (seed % LARGE_PROGRAMS) as usize);
    let shape = SHAPES[turn % SHAPES.len()];
    let length = LENGTHS[turn / SHAPES.len() % LENGTHS.len()] - 2 + dice.below(5);
    let option = OPTIONS_BETWEEN[turn / SHAPES.len() / LENGTHS.len()];

    let body = shape(dice, length);
    // An m4 may treat a macro differently once it has been called often.
    let calls = "macro(1)\n".repeat(if length < 32 << 10 { 30 } else { 2 });
    let library = format!("define(`pass', `len(`$@')$#')define(`macro', `{body}')dnl\n{calls}");
    Job::new(["lib.m4", option, "use.m4"], "")
        .with_file("lib.m4", library)
        .with_file("use.m4", "macro(22)\n".repeat(3))
}
