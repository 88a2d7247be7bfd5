//! Random formulas over the whole grammar, against the evaluator.

use itertools::Itertools;
use num_rational::BigRational;
use positrans_combinatorics::{Histogram, Limits};
use positrans_testing::reaching;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::names::{Meaning, NAMES, OPERATORS};
use super::{Evaluator, Formula};
use crate::{Kernel, Points, Real};

/// Every name and every operator, with X, Y and Z for the arguments.
fn forms() -> Vec<String> {
    let names = NAMES.iter().filter(|(_, meaning)| !matches!(meaning, Meaning::Named(_)));
    let calls = names.flat_map(|(name, meaning)| {
        let counts = (1..=3).filter(|count| meaning.arity().0.contains(count));
        counts.map(move |count| format!("{name}({})", ["X", "Y", "Z"][..count].join(",")))
    });
    let operators = OPERATORS.concat().into_iter().map(|(symbol, _)| format!("(X {symbol} Y)"));
    let others =
        ["(-X)", "(X)!", "(X)^2", "(X)^3", "(X)^(Y)", "(X*Y)", "(X-Y)", "sum(X*Y)", "prod(1+X)"];
    calls.chain(operators).chain(others.map(String::from)).collect()
}

fn formulas(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    select(leaves).prop_map(String::from).prop_recursive(4, 12, 3, |inner| {
        (select(forms()), vec(inner, 3)).prop_map(|(form, parts)| {
            form.replace('X', &parts[0]).replace('Y', &parts[1]).replace('Z', &parts[2])
        })
    })
}

const LEAVES: &[&str] =
    &["a", "b", "(a-b)", "(a*b)", "0", "1", "2", "(-1)", "0.5", "pi", "dot", "l2", "a[2]", "b[2]"];

fn is_near(x: &Real, y: &Real) -> bool {
    match (x, y) {
        (Real::Exact(x), Real::Exact(y)) => x == y,
        _ => x.ball(64).minus(&y.ball(64), 64).sign().is_none_or(|sign| sign.is_eq()),
    }
}

#[test]
fn a_printed_tree_reads_back() {
    let leaves =
        &["a", "b[3]", "0", "10", "1.250", "1e-30", "7e22", "-2", "pi", "l1", "count(b,b)"];
    reaching(&[true, false], 100, 2000, formulas(leaves), |text| {
        let formula: Formula = text.parse().unwrap();
        let printed = formula.tree().to_string();
        assert_eq!(printed.parse::<Formula>().unwrap().tree(), formula.tree(), "{printed}");
        printed.matches('(').count() < text.matches('(').count()
    });
    let kept: Formula = "exp(-(l2^2)/(2*0.10))".parse().unwrap();
    assert_eq!(kept.tree().to_string(), "exp(-l2(a,b)^2/(2*0.1))");
}

#[test]
fn the_shortcuts_agree_with_going_entry_by_entry_and_both_ways_round() {
    let coordinate = (-6..6i32, 1..4i32).prop_map(|(p, q)| BigRational::new(p.into(), q.into()));
    let cases = (formulas(LEAVES), vec(vec(coordinate, 3), 2));
    reaching(&[(true, true), (true, false), (false, false)], 40, 4000, cases, |(text, rows)| {
        let formula: Formula = format!("sum({text})").parse().unwrap();
        let unread = Formula { is_plainly_symmetric: false, ..formula.clone() };
        let points = Points::new(&rows, Limits::NONE).unwrap();
        let fast = Evaluator::new(&formula, &points, Vec::new(), Limits::NONE);
        let mut plain = Evaluator::new(&unread, &points, Vec::new(), Limits::NONE);
        plain.watcher = Some(|_, _| Ok(()));
        match (fast.entry(1, 0, 64), plain.entry(1, 0, 64)) {
            (Ok((x, _)), Ok((y, _))) => assert!(is_near(&x, &y), "{x} {y}"),
            (Err(_), Err(_)) => return (false, false),
            (x, y) => panic!("{x:?} {y:?}"),
        }
        (true, formula.is_plainly_symmetric)
    });
}

#[test]
fn an_invariant_formula_ignores_empty_bins_and_the_order_of_bins() {
    let leaves =
        &["a", "b", "(a*b)", "(a+b)", "0", "1", "2", "(-1)", "0.5", "pi", "dot", "l1", "count"];
    let folds =
        select(&["sum(X)", "sum(0*a+X)", "prod(1+X)", "max(X)", "gcd(X)", "lcm(1+X)", "min(X)"]);
    let cases = (
        formulas(leaves),
        folds,
        Just(vec![2, 0, 1]).prop_shuffle(),
        Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
    );
    reaching(&["refused", "invariant"], 500, 6000, cases, |(text, fold, b, order)| {
        let mut kernel = Kernel::new(fold.replace('X', &text).parse().unwrap());
        kernel.formula.is_plainly_symmetric = true;
        if kernel.formula.require_symmetric().is_err() {
            return "refused";
        }
        let value = |bins: &[usize]| {
            let point =
                |x: &[u64]| Histogram::new(bins.iter().map(|&k| *x.get(k).unwrap_or(&0)).collect());
            let points =
                [point(&[1, 1, 1]), point(&b)].map(Result::unwrap).into_iter().collect_vec();
            kernel.value(&points.into(), 64, Limits::NONE, None).map(|(value, _)| value)
        };
        // The search keeps one empty bin, and so finds out a formula that has no value there.
        let Ok(kept) = value(&[0, 1, 2, 3]) else { return "undefined" };
        assert!(
            is_near(&kept, &value(&[0, 1, 2]).unwrap()) && is_near(&kept, &value(&order).unwrap())
        );
        "invariant"
    });
}

#[test]
fn common_kernels_are_plainly_symmetric_and_near_misses_are_not() {
    let is_plain = |text: &str| text.parse::<Formula>().unwrap().is_plainly_symmetric;
    for text in [
        "exp(9*a[1] + 1 + 9*b[1])",
        "cos(a-b)",
        "dot/sqrt(dot(a,a)*dot(b,b))",
        "sin(a-b)*(a-b)^3",
        "volume/(volume(a,a)*volume(b,b))",
        "(a == b) + l1",
    ] {
        assert!(is_plain(text), "{text}");
    }
    for text in [
        "a/b",
        "(a-b)^3",
        "a < b",
        "max(a-b)",
        "exp(a-b)",
        "a[1]*b[2]",
        "sqrt(a-b)^2",
        "count(a,a)",
        "a - b",
    ] {
        assert!(!is_plain(text), "{text}");
    }
}
