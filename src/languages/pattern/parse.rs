//! Turns a pattern into a program, in one pass and without recursion.
//!
//! Each atom and each alternative starts with the placeholder `Step::Nothing`, which a later `*` or `\|`
//! turns into a `Split`. An atom is a character, a set, a group or a back-reference.

use std::collections::HashMap;

use super::brackets;
use super::program::{Anchor, Program, Step};
use super::set::{Class, Set, first_code};
use super::syntax::Syntax;
use crate::text::leading_integer;

/// A result whose error is the C library's message for a malformed pattern.
type Result<T> = std::result::Result<T, &'static str>;

/// Whether a piece of a pattern can match the empty text.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Emptiness {
    Never,
    Possible,
    /// The piece can match the empty text by skipping a loop, as `a*` can.
    ThroughLoop,
}

impl Emptiness {
    /// Returns the emptiness of this piece followed by the piece `next`.
    fn then(self, next: Emptiness) -> Emptiness {
        if self.min(next) == Emptiness::Never { Emptiness::Never } else { self.max(next) }
    }
}

/// A group whose closing parenthesis has not been read yet. The whole pattern counts as group 0.
struct Group {
    number: u32,
    /// The index of the group's first step.
    start: usize,
    /// The index of the placeholder at the start of the current alternative.
    alternative: usize,
    /// The indices of the placeholders that end the earlier alternatives. Each becomes a jump to the
    /// group's end.
    exits: Vec<usize>,
    /// Whether an empty first alternative has yet to be emitted. The C library tries it after the second.
    empty_deferred: bool,
    /// The emptiness of the earlier alternatives together.
    emptiness: Emptiness,
    /// The emptiness of the current alternative so far.
    alternative_emptiness: Emptiness,
    /// The value of [`Parser::closed`] when this group was opened, with which each alternative starts.
    closed_before: u16,
    /// The groups that were closed by the end of the earlier alternatives, which can be referred to after
    /// this group.
    closed_within: u16,
}

struct Parser<'a> {
    /// The part of the pattern that has not been read yet.
    rest: &'a [u8],
    syntax: Syntax,
    multibyte: bool,
    /// Whether a repeated set becomes one `Run`, and not a loop of `Split`s.
    emits_runs: bool,
    program: Program,
    /// The innermost open group.
    group: Group,
    /// The other open groups, outermost first.
    outer: Vec<Group>,
    /// Bit `n` is set if group `n` is complete, so that a back-reference may name it here.
    closed: u16,
    /// The index of each set by its source text, so that a set which is written twice is stored once.
    spelled_sets: HashMap<&'a [u8], u32>,
}

/// Returns the program for `pattern`, which is read as UTF-8 if `multibyte` is true and as bytes otherwise.
pub fn parse(pattern: &[u8], syntax: Syntax, multibyte: bool) -> Result<Program> {
    let program = parse_once(pattern, syntax, multibyte, true)?;
    // To the backtracker, entering a `Run` and repeating it are the same branch. In a program that has both an
    // empty loop and mixed endings, that can hide the path whose groups the C library reports in UTF-8. A loop
    // of `Split`s is slower, but has a branch for each.
    if multibyte && program.has_empty_loop && program.has_mixed_endings {
        return parse_once(pattern, syntax, multibyte, false);
    }
    Ok(program)
}

fn parse_once(pattern: &[u8], syntax: Syntax, multibyte: bool, emits_runs: bool) -> Result<Program> {
    let mut parser = Parser {
        rest: pattern,
        syntax,
        multibyte,
        emits_runs,
        program: Program { steps: vec![Step::Nothing], ..Program::default() },
        group: Group::new(0, 0, 0, 0),
        outer: Vec::new(),
        closed: 0,
        spelled_sets: HashMap::new(),
    };
    while !parser.rest.is_empty() {
        parser.item()?;
    }
    if !parser.outer.is_empty() {
        return Err("Unmatched ( or \\(");
    }
    parser.end_alternatives();
    parser.program.steps.push(Step::Match);
    parser.program.tune();
    Ok(parser.program)
}

impl Group {
    fn new(number: u32, start: usize, alternative: usize, closed: u16) -> Group {
        Group {
            number,
            start,
            alternative,
            exits: Vec::new(),
            empty_deferred: false,
            emptiness: Emptiness::Never,
            alternative_emptiness: Emptiness::Possible,
            closed_before: closed,
            closed_within: 0,
        }
    }
}

impl<'a> Parser<'a> {
    /// Returns the index that the next step will have.
    fn here(&self) -> usize {
        self.program.steps.len()
    }

    /// Appends `step` to the program, and returns its index.
    fn emit(&mut self, step: Step) -> usize {
        self.program.steps.push(step);
        self.here() - 1
    }

    fn is_extended(&self) -> bool {
        self.syntax.is_extended()
    }

    fn at_alternative_start(&self) -> bool {
        self.here() == self.group.alternative + 1
    }

    /// Returns whether all that comes before this point in the innermost groups can match the empty text.
    fn can_be_at_match_start(&self) -> bool {
        /// Looking at every open group would take quadratic time for a deeply nested pattern.
        const MAX_DEPTH: usize = 32;
        let mut groups = self.outer.iter().rev().take(MAX_DEPTH).chain([&self.group]);
        groups.all(|group| group.alternative_emptiness != Emptiness::Never)
    }

    /// Parses one atom with its repetition, or one anchor, parenthesis or `\|`.
    fn item(&mut self) -> Result<()> {
        let source = self.rest;
        let (&first, after) = source.split_first().ok_or("Invalid regular expression")?;
        self.rest = after;
        let is_extended = self.is_extended();
        let is_one_line = self.syntax == Syntax::ExtendedOneLine;
        match (first, after) {
            // In a text of one line, the C library still lets an anchor match beside a newline that is part of the
            // match. Otherwise `^` needs the start of a search, and `$` the end of the text.
            (b'^', _) if is_one_line && self.can_be_at_match_start() => {
                self.anchor(Anchor::LineStart);
                self.anchor(Anchor::TextStart);
            }
            (b'$', [] | [b'|' | b')', ..]) if is_one_line => self.anchor(Anchor::TextEnd),
            (b'.', _) if is_one_line => self.set(source, Set::EMPTY.negate())?,
            (b'^', _) if is_extended || self.at_alternative_start() => self.anchor(Anchor::LineStart),
            (b'$', _) if is_extended => self.anchor(Anchor::LineEnd),
            (b'*' | b'+' | b'?' | b'{', _) if is_extended => {
                return Err("Invalid preceding regular expression");
            }
            (b')', _) if self.outer.is_empty() => self.literal(source)?,
            (b'(' | b')' | b'|', _) if is_extended => self.escape(source, first)?,
            (b'\\', [b'(' | b')' | b'|', ..]) if is_extended => self.literal(after)?,
            (b'$', [] | [b'\\', b'|' | b')', ..]) => self.anchor(Anchor::LineEnd),
            (b'.', _) => self.set(source, Set::of_byte(b'\n').negate())?,
            (b'[', _) => {
                let bracket = brackets::parse(after, self.syntax, self.multibyte)?;
                self.rest = bracket.rest;
                self.program.needs_characters |= bracket.needs_characters;
                self.set(source, bracket.set)?;
            }
            (b'\\', []) => return Err("Trailing backslash"),
            (b'\\', [escaped, rest @ ..]) => {
                self.rest = rest;
                self.escape(source, *escaped)?;
            }
            _ => self.literal(source)?,
        }
        Ok(())
    }

    /// Parses the item that a backslash and `escaped` form in Emacs syntax. `source` starts at that item.
    fn escape(&mut self, source: &'a [u8], escaped: u8) -> Result<()> {
        self.program.needs_characters |= b"<>bBwWsS".contains(&escaped);
        match escaped {
            b'(' => self.open_group(),
            b')' => self.close_group()?,
            b'|' => self.next_alternative(),
            b'1'..=b'9' => {
                let number = escaped - b'0';
                if self.closed & 1 << number == 0 {
                    return Err("Invalid back reference");
                }
                self.program.referenced |= 1 << number;
                let start = self.emit(Step::Nothing);
                self.emit(Step::BackReference(number.into()));
                self.repeat(start, Emptiness::Possible, None)?;
            }
            b'<' => self.anchor(Anchor::WordStart),
            b'>' => self.anchor(Anchor::WordEnd),
            b'b' => self.anchor(Anchor::WordEdge),
            b'B' => self.anchor(Anchor::NotWordEdge),
            b'`' => self.anchor(Anchor::TextStart),
            b'\'' => self.anchor(Anchor::TextEnd),
            b'w' => self.set(source, Set::of_class(Class::Word))?,
            b'W' => self.set(source, Set::of_class(Class::Word).negate())?,
            b's' => self.set(source, Set::of_class(Class::Space))?,
            b'S' => self.set(source, Set::of_class(Class::Space).negate())?,
            _ => self.literal(&source[1..])?,
        }
        Ok(())
    }

    /// Emits an anchor. An anchor cannot be repeated, so in Emacs syntax a `*` after it is an ordinary
    /// character.
    fn anchor(&mut self, anchor: Anchor) {
        self.emit(Step::Anchor(anchor));
    }

    /// Parses the character at the start of `source` as an ordinary character, with its repetition.
    fn literal(&mut self, source: &'a [u8]) -> Result<()> {
        let (spelling, rest) = source.split_at(first_code(source, self.multibyte).1);
        self.rest = rest;
        // A repeated character becomes a set, so that it can be a `Run`. A dot is left out, since the set
        // with the source text `.` is the one of all characters.
        if let ([byte @ 0..0x80], Some(b'*' | b'+')) = (spelling, rest.first())
            && *byte != b'.'
        {
            return self.set(source, Set::of_byte(*byte));
        }
        let start = self.emit(Step::Nothing);
        self.program.steps.extend(spelling.iter().copied().map(Step::Byte));
        self.repeat(start, Emptiness::Never, None)
    }

    /// Emits `set` with its repetition. The set was just read from the start of `source`.
    fn set(&mut self, source: &'a [u8], set: Set) -> Result<()> {
        let sets = &mut self.program.sets;
        let index =
            *self.spelled_sets.entry(&source[..source.len() - self.rest.len()]).or_insert_with(|| {
                sets.push(if self.multibyte { set.for_utf8() } else { set });
                sets.len() as u32 - 1
            });
        let start = self.emit(Step::Nothing);
        self.emit(Step::One(index));
        self.repeat(start, Emptiness::Never, None)
    }

    /// Parses any repetition, and applies it to the atom whose steps begin at `start`. `group` is the
    /// number of the group that the atom is, if it is one.
    fn repeat(&mut self, start: usize, mut emptiness: Emptiness, group: Option<u32>) -> Result<()> {
        emptiness = self.apply_operators(start, emptiness, group);
        while let ([b'{', rest @ ..], true) = (self.rest, self.is_extended()) {
            let (minimum, maximum);
            (minimum, maximum, self.rest) = interval(rest)?;
            self.program.has_empty_loop |= maximum.is_none() && emptiness != Emptiness::Never;
            self.program.expand_interval(start, minimum, maximum).ok_or("Regular expression too big")?;
            let counted = if minimum == 0 { emptiness.max(Emptiness::Possible) } else { emptiness };
            emptiness = self.apply_operators(start, counted, None);
        }
        self.group.alternative_emptiness = self.group.alternative_emptiness.then(emptiness);
        Ok(())
    }

    /// Parses any `*`, `+` and `?`, and applies them to the atom at `start`. Returns the emptiness of the
    /// result.
    fn apply_operators(&mut self, start: usize, emptiness: Emptiness, group: Option<u32>) -> Emptiness {
        let (mut optional, mut loops) = (false, false);
        while let [operator @ (b'*' | b'+' | b'?'), rest @ ..] = self.rest {
            optional |= *operator != b'+';
            loops |= *operator != b'?';
            self.rest = rest;
        }
        let body = start as u32 + 1;
        match self.program.steps[start + 1..] {
            [Step::One(set)] if loops && self.emits_runs => {
                self.program.steps.truncate(if optional { start + 1 } else { start + 2 });
                self.emit(Step::Run { set, possessive: false });
            }
            _ => {
                if loops {
                    self.program.has_empty_loop |= emptiness != Emptiness::Never;
                    self.emit(Step::Split(body, self.here() as u32 + 1));
                }
                if optional {
                    self.program.steps[start] = Step::Split(body, self.here() as u32);
                }
                // In `\(a*\)*`, GNU m4 leaves the group empty, as after a last repetition that matched
                // nothing.
                if let (Some(first), true, Emptiness::ThroughLoop) = (group, loops && optional, emptiness) {
                    self.emit(Step::Empty(first, self.program.groups as u32));
                }
            }
        }
        match (optional, loops) {
            (false, _) => emptiness,
            (true, false) => emptiness.max(Emptiness::Possible),
            (true, true) => Emptiness::ThroughLoop,
        }
    }

    fn open_group(&mut self) {
        self.program.groups += 1;
        let number = self.program.groups as u32;
        let start = self.emit(Step::Nothing);
        self.emit(Step::Save(2 * number));
        let group = Group::new(number, start, self.emit(Step::Nothing), self.closed);
        self.outer.push(std::mem::replace(&mut self.group, group));
    }

    fn close_group(&mut self) -> Result<()> {
        let outer = self.outer.pop().ok_or("Unmatched ) or \\)")?;
        self.end_alternatives();
        let group = std::mem::replace(&mut self.group, outer);
        self.emit(Step::Save(2 * group.number + 1));
        if group.number <= 9 {
            self.closed |= 1 << group.number;
        }
        self.repeat(group.start, group.emptiness, Some(group.number))
    }

    fn next_alternative(&mut self) {
        self.group.emptiness = self.group.emptiness.max(self.group.alternative_emptiness);
        self.group.alternative_emptiness = Emptiness::Possible;
        self.group.closed_within |= self.closed;
        self.closed = self.group.closed_before;
        if self.at_alternative_start() && self.group.exits.is_empty() && !self.group.empty_deferred {
            self.group.empty_deferred = true;
            return;
        }
        self.add_deferred_empty();
        self.branch();
    }

    /// Ends the current alternative and starts another.
    fn branch(&mut self) {
        let exit = self.emit(Step::Nothing);
        self.group.exits.push(exit);
        let next = self.emit(Step::Nothing);
        self.program.steps[self.group.alternative] =
            Step::Split(self.group.alternative as u32 + 1, next as u32);
        self.group.alternative = next;
    }

    /// Emits the empty first alternative, if one was deferred.
    fn add_deferred_empty(&mut self) {
        if std::mem::take(&mut self.group.empty_deferred) {
            self.branch();
        }
    }

    /// Ends the last alternative of the current group, and makes the earlier alternatives jump to its end.
    fn end_alternatives(&mut self) {
        self.add_deferred_empty();
        self.group.emptiness = self.group.emptiness.max(self.group.alternative_emptiness);
        self.closed |= self.group.closed_within;
        let end = Step::Jump(self.here() as u32);
        for &exit in &self.group.exits {
            self.program.steps[exit] = end;
        }
    }
}

/// Parses an interval such as `{2,5}` from just after its `{`. Returns the minimum, the maximum (`None` if
/// there is no bound), and the text after the `}`.
fn interval(text: &[u8]) -> Result<(usize, Option<usize>, &[u8])> {
    const MALFORMED: &str = "Invalid content of \\{\\}";
    let end = memchr::memchr(b'}', text).ok_or("Unmatched \\{")?;
    let count = |digits: &[u8]| match digits {
        [] => Ok(None),
        _ if digits.iter().all(u8::is_ascii_digit) => {
            Ok(Some(leading_integer(digits).value.min(1 << 24) as usize))
        }
        _ => Err(MALFORMED),
    };
    let (minimum, maximum) = match memchr::memchr(b',', &text[..end]) {
        Some(comma) => (count(&text[..comma])?.unwrap_or(0), count(&text[comma + 1..end])?),
        None => count(&text[..end])?.map(|exact| (exact, Some(exact))).ok_or(MALFORMED)?,
    };
    if maximum.is_some_and(|maximum| maximum < minimum) {
        Err(MALFORMED)
    } else {
        Ok((minimum, maximum, &text[end + 1..]))
    }
}
