//! The table of policies: every point on which m4 dialects disagree.
//!
//! `--list-policies`, `--policy` and the table in `docs/profiles.md` all come from here. The first
//! value of a policy is GNU m4's. Names are public: never change or drop one.

use super::Original;

/// One value of a policy.
#[derive(Debug)]
pub struct Value {
    pub name: &'static str,
    /// The behaviour, in words that complete the sentence "This dialect ...".
    pub effect: &'static str,
}

/// Implemented by each enum that lists the values of one policy.
pub trait PolicyValue: Copy + PartialEq {
    /// The policy whose values this enum lists.
    const POLICY: Policy;
    /// The value of GNU m4.
    const GNU: Self;

    /// Returns the value that this policy has in `policies`.
    fn of(policies: &Policies) -> Self;
}

/// Defines an enum for each policy, and `Policy` and `Policies`. An entry has the policy's type, field,
/// public name and description. Each value has its variant, public name and effect.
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

        /// A value for every policy, and the real program that those values imitate.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Policies { $(pub $field: $Policy,)+ pub original: Original }

        /// Identifies one policy.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Policy { $($Policy),+ }

        impl Policy {
            pub const ALL: &[Policy] = &[$(Policy::$Policy),+];

            pub fn name(self) -> &'static str {
                match self { $(Policy::$Policy => $name),+ }
            }

            /// Returns the description that `--list-policies` prints.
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
            /// GNU m4's policies, in which each policy has its first value.
            pub const GNU: Policies =
                Policies { $($field: [$($Policy::$Value),+][0],)+ original: Original::Gnu };

            #[inline(always)]
            fn index(&self, policy: Policy) -> usize {
                match policy { $(Policy::$Policy => self.$field as usize),+ }
            }

            /// Gives `policy` the value that is at `index` in its list of values.
            pub(super) fn set(&mut self, policy: Policy, index: usize) {
                match policy { $(Policy::$Policy => self.$field = [$($Policy::$Value),+][index]),+ }
            }
        }
    };
}

impl Policies {
    /// Returns the name and effect of the value that `policy` has here.
    pub fn value(&self, policy: Policy) -> &'static Value {
        &policy.values()[self.index(policy)]
    }

    /// Returns whether `policy` has the same value here and in `other`.
    #[inline(always)]
    pub fn agrees_with(&self, other: &Policies, policy: Policy) -> bool {
        self.index(policy) == other.index(policy)
    }

    /// Returns these policies, with `policy` changed to the value that it has in `other`.
    pub fn with_value_from(mut self, policy: Policy, other: &Policies) -> Policies {
        self.set(policy, other.index(policy));
        self
    }
}

impl DefnBuiltins {
    /// Returns whether a builtin token vanishes when an argument that holds the token is expanded.
    pub fn drops_tokens(self) -> bool {
        matches!(self, DefnBuiltins::Drop | DefnBuiltins::KeepText)
    }
}

impl MacroNames {
    /// Returns whether a run stops at a call of a macro whose text is its own name.
    pub fn rejects_call_of_itself(self) -> bool {
        matches!(self, MacroNames::NotEmpty | MacroNames::NotItself)
    }
}

impl Errors {
    /// Returns how to treat an error for which POSIX does not require a failing exit status.
    pub fn where_unspecified(self) -> Errors {
        if self == Errors::Fail { Errors::Lenient } else { self }
    }

    /// Returns how to treat an error that makes the exit status 1 even in GNU m4.
    pub fn at_least_failing(self) -> Errors {
        if self == Errors::Lenient { Errors::Fail } else { self }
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
    PlatformMacros platform_macros "platform-macros" "The macros that name the platform" {
        Gnu "gnu" "defines `__gnu__` and `__unix__`"
        Unix "unix" "defines `unix`"
        None "none" "defines no platform macro"
        UnixWord "unix-word" "defines `unix`, which expands to its own name"
        GnuWindows "gnu-windows" "defines `__gnu__` and `__windows__`"
        Windows "windows" "defines `windows`"
    }
    Builtins builtins "builtins" "Which builtins are defined at the start" {
        All "all" "has all of GNU's builtins, and no others"
        Posix "posix" "lacks the GNU extensions"
        Sysv "sysv" "lacks the GNU extensions and `mkstemp`"
        NoMkstemp "no-mkstemp" "has GNU's builtins but for `mkstemp`"
        Bsd "bsd" "has `expr`, `paste` and `spaste`, and lacks `format`, `debugmode`, `debugfile` and `__program__`"
        BsdFormat "bsd-format" "has `expr`, `paste` and `spaste`, and lacks `debugmode`, `debugfile` and `__program__`"
    }
    Maketemp maketemp "maketemp" "What `maketemp` does" {
        Create "create" "creates a file and quotes its name"
        PidWarn "pid-warn" "replaces the `X`s with the process id, with a warning"
        Pid "pid" "replaces the `X`s with the process id"
    }
    Parameters parameters "parameters" "How many digits a parameter has" {
        MultiDigit "multi-digit" "reads `$10` as the tenth argument"
        SingleDigit "single-digit" "reads `$10` as `$1`, then `0`"
    }
    EvalPrecedence eval_precedence "eval-precedence" "The precedence of operators in `eval`" {
        C "c" "ranks operators as C does"
        Sysv "sysv" "ranks `!` and `~` below comparisons, comparisons on one unchained level, and `^` level with `|`"
        OldGnu "old-gnu" "ranks `!` and `~` below comparisons, `==` level with `<`, and allows one sign before a number"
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
        SkipPower "skip-power" "skips `**`, rejects `0r`, and ends the expression at the `b` of `0b`"
        PowerRadix "power-radix" "accepts `**` and `0r`, reads a bad `0r` number as 0, and ends the expression at the `b` of `0b`"
    }
    RadixDigits radix_digits "radix-digits" "The case of the digits above 9 that `eval` prints" {
        Lower "lower" "prints digits in lower case"
        Upper "upper" "prints digits in upper case"
    }
    Errors errors "errors" "What happens after an error is reported" {
        Lenient "lenient" "goes on, and most errors leave the status 0"
        Fail "fail" "goes on, and exits with status 1"
        Stop "stop" "stops with status 1"
    }
    Numbers numbers "numbers" "How a builtin reads a malformed number such as `1x`" {
        Strict "strict" "reports an error"
        LeadingDigits "leading-digits" "reads the leading digits, or 0"
        NoSpace "no-space" "reports an error, for white space too"
        Mixed "mixed" "reads the leading digits in `substr` and `m4exit`, skips it in `undivert`, and else reports an error"
        MixedFilled "mixed-filled" "reads the leading digits in `substr` and `m4exit`, skips it in `undivert`, and else reports an error, for empty text too"
    }
    TranslitRanges translit_ranges "translit-ranges" "What `a-z` means in `translit`" {
        Range "range" "reads `a-z` as a range"
        Literal "literal" "reads `a-z` as three characters"
        Signed "signed" "reads `a-z` as a range, but ignores the rest of the list at a range that crosses the end of ASCII"
        Unchained "unchained" "reads `a-z` as a range, but `a-c-e` as `a-c`, `-` and `e`, and cuts a list to 256 characters"
    }
    Characters characters "characters" "What `len`, `index`, `substr` and `translit` count" {
        Bytes "bytes" "counts bytes"
        Locale "locale" "counts the characters of the locale"
        Whole "whole" "counts bytes, but keeps characters whole in `substr` and `translit`"
    }
    UndivertFiles undivert_files "undivert-files" "Whether `undivert` takes a file name" {
        Yes "yes" "copies the named file"
        No "no" "takes only diversion numbers"
        IfReadable "if-readable" "copies the named file without searching for it, and skips in silence one that it cannot read"
    }
    SearchPath search_path "search-path" "Whether `-I` and `M4PATH` are searched" {
        Yes "yes" "searches `-I` and `M4PATH`"
        No "no" "opens the name only as it is written"
    }
    BareBuiltins bare_builtins "bare-builtins" "What a builtin that needs arguments does without a parenthesis" {
        Text "text" "leaves the bare name as text"
        Call "call" "calls the builtin with empty arguments"
        Some "some" "calls `shift`, `errprint`, `m4wrap` and, if it has one, `format`, and leaves other bare names as text"
    }
    DefineStack define_stack "define-stack" "What `define` replaces after `pushdef`" {
        Top "top" "replaces the top definition"
        Whole "whole" "replaces the whole stack"
    }
    DefinitionLookup definition_lookup "definition-lookup" "When a call takes the definition of its macro" {
        Before "before" "takes the definition before the arguments are read"
        After "after" "takes the text that `define` has given it by the end of the arguments"
    }
    MacroNames macro_names "macro-names" "Which names and bodies a macro may have" {
        Any "any" "allows any name and any text"
        Words "words" "rejects a name that is not a word, and a macro defined as itself"
        NotEmpty "not-empty" "rejects the empty name, and a call of a macro that is defined as itself"
        NotItself "not-itself" "rejects a call of a macro that is defined as itself"
    }
    DefnBuiltins defn_builtins "defn-builtins" "What becomes of a builtin token joined with text" {
        Drop "drop" "cannot join a builtin token with anything"
        Keep "keep" "keeps a builtin token as part of a definition"
        Spell "spell" "spells a builtin token as `__builtin_NAME`, and defines just that text as the builtin"
        KeepText "keep-text" "drops a builtin token that is joined with anything, and warns of that in a definition"
    }
    Diversions diversions "diversions" "Which diversions hold text" {
        Any "any" "keeps text in any positive diversion"
        Nine "nine" "discards text diverted above 9"
    }
    EmptyCloseQuote empty_close_quote "empty-close-quote" "The closing quote when `changequote` gives none" {
        Apostrophe "apostrophe" "closes with `'`"
        Repeat "repeat" "closes with the opening quote if none is given, and never if it is empty; one empty argument restores the default quotes"
        Never "never" "closes with `'` if none is given, and never if it is empty"
        Newline "newline" "closes with a newline if none is given, and never if it is empty"
    }
    DelimiterLength delimiter_length "delimiter-length" "The longest quote or comment delimiter" {
        Any "any" "allows delimiters of any length"
        Five "five" "rejects a delimiter of more than 5 bytes"
        Cut "cut" "cuts a delimiter to 5 bytes"
    }
    CommentPrecedence comment_precedence "comment-precedence" "Which is recognised when a comment starts like a name" {
        Comments "comments" "looks for comments before names"
        Names "names" "looks for names before comments"
        Outside "outside" "looks for comments before names outside calls, and in arguments after names, commas and parentheses"
    }
    FileBoundaries file_boundaries "file-boundaries" "Which tokens and calls may continue past the end of a file" {
        Includes "includes" "lets anything span an include, and nothing span operands"
        Calls "calls" "lets the arguments of a call span any file, and nothing else"
        IncludedCalls "included-calls" "lets the arguments of a call span an include, and nothing else"
        OpenCalls "open-calls" "lets the arguments of a call span an include and wrapped text, and drops in silence a call that is not closed"
    }
    TraceScope trace_scope "trace-scope" "Which macros `traceon` marks for tracing" {
        Names "names" "marks the macros defined so far on a bare `traceon`, and a mark survives `undefine`"
        Global "global" "traces all macros after a bare `traceon`, and `undefine` removes a mark"
    }
    ExitDiversions exit_diversions "exit-diversions" "What `m4exit` does with diverted text" {
        Discard "discard" "discards diverted text"
        Write "write" "writes diverted text if the status given is 0"
    }
    ErrprintArguments errprint_arguments "errprint-arguments" "Which arguments `errprint` prints" {
        All "all" "prints all arguments, joined by spaces"
        First "first" "prints only the first argument"
    }
    EmptyIndex empty_index "empty-index" "The `index` of an empty string in an empty string" {
        Found "found" "gives 0"
        Missing "missing" "gives -1"
    }
    WrapPieces wrap_pieces "wrap-pieces" "Whether a token or a call may continue from one wrapped text into the next" {
        Joined "joined" "reads all wrapped text as one"
        Apart "apart" "reads each wrapped text on its own"
    }
    EvalShortCircuit eval_short_circuit "eval-short-circuit" "Division by zero in an operand of `&&` or `||` that is not needed" {
        Partial "partial" "forgives it, but only at the end of that operand and outside its parentheses"
        Full "full" "forgives it"
        None "none" "reports an error"
    }
    EvalSigns eval_signs "eval-signs" "What `--` and `++` mean in `eval`" {
        Invalid "invalid" "fails on `--`, `++` and the operators that assign"
        Signs "signs" "reads `--` and `++` as two signs"
        AlwaysInvalid "always-invalid" "fails on `--`, `++` and the operators that assign, before a closing parenthesis too"
    }
    EvalExponents eval_exponents "eval-exponents" "What `2 ** -1` and `0 ** 0` give" {
        Error "error" "reports an error"
        One "one" "gives 1"
        Float "float" "computes a power in floating point, drops the fraction, and gives -2147483648 if it does not fit"
    }
    EvalDigits eval_digits "eval-digits" "Which digits a number in `eval` may have" {
        Radix "radix" "takes only the digits of its radix"
        Hex "hex" "takes 0 to 9 and a to f in any radix"
        Checked "checked" "rejects a number that has no digits, or that runs into another digit or a letter"
    }
    EvalNumbers eval_numbers "eval-numbers" "What `-E` makes of a number in `eval` that is above 2147483647" {
        Accept "accept" "accepts it"
        Fail "fail" "exits with status 1, as it does for a bad digit or radix after `0r`"
    }
    EvalSyntax eval_syntax "eval-syntax" "What a malformed expression gives" {
        Error "error" "reports an error"
        BlankZero "blank-zero" "gives 0 for white space, and else reports an error"
        SoFar "so-far" "gives the value so far, or else that of the `eval` before"
    }
    EvalMessages eval_messages "eval-messages" "Which error is reported when an expression has several" {
        First "first" "reports the first fault"
        SyntaxFirst "syntax-first" "reports a fault of syntax before one of arithmetic, and has other wording for some messages"
        SyntaxFirstBase "syntax-first-base" "reports a fault of syntax before one of arithmetic, has other wording for some messages, and goes on with the base of a power that fails"
    }
    EvalRadix eval_radix "eval-radix" "Which radixes `eval` accepts for its result" {
        FromOne "from-one" "takes 1 to 36"
        FromTwo "from-two" "takes 2 to 36"
        Any "any" "takes any radix, and uses 10 for a radix below 1"
    }
    EvalWidth eval_width "eval-width" "How `eval` reads its width argument" {
        Digits "digits" "counts digits, and rejects a negative width"
        Sign "sign" "counts the sign too, and rejects a negative width"
        Any "any" "counts digits, and ignores a negative width"
    }
    Increments increments "increments" "What `incr` and `decr` do when 32 bits overflow" {
        Wrap "wrap" "wraps around"
        Error "error" "reports an error"
        Wide "wide" "counts in 64 bits, and reads a number that starts with `+` as 0"
    }
    EmptyCall empty_call "empty-call" "How a builtin treats one empty argument, as in `incr()`" {
        Argument "argument" "counts it as an argument"
        Nothing "nothing" "counts it as no argument"
    }
    LoneArgument lone_argument "lone-argument" "What `substr`, `index`, `patsubst` and `regexp` do with one argument" {
        Default "default" "treats the second argument as empty"
        Nothing "nothing" "gives nothing, or -1 for `index`"
    }
    ExcessArguments excess_arguments "excess-arguments" "What a builtin does with more arguments than it takes" {
        Warn "warn" "warns"
        Ignore "ignore" "ignores them in silence"
    }
    IfelseArguments ifelse_arguments "ifelse-arguments" "What `ifelse` gives with 5, 8, ... arguments if nothing matches" {
        LastButOne "last-but-one" "gives the last but one"
        Nothing "nothing" "gives nothing"
    }
    IfdefArguments ifdef_arguments "ifdef-arguments" "What `ifdef` does with more than three arguments" {
        Three "three" "takes the first three"
        Chain "chain" "tests the third as another name, and so on"
    }
    DefnArguments defn_arguments "defn-arguments" "What `defn` does with several names" {
        All "all" "gives each definition in order"
        First "first" "gives only the first definition"
        Reversed "reversed" "gives the definitions last first"
    }
    IndirTokens indir_tokens "indir-tokens" "Whether `indir` and `builtin` pass builtin tokens to the macro that they call" {
        Pass "pass" "passes them on"
        Drop "drop" "drops them"
    }
    BuiltinNames builtin_names "builtin-names" "The names that `builtin` takes under `-P`" {
        Plain "plain" "takes names without `m4_`"
        Prefixed "prefixed" "takes names with `m4_`"
    }
    EmptyCloseComment empty_close_comment "empty-close-comment" "The end of a comment when `changecom` gives an empty one" {
        Newline "newline" "ends it at a newline"
        Never "never" "never ends it"
    }
    QuotePrecedence quote_precedence "quote-precedence" "Which is recognised when a string starts like a name or a comment" {
        Last "last" "looks for strings after comments and names"
        AfterNames "after-names" "looks for strings after names, and before comments"
        First "first" "looks for strings first"
    }
    CallPrecedence call_precedence "call-precedence" "Which is recognised when a delimiter starts with `(` or white space" {
        Delimiters "delimiters" "looks for delimiters first"
        Calls "calls" "takes a `(` after a name for the start of a call, and skips white space before an argument"
    }
    UnclosedText unclosed_text "unclosed-text" "What becomes of a string or a comment that the input ends in" {
        Drop "drop" "drops it and fails"
        Write "write" "writes it and fails"
        Comments "comments" "writes it, and fails only for a string"
    }
    UndivertCurrent undivert_current "undivert-current" "What `undivert` of the current diversion does" {
        Ignore "ignore" "does nothing"
        Error "error" "reports an error"
    }
    MissingInclude missing_include "missing-include" "What `include` does with a file that it cannot open" {
        Fail "fail" "reports an error that makes the status 1"
        Report "report" "reports an error that leaves the status 0"
        Named "named" "reports an error that makes the status 1, unless the name is empty"
        GoOn "go-on" "reports an error that makes the status 1, and goes on even if other errors stop it"
    }
    Directories directories "directories" "What reading a directory as a file does" {
        Missing "missing" "treats it as a file that cannot be opened"
        Error "error" "fails, in `sinclude` too"
        Empty "empty" "reads it as empty"
    }
    Templates templates "templates" "A template of `mkstemp` that ends in fewer than six `X`s" {
        Pad "pad" "adds what is missing"
        Error "error" "reports an error"
        Short "short" "replaces only the `X`s that it has"
    }
    Patterns patterns "patterns" "The syntax of `regexp` and `patsubst`" {
        Emacs "emacs" "reads Emacs patterns, by the characters of the locale"
        EmacsBytes "emacs-bytes" "reads Emacs patterns, by bytes, and rejects a range that runs backward"
        Extended "extended" "reads POSIX extended patterns, by bytes"
        Rewritten "rewritten" "rewrites Emacs patterns as POSIX extended ones, and matches bytes"
    }
    Replacements replacements "replacements" "How a replacement names the whole match" {
        Escaped "escaped" "reads `\\&` as the match, and drops any other backslash"
        Ampersand "ampersand" "reads `&` as the match, and keeps a backslash that escapes nothing"
        Backslashes "backslashes" "reads `\\&` as the match, and keeps a backslash that escapes nothing"
    }
    Formats formats "formats" "Which conversions `format` accepts" {
        Checked "checked" "has those of C99, and drops one whose flags C leaves open"
        Unchecked "unchecked" "lacks `%a`, `hh` and `'`, and takes any flags"
        Strings "strings" "has only `%s` and `%c`, and fails on any other or on a missing argument"
        StringsSigned "strings-signed" "has only `%s` and `%c`, fails on any other or on a missing argument, and drops a text whose precision is negative"
    }
    Sysval sysval "sysval" "What `sysval` gives" {
        Exit "exit" "gives the exit status of the last command"
        Wait "wait" "gives the raw wait status of the last `syscmd`"
    }
    ShellDash shell_dash "shell-dash" "A shell command that starts with `-` or `+`" {
        Option "option" "lets the shell take it for an option"
        Command "command" "runs it as a command"
    }
    ExitStatus exit_status "exit-status" "What `m4exit` does with a status outside 0 to 255" {
        Error "error" "reports an error, and exits with 1"
        Modulo "modulo" "takes it modulo 256"
    }
    ExitAfterError exit_after_error "exit-after-error" "What `m4exit(0)` does after an error that made the status 1" {
        Fail "fail" "exits with status 1"
        Succeed "succeed" "exits with status 0"
    }
    LineNumbers line_numbers "line-numbers" "The location that `__line__` and `__file__` give" {
        Call "call" "gives where the outermost call began"
        Reading "reading" "gives the current reading position, and no location in wrapped text"
        Ahead "ahead" "gives the current reading position, which is one byte past a name"
    }
    SyncLines sync_lines "sync-lines" "Where `-s` puts `#line` directives" {
        Tokens "tokens" "puts one before a token that starts a line, with the line on which the token began"
        Lines "lines" "puts one before any line, with the current reading position"
        Newlines "newlines" "puts one after a newline and at each change of file, always with the file's name"
    }
    OptionOrder option_order "option-order" "What `-D`, `-U`, `-s` and `-t` do after a file" {
        InOrder "in-order" "lets them act from there on"
        First "first" "lets them act before any file"
        Files "files" "takes them for the names of files"
    }
    OptionBuiltins option_builtins "option-builtins" "What `-D` and `-U` do to a builtin" {
        Change "change" "changes it"
        Keep "keep" "leaves it as it is"
    }
    MissingOperand missing_operand "missing-operand" "What happens after an operand that cannot be opened" {
        GoOn "go-on" "goes on, and exits with status 1"
        Stop "stop" "stops with status 1"
    }
    StdinTwice stdin_twice "stdin-twice" "What a second `-` among the operands does" {
        Read "read" "reads on"
        Fail "fail" "makes the status 1"
    }
    FatalWarnings fatal_warnings "fatal-warnings" "What a warning does under one `-E`" {
        Status "status" "goes on, and exits with status 1"
        Stop "stop" "stops with status 1"
        Ignore "ignore" "goes on, and leaves the status 0"
    }
    NestingLimit nesting_limit "nesting-limit" "How deep calls may nest without `-L`" {
        Memory "memory" "allows about as many as memory holds"
        Small "small" "stops past 1,024"
    }
    DollarHash dollar_hash "dollar-hash" "Whether the `#` of a `$#` in a file starts a comment" {
        Comment "comment" "starts a comment there"
        Text "text" "reads `$#` as text, and expands what follows"
    }
    WordStart word_start "word-start" "Whether a name is seen right after a letter such as `é`" {
        Ascii "ascii" "starts a word only at an ASCII letter, and so sees the name"
        Locale "locale" "starts a word at any letter of the locale, and so does not see the name"
    }
    PortabilityWarnings portability_warnings "portability-warnings" "Whether input that relies on more than POSIX specifies causes warnings" {
        Off "off" "accepts it in silence"
        On "on" "leaves the result open, and warns"
    }
}
