//! What the builtins keep from one call to the next.

use std::rc::Rc;
use std::sync::Arc;

use crate::host::CommandStatus;
use crate::languages::eval::Evaluator;
use crate::languages::pattern::Cache;
use crate::languages::translit::Translator;

type CustomFunction = dyn Fn(&[&[u8]]) -> Result<Vec<u8>, String> + Send + Sync;

/// A builtin that a program has added through the library.
#[derive(Clone)]
pub struct Custom {
    pub name: String,
    pub function: Arc<CustomFunction>,
}

#[derive(Default)]
pub struct State {
    /// The added builtins, whose ids follow those of the table.
    pub(super) custom: Vec<Custom>,
    /// Whether `syscmd` writes straight to the standard output of the process.
    pub(super) shares_output: bool,
    /// The status of the last `syscmd` or `esyscmd`.
    pub(super) last_command: CommandStatus,
    /// The status of the last `syscmd`, for dialects whose `sysval` ignores `esyscmd`.
    pub(super) last_syscmd: CommandStatus,
    pub(super) evaluator: Evaluator,
    /// The value of the last `eval`.
    pub(super) last_value: i32,
    pub(super) patterns: Cache,
    pub(super) translator: Translator,
    /// A buffer that builtins reuse to build their expansions in.
    pub(super) buffer: Vec<u8>,
    /// The pattern of `--warn-macro-sequence`.
    pub(super) macro_sequence: Option<Rc<[u8]>>,
    /// Whether the warning about `\0` in a replacement has been given. GNU m4 gives it only once.
    pub(super) has_warned_of_group_zero: bool,
    /// How many calls of `indir` and `builtin` are running inside each other.
    pub(super) forwarding_depth: usize,
}

impl State {
    pub fn new(custom: Vec<Custom>, shares_output: bool) -> State {
        State { custom, shares_output, ..State::default() }
    }
}
