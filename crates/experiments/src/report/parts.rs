//! The parts that a report is made of.

use positrans_explore::document::Block;
use positrans_explore::figure::Figure;

use crate::{Basis, ClaimResult, Status};

pub(crate) const TITLE: &str = "An audit of Positivity and Transportation";

/// A run of text.
pub(super) enum Span {
    Plain(String),
    /// A line break within a cell.
    Break,
    Strong(String),
    Code(String),
    /// The text, and where it leads.
    Link(String, String),
    /// A verdict, with its sign and its word.
    Verdict(Status),
}

pub(super) type Line = Vec<Span>;

/// A part of the page.
pub(super) enum Part {
    /// The level, from 2, the anchor and the text.
    Heading(u8, String, String),
    Paragraph(Line),
    /// A paragraph that must not be missed.
    Warning(Line),
    List(Vec<Line>),
    /// A table of claims: for each, its statement, verdict, link and place, range and cases.
    Overview(Vec<[Line; 5]>),
    Block(Block),
    /// The path of the file, and the figure.
    Figure(String, Figure),
    /// The graph of the claims, as SVG.
    Graph(String),
}

pub(super) const OVERVIEW: [&str; 5] = ["statement", "verdict", "claim", "range checked", "cases"];
pub(super) const GRAPH_FILE: &str = "figures/claims.svg";

pub(super) fn plain(text: impl ToString) -> Span {
    Span::Plain(text.to_string())
}

pub(super) fn strong(text: &str) -> Span {
    Span::Strong(text.into())
}

pub(super) fn link(result: &ClaimResult) -> Span {
    Span::Link(result.id.to_owned(), format!("#{}", result.id))
}

/// A verdict's sign and word, so that colour is never the only signal.
pub(super) fn badge(status: Status) -> String {
    let sign = match status {
        Status::Holds => '✓',
        Status::Refuted => '✗',
        Status::Undecided => '?',
    };
    format!("{sign} {status}")
}

/// What a verdict rests on, in words.
pub(super) fn grounds(basis: Basis) -> &'static str {
    match basis {
        Basis::Proved => "proved in Coq, for every size",
        Basis::Argued => "argued",
        Basis::Checked => "checked",
    }
}
