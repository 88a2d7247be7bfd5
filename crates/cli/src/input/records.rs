//! From text to rows of cells: comments, the delimiter and quotes.

use anyhow::Result;
use clap::ValueEnum;
use itertools::Itertools;

use super::Delimiter;
use super::cells::{Kind, kind};

/// How many lines are looked at to find the delimiter.
const SAMPLE: usize = 200;

/// A row of the file.
pub struct Record {
    /// Its line, from 1.
    pub line: usize,
    pub cells: Vec<String>,
    pub starts_with_a_quote: bool,
}

impl Record {
    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        &self.cells
            [..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }
}

impl Delimiter {
    fn byte(self) -> u8 {
        match self {
            Delimiter::Semicolon => b';',
            Delimiter::Tab => b'\t',
            Delimiter::Pipe => b'|',
            Delimiter::Comma => b',',
            Delimiter::Space => b' ',
        }
    }
}

/// The part of a line before its comment.
fn uncommented(line: &str) -> &str {
    let first = line.trim_start().split([',', ';', '\t']).next().unwrap_or("");
    // A spreadsheet's #N/A is a missing value, and a lone # before a delimiter heads a column.
    let is_a_cell = kind(first.trim_end()) == Kind::Missing || (first == "#" && line.trim() != "#");
    if first.starts_with('#') && !is_a_cell {
        return "";
    }
    let after_a_number = |&(at, _): &(usize, &str)| {
        let (before, after) = line.split_at(at);
        before.trim_end().ends_with(|c: char| c.is_ascii_digit())
            && !after[1..].starts_with(|c: char| c.is_ascii_digit())
            && before.matches('"').count() % 2 == 0
            && kind(after.trim_end()) != Kind::Missing
    };
    line.match_indices('#').take(1).find(after_a_number).map_or(line, |(at, _)| &line[..at])
}

fn records(text: &str, delimiter: Delimiter) -> Result<Vec<Record>> {
    let spaced;
    let text = if delimiter == Delimiter::Space {
        spaced = text.replace('\t', " ");
        &spaced
    } else {
        text
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter.byte())
        .from_reader(text.as_bytes());
    let (mut line, mut counted) = (1, 0);
    let record = |record: csv::StringRecord| {
        // The reader's position is before any blank lines that it skipped.
        let rest =
            &text.as_bytes()[record.position().map_or(0, |position| position.byte() as usize)..];
        let start =
            text.len() - rest.len() + rest.iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned());
        let cells =
            cells.filter(|cell| delimiter != Delimiter::Space || !cell.is_empty()).collect();
        Record { line, cells, starts_with_a_quote: text.as_bytes().get(start) == Some(&b'"') }
    };
    Ok(reader.records().map_ok(record).try_collect()?)
}

/// The delimiter that splits the most lines into cells of which one at least is a number.
fn detect(text: &str) -> Delimiter {
    let sample = text.lines().filter(|line| !line.is_empty()).take(SAMPLE).join("\n");
    let score = |delimiter: &Delimiter| {
        let padding = |cell: &String| cell.ends_with([',', ';']);
        let splits = |record: &&Record| {
            record.cells.len() > 1
                && record.cells.iter().any(|cell| kind(cell) == Kind::Number)
                && !record.cells.iter().any(padding)
        };
        records(&sample, *delimiter).map_or(0, |records| records.iter().filter(splits).count())
    };
    // With a single column none scores, and a comma keeps the spaces of a title together.
    let scores =
        Delimiter::value_variants().iter().rev().map(|delimiter| (*delimiter, score(delimiter)));
    scores
        .filter(|&(_, score)| score > 0)
        .max_by_key(|&(_, score)| score)
        .map_or(Delimiter::Comma, |(delimiter, _)| delimiter)
}

/// The rows that have something in them, and the delimiter.
pub fn split(
    text: &str,
    hint: Option<Delimiter>,
    notes: &mut Vec<String>,
) -> Result<(Vec<Record>, Delimiter)> {
    let mut lines = text.trim_end().lines().map(uncommented).collect_vec();
    let comments =
        text.lines().zip(&lines).filter(|(line, kept)| line.trim_end().len() > kept.len()).count();
    // Excel names the delimiter in a first line of its own.
    let names = |delimiter: &&Delimiter| {
        lines.first().is_some_and(|line| {
            line.trim_matches('"') == format!("sep={}", char::from(delimiter.byte()))
        })
    };
    let declared = Delimiter::value_variants().iter().find(names).copied();
    if declared.is_some() {
        lines[0] = "";
    }
    let blank = text.trim_end().lines().filter(|line| line.is_empty()).count();
    let text = lines.join("\n");
    let delimiter = hint.or(declared).unwrap_or_else(|| detect(&text));
    let (empty, records): (Vec<_>, Vec<_>) =
        records(&text, delimiter)?.into_iter().partition(|record| record.filled().is_empty());
    for (number, what) in [(comments, "comment"), (blank + empty.len(), "blank row")] {
        notes.extend(
            (number > 0)
                .then(|| format!("skipped {number} {what}{}", if number == 1 { "" } else { "s" })),
        );
    }
    Ok((records, delimiter))
}
