//! Symmetric matrices whose entries are known only within bounds.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use positrans_base::SymmetricMatrix;
use positrans_base::bigint::reduced;
use positrans_base::meter::tick;
use positrans_combinatorics::{Cost, Limits};
use rayon::prelude::*;

use super::exact::{admitting, gram_over};
use crate::{Interval, Real, Result};

/// An entry this many bits under the largest does not set the unit.
const WIDEST_RANGE: i64 = 1 << 16;

/// A symmetric matrix G with |g_ij − c_ij| ≤ e_ij, for centres C and radii E over one denominator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enclosure {
    /// C.
    pub centres: SymmetricMatrix,
    /// E; `None` if every entry is rational, and C is G.
    pub radii: Option<SymmetricMatrix>,
    /// About how many steps the entries took.
    pub steps: f64,
}

/// A Gram matrix whose entries need not be rational.
pub type EnclosedGram = Enclosure;

impl From<SymmetricMatrix> for Enclosure {
    fn from(centres: SymmetricMatrix) -> Enclosure {
        Enclosure { centres, radii: None, steps: 0.0 }
    }
}

/// The binary places that give the least of the `leading` numbers this many bits. Without
/// leading numbers, the largest of `all` leads.
pub fn places<'a>(
    leading: impl Iterator<Item = &'a Real>,
    all: impl Iterator<Item = &'a Real>,
    bits: usize,
) -> u64 {
    let largest = all.filter_map(Real::magnitude).max().unwrap_or(0).max(-(1 << 20));
    let is_in_range = |&magnitude: &i64| magnitude > largest - WIDEST_RANGE || magnitude >= 0;
    let least = leading.filter_map(Real::magnitude).filter(is_in_range).min();
    (bits as i64 - least.unwrap_or(largest)).max(bits as i64 / 2) as u64
}

impl Enclosure {
    /// Puts a triangle of values, which have this many bits, over one denominator.
    pub(crate) fn of(values: Vec<Vec<Real>>, bits: usize, limits: Limits) -> Result<Self> {
        let all = || values.iter().flatten();
        if all().all(|value| value.exact().is_some()) {
            let admit = admitting(all().count(), limits);
            let exact = |value| if let Real::Exact(value) = value { Some(value) } else { None };
            let lower = values.into_iter().map(|row| row.into_iter().filter_map(exact).collect());
            return Ok(SymmetricMatrix::from_rationals(lower.collect(), admit)?.into());
        }
        Enclosure::rounded(values, bits, limits)
    }

    /// The same over a power of two, whether or not the values are rational.
    pub(crate) fn rounded(values: Vec<Vec<Real>>, bits: usize, limits: Limits) -> Result<Self> {
        let all = || values.iter().flatten();
        let places = places(values.iter().filter_map(|row| row.last()), all(), bits);
        let length = |value: &Real| (value.magnitude().unwrap_or(0) + places as i64).max(0);
        let bytes = all().map(|value| 96.0 + length(value) as f64 / 4.0).sum();
        limits.admit("putting this matrix over one denominator", Cost { steps: bytes, bytes })?;
        let row = |row: Vec<Real>| -> (Vec<_>, Vec<_>) {
            row.iter().map(|value| value.in_places(places)).unzip()
        };
        let (centres, radii) = values.into_par_iter().map(row).unzip();
        let gram = |lower| gram_over(lower, BigInt::one() << places);
        Ok(Enclosure { centres: gram(centres), radii: Some(gram(radii)), steps: 0.0 })
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.centres.size()
    }

    /// Entry (i,j), from 0.
    pub fn entry(&self, i: usize, j: usize) -> Interval {
        self.combination([(i, j, BigInt::one())])
    }

    /// The numerator of e_ij.
    #[doc(hidden)]
    pub fn radius(&self, i: usize, j: usize) -> BigInt {
        self.radii.as_ref().map_or(BigInt::ZERO, |radii| radii.integer(i, j).into_owned())
    }

    /// Σ w·g_ij over some entries, each with its whole weight w.
    #[doc(hidden)]
    pub fn combination(&self, terms: impl IntoIterator<Item = (usize, usize, BigInt)>) -> Interval {
        let (mut centre, mut radius) = (BigInt::ZERO, BigInt::ZERO);
        for (i, j, weight) in terms {
            tick(100.0);
            centre += &*self.centres.integer(i, j) * &weight;
            radius += self.radius(i, j) * weight.abs();
        }
        let end = |numerator| reduced(numerator, self.centres.denominator().clone());
        let low = end(&centre - &radius);
        Interval { high: if radius.is_zero() { low.clone() } else { end(centre + radius) }, low }
    }

    /// The quadratic form vᵀGv.
    pub fn form(&self, v: &[BigInt]) -> Interval {
        let support = (0..v.len()).filter(|&i| !v[i].is_zero()).collect_vec();
        let term = |[&i, &j]: [&usize; 2]| (i, j, (&v[i] * &v[j]) << u8::from(i != j));
        self.combination(support.iter().array_combinations_with_replacement().map(term))
    }

    /// The principal submatrix on these indices, in their order.
    pub fn principal(&self, indices: &[usize]) -> Enclosure {
        let mut pairs = itertools::iproduct!(indices, indices);
        let inexact =
            self.radii.as_ref().filter(|_| pairs.any(|(&i, &j)| !self.radius(i, j).is_zero()));
        let radii = inexact.map(|radii| radii.principal(indices));
        Enclosure { centres: self.centres.principal(indices), radii, steps: 0.0 }
    }

    /// G + εI, unless the longer denominator takes it past the limits.
    #[doc(hidden)]
    pub fn plus_identity(&self, epsilon: &BigRational, limits: Limits) -> Result<Enclosure> {
        let bytes = (self.size() as f64).powi(2) * epsilon.denom().bits() as f64 / 8.0;
        limits.admit("adding this to the diagonal", Cost { steps: bytes / 8.0, bytes })?;
        let centres = self.centres.plus_identity(epsilon);
        let factor = centres.denominator() / self.centres.denominator();
        let radius = |i, j| self.radius(i, j) * &factor;
        let radii = self
            .radii
            .as_ref()
            .map(|_| SymmetricMatrix::over(centres.denominator(), self.size(), radius));
        Ok(Enclosure { centres, radii, ..*self })
    }
}
