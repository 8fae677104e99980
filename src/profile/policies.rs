//! The table of policies: every point on which m4 dialects disagree.
//!
//! `--list-policies`, `--policy` and the table in `docs/profiles.md` all come from here. The first
//! value of a policy is GNU m4's. Names are public: never change or drop one.

/// One value of a policy.
#[derive(Debug)]
pub struct Value {
    pub name: &'static str,
    /// Completes the sentence "This dialect ...".
    pub effect: &'static str,
}

/// The type of one policy's values.
pub trait PolicyValue: Copy + PartialEq {
    const POLICY: Policy;
    /// The value of GNU m4.
    const GNU: Self;

    fn of(policies: &Policies) -> Self;
}

macro_rules! policies {
    ($($Policy:ident $field:ident $name:literal $about:literal {
        $($Value:ident $value:literal $effect:literal)+
    })+) => {
        $(
            #[doc = $about]
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $Policy { $(#[doc = $effect] $Value),+ }

            impl PolicyValue for $Policy {
                const POLICY: Policy = Policy::$Policy;
                const GNU: $Policy = Policies::GNU.$field;

                #[inline(always)]
                fn of(policies: &Policies) -> $Policy {
                    policies.$field
                }
            }
        )+

        /// A value for every policy.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Policies { $(pub $field: $Policy),+ }

        /// Names one policy.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Policy { $($Policy),+ }

        impl Policy {
            pub const ALL: &[Policy] = &[$(Policy::$Policy),+];

            pub fn name(self) -> &'static str {
                match self { $(Policy::$Policy => $name),+ }
            }

            pub fn about(self) -> &'static str {
                match self { $(Policy::$Policy => $about),+ }
            }

            pub fn values(self) -> &'static [Value] {
                match self {
                    $(Policy::$Policy => &[$(Value { name: $value, effect: $effect }),+]),+
                }
            }
        }

        impl Policies {
            /// Every policy at its first value.
            pub(super) const GNU: Policies = Policies { $($field: [$($Policy::$Value),+][0]),+ };

            fn index(&self, policy: Policy) -> usize {
                match policy { $(Policy::$Policy => self.$field as usize),+ }
            }

            pub(super) fn set(&mut self, policy: Policy, index: usize) {
                match policy { $(Policy::$Policy => self.$field = [$($Policy::$Value),+][index]),+ }
            }
        }
    };
}

impl Policies {
    pub fn value(&self, policy: Policy) -> &'static Value {
        &policy.values()[self.index(policy)]
    }

    pub fn agrees_with(&self, other: &Policies, policy: Policy) -> bool {
        self.index(policy) == other.index(policy)
    }

    /// The same, but with the value that `other` has for one policy.
    pub fn taking(mut self, policy: Policy, other: &Policies) -> Policies {
        self.set(policy, other.index(policy));
        self
    }
}

impl Builtins {
    pub fn contains(self, smaller: Builtins) -> bool {
        self as u8 <= smaller as u8
    }
}

policies! {
    WrapOrder wrap_order "wrap-order" "The order in which text saved by `m4wrap` is read" {
        Lifo "lifo" "reads wrapped text last in, first out"
        Fifo "fifo" "reads wrapped text first in, first out"
    }
    WrapArguments wrap_arguments "wrap-arguments" "Which arguments `m4wrap` saves" {
        All "all" "saves all arguments, joined by spaces"
        First "first" "saves only the first argument"
    }
    PlatformMacros platform_macros "platform-macros" "The empty macros that name the platform" {
        Gnu "gnu" "defines `__gnu__` and `__unix__`"
        Unix "unix" "defines `unix`"
        None "none" "defines no platform macro"
    }
    Builtins builtins "builtins" "Which builtins are defined at the start" {
        All "all" "has every builtin"
        Posix "posix" "lacks the GNU extensions"
        Sysv "sysv" "lacks the GNU extensions and `mkstemp`"
    }
    Maketemp maketemp "maketemp" "What `maketemp` does" {
        Create "create" "creates a file and quotes its name"
        PidWarn "pid-warn" "puts the process id for the `X`s, with a warning"
        Pid "pid" "puts the process id for the `X`s"
    }
    Parameters parameters "parameters" "How many digits a parameter has" {
        MultiDigit "multi-digit" "reads `$10` as the tenth argument"
        SingleDigit "single-digit" "reads `$10` as `$1`, then `0`"
    }
    EvalPrecedence eval_precedence "eval-precedence" "The precedence of operators in `eval`" {
        C "c" "ranks operators as C does"
        Sysv "sysv" "ranks `!` and `~` below comparisons, comparisons on one unchained level, and `^` level with `|`"
    }
    EvalEquals eval_equals "eval-equals" "What a single `=` means in `eval`" {
        Warn "warn" "reads `=` as `==`, with a warning"
        Error "error" "rejects `=`"
        Accept "accept" "reads `=` as `==`"
    }
    EvalExtensions eval_extensions "eval-extensions" "What `eval` accepts beyond C" {
        All "all" "accepts `**`, `0b` and `0r`"
        None "none" "rejects `**`, `0b` and `0r`"
        Power "power" "accepts `**`, and rejects `0b` and `0r`"
    }
    RadixDigits radix_digits "radix-digits" "The case of the digits above 9 that `eval` prints" {
        Lower "lower" "prints digits in lower case"
        Upper "upper" "prints digits in upper case"
    }
    Errors errors "errors" "What follows an error message" {
        Lenient "lenient" "goes on, and most errors leave the status 0"
        Fail "fail" "goes on, and exits with status 1"
        Stop "stop" "stops with status 1"
    }
    Numbers numbers "numbers" "What a builtin makes of a number such as `1x`" {
        Strict "strict" "reports an error"
        LeadingDigits "leading-digits" "reads the leading digits, or 0"
    }
    TranslitRanges translit_ranges "translit-ranges" "What `a-z` means in `translit`" {
        Range "range" "reads `a-z` as a range"
        Literal "literal" "reads `a-z` as three characters"
    }
    Characters characters "characters" "What `len`, `index`, `substr` and `translit` count" {
        Bytes "bytes" "counts bytes"
        Locale "locale" "counts the characters of the locale"
    }
    UndivertFiles undivert_files "undivert-files" "Whether `undivert` takes a file name" {
        Yes "yes" "copies the named file"
        No "no" "takes only diversion numbers"
    }
    SearchPath search_path "search-path" "Whether `-I` and `M4PATH` are searched" {
        Yes "yes" "searches `-I` and `M4PATH`"
        No "no" "opens the name only as it is written"
    }
    BareBuiltins bare_builtins "bare-builtins" "What a builtin that needs arguments does without a parenthesis" {
        Text "text" "leaves the bare name as text"
        Call "call" "calls the builtin with empty arguments"
    }
    DefineStack define_stack "define-stack" "What `define` replaces after `pushdef`" {
        Top "top" "replaces the top definition"
        Whole "whole" "replaces the whole stack"
    }
    DefinitionLookup definition_lookup "definition-lookup" "When a call takes the definition of its macro" {
        Before "before" "takes the definition before the arguments are read"
        After "after" "takes the definition after the arguments are read"
    }
    MacroNames macro_names "macro-names" "Which definitions are allowed" {
        Any "any" "allows any name and any text"
        Words "words" "rejects a name that is not a word, and a macro defined as itself"
    }
    DefnBuiltins defn_builtins "defn-builtins" "What becomes of a builtin token joined with text" {
        Drop "drop" "cannot join a builtin token with anything"
        Keep "keep" "keeps a builtin token as part of a definition"
    }
    Diversions diversions "diversions" "Which diversions hold text" {
        Any "any" "keeps text in any positive diversion"
        Nine "nine" "discards text diverted above 9"
    }
    EmptyCloseQuote empty_close_quote "empty-close-quote" "The closing quote when `changequote` gives none" {
        Apostrophe "apostrophe" "closes with `'`"
        Repeat "repeat" "closes with the opening quote if none is given, and never if it is empty"
    }
    DelimiterLength delimiter_length "delimiter-length" "The longest quote or comment delimiter" {
        Any "any" "allows delimiters of any length"
        Five "five" "rejects a delimiter of more than 5 bytes"
    }
    CommentPrecedence comment_precedence "comment-precedence" "What wins when a comment starts like a name" {
        Comments "comments" "looks for comments before names"
        Names "names" "looks for names before comments"
    }
    FileBoundaries file_boundaries "file-boundaries" "What may run on past the end of a file" {
        Includes "includes" "lets anything span an include, and nothing span operands"
        Calls "calls" "lets calls span any file, and strings and comments none"
    }
    TraceScope trace_scope "trace-scope" "What `traceon` marks" {
        Names "names" "marks today's macros on a bare `traceon`, and a mark outlives `undefine`"
        Global "global" "has a global switch, and a mark dies with its macro"
    }
    ExitDiversions exit_diversions "exit-diversions" "What `m4exit` does with diverted text" {
        Discard "discard" "discards diverted text"
        Write "write" "writes diverted text"
    }
    ErrprintArguments errprint_arguments "errprint-arguments" "Which arguments `errprint` prints" {
        All "all" "prints all arguments, joined by spaces"
        First "first" "prints only the first argument"
    }
    EmptyIndex empty_index "empty-index" "The `index` of an empty string in an empty string" {
        Found "found" "gives 0"
        Missing "missing" "gives -1"
    }
    PortabilityWarnings portability_warnings "portability-warnings" "Whether input that leans on more than POSIX draws warnings" {
        Off "off" "accepts it in silence"
        On "on" "leaves the result open, and warns"
    }
}
