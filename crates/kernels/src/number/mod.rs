//! Numbers as people write them, read exactly.

mod denominator;
pub mod digits;

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use positrans_base::bigint::{self, reduced, reducing_steps};

pub use self::denominator::Denominator;
use crate::{Error, Result};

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
pub fn parse_number(text: &str) -> Result<BigRational> {
    Number::parse(text).map(|number| number.rational())
}

/// A rational in sixteen bytes if it is a double or a short decimal, so that data need no gcd.
#[derive(Clone, Debug)]
pub struct Number(Form);

#[derive(Clone, Debug)]
enum Form {
    /// ±digits·2^twos·5^fives. The digits are prime to 10, or else everything is 0.
    Short {
        negative: bool,
        digits: u64,
        twos: i16,
        fives: i16,
    },
    Long(Box<BigRational>),
}

impl Number {
    #[inline]
    fn short(negative: bool, digits: u64, twos: i16, mut fives: i16) -> Number {
        if digits == 0 {
            return Number(Form::Short { negative: false, digits, twos: 0, fives: 0 });
        }
        let twos = twos + digits.trailing_zeros() as i16;
        let mut digits = digits >> digits.trailing_zeros();
        while digits.is_multiple_of(5) {
            (digits, fives) = (digits / 5, fives + 1);
        }
        Number(Form::Short { negative, digits, twos, fives })
    }

    /// The rational that a double is; `None` for NaN and the infinities.
    #[inline]
    pub fn from_double(value: f64) -> Option<Number> {
        let (digits, twos, sign) = num_traits::Float::integer_decode(value);
        value.is_finite().then(|| Number::short(sign < 0, digits, twos, 0))
    }

    /// Reads what [`parse_number`] does.
    pub fn parse(text: &str) -> Result<Number> {
        let quotient = |top: &str, bottom: &str| {
            let (top, bottom) = (decimal(top)?.rational(), decimal(bottom)?.rational());
            if bottom.is_zero() {
                return Err("a denominator other than 0".to_owned());
            }
            Ok(reduced(top.numer() * bottom.denom(), top.denom() * bottom.numer()).into())
        };
        let value = decimal(text).or_else(|expected| match text.split_once('/') {
            Some((top, bottom)) => quotient(top.trim_end(), bottom.trim_start()),
            None => Err(expected),
        });
        if value.is_err() && text.contains('−') {
            return Number::parse(&text.replace('−', "-"));
        }
        value.map_err(|expected| {
            Error::Invalid(format!("found {:?}, expected {expected}", format!("{text:.40}")))
        })
    }

    /// What reading a number of this many characters may take.
    pub fn parsing_steps(length: usize) -> f64 {
        if length <= 26 { 60.0 } else { reducing_steps(3.4 * length.min(2 * MOST_DIGITS) as f64) }
    }

    /// The value, in lowest terms.
    pub fn rational(&self) -> BigRational {
        match &self.0 {
            &Form::Short { negative, digits, twos, fives } => BigRational::new_raw(
                signed(negative, five_to(fives.max(0)) * digits) << twos.max(0),
                five_to(-fives.min(0)) << -twos.min(0),
            ),
            Form::Long(value) => (**value).clone(),
        }
    }

    /// The value, if it is a natural number that fits.
    pub fn count(&self) -> Option<u64> {
        match &self.0 {
            &Form::Short { negative, digits, twos, fives } => {
                let power = |base: u64, exponent: i16| base.checked_pow(exponent.try_into().ok()?);
                digits
                    .checked_mul(power(2, twos)?)?
                    .checked_mul(power(5, fives)?)
                    .filter(|_| !negative)
            }
            Form::Long(value) => value.to_u64().filter(|_| value.is_integer()),
        }
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Short { negative, .. } => *negative,
            Form::Long(value) => value.is_negative(),
        }
    }

    /// About how many bits its numerator and denominator have together.
    pub fn bits(&self) -> f64 {
        match &self.0 {
            &Form::Short { twos, fives, .. } => {
                64.0 + f64::from(twos.abs()) + 2.33 * f64::from(fives.abs())
            }
            Form::Long(value) => (value.numer().bits() + value.denom().bits()) as f64,
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> f64 {
        if matches!(self.0, Form::Short { .. }) { 16.0 } else { 160.0 + self.bits() / 8.0 }
    }
}

fn five_to(exponent: i16) -> BigInt {
    match 5u64.checked_pow(exponent as u32) {
        Some(power) => power.into(),
        None => BigInt::from(5).pow(exponent as u32),
    }
}

fn signed(negative: bool, size: BigInt) -> BigInt {
    if negative { -size } else { size }
}

impl From<i128> for Number {
    fn from(value: i128) -> Number {
        match u64::try_from(value.unsigned_abs()) {
            Ok(size) => Number::short(value < 0, size, 0, 0),
            Err(_) => BigRational::from(BigInt::from(value)).into(),
        }
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Number {
        Number(Form::Long(Box::new(value)))
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Number) -> bool {
        let parts = |number: &Number| match number.0 {
            Form::Short { negative, digits, twos, fives } => Some((negative, digits, twos, fives)),
            Form::Long(_) => None,
        };
        match (parts(self), parts(other)) {
            (Some(own), Some(other)) => own == other,
            _ => self.rational().into_raw() == other.rational().into_raw(),
        }
    }
}

impl fmt::Display for Number {
    /// As a fraction, cut short if it is long.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.rational().to_string();
        if text.len() <= 40 { f.write_str(&text) } else { write!(f, "{text:.40}…") }
    }
}

/// What stands before and after the first byte that `marks`, which is an ASCII one.
fn around(text: &str, marks: impl Fn(u8) -> bool) -> Option<(&str, &str)> {
    text.bytes().position(marks).map(|at| (&text[..at], &text[at + 1..]))
}

/// On failure, what was expected.
fn decimal(text: &str) -> Result<Number, String> {
    let unsigned = |text| str::strip_prefix(text, ['+', '-']).unwrap_or(text);

    let (mantissa, exponent) =
        around(text, |byte| matches!(byte, b'e' | b'E')).unwrap_or((text, "0"));
    let (negative, mantissa) = (mantissa.starts_with('-'), unsigned(mantissa));
    let (whole, fraction) = around(mantissa, |byte| byte == b'.').unwrap_or((mantissa, ""));
    let (digits, length) = (|| whole.bytes().chain(fraction.bytes()), whole.len() + fraction.len());
    let well_formed = digits().chain(unsigned(exponent).bytes()).all(|byte| byte.is_ascii_digit());
    if !well_formed || length == 0 || unsigned(exponent).is_empty() {
        return Err("a number".to_owned());
    }
    if length > MOST_DIGITS {
        return Err(format!("at most {MOST_DIGITS} digits"));
    }
    let exponent =
        exponent.parse::<i64>().ok().filter(|e| (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(e));
    let exponent =
        exponent.ok_or_else(|| format!("an exponent of at most {LARGEST_EXPONENT} in size"))?;
    let tens = exponent - fraction.len() as i64;
    let word = digits()
        .try_fold(0u64, |high, byte| high.checked_mul(10)?.checked_add((byte - b'0').into()));
    if let Some(word) = word.filter(|_| tens >= -2 * LARGEST_EXPONENT) {
        return Ok(Number::short(negative, word, tens as i16, tens as i16));
    }
    let value = signed(
        negative,
        bigint::from_digits(&[whole, fraction].concat()).expect("they are digits"),
    );
    let power = BigInt::from(10).pow(tens.unsigned_abs() as u32);
    Ok(if tens >= 0 { BigRational::from(value * power) } else { reduced(value, power) }.into())
}
