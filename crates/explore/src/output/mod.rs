//! Text, JSON, figures and files, for the other positrans crates.

pub mod document;
#[doc(hidden)]
pub mod figure;
pub(crate) mod files;
pub(crate) mod json;
