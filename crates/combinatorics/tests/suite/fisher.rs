use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_combinatorics::Alternative::{Greater, Less, TwoSided};
use positrans_combinatorics::*;
use proptest::prelude::*;

use crate::{any_table, message, seeded, table};

fn p(x: &Table, alternative: Alternative) -> BigRational {
    fisher_exact_test(x, alternative, Limits::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_count_is_the_number_of_permutations(x in any_table(3, 5)) {
        let margins = x.margins().unwrap();
        let (rho, gamma) = (Word::sorted(margins.rows()), Word::sorted(margins.columns()));
        let gives_x = |pi: &Permutation| GeneralizedPermutation::new(&rho, &gamma.permuted(pi)).unwrap().chi() == x;
        let plain = Permutation::all(rho.letters().len()).filter(gives_x).count();
        prop_assert_eq!(fisher_yates(&x).unwrap(), plain.into());
    }

    #[test]
    fn the_test_sums_the_tables_that_are_no_more_probable(x in any_table(4, 12)) {
        let margins = x.margins().unwrap();
        let observed = fisher_yates(&x).unwrap();
        let counts = margins.tables().map(|other| fisher_yates(&other).unwrap());
        let extreme: BigUint = counts.filter(|count| *count <= observed).sum();
        prop_assert_eq!(p(&x, TwoSided), BigRational::new(extreme.into(), factorial(margins.mass()).into()));
    }

    #[test]
    fn the_bounds_hold_the_exact_value(x in proptest::collection::vec(0..400u64, 4), shifts in proptest::collection::vec(0..9u8, 4), mirror: bool) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| x[k] >> shifts[k]);
        let x = table(&[[a, b], if mirror { [c.min(a + b), (a + b).saturating_sub(c)] } else { [c, d] }]);
        for alternative in [TwoSided, Less, Greater] {
            let ([low, high], exact) = (fisher_bounds(&x, alternative, Limits::default()).unwrap(), p(&x, alternative));
            prop_assert!(low <= exact && exact <= high && (&high - low) * BigInt::from(10).pow(18) < high);
        }
    }
}

#[test]
fn the_examples_of_r_and_a_wide_table() {
    let near = |x: Table, expected: f64| {
        assert!((p(&x, TwoSided).to_f64().unwrap() - expected).abs() < 1e-12)
    };
    near(table(&[[1, 2, 1, 0], [3, 3, 6, 1], [10, 10, 14, 9], [6, 7, 12, 11]]), 0.782684938966);
    near(
        table(&[
            [1, 2, 2, 1, 1, 0, 1],
            [2, 0, 0, 2, 3, 0, 0],
            [0, 1, 1, 1, 2, 7, 3],
            [1, 1, 2, 0, 0, 0, 1],
            [0, 1, 1, 1, 1, 0, 0],
        ]),
        0.0392896436553,
    );
    near(table(&[[47, 50, 1, 27, 173, 3, 8], [24, 39, 0, 19, 91, 1, 6]]), 0.664489859687);
}

#[test]
fn p_values_that_other_tools_have_got_wrong() {
    let near = |x: Table, expected: f64| {
        let found = p(&x, TwoSided).to_f64().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} against {expected}");
    };
    near(table(&[[345, 455], [260, 345]]), 0.9566778639926435); // SciPy 4130: a near tie
    near(table(&[[22, 0], [0, 102]]), 7.175066786244549e-25); // fisher 27: a tiny p
    near(table(&[[0, 0], [0, 3]]), 1.0); // GATK 2292: a zero margin
}

#[test]
fn one_sided_tests_include_the_observed_table() {
    // From SciPy's tests.
    assert_eq!(p(&table(&[[1, 1], [2, 1]]), Less).to_string(), "7/10");
    assert_eq!(p(&table(&[[2, 0], [1, 2]]), Greater).to_string(), "3/10");
    assert!(
        message(fisher_exact_test(&table(&[[1, 2, 3]]), Less, Limits::NONE)).ends_with("1 × 3")
    );
}

#[test]
fn a_huge_row_is_cheap_either_way_round() {
    let x = table(&[[1_000_000_000, 1_000_000_000], [1, 1]]);
    assert_eq!(
        [p(&x, TwoSided), p(&x.transposed(), TwoSided)],
        [1, 1].map(|one| BigInt::from(one).into())
    );
}

#[test]
fn equal_margins_are_not_told_apart() {
    // There are 30! tables.
    let diagonal = Table::from_fn(30, 30, |i, j| (i == j).into());
    assert_eq!(
        fisher_exact_test(&diagonal, TwoSided, Limits { steps: 1e7, bytes: 1e6 })
            .unwrap()
            .to_string(),
        "1"
    );
}
