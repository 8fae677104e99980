//! Every builtin, once.
//!
//! Add no name here lightly. Autoconf lists them all, and a new one would expand in users' prose.

use std::borrow::Cow;

use super::{
    Call, arithmetic, conditionals, debugging, definitions, delimiters, diversions, files, patterns, process,
    shell, text, translit,
};
use crate::engine::{Builtin, BuiltinId, Engine, Native, Outcome, Takes};
use crate::profile::{Builtins, PlatformMacros};

/// Stands for a builtin that a frozen file names and we do not have.
pub const PLACEHOLDER: BuiltinId = BuiltinId(0);

pub static TABLE: &[Entry] = &[
    Entry { set: None, ..entry("placeholder", definitions::placeholder).bare() },
    entry("__file__", process::file).bare().gnu(),
    entry("__line__", process::line).bare().gnu(),
    entry("__program__", process::program).bare().gnu(),
    entry("builtin", definitions::builtin).takes(Takes::Tokens).gnu(),
    entry("changecom", delimiters::changecom).bare(),
    entry("changequote", delimiters::changequote).bare(),
    entry("debugfile", debugging::debugfile).bare().gnu(),
    entry("debugmode", debugging::debugmode).bare().gnu(),
    entry("decr", arithmetic::decr),
    entry("define", definitions::define).takes(Takes::Definition),
    entry("defn", definitions::defn),
    entry("divert", diversions::divert).bare(),
    entry("divnum", diversions::divnum).bare(),
    Entry { skips_line: true, ..entry("dnl", delimiters::dnl).bare() },
    entry("dumpdef", debugging::dumpdef).bare(),
    entry("errprint", process::errprint),
    entry("esyscmd", shell::esyscmd).gnu(),
    entry("eval", arithmetic::eval),
    entry("format", text::format).gnu(),
    entry("ifdef", conditionals::ifdef).takes(Takes::Lists),
    entry("ifelse", conditionals::ifelse).takes(Takes::Lists),
    entry("include", files::include),
    entry("incr", arithmetic::incr),
    entry("index", text::index),
    entry("indir", definitions::indir).takes(Takes::Tokens).gnu(),
    entry("len", text::len),
    entry("m4exit", process::m4exit).bare(),
    entry("m4wrap", process::m4wrap),
    entry("maketemp", files::maketemp),
    Entry { set: Some(Builtins::Posix), ..entry("mkstemp", files::mkstemp) },
    entry("patsubst", patterns::patsubst).gnu(),
    entry("popdef", definitions::popdef),
    entry("pushdef", definitions::pushdef).takes(Takes::Definition),
    entry("regexp", patterns::regexp).gnu(),
    entry("shift", conditionals::shift).takes(Takes::Lists),
    entry("sinclude", files::sinclude),
    entry("substr", text::substr),
    entry("syscmd", shell::syscmd),
    entry("sysval", shell::sysval).bare(),
    entry("traceoff", debugging::traceoff).bare(),
    entry("traceon", debugging::traceon).bare(),
    entry("translit", translit::translit),
    entry("undefine", definitions::undefine),
    entry("undivert", diversions::undivert).bare(),
];

const PLATFORM_MACROS: [(&str, PlatformMacros); 3] =
    [("__gnu__", PlatformMacros::Gnu), ("__unix__", PlatformMacros::Gnu), ("unix", PlatformMacros::Unix)];

/// The fields but `function` are those of [`Builtin`].
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    pub function: fn(&mut Call) -> Outcome,
    needs_arguments: bool,
    skips_line: bool,
    takes: Takes,
    set: Option<Builtins>,
}

/// A builtin of every dialect, which takes text and needs a parenthesis.
const fn entry(name: &'static str, function: fn(&mut Call) -> Outcome) -> Entry {
    Entry {
        name,
        function,
        needs_arguments: true,
        skips_line: false,
        takes: Takes::Text,
        set: Some(Builtins::Sysv),
    }
}

impl Entry {
    const fn bare(self) -> Entry {
        Entry { needs_arguments: false, ..self }
    }

    const fn takes(self, takes: Takes) -> Entry {
        Entry { takes, ..self }
    }

    const fn gnu(self) -> Entry {
        Entry { set: Some(Builtins::All), ..self }
    }

    pub fn describe(&self) -> Builtin {
        let Entry { name, needs_arguments, skips_line, takes, set, .. } = *self;
        Builtin { name: Cow::Borrowed(name), needs_arguments, skips_line, takes, set }
    }
}

/// Defines the macros that a run starts with, unless it starts from a frozen file.
pub fn predefine(engine: &mut Engine) -> Outcome {
    for (id, entry) in (0..).map(BuiltinId).zip(TABLE).filter(|(_, entry)| entry.set.is_some()) {
        engine.predefine(entry.name, Native::Builtin(id))?;
    }
    PLATFORM_MACROS
        .into_iter()
        .try_for_each(|(name, platform)| engine.predefine(name, Native::Platform(platform)))
}
