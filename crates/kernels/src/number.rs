//! Numbers as people write them, read exactly.

use std::fmt;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use positrans_base::integers::Integers;
use positrans_base::long::{self, reduced, reducing_steps};
use positrans_base::meter::tick;
use positrans_combinatorics::{Cost, Limits};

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
        let (twos, mut digits) =
            (twos + digits.trailing_zeros() as i16, digits >> digits.trailing_zeros());
        while digits % 5 == 0 {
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
    pub fn parse(text: &str) -> Result<Number, Error> {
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
    let value =
        signed(negative, long::from_digits(&[whole, fraction].concat()).expect("they are digits"));
    let power = BigInt::from(10).pow(tens.unsigned_abs() as u32);
    Ok(if tens >= 0 { BigRational::from(value * power) } else { reduced(value, power) }.into())
}

/// The least common denominator of some [`Number`]s, ready to clear theirs.
pub struct Denominator {
    whole: BigInt,
    /// The whole is 2^twos·5^fives times a rest.
    twos: i16,
    fives: i16,
    /// The rest times 5^k at index k.
    multiples: Vec<BigInt>,
}

impl Denominator {
    /// Refuses if `kept` numbers over it would not fit the limits.
    pub fn of(numbers: &[Number], kept: usize, limits: Limits) -> Result<Denominator, Error> {
        let (mut least_twos, mut least_fives, mut most_fives, mut longest) = (0, 0, 0, 0.0);
        let (mut others, mut total_bits) = (Vec::new(), 0.0);
        for number in numbers {
            let bits = number.bits();
            (longest, total_bits) =
                (if bits > longest { bits } else { longest }, total_bits + bits);
            match &number.0 {
                &Form::Short { twos, fives, .. } => {
                    (least_twos, least_fives, most_fives) =
                        (twos.min(least_twos), fives.min(least_fives), fives.max(most_fives));
                }
                Form::Long(value) => others.push(value.denom()),
            }
        }
        let short = five_to(-least_fives) << -least_twos;
        let admit = |common: &BigInt| {
            let words = (common.bits() as f64 + total_bits / numbers.len().max(1) as f64) / 64.0;
            let steps = kept as f64 * (40.0 + 12.0 * words) + (longest / 64.0).powi(2);
            let cost = Cost { steps, bytes: kept as f64 * (32.0 + 8.0 * words) };
            limits.admit("putting these numbers over one denominator", cost)
        };
        let whole = long::common_denominator(others.into_iter().chain([&short]), admit)?;
        admit(&whole)?;
        let powers = std::iter::successors(Some(whole.div_floor(&short)), |last| Some(last * 5));
        let multiples = powers.take((most_fives - least_fives) as usize + 1).collect();
        Ok(Denominator { whole, twos: -least_twos, fives: -least_fives, multiples })
    }

    /// One of those numbers times the denominator.
    pub fn clear(&self, number: &Number) -> BigInt {
        tick(40.0 + self.whole.bits() as f64 / 8.0);
        match &number.0 {
            &Form::Short { negative, digits, twos, fives } => {
                let multiple = &self.multiples[(fives + self.fives) as usize];
                let size = (multiple.magnitude() * digits) << (twos + self.twos);
                BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, size)
            }
            Form::Long(value) if value.denom().is_one() => value.numer() * &self.whole,
            Form::Long(value) => value.numer() * (&self.whole / value.denom()),
        }
    }

    /// The same for a row of them. Where all the results fit two words, as those of most doubles do,
    /// no long number is made.
    pub fn clear_all(&self, numbers: &[Number]) -> Integers {
        let mut words = Vec::with_capacity(2 * numbers.len());
        let put = |number: &Number| {
            let Form::Short { negative, digits, twos, fives } = number.0 else { return None };
            let size = self.multiples[(fives + self.fives) as usize]
                .to_i128()?
                .checked_mul(digits.into())?;
            let value = Some((twos + self.twos) as u32)
                .filter(|&up| up < size.leading_zeros())
                .map(|up| size << up)?;
            let value = if negative { -value } else { value };
            words.extend([value as u64, (value >> 64) as u64]);
            Some(())
        };
        tick(10.0 * numbers.len() as f64);
        match numbers.iter().try_for_each(put) {
            Some(()) => Integers::flat(2, words),
            None => Integers::compact(numbers.iter().map(|number| self.clear(number)).collect()),
        }
    }

    /// The denominator itself.
    pub fn whole(&self) -> &BigInt {
        &self.whole
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn with_its_value() -> impl Strategy<Value = (Number, BigRational)> {
        let decimal = (any::<i128>(), 0..128u32, -30..30i32).prop_map(|(digits, lost, tens)| {
            let value =
                BigRational::from(BigInt::from(10)).pow(tens) * BigInt::from(digits >> lost);
            (Number::parse(&format!("{}e{tens}", digits >> lost)).unwrap(), value)
        });
        let double = any::<f64>()
            .prop_map(|x| (Number::from_double(x).unwrap(), BigRational::from_float(x).unwrap()));
        let fraction = (-9..9i32, 1..9i32).prop_map(|(p, q)| {
            (Number::parse(&format!("{p}/{q}")).unwrap(), BigRational::new(p.into(), q.into()))
        });
        prop_oneof![decimal, double, fraction]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1209), failure_persistence: None, ..Default::default() })]

        #[test]
        fn short_forms_behave_as_their_fractions(pairs in vec(with_its_value(), 1..6)) {
            let (numbers, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
            let common = Denominator::of(&numbers, numbers.len(), Limits::NONE).unwrap();
            prop_assert_eq!(common.whole(), &values.iter().fold(BigInt::one(), |lcm, x| lcm.lcm(x.denom())));
            for (number, value) in numbers.iter().zip(&values) {
                let alone = Denominator::of(std::slice::from_ref(number), 1, Limits::NONE).unwrap();
                prop_assert_eq!(alone.clear_all(std::slice::from_ref(number)).into_vec(), [value.numer().clone()]);
                prop_assert_eq!(number.rational().into_raw(), value.clone().into_raw());
                prop_assert_eq!(common.clear(number), (value * common.whole()).to_integer());
                prop_assert_eq!(number.count(), value.to_u64().filter(|_| value.is_integer()));
                prop_assert_eq!(*number == numbers[0], *value == values[0]);
            }
        }
    }
}
