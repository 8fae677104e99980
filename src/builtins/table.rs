//! Every builtin, once.
//!
//! Add no name here lightly. Autoconf lists them all, and a new one would expand in users' prose.

use std::borrow::Cow;

use super::call::Call;
use super::state::{Custom, State};
use super::{
    arithmetic, conditionals, debugging, definitions, delimiters, diversions, files, indirect, patterns,
    process, shell, text, translit,
};
use crate::engine::{
    Args, Builtin, BuiltinId, BuiltinRunner, BuiltinTable, Engine, Native, Outcome, Severity, Takes,
};
use crate::profile::Builtins::{self, All, Bsd, BsdFormat, NoMkstemp, Posix, Sysv};
use crate::profile::PlatformMacro;
use crate::text::bytes;

const GNU: &[Builtins] = &[All, NoMkstemp];
const GNU_AND_BSD: &[Builtins] = &[All, NoMkstemp, Bsd, BsdFormat];
const BSD: &[Builtins] = &[Bsd, BsdFormat];

/// The id of a builtin is its index here.
static TABLE: &[Entry] = &[
    entry("placeholder", definitions::placeholder).bare().only(&[]),
    entry("__file__", process::file).bare().only(GNU_AND_BSD),
    entry("__line__", process::line).bare().only(GNU_AND_BSD),
    entry("__program__", process::program).bare().only(GNU),
    entry("builtin", indirect::builtin).takes(Takes::BuiltinTokens).only(GNU_AND_BSD),
    entry("changecom", delimiters::changecom).bare(),
    entry("changequote", delimiters::changequote).bare(),
    entry("debugfile", debugging::debugfile).bare().only(GNU),
    entry("debugmode", debugging::debugmode).bare().only(GNU),
    entry("decr", arithmetic::decr),
    entry("define", definitions::define).takes(Takes::Definition),
    entry("defn", definitions::defn),
    entry("divert", diversions::divert).bare(),
    entry("divnum", diversions::divnum).bare(),
    entry("dnl", delimiters::dnl).bare().dnl(),
    entry("dumpdef", debugging::dumpdef).bare(),
    entry("errprint", process::errprint).sometimes_bare(),
    entry("esyscmd", shell::esyscmd).only(GNU_AND_BSD),
    entry("eval", arithmetic::eval),
    entry("expr", arithmetic::eval).only(BSD),
    entry("format", text::format).sometimes_bare().only(&[All, NoMkstemp, BsdFormat]),
    entry("ifdef", conditionals::ifdef).takes(Takes::Lists),
    entry("ifelse", conditionals::ifelse).takes(Takes::Lists),
    entry("include", files::include),
    entry("incr", arithmetic::incr),
    entry("index", text::index),
    entry("indir", indirect::indir).takes(Takes::BuiltinTokens).only(GNU_AND_BSD),
    entry("len", text::len),
    entry("m4exit", process::m4exit).bare(),
    entry("m4wrap", process::m4wrap).sometimes_bare(),
    entry("maketemp", files::maketemp),
    entry("mkstemp", files::mkstemp).only(&[All, Posix, Bsd, BsdFormat]),
    entry("paste", files::paste).only(BSD),
    entry("patsubst", patterns::patsubst).only(GNU_AND_BSD),
    entry("popdef", definitions::popdef),
    entry("pushdef", definitions::pushdef).takes(Takes::Definition),
    entry("regexp", patterns::regexp).only(GNU_AND_BSD),
    entry("shift", conditionals::shift).takes(Takes::Lists).sometimes_bare(),
    entry("sinclude", files::sinclude),
    entry("spaste", files::spaste).only(BSD),
    entry("substr", text::substr),
    entry("syscmd", shell::syscmd),
    entry("sysval", shell::sysval).bare(),
    entry("traceoff", debugging::traceoff).bare(),
    entry("traceon", debugging::traceon).bare(),
    entry("translit", translit::translit),
    entry("undefine", definitions::undefine),
    entry("undivert", diversions::undivert).bare(),
];

/// The code of a builtin, with the fields of its [`Builtin`].
#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    function: fn(&mut Call) -> Outcome,
    needs_arguments: bool,
    may_be_bare: bool,
    is_dnl: bool,
    takes: Takes,
    sets: &'static [Builtins],
}

/// Returns the entry of a builtin that every dialect has, that takes text, and that needs arguments.
const fn entry(name: &'static str, function: fn(&mut Call) -> Outcome) -> Entry {
    Entry {
        name,
        function,
        needs_arguments: true,
        may_be_bare: false,
        is_dnl: false,
        takes: Takes::Text,
        sets: &[All, Posix, Sysv, NoMkstemp, Bsd, BsdFormat],
    }
}

impl Entry {
    /// Marks a builtin that every dialect calls even without arguments.
    const fn bare(self) -> Entry {
        Entry { needs_arguments: false, ..self }
    }

    /// Marks a builtin that BSD m4 calls even without arguments.
    const fn sometimes_bare(self) -> Entry {
        Entry { may_be_bare: true, ..self }
    }

    const fn dnl(self) -> Entry {
        Entry { is_dnl: true, ..self }
    }

    const fn takes(self, takes: Takes) -> Entry {
        Entry { takes, ..self }
    }

    /// Marks a builtin that only dialects with one of these sets of builtins have.
    const fn only(self, sets: &'static [Builtins]) -> Entry {
        Entry { sets, ..self }
    }
}

/// Returns what the engine needs to know of each builtin, including the `custom` ones.
pub fn describe(custom: &[Custom]) -> BuiltinTable {
    let describe_entry =
        |&Entry { name, needs_arguments, may_be_bare, is_dnl, takes, sets, .. }: &Entry| Builtin {
            name: Cow::Borrowed(name),
            needs_arguments,
            may_be_bare,
            is_dnl,
            is_custom: false,
            takes,
            sets,
        };
    let describe_custom = |custom: &Custom| Builtin {
        name: Cow::Owned(custom.name.clone()),
        needs_arguments: false,
        may_be_bare: false,
        is_dnl: false,
        is_custom: true,
        takes: Takes::Text,
        sets: &[],
    };
    BuiltinTable::new(TABLE.iter().map(describe_entry).chain(custom.iter().map(describe_custom)).collect())
}

pub fn id_of_custom(index: usize) -> BuiltinId {
    BuiltinId((TABLE.len() + index) as u32)
}

impl BuiltinRunner for State {
    #[inline(always)]
    fn run(&mut self, engine: &mut Engine, id: BuiltinId, args: &Args) -> Outcome {
        let call = &mut Call::new(engine, args, self);
        match TABLE.get(id.0 as usize) {
            Some(entry) => (entry.function)(call),
            None => run_custom(call, id.0 as usize - TABLE.len()),
        }
    }
}

#[cold]
fn run_custom(call: &mut Call, index: usize) -> Outcome {
    match (call.state.custom[index].function)(&call.args.iter().collect::<Vec<_>>()) {
        Ok(expansion) => call.expand_to(&expansion),
        Err(message) => call.report(Severity::Failure, &bytes!(call.name(), ": ", message)),
    }
}

/// Defines the macros that a run starts with, unless it starts from a frozen file.
pub fn predefine(engine: &mut Engine) -> Outcome {
    let (macros, marks_absence) = (&mut engine.macros, engine.watch.needs().questions);
    for (id, entry) in (0..).map(BuiltinId).zip(TABLE).filter(|(_, entry)| !entry.sets.is_empty()) {
        macros.predefine(entry.name, Native::Builtin(id), marks_absence)?;
    }
    for platform in PlatformMacro::ALL {
        macros.predefine(platform.name(), Native::Platform(platform), marks_absence)?;
    }
    Ok(())
}

/// Returns the names of the builtins that some dialect starts with.
#[cfg(feature = "playground")]
pub fn names() -> impl Iterator<Item = &'static str> {
    TABLE.iter().filter(|entry| !entry.sets.is_empty()).map(|entry| entry.name)
}
