//! Eigenvalues in floating point. They illustrate and propose, and decide nothing.

use std::array::from_fn;

use itertools::izip;
use multiversion::multiversion;
use nalgebra::{DMatrix, SymmetricEigen};
use positrans_base::integers::Integers;
use positrans_base::meter::{announce, tick};
use positrans_base::threads::attended;
use positrans_certify::SymmetricMatrix;
use rayon::prelude::*;

/// Entries between 2 to the minus this and 2 to this are converted as they are.
const COMFORTABLE_BITS: i64 = 900;
/// Beside an entry of 1, smaller ones are far under the noise floor, and their squares underflow.
const NEGLIGIBLE: f64 = 1e-32;
/// How many numbers are worked on side by side.
const LANES: usize = 16;
/// From this size on, a pass over the matrix is worth two threads.
const PARALLEL: usize = 400;

/// The matrix divided exactly by 2^scale and then rounded, and that scale.
pub(crate) fn scaled_floats(matrix: &SymmetricMatrix) -> (DMatrix<f64>, i64) {
    let (n, below) = (matrix.size(), matrix.denominator().bits() as i64);
    let bits = (0..n)
        .flat_map(|i| (0..=i).map(move |j| matrix.row(i).bits(j)))
        .max()
        .filter(|&bits| bits > 0);
    let magnitude = bits.map_or(0, |bits| bits as i64 - below);
    let scale = if magnitude.abs() > COMFORTABLE_BITS { magnitude } else { 0 };
    // The leading 62 bits of each number are more than a double holds.
    let denominator =
        Integers::from(vec![matrix.denominator().clone()]).shifted(0, 62 - below) as f64;
    let mut floats = DMatrix::zeros(n, n);
    floats.as_mut_slice().par_chunks_mut(n.max(1)).enumerate().with_min_len(64).for_each(
        |(i, column)| {
            tick(20.0 * i as f64);
            for (j, entry) in column[..=i].iter_mut().enumerate() {
                let above = matrix.row(i).bits(j) as i64;
                let quotient = matrix.row(i).shifted(j, 62 - above) as i64 as f64 / denominator;
                *entry = quotient
                    * f64::from_bits(((above - below - scale + 1023).clamp(0, 2046) as u64) << 52);
            }
        },
    );
    floats.fill_lower_triangle_with_upper_triangle();
    (floats, scale)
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
    n * n * (0.1 * n + 100.0)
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
    let (diagonal, squares) = attended(n > PARALLEL, || tridiagonal(&mut matrix));
    let lanes = |first: usize| bisect(&diagonal, &squares, first).map(|value| value * unit);
    let mut values: Vec<f64> = (0..n).into_par_iter().step_by(LANES).flat_map_iter(lanes).collect();
    values.truncate(n);
    values
}

/// The least eigenvalue, and a vector at which the quotient is very near it; `None` unless it is
/// negative and beyond the noise floor.
pub(crate) fn most_negative(mut matrix: DMatrix<f64>) -> Option<(f64, Vec<f64>)> {
    let (n, unit) = (matrix.nrows(), level(&mut matrix));
    announce("finding the worst direction", eigenvalue_steps(n));
    let (diagonal, squares) = attended(n > PARALLEL, || tridiagonal(&mut matrix));
    let [least, largest] = [0, n - 1].map(|place| bisect(&diagonal, &squares, place)[0]);
    if least > -(n as f64) * f64::EPSILON * largest.abs().max(1.0) {
        return None;
    }
    let column = |k: usize| &matrix.as_slice()[k * (k + 1) / 2..][..=k];
    // Inverse iteration with T − σ = LDLᵀ, which is definite as σ lies under every eigenvalue.
    let (mut pivots, mut lower) = (vec![1.0; n + 1], vec![0.0; n + 1]);
    for k in 0..n {
        lower[k] = column(k)[k] / pivots[k];
        pivots[k + 1] = diagonal[k] - 1.06 * least - lower[k] * column(k)[k];
    }
    let mut v: Vec<f64> = (1..=n + 1).map(|k| (k as f64 * 0.618_033_988_7).fract() + 0.1).collect();
    for _ in 0..40 {
        (1..n).for_each(|k| v[k] -= lower[k] * v[k - 1]);
        (0..n).rev().for_each(|k| v[k] = v[k] / pivots[k + 1] - lower[k + 1] * v[k + 1]);
        let length = dot(&v[..n], &v[..n]).sqrt();
        v[..n].iter_mut().for_each(|x| *x /= length);
    }
    for k in 1..n {
        let along = 2.0 * dot(&column(k)[..k], &v);
        v.iter_mut().zip(&column(k)[..k]).for_each(|(x, u)| *x -= along * u);
    }
    v.truncate(n);
    Some((least * unit, v))
}

/// Householder's reduction: the diagonal, and before each of its entries the square of the one
/// beside it. It works from the last column down on the upper triangle, and one pass over that both
/// applies a reflection and multiplies by the next. The order of every sum is fixed, so the result
/// is the same with any instructions and any number of threads. Packed column k is left holding the
/// unit vector of its reflection, and then the entry beside the diagonal.
fn tridiagonal(a: &mut DMatrix<f64>) -> (Vec<f64>, Vec<f64>) {
    let n = a.nrows();
    let (mut diagonal, mut squares) = (vec![0.0; n], vec![0.0; n]);
    // The triangle is packed, since the passes go at the speed of memory.
    (0..n).for_each(|j| a.as_mut_slice().copy_within(j * n..=j * n + j, j * (j + 1) / 2));
    let mut packed = a.as_mut_slice();
    let mut columns: Vec<&mut [f64]> =
        (1..=n).map_while(|length| packed.split_off_mut(..length)).collect();
    // The matrix has yet to lose vwᵀ + wvᵀ.
    let (mut v, mut w) = (vec![0.0; n], vec![0.0; n]);
    while let Some(last) = columns.pop() {
        let k = columns.len();
        tick(0.3 * (k * k) as f64);
        let mut u: Vec<f64> = (0..=k).map(|i| last[i] - (v[i] * w[k] + w[i] * v[k])).collect();
        diagonal[k] = u.pop().unwrap_or_default();
        squares[k] = dot(&u, &u);
        last[k] = u.last().map_or(0.0, |x| -squares[k].sqrt().copysign(*x));
        if squares[k] < NEGLIGIBLE * NEGLIGIBLE {
            u.fill(0.0);
        } else {
            u[k - 1] += squares[k].sqrt().copysign(u[k - 1]);
            let length = dot(&u, &u).sqrt();
            u.iter_mut().for_each(|x| *x /= length);
        }
        last[..k].copy_from_slice(&u);
        let pass = |columns: &mut [&mut [f64]]| reflect_and_multiply(columns, &v, &w, &u);
        // This thread takes a little over half the area, so that it seldom has to wait.
        let (left, right) = columns.split_at_mut(k * 73 / 100);
        let (left, right) = if k > PARALLEL {
            rayon::join(|| pass(left), || pass(right))
        } else {
            (pass(left), pass(right))
        };
        let image: Vec<f64> = left.iter().zip(right).map(|(x, y)| x + y).collect();
        let along = dot(&image, &u);
        w = image.iter().zip(&u).map(|(p, u)| 2.0 * (p - along * u)).collect();
        v = u;
    }
    (diagonal, squares)
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Takes vwᵀ + wvᵀ from these columns, and returns their part of the symmetric matrix times u.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn reflect_and_multiply(columns: &mut [&mut [f64]], v: &[f64], w: &[f64], u: &[f64]) -> Vec<f64> {
    let mut image = vec![0.0; u.len()];
    // Back and forth, so that a pass begins with what is still in the cache.
    for k in 0..columns.len() {
        let column =
            &mut *columns[if u.len().is_multiple_of(2) { k } else { columns.len() - 1 - k }];
        let j = column.len() - 1;
        let (vj, wj, uj, mut sums) = (v[j], w[j], u[j], [0.0; LANES]);
        let [vs, ws, us] = [v, w, u].map(|x| x.as_chunks::<LANES>().0);
        let whole = column[..j].as_chunks_mut::<LANES>().0;
        for (a, image, v, w, u) in izip!(whole, image.as_chunks_mut::<LANES>().0, vs, ws, us) {
            let new: [f64; LANES] = from_fn(|i| a[i] - (v[i] * wj + w[i] * vj));
            (*a, *image, sums) =
                (new, from_fn(|i| image[i] + new[i] * uj), from_fn(|i| sums[i] + new[i] * u[i]));
        }
        let mut sum: f64 = sums.iter().sum();
        for i in j / LANES * LANES..=j {
            column[i] -= v[i] * wj + w[i] * vj;
            sum += column[i] * u[i];
            image[i] += if i < j { column[i] * uj } else { sum };
        }
    }
    image
}

/// The eigenvalues from the `first` on. The negative pivots of T − x count those under x.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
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

    use super::*;

    proptest! {
        #![proptest_config(positrans_testing::seeded(64))]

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
