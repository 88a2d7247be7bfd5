use positrans_combinatorics::CountRoute::{Brion, SortedMargins, Sweep};
use positrans_combinatorics::*;
use proptest::prelude::*;

use crate::{any_table, margins, seeded};

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_route_matches_enumeration(x in any_table(4, 11)) {
        let margins = x.margins().unwrap();
        let plain = margins.tables().take(100_000).count().into();
        for route in [Sweep, SortedMargins, Brion] {
            prop_assert_eq!(&route.count(&margins, Limits::NONE).unwrap(), &plain, "{:?}", route);
        }
    }

    #[test]
    fn sorting_matches_the_sweep_on_many_tied_margins(x in any_table(7, 14)) {
        let margins = x.margins().unwrap();
        prop_assert_eq!(SortedMargins.count(&margins, Limits::NONE), Sweep.count(&margins, Limits::NONE));
    }
}

fn counted(rows: &[u64], columns: &[u64]) -> String {
    count(&margins(rows, columns), Limits::default()).unwrap().to_string()
}

#[test]
fn published_counts() {
    // LattE's examples by Yoshida.
    assert_eq!(counted(&[220, 215, 93, 64], &[108, 286, 71, 127]), "1225914276768514");
    assert_eq!(
        counted(
            &[15663004, 19519372, 14722354, 22325971],
            &[17617837, 25267522, 20146447, 9198895]
        ),
        "63292704423941655080293971395348848807454253204720526472462015"
    );
    // OEIS A001496, A001500 and A000681.
    assert_eq!(
        Brion.count(&margins(&[23; 4], &[23; 4]), Limits::NONE).unwrap(),
        3706873040u64.into()
    );
    assert_eq!(counted(&[3; 11], &[3; 11]), "477360556805016931200");
    assert_eq!(counted(&[2; 16], &[2; 16]), "102681435747106627787376000");
}

#[test]
fn extreme_margins() {
    assert_eq!(counted(&[0, 0], &[0, 0, 0]), "1");
    assert_eq!(counted(&[1; 32], &[1; 32]), factorial(32).to_string());
    assert_eq!(counted(&[u64::MAX], &[u64::MAX - 1, 1]), "1");
    let half = u64::MAX / 2;
    assert_eq!(counted(&[half; 2], &[half; 2]), (half + 1).to_string());
    assert_eq!(counted(&[100; 2], &[1; 200]), binomial(200, 100).to_string());
}

#[test]
fn brion_takes_at_most_128_cells() {
    assert!(Brion.count(&margins(&[1, 64], &[1; 65]), Limits::NONE).is_err());
    assert_eq!(Brion.count(&margins(&[1, 63], &[1; 64]), Limits::NONE).unwrap(), 64u32.into());
}
