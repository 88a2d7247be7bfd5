//! Is this matrix positive semidefinite?

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use positrans_certify::{Property, SymmetricMatrix, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};
use positrans_kernels::parse_number;
use serde_json::json;

use super::answer::{Answer, Asker};
use super::subject::{Origin, Subject};
use crate::checking::admit_checking;
use crate::document::strings;
use crate::enclosed_certificate::{self, Provenance};
use crate::error::require;
use crate::source::description;
use crate::{Decider, Error, Interval, Ruling, Settled, Status, certificate_source, coordinates};
use positrans_kernels::digits::scientific;

/// A witness with more weights than this is left to the JSON.
const WEIGHTS_SHOWN: usize = 60;

#[derive(Default)]
pub struct CertifyOptions {
    pub property: Property,
    /// ε, as it was written.
    pub tolerance: Option<String>,
    pub certificate: bool,
}

pub(super) fn why_undecided(bound: &BigRational, property: Property) -> String {
    let of = if property == Property::Psd { "" } else { " of −G, on the vectors that sum to 0," };
    format!(
        "The least eigenvalue{of} is proved to lie above {}. The entries are irrational, and no enclosure of them can show that it is exactly 0.",
        scientific(bound, 0)
    )
}

/// A verdict on a matrix, for a person and for a script.
pub(super) fn describe(settled: &Settled, property: Property, shift: &str) -> Answer {
    let size = settled.matrix.size();
    let verdict = match &settled.ruling {
        Ruling::Decided(verdict) => verdict,
        Ruling::Undecided { least_eigenvalue_above: bound } => {
            let text = format!(
                "undecided: the {size} × {size} matrix{shift} is singular, or too nearly so for enclosures of {} bits.\n{}",
                settled.bits,
                why_undecided(bound, property)
            );
            let json = json!({"verdict": "undecided", "size": size, "least_eigenvalue_above": bound.to_string()});
            return Answer { status: Status::Undecided, ..Answer::new(text, json) };
        }
    };
    let mut json = json!({"verdict": verdict.name(), "size": size});
    let meaning = match (property, verdict) {
        (Property::Psd, Verdict::Definite { .. }) => "positive definite",
        (Property::Psd, Verdict::Semidefinite { .. }) => "positive semidefinite and singular",
        (Property::Psd, Verdict::Indefinite(_)) => "not positive semidefinite",
        (Property::NegativeType, Verdict::Definite { .. }) => "strictly of negative type",
        (Property::NegativeType, Verdict::Semidefinite { .. }) => {
            "of negative type, but not strictly"
        }
        (Property::NegativeType, Verdict::Indefinite(_)) => "not of negative type",
    };
    let mut text = format!("{}: the {size} × {size} matrix{shift} is {meaning}", verdict.name());
    if let Some(rank) = verdict.rank() {
        json["rank"] = rank.into();
        text += &format!(
            "; rank {rank}{}",
            if property == Property::Psd { "" } else { " on the vectors that sum to 0" }
        );
    }
    Answer::new(text, json)
}

/// What is added to the diagonal to move G by ε towards having the property.
fn easing(property: Property, epsilon: &BigRational) -> BigRational {
    if property == Property::Psd { epsilon.clone() } else { -epsilon }
}

pub fn certify(subject: &Subject, options: &CertifyOptions, asker: Asker) -> Result<Answer, Error> {
    require!(
        !subject.float,
        "certify decides exactly, so it takes no --float; --cost alone gives the true K = exp(−M), and with --base Q, K = Q^M"
    );
    let (limits, property) = (asker.limits, options.property);
    let tolerance = options.tolerance.as_deref().map(parse_number).transpose();
    let tolerance = tolerance.map_err(|error| Error::from(error).at("--tolerance"))?;
    require!(
        !tolerance.as_ref().is_some_and(Signed::is_negative),
        "--tolerance must not be negative"
    );
    // A certificate is held as text, which takes more room than the numbers.
    let bytes_an_entry = if options.certificate { 250.0 } else { 20.0 };
    let admit = |size| {
        let cost = Cost { steps: least_steps(size), bytes: bytes_an_entry * (size as f64).powi(2) };
        Ok(limits.admit(&format!("deciding a matrix of {size} rows"), cost)?)
    };
    let added = tolerance.as_ref().map(|epsilon| easing(property, epsilon));
    let (settled, origin) = subject.decide(property, added.as_ref(), &admit, asker)?;
    let mut shift = if subject.symmetrize { " (G + Gᵀ)/2".to_owned() } else { String::new() };
    if let Some(text) = &options.tolerance {
        let (name, sign) = (
            if subject.symmetrize { "" } else { " G" },
            if property == Property::Psd { '+' } else { '−' },
        );
        shift += &format!("{name} {sign} {text:.40}·I");
    }
    let mut answer = describe(&settled, property, &shift);
    if let Ruling::Decided(Verdict::Indefinite(witness)) = &settled.ruling {
        let quotient = show_failure(&settled, &witness.weights, tolerance.is_some(), &mut answer);
        if let (Origin::Data { epsilon }, None) = (&origin, &tolerance) {
            answer.text += &rounding_remark(
                &settled.matrix.centres,
                property,
                &quotient.low,
                *epsilon,
                limits.steps,
            )
            .unwrap_or_default();
        }
    }
    if let Some(epsilon) = &tolerance {
        answer.json["tolerance"] = epsilon.to_string().into();
    }
    match &settled.ruling {
        _ if !options.certificate => {}
        Ruling::Decided(verdict) => {
            let text = certificate(&settled, verdict, property, &origin, added, limits)?;
            admit_checking("a certificate of this matrix", &text, limits)?;
            answer.attachment = Some(text);
        }
        Ruling::Undecided { .. } => {
            asker.note("there is no verdict, so no certificate was written")
        }
    }
    Ok(answer)
}

/// Format 1 serves a rational matrix, unless it would have to name points that are not natural.
fn certificate(
    settled: &Settled,
    verdict: &Verdict,
    property: Property,
    origin: &Origin,
    shift: Option<BigRational>,
    limits: Limits,
) -> Result<String, Error> {
    let (decider, matrix) = (Decider { limits, confirms: false }, &settled.matrix);
    let source = match origin {
        Origin::Kernel(kernel, _) if kernel.formula.is_opaque() => None,
        Origin::Kernel(kernel, points)
            if matrix.radii.is_some() || points.histograms().is_none() =>
        {
            let origin =
                Provenance { kernel: description(kernel, points.dimension())?, points, shift };
            return enclosed_certificate::write(
                matrix,
                settled.bits,
                property,
                verdict,
                Some(origin),
                decider,
            );
        }
        Origin::Kernel(kernel, points) if shift.is_none() => {
            Some(certificate_source(kernel, coordinates(points.histograms().unwrap_or_default()))?)
        }
        _ => None,
    };
    Ok(decider.decide(&matrix.centres, property)?.certificate(source.as_ref()))
}

/// Adds the witness to the answer, and returns vᵀGv/vᵀv.
fn show_failure(
    settled: &Settled,
    weights: &[BigInt],
    eased: bool,
    answer: &mut Answer,
) -> Interval {
    let value = settled.matrix.form(weights).shortened();
    let quotient = value.scaled(&1.into(), &weights.iter().map(|x| x * x).sum()).shortened();
    let weights = strings(weights);
    let shown = if weights.len() <= WEIGHTS_SHOWN {
        format!("({})", weights.join(", "))
    } else {
        "a vector that --json gives".into()
    };
    let meant = if eased { ", where G includes the tolerance" } else { "" };
    answer.text += &format!(
        "\nv = {shown}\nvᵀGv {value}\nvᵀGv/vᵀv ≈ {}{meant}",
        quotient.leading(2, scientific)
    );
    answer.json["witness"] = weights.into();
    value.record("value", &mut answer.json);
    quotient.record("rayleigh_quotient", &mut answer.json);
    answer.status = Status::Refuted;
    quotient
}

/// Says so if the failure is no larger than n·ε·max|g|. The witness need not be the worst
/// direction, so the remark is only made once such a tolerance is seen to pass.
fn rounding_remark(
    matrix: &SymmetricMatrix,
    property: Property,
    quotient: &BigRational,
    epsilon: f64,
    steps: f64,
) -> Option<String> {
    let n = matrix.size();
    let largest = (0..n).flat_map(|i| (0..=i).map(move |j| matrix.integer(i, j).abs())).max()?;
    let (top, bottom) = BigRational::from_float(n as f64 * epsilon)?.into_raw();
    let noise = BigRational::new_raw(top * largest, bottom * matrix.denominator());
    let tens: i64 = scientific(&noise, 0).split_once('e')?.1.parse().ok()?;
    let text = Some(format!("1e{}", tens + 1)).filter(|_| quotient.abs() <= noise)?;
    decide(&matrix.plus_identity(&easing(property, &parse_number(&text).ok()?)), property, steps)
        .ok()?
        .verdict()
        .rank()?;
    Some(format!(
        "\nThis is of the size of rounding in floating point: with --tolerance {text} the matrix passes."
    ))
}
