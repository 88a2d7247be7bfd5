//! Questions about any kernel.
//!
//! A [`Search`] hunts for a [`Counterexample`] to the positivity of a kernel, and a [`Spectrum`]
//! shows a matrix's eigenvalues beside its exact verdict.
//!
//! ```
//! use positrans_combinatorics::Limits;
//! use positrans_explore::{Domain, Search};
//! use positrans_kernels::Kernel;
//!
//! let mut search = Search::new(Kernel::new("dot(a,b)!".parse()?), Domain::Integer, 3);
//! search.max_entry = 4;
//! let found = search.run(Limits::default(), |_| {})?.counterexample.expect("the conjecture is false");
//! assert_eq!(found.points, [[0], [1], [2]]);
//! assert_eq!(found.value.to_string(), "-1");
//! # Ok::<(), positrans_explore::Error>(())
//! ```

mod acceptance;
mod checking;
mod counterexample;
mod eigenvalues;
mod error;
mod gram;
mod judge;
mod search;
mod shrinking;
mod source;
mod spectrum;
mod status;
mod symmetry;
mod weights;

pub use acceptance::Accepted;
pub use checking::{check_any_certificate, check_certificate};
pub use counterexample::{Counterexample, Minimality};
pub use error::Error;
pub use gram::{symmetric, weights_are_psd};
pub use positrans_base::meter;
pub use search::{Domain, Level, Search, SearchResult};
pub use source::certificate_source;
pub use spectrum::Spectrum;
pub use status::Status;
pub use symmetry::{BySymmetry, Dimension, Orbit, OrbitWitness, Pass};

// Shared with the other positrans crates, and no part of the public interface.
#[doc(hidden)]
pub mod ask;
#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod plot;
#[doc(hidden)]
pub use {
    counterexample::label, gram::coordinates, judge::Judge, shrinking::shrink, symmetry::Forms,
};
