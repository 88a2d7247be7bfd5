//! The claims of *Positivity and Transportation* (arXiv:1209.2655), and tools to test your own.
//!
//! [`claims`](claims()) is the registry. A [`Run`] checks some of them and writes the report.
//! A [`Search`] hunts for a counterexample to the positivity of any kernel, and a [`Spectrum`]
//! shows a matrix's eigenvalues beside its exact verdict.
//!
//! ```
//! use positrans_combinatorics::Limits;
//! use positrans_experiments::{Domain, Search};
//! use positrans_kernels::Kernel;
//!
//! let mut search = Search::new(Kernel::new("dot(a,b)!".parse()?), Domain::Integer, 3);
//! search.max_entry = 4;
//! let found = search.run(Limits::default(), |_| {})?.counterexample.expect("the conjecture is false");
//! assert_eq!(found.points, [[0], [1], [2]]);
//! assert_eq!(found.value.to_string(), "-1");
//! # Ok::<(), positrans_experiments::Error>(())
//! ```

mod claims;
mod counterexample;
mod document;
mod enclosure;
mod files;
mod framework;
mod gram;
mod plot;
mod report;
mod run;
mod search;
mod spectrum;

pub use claims::claims;
pub use counterexample::{Counterexample, Minimality};
pub use framework::{Claim, Profile, Settings, Status};
pub use gram::{certificate_source, check_certificate, symmetric, weights_are_psd};
pub use run::{ClaimResult, ControlResult, Progress, Run, RunSummary, Shard};
pub use search::{Domain, Level, Search, SearchResult};
pub use spectrum::Spectrum;
// Shared with the binary, and no part of the public interface.
#[doc(hidden)]
pub use {document::aligned, document::grouped, files::write_atomically};

/// Why an experiment could not be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A kernel could not be evaluated, or the work is past the limits.
    #[error(transparent)]
    Kernel(#[from] positrans_kernels::Error),
    /// A decision ran out of steps.
    #[error(transparent)]
    Decision(#[from] positrans_certify::Error),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", .path.display())]
    Write {
        /// The file.
        path: std::path::PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Anything else; the text names the cause.
    #[error("{0}")]
    Invalid(String),
}

impl From<positrans_combinatorics::Error> for Error {
    fn from(error: positrans_combinatorics::Error) -> Self {
        Error::Kernel(error.into())
    }
}

impl Error {
    /// Whether higher limits would let the work go on.
    pub fn is_too_large(&self) -> bool {
        match self {
            Error::Kernel(error) => error.is_too_large(),
            Error::Decision(error) => matches!(error, positrans_certify::Error::Undecided(_)),
            _ => false,
        }
    }
}
