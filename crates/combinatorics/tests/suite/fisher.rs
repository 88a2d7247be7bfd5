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
    #![proptest_config(seeded(32))]

    #[test]
    fn the_count_is_the_number_of_permutations(x in any_table(3, 5)) {
        let margins = x.margins().unwrap();
        let (rho, gamma) = (Word::sorted(margins.rows()), Word::sorted(margins.columns()));
        let gives_x = |pi: &Permutation| GeneralizedPermutation::new(&rho, &gamma.permuted(pi)).unwrap().chi() == x;
        let plain = Permutation::all(rho.letters().len()).filter(gives_x).count();
        prop_assert_eq!(fisher_yates(&x).unwrap(), plain.into());
    }

    #[test]
    fn the_test_sums_the_tables_that_are_no_more_probable(x in any_table(3, 10)) {
        let margins = x.margins().unwrap();
        let observed = fisher_yates(&x).unwrap();
        let counts = margins.tables().take(1000).map(|other| fisher_yates(&other).unwrap());
        let extreme: BigUint = counts.filter(|count| *count <= observed).sum();
        prop_assert_eq!(p(&x, TwoSided), BigRational::new(extreme.into(), factorial(margins.mass()).into()));
    }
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
fn the_size_is_judged_by_the_true_number_of_tables() {
    // There are 7! tables, though 7⁶ ways to fill the rows.
    let diagonal = Table::from_fn(7, 7, |i, j| (i == j).into());
    let within =
        |steps| fisher_exact_test(&diagonal, TwoSided, Limits { steps, ..Limits::default() });
    assert_eq!(within(1e7).unwrap().to_string(), "1");
    assert!(within(1e6).is_err());
}
