//! Matrices of the form exp(−D), decided with 1/e enclosed between rationals.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use positrans_certify::Property;
use positrans_combinatorics::{Histogram, Margins};
use positrans_kernels::{Gram, RationalMatrix, transport_gram};
use serde_json::json;

use super::matrices::{cycle_metric, line_metric, psd_rank, symmetric_matrices};
use super::points::simplex;
use super::terms::{kernel, price, ratio};
use crate::enclosure::{Enclosure, exp_minus};
use crate::framework::{Claim, Finding, Origin, Plan, Status, Step, Stop, Tally};
use crate::{Domain, Search, symmetric};
use positrans_explore::coordinates;
use positrans_explore::document::{Block, row};
use positrans_explore::label;
use positrans_explore::shrink;

pub static TRANSPORT_KERNEL: Claim = Claim {
    id: "transport-kernel-indefinite",
    origin: Origin::Paper,
    summary: "exp(−d) of the transport cost need not be PSD",
    place: "Eq. (1), §2.3",
    statement: "The exponential of minus the transport cost need not be positive semidefinite, even when exp(−M) is definite, as it is at N = 1. Here M is the distance around a cycle of four bins.",
    formula: r"(r, c) \mapsto e^{-d_M(r,c)} \text{ is not PSD}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("transport-not-negative-type"),
    plan: |_| {
        Plan::new("search: d = 4, N ≤ 5", format!("The search raises the mass up to the first Gram matrix that fails. A case is one matrix. {METHOD}"))
            .columns(&["N", "size", "verdict"])
            .unit("the search", both_witnesses)
            .control("Four bins on a line give a witness too.", |tally| transport_kernel(tally, line_metric(4)))
            .seeking_a_witness()
    },
};

pub static COST_MATRIX: Claim = Claim {
    id: "cost-matrix-as-printed",
    origin: Origin::Paper,
    summary: "V is PSD if the cost matrix M is definite",
    place: "§5",
    statement: "The generating function is positive semidefinite whenever the cost matrix M itself is positive definite.",
    formula: r"M \succ 0 \implies \left[\,V(r,c;M)\,\right]_{r,c} \succeq 0",
    expected: Status::Refuted,
    uses: &[],
    varies: Some("theorem-1"),
    plan: |_| {
        Plan::new("search: d ≤ 3, N = 1", format!("M is each definite matrix of zeros and ones, in order of d. A case is one M. {METHOD}"))
            .unit("the search", cost_matrix)
    },
};

const METHOD: &str = "1/e is enclosed between rationals by its alternating series. A matrix passes if it stays definite when the most that this can change is taken from its diagonal.";

/// A small witness in rationals, and then the one for the costs as they stand.
fn both_witnesses(tally: &mut Tally) -> Step {
    let mut search = Search::new(kernel("(3/4)^transport"), Domain::Histograms, 4);
    (search.kernel.costs, search.mass) = (Some(cycle_metric(4)), Some(2));
    let result = tally.run(&search)?;
    let Some(mut small) = tally.refutation(&search, &result)? else { return Ok(()) };
    match transport_kernel(tally, cycle_metric(4)) {
        Err(Stop::Refuted(mut large)) => {
            small.steps.insert(0, Block::Text("Scale the costs by log(4/3), so that the kernel is 3/4 to the power of the distance.".into()));
            small.steps.push(Block::Text(format!(
                "With the costs as they stand, it takes more points. {}",
                large.summary
            )));
            large.data["scaled"] = small.data;
            Err(Finding::new(format!("With the costs scaled: {}", small.summary), large.data)
                .with(small.steps)
                .with(large.steps)
                .into())
        }
        other => other,
    }
}

fn transport_kernel(tally: &mut Tally, costs: RationalMatrix) -> Step {
    (0..=5).try_for_each(|mass| {
        let points = simplex(costs.shape().0, mass);
        let distances = transport_gram(&points, &costs, Tally::LIMITS)?;
        let step = definite(
            tally,
            &points,
            &distances,
            "Each entry of G is q to the power of a transport cost, with q = 1/e.",
        );
        let verdict = match step {
            Ok(()) => "definite",
            Err(Stop::Refuted(_)) => "indefinite",
            Err(Stop::Undecided(_)) => "undecided",
        };
        tally.rows.push(row![mass, points.len(), verdict]);
        step
    })
}

fn cost_matrix(tally: &mut Tally) -> Step {
    (1..=3).flat_map(|d| symmetric_matrices(d, 1).filter(move |m| psd_rank(m) == Some(d))).try_for_each(|costs| {
        let points = simplex(costs.shape().0, 1);
        let only_table = |r: &Histogram, c: &Histogram| {
            let margins = Margins::new(r.clone(), c.clone()).expect("both have mass 1");
            price(&margins.tables().next().expect("mass 1 allows exactly one table"), &costs)
        };
        let setting = format!("Take M = {} and N = 1. Each pair of histograms has one table, so V is q to the power of one entry of M, with q = 1/e.", costs.entries());
        definite(tally, &points, &Gram::of(&points, only_table), &setting)
    })
}

/// One case: exp(−D) is definite, for a matrix D of natural numbers.
fn definite(tally: &mut Tally, points: &[Histogram], exponents: &Gram, setting: &str) -> Step {
    tally.cases += 1;
    let q = exp_minus(&ratio(1, 1));
    let indices = (0..points.len()).collect_vec();
    let exponent =
        |i, j| exponents.entry(i, j).to_i32().expect("the costs are small whole numbers");
    // An entry moves by at most its exponent times the width, and an eigenvalue by at most the
    // largest row sum of those.
    let largest_row = indices
        .iter()
        .map(|&i| indices.iter().map(|&j| exponent(i, j)).sum::<i32>())
        .max()
        .unwrap_or(0);
    let doubt = (&q.high - &q.low) * BigInt::from(largest_row);
    let shifted = |sign: i32| {
        symmetric(Gram::of(&indices, |&i, &j| {
            q.low.pow(exponent(i, j)) + &doubt * BigInt::from(sign * i32::from(i == j))
        }))
    };
    if Tally::JUDGE.verdict(&shifted(-1), Property::Psd)?.rank() == Some(points.len()) {
        return Ok(());
    }
    let too_wide = || Stop::Undecided("the enclosure of 1/e is too wide".into());
    let raised = shifted(1);
    let decision = Tally::JUDGE.decide(&raised, Property::Psd)?;
    let witness = decision.verdict().witness().ok_or_else(too_wide)?;
    let coordinates = coordinates(points);
    let found = shrink(&coordinates, &raised, Property::Psd, &witness.weights, Tally::JUDGE)?;

    let kept = found
        .points
        .iter()
        .filter_map(|point| coordinates.iter().position(|other| other == point))
        .collect_vec();
    let weighted = || kept.iter().copied().zip(&found.witness);
    let mut coefficients = BTreeMap::<i32, BigInt>::new();
    itertools::iproduct!(weighted(), weighted())
        .for_each(|((i, x), (j, y))| *coefficients.entry(exponent(i, j)).or_default() += x * y);
    let terms = coefficients.iter().map(|(&power, coefficient)| {
        q.power(power) * Enclosure::exactly(coefficient.clone().into())
    });
    let value = terms.reduce(|sum, term| sum + term).ok_or_else(too_wide)?.rounded();
    if !value.high.is_negative() {
        return Err(too_wide());
    }

    let heading =
        [row!["point"], (1..=kept.len()).map(|place| format!("to {place}")).collect(), row!["v"]]
            .concat();
    let line = |(place, (i, weight)): (usize, (usize, &BigInt))| {
        [
            row![format!("{}: {}", place + 1, label(&coordinates[i]))],
            kept.iter().map(|&j| exponent(i, j).to_string()).collect(),
            row![weight],
        ]
        .concat()
    };
    let term = |(power, coefficient): (&i32, &BigInt)| match power {
        0 => coefficient.to_string(),
        1 => format!("{coefficient:+} q"),
        _ => format!("{coefficient:+} q^{{{power}}}"),
    };
    let data = json!({"points": found.points, "witness": found.to_json()["witness"], "value_between": [value.low.to_string(), value.high.to_string()]});
    let summary = format!(
        "Integer weights on {} histograms of mass {} give a negative vᵀGv, in {value}.",
        kept.len(),
        points[0].mass()
    );
    let finding = Finding::new(summary, data).with([
        Block::Text(format!("{setting} The table gives those exponents, and the weights v.")),
        Block::Table([heading].into_iter().chain(weighted().enumerate().map(line)).collect()),
        Block::Text("Collect the products of weights by exponent.".into()),
        Block::Math(format!(r"v^\top G v = {}", coefficients.iter().map(term).join(" "))),
        Block::Text(format!("As q lies in {q}, this lies in {value}, below 0.")),
    ]);
    Err(finding.into())
}
