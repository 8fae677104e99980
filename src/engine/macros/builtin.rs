//! The engine's description of each builtin. The code that a builtin runs is in `crate::builtins`.

use std::borrow::Cow;
use std::ops::Index;

use crate::profile::{BareBuiltins, Builtins, PlatformMacro, Policies, Policy};

/// An index into the [`BuiltinTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BuiltinId(pub u32);

/// The kinds of content that a builtin accepts in its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Text,
    /// Text, or a builtin token as the body of a definition.
    Definition,
    /// Text, and builtin tokens to pass on to another macro.
    BuiltinTokens,
    /// Text and list references. Such a builtin must read its arguments with `Args::argument`, not `Args::get`.
    Lists,
}

impl Takes {
    /// Returns whether a builtin token in an argument reaches the builtin.
    pub fn builtin_tokens(self) -> bool {
        matches!(self, Takes::Definition | Takes::BuiltinTokens)
    }
}

#[derive(Clone)]
pub struct Builtin {
    pub name: Cow<'static, str>,
    /// Whether the builtin's name is plain text in GNU m4 when no parenthesis follows it.
    pub needs_arguments: bool,
    /// Whether the name is a call without a parenthesis under [`BareBuiltins::Some`], despite
    /// `needs_arguments`.
    pub may_be_bare: bool,
    /// Whether this is `dnl`, which a fast path carries out without making a call.
    pub is_dnl: bool,
    /// Whether a program has added this builtin through the library.
    pub is_custom: bool,
    pub takes: Takes,
    /// The values of the policy `builtins` under which this builtin is predefined.
    pub sets: &'static [Builtins],
}

impl Builtin {
    /// Returns whether the builtin's name is a call even when no parenthesis follows it.
    pub fn is_called_bare(&self, policy: BareBuiltins) -> bool {
        !self.needs_arguments
            || policy == BareBuiltins::Call
            || policy == BareBuiltins::Some && self.may_be_bare
    }
}

/// A macro that is predefined in at least one dialect.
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

    /// Returns whether the macro `native` is predefined under `policies`.
    pub fn is_present(&self, native: Native, policies: &Policies) -> bool {
        match native {
            Native::Builtin(id) => self[id].sets.contains(&policies.builtins),
            Native::Platform(name) => name.is_among(policies.platform_macros),
        }
    }

    /// Returns whether at least one dialect lacks the macro `native`.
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
