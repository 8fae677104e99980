//! The builtins: one table, one file for each family, and what they keep between calls.
//!
//! Each is a function of a [`Call`], and is written to read like its entry in the manual.

mod arithmetic;
mod call;
mod conditionals;
mod debugging;
mod definitions;
mod delimiters;
mod diversions;
mod files;
mod indirect;
mod numbers;
mod patterns;
mod process;
mod sequences;
mod shell;
mod table;
mod text;
mod translit;

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use call::{ANY, Call};
pub use definitions::undefine_name;
pub use diversions::divert_to;
use numbers::Purpose;
pub use sequences::DEFAULT_MACRO_SEQUENCE;
#[cfg(feature = "playground")]
pub use table::names;
pub use table::{PLACEHOLDER, predefine};

use crate::engine::{Args, Builtin, BuiltinId, BuiltinTable, Builtins, Engine, Outcome, Role, Takes};
use crate::host::CommandStatus;
use crate::languages::eval::Evaluator;
use crate::languages::pattern::Cache;
use crate::languages::translit::Translator;
use crate::text::bytes;
use table::TABLE;

type Closure = dyn Fn(&[&[u8]]) -> Result<Vec<u8>, String> + Send + Sync;

/// A builtin that a program has added.
#[derive(Clone)]
pub struct Custom {
    pub name: String,
    pub function: Arc<Closure>,
}

/// What the builtins keep between calls.
#[derive(Default)]
pub struct State {
    /// Their ids follow those of the table.
    custom: Vec<Custom>,
    /// Whether `syscmd` writes straight to the standard output of the process.
    shares_output: bool,
    last_command: CommandStatus,
    last_syscmd: CommandStatus,
    evaluator: Evaluator,
    /// That of the last `eval`.
    last_value: i32,
    patterns: Cache,
    translator: Translator,
    scratch: Vec<u8>,
    macro_sequence: Option<Rc<[u8]>>,
    has_warned_of_group_zero: bool,
    /// How many calls of `indir` are running inside each other.
    forwarding_depth: usize,
}

impl State {
    pub fn new(custom: Vec<Custom>, shares_output: bool) -> State {
        State { custom, shares_output, ..State::default() }
    }

    /// What the engine needs to know of each builtin.
    pub fn describe(&self) -> BuiltinTable {
        let describe_custom = |custom: &Custom| Builtin {
            name: Cow::Owned(custom.name.clone()),
            needs_arguments: false,
            may_be_bare: false,
            role: Role::Ordinary,
            takes: Takes::Text,
            sets: &[],
        };
        BuiltinTable::new(
            TABLE.iter().map(table::Entry::describe).chain(self.custom.iter().map(describe_custom)).collect(),
        )
    }

    pub fn id_of_custom(index: usize) -> BuiltinId {
        BuiltinId((TABLE.len() + index) as u32)
    }
}

impl Builtins for State {
    #[inline(always)]
    fn call(&mut self, engine: &mut Engine, id: BuiltinId, args: &Args) -> Outcome {
        let call = &mut Call { engine, args, state: self };
        match TABLE.get(id.0 as usize) {
            Some(entry) => (entry.function)(call),
            None => call_custom(call, id.0 as usize - TABLE.len()),
        }
    }
}

#[cold]
fn call_custom(call: &mut Call, index: usize) -> Outcome {
    match (call.state.custom[index].function)(&call.args.iter().collect::<Vec<_>>()) {
        Ok(expansion) => call.expand_to(&expansion),
        Err(message) => call.fail(&bytes!(call.name(), ": ", message)),
    }
}
