//! The solver against plain elimination and the checker, and the checker against forgeries.

mod checker;
mod solver;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use positrans_certify::SymmetricMatrix;

/// The symmetric matrix with this lower triangle of rationals.
fn rational(size: usize, entry: impl Fn(usize, usize) -> BigRational) -> SymmetricMatrix {
    let cells = || (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let denominator = cells().fold(BigInt::from(1), |lcm, (i, j)| lcm.lcm(entry(i, j).denom()));
    let row = |i| (0..=i).map(|j| (entry(i, j) * &denominator).to_integer()).collect();
    SymmetricMatrix::from_lower_triangle((0..size).map(row).collect(), denominator).unwrap()
}

fn matrix<const N: usize>(rows: [[i64; N]; N]) -> SymmetricMatrix {
    SymmetricMatrix::from_integer_fn(N, |i, j| rows[i][j].into())
}
