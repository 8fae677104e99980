//! Short programs, made of the corner cases in which dialects differ.

use super::{Dice, languages};
use crate::run::Job;

/// Templates of statements, with one family of builtins in each entry. [`fill`] replaces `%` with some
/// text, `&` with a name, `~` with something like a number, `!` with an expression, `^` with a file,
/// `@` with a delimiter and `§` with a percent sign.
const STATEMENTS: &[&str] = &[
    "define(`&',%) define(`&',%) pushdef(`&',%) popdef(`&') undefine(`&') popdef(`&',`&') define(`&') define() define(,%) \
     define(`&',defn(`&')) define(`&',defn(`&',`&')) define(`a',`[$1|$2]') define(`b',`$#:$@') define(`c',`$*$10') \
     define(`a-b',%) define(`b',`__builtin_len')",
    "& & &(%) &(%,%) &() &(%,%,%) defn(`&') defn(`&',`&') defn(`&',`&',`&') defn() a(define(`a',%)) a(pushdef(`a',%)) \
     indir(`&',%) indir() builtin(`&',%) builtin() indir(`define',`a',defn(`&')) len(defn(`&'))",
    "ifdef(`&',%,%) ifdef(`&',%) ifdef(`&',%,`&',%,%) ifdef(`&',%,`&',%) ifdef(`&') ifelse(%,%,%) ifelse(%,%,%,%) \
     ifelse(%,%,%,%,%) ifelse(%,%,%,%,%,%) ifelse(%,%,%,%,%,%,%,%) ifelse(%) ifelse(%,%) shift(%,%) shift(%) shift()",
    "len(%) len(%,%) index(%,%) index(%) substr(%,~) substr(%,~,~) substr(%) translit(%,%,%) translit(%,%) translit(%) \
     translit(%,`a-z',`A-Z') regexp(%,%) regexp(%,%,%) regexp(%) patsubst(%,%,%) patsubst(%,%) patsubst(%) \
     patsubst(%,`\\(.\\)',`<\\1>') patsubst(%,`(.)',`<&>') format(`§s-§d',%,~) format(`§5s',%)",
    "incr(~) decr(~) incr(2147483647) decr(-2147483648) incr(2147483648) incr(~,~) eval(!) eval(!) eval(!) eval(~) eval(!,~) eval(!,~,~) eval(!,16) eval(!,,~) expr(!)",
    "divert(~) divert(1) divert(2) divert(0) divert␣ divnum␣ undivert(~) undivert(~,~) undivert␣ undivert(1) undivert(^) \
     m4wrap(%) m4wrap(%) m4wrap(%,%) m4wrap(`m4wrap(%)') ifelse(~,1,`m4exit(~)') errprint(%) errprint(%,%)",
    "include(^) include(^) sinclude(^) paste(^) spaste(^) __line__␣ __line__\n __file__␣ a(\n__line__\n) dnl␣gone\n dnl(%)\n \
     #␣a\n syscmd(`exit␣3') esyscmd(`echo␣a;exit␣2') syscmd(`echo␣a') syscmd() sysval␣ \
     ifdef(`mkstemp',%,%)",
    "changequote(@,@)%changequote␣ changequote(@)%changequote␣ changecom(@,@) changecom(@) changecom␣ changequote(`[',`]')[a]changequote␣ \
     traceon(`&') traceoff␣ dumpdef(`&') debugmode(`a') % % %",
];

const TEXTS: &str = "∅ ∅ a a b `a' `b' `x' x␣y hello `hello,␣world' 1 12 ␣ . - é aéb (x) \n `\n' ``a'' l $1 `$1' $#␣a\n ; /* */ [ ] < >";
const NAMES: &str =
    "a a a a b b c nosuch len len incr shift divnum unix __gnu__ format regexp expr errprint m4wrap index";
const NUMBERS: &str = "0 1 1 1 2 2 3 9 10 -1 -5 ∅ 1x x `␣1' 1␣ +2 010 37 256 4294967297";
const DELIMITERS: &str = "`[' `]' `<' `>' `/*' `*/' `;' `' `' `#' `<<<<<<' `x' `(' `,' `\n' `␣'";
/// The files that a program can include. Several end in the middle of a token or a call.
const FILES: [(&str, &str); 7] = [
    ("word.m4", "hello a\n"),
    ("cut.m4", "le"),
    ("string.m4", "`open"),
    ("call.m4", "len(ab"),
    ("comment.m4", "# note"),
    ("line.m4", "one\n__line__ __file__\ndnl"),
    ("folder/empty.m4", ""),
];

/// Returns a program of one to five statements.
pub fn corners(seed: u64) -> Job {
    let dice = &mut Dice::new(seed);
    let options = [dice.word("-s -E -P -Da=1 -Dlen=x -Ulen -Dc ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅")];
    let statement = |dice: &mut Dice| {
        let family = dice.pick(STATEMENTS);
        let text: String = dice.word(family).chars().map(|mark| fill(dice, mark)).collect();
        text + &dice.word("\n \n ␣ ␣ . ∅")
    };
    let start = dice.word("define(`a',`A') define(`a',`[$1]')define(`b',`B') ∅");
    let input = [start, statement(dice), dice.several(4, statement), dice.word("\n \n \n \n \n ∅")].concat();
    // The random name of a temporary file must not reach the output. So the call comes first, before
    // any statement can redefine `len`, and only in a run without options.
    let temporary =
        dice.word("len(mkstemp(`tXXXXXX')) len(mkstemp(`tXX')) len(maketemp(`tXXX')) len(maketemp(`t'))");
    let makes_temporary_file = options[0].is_empty() && dice.one_in(30);
    let input = if makes_temporary_file { temporary + "\n" + &input } else { input };
    let job = Job::new(options.into_iter().filter(|option| !option.is_empty()), input);
    FILES.iter().fold(job, |job, (name, text)| job.with_file(name, *text))
}

/// Returns the text for one character of a template in [`STATEMENTS`].
fn fill(dice: &mut Dice, mark: char) -> String {
    match mark {
        '%' => dice.word(TEXTS) + &dice.several(1, |dice| dice.word(TEXTS)),
        '&' => dice.word(NAMES),
        '~' => dice.word(NUMBERS),
        '!' => languages::expression(dice, 2),
        '@' => dice.word(DELIMITERS),
        '^' if dice.one_in(3) => dice.word("`none' `folder' ∅"),
        '^' => format!("`{}'", dice.pick(&FILES).0),
        '§' => "%".to_owned(),
        other => other.to_string(),
    }
}
