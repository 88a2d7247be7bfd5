//! Exact numbers from Python and back.

use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_base::bigint::reduced;
use positrans_kernels::parse_number;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::error::raised;

/// An integer or a `Fraction`.
pub fn rational(value: &Bound<PyAny>) -> Option<BigRational> {
    let part = |name| value.getattr(name).ok()?.extract::<BigInt>().ok();
    let denominator = || part("denominator").filter(|bottom| *bottom > BigInt::ZERO);
    let whole = value.extract::<BigInt>().map(BigRational::from).ok();
    whole.or_else(|| Some(reduced(part("numerator")?, denominator()?)))
}

/// An `int` if it is whole, and otherwise a `Fraction`.
pub fn to_python<'py>(py: Python<'py>, value: &BigRational) -> PyResult<Bound<'py, PyAny>> {
    if value.is_integer() {
        value.numer().into_bound_py_any(py)
    } else {
        value.into_bound_py_any(py)
    }
}

/// The value of a number in an answer. Python's own reader stops at 4,300 digits.
#[pyfunction]
pub fn number<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    let whole = |text: &str| {
        let size = positrans_base::bigint::from_digits(text.trim_start_matches('-'))?;
        Some(if text.starts_with('-') { -size } else { size })
    };
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    match whole(top).zip(whole(bottom)) {
        Some((top, bottom)) => to_python(py, &BigRational::new_raw(top, bottom)),
        None => to_python(py, &parse_number(text).map_err(raised)?),
    }
}
