//! Calls: the stack of those whose arguments are being read, and how a complete one is expanded.

mod expansion;
mod invoke;
mod stack;

pub use stack::{Argument, Frame, Stack, Storage};

use crate::engine::arguments::Args;
use crate::engine::base::Outcome;
use crate::engine::macros::BuiltinId;
use crate::engine::state::Engine;

/// What the builtins do, with whatever they keep between calls.
pub trait Builtins {
    /// Runs a builtin, which pushes its expansion onto the input, last part first.
    fn call(&mut self, engine: &mut Engine, id: BuiltinId, args: &Args) -> Outcome;
}

/// A whole m4. Its parts are apart so that a builtin can change the engine while it reads its
/// arguments from the stack.
pub struct Expander<'a, B> {
    pub engine: Engine<'a>,
    pub builtins: B,
    pub(in crate::engine) stack: Stack,
}

impl<'a, B> Expander<'a, B> {
    pub fn new(engine: Engine<'a>, builtins: B) -> Self {
        Expander { stack: Stack::new(engine.budget.account()), engine, builtins }
    }
}
