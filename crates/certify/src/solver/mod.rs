//! The fast decision.
//!
//! A Cholesky factor rounded to integers shows that a matrix is definite, and where the
//! factoring breaks down it proposes a negative direction. If neither settles the matter, a
//! prime proposes independent rows; those are factored with as many digits as they need, and
//! every other row gets an exact null vector. Too few digits or an unlucky prime only lead to
//! another try. The solver works on the numerators, as the denominator does not affect signs.

mod blocked;
mod budget;
mod cholesky;
mod digits;
mod modular;
mod null_space;
mod panels;
mod products;
#[cfg(test)]
mod tests;
mod witness;

use blocked::{MOST_ROWS, Planes};
use budget::Budget;
pub(crate) use cholesky::Factor;
use digits::BITS;
use itertools::Itertools;
use modular::ModularFactor;
use null_space::NullSpace;
use num_bigint::BigInt;
use positrans_base::Cost;
use pulp::Arch;

use crate::{Error, SymmetricMatrix};

/// Why a matrix is PSD of rank `pivots.len()`.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub pivots: Vec<usize>,
    /// Shows that the submatrix on the pivots is definite.
    pub factor: Factor,
    /// For each other index in turn, a null vector: its entries at the pivots, then at that index.
    pub null_vectors: Vec<Vec<BigInt>>,
}

pub(crate) enum Solution {
    /// The matrix is PSD.
    Positive(Evidence),
    /// Its form is negative at this vector.
    Negative(Vec<BigInt>),
}

/// Under this many rows, setting up planes costs more than it saves.
const FEW_ROWS: usize = 48;

/// How long the entries of a factor are.
#[derive(Clone, Copy)]
enum Length {
    Planes(Planes),
    Digits(usize),
}

impl Length {
    /// The lengths to try, from the shortest.
    fn rising(rows: usize) -> impl Iterator<Item = Length> {
        let planes = (1..=3)
            .filter(move |_| rows >= FEW_ROWS)
            .map(move |count| Planes::new(count, rows, Arch::new()));
        planes
            .map(Length::Planes)
            .chain((u32::from(rows >= FEW_ROWS)..).map(|power| Length::Digits(1 << power)))
    }

    fn steps(self, rows: usize) -> f64 {
        let n = rows as f64;
        match self {
            Length::Planes(planes) => planes.steps(rows),
            Length::Digits(k) => n * n / 2.0 * ((k as f64).powi(2) * (n / 5.0 + 6.0) + 200.0),
        }
    }
}

/// The cost of the first try.
pub(crate) fn least_steps(rows: usize) -> f64 {
    Length::rising(rows.min(MOST_ROWS)).next().map_or(0.0, |length| length.steps(rows))
}

/// Refuses a size that no limits would allow.
pub fn admit_size(size: usize) -> Result<(), Error> {
    let refusal =
        || Error::Invalid(format!("the matrix has {size} rows, and the limit is {MOST_ROWS}"));
    if size <= MOST_ROWS { Ok(()) } else { Err(refusal()) }
}

pub(crate) fn solve(matrix: &SymmetricMatrix, most: Cost) -> Result<Solution, Error> {
    let (budget, size) = (Budget::new(most), matrix.size());
    admit_size(size)?;
    if let Some(weights) = witness::from_diagonal(matrix) {
        return Ok(Solution::Negative(weights));
    }
    // A few short tries settle most matrices that are not singular.
    let (all, tried) = ((0..size).collect_vec(), if size < FEW_ROWS { 1 } else { 2 });
    if let Some(solution) = attempt(matrix, &all, Length::rising(size).take(tried), &budget)? {
        return Ok(solution);
    }
    let planes = Planes::holding(BITS - 1, size, Arch::new());
    for prime in modular::primes() {
        budget.begin("finding the rank", planes.steps(size))?;
        let modular = ModularFactor::new(matrix, prime, planes);
        let skipped = if modular.pivots == all { tried } else { 0 };
        let lengths = Length::rising(modular.pivots.len()).skip(skipped);
        let evidence = match attempt(matrix, &modular.pivots, lengths, &budget)? {
            Some(Solution::Positive(evidence)) => evidence,
            Some(negative) => return Ok(negative),
            None => unreachable!("no leading minor on the pivots is zero, so some length decides"),
        };
        match null_space::lift(matrix, &modular, &budget)? {
            NullSpace::Basis(null_vectors) => {
                return Ok(Solution::Positive(Evidence { null_vectors, ..evidence }));
            }
            NullSpace::Negative(weights) => return Ok(Solution::Negative(weights)),
            NullSpace::UnluckyPrime => {}
        }
    }
    Err(Error::Undecided(most.steps))
}

/// Tries to decide the submatrix on `pivots` with each length in turn. The evidence lacks its null
/// vectors.
fn attempt(
    matrix: &SymmetricMatrix,
    pivots: &[usize],
    lengths: impl Iterator<Item = Length>,
    budget: &Budget,
) -> Result<Option<Solution>, Error> {
    for length in lengths {
        if let Length::Digits(digits) = length {
            budget.hold(6.0 * digits as f64 * (pivots.len() as f64).powi(2))?;
        }
        budget.begin("deciding the matrix", length.steps(pivots.len()))?;
        let factored = match length {
            Length::Planes(planes) => cholesky::in_blocks(matrix, pivots, planes),
            Length::Digits(digits) => cholesky::row_by_row(matrix, pivots, BITS * digits - 1),
        };
        match (factored, length) {
            (Ok(factor), _) => {
                let evidence =
                    Evidence { pivots: pivots.to_vec(), factor, null_vectors: Vec::new() };
                return Ok(Some(Solution::Positive(evidence)));
            }
            // Trying its direction would cost more than trying two planes.
            (Err(_), Length::Planes(Planes { count: 1, .. })) => {}
            (Err(breakdown), _) => {
                let direction = breakdown.direction(matrix.size(), pivots);
                if let Some(weights) = witness::from_direction(matrix, direction) {
                    return Ok(Some(Solution::Negative(weights)));
                }
            }
        }
    }
    Ok(None)
}
