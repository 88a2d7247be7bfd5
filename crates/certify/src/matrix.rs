//! Symmetric rational matrices.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use positrans_base::bigint::{gcd, reduced};
use positrans_base::integers::Integers;
use positrans_base::meter::tick;

use crate::Error;

/// Up to this size, a matrix is not worth packing.
const SMALL: usize = 256;

/// A symmetric rational matrix G, kept as a triangle of integers over one positive denominator.
#[derive(Clone, Debug)]
pub struct SymmetricMatrix {
    lower: Vec<Integers>,
    denominator: BigInt,
}

impl SymmetricMatrix {
    /// The matrix whose entries (i,j) and (j,i) are `lower[i][j] / denominator`, for j ≤ i.
    pub fn from_lower_triangle(
        lower: Vec<Vec<BigInt>>,
        denominator: BigInt,
    ) -> Result<Self, Error> {
        Self::from_rows(lower.into_iter().map(Integers::from).collect(), denominator)
    }

    /// The same from compact rows.
    #[doc(hidden)]
    pub fn from_rows(lower: Vec<Integers>, denominator: BigInt) -> Result<Self, Error> {
        if let Some((number, row)) = (1..).zip(&lower).find(|(number, row)| row.count() != *number)
        {
            return Err(Error::Invalid(format!(
                "row {number} of a triangle has {} entries",
                row.count()
            )));
        }
        if !denominator.is_positive() {
            return Err(Error::Invalid(format!("the denominator {denominator} is not positive")));
        }
        Ok(SymmetricMatrix { lower, denominator })
    }

    /// The integer matrix whose entries (i,j) and (j,i) are `entry(i, j)`, for j ≤ i.
    pub fn from_integer_fn(size: usize, entry: impl Fn(usize, usize) -> BigInt) -> Self {
        let rows = (0..size).inspect(|&i| tick(40.0 * i as f64));
        let store = if size > SMALL { Integers::compact } else { Integers::from };
        let lower = rows.map(|i| store((0..=i).map(|j| entry(i, j)).collect())).collect();
        SymmetricMatrix { lower, denominator: BigInt::one() }
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.lower.len()
    }

    /// Entry (i,j), from 0.
    pub fn entry(&self, i: usize, j: usize) -> BigRational {
        self.over_denominator(self.integer(i, j).into_owned())
    }

    /// Entry (i,j) times the [denominator](Self::denominator).
    pub fn numerator(&self, i: usize, j: usize) -> &BigInt {
        &self.lower[i.max(j)].as_slice()[i.min(j)]
    }

    /// The same, without making a compact row long.
    #[doc(hidden)]
    #[inline]
    pub fn integer(&self, i: usize, j: usize) -> Cow<'_, BigInt> {
        self.lower[i.max(j)].get(i.min(j))
    }

    /// The numerators of row i, up to the diagonal.
    #[doc(hidden)]
    pub fn row(&self, i: usize) -> &Integers {
        &self.lower[i]
    }

    #[inline]
    pub(crate) fn shifted(&self, i: usize, j: usize, exponent: i64) -> i128 {
        self.lower[i.max(j)].shifted(i.min(j), exponent)
    }

    #[inline]
    pub(crate) fn residue(&self, i: usize, j: usize, prime: u64) -> i64 {
        self.lower[i.max(j)].residue(i.min(j), prime)
    }

    /// A common denominator of the entries, not always the least.
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// The principal submatrix on these indices, in their order.
    pub fn principal(&self, indices: &[usize]) -> Self {
        self.derived(indices.len(), |s, t| self.integer(indices[s], indices[t]).into_owned())
    }

    /// G + εI.
    pub fn plus_identity(&self, epsilon: &BigRational) -> Self {
        let common = gcd(&self.denominator, epsilon.denom());
        let (factor, added) =
            (epsilon.denom() / &common, epsilon.numer() * (&self.denominator / &common));
        let entry = |i, j| {
            if i == j {
                &*self.integer(i, j) * &factor + &added
            } else {
                &*self.integer(i, j) * &factor
            }
        };
        SymmetricMatrix {
            denominator: &self.denominator * &factor,
            ..Self::from_integer_fn(self.size(), entry)
        }
    }

    /// The quadratic form vᵀGv.
    ///
    /// # Panics
    /// If v is longer than the matrix. A shorter v is padded with zeros.
    pub fn form(&self, v: &[BigInt]) -> BigRational {
        self.over_denominator(self.integer_form(v))
    }

    /// vᵀGv times the denominator.
    pub(crate) fn integer_form(&self, v: &[BigInt]) -> BigInt {
        let support: Vec<usize> = (0..v.len()).filter(|&i| !v[i].is_zero()).collect();
        let row = |(place, &i): (usize, &usize)| {
            tick(place as f64 * (40.0 + v[i].bits() as f64 / 8.0));
            let before: BigInt =
                support[..place].iter().map(|&j| &*self.integer(i, j) * &v[j]).sum();
            (before * 2 + &*self.integer(i, i) * &v[i]) * &v[i]
        };
        support.iter().enumerate().map(row).sum()
    }

    /// H with h_ij = g_i0 + g_0j − g_ij − g_00 for i, j ≥ 1, so that uᵀHu = −vᵀGv for
    /// v = (−Σu, u). Hence G is of negative type exactly when H is PSD.
    pub(crate) fn centred(&self) -> Self {
        let g = |i, j| self.integer(i, j);
        self.derived(self.size().saturating_sub(1), |i, j| {
            &*g(i + 1, 0) + &*g(0, j + 1) - &*g(i + 1, j + 1) - &*g(0, 0)
        })
    }

    fn derived(&self, size: usize, numerator: impl Fn(usize, usize) -> BigInt) -> Self {
        SymmetricMatrix {
            denominator: self.denominator.clone(),
            ..Self::from_integer_fn(size, numerator)
        }
    }

    fn over_denominator(&self, numerator: BigInt) -> BigRational {
        reduced(numerator, self.denominator.clone())
    }
}
