//! Where Gram matrices meet the decision and its certificates.

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_base::meter::{announce, tick};
use positrans_certify::check::{Checked, Rejection, check_observed};
use positrans_certify::{Property, Source, SymmetricMatrix, decide};
use positrans_combinatorics::{Histogram, Limits, Matrix, Permutation};
use positrans_kernels::{Gram, Kernel, Named, RationalMatrix, Sample, parse_number};
use serde::{Deserialize, Serialize};

use crate::Error;

/// A Gram matrix in the form that the decision takes.
pub fn symmetric(gram: Gram) -> SymmetricMatrix {
    let (lower, denominator) = gram.into_parts();
    SymmetricMatrix::from_lower_triangle(lower, denominator).expect("a Gram matrix is a triangle")
}

/// Histograms as the plain vectors that counterexamples and certificates hold.
pub fn coordinates(points: &[Histogram]) -> Vec<Vec<u64>> {
    points.iter().map(|point| point.counts().to_vec()).collect()
}

/// Whether the kernel's K is PSD, as the theorems ask; `None` if it has no square K or that
/// cannot be decided within the limits. A K given as exp(−M) is rounded to 50 bits, and then
/// fails only by more than the rounding can explain.
pub fn weights_are_psd(kernel: &Kernel, limits: Limits) -> Option<bool> {
    let given =
        kernel.weights.as_ref().or(kernel.costs.as_ref()).filter(|_| kernel.uses_weights())?;
    let size = Some(given.shape()).filter(|(m, n)| m == n)?.0;
    let matrix = if kernel.weights.is_some() {
        SymmetricMatrix::from_integer_fn(size, |i, j| given.numerators()[(i, j)].clone())
    } else {
        let costs = given.to_floats();
        // Scaled to a unit diagonal, where an entry above 1 already fails.
        let scaled = |i, j| (costs[(i, i)].midpoint(costs[(j, j)]) - costs[(i, j)]).exp().min(2.0);
        let slack = |i, j| if i == j { 1024 * size as i64 } else { 0 };
        SymmetricMatrix::from_integer_fn(size, |i, j| {
            ((scaled(i, j) * 50f64.exp2()) as i64 + slack(i, j)).into()
        })
    };
    Some(decide(&matrix, Property::Psd, limits.steps).ok()?.verdict().rank().is_some())
}

/// The `kernel` of a certificate.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    permutations: Option<Vec<Vec<u64>>>,
}

/// What a certificate says of the kernel and the points behind its matrix: the formula, and in
/// full whatever the formula uses.
pub fn certificate_source(kernel: &Kernel, points: Vec<Vec<u64>>) -> Result<Source, Error> {
    let texts = |matrix: &RationalMatrix| matrix.entries().map(ToString::to_string).to_rows();
    let sample = kernel.sample.as_ref().filter(|_| kernel.formula.uses(Named::Northwest));
    let orders =
        sample.map(|sample| sample.permutations(points.first().map_or(0, Vec::len), Limits::NONE));
    let description = Description {
        formula: kernel.formula.to_string(),
        weights: kernel.weights.as_ref().filter(|_| kernel.uses_weights()).map(texts),
        cost: kernel.costs.as_ref().filter(|_| kernel.formula.uses(Named::Transport)).map(texts),
        permutations: orders
            .transpose()?
            .map(|orders| orders.iter().map(Permutation::to_one_based).collect()),
    };
    Ok(Source { kernel: serde_json::to_value(description).expect("plain data"), points })
}

/// Runs the [checker](positrans_certify::check::check) and then, if the certificate names a kernel and points, confirms
/// that the matrix is theirs. The outer error means that the limits did not allow that.
pub fn check_certificate(text: &str, limits: Limits) -> Result<Result<Checked, Rejection>, Error> {
    announce("checking the certificate", f64::INFINITY);
    let checked = match check_observed(text, &|steps| tick(steps as f64)) {
        Ok(checked) => checked,
        rejected => return Ok(rejected),
    };
    match confirm(&checked, limits) {
        Ok(()) => Ok(Ok(checked)),
        Err(error) if error.is_too_large() => Err(error),
        Err(error) => Ok(Err(Rejection { step: "kernel", reason: error.to_string() })),
    }
}

fn confirm(checked: &Checked, limits: Limits) -> Result<(), Error> {
    let Some((description, points)) = &checked.source else { return Ok(()) };
    let size = checked.numerators.len();
    if points.len() != size {
        return Err(Error::Invalid(format!("there are {} points for {size} rows", points.len())));
    }
    let description =
        Description::deserialize(description).map_err(|error| Error::Invalid(error.to_string()))?;
    let matrix = |rows: Vec<Vec<String>>| -> Result<_, Error> {
        let rows = rows
            .iter()
            .map(|row| row.iter().map(|text| parse_number(text)).collect())
            .try_collect()?;
        Ok(RationalMatrix::new(&Matrix::from_rows(rows)?, limits)?)
    };
    let orders =
        |rows: Vec<Vec<u64>>| rows.iter().map(|row| Permutation::from_one_based(row)).try_collect();
    let mut kernel = Kernel::new(description.formula.parse()?);
    kernel.weights = description.weights.map(matrix).transpose()?;
    kernel.costs = description.cost.map(matrix).transpose()?;
    kernel.sample = description.permutations.map(orders).transpose()?.map(Sample::Listed);
    let points: Vec<_> = points.iter().cloned().map(Histogram::new).try_collect()?;
    let (lower, denominator) = kernel.gram(&points, limits)?.into_parts();
    for (i, row) in lower.iter().enumerate() {
        let differs =
            |(own, stated): (&BigInt, &BigInt)| own * &checked.multiplier != stated * &denominator;
        if let Some(j) = row.iter().zip(&checked.numerators[i]).position(differs) {
            let (row, column) = (i + 1, j + 1);
            return Err(Error::Invalid(format!(
                "row {row}, column {column} is not the kernel's value at those points"
            )));
        }
    }
    Ok(())
}
