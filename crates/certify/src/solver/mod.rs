//! The fast decision.
//!
//! A Cholesky factor rounded to integers shows that a matrix is definite, and where the
//! factoring breaks down it proposes a negative direction. If neither settles the matter, a
//! prime proposes independent rows; those are factored with as many digits as they need, and
//! every other row gets an exact null vector. Too few digits or an unlucky prime only lead to
//! another try. The solver works on the numerators, as the denominator does not affect signs.

mod budget;
mod cholesky;
mod digits;
mod modular;
mod null_space;
mod panels;
mod witness;

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_base::meter;

use crate::{Error, SymmetricMatrix};
use budget::Budget;
pub(crate) use cholesky::Factor;
use modular::ModularFactor;
use null_space::NullSpace;

/// Why a matrix is PSD of rank `pivots.len()`.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub pivots: Vec<usize>,
    /// Shows that the submatrix on the pivots is definite.
    pub factor: Factor,
    /// For each other index in turn, a null vector: its entries at the pivots, then at that index.
    pub null_vectors: Vec<Vec<BigInt>>,
}

/// The evidence that a matrix is PSD, or a vector at which its form is negative.
type Solution = Result<Evidence, Vec<BigInt>>;

/// The cost of factoring `size` rows with entries of `digits` digits.
pub(crate) fn factoring_steps(size: usize, digits: usize) -> f64 {
    let (n, k) = (size as f64, digits as f64);
    n * n / 2.0 * (k * k * (n / 5.0 + 6.0) + 200.0)
}

pub(crate) fn solve(matrix: &SymmetricMatrix, max_steps: f64) -> Result<Solution, Error> {
    let budget = Budget(meter::Budget::new(max_steps));
    if let Some(weights) = witness::from_diagonal(matrix) {
        return Ok(Err(weights));
    }
    let all = (0..matrix.size()).collect_vec();
    if let Some(solution) = attempt(matrix, &all, 1, &budget)? {
        return Ok(solution);
    }
    for prime in modular::primes() {
        budget.begin("finding the rank", factoring_steps(matrix.size(), 1))?;
        let modular = ModularFactor::new(matrix, prime);
        // The leading minors on the pivots are not zero, so enough digits always decide.
        let mut digits = if modular.pivots == all { 2 } else { 1 };
        let solution = loop {
            match attempt(matrix, &modular.pivots, digits, &budget)? {
                Some(solution) => break solution,
                None => digits *= 2,
            }
        };
        let Ok(evidence) = solution else { return Ok(solution) };
        match null_space::lift(matrix, &modular, &budget)? {
            NullSpace::Basis(null_vectors) => return Ok(Ok(Evidence { null_vectors, ..evidence })),
            NullSpace::Negative(weights) => return Ok(Err(weights)),
            NullSpace::UnluckyPrime => {}
        }
    }
    Err(Error::Undecided(max_steps))
}

/// Tries to decide the submatrix on `pivots` with this many digits. The evidence lacks its null
/// vectors.
fn attempt(
    matrix: &SymmetricMatrix,
    pivots: &[usize],
    digits: usize,
    budget: &Budget,
) -> Result<Option<Solution>, Error> {
    budget.begin("deciding the matrix", factoring_steps(pivots.len(), digits))?;
    Ok(match cholesky::factor(matrix, pivots, digits) {
        Ok(factor) => {
            Some(Ok(Evidence { pivots: pivots.to_vec(), factor, null_vectors: Vec::new() }))
        }
        Err(direction) => witness::from_direction(matrix, direction).map(Err),
    })
}
