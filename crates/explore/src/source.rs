//! The kernel that a certificate names.

use itertools::Itertools;
use positrans_certify::Source;
use positrans_combinatorics::{Limits, Matrix, Permutation};
use positrans_kernels::{Kernel, Named, RationalMatrix, Sample, parse_number};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Error;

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
    Ok(Source { kernel: description(kernel, points.first().map_or(0, Vec::len))?, points })
}

pub(crate) fn description(kernel: &Kernel, bins: usize) -> Result<Value, Error> {
    let uses_costs = kernel.formula.uses(Named::Transport)
        || (kernel.uses_weights() && kernel.weights.is_none());
    let texts = |matrix: &RationalMatrix| matrix.entries().map(ToString::to_string).to_rows();
    let sample = kernel.sample.as_ref().filter(|_| kernel.formula.uses(Named::Northwest));
    let orders = sample.map(|sample| sample.permutations(bins, Limits::NONE));
    let description = Description {
        formula: kernel.formula.to_string(),
        weights: kernel.weights.as_ref().filter(|_| kernel.uses_weights()).map(texts),
        cost: kernel.costs.as_ref().filter(|_| uses_costs).map(texts),
        permutations: orders
            .transpose()?
            .map(|orders| orders.iter().map(Permutation::to_one_based).collect()),
    };
    Ok(serde_json::to_value(description).expect("plain data"))
}

/// The way back, from a certificate's `kernel`.
pub(crate) fn described_kernel(description: &Value, limits: Limits) -> Result<Kernel, Error> {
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
    Ok(kernel)
}
