//! The rule of `--makedep`, written so that both Make and Ninja read each name back as it is.

use crate::text::{bytes, printable};

/// A phony file gets an empty rule of its own, so that Make goes on if it is deleted.
pub fn rules(
    targets: &[&[u8]],
    files: &[Vec<u8>],
    is_phony: impl Fn(&[u8]) -> bool,
) -> Result<Vec<u8>, Vec<u8>> {
    let targets = targets.iter().map(|name| escape(name, true)).collect::<Result<Vec<_>, _>>()?;
    let mut rule = bytes!(targets.join(&b' '), ":");
    for name in files {
        rule.push(b' ');
        rule.extend(escape(name, false)?);
    }
    rule.push(b'\n');
    for name in files.iter().filter(|name| is_phony(name)) {
        rule.extend(bytes!(escape(name, true)?, ":\n"));
    }
    Ok(rule)
}

fn escape(name: &[u8], is_target: bool) -> Result<Vec<u8>, Vec<u8>> {
    // These would start a recipe, an assignment or a member of an archive, and have no escape.
    let is_syntax = |byte: &u8| byte.is_ascii_control() || b";=|".contains(byte);
    let is_member = name.ends_with(b")") && name.contains(&b'(');
    if name.is_empty()
        || name.iter().any(is_syntax)
        || is_member
        || name.ends_with(b"\\")
        || is_target && name.ends_with(b"&")
    {
        return Err(bytes!("--makedep cannot write the name `", printable(name), "' in a Make rule"));
    }
    // Make would read `~` as a home directory, and a leading word such as `export` as its own.
    let is_keyword =
        [&b"export"[..], b"unexport", b"override", b"private", b"define", b"undefine", b"include"]
            .contains(&name);
    let mut escaped = if name[0] == b'~' || is_keyword { b"./".to_vec() } else { Vec::new() };
    for (at, &byte) in name.iter().enumerate() {
        let ends_drive = cfg!(windows) && at == 1 && byte == b':';
        if b" #:*?[".contains(&byte) && !ends_drive || byte == b'%' && is_target {
            let backslashes = name[..at].iter().rev().take_while(|&&before| before == b'\\').count();
            escaped.extend(std::iter::repeat_n(b'\\', backslashes + 1));
        } else if byte == b'$' {
            escaped.push(b'$');
        }
        escaped.push(byte);
    }
    Ok(escaped)
}
