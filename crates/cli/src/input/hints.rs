//! The flags that settle what a file leaves open.

use clap::{Args, ValueEnum};
pub use positrans_ask::cells::Decimal;

use crate::args::named;

/// Answers to what a file may leave open.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "When a file is ambiguous")]
pub struct Hints {
    /// Whether a first row of numbers is a header
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = clap::builder::BoolishValueParser::new())]
    pub header: Option<bool>,
    /// Whether a first column of numbers holds row labels
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = clap::builder::BoolishValueParser::new())]
    pub row_labels: Option<bool>,
    /// Whether a last row and column that sum the others are totals
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = clap::builder::BoolishValueParser::new())]
    pub totals: Option<bool>,
    /// What stands between the cells
    #[arg(long)]
    pub delimiter: Option<Delimiter>,
    /// The decimal mark; the other one may then group thousands
    #[arg(long, value_parser = named(&[("point", Decimal::Point), ("comma", Decimal::Comma)]))]
    pub decimal: Option<Decimal>,
}

/// In the order that breaks a tie.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Delimiter {
    Semicolon,
    Tab,
    Pipe,
    Comma,
    Space,
}

impl Hints {
    /// These hints, and where they say nothing, the others.
    pub fn or(self, other: Hints) -> Hints {
        Hints {
            header: self.header.or(other.header),
            row_labels: self.row_labels.or(other.row_labels),
            totals: self.totals.or(other.totals),
            delimiter: self.delimiter.or(other.delimiter),
            decimal: self.decimal.or(other.decimal),
        }
    }
}
