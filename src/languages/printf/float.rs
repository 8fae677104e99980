//! Floating-point numbers, read as C's `strtod` reads them and written as `printf` writes them.

use crate::text::{Leading, continues_word, is_space, leading_integer};

/// The number of decimal places that is enough to write any `f64` exactly. All later digits are zeros.
const EXACT_DIGITS: usize = 1100;
/// The number of bits that an `f64` stores after its binary point.
const FRACTION_BITS: u32 = 52;

/// The text of a number without its sign: `body`, then as many zeros as `zeros` says, then `exponent`.
#[derive(Default)]
pub struct Digits {
    pub body: String,
    pub zeros: usize,
    pub exponent: String,
}

/// Returns the text of `value`, which must not be negative. `conversion` is one of the letters `a`, `e`, `f`
/// and `g`, and `alternate` is the flag `#`.
pub fn digits(value: f64, conversion: u8, precision: Option<usize>, alternate: bool) -> Digits {
    if !value.is_finite() {
        return Digits { body: if value.is_nan() { "nan" } else { "inf" }.into(), ..Digits::default() };
    }
    let mut digits = match conversion {
        b'a' => hexadecimal(value, precision),
        b'e' => scientific(value, precision.unwrap_or(6)).0,
        b'f' => fixed(value, precision.unwrap_or(6)),
        _ => general(value, precision.unwrap_or(6).max(1), alternate),
    };
    if alternate && !digits.body.contains('.') {
        digits.body.push('.');
    }
    digits
}

/// Converts `value` as `%f` does.
fn fixed(value: f64, precision: usize) -> Digits {
    let exact = precision.min(EXACT_DIGITS);
    Digits { body: format!("{value:.exact$}"), zeros: precision - exact, exponent: String::new() }
}

/// Converts `value` as `%e` does, and also returns the power of ten.
fn scientific(value: f64, precision: usize) -> (Digits, i64) {
    let exact = precision.min(EXACT_DIGITS);
    let text = format!("{value:.exact$e}");
    let (body, power) = text.split_once('e').unwrap_or((&text, "0"));
    let power = leading_integer(power.as_bytes()).value;
    (Digits { body: body.into(), zeros: precision - exact, exponent: format!("e{power:+03}") }, power)
}

/// Converts `value` as `%g` does.
fn general(value: f64, significant: usize, keep_zeros: bool) -> Digits {
    let (mut digits, power) = scientific(value, significant - 1);
    if (-4..significant as i64).contains(&power) {
        digits = fixed(value, (significant as i64 - 1 - power) as usize);
    }
    if !keep_zeros && digits.body.contains('.') {
        digits.body.truncate(digits.body.trim_end_matches('0').trim_end_matches('.').len());
        digits.zeros = 0;
    }
    digits
}

/// Converts `value` as `%a` does, but without the prefix `0x`.
fn hexadecimal(value: f64, precision: Option<usize>) -> Digits {
    let biased = (value.to_bits() >> FRACTION_BITS) as i64;
    let mut mantissa = value.to_bits() & ((1 << FRACTION_BITS) - 1) | u64::from(biased != 0) << FRACTION_BITS;
    let power = if value == 0.0 { 0 } else { biased.max(1) - 1023 };
    let needed = 13 - (mantissa.trailing_zeros() as usize / 4).min(13);
    let precision = precision.unwrap_or(needed);
    let shown = precision.min(13);
    mantissa = round_off(mantissa.into(), FRACTION_BITS - 4 * shown as u32);
    let mut body = format!("{mantissa:0width$x}", width = shown + 1);
    if shown > 0 {
        body.insert(1, '.');
    }
    Digits { body, zeros: precision - shown, exponent: format!("p{power:+}") }
}

/// Returns `value` shifted right by `bits`, rounded to the nearest integer, with ties going to the even one.
fn round_off(value: u128, bits: u32) -> u64 {
    if bits == 0 {
        return value as u64;
    }
    let odd = value >> bits & 1;
    ((value + (1 << (bits - 1)) - 1 + odd) >> bits) as u64
}

/// Reads the number at the start of `text`, as `strtod` does. The length is 0 if there is no number.
pub fn leading_float(text: &[u8]) -> Leading<f64> {
    let mut start = text.iter().take_while(|&&byte| is_space(byte)).count();
    let negative = text.get(start) == Some(&b'-');
    start += usize::from(matches!(text.get(start), Some(b'-' | b'+')));
    let rest = &text[start..];
    match leading_infinity_or_nan(rest)
        .or_else(|| leading_hexadecimal(rest))
        .or_else(|| leading_decimal(rest))
    {
        Some(Leading { value, length, out_of_range }) => {
            Leading { value: if negative { -value } else { value }, length: start + length, out_of_range }
        }
        None => Leading { value: 0.0, length: 0, out_of_range: false },
    }
}

fn starts_with_ignoring_case(text: &[u8], prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
}

/// Reads `inf`, `infinity`, `nan` or `nan(...)` in any case. Returns `None` if `text` starts with none of
/// them.
fn leading_infinity_or_nan(text: &[u8]) -> Option<Leading<f64>> {
    let (name, value) = [("infinity", f64::INFINITY), ("inf", f64::INFINITY), ("nan", f64::NAN.abs())]
        .into_iter()
        .find(|(name, _)| starts_with_ignoring_case(text, name))?;
    let mut length = name.len();
    if let (true, [b'(', payload @ ..]) = (value.is_nan(), &text[length..]) {
        let inside = payload.iter().take_while(|&&byte| continues_word(byte)).count();
        if payload.get(inside) == Some(&b')') {
            length += inside + 2;
        }
    }
    Some(Leading { value, length, out_of_range: false })
}

/// Splits the number at the start of `text`. Returns the digits before the point, the digits after it, the
/// exponent that follows the letter `marker`, and the total length. Returns `None` if there is no digit.
fn split_number(text: &[u8], radix: u32, marker: u8) -> Option<(&[u8], &[u8], i64, usize)> {
    let digits = |from: usize| {
        let count = text[from..].iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count();
        &text[from..from + count]
    };
    let whole = digits(0);
    let has_point = text.get(whole.len()) == Some(&b'.');
    let fraction = if has_point { digits(whole.len() + 1) } else { &[] };
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let length = whole.len() + usize::from(has_point) + fraction.len();
    if let [first, after @ ..] = &text[length..]
        && first.to_ascii_lowercase() == marker
        && !after.first().copied().is_some_and(is_space)
        && let power @ Leading { length: 1.., .. } = leading_integer(after)
    {
        return Some((whole, fraction, power.value.clamp(-1 << 40, 1 << 40), length + 1 + power.length));
    }
    Some((whole, fraction, 0, length))
}

fn leading_decimal(text: &[u8]) -> Option<Leading<f64>> {
    let (whole, fraction, _, length) = split_number(text, 10, b'e')?;
    let value: f64 = str::from_utf8(&text[..length]).ok()?.parse().ok()?;
    let non_zero = whole.iter().chain(fraction).any(|&digit| digit != b'0');
    Some(Leading { value, length, out_of_range: non_zero && !value.is_normal() })
}

fn leading_hexadecimal(text: &[u8]) -> Option<Leading<f64>> {
    let (whole, fraction, power, length) =
        split_number(text.get(2..).filter(|_| starts_with_ignoring_case(text, "0x"))?, 16, b'p')?;
    let mut power = power - 4 * fraction.len() as i64;
    let mut mantissa = 0u128;
    for digit in whole.iter().chain(fraction).filter_map(|&digit| char::from(digit).to_digit(16)) {
        if mantissa < 1 << 100 {
            mantissa = mantissa << 4 | u128::from(digit);
        } else {
            // This digit is far below the precision of an `f64`. Rounding only needs to know whether it is
            // zero.
            mantissa |= u128::from(digit != 0);
            power += 4;
        }
    }
    let (value, out_of_range) = scale(mantissa, power);
    Some(Leading { value, length: length + 2, out_of_range })
}

/// Returns `mantissa` times two to the `power`, and whether the result overflowed or lost bits to underflow.
fn scale(mantissa: u128, power: i64) -> (f64, bool) {
    let Some(top) = mantissa.checked_ilog2() else { return (0.0, false) };
    let leading_power = power + i64::from(top);
    if leading_power > 1023 {
        return (f64::INFINITY, true);
    }
    let last_power = (leading_power - i64::from(FRACTION_BITS)).max(-1074);
    let dropped = (last_power - power).min(120);
    let rounded =
        if dropped > 0 { round_off(mantissa, dropped as u32) } else { (mantissa << -dropped) as u64 };
    // If rounding carries out of the mantissa, this addition increments the exponent, which is correct.
    let value = f64::from_bits((((last_power + 1074) as u64) << FRACTION_BITS) + rounded);
    let inexact = dropped > i64::from(mantissa.trailing_zeros());
    (value, value.is_infinite() || inexact && !value.is_normal())
}
