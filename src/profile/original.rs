//! Facts about the real m4 programs that no profile copies: the options that they accept, the sizes of
//! their buffers, and their crashes. Only reports use these facts, which never change an expansion.

use super::Profile;

/// The default of `-L` in the m4 of macOS.
pub const SMALL_NESTING_LIMIT: usize = 1024;

/// The real m4 program that a profile imitates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Original {
    Gnu,
    Macos,
    Freebsd,
    Openbsd,
    Sysv,
    /// The POSIX standard, which is not a program.
    Standard,
}

/// A kind of input on which at least one real m4 crashes or prints garbage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A macro loses its definition while its arguments are read.
    RemovedInCall,
    /// The name of a macro is the very last thing in an operand.
    NameAtEnd,
    DivisionByZero,
    /// The minimum 32-bit integer is divided by -1.
    DivisionOverflow,
    /// `eval` prints the minimum 32-bit integer.
    MinimumInteger,
    /// `define` has no second argument, and an earlier call has left the name where that argument would be.
    LeftoverArgument,
    /// The closing quote starts with the opening quote, and is longer.
    OverlappingQuotes,
}

/// A quantity for which at least one real m4 has a fixed maximum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// The bytes in the names and arguments of all open calls, plus one for each name and each argument.
    ArgumentBytes,
    /// The number of open calls, plus the number of their names and arguments.
    StackItems,
    NestedCalls,
    /// The bytes of expansions that have not been rescanned yet.
    RescanBytes,
    WordBytes,
    NestedIncludes,
}

impl Measure {
    /// Every variant, in the order of their declaration.
    pub const ALL: [Measure; 6] = [
        Measure::ArgumentBytes,
        Measure::StackItems,
        Measure::NestedCalls,
        Measure::RescanBytes,
        Measure::WordBytes,
        Measure::NestedIncludes,
    ];

    /// Returns the words that follow an amount of this quantity in a message.
    pub fn unit(self) -> &'static str {
        match self {
            Measure::ArgumentBytes => "bytes of arguments",
            Measure::StackItems => "open calls, names and arguments",
            Measure::NestedCalls => "nested calls",
            Measure::RescanBytes => "bytes of text to rescan",
            Measure::WordBytes => "bytes in a word",
            Measure::NestedIncludes => "nested includes",
        }
    }
}

/// The capacities that options of the real programs change.
#[derive(Clone, Copy, Debug)]
pub struct Capacities {
    /// `-B` of System V m4.
    pub buffer_bytes: usize,
    /// `-S` of System V m4.
    pub stack_slots: usize,
    /// `-T` of System V m4.
    pub word_bytes: usize,
    /// `-L` of the m4 of macOS, in which 0 allows no call at all.
    pub nested_calls: usize,
}

impl Capacities {
    pub const DEFAULT: Capacities = Capacities {
        buffer_bytes: 4096,
        stack_slots: 100,
        word_bytes: 512,
        nested_calls: SMALL_NESTING_LIMIT,
    };
}

/// How one of GNU m4's options was written on the command line.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub short: Option<u8>,
    /// The option's long name, or empty if it has only a letter.
    pub long: &'static str,
    /// Whether the long name was written, and not the letter.
    pub is_long: bool,
    pub has_value: bool,
    /// Whether the option came after an operand. Always `false` for those that the policy `option-order`
    /// covers.
    pub follows_operand: bool,
}

impl Original {
    /// Returns whether this program's profile reproduces its exact messages and exit status. The other
    /// profiles reproduce only the output, and success or failure.
    pub fn has_exact_messages(self) -> bool {
        self == Original::Gnu
    }

    /// Returns whether this is a program, which can be started with options, and not a standard.
    pub fn is_program(self) -> bool {
        self != Original::Standard
    }

    /// Returns whether messages and the exact status count when `--compare=A,B` prints a diff with this
    /// program's profile.
    pub fn has_messages_in_diff(self) -> bool {
        matches!(self, Original::Gnu | Original::Standard | Original::Sysv)
    }

    /// Returns whether this program crashes or prints garbage on the input that `fault` describes.
    pub fn has(self, fault: Fault) -> bool {
        use Original::*;
        match fault {
            Fault::RemovedInCall => matches!(self, Freebsd | Openbsd | Sysv),
            Fault::NameAtEnd => self == Macos,
            Fault::DivisionByZero | Fault::LeftoverArgument | Fault::OverlappingQuotes => self == Sysv,
            Fault::DivisionOverflow => matches!(self, Macos | Freebsd | Openbsd | Sysv),
            Fault::MinimumInteger => self == Openbsd,
        }
    }

    /// Returns this program's maximum for `measure`, or `usize::MAX` if it has none.
    pub fn limit(self, measure: Measure, capacities: &Capacities) -> usize {
        use Original::*;
        match (self, measure) {
            (Macos, Measure::NestedCalls) => capacities.nested_calls,
            (Freebsd | Openbsd | Sysv, Measure::NestedIncludes) => 9,
            (Sysv, Measure::ArgumentBytes | Measure::RescanBytes) => capacities.buffer_bytes,
            (Sysv, Measure::StackItems) => capacities.stack_slots.saturating_sub(1),
            (Sysv, Measure::WordBytes) => capacities.word_bytes,
            _ => usize::MAX,
        }
    }

    /// Returns the smallest limit of any program that `amount` does not exceed, or `usize::MAX` if there is
    /// none.
    pub fn next_limit(measure: Measure, amount: usize, capacities: &Capacities) -> usize {
        let limits = Profile::ALL.map(|profile| profile.policies.original.limit(measure, capacities));
        limits.into_iter().filter(|&limit| limit >= amount).min().unwrap_or(usize::MAX)
    }

    /// Returns whether this program accepts the option as it was written.
    pub fn takes(self, option: Spelling) -> bool {
        let (letters, names) = match self {
            Original::Gnu => return true,
            Original::Macos => (
                "BDEFGHILNPQRSTUdelost",
                "arglength debug define diversions error-output fatal-warnings freeze-state hashsize include \
                 interactive nesting-limit prefix-builtins quiet reload-state silent synclines trace \
                 traditional undefine",
            ),
            Original::Freebsd => (
                "DEGIPUdgost",
                "debug define error-output fatal-warnings gnu include prefix-builtins synclines trace \
                 traditional undefine",
            ),
            Original::Openbsd if option.short == Some(b'd') && !option.has_value => return false,
            Original::Openbsd => ("DEIPUdgost", ""),
            Original::Sysv => ("BDHSTUes", ""),
            Original::Standard => ("DUs", ""),
        };
        if option.follows_operand && matches!(self, Original::Freebsd | Original::Openbsd) {
            false
        } else if option.is_long {
            names.split(' ').any(|name| name == option.long)
        } else {
            option.short.is_some_and(|letter| letters.as_bytes().contains(&letter))
        }
    }
}
