//! The one reader of matrices. The manual's page on reading files states its rules.

mod brackets;
mod cells;
mod decode;
mod grid;
mod layout;
mod npy;
mod records;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use itertools::Itertools;
use positrans_combinatorics::{Cost, Limits};
use positrans_kernels::parse_number;

use crate::output::note;
pub use decode::decode;
pub use grid::Grid;

/// A file's numbers take at most about this many times its size in memory.
const GROWTH: f64 = 16.0;

/// Answers to what a file may leave open.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "When a file is ambiguous")]
pub struct Hints {
    /// Whether a first row of numbers is a header
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = clap::builder::BoolishValueParser::new())]
    header: Option<bool>,
    /// Whether a first column of numbers holds row labels
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = clap::builder::BoolishValueParser::new())]
    row_labels: Option<bool>,
    /// What stands between the cells
    #[arg(long)]
    delimiter: Option<Delimiter>,
    /// The decimal mark; the other one may then group thousands
    #[arg(long)]
    decimal: Option<Decimal>,
}

/// In the order that breaks a tie.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Delimiter {
    Semicolon,
    Tab,
    Pipe,
    Comma,
    Space,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

/// What the command expects, which can settle whether there is a header.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Any,
    Square,
    Exactly(usize, usize),
    /// The rows of a tableau, of any lengths, or none.
    Ragged,
}

#[derive(Clone, Copy)]
pub struct Reader {
    pub hints: Hints,
    pub limits: Limits,
}

impl Reader {
    /// Reads a file, standard input or an inline matrix, and says what it skipped.
    pub fn read(&self, source: &str, shape: Shape) -> Result<Grid> {
        let inline = source.trim_start().starts_with('[') && !Path::new(source).exists();
        let (name, bytes) = if inline {
            ("the inline matrix", source.into())
        } else {
            (name_of(source), bytes(source, self.limits)?)
        };
        let mut notes = Vec::new();
        let grid = self.parse(name, &bytes, shape, &mut notes);
        notes.iter().for_each(|text| note!("note: {name}: {text}"));
        grid
    }

    fn parse(
        &self,
        name: &str,
        bytes: &[u8],
        shape: Shape,
        notes: &mut Vec<String>,
    ) -> Result<Grid> {
        let mut grid = Grid::new(name, self.limits);
        if bytes.starts_with(npy::MAGIC) {
            npy::read(bytes, &mut grid)?;
        } else {
            let text = decode(bytes, notes).with_context(|| name.to_owned())?;
            if brackets::looks_like_json(&text) {
                brackets::read(&text, shape, &mut grid, notes)?;
            } else {
                let (records, delimiter) = records::split(&text, self.hints.delimiter, notes)
                    .with_context(|| name.to_owned())?;
                let data = layout::data(records, shape, self.hints, &mut grid, notes)?;
                cells::read(&data, delimiter, self.hints.decimal, &mut grid, notes)?;
            }
        }
        grid.require(shape)?;
        Ok(grid)
    }
}

pub fn name_of(source: &str) -> &str {
    if source == "-" { "standard input" } else { source }
}

/// The contents of a file or, for `-`, of standard input.
pub fn bytes(source: &str, limits: Limits) -> Result<Vec<u8>> {
    static INPUT_IS_USED: AtomicBool = AtomicBool::new(false);
    let failed = || format!("cannot read {}", name_of(source));
    let admit = |length: u64| {
        let cost = Cost { steps: length as f64, bytes: GROWTH * length as f64 };
        limits.admit(&format!("reading {}", name_of(source)), cost)
    };
    let stream: Box<dyn Read> = if source == "-" {
        ensure!(
            !INPUT_IS_USED.swap(true, Ordering::Relaxed),
            "standard input can be read only once"
        );
        Box::new(std::io::stdin())
    } else {
        let file = File::open(source).with_context(failed)?;
        admit(file.metadata().with_context(failed)?.len())?;
        Box::new(file)
    };
    let mut bytes = Vec::new();
    stream
        .take((limits.bytes / GROWTH + 1.0) as u64)
        .read_to_end(&mut bytes)
        .with_context(failed)?;
    admit(bytes.len() as u64)?;
    Ok(bytes)
}

/// A vector of natural numbers such as `2,5,3`, in brackets or not.
pub fn vector(name: &str, text: &str) -> Result<Vec<u64>> {
    let bare = |(open, close): (char, char)| text.trim().strip_prefix(open)?.strip_suffix(close);
    let text = [('(', ')'), ('[', ']')].into_iter().find_map(bare).unwrap_or(text);
    if text.starts_with("--") {
        bail!("unknown option {text}, where {name} should be");
    }
    let entry = |(place, text): (usize, &str)| {
        parse_number(text.trim())
            .map_err(Into::into)
            .and_then(|number| grid::count(&number))
            .with_context(|| format!("{name}, entry {place}"))
    };
    (1..).zip(text.split(',')).map(entry).try_collect()
}
