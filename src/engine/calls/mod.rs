//! Making a call: `begin.rs` acts on the name of a macro, `finish.rs` on the end of its arguments, and
//! `expansion.rs` pushes what it expands to.

mod begin;
mod counter;
mod expansion;
mod finish;
mod special;
mod tokens;

use counter::CallCounter;
pub use expansion::{BuiltinRunner, push_expansion};

use crate::engine::parts::Engine;
use crate::engine::stack::CallStack;
use crate::profile::DefinitionLookup;

/// A whole m4. The call stack is kept outside the engine so that a builtin can change the engine while
/// it reads its arguments from the stack.
pub struct Expander<'a, B> {
    pub engine: Engine<'a>,
    pub builtins: B,
    pub(in crate::engine) stack: CallStack,
    counter: CallCounter,
    /// Whether every call is special, and not only the traced ones. See `special.rs`.
    is_every_call_special: bool,
}

impl<'a, B> Expander<'a, B> {
    pub fn new(engine: Engine<'a>, builtins: B) -> Self {
        let settings = &engine.settings;
        Expander {
            stack: CallStack::new(settings.tuning.arena_growth, engine.budget.account()),
            counter: CallCounter::new(settings),
            is_every_call_special: engine.watch.is_active()
                || settings.policies().definition_lookup == DefinitionLookup::After,
            engine,
            builtins,
        }
    }
}
