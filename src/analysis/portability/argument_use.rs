//! Which arguments of a call are code that m4 reads later.

use crate::analysis::knowledge::{Role, has_role};
use crate::engine::{Definition, Name, View};

/// The use that a macro makes of one of its arguments.
#[derive(Clone, Copy)]
pub enum Use {
    Body,
    /// The argument of `ifelse` or `ifdef` is expanded if it is chosen.
    Branch,
    /// The argument is always expanded.
    Code,
    /// The argument is a name, a number or the like.
    Data,
    /// A macro of a known library expands the argument on some condition.
    LibraryBranch,
    Unknown,
}

/// Returns what the macro `name` does with the argument at `index`, of `count`. `builtin` is its original name, if it is
/// a builtin.
pub fn use_of_argument(name: &[u8], builtin: Option<&str>, index: usize, count: usize) -> Use {
    match (builtin, index) {
        (Some("define" | "pushdef"), 1) => Use::Body,
        (Some("ifdef"), 1 | 2) => Use::Branch,
        (Some("ifelse"), 2..) if index % 3 == 2 || index.is_multiple_of(3) && index + 2 >= count => {
            Use::Branch
        }
        (Some("m4wrap"), _) => Use::Code,
        (Some("indir" | "builtin" | "shift"), 1..) => Use::Unknown,
        (Some(_), _) => Use::Data,
        (None, 1) if has_role(name, Role::Defines) => Use::Body,
        (None, 1..) if has_role(name, Role::Branches) => Use::LibraryBranch,
        (None, _) if has_role(name, Role::Ignores) => Use::Data,
        (None, _) => Use::Unknown,
    }
}

/// Returns the original name of the builtin that the macro `name` is, if it is one.
pub fn builtin_named<'v>(view: &View<'v, '_>, name: &[u8]) -> Option<&'v str> {
    match *view.macros.definition(Name::new(name)) {
        Definition::Builtin { id, .. } => Some(&view.builtins[id].name),
        _ => None,
    }
}
