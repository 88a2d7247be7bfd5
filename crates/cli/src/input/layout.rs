//! Which rows and columns of a file are its numbers, and which its header and row labels.

use anyhow::{Result, bail};
use itertools::Itertools;
use positrans_ask::{RawMatrix, Shape};

use super::cells::{Kind, kind};
use super::headings::{
    are_in_sequence, are_years, counts_from, is_label, is_text, names_a_former_index,
    names_an_index,
};
use super::hints::Hints;
use super::preamble::{drop_text_columns, quoted, take_preamble};
use super::records::Record;

/// The rows of numbers, and what stood around them.
pub struct Data<'a> {
    pub records: Vec<Record<'a>>,
    pub last_heading: Option<&'a str>,
    pub last_label: Option<&'a str>,
}

/// `Some(true)` if there is one more than expected, and `Some(false)` if there are just enough.
fn one_too_many(found: usize, expected: Option<usize>) -> Option<bool> {
    found.checked_sub(expected?).filter(|&extra| extra <= 1).map(|extra| extra == 1)
}

pub fn data<'a>(
    mut records: Vec<Record<'a>>,
    shape: Shape,
    hints: Hints,
    grid: &mut RawMatrix,
    notes: &mut Vec<String>,
) -> Result<Data<'a>> {
    grid.skipped_columns = drop_left_margin(&mut records, notes);
    let mut header = take_preamble(&mut records, notes);
    if records.is_empty() {
        return Ok(Data { records, last_heading: None, last_label: None });
    }
    drop_text_columns(&mut records, header.as_mut(), notes);
    let width =
        records.iter().chain(&header).map(|record| record.filled().len()).max().unwrap_or(0);
    if records.iter().any(|record| record.cells.len() > width) {
        notes.push("skipped the empty cells at the ends of the rows".into());
    }
    for record in &mut records {
        record.truncate(if shape == Shape::Ragged { record.filled().len() } else { width });
    }

    let mut sheet = Sheet { grid, records, header, width, shape, hints, last_label: None };
    if sheet.header.is_none() && sheet.first_row_is_plainly_a_header() {
        sheet.header = Some(sheet.records.remove(0));
    }
    let mut labels = Vec::new();
    while sheet.has_labels(labels.len(), notes)? {
        labels.push(sheet.drop_first_column());
    }
    if sheet.header.is_none() && sheet.has_numbers_for_a_header(labels.first().copied(), notes)? {
        sheet.header = Some(sheet.records.remove(0));
    }
    let Sheet { grid, records, header, last_label, .. } = sheet;
    notes.extend(
        header.map(|header| {
            format!("skipped the header in row {}: {}", header.line, quoted(&header))
        }),
    );
    let columns = grid.skipped_columns + 1 - labels.len()..=grid.skipped_columns;
    notes.extend(columns.map(|column| format!("skipped the row labels in column {column}")));
    Ok(Data {
        records,
        last_heading: header.and_then(|header| header.filled().last().copied()),
        last_label,
    })
}

/// Removes the empty columns on the left, and says how many there were.
fn drop_left_margin(records: &mut [Record], notes: &mut Vec<String>) -> usize {
    let has_a_number =
        |record: &&Record| record.cells.iter().any(|cell| kind(cell) == Kind::Number);
    let indent = |record: &Record| record.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = records.iter().filter(has_a_number).map(indent).min().unwrap_or(0);
    // A column that is empty in the numbers but has a heading is a column of missing values.
    if margin == 0
        || records.iter().any(|record| indent(record) < margin && record.filled().len() > 1)
    {
        return 0;
    }
    records
        .iter_mut()
        .filter(|record| indent(record) >= margin)
        .for_each(|record| record.cells = &record.cells[margin..]);
    notes.push("skipped the empty columns on the left".into());
    margin
}

struct Sheet<'a, 'g> {
    grid: &'g mut RawMatrix,
    records: Vec<Record<'a>>,
    /// It keeps the headings of the columns that have been dropped.
    header: Option<Record<'a>>,
    width: usize,
    shape: Shape,
    hints: Hints,
    last_label: Option<&'a str>,
}

fn first_column<'a>(records: &[Record<'a>]) -> Vec<&'a str> {
    records.iter().map(|record| record.cells.first().copied().unwrap_or("")).collect()
}

impl<'a> Sheet<'a, '_> {
    /// Whether a first row with numbers in it could be nothing but a header.
    fn first_row_is_plainly_a_header(&self) -> bool {
        let [first, below @ ..] = &self.records[..] else { return false };
        if below.is_empty() || self.shape == Shape::Ragged {
            return false;
        }
        let (corner, headings, labels) = (first.cells[0], &first.cells[1..], first_column(below));
        let (text_labels, asked) =
            (labels.iter().all(|label| is_text(label)), self.hints.header == Some(true));
        let numbered = headings.iter().copied().filter(|cell| !is_text(cell)).collect_vec();
        let in_sequence = counts_from(0, &numbered) || are_in_sequence(&numbered);
        // A cell that holds the delimiter needs its quotes; no other number does.
        let quoted_apart = first.quotes
            >= 2 * first.cells.iter().filter(|cell| !cell.is_empty()).count()
            && !first
                .cells
                .iter()
                .any(|cell| kind(cell) == Kind::Number && cell.contains([',', ' ']))
            && below.iter().all(|record| {
                record.quotes <= 2
                    && record.quotes < first.quotes
                    && (record.quotes == 0 || record.starts_with_a_quote)
            });
        // As pandas and R print a table, with nothing over the labels.
        let indented = below.iter().all(|record| record.cells.len() == first.cells.len() + 1)
            && !is_text(corner)
            && (text_labels
                || (counts_from(0, first.cells) && counts_from(0, &labels) && below.len() > 1));
        let by_its_corner = match kind(corner) {
            _ if corner.is_empty() => {
                asked || text_labels || in_sequence || numbered.len() < headings.len()
            }
            Kind::Text if text_labels => numbered.len() < headings.len() && (asked || in_sequence),
            Kind::Text => {
                !labels.iter().any(|label| is_text(label))
                    && !headings.is_empty()
                    && (asked || (in_sequence && !numbered.is_empty()))
            }
            _ => false,
        };
        by_its_corner
            || (self.hints.header != Some(false) && (quoted_apart || indented))
            || (asked && first.cells.iter().any(|cell| kind(cell) == Kind::Doubtful))
    }

    /// Returns the first cell that it drops.
    fn drop_first_column(&mut self) -> &'a str {
        let column = first_column(&self.records);
        self.records
            .iter_mut()
            .for_each(|record| record.cells = record.cells.get(1..).unwrap_or(&[]));
        (self.width, self.grid.skipped_columns) = (self.width - 1, self.grid.skipped_columns + 1);
        self.last_label = self.last_label.or(column.last().copied());
        column[0]
    }

    fn stop<T>(&self, cause: &str) -> Result<T> {
        let (name, line, column) =
            (&self.grid.name, self.records[0].line, self.grid.skipped_columns + 1);
        bail!(
            "{name}, row {line}, column {column}: {cause}; say --row-labels yes or --row-labels no"
        )
    }

    /// Whether the first column that is left, after `dropped` columns of labels, is one too.
    fn has_labels(&self, dropped: usize, notes: &mut Vec<String>) -> Result<bool> {
        if self.width == 1 {
            return Ok(false);
        }
        let column = first_column(&self.records);
        let headings = self.header.map(|header| header.filled());
        let short_header =
            headings.is_some_and(|headings| headings.len() + 1 == self.width + dropped);
        let heading = headings
            .and_then(|headings| headings.get(dropped.checked_sub(short_header.into())?).copied());
        // Over a column of numbers, a name beside headings that are numbers names the labels.
        let set_apart = dropped == 0
            && !short_header
            && heading.is_some_and(is_text)
            && headings
                .and_then(|headings| headings.get(1))
                .is_some_and(|next| kind(next) == Kind::Number)
            && column.iter().all_unique();
        let refused = self.hints.row_labels == Some(false);
        if column.iter().all(|cell| is_text(cell))
            || heading == Some("")
            || (!refused && (set_apart || heading.is_some_and(names_a_former_index)))
        {
            return Ok(true);
        }
        if self.hints.row_labels != Some(true)
            && column.iter().any(|cell| kind(cell) == Kind::Missing)
        {
            return Ok(false);
        }
        let numbers_above = usize::from(self.header.is_none() && self.hints.header == Some(true));
        let expected = match self.shape {
            Shape::Square => Some(self.records.len() - numbers_above),
            Shape::Exactly(_, width) => Some(width),
            _ => None,
        };
        let by_shape = one_too_many(self.width, expected);
        let short_header = short_header && dropped == 0;
        let numbered = self.header.is_some()
            && column.len() > 1
            && (counts_from(0, &column) || counts_from(1, &column));
        // R heads an index that it has read back with X.
        let named = heading.is_some_and(|heading| {
            if dropped == 0 {
                names_an_index(heading)
            } else {
                numbered && (names_an_index(heading) || heading == "X")
            }
        });
        let doubtful = column
            .iter()
            .find(|cell| kind(cell) == Kind::Doubtful)
            .filter(|_| column[1..].iter().all(|cell| is_label(cell)));
        let in_sequence =
            numbered || (self.header.is_some() && dropped == 0 && are_in_sequence(&column));
        let is_a_crosstab = self.shape == Shape::Table && dropped == 0 && self.width > 2;
        match (self.hints.row_labels, by_shape, doubtful) {
            (Some(answer), ..) => Ok(answer
                && by_shape != Some(false)
                && (dropped == 0 || named || doubtful.is_some())),
            (None, _, Some(cell)) => match super::cells::not_a_number(cell) {
                Some(_) => Ok(false),
                None => self.stop(&format!(
                    "{:?} is no plain number, and may be a row label or a mistake",
                    format!("{cell:.40}")
                )),
            },
            (None, Some(extra), _) => Ok(extra && (short_header || named || numbered)),
            _ if short_header && numbered && self.width > 2 => Ok(true),
            _ if short_header || named || (is_a_crosstab && in_sequence) => {
                self.stop("this column of numbers may be row labels")
            }
            _ => {
                let remedy = if dropped == 0 { "; --row-labels yes would skip it" } else { "" };
                notes.extend(in_sequence.then(|| {
                    format!(
                        "column {} counts upwards, and was read as data{remedy}",
                        self.grid.skipped_columns + 1
                    )
                }));
                Ok(false)
            }
        }
    }

    /// Whether a first row of numbers, after the label `corner` if there are labels, is a header.
    fn has_numbers_for_a_header(
        &self,
        corner: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let (first, below) = (&self.records[0], &self.records[1..]);
        let expected = match self.shape {
            Shape::Square => Some(self.width),
            Shape::Exactly(height, _) => Some(height),
            _ => None,
        };
        let by_shape = one_too_many(self.records.len(), expected);
        if let Some(answer) = self.hints.header {
            return Ok(answer && by_shape != Some(false));
        }
        if below.is_empty() || by_shape == Some(false) || self.shape == Shape::Ragged {
            return Ok(false);
        }
        let cells_below = || below.iter().flat_map(|record| record.cells);
        let in_sequence = are_in_sequence(first.cells);
        // Without labels, a row such as 1,2 is ordinary data unless it is written unlike the rest.
        let unlike_the_rest = || match are_years(first.cells) {
            true => !cells_below().any(|cell| are_years(&[cell])),
            false => {
                first.cells.iter().all(|cell| cell.contains('.'))
                    && !cells_below().any(|cell| cell.contains('.'))
            }
        };
        let like_pandas = counts_from(0, first.cells) && (self.width > 1 || by_shape.is_some());
        let suspect = like_pandas
            || corner
                .is_some_and(|corner| names_an_index(corner) && !corner.eq_ignore_ascii_case("no"))
            || (in_sequence && (corner.is_some() || unlike_the_rest()));
        let is_the_size =
            first
                .cells
                .iter()
                .map(|cell| cell.parse().ok())
                .eq([below.len(), self.width].map(Some));
        let (name, line, row) = (&self.grid.name, first.line, quoted(first));
        match by_shape {
            Some(extra) if suspect => return Ok(extra),
            None if suspect => bail!(
                "{name}, row {line}: {row} may be a header or data; say --header yes or --header no"
            ),
            None if corner.is_some() || in_sequence || is_the_size || first.cells == ["0"] => {
                notes.push(format!(
                    "row {line}, {row}, was read as data; --header yes would skip it"
                ));
            }
            _ => {}
        }
        Ok(false)
    }
}
