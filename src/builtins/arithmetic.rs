//! `incr`, `decr` and `eval`, and how every builtin reads a number.

use crate::engine::{Args, Engine, Outcome, Stop};
use crate::eval::{self, Usage};
use crate::profile::{EvalEquals, EvalPrecedence, Hazard, Numbers, Policies, RadixDigits};
use crate::text::{bytes, excerpt, is_space, leading_integer};

/// An argument as a number; `None` once it has been reported as none.
#[inline(always)]
pub fn number(engine: &mut Engine, args: &Args, index: usize) -> Outcome<Option<i32>> {
    let text = args.get(index);
    let plain = |sum: i32, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i32::from(digit - b'0'));
    match (1..10).contains(&text.len()).then(|| text.iter().try_fold(0, plain)).flatten() {
        Some(value) => Ok(Some(value)),
        None => unusual_number(engine, args, index),
    }
}

fn unusual_number(engine: &mut Engine, args: &Args, index: usize) -> Outcome<Option<i32>> {
    let text = args.get(index);
    let leading = leading_integer(text);
    if leading.length < text.len() && !forgives_non_number(engine, args, text)? {
        return Ok(None);
    }
    let doubt = match text.first() {
        None if index <= args.count => "empty string treated as 0",
        Some(&first) if is_space(first) => "leading whitespace ignored",
        Some(_) if leading.out_of_range => "numeric overflow detected",
        _ => "",
    };
    if !doubt.is_empty() {
        warn_of_number(engine, args, doubt)?;
    }
    Ok(Some(leading.value as i32))
}

/// Deals with text that should be a number, and tells whether its leading digits will do.
pub fn forgives_non_number(engine: &mut Engine, args: &Args, text: &[u8]) -> Outcome<bool> {
    let describe = || format!("`{}` is not a number", excerpt(text));
    let outcome = |policies: &Policies| (policies.numbers == Numbers::Strict).then_some(policies.errors);
    engine.observe(Hazard::NonNumeric, args.site(), outcome, describe)?;
    if engine.policies.numbers == Numbers::Strict {
        engine.reject(args.location, &bytes!("non-numeric argument to builtin `", args.get(0), "'"))?;
    }
    Ok(engine.policies.numbers == Numbers::LeadingDigits)
}

fn warn_of_number(engine: &mut Engine, args: &Args, doubt: &str) -> Outcome {
    let describe = || format!("{doubt} in `{}`", excerpt(args.get(0)));
    if engine.warnings_matter() {
        engine.observe(Hazard::NonNumeric, args.site(), |policies| policies.numbers, describe)?;
    }
    if engine.policies.numbers == Numbers::LeadingDigits {
        return Ok(());
    }
    engine.warn(args.location, &bytes!(doubt, " in builtin `", args.get(0), "'"))
}

pub fn incr(engine: &mut Engine, args: &Args) -> Outcome {
    step(engine, args, 1)
}

pub fn decr(engine: &mut Engine, args: &Args) -> Outcome {
    step(engine, args, -1)
}

#[inline(always)]
fn step(engine: &mut Engine, args: &Args, by: i32) -> Outcome {
    if engine.check_count(args, 1, 1)?
        && let Some(value) = number(engine, args, 1)?
    {
        engine.input.push_number(value.wrapping_add(by).into())?;
    }
    Ok(())
}

pub fn eval(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, 3)? {
        return Ok(());
    }
    let Some((radix, width)) = (if args.count > 1 { radix_and_width(engine, args)? } else { Some((10, 1)) })
    else {
        return Ok(());
    };
    match evaluate(engine, args)? {
        Some(value) if (radix, width) == (10, 1) => engine.input.push_number(value.into()),
        Some(value) => push_in_radix(engine, args, value, radix, width),
        None => Ok(()),
    }
}

fn radix_and_width(engine: &mut Engine, args: &Args) -> Outcome<Option<(u32, usize)>> {
    let Some(radix) = (if args.get(2).is_empty() { Some(10) } else { number(engine, args, 2)? }) else {
        return Ok(None);
    };
    if !(2..=36).contains(&radix) {
        engine.observe(
            Hazard::EvalRadix,
            args.site(),
            |_| (),
            || format!("the radix {radix} is outside 2 to 36"),
        )?;
    }
    if !(1..=36).contains(&radix) {
        let message = bytes!("radix ", radix.to_string(), " in builtin `", args.get(0), "' out of range");
        return engine.error(args.site(), &message).map(|()| None);
    }
    match if args.count < 3 { Some(1) } else { number(engine, args, 3)? } {
        Some(..0) => {
            engine.error(args.site(), &bytes!("negative width to builtin `", args.get(0), "'")).map(|()| None)
        }
        width => Ok(width.map(|width| (radix as u32, width as usize))),
    }
}

#[inline(always)]
fn evaluate(engine: &mut Engine, args: &Args) -> Outcome<Option<i32>> {
    let text = args.get(1);
    if text.is_empty() {
        return unusual_number(engine, args, 1);
    }
    let (result, usage) = engine.evaluator.evaluate(text, &engine.policies);
    if engine.is_observed() {
        observe_expression(engine, args, result, usage)?;
    }
    if usage.old_equals > 0 && engine.policies.eval_equals == EvalEquals::Warn {
        for _ in 0..usage.old_equals {
            engine.warn(args.location, b"Warning: recommend ==, not =, for equality operator")?;
        }
    }
    match result {
        Ok(value) => return Ok(Some(value)),
        Err(eval::Error::TooDeep) => {
            let message = format!(
                "limit of {} nested operators in eval exceeded; no option raises it",
                eval::MAX_DEPTH
            );
            return Err(engine.refuse(args.location, message.as_bytes()));
        }
        Err(error @ eval::Error::InvalidOperator) => {
            engine.fail(args.site(), &bytes!(error.to_string(), ": ", text))?
        }
        Err(error) => engine.error(args.site(), &bytes!(error.to_string(), ": ", text))?,
    }
    Ok(None)
}

fn observe_expression(
    engine: &mut Engine,
    args: &Args,
    result: Result<i32, eval::Error>,
    usage: Usage,
) -> Outcome {
    let (text, own, site) = (args.get(1), engine.policies, args.site());
    let describe = |remark: &'static str| move || format!("`{}` {remark}", excerpt(text));
    if usage.old_equals > 0 {
        let counts_warnings = engine.warnings_matter();
        let outcome = |policies: &Policies| {
            (
                policies.eval_equals == EvalEquals::Error,
                counts_warnings && policies.eval_equals == EvalEquals::Warn,
            )
        };
        engine.observe(Hazard::EvalEquals, site, outcome, describe("compares with a single `=`"))?;
    }
    if usage.extension {
        let under = |policies: &Policies| {
            let policies = Policies { eval_extensions: policies.eval_extensions, ..own };
            eval::Evaluator::default().evaluate(text, &policies).0
        };
        engine.observe(Hazard::EvalExtension, site, under, describe("uses `**`, `0b` or `0r`"))?;
    }
    // The two rankings agree unless there is a negation, a `^`, or more than one comparison.
    if text.iter().any(|byte| b"!~^<>=".contains(byte)) {
        let is_c = own.eval_precedence == EvalPrecedence::C;
        let other =
            Policies { eval_precedence: if is_c { EvalPrecedence::Sysv } else { EvalPrecedence::C }, ..own };
        let (other_result, _) = engine.evaluator.evaluate(text, &other);
        if other_result != result {
            let remark = "depends on the precedence of its operators";
            engine.observe(
                Hazard::EvalPrecedence,
                site,
                |policies| policies.eval_precedence,
                describe(remark),
            )?;
        }
    }
    if usage.shift_out_of_range {
        engine.observe(Hazard::EvalShift, site, |_| (), describe("shifts by less than 0 or more than 31"))?;
    } else if usage.overflow {
        engine.observe(Hazard::EvalOverflow, site, |_| (), describe("overflows 32 bits"))?;
    }
    Ok(())
}

fn push_in_radix(engine: &mut Engine, args: &Args, value: i32, radix: u32, width: usize) -> Outcome {
    let mut length = value.unsigned_abs() as usize;
    if radix == 1 {
        engine.input.claim(length)?.fill(b'1');
        engine.trace_even_if_empty();
    } else {
        let quotients = std::iter::successors(Some(value.unsigned_abs()), |rest| {
            Some(rest / radix).filter(|&rest| rest > 0)
        });
        let digits: Option<String> = quotients.map(|rest| char::from_digit(rest % radix, radix)).collect();
        let mut digits = digits.ok_or(Stop::Fatal)?.into_bytes();
        digits.reverse();
        if !digits.iter().all(u8::is_ascii_digit) {
            let describe = || format!("the result `{}` has digits above 9", excerpt(&digits));
            engine.observe(Hazard::RadixDigits, args.site(), |policies| policies.radix_digits, describe)?;
        }
        if engine.policies.radix_digits == RadixDigits::Upper {
            digits.make_ascii_uppercase();
        }
        engine.input.push(&digits)?;
        length = digits.len();
    }
    engine.input.claim(width.saturating_sub(length))?.fill(b'0');
    engine.input.push(if value < 0 { b"-" } else { b"" })
}
