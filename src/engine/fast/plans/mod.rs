//! A body that is called often is read once, into a *plan*, and is then neither pushed nor scanned.
//!
//! A plan is a row of [`Op`]s, each of which does what reading a few tokens would do: add text to the
//! arena, open a call, end an argument. An argument in quotes is copied straight to where it is going.
//! Where the branches of `ifelse` or `ifdef` are strings, the plan jumps to the right one, and the
//! others are never touched.
//!
//! While a plan runs, one byte of the input stands for the rest of it: its *fence*. Expansions are pushed
//! in front of that and scanned as usual, and the plan goes on when the scanner has come to the fence.
//! The byte is the first of that rest, so that the scanner can tell where a word ends.
//!
//! A plan can be given up between any two tokens: its rest is spelled out in place of the fence. That
//! deals with all that is unusual, such as a trace, a change of quotes, or a string that an expansion
//! leaves open.

mod compile;
mod follow;
mod running;
mod text;

use std::cell::Cell;
use std::ops::Range;

pub use running::Plans;
use running::Running;

use super::likely;
use crate::engine::base::Charge;
use crate::engine::macros::{BuiltinId, Formula, Name, Parameter, SymbolId};
use crate::engine::state::Engine;
use crate::engine::syntax::Pair;

/// A call with more slots gets no plan.
const MOST_SLOTS: usize = 15;

/// A fence that tells nothing of what follows. It is a letter, so no word is taken to end before it.
pub const UNKNOWN: u8 = b'Q';

/// What each call needs comes first, so as to share a line of the cache.
#[repr(C, align(64))]
struct Plan {
    /// It is right only under these delimiters, and while none of the `plain_words` is a macro.
    syntax: u64,
    surprises: Cell<u64>,
    ops: Box<[Op]>,
    /// The body, padded, with the `name` in place of `$0`. All offsets are into this.
    text: Box<[u8]>,
    /// Empty if it suits any.
    name: Stretch,
    /// The most that it adds to the arena, beside the text of the arguments for each of its `uses` of them.
    /// Nothing tests for room while it runs, so no op may add more than [`compile`] has counted here.
    room: u32,
    /// How many holes it has.
    uses: u16,
    /// What a call may have at most. A list of more slots may be due to go by reference.
    longest_arguments: u16,
    most_slots: u8,
    /// It has one op, whose text is all that it adds, under any name.
    is_only_text: bool,
    pieces: Box<[Piece]>,
    /// A bit for each argument that stands in a string, and must be balanced.
    in_strings: u32,
    /// The same for those in a comment, which they must not end.
    in_comments: u32,
    /// Arguments without these bytes need no closer look.
    stops: [u8; 3],
    quotes: Pair,
    holes: Vec<Hole>,
    /// One for each op.
    places: Vec<Place>,
    parts: Vec<Part>,
    plain_words: Vec<Stretch>,
    _charge: Charge,
}

#[derive(Clone, Copy, Default)]
struct Stretch {
    start: u16,
    end: u16,
}

/// A parameter. It takes one byte of the text.
#[derive(Clone, Copy)]
struct Hole {
    start: usize,
    parameter: Parameter,
}

/// Part of the arguments of a call that has only strings for those.
#[derive(Clone, Copy)]
struct Piece {
    /// Of its text in the plan.
    start: u16,
    length: u16,
    /// What it is in place of that text: an argument, or [`Piece::COUNT`].
    argument: u8,
    ends_slot: bool,
}

/// The whole body, or the inside of a string that is a branch.
struct Part {
    end: usize,
    /// The op that follows the call, for a branch.
    then: Option<usize>,
}

/// Where the rest starts if a plan is given up before an op, or between its text and its action.
#[derive(Clone, Copy)]
struct Place {
    offsets: [u16; 2],
    part: u16,
}

/// Adds some text to the arena, and then acts.
#[derive(Clone, Copy)]
struct Op {
    text: Stretch,
    token: Token,
    /// Nothing is left after it.
    is_last: bool,
    ahead: Ahead,
    action: Action,
}

/// What the text of an op is, as far as sync lines care.
#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// Nothing, or the middle of a string or a comment.
    Inner,
    /// Other tokens, with no newline but at their end.
    Prose,
    /// Several of those.
    Lines,
    Whole,
    Start,
    End,
}

/// The byte after an op: the first of a parameter, or `byte` if there is none or that is empty.
#[derive(Clone, Copy)]
struct Ahead {
    parameter: u8,
    byte: u8,
}

/// Where an action has a stretch `written`, that is what it adds if its tokens turn out to be text.
#[derive(Clone, Copy)]
#[repr(u8)]
enum Action {
    Nothing,
    /// Adds an argument, as part of a string or a comment.
    Argument(u8),
    /// The same for `$#`, `$*` and `$@`.
    Count,
    Joined,
    Quoted,
    /// Reads `$@` between tokens.
    List,
    /// Makes sure that no white space comes after the next op, which begins an argument.
    Guard,
    /// Reads a name, and a parenthesis with the space after it.
    Call {
        symbol: SymbolId,
        written: Stretch,
        name: u8,
    },
    /// Reads a name without one. It is also this piece.
    Name {
        symbol: SymbolId,
        written: Stretch,
        piece: u16,
    },
    /// Reads a whole call, whose name and arguments are these pieces. They are sure to be balanced.
    WholeCall {
        symbol: SymbolId,
        pieces: Stretch,
        count: u8,
    },
    /// The same for a builtin that leaves the input alone. Its first argument may be known to be `named`.
    Builtin {
        symbol: SymbolId,
        builtin: BuiltinId,
        pieces: Stretch,
        named: Option<SymbolId>,
    },
    /// The same for one that expands to a number.
    Number {
        symbol: SymbolId,
        builtin: BuiltinId,
        pieces: Stretch,
        formula: Formula,
    },
    /// Reads a whole `ifdef` or `ifelse`, whose tests follow.
    Tests {
        symbol: SymbolId,
        builtin: BuiltinId,
    },
    /// Goes on at `then` if these pieces are the name of a macro, or two arguments that are the same.
    Test {
        pieces: Stretch,
        is_ifdef: bool,
        then: u16,
    },
    /// The same for a name that is known, and for arguments of one piece each.
    TestDefined {
        symbol: SymbolId,
        then: u16,
    },
    TestSame {
        first_piece: u16,
        then: u16,
    },
    /// Reads `dnl` and its line.
    Dnl {
        symbol: SymbolId,
        builtin: BuiltinId,
    },
    Open {
        written: Stretch,
    },
    Comma {
        written: Stretch,
    },
    Close {
        written: Stretch,
    },
    /// Pushes an argument, or `$*` for [`Ahead::LIST`], with the text around it, for the scanner to read.
    Rescan {
        /// No word goes on after it.
        is_closed: bool,
        before: Stretch,
        argument: u8,
        after: Stretch,
    },
    /// The same for any other mix.
    RescanAll(Stretch),
    /// Makes the test of an `ifdef` or `ifelse` that has `count` arguments so far, and goes on at `then` if
    /// that holds. Otherwise the call is over, unless it `has_more` tests.
    Choose {
        builtin: BuiltinId,
        count: u8,
        has_more: bool,
        then: u16,
    },
    Jump(u16),
    End,
    GiveUp,
}

impl Stretch {
    fn new(range: Range<usize>) -> Stretch {
        Stretch { start: range.start as u16, end: range.end as u16 }
    }

    #[inline(always)]
    fn range(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}

impl Hole {
    fn end(self) -> usize {
        self.start + 1
    }
}

impl Piece {
    const TEXT: u8 = Ahead::NO_PARAMETER;
    const COUNT: u8 = Piece::TEXT + 1;
}

impl Ahead {
    /// As an argument, it is always empty.
    const NO_PARAMETER: u8 = MOST_SLOTS as u8;
    /// `$@`
    const LIST: u8 = u8::MAX;

    const fn byte(byte: u8) -> Ahead {
        Ahead { parameter: Ahead::NO_PARAMETER, byte }
    }

    #[inline(always)]
    fn get(self, plan: &Plan, args: &Running) -> u8 {
        match self.parameter {
            Ahead::NO_PARAMETER => self.byte,
            Ahead::LIST => {
                if args.count() > 0 {
                    plan.stops[0]
                } else {
                    self.byte
                }
            }
            index => args.get(index).first().copied().unwrap_or(self.byte),
        }
    }
}

impl Plan {
    #[inline(always)]
    fn is_up_to_date(&self, engine: &Engine) -> bool {
        likely(self.syntax == engine.syntax.id() && self.surprises.get() == engine.symbols.surprises())
    }

    /// Whether a call may have `count` arguments of this `length` in all.
    #[inline(always)]
    fn can_hold(&self, count: usize, length: usize) -> bool {
        likely(count < self.most_slots.into() && length <= self.longest_arguments.into())
    }

    /// The most that it adds to the arena, given the length of the arguments.
    #[inline(always)]
    fn room(&self, length: usize) -> usize {
        self.room as usize + length * usize::from(self.uses)
    }

    /// Whether it is still right, though it is not up to date.
    #[cold]
    fn renew(&self, engine: &mut Engine) -> bool {
        let is_absent = |word: &Stretch| engine.symbols.expect_absent(Name::padded(&self.text, word.range()));
        let is_right = self.syntax == engine.syntax.id() && self.plain_words.iter().all(is_absent);
        if is_right {
            self.surprises.set(engine.symbols.surprises());
        }
        is_right
    }

    /// Adds a range of the body to `spelled`, with its parameters filled in.
    fn spell(&self, range: Range<usize>, args: &Running, spelled: &mut Vec<u8>) {
        let mut at = range.start;
        let mut add = |text: &[u8]| match text {
            [] => {}
            &[byte] => spelled.push(byte),
            _ => spelled.extend_from_slice(text),
        };
        let holes = &self.holes[self.holes.partition_point(|hole| hole.start < range.start)..];
        for hole in holes.iter().take_while(|hole| hole.start < range.end) {
            add(&self.text[at..hole.start]);
            match hole.parameter {
                Parameter::Number(index) => add(args.get(index as u8)),
                Parameter::Count => add(args.count().to_string().as_bytes()),
                list => {
                    let [open, close] =
                        if list == Parameter::Quoted { self.quotes.both() } else { [&[][..]; 2] };
                    for index in 1..=args.count() {
                        [&b","[..usize::from(index > 1)], open, args.get(index), close]
                            .into_iter()
                            .for_each(&mut add);
                    }
                }
            }
            at = hole.end();
        }
        add(&self.text[at..range.end])
    }
}
