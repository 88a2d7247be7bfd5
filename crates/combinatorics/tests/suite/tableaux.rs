use itertools::Itertools;
use num_bigint::BigUint;
use positrans_combinatorics::*;
use proptest::prelude::*;

use crate::{any_table, histogram, message, seeded, table};

fn tableau(rows: &[&[u64]]) -> Result<Tableau, Error> {
    Tableau::from_one_based(&rows.iter().map(|row| row.to_vec()).collect_vec())
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn rsk_is_undone_by_its_inverse_and_swapped_by_transposing(x in any_table(4, 12)) {
        let (p, q) = rsk(&x);
        prop_assert_eq!(&Tableau::from_one_based(&p.to_one_based()).unwrap(), &p);
        prop_assert_eq!(&rsk_inverse(&p, &q, x.shape()).unwrap(), &x);
        prop_assert_eq!(rsk(&x.transposed()), (q, p));
    }

    #[test]
    fn kostka_numbers_count_the_listed_tableaux(x in any_table(5, 7)) {
        let content = x.margins().unwrap().rows().clone();
        for shape in Partition::all(content.mass()).take(20) {
            let tableaux = Tableau::all(&shape, &content);
            prop_assert!(tableaux.iter().all(|t| t.shape() == shape && Tableau::from_one_based(&t.to_one_based()).is_ok()));
            prop_assert_eq!(kostka(&shape, &content, Limits::NONE).unwrap(), tableaux.len().into());
        }
    }
}

#[test]
fn repeated_letters_go_there_and_back() {
    // The input of Sage's ticket 20430.
    let x = table(&[[6, 0, 1], [0, 3, 0], [1, 0, 0]]);
    let expected = tableau(&[&[1, 1, 1, 1, 1, 1, 1, 2, 2], &[2], &[3]]).unwrap();
    assert_eq!(rsk(&x), (expected.clone(), expected.clone()));
    assert_eq!(rsk_inverse(&expected, &expected, (3, 3)).unwrap(), x);
    assert!(rsk_inverse(&expected, &expected, (2, 3)).is_err());
    assert!(rsk_inverse(&expected, &expected, (3, 2)).is_err());
    assert!(message(rsk_inverse(&expected, &Tableau::default(), (3, 3))).contains("shape (9,1,1)"));
}

#[test]
fn partitions_are_the_cycle_types() {
    // OEIS A000041.
    for (n, expected) in (0..).zip([1, 1, 2, 3, 5, 7, 11, 15, 22]) {
        let all = Partition::all(n).take(30).collect_vec();
        assert_eq!(all.iter().unique().count(), expected);
        assert!(all.iter().all(|shape| shape.size() == n
            && Partition::new(shape.parts().to_vec()).as_ref() == Ok(shape)));
        let classes = all.iter().map(|shape| factorial(n) / shape.centraliser_order());
        assert_eq!(classes.sum::<BigUint>(), factorial(n));
    }
    assert_eq!(Partition::new(vec![2, 2, 0]).unwrap().parts(), [2, 2]);
    assert_eq!(Partition::new(vec![0]).unwrap().size(), 0);
    assert!(message(Partition::new(vec![1, 2])).starts_with("part 2 is 2, after 1"));
    assert!(Partition::new(vec![u64::MAX, 1]).is_err());
}

#[test]
fn a_published_kostka_number() {
    // OEIS A005789.
    let shape = Partition::new(vec![19; 3]).unwrap();
    let number = kostka(&shape, &histogram(&[1; 57]), Limits::default()).unwrap();
    assert_eq!(number.to_string(), "5360563436201569896300");
    assert_eq!(
        message(kostka(&shape, &histogram(&[5]), Limits::NONE)),
        "the totals differ: 57 against 5"
    );
    assert_eq!(Tableau::all(&Partition::new(vec![1]).unwrap(), &histogram(&[5])), []);
}

#[test]
fn tableaux_are_checked_and_shown_as_shapes() {
    assert_eq!(tableau(&[&[1, 10], &[2]]).unwrap().to_string(), " 1 10\n 2");
    assert_eq!(tableau(&[&[1, 7], &[2]]).unwrap().alphabet(), 7);
    assert_eq!(message(tableau(&[&[1], &[]])), "row 2 is empty");
    assert!(message(tableau(&[&[0]])).contains("letters start at 1"));
    assert!(message(tableau(&[&[2, 1]])).starts_with("row 1, column 2 is 1"));
    assert!(message(tableau(&[&[1, 2], &[2, 2]])).starts_with("row 2, column 2 is 2, under 2"));
    assert!(message(tableau(&[&[1], &[2, 2]])).contains("longer"));
}
