//! The one reader of matrices. The manual's page on reading files states its rules.

mod cells;
mod cursor;
mod decode;
mod delimited;
mod foreign;
mod headings;
mod hints;
mod layout;
mod literal;
mod market;
mod matlab;
mod npy;
mod preamble;
mod r;
mod reader;
mod records;
mod source;
#[cfg(test)]
mod tests;
mod totals;

pub use decode::decode;
pub use hints::Hints;
pub use source::{Input, bytes, is_a_word, name_of, vector};
