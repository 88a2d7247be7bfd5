//! What a search has found.

use positrans_certify::Verdict;

use crate::{BySymmetry, Counterexample, Status};

/// One size of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The dimension.
    pub dimension: usize,
    /// The bound on the entries, where the domain has one.
    pub max_entry: Option<u64>,
    /// The number of points.
    pub points: usize,
    /// The verdict on their Gram matrix.
    pub verdict: Verdict,
}

/// How far a search has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchResult {
    /// `Undecided` until the search has failed or is through.
    pub status: Status,
    /// The sizes decided so far. Only the last can have failed.
    pub levels: Vec<Level>,
    /// The failure, if there is one.
    pub counterexample: Option<Counterexample>,
    /// What symmetry has shown beyond the `levels`. A failure found in that way is also the
    /// `counterexample` if its points are few enough.
    pub by_symmetry: BySymmetry,
    /// Why the next size could not be decided within the limits.
    pub obstacle: Option<String>,
}

impl Default for SearchResult {
    /// A search that has not begun.
    fn default() -> Self {
        SearchResult {
            status: Status::Undecided,
            levels: Vec::new(),
            counterexample: None,
            by_symmetry: BySymmetry::default(),
            obstacle: None,
        }
    }
}
