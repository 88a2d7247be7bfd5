//! What the other positrans libraries stand on: the exact [`SymmetricMatrix`], the [checker](check)
//! of a verdict on one, and the [`meter`] for long work.

#[doc(hidden)]
pub mod bigint;
pub mod check;
mod cost;
#[doc(hidden)]
pub mod integers;
mod matrix;
pub mod meter;
mod property;
#[doc(hidden)]
pub mod threads;

pub use cost::Cost;
pub use matrix::SymmetricMatrix;
pub use property::Property;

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
    /// The decision needs more than this many GiB.
    #[error("the exact decision was not reached within {0} GiB")]
    OutOfMemory(f64),
}
