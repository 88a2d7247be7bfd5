//! Vectors of rationals over one denominator, on which the common operations need no gcd.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use positrans_base::bigint::reduced;

use super::{Arithmetic, Outcome};
use crate::formula::expression::Binary;

/// Past this many bits, numbers go one by one and are kept in lowest terms.
const SHORT: u64 = 4096;

/// A single entry is repeated to match a longer vector.
#[derive(Clone)]
pub struct Cleared {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Cleared {
    pub fn of(number: &BigRational) -> Cleared {
        Cleared { numerators: vec![number.numer().clone()], denominator: number.denom().clone() }
    }

    fn bits(&self) -> u64 {
        self.numerators.iter().map(BigInt::bits).fold(self.denominator.bits(), u64::max)
    }

    pub fn entries(self) -> impl Iterator<Item = BigRational> {
        self.numerators
            .into_iter()
            .map(move |numerator| reduced(numerator, self.denominator.clone()))
    }

    pub fn map(self, image: impl Fn(BigInt) -> BigInt) -> Cleared {
        Cleared { numerators: self.numerators.into_iter().map(image).collect(), ..self }
    }

    /// `None` if the operation is not one of the easy ones.
    pub fn combine(
        &self,
        operation: Binary,
        other: &Cleared,
        arithmetic: &mut Arithmetic,
    ) -> Outcome<Option<Cleared>> {
        let ((p, q), (r, s)) =
            ((&self.numerators, &self.denominator), (&other.numerators, &other.denominator));
        let (length, bits) = (p.len().max(r.len()), self.bits() + other.bits());
        let each = |join: &dyn Fn(&BigInt, &BigInt) -> BigInt| {
            p.iter().cycle().zip(r.iter().cycle()).take(length).map(|(x, y)| join(x, y)).collect()
        };
        let aligned = |join: fn(&BigInt, &BigInt) -> BigInt| match q == s {
            true => Cleared { numerators: each(&join), denominator: q.clone() },
            false => {
                Cleared { numerators: each(&|x, y| join(&(x * s), &(y * q))), denominator: q * s }
            }
        };
        let exponent = r[0]
            .to_u32()
            .filter(|&power| r.len() == 1 && s.is_one() && u64::from(power) * bits <= SHORT);
        let result = match (operation, exponent) {
            _ if bits > SHORT => return Ok(None),
            (Binary::Add, _) => aligned(|x, y| x + y),
            (Binary::Subtract, _) => aligned(|x, y| x - y),
            (Binary::Min, _) => aligned(|x, y| x.min(y).clone()),
            (Binary::Max, _) => aligned(|x, y| x.max(y).clone()),
            (Binary::Multiply, _) => {
                Cleared { numerators: each(&|x, y| x * y), denominator: q * s }
            }
            (Binary::Divide, _) if r.len() == 1 && !r[0].is_zero() => {
                let factor = s * r[0].signum();
                Cleared { numerators: each(&|x, _| x * &factor), denominator: q * r[0].abs() }
            }
            (Binary::Power, Some(2)) => {
                Cleared { numerators: each(&|x, _| x * x), denominator: q * q }
            }
            (Binary::Power, Some(power)) => {
                Cleared { numerators: each(&|x, _| x.pow(power)), denominator: q.pow(power) }
            }
            _ => return Ok(None),
        };
        arithmetic.allow(0.0, length as f64 * (30.0 + bits as f64 / 4.0)).map(|()| Some(result))
    }

    /// The sum, the least or the largest entry; or else the vector back.
    pub fn fold(self, operation: Binary) -> Result<BigRational, Cleared> {
        let numerator = match operation {
            Binary::Add => self.numerators.into_iter().reduce(|sum, next| sum + next),
            Binary::Min => self.numerators.into_iter().min(),
            Binary::Max => self.numerators.into_iter().max(),
            _ => return Err(self),
        };
        Ok(reduced(numerator.unwrap_or_default(), self.denominator))
    }
}
