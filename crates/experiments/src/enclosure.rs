//! Irrational numbers between rationals. Each function says why its remainder is bounded.

use std::fmt;
use std::ops::{Add, Mul};

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Ends are rounded outwards to this many decimals.
const DECIMALS: u32 = 12;

/// A closed interval that contains a real number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub low: BigRational,
    pub high: BigRational,
}

pub(crate) fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

impl Enclosure {
    pub fn exactly(value: BigRational) -> Enclosure {
        Enclosure { low: value.clone(), high: value }
    }

    fn spanning(values: impl IntoIterator<Item = BigRational>) -> Enclosure {
        let (low, high) = values.into_iter().minmax().into_option().expect("there is a value");
        Enclosure { low, high }
    }

    /// Widened to the nearest short decimals.
    pub fn rounded(&self) -> Enclosure {
        let unit = BigInt::from(10).pow(DECIMALS);
        Enclosure {
            low: (&self.low * &unit).floor() / &unit,
            high: (&self.high * &unit).ceil() / &unit,
        }
    }

    /// For a positive number.
    pub fn reciprocal(&self) -> Enclosure {
        assert!(self.low.is_positive(), "the interval reaches 0");
        Enclosure { low: self.high.recip(), high: self.low.recip() }
    }

    /// For a number that is not negative.
    pub fn power(&self, exponent: i32) -> Enclosure {
        Enclosure::spanning([self.low.pow(exponent), self.high.pow(exponent)])
    }
}

impl Add for Enclosure {
    type Output = Enclosure;
    fn add(self, other: Enclosure) -> Enclosure {
        Enclosure { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Mul for Enclosure {
    type Output = Enclosure;
    fn mul(self, other: Enclosure) -> Enclosure {
        Enclosure::spanning(
            itertools::iproduct!([&self.low, &self.high], [&other.low, &other.high])
                .map(|(x, y)| x * y),
        )
    }
}

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = |value: BigRational| {
            let digits = format!(
                "{:0>1$}",
                (value.abs() * BigInt::from(10).pow(DECIMALS)).to_integer().to_string(),
                DECIMALS as usize + 1
            );
            let (whole, fraction) = digits.split_at(digits.len() - DECIMALS as usize);
            format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" })
        };
        let Enclosure { low, high } = self.rounded();
        write!(f, "[{}, {}]", decimal(low), decimal(high))
    }
}

/// xⁿ/n! for n = 0, 1, ….
fn exponential_terms(x: BigRational) -> impl Iterator<Item = BigRational> {
    (1..).scan(BigRational::one(), move |term, n| {
        let next = &*term * &x / BigInt::from(n);
        Some(std::mem::replace(term, next))
    })
}

/// A series whose terms alternate and shrink to 0 from the last one given: its sum lies between
/// the last two partial sums.
fn alternating(terms: impl Iterator<Item = BigRational>) -> Enclosure {
    let (before, last) = terms
        .fold((BigRational::zero(), BigRational::zero()), |(_, sum), term| {
            (sum.clone(), sum + term)
        });
    Enclosure::spanning([before, last])
}

/// e⁻ˣ for 0 ≤ x ≤ 1, where the series alternates and shrinks from the start.
pub(crate) fn exp_minus(x: &BigRational) -> Enclosure {
    alternating(exponential_terms(-x).take(24)).rounded()
}

/// Γ(1 + m/4) for m from 0 to 4.
///
/// Split Euler's integral at 16, where t^(m/4) is 2^m. Up to there it is
/// 16·2^m Σ (−16)ⁿ/(n!·(n + 1 + m/4)), whose terms shrink from n = 16. The rest is positive and
/// at most ∫ t·e⁻ᵗ dt = 17·e⁻¹⁶.
pub(crate) fn euler_gamma(m: i64) -> Enclosure {
    let terms = exponential_terms(ratio(-16, 1))
        .zip(0..90)
        .map(|(term, n)| term * ratio(64 << m, 4 * n + 4 + m));
    let rest = Enclosure {
        low: BigRational::zero(),
        high: exp_minus(&ratio(1, 1)).power(16).high * BigInt::from(17),
    };
    (alternating(terms) + rest).rounded()
}

/// Hadamard's H(1 + q) for q = m/4 and m from 1 to 3.
///
/// H(x) = Σ_k (−1)^k/(k + 1 − x) / Γ(1 − x), so H(1 + q) = (1 − q)(1 + q·β)/Γ(2 − q), where
/// β = Σ_k (−1)^k/(k + a) and a = 1 − q. Euler's transform gives β = Σ_n n!/(2ⁿ⁺¹·a(a + 1)⋯(a + n)).
/// Each of those terms is under half the one before, so the rest is under the last one taken.
pub(crate) fn hadamard_gamma(m: i64) -> Enclosure {
    let (q, a) = (ratio(m, 4), ratio(4 - m, 4));
    let mut term = ratio(1, 2) / &a;
    let mut beta = term.clone();
    for n in 1..48 {
        term = term * ratio(n, 2) / (&a + BigInt::from(n));
        beta += &term;
    }
    let numerator = [beta.clone(), beta + term].map(|beta| &a * (&q * beta + BigInt::one()));
    (Enclosure::spanning(numerator) * euler_gamma(4 - m).reciprocal()).rounded()
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;

    #[track_caller]
    fn assert_encloses(enclosure: Enclosure, value: f64) {
        let [low, high] = [&enclosure.low, &enclosure.high].map(|end| end.to_f64().unwrap());
        assert!(low <= value && value <= high && high - low < 1e-5, "{enclosure} and {value}");
    }

    #[test]
    fn enclosures_are_narrow_and_hold_the_known_values() {
        assert_encloses(exp_minus(&ratio(1, 1)), (-1f64).exp());
        assert_encloses(euler_gamma(0), 1.0);
        assert_encloses(euler_gamma(4), 1.0);
        let (pi, root_two) = (std::f64::consts::PI, std::f64::consts::SQRT_2);
        assert_encloses(euler_gamma(2), pi.sqrt() / 2.0);
        // The reflection formula, and β = π/2 at a = 1/2.
        assert_encloses(euler_gamma(1) * euler_gamma(3), 3.0 * pi * root_two / 16.0);
        assert_encloses(hadamard_gamma(2), (1.0 + pi / 4.0) / pi.sqrt());
    }

    #[test]
    fn display_rounds_outwards() {
        assert_eq!(
            Enclosure::exactly(ratio(-1, 3)).to_string(),
            "[-0.333333333334, -0.333333333333]"
        );
    }
}
