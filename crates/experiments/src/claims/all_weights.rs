//! An identity that gives Theorem 1 for every PSD K at once.

use std::cmp::Reverse;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use positrans_combinatorics::{Histogram, Partition, Table, factorial};
use positrans_kernels::{Polynomial, volume_polynomial};
use rustc_hash::FxHashMap;

use super::points::{partitions, simplex};
use super::terms::{at, whole};
use crate::framework::{Claim, Origin, Plan, Sizes, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "theorem-1-all-weights",
    origin: Origin::Extension,
    summary: "An identity gives Theorem 1 for every K at once",
    place: "beyond Theorem 1",
    statement: "The weighted volume is a sum over the partitions λ of N, in which f and g send the parts of λ to bins so that they add up to r and to c. Each term is positive semidefinite by Schur's product theorem, so wherever this identity is checked, Theorem 1 holds for every positive semidefinite K.",
    formula: r"T(r,c;K) = \sum_{\lambda \vdash N} \frac{1}{z_\lambda} \sum_{f, g} \prod_s k_{f(s) g(s)}^{\lambda_s}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("theorem-1"),
    plan: |settings| {
        let sizes = Sizes(settings.pick(&[(3, 5)], &[(3, 7), (4, 6)], &[(3, 9), (4, 7), (5, 6)]));
        let heaviest = settings.pick(5, 7, 9);
        Plan::new(format!("every K: every d, N ≤ {heaviest}; {sizes}"), "Both sides are expanded as polynomials in the entries of K and compared coefficient by coefficient. For every d, r and c are the partitions of N. A case is one pair of margins.")
.by_argument("Relabelling")
.over(sizes, |tally, d, n| check(tally, &simplex(d, n), Partition::centraliser_order))
.in_every_dimension(heaviest, |tally, n| check(tally, &partitions(n), Partition::centraliser_order))
.sized_control("the identity with the product of the parts in place of z.", |tally, d, n| check(tally, &simplex(d, n), |shape| shape.parts().iter().product()))
    },
};

/// The maps from the parts of λ to the bins that make this histogram, each as its list of bins.
fn maps(shape: &Partition, histogram: &Histogram) -> Vec<Vec<usize>> {
    let place = |partial: Vec<(Vec<usize>, Vec<u64>)>, &part: &u64| {
        let extend = |(map, left): (Vec<usize>, Vec<u64>)| {
            let with_room = left.iter().positions(|&room| room >= part).collect_vec();
            with_room.into_iter().map(move |bin| {
                let mut left = left.clone();
                left[bin] -= part;
                ([&map[..], &[bin]].concat(), left)
            })
        };
        partial.into_iter().flat_map(extend).collect()
    };
    let start = vec![(Vec::new(), histogram.counts().to_vec())];
    shape.parts().iter().fold(start, place).into_iter().map(|(map, _)| map).collect()
}

fn check(tally: &mut Tally, all: &[Histogram], z: fn(&Partition) -> BigUint) -> Step {
    let mass = all[0].mass();
    tally.each_pair(all, |tally, margins| {
        let ((height, width), mut coefficients) =
            (margins.shape(), FxHashMap::<Table, u64>::default());
        for shape in Partition::all(mass) {
            let weight = (factorial(mass) / z(&shape)).to_u64().expect("N is small");
            // Exchanging equal parts in both f and g keeps the monomial, so one f stands for many.
            let sorted = |f: Vec<usize>| {
                let parts = shape.parts().iter().map(Reverse).zip(f);
                parts.sorted().map(|(_, bin)| bin).collect_vec()
            };
            let fs = maps(&shape, margins.rows()).into_iter().map(sorted).counts();
            let gs = maps(&shape, margins.columns());
            for ((f, &times), g) in itertools::iproduct!(&fs, &gs) {
                let mut monomial = Table::from_fn(height, width, |_, _| 0);
                itertools::izip!(f, g, shape.parts())
                    .for_each(|(&i, &j, part)| monomial[(i, j)] += part);
                *coefficients.entry(monomial).or_default() += weight * times as u64;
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
