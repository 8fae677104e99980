//! Fuzzes whole programs, each cut into operands with options between them.

#![no_main]

use polym4::Profile;
use polym4_fuzz::run_of_operands;

libfuzzer_sys::fuzz_target!(init: polym4_fuzz::assert_that_long_inputs_fit(), |data: &[u8]| {
    let (m4, input) = polym4_fuzz::processor(data);
    let _ = run_of_operands(&m4, input).expand(std::io::sink());
    // A check runs every rule, and the small languages of each target's dialect.
    let targets = [Profile::POSIX, Profile::SYSV, Profile::MACOS, Profile::OPENBSD];
    let _ = run_of_operands(&m4, input).check(&targets);
    // These reports index the sources with the origins that the run has recorded.
    let watched = m4.lint(true).backtrace(true).why("a").why_line(2);
    let _ = run_of_operands(&watched, input).expand(std::io::sink());
});
