use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_combinatorics::*;
use positrans_kernels::*;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{LIMITS, margins, matrix, seeded};

fn price(table: &Table, costs: &Matrix<BigRational>) -> BigRational {
    table.entries().iter().zip(costs.entries()).map(|(&x, m)| m * BigInt::from(x)).sum()
}

/// Few distinct costs, so that ties abound; every other case needs big integers.
fn problem(side: usize, most: u64) -> impl Strategy<Value = (Margins, Matrix<BigRational>)> {
    (
        1..=side,
        1..=side,
        vec((0..=most, any::<bool>(), -2..5i32, 1..3i32), side * side),
        any::<bool>(),
    )
        .prop_map(move |(m, n, cells, big)| {
            let table = Table::from_fn(m, n, |i, j| {
                cells[side * i + j].0 * u64::from(cells[side * i + j].1)
            });
            let cost = |(_, _, top, bottom): (u64, bool, i32, i32)| {
                BigRational::new(BigInt::from(top) << (80 * u8::from(big)), bottom.into())
            };
            (table.margins().unwrap(), Matrix::from_fn(m, n, |i, j| cost(cells[side * i + j])))
        })
}

fn solved(margins: &Margins, costs: &Matrix<BigRational>) -> Transport {
    transport(margins, &RationalMatrix::new(costs, LIMITS).unwrap(), LIMITS).unwrap()
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_cost_is_the_least_over_all_tables((margins, costs) in problem(3, 3)) {
        let least = margins.tables().map(|table| price(&table, &costs)).min();
        prop_assert_eq!(Some(solved(&margins, &costs).cost), least);
    }

    #[test]
    fn the_dual_solution_shows_optimality_at_any_mass((margins, costs) in problem(9, 1 << 55)) {
        let Transport { cost, table, row_potentials: u, column_potentials: v, .. } = solved(&margins, &costs);
        prop_assert_eq!(&table.margins().unwrap(), &margins);
        prop_assert_eq!(&price(&table, &costs), &cost);
        prop_assert!(itertools::iproduct!(0..u.len(), 0..v.len()).all(|(i, j)| &u[i] + &v[j] <= costs[(i, j)]));
        let sums = margins.rows().counts().iter().chain(margins.columns().counts());
        prop_assert_eq!(u.iter().chain(&v).zip(sums).map(|(p, &sum)| p * BigInt::from(sum)).sum::<BigRational>(), cost);
    }
}

#[test]
fn a_published_cost() {
    // From the tests of OperationsResearchModels.jl.
    let costs = matrix("1 5 7 8; 2 6 4 9; 3 10 11 12");
    let found = transport(&margins(&[100, 100, 200], &[100; 4]), &costs, LIMITS).unwrap();
    assert_eq!(found.cost.to_string(), "2400");
    let wrong = transport(&margins(&[1], &[1]), &costs, LIMITS).unwrap_err();
    assert_eq!(wrong.to_string(), "the costs are 3 × 4, but the histograms need 1 × 1");
}
