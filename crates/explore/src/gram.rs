//! Where Gram matrices meet the decision.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_certify::{Property, SymmetricMatrix, decide};
use positrans_combinatorics::{Histogram, Limits};
use positrans_kernels::{Gram, Kernel, Points};
use serde_json::Value;

/// Returns its argument: a [`Gram`] matrix is a [`SymmetricMatrix`] as it stands.
pub fn symmetric(gram: Gram) -> SymmetricMatrix {
    gram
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

/// A number as JSON: plain if it is whole and fits, and otherwise a string.
pub fn number_json(number: &BigRational) -> Value {
    let whole = || number.to_i64().map(Value::from).or_else(|| number.to_u64().map(Value::from));
    number.is_integer().then(whole).flatten().unwrap_or_else(|| number.to_string().into())
}

/// Points as JSON.
pub fn points_json(points: &Points) -> Value {
    (0..points.len())
        .map(|i| points.coordinates(i).iter().map(number_json).collect::<Value>())
        .collect()
}
