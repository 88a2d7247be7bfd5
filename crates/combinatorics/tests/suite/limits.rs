use itertools::Itertools;
use num_bigint::BigInt;
use positrans_combinatorics::*;

use crate::{histogram, margins, message};

#[test]
fn the_cheapest_route_that_fits_is_taken() {
    let limits = Limits { steps: 10.0, bytes: 10.0 };
    let cost = |steps, bytes| Cost { steps, bytes };
    let routes =
        [("wide", cost(1.0, 11.0)), ("slow", cost(10.0, 10.0)), ("too slow", cost(11.0, 1.0))];
    assert_eq!(limits.cheapest("work", routes), Ok("slow"));
    assert_eq!(limits.cheapest("work", [(1, cost(5.0, 1.0)), (2, cost(4.0, 9.0))]), Ok(2));
    assert!(limits.cheapest::<()>("work", []).is_err());
}

#[test]
fn a_refusal_gives_the_estimate_and_the_limits() {
    let refuse = |steps, bytes| message(Limits::default().admit("this", Cost { steps, bytes }));
    assert_eq!(
        refuse(2e12, 536_870_912.0),
        "this is too large: it needs about 2.0e12 steps and about 0.5 GiB; the limits are 1.5e10 steps and 4 GiB"
    );
    assert!(refuse(f64::INFINITY, 1.0).contains("more than 1e308 steps and under 0.1 GiB"));
    assert!(refuse(0.1, 1000.0 * 1_073_741_824.0).contains("about 0.1 steps and about 1.0e3 GiB"));
    assert!(refuse(0.0, 5.0 * 1_073_741_824.0).contains("it needs about 5.0 GiB;"));
}

#[test]
fn hopeless_work_is_refused_before_it_starts() {
    let limits = Limits::default();
    let too_large =
        |error: Option<Error>| assert!(matches!(error, Some(Error::TooLarge { .. })), "{error:?}");
    let wide = margins(&[1000; 12], &[1000; 12]);
    let twos = Matrix::from_fn(12, 12, |_, _| BigInt::from(2));
    too_large(count(&wide, limits).err());
    too_large(weighted_count(&wide, &twos, limits).err());
    too_large(weighted_count_triangle(&[wide.rows().clone()], &twos, limits).err());
    too_large(
        fisher_exact_test(&Table::from_fn(6, 6, |_, _| 50), Alternative::TwoSided, limits).err(),
    );
    let staircase = Partition::new((1..=60).rev().collect_vec()).unwrap();
    too_large(kostka(&staircase, &histogram(&[1; 1830]), limits).err());
    let one_cell = Matrix::from_fn(1, 1, |_, _| BigInt::from(3));
    too_large(weighted_count(&margins(&[1 << 50], &[1 << 50]), &one_cell, limits).err());
}
