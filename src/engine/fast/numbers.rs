//! The usual calls of builtins that expand to a number. Digits mean nothing to the scanner, so they go
//! straight to the arena.

use super::cursors::Cursors;
use crate::engine::arguments::Args;
use crate::engine::macros::Formula;
use crate::engine::state::Engine;
use crate::engine::syntax::Class;
use crate::languages::eval::quick_value;
use crate::text::{find, plain_number};

/// The least with more digits than a machine word holds.
const TOO_LARGE: u32 = 100_000_000;

/// What a call expands to, if it is usual and the number is short.
#[inline(always)]
pub fn number_of(formula: Formula, engine: &Engine, args: &Args) -> Option<i32> {
    (engine.has_usual_numbers() && args.count == 1 + usize::from(formula == Formula::Index)).then_some(())?;
    let text = args.get(1);
    let number = match formula {
        Formula::Decr => plain_number(text)? - 1,
        Formula::Eval => quick_value(text)?,
        Formula::Incr => plain_number(text)? + 1,
        Formula::Index if args.get(2).is_empty() => return None,
        Formula::Index => find(text, args.get(2)).map_or(Some(-1), |offset| offset.try_into().ok())?,
        Formula::Len => text.len().try_into().ok()?,
    };
    let is_inert = number >= 0 || engine.syntax.usual_class(b'-') == Class::Other;
    (is_inert && number.unsigned_abs() < TOO_LARGE).then_some(number)
}

impl<B> Cursors<'_, '_, B> {
    /// Adds what `number_of` gave. The arena must have room.
    #[inline(always)]
    pub fn append_number(&mut self, number: i32) {
        const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
        // Cut it in two, in four and in eight, each part in a lane of its own with the highest first.
        let whole = u64::from(number.unsigned_abs());
        let fours = (whole / 10_000) | ((whole % 10_000) << 32);
        let high = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
        let pairs = high | ((fours - 100 * high) << 16);
        let tens = ((pairs * 103) >> 10) & 0xf_000f_000f_000f;
        let digits = tens | ((pairs - 10 * tens) << 8);
        let unused = (digits | 1 << 56).trailing_zeros() & !7;
        self.append_signed(number < 0, ((digits + ZEROS) >> unused).to_le_bytes(), 8 - unused as usize / 8);
    }
}
