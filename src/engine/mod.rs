//! The engine: reads input, calls macros and writes output. It knows what a builtin and a watcher
//! are, and not which ones exist.
//!
//! Start with `expand.rs`, the main loop. Each module here imports only from those after it:
//!
//! | module | job |
//! |---|---|
//! | `expand` | the main loop |
//! | `fast` | shortcuts for the usual tokens; everything works without them |
//! | `scan` | reads one token |
//! | `calls` | the calls whose arguments are being read, and how one is expanded |
//! | `state` | the [`Engine`], which holds all below, and what needs several of them at once |
//! | `watch` | what watchers are told, and the history of calls |
//! | `output` | diversions, sync lines and wrapped text |
//! | `input` | the stack of unread text and files |
//! | `arguments` | the arguments of a call, and lists of them by reference |
//! | `macros` | the symbol table and definitions |
//! | `syntax` | the quotes and comment delimiters |
//! | `base` | settings, locations and the memory limit |

mod arguments;
mod base;
mod calls;
mod expand;
mod fast;
mod input;
mod macros;
mod output;
mod scan;
mod state;
mod syntax;
mod watch;

pub use arguments::Args;
pub use base::{
    BLOCK, Buffering, Charge, DebugFlags, FatalWarnings, Location, Outcome, Settings, Span, Stop,
};
pub use calls::{Builtins, Expander};
pub use input::Sources;
pub use macros::{
    Body, Builtin, BuiltinId, BuiltinTable, Definition, Formula, Mark, Name, Native, Parameter, Role,
    SymbolId, Takes,
};
pub use state::{Diagnostic, DiagnosticKind, END_IN_CALL, END_IN_STRING, Engine, Reporter};
pub use syntax::{DEFAULT_COMMENTS, DEFAULT_QUOTES};
pub use watch::{
    About, Anchor, Link, NameUse, Needs, Question, Site, Subject, Topic, View, Warning, Watcher,
};
#[cfg(feature = "playground")]
pub use watch::{Marked, OpenCall};
