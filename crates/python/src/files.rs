//! Certificates and plots, written as the command line writes them.

use std::path::PathBuf;

use positrans_explore::write_atomically;
use pyo3::prelude::*;

use crate::error::raised;

#[pyfunction]
pub fn require_writable(path: PathBuf) -> PyResult<()> {
    positrans_explore::require_writable(&path).map_err(raised)
}

#[pyfunction]
pub fn write(path: PathBuf, text: &str) -> PyResult<()> {
    write_atomically(&path, |file| file.write_all(text.as_bytes())).map_err(raised)
}
