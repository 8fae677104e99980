//! Tells from their look whether brackets are meant as text in another language, and not as quotes.

use crate::text::{contains, continues_word};

/// What a pair of brackets means as text.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Pattern,
    Test,
    OptionalValue,
    OptionalFlag,
    SectionHeader,
    Subscript,
    /// A remark in a help text, such as `[default=no]`. It reads almost as well without its brackets.
    Remark,
}

impl Meaning {
    /// Returns what the brackets around `content` would mean as text, if they look more like text than like quotes.
    /// `before` and `after` are the rest of their line.
    pub fn of([before, content, after]: [&[u8]; 3], is_in_prose: bool) -> Option<Meaning> {
        let word = last_word(before);
        let before_word = &before[..before.len() - word.len()];
        if is_character_class(content, !word.is_empty() || after.starts_with(b"*"))
            || is_escape(before, content)
        {
            Some(Meaning::Pattern)
        } else if is_shell_test(before, content, after) {
            Some(Meaning::Test)
        } else if content.starts_with(b"=") && content.len() > 1 && contains(before, b"--") {
            Some(Meaning::OptionalValue)
        } else if before.is_empty() && after.is_empty() && is_section_name(content) {
            Some(Meaning::SectionHeader)
        } else if (!word.is_empty() || before.ends_with(b"()")) && is_subscript(before_word, content, after) {
            Some(Meaning::Subscript)
        } else if is_optional_flag(before, content) {
            Some(Meaning::OptionalFlag)
        } else if is_in_prose && is_remark(before, content) {
            Some(Meaning::Remark)
        } else {
            None
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Meaning::Pattern => "pattern",
            Meaning::Test => "test",
            Meaning::OptionalValue => "optional value",
            Meaning::OptionalFlag => "optional flag",
            Meaning::SectionHeader => "section header",
            Meaning::Subscript => "subscript",
            Meaning::Remark => "remark",
        }
    }
}

/// Returns the letters, digits and underscores at the end of `text`.
pub fn last_word(text: &[u8]) -> &[u8] {
    &text[text.len() - text.iter().rev().take_while(|&&byte| continues_word(byte)).count()..]
}

/// Whether `content` is punctuation that means nothing to m4, in the pattern of a command such as `sed 's/[.]/_/'`.
fn is_escape(before: &[u8], content: &[u8]) -> bool {
    (1..=4).contains(&content.len())
        && content.iter().all(|byte| b"./\\-_:+*".contains(byte))
        && [&b"sed "[..], b"SED ", b"grep ", b"GREP ", b"expr "]
            .iter()
            .any(|command| contains(before, command))
}

/// Whether `content` gives the default of an option, or the values that it takes.
fn is_remark(before: &[u8], content: &[u8]) -> bool {
    before.ends_with(b" ") && content.starts_with(b"default")
        || before.ends_with(b"=") && content.contains(&b'|')
}

fn is_character_class(content: &[u8], is_in_pattern: bool) -> bool {
    let (is_negated, mut members) = match content {
        [b'^' | b'!', members @ ..] if !members.is_empty() => (true, members),
        _ => (false, content),
    };
    let (mut ranges, mut others) = (0, Vec::new());
    while let Some((&first, rest)) = members.split_first() {
        let is_range = |last: u8| {
            first < last
                && [b'0'..=b'9', b'a'..=b'z', b'A'..=b'Z']
                    .iter()
                    .any(|all| all.contains(&first) && all.contains(&last))
        };
        members = match rest {
            &[b'-', last, ref rest @ ..] if is_range(last) => {
                ranges += 1;
                rest
            }
            _ => {
                others.push(first);
                rest
            }
        };
    }
    let alphanumerics = others.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
    let are_both_cases =
        matches!(others[..], [one, other] if one != other && one.eq_ignore_ascii_case(&other));
    let are_ascending_digits = others.len() > 1
        && others.is_sorted_by(|one, other| one < other)
        && others.iter().all(u8::is_ascii_digit);
    !others.iter().any(|byte| b"[\n$".contains(byte))
        && (ranges > 0 && alphanumerics <= 1 && others.len() <= 8
            || is_negated && content[0] == b'^' && others.len() <= 3 && alphanumerics == 0
            || ranges == 0 && (are_both_cases || are_ascending_digits && is_in_pattern)
            || matches!(content, b" \t" | b"\t " | [b':', b'a'..=b'z', _, _, .., b':']))
}

/// Whether `content` is a capitalized word, as the sections of a configuration file are named.
fn is_section_name(content: &[u8]) -> bool {
    matches!(content, [b'A'..=b'Z', rest @ ..] if rest.len() > 1 && rest.iter().all(u8::is_ascii_lowercase))
}

fn is_shell_test(before: &[u8], content: &[u8], after: &[u8]) -> bool {
    let command = before
        .trim_ascii_end()
        .rsplit(|byte| byte.is_ascii_whitespace() || *byte == b'[')
        .next()
        .unwrap_or_default();
    let follows_keyword = [&b"if"[..], b"elif", b"while", b"until", b"!", b"&&", b"||"].contains(&command);
    let starts_list = before.trim_ascii().is_empty()
        && [b"&&", b"||"].iter().any(|operator| after.trim_ascii_start().starts_with(*operator));
    let condition =
        content.strip_prefix(b" ").and_then(|content| content.strip_suffix(b" ")).map(<[u8]>::trim_ascii);
    (follows_keyword || starts_list)
        && condition.is_some_and(|condition| {
            condition.contains(&b'$') && !condition.starts_with(b"test") && !condition.contains(&b'\n')
        })
        && content
            .trim_ascii()
            .iter()
            .take_while(|byte| !byte.is_ascii_whitespace())
            .any(|byte| b"\"$-!".contains(byte))
}

fn is_subscript(before_word: &[u8], content: &[u8], after: &[u8]) -> bool {
    let next = after.trim_ascii_start().first().copied();
    if content.is_empty() {
        let is_declared = [&b"char"[..], b"int", b"*", b"_t", b"long", b"const"]
            .iter()
            .any(|kind| before_word.trim_ascii_end().ends_with(kind));
        return is_declared
            && (matches!(next, Some(b')' | b';'))
                || after.starts_with(b" =")
                || after.starts_with(b"=\"")
                || after.starts_with(b"={"));
    }
    // An array of the shell.
    if before_word.ends_with(b"${") && after.starts_with(b"}") && matches!(content, b"@" | b"*") {
        return true;
    }
    let bounds = content.strip_prefix(b":").or(content.strip_suffix(b":")).unwrap_or(content);
    let is_number = (1..=5).contains(&bounds.len()) && bounds.iter().all(u8::is_ascii_digit);
    // Any expression will do in a statement of C.
    let is_expression = (after.starts_with(b";") && !after.starts_with(b";;") || after.starts_with(b" = "))
        && before_word.ends_with(b" ")
        && !content.iter().any(|byte| b"$[(\n".contains(byte));
    (is_number || is_expression || matches!(content, [b'i'..=b'n']))
        && !after.first().copied().is_some_and(continues_word)
}

/// Whether `content` is a flag such as `-r role`, in a string of the shell that shows how a command is used.
fn is_optional_flag(before: &[u8], content: &[u8]) -> bool {
    matches!(content, [b'-', b'a'..=b'z' | b'A'..=b'Z'] | [b'-', b'a'..=b'z' | b'A'..=b'Z', b' ', b'a'..=b'z', ..])
        && before.to_ascii_lowercase().windows(5).any(|word| word == b"usage")
}
