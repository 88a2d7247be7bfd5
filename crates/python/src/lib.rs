//! The compiled part of the Python package. It converts values, and puts the questions of
//! `positrans_explore::ask`, which holds all the rules.

mod array;
mod options;
mod questions;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_engine")]
mod engine {
    #[pymodule_export]
    use super::array::{admit, number};
    #[pymodule_export]
    use super::questions::{Tables, answer, gram};
    #[pymodule_export]
    use super::work::TooLargeError;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
