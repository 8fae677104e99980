//! Whole programs that mix all features.
//!
//! The programs are built to end: a body names only macros of lower rank, which is the index in
//! `MACROS`, and recursion is over lists that shrink. A stray quote can still make a program endless,
//! and the caller then sets it aside.

use super::{Dice, languages};
use crate::run::Job;

/// The file that holds the part of a [`Flavour::Freezable`] program before the freeze.
pub const FIRST_HALF: &str = "first.m4";
const INCLUDED: &str = "part.m4";
const MACROS: [&str; 6] =
    ["a", "bb", "c_", "_d1", "a_name_of_seventeen", "a_name_that_is_longer_than_one_block"];

/// Which features a program may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Flavour {
    Anything,
    /// Nothing depends on state that a frozen file does not hold.
    Freezable,
    /// The program is short and has few hazards, so that `--check` often reports nothing.
    NearlyPortable,
}

/// Returns a program, with its options and the files that it reads.
pub fn program(seed: u64, flavour: Flavour) -> Job {
    let mut dice = Dice::new(seed);
    let stray_odds = dice.pick(&[50, 1000, 100_000, 100_000]);
    let mut writer = Writer { dice, flavour, quotes: ["`", "'"], stray_odds, may_include: false };
    let included = writer.text(Scope { rank: 2, depth: 2, in_body: false });
    writer.may_include = true;
    let mut job = Job::new(writer.options(), "").with_file(INCLUDED, included);
    if flavour == Flavour::Freezable {
        job = job.with_file(FIRST_HALF, writer.statements());
    }
    Job { input: writer.statements().into(), ..job }
}

struct Writer {
    dice: Dice,
    flavour: Flavour,
    /// The quotes that are probably in force at this point of the program.
    quotes: [&'static str; 2],
    /// One item in this many is a stray delimiter.
    stray_odds: usize,
    /// `false` while the included file is being written, so that it cannot include itself.
    may_include: bool,
}

/// The limits on the text that is being generated.
#[derive(Clone, Copy)]
struct Scope {
    /// The text may name only macros of a lower rank than this.
    rank: usize,
    /// How much deeper calls and strings may nest.
    depth: usize,
    /// Whether the text is part of a body, where it may use parameters.
    in_body: bool,
}

impl Writer {
    fn options(&mut self) -> Vec<String> {
        let choices = match self.flavour {
            Flavour::Anything => &[
                "-G -G ∅ ∅ ∅",
                "-s ∅ ∅",
                "-d -dV -daeqc -dflxi -dte ∅ ∅ ∅ ∅",
                "-Q -E -l6 -L4 -ta -Dbb=$1 -Ulen ∅ ∅ ∅ ∅ ∅ ∅ ∅ ∅",
            ][..],
            Flavour::NearlyPortable => &["-s -E -Q -ta ∅ ∅ ∅ ∅ ∅ ∅"],
            Flavour::Freezable => &[],
        };
        choices.iter().map(|choice| self.dice.word(choice)).filter(|option| !option.is_empty()).collect()
    }

    fn quote(&self, text: &str) -> String {
        format!("{}{text}{}", self.quotes[0], self.quotes[1])
    }

    /// Rewrites m4 text from the default quotes to the current ones.
    fn requote(&self, text: &str) -> String {
        let quote = |character| match character {
            '`' => self.quotes[0].to_owned(),
            '\'' => self.quotes[1].to_owned(),
            other => other.to_string(),
        };
        text.chars().map(quote).collect()
    }

    fn statements(&mut self) -> String {
        let top = Scope {
            rank: MACROS.len(),
            depth: if self.flavour == Flavour::NearlyPortable { 2 } else { 3 },
            in_body: false,
        };
        let count = 2 + self.dice.below(if self.flavour == Flavour::NearlyPortable { 4 } else { 16 });
        let mut statement = || {
            let text = match self.dice.below(20) {
                0..5 => self.definition(top),
                5 => self.change_delimiters(),
                6 | 7 => self.list_recursion(top),
                8..12 => self.macro_call(top),
                12..16 => self.builtin_call(top),
                _ => self.text(top),
            };
            text + &self.dice.word("\n \n \n ␣ ∅ dnl\n")
        };
        (0..count).map(|_| statement()).collect::<String>() + "\n"
    }

    fn change_delimiters(&mut self) -> String {
        if self.dice.one_in(3) {
            let arguments = self.dice.word("∅ () (`/*',`*/') (`//') (`;',`') (`<',`>') (`[[[') (`(*',`*)') (`,') (`x',`y') (`␣␣') (`\n',`.')");
            return format!("changecom{}", self.requote(&arguments));
        }
        let usual = [["[", "]"], ["[", "]"], ["`", "'"], ["{", "}"], ["<<", ">>"], ["[[", "]]"], ["<", "->"]];
        let odd = [
            ["\"", "\""],
            ["(", ")"],
            ["«", "»"],
            ["<<<<<<", ">"],
            ["1", "2"],
            ["[", ","],
            ["#", "%"],
            ["<", "<>"],
            ["q", "Q"],
            ["", ""],
            ["[", ""],
        ];
        let new = if self.dice.one_in(5) { self.dice.pick(&odd) } else { self.dice.pick(&usual) };
        let call = format!("changequote changequote(`{}', `{}')", new[0], new[1]);
        self.quotes = new;
        if new == ["`", "'"] { "changequote ".to_owned() } else { call }
    }

    fn name(&mut self, scope: Scope) -> &'static str {
        if scope.rank == 0 { "word" } else { self.dice.pick(&MACROS[..scope.rank]) }
    }

    fn definition(&mut self, scope: Scope) -> String {
        let rank = self.dice.below(scope.rank);
        let body = match self.dice.below(12) {
            2..6 => {
                let inner = Scope { rank, depth: 1, in_body: true };
                let callee = if self.dice.one_in(2) {
                    self.name(inner).to_owned()
                } else {
                    self.dice.word("ifelse ifelse ifdef shift len")
                };
                let call = format!("{callee}({}){}", self.arguments(inner, 1 + rank), self.text(inner));
                self.quote(&call)
            }
            0 | 1 => {
                let idiom = self.dice.word(
                    "defn(`len') defn(`shift') defn(`ifelse') defn(`incr') defn(`divnum') `$@' ``$@'' `shift($@)' \
                     `[$#]' `$*' `($@)' `$@,$@' `x$@y' ``$0'' `ifelse($@)'",
                );
                self.requote(&idiom)
            }
            _ => {
                let text = self.text(Scope { rank, depth: scope.depth, in_body: true });
                self.quote(&text)
            }
        };
        format!("{}({}, {body})", self.dice.word("define define pushdef"), self.quote(MACROS[rank]))
    }

    /// Defines a macro that walks its arguments, and calls it on 12 to 25 items. That is around the
    /// length from which polym4 passes a list by reference.
    fn list_recursion(&mut self, scope: Scope) -> String {
        let step = self.dice.pick(&[
            "<$1>walk(shift($@))",
            "walk(shift($@)), `$1'",
            "$1-walk(shift(shift($@)))",
            "walk(shift(shift($@)), `$1')",
            "walk(`$1$2', shift(shift($@)))",
            "walk(<shift($@)>)$1",
            "walk(shift($@) )len(`$@')",
            "ifelse(`$@', `$*', `same', `$2')walk(shift($@))",
            "ifdef(`$@', `', `walk(shift($@))')",
            "a(shift($@))bb(`$@', $@)walk(shift($@))",
            "c_((shift($@)), `shift($@)')walk(shift($@))",
            "changequote(`{', `}')$@changequote",
            "define(`saved', `$@')changecom(`,', `.')shift($@).changecom",
            "index(shift($@))# $@\nwalk(shift($@))",
            "dnl $@\nindir(`walk', shift($@))",
        ]);
        let walker = self
            .requote(&format!("define(`walk', `ifelse(eval($# < 3 || $# > 40), 1, `[$#:$*]', `{step}')')"));
        let count = 12 + self.dice.below(14);
        let items: Vec<_> = (0..count)
            .map(|index| {
                if self.dice.one_in(5) {
                    self.argument(Scope { depth: 0, ..scope })
                } else {
                    format!("i{index}")
                }
            })
            .collect();
        format!("{walker}walk({})", items.join(","))
    }

    fn text(&mut self, scope: Scope) -> String {
        (0..self.dice.below(5)).map(|_| self.item(scope)).collect()
    }

    fn item(&mut self, scope: Scope) -> String {
        if self.dice.one_in(self.stray_odds) {
            let stray = self.dice.word("` ' ( ) , [ ] < > /* */ # $");
            return self.requote(&stray);
        }
        let inner = Scope { depth: scope.depth.saturating_sub(1), ..scope };
        match self.dice.below(if scope.depth == 0 { 9 } else { 16 }) {
            0..3 if scope.in_body => self.dice.word("$1 $1 $2 $3 $# $* $@ $@ $ $10 $01 ${1}"),
            0..4 => {
                self.dice.word("x␣ foo. 12 3x␣ ␣ ␣ \n . - é \t .0123456789.0123456789.0123456789␣and␣more␣")
            }
            4 | 5 => self.dice.word("␣ \n ; ␣␣ (y) (,)"),
            6 => format!("{}{}", self.name(scope), self.dice.word("␣ . ␣ \n")),
            7 => self.quote(""),
            8 => self.dice.word("#␣a␣`note'\n /*␣a␣*/ dnl␣gone\n divnum␣ . . . len␣ unix␣ __gnu__␣ format␣"),
            9..12 => {
                let text = self.text(inner);
                self.quote(&text)
            }
            12 | 13 => self.macro_call(inner),
            _ => self.builtin_call(inner),
        }
    }

    fn argument(&mut self, scope: Scope) -> String {
        let (space, text) = (self.dice.word("∅ ∅ ␣ \n␣"), self.text(scope));
        if self.dice.one_in(3) { space + &text } else { space + &self.quote(&text) }
    }

    fn arguments(&mut self, scope: Scope, count: usize) -> String {
        (0..count).map(|_| self.argument(scope)).collect::<Vec<_>>().join(",")
    }

    fn macro_call(&mut self, scope: Scope) -> String {
        let (count, depth) = if self.dice.one_in(8) {
            (15 + self.dice.below(5), 0)
        } else {
            (self.dice.below(4), scope.depth.min(2))
        };
        let (name, times) =
            (self.name(scope), if scope.depth > 2 { self.dice.pick(&[1, 1, 2, 6]) } else { 1 });
        (0..times).map(|_| format!("{name}({})", self.arguments(Scope { depth, ..scope }, count))).collect()
    }

    /// Returns a call of a builtin.
    /// In its templates, `%` is any argument, `&` a macro's name, `~` a number and `!` an expression.
    fn builtin_call(&mut self, scope: Scope) -> String {
        const PORTABLE: &str = "ifelse(%,%,%) ifelse(%,%,%,%) ifelse(`x',`x',%,%) ifelse(%,%,%,%,%,%,%) ifdef(`&',%,%) shift(%,%,%) \
            len(%) index(%,`x') substr(%,~,~) substr(%,~) translit(%,`xo.',`O-') incr(~) decr(~) eval(!) defn(`&') undefine(`&') popdef(`&') \
            divert(~) divert(0) divert␣ undivert(~) undivert␣ errprint(%) sysval␣";
        const HAZARDS: &str = "ifelse(%) ifelse(%,%) ifelse(%,%,%,%,%) index(%,%) index(%) substr(%) translit(%,`a-z0-3',`Z-T') translit(%,`x-') \
            eval(~,~,~) defn(`&',`&') defn(`len',`&') len(defn(`len')%) &(%defn(`eval')) indir(`&',%,%) builtin(`shift',%,%) builtin(%) \
            indir(`define',`renamed',defn(`incr'))renamed(~) define(`odd␣name',%) define(`same',`same') define(defn(`len')) undivert(~,~) \
            regexp(%,`\\w+',`<\\&>') patsubst(%,`[xo]\\|^') format(`[§5s]',%) dumpdef(`&',`len') traceon(`&') traceon(`shift',`ifelse',`defn') \
            traceoff(`&') traceon␣ traceoff␣ errprint(%,%) divnum(%) ifdef(`unix',%) ifdef(`format',%,%) ifdef(%) dnl(x) sinclude(`none') \
            pushdef(`format',`F')popdef(`format') undivert(`part.m4')";
        const RUN_STATE: &str = "m4wrap(%) m4wrap(%) m4wrap(%,%) __line__␣ __line__␣ __file__␣ debugmode(`aeq') debugmode(`+flx') debugmode(`-e') \
            debugmode(`ci') debugmode␣ debugfile() debugfile␣ include(`none') ifelse(~,1,`m4exit(~)')";
        let odds = if self.flavour == Flavour::NearlyPortable { 12 } else { 6 };
        let template = match self.dice.below(odds) {
            0 | 1 => self.dice.word(HAZARDS),
            2 if self.flavour != Flavour::Freezable => self.dice.word(RUN_STATE),
            3 if self.may_include && scope.rank > 2 && self.dice.one_in(3) => {
                format!("include(`{INCLUDED}')")
            }
            _ => self.dice.word(PORTABLE),
        };
        let scope = Scope { depth: scope.depth.min(2), ..scope };
        let fill = |character| match character {
            '%' => self.argument(scope),
            '§' => "%".to_owned(),
            '&' => self.name(scope).to_owned(),
            '~' => self.dice.word("0 1 1 1 2 2 3 3 9 -1 11 ∅ 1x"),
            '!' => languages::expression(&mut self.dice, 1),
            other => self.requote(&other.to_string()),
        };
        template.chars().map(fill).collect()
    }
}
