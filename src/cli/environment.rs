//! `M4_OPTIONS`: options for an m4 that some other program starts.

use super::table::Key;
use crate::host;
use crate::text::is_space;

pub const VARIABLE: &str = "M4_OPTIONS";

/// Splits `M4_OPTIONS` into words, or returns an error message. Quotes and backslashes work as in the
/// shell, and nothing is expanded. On Windows a backslash is an ordinary character, since it separates
/// directories.
pub fn words() -> Result<Vec<Vec<u8>>, &'static str> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = host::variable(VARIABLE).unwrap_or_default().into_iter().peekable();
    while let Some(byte) = bytes.next() {
        match (byte, quote) {
            (_, None) if is_space(byte) => words.extend(word.take()),
            (b'\'' | b'"', None) => {
                quote = Some(byte);
                // Even an empty pair of quotes is a word.
                word.get_or_insert_default();
            }
            _ if quote == Some(byte) => quote = None,
            (b'\\', None | Some(b'"'))
                if !std::path::is_separator('\\')
                    && let Some(next) = bytes.next_if(|next| quote.is_none() || b"\"\\".contains(next)) =>
            {
                word.get_or_insert_default().push(next);
            }
            _ => word.get_or_insert_default().push(byte),
        }
    }
    if quote.is_some() { Err("a quote is not closed") } else { Ok(words.into_iter().chain(word).collect()) }
}

/// Returns whether an option names a file to read or write. Under `--sandbox` such a file may be anywhere,
/// so only the command line may name one.
pub fn names_file(key: Key, value: Option<&[u8]>) -> bool {
    let takes_file =
        [Key::FreezeState, Key::ReloadState, Key::Makedep, Key::Timings, Key::DebugFile, Key::ErrorOutput];
    takes_file.contains(&key) && value.is_some_and(|name| !name.is_empty())
}
