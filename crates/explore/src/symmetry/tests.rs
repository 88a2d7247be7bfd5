//! The forms and the blocks against whole matrices, on random symmetric kernels.

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::Itertools;
use positrans_certify::Property;
use positrans_combinatorics::{Histogram, Limits};
use positrans_kernels::Kernel;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::{Dimension, Outcome, SymmetryReduction};
use crate::{Decider, Domain, Search, Status, check_any_certificate};

const DECIDER: Decider = Decider { limits: Limits::NONE, confirms: true };
/// Whole matrices are decided up to this dimension.
const LAST: usize = 7;

/// PSD terms and others, so that some sums pass, and some fail early or late.
const TERMS: [&str; 10] = [
    "dot(a,b)",
    "dot(a,b)^2",
    "sum(min(a,b))!",
    "prod(1 + a*b)",
    "count",
    "max(a)*max(b)",
    "2^(-l1(a,b))",
    "dot(a,b)!",
    "-max(abs(a-b))",
    "min(dot(a,b), 2)",
];

fn searches() -> impl Strategy<Value = Search> {
    let weight = prop_oneof![5 => Just(0), 5 => 1..20i32, 1 => -2..0i32];
    (vec(weight, TERMS.len()), 0..4u64, any::<[bool; 3]>()).prop_map(
        |(weights, mass, [negative_type, binary, really])| {
            let sum = weights
                .iter()
                .zip(TERMS)
                .filter(|(weight, _)| **weight != 0)
                .map(|(weight, term)| format!(" + {weight}*({term})"))
                .join("");
            let formula = format!("{}(0{sum})", if negative_type { "-" } else { "" });
            let domain = if binary && really { Domain::Binary } else { Domain::Histograms };
            let mut search = Search::new(Kernel::new(formula.parse().unwrap()), domain, LAST);
            (search.mass, search.property) =
                (Some(mass), if negative_type { Property::NegativeType } else { Property::Psd });
            search
        },
    )
}

fn forms(search: &Search) -> SymmetryReduction<'_> {
    SymmetryReduction::new(
        &search.kernel,
        search.mass.unwrap(),
        search.domain == Domain::Binary,
        search.property,
        DECIDER,
    )
    .unwrap()
}

/// Runs the test, which must give each of the `expected` answers at least once.
fn for_random_kernels(cases: u32, expected: &[&str], test: impl Fn(Search) -> &'static str) {
    let config = positrans_testing::seeded(cases);
    let seen = RefCell::new(BTreeSet::new());
    let run = TestRunner::new(config).run(&searches(), |search| {
        let answer = test(search);
        seen.borrow_mut().insert(answer);
        Ok(())
    });
    run.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(expected.iter().all(|answer| seen.borrow().contains(answer)), "{seen:?}");
}

#[test]
fn the_forms_give_the_verdict_of_the_whole_matrix_in_each_dimension() {
    for_random_kernels(100, &["definite", "semidefinite", "indefinite"], |search| {
        let (forms, mut last) = (forms(&search), "");
        for d in 1..=LAST {
            let points = search.domain.points(d, 1, search.mass, |_| Ok(())).unwrap();
            assert_eq!(search.size_in(&d.into()), points.len().into());
            let whole = search.kernel.gram(&points, Limits::NONE).unwrap();
            last = match forms.decide(Dimension::Finite(d.into())).unwrap() {
                Outcome::Passes(pass) if pass.is_definite() => "definite",
                Outcome::Passes(_) => "semidefinite",
                Outcome::Undecided(_) => "undecided",
                Outcome::Fails(form) => {
                    let found = forms.witness_of(&form, &d.into()).unwrap();
                    let (points, weights) = found.points(1000).unwrap();
                    let points = points
                        .into_iter()
                        .map(|point| Histogram::new(point).unwrap())
                        .collect_vec();
                    assert_eq!(
                        search.kernel.gram(&points, Limits::NONE).unwrap().form(&weights),
                        found.value.low
                    );
                    "indefinite"
                }
            };
            assert_eq!(last, DECIDER.verdict(&whole, search.property).unwrap().name(), "d = {d}");
        }
        last
    });
}

#[test]
fn the_blocks_agree_with_a_search_of_whole_matrices_and_their_certificates_pass() {
    for_random_kernels(60, &["holds", "fails early", "fails late"], |mut search| {
        let plain = search.run(Limits::NONE, |_| {}).unwrap();
        search.max_dim = Search::EVERY_DIMENSION;

        let every = search.run(Limits::NONE, |_| {}).unwrap();

        let certificate = search.certificate(&every, Limits::NONE).unwrap().unwrap();
        let accepted = check_any_certificate(&certificate, Limits::NONE).unwrap().unwrap();
        let Some(failure) = every.by_symmetry.failure else {
            assert_eq!((plain.status, &*accepted.verdict), (Status::Holds, "holds"));
            assert!(matches!(
                forms(&search).decide(Dimension::Finite(1_000_000_000u32.into())),
                Ok(Outcome::Passes(_))
            ));
            return "holds";
        };
        assert!(failure.is_first && accepted.verdict == "indefinite");
        assert!(
            check_any_certificate(&forms(&search).certify_failure(&failure), Limits::NONE)
                .unwrap()
                .is_ok()
        );
        if plain.status == Status::Holds {
            assert!(failure.dimension > LAST.into());
            return "fails late";
        }
        assert_eq!(failure.dimension, plain.levels.last().unwrap().dimension.into());
        "fails early"
    });
}
