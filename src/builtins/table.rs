//! Every builtin, once.
//!
//! Add no name here lightly. Autoconf lists them all, and a new one would expand in users' prose.

use std::borrow::Cow;

use super::{
    Call, arithmetic, conditionals, debugging, definitions, delimiters, diversions, files, indirect,
    patterns, process, shell, text, translit,
};
use crate::engine::{Builtin, BuiltinId, Engine, Formula, Native, Outcome, Role, Takes};
use crate::profile::Builtins::{self, All, Bsd, NoMkstemp, Posix, Sysv};
use crate::profile::PlatformMacro;

/// Stands for a builtin that a frozen file names and we do not have.
pub const PLACEHOLDER: BuiltinId = BuiltinId(0);

const GNU: &[Builtins] = &[All, NoMkstemp];
const GNU_AND_BSD: &[Builtins] = &[All, NoMkstemp, Bsd];

pub static TABLE: &[Entry] = &[
    entry("placeholder", definitions::placeholder).bare().only(&[]),
    entry("__file__", process::file).bare().only(GNU_AND_BSD),
    entry("__line__", process::line).bare().only(GNU_AND_BSD),
    entry("__program__", process::program).bare().only(GNU),
    entry("builtin", indirect::builtin).role(Role::ReadsInput).takes(Takes::Tokens).only(GNU_AND_BSD),
    entry("changecom", delimiters::changecom).bare(),
    entry("changequote", delimiters::changequote).bare(),
    entry("debugfile", debugging::debugfile).bare().only(GNU),
    entry("debugmode", debugging::debugmode).bare().only(GNU),
    entry("decr", arithmetic::decr).role(Role::Number(Formula::Decr)),
    entry("define", definitions::define).takes(Takes::Definition),
    entry("defn", definitions::defn),
    entry("divert", diversions::divert).bare(),
    entry("divnum", diversions::divnum).bare(),
    entry("dnl", delimiters::dnl).bare().role(Role::Dnl),
    entry("dumpdef", debugging::dumpdef).bare(),
    entry("errprint", process::errprint).sometimes_bare(),
    entry("esyscmd", shell::esyscmd).role(Role::ReadsInput).only(GNU_AND_BSD),
    entry("eval", arithmetic::eval).role(Role::Number(Formula::Eval)),
    entry("expr", arithmetic::eval).only(&[Bsd]),
    entry("format", text::format).only(GNU),
    entry("ifdef", conditionals::ifdef).role(Role::Ifdef).takes(Takes::Lists),
    entry("ifelse", conditionals::ifelse).role(Role::Ifelse).takes(Takes::Lists),
    entry("include", files::include).role(Role::ReadsInput),
    entry("incr", arithmetic::incr).role(Role::Number(Formula::Incr)),
    entry("index", text::index).role(Role::Number(Formula::Index)),
    entry("indir", indirect::indir).role(Role::Indir).takes(Takes::Tokens).only(GNU_AND_BSD),
    entry("len", text::len).role(Role::Number(Formula::Len)),
    entry("m4exit", process::m4exit).bare(),
    entry("m4wrap", process::m4wrap).sometimes_bare(),
    entry("maketemp", files::maketemp),
    entry("mkstemp", files::mkstemp).only(&[All, Posix, Bsd]),
    entry("paste", files::paste).only(&[Bsd]),
    entry("patsubst", patterns::patsubst).only(GNU_AND_BSD),
    entry("popdef", definitions::popdef),
    entry("pushdef", definitions::pushdef).takes(Takes::Definition),
    entry("regexp", patterns::regexp).only(GNU_AND_BSD),
    entry("shift", conditionals::shift).takes(Takes::Lists).sometimes_bare(),
    entry("sinclude", files::sinclude).role(Role::ReadsInput),
    entry("spaste", files::spaste).only(&[Bsd]),
    entry("substr", text::substr),
    entry("syscmd", shell::syscmd).role(Role::ReadsInput),
    entry("sysval", shell::sysval).bare(),
    entry("traceoff", debugging::traceoff).bare(),
    entry("traceon", debugging::traceon).bare(),
    entry("translit", translit::translit),
    entry("undefine", definitions::undefine),
    entry("undivert", diversions::undivert).bare(),
];

/// The fields but `function` are those of [`Builtin`].
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    pub function: fn(&mut Call) -> Outcome,
    needs_arguments: bool,
    may_be_bare: bool,
    role: Role,
    takes: Takes,
    sets: &'static [Builtins],
}

/// A builtin of every dialect, which takes text and needs a parenthesis.
const fn entry(name: &'static str, function: fn(&mut Call) -> Outcome) -> Entry {
    Entry {
        name,
        function,
        needs_arguments: true,
        may_be_bare: false,
        role: Role::Ordinary,
        takes: Takes::Text,
        sets: &[All, Posix, Sysv, NoMkstemp, Bsd],
    }
}

impl Entry {
    const fn bare(self) -> Entry {
        Entry { needs_arguments: false, ..self }
    }

    const fn takes(self, takes: Takes) -> Entry {
        Entry { takes, ..self }
    }

    const fn role(self, role: Role) -> Entry {
        Entry { role, ..self }
    }

    const fn sometimes_bare(self) -> Entry {
        Entry { may_be_bare: true, ..self }
    }

    const fn only(self, sets: &'static [Builtins]) -> Entry {
        Entry { sets, ..self }
    }

    pub fn describe(&self) -> Builtin {
        let Entry { name, needs_arguments, may_be_bare, role, takes, sets, .. } = *self;
        Builtin { name: Cow::Borrowed(name), needs_arguments, may_be_bare, role, takes, sets }
    }
}

/// Defines the macros that a run starts with, unless it starts from a frozen file.
pub fn predefine(engine: &mut Engine) -> Outcome {
    for (id, entry) in (0..).map(BuiltinId).zip(TABLE).filter(|(_, entry)| !entry.sets.is_empty()) {
        engine.predefine(entry.name, Native::Builtin(id))?;
    }
    PlatformMacro::ALL.into_iter().try_for_each(|it| engine.predefine(it.name(), Native::Platform(it)))
}

/// Of those that some dialect starts with.
#[cfg(feature = "playground")]
pub fn names() -> impl Iterator<Item = &'static str> {
    TABLE.iter().filter(|entry| !entry.sets.is_empty()).map(|entry| entry.name)
}
