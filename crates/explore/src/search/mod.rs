//! The search for a counterexample, in order of size.

mod definition;
mod domain;
mod result;
mod run;
mod symmetric;

pub use definition::Search;
pub use domain::Domain;
pub use result::{Level, SearchResult};
