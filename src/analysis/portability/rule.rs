//! The table of hazards: things that input can do whose result is not the same everywhere.
//!
//! Users know a hazard as a portability rule. Names are public: never change or drop one.

use super::Policy;

/// Where a hazard stands with POSIX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    /// The standard leaves the result open, so it is a hazard even where our profiles agree.
    Open,
    /// Real dialects disagree, so a portable file cannot count on the result.
    Disputed,
    /// A difference to find when checking, but nothing that a POSIX run should warn about.
    Settled,
    /// The input asks about the dialect on purpose.
    Note,
    /// Real programs differ in debugging output here, even where our profiles do not.
    Aside,
}

macro_rules! hazards {
    ($($Hazard:ident $name:literal $stance:ident $policy:ident)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Hazard { $($Hazard),+ }

        impl Hazard {
            pub const ALL: &[Hazard] = &[$(Hazard::$Hazard),+];

            pub fn name(self) -> &'static str {
                match self { $(Hazard::$Hazard => $name),+ }
            }

            pub fn stance(self) -> Stance {
                match self { $(Hazard::$Hazard => Stance::$stance),+ }
            }

            /// The policy that decides the result.
            pub fn policy(self) -> Policy {
                match self { $(Hazard::$Hazard => Policy::$policy),+ }
            }
        }
    };
}

/// Hands the table to another macro: each hazard with its name, stance and policy.
macro_rules! each_hazard {
    ($reader:ident) => {
        $reader! {
            BareBuiltin "bare-builtin" Open BareBuiltins
            BuiltinTest "builtin-test" Note Builtins
            BuiltinToken "builtin-token" Open DefnBuiltins
            DefineOverStack "define-over-stack" Open DefineStack
            DelimiterStart "delimiter-start" Open CommentPrecedence
            DiversionNumber "diversion-number" Open Diversions
            DollarBrace "dollar-brace" Open PortabilityWarnings
            DumpdefFormat "dumpdef-format" Aside Builtins
            EmptyDelimiter "empty-delimiter" Open EmptyCloseQuote
            EmptyIndex "empty-index" Disputed EmptyIndex
            ErrorStatus "error-status" Settled Errors
            ErrprintArguments "errprint-arguments" Settled ErrprintArguments
            EvalEquals "eval-equals" Disputed EvalEquals
            EvalExtension "eval-extension" Disputed EvalExtensions
            EvalOverflow "eval-overflow" Open PortabilityWarnings
            EvalPrecedence "eval-precedence" Disputed EvalPrecedence
            EvalRadix "eval-radix" Open PortabilityWarnings
            EvalShift "eval-shift" Open PortabilityWarnings
            ExitPending "exit-pending" Open ExitDiversions
            FileBoundary "file-boundary" Open FileBoundaries
            GnuBuiltin "gnu-builtin" Disputed Builtins
            LongDelimiter "long-delimiter" Open DelimiterLength
            MacroName "macro-name" Open MacroNames
            Maketemp "maketemp" Disputed Maketemp
            Mkstemp "mkstemp" Settled Builtins
            MultiDigitParameter "multi-digit-parameter" Disputed Parameters
            MultibyteText "multibyte-text" Disputed Characters
            NonNumeric "non-numeric" Settled Numbers
            PlatformMacro "platform-macro" Open PlatformMacros
            PlatformTest "platform-test" Note PlatformMacros
            RadixDigits "radix-digits" Open RadixDigits
            RedefinedInCall "redefined-in-call" Open DefinitionLookup
            SearchPath "search-path" Disputed SearchPath
            SelfDefinition "self-definition" Settled MacroNames
            TraceScope "trace-scope" Settled TraceScope
            TranslitRange "translit-range" Open TranslitRanges
            TranslitRepeat "translit-repeat" Open PortabilityWarnings
            UndivertFile "undivert-file" Disputed UndivertFiles
            WrapArguments "wrap-arguments" Disputed WrapArguments
            WrapOrder "wrap-order" Disputed WrapOrder
        }
    };
}
pub(crate) use each_hazard;

each_hazard!(hazards);

impl Hazard {
    /// A note is reported, but does not fail a check.
    pub fn is_note(self) -> bool {
        matches!(self.stance(), Stance::Note | Stance::Aside)
    }
}
