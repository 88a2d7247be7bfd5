//! Text whose cells stand between delimiters. It has no signature, so it is tried last.

use anyhow::{Context, Result, anyhow, bail, ensure};
use itertools::Itertools;
use positrans_ask::{Admit, RawMatrix, Shape};

use super::cells::{Kind, kind, number};
use super::foreign::{ABRIDGED, is_ellipsis};
use super::hints::{Decimal, Delimiter, Hints};
use super::records::{Record, Split};
use super::{layout, totals};

pub fn read(
    text: &str,
    shape: Shape,
    hints: Hints,
    admit: Admit,
    grid: &mut RawMatrix,
    notes: &mut Vec<String>,
) -> Result<()> {
    let split = Split::of(text, hints.delimiter, notes).with_context(|| grid.name.clone())?;
    let cells = split.cells();
    let records = split.records(&cells);
    let is_cut = |record: &&Record| {
        record.cells.iter().any(|cell| is_ellipsis(cell))
            && record.cells.iter().all(|cell| is_ellipsis(cell) || kind(cell) != Kind::Text)
    };
    if let Some(record) = records.iter().find(is_cut) {
        bail!("{}, row {}: {ABRIDGED}", grid.name, record.line);
    }
    let data = layout::data(records, shape, hints, grid, notes)?;
    // The last row may yet be one of totals.
    admit(data.records.len().saturating_sub(1))?;
    let numbers =
        |record: &Record| record.cells.iter().filter(|cell| kind(cell) == Kind::Number).count();
    fill(&data.records, split.delimiter, hints, grid, notes).map_err(|error| {
        match data.records.len() > 2
            && RawMatrix::is_triangle(&data.records.iter().map(numbers).collect_vec())
            && data
                .records
                .iter()
                .flat_map(|record| record.cells)
                .all(|cell| cell.is_empty() || kind(cell) == Kind::Number)
        {
            true if !crate::output::is_too_large(&error) => {
                anyhow!("{error:#}. {}", RawMatrix::TRIANGLE)
            }
            _ => error,
        }
    })?;
    totals::settle(&data, shape, hints.totals, grid, notes)
}

fn fill(
    records: &[Record],
    delimiter: Delimiter,
    hints: Hints,
    grid: &mut RawMatrix,
    notes: &mut Vec<String>,
) -> Result<()> {
    let decimal = hints.decimal.map_or_else(|| decimal_mark(records, delimiter, grid), Ok)?;
    let marked = |mark: u8| {
        let has_it = |cell: &&&str| cell.as_bytes().contains(&mark) && kind(cell) == Kind::Number;
        records.iter().find_map(|record| Some((record, record.cells.iter().find(has_it)?)))
    };
    if marked(b',').is_some() {
        notes.push(format!(
            "read commas as {}",
            if decimal == Decimal::Comma { "decimal marks" } else { "marks of thousands" }
        ));
    }
    if let Some((record, cell)) = marked(b' ') {
        // The spaces might be the delimiters, and the commas decimal marks.
        let splits_at_spaces =
            record.cells.join(",").split(' ').all(|part| Decimal::Comma.plain(part).is_some());
        let is_open = hints.delimiter.is_none()
            && delimiter == Delimiter::Comma
            && record.quotes == 0
            && splits_at_spaces;
        ensure!(
            !is_open,
            "{}, row {}: the space in {cell:?} may group thousands or part cells; say --delimiter comma or --delimiter space",
            grid.name,
            record.line
        );
        notes.push("read spaces within numbers as marks of thousands".into());
    }
    for record in records {
        grid.start_row(record.line);
        record
            .cells
            .iter()
            .try_for_each(|cell| grid.push_text(cell, |cell| number(cell, decimal)))?;
    }
    Ok(())
}

/// The mark that the cells show. If all can be read either way, as 1,234 can, a comma is decimal
/// beside semicolons and a point is decimal beside any other delimiter; the rest needs the flag.
fn decimal_mark(records: &[Record], delimiter: Delimiter, grid: &RawMatrix) -> Result<Decimal> {
    let cells = records.iter().flat_map(|record| {
        record.cells.iter().enumerate().map(move |(j, cell)| (record.line, j, cell))
    });
    let usual = if delimiter == Delimiter::Semicolon { Decimal::Comma } else { Decimal::Point };
    let mut doubtful = None;
    for (line, j, cell) in
        cells.filter(|(.., cell)| cell.contains(['.', ',']) && kind(cell) == Kind::Number)
    {
        match (Decimal::Point.plain(cell), Decimal::Comma.plain(cell)) {
            (Some(_), None) => return Ok(Decimal::Point),
            (None, Some(_)) => return Ok(Decimal::Comma),
            (Some(_), Some(_)) if cell.contains(usual.marks().1) => {
                doubtful = doubtful.or(Some((line, grid.skipped_columns + j + 1, cell)))
            }
            _ => {}
        }
    }
    match doubtful {
        Some((line, column, cell)) => {
            bail!(
                "{}, row {line}, column {column}: {cell:?} may have decimals or thousands; say --decimal point or --decimal comma",
                grid.name
            )
        }
        None => Ok(usual),
    }
}
