//! Templates and values.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    polym4_fuzz::call("format", data);
});
