//! Kernels on histograms and words, and their Gram matrices.
//!
//! The paper's kernels are the weighted [`volume`](volume()) T and the [`northwest_kernel`];
//! the [`words`] module has those that its proofs use. [`transport`](transport()) gives the
//! optimal transport cost. A [`Kernel`] is a [`Formula`] in any of these, and makes exact
//! [`Gram`] matrices, [enclosed](Enclosure) ones where its values are irrational, or
//! floating-point ones.
//!
//! ```
//! use positrans_combinatorics::{Limits, Simplex};
//! use positrans_kernels::{Kernel, RationalMatrix};
//!
//! let mut kernel = Kernel::new("volume".parse()?);
//! kernel.weights = Some(RationalMatrix::from_integer_fn(2, |i, j| if i == j { 2 } else { 1 }));
//! let points: Vec<_> = Simplex::new(2, 2)?.histograms().collect();
//! let gram = kernel.gram(&points, Limits::default())?;
//! // (1,1) against itself: the diagonal table weighs 2·2 and the other 1·1.
//! assert_eq!(gram.entry(1, 1).to_string(), "5");
//! # Ok::<(), positrans_kernels::Error>(())
//! ```

mod formula;
mod gram;
mod kernel;
mod northwest;
mod number;
mod points;
mod polynomial;
mod rational_matrix;
mod real;
mod transport;
mod volume;
pub mod words;

pub use formula::{Formula, Named};
pub use gram::cross::FloatBlock;
pub use gram::enclosed::{EnclosedGram, Enclosure};
pub use gram::exact::Gram;
pub use gram::float::{FloatGram, FloatOptions};
pub use kernel::Kernel;
pub use northwest::{
    Sample, northwest_gram, northwest_kernel, northwest_log_gram, northwest_log_gram_by_merging,
};
pub use number::parse_number;
pub use points::Points;
pub use polynomial::Polynomial;
use positrans_combinatorics::Histogram;
pub use rational_matrix::RationalMatrix;
pub use real::Interval;
pub use transport::{Transport, TransportPlan, transport, transport_gram, transport_plan};
pub use volume::{volume, volume_gram, volume_polynomial};
#[doc(hidden)]
pub use {
    formula::{FoldWatcher, expression},
    gram::{enclosed::places, exact::admitting},
    number::{Denominator, Number, digits},
    real::{Real, Rough},
    volume::volume_by,
};

/// Why a kernel could not be read or evaluated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Histograms that do not fit together, or work past the limits.
    #[error(transparent)]
    Combinatorics(#[from] positrans_combinatorics::Error),
    /// An input does not suit the kernel; the text names the place and the cause.
    #[error("{0}")]
    Invalid(String),
    /// A formula that cannot be read.
    #[error("column {column} of the formula: {cause}")]
    Syntax {
        /// The character at fault, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// A kernel that has no value at two points.
    #[error("{cause}, at a = {a} and b = {b}")]
    At {
        /// The first point.
        a: Histogram,
        /// The second point.
        b: Histogram,
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    /// Whether the work was refused for its cost, so that higher limits would let it run.
    pub fn is_too_large(&self) -> bool {
        matches!(self, Error::Combinatorics(positrans_combinatorics::Error::TooLarge { .. }))
    }

    /// Whether it is that k(a,b) is not k(b,a).
    #[doc(hidden)]
    pub fn is_asymmetry(&self) -> bool {
        self.to_string().starts_with(formula::NOT_SYMMETRIC)
    }

    fn at(a: &Histogram, b: &Histogram, cause: impl Into<String>) -> Error {
        Error::At { a: a.clone(), b: b.clone(), cause: cause.into() }
    }
}

type Result<T, E = Error> = std::result::Result<T, E>;
