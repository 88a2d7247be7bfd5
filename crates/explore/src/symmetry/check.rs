//! Checking the certificates of what symmetry shows. This calls the kernel, the code that makes the
//! forms and the checker of format 1, and never the solver.

use num_bigint::BigUint;
use positrans_certify::Property;
use positrans_certify::check::Rejection;
use positrans_combinatorics::Limits;
use positrans_kernels::{Kernel, parse_number};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::orbit::{Dimension, Orbit};
use super::reduction::SymmetryReduction;
use crate::acceptance::{Accepted, Checking, at_step, check_matrix, ensure, integer, parse};
use crate::{Decider, Interval, enclosed_certificate};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate<'a> {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(rename = "kind")]
    _kind: String,
    property: Property,
    kernel: Formula,
    domain: String,
    mass: u64,
    dimension: String,
    #[serde(borrow)]
    forms: Option<Vec<&'a RawValue>>,
    signed_orbits: Option<Vec<Row>>,
    value: Option<String>,
    value_between: Option<[String; 2]>,
    precision: Option<u16>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Formula {
    formula: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    head: Vec<u64>,
    tail: Vec<u64>,
    weight: String,
}

impl Certificate<'_> {
    fn kernel(&self) -> Checking<Kernel> {
        ensure!(
            "format",
            ["histograms", "binary"].contains(&&*self.domain),
            "unknown domain {:?}",
            self.domain
        );
        self.kernel.formula.parse().map(Kernel::new).map_err(at_step("kernel"))
    }

    fn forms<'k>(&self, kernel: &'k Kernel, limits: Limits) -> Checking<SymmetryReduction<'k>> {
        SymmetryReduction::new(
            kernel,
            self.mass,
            self.domain == "binary",
            self.property,
            Decider { limits, confirms: false },
        )
        .map_err(at_step("symmetry"))
    }

    fn dimension(&self) -> Checking<Dimension> {
        let digits = self.dimension.len() <= 10_000
            && self.dimension.bytes().all(|byte| byte.is_ascii_digit());
        match self.dimension.parse::<BigUint>() {
            _ if self.dimension == "all" => Ok(Dimension::Every),
            Ok(d) if digits && d > BigUint::ZERO => Ok(Dimension::Finite(d)),
            _ => Err(Rejection {
                step: "format",
                reason: "the dimension is neither \"all\" nor a positive integer".into(),
            }
            .into()),
        }
    }

    fn accepted(&self, verdict: &str, scope: &str) -> Accepted {
        let points = if self.domain == "binary" { "binary vectors" } else { "histograms" };
        let scope = format!("on the {points} of mass {} in {scope}", self.mass);
        Accepted {
            property: self.property,
            verdict: verdict.into(),
            size: None,
            rank: None,
            kernel_confirmed: true,
            scope: Some(scope),
        }
    }
}

pub(crate) fn check_pass(text: &str, limits: Limits) -> Checking<Accepted> {
    let c: Certificate = parse(text)?;
    let (kernel, dimension) = (c.kernel()?, c.dimension()?);
    let forms = c.forms(&kernel, limits)?;
    ensure!(
        "evidence",
        c.signed_orbits.is_none()
            && c.value.is_none()
            && c.value_between.is_none()
            && c.precision.is_none(),
        "this kind has no witness"
    );
    let stated = c.forms.as_deref().unwrap_or_default();
    ensure!(
        "evidence",
        stated.len() == forms.swaps().count(),
        "there are {} forms, not one for each s from 0 to the mass",
        stated.len()
    );
    for (swaps, text) in stated.iter().enumerate() {
        let form = forms.form(swaps, &dimension).map_err(at_step("kernel"))?;
        let first = forms.matrix(&form, 64).map_err(at_step("kernel"))?;
        let rank = match first.radii {
            None => {
                check_matrix(text.get(), &first.centres, form.property, &format!("form {swaps}"))?
                    .rank
            }
            Some(_) => enclosed_certificate::check_within(
                text.get(),
                &|bits| forms.matrix(&form, bits),
                form.property,
            )?,
        };
        ensure!("forms", rank.is_some(), "form {swaps} is indefinite");
    }
    let scope = if dimension == Dimension::Every {
        "every dimension".into()
    } else {
        format!("dimension {} and below", c.dimension)
    };
    Ok(c.accepted("holds", &scope))
}

pub(crate) fn check_failure(text: &str, limits: Limits) -> Checking<Accepted> {
    let c: Certificate = parse(text)?;
    let kernel = c.kernel()?;
    let forms = c.forms(&kernel, limits)?;
    let ends = match (&c.value, &c.value_between, c.precision) {
        (Some(value), None, None) => Some([value, value]),
        (None, Some([low, high]), Some(_)) => Some([low, high]),
        _ => None,
    };
    let (Dimension::Finite(d), Some(stated), Some(ends), None) =
        (c.dimension()?, &c.signed_orbits, ends, &c.forms)
    else {
        return Err(Rejection {
            step: "evidence",
            reason: "this kind needs a finite dimension, orbits and a value, and no forms".into(),
        }
        .into());
    };
    forms.decider.admit(stated.len() as f64, 0).map_err(at_step("orbits"))?;
    let mut rows = Vec::new();
    for (number, Row { head, tail, weight }) in (1..).zip(stated) {
        let counts = || head.iter().chain(tail);
        let in_pairs = head.len() == stated[0].head.len()
            && head.chunks(2).all(|pair| matches!(pair, [p, q] if p > q));
        ensure!(
            "orbits",
            in_pairs,
            "head {number} is not as long as the first, or not made of falling pairs"
        );
        ensure!(
            "orbits",
            tail.iter().rev().is_sorted() && !tail.contains(&0),
            "tail {number} is not a partition"
        );
        let belongs = counts().all(|&count| count <= c.mass.min(forms.points.most))
            && counts().sum::<u64>() == c.mass
            && d >= counts().count().into();
        ensure!("orbits", belongs, "orbit {number} does not lie in the domain");
        let weight = integer("orbits", weight)?;
        rows.push((Orbit { head: head.clone(), tail: tail.clone() }, weight));
    }
    let found = forms
        .weigh(rows, &d, 2 * usize::from(c.precision.unwrap_or(0)) + 64)
        .map_err(at_step("kernel"))?;
    let [low, high] = ends.map(|text| parse_number(text).map_err(at_step("witness")));
    let stated = Interval::new(low?, high?);
    ensure!(
        "witness",
        found.is_some() && stated.breaks(c.property),
        "these weights show no failure"
    );
    ensure!(
        "witness",
        found.is_some_and(|found| stated.low <= found.value.low && found.value.high <= stated.high),
        "the value is not as stated"
    );
    Ok(c.accepted("indefinite", &format!("dimension {d}")))
}
