//! The syntaxes that the parser reads, and the rewriting by which BSD m4 with `-g` imitates Emacs syntax.

/// How the source of a pattern is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    Emacs,
    /// Emacs syntax, in which a range may not run backward.
    OldEmacs,
    /// POSIX extended syntax, for a text that is divided into lines.
    Extended,
    /// POSIX extended syntax, for a text in which a newline is an ordinary character.
    ExtendedOneLine,
}

impl Syntax {
    pub const COUNT: usize = 4;

    pub fn is_extended(self) -> bool {
        matches!(self, Syntax::Extended | Syntax::ExtendedOneLine)
    }
}

/// Returns the extended pattern that BSD m4 makes of an Emacs pattern. The rewriting does not know of brackets, so
/// `[(]` gains a backslash as a member. It leaves `{`, `^` and `$` special everywhere.
pub fn rewrite_as_extended(mut pattern: &[u8]) -> Vec<u8> {
    let mut extended = Vec::new();
    // A `+` with nothing to repeat is made literal, but only at the very start.
    if let [b'+', ..] | [b'^', b'+', ..] = pattern {
        extended.extend(pattern.iter().take_while(|&&byte| byte == b'^'));
        pattern = &pattern[extended.len() + 1..];
        extended.extend_from_slice(br"\+");
    }
    while !pattern.is_empty() {
        let (replacement, length): (&[u8], _) = match pattern {
            [b'\\', b'(' | b')' | b'|', ..] => (&pattern[1..2], 2),
            [b'\\', b'w', ..] => (b"[_a-zA-Z0-9]", 2),
            [b'\\', b'W', ..] => (b"[^_a-zA-Z0-9]", 2),
            // The GNU C library, with which the real programs were observed, rejects these two classes.
            [b'\\', b'<', ..] => (b"[[:<:]]", 2),
            [b'\\', b'>', ..] => (b"[[:>:]]", 2),
            [b'\\', _, ..] => (&pattern[..2], 2),
            [special @ (b'(' | b')' | b'|'), ..] => (&[b'\\', *special], 1),
            _ => (&pattern[..1], 1),
        };
        extended.extend_from_slice(replacement);
        pattern = &pattern[length..];
    }
    extended
}
