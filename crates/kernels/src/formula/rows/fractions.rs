//! A run of exact values over one denominator, in integers that a bound shows to be long enough.

use bnum::types::{I256, I512};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use positrans_base::integers::Integers;

use super::zip;
use crate::formula::expression::Binary;
use crate::{Real, Rough};

/// A type of integer.
pub trait Whole: Signed + Ord + Clone + ToPrimitive + Send + Sync {
    /// No number that it is asked to hold is larger.
    const LIMIT: f64;

    fn of(integer: &BigInt) -> Option<Self>;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn long(&self) -> BigInt;
    fn stored(row: Vec<Self>) -> Integers;
    /// Within one rounding.
    fn to_double(&self) -> f64;

    fn to_rough(&self) -> Rough {
        self.to_i64().map_or_else(|| Real::from(self.long()).to_rough(), Rough::from)
    }
}

macro_rules! whole {
    ($type:ty, $limit:expr, $of:expr, $stored:expr) => {
        impl Whole for $type {
            const LIMIT: f64 = $limit;

            fn of(integer: &BigInt) -> Option<Self> {
                $of(integer).filter(|x: &Self| x.to_double().abs() <= Self::LIMIT)
            }
            fn plus(&self, other: &Self) -> Self {
                self + other
            }
            fn minus(&self, other: &Self) -> Self {
                self - other
            }
            fn times(&self, other: &Self) -> Self {
                self * other
            }
            fn long(&self) -> BigInt {
                Self::stored(vec![self.clone()]).get(0).into_owned()
            }
            fn stored(row: Vec<Self>) -> Integers {
                $stored(row)
            }
            fn to_double(&self) -> f64 {
                self.to_i64()
                    .map_or_else(|| self.to_f64().unwrap_or(f64::NAN), |short| short as f64)
            }
        }
    };
}

/// From the bytes of each entry, in two's complement.
fn in_words<const BYTES: usize>(row: impl Iterator<Item = [u8; BYTES]>) -> Integers {
    let bytes: Vec<u8> = row.flatten().collect();
    Integers::flat(BYTES / 8, bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect())
}

// Each limit leaves room for the roundings in a bound.
whole!(i64, 4e18, BigInt::to_i64, |row: Vec<i64>| Integers::flat(
    1,
    row.into_iter().map(|x| x as u64).collect()
));
whole!(i128, 8e37, BigInt::to_i128, |row: Vec<i128>| Integers::short(&row));
whole!(I256, 2e76, |x: &BigInt| I256::from_le_slice(&x.to_signed_bytes_le()), |row: Vec<I256>| {
    in_words(row.iter().map(|x| x.to_le_bytes()))
});
whole!(I512, 3e153, |x: &BigInt| I512::from_le_slice(&x.to_signed_bytes_le()), |row: Vec<I512>| {
    in_words(row.iter().map(|x| x.to_le_bytes()))
});
whole!(BigInt, 1e300, |integer: &BigInt| Some(integer.clone()), Integers::compact);

/// The denominator and the bound follow from the formula and from all the points, so they are the
/// same in every run. A single numerator stands for all.
#[derive(Clone)]
pub struct Fractions<T> {
    pub numerators: Vec<T>,
    pub denominator: T,
    /// No numerator is larger in size.
    pub bound: f64,
}

impl<T: Whole> Fractions<T> {
    pub fn constant(numerator: &BigInt, denominator: &BigInt) -> Option<Self> {
        let (numerator, denominator) = (T::of(numerator)?, T::of(denominator)?);
        Some(Fractions {
            bound: numerator.to_double().abs(),
            numerators: vec![numerator],
            denominator,
        })
    }

    pub fn to_rough(&self) -> Vec<Rough> {
        let numerators = self.numerators.iter().map(T::to_rough);
        if self.denominator.is_one() {
            return numerators.collect();
        }
        let reciprocal = Rough::from(1) / self.denominator.to_rough();
        numerators.map(|x| x * reciprocal).collect()
    }

    pub fn map(&self, image: impl Fn(&T) -> T) -> Self {
        let numerators = self.numerators.iter().map(image).collect();
        Fractions { numerators, denominator: self.denominator.clone(), bound: self.bound }
    }

    /// `None` if the numbers could grow too long, as for all that follows.
    fn times(&self, other: &Self) -> Option<Self> {
        let bound = self.bound * other.bound;
        let size = self.denominator.to_double() * other.denominator.to_double();
        (bound.max(size) <= T::LIMIT).then(|| Fractions {
            numerators: zip(&self.numerators, &other.numerators, T::times),
            denominator: self.denominator.times(&other.denominator),
            bound,
        })
    }

    pub fn power(&self, n: u32) -> Option<Self> {
        match n {
            0 => Self::constant(&1.into(), &1.into()),
            1 => Some(self.clone()),
            2 => self.times(self),
            _ if n.is_multiple_of(2) => self.times(self)?.power(n / 2),
            _ => self.times(&self.power(n - 1)?),
        }
    }

    /// Both over their least common denominator.
    fn aligned(&self, other: &Self) -> Option<[Self; 2]> {
        let [p, q]: [BigInt; 2] = [self, other].map(|each| each.denominator.long());
        let common = num_integer::gcd(p.clone(), q.clone());
        let one = |factor: BigInt| Self::constant(&factor, &factor);
        Some([self.times(&one(q / &common)?)?, other.times(&one(p / &common)?)?])
    }

    /// The operations that have a value everywhere and need no division.
    pub fn combine(&self, operation: Binary, other: &Self) -> Option<Self> {
        use Binary::*;
        match operation {
            Multiply => return self.times(other),
            Add | Subtract | Min | Max | Compare(_) => {}
            _ => return None,
        }
        if self.denominator != other.denominator {
            let [x, y] = self.aligned(other)?;
            return x.combine(operation, &y);
        }
        let (x, y, denominator) = (&self.numerators, &other.numerators, self.denominator.clone());
        let (sum, larger) = (self.bound + other.bound, self.bound.max(other.bound));
        let (numerators, bound) = match operation {
            Add if sum <= T::LIMIT => (zip(x, y, T::plus), sum),
            Subtract if sum <= T::LIMIT => (zip(x, y, T::minus), sum),
            Min => (zip(x, y, |x, y| x.min(y).clone()), larger),
            Max => (zip(x, y, |x, y| x.max(y).clone()), larger),
            Compare(outcomes) => {
                let truth = |x: &T, y: &T| {
                    if outcomes[(x.cmp(y) as i8 + 1) as usize] { T::one() } else { T::zero() }
                };
                return Some(Fractions {
                    numerators: zip(x, y, truth),
                    denominator: T::one(),
                    bound: 1.0,
                });
            }
            _ => return None,
        };
        Some(Fractions { numerators, denominator, bound })
    }

    /// `yes` where this is not 0, and `no` elsewhere.
    pub fn choose(&self, yes: &Self, no: &Self) -> Option<Self> {
        let [yes, no] = yes.aligned(no)?;
        let pairs = zip(&yes.numerators, &no.numerators, |x, y| [x.clone(), y.clone()]);
        let numerators =
            zip(&self.numerators, &pairs, |test, pair| pair[usize::from(test.is_zero())].clone());
        Some(Fractions { numerators, bound: yes.bound.max(no.bound), ..yes })
    }
}
