//! The user's locale, from the C library. It is loaded only when text outside ASCII needs it, and never
//! becomes the global locale of the process.

use std::cell::OnceCell;
use std::ffi::{CStr, c_char, c_int, c_uint};
use std::rc::Rc;

use libc::locale_t;

unsafe extern "C" {
    fn nl_langinfo_l(item: libc::nl_item, locale: locale_t) -> *const c_char;
    fn iswalnum_l(character: c_uint, locale: locale_t) -> c_int;
    fn iswspace_l(character: c_uint, locale: locale_t) -> c_int;
}

#[derive(Default)]
pub struct Locale(OnceCell<Option<Rc<Utf8>>>);

/// A live locale object whose encoding is UTF-8.
pub struct Utf8(locale_t);

impl Locale {
    /// Returns the character classes if the locale's encoding is UTF-8, and otherwise `None`.
    pub fn utf8(&self) -> Option<&Rc<Utf8>> {
        self.0.get_or_init(|| Utf8::named(c"").map(Rc::new)).as_ref()
    }
}

impl Utf8 {
    /// Loads the locale `name`, or that of the environment if `name` is empty. Returns `None` if the locale
    /// does not exist, or is not UTF-8.
    pub(in crate::host) fn named(name: &CStr) -> Option<Utf8> {
        // SAFETY: the name is a C string, and a null base asks for a new object.
        let locale = unsafe { libc::newlocale(libc::LC_ALL_MASK, name.as_ptr(), std::ptr::null_mut()) };
        if locale.is_null() {
            return None;
        }
        let locale = Utf8(locale);
        // SAFETY: the object is live, and the result is a C string that lasts as long as it does.
        let is_utf8 = unsafe { CStr::from_ptr(nl_langinfo_l(libc::CODESET, locale.0)) } == c"UTF-8";
        is_utf8.then_some(locale)
    }

    pub fn is_alphanumeric(&self, character: char) -> bool {
        // SAFETY: the object is live, and every `char` is a valid wide character.
        unsafe { iswalnum_l(character.into(), self.0) != 0 }
    }

    pub fn is_space(&self, character: char) -> bool {
        // SAFETY: the object is live, and every `char` is a valid wide character.
        unsafe { iswspace_l(character.into(), self.0) != 0 }
    }
}

impl Drop for Utf8 {
    fn drop(&mut self) {
        // SAFETY: the object came from `newlocale`, and nothing else frees it.
        unsafe { libc::freelocale(self.0) };
    }
}
