use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use positrans_certify::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::{matrix, rational};

/// The verdict, after the checker has accepted its certificate.
fn certified(matrix: &SymmetricMatrix, property: Property) -> Verdict {
    let decision = decide(matrix, property, 1e11).unwrap();
    let checked = check::check(&decision.certificate(None)).unwrap();
    assert_eq!(
        (&*checked.verdict, checked.rank),
        (decision.verdict().name(), decision.verdict().rank())
    );
    decision.verdict().clone()
}

fn psd(matrix: &SymmetricMatrix) -> (&'static str, Option<usize>) {
    let verdict = certified(matrix, Property::Psd);
    (verdict.name(), verdict.rank())
}

/// 2^shift·AAᵀ with rows of very different sizes, and perhaps one entry moved by 1.
fn any_matrix() -> impl Strategy<Value = SymmetricMatrix> {
    let shifts = prop::sample::select(vec![0, 0, 70, 300]);
    let nudge = (0..8usize, 0..8usize, prop::sample::select(vec![0, 0, 1, -1]));
    (0..=7usize, 0..=8usize, vec(-3..=3i32, 64), shifts, 0..90usize, nudge).prop_map(
        |(size, width, a, shift, spread, (p, q, by))| {
            SymmetricMatrix::from_integer_fn(size, |i, j| {
                let product: i32 = (0..width).map(|k| a[8 * i + k] * a[8 * j + k]).sum();
                let moved = [p.max(q), p.min(q)].map(|index| index % size) == [i, j];
                (BigInt::from(product) << (shift + spread * (i % 2 + j % 2)))
                    + i32::from(moved) * by
            })
        },
    )
}

#[test]
fn the_solver_agrees_with_elimination_on_every_kind_of_matrix() {
    let config = positrans_testing::seeded(600);
    let seen = RefCell::new(BTreeMap::new());
    let agree = |matrix: SymmetricMatrix| {
        let plain = decide_by_elimination(&matrix);
        prop_assert_eq!(psd(&matrix), (plain.name(), plain.rank()));
        prop_assert!(plain.witness().is_none_or(|w| matrix.form(&w.weights).is_negative()));
        *seen.borrow_mut().entry(plain.name()).or_insert(0) += 1;
        Ok(())
    };
    TestRunner::new(config).run(&any_matrix(), agree).unwrap();
    let seen = seen.into_inner();
    assert!(seen.len() == 3 && seen.values().all(|&times| times > 50), "{seen:?}");
}

#[test]
fn matrices_that_other_tools_have_got_wrong() {
    let indefinite = ("indefinite", None);
    assert_eq!(psd(&matrix([[0, 0, 0], [0, 1, 2], [0, 2, 1]])), indefinite); // SymPy 19547
    assert_eq!(psd(&matrix([[15, 15, -5], [15, 15, 1], [-5, 1, 10]])), indefinite); // SymPy 12500
    let hundredths =
        rational(2, |i, j| BigRational::new([169, 221, 289][i + j].into(), 100.into()));
    assert_eq!(psd(&hundredths), ("semidefinite", Some(1))); // Julia 20004
    let tiny = |i: usize, j: usize| match i + j {
        2 => BigRational::new(99.into(), 100.into()),
        k => BigRational::new(1.into(), BigInt::from(10).pow(400 - 200 * k as u32)),
    };
    assert_eq!(psd(&rational(2, tiny)), indefinite); // Sage 42665
}

#[test]
fn hilbert_matrices_get_as_many_digits_as_they_need() {
    let hilbert = |i: usize, j: usize| BigRational::new(1.into(), (i + j + 1).into());
    assert_eq!(psd(&rational(70, hilbert)), ("definite", Some(70)));
    // The least eigenvalue at order 70 is near 10⁻¹⁰⁵.
    let shift = |i, j| BigRational::new(u8::from(i == j).into(), BigInt::from(10).pow(100));
    assert_eq!(psd(&rational(70, |i, j| hilbert(i, j) - shift(i, j))), ("indefinite", None));
}

#[test]
fn a_large_singular_matrix_with_long_null_vectors() {
    let a = |i: usize, k: usize| {
        ((i * i * 31 + k * k * k * 17 + i * k * k * 7 + (i ^ k)) % 201) as i64 - 100
    };
    let product = SymmetricMatrix::from_integer_fn(110, |i, j| {
        (0..70).map(|k| a(i, k) * a(j, k)).sum::<i64>().into()
    });
    assert_eq!(psd(&product), ("semidefinite", Some(70)));
}

#[test]
fn an_unlucky_prime_costs_only_time() {
    // The first prime tried is 2⁵⁶ − 5, and this matrix has rank 1 modulo it.
    let prime = (1 << 56) - 5;
    assert_eq!(psd(&matrix([[1, 1, 1], [1, 1, 1], [1, 1, 1 + prime]])), ("semidefinite", Some(2)));
    assert_eq!(psd(&matrix([[prime, prime], [prime, prime]])), ("semidefinite", Some(1)));
}

#[test]
fn negative_type_is_decided_on_vectors_that_sum_to_zero() {
    let path = SymmetricMatrix::from_integer_fn(5, |i, j| i.abs_diff(j).into());
    assert_eq!(certified(&path, Property::NegativeType), Verdict::Definite { rank: 4 });
    let squares = SymmetricMatrix::from_integer_fn(5, |i, j| (i.abs_diff(j).pow(2) + 7).into());
    assert_eq!(certified(&squares, Property::NegativeType), Verdict::Semidefinite { rank: 1 });
    // The metric of the complete bipartite graph K₂,₃.
    let bipartite = SymmetricMatrix::from_integer_fn(5, |i, j| {
        (u8::from(i != j) * (1 + u8::from((i < 2) == (j < 2)))).into()
    });
    assert!(certified(&bipartite, Property::NegativeType).witness().unwrap().value.is_positive());
    assert_eq!(certified(&matrix([[3]]), Property::NegativeType), Verdict::Definite { rank: 0 });
}

#[test]
fn a_spent_budget_gives_no_verdict() {
    let identity = SymmetricMatrix::from_integer_fn(30, |i, j| u8::from(i == j).into());
    assert!(decide(&identity, Property::Psd, least_steps(30) + 1.0).is_ok());
    assert_eq!(decide(&identity, Property::Psd, 10.0).unwrap_err(), Error::Undecided(10.0));
}

#[test]
fn only_a_true_witness_makes_a_decision() {
    let swap = matrix([[0, 1], [1, 0]]);
    let accepted = |property, weights: &[i32]| {
        Decision::from_witness(&swap, property, weights.iter().map(|&w| w.into()).collect())
            .is_some()
    };
    assert!(accepted(Property::Psd, &[1, -1]));
    assert!(!accepted(Property::Psd, &[1, 1]) && !accepted(Property::Psd, &[1, -1, 0]));
    assert!(
        !accepted(Property::NegativeType, &[1, 1]) && !accepted(Property::NegativeType, &[1, -1])
    );
    assert!(SymmetricMatrix::from_lower_triangle(vec![vec![]], 1.into()).is_err());
    assert!(SymmetricMatrix::from_lower_triangle(vec![], 0.into()).is_err());
}
