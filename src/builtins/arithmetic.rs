//! `incr`, `decr` and `eval`.

use super::{Call, Purpose};
use crate::engine::{About, DiagnosticKind, Outcome, Subject, Topic};
use crate::languages::eval::{self, Evaluation, Evaluator};
use crate::profile::{
    EvalEquals, EvalRadix, EvalWidth, Fault, Increments, Numbers, Policies, Policy, RadixDigits,
};
use crate::text::{bytes, is_space, plain_number};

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
    if !call.takes(1, 1)? {
        return Ok(());
    }
    match plain_number(call.args.get(1)) {
        Some(value) => call.expand_to_number(value + by),
        None => step_from_any_text(call, by),
    }
}

fn step_from_any_text(call: &mut Call, by: i32) -> Outcome {
    let [text] = call.arguments();
    let Some(value) = (if call.is_void()? { None } else { call.wide_number(1, Purpose::Exact)? }) else {
        return Ok(());
    };
    let result = call.decide(|policy| match policy {
        Increments::Wrap => Some((value as i32).wrapping_add(by).into()),
        Increments::Error => (value as i32).checked_add(by).map(i64::from),
        Increments::Wide if text.trim_ascii_start().starts_with(b"+") => Some(by.into()),
        Increments::Wide => Some(value.wrapping_add(by.into())),
    })?;
    match result {
        Some(result) => call.expand_to_number(result),
        None => call.reject(&bytes!("numeric overflow in builtin `", call.name(), "'")),
    }
}

/// `eval(EXPRESSION, RADIX, WIDTH)`: the value, in that radix and with at least that many digits.
pub fn eval(call: &mut Call) -> Outcome {
    if !call.takes(1, 3)? {
        return Ok(());
    }
    let Some(radix) = (if call.args.count > 1 { radix(call)? } else { Some(10) }) else { return Ok(()) };
    let Some(width) = (if call.args.count > 2 { width(call)? } else { Some(1) }) else { return Ok(()) };
    match evaluate(call)? {
        Some(value) if (radix, width) == (10, 1) => call.expand_to_number(value),
        Some(value) => expand_in_radix(call, value, radix, width),
        None => Ok(()),
    }
}

fn radix(call: &mut Call) -> Outcome<Option<u32>> {
    let text = call.args.get(2);
    let means_ten = |numbers: Numbers| {
        if text.is_empty() { numbers != Numbers::MixedFilled } else { numbers == Numbers::NoSpace }
    };
    if text.iter().copied().all(is_space)
        && call.engine.decide(About::call(call.args, Subject::Text(text)), means_ten)?
    {
        return Ok(Some(10));
    }
    let Some(given) = call.number(2, Purpose::Exact)? else { return Ok(None) };
    let radix = call.decide(|policy| match (policy, given) {
        (_, 2..=36) | (EvalRadix::FromOne, 1) | (EvalRadix::Any, 1..) => Some(given as u32),
        (EvalRadix::Any, _) => Some(10),
        _ => None,
    })?;
    if radix.is_none() {
        call.open_error(&bytes!(
            "radix ",
            given.to_string(),
            " in builtin `",
            call.name(),
            "' out of range"
        ))?;
    }
    Ok(radix)
}

fn width(call: &mut Call) -> Outcome<Option<usize>> {
    match call.number(3, Purpose::Exact)? {
        Some(..0) if call.decide(|policy| EvalWidth::Any == policy)? => Ok(Some(0)),
        Some(..0) => call.open_error(&bytes!("negative width to builtin `", call.name(), "'")).map(|()| None),
        width => Ok(width.map(|width| width as usize)),
    }
}

#[inline(always)]
fn evaluate(call: &mut Call) -> Outcome<Option<i32>> {
    let [text] = call.arguments();
    if text.is_empty() {
        return if call.is_void()? { Ok(None) } else { call.number(1, Purpose::Rough) };
    }
    let (about, state) = (About::call(call.args, Subject::Call), &mut *call.state);
    let evaluation = call.engine.consult(
        about,
        eval::POLICIES,
        |it| eval::is_agreed(text, it),
        |policies| state.evaluator.evaluate(text, policies, state.last_value),
    )?;
    match evaluation {
        Evaluation { result: Ok(value), usage } if usage.is_plain() && value != i32::MIN => {
            call.state.last_value = value;
            Ok(Some(value))
        }
        _ => report(call, evaluation),
    }
}

/// Gives the messages that an evaluation calls for, and then its value.
#[cold]
fn report(call: &mut Call, Evaluation { result, usage }: Evaluation) -> Outcome<Option<i32>> {
    let ([text], about) = (call.arguments(), About::call(call.args, Subject::Warning("")));
    if usage.old_equals > 0 && call.engine.decide(about, |policy| EvalEquals::Warn == policy)? {
        for _ in 0..usage.old_equals {
            call.warn(b"Warning: recommend ==, not =, for equality operator")?;
        }
    }
    let faults = [
        (Fault::DivisionByZero, usage.zero_divisor),
        (Fault::DivisionOverflow, usage.division_overflow),
        (Fault::LeastNumber, result == Ok(i32::MIN)),
    ];
    for (fault, _) in faults.into_iter().filter(|&(_, applies)| applies) {
        call.engine.mention(Topic::Fault, About::call(call.args, Subject::Fault(fault, text)))?;
    }
    if result.is_err() && call.engine.is_inspected() {
        call.engine.weigh(Policy::EvalMessages, about, |policies| {
            let wording = Policies { eval_messages: policies.eval_messages, ..Policies::GNU };
            Evaluator::default().evaluate(text, &wording, 0).result.err()
        })?;
    }
    let message = |error: eval::Error| bytes!(error.to_string(), ": ", text);
    if let Some(error) = usage.overlooked {
        call.engine.report(DiagnosticKind::Warning, call.args.location, &message(error))?;
    }
    match result {
        Ok(value) => call.state.last_value = value,
        Err(eval::Error::TooDeep) => {
            let message = format!(
                "limit of {} nested operators in eval exceeded; no option raises it",
                eval::MAX_DEPTH
            );
            return Err(call.engine.refuse(call.args.location, message.as_bytes()));
        }
        Err(error @ eval::Error::InvalidOperator) => call.fail(&message(error))?,
        Err(error) => call.error(&message(error))?,
    }
    Ok(result.ok())
}

fn expand_in_radix(call: &mut Call, value: i32, radix: u32, width: usize) -> Outcome {
    let mut length = value.unsigned_abs() as usize;
    if radix == 1 {
        let has_zero = value == 0 && width == 0 && call.decide(|policy| EvalRadix::Any == policy)?;
        call.engine.input.claim(length + usize::from(has_zero))?.fill(if has_zero { b'0' } else { b'1' });
        call.engine.trace_even_if_empty();
    } else {
        let quotients = std::iter::successors(Some(value.unsigned_abs()), |rest| {
            Some(rest / radix).filter(|&rest| rest > 0)
        });
        // Past `Z`, the bytes simply go on.
        let digit =
            |rest: u32| ((rest % radix) as u8).wrapping_add(if rest % radix < 10 { b'0' } else { b'A' - 10 });
        let mut digits: Vec<_> = quotients.map(digit).collect();
        digits.reverse();
        let lower = digits.to_ascii_lowercase();
        let is_lower =
            lower != digits && call.ask_about::<RadixDigits>(Subject::Text(&lower))? == RadixDigits::Lower;
        call.expand_to(if is_lower { &lower } else { &digits })?;
        length = digits.len();
    }
    let sign_counts = value < 0 && width > length && call.decide(|policy| EvalWidth::Sign == policy)?;
    call.engine.input.claim(width.saturating_sub(length + usize::from(sign_counts)))?.fill(b'0');
    call.expand_to(if value < 0 { b"-" } else { b"" })
}
