//! Cholesky's method in integers.
//!
//! Powers of two scale the n × n matrix to A, whose diagonal lies just under 4^P. Every entry of
//! L is rounded towards zero as it is found, from exact sums of the entries before it. So each
//! l_jj is under 2^P, and each entry of A − LLᵀ off the diagonal is at most 2^P in size: under
//! l_jj from the division, and under 1 from truncating A. A margin of n·2^P is held back on the
//! diagonal. If the factoring completes, A − LLᵀ is therefore strictly diagonally dominant, and
//! A is definite.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::digits::{BITS, Digits};
use super::panels::factor_rows;
use crate::SymmetricMatrix;

/// L, and exponents e such that a_ij is 2^(e_i + e_j) times the matrix's numerator.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    exponents: Vec<i64>,
    rows: Vec<Digits>,
}

impl Factor {
    /// The certificate's s and t. They must be integers, so negative exponents move to t's side.
    pub fn scales(&self) -> (Vec<BigInt>, BigInt) {
        let least = self.exponents.iter().copied().fold(0, i64::min);
        (
            self.exponents.iter().map(|e| BigInt::one() << (e - least)).collect(),
            BigInt::one() << (-2 * least),
        )
    }

    /// The rows of L, up to the diagonal.
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = BigInt>> {
        self.rows.iter().map(|row| (0..row.len()).map(|j| row.get(j)))
    }
}

struct Row {
    index: usize,
    exponent: i64,
    entries: Digits,
    /// a_ii less the margin and the squares so far. Once the row is finished, l_ii.
    pivot: BigInt,
    /// −a_ii. A pivot below this is negative beyond doubt, and the row stops growing.
    floor: BigInt,
}

fn scaled(value: &BigInt, exponent: i64) -> BigInt {
    if exponent >= 0 { value << exponent } else { value >> -exponent }
}

/// Factors the submatrix on `indices` with entries of this many digits. If the factoring breaks
/// down, the result is a vector for the whole matrix at which the form is small or negative.
pub(super) fn factor(
    matrix: &SymmetricMatrix,
    indices: &[usize],
    digits: usize,
) -> Result<Factor, Vec<BigInt>> {
    let precision = (BITS * digits - 1) as i64;
    let margin = BigInt::from(indices.len()) << precision;
    let start = |place: usize| {
        let index = indices[place];
        let diagonal = matrix.numerator(index, index);
        let exponent = (2 * precision - diagonal.bits() as i64).div_euclid(2);
        let diagonal = scaled(diagonal, 2 * exponent);
        Row {
            index,
            exponent,
            entries: Digits::default(),
            pivot: &diagonal - &margin,
            floor: -diagonal,
        }
    };
    let meet = |row: &mut Row, earlier: &Row| {
        if row.pivot >= row.floor {
            let target =
                scaled(matrix.numerator(row.index, earlier.index), row.exponent + earlier.exponent);
            let entry = (target - row.entries.dot(&earlier.entries)) / &earlier.pivot;
            row.entries.push(&entry);
            row.pivot -= &entry * &entry;
        }
    };
    let finish = |mut row: Row| {
        if !row.pivot.is_positive() {
            return ControlFlow::Break(row);
        }
        row.pivot = row.pivot.sqrt();
        row.entries.push(&row.pivot);
        ControlFlow::Continue(Some(row))
    };
    match factor_rows(indices.len(), start, meet, finish) {
        (rows, None) => {
            let (exponents, rows) = rows.into_iter().map(|row| (row.exponent, row.entries)).unzip();
            Ok(Factor { exponents, rows })
        }
        (rows, Some(failed)) => {
            Err(direction(matrix.size(), &rows[..failed.entries.len()], &failed, precision))
        }
    }
}

/// The v that is positive at the failed row and has Lᵀv ≈ 0, by back substitution.
fn direction(size: usize, rows: &[Row], failed: &Row, precision: i64) -> Vec<BigInt> {
    let least = rows.iter().map(|row| row.exponent).fold(failed.exponent, i64::min);
    let mut v = vec![BigInt::zero(); size];
    let mut sums = vec![BigInt::zero(); rows.len()];
    for row in std::iter::once(failed).chain(rows.iter().rev()) {
        let weight = if row.index == failed.index {
            BigInt::one() << precision
        } else {
            -sums.pop().expect("one sum for each row") / &row.pivot
        };
        sums.iter_mut().enumerate().for_each(|(j, sum)| *sum += row.entries.get(j) * &weight);
        v[row.index] = weight << (row.exponent - least);
    }
    v
}
