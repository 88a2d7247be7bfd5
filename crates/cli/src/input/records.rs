//! From text to rows of cells: comments, the delimiter and quotes.

use std::borrow::Cow;

use anyhow::Result;
use clap::ValueEnum;
use itertools::Itertools;
use positrans_base::meter::tick;

use super::cells::{Kind, kind};
use super::hints::Delimiter;

/// How many lines are looked at to find the delimiter.
const SAMPLE: usize = 200;

/// A row of the file.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// Its line, from 1.
    pub line: usize,
    pub cells: &'a [&'a str],
    /// How many quotation marks it had.
    pub quotes: usize,
    pub starts_with_a_quote: bool,
}

impl<'a> Record<'a> {
    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &'a [&'a str] {
        &self.cells
            [..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    pub fn truncate(&mut self, length: usize) {
        self.cells = &self.cells[..length.min(self.cells.len())];
    }
}

/// A text cut into cells, which all lie in one string.
pub struct Split {
    pub delimiter: Delimiter,
    text: String,
    /// Where each cell ends.
    ends: Vec<usize>,
    /// Each row without its cells, and how many it has.
    rows: Vec<(Record<'static>, usize)>,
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
    if (first.starts_with('#') && !is_a_cell) || first.starts_with("% ") || first.starts_with("%%")
    {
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

/// The delimiter that splits the most lines into cells of which one at least is a number.
fn detect(text: &str) -> Delimiter {
    let mut length = 0;
    let is_short = |line: &&str| std::mem::replace(&mut length, line.len()) < 1 << 12;
    let sample = text.lines().filter(|line| !line.is_empty()).take(SAMPLE).collect_vec();
    // A few long lines say as much as many short ones.
    let enough = 8.max(sample.iter().copied().take_while(is_short).count());
    let sample = sample.iter().take(enough).join("\n");
    let score = |delimiter: &Delimiter| {
        let splits = |record: &&Record| {
            record.cells.len() > 1
                && record.cells.iter().any(|cell| kind(cell) == Kind::Number)
                && !record.cells.iter().any(|cell| cell.ends_with([',', ';']))
        };
        Split::by(&sample, *delimiter)
            .map_or(0, |split| split.records(&split.cells()).iter().filter(splits).count())
    };
    // With a single column none scores, and a comma keeps the spaces of a title together.
    let scores =
        Delimiter::value_variants().iter().rev().map(|delimiter| (*delimiter, score(delimiter)));
    scores
        .filter(|&(_, score)| score > 0)
        .max_by_key(|&(_, score)| score)
        .map_or(Delimiter::Comma, |(delimiter, _)| delimiter)
}

impl Split {
    /// Takes out the comments, finds the delimiter, and notes what it passes over.
    pub fn of(text: &str, hint: Option<Delimiter>, notes: &mut Vec<String>) -> Result<Split> {
        let mut text = text.trim_end();
        // Excel names the delimiter in a first line of its own.
        let first = text.lines().next().unwrap_or("");
        let names = |delimiter: &&Delimiter| {
            first.trim_matches('"') == format!("sep={}", char::from(delimiter.byte()))
        };
        let declared = Delimiter::value_variants().iter().find(names).copied();
        let blank = text.lines().filter(|line| line.is_empty()).count();
        if declared.is_some() {
            text = &text[first.len()..];
        }
        let (mut text, mut comments) = (Cow::from(text), 0);
        if text.contains('#') || text.contains('%') {
            comments =
                text.lines().filter(|line| line.trim_end().len() > uncommented(line).len()).count();
            text = text.lines().map(uncommented).join("\n").into();
        }
        let split = Split::by(&text, hint.or(declared).unwrap_or_else(|| detect(&text)))?;
        let empty = split.rows.iter().filter(|(_, cells)| *cells == 0).count();
        for (number, what) in [(comments, "comment"), (blank + empty, "blank row")] {
            notes.extend(
                (number > 0).then(|| {
                    format!("skipped {number} {what}{}", if number == 1 { "" } else { "s" })
                }),
            );
        }
        Ok(split)
    }

    fn by(text: &str, delimiter: Delimiter) -> Result<Split> {
        let spaced = delimiter == Delimiter::Space;
        let text = if spaced && text.contains('\t') {
            text.replace('\t', " ").into()
        } else {
            Cow::from(text)
        };
        let bytes = text.as_bytes();
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter.byte())
            .from_reader(bytes);
        let mut split = Split {
            delimiter,
            text: String::with_capacity(text.len()),
            ends: Vec::new(),
            rows: Vec::new(),
        };
        let (mut record, mut line, mut done) = (csv::StringRecord::new(), 1, 0);
        while reader.read_record(&mut record)? {
            // What the reader took begins with any blank lines that it skipped.
            let taken = &bytes[done..reader.position().byte() as usize];
            let count = |wanted: u8| taken.iter().filter(|&&byte| byte == wanted).count();
            let blank = taken.iter().take_while(|&&byte| byte == b'\n').count();
            tick(100.0 + 4.0 * taken.len() as f64);
            let (cells_before, text_before) = (split.ends.len(), split.text.len());
            for cell in record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim())
                .filter(|cell| !spaced || !cell.is_empty())
            {
                split.text.push_str(cell);
                split.ends.push(split.text.len());
            }
            if split.text.len() == text_before {
                split.ends.truncate(cells_before);
            }
            let row = Record {
                line: line + blank,
                cells: &[],
                quotes: count(b'"'),
                starts_with_a_quote: taken.get(blank) == Some(&b'"'),
            };
            split.rows.push((row, split.ends.len() - cells_before));
            (line, done) = (line + count(b'\n'), done + taken.len());
        }
        Ok(split)
    }

    /// All the cells, for [`Split::records`].
    pub fn cells(&self) -> Vec<&str> {
        let mut start = 0;
        self.ends.iter().map(|&end| &self.text[std::mem::replace(&mut start, end)..end]).collect()
    }

    /// The rows that have something in them.
    pub fn records<'a>(&self, mut cells: &'a [&'a str]) -> Vec<Record<'a>> {
        let record = |&(row, length): &(Record, usize)| {
            Some(Record { cells: cells.split_off(..length).filter(|_| length > 0)?, ..row })
        };
        self.rows.iter().filter_map(record).collect()
    }
}
