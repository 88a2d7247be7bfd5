//! The kernel that a certificate names.

use positrans_certify::Source;
use positrans_check::Description;
use positrans_combinatorics::{Limits, Permutation};
use positrans_kernels::{Kernel, Named, RationalMatrix};
use serde_json::Value;

use crate::Result;

/// What a certificate says of the kernel and the points behind its matrix: the formula, and in
/// full whatever the formula uses.
pub fn certificate_source(kernel: &Kernel, points: Vec<Vec<u64>>) -> Result<Source> {
    Ok(Source { kernel: description(kernel, points.first().map_or(0, Vec::len))?, points })
}

pub(crate) fn description(kernel: &Kernel, bins: usize) -> Result<Value> {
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
