//! The report. One outline is made from the results, and set as Markdown and as HTML.

mod errata;
mod figures;
mod findings;
mod graph;
mod html;
mod markdown;
mod outline;

use std::collections::BTreeMap;

use crate::document::Block;
use crate::plot::Figure;
use crate::run::Results;
use crate::{ClaimResult, Error, Status};

const TITLE: &str = "An audit of Positivity and Transportation";

/// A run of text.
enum Span {
    Plain(String),
    Strong(String),
    Code(String),
    /// The text, and where it leads.
    Link(String, String),
    /// A verdict, with its sign and its word.
    Verdict(Status),
}

type Line = Vec<Span>;

/// A part of the page.
enum Part {
    /// The level, from 2, the anchor and the text.
    Heading(u8, String, String),
    Paragraph(Line),
    /// A paragraph that must not be missed.
    Warning(Line),
    List(Vec<Line>),
    /// The table of claims: for each, its link, verdict, place, range and cases.
    Overview(Vec<[Span; 5]>),
    Block(Block),
    /// The path of the file, and the figure.
    Figure(String, Figure),
    /// The graph of the claims, as SVG.
    Graph(String),
}

const OVERVIEW: [&str; 5] = ["claim", "verdict", "place", "range", "cases"];
const GRAPH_FILE: &str = "figures/claims.svg";

fn plain(text: impl ToString) -> Span {
    Span::Plain(text.to_string())
}

fn link(result: &ClaimResult) -> Span {
    Span::Link(result.id.to_owned(), format!("#{}", result.id))
}

/// A verdict's sign and word, so that colour is never the only signal.
fn badge(status: Status) -> String {
    let sign = match status {
        Status::Holds => '✓',
        Status::Refuted => '✗',
        Status::Undecided => '?',
    };
    format!("{sign} {status}")
}

/// Every file of the report but `results.json`, by its path.
pub(crate) fn files(results: &Results) -> Result<BTreeMap<String, String>, Error> {
    let parts = outline::outline(results)?;
    let mut files = BTreeMap::from([
        ("report.md".into(), markdown::page(&parts)),
        ("index.html".into(), html::page(&parts)?),
    ]);
    for part in parts {
        match part {
            Part::Figure(path, figure) => files.insert(path, figure.svg(true)?),
            Part::Graph(svg) => files.insert(GRAPH_FILE.into(), svg),
            _ => continue,
        };
    }
    for result in &results.claims {
        files.extend(
            result.certificates.iter().cloned().zip(result.tally.certificates.iter().cloned()),
        );
    }
    Ok(files)
}
