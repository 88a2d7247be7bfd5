//! What the property tests of all the crates share.

use std::cell::RefCell;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

/// This many cases, the same ones in every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1209),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Default::default()
    }
}

/// Runs a test that says which answer each case had. Each of `answers` must come at least `times`.
pub fn reaching<S: Strategy, A: PartialEq + Debug>(
    answers: &[A],
    times: usize,
    cases: u32,
    strategy: S,
    test: impl Fn(S::Value) -> A,
) {
    let seen = RefCell::new(Vec::new());
    let run = TestRunner::new(seeded(cases)).run(&strategy, |case| {
        let answer = test(case);
        seen.borrow_mut().push(answer);
        Ok(())
    });
    run.unwrap_or_else(|failure| panic!("{failure}"));
    for answer in answers {
        let count = seen.borrow().iter().filter(|&other| other == answer).count();
        assert!(count >= times, "{answer:?} came only {count} times in {cases}");
    }
}
