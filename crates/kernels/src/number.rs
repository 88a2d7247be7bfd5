//! Numbers as people write them, read exactly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::Error;

const MOST_DIGITS: usize = 400_000;
const LARGEST_EXPONENT: i64 = 10_000;

/// Reads an integer, a decimal with an optional exponent, or a quotient of two of those. A
/// number may have 400,000 digits and an exponent up to 10,000 in size.
///
/// ```
/// # use positrans_kernels::parse_number;
/// assert_eq!(parse_number("0.1")?.to_string(), "1/10");
/// assert_eq!(parse_number("-6/8")?.to_string(), "-3/4");
/// assert_eq!(parse_number("2.5e3")?.to_string(), "2500");
/// # Ok::<(), positrans_kernels::Error>(())
/// ```
pub fn parse_number(text: &str) -> Result<BigRational, Error> {
    let value = match text.split_once('/') {
        None => decimal(text),
        Some((top, bottom)) => {
            decimal(top.trim_end()).and_then(|top| match decimal(bottom.trim_start())? {
                bottom if bottom.is_zero() => Err("a denominator other than 0".to_owned()),
                bottom => Ok(reduced(top.numer() * bottom.denom(), top.denom() * bottom.numer())),
            })
        }
    };
    value.map_err(|expected| {
        Error::Invalid(format!("found {:?}, expected {expected}", format!("{text:.40}")))
    })
}

/// On failure, what was expected.
fn decimal(text: &str) -> Result<BigRational, String> {
    let unsigned = |text| str::strip_prefix(text, ['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = unsigned(mantissa).split_once('.').unwrap_or((unsigned(mantissa), ""));
    let digits = [whole, fraction].concat();
    let all_digits =
        |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if !all_digits(&digits) || !all_digits(unsigned(exponent)) {
        return Err("a number".to_owned());
    }
    if digits.len() > MOST_DIGITS {
        return Err(format!("at most {MOST_DIGITS} digits"));
    }
    let exponent =
        exponent.parse::<i64>().ok().filter(|e| (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(e));
    let exponent =
        exponent.ok_or_else(|| format!("an exponent of at most {LARGEST_EXPONENT} in size"))?;
    let magnitude: BigInt = digits.parse().expect("they are digits");
    let value = if mantissa.starts_with('-') { -magnitude } else { magnitude };
    let shift = exponent - fraction.len() as i64;
    let power = BigInt::from(10).pow(shift.unsigned_abs() as u32);
    Ok(if shift >= 0 { (value * power).into() } else { reduced(value, power) })
}

/// The gcd, with one division first: the binary method alone is slow on numbers of unlike size.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if small.is_zero() { large.abs() } else { small.gcd(&(large % small)) }
}

/// A quotient in lowest terms. The denominator is not zero.
pub(crate) fn reduced(numerator: BigInt, denominator: BigInt) -> BigRational {
    if denominator.is_one() {
        return numerator.into();
    }
    let common = gcd(&numerator, &denominator) * denominator.signum();
    BigRational::new_raw(numerator / &common, denominator / common)
}
