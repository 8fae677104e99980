//! How a builtin reads an argument that should be a number.

use super::call::Call;
use crate::engine::{Outcome, Severity, Subject};
use crate::profile::{EmptyCall, Errors, Numbers, Policies, Policy};
use crate::text::{bytes, is_space, leading_integer, plain_number};

/// The use of a numeric argument. Some dialects parse a number more strictly for some uses than for others.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The argument of `incr`, `decr` or `divert`, or the radix or width of `eval`.
    Exact,
    /// A position, a length or an exit status.
    Rough,
    /// An argument of `undivert` that is not plainly a number.
    Undivert,
}

/// How a dialect treats the text of a numeric argument.
#[derive(PartialEq)]
enum Reading {
    /// The value is the number at the start of the text, or 0 if there is none.
    LeadingDigits,
    /// The argument is silently ignored.
    Skipped,
    /// The argument is an error, with this effect on the run.
    Rejected(Errors),
}

impl Call<'_, '_> {
    /// Returns an argument as a number, which is 0 if the argument is missing. Returns `None` if the
    /// dialect skips the argument, or after reporting that it is not a number.
    #[inline(always)]
    pub fn number(&mut self, index: usize, purpose: Purpose) -> Outcome<Option<i32>> {
        match plain_number(self.args.get(index)) {
            Some(value) => Ok(Some(value)),
            None => Ok(self.wide_number(index, purpose)?.map(|value| value as i32)),
        }
    }

    /// Like [`number`](Self::number), but returns the value before it is truncated to 32 bits, and has no
    /// fast path.
    pub fn wide_number(&mut self, index: usize, purpose: Purpose) -> Outcome<Option<i64>> {
        let (text, leading) = (self.args.get(index), leading_integer(self.args.get(index)));
        if index > self.args.count {
            return Ok(Some(0));
        }
        let is_empty_call = self.args.count == 1 && text.is_empty();
        let reading = |policies: &Policies| {
            // A dialect that takes one empty argument for no argument has no empty number to reject.
            let is_missing = is_empty_call && policies.empty_call == EmptyCall::Nothing;
            reading(text, if is_missing { Purpose::Rough } else { purpose }, policies)
        };
        match self.ask_combined(Policy::Numbers, Subject::Text(text), reading)? {
            Reading::LeadingDigits => {}
            Reading::Skipped => return Ok(None),
            Reading::Rejected(errors) => {
                let message = bytes!("non-numeric argument to builtin `", self.name(), "'");
                return self.report(Severity::DialectErrorWith(errors), &message).map(|()| None);
            }
        }
        let warning = match text.first() {
            None => "empty string treated as 0",
            Some(&first) if is_space(first) => "leading whitespace ignored",
            Some(_) if leading.out_of_range => "numeric overflow detected",
            _ => return Ok(Some(leading.value)),
        };
        let warns = |numbers| matches!(numbers, Numbers::Strict | Numbers::NoSpace);
        if self.ask_outcome_about(Subject::Warning(warning), warns)? {
            self.report(Severity::Warning, &bytes!(warning, " in builtin `", self.name(), "'"))?;
        }
        Ok(Some(leading.value))
    }
}

fn reading(text: &[u8], purpose: Purpose, &Policies { numbers, errors, .. }: &Policies) -> Reading {
    let (leading, has_space) = (leading_integer(text), text.first().copied().is_some_and(is_space));
    let is_whole = leading.length == text.len();
    let is_number = match (numbers, purpose) {
        (Numbers::LeadingDigits, _) | (Numbers::Mixed | Numbers::MixedFilled, Purpose::Rough) => true,
        (Numbers::Mixed | Numbers::MixedFilled, Purpose::Undivert) if !is_whole => return Reading::Skipped,
        (Numbers::MixedFilled, _) if text.is_empty() => false,
        (Numbers::Mixed | Numbers::MixedFilled, _) => is_whole && i32::try_from(leading.value).is_ok(),
        // POSIX does not specify what `undivert` does with an argument that is not a number.
        (_, Purpose::Undivert) => return Reading::Rejected(errors.where_unspecified()),
        (Numbers::NoSpace, _) => is_whole && !has_space,
        (Numbers::Strict, _) => is_whole,
    };
    if is_number { Reading::LeadingDigits } else { Reading::Rejected(errors) }
}
