//! What is known of the real programs that a profile does not copy: their options, capacity and faults.
//! Only reports use it. It never changes an expansion.

use super::Profile;

pub const SMALL_NESTING_LIMIT: usize = 1024;

/// The program that a profile follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Original {
    Gnu,
    Macos,
    Freebsd,
    Openbsd,
    Sysv,
    /// No program, only POSIX.
    Standard,
}

/// Input on which some program crashes, or prints what it should not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A macro loses its definition while its arguments are read.
    RemovedInCall,
    /// The name of a macro is the very last thing in an operand.
    NameAtEnd,
    DivisionByZero,
    /// The least number is divided by -1.
    DivisionOverflow,
    /// `eval` prints the least number.
    LeastNumber,
}

/// Something that some dialect has only so much room for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// The names and arguments of all open calls, with one more byte for each.
    ArgumentBytes,
    /// The open calls, their names and their arguments.
    StackItems,
    NestedCalls,
    /// Expansions that are still to be read.
    RescanBytes,
    WordBytes,
    NestedIncludes,
}

impl Measure {
    pub const COUNT: usize = 6;

    /// Follows a number.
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

/// One of GNU m4's options, as it was written.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub short: Option<u8>,
    /// Empty if it has none.
    pub long: &'static str,
    pub is_long: bool,
    pub has_value: bool,
    pub follows_operand: bool,
}

impl Original {
    /// Whether its profile gives its very messages and status, and not only its output and success.
    pub fn has_exact_messages(self) -> bool {
        self == Original::Gnu
    }

    /// Whether a diff with its profile covers messages, as `--compare=A,B` has promised for some.
    pub fn has_messages_in_diff(self) -> bool {
        matches!(self, Original::Gnu | Original::Standard | Original::Sysv)
    }

    pub fn has(self, fault: Fault) -> bool {
        use Original::*;
        match fault {
            Fault::RemovedInCall => matches!(self, Freebsd | Openbsd | Sysv),
            Fault::NameAtEnd => self == Macos,
            Fault::DivisionByZero => self == Sysv,
            Fault::DivisionOverflow => matches!(self, Macos | Freebsd | Openbsd | Sysv),
            Fault::LeastNumber => self == Openbsd,
        }
    }

    /// The most that it has room for.
    pub fn limit(self, measure: Measure) -> usize {
        use Original::*;
        match (self, measure) {
            (Macos, Measure::NestedCalls) => SMALL_NESTING_LIMIT,
            (Freebsd | Openbsd | Sysv, Measure::NestedIncludes) => 9,
            (Sysv, Measure::ArgumentBytes | Measure::RescanBytes) => 4096,
            (Sysv, Measure::StackItems) => 99,
            (Sysv, Measure::WordBytes) => 512,
            _ => usize::MAX,
        }
    }

    /// The least limit of any program that `amount` is still within.
    pub fn next_limit(measure: Measure, amount: usize) -> usize {
        let limits = Profile::ALL.map(|profile| profile.policies.original.limit(measure));
        limits.into_iter().filter(|&limit| limit >= amount).min().unwrap_or(usize::MAX)
    }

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
