//! The opening sentences. Each appears only if the run bears it out.

use itertools::Itertools;

use super::parts::{Line, Part, link, plain, strong};
use crate::results::Results;
use crate::{ClaimResult, Origin, Status};

/// The results of these claims, if all were run and came out as expected.
pub(super) fn confirmed<'a>(results: &'a Results, ids: &[&str]) -> Option<Vec<&'a ClaimResult>> {
    ids.iter().map(|id| results.get(id).filter(|result| result.is_as_expected())).collect()
}

/// A lead in bold, a text, and links to the claims behind it.
pub(super) fn cited(lead: &str, text: impl ToString, claims: &[&ClaimResult]) -> Line {
    let mut line = vec![strong(lead), plain(" "), plain(text)];
    for (number, result) in claims.iter().enumerate() {
        line.extend([plain(if number == 0 { " See " } else { ", " }), link(result)]);
    }
    line.push(plain("."));
    line
}

type Sentence = fn(&[&ClaimResult]) -> String;

/// The masses of `conjecture-every-mass`, each with the first dimension that fails.
pub(super) fn first_dimensions(result: &ClaimResult) -> Vec<(u64, u64)> {
    let cells = |row: &Vec<String>| row[0].parse().ok().zip(row[1].parse().ok());
    result.tally.rows.iter().filter_map(cells).collect()
}

const FINDINGS: [(&[&str], &str, Sentence); 6] = [
    (&["theorem-1", "theorem-1-all-weights", "theorem-2"], "Both theorems stand.", |found| {
        format!(
            "Up to mass {}, Theorem 1 is verified for every dimension and every positive semidefinite K, through a polynomial identity. At larger masses, and for Theorem 2, every matrix that was tried is positive semidefinite.",
            found[1].every_dimension_up_to
        )
    }),
    (&["conjecture"], "The conjecture of Remark 2 is false.", |found| {
        format!(
            "The factorial of a dot product is not positive semidefinite on natural numbers. {}",
            found[0].detail.as_deref().unwrap_or_default()
        )
    }),
    (
        &["conjecture-every-mass", "conjecture-equal-mass"],
        "It fails on the histograms of every mass from 2, but late.",
        |found| {
            let (masses, dimensions): (Vec<_>, Vec<_>) =
                first_dimensions(found[0]).into_iter().unzip();
            format!(
                "At masses {} it first fails in dimensions {}, so a search of small dimensions misleads.",
                masses.iter().join(", "),
                dimensions.iter().join(", ")
            )
        },
    ),
    (&["conjecture-shifted", "conjecture-positive"], "Two repairs survive.", |found| {
        format!(
            "(1 + ⟨a,b⟩)! is positive semidefinite on histograms in every dimension up to mass {}, and ⟨a,b⟩! itself is definite when all entries are at least 1.",
            found[0].every_dimension_up_to
        )
    }),
    (
        &["transport-tree-metrics"],
        "The question that §2.3 leaves open has an answer for metrics.",
        |_| {
            "On histograms of any mass from 2, the transport cost is of negative type exactly when the ground metric is a tree metric.".into()
        },
    ),
    (
        &["lemma-5-as-printed", "lemma-4-as-printed", "cost-matrix-as-printed", "monge-metric"],
        "Three statements and a definition need a small correction, and none harms the theorems.",
        |_| {
            "Lemma 5 has a stray factor, Lemma 4 leaves a hypothesis implicit, the conclusion puts a condition on the wrong matrix, and the Monge inequality is printed for too many indices.".into()
        },
    ),
];

pub(super) fn findings(results: &Results) -> Vec<Part> {
    let unexpected = results.claims.iter().filter(|result| !result.is_as_expected()).collect_vec();
    let mut parts = Vec::new();
    if !unexpected.is_empty() {
        let lead = "This run did not come out as expected.";
        parts.push(Part::Warning(cited(lead, "A verdict or a control differs.", &unexpected)));
    }
    let sentence = |(ids, lead, text): (&[&str], &str, Sentence)| {
        confirmed(results, ids).map(|found| cited(lead, text(&found), &found))
    };
    let sentences = FINDINGS.into_iter().filter_map(sentence).collect_vec();
    parts.extend((!sentences.is_empty()).then_some(Part::List(sentences)));

    let with = |status| results.claims.iter().filter(|result| result.status == status).count();
    let controls = || results.claims.iter().flat_map(|result| &result.controls);
    parts.push(Part::Paragraph(vec![plain(format!(
        "Claims checked: {}, of which {} hold, {} are refuted and {} are undecided. The paper itself states {}. Controls refuted, as they should be: {} of {}.",
        results.claims.len(),
        with(Status::Holds),
        with(Status::Refuted),
        with(Status::Undecided),
results.claims.iter().filter(|result| result.origin == Origin::Paper).count(),
        controls().filter(|control| control.status == Status::Refuted).count(),
        controls().count(),
    ))]));
    parts
}
