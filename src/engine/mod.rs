//! The engine: reads input, calls macros and writes output. It knows what a builtin and a watcher
//! are, but not which ones exist. `docs/architecture.md` has a glossary of the terms used here.
//!
//! Start with `expand.rs`, the main loop. Each module imports only from the modules after it:
//!
//! | module | main type | job |
//! |---|---|---|
//! | `expand` | | the main loop |
//! | `fast` | `FastPath` | shortcuts for the usual tokens; everything works without them |
//! | `calls` | [`Expander`] | begins a call, and expands it |
//! | `parts` | [`Engine`] | holds the reader, the macros, the writer, the messages and the watch |
//! | `scanner` | `Scanner` | reads one token, and opens and closes files on the way |
//! | `stack` | `CallStack` | the open calls, with their arguments so far |
//! | `output` | [`Output`] | writes text, and tells the watchers of it |
//! | `messages` | `Messages` | diagnostics and traces. Its `Reporter` also asks policies |
//! | `watch` | `Watch` | the watchers, the events that they are told, and the call history |
//! | `writer` | [`Writer`] | the output, diversions, sync lines and wrapped text |
//! | `reader` | `Reader` | the input stack, its files, and the delimiters in force |
//! | `arguments` | [`Args`] | the arguments of one call, and list references |
//! | `macros` | [`Macros`] | the symbol table and the definitions |
//! | `origins` | [`Origin`] | where each byte of text was written, and the text of the files |
//! | `syntax` | [`Syntax`] | quotes and comment delimiters |
//! | `base` | | settings, locations and the memory limit |
//!
//! The five parts of the [`Engine`] own the state of a run, in private fields. Work that needs several
//! parts at once is done by a type that only borrows them: the scanner, the output, the reporter and
//! the tracer. The fields of such a type say which parts it may read, and which it may change.

mod arguments;
mod base;
mod calls;
mod expand;
mod fast;
mod macros;
mod messages;
mod origins;
mod output;
mod parts;
mod reader;
mod scanner;
mod stack;
mod syntax;
mod watch;
mod writer;

pub use arguments::{Args, Argument};
pub use base::{
    BLOCK, Budget, Buffering, Charge, DebugFlags, FatalWarnings, Location, Outcome, Settings, Stop,
    size_in_table,
};
pub use calls::{BuiltinRunner, Expander, push_expansion};
pub use macros::{
    Body, BodyOrigins, Builtin, BuiltinId, BuiltinTable, Definition, Macros, Mark, Name, Native, Parameter,
    Symbol, SymbolId, Takes,
};
pub use messages::{
    Diagnostic, DiagnosticKind, DiagnosticSink, END_IN_CALL, END_IN_STRING, Fatal, Severity, Tracer,
};
pub use origins::{Computation, Origin, Passage, Runs, Source, SourceFile, SourceId, Sources, Span};
pub use output::Output;
pub use parts::Engine;
pub use syntax::{DEFAULT_COMMENTS, DEFAULT_QUOTES, Syntax};
pub use watch::{
    About, Anchor, Link, NameUse, Needs, Question, Site, Subject, Topic, View, Warning, Watcher,
};
#[cfg(feature = "playground")]
pub use watch::{Marked, OpenCall};
pub use writer::Writer;
