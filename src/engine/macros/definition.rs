//! The definition of a macro name.

use std::mem;
use std::rc::Rc;

use super::body::Body;
use super::builtin::{BuiltinId, Native};
use crate::profile::PlatformMacro;

#[derive(Clone, Default)]
pub enum Definition {
    #[default]
    Undefined,
    Text(Rc<Body>),
    /// A text that is short enough to need no allocation.
    Tiny(Tiny),
    /// A builtin. `native` is true if this is still the definition that the name had at the start of the
    /// run.
    Builtin {
        id: BuiltinId,
        native: bool,
    },
    /// A predefined empty macro, such as `__gnu__`.
    Platform(PlatformMacro),
    /// A name that is undefined in this dialect, but predefined in another. Only watchers need this
    /// variant.
    Absent(Native),
}

impl Definition {
    #[inline]
    pub fn is_defined(&self) -> bool {
        !matches!(self, Definition::Undefined | Definition::Absent(_))
    }

    /// Returns the macro's text, or `None` for a builtin or an undefined name.
    pub fn text(&self) -> Option<&[u8]> {
        match self {
            Definition::Text(body) => Some(body.text()),
            Definition::Tiny(tiny) => Some(tiny.text()),
            Definition::Platform(_) => Some(b""),
            _ => None,
        }
    }

    /// Returns the body, if this is a definition that has one. A tiny definition has none.
    #[inline(always)]
    pub fn body(&self) -> Option<&Rc<Body>> {
        if let Definition::Text(body) = self { Some(body) } else { None }
    }

    /// Returns the predefined macro that this definition is or lacks, or `None` for any other definition.
    pub fn native(&self) -> Option<Native> {
        match *self {
            Definition::Builtin { id, native: true } => Some(Native::Builtin(id)),
            Definition::Platform(platform) => Some(Native::Platform(platform)),
            Definition::Absent(native) => Some(native),
            _ => None,
        }
    }

    pub fn is_same_as(&self, other: &Definition) -> bool {
        match (self, other) {
            (Definition::Text(own), Definition::Text(other)) => {
                Rc::ptr_eq(own, other) || own.is_same_as(other)
            }
            (Definition::Tiny(own), Definition::Tiny(other)) => own.text() == other.text(),
            (Definition::Builtin { id, .. }, Definition::Builtin { id: other, .. }) => id == other,
            _ => mem::discriminant(self) == mem::discriminant(other),
        }
    }
}

/// A short text without a `$`, such as a counter, a flag or a name, that is stored in the [`Definition`]
/// itself.
#[derive(Clone, Copy)]
pub struct Tiny {
    bytes: [u8; 14],
    length: u8,
}

impl Tiny {
    /// Returns `None` if `text` is too long or contains a `$`.
    #[inline(always)]
    pub fn new(text: &[u8]) -> Option<Tiny> {
        let mut tiny = Tiny { bytes: [0; 14], length: text.len() as u8 };
        for (kept, &byte) in tiny.bytes.get_mut(..text.len())?.iter_mut().zip(text) {
            *kept = Some(byte).filter(|&byte| byte != b'$')?;
        }
        Some(tiny)
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}
