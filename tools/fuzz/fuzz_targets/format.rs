//! Fuzzes `format`. The lines of the input are the template and the values.

#![no_main]

libfuzzer_sys::fuzz_target!(init: polym4_fuzz::assert_that_long_inputs_fit(), |data: &[u8]| {
    polym4_fuzz::call("format", data);
});
