//! Symmetric kernels in every dimension. The manual's page on the mathematics has the arguments.
//!
//! The Gram matrix of Σ(d,N) is PSD exactly when it is so on the vectors that change sign under
//! each of s swaps of two bins and are symmetric in the other bins, for s from 0 to N. On those it
//! is a small *form* A_s, whose entries are polynomials in d. Their limits are the *blocks* H_s.

mod dimensions;
mod matching;
mod orbit;
mod reduction;
mod terms;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use dimensions::Outcome;
pub use dimensions::{BySymmetry, Pass};
pub(crate) use orbit::Points;
pub use orbit::{Dimension, Orbit};
pub use reduction::SymmetryReduction;
pub use witness::OrbitWitness;
pub(crate) use witness::orbit_json;
