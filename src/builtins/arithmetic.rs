//! `incr`, `decr` and `eval`.

use super::call::Call;
use super::numbers::Purpose;
use crate::engine::{Fatal, Outcome, Severity, Subject, Topic};
use crate::languages::eval::{self, Evaluation, Evaluator};
use crate::profile::{
    EmptyCall, Errors, EvalEquals, EvalNumbers, EvalRadix, EvalSyntax, EvalWidth, Fault, Increments, Numbers,
    Policies, Policy, RadixDigits,
};
use crate::text::{bytes, is_space, plain_number};

/// `incr(NUMBER)`: expands to NUMBER plus one.
pub fn incr(call: &mut Call) -> Outcome {
    step(call, 1)
}

/// `decr(NUMBER)`: expands to NUMBER minus one.
pub fn decr(call: &mut Call) -> Outcome {
    step(call, -1)
}

/// Expands to the first argument plus `by`.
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

/// The general case of [`step`], for an argument that is more than a few plain digits.
fn step_from_any_text(call: &mut Call, by: i32) -> Outcome {
    let [text] = call.arguments();
    let Some(value) = (if call.is_empty_call()? { None } else { call.wide_number(1, Purpose::Exact)? })
    else {
        return Ok(());
    };
    let result = call.ask_outcome(|policy| match policy {
        Increments::Wrap => Some((value as i32).wrapping_add(by).into()),
        Increments::Error => (value as i32).checked_add(by).map(i64::from),
        Increments::Wide if text.trim_ascii_start().starts_with(b"+") => Some(by.into()),
        Increments::Wide => Some(value.wrapping_add(by.into())),
    })?;
    match result {
        Some(result) => call.expand_to_number(result),
        None => {
            call.report(Severity::DialectError, &bytes!("numeric overflow in builtin `", call.name(), "'"))
        }
    }
}

/// `eval(EXPRESSION, RADIX, WIDTH)`: expands to the value of EXPRESSION, in base RADIX and with at least
/// WIDTH digits.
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

/// Returns the RADIX of `eval`, or `None` after reporting that it is invalid.
fn radix(call: &mut Call) -> Outcome<Option<u32>> {
    let text = call.args.get(2);
    let means_ten = |numbers: Numbers| {
        if text.is_empty() { numbers != Numbers::MixedFilled } else { numbers == Numbers::NoSpace }
    };
    if text.iter().copied().all(is_space) && call.ask_outcome_about(Subject::Text(text), means_ten)? {
        return Ok(Some(10));
    }
    let Some(given) = call.number(2, Purpose::Exact)? else { return Ok(None) };
    let radix = call.ask_outcome(|policy| match (policy, given) {
        (_, 2..=36) | (EvalRadix::FromOne, 1) | (EvalRadix::Any, 1..) => Some(given as u32),
        (EvalRadix::Any, _) => Some(10),
        _ => None,
    })?;
    if radix.is_none() {
        call.report(
            Severity::UnspecifiedError,
            &bytes!("radix ", given.to_string(), " in builtin `", call.name(), "' out of range"),
        )?;
    }
    Ok(radix)
}

/// Returns the WIDTH of `eval`, or `None` after reporting that it is invalid.
fn width(call: &mut Call) -> Outcome<Option<usize>> {
    match call.number(3, Purpose::Exact)? {
        Some(..0) if call.ask_outcome(|policy| EvalWidth::Any == policy)? => Ok(Some(0)),
        Some(..0) => call
            .report(Severity::UnspecifiedError, &bytes!("negative width to builtin `", call.name(), "'"))
            .map(|()| None),
        width => Ok(width.map(|width| width as usize)),
    }
}

/// Returns the value of the EXPRESSION of `eval`, or `None` if the call is to expand to nothing.
#[inline(always)]
fn evaluate(call: &mut Call) -> Outcome<Option<i32>> {
    let [text] = call.arguments();
    if text.is_empty() {
        return evaluate_empty(call);
    }
    if call.must_ask::<EvalNumbers>() && call.are_warnings_fatal() {
        check_numbers(call, text)?;
    }
    let evaluation = call.ask_language(
        eval::POLICIES,
        |evaluation| eval::is_same_in_all_dialects(text, evaluation),
        |state, policies| state.evaluator.evaluate(text, policies, state.last_value),
    )?;
    match evaluation {
        Evaluation { result: Ok(value), usage } if usage.is_plain() && value != i32::MIN => {
            call.state.last_value = value;
            Ok(Some(value))
        }
        _ => report(call, evaluation),
    }
}

/// Returns the value of an empty EXPRESSION, which is 0 unless the dialect takes it for a malformed one.
#[cold]
fn evaluate_empty(call: &mut Call) -> Outcome<Option<i32>> {
    if call.is_empty_call()? || call.number(1, Purpose::Rough)?.is_none() {
        return Ok(None);
    }
    let (previous, is_empty_call) = (call.state.last_value, call.args.count == 1);
    let value = call.ask_combined(Policy::EvalSyntax, Subject::Call, |policies| {
        let is_skipped = is_empty_call && policies.empty_call == EmptyCall::Nothing;
        if policies.eval_syntax == EvalSyntax::SoFar && !is_skipped { previous } else { 0 }
    })?;
    Ok(Some(value))
}

/// Makes a run with `-E` fail if the dialect objects to a number in the expression `text`.
#[cold]
fn check_numbers(call: &mut Call, text: &[u8]) -> Outcome {
    let objects = |policies: &Policies| {
        policies.eval_numbers == EvalNumbers::Fail && eval::has_doubtful_number(text, policies)
    };
    if call.ask_combined(Policy::EvalNumbers, Subject::Call, objects)? {
        call.report(
            Severity::DialectErrorWith(Errors::Fail),
            &bytes!("number out of range in eval: ", text),
        )?;
    }
    Ok(())
}

/// Reports the warnings and errors of an evaluation. Returns its value, or `None` if it failed.
#[cold]
fn report(call: &mut Call, Evaluation { result, usage }: Evaluation) -> Outcome<Option<i32>> {
    let ([text], subject) = (call.arguments(), Subject::Warning(""));
    if usage.old_equals > 0 && call.ask_outcome_about(subject, |policy| EvalEquals::Warn == policy)? {
        for _ in 0..usage.old_equals {
            call.report(Severity::Warning, b"Warning: recommend ==, not =, for equality operator")?;
        }
    }
    let faults = [
        (Fault::DivisionByZero, usage.zero_divisor),
        (Fault::DivisionOverflow, usage.division_overflow),
        (Fault::MinimumInteger, result == Ok(i32::MIN)),
    ];
    for (fault, _) in faults.into_iter().filter(|&(_, applies)| applies) {
        call.tell(Topic::Fault, Subject::Fault(fault, text))?;
    }
    if result.is_err() && call.is_inspected() {
        ask_about_wording(call, text)?;
    }
    let message = |error: eval::Error| bytes!(error.to_string(), ": ", text);
    if let Some(error) = usage.ignored_syntax_error {
        call.report(Severity::Notice, &message(error))?;
    }
    match result {
        Ok(value) => call.state.last_value = value,
        Err(eval::Error::TooDeep) => {
            let message = format!(
                "limit of {} nested operators in eval exceeded; no option raises it",
                eval::MAX_DEPTH
            );
            return Err(call.abort(Fatal::Refusal, message.as_bytes()));
        }
        Err(error @ eval::Error::InvalidOperator) => call.report(Severity::Failure, &message(error))?,
        Err(error) => call.report(Severity::Error, &message(error))?,
    }
    Ok(result.ok())
}

/// Tells the watchers of each policy that changes the message for the faulty expression `text`.
fn ask_about_wording(call: &mut Call, text: &[u8]) -> Outcome {
    for policy in [Policy::EvalMessages, Policy::EvalDigits] {
        let error = |policies: &Policies| Evaluator::default().evaluate(text, policies, 0).result.err();
        call.ask_combined(policy, Subject::Warning(""), |policies| {
            // A dialect that has a value for the expression differs in more than a message.
            error(&Policies::GNU.with_value_from(policy, policies)).or_else(|| error(&Policies::GNU))
        })?;
    }
    Ok(())
}

/// Expands to `value` in base `radix`, padded with zeros to `width`. Each part of an expansion is pushed in
/// front of the previous part, so the digits come first here and the sign last.
fn expand_in_radix(call: &mut Call, value: i32, radix: u32, width: usize) -> Outcome {
    let mut length = value.unsigned_abs() as usize;
    if radix == 1 {
        let has_zero = value == 0 && width == 0 && call.ask_outcome(|policy| EvalRadix::Any == policy)?;
        if has_zero {
            call.expand_to(b"0")?
        } else {
            call.expand_to_repeated(b'1', length)?
        }
        call.tracer().show_empty_expansion();
    } else {
        let quotients = std::iter::successors(Some(value.unsigned_abs()), |rest| {
            Some(rest / radix).filter(|&rest| rest > 0)
        });
        // In a radix above 36, the digits after `Z` are the bytes that follow it.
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
    let sign_counts = value < 0 && width > length && call.ask_outcome(|policy| EvalWidth::Sign == policy)?;
    call.expand_to_repeated(b'0', width.saturating_sub(length + usize::from(sign_counts)))?;
    call.expand_to(if value < 0 { b"-" } else { b"" })
}
