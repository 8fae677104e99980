//! Autoconf's quadrigraphs. `autom4te` replaces each of them in m4's output, so that `configure` can hold
//! characters which m4 would not pass through. No line is added or removed, so line numbers need no correction.

use std::ops::Range;

use memchr::memmem::Finder;

const QUADRIGRAPHS: [(&[u8], Option<u8>); 7] = [
    (b"@<:@", Some(b'[')),
    (b"@:>@", Some(b']')),
    (b"@S|@", Some(b'$')),
    (b"@%:@", Some(b'#')),
    (b"@{:@", Some(b'(')),
    (b"@:}@", Some(b')')),
    (b"@&t@", None),
];
pub const LENGTH: usize = 4;
/// The byte with which each quadrigraph starts and ends.
pub const MARK: u8 = b'@';

/// Returns the ranges of `text` that hold a quadrigraph, and turn into the text that `finder` looks for.
pub fn find_spelled(text: &[u8], finder: &Finder) -> Vec<Range<usize>> {
    // For each quadrigraph, the offsets just after it in the decoded text and in `text`.
    let (mut decoded, mut ends) = (Vec::new(), Vec::<(usize, usize)>::new());
    let mut copied = 0;
    for start in memchr::memchr_iter(MARK, text) {
        if start >= copied
            && let Some((_, meaning)) =
                QUADRIGRAPHS.iter().find(|(spelling, _)| text[start..].starts_with(spelling))
        {
            decoded.extend_from_slice(&text[copied..start]);
            decoded.extend(*meaning);
            copied = start + LENGTH;
            ends.push((decoded.len(), copied));
        }
    }
    if ends.is_empty() {
        return Vec::new();
    }
    decoded.extend_from_slice(&text[copied..]);
    // Returns the offset in `text` of the byte at `offset` in the decoded text.
    let start_in_text = |offset: usize| match ends[..ends.partition_point(|&(end, _)| end <= offset)].last() {
        Some((decoded_end, text_end)) => text_end + offset - decoded_end,
        None => offset,
    };
    let range_in_text = |start: usize| {
        let last = start + finder.needle().len() - 1;
        let is_spelled = text[start_in_text(last)] != decoded[last];
        start_in_text(start)..start_in_text(last) + if is_spelled { LENGTH } else { 1 }
    };
    finder
        .find_iter(&decoded)
        .map(range_in_text)
        .filter(|range| range.len() > finder.needle().len())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings<'t>(text: &'t str, wanted: &str) -> Vec<&'t str> {
        find_spelled(text.as_bytes(), &Finder::new(wanted)).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn a_match_covers_exactly_its_spelling() {
        assert_eq!(spellings("a@b x@<:@0-9@:>@y [0-9] [0-9@:>@", "[0-9]"), ["@<:@0-9@:>@", "[0-9@:>@"]);
        assert_eq!(spellings("@&t@d@&t@nl@&t@ dnl", "dnl"), ["d@&t@nl"]);
        assert_eq!(spellings("@S|@@ @S|@1", "$@"), ["@S|@@"]);
        assert!(spellings("@<:@ plain", "plain").is_empty());
    }
}
