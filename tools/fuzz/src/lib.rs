//! What the fuzz targets share. Each run is sandboxed and limited, and must not panic or hang.

use std::io;

use polym4::{Processor, Profile};

/// The first byte of the data picks the profile, and whether there are sync lines.
pub fn processor(data: &[u8]) -> (Processor, &[u8]) {
    let (choice, rest) = data.split_first().unwrap_or((&0, data));
    let profiles = ["gnu", "traditional", "posix", "sysv", "macos", "freebsd", "openbsd", "gnu-1.4.20"];
    let profile: Profile = profiles[usize::from(choice & 7)].parse().expect("the profile exists");
    let profile = profile.with_policy("builtins", "all").expect("the policy exists");
    let m4 = Processor::new(profile).sandbox(true).sync_lines(choice & 8 != 0);
    (m4.memory_limit(2 << 20).expansion_limit(2000).search_limit(1_000_000).file("part", "a `b"), rest)
}

/// The same under `--check`, which runs every rule and the small languages of every dialect.
pub fn check(m4: &Processor, input: &[u8]) {
    let _ = m4.run().input("input", input).check(&[
        Profile::POSIX,
        Profile::SYSV,
        Profile::MACOS,
        Profile::OPENBSD,
    ]);
}

pub fn expand(m4: &Processor, input: &[u8]) {
    // Bad input may fail, so the result does not matter.
    let _ = m4.expand("input", input, io::sink());
}

/// Calls a builtin with the data as its arguments, one a line, whatever bytes they hold.
pub fn call(builtin: &str, data: &[u8]) {
    let (mut m4, rest) = processor(data);
    let mut names = Vec::new();
    for (index, argument) in rest.splitn(6, |&byte| byte == b'\n').enumerate() {
        m4 = m4.define(format!("argument{index}"), argument);
        names.push(format!("defn(<<<argument{index}>>>)"));
    }
    expand(&m4, format!("changequote(<<<, >>>){builtin}({})", names.join(", ")).as_bytes());
}
