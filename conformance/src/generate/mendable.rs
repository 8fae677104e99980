//! Programs full of what `--fix` mends, in all the settings that could make a mend go wrong.

use super::Dice;
use crate::run::Job;

const QUOTES: [[&str; 2]; 4] = [["`", "'"], ["`", "'"], ["[", "]"], ["<<<", ">>>"]];

/// Templates of text. `@` is more text, `?` a small operand, and `%` a macro of lower rank.
const PIECES: &str = "index len␣ define shift unix expr(1) the␣len␣of x␣ ␣ , \n . $1 $2 $10 $11 x$10 $10$11 $12_ $01 \
    `$10' ``$11'' `<$10>' #␣$10␣len\n dnl␣$10\n translit(`@',`a-z',`A-Z') translit(?x,␣a-cx-z,␣9-4) translit(`a-b?',`-a-c') \
    translit(`$1',`a-c-e',`$2') eval(?=?) eval(`!?␣==␣?') eval(~?<?|?^?) eval(?<?==?) eval(-␣-?+!?*2) indir(`%',@) indir(`%')@ \
    indir(`len')@ indir(`v')(@) define(`v',incr(v))v define(`v',?) define(`v',`?')v pushdef(`v',?)@`'popdef(`v')v %(@) \
    %(`@',@) %(1,2,3,4,5,6,7,8,9,`@',@,z) % ifelse(?,?,`@',`@') ifelse(`$10',`',`@',@) ifelse(@,len,`@') \
    ifdef(`v',`@') len(@) len(`@') `@' defn(`%') __line__";

/// Returns a program that defines four macros in a library, and calls them.
pub fn mendable(seed: u64) -> Job {
    let mut dice = Dice::new(seed);
    let ([open, close], line_end) = (dice.pick(&QUOTES), dice.pick(&["\n", "\n", "\r\n"]));
    let mut library = String::from("define(`m0',`<$1>')pushdef(`v',1)pushdef(`v',2)dnl\n");
    for rank in 1..4 {
        library += &format!("define(`m{rank}',`{}')dnl\n", text(&mut dice, rank, 2));
    }
    let calls: String = (0..3).map(|_| text(&mut dice, 4, 2) + "\n").collect();
    let spell = |text: String| text.replace('`', open).replace('\'', close).replace('\n', line_end);
    let start = if open == "`" { String::new() } else { format!("changequote({open},{close})") };
    Job::new(["-"], start + "include(lib.m4)" + &spell(calls)).with_file("lib.m4", spell(library))
}

/// Returns a few pieces that call only the macros below `rank`, and nest at most `depth` deep.
fn text(dice: &mut Dice, rank: usize, depth: usize) -> String {
    dice.several(4, |dice| {
        let piece = dice.word(PIECES);
        let fill = |character| match character {
            '@' if depth == 0 => String::new(),
            '@' => text(dice, rank, depth - 1),
            '?' if rank == 4 => dice.word("0 1 2 v"),
            '?' => dice.word("0 1 2 v len($1)"),
            '%' => format!("m{}", dice.below(rank)),
            other => other.to_string(),
        };
        piece.chars().map(fill).collect()
    })
}
