//! Eigenvalues in floating point, read in the light of an exact verdict.

use positrans_certify::{Property, SymmetricMatrix, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};

use crate::Error;
use crate::eigenvalues::{eigenvalue_steps, eigenvalues, scaled_floats};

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
        let cost =
            Cost { steps: least_steps(size).max(eigenvalue_steps(size)), bytes: 70.0 * n * n };
        Ok(limits.admit(&format!("the spectrum of a matrix of {size} rows"), cost)?)
    }

    /// Decides the matrix exactly and computes its eigenvalues.
    pub fn of(matrix: &SymmetricMatrix, limits: Limits) -> Result<Spectrum, Error> {
        let size = matrix.size();
        Spectrum::admit(size, limits)?;
        let verdict = decide(matrix, Property::Psd, limits.steps)?.verdict().clone();
        let (floats, scale) = scaled_floats(matrix);
        let mut eigenvalues = eigenvalues(floats);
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
