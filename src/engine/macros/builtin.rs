//! What the engine knows of a builtin: all but what it does.

use std::borrow::Cow;
use std::ops::Index;

use crate::profile::{Builtins, PlatformMacros, Policies};

/// An index into the [`BuiltinTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltinId(pub u32);

/// What a builtin can find in its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Text,
    /// A builtin token, as the text of a definition.
    Definition,
    /// Builtin tokens, to hand to another macro.
    Tokens,
    /// Lists by reference. It must use `Args::item`, not `Args::get`.
    Lists,
}

#[derive(Clone)]
pub struct Builtin {
    pub name: Cow<'static, str>,
    /// Without a parenthesis its name is only text.
    pub needs_arguments: bool,
    /// Without arguments, all it does is discard the rest of the line.
    pub skips_line: bool,
    pub takes: Takes,
    /// The smallest set that it belongs to, or `None` if it is never defined at the start.
    pub set: Option<Builtins>,
}

/// A macro that some dialect starts out with.
#[derive(Clone, Copy, PartialEq)]
pub enum Native {
    Builtin(BuiltinId),
    Platform(PlatformMacros),
}

pub struct BuiltinTable(Vec<Builtin>);

impl BuiltinTable {
    pub fn new(builtins: Vec<Builtin>) -> BuiltinTable {
        BuiltinTable(builtins)
    }

    pub fn find(&self, name: &[u8]) -> Option<BuiltinId> {
        self.0.iter().position(|builtin| builtin.name.as_bytes() == name).map(|index| BuiltinId(index as u32))
    }

    /// Whether a dialect starts out with a macro.
    pub fn is_present(&self, native: Native, policies: &Policies) -> bool {
        match native {
            Native::Builtin(id) => self[id].set.is_some_and(|set| policies.builtins.contains(set)),
            Native::Platform(platform) => policies.platform_macros == platform,
        }
    }

    /// Whether some dialect lacks it.
    #[inline]
    pub fn is_extension(&self, native: Native) -> bool {
        !matches!(native, Native::Builtin(id) if self[id].set == Some(Builtins::Sysv))
    }
}

impl Index<BuiltinId> for BuiltinTable {
    type Output = Builtin;

    #[inline(always)]
    fn index(&self, id: BuiltinId) -> &Builtin {
        &self.0[id.0 as usize]
    }
}
