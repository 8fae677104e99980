//! The table of options. The parser, `--help`, the man page, the completions and `docs/options.md` all come
//! from it. The names of options are public: never change or drop one.

/// Whether an option takes a value, and the word that `--help` shows for the value.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    None,
    Required(&'static str),
    /// An optional value must be in the same argument as the option: `-dV`, `--debug=V`.
    Optional(&'static str),
}

/// One option of the command.
pub struct Flag {
    pub key: Key,
    pub short: Option<u8>,
    /// The long name without its `--`, or empty if the option has only a letter.
    pub long: &'static str,
    pub value: Value,
    /// The heading under which `--help` lists the option.
    pub section: &'static str,
    /// The description. The shell completions show only its first sentence.
    pub help: &'static str,
}

/// Defines `Key` and `FLAGS`. Each entry has a key, a letter, a long name, the kind of value and a
/// description.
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
        Define "D" "define" Required "NAME[=TEXT]" => "Define NAME as TEXT, or as empty if TEXT is left out."
        DefineLiteral "" "define-literal" Required "NAME=TEXT" => "Define NAME to expand to exactly TEXT. No quote, comma, comment, parameter or macro in TEXT has any effect."
        Undefine "U" "undefine" Required "NAME" => "Undefine NAME."
        Include "I" "include" Required "DIRECTORY" => "Look for files in DIRECTORY after the working directory, and before the directories in M4PATH."
        PrefixBuiltins "P" "prefix-builtins" None => "Start the name of every builtin with m4_."
        SyncLines "s" "synclines" None => "Write #line directives for a C compiler."
        Interactive "i" "interactive" None => "Write output without buffering, and ignore interrupts."
        FreezeState "F" "freeze-state" Required "FILE" => "Save the state in FILE at the end, instead of writing the diversions."
        ReloadState "R" "reload-state" Required "FILE" => "Start from the state saved in FILE."
        Makedep "" "makedep" Required "FILE" => "Write a rule for Make or Ninja to FILE, listing the files that were read. Files that the run created are left out."
        MakedepTarget "" "makedep-target" Required "TARGET" => "Use TARGET as the target of the --makedep rule. This option may be repeated."
        MakedepPhony "" "makedep-phony" None => "With --makedep, add an empty rule for each listed file that is not an operand, so that Make goes on when the file is deleted."
    }
    "Dialects" {
        Profile "" "profile" Required "PROFILE" => "Act as gnu (the default), traditional, posix, sysv, macos, freebsd, openbsd, gnu-1.4.20, gnu-1.4.21, freebsd-g or openbsd-g. This option overrides M4_PROFILE."
        Gnu "g" "gnu" None => "The same as --profile=gnu, unless the environment chooses another version of GNU m4, which stays, or a BSD m4, which takes its -g form. For --check and --compare, freebsd and openbsd then mean freebsd-g and openbsd-g."
        Traditional "G" "traditional" None => "The same as --profile=traditional."
        Policy "" "policy" Required "POLICY=VALUE" => "Override the profile's value for one policy. A policy is a point on which m4 dialects differ."
        ListPolicies "" "list-policies" None => "Print each policy with its values, and exit."
    }
    "Portability" {
        Check "" "check" Optional "PROFILE,..." => "Report where the input would behave differently under these profiles, by default all but the current one, freebsd-g and openbsd-g. The word real means macos, freebsd, openbsd and sysv. The check runs the input, shell commands included, and also reads the macros and branches that did not run. The status is 0 for nothing found but notes, 1 for findings and 2 if the check could not finish."
        Fix "" "fix" Optional "diff" => "With --check, edit the files to mend the findings that are mechanical. Each edit is proved by running the input again, shell commands included, and the proof covers this input only. With the value diff, print the patch and edit nothing."
        Strict "" "strict" None => "Make the status 1 for any finding of --check or --lint, notes included. With --fix, also mend code that did not run."
        MessageFormat "" "message-format" Required "FORMAT" => "Print findings and comparisons as human (the default), short or json."
        Allow "" "allow" Required "RULE[:NAME],..." => "Do not report findings of these rules. With NAME, omit only the findings about that macro."
        Explain "" "explain" Required "RULE" => "Describe a rule with a bad and a good example, and exit."
        ListRules "" "list-rules" None => "Print the name and title of each rule, and exit."
        Compare "" "compare" Required "PROFILE,..." => "Run the input under each profile, and print how each result differs from the first, and which policies cause the difference. The word all compares every other profile but freebsd-g and openbsd-g with the current one, and the word real does so for macos, freebsd, openbsd and sysv. Each cause is proved by running the input again, so shell commands may run several times. The status is 0 if the results are the same, 1 if any is different or unknown, and 2 if the comparison could not finish."
        CompareTimeout "" "compare-timeout" Required "SECONDS" => "Stop each run of --compare after this time. The default is 10."
    }
    "Warnings" {
        FatalWarnings "E" "fatal-warnings" None => "Exit with status 1 after a warning. If given twice, stop at the first warning."
        Quiet "Q" "quiet" None => "Do not warn about the number of arguments to a builtin, about portability, or about input in UTF-16."
        Silent "" "silent" None => "The same as --quiet."
        WarnMacroSequence "" "warn-macro-sequence" Optional "PATTERN" => "Warn about definitions that match PATTERN. The default pattern finds ${ and a parameter of several digits."
    }
    "Limits" {
        NestingLimit "L" "nesting-limit" Required "N" => "Allow at most N nested calls; 0 means no limit. The default is 1000000."
        MemoryLimit "" "memory-limit" Required "SIZE" => "Allow about SIZE bytes of memory, with an optional unit K, M or G; 0 means no limit. The default is 1G."
        IncludeLimit "" "include-limit" Required "N" => "Allow at most N nested includes; 0 means no limit. The default is 1000."
        ExpansionLimit "" "expansion-limit" Required "N" => "Allow at most N calls in total, which stops endless loops. The default is 0, which means no limit."
        SearchLimit "" "search-limit" Required "N" => "Allow a pattern at most N steps of backtracking in one text, plus 64 for each byte of the text; 0 means no limit. The default is 10000000000."
        Sandbox "" "sandbox" None => "Forbid the input to run commands, to write files, and to read files outside the working directory and the -I directories."
    }
    "Debugging" {
        Lint "" "lint" None => "Run as usual, and report likely mistakes on standard error. With -E, a finding makes the status 1."
        Backtrace "" "backtrace" None => "Add the chain of calls, with arguments and source lines, to each warning and error, and to an interrupt. Suggest a cause when a string or a call is never closed."
        Why "" "why" Required "TEXT" => "For the first few places where TEXT appears in the output, report on standard error where it was written and which calls output it."
        WhyLine "" "why-line" Required "N" => "Like --why, for line N of the output."
        Timings "" "timings" Optional "FILE" => "Report the macros and the lines that take the most time on standard error. With FILE, also write folded stacks for a flame graph to it."
        ShowAll "" "show-all" None => "Do not shorten reports: list the calls inside installed and frozen libraries, every row of --timings, every finding in full, and for --check the macros that never ran and the notes on them."
        Trace "t" "trace" Required "NAME" => "Trace the calls of NAME."
        Debug "d" "debug" Optional "FLAGS" => "Choose what traces show, by default aeq: a arguments, c each stage of a call, e expansion, f file, i changes of input file, l line, p path searches, q quotes, t all macros, x call numbers, V all of these."
        DebugFile "" "debugfile" Optional "FILE" => "Append traces to FILE. If FILE is empty, discard them; if it is left out, write them to standard error."
        ArgLength "l" "arglength" Required "N" => "Truncate the arguments and expansions in traces to N bytes."
    }
    "Information" {
        Help "" "help" None => "Print a summary of the options, and exit."
        Version "" "version" None => "Print the version, and exit."
        Generate "" "generate" Required "KIND" => "Print the man page (man) or shell completions (bash, zsh, fish), and exit."
    }
    "Old options" {
        ErrorOutput "o" "error-output" Required "FILE" => "Like --debugfile, but takes effect before any input is read."
        OldInteractive "e" "" None => "The same as --interactive, with a warning."
        HashSize "H" "hashsize" Required "N" => "Ignored."
        Diversions "N" "diversions" Required "N" => "Ignored, with a warning."
        PushBack "B" "" Required "N" => "Ignored, with a warning. With --check or --compare, it is instead the size of the buffers of System V m4."
        StackSize "S" "" Required "N" => "Ignored, with a warning. With --check or --compare, it is instead the size of the call stack of System V m4."
        TokenSize "T" "" Required "N" => "Ignored, with a warning. With --check or --compare, it is instead the longest word of System V m4."
    }
}

/// GNU m4's long options, in the order in which its messages list them. A prefix of one of these never
/// selects an option that only polym4 has.
pub const GNU_NAMES: &str = "arglength debug define error-output fatal-warnings freeze-state gnu hashsize include \
    interactive nesting-limit prefix-builtins quiet reload-state silent synclines trace traditional undefine \
    debugfile diversions warn-macro-sequence help version";
