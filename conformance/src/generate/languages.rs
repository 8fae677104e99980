//! Input for the three small languages: patterns, expressions and formats.

use super::Dice;
use crate::run::Job;

/// Returns a program of `count` calls, each on a line, with `{{` and `}}` for quotes and no comments.
fn job(seed: u64, count: usize, mut call: impl FnMut(&mut Dice) -> String) -> Job {
    let dice = &mut Dice::new(seed);
    let calls: String = (0..count).map(|_| call(dice) + "\n").collect();
    Job::new(["-d"], format!("changequote(`{{{{', `}}}}')changecom\n{calls}"))
}

/// Returns a program that calls `regexp` and `patsubst`.
/// If `is_extended`, the patterns are mostly in POSIX extended syntax.
pub fn patterns(seed: u64, calls: usize, is_extended: bool) -> Job {
    let letters = if seed.is_multiple_of(4) {
        "a a b c é É ␣ _ \n 1 . —"
    } else {
        "a a a b b c ␣ _ \n 1 . - ] * ^"
    };
    job(seed, calls, |dice| {
        let text = dice.several(9, |dice| dice.word(letters));
        let pattern = if dice.one_in(8) { malformed_pattern(dice) } else { alternatives(dice, letters, 2) };
        let pattern = if is_extended { extended(dice, &pattern) } else { pattern };
        let replacement = dice.word(r"<\&> <\&> <\1> <\1|\2> <\2\3> ∅ x \0 \\ \n");
        let replacement =
            if is_extended && dice.one_in(2) { replacement.replace(r"\&", "&") } else { replacement };
        match dice.below(4) {
            0 => format!("regexp({{{{{text}}}}}, {{{{{pattern}}}}})"),
            1 => format!("regexp({{{{{text}}}}}, {{{{{pattern}}}}}, {{{{{replacement}}}}})"),
            _ => format!("patsubst({{{{{text}}}}}, {{{{{pattern}}}}}, {{{{{replacement}}}}})"),
        }
    })
}

/// Rewrites a pattern from GNU m4's syntax to POSIX extended syntax, and may add intervals and classes.
fn extended(dice: &mut Dice, pattern: &str) -> String {
    let (interval, class) =
        (dice.word("? {2}x? {1,2}x? {,1}x? {1,}x?"), dice.word("[ab] [[:alpha:]] [^[:space:]]"));
    let pattern = pattern.replace(r"\(", "(").replace(r"\)", ")").replace(r"\|", "|");
    pattern.replace('?', &interval).replace("[ab]", &class)
}

fn malformed_pattern(dice: &mut Dice) -> String {
    dice.several(6, |dice| dice.word(r"a b z [ [ ] ] ^ $ - * + ? . \( \) \| \1 \\ [. .] [= =] [: :] ( | \{x"))
}

fn alternatives(dice: &mut Dice, letters: &str, depth: usize) -> String {
    let count = if dice.one_in(4) { 2 + dice.below(2) } else { 1 };
    (0..count).map(|_| branch(dice, letters, depth)).collect::<Vec<_>>().join(r"\|")
}

/// Returns one alternative of a pattern.
///
/// A repeated group always takes a character and holds no anchor, and back-references are to a
/// plain group. Beyond that the C library departs from its own rules: see `docs/differences.md`.
fn branch(dice: &mut Dice, letters: &str, depth: usize) -> String {
    dice.several(4, |dice| match dice.below(12) {
        0 | 1 if depth > 0 => format!(r"\({}\)", alternatives(dice, letters, depth - 1)),
        2 => {
            format!(r"\({}{}\){}", one_character(dice, letters), repeated(dice, letters), dice.word("* + ?"))
        }
        3 if depth == 2 => dice.word(r"^ $ \< \> \b \` \'"),
        _ => repeated(dice, letters),
    })
}

fn repeated(dice: &mut Dice, letters: &str) -> String {
    one_character(dice, letters) + &dice.word("∅ ∅ ∅ * + ?")
}

fn one_character(dice: &mut Dice, letters: &str) -> String {
    match dice.below(3) {
        0 => dice.word(r". . \w \W \s \S [ab] [^a] [a-c] [^␣_] []a] [a-] [^]] \."),
        _ => dice.word(letters).replace(['*', '^'], "c"),
    }
}

/// Returns a program that calls `eval`. About one expression in six has a stray token put into it.
pub fn expressions(seed: u64, calls: usize) -> Job {
    job(seed, calls, |dice| {
        let mut text = expression(dice, 4);
        if dice.one_in(6) {
            text.insert_str(dice.below(text.len() + 1), &dice.word("( ) + x = ++ -= ? : ␣ 0 8 . ! < *"));
        }
        let options = dice.word("∅ ∅ ∅ ∅ ∅ ,16 ,2,9 ,,4 ,36,0 ,37 ,0 ,x ,8,-1 ,10, ,␣7,x");
        format!("eval({{{{{text}}}}}{options})")
    })
}

/// Returns an expression for `eval`, with operators nested at most `depth` deep.
pub(super) fn expression(dice: &mut Dice, depth: usize) -> String {
    let space = dice.word("∅ ␣");
    match dice.below(if depth == 0 { 2 } else { 9 }) {
        0 => dice.below(5).to_string(),
        1 => dice.word("7 31 32 33 100 65536 2147483647 2147483648 4294967297 010 0x1F 0XfF 0b101 0r36:z 0r1:0111 0r3:12 0 1"),
        2 => format!("({})", expression(dice, depth - 1)),
        3 => format!("{}{space}{}", dice.word("- + ! ~"), expression(dice, depth - 1)),
        // Exponents are small, because GNU m4 multiplies as many times as the exponent says.
        4 if dice.one_in(3) => format!("({} ** {})", expression(dice, 0), dice.word("0 1 2 5 33 -1 2**2")),
        _ => {
            let operator = dice.word("+ - + - * / % << >> < <= > >= == != & | ^ && || && || =");
            format!("{}{space}{operator}{space}{}", expression(dice, depth - 1), expression(dice, depth - 1))
        }
    }
}

/// Returns a program that calls `format`.
pub fn formats(seed: u64, calls: usize) -> Job {
    job(seed, calls, |dice| {
        let (mut template, mut values) = (String::new(), String::new());
        for _ in 0..=dice.below(3) {
            let (width, precision) = (dice.word("∅ ∅ 1 5 12 *"), dice.word("∅ ∅ ∅ . .0 .1 .3 .17 .*"));
            let conversion = dice.word("d d i u o x X c s s f F e E g G g a A % z");
            let flags = dice.several(2, |dice| dice.word("- + ␣ 0 # '"));
            template +=
                &format!("|%{flags}{width}{precision}{}{conversion}", dice.word("∅ ∅ ∅ ∅ ∅ ∅ l h hh"));
            for _ in 0..format!("{width}{precision}").matches('*').count() {
                values += &format!(",{}", dice.word("0 3 -7 20"));
            }
            values += &match &*conversion {
                "%" => String::new(),
                "f" | "F" | "e" | "E" | "g" | "G" | "a" | "A" => format!(",{}", real_number(dice)),
                _ => format!(
                    ",{{{{{}}}}}",
                    dice.word("0 1 -1 65 97 70 -120 2147483647 -2147483648 ∅ ␣5 x 7up +3 é")
                ),
            };
        }
        if template.contains('*') {
            // After a bad specifier any value may be taken for a width, and GNU m4 takes seconds
            // over a huge width.
            values = values.replace("2147483647", "300").replace("2147483648", "400");
        }
        format!("format({{{{{template}}}}}{})", if dice.one_in(10) { "" } else { &values })
    })
}

fn real_number(dice: &mut Dice) -> String {
    match dice.below(3) {
        0 => dice.word(
            "0 -0 1 0.5 1.5 2.5 99999.95 1e-5 0.0001 1e100 1e-310 1e999 inf -INF nan 0x1.8p1 .5 5. 1e 1x ∅",
        ),
        1 => format!("{}.{}", dice.below(1000), dice.below(10_000)),
        _ => format!("-{}.{}e{}", dice.below(100), dice.below(10_000), dice.below(40) as i32 - 20),
    }
}
