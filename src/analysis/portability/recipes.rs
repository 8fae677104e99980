//! Recipes: what to write where no edit is mechanical. `--explain` prints those of a rule.
//!
//! A test runs each: both inputs must print the same under `gnu`, and only the first may have a finding of the rule.

pub struct Recipe {
    pub rule: &'static str,
    /// The goal of the recipe, in words that complete the heading "To ...".
    pub purpose: &'static str,
    pub before: &'static str,
    pub after: &'static str,
}

pub const RECIPES: &[Recipe] = &[
    Recipe {
        rule: "gnu-builtin",
        purpose: "pad a number with zeros, without `format`",
        before: "format(`%04d', 42)",
        after: "eval(42, 10, 4)",
    },
    Recipe {
        rule: "gnu-builtin",
        purpose: "pad text with spaces, without `format`",
        before: "define(`row', `format(`%-6s|%4s', `$1', `$2')')dnl\nrow(`ab', `7')",
        after: "define(`pad', `substr(`                ', 0, eval(($1 > len(`$2')) * ($1 - len(`$2'))))')dnl\n\
            define(`row', `$1`'pad(6, `$1')|pad(4, `$2')$2')dnl\n\
            row(`ab', `7')",
    },
    Recipe {
        rule: "gnu-builtin",
        purpose: "write a byte in hexadecimal, without `format`",
        before: "define(`byte', `format(`0x%02x', $1)')dnl\nbyte(171)",
        after: "define(`digit', `substr(`0123456789abcdef', eval(($1) & 15), 1)')dnl\n\
            define(`byte', `0x`'digit(($1) / 16)`'digit($1)')dnl\n\
            byte(171)",
    },
    Recipe {
        rule: "gnu-builtin",
        purpose: "take the text before or after a separator, without `regexp`",
        before: "regexp(`src/sum_i4.c', `\\([^/_]*\\)_', `\\1')",
        after: "define(`before', `substr(`$1', 0, index(`$1$2', `$2'))')dnl\n\
            define(`after_last', `ifelse(index(`$1', `$2'), -1, `$1',\n  \
            `after_last(substr(`$1', eval(index(`$1', `$2') + len(`$2'))), `$2')')')dnl\n\
            before(after_last(`src/sum_i4.c', `/'), `_')",
    },
    Recipe {
        rule: "gnu-builtin",
        purpose: "replace each occurrence of some text, without `patsubst`",
        before: "patsubst(`a::b::c', `::', `/')",
        after: "define(`replace', `ifelse(index(`$1', `$2'), -1, `$1',\n  \
            `substr(`$1', 0, index(`$1', `$2'))$3`'replace(\n    \
            substr(`$1', eval(index(`$1', `$2') + len(`$2'))), `$2', `$3')')')dnl\n\
            replace(`a::b::c', `::', `/')",
    },
    Recipe {
        rule: "gnu-builtin",
        purpose: "read the output of a command, without `esyscmd`",
        before: "define(`answer', esyscmd(`printf 42'))answer",
        after: "syscmd(`printf 42 >answer.tmp')define(`answer', include(`answer.tmp'))answer",
    },
    Recipe {
        rule: "pattern-syntax",
        purpose: "take out a group, by deleting the text before it and after it",
        before: "regexp(`sum_i4.c', `_\\([a-z][0-9]+\\)\\.c$', `\\1')",
        after: "patsubst(patsubst(`sum_i4.c', `[.]c$', `'), `^.*_', `')",
    },
    Recipe {
        rule: "pattern-syntax",
        purpose: "take a match at the end of the text, without `\\&`",
        before: "regexp(`src/sum.c', `[^/]*$', `\\&')",
        after: "substr(`src/sum.c', regexp(`src/sum.c', `[^/]*$'))",
    },
    Recipe {
        rule: "pattern-syntax",
        purpose: "match one of several words, without `\\|`",
        before: "patsubst(`cat or dog', `cat\\|dog', `pet')",
        after: "patsubst(patsubst(`cat or dog', `cat', `pet'), `dog', `pet')",
    },
    Recipe {
        rule: "eval-extension",
        purpose: "raise a number to a power, without `**`",
        before: "eval(10 ** 3)",
        after: "define(`power', `ifelse($2, 0, 1, `eval(($1) * power($1, decr($2)))')')dnl\npower(10, 3)",
    },
    Recipe {
        rule: "diversion-number",
        purpose: "keep text for the end, without a diversion",
        before: "divert(10)late\ndivert(0)early",
        after: "define(`at_end', `')m4wrap(`at_end')dnl\ndefine(`at_end', defn(`at_end')`late\n')early",
    },
];
