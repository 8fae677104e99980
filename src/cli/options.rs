//! Turns the command line and the environment into [`Options`].

use std::time::Duration;

use super::findings::MessageFormat;
use super::getopt::{Word, Words, split_at_equals};
use super::table::{Flag, GNU_NAMES, Key};
use super::{Console, environment, help, rules};
use crate::analysis::findings::rule_of;
use crate::builtins::DEFAULT_MACRO_SEQUENCE;
use crate::engine::{Buffering, DebugFlags, FatalWarnings};
use crate::host;
use crate::processor::{Processor, Run, Start, Step};
use crate::profile::{Profile, Spelling};
use crate::text::{bytes, leading_integer};

/// Whether the command expands its input, checks it or compares profiles on it.
#[derive(Default)]
pub enum Mode {
    #[default]
    Expand,
    /// `--check`, with the target profiles.
    Check(Vec<Profile>),
    /// `--compare`, with two profiles or more. While options are being parsed, an empty list means all
    /// profiles.
    Compare(Vec<Profile>),
}

/// Whether `--fix` writes its edits to the files, or prints them as a patch.
#[derive(Clone, Copy)]
pub enum Fix {
    Files,
    Diff,
}

#[derive(Default)]
pub struct Options<'a> {
    pub mode: Mode,
    pub fix: Option<Fix>,
    pub processor: Processor,
    /// The operands, and the options such as `-D` that take effect between them, in order.
    pub steps: Vec<Step>,
    /// The file that `-F` names.
    pub freeze: Option<&'a [u8]>,
    /// The file that `--makedep` names.
    pub makedep: Option<&'a [u8]>,
    pub makedep_targets: Vec<&'a [u8]>,
    pub makedep_phony: bool,
    /// The file that `--timings` names.
    pub folded_stacks: Option<&'a [u8]>,
    pub message_format: MessageFormat,
    pub compare_timeout: Option<Duration>,
}

/// A reason to exit without reading any input.
pub enum Exit {
    /// An option such as `--help` asks to print this text.
    Print(Vec<u8>),
    /// The command line is wrong, and this is the error message.
    Usage(Vec<u8>),
}

impl<E: std::error::Error> From<E> for Exit {
    fn from(error: E) -> Exit {
        Exit::Usage(error.to_string().into())
    }
}

fn usage<T>(message: impl Into<Vec<u8>>) -> Result<T, Exit> {
    Err(Exit::Usage(message.into()))
}

struct Parser<'a, 'c> {
    options: Options<'a>,
    console: &'c Console<'c>,
    /// The last profile that an option chose.
    profile: Option<Profile>,
    /// The profile that `M4_OPTIONS` chose, which `-g` on the command line starts from.
    inherited_profile: Option<Profile>,
    /// Whether `-g` was the last option to choose a profile. If so, `profile` is the one that it started from.
    is_profile_under_g: bool,
    /// Whether `-g` was given, and no `-G` after it. A BSD m4 would then run in its `-g` form.
    has_option_g: bool,
    /// The values of `--policy`, which are applied once the profile is known.
    policies: Vec<&'a [u8]>,
    /// Whether `--compare` is `all` or `real`, which compare other profiles with the current one.
    compares_with_current: bool,
    /// Whether the command line has `--check` or `--compare`, for which `-B`, `-S` and `-T` have a use.
    judges_dialects: bool,
}

/// Parses `inherited`, which holds the words of `M4_OPTIONS`, and then the command line `arguments`.
pub fn parse<'a>(
    console: &Console,
    inherited: &'a [&'a [u8]],
    arguments: &'a [&'a [u8]],
) -> Result<Options<'a>, Exit> {
    let mut parser = Parser {
        options: Options::default(),
        console,
        profile: None,
        inherited_profile: None,
        is_profile_under_g: false,
        has_option_g: false,
        policies: Vec::new(),
        compares_with_current: false,
        judges_dialects: false,
    };
    let has = |wanted: Key, as_long: bool| {
        Words::new(arguments).any(|word| matches!(word, Ok(Word::Option { flag, is_long, .. }) if flag.key == wanted && is_long == as_long))
    };
    let (has_long, has_short) = (|key| has(key, true), |key| has(key, false));
    parser.judges_dialects = has_long(Key::Check) || has_long(Key::Compare);
    parser.inherit(inherited, has_long(Key::Sandbox)).map_err(|exit| match exit {
        Exit::Usage(message) => Exit::Usage(bytes!(environment::VARIABLE, ": ", message)),
        print => print,
    })?;
    // Autoconf always passes `--fatal-warning`. A `--lint` from `M4_OPTIONS` must not make Autoconf fail.
    parser.options.processor.spares_lint = parser.options.processor.lint
        && parser.options.processor.settings.fatal_warnings == FatalWarnings::No
        && !has_long(Key::Lint)
        && !has_short(Key::FatalWarnings);
    for word in Words::new(arguments) {
        match word.map_err(Exit::Usage)? {
            Word::Operand(b"-") => parser.options.steps.push(Step::Stdin),
            Word::Operand(name) => parser.options.steps.push(Step::File(name.to_vec())),
            Word::Option { flag, value, is_long } => {
                parser.note_spelling(flag, value, is_long);
                parser.apply(flag, value, is_long)?;
            }
        }
    }
    parser.finish()
}

impl<'a> Parser<'a, '_> {
    /// Applies the options of `M4_OPTIONS`. If the command line has `--sandbox`, they cannot give access to
    /// more files.
    fn inherit(&mut self, words: &'a [&'a [u8]], is_sandboxed: bool) -> Result<(), Exit> {
        for word in Words::new(words) {
            match word.map_err(Exit::Usage)? {
                Word::Operand(name) => {
                    return usage(bytes!("`", name, "' is no option, and files go on the command line"));
                }
                Word::Option { flag, value, .. }
                    if is_sandboxed && environment::names_file(flag.key, value) =>
                {
                    return usage(bytes!(
                        "--",
                        flag.long,
                        " may not name a file, since the command line has --sandbox"
                    ));
                }
                Word::Option { flag, value, is_long } => self.apply(flag, value, is_long)?,
            }
        }
        self.inherited_profile = self.profile;
        let processor = &mut self.options.processor;
        if is_sandboxed {
            processor.other_directories = std::mem::take(&mut processor.include_directories);
        }
        Ok(())
    }

    /// Records how one of GNU m4's options was written, so that `--check` can report a dialect that rejects
    /// it. Options that only polym4 has are not recorded, since nobody passes them to another m4.
    fn note_spelling(&mut self, flag: &Flag, value: Option<&[u8]>, is_long: bool) {
        if flag.short.is_some() || GNU_NAMES.split(' ').any(|name| name == flag.long) {
            let (short, long, has_value) = (flag.short, flag.long, value.is_some());
            // When one of these follows an operand, the policy `option-order` covers it instead.
            let acts_in_order = matches!(flag.key, Key::Define | Key::Undefine | Key::Trace | Key::SyncLines);
            let follows_operand = !acts_in_order && self.options.steps.iter().any(Step::is_input);
            self.options.processor.spellings.push(Spelling {
                short,
                long,
                is_long,
                has_value,
                follows_operand,
            });
        }
    }

    /// Applies one option. `given` is its value, if it has one.
    fn apply(&mut self, flag: &Flag, given: Option<&'a [u8]>, is_long: bool) -> Result<(), Exit> {
        let (options, value) = (&mut self.options, given.unwrap_or_default());
        let processor = &mut options.processor;
        let (settings, text) = (&mut processor.settings, || String::from_utf8_lossy(value));
        match flag.key {
            Key::Define => {
                let (name, text) = split_at_equals(value);
                options.steps.push(Step::Define(name.to_vec(), text.unwrap_or_default().to_vec()));
            }
            Key::DefineLiteral => {
                let (name, text) = split_at_equals(value);
                options.steps.push(Step::DefineLiteral(name.to_vec(), text.unwrap_or_default().to_vec()));
            }
            Key::Undefine => options.steps.push(Step::Undefine(value.to_vec())),
            Key::Trace => options.steps.push(Step::Trace(value.to_vec())),
            Key::SyncLines => options.steps.push(Step::SyncLines),
            Key::DebugFile => options.steps.push(Step::DebugFile(given.map(<[u8]>::to_vec))),
            Key::ErrorOutput => processor.debug_file = Some(value.to_vec()),
            Key::Include => {
                processor.include_directories.push(if value.is_empty() { b"." } else { value }.to_vec())
            }
            Key::PrefixBuiltins => settings.prefix_builtins = true,
            Key::Interactive => settings.buffering = Buffering::None,
            Key::FreezeState => options.freeze = given,
            Key::ReloadState => processor.start = Start::FrozenFile(value.to_vec()),
            Key::Makedep => options.makedep = given,
            Key::MakedepTarget => options.makedep_targets.push(value),
            Key::MakedepPhony => options.makedep_phony = true,
            Key::Profile => (self.profile, self.is_profile_under_g) = (Some(text().parse()?), false),
            Key::Gnu => {
                (self.profile, self.is_profile_under_g, self.has_option_g) =
                    (self.inherited_profile, true, true)
            }
            Key::Traditional => {
                (self.profile, self.is_profile_under_g, self.has_option_g) =
                    (Some(Profile::TRADITIONAL), false, false)
            }
            Key::Policy => self.policies.push(value),
            Key::Check | Key::Compare => self.choose_mode(flag.key, given)?,
            Key::Fix => match given {
                None => options.fix = Some(Fix::Files),
                Some(b"diff") => options.fix = Some(Fix::Diff),
                Some(other) => {
                    return usage(bytes!("--fix takes the value `diff' or none, not `", other, "'"));
                }
            },
            Key::Strict => processor.is_strict = true,
            Key::MessageFormat => options.message_format = text().parse().or_else(usage)?,
            Key::Allow => {
                for allowance in text().split(',') {
                    rules::named(rule_of(allowance)).or_else(usage)?;
                    if allowance.ends_with(':') {
                        return usage(format!("--allow needs the name of a macro after `{allowance}'"));
                    }
                    processor.allowed.push(allowance.to_owned());
                }
            }
            Key::CompareTimeout => match text()
                .parse()
                .ok()
                .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
            {
                Some(time) if !time.is_zero() => {
                    options.compare_timeout = Some(time.min(Duration::from_secs(1 << 24)))
                }
                _ => return usage(bytes!("--compare-timeout needs a number of seconds, not `", value, "'")),
            },
            Key::FatalWarnings if settings.fatal_warnings == FatalWarnings::No => {
                settings.fatal_warnings = FatalWarnings::Status
            }
            Key::FatalWarnings => settings.fatal_warnings = FatalWarnings::Stop,
            Key::Quiet | Key::Silent => settings.quiet = true,
            Key::WarnMacroSequence => {
                processor.macro_sequence = Some(given.unwrap_or(DEFAULT_MACRO_SEQUENCE).to_vec())
            }
            Key::NestingLimit => {
                settings.choose_nesting_limit(positive(value).unwrap_or(usize::MAX));
                if positive(value).is_none() {
                    settings.capacities.nested_calls = 0;
                }
            }
            Key::ArgLength => settings.trace_length = positive(value).unwrap_or(0),
            Key::MemoryLimit => settings.memory_limit = limit(flag, value)?.try_into().unwrap_or(usize::MAX),
            Key::IncludeLimit => {
                settings.include_limit = limit(flag, value)?.try_into().unwrap_or(usize::MAX)
            }
            Key::ExpansionLimit => settings.expansion_limit = limit(flag, value)?,
            Key::SearchLimit => settings.search_limit = limit(flag, value)?,
            Key::Sandbox => processor.sandbox = true,
            Key::Lint => processor.lint = true,
            Key::Why if value.is_empty() => return usage("--why needs some text to look for"),
            Key::Why => processor.why = value.to_vec(),
            Key::WhyLine => match text().parse() {
                Ok(number @ 1..) => processor.why_line = number,
                _ => {
                    return usage(bytes!(
                        "--why-line needs the number of a line, from 1 on, not `",
                        value,
                        "'"
                    ));
                }
            },
            Key::ShowAll => processor.shows_all = true,
            Key::Backtrace => processor.backtrace = true,
            Key::Timings => {
                processor.timings = true;
                options.folded_stacks = given;
            }
            Key::Debug => {
                settings.debug = DebugFlags::parse(value).unwrap_or_else(|| {
                    self.console.complain(&bytes!("bad debug flags: `", value, "'"));
                    DebugFlags::default()
                });
            }
            Key::Help => return Err(Exit::Print(help::help(self.console.program))),
            Key::Version => return Err(Exit::Print(help::version())),
            Key::Generate => {
                return Err(
                    help::generate(&text(), self.console.program).map_or_else(Exit::Usage, Exit::Print)
                );
            }
            Key::ListPolicies => return Err(Exit::Print(help::policies().into())),
            Key::ListRules => return Err(Exit::Print(rules::list().into())),
            Key::Explain => {
                return Err(Exit::Print(rules::explain(rules::named(&text()).or_else(usage)?).into()));
            }
            Key::HashSize => {}
            Key::OldInteractive => {
                settings.buffering = Buffering::None;
                self.console.complain(b"warning: `m4 -e' is deprecated, use `-i' instead");
            }
            Key::Diversions => {
                self.console.complain(&bytes!(
                    "warning: `m4 ",
                    if is_long { "--diversions" } else { "-N" },
                    "' is deprecated"
                ));
            }
            Key::PushBack | Key::StackSize | Key::TokenSize => {
                let capacity = match flag.key {
                    Key::PushBack => &mut settings.capacities.buffer_bytes,
                    Key::StackSize => &mut settings.capacities.stack_slots,
                    _ => &mut settings.capacities.word_bytes,
                };
                *capacity = positive(value).unwrap_or(0);
                if self.judges_dialects {
                    return Ok(());
                }
                self.console.complain(&bytes!(
                    "warning: `m4 -",
                    flag.short.as_slice(),
                    "' may be removed in a future release"
                ));
            }
        }
        Ok(())
    }

    /// Applies `--check` or `--compare`. `names` is the option's list of profiles, if it has one.
    fn choose_mode(&mut self, key: Key, names: Option<&[u8]>) -> Result<(), Exit> {
        let names =
            names.filter(|names| (key, *names) != (Key::Compare, b"all")).map(String::from_utf8_lossy);
        let mut profiles = Vec::new();
        for name in names.iter().flat_map(|names| names.split(',')) {
            profiles.extend(if name == "real" { Profile::REAL.to_vec() } else { vec![name.parse()?] });
        }
        // `--compare=all` and `--compare=real` compare with the current profile.
        self.compares_with_current =
            key == Key::Compare && names.as_deref().is_none_or(|names| names == "real");
        self.options.mode = match (&self.options.mode, key, &profiles[..]) {
            (Mode::Expand | Mode::Check(_), Key::Check, _) => Mode::Check(profiles),
            (Mode::Expand | Mode::Compare(_), Key::Compare, [_]) => {
                return usage("--compare needs two profiles, as in --compare=gnu,sysv");
            }
            (Mode::Expand | Mode::Compare(_), Key::Compare, _) => Mode::Compare(profiles),
            _ => return usage("--check and --compare cannot be used together"),
        };
        Ok(())
    }

    /// Fills in what depends on several options or on the environment, and rejects options that conflict.
    fn finish(self) -> Result<Options<'a>, Exit> {
        let mut options = self.options;
        let with_policies = |profile: Profile| {
            self.policies.iter().try_fold(profile, |profile, setting| {
                let (policy, value) = split_at_equals(setting);
                profile.with_policy(
                    &String::from_utf8_lossy(policy),
                    &String::from_utf8_lossy(value.unwrap_or_default()),
                )
            })
        };
        let profile = match (self.profile, host::variable("M4_PROFILE").filter(|name| !name.is_empty())) {
            (None, Some(name)) if self.compares_with_current || !matches!(options.mode, Mode::Compare(_)) => {
                String::from_utf8_lossy(&name)
                    .parse()
                    .or_else(|error| usage(format!("M4_PROFILE: {error}")))?
            }
            (chosen, _) => chosen.unwrap_or_default(),
        };
        let profile = if self.is_profile_under_g { profile.under_option_g() } else { profile };
        options.processor.settings.profile = with_policies(profile)?;
        options.processor.settings.program = self.console.program.to_vec();
        options.processor.lists_library_calls = options.message_format == MessageFormat::Json;
        let listed = host::variable("M4PATH");
        let listed = listed.iter().flat_map(|list| list.split(|&byte| byte == host::LIST_SEPARATOR));
        options.processor.other_directories.extend(listed.map(<[u8]>::to_vec));
        // The real programs would get the same command line, `-g` included.
        let as_run = |other: Profile| other.g_form().filter(|_| self.has_option_g).unwrap_or(other);
        match &mut options.mode {
            Mode::Check(targets) if targets.is_empty() => {
                targets.extend(
                    Profile::USUAL
                        .map(as_run)
                        .into_iter()
                        .filter(|&other| other != options.processor.settings.profile),
                );
            }
            Mode::Check(targets) => {
                let is_named = |profile: &Profile| targets.iter().any(|&target| as_run(target) == *profile);
                *targets = Profile::ALL.into_iter().filter(is_named).collect();
            }
            Mode::Compare(profiles) => {
                let named = if profiles.is_empty() { &Profile::USUAL } else { &profiles[..] };
                *profiles = named.iter().copied().map(as_run).collect();
                if self.compares_with_current {
                    profiles.retain(|&other| other != profile);
                    profiles.insert(0, profile);
                }
                *profiles = profiles.iter().copied().map(with_policies).collect::<Result<_, _>>()?;
            }
            _ => {}
        }
        if !options.steps.iter().any(Step::is_input) {
            options.steps.push(Step::Stdin);
        }
        match options.mode {
            _ if options.makedep.is_some() == options.makedep_targets.is_empty() => {
                usage("--makedep and --makedep-target must be used together")
            }
            _ if options.makedep_phony && options.makedep.is_none() => {
                usage("--makedep-phony needs --makedep")
            }
            Mode::Expand | Mode::Compare(_) if options.fix.is_some() => {
                usage("--fix needs --check, as in --check=real --fix; the edits of --lint are only shown")
            }
            Mode::Expand | Mode::Compare(_) if options.processor.is_strict && !options.processor.lint => {
                usage("--strict needs --check or --lint")
            }
            Mode::Check(_) | Mode::Compare(_) if options.freeze.is_some() => {
                usage("-F cannot be used with --check or --compare")
            }
            Mode::Compare(_) if options.makedep.is_some() || options.processor.timings => {
                usage("--makedep and --timings cannot be used with --compare")
            }
            _ => Ok(options),
        }
    }
}

impl Options<'_> {
    /// Returns the run that the options describe, ready to execute.
    pub fn run(&self) -> Run<'_> {
        self.steps.iter().cloned().fold(self.processor.run(), Run::step)
    }

    /// Whether any option asks for a report that GNU m4 does not have.
    pub fn asks_for_report(&self) -> bool {
        let Processor { backtrace, lint, timings, why, why_line, .. } = &self.processor;
        !matches!(self.mode, Mode::Expand)
            || *backtrace
            || *lint
            || *timings
            || !why.is_empty()
            || *why_line > 0
    }

    pub fn is_interactive(&self) -> bool {
        self.processor.settings.buffering == Buffering::None
    }
}

/// Reads a number as GNU m4 does, with C's `atoi`. Returns `None` unless the number is positive.
fn positive(text: &[u8]) -> Option<usize> {
    usize::try_from(leading_integer(text).value as i32).ok().filter(|&number| number > 0)
}

/// Reads the value of an option such as `--memory-limit`. Returns `u64::MAX` for 0, which means no limit.
fn limit(flag: &Flag, text: &[u8]) -> Result<u64, Exit> {
    let (digits, unit) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let shift = match (&unit.to_ascii_uppercase()[..], flag.key) {
        (b"", _) => Some(0),
        ([letter] | [letter, b'B'] | [letter, b'I', b'B'], Key::MemoryLimit) => {
            b"KMGT".iter().position(|unit| unit == letter).map(|index| 10 * (index + 1))
        }
        _ => None,
    };
    match (leading_integer(digits), shift) {
        (number, Some(_)) if number.length > 0 && number.value == 0 => Ok(u64::MAX),
        (number, Some(shift)) if number.length > 0 => Ok((number.value as u64).saturating_mul(1 << shift)),
        _ if flag.key == Key::MemoryLimit => {
            usage(bytes!("--memory-limit needs a size such as 512M or 2G, not `", text, "'"))
        }
        _ => usage(bytes!("--", flag.long, " needs a whole number, not `", text, "'")),
    }
}
