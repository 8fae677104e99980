//! Texts, patterns and replacements.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    polym4_fuzz::call("patsubst", data);
});
