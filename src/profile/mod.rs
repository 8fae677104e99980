//! Policies and profiles, as plain data. Only this module knows what each named profile does.

mod original;
mod platform;
mod policies;

use std::fmt;
use std::str::FromStr;

pub use original::{Capacities, Fault, Measure, Original, SMALL_NESTING_LIMIT, Spelling};
pub use platform::PlatformMacro;
pub use policies::*;

const GNU_1_4_20: Policies = Policies {
    eval_short_circuit: EvalShortCircuit::Full,
    eval_messages: EvalMessages::SyntaxFirst,
    shell_dash: ShellDash::Command,
    ..Policies::GNU
};

const GNU_1_4_21: Policies = Policies {
    defn_builtins: DefnBuiltins::KeepText,
    eval_signs: EvalSigns::AlwaysInvalid,
    eval_digits: EvalDigits::Checked,
    eval_messages: EvalMessages::SyntaxFirstBase,
    ..GNU_1_4_20
};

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
    numbers: Numbers::NoSpace,
    eval_short_circuit: EvalShortCircuit::Full,
    excess_arguments: ExcessArguments::Ignore,
    portability_warnings: PortabilityWarnings::On,
    original: Original::Standard,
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
    characters: Characters::Whole,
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
    eval_short_circuit: EvalShortCircuit::None,
    eval_signs: EvalSigns::Signs,
    eval_exponents: EvalExponents::One,
    eval_digits: EvalDigits::Hex,
    eval_syntax: EvalSyntax::BlankZero,
    eval_radix: EvalRadix::Any,
    eval_width: EvalWidth::Any,
    increments: Increments::Wide,
    excess_arguments: ExcessArguments::Warn,
    ifdef_arguments: IfdefArguments::Chain,
    quote_precedence: QuotePrecedence::AfterNames,
    call_precedence: CallPrecedence::Calls,
    unclosed_text: UnclosedText::Write,
    missing_include: MissingInclude::Named,
    directories: Directories::Empty,
    exit_status: ExitStatus::Modulo,
    dollar_hash: DollarHash::Text,
    word_start: WordStart::Locale,
    portability_warnings: PortabilityWarnings::Off,
    original: Original::Sysv,
    ..POSIX
};

const MACOS: Policies = Policies {
    builtins: Builtins::NoMkstemp,
    eval_precedence: EvalPrecedence::OldGnu,
    eval_equals: EvalEquals::Accept,
    empty_close_quote: EmptyCloseQuote::Never,
    eval_short_circuit: EvalShortCircuit::None,
    eval_signs: EvalSigns::Signs,
    eval_exponents: EvalExponents::One,
    defn_arguments: DefnArguments::First,
    indir_tokens: IndirTokens::Drop,
    empty_close_comment: EmptyCloseComment::Never,
    missing_include: MissingInclude::Report,
    directories: Directories::Error,
    templates: Templates::Error,
    patterns: Patterns::EmacsBytes,
    formats: Formats::Unchecked,
    line_numbers: LineNumbers::Reading,
    sync_lines: SyncLines::Lines,
    option_order: OptionOrder::First,
    stdin_twice: StdinTwice::Fail,
    fatal_warnings: FatalWarnings::Stop,
    nesting_limit: NestingLimit::Small,
    translit_ranges: TranslitRanges::Signed,
    original: Original::Macos,
    ..Policies::GNU
};

const FREEBSD: Policies = Policies {
    wrap_order: WrapOrder::Fifo,
    wrap_arguments: WrapArguments::First,
    platform_macros: PlatformMacros::UnixWord,
    builtins: Builtins::Bsd,
    parameters: Parameters::SingleDigit,
    eval_equals: EvalEquals::Error,
    eval_extensions: EvalExtensions::SkipPower,
    errors: Errors::Stop,
    numbers: Numbers::Mixed,
    translit_ranges: TranslitRanges::Literal,
    undivert_files: UndivertFiles::No,
    bare_builtins: BareBuiltins::Some,
    macro_names: MacroNames::NotEmpty,
    defn_builtins: DefnBuiltins::Spell,
    diversions: Diversions::Nine,
    empty_close_quote: EmptyCloseQuote::Newline,
    delimiter_length: DelimiterLength::Cut,
    comment_precedence: CommentPrecedence::Outside,
    file_boundaries: FileBoundaries::IncludedCalls,
    wrap_pieces: WrapPieces::Apart,
    eval_short_circuit: EvalShortCircuit::None,
    eval_signs: EvalSigns::Signs,
    eval_numbers: EvalNumbers::Fail,
    eval_syntax: EvalSyntax::SoFar,
    eval_radix: EvalRadix::FromTwo,
    increments: Increments::Error,
    empty_call: EmptyCall::Nothing,
    lone_argument: LoneArgument::Nothing,
    excess_arguments: ExcessArguments::Ignore,
    ifelse_arguments: IfelseArguments::Nothing,
    builtin_names: BuiltinNames::Prefixed,
    empty_close_comment: EmptyCloseComment::Never,
    quote_precedence: QuotePrecedence::First,
    call_precedence: CallPrecedence::Calls,
    unclosed_text: UnclosedText::Comments,
    undivert_current: UndivertCurrent::Error,
    directories: Directories::Error,
    templates: Templates::Short,
    patterns: Patterns::Extended,
    replacements: Replacements::Ampersand,
    sysval: Sysval::Wait,
    exit_status: ExitStatus::Modulo,
    line_numbers: LineNumbers::Ahead,
    sync_lines: SyncLines::Newlines,
    option_order: OptionOrder::Files,
    option_builtins: OptionBuiltins::Keep,
    missing_operand: MissingOperand::Stop,
    fatal_warnings: FatalWarnings::Ignore,
    original: Original::Freebsd,
    ..Policies::GNU
};

const OPENBSD: Policies = Policies {
    numbers: Numbers::MixedFilled,
    eval_width: EvalWidth::Sign,
    defn_arguments: DefnArguments::Reversed,
    templates: Templates::Error,
    original: Original::Openbsd,
    ..FREEBSD
};

/// Returns the policies that a BSD m4 has with the option `-g`.
const fn with_option_g(bsd: Policies) -> Policies {
    Policies {
        wrap_order: WrapOrder::Lifo,
        wrap_pieces: WrapPieces::Joined,
        builtins: Builtins::BsdFormat,
        eval_extensions: EvalExtensions::PowerRadix,
        eval_exponents: EvalExponents::Float,
        translit_ranges: TranslitRanges::Unchained,
        undivert_files: UndivertFiles::IfReadable,
        macro_names: MacroNames::NotItself,
        diversions: Diversions::Any,
        file_boundaries: FileBoundaries::OpenCalls,
        empty_call: EmptyCall::Argument,
        missing_include: MissingInclude::GoOn,
        exit_after_error: ExitAfterError::Succeed,
        patterns: Patterns::Rewritten,
        replacements: Replacements::Backslashes,
        formats: Formats::Strings,
        ..bsd
    }
}

const FREEBSD_G: Policies = Policies { formats: Formats::StringsSigned, ..with_option_g(FREEBSD) };

const OPENBSD_G: Policies = with_option_g(OPENBSD);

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
    pub const GNU: Profile = Profile { name: "gnu", policies: Policies::GNU.on_this_system() };
    /// GNU m4 1.4.19 with `-G`.
    pub const TRADITIONAL: Profile = Profile { name: "traditional", policies: TRADITIONAL.on_this_system() };
    /// POSIX.1-2024, with a warning wherever the standard leaves a result open, or real programs depart from it.
    pub const POSIX: Profile = Profile { name: "posix", policies: POSIX };
    /// System V m4.
    pub const SYSV: Profile = Profile { name: "sysv", policies: SYSV };
    /// The `/usr/bin/m4` of macOS, which is GNU m4 1.4.6.
    pub const MACOS: Profile = Profile { name: "macos", policies: MACOS };
    /// The m4 of FreeBSD, without `-g`.
    pub const FREEBSD: Profile = Profile { name: "freebsd", policies: FREEBSD };
    /// The m4 of OpenBSD, without `-g`.
    pub const OPENBSD: Profile = Profile { name: "openbsd", policies: OPENBSD };
    /// GNU m4 1.4.20.
    pub const GNU_1_4_20: Profile = Profile { name: "gnu-1.4.20", policies: GNU_1_4_20.on_this_system() };
    /// GNU m4 1.4.21.
    pub const GNU_1_4_21: Profile = Profile { name: "gnu-1.4.21", policies: GNU_1_4_21.on_this_system() };
    /// The m4 of FreeBSD with `-g`, which adopts some of GNU m4's behaviour.
    pub const FREEBSD_G: Profile = Profile { name: "freebsd-g", policies: FREEBSD_G };
    /// The m4 of OpenBSD with `-g`, which adopts some of GNU m4's behaviour.
    pub const OPENBSD_G: Profile = Profile { name: "openbsd-g", policies: OPENBSD_G };

    pub(crate) const ALL: [Profile; 11] = [
        Self::GNU,
        Self::TRADITIONAL,
        Self::POSIX,
        Self::SYSV,
        Self::MACOS,
        Self::FREEBSD,
        Self::OPENBSD,
        Self::GNU_1_4_20,
        Self::GNU_1_4_21,
        Self::FREEBSD_G,
        Self::OPENBSD_G,
    ];
    /// The profiles that a check or a comparison covers if none is named. The `-g` forms are left out, since each
    /// would mostly repeat what is said of its BSD.
    #[cfg(any(feature = "cli", feature = "playground"))]
    pub(crate) const USUAL: [Profile; 9] = *Self::ALL.first_chunk().unwrap();
    /// The profiles that the word `real` selects: the programs that systems ship instead of GNU m4.
    #[cfg(any(test, feature = "cli", feature = "playground"))]
    pub(crate) const REAL: [Profile; 4] = [Self::MACOS, Self::FREEBSD, Self::OPENBSD, Self::SYSV];
    /// The two main families of m4. Under `posix`, behaviour on which they disagree causes a warning.
    pub(crate) const LINEAGES: [Profile; 2] = [Self::GNU, Self::SYSV];

    /// Returns the profile's name, as `--profile` takes it.
    ///
    /// ```
    /// assert_eq!(polym4::Profile::SYSV.name(), "sysv");
    /// ```
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Returns the profile of this BSD m4 with `-g`, or `None` if this is not a BSD m4 without `-g`.
    pub(crate) fn g_form(&self) -> Option<Profile> {
        let forms = [(Self::FREEBSD, Self::FREEBSD_G), (Self::OPENBSD, Self::OPENBSD_G)];
        forms.into_iter().find(|(plain, _)| plain == self).map(|(_, with_g)| with_g)
    }

    /// Returns the profile that `-g` selects where this one is the default. A GNU m4 stays the version that it is,
    /// a BSD m4 takes its `-g` form, and any other dialect gives way to `gnu`.
    #[cfg(feature = "cli")]
    pub(crate) fn under_option_g(self) -> Profile {
        if [Self::TRADITIONAL, Self::POSIX, Self::SYSV].contains(&self) {
            Self::GNU
        } else {
            self.g_form().unwrap_or(self)
        }
    }

    /// Returns the names of the profiles in which `policy` has `value`.
    #[cfg(feature = "cli")]
    pub(crate) fn picking(policy: Policy, value: &Value) -> Vec<&'static str> {
        let has_value = |profile: &&Profile| profile.policies.value(policy).name == value.name;
        Profile::ALL.iter().filter(has_value).map(|profile| profile.name).collect()
    }

    /// Returns the profile with one policy changed, as by `--policy=POLICY=VALUE`, or an error if either
    /// name is unknown. `m4 --list-policies` prints the names.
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

/// Returns the index of `name` among `known`, or an error that lists them. `kind` says what they are names
/// of.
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

/// The error for an unknown name of a profile, policy or value. The message lists the known names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProfileError(String);

impl fmt::Display for ProfileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ProfileError {}
