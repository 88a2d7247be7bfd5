//! Which rows and columns of a file are its numbers: titles, the header and row labels.

use anyhow::{Result, bail};
use itertools::Itertools;

use super::cells::{Kind, kind};
use super::records::Record;
use super::{Grid, Hints, Shape};

/// Headings under which a column of numbers is likely to be labels.
const INDEX_NAMES: [&str; 10] =
    ["#", "id", "index", "label", "name", "no", "no.", "row", "sample", "unnamed: 0"];
const TOTAL_NAMES: [&str; 5] = ["all", "grand total", "sum", "total", "totals"];

fn is_text(cell: &str) -> bool {
    kind(cell) == Kind::Text
}

fn is_one_of(cell: &str, names: &[&str]) -> bool {
    names.contains(&cell.to_lowercase().as_str())
}

/// Whether the cells are `first`, `first + 1` and so on.
fn counts_from<'a>(first: usize, cells: impl IntoIterator<Item = &'a String>) -> bool {
    (first..).zip(cells).all(|(number, cell)| *cell == number.to_string())
}

fn quoted(record: &Record) -> String {
    format!("{:?}", format!("{:.40}", record.filled().join(" ").trim()))
}

/// `Some(true)` if there is one more than expected, and `Some(false)` if there are just enough.
fn one_too_many(found: usize, expected: Option<usize>) -> Option<bool> {
    found.checked_sub(expected?).filter(|&extra| extra <= 1).map(|extra| extra == 1)
}

/// The rows of numbers, without their labels.
pub fn data(
    mut records: Vec<Record>,
    shape: Shape,
    hints: Hints,
    grid: &mut Grid,
    notes: &mut Vec<String>,
) -> Result<Vec<Record>> {
    let has_a_number = |record: &Record| record.cells.iter().any(|cell| kind(cell) == Kind::Number);
    let indent = |record: &Record| record.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin =
        records.iter().filter(|record| has_a_number(record)).map(indent).min().unwrap_or(0);
    // A column that is empty in the numbers but has a heading is a column of missing values.
    if margin > 0
        && records.iter().all(|record| indent(record) >= margin || record.filled().len() == 1)
    {
        records
            .iter_mut()
            .filter(|record| indent(record) >= margin)
            .for_each(|record| drop(record.cells.drain(..margin)));
        grid.skipped_columns = margin;
        notes.push("skipped the empty columns on the left".into());
    }
    let mut header = take_preamble(&mut records, notes);
    if records.is_empty() {
        return Ok(records);
    }
    drop_text_columns(&mut records, header.as_mut(), notes);
    let width = records.iter().map(|record| record.filled().len()).max().unwrap_or(0);
    let width = width.max(header.as_ref().map_or(0, |header| header.filled().len()));
    if records.iter().any(|record| record.cells.len() > width) {
        notes.push("skipped the empty cells at the ends of the rows".into());
    }
    for record in &mut records {
        record.cells.truncate(if shape == Shape::Ragged { record.filled().len() } else { width });
    }

    let sheet = Sheet { name: &grid.name, width, shape, hints };
    if header.is_none() && sheet.is_corner_row(&records) {
        header = Some(records.remove(0));
    }
    let labels = sheet.has_labels(&records, header.as_ref(), notes)?;
    if header.is_none() && sheet.has_numbers_for_a_header(&records, labels, notes)? {
        header = Some(records.remove(0));
    }
    let last_heading = header.as_ref().and_then(|header| header.filled().last());
    let last_label = records.last().filter(|_| labels).map(|record| &record.cells[0]);
    if let Some(total) =
        last_heading.into_iter().chain(last_label).find(|cell| is_one_of(cell, &TOTAL_NAMES))
    {
        bail!(
            "{}: found a last row or column named {total:?}, expected no totals; remove it, or rename it if it is data",
            grid.name
        );
    }
    notes.extend(
        header.map(|header| {
            format!("skipped the header in row {}: {}", header.line, quoted(&header))
        }),
    );
    if labels {
        records.iter_mut().for_each(|record| drop(record.cells.remove(0)));
        grid.skipped_columns += 1;
        notes.push(format!("skipped the row labels in column {}", grid.skipped_columns));
    }
    Ok(records)
}

/// Removes the titles and the rows of text at the top, and returns the one that is the header.
fn take_preamble(records: &mut Vec<Record>, notes: &mut Vec<String>) -> Option<Record> {
    let last = records.last()?.filled();
    let (width, labelled) = (last.len(), is_text(&last[0]));
    let all_text =
        |record: &Record| record.cells.iter().all(|cell| cell.is_empty() || is_text(cell));
    let is_preamble = |record: &&Record| {
        let (first, rest) = record.filled().split_first().expect("blank rows are gone");
        let like_data = labelled && !rest.iter().any(|cell| is_text(cell));
        all_text(record) || (is_text(first) && rest.len() + 1 != width && !like_data)
    };
    let length = records.iter().take_while(is_preamble).count();
    let mut preamble = records.drain(..length).collect_vec();
    // R leaves out the heading over its row labels, and quotes the others.
    let fits = |record: &Record| match record.filled().len() {
        length if length + 1 == width => record.starts_with_a_quote || (labelled && length > 1),
        length => {
            length == width
                || (length > width && records.iter().all(|row| row.cells.len() == length))
        }
    };
    let header = preamble
        .iter()
        .rposition(|record| all_text(record) && fits(record))
        .map(|place| preamble.remove(place));
    notes.extend(
        preamble
            .iter()
            .take(5)
            .map(|title| format!("skipped the text in row {}: {}", title.line, quoted(title))),
    );
    notes.extend(
        (preamble.len() > 5).then(|| format!("skipped {} more rows of text", preamble.len() - 5)),
    );
    header
}

/// Removes the columns on the right that are text in every one of several rows, as class names are.
fn drop_text_columns(records: &mut [Record], header: Option<&mut Record>, notes: &mut Vec<String>) {
    let Ok(width) = records.iter().map(|record| record.filled().len()).all_equal_value() else {
        return;
    };
    let all_text =
        |&j: &usize| records.len() > 1 && records.iter().all(|record| is_text(&record.cells[j]));
    if let Some(first) = (1..width).rev().take_while(all_text).last() {
        records.iter_mut().chain(header).for_each(|record| record.cells.truncate(first));
        notes.push(format!("skipped the labels in the last {} of {width} columns", width - first));
    }
}

struct Sheet<'a> {
    name: &'a str,
    width: usize,
    shape: Shape,
    hints: Hints,
}

impl Sheet<'_> {
    /// Whether the first row heads a table with row labels, from a corner that is empty or, as
    /// pandas writes it, names a column of numbers.
    fn is_corner_row(&self, records: &[Record]) -> bool {
        let (headings, labels) =
            (&records[0].cells[1..], || records[1..].iter().map(|record| &record.cells[0]));
        let corner = &records[0].cells[0];
        if !corner.is_empty() {
            return is_text(corner)
                && !labels().any(|label| is_text(label))
                && records.len() > 1
                && !headings.is_empty()
                && counts_from(0, headings);
        }
        let evident = counts_from(0, headings)
            || labels().all(|label| is_text(label))
            || headings.iter().any(|cell| is_text(cell));
        records.len() > 1 && (evident || self.hints.header == Some(true))
    }

    fn has_labels(
        &self,
        records: &[Record],
        header: Option<&Record>,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let column = || records.iter().map(|record| &record.cells[0]);
        if self.width == 1 {
            return Ok(false);
        }
        let corner = header.map(|header| header.cells[0].as_str());
        if column().all(|cell| is_text(cell))
            || corner == Some("")
            || header
                .is_some_and(|header| header.cells.len() > 1 && counts_from(0, &header.cells[1..]))
        {
            return Ok(true);
        }
        if self.hints.row_labels != Some(true) && column().any(|cell| kind(cell) == Kind::Missing) {
            return Ok(false);
        }
        let expected = match self.shape {
            Shape::Square => Some(
                records.len() - usize::from(header.is_none() && self.hints.header == Some(true)),
            ),
            Shape::Exactly(_, width) => Some(width),
            Shape::Any | Shape::Ragged => None,
        };
        let by_shape = one_too_many(self.width, expected);
        let short_header = header.is_some_and(|header| header.filled().len() + 1 == self.width);
        let named = corner.is_some_and(|corner| is_one_of(corner, &INDEX_NAMES));
        let numbered = header.is_some()
            && records.len() > 1
            && (counts_from(0, column()) || counts_from(1, column()));
        if let Some(answer) = self.hints.row_labels {
            return Ok(answer && by_shape != Some(false));
        }
        match by_shape {
            Some(extra) => Ok(extra && (short_header || named || numbered)),
            None if short_header && numbered && self.width > 2 => Ok(true),
            None if short_header || named => bail!(
                "{}, row {}, column 1: this column of numbers may be row labels; say --row-labels yes or --row-labels no",
                self.name,
                records[0].line
            ),
            None => {
                notes.extend(numbered.then(|| "the first column counts upwards, and was read as data; --row-labels yes would skip it".into()));
                Ok(false)
            }
        }
    }

    /// Whether a first row of numbers is a header, as pandas writes 0,1,2.
    fn has_numbers_for_a_header(
        &self,
        records: &[Record],
        labels: bool,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let (first, columns) = (&records[0], self.width - usize::from(labels));
        let expected = match self.shape {
            Shape::Square => Some(columns),
            Shape::Exactly(height, _) => Some(height),
            Shape::Any | Shape::Ragged => None,
        };
        let by_shape = one_too_many(records.len(), expected);
        if let Some(answer) = self.hints.header {
            return Ok(answer && by_shape != Some(false));
        }
        let like_pandas = counts_from(0, &first.cells[usize::from(labels)..]);
        let named = labels && is_one_of(&first.cells[0], &INDEX_NAMES);
        if records.len() == 1 || !(like_pandas || named) {
            return Ok(false);
        }
        match by_shape {
            Some(extra) => Ok(extra),
            None if columns == 1 && !named => {
                notes.push(format!(
                    "the 0 in row {} was read as data; --header yes would skip it",
                    first.line
                ));
                Ok(false)
            }
            None => bail!(
                "{}, row {}: {} may be a header or data; say --header yes or --header no",
                self.name,
                first.line,
                quoted(first)
            ),
        }
    }
}
