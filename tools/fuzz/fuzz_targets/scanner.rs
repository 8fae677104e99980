//! Whole programs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (m4, input) = polym4_fuzz::processor(data);
    polym4_fuzz::expand(&m4, input);
    polym4_fuzz::check(&m4, input);
});
