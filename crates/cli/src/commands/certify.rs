//! `certify` and `check`.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use positrans_certify::check::Rejection;
use positrans_certify::{Property, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};
use positrans_experiments::{certificate_source, check_certificate, write_atomically};
use serde_json::json;

use crate::args;
use crate::input::{self, Reader};
use crate::output::{Answer, Exit, strings};
use crate::setup::Loaded;

/// A witness with more weights than this is left to `--json`.
const WEIGHTS_SHOWN: usize = 60;

pub fn write_certificate(path: &Path, text: &str, answer: &mut Answer) -> Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))?;
    answer.text += &format!("\ncertificate: {}", path.display());
    answer.json["certificate"] = path.to_string_lossy().into();
    Ok(())
}

/// A verdict on a matrix of this size, for a person and for a script.
pub fn describe(verdict: &Verdict, size: usize, property: Property) -> Answer {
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
    let mut text = format!("{}: the {size} × {size} matrix is {meaning}", verdict.name());
    if let Some(rank) = verdict.rank() {
        json["rank"] = rank.into();
        text += &format!(
            "; rank {rank}{}",
            if property == Property::Psd { "" } else { " on the vectors that sum to 0" }
        );
    }
    Answer::new(text, json)
}

pub fn certify(args: &args::Certify, reader: &Reader) -> Result<Answer> {
    ensure!(
        !args.subject.float,
        "certify decides exactly, so it takes no --float; --base Q gives the exact K = Q^M"
    );
    let (limits, property) = (reader.limits, args.question.property());
    // A certificate is held as text, which takes more room than the numbers.
    let bytes_an_entry = if args.question.certificate.is_some() { 250.0 } else { 40.0 };
    let Loaded { matrix, origin } = args.subject.load(reader, |size| {
        let cost = Cost { steps: least_steps(size), bytes: bytes_an_entry * (size as f64).powi(2) };
        Ok(limits.admit(&format!("deciding a matrix of {size} rows"), cost)?)
    })?;
    let decision = decide(&matrix, property, limits.steps)?;
    let mut answer = describe(decision.verdict(), matrix.size(), property);
    if let Some(witness) = decision.verdict().witness() {
        let weights = strings(&witness.weights);
        let shown = if weights.len() <= WEIGHTS_SHOWN {
            format!("({})", weights.join(", "))
        } else {
            "a vector that --json gives".into()
        };
        answer.text += &format!("\nv = {shown}\nvᵀGv = {}", witness.value);
        (answer.json["witness"], answer.json["value"]) =
            (weights.into(), witness.value.to_string().into());
        answer.exit = Exit::Fails;
    }
    if let Some(path) = &args.question.certificate {
        let source = origin.map(|(kernel, points)| {
            certificate_source(
                &kernel,
                points.iter().map(|point| point.counts().to_vec()).collect(),
            )
        });
        write_certificate(path, &decision.certificate(source.transpose()?.as_ref()), &mut answer)?;
    }
    // Freeing millions of big integers one by one would only delay the exit.
    drop(decision);
    std::mem::forget(matrix);
    Ok(answer)
}

pub fn check(files: &[String], limits: Limits) -> Result<Answer> {
    let one = |file: &String| -> Result<Answer> {
        let name = input::name_of(file);
        let outcome = match input::decode(&input::bytes(file, limits)?, &mut Vec::new()) {
            Ok(text) => check_certificate(&text, limits).with_context(|| name.to_owned())?,
            Err(error) => Err(Rejection { step: "parse", reason: error.to_string() }),
        };
        Ok(match outcome {
            Ok(checked) => {
                let size = checked.numerators.len();
                let rank = checked.rank.map(|rank| format!(", rank {rank}")).unwrap_or_default();
                let property = if checked.property == "psd" { "" } else { " (for negative type)" };
                let kernel = if checked.source.is_some() {
                    "; the matrix is that of its kernel and points"
                } else {
                    ""
                };
                let json = json!({"file": name, "accepted": true, "property": checked.property, "verdict": checked.verdict,
                    "size": size, "rank": checked.rank, "kernel_confirmed": checked.source.is_some()});
                Answer::new(
                    format!(
                        "{name}: accepted: {}{property}, size {size}{rank}{kernel}",
                        checked.verdict
                    ),
                    json,
                )
            }
            Err(rejection) => {
                let json = json!({"file": name, "accepted": false, "step": rejection.step, "reason": rejection.reason});
                Answer {
                    exit: Exit::Fails,
                    ..Answer::new(format!("{name}: REJECTED at {rejection}"), json)
                }
            }
        })
    };
    let answers: Vec<Answer> = files.iter().map(one).try_collect()?;
    let accepted = answers.iter().all(|answer| answer.exit == Exit::Done);
    let json = json!({"accepted": accepted, "files": answers.iter().map(|answer| &answer.json).collect_vec()});
    Ok(Answer {
        text: answers.iter().map(|answer| &answer.text).join("\n"),
        json,
        exit: Exit::unless(!accepted),
    })
}
