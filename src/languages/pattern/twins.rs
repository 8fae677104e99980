//! Tests that the automata and the backtracker find the same matches, on generated patterns and texts.

use fastrand::Rng;

use super::backtrack::Backtracker;
use super::compiled::Pattern;
use super::matcher::Limits;
use super::set::Multibyte;
use super::syntax::Syntax;

/// A locale with the character classes of Rust's standard library.
struct Unicode;

impl Multibyte for Unicode {
    fn is_alphanumeric(&self, character: char) -> bool {
        character.is_alphanumeric()
    }

    fn is_space(&self, character: char) -> bool {
        character.is_whitespace()
    }
}

/// Returns one of the space-separated `words` at random. `∅` means the empty text, and `␣` a space.
fn pick<'w>(random: &mut Rng, words: &'w str) -> &'w str {
    let word = random.choice(words.split(' ').collect::<Vec<_>>()).unwrap();
    match word {
        "∅" => "",
        "␣" => " ",
        _ => word,
    }
}

/// Returns a random pattern with groups nested up to `depth`. Unlike the patterns that are compared with
/// GNU m4, it may repeat a group that has an anchor or that matches the empty text.
fn pattern(random: &mut Rng, depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(..5) {
        text += &match random.u8(..16) {
            0..3 if depth > 0 => format!(r"\({}\)", pattern(random, depth - 1)),
            3 | 4 => r"\|".to_owned(),
            5 => pick(random, r"^ $ $ \< \> \b \B \` \'").to_owned(),
            6 if random.u8(..4) == 0 => pick(random, r"\1 \1 \2").to_owned(),
            9 => pick(random, r"\w \W \s \S").to_owned(),
            7 | 8 => pick(random, ". . [ab] [^a] [^b_] [é-—] [^ÿ-\u{801}] [b-𝒜]").to_owned(),
            _ => pick(random, "a a a b b ab ba _ ␣ \n é").to_owned(),
        };
        text += pick(random, "∅ ∅ ∅ ∅ * * + ?");
    }
    text
}

/// Returns a short random text, which sometimes has a byte that is not valid UTF-8.
fn text(random: &mut Rng) -> Vec<u8> {
    let letters = if random.bool() {
        "a a b"
    } else {
        "a a a b b _ ␣ \n é ÿ \u{7ff} \u{800} — \u{2003} 𝒜 𝒞"
    };
    let mut text: Vec<u8> = (0..random.usize(..14)).flat_map(|_| pick(random, letters).bytes()).collect();
    if random.u8(..8) == 0 {
        text.insert(random.usize(..=text.len()), random.u8(0x80..));
    }
    text
}

/// Returns a description of what a `Matcher` finds: the first position, and each match with its groups.
fn matches(pattern: &Pattern, text: &[u8], is_utf8: bool, is_afresh: bool) -> String {
    let (limits, locale) =
        (Limits { max_memory: 1 << 30, steps: u64::MAX }, is_utf8.then_some(&Unicode as _));
    let mut found = format!("{:?}", pattern.matcher(text, locale, limits).position());
    let (mut matcher, mut from) =
        (pattern.matcher(text, locale, limits).with_groups(true).afresh(is_afresh), 0);
    while let Some(whole) = matcher.find(from).unwrap() {
        let groups: Vec<_> =
            (0..10).map(|group| text[matcher.group(group)].escape_ascii().to_string()).collect();
        found += &format!(" {whole:?} {}", groups.join("|"));
        from = whole.end + usize::from(whole.is_empty());
    }
    found
}

/// Returns the description that `matches` should return, computed by a backtracker that always remembers.
fn expected(pattern: &Pattern, text: &[u8], is_utf8: bool, is_afresh: bool) -> String {
    let locale = is_utf8.then_some(&Unicode as _);
    let (mut found, mut from) = (None, 0);
    loop {
        let mut backtracker = Backtracker::new(&pattern.program, text, locale, 1 << 30);
        (backtracker.steps_left, backtracker.first) = (i64::MAX, if is_afresh { from } else { 0 });
        backtracker.wants_groups = true;
        assert!(backtracker.start_remembering().is_ok());
        let whole = (from..=text.len()).find_map(|start| {
            let end =
                backtracker.may_start_at(start).then(|| backtracker.attempt(start, usize::MAX).ok().unwrap());
            Some(start..end??)
        });
        let found = found.get_or_insert_with(|| format!("Ok({:?})", whole.as_ref().map(|whole| whole.start)));
        let Some(whole) = whole else { return found.clone() };
        let group =
            |slots: &[usize]| text.get(slots[0]..slots[1]).unwrap_or_default().escape_ascii().to_string();
        *found +=
            &format!(" {whole:?} {}", backtracker.best.chunks(2).map(group).collect::<Vec<_>>().join("|"));
        from = whole.end + usize::from(whole.is_empty());
    }
}

#[test]
fn every_method_finds_the_same_matches_and_groups() {
    let count = std::env::var("TWIN_PROGRAMS").map_or(4000, |count| count.parse().expect("a number"));
    let mut by_automata = 0;
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let (source, is_utf8, is_afresh) = (pattern(random, 2), random.u8(..3) == 0, random.u8(..8) == 0);
        let Ok(mut pattern) = Pattern::new(source.as_bytes(), Syntax::Emacs, is_utf8) else { continue };
        pattern.leaves_groups_to_automata = random.bool();
        for round in 0..8 {
            let text = text(random);
            if round == 2 {
                // With so little credit, the method changes in the middle of a search.
                pattern.credit.set(random.i64(0..200));
            } else if round > 2 {
                // The automata search from the start, but now and then the text is new to their classes.
                if is_utf8 && random.u8(..4) > 0 {
                    pattern.learn_classes(&text, &Unicode);
                }
                pattern.credit.set(-1);
            }
            assert_eq!(
                matches(&pattern, &text, is_utf8, is_afresh),
                expected(&pattern, &text, is_utf8, is_afresh),
                "seed {seed}: {source:?} in \"{}\"",
                text.escape_ascii()
            );
        }
        by_automata += u64::from(pattern.automata.borrow().is_some());
    }
    assert!(by_automata > count * 3 / 4);
}

#[test]
fn remembering_changes_no_match_of_a_back_reference() {
    let count = std::env::var("TWIN_PROGRAMS").map_or(4000, |count| count.parse().expect("a number"));
    let mut found = 0;
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let mut source = String::new();
        for words in [
            "∅ ∅ a* b",
            r"\(.+\) \(a*\) \(a\|ab\) \([ab]\)+ \(a+b\)* \(.*é?\)",
            r"∅ a* .* \(.+\) \(a\|b\)* \(b*\)",
            r"∅ _ _ b \>",
            r"\1 \1 \2 \(\1\|b\) \1?",
            r"∅ ∅ \1 \2 b $ _\1",
        ] {
            source += pick(random, words);
        }
        let locale = random.bool().then_some(&Unicode as &dyn Multibyte);
        let Ok(pattern) = Pattern::new(source.as_bytes(), Syntax::Emacs, locale.is_some()) else {
            continue;
        };
        let text: String = (0..random.usize(..20)).map(|_| pick(random, "a a a a a b b _ é")).collect();
        let [plain, remembering] = [false, true].map(|remembers| {
            let mut backtracker = Backtracker::new(&pattern.program, text.as_bytes(), locale, 1 << 30);
            (backtracker.steps_left, backtracker.wants_groups) = (i64::MAX, true);
            assert!(!remembers || backtracker.start_remembering().is_ok());
            let matched =
                |start| backtracker.attempt(start, usize::MAX).ok().unwrap().map(|_| backtracker.best);
            (0..=text.len()).filter_map(matched).collect::<Vec<_>>()
        });
        assert_eq!(plain, remembering, "seed {seed}: {source:?} in {text:?}");
        found += u64::from(!plain.is_empty());
    }
    assert!(found > count / 8);
}
