use itertools::Itertools;
use num_bigint::BigInt;
use positrans_combinatorics::WeightedRoute::{Brion, Enumeration, Permanent, Sweep};
use positrans_combinatorics::*;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{any_table, histogram, margins, message, seeded};

/// Weights of both signs, zero among them, from two bits to several words.
fn any_weights() -> impl Strategy<Value = Matrix<BigInt>> {
    (vec(-3..=3i32, 36), prop::sample::select(vec![0, 5, 11, 20, 70])).prop_map(|(w, bits)| {
        Matrix::from_fn(6, 6, |i, j| w[6 * i + j] * ((BigInt::from(1) << bits) + i))
    })
}

fn corner(weights: &Matrix<BigInt>, (m, n): (usize, usize)) -> Matrix<BigInt> {
    Matrix::from_fn(m, n, |i, j| weights[(i, j)].clone())
}

fn plain(margins: &Margins, weights: &Matrix<BigInt>) -> BigInt {
    let term = |x: Table| -> BigInt {
        weights.entries().iter().zip(x.entries()).map(|(w, &x)| w.pow(x as u32)).product()
    };
    margins.tables().take(10_000).map(term).sum()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn single_values_match_the_definition(x in any_table(4, 8), weights in any_weights()) {
        let (margins, weights) = (x.margins().unwrap(), corner(&weights, x.shape()));
        let expected = Ok(plain(&margins, &weights));
        prop_assert_eq!(&weighted_count(&margins, &weights, Limits::NONE), &expected);
        for route in [Enumeration, Sweep, Brion] {
            prop_assert_eq!(&route.weighted_count(&margins, &weights, Limits::NONE), &expected);
        }
    }

    /// Such weights have many zeros, and many cycles of weight 1.
    #[test]
    fn brion_matches_the_sweep_at_its_poles(x in any_table(4, 40), w in vec(prop::sample::select(vec![0, 1, 1, 1, 2, 2, 4, -1]), 16)) {
        let (margins, weights) = (x.margins().unwrap(), Matrix::from_fn(x.shape().0, x.shape().1, |i, j| BigInt::from(w[4 * i + j])));
        prop_assert_eq!(Brion.weighted_count(&margins, &weights, Limits::NONE), Sweep.weighted_count(&margins, &weights, Limits::NONE));
    }

    #[test]
    fn glynn_matches_the_definition(n in 1..=5usize, weights in any_weights()) {
        let (margins, weights) = (margins(&vec![1; n], &vec![1; n]), corner(&weights, (n, n)));
        prop_assert_eq!(Permanent.weighted_count(&margins, &weights, Limits::NONE), Ok(plain(&margins, &weights)));
    }

    #[test]
    fn triangles_match_the_definition(
        d in 1..=4usize, mass in 0..=4u64, picks in vec(0..35usize, 0..12), weights in any_weights(),
    ) {
        let (simplex, weights) = (Simplex::new(d, mass).unwrap(), corner(&weights, (d, d)));
        let points = picks.iter().map(|k| simplex.unrank(k % simplex.size()).unwrap()).collect_vec();
        let triangle = weighted_count_triangle(&points, &weights, Limits::NONE).unwrap();
        let entry = |s: usize, t: usize| plain(&margins(points[s].counts(), points[t].counts()), &weights);
        let expected = (0..points.len()).map(|s| (0..=s).map(|t| entry(s, t)).collect_vec()).collect_vec();
        prop_assert_eq!(triangle, expected);
    }
}

#[test]
fn values_at_the_edge_of_a_word_keep_their_sign() {
    for (bits, sign) in itertools::iproduct!([62, 63, 64, 127, 128, 191], [1, -1]) {
        let weight: BigInt = (BigInt::from(1) << bits) * sign;
        let weights = Matrix::from_fn(1, 1, |_, _| weight.clone());
        assert_eq!(Sweep.weighted_count(&margins(&[1], &[1]), &weights, Limits::NONE), Ok(weight));
    }
}

#[test]
fn permanents_whose_column_sums_fill_their_words() {
    // Order 12 takes more than one task.
    for (order, bits) in itertools::iproduct!([1usize, 2, 12], [16, 21, 32, 33, 62, 63, 64]) {
        let entry: BigInt = (1 - (BigInt::from(1) << bits)) / order;
        let (ones, weights) = (vec![1; order], Matrix::from_fn(order, order, |_, _| entry.clone()));
        let expected = entry.pow(order as u32) * BigInt::from(factorial(order as u64));
        assert_eq!(
            Permanent.weighted_count(&margins(&ones, &ones), &weights, Limits::NONE),
            Ok(expected)
        );
    }
}

#[test]
fn a_permanent_that_spans_several_tasks() {
    // The permanent of |i − j|: at order 14 against the sweep, and at order 9 from OEIS A085807.
    let weights = Matrix::from_fn(14, 14, |i, j| BigInt::from(i.abs_diff(j)));
    let ones = margins(&[1; 14], &[1; 14]);
    let by_glynn = Permanent.weighted_count(&ones, &weights, Limits::NONE);
    assert_eq!(by_glynn, Sweep.weighted_count(&ones, &weights, Limits::NONE));
    let nine = margins(&[1; 9], &[1; 9]);
    assert_eq!(
        weighted_count(&nine, &corner(&weights, (9, 9)), Limits::NONE),
        Ok(4577345152u64.into())
    );
}

#[test]
fn weights_of_one_reach_as_far_as_plain_counts() {
    let ones = Matrix::from_fn(32, 32, |_, _| BigInt::from(1));
    assert_eq!(
        weighted_count(&margins(&[1; 32], &[1; 32]), &ones, Limits::default()),
        Ok(factorial(32).into())
    );
}

#[test]
fn a_few_long_histograms_go_pair_by_pair() {
    let point =
        |first: usize| histogram(&(0..200).map(|bin| u64::from(bin / 8 == first)).collect_vec());
    let weights = Matrix::from_fn(200, 200, |i, j| BigInt::from(1 + i / 8 + 2 * (j / 8)));
    let triangle =
        weighted_count_triangle(&[point(0), point(1)], &weights, Limits::default()).unwrap();
    let value = |weight: u32| BigInt::from(weight).pow(8) * 40320;
    assert_eq!(triangle, [vec![value(1)], vec![value(2), value(4)]]);
}

#[test]
fn mismatched_inputs_are_named() {
    let weights = Matrix::from_fn(2, 2, |_, _| BigInt::from(1));
    let single = weighted_count(&margins(&[1, 1], &[2]), &weights, Limits::NONE);
    assert_eq!(message(single), "the weights are 2 × 2, but the tables are 2 × 1");
    let triangle = |a: &[u64], b: &[u64]| {
        weighted_count_triangle(&[histogram(a), histogram(b)], &weights, Limits::NONE)
    };
    assert_eq!(message(triangle(&[1, 2], &[1, 1])), "the totals differ: 3 against 2");
    assert!(message(triangle(&[1, 2], &[3])).contains("differ in length"));
    assert!(Permanent.weighted_count(&margins(&[2, 1], &[2, 1]), &weights, Limits::NONE).is_err());
}

#[test]
fn heavy_margins_go_by_brion_alone_and_in_a_triangle() {
    let halving = Matrix::from_fn(4, 4, |i, j| BigInt::from(8 >> i.abs_diff(j)));
    let heavy = weighted_count(
        &margins(&[220, 215, 93, 64], &[108, 286, 71, 127]),
        &halving,
        Limits::default(),
    );
    assert_eq!(heavy.unwrap() % i32::MAX, 975292205.into());
    let banded = Matrix::from_fn(3, 3, |i, j| BigInt::from(2 - i.abs_diff(j)));
    let points = [histogram(&[350, 333, 317]), histogram(&[300, 410, 290])];
    let triangle = weighted_count_triangle(&points, &banded, Limits { steps: 1e8, bytes: 1e7 });
    assert_eq!(&triangle.unwrap()[1][0] % i32::MAX, 745606597.into());
}
