//! Decides exactly whether a symmetric rational matrix is positive semidefinite (PSD).
//!
//! [`decide`] answers definite, semidefinite with the rank, or indefinite with an integer vector
//! v such that vᵀGv < 0. Its arithmetic is all exact. Its [`Decision`] can be written as a
//! certificate, which [`check`](check::check) confirms with none of the solver's code.
//! [`decide_by_elimination`] is the slow, plain twin of the solver.
//!
//! ```
//! use positrans_certify::{check, decide, Property, SymmetricMatrix, Verdict};
//!
//! let rows = [[1, 1, 1], [1, 1, 2], [1, 2, 24]];
//! let matrix = SymmetricMatrix::from_integer_fn(3, |i, j| rows[i][j].into());
//! let decision = decide(&matrix, Property::Psd, 1e9)?;
//! let Verdict::Indefinite(witness) = decision.verdict() else { panic!("the determinant is −1") };
//! assert_eq!(matrix.form(&witness.weights), witness.value);
//!
//! let certificate = decision.certificate(None);
//! assert_eq!(check::check(&certificate)?.verdict, "indefinite");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod certificate;
pub mod check;
mod decision;
mod elimination;
mod matrix;
mod solver;

pub use certificate::Source;
pub use decision::{Decision, Property, Verdict, Witness, decide, least_steps};
pub use elimination::decide_by_elimination;
pub use matrix::SymmetricMatrix;

/// Why a matrix could not be made or decided.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data do not form a symmetric matrix; the text names the place and the cause.
    #[error("{0}")]
    Invalid(String),
    /// The decision needs more than this many steps.
    #[error("the exact decision was not reached within {0:e} steps")]
    Undecided(f64),
}
