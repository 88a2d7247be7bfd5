//! Checking a certificate, and that it is about the kernel that it names.

use itertools::Itertools;
use positrans_certify::check::{Checked, Rejection};
use positrans_combinatorics::{Cost, Histogram, Limits};
use serde::Deserialize;

use crate::acceptance::{
    Accepted, Checking, at_step, check_format_1, ensure, first_difference, nested, parse,
    property_of,
};
use crate::source::described_kernel;
use crate::{Error, enclosed_certificate, symmetry};

/// Runs the [checker](positrans_certify::check::check) on a certificate of format 1 and then, if it
/// names a kernel and points, confirms that the matrix is theirs. The outer error means that the
/// limits did not allow that.
pub fn check_certificate(text: &str, limits: Limits) -> Result<Result<Checked, Rejection>, Error> {
    nested(with_its_kernel(text, limits))
}

/// The same for a certificate of any format.
pub fn check_any_certificate(
    text: &str,
    limits: Limits,
) -> Result<Result<Accepted, Rejection>, Error> {
    admit_checking("checking this certificate", text, limits)?;
    nested(of_any_format(text, limits))
}

/// The memory that a check takes. Writing is held to it too, so that whatever is written can be read.
pub(crate) fn admit_checking(work: &str, text: &str, limits: Limits) -> Result<(), Error> {
    let (length, values) = (
        text.len() as f64,
        text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() as f64,
    );
    Ok(limits.admit(work, Cost { steps: length, bytes: 2.0 * length + 100.0 * values })?)
}

fn of_any_format(text: &str, limits: Limits) -> Checking<Accepted> {
    #[derive(Deserialize)]
    struct Opening {
        format: u64,
        kind: Option<String>,
    }
    let Opening { format, kind } = parse(text)?;
    match (format, kind.as_deref()) {
        (1, _) => with_its_kernel(text, limits).map(|checked| Accepted {
            property: property_of(&checked),
            size: Some(checked.numerators.len()),
            rank: checked.rank,
            kernel_confirmed: checked.source.is_some(),
            verdict: checked.verdict,
            scope: None,
        }),
        (2, Some("enclosures")) => enclosed_certificate::check(text, limits),
        (2, Some("forms")) => symmetry::check_pass(text, limits),
        (2, Some("orbits")) => symmetry::check_failure(text, limits),
        (2, _) => Err(Rejection {
            step: "format",
            reason: format!("unknown kind {:?}", kind.unwrap_or_default()),
        }
        .into()),
        _ => Err(Rejection {
            step: "format",
            reason: format!("this checker knows formats 1 and 2, not {format}"),
        }
        .into()),
    }
}

fn with_its_kernel(text: &str, limits: Limits) -> Checking<Checked> {
    let checked = check_format_1(text)?;
    let Some((description, points)) = &checked.source else { return Ok(checked) };
    let size = checked.numerators.len();
    ensure!("kernel", points.len() == size, "there are {} points for {size} rows", points.len());
    let kernel = described_kernel(description, limits).map_err(at_step("kernel"))?;
    let points: Vec<_> =
        points.iter().cloned().map(Histogram::new).try_collect().map_err(at_step("kernel"))?;
    let matrix = kernel.gram(&points, limits).map_err(at_step("kernel"))?;
    match first_difference(&checked, &matrix) {
        Some((row, column)) => Err(Rejection {
            step: "kernel",
            reason: format!("row {row}, column {column} is not the kernel's value at those points"),
        }
        .into()),
        None => Ok(checked),
    }
}
