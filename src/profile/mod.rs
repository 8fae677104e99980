//! Policies and profiles: plain data, and the only place that knows the profiles by name.

mod policies;

use std::fmt;
use std::str::FromStr;

pub use policies::*;

const TRADITIONAL: Policies = Policies {
    wrap_arguments: WrapArguments::First,
    platform_macros: PlatformMacros::Unix,
    builtins: Builtins::Posix,
    maketemp: Maketemp::PidWarn,
    parameters: Parameters::SingleDigit,
    undivert_files: UndivertFiles::No,
    search_path: SearchPath::No,
    ..Policies::GNU
};

const POSIX: Policies = Policies {
    wrap_order: WrapOrder::Fifo,
    platform_macros: PlatformMacros::None,
    maketemp: Maketemp::Pid,
    eval_equals: EvalEquals::Error,
    eval_extensions: EvalExtensions::None,
    errors: Errors::Fail,
    translit_ranges: TranslitRanges::Literal,
    characters: Characters::Locale,
    portability_warnings: PortabilityWarnings::On,
    ..TRADITIONAL
};

const SYSV: Policies = Policies {
    platform_macros: PlatformMacros::Unix,
    builtins: Builtins::Sysv,
    eval_precedence: EvalPrecedence::Sysv,
    eval_equals: EvalEquals::Accept,
    eval_extensions: EvalExtensions::Power,
    radix_digits: RadixDigits::Upper,
    errors: Errors::Stop,
    numbers: Numbers::LeadingDigits,
    characters: Characters::Bytes,
    bare_builtins: BareBuiltins::Call,
    define_stack: DefineStack::Whole,
    definition_lookup: DefinitionLookup::After,
    macro_names: MacroNames::Words,
    defn_builtins: DefnBuiltins::Keep,
    diversions: Diversions::Nine,
    empty_close_quote: EmptyCloseQuote::Repeat,
    delimiter_length: DelimiterLength::Five,
    comment_precedence: CommentPrecedence::Names,
    file_boundaries: FileBoundaries::Calls,
    trace_scope: TraceScope::Global,
    exit_diversions: ExitDiversions::Write,
    errprint_arguments: ErrprintArguments::First,
    empty_index: EmptyIndex::Missing,
    portability_warnings: PortabilityWarnings::Off,
    ..POSIX
};

/// A dialect of m4: one value for every policy.
///
/// ```
/// use polym4::{Processor, Profile};
///
/// let profile = Profile::GNU.with_policy("wrap-order", "fifo")?;
/// let output = Processor::new(profile).expand_to_vec("m4wrap(`1')m4wrap(`2')")?;
/// assert_eq!(output, b"12");
///
/// assert_eq!("posix".parse::<Profile>()?, Profile::POSIX);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile {
    pub(crate) name: &'static str,
    pub(crate) policies: Policies,
}

impl Profile {
    /// GNU m4 1.4.19. This is the default.
    pub const GNU: Profile = Profile { name: "gnu", policies: Policies::GNU };
    /// GNU m4 1.4.19 with `-G`.
    pub const TRADITIONAL: Profile = Profile { name: "traditional", policies: TRADITIONAL };
    /// POSIX.1-2017, with a warning wherever the input leans on more.
    pub const POSIX: Profile = Profile { name: "posix", policies: POSIX };
    /// System V m4.
    pub const SYSV: Profile = Profile { name: "sysv", policies: SYSV };

    pub(crate) const ALL: [Profile; 4] = [Self::GNU, Self::TRADITIONAL, Self::POSIX, Self::SYSV];
    /// The profiles that follow a real program, and not only the standard.
    pub(crate) const REAL: [Profile; 2] = [Self::GNU, Self::SYSV];

    /// Its name, as `--profile` takes it.
    ///
    /// ```
    /// assert_eq!(polym4::Profile::SYSV.name(), "sysv");
    /// ```
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The names of the profiles that have this value.
    pub(crate) fn picking(policy: Policy, value: &Value) -> Vec<&'static str> {
        let picks = |profile: &&Profile| profile.policies.value(policy).name == value.name;
        Profile::ALL.iter().filter(picks).map(|profile| profile.name).collect()
    }

    /// Changes one policy, as `--policy=POLICY=VALUE` does. `m4 --list-policies` has the names.
    pub fn with_policy(mut self, policy: &str, value: &str) -> Result<Profile, ProfileError> {
        let names = Policy::ALL.iter().map(|policy| policy.name());
        let policy = Policy::ALL[position("policy", policy, names)?];
        let values = policy.values().iter().map(|value| value.name);
        let index = position(&format!("{} value", policy.name()), value, values)?;
        self.policies.set(policy, index);
        Ok(self)
    }
}

impl Default for Profile {
    fn default() -> Profile {
        Profile::GNU
    }
}

impl FromStr for Profile {
    type Err = ProfileError;

    fn from_str(name: &str) -> Result<Profile, ProfileError> {
        let names = Profile::ALL.iter().map(|profile| profile.name);
        Ok(Profile::ALL[position("profile", name, names)?])
    }
}

fn position<'a>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, ProfileError> {
    known.clone().position(|candidate| candidate == name).ok_or_else(|| {
        let known = known.collect::<Vec<_>>().join(", ");
        ProfileError(format!("unknown {kind} `{name}'; the known ones are {known}"))
    })
}

/// An unknown profile, policy or value. Its message lists the known ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProfileError(String);

impl fmt::Display for ProfileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ProfileError {}
