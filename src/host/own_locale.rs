//! The user's locale on systems whose C library has none that we can use. Only the locale's name is read,
//! so no locale files are needed.

use std::cell::OnceCell;
use std::rc::Rc;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

#[derive(Default)]
pub struct Locale(OnceCell<Option<Rc<Utf8>>>);

/// Classifies characters by the rules of the GNU C library.
pub struct Utf8;

impl Locale {
    /// Returns the character classes if the locale's encoding is UTF-8, and otherwise `None`.
    pub fn utf8(&self) -> Option<&Rc<Utf8>> {
        let name = |variable| std::env::var_os(variable).filter(|name| !name.is_empty());
        let is_utf8 = || {
            let name = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(name);
            // A web page has no environment, and its text is UTF-8.
            name.map_or(cfg!(target_family = "wasm"), |name| names_utf8(&name.to_string_lossy()))
        };
        self.0.get_or_init(|| is_utf8().then(|| Rc::new(Utf8))).as_ref()
    }
}

/// Returns whether a locale's name, of the form `LANGUAGE.ENCODING@MODIFIER`, has UTF-8 as its encoding.
fn names_utf8(name: &str) -> bool {
    let encoding = name.split('@').next().and_then(|name| name.split_once('.')).map(|(_, encoding)| encoding);
    encoding.is_some_and(|encoding| {
        ["UTF-8", "UTF8"].iter().any(|spelling| encoding.eq_ignore_ascii_case(spelling))
    })
}

impl Utf8 {
    pub fn is_alphanumeric(&self, character: char) -> bool {
        character.is_alphabetic()
            || character.is_numeric() && character.general_category() == GeneralCategory::DecimalNumber
    }

    pub fn is_space(&self, character: char) -> bool {
        const NEXT_LINE: char = '\u{85}';
        const NO_BREAK: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
        character.is_whitespace() && character != NEXT_LINE && !NO_BREAK.contains(&character)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_encoding_is_read_from_the_name() {
        for name in ["C.UTF-8", "C.utf8", "de_DE.UTF-8@euro"] {
            assert!(names_utf8(name), "{name}");
        }
        for name in ["C", "POSIX", "en_US", "en_US.ISO-8859-1", "a@b.UTF-8"] {
            assert!(!names_utf8(name), "{name}");
        }
    }

    /// The C library may know an older edition of Unicode, and each edition adds characters and turns a few
    /// marks into letters. So we may have more letters than it has, except in ranges that are long settled.
    #[test]
    #[cfg(all(unix, target_env = "gnu"))]
    fn characters_have_the_classes_that_the_c_library_gives_them() {
        let theirs = crate::host::Utf8::named(c"C.UTF-8").expect("the locale C.UTF-8");
        let is_old = |character: char| character < '\u{530}' || ('\u{2000}'..'\u{2c00}').contains(&character);
        for character in char::MIN..=char::MAX {
            assert_eq!(Utf8.is_space(character), theirs.is_space(character), "{character:?}");
            if theirs.is_alphanumeric(character)
                || is_old(character) && character.general_category() != GeneralCategory::NonspacingMark
            {
                assert_eq!(
                    Utf8.is_alphanumeric(character),
                    theirs.is_alphanumeric(character),
                    "{character:?}"
                );
            }
        }
    }
}
