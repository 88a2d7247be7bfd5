//! From a matrix that fails to a few points, small weights and their arithmetic.

pub(crate) mod refutation;
pub(crate) mod shrinking;
mod small_witness;
