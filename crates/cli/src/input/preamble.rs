//! The text around the numbers of a file: titles and headings above, and class names beside.

use itertools::Itertools;

use super::headings::{is_label, is_text};
use super::records::Record;

pub fn quoted(record: &Record) -> String {
    format!("{:?}", format!("{:.40}", record.filled().iter().take(41).join(" ").trim()))
}

/// Removes the titles and the rows of text at the top, and returns the one that is the header.
pub fn take_preamble<'a>(
    records: &mut Vec<Record<'a>>,
    notes: &mut Vec<String>,
) -> Option<Record<'a>> {
    let last = records.last()?.filled();
    let (width, labelled) = (last.len(), is_label(last[0]));
    let all_text = |record: &Record| {
        record.cells.iter().any(|cell| is_text(cell))
            && record.cells.iter().all(|cell| cell.is_empty() || is_label(cell))
    };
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
pub fn drop_text_columns<'a>(
    records: &mut [Record<'a>],
    header: Option<&mut Record<'a>>,
    notes: &mut Vec<String>,
) {
    let Ok(width) = records.iter().map(|record| record.filled().len()).all_equal_value() else {
        return;
    };
    let all_text =
        |&j: &usize| records.len() > 1 && records.iter().all(|record| is_text(record.cells[j]));
    if let Some(first) = (1..width).rev().take_while(all_text).last() {
        records.iter_mut().chain(header).for_each(|record| record.truncate(first));
        notes.push(format!("skipped the labels in the last {} of {width} columns", width - first));
    }
}
