//! Every option, once. The parser, `--help`, the man page, the completions and `docs/options.md`
//! all come from here. Names are public: never change or drop one.

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    None,
    Required(&'static str),
    /// It must be joined to the option: `-dV`, `--debug=V`.
    Optional(&'static str),
}

pub struct Flag {
    pub key: Key,
    pub short: Option<u8>,
    /// Empty if there is none.
    pub long: &'static str,
    pub value: Value,
    pub section: &'static str,
    pub help: &'static str,
}

macro_rules! flags {
    ($($section:literal { $($Key:ident $short:literal $long:literal $kind:ident $($value:literal)? => $help:literal)+ })+) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Key { $($($Key,)+)+ }

        pub const FLAGS: &[Flag] = &[$($(Flag {
            key: Key::$Key,
            short: $short.as_bytes().first().copied(),
            long: $long,
            value: Value::$kind $(($value))?,
            section: $section,
            help: $help,
        },)+)+];
    };
}

flags! {
    "Input and output" {
        Define "D" "define" Required "NAME[=TEXT]" => "Define NAME as TEXT, or as nothing."
        DefineLiteral "" "define-literal" Required "NAME=TEXT" => "Define NAME to expand to exactly TEXT. No quote, comma, comment, parameter or macro in TEXT has any effect."
        Undefine "U" "undefine" Required "NAME" => "Undefine NAME."
        Include "I" "include" Required "DIRECTORY" => "Look for files in DIRECTORY after the working directory, and before those in M4PATH."
        PrefixBuiltins "P" "prefix-builtins" None => "Start the name of every builtin with m4_."
        SyncLines "s" "synclines" None => "Write #line directives for a C compiler."
        Interactive "i" "interactive" None => "Write output at once, and ignore interrupts."
        FreezeState "F" "freeze-state" Required "FILE" => "Save the state in FILE at the end, in place of writing the diversions."
        ReloadState "R" "reload-state" Required "FILE" => "Start from the state saved in FILE."
        Makedep "" "makedep" Required "FILE" => "Write a Make rule to FILE that names the files read, but for those that the run created."
        MakedepTarget "" "makedep-target" Required "TARGET" => "Make TARGET the target of that rule. It may be repeated."
        MakedepPhony "" "makedep-phony" None => "Add an empty rule for each of those files but the operands, so that Make goes on when one is deleted."
    }
    "Dialects" {
        Profile "" "profile" Required "PROFILE" => "Act as gnu (the default), traditional, posix, sysv, macos, freebsd, openbsd or gnu-1.4.20. It overrides M4_PROFILE."
        Gnu "g" "gnu" None => "The same as --profile=gnu."
        Traditional "G" "traditional" None => "The same as --profile=traditional."
        Policy "" "policy" Required "POLICY=VALUE" => "Change one policy on top of the profile."
        ListPolicies "" "list-policies" None => "Print each policy with its values, and exit."
    }
    "Portability" {
        Check "" "check" Optional "PROFILE,..." => "Report what would go differently under these profiles, by default all the others. The word real means macos, freebsd, openbsd and sysv. This runs the input, shell commands included, and sees only the branches that ran. The status is 0 for nothing found, 1 for findings and 2 if the check could not finish."
        MessageFormat "" "message-format" Required "FORMAT" => "Print findings and comparisons as human (the default), short or json."
        Allow "" "allow" Required "RULE[:NAME],..." => "Do not report these rules, or with NAME not for that macro."
        Explain "" "explain" Required "RULE" => "Describe a rule with a bad and a good example, and exit."
        ListRules "" "list-rules" None => "Print the name of each rule, and exit."
        Compare "" "compare" Required "PROFILE,..." => "Run the input under each profile, and print how each differs from the first, with the proved causes. The word all compares every other profile with the current one, and the word real those that it means for --check. Proving runs the input again, so shell commands may run several times. The status is 0 for the same, 1 for different and 2 for trouble."
        CompareTimeout "" "compare-timeout" Required "SECONDS" => "Cut each run of a comparison short after this time. The default is 10."
    }
    "Warnings" {
        FatalWarnings "E" "fatal-warnings" None => "Exit with status 1 after a warning. Given twice, stop at the first."
        Quiet "Q" "quiet" None => "Do not warn of the number of arguments to a builtin, of portability or of UTF-16."
        Silent "" "silent" None => "The same as --quiet."
        WarnMacroSequence "" "warn-macro-sequence" Optional "PATTERN" => "Warn of definitions that match PATTERN, by default those with ${ or a parameter of several digits."
    }
    "Limits" {
        NestingLimit "L" "nesting-limit" Required "N" => "Allow N nested calls; 0 for any number. The default is 1000000."
        MemoryLimit "" "memory-limit" Required "SIZE" => "Allow about SIZE bytes of memory, with K, M or G for a unit; 0 for any amount. The default is 1G."
        IncludeLimit "" "include-limit" Required "N" => "Allow N nested includes; 0 for any number. The default is 1000."
        ExpansionLimit "" "expansion-limit" Required "N" => "Allow N calls in all, which stops endless loops. The default is 0, for any number."
        SearchLimit "" "search-limit" Required "N" => "Allow a pattern N steps of backtracking in one text, and 64 for each byte; 0 for any number. The default is 10000000000."
        Sandbox "" "sandbox" None => "Let input run no command, write no file, and read only under the working directory and the -I directories."
    }
    "Debugging" {
        Lint "" "lint" None => "Run as usual, and report likely mistakes on standard error. With -E, a finding makes the status 1."
        Backtrace "" "backtrace" None => "Add the chain of calls, with arguments and source lines, to each warning and error, and to an interrupt. Guess at the cause of a string or a call that is never closed."
        Why "" "why" Required "TEXT" => "For the first few places where TEXT appears in the output, report the calls that produced it on standard error."
        Timings "" "timings" Optional "FILE" => "Report the calls, own time and total time of each macro on standard error, and write folded stacks for a flame graph to FILE."
        Trace "t" "trace" Required "NAME" => "Trace the calls of NAME."
        Debug "d" "debug" Optional "FLAGS" => "Choose what traces show, by default aeq: a arguments, c each stage of a call, e expansion, f file, i changes of input file, l line, p path searches, q quotes, t all macros, x call numbers, V all of these."
        DebugFile "" "debugfile" Optional "FILE" => "Append traces to FILE. An empty name discards them, and none means standard error."
        ArgLength "l" "arglength" Required "N" => "Cut the arguments and expansions in traces at N bytes."
    }
    "Information" {
        Help "" "help" None => "Print a summary of the options, and exit."
        Version "" "version" None => "Print the version, and exit."
        Generate "" "generate" Required "KIND" => "Print the man page (man) or shell completions (bash, zsh, fish), and exit."
    }
    "Old options" {
        ErrorOutput "o" "error-output" Required "FILE" => "Like --debugfile, but from the start."
        OldInteractive "e" "" None => "The same as --interactive, with a warning."
        HashSize "H" "hashsize" Required "N" => "Ignored."
        Diversions "N" "diversions" Required "N" => "Ignored, with a warning."
        PushBack "B" "" Required "N" => "Ignored, with a warning."
        StackSize "S" "" Required "N" => "Ignored, with a warning."
        TokenSize "T" "" Required "N" => "Ignored, with a warning."
    }
}

/// GNU m4's long options, in the order in which it lists them. A prefix of one never means ours.
pub const GNU_NAMES: &str = "arglength debug define error-output fatal-warnings freeze-state gnu hashsize include \
    interactive nesting-limit prefix-builtins quiet reload-state silent synclines trace traditional undefine \
    debugfile diversions warn-macro-sequence help version";
