//! `incr`, `decr` and `eval`, and how every builtin reads a number.

use super::Call;
use crate::engine::{About, Outcome, Stop, Subject};
use crate::languages::eval::{self, Evaluation};
use crate::profile::{EvalEquals, Numbers, RadixDigits};
use crate::text::{bytes, is_space, leading_integer};

/// `incr(NUMBER)`: one more.
pub fn incr(call: &mut Call) -> Outcome {
    step(call, 1)
}

/// `decr(NUMBER)`: one less.
pub fn decr(call: &mut Call) -> Outcome {
    step(call, -1)
}

#[inline(always)]
fn step(call: &mut Call, by: i32) -> Outcome {
    if call.takes(1, 1)?
        && let Some(value) = call.number(1)?
    {
        call.expand_to_number(value.wrapping_add(by))?;
    }
    Ok(())
}

/// `eval(EXPRESSION, RADIX, WIDTH)`: the value, in that radix and with at least that many digits.
pub fn eval(call: &mut Call) -> Outcome {
    if !call.takes(1, 3)? {
        return Ok(());
    }
    let Some((radix, width)) = (if call.args.count > 1 { radix_and_width(call)? } else { Some((10, 1)) })
    else {
        return Ok(());
    };
    match evaluate(call)? {
        Some(value) if (radix, width) == (10, 1) => call.expand_to_number(value),
        Some(value) => expand_in_radix(call, value, radix, width),
        None => Ok(()),
    }
}

fn radix_and_width(call: &mut Call) -> Outcome<Option<(u32, usize)>> {
    let Some(radix) = (if call.args.get(2).is_empty() { Some(10) } else { call.number(2)? }) else {
        return Ok(None);
    };
    if !(1..=36).contains(&radix) {
        let message = bytes!("radix ", radix.to_string(), " in builtin `", call.name(), "' out of range");
        return call.error(&message).map(|()| None);
    }
    match if call.args.count < 3 { Some(1) } else { call.number(3)? } {
        Some(..0) => call.error(&bytes!("negative width to builtin `", call.name(), "'")).map(|()| None),
        width => Ok(width.map(|width| (radix as u32, width as usize))),
    }
}

#[inline(always)]
fn evaluate(call: &mut Call) -> Outcome<Option<i32>> {
    let [text] = call.arguments();
    if text.is_empty() {
        return call.number(1);
    }
    let (about, evaluator) = (About::call(call.args, Subject::Call), &mut call.state.evaluator);
    let Evaluation { result, usage } =
        call.engine.consult(about, eval::POLICIES, |policies| evaluator.evaluate(text, policies))?;
    if usage.old_equals > 0 && call.ask::<EvalEquals>()? == EvalEquals::Warn {
        for _ in 0..usage.old_equals {
            call.warn(b"Warning: recommend ==, not =, for equality operator")?;
        }
    }
    match result {
        Ok(value) => return Ok(Some(value)),
        Err(eval::Error::TooDeep) => {
            let message = format!(
                "limit of {} nested operators in eval exceeded; no option raises it",
                eval::MAX_DEPTH
            );
            return Err(call.engine.refuse(call.args.location, message.as_bytes()));
        }
        Err(error @ eval::Error::InvalidOperator) => call.fail(&bytes!(error.to_string(), ": ", text))?,
        Err(error) => call.error(&bytes!(error.to_string(), ": ", text))?,
    }
    Ok(None)
}

fn expand_in_radix(call: &mut Call, value: i32, radix: u32, width: usize) -> Outcome {
    let mut length = value.unsigned_abs() as usize;
    if radix == 1 {
        call.engine.input.claim(length)?.fill(b'1');
        call.engine.trace_even_if_empty();
    } else {
        let quotients = std::iter::successors(Some(value.unsigned_abs()), |rest| {
            Some(rest / radix).filter(|&rest| rest > 0)
        });
        let digits: Option<String> = quotients.map(|rest| char::from_digit(rest % radix, radix)).collect();
        let mut digits = digits.ok_or(Stop::Fatal)?.into_bytes();
        digits.reverse();
        if !digits.iter().all(u8::is_ascii_digit)
            && call.ask_about::<RadixDigits>(Subject::Text(&digits))? == RadixDigits::Upper
        {
            digits.make_ascii_uppercase();
        }
        call.expand_to(&digits)?;
        length = digits.len();
    }
    call.engine.input.claim(width.saturating_sub(length))?.fill(b'0');
    call.expand_to(if value < 0 { b"-" } else { b"" })
}

impl Call<'_, '_> {
    /// An argument as a number; `None` once it has been reported as none.
    #[inline(always)]
    pub fn number(&mut self, index: usize) -> Outcome<Option<i32>> {
        let text = self.args.get(index);
        let plain = |sum: i32, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i32::from(digit - b'0'));
        match (1..10).contains(&text.len()).then(|| text.iter().try_fold(0, plain)).flatten() {
            Some(value) => Ok(Some(value)),
            None => self.unusual_number(index),
        }
    }

    fn unusual_number(&mut self, index: usize) -> Outcome<Option<i32>> {
        let text = self.args.get(index);
        let leading = leading_integer(text);
        if leading.length < text.len() && !self.forgives_non_number(text)? {
            return Ok(None);
        }
        let doubt = match text.first() {
            None if index <= self.args.count => "empty string treated as 0",
            Some(&first) if is_space(first) => "leading whitespace ignored",
            Some(_) if leading.out_of_range => "numeric overflow detected",
            _ => "",
        };
        if !doubt.is_empty() && self.ask_about::<Numbers>(Subject::Warning(doubt))? == Numbers::Strict {
            self.warn(&bytes!(doubt, " in builtin `", self.name(), "'"))?;
        }
        Ok(Some(leading.value as i32))
    }

    /// Deals with text that should be a number, and tells whether its leading digits will do.
    pub fn forgives_non_number(&mut self, text: &[u8]) -> Outcome<bool> {
        match self.ask_about(Subject::Text(text))? {
            Numbers::LeadingDigits => Ok(true),
            Numbers::Strict => {
                self.reject(&bytes!("non-numeric argument to builtin `", self.name(), "'")).map(|()| false)
            }
        }
    }
}
