//! Eigenvalues in floating point, read in the light of an exact verdict.

use nalgebra::{DMatrix, Dyn, SymmetricEigen};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_certify::{Property, SymmetricMatrix, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};

use crate::Error;

/// Entries between 2 to the minus this and 2 to this are converted as they are.
const COMFORTABLE_BITS: i64 = 900;

/// The eigenvalues of a symmetric matrix. They illustrate; the verdict decides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spectrum {
    /// Ascending, and divided by 2^`scale`. If the matrix is PSD, as many are exactly 0 as its
    /// rank demands, and none is negative.
    pub eigenvalues: Vec<f64>,
    /// 0, unless the entries are outside the range of doubles.
    pub scale: i64,
    /// n·ε·max|λ|. Below this size not even the sign of a computed eigenvalue means anything.
    pub noise_floor: f64,
    /// The exact verdict.
    pub verdict: Verdict,
}

impl Spectrum {
    /// Refuses a spectrum of this size if it is past the limits.
    pub fn admit(size: usize, limits: Limits) -> Result<(), Error> {
        let n = size as f64;
        let cost = Cost { steps: least_steps(size) + 3.0 * n.powi(3), bytes: 70.0 * n * n };
        Ok(limits.admit(&format!("the spectrum of a matrix of {size} rows"), cost)?)
    }

    /// Decides the matrix exactly and computes its eigenvalues.
    pub fn of(matrix: &SymmetricMatrix, limits: Limits) -> Result<Spectrum, Error> {
        let size = matrix.size();
        Spectrum::admit(size, limits)?;
        let verdict = decide(matrix, Property::Psd, limits.steps)?.verdict().clone();
        let (floats, scale) = scaled_floats(matrix);
        let eigen = eigen(floats)
            .ok_or_else(|| Error::Invalid("the eigenvalues could not be computed".into()))?;
        let mut eigenvalues: Vec<f64> = eigen.eigenvalues.iter().copied().collect();
        eigenvalues.sort_by(f64::total_cmp);
        if let Some(rank) = verdict.rank() {
            eigenvalues[..size - rank].fill(0.0);
            eigenvalues.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        let largest = eigenvalues.iter().fold(0.0, |most, value| value.abs().max(most));
        Ok(Spectrum {
            eigenvalues,
            scale,
            noise_floor: size as f64 * f64::EPSILON * largest,
            verdict,
        })
    }

    /// How many eigenvalues are certified to be exactly 0. They come first.
    pub fn exact_zeros(&self) -> usize {
        self.verdict.rank().map_or(0, |rank| self.eigenvalues.len() - rank)
    }

    /// How many of the others lie below the noise floor.
    pub fn below_noise_floor(&self) -> usize {
        self.eigenvalues[self.exact_zeros()..]
            .iter()
            .filter(|value| value.abs() < self.noise_floor)
            .count()
    }

    /// The spectrum divided by its largest eigenvalue.
    #[doc(hidden)]
    pub fn relative(mut self) -> Spectrum {
        let largest = self.eigenvalues.last().copied().unwrap_or(1.0);
        self.eigenvalues
            .iter_mut()
            .chain([&mut self.noise_floor])
            .for_each(|value| *value /= largest);
        self
    }
}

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
        BigRational::new_raw(matrix.numerator(i, j) << (-scale).max(0), denominator.clone())
            .to_f64()
    };
    (DMatrix::from_fn(n, n, |i, j| entry(i, j).unwrap_or(f64::NAN)), scale)
}

/// `None` if the matrix is empty or the iteration does not converge.
pub(crate) fn eigen(matrix: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    let sweeps = Some(100 * matrix.nrows()).filter(|&sweeps| sweeps > 0)?;
    SymmetricEigen::try_new(matrix, f64::EPSILON, sweeps)
        .filter(|eigen| eigen.eigenvalues.iter().all(|value| value.is_finite()))
}
