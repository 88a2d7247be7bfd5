//! An identity that gives Theorem 1 for every PSD K at once.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use positrans_combinatorics::{Partition, Table, Word, factorial};
use positrans_kernels::{Polynomial, volume_polynomial};
use rustc_hash::FxHashMap;

use super::common::{at, whole};
use crate::framework::{Claim, Plan, Sizes, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "theorem-1-all-weights",
    place: "beyond Theorem 1",
    statement: "The weighted volume is a sum over the partitions λ of N, in which f and g send the parts of λ to bins so that they add up to r and to c. Each term is positive semidefinite by Schur's product theorem, so wherever this identity is checked, Theorem 1 holds for every positive semidefinite K.",
    formula: r"T(r,c;K) = \sum_{\lambda \vdash N} \frac{1}{z_\lambda} \sum_{f, g} \prod_s k_{f(s) g(s)}^{\lambda_s}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("theorem-1"),
    plan: |settings| {
        let sizes = Sizes(settings.pick(&[(3, 5)], &[(3, 7), (4, 6)], &[(3, 9), (4, 7), (5, 6)]));
        Plan::new(format!("every K: {sizes}"), "Both sides are expanded as polynomials in the entries of K and compared coefficient by coefficient. A case is one pair of margins.")
            .over(sizes, |tally, d, n| check(tally, d, n, Partition::centraliser_order))
            .small_control("The identity with the product of the parts in place of z.", |tally, d, n| check(tally, d, n, |shape| shape.parts().iter().product()))
    },
};

/// One λ: N!/z_λ, and the maps from its parts to the bins, by the histogram that they make.
struct Term {
    shape: Partition,
    weight: u64,
    maps: std::collections::HashMap<Vec<u64>, Vec<Word>>,
}

fn check(tally: &mut Tally, d: usize, mass: u64, z: fn(&Partition) -> BigUint) -> Step {
    let term = |shape: Partition| {
        let histogram = |f: &Word| {
            let mut counts = vec![0; d];
            f.letters().iter().zip(shape.parts()).for_each(|(&bin, part)| counts[bin] += part);
            counts
        };
        let maps = Word::all(d, shape.parts().len()).into_group_map_by(histogram);
        Term { weight: (factorial(mass) / z(&shape)).to_u64().expect("N is small"), shape, maps }
    };
    let terms = Partition::all(mass).map(term).collect_vec();
    tally.each_margins(d, mass, |tally, margins| {
        let mut coefficients = FxHashMap::<Table, u64>::default();
        for Term { shape, weight, maps } in &terms {
            let (Some(fs), Some(gs)) =
                (maps.get(margins.rows().counts()), maps.get(margins.columns().counts()))
            else {
                continue;
            };
            for (f, g) in itertools::iproduct!(fs, gs) {
                let mut monomial = Table::from_fn(d, d, |_, _| 0);
                itertools::izip!(f.letters(), g.letters(), shape.parts())
                    .for_each(|(&i, &j, part)| monomial[(i, j)] += part);
                *coefficients.entry(monomial).or_default() += weight;
            }
        }
        let order = whole(factorial(mass));
        let sum: Polynomial = coefficients
            .into_iter()
            .map(|(monomial, times)| (monomial, whole(times) / &order))
            .collect();
        tally.equal(&volume_polynomial(margins), &sum, || at(margins))
    })
}
