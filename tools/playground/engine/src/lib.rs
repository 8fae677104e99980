//! polym4 as a WebAssembly module. `tools/playground/src/worker.ts` loads it, and supplies its imports.

#![cfg(target_family = "wasm")]

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    fn read_request(start: *mut u8);
    fn write_reply(start: *const u8, length: usize);
}

/// Answers the request that the page holds, which has `length` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn answer(length: usize) {
    let mut request = vec![0; length];
    // SAFETY: the page writes `length` bytes.
    unsafe { read_request(request.as_mut_ptr()) };
    let reply = polym4::__playground(&request);
    // SAFETY: the page has copied the bytes by the time it returns.
    unsafe { write_reply(reply.as_ptr(), reply.len()) };
}
