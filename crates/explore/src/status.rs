//! The three ways in which a question comes out.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a check came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// No failure in a stated finite range or, for an existence claim, a witness was found.
    Holds,
    /// There is an exact counterexample.
    Refuted,
    /// A budget ran out, or no enclosure decides a matrix.
    Undecided,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
