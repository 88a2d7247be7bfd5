//! A number between two rationals.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;
use positrans_base::bigint::reduced;
use positrans_certify::Property;
use serde_json::Value;

use crate::document::{plainly, scientific};

/// An irrational end is given to this many decimals after the first digit.
const DECIMALS: usize = 11;

/// The numbers from `low` to `high`, which are one and the same for a rational.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub low: BigRational,
    /// The upper end.
    pub high: BigRational,
}

/// The next number of a few decimal digits, downwards or upwards. It has the same sign.
pub(crate) fn to_digits(value: &BigRational, decimals: usize, up: bool) -> BigRational {
    let tens = scientific(value, 15)
        .split_once('e')
        .and_then(|(_, tens)| tens.parse::<i64>().ok())
        .unwrap_or(0);
    let shift = decimals as i64 - tens;
    let [times, over] = [shift, -shift].map(|power| BigInt::from(10).pow(power.max(0) as u32));
    let (top, bottom) = (value.numer() * &times, value.denom() * &over);
    let rounded = if up { Integer::div_ceil(&top, &bottom) } else { top.div_floor(&bottom) };
    if rounded == BigInt::ZERO { value.clone() } else { reduced(rounded * over, times) }
}

impl Interval {
    pub(crate) fn exactly(value: BigRational) -> Interval {
        Interval { low: value.clone(), high: value }
    }

    /// The number, if it is known exactly.
    pub fn exact(&self) -> Option<&BigRational> {
        ((self.low.numer(), self.low.denom()) == (self.high.numer(), self.high.denom()))
            .then_some(&self.low)
    }

    /// Whether, as the value vᵀGv, it has the sign that breaks the property.
    pub(crate) fn breaks(&self, property: Property) -> bool {
        if property == Property::Psd { self.high.is_negative() } else { self.low.is_positive() }
    }

    /// Times a positive fraction.
    pub(crate) fn scaled(&self, times: &BigInt, over: &BigInt) -> Interval {
        let [low, high] =
            [&self.low, &self.high].map(|end| reduced(end.numer() * times, end.denom() * over));
        Interval { low, high }
    }

    /// Widened to short decimals of the same signs, unless it is exact.
    pub(crate) fn shortened(self) -> Interval {
        match self.exact() {
            Some(_) => self,
            None => Interval {
                low: to_digits(&self.low, DECIMALS, false),
                high: to_digits(&self.high, DECIMALS, true),
            },
        }
    }

    /// Puts it under `key`, or its two ends under `key_between`.
    pub(crate) fn record(&self, key: &str, json: &mut Value) {
        match self.exact() {
            Some(value) => json[key] = value.to_string().into(),
            None => {
                json[format!("{key}_between")] =
                    [&self.low, &self.high].map(ToString::to_string).into_iter().collect()
            }
        }
    }

    /// The number for a table: in full, or its first digits.
    pub(crate) fn briefly(&self) -> String {
        match self.exact() {
            Some(value) => value.to_string(),
            None if self.low.is_positive() || self.high.is_negative() => {
                format!("≈{}", plainly(&self.low, 6))
            }
            None => "≈0".into(),
        }
    }
}

impl fmt::Display for Interval {
    /// As `= -3/8` or `∈ [-0.0936, -0.0935]`, to follow the name of a value.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = self.clone().shortened();
        match self.exact() {
            Some(value) => write!(f, "= {value}"),
            None => write!(
                f,
                "∈ [{}, {}]",
                plainly(&short.low, DECIMALS),
                plainly(&short.high, DECIMALS)
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_are_rounded_outwards_and_keep_their_signs() {
        let [low, high] = ["-1/3", "-0.99999999999999999999e-40"]
            .map(|text| positrans_kernels::parse_number(text).unwrap());
        assert_eq!(Interval { low, high }.to_string(), "∈ [-0.333333333334, -9.99999999999e-41]");
    }
}
