//! What the report says, and in which order.

use super::parts::{Part, Span, link, plain};
use super::{errata, figures, findings, graph};
use crate::claims::GROUPS;
use crate::results::Results;
use crate::{ClaimResult, Error, Status};
use positrans_explore::document::{Block, grouped};

const READING: [(&str, &str); 6] = [
    (
        "Holds",
        " means that no case failed in the stated finite range or, for a claim that something exists, that a witness was found. A finite check is not a proof.",
    ),
    (
        "Refuted",
        " means that there is an exact counterexample, worked out below. Floating point decides no verdict; it only proposes small weights and draws the figures.",
    ),
    (
        "A control",
        " is a deliberately wrong variant of a claim that holds. It goes through the same code and must be refuted, which shows that the check can fail.",
    ),
    (
        "Positive definite",
        " in the paper means symmetric positive semidefinite (PSD). Here \"definite\" means PSD and not singular.",
    ),
    (
        "Notation",
        ": Σ(d,N) is the set of histograms with d bins and mass N, and r! is the product of the factorials of r's entries. Ranges start at d = 1 and N = 0 and include empty bins. Letters and bins count from 1.",
    ),
    (
        "The objects",
        ": 𝕌(r,c) is the set of tables with row sums r and column sums c. A table weighs the product of the entries of K, each to the power of its count, and the weighted volume T adds up those weights; V is T for K = exp(−M). The words ρ and γ spell out r and c, and the table χ(ρ;γ) counts their pairs of letters. The kernel k₁ is the weight of that table, and k₂ the reciprocal of its Fisher–Yates count. G is a Gram matrix.",
    ),
];

fn heading(text: &str) -> Part {
    Part::Heading(2, text.to_lowercase().replace(' ', "-").replace(',', ""), text.to_owned())
}

fn labelled(label: &str, text: impl ToString) -> Part {
    Part::Paragraph(vec![Span::Strong(label.to_owned()), plain(" "), plain(text)])
}

pub(super) fn outline(results: &Results) -> Result<Vec<Part>, Error> {
    let paper = Span::Link("arXiv:1209.2655".into(), "https://arxiv.org/abs/1209.2655".into());
    let run = format!(
        ", checked in exact arithmetic by positrans with the {} profile and seed {}.",
        results.profile, results.seed
    );
    let mut parts = vec![Part::Paragraph(vec![plain("Marco Cuturi's paper, "), paper, plain(run)])];
    if !results.complete {
        let share = format!(
            " It covers {} of the {} claims, and says nothing of the others.",
            results.claims.len(),
            crate::claims().count()
        );
        parts
            .push(Part::Warning(vec![Span::Strong("This is a partial run.".into()), plain(share)]));
    }
    parts.push(heading("Findings"));
    parts.extend(findings::findings(results));

    let line = |result: &ClaimResult| {
        [
            link(result),
            Span::Verdict(result.status),
            plain(result.claim.place),
            plain(&result.range),
            plain(grouped(result.cases)),
        ]
    };
    parts
        .extend([heading("All claims"), Part::Overview(results.claims.iter().map(line).collect())]);
    parts.push(Part::List(
        READING.map(|(term, meaning)| vec![Span::Strong(term.into()), plain(meaning)]).into(),
    ));
    parts.extend([heading("Which result uses which"), Part::Graph(graph::svg(results))]);
    let errata = errata::errata(results);
    if !errata.is_empty() {
        parts.push(heading("Errata"));
        parts.extend(errata);
    }
    let figures = figures::figures(results)?;
    if !figures.is_empty() {
        parts.push(heading("Spectra"));
        parts.extend(figures);
    }
    for (title, claims) in GROUPS {
        let present: Vec<_> = claims.iter().filter_map(|claim| results.get(claim.id)).collect();
        parts.extend((!present.is_empty()).then(|| heading(title)));
        parts.extend(present.into_iter().flat_map(|result| section(result, results)));
    }
    Ok(parts)
}

fn section(result: &ClaimResult, results: &Results) -> Vec<Part> {
    let claim = result.claim;
    let mut lead = vec![Span::Verdict(result.status), plain(format!(" · {}", claim.place))];
    for (number, used) in claim.uses.iter().filter_map(|id| results.get(id)).enumerate() {
        lead.extend([plain(if number == 0 { " · uses " } else { ", " }), link(used)]);
    }
    let mut parts = vec![Part::Heading(3, claim.id.into(), claim.id.into()), Part::Paragraph(lead)];
    if !result.is_as_expected() {
        let expected = format!(
            " The expected verdict is \"{}\", with every control refuted.",
            result.expected
        );
        parts.push(Part::Warning(vec![Span::Strong("Not as expected.".into()), plain(expected)]));
    }
    parts.extend([
        labelled("Statement.", claim.statement),
        Part::Block(Block::Math(claim.formula.into())),
    ]);
    let cases =
        format!("{} case{}", grouped(result.cases), if result.cases == 1 { "" } else { "s" });
    parts.push(labelled("Checked.", format!("{cases} ({}). {}", result.range, result.method)));
    if !result.tally.rows.is_empty() {
        let heading = result.columns.iter().map(ToString::to_string).collect();
        parts.push(Part::Block(Block::Table(
            [heading].into_iter().chain(result.tally.rows.iter().cloned()).collect(),
        )));
    }
    if let Some(finding) = &result.finding {
        let label = match result.status {
            Status::Holds => "Witness.",
            Status::Refuted => "Counterexample.",
            Status::Undecided => "Undecided.",
        };
        parts.push(labelled(label, &finding.summary));
        parts.extend(finding.steps.iter().cloned().map(Part::Block));
    }
    for control in &result.controls {
        let detail = plain(format!(
            ". {}",
            control.detail.as_deref().unwrap_or("It should have been refuted.")
        ));
        parts.push(Part::Paragraph(vec![
            Span::Strong("Control, wrong on purpose.".into()),
            plain(format!(" {} ", control.name)),
            Span::Verdict(control.status),
            detail,
        ]));
    }
    if !result.certificates.is_empty() {
        let mut line = vec![
            Span::Strong("Evidence".into()),
            plain(" for "),
            Span::Code("positrans check".into()),
        ];
        for (number, path) in result.certificates.iter().enumerate() {
            line.extend([
                plain(if number == 0 { ": " } else { ", " }),
                Span::Link(path.clone(), path.clone()),
            ]);
        }
        parts.push(Part::Paragraph(line));
    }
    parts.extend(result.tally.notes.iter().cloned().map(Part::Block));
    let command = format!(
        "positrans verify {} --profile {} --seed {} --out out",
        claim.id, results.profile, results.seed
    );
    parts.extend([
        Part::Paragraph(vec![Span::Strong("To repeat it:".into())]),
        Part::Block(Block::Command(command)),
    ]);
    parts
}
