//! The builtins: one table, and one file for each family.
//!
//! Add no name here lightly. Autoconf lists them all, and a new one would expand in users' prose.

mod arithmetic;
mod conditionals;
mod debugging;
mod definitions;
mod delimiters;
mod diversions;
mod files;
mod patterns;
mod process;
mod shell;
mod text;
mod translit;

use std::borrow::Cow;

pub use definitions::{DEFAULT_MACRO_SEQUENCE, check_sequences, define_text, undefine_name};
pub use patterns::compile;

use crate::engine::{Args, Builtin, BuiltinId, Definition, Engine, Function, Name, Native, Outcome, Takes};
use crate::profile::{Builtins, PlatformMacros};
use crate::text::bytes;

/// A builtin of every dialect, which takes text and needs a parenthesis.
const fn entry(name: &'static str, function: fn(&mut Engine, &Args) -> Outcome) -> Entry {
    Entry {
        name,
        function: Ok(function),
        needs_arguments: true,
        skips_line: false,
        takes: Takes::Text,
        set: Some(Builtins::Sysv),
    }
}

const fn forwarding(name: &'static str, function: Forward) -> Entry {
    Entry {
        name,
        function: Err(function),
        needs_arguments: true,
        skips_line: false,
        takes: Takes::Tokens,
        set: Some(Builtins::All),
    }
}

type Forward = fn(&mut Engine, &Args) -> Outcome<Option<Definition>>;

#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    function: Result<fn(&mut Engine, &Args) -> Outcome, Forward>,
    needs_arguments: bool,
    skips_line: bool,
    takes: Takes,
    set: Option<Builtins>,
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
}

/// Stands for a builtin that a frozen file names and we do not have.
pub const PLACEHOLDER: BuiltinId = BuiltinId(0);

const TABLE: &[Entry] = &[
    Entry { set: None, ..entry("placeholder", definitions::placeholder).bare() },
    entry("__file__", process::file).bare().gnu(),
    entry("__line__", process::line).bare().gnu(),
    entry("__program__", process::program).bare().gnu(),
    forwarding("builtin", definitions::builtin),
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
    forwarding("indir", definitions::indir),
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

/// No most number of arguments.
const ANY: usize = usize::MAX;

/// Makes the builtins known to the engine, without giving them names.
pub fn register(engine: &mut Engine) {
    engine.builtins.extend(TABLE.iter().map(|entry| Builtin {
        name: Cow::Borrowed(entry.name),
        function: entry.function.map_or_else(Function::Forward, Function::Plain),
        needs_arguments: entry.needs_arguments,
        skips_line: entry.skips_line,
        takes: entry.takes,
        set: entry.set,
    }));
}

/// Defines the macros that a run starts with, unless it starts from a frozen file.
pub fn predefine(engine: &mut Engine) -> Outcome {
    let prefix = if engine.settings.prefix_builtins { "m4_" } else { "" };
    for (id, entry) in (0..).map(BuiltinId).zip(TABLE).filter(|(_, entry)| entry.set.is_some()) {
        let definition = Definition::Builtin { id, native: true };
        predefine_one(engine, &bytes!(prefix, entry.name), definition, Native::Builtin(id))?;
    }
    PLATFORM_MACROS.into_iter().try_for_each(|(name, platform)| {
        predefine_one(engine, name.as_bytes(), Definition::Platform(platform), Native::Platform(platform))
    })
}

fn predefine_one(engine: &mut Engine, name: &[u8], definition: Definition, native: Native) -> Outcome {
    let is_present = engine.presence(native)(&engine.policies);
    if is_present || engine.is_observed() {
        let symbol = engine.symbols.intern(Name::new(name))?;
        engine.symbols.push(symbol, if is_present { definition } else { Definition::Absent(native) })?;
    }
    Ok(())
}

/// The arguments with a space between each two.
fn joined(args: &Args, count: usize) -> Vec<u8> {
    args.iter().take(count).collect::<Vec<_>>().join(&b' ')
}

/// Builds an expansion in the engine's scratch buffer, then pushes it.
#[inline]
fn push_built(engine: &mut Engine, build: impl FnOnce(&mut Engine, &mut Vec<u8>) -> Outcome) -> Outcome {
    /// A larger buffer is not kept, since the memory limit does not see it.
    const KEPT: usize = 1 << 20;
    let mut text = std::mem::take(&mut engine.scratch);
    text.clear();
    build(engine, &mut text)?;
    engine.input.push(&text)?;
    if text.capacity() <= KEPT {
        engine.scratch = text;
    }
    Ok(())
}
