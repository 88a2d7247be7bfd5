use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};
use positrans_combinatorics::*;
use positrans_kernels::*;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{LIMITS, histogram, margins, matrix, seeded};

fn weigh(table: &Table, weights: &RationalMatrix) -> BigRational {
    weights.entries().entries().iter().zip(table.entries()).map(|(k, &x)| Pow::pow(k, x)).product()
}

fn symmetric(least: i32) -> impl Strategy<Value = RationalMatrix> {
    vec((least..5, 1..4i32), 9).prop_map(|entries| {
        let entry = |i: usize, j: usize| entries[3 * i.max(j) + i.min(j)];
        let entries = Matrix::from_fn(3, 3, |i, j| {
            BigRational::new(entry(i, j).0.into(), entry(i, j).1.into())
        });
        RationalMatrix::new(&entries, LIMITS).unwrap()
    })
}

fn kernel(formula: &str, weights: Option<RationalMatrix>, costs: Option<RationalMatrix>) -> Kernel {
    let mut kernel = Kernel::new(formula.parse().unwrap());
    (kernel.weights, kernel.costs, kernel.sample) = (weights, costs, Some(Sample::All));
    kernel
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn gram_matrices_match_the_definitions(weights in symmetric(-2), mass in 0..4u64, count in 1..=6usize) {
        let points = Simplex::new(3, mass).unwrap().histograms().collect_vec();
        let orders = Sample::Seeded { count, seed: mass }.permutations(3, LIMITS).unwrap();
        let volumes = volume_gram(&points, &weights, LIMITS).unwrap();
        let corners = northwest_gram(&points, &weights, &orders, LIMITS).unwrap();
        let counts = kernel("count", None, None).gram(&points, LIMITS).unwrap();
        let costs = transport_gram(&points, &weights, LIMITS).unwrap();
        for (i, j) in itertools::iproduct!(0..points.len(), 0..points.len()) {
            let margins = margins(points[i].counts(), points[j].counts());
            let sum: BigRational = margins.tables().map(|table| weigh(&table, &weights)).sum();
            prop_assert_eq!(&volume(&margins, &weights, LIMITS).unwrap(), &sum);
            prop_assert_eq!(volumes.entry(i, j), sum);
            let tables = itertools::iproduct!(&orders, &orders).map(|(s, t)| northwest_permuted(&margins, s, t));
            let sum: BigRational = tables.map(|table| weigh(&table, &weights)).sum();
            prop_assert_eq!(&northwest_kernel(&margins, &weights, &orders, LIMITS).unwrap(), &sum);
            prop_assert_eq!(corners.entry(i, j), sum);
            prop_assert_eq!(counts.entry(i, j).to_usize(), Some(margins.tables().count()));
            prop_assert_eq!(costs.entry(i, j), transport(&margins, &weights, LIMITS).unwrap().cost);
        }
    }

    #[test]
    fn the_log_domain_matches_the_exact_values(weights in symmetric(0), mass in 0..6u64, log: bool, normalize: bool) {
        let points = Simplex::new(3, mass).unwrap().histograms().collect_vec();
        let floats = |formula| kernel(formula, Some(weights.clone()), None).float_gram(&points, FloatOptions { log, normalize }, LIMITS);
        match (floats("northwest"), floats("1 * northwest")) {
            (Ok(fast), Ok(exact)) => for (i, j) in itertools::iproduct!(0..points.len(), 0..points.len()) {
                let (x, y) = (fast.entry(i, j), exact.entry(i, j));
                prop_assert!(x == y || (x - y).abs() < 1e-12 * (1.0 + y.abs()), "{} against {}", x, y);
            },
            (fast, exact) => prop_assert_eq!(fast, exact),
        }
    }
}

#[test]
fn values_outside_the_range_of_doubles_are_never_passed_off() {
    let points = [histogram(&[2000, 0]), histogram(&[0, 2000])];
    for formula in ["volume", "northwest"] {
        let floats = |costs, log| {
            kernel(formula, None, Some(matrix(costs))).float_gram(
                &points,
                FloatOptions { log, normalize: false },
                LIMITS,
            )
        };
        let tables: f64 = if formula == "volume" { 1.0 } else { 4.0 };
        assert!(
            (floats("0 1; 1 0", true).unwrap().entry(0, 1) + 2000.0 - tables.ln()).abs() < 1e-9
        );
        assert_eq!(floats("0 1; 1 0", false).unwrap().underflows(), 1);
        assert!(
            floats("0 -1; -1 0", false).unwrap_err().to_string().contains("too large for a double")
        );
    }
    let far = kernel("volume", None, Some(matrix("900")));
    let log = far
        .float_gram(&[histogram(&[1])], FloatOptions { log: true, normalize: false }, LIMITS)
        .unwrap();
    assert!((log.entry(0, 0) + 900.0).abs() < 1e-9);
}

#[test]
fn counts_of_heavy_or_long_histograms_have_a_matrix() {
    let gram = kernel("count", None, None).gram(&[histogram(&[1 << 40; 2])], LIMITS).unwrap();
    assert_eq!(gram.entry(0, 0).to_u64(), Some((1 << 40) + 1));
    let long = kernel("count", None, None).gram(&[histogram(&[0; 100_000])], LIMITS).unwrap();
    assert_eq!(long.entry(0, 0).to_u64(), Some(1));
}

#[test]
fn the_kernels_on_words() {
    let (top, bottom) = (
        Word::from_one_based(&[1, 1, 2], 2).unwrap(),
        Word::from_one_based(&[2, 2, 2], 2).unwrap(),
    );
    let pair = GeneralizedPermutation::new(&top, &bottom).unwrap();
    let weights = matrix("1 1/2; 1/2 3");
    let values = [words::k1(pair, &weights), words::k2(pair), words::kappa(pair, &weights)];
    assert_eq!(values.map(|value| value.to_string()), ["3/4", "1/6", "1/8"]);
    assert_eq!(words::dot_factorial(&histogram(&[1, 2]), &histogram(&[2, 1])), 24.into());
}

#[test]
fn a_base_gives_exact_weights() {
    let powers = |costs, base| matrix(costs).powers_of(&parse_number(base).unwrap(), LIMITS);
    assert_eq!(powers("0 2; -1 1", "2/3").unwrap(), matrix("1 4/9; 3/2 2/3"));
    assert_eq!(powers("0 1", "0").unwrap(), matrix("1 0"));
    assert!(powers("0 1/2", "2").unwrap_err().to_string().contains("row 1, column 2: found 1/2"));
    assert!(powers("-1", "0").is_err() && powers("1e12", "2").is_err());
}

#[test]
fn samples_are_sets_and_keep_to_their_seed() {
    let draw = |count| Sample::Seeded { count, seed: 1 }.permutations(4, LIMITS);
    assert_eq!(draw(24).unwrap().iter().unique().count(), 24);
    assert_eq!(draw(24).unwrap()[..3], draw(3).unwrap());
    // Saved experiments name a seed, so what it draws must never change.
    assert_eq!(draw(3).unwrap().iter().join(" "), "(4,1,2,3) (2,3,1,4) (1,2,3,4)");
    assert!(draw(25).is_err() && draw(0).is_err());
    assert!(Sample::Listed(vec![Permutation::identity(2); 2]).permutations(2, LIMITS).is_err());
    assert!(Sample::All.permutations(64, LIMITS).unwrap_err().is_too_large());
}

#[test]
fn a_gram_matrix_needs_equal_masses_and_symmetric_weights() {
    let refusal = |weights, other: &[u64]| {
        volume_gram(&[histogram(&[2, 1]), histogram(other)], &matrix(weights), LIMITS)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("1 0; 0 1", &[1, 1]).contains("the totals are 3 and 2"));
    assert_eq!(refusal("1 0; 2 1", &[1, 2]), "the weights are not symmetric at row 2, column 1");
}
