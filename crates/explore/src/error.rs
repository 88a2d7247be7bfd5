//! What can stand in the way of an answer.

/// Why a question could not be answered.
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
