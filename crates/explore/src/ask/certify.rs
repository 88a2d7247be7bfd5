//! Is this matrix positive semidefinite?

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use positrans_base::long::reduced;
use positrans_certify::{Property, SymmetricMatrix, Verdict, Witness, decide, least_steps};
use positrans_combinatorics::Cost;
use positrans_kernels::parse_number;
use serde_json::json;

use super::answer::{Answer, Asker};
use super::subject::{Origin, Subject};
use crate::document::{scientific, strings};
use crate::error::require;
use crate::{Error, Status, certificate_source, coordinates};

/// A witness with more weights than this is left to the JSON.
const WEIGHTS_SHOWN: usize = 60;

#[derive(Default)]
pub struct CertifyOptions {
    pub property: Property,
    /// ε, as it was written.
    pub tolerance: Option<String>,
    pub certificate: bool,
}

/// A verdict on a matrix of this size, for a person and for a script.
pub(super) fn describe(verdict: &Verdict, size: usize, property: Property, shift: &str) -> Answer {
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

/// G moved by ε·I towards having the property.
fn eased(matrix: &SymmetricMatrix, property: Property, epsilon: &BigRational) -> SymmetricMatrix {
    matrix.plus_identity(&if property == Property::Psd { epsilon.clone() } else { -epsilon })
}

pub fn certify(subject: &Subject, options: &CertifyOptions, asker: Asker) -> Result<Answer, Error> {
    require!(
        !subject.float,
        "certify decides exactly, so it takes no --float; --base Q gives the exact K = Q^M"
    );
    let (limits, property) = (asker.limits, options.property);
    let tolerance = options.tolerance.as_deref().map(parse_number).transpose();
    let tolerance = tolerance.map_err(|error| Error::from(error).at("--tolerance"))?;
    require!(
        !tolerance.as_ref().is_some_and(Signed::is_negative),
        "--tolerance must not be negative"
    );
    // A certificate is held as text, which takes more room than the numbers.
    let bytes_an_entry = if options.certificate { 250.0 } else { 40.0 };
    let admit = |size| {
        let cost = Cost { steps: least_steps(size), bytes: bytes_an_entry * (size as f64).powi(2) };
        Ok(limits.admit(&format!("deciding a matrix of {size} rows"), cost)?)
    };
    let (mut matrix, origin) = subject.load(&admit, asker)?;
    let mut shift = if subject.symmetrize { " (G + Gᵀ)/2".to_owned() } else { String::new() };
    if let (Some(epsilon), Some(text)) = (&tolerance, &options.tolerance) {
        matrix = eased(&matrix, property, epsilon);
        let (name, sign) = (
            if subject.symmetrize { "" } else { " G" },
            if property == Property::Psd { '+' } else { '−' },
        );
        shift += &format!("{name} {sign} {text:.40}·I");
    }
    let decision = decide(&matrix, property, limits.steps)?;
    let mut answer = describe(decision.verdict(), matrix.size(), property, &shift);
    if let Some(witness) = decision.verdict().witness() {
        let quotient = show_failure(witness, tolerance.is_some(), &mut answer);
        if let (Origin::Data { epsilon }, None) = (&origin, &tolerance) {
            answer.text += &rounding_remark(&matrix, property, &quotient, *epsilon, limits.steps)
                .unwrap_or_default();
        }
    }
    if let Some(epsilon) = &tolerance {
        answer.json["tolerance"] = epsilon.to_string().into();
    }
    if options.certificate {
        let source = match origin {
            Origin::Kernel(kernel, points) if tolerance.is_none() => {
                Some(certificate_source(&kernel, coordinates(&points))?)
            }
            _ => None,
        };
        answer.attachment = Some(decision.certificate(source.as_ref()));
    }
    Ok(answer)
}

/// Adds the witness to the answer, and returns vᵀGv/vᵀv.
fn show_failure(
    Witness { weights, value }: &Witness,
    eased: bool,
    answer: &mut Answer,
) -> BigRational {
    let length: BigInt = weights.iter().map(|x| x * x).sum();
    let quotient = reduced(value.numer().clone(), value.denom() * length);
    let weights = strings(weights);
    let shown = if weights.len() <= WEIGHTS_SHOWN {
        format!("({})", weights.join(", "))
    } else {
        "a vector that --json gives".into()
    };
    let (value, meant) =
        (value.to_string(), if eased { ", where G includes the tolerance" } else { "" });
    answer.text +=
        &format!("\nv = {shown}\nvᵀGv = {value}\nvᵀGv/vᵀv ≈ {}{meant}", scientific(&quotient, 2));
    (answer.json["witness"], answer.json["value"]) = (weights.into(), value.into());
    answer.json["rayleigh_quotient"] = quotient.to_string().into();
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
    let largest = (0..n).flat_map(|i| (0..=i).map(move |j| matrix.numerator(i, j).abs())).max()?;
    let (top, bottom) = BigRational::from_float(n as f64 * epsilon)?.into_raw();
    let noise = BigRational::new_raw(top * largest, bottom * matrix.denominator());
    let tens: i64 = scientific(&noise, 0).split_once('e')?.1.parse().ok()?;
    let text = Some(format!("1e{}", tens + 1)).filter(|_| quotient.abs() <= noise)?;
    decide(&eased(matrix, property, &parse_number(&text).ok()?), property, steps)
        .ok()?
        .verdict()
        .rank()?;
    Some(format!(
        "\nThis is of the size of rounding in floating point: with --tolerance {text} the matrix passes."
    ))
}
