//! Macro libraries: a few bodies that are called many times, with all sorts of arguments. They test an
//! m4 that caches work for a body: between the calls, they change whatever such a cache may depend on.

use super::Dice;
use crate::run::Job;

/// The names of the macros. A macro's rank is its index here, and a body calls only lower ranks.
const MACROS: [&str; 6] = ["a", "bb", "c_", "d_name_of_eighteen", "e", "f1"];
const QUOTES: [[&str; 2]; 9] = [
    ["`", "'"],
    ["`", "'"],
    ["[", "]"],
    ["[", "]"],
    ["[[", "]]"],
    ["<<", ">>"],
    ["«", "»"],
    ["<", "->"],
    ["{", "-"],
];

/// Templates of calls.
/// `%` is any argument, `?` a short one, `&` a macro of lower rank, `@` more text and `~` a number.
const CALLS: &str = "&(%) &(%,%) &(%,%,%) &(`$1',␣`$2') &(`$2$1') &($@) &(shift($@)) &(`$@') &($*) &␣ & &() &$1 &(%)(%) \
    ifelse(?,?,`@') ifelse(?,?,`@',`@') ifelse(`$1',␣`',␣`@',␣?,?,`@',`@') ifelse(`$#',`2',`@',%) ifelse($1,$2,`&',`len')(%) \
    ifelse(?,?) ifelse(?,?,%,%,%) ifdef(`v',`@',`@') ifdef(?,`@') ifdef(`x$1',%,%) incr(~) decr(~) eval(~␣*␣~␣-␣7) \
    eval(`~<~||!~') eval(~/~) len(%) index(%,?) index(%,`$1') substr(%,~) translit(%,`ax',?) defn(`v') defn(?) \
    pushdef(`v',%)@`'popdef(`v') define(`v',~) define(`w',`a␣longer␣text␣$'`1')w(%) undefine(`v') indir(`&',%) `$0' _$0 \
    first$1 rest(shift$1) walk((%,%,?)) __line__ divert(~)@divert(0) undivert(~)";
/// Templates of the text between calls.
const PROSE: &str = "$1 $1 $2 $3 $# $* $@ `$1' `$@' `x$2y' `$#:$*' x$1 $1x $1$2 $1($2) (@) (,) , ␣ ␣ \n \n\t x␣ v␣ v late␣ 12 - \
    dnl␣$1\n dnl\n #␣note\n #␣$1␣`q\n `' `two\nlines' some␣words␣that␣go␣on␣for␣more␣than␣one␣block\nand␣line\n";
/// Templates that change how a body is read: stray delimiters, new definitions and new syntax.
const DISRUPTIONS: &str = "' ` ) ( define(`late',`L') undefine(`late') traceon(`a') traceoff(`a') pushdef(`incr',`I') popdef(`incr') \
    pushdef(`ifelse',`E')@`'popdef(`ifelse') changecom(`;') changecom(`#') changecom(`/*',`*/') changecom(`-') m4wrap(%) \
    include(`part.m4') define(`bb',defn(`a')) define(`a',`new') ^ ^";
/// The usual arguments of the calls at the top level.
const VALUES: &str = "∅ ∅ 0 1 1 2 -1 x x v v len dnl late ␣x x␣y (x,y) (x) `x' `' `v' ``x'' `␣x' `x,y' `(' `)' `#' `\n' `(1,2,3)' \
    `a_word_that_is_longer_than_one_block' incr(4) defn(`v')";
/// The rare arguments, such as unbalanced quotes, builtin tokens and long lists.
const ODD_VALUES: &str =
    "x'y #`\n #'\n defn(`len') 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17 `include(`part.m4')' ^";

/// Returns a program that defines six macros, and then calls some of them up to 30 times each.
pub fn library(seed: u64) -> Job {
    let mut dice = Dice::new(seed);
    let (quotes, disruption_odds) = (dice.pick(&QUOTES), dice.pick(&[12, 60, 100_000]));
    let options = [dice.word("-s ∅ ∅"), dice.word("-L4 -tbb -daeq ∅ ∅ ∅ ∅ ∅")];
    let mut writer = Writer { dice, disruption_odds };
    let mut program = String::from(
        "define(`first', `$1')define(`rest', `$#')\
         define(`walk', `ifelse(`$1', `()', , `<first$1>$0((shift$1))')')dnl\n",
    );
    for (rank, name) in MACROS.iter().enumerate() {
        program += &format!("define(`{name}', `{}')dnl\n", writer.fill("@@", rank, 2));
    }
    for _ in 0..2 + writer.dice.below(3) {
        let name = writer.dice.pick(&MACROS[1..]);
        for _ in 0..writer.dice.pick(&[3, 20, 30]) {
            let call = format!(
                "{name}({})",
                (0..writer.dice.below(4)).map(|_| writer.value()).collect::<Vec<_>>().join(",")
            );
            program += &writer
                .dice
                .word("§\n §\n § §(x)\n §x\n first(§)\n a(§,\n§)\n len((§))␣")
                .replace('§', &call);
        }
        let disruption = writer.dice.word(if disruption_odds < 100 { DISRUPTIONS } else { "\n" });
        program += &writer.fill(&disruption, 0, 0);
    }
    let requote = |character| match character {
        '`' => quotes[0].to_owned(),
        '\'' => quotes[1].to_owned(),
        // A change of quotes, and back.
        '^' => format!("changequote({0}!{1},{0}|{1})!x{1}|changequote(!{0}|,!{1}|)", quotes[0], quotes[1]),
        other => other.to_string(),
    };
    let text: String = program.chars().map(requote).collect();
    let options = options.into_iter().filter(|option| !option.is_empty()).collect::<Vec<_>>();
    Job::new(options, format!("changequote(`{}', `{}')dnl\n{text}\n", quotes[0], quotes[1]))
        .with_file("part.m4", "one\ntwo v")
}

struct Writer {
    dice: Dice,
    /// A disruption or a rare argument is picked once in this many choices.
    disruption_odds: usize,
}

impl Writer {
    fn value(&mut self) -> String {
        let is_odd = self.dice.one_in(self.disruption_odds);
        self.dice.word(if is_odd { ODD_VALUES } else { VALUES })
    }

    /// Fills in a template for the body of a macro of this `rank`. Calls nest at most `depth` deep.
    fn fill(&mut self, template: &str, rank: usize, depth: usize) -> String {
        let mut before = ' ';
        let fill = |character| match (std::mem::replace(&mut before, character), character) {
            ('$', _) => character.to_string(),
            (_, '&') => if rank == 0 { "first" } else { self.dice.pick(&MACROS[..rank]) }.to_owned(),
            (_, '?') => self.dice.word("`$1' `$1' `$2' $1 `' ∅ `x' x `1' `$#' `$1$2' `v'"),
            (_, '~') => self.dice.word("0 1 2 2 $# $# len(`$1') 99999999 $1"),
            (_, '%') => {
                let template = self.dice.word("`@' `@' ␣`@' @ ? ?");
                self.fill(&template, rank, depth)
            }
            (_, '@') => (0..self.dice.below(3)).map(|_| self.item(rank, depth)).collect(),
            _ => character.to_string(),
        };
        template.chars().map(fill).collect()
    }

    fn item(&mut self, rank: usize, depth: usize) -> String {
        let choices = match depth {
            1.. if self.dice.one_in(self.disruption_odds) => DISRUPTIONS,
            1.. if !self.dice.one_in(3) => CALLS,
            _ => PROSE,
        };
        let template = self.dice.word(choices);
        self.fill(&template, rank, depth.saturating_sub(1))
    }
}
