//! The blocked factorings against plain ones, with every instruction set that the machine has.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use positrans_base::Cost;
use positrans_testing::reaching;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::blocked::Planes;
use super::budget::Budget;
use super::cholesky::{Breakdown, Factor, in_blocks, row_by_row};
use super::digits::BITS;
use super::modular::{ModularFactor, primes};
use super::null_space::{NullSpace, lift};
use super::products::every_arch;
use super::traces::spans;
use crate::SymmetricMatrix;

/// XXᵀ + δI for X of low rank, with rows of very different sizes. It spans up to three blocks.
fn matrices() -> impl Strategy<Value = SymmetricMatrix> {
    let sizes = prop_oneof![1..30usize, 90..125usize, 190..220usize];
    (sizes, 1..130usize, vec(-999..999i64, 220 * 130), -1..3i64, 0..30u8).prop_map(
        |(n, rank, x, sign, bits)| {
            let dot = |i: usize, j: usize| {
                (0..rank).map(|k| x[130 * i + k] * x[130 * j + k]).sum::<i64>()
            };
            SymmetricMatrix::from_integer_fn(n, |i, j| {
                BigInt::from(dot(i, j) + if i == j { sign << bits } else { 0 })
                    << (20 * (i % 3 + j % 3))
            })
        },
    )
}

/// The test must give both answers.
fn for_random_matrices(test: impl Fn(SymmetricMatrix) -> bool) {
    let config = positrans_testing::seeded(20);
    let seen = std::cell::Cell::new(0);
    let run = TestRunner::new(config).run(&matrices(), |matrix| {
        seen.set(seen.get() | 1 << u8::from(test(matrix)));
        Ok(())
    });
    assert!(run.is_ok() && seen.get() == 3);
}

#[test]
fn blocks_give_the_factor_or_the_direction_that_rows_do() {
    for_random_matrices(|matrix| {
        let (n, all) = (matrix.size(), (0..matrix.size()).collect_vec());
        let outcome = |factored: Result<Factor, Box<Breakdown>>| match factored {
            Ok(factor) => Ok((factor.scales(), (0..n).flat_map(|i| factor.row(i)).collect_vec())),
            Err(breakdown) => Err(breakdown.direction(n, &all)),
        };
        let mut completes = false;
        for count in 1..=3 {
            let planes =
                every_arch().into_iter().map(|arch| Planes::new(count, n, arch)).collect_vec();
            let plain = outcome(row_by_row(&matrix, &all, planes[0].precision()));
            assert!(
                planes.iter().all(|&planes| outcome(in_blocks(&matrix, &all, planes)) == plain)
            );
            completes |= plain.is_ok();
        }
        completes
    });
}

#[test]
fn the_modular_factor_solves_systems_and_its_pivots_span_the_rest() {
    let prime = primes().next().unwrap();
    for_random_matrices(|matrix| {
        let n = matrix.size();
        let spans = |arch| {
            let factor = ModularFactor::new(&matrix, prime, Planes::holding(BITS - 1, n, arch));
            let (pivots, last) = (&factor.pivots, n - 1);
            let x = factor.solver()(
                &pivots.iter().map(|&i| matrix.numerator(i, last).clone()).collect_vec(),
            );
            for i in 0..n {
                let image: BigInt =
                    pivots.iter().zip(&x).map(|(&j, x)| matrix.numerator(i, j) * x).sum();
                assert!((image - matrix.numerator(i, last)).is_multiple_of(&prime.into()));
            }
            pivots.len()
        };
        every_arch().into_iter().map(spans).all_equal_value().unwrap() == n
    });
}

#[test]
fn the_traces_say_what_the_null_vectors_say() {
    let most = Cost { steps: f64::MAX, bytes: f64::MAX };
    let cases = (2..25usize, 1..7usize, vec(any::<i64>(), 25 * 7), 0..64u8, 0..3i8, 0..25usize);
    reaching(&[true, false], 40, 200, cases, |(n, rank, x, lost, nudge, place)| {
        // A multiple of the prime hides from the modular rank, and must not hide from the traces.
        let prime = primes().next().unwrap();
        let matrix = SymmetricMatrix::from_integer_fn(n, |i, j| {
            let dot: BigInt = (0..rank)
                .map(|k| BigInt::from(x[7 * i + k] >> lost) * (x[7 * j + k] >> lost))
                .sum();
            dot + BigInt::from(prime) * i8::from((i, j) == (n - 1, place % n)) * nudge
        });
        let modular =
            ModularFactor::new(&matrix, prime, Planes::holding(BITS - 1, n, every_arch()[0]));
        let lifted = lift(&matrix, &modular, f64::INFINITY, &Budget::new(most)).unwrap();
        let answer = spans(&matrix, &modular.pivots, &Budget::new(most)).unwrap();
        assert_eq!(answer, matches!(lifted, NullSpace::Basis(_)));
        answer
    });
}
