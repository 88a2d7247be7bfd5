//! The one reader of matrices. The manual's page on reading files states its rules.

mod aligned;
mod cells;
mod cursor;
mod decode;
mod delimited;
mod foreign;
mod hints;
mod literal;
mod market;
mod matlab;
mod npy;
mod r;
mod reader;
mod rules;
mod sheet;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use decode::decode;
pub use hints::Hints;
pub use source::{Input, bytes, is_a_word, name_of, vector};
