//! The opening sentences. Each appears only if the run bears it out.

use itertools::Itertools;

use super::parts::{Line, Part, Span, link, plain};
use crate::results::Results;
use crate::{ClaimResult, Status};

/// The results of these claims, if all were run and came out as expected.
pub(super) fn confirmed<'a>(results: &'a Results, ids: &[&str]) -> Option<Vec<&'a ClaimResult>> {
    ids.iter().map(|id| results.get(id).filter(|result| result.is_as_expected())).collect()
}

/// A lead in bold, a text, and links to the claims behind it.
pub(super) fn cited(lead: &str, text: impl ToString, claims: &[&ClaimResult]) -> Line {
    let mut line = vec![Span::Strong(lead.to_owned()), plain(" "), plain(text)];
    for (number, result) in claims.iter().enumerate() {
        line.extend([plain(if number == 0 { " See " } else { ", " }), link(result)]);
    }
    line.push(plain("."));
    line
}

type Sentence = fn(&[&ClaimResult]) -> String;

const FINDINGS: [(&[&str], &str, Sentence); 4] = [
    (&["theorem-1", "theorem-2", "theorem-1-all-weights"], "Both theorems stand.", |_| {
        "The weighted volume and the Northwest kernel are positive semidefinite in every case checked. At small sizes a polynomial identity covers every positive semidefinite K at once.".into()
    }),
    (&["conjecture"], "The conjecture of Remark 2 is false.", |found| {
        format!(
            "The factorial of a dot product is not positive semidefinite on natural numbers. {}",
            found[0].detail.as_deref().unwrap_or_default()
        )
    }),
    (
        &["conjecture-equal-mass", "conjecture-positive"],
        "It also fails on histograms of one mass, but late.",
        |found| {
            let failing = found[0]
                .finding
                .as_ref()
                .and_then(|finding| finding.data["dimension"].as_u64())
                .unwrap_or(1);
            format!(
                "At mass 2 it survives {} dimensions and fails in dimension {failing}. It holds in every case checked when all entries are at least 1.",
                failing - 1
            )
        },
    ),
    (
        &["lemma-5-as-printed", "lemma-4-as-printed", "cost-matrix-as-printed", "monge-metric"],
        "Four statements need a small correction, and none harms the theorems.",
        |_| {
            "Lemma 5 has a stray factor, Lemma 4 leaves a hypothesis implicit, the conclusion puts a condition on the wrong matrix, and a remark on Monge matrices rests on a misstated definition.".into()
        },
    ),
];

pub(super) fn findings(results: &Results) -> Vec<Part> {
    let unexpected = results.claims.iter().filter(|result| !result.is_as_expected()).collect_vec();
    let mut parts = Vec::new();
    if !unexpected.is_empty() {
        parts.push(Part::Warning(cited(
            "This run did not come out as expected.",
            "A verdict or a control differs.",
            &unexpected,
        )));
    }
    let sentence = |(ids, lead, text): (&[&str], &str, Sentence)| {
        confirmed(results, ids).map(|found| cited(lead, text(&found), &found))
    };
    let sentences = FINDINGS.into_iter().filter_map(sentence).collect_vec();
    parts.extend((!sentences.is_empty()).then_some(Part::List(sentences)));

    let with = |status| results.claims.iter().filter(|result| result.status == status).count();
    let controls = || results.claims.iter().flat_map(|result| &result.controls);
    parts.push(Part::Paragraph(vec![plain(format!(
        "Claims checked: {}, of which {} hold, {} are refuted and {} are undecided. Some are variants that the paper does not make. Controls refuted, as they should be: {} of {}.",
        results.claims.len(),
        with(Status::Holds),
        with(Status::Refuted),
        with(Status::Undecided),
        controls().filter(|control| control.status == Status::Refuted).count(),
        controls().count(),
    ))]));
    parts
}
