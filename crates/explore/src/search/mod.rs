//! The search for a counterexample, in order of size.

mod definition;
mod domain;
mod lattice;
mod result;
mod run;
mod symmetric;

pub use definition::Search;
pub use domain::Domain;
pub use lattice::Lattice;
pub use result::{Level, SearchResult, UndecidedSize};
