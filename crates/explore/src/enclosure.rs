//! Symmetric matrices that are known only within bounds.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use positrans_base::bigint::reduced;
use positrans_base::meter::tick;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_kernels::EnclosedGram;
use rayon::prelude::*;

use crate::Interval;

/// A symmetric matrix G with |g_ij − c_ij| ≤ e_ij, for centres C and radii E over one denominator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enclosure {
    /// C.
    pub centres: SymmetricMatrix,
    /// E; `None` if C is G.
    pub radii: Option<SymmetricMatrix>,
    /// About how many steps its entries took.
    pub(crate) steps: f64,
}

impl From<SymmetricMatrix> for Enclosure {
    fn from(centres: SymmetricMatrix) -> Enclosure {
        Enclosure { centres, radii: None, steps: 0.0 }
    }
}

impl From<EnclosedGram> for Enclosure {
    fn from(gram: EnclosedGram) -> Enclosure {
        Enclosure { centres: gram.centres, radii: gram.radii, steps: gram.steps }
    }
}

impl Enclosure {
    /// The number of rows.
    pub fn size(&self) -> usize {
        self.centres.size()
    }

    /// Entry (i,j), from 0.
    pub fn entry(&self, i: usize, j: usize) -> Interval {
        self.around(self.centres.numerator(i, j), self.radius(i, j))
    }

    pub(crate) fn radius(&self, i: usize, j: usize) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.radii.as_ref().map_or(&ZERO, |radii| radii.numerator(i, j))
    }

    fn around(&self, centre: &BigInt, radius: &BigInt) -> Interval {
        let end = |numerator| reduced(numerator, self.centres.denominator().clone());
        if radius.is_zero() {
            Interval::exactly(end(centre.clone()))
        } else {
            Interval { low: end(centre - radius), high: end(centre + radius) }
        }
    }

    /// Σ w·g_ij over some entries, each with its whole weight w.
    pub(crate) fn combination(
        &self,
        terms: impl IntoIterator<Item = (usize, usize, BigInt)>,
    ) -> Interval {
        let (mut centre, mut radius) = (BigInt::ZERO, BigInt::ZERO);
        for (i, j, weight) in terms {
            tick(100.0);
            centre += self.centres.numerator(i, j) * &weight;
            radius += self.radius(i, j) * weight.abs();
        }
        self.around(&centre, &radius)
    }

    /// The quadratic form vᵀGv.
    pub fn form(&self, v: &[BigInt]) -> Interval {
        let support = (0..v.len()).filter(|&i| !v[i].is_zero()).collect_vec();
        let term = |[&i, &j]: [&usize; 2]| (i, j, (&v[i] * &v[j]) << u8::from(i != j));
        self.combination(support.iter().array_combinations_with_replacement().map(term))
    }

    /// The principal submatrix on these indices, in their order.
    pub fn principal(&self, indices: &[usize]) -> Enclosure {
        let inexact =
            || indices.iter().any(|&i| indices.iter().any(|&j| !self.radius(i, j).is_zero()));
        let radii = self.radii.as_ref().filter(|_| inexact()).map(|radii| radii.principal(indices));
        Enclosure { centres: self.centres.principal(indices), radii, steps: 0.0 }
    }

    /// The entries times f_i·f_j/`divisor`, for positive factors f, and negated if need be.
    pub(crate) fn rescaled(
        &self,
        factors: &[BigInt],
        divisor: &BigInt,
        negated: bool,
    ) -> Enclosure {
        let denominator = self.centres.denominator() * divisor;
        let of = |matrix: &SymmetricMatrix, sign: i8| {
            SymmetricMatrix::over(&denominator, self.size(), |i, j| {
                matrix.numerator(i, j) * &factors[i] * &factors[j] * sign
            })
        };
        Enclosure {
            centres: of(&self.centres, if negated { -1 } else { 1 }),
            radii: self.radii.as_ref().map(|radii| of(radii, 1)),
            ..*self
        }
    }

    /// G + εI.
    pub(crate) fn plus_identity(&self, epsilon: &BigRational) -> Enclosure {
        let centres = self.centres.plus_identity(epsilon);
        let factor = centres.denominator() / self.centres.denominator();
        let radii = self.radii.as_ref().map(|radii| {
            SymmetricMatrix::over(centres.denominator(), self.size(), |i, j| {
                radii.numerator(i, j) * &factor
            })
        });
        Enclosure { centres, radii, ..*self }
    }

    /// Whether a row is exactly 0.
    pub(crate) fn vanishes_at(&self, i: usize) -> bool {
        (0..self.size())
            .all(|j| self.centres.numerator(i, j).is_zero() && self.radius(i, j).is_zero())
    }

    /// Exponents t with 2^t near the root of each diagonal entry, so that a small row does not
    /// bear the radii of a large one.
    pub(crate) fn balance(&self, property: Property) -> Vec<u64> {
        let of = |i: usize| {
            Some(self.centres.numerator(i, i).bits())
                .filter(|&bits| property == Property::Psd && bits > self.radius(i, i).bits())
        };
        let least = (0..self.size()).filter_map(of).min().unwrap_or(0);
        (0..self.size()).map(|i| (of(i).unwrap_or(least) - least) / 2).collect()
    }

    /// The numerators of the diagonal matrix D with d_i = Σ_j ⌈e_ij·2^(t_i − t_j)⌉. Since
    /// 2|xy| ≤ sx² + y²/s for any s > 0, the form of G − C lies between those of −D and D.
    pub(crate) fn doubt(&self, balance: &[u64]) -> Vec<BigInt> {
        let term = |i: usize, j: usize| match balance[i].checked_sub(balance[j]) {
            Some(up) => self.radius(i, j) << up,
            None => -(-self.radius(i, j) >> (balance[j] - balance[i])),
        };
        let rows = (0..self.size())
            .into_par_iter()
            .with_min_len(32)
            .inspect(|_| tick(40.0 * self.size() as f64));
        rows.map(|i| (0..self.size()).map(|j| term(i, j)).sum()).collect()
    }

    /// C moved by D. If the `worst` case has the property then G has, and if the best case fails
    /// at some weights then G does.
    pub(crate) fn case(
        &self,
        doubt: &[BigInt],
        property: Property,
        worst: bool,
    ) -> SymmetricMatrix {
        let sign = if worst == (property == Property::Psd) { -1 } else { 1 };
        let entry = |i: usize, j| {
            if i == j {
                self.centres.numerator(i, i) + &doubt[i] * sign
            } else {
                self.centres.numerator(i, j).clone()
            }
        };
        SymmetricMatrix::over(self.centres.denominator(), self.size(), entry)
    }

    /// The worst or the best case, by the usual balance.
    pub(crate) fn bound(&self, property: Property, worst: bool) -> SymmetricMatrix {
        self.case(&self.doubt(&self.balance(property)), property, worst)
    }
}
