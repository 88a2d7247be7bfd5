//! Text as data, which the report sets in Markdown or HTML and the terminal shows plainly.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// A piece of an explanation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    /// A paragraph of plain text.
    Text(String),
    /// A displayed formula, in LaTeX.
    Math(String),
    /// A table, whose first row is its heading.
    Table(Vec<Vec<String>>),
    /// A shell command.
    Command(String),
}

/// A row of a table, from anything that can be displayed.
#[doc(hidden)]
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub use row;

/// Rows of cells as lines of text. Columns for which `left` holds are set flush left, and the
/// others flush right.
pub fn aligned(rows: &[Vec<String>], left: impl Fn(usize) -> bool) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let pad = |(column, cell): (usize, &String)| {
        let space = " ".repeat(widths[column] - cell.chars().count());
        if left(column) { format!("{cell}{space}") } else { format!("{space}{cell}") }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(pad).join("  ").trim_end().to_owned())
        .join("\n")
}

/// 1234567 as 1,234,567.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// A list as (1,2,3).
pub fn tuple<T: std::fmt::Display>(entries: impl IntoIterator<Item = T>) -> String {
    format!("({})", entries.into_iter().join(","))
}
