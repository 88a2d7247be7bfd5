//! Writing them.

use itertools::Itertools;
use num_rational::BigRational;
use positrans_base::meter::tick;
use positrans_certify::{Property, Verdict};
use positrans_kernels::Points;
use serde_json::{Value, json};

use super::whole;
use crate::decide::bounds::{Bounds, essential};
use crate::document::strings;
use crate::{Decider, Enclosure, Error, Interval};

/// Where an enclosed matrix came from: a kernel, as certificates describe one, and points.
pub(crate) struct Provenance<'a> {
    pub kernel: Value,
    pub points: &'a Points,
    /// What was added to the diagonal.
    pub shift: Option<BigRational>,
}

fn lines(rows: impl Iterator<Item = Vec<String>>) -> String {
    format!(
        "[{}\n  ]",
        rows.inspect(|row| tick(200.0 * row.len() as f64))
            .map(|row| format!("\n    {}", json!(row)))
            .join(",")
    )
}

/// The certificate of a verdict that this enclosure, made with this many bits, bears out.
pub(crate) fn write(
    matrix: &Enclosure,
    bits: usize,
    property: Property,
    verdict: &Verdict,
    origin: Option<Provenance>,
    decider: Decider,
) -> Result<String, Error> {
    let size = matrix.size();
    let mut keys = json!({"format": 2, "kind": "enclosures", "property": property, "verdict": verdict.name(), "size": size});
    let mut long = Vec::new();
    if let Some(Provenance { kernel, points, shift }) = &origin {
        keys["kernel"] = kernel.clone();
        shift.iter().for_each(|shift| keys["shift"] = shift.to_string().into());
        long.push(("points", lines((0..size).map(|i| strings(points.coordinates(i))))));
    }
    (keys["precision"], keys["multiplier"]) =
        (bits.into(), matrix.centres.denominator().to_string().into());
    long.push((
        "centres",
        lines((0..size).map(|i| strings((0..=i).map(|j| matrix.centres.numerator(i, j))))),
    ));
    long.push(("radii", lines((0..size).map(|i| strings((0..=i).map(|j| matrix.radius(i, j)))))));
    if let Some(witness) = verdict.witness() {
        let Interval { low, high, .. } = matrix.form(&witness.weights).shortened();
        long.extend([
            ("witness", json!(strings(&witness.weights)).to_string()),
            ("value_between", json!(strings([low, high])).to_string()),
        ]);
    } else {
        let originals =
            origin.filter(|origin| origin.shift.is_none()).map(|origin| origin.points.originals());
        let kept = essential(matrix, &originals.unwrap_or_default(), property);
        let part = matrix.principal(&kept);
        let bounds = Bounds::new(&part, property);
        let worst = whole(&bounds.lower_bound());
        (keys["rank"], keys["kept"], keys["balance"]) =
            (verdict.rank().into(), kept.iter().map(|i| i + 1).collect(), bounds.balance.into());
        long.push(("proof", decider.decide(&worst, property)?.certificate(None).trim_end().into()));
    }
    let short = keys
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.as_str(), value.to_string()));
    Ok(format!(
        "{{\n{}\n}}\n",
        short.chain(long).map(|(key, value)| format!("  \"{key}\": {value}")).join(",\n")
    ))
}
