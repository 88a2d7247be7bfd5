//! From a failing Gram matrix to a failing set from which no point can be dropped.

use std::cell::Cell;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use positrans_base::meter::tick;
use positrans_certify::{Property, least_steps};
use positrans_kernels::Points;

use super::small_witness::small_weights;
use crate::decide::bounds::Bounds;
use crate::{Decider, Enclosure, Minimality, Refutation, Result};

/// The steps allowed for trying every smaller set.
const EXHAUSTIVE_STEPS: f64 = 1e9;

/// Indices into the whole matrix, with weights that are not zero.
type Failing = (Vec<usize>, Vec<BigInt>);

fn support(indices: impl IntoIterator<Item = usize>, weights: &[BigInt]) -> Failing {
    indices.into_iter().zip(weights.iter().cloned()).filter(|(_, weight)| !weight.is_zero()).unzip()
}

/// The refutation on the points that a witness gives weight to.
pub(crate) fn restrict(
    points: &Points,
    matrix: &Enclosure,
    bits: usize,
    property: Property,
    weights: &[BigInt],
) -> Refutation {
    let (indices, witness) = support(0..points.len(), weights);
    let (among, minimality) = (points.len(), Minimality::Unshrunk);
    let (points, matrix) = (points.select(&indices), matrix.principal(&indices));
    Refutation { property, points, matrix, witness, minimality, among, bits }
}

/// Decides parts of one matrix.
struct Parts<'a> {
    matrix: &'a Enclosure,
    property: Property,
    decider: Decider,
    /// Whether some part was taken to pass that was not proved to.
    in_doubt: Cell<bool>,
}

impl Parts<'_> {
    fn fails(&self, indices: Vec<usize>) -> Result<Option<Failing>> {
        tick(2e4);
        let (part, property) = (self.matrix.principal(&indices), self.property);
        let verdict = match part.radii {
            None => self.decider.verdict(&part.centres, property)?,
            Some(_)
                if self
                    .decider
                    .verdict(&Bounds::new(&part, property).lower_bound(), property)?
                    .rank()
                    .is_some() =>
            {
                return Ok(None);
            }
            Some(_) => {
                self.decider.verdict(&Bounds::new(&part, property).upper_bound(), property)?
            }
        };
        self.in_doubt.update(|doubt| doubt || (part.radii.is_some() && verdict.rank().is_some()));
        Ok(verdict.witness().map(|witness| support(indices, &witness.weights)))
    }

    /// A weight for each row of the whole matrix.
    fn with_small_weights(&self, (indices, weights): Failing) -> Vec<BigInt> {
        let mut spread = vec![BigInt::ZERO; self.matrix.size()];
        let best = Bounds::new(&self.matrix.principal(&indices), self.property).upper_bound();
        indices
            .into_iter()
            .zip(small_weights(&best, self.property, weights))
            .for_each(|(i, weight)| spread[i] = weight);
        spread
    }
}

/// An irreducible refutation with small weights, and a smallest one if that can be afforded.
#[doc(hidden)]
pub fn shrink(
    points: &Points,
    matrix: &Enclosure,
    bits: usize,
    property: Property,
    weights: &[BigInt],
    decider: Decider,
) -> Result<Refutation> {
    let parts = Parts { matrix, property, decider, in_doubt: false.into() };
    let fails = |indices| parts.fails(indices);
    let mut failing = support(0..points.len(), weights);
    let minimality = loop {
        failing = drop_points(failing, fails)?;
        let fewer = failing.0.len() - 1;
        let sets: f64 = (0..fewer).map(|k| (points.len() - k) as f64 / (k + 1) as f64).product();
        if sets * (least_steps(fewer) + 2e4) > EXHAUSTIVE_STEPS {
            break Minimality::Irreducible;
        }
        // A set that passes has only subsets that pass, so one size down is enough.
        match (0..points.len()).combinations(fewer).find_map(|set| fails(set).transpose()) {
            Some(smaller) => failing = smaller?,
            None => break Minimality::Smallest,
        }
    };
    let minimality = if parts.in_doubt.get() { Minimality::Unshrunk } else { minimality };
    Ok(Refutation {
        minimality,
        ..restrict(points, matrix, bits, property, &parts.with_small_weights(failing))
    })
}

/// Small weights on an irreducible set of rows, from as early in `order` as will do. `weights` are
/// some that fail.
pub(crate) fn fewest_of_the_first(
    matrix: &Enclosure,
    property: Property,
    weights: &[BigInt],
    order: &[usize],
    decider: Decider,
) -> Result<Vec<BigInt>> {
    let parts = Parts { matrix, property, decider, in_doubt: false.into() };
    // The solver stops at the first row that makes a failure.
    let (mut indices, mut weights) =
        parts.fails(order.to_vec())?.unwrap_or_else(|| support(0..order.len(), weights));
    indices.reverse();
    weights.reverse();
    Ok(parts.with_small_weights(drop_points((indices, weights), |indices| parts.fails(indices))?))
}

/// Drops runs of points, then shorter runs, and last single points. A point that cannot be
/// dropped from a set cannot be dropped from a subset, so one pass of single points is enough.
fn drop_points(
    mut failing: Failing,
    fails: impl Fn(Vec<usize>) -> Result<Option<Failing>>,
) -> Result<Failing> {
    let mut run = failing.0.len();
    while run > 1 {
        run = run.div_ceil(2);
        for dropped in failing.0.clone().chunks(run) {
            let rest = failing.0.iter().copied().filter(|i| !dropped.contains(i)).collect_vec();
            if rest.len() < failing.0.len() {
                failing = fails(rest)?.unwrap_or(failing);
            }
        }
    }
    Ok(failing)
}
