//! The code that the fuzz targets share.
//!
//! Each run is sandboxed and has limits. Bad input may make a run fail, so results are ignored: a
//! target looks only for a memory error, a panic or a hang.

use std::io;

use polym4::{Processor, Profile, Run};

/// The length of the longest input that `tools/fuzz/run` makes: more than two file chunks of 64 KiB.
const MAX_INPUT_LENGTH: usize = 140_000;

/// Large enough for the longest input, and small enough that runaway growth ends quickly.
const MEMORY_LIMIT: usize = 8 << 20;

/// The byte that ends one operand and starts the next. No UTF-8 text contains it.
const OPERAND_SEPARATOR: u8 = 0xff;

/// The maximum number of operands that one input is cut into.
const MAX_OPERANDS: usize = 8;

/// Returns a processor that the first byte of `data` configures, and the rest of `data`.
///
/// Bits 0 to 2 and bit 6 of that byte pick the profile, and bit 3 turns on sync lines.
pub fn processor(data: &[u8]) -> (Processor, &[u8]) {
    let (choice, rest) = data.split_first().unwrap_or((&0, data));
    let profiles = [
        "gnu",
        "traditional",
        "posix",
        "sysv",
        "macos",
        "freebsd",
        "openbsd",
        "gnu-1.4.20",
        "gnu-1.4.21",
        "freebsd-g",
        "openbsd-g",
    ];
    let index = usize::from((choice >> 3 & 8) | (choice & 7)) % profiles.len();
    let profile: Profile = profiles[index].parse().expect("the profile exists");
    let profile = profile.with_policy("builtins", "all").expect("the policy exists");
    let m4 = Processor::new(profile)
        .sandbox(true)
        .sync_lines(choice & 8 != 0)
        .memory_limit(MEMORY_LIMIT)
        // A long input needs more calls to be read to its end.
        .expansion_limit(2000 + rest.len() as u64 / 16)
        .search_limit(1_000_000)
        .file("part", "a `b");
    (m4, rest)
}

/// Describes a run of `input`, which is cut into operands at each [`OPERAND_SEPARATOR`].
///
/// The first byte of every operand but the first picks an option, which goes before that operand.
pub fn run_of_operands<'a>(m4: &'a Processor, input: &'a [u8]) -> Run<'a> {
    let mut operands = input.splitn(MAX_OPERANDS, |&byte| byte == OPERAND_SEPARATOR);
    let mut run = m4.run().input("first", operands.next().unwrap_or_default());
    for operand in operands {
        let (&choice, text) = operand.split_first().unwrap_or((&0, operand));
        run = add_option(run, choice, text).input("next", text);
    }
    run
}

/// Adds the option that `choice` picks: its low three bits say which, and the next two for what macro.
/// A definition takes the first line of `text` as its body.
fn add_option<'a>(run: Run<'a>, choice: u8, text: &[u8]) -> Run<'a> {
    let name = ["a", "b", "ifelse", "shift"][usize::from(choice >> 3 & 3)];
    let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    match choice & 7 {
        1 => run.define(name, first_line),
        2 => run.define_literal(name, first_line),
        3 => run.undefine(name),
        4 => run.trace(name),
        5 => run.file("part"),
        #[cfg(fuzzing)]
        6 => run.__sync_lines(),
        _ => run,
    }
}

/// Calls `builtin` with the lines of `data` as its arguments, whatever bytes they hold.
pub fn call(builtin: &str, data: &[u8]) {
    let (mut m4, rest) = processor(data);
    let mut arguments = Vec::new();
    for (index, argument) in rest.splitn(6, |&byte| byte == b'\n').enumerate() {
        m4 = m4.define(format!("argument{index}"), argument);
        arguments.push(format!("defn(<<<argument{index}>>>)"));
    }
    let program = format!("changequote(<<<, >>>){builtin}({})", arguments.join(", "));
    let _ = m4.expand("input", program.as_bytes(), io::sink());
}

/// Panics if the limits refuse a macro as long as the longest input. Every target calls this at its
/// start, because a refused input would test no buffer's edge, and nothing else would show that.
pub fn assert_that_long_inputs_fit() {
    let body = "x".repeat(MAX_INPUT_LENGTH);
    let data = format!("\0define(`a', `{body}')len(a)");
    let (m4, input) = processor(data.as_bytes());
    let output = m4.expand_to_vec(input).expect("the limits allow the longest input");
    assert_eq!(output, MAX_INPUT_LENGTH.to_string().as_bytes());
}
