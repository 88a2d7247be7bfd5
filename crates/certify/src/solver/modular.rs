//! LDLᵀ modulo a prime, which proposes the rank and a set of independent rows.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_modular::{ModularCoreOps, ModularUnaryOps};
use num_traits::ToPrimitive;

use super::digits::{BITS, partial_dots};
use super::panels::factor_rows;
use crate::SymmetricMatrix;

/// The primes whose residues are single digits, from the largest down.
pub(super) fn primes() -> impl Iterator<Item = u64> {
    (2..1 << BITS).rev().filter(|&n| primal_check::miller_rabin(n))
}

#[derive(Clone, Copy)]
struct Prime(u64);

impl Prime {
    fn reduce(self, value: &BigInt) -> i64 {
        value.mod_floor(&self.0.into()).to_i64().expect("less than the prime")
    }

    fn mul(self, a: i64, b: i64) -> i64 {
        (a as u64).mulm(b as u64, &self.0) as i64
    }

    /// from − Σ aᵢbᵢ.
    fn less_dot(self, from: i64, a: &[i64], b: &[i64]) -> i64 {
        partial_dots(a, b)
            .fold(from, |left, sum| (i128::from(left) - sum).rem_euclid(self.0.into()) as i64)
    }
}

struct Row {
    index: usize,
    /// The row of L, before the diagonal.
    lower: Vec<i64>,
    /// The row of LD, until the row is finished.
    scaled: Vec<i64>,
    inverse_pivot: i64,
}

/// The factors of the submatrix on the pivots. Rows are taken in order, and one whose pivot
/// vanishes is passed over, so no leading minor of that submatrix is zero.
pub(super) struct ModularFactor {
    pub pivots: Vec<usize>,
    prime: Prime,
    rows: Vec<Row>,
}

impl ModularFactor {
    pub fn new(matrix: &SymmetricMatrix, prime: u64) -> Self {
        let prime = Prime(prime);
        let reduced = |row: &Row, other: &Row| {
            prime.less_dot(
                prime.reduce(matrix.numerator(row.index, other.index)),
                &row.scaled,
                &other.lower,
            )
        };
        let start = |index| Row { index, lower: Vec::new(), scaled: Vec::new(), inverse_pivot: 0 };
        let meet = |row: &mut Row, earlier: &Row| {
            let entry = reduced(row, earlier);
            row.scaled.push(entry);
            row.lower.push(prime.mul(entry, earlier.inverse_pivot));
        };
        let finish = |row: Row| {
            let inverse = (reduced(&row, &row) as u64).invm(&prime.0);
            ControlFlow::Continue(inverse.map(|x| Row {
                scaled: Vec::new(),
                inverse_pivot: x as i64,
                ..row
            }))
        };
        let (rows, _) = factor_rows(matrix.size(), start, meet, finish);
        ModularFactor { pivots: rows.iter().map(|row| row.index).collect(), prime, rows }
    }

    pub fn prime(&self) -> u64 {
        self.prime.0
    }

    /// The function that solves a system with the submatrix, modulo the prime.
    pub fn solver(&self) -> impl Fn(&[BigInt]) -> Vec<BigInt> + Sync {
        let prime = self.prime;
        // The columns of L from the bottom up, for the back substitution.
        let column = |j: usize| self.rows[j + 1..].iter().rev().map(|row| row.lower[j]).collect();
        let columns: Vec<Vec<i64>> = (0..self.rows.len()).map(column).collect();
        move |right_side| {
            let (mut forward, mut backward) = (Vec::new(), Vec::new());
            for (row, value) in self.rows.iter().zip(right_side) {
                forward.push(prime.less_dot(prime.reduce(value), &row.lower, &forward));
            }
            for (row, column, &value) in itertools::izip!(&self.rows, &columns, &forward).rev() {
                backward.push(prime.less_dot(
                    prime.mul(value, row.inverse_pivot),
                    column,
                    &backward,
                ));
            }
            backward.into_iter().rev().map(BigInt::from).collect()
        }
    }
}
