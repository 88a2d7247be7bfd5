//! Figures.

mod figure;
pub mod growth;
pub mod heat_map;
pub mod spectra;
pub mod trend;

pub use figure::Figure;
