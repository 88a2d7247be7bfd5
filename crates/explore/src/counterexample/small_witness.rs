//! Small integer weights for a counterexample. An eigenvector proposes them, and the exact form
//! accepts or rejects each proposal.

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use positrans_base::meter::tick;
use positrans_certify::{Decision, Property, SymmetricMatrix, Verdict, Witness};
use positrans_combinatorics::Limits;

use crate::spectrum::floating::{
    eigenvalue_steps, least_eigenvector, most_negative, scaled_floats,
};
use crate::{Ruling, Settled};

const LARGEST_FOR_EIGENVECTOR: usize = 400;
const LARGEST_FOR_BALANCING: usize = 40;
const LARGEST_FOR_DESCENT: usize = 12;
/// Roundings are tried with largest weights from 1 to this.
const LARGEST_ROUNDING: u64 = 300;

fn size(weights: &[BigInt]) -> (Option<BigInt>, BigInt) {
    (weights.iter().map(Signed::abs).max(), weights.iter().map(Signed::abs).sum())
}

/// Weights that show the same failure as `weights` and are no larger.
pub(crate) fn small_weights(
    matrix: &SymmetricMatrix,
    property: Property,
    weights: Vec<BigInt>,
) -> Vec<BigInt> {
    let shows = |v: &Vec<BigInt>| Decision::from_witness(matrix, property, v.clone()).is_some();
    let largest = size(&weights).0.unwrap_or_default();
    let own = weights
        .iter()
        .map(|w| BigRational::new_raw(w.clone(), largest.clone()).to_f64().unwrap_or(0.0))
        .collect();
    let rounding = |direction: Vec<f64>| {
        (1..=LARGEST_ROUNDING).map(|top| rounded(&direction, top, property)).find(shows)
    };
    let directions = worst_direction(matrix, property).into_iter().chain([own]);
    let mut proposals = directions.filter_map(rounding).collect_vec();
    if let Some(direction) = proposals.is_empty().then(|| balanced_direction(matrix)).flatten() {
        let tops = std::iter::successors(Some(1u64), |top| Some(top + 1 + top / 200))
            .take_while(|&top| top < 1 << 32);
        proposals.extend(tops.map(|top| rounded(&direction, top, property)).find(shows));
    }
    proposals.push(weights);
    let mut best = proposals.into_iter().min_by_key(|v| size(v)).expect("there is one at least");
    if best.len() <= LARGEST_FOR_DESCENT {
        // Move one or two weights a step towards zero for as long as the failure stays.
        for _ in 0..4 * LARGEST_ROUNDING {
            let lowered = |places: Vec<usize>| {
                let mut v = best.clone();
                places.into_iter().for_each(|i| v[i] -= best[i].signum());
                v
            };
            let moves = [2, 1].into_iter().flat_map(|k| (0..best.len()).combinations(k));
            let Some(next) = moves.map(lowered).find(shows) else { break };
            best = next;
        }
    }
    if best[0].is_negative() { best.into_iter().map(|weight| -weight).collect() } else { best }
}

fn worst_direction(matrix: &SymmetricMatrix, property: Property) -> Option<Vec<f64>> {
    if matrix.size() > LARGEST_FOR_EIGENVECTOR {
        return None;
    }
    least_eigenvector(floating_form(matrix, property))
}

/// G, or for negative type −G projected onto the vectors that sum to 0, times a power of two.
fn floating_form(matrix: &SymmetricMatrix, property: Property) -> DMatrix<f64> {
    let (g, _) = scaled_floats(matrix);
    if property == Property::Psd {
        return g;
    }
    let (means, mean) = (g.column_mean(), g.mean());
    g.map_with_location(|i, j, entry| means[i] + means[j] - entry - mean)
}

impl Settled {
    /// The solver stops at the first failure, however slight. If floating point can see the least
    /// eigenvalue λ, this makes the weights small ones whose quotient is at least half of λ in size.
    #[doc(hidden)]
    pub fn deepen_witness(&mut self, limits: Limits) {
        let (Ruling::Decided(Verdict::Indefinite(witness)), n) =
            (&mut self.ruling, self.matrix.size())
        else {
            return;
        };
        if eigenvalue_steps(n) > limits.steps || 24.0 * (n as f64).powi(2) > limits.bytes {
            return;
        }
        let form = floating_form(&self.matrix.centres, self.property);
        let Some((least, direction)) = most_negative(form.clone()) else { return };
        let is_deep = |weights: &Vec<BigInt>| {
            tick(2.0 * (n as f64).powi(2));
            let v =
                DVector::from_iterator(n, weights.iter().map(|x| x.to_f64().unwrap_or(f64::NAN)))
                    .normalize();
            v.dot(&(&form * &v)) <= 0.55 * least
        };
        if size(&witness.weights).0 <= Some(LARGEST_ROUNDING.into()) && is_deep(&witness.weights) {
            return;
        }
        let tops = std::iter::successors(Some(1u64), |top| Some(top + 1 + top / 4))
            .take_while(|&top| top < 1 << 52);
        for weights in tops.map(|top| rounded(&direction, top, self.property)).filter(is_deep) {
            let value = self.matrix.form(&weights);
            let is_allowed =
                self.property == Property::Psd || weights.iter().sum::<BigInt>().is_zero();
            if is_allowed && value.breaks(self.property) {
                *witness = Witness {
                    weights,
                    value: if self.property == Property::Psd { value.high } else { value.low },
                };
                return;
            }
        }
    }
}

/// The worst direction once the diagonal is scaled to 1, for rows of very different sizes.
fn balanced_direction(matrix: &SymmetricMatrix) -> Option<Vec<f64>> {
    let n = Some(matrix.size()).filter(|&n| n <= LARGEST_FOR_BALANCING)?;
    let (form, _) = scaled_floats(matrix);
    let roots = form.diagonal().map(|x| if x == 0.0 { 1.0 } else { x.abs().sqrt() });
    let scaled =
        least_eigenvector(DMatrix::from_fn(n, n, |i, j| form[(i, j)] / roots[i] / roots[j]))?;
    Some(scaled.iter().zip(&roots).map(|(x, root)| x / root).collect())
}

/// The direction scaled so that its largest entry is `top`, then rounded; for negative type, so
/// that the sum stays 0.
fn rounded(direction: &[f64], top: u64, property: Property) -> Vec<BigInt> {
    let factor = top as f64 / direction.iter().fold(0.0, |most, x| x.abs().max(most));
    let mut v = direction.iter().map(|x| (x * factor).round()).collect_vec();
    if property == Property::NegativeType {
        let excess: f64 = v.iter().sum();
        let overshoot = |i: &usize| (v[*i] - direction[*i] * factor) * excess.signum();
        let worst = (0..v.len()).sorted_by(|i, j| overshoot(j).total_cmp(&overshoot(i)));
        worst.take(excess.abs() as usize).for_each(|i| v[i] -= excess.signum());
    }
    v.into_iter().map(|x| BigInt::from(x as i64)).collect()
}
