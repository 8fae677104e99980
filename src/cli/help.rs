//! The texts that describe the command: `--help`, `--version`, `--list-policies`, the man page and the
//! shell completions.

use std::fmt::Write;

use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

use super::table::{FLAGS, Flag, Key, Value};
use crate::analysis::catalogue;
use crate::host;
use crate::profile::{Policy, Profile};
use crate::text::bytes;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const SUMMARY: &str = "expand m4 macros, and check them for portability";
const DESCRIPTION: &str = "Expands the macros in each FILE, or in standard input if there is no FILE or FILE is -. \
    The options -D, -U, -s, -t and --debugfile affect only the files that follow them.";
const CLOSING: &str = "M4PATH lists more directories to search, separated by colons (semicolons on Windows). M4_PROFILE names the \
    default profile. M4_OPTIONS holds options that are read before the command line. The exit status is 0 for success, 1 for failure, 63 for a frozen file of a newer version, or the \
    status given to m4exit.";

/// Returns the text of `--version`. Build scripts parse it: some read the first line, and some take the
/// last number in the whole text.
pub fn version() -> Vec<u8> {
    const GNU: &str = "1.4.19";
    let license = env!("CARGO_PKG_LICENSE");
    format!(
        "m4 (GNU M4) {GNU}\n\
         This is polym4 {VERSION}, not GNU's program.\n\
         License: {license}\n\
         The first line is for build scripts: polym4 is compatible with GNU M4 {GNU}\n"
    )
    .into()
}

/// Returns an option as it is typed, such as `-D, --define=NAME`.
pub fn synopsis(flag: &Flag) -> String {
    let short = flag.short.map(|letter| format!("-{}", char::from(letter)));
    let long = (!flag.long.is_empty()).then(|| format!("--{}", flag.long));
    let names = short.into_iter().chain(long).collect::<Vec<_>>().join(", ");
    match flag.value {
        Value::None => names,
        Value::Required(value) => format!("{names}{}{value}", if flag.long.is_empty() { ' ' } else { '=' }),
        Value::Optional(value) => format!("{names}[={value}]"),
    }
}

/// Returns the text of `--help`. Autoconf searches it for `reload-state`, `--gnu` and `debugfile`.
pub fn help(program: &[u8]) -> Vec<u8> {
    const DESCRIPTION_COLUMN: usize = 32;
    let mut text = wrap(DESCRIPTION, 0);
    for section in FLAGS.chunk_by(|one, next| one.section == next.section) {
        let _ = writeln!(text, "\n{}:", section[0].section);
        for flag in section {
            let names = format!("{}{}", if flag.short.is_some() { "  " } else { "      " }, synopsis(flag));
            let help = wrap(flag.help, DESCRIPTION_COLUMN);
            let _ = if names.len() < DESCRIPTION_COLUMN - 1 {
                write!(text, "{names}{}", &help[names.len()..])
            } else {
                write!(text, "{names}\n{help}")
            };
        }
    }
    bytes!("Usage: ", program, " [OPTION]... [FILE]...\n", text, "\n", wrap(CLOSING, 0))
}

/// Returns the text of `--list-policies`.
pub fn policies() -> String {
    let mut text = String::new();
    for &policy in Policy::ALL {
        let _ = writeln!(text, "{}: {}", policy.name(), policy.about());
        for value in policy.values() {
            let profiles = Profile::picking(policy, value);
            let _ = writeln!(text, "  {:<15} {} [{}]", value.name, value.effect, profiles.join(", "));
        }
    }
    text
}

/// Returns the man page or the completions for a shell, or an error message if `kind` is unknown. The text
/// calls the command `m4`, unless `program` is `polym4`, as in the Debian package.
pub fn generate(kind: &str, program: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
    let name = if host::path(program).file_stem() == Some("polym4".as_ref()) { "polym4" } else { "m4" };
    let mut text = Vec::new();
    let shell = match kind {
        "man" => {
            let page = clap_mangen::Man::new(command(name, false)).source(format!("polym4 {VERSION}"));
            return page.render(&mut text).map(|()| text).map_err(|error| error.to_string().into());
        }
        "bash" => Shell::Bash,
        "zsh" => Shell::Zsh,
        "fish" => Shell::Fish,
        _ => return Err(bytes!("unknown kind `", kind, "'; the known ones are man, bash, zsh, fish")),
    };
    clap_complete::generate(shell, &mut command(name, true), name, &mut text);
    Ok(text)
}

/// Describes the options to clap, which generates the man page and the completions. clap does not parse the
/// command line, since it cannot do so as GNU m4 does.
fn command(name: &'static str, for_completion: bool) -> Command {
    let describe = |(index, flag): (usize, &'static Flag)| {
        let argument = match flag.long {
            "" => Arg::new(format!("option-{index}")),
            long => Arg::new(long).long(long),
        };
        let help = if for_completion { flag.help.split(". ").next().unwrap_or_default() } else { flag.help };
        let argument = argument.short(flag.short.map(char::from)).help(help).help_heading(flag.section);
        let argument = match flag.value {
            Value::None => return argument.action(ArgAction::SetTrue),
            Value::Required(value) => argument.value_name(value).action(ArgAction::Append),
            Value::Optional(value) => argument.value_name(value).num_args(0..=1).require_equals(true),
        };
        match (choices(flag.key), flag.value) {
            (choices, _) if for_completion && !choices.is_empty() => argument.value_parser(choices),
            (_, Value::Required("DIRECTORY")) => argument.value_hint(ValueHint::DirPath),
            (_, Value::Required("FILE") | Value::Optional("FILE")) => {
                argument.value_hint(ValueHint::FilePath)
            }
            _ => argument.value_hint(ValueHint::Other),
        }
    };
    Command::new(name)
        .about(SUMMARY)
        .long_about(DESCRIPTION)
        .after_long_help(CLOSING)
        .disable_help_flag(true)
        .args(FLAGS.iter().enumerate().map(describe))
        .arg(
            Arg::new("FILE")
                .action(ArgAction::Append)
                .value_hint(ValueHint::FilePath)
                .help("A file to expand"),
        )
}

/// Returns the values that a shell offers when it completes an option.
fn choices(key: Key) -> Vec<String> {
    match key {
        Key::Profile => Profile::ALL.map(|profile| profile.name.to_owned()).into(),
        Key::Check => [vec!["real".to_owned()], choices(Key::Profile)].concat(),
        Key::Allow | Key::Explain => catalogue::all().map(|known| known.rule.name.to_owned()).collect(),
        Key::MessageFormat => ["human", "short", "json"].map(String::from).into(),
        Key::Generate => ["man", "bash", "zsh", "fish"].map(String::from).into(),
        Key::Policy => {
            let settings = |policy: &Policy| {
                policy
                    .values()
                    .iter()
                    .map(|value| format!("{}={}", policy.name(), value.name))
                    .collect::<Vec<_>>()
            };
            Policy::ALL.iter().flat_map(settings).collect()
        }
        _ => Vec::new(),
    }
}

/// Returns `prose` wrapped to lines of less than 80 columns, each indented by `indent` spaces.
pub(super) fn wrap(prose: &str, indent: usize) -> String {
    let mut lines = vec![String::new()];
    for word in prose.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if indent + line.len() + 1 + word.len() < 80 => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| format!("{:indent$}{line}\n", "")).collect()
}
