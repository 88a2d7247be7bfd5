//! From a failing Gram matrix to a failing set from which no point can be dropped.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use positrans_base::meter::tick;
use positrans_certify::{Property, SymmetricMatrix, least_steps};

use crate::weights::small_weights;
use crate::{Counterexample, Error, Judge, Minimality};

/// The steps allowed for trying every smaller set.
const EXHAUSTIVE_STEPS: f64 = 1e9;

/// Indices into the whole matrix, with weights that are not zero.
type Failing = (Vec<usize>, Vec<BigInt>);

fn support(indices: impl IntoIterator<Item = usize>, weights: &[BigInt]) -> Failing {
    indices.into_iter().zip(weights.iter().cloned()).filter(|(_, weight)| !weight.is_zero()).unzip()
}

/// The counterexample on the points that a witness gives weight to.
pub(crate) fn restrict(
    points: &[Vec<u64>],
    matrix: &SymmetricMatrix,
    property: Property,
    weights: &[BigInt],
) -> Counterexample {
    let (indices, witness) = support(0..points.len(), weights);
    let matrix = matrix.principal(&indices);
    Counterexample {
        property,
        points: indices.iter().map(|&i| points[i].clone()).collect(),
        value: matrix.form(&witness),
        matrix,
        witness,
        minimality: Minimality::Unshrunk,
        among: points.len(),
    }
}

/// An irreducible counterexample with small weights, and a smallest one if that can be afforded.
pub fn shrink(
    points: &[Vec<u64>],
    matrix: &SymmetricMatrix,
    property: Property,
    weights: &[BigInt],
    judge: Judge,
) -> Result<Counterexample, Error> {
    let fails = |indices| failing_among(matrix, property, indices, judge);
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
    let spread = with_small_weights(matrix, property, failing);
    Ok(Counterexample { minimality, ..restrict(points, matrix, property, &spread) })
}

fn failing_among(
    matrix: &SymmetricMatrix,
    property: Property,
    indices: Vec<usize>,
    judge: Judge,
) -> Result<Option<Failing>, Error> {
    tick(2e4);
    let verdict = judge.verdict(&matrix.principal(&indices), property)?;
    Ok(verdict.witness().map(|witness| support(indices, &witness.weights)))
}

/// A weight for each row of the whole matrix.
fn with_small_weights(
    matrix: &SymmetricMatrix,
    property: Property,
    (indices, weights): Failing,
) -> Vec<BigInt> {
    let mut spread = vec![BigInt::ZERO; matrix.size()];
    let weights = small_weights(&matrix.principal(&indices), property, weights);
    indices.into_iter().zip(weights).for_each(|(i, weight)| spread[i] = weight);
    spread
}

/// For a matrix that fails, small weights on an irreducible set of rows, from as early in `order`
/// as will do.
pub(crate) fn fewest_of_the_first(
    matrix: &SymmetricMatrix,
    property: Property,
    order: &[usize],
    judge: Judge,
) -> Result<Vec<BigInt>, Error> {
    let fails = |indices| failing_among(matrix, property, indices, judge);
    let passes = || Error::Invalid("a matrix that failed passes in another order".into());
    // The solver stops at the first row that makes a failure.
    let (mut indices, mut weights) = fails(order.to_vec())?.ok_or_else(passes)?;
    indices.reverse();
    weights.reverse();
    Ok(with_small_weights(matrix, property, drop_points((indices, weights), fails)?))
}

/// Drops runs of points, then shorter runs, and last single points. A point that cannot be
/// dropped from a set cannot be dropped from a subset, so one pass of single points is enough.
fn drop_points(
    mut failing: Failing,
    fails: impl Fn(Vec<usize>) -> Result<Option<Failing>, Error>,
) -> Result<Failing, Error> {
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
