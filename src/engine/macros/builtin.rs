//! What the engine knows of a builtin: all but what it does.

use std::borrow::Cow;
use std::ops::Index;

use crate::profile::{BareBuiltins, Builtins, PlatformMacro, Policies, Policy};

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
    BuiltinTokens,
    /// Lists by reference. It must use `Args::item`, not `Args::get`.
    Lists,
}

#[derive(Clone)]
pub struct Builtin {
    pub name: Cow<'static, str>,
    /// Without a parenthesis its name is only text.
    pub needs_arguments: bool,
    /// Dialects that call only some such names call this one.
    pub may_be_bare: bool,
    /// Whether this is `dnl`, which a fast path carries out without making a call.
    pub is_dnl: bool,
    /// Whether a program has added this builtin through the library.
    pub is_custom: bool,
    pub takes: Takes,
    /// The sets that it belongs to.
    pub sets: &'static [Builtins],
}

impl Builtin {
    /// Whether its name is a call even without a parenthesis.
    pub fn is_called_bare(&self, policy: BareBuiltins) -> bool {
        !self.needs_arguments
            || policy == BareBuiltins::Call
            || policy == BareBuiltins::Some && self.may_be_bare
    }
}

/// A macro that some dialect starts out with.
#[derive(Clone, Copy, PartialEq)]
pub enum Native {
    Builtin(BuiltinId),
    Platform(PlatformMacro),
}

#[derive(Clone)]
pub struct BuiltinTable(Vec<Builtin>);

impl BuiltinTable {
    pub fn new(builtins: Vec<Builtin>) -> BuiltinTable {
        BuiltinTable(builtins)
    }

    /// Returns the builtins in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &Builtin> {
        self.0.iter()
    }

    pub fn find(&self, name: &[u8]) -> Option<BuiltinId> {
        self.iter().position(|builtin| builtin.name.as_bytes() == name).map(|index| BuiltinId(index as u32))
    }

    /// Whether a dialect starts out with a macro.
    pub fn is_present(&self, native: Native, policies: &Policies) -> bool {
        match native {
            Native::Builtin(id) => self[id].sets.contains(&policies.builtins),
            Native::Platform(name) => name.is_among(policies.platform_macros),
        }
    }

    /// Whether some dialect lacks it.
    #[inline]
    pub fn is_extension(&self, native: Native) -> bool {
        !matches!(native, Native::Builtin(id) if self[id].sets.len() == Policy::Builtins.values().len())
    }
}

impl Index<BuiltinId> for BuiltinTable {
    type Output = Builtin;

    #[inline(always)]
    fn index(&self, id: BuiltinId) -> &Builtin {
        &self.0[id.0 as usize]
    }
}
