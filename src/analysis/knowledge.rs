//! Reads `knowledge.txt`, the table of what is known of particular macros.

use std::sync::LazyLock;

use crate::hash::{HashMap, HashSet};

/// Something that is known of a macro.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The first argument is a name, and the second is its body.
    Defines,
    /// The macro that is defined is a piece of code, and not a value.
    DefinesCode,
    /// Other programs look for the name in the first argument, and expect it in quotes.
    NeedsQuotedName,
    /// The first argument is a name that becomes a macro, as the variable of a loop does.
    Binds,
    Pushes,
    Pops,
    /// The first argument is a name that need not be a macro.
    Tests,
    /// Only some of the arguments after the first are meant to be expanded.
    Branches,
    /// A call has an effect beyond its expansion.
    Acts,
    /// The first argument is the name of a macro, and not its expansion.
    TakesName,
    ChangesSyntax,
    DiscardsLine,
    /// The arguments are never expanded.
    Ignores,
    /// It is no mistake to pass more arguments than the macro uses.
    DropsArguments,
    /// The expansion may be meant as several arguments.
    MakesList,
    /// The first argument is a message, and a second is an exit status or the like.
    Message,
    /// An argument is prose or a list of words, so two strings with a space between them may be meant as one.
    TakesWords,
    /// The first argument is one word, such as the name of a variable.
    StartsWithWord,
    /// The arguments are source code, which is best given two pairs of quotes as a whole.
    TakesProgram,
    /// After the first argument come pairs of a pattern and an action, and then a default action.
    HasDefault,
    /// The first argument is a list of words, which may be quoted one by one.
    TakesList,
    /// The arguments and the expansion are shell code.
    ShellCode,
    /// The first call also puts a shell function before the outermost call that is being expanded.
    MakesFunction,
    /// A call is a setting in a configuration file.
    Configures,
    /// Shell variables have such names too, so the name alone on a line need not be a call.
    AlsoVariables,
    /// In a run that has this macro, the prefix of a name tells its package.
    UsesPackages,
}

/// How many arguments a call may have.
#[derive(Clone, Copy, Default)]
pub struct ArgumentCount {
    pub fewest: usize,
    pub most: Option<usize>,
}

const ROLES: [(&str, Role); 26] = [
    ("defines", Role::Defines),
    ("defines-code", Role::DefinesCode),
    ("needs-quoted-name", Role::NeedsQuotedName),
    ("binds", Role::Binds),
    ("pushes", Role::Pushes),
    ("pops", Role::Pops),
    ("tests", Role::Tests),
    ("branches", Role::Branches),
    ("acts", Role::Acts),
    ("takes-name", Role::TakesName),
    ("changes-syntax", Role::ChangesSyntax),
    ("discards-line", Role::DiscardsLine),
    ("ignores", Role::Ignores),
    ("drops-arguments", Role::DropsArguments),
    ("makes-list", Role::MakesList),
    ("message", Role::Message),
    ("takes-words", Role::TakesWords),
    ("starts-with-word", Role::StartsWithWord),
    ("takes-program", Role::TakesProgram),
    ("has-default", Role::HasDefault),
    ("takes-list", Role::TakesList),
    ("shell-code", Role::ShellCode),
    ("makes-function", Role::MakesFunction),
    ("configures", Role::Configures),
    ("also-variables", Role::AlsoVariables),
    ("uses-packages", Role::UsesPackages),
];

/// The names that have one role.
#[derive(Default)]
struct Names {
    whole: HashSet<&'static [u8]>,
    prefixes: Vec<&'static [u8]>,
}

#[derive(Default)]
struct Table {
    /// The names of each role, at the index of the role's discriminant.
    roles: [Names; ROLES.len()],
    argument_counts: HashMap<&'static [u8], ArgumentCount>,
    packages: Vec<(&'static [u8], &'static str)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let lines = include_str!("knowledge.txt").lines().filter(|line| !line.starts_with('#'));
    for (keyword, rest) in lines.filter_map(|line| line.split_once(' ')) {
        match (keyword, rest.split_once(' ')) {
            ("package", Some((prefix, package))) => table.packages.push((prefix.as_bytes(), package.trim())),
            ("takes", Some((range, names))) => {
                let (fewest, most) = range.split_once("..").expect("the table has only whole ranges");
                let count = ArgumentCount { fewest: fewest.parse().unwrap_or(0), most: most.parse().ok() };
                table.argument_counts.extend(names.split_whitespace().map(|name| (name.as_bytes(), count)));
            }
            _ => {
                let &(_, role) =
                    ROLES.iter().find(|(name, _)| *name == keyword).expect("the table has only known roles");
                let names = &mut table.roles[role as usize];
                for name in rest.split_whitespace() {
                    match name.strip_suffix('*') {
                        Some(prefix) => names.prefixes.push(prefix.as_bytes()),
                        None => names.whole.extend([name.as_bytes()]),
                    }
                }
            }
        }
    }
    table
});

/// Whether the macro `name` has a role.
pub fn has_role(name: &[u8], role: Role) -> bool {
    let Names { whole, prefixes } = &TABLE.roles[role as usize];
    whole.contains(name)
        || name.strip_prefix(b"m4_").is_some_and(|name| whole.contains(name))
        || prefixes.iter().any(|prefix| name.starts_with(prefix))
}

/// Whether a call of the macro `name` defines another macro.
pub fn defines(name: &[u8]) -> bool {
    has_role(name, Role::Defines)
}

/// Returns the macros that are listed by their whole names with a role.
pub fn names_with(role: Role) -> impl Iterator<Item = &'static [u8]> {
    TABLE.roles[role as usize].whole.iter().copied()
}

/// Returns how many arguments a call of the macro `name` may have, as far as the table says.
pub fn argument_count(name: &[u8]) -> ArgumentCount {
    let listed = |name: &[u8]| TABLE.argument_counts.get(name).copied();
    listed(name).or_else(|| listed(name.strip_prefix(b"m4_")?)).unwrap_or_default()
}

/// Returns the package that has the macros whose names start like `name`.
pub fn package_of(name: &[u8]) -> Option<&'static str> {
    TABLE.packages.iter().find(|(prefix, _)| name.starts_with(prefix)).map(|&(_, package)| package)
}
