use itertools::Itertools;
use positrans_combinatorics::*;
use proptest::prelude::*;

use crate::{any_table, histogram, margins, message, seeded, table};

/// Every choice of rows with the right sums, kept if the columns come out right.
fn plain_tables(margins: &Margins) -> Vec<Table> {
    let rows =
        |&sum: &u64| Simplex::new(margins.shape().1, sum).unwrap().histograms().collect_vec();
    let choices = margins.rows().counts().iter().map(rows).multi_cartesian_product();
    let as_table =
        |rows: Vec<Histogram>| Table::from_rows(rows.iter().map(|r| r.counts().to_vec()).collect());
    choices
        .map(|rows| as_table(rows).unwrap())
        .filter(|x| x.margins().unwrap() == *margins)
        .collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn enumeration_matches_filtering(x in any_table(4, 6)) {
        let margins = x.margins().unwrap();
        let tables = margins.tables().take(1000).collect_vec();
        prop_assert!(tables.contains(&x));
        prop_assert_eq!(&tables[0], &northwest(&margins));
        prop_assert_eq!(tables, plain_tables(&margins));
    }

    #[test]
    fn the_permuted_rule_pairs_up_the_permuted_words(x in any_table(4, 9), s in 0..24usize, t in 0..24usize) {
        let margins = x.margins().unwrap();
        let (m, n) = x.shape();
        let pick = |n, k| Permutation::all(n).collect_vec().into_iter().cycle().nth(k).unwrap();
        let (sigma, tau) = (pick(m, s), pick(n, t));
        let (top, bottom) = (Word::in_order(margins.rows(), &sigma), Word::in_order(margins.columns(), &tau));
        let pair = GeneralizedPermutation::new(&top, &bottom).unwrap();
        prop_assert_eq!(pair.words(), (&top, &bottom));
        prop_assert_eq!(northwest_permuted(&margins, &sigma, &tau), pair.chi());
        prop_assert!(northwest_cells(&margins, &sigma, &tau).count() < m + n);
    }
}

#[test]
fn enumeration_is_lazy_and_stays_finished() {
    let huge = margins(&[1 << 60; 3], &[1 << 60; 3]);
    assert_eq!(huge.tables().take(5).unique().count(), 5);
    let mut tables = margins(&[1], &[1]).tables();
    assert_eq!([tables.next(), tables.next(), tables.next()], [Some(table(&[[1]])), None, None]);
}

#[test]
fn the_northwest_table_of_a_textbook_problem() {
    // From the tests of OperationsResearchModels.jl.
    let found = northwest(&margins(&[100, 50, 60, 40], &[100, 100, 50]));
    assert_eq!(found.to_string(), "[[100,0,0],[0,50,0],[0,50,10],[0,0,40]]");
}

#[test]
fn matrices_keep_their_shape() {
    let x = table(&[[1, 2, 3], [4, 5, 0]]);
    assert_eq!(x.transposed().to_rows(), [[1, 4], [2, 5], [3, 0]]);
    assert_eq!(x.select(&[1, 1], &[1]).entries(), [5, 5]);
    assert_eq!(x.factorial(), (2u32 * 6 * 24 * 120).into());
    assert_eq!(x.margins().unwrap().mass(), 15);
    assert_eq!(
        message(Table::from_rows(vec![vec![1, 2], vec![3]])),
        "row 2 has 1 entries, but row 1 has 2"
    );
    assert!(Table::from_rows(vec![]).is_err());
    assert!(table(&[[u64::MAX, 1]]).margins().is_err());
}

#[test]
fn unequal_masses_and_lengths_are_both_named() {
    let refused = Margins::new(histogram(&[1, 1, 1]), histogram(&[2, 0, 0]));
    assert_eq!(message(refused), "the totals differ: 3 against 2");
    let words = [Word::sorted(&histogram(&[3])), Word::sorted(&histogram(&[2]))];
    assert!(message(GeneralizedPermutation::new(&words[0], &words[1])).ends_with("3 against 2"));
}
