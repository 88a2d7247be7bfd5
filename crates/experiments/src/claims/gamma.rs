//! Remark 2: gamma functions do not carry Lemma 2 over to real vectors.

use num_traits::Signed;
use serde_json::json;

use super::terms::ratio;
use crate::enclosure::{Enclosure, euler_gamma, exp_minus, hadamard_gamma};
use crate::framework::{Claim, Finding, Origin, Plan, Status, Step, Stop, Tally};
use positrans_explore::document::{Block, row, tuple};

pub static EULER: Claim = Claim {
    id: "gamma-euler",
    origin: Origin::Paper,
    summary: "With Euler's Γ on real vectors, the kernel is not PSD",
    place: "Remark 2, appendix",
    statement: "With Euler's gamma function in place of the factorial, the kernel of Lemma 2 is not positive semidefinite on real vectors.",
    formula: r"(a, b) \mapsto \Gamma\big(1 + \langle a, b\rangle\big) \text{ is not PSD}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("lemma-2"),
    plan: |_| plan("Γ", euler_gamma),
};

pub static HADAMARD: Claim = Claim {
    id: "gamma-hadamard",
    origin: Origin::Paper,
    summary: "With Hadamard's H on real vectors, the kernel is not PSD",
    place: "Remark 2, appendix",
    statement: "Nor is it with Hadamard's gamma function H, which also interpolates the factorial.",
    formula: r"(a, b) \mapsto H\big(1 + \langle a, b\rangle\big) \text{ is not PSD}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("lemma-2"),
    plan: |_| plan("H", hadamard_gamma),
};

fn plan(name: &'static str, function: fn(i64) -> Enclosure) -> Plan {
    let method = "The points 0, 1 and 2 already defeat every function that interpolates the factorial, so this looks for a witness with fractions. A case is the pair 0 and (½,…,½) in one dimension. The function's value is enclosed between rationals, by series with bounded remainders.";
    Plan::new("0 and (½,…,½), d ≤ 3", method)
        .columns(&["d", "value", "lies in"])
        .unit("the search", move |tally| check(tally, name, function))
        .control("exp⟨a,b⟩ fails on these pairs too.", |tally| {
            check(tally, "f", |m| exp_minus(&ratio(m, 4)).reciprocal())
        })
        .seeking_a_witness()
}

/// `function(m)` is the kernel's value at a dot product of m/4; at 0 it is 1.
fn check(tally: &mut Tally, name: &str, function: fn(i64) -> Enclosure) -> Step {
    let values = [1, 2, 3].map(|d| (d, format!("{name}({})", ratio(4 + d, 4)), function(d)));
    tally.rows.extend(values.iter().map(|(d, symbol, value)| row![d, symbol, value]));
    values.into_iter().try_for_each(|(d, symbol, value)| {
        let form = value.clone() + Enclosure::exactly(ratio(-1, 1));
        if form.low.is_negative() && !form.high.is_negative() {
            return Err(Stop::Undecided(format!("the enclosure {value} of {symbol} is too wide")));
        }
        tally.case(!form.high.is_negative(), || {
            let points = ["0", "1/2"].map(|entry| vec![entry; d as usize]);
            let data = json!({"points": points, "witness": ["1", "-1"], "value_between": [form.low.to_string(), form.high.to_string()]});
            let [a, b] = points.map(tuple);
            Finding::new(format!("The points {a} and {b} with weights 1, -1 give {symbol} − 1 < 0."), data).with([
                Block::Table(vec![row!["point", a, b, "v"], row![a, 1, 1, 1], row![b, 1, symbol, -1]]),
                Block::Text(format!("So vᵀGv = 1 − 2 + {symbol}. As {symbol} lies in {value}, this lies in {form}, below 0.")),
            ])
        })
    })
}
