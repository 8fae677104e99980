//! Fuzzes the parser for m4 as it is written, and the rules of the lint that read its nodes.

#![no_main]

libfuzzer_sys::fuzz_target!(init: polym4_fuzz::assert_that_long_inputs_fit(), |data: &[u8]| {
    let (m4, input) = polym4_fuzz::processor(data);
    // The processor uses the low four bits of the first byte. The next two pick the delimiters.
    let settings = ["", "changequote([, ])", "changequote(<<, >>)changecom(/*, */)", "changequote(|, |)changecom"];
    let setting = settings[usize::from(data.first().unwrap_or(&0) >> 4 & 3)];
    let m4 = m4.lint(true).backtrace(true);
    let _ = m4.run().input("setting", setting.as_bytes()).input("input", input).expand(std::io::sink());
});
