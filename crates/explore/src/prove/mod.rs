//! Is this a kernel, on all points of a space? A derivation says yes, and a counterexample no.

mod derive;
mod high;
mod hunt;
mod negative;
mod parts;
mod products;
mod proving;
mod question;
mod ranges;
mod refuting;
mod resolution;
mod shapes;
mod spellings;
mod sums;
#[cfg(test)]
mod tests;
mod together;

pub use question::Question;
pub use resolution::{Derivation, Failure, Resolution, Standing};
