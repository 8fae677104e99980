//! Fuzzes the reader of frozen files, and then calls the macros that such a file may define.

#![no_main]

libfuzzer_sys::fuzz_target!(init: polym4_fuzz::assert_that_long_inputs_fit(), |data: &[u8]| {
    let (m4, state) = polym4_fuzz::processor(data);
    let _ = m4.frozen_state(state).expand("input", &b"a b(1, `2') # c\n"[..], std::io::sink());
});
