//! Reads `knowledge.txt`, the table of what the lint knows of particular macros.

use std::sync::LazyLock;

use crate::hash::HashMap;

/// Something that is known of a macro.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The first argument is a name, and the second is its body.
    Defines,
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
    /// The macro takes at most this many arguments.
    Takes(usize),
}

const ROLES: [(&str, Role); 25] = [
    ("defines", Role::Defines),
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
    ("takes-1", Role::Takes(1)),
    ("takes-2", Role::Takes(2)),
    ("takes-3", Role::Takes(3)),
];

#[derive(Default)]
struct Table {
    names: HashMap<&'static [u8], Vec<Role>>,
    prefixes: Vec<(&'static [u8], Role)>,
    packages: Vec<(&'static [u8], &'static str)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let lines = include_str!("knowledge.txt").lines().filter(|line| !line.starts_with('#'));
    for (keyword, rest) in lines.filter_map(|line| line.split_once(' ')) {
        if let ("package", Some((prefix, package))) = (keyword, rest.split_once(' ')) {
            table.packages.push((prefix.as_bytes(), package.trim()));
            continue;
        }
        let &(_, role) =
            ROLES.iter().find(|(name, _)| *name == keyword).expect("the table has only known roles");
        for name in rest.split_whitespace() {
            match name.strip_suffix('*') {
                Some(prefix) => table.prefixes.push((prefix.as_bytes(), role)),
                None => table.names.entry(name.as_bytes()).or_default().push(role),
            }
        }
    }
    table
});

/// Whether the macro `name` has a role.
pub fn has_role(name: &[u8], role: Role) -> bool {
    let is_listed = |name: &[u8]| TABLE.names.get(name).is_some_and(|roles| roles.contains(&role));
    is_listed(name)
        || name.strip_prefix(b"m4_").is_some_and(is_listed)
        || TABLE.prefixes.iter().any(|(prefix, listed)| *listed == role && name.starts_with(prefix))
}

/// Returns the package that has the macros whose names start like `name`.
pub fn package_of(name: &[u8]) -> Option<&'static str> {
    TABLE.packages.iter().find(|(prefix, _)| name.starts_with(prefix)).map(|&(_, package)| package)
}
