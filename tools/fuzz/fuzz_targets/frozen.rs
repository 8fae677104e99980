//! Frozen files, and a use of what they define.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (m4, state) = polym4_fuzz::processor(data);
    polym4_fuzz::expand(&m4.frozen_state(state), b"a b(1, `2') # c\n");
});
