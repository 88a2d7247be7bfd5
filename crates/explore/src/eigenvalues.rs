//! Eigenvalues in floating point. They illustrate and propose, and decide nothing.

use nalgebra::{DMatrix, SymmetricEigen};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_base::meter::{announce, tick};
use positrans_certify::SymmetricMatrix;
use rayon::prelude::*;

/// Entries between 2 to the minus this and 2 to this are converted as they are.
const COMFORTABLE_BITS: i64 = 900;
/// Beside an entry of 1, smaller ones are far under the noise floor, and their squares underflow.
const NEGLIGIBLE: f64 = 1e-32;
/// How many eigenvalues are bisected side by side.
const LANES: usize = 16;

/// The matrix divided exactly by 2^scale and then rounded, and that scale.
pub(crate) fn scaled_floats(matrix: &SymmetricMatrix) -> (DMatrix<f64>, i64) {
    let n = matrix.size();
    let bits = itertools::iproduct!(0..n, 0..n)
        .map(|(i, j)| matrix.numerator(i, j).bits())
        .max()
        .filter(|&bits| bits > 0);
    let magnitude = bits.map_or(0, |bits| bits as i64 - matrix.denominator().bits() as i64);
    let scale = if magnitude.abs() > COMFORTABLE_BITS { magnitude } else { 0 };
    let denominator = matrix.denominator() << scale.max(0);
    let entry = |i, j| {
        tick(200.0);
        BigRational::new_raw(matrix.numerator(i, j) << (-scale).max(0), denominator.clone())
            .to_f64()
    };
    (DMatrix::from_fn(n, n, |i, j| entry(i, j).unwrap_or(f64::NAN)), scale)
}

/// Divides by a power of two near the largest entry, which it returns, and drops what is then
/// negligible.
fn level(matrix: &mut DMatrix<f64>) -> f64 {
    let power_under = |x: f64| f64::from_bits(x.to_bits() >> 52 << 52);
    let unit = Some(power_under(matrix.amax())).filter(|&unit| unit > 0.0).unwrap_or(1.0);
    matrix.apply(|x| *x = Some(*x / unit).filter(|x| x.abs() >= NEGLIGIBLE).unwrap_or(0.0));
    unit
}

/// An eigenvector of the least eigenvalue; `None` if the iteration does not converge.
pub(crate) fn least_eigenvector(mut matrix: DMatrix<f64>) -> Option<Vec<f64>> {
    let sweeps = Some(100 * matrix.nrows()).filter(|&sweeps| sweeps > 0)?;
    level(&mut matrix);
    let eigen = SymmetricEigen::try_new(matrix, f64::EPSILON, sweeps)?;
    let least = eigen.eigenvectors.column(eigen.eigenvalues.argmin().0);
    least.iter().all(|x| x.is_finite()).then(|| least.iter().copied().collect())
}

/// The steps that [`eigenvalues`] takes.
pub(crate) fn eigenvalue_steps(size: usize) -> f64 {
    let n = size as f64;
    n * n * (0.3 * n + 300.0)
}

/// All the eigenvalues, ascending, each within a small multiple of ε times the largest in size.
/// Nothing here iterates towards a tolerance, so it cannot fail to converge.
pub(crate) fn eigenvalues(mut matrix: DMatrix<f64>) -> Vec<f64> {
    let n = matrix.nrows();
    announce("computing the eigenvalues", eigenvalue_steps(n));
    if n == 0 {
        return Vec::new();
    }
    let unit = level(&mut matrix);
    let (diagonal, squares) = tridiagonal(matrix);
    let lanes = |first: usize| bisect(&diagonal, &squares, first).map(|value| value * unit);
    let mut values: Vec<f64> = (0..n).into_par_iter().step_by(LANES).flat_map_iter(lanes).collect();
    values.truncate(n);
    values
}

/// Householder's reduction: the diagonal, and before each of its entries the square of the one
/// beside it.
fn tridiagonal(mut a: DMatrix<f64>) -> (Vec<f64>, Vec<f64>) {
    let n = a.nrows();
    let mut squares = vec![0.0];
    for k in 1..n {
        tick(((n - k) * (n - k)) as f64);
        let mut v = a.view((k, k - 1), (n - k, 1)).column(0).into_owned();
        let square = v.norm_squared();
        squares.push(square);
        if square < NEGLIGIBLE * NEGLIGIBLE {
            continue;
        }
        v[0] += square.sqrt().copysign(v[0]);
        let v = v.normalize();
        let (mut rest, mut w) = (a.view_mut((k, k), (n - k, n - k)), v.clone());
        w.sygemv(1.0, &rest, &v, 0.0);
        w.axpy(-w.dot(&v), &v, 1.0);
        rest.syger(-2.0, &v, &w, 1.0);
        rest.syger(-2.0, &w, &v, 1.0);
    }
    (a.diagonal().iter().copied().collect(), squares)
}

/// The eigenvalues from the `first` on. The negative pivots of T − x count those under x.
fn bisect(diagonal: &[f64], squares: &[f64], first: usize) -> [f64; LANES] {
    let largest = |values: &[f64]| values.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let bound = largest(diagonal) + 2.0 * largest(squares).sqrt();
    // From a power of two, the steps land exactly on an eigenvalue that is a short number.
    let mut step = f64::from_bits((2.0 * bound).to_bits() >> 52 << 52);
    let mut low = [-step; LANES];
    for _ in 0..64 {
        tick((diagonal.len() * LANES) as f64);
        let (mut pivots, mut under) = ([1.0; LANES], [0.0; LANES]);
        for (entry, square) in diagonal.iter().zip(squares) {
            for lane in 0..LANES {
                let pivot = entry - (low[lane] + step) - square / pivots[lane];
                pivots[lane] = if pivot.abs() < 1e-200 { 1e-200 } else { pivot };
                under[lane] += if pivots[lane] < 0.0 { 1.0 } else { 0.0 };
            }
        }
        (0..LANES)
            .filter(|&lane| under[lane] <= (first + lane) as f64)
            .for_each(|lane| low[lane] += step);
        step /= 2.0;
    }
    low
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1209), failure_persistence: None, ..Default::default() })]

        /// Entries of any sizes: the power sums of the eigenvalues are the traces of the powers.
        #[test]
        fn eigenvalues_have_the_traces_of_the_matrix(n in 1..24usize, spread in 0..300i32, entries in vec((-9..9i32, 0.0..1.0f64), 576)) {
            let entry = |(digit, depth): (i32, f64)| f64::from(digit) * 10f64.powi(-(depth * f64::from(spread)) as i32);
            let matrix = DMatrix::from_fn(n, n, |i, j| entry(entries[24 * i.max(j) + i.min(j)]));
            let (values, largest) = (eigenvalues(matrix.clone()), matrix.amax().max(1e-305));
            prop_assert!(values.is_sorted() && values.len() == n);
            let (matrix, mut power) = (matrix / largest, DMatrix::identity(n, n));
            for k in 1..=4 {
                power *= &matrix;
                let sum: f64 = values.iter().map(|value| (value / largest).powi(k)).sum();
                prop_assert!((sum - power.trace()).abs() <= 1e-12 * (n as f64).powi(k), "{sum} {}", power.trace());
            }
        }
    }
}
