//! Fuzzes `patsubst`. The lines of the input are the text, the pattern and the replacement.

#![no_main]

libfuzzer_sys::fuzz_target!(init: polym4_fuzz::assert_that_long_inputs_fit(), |data: &[u8]| {
    polym4_fuzz::call("patsubst", data);
});
