//! From the text of cells to numbers: decimal marks and thousands.

use anyhow::{Result, anyhow, bail};
use num_rational::BigRational;
use positrans_kernels::parse_number;

use super::records::Record;
use super::{Decimal, Delimiter, Grid};

const MISSING: [&str; 20] = [
    "",
    "-",
    "?",
    "na",
    "n/a",
    "<na>",
    "nan",
    "-nan",
    "null",
    "none",
    "inf",
    "+inf",
    "-inf",
    "infinity",
    "-infinity",
    "#n/a",
    "#div/0!",
    "#num!",
    "#ref!",
    "#value!",
];
/// These can only group thousands.
const SPACERS: [char; 5] = ['\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It is meant as a number, though it may be a malformed one.
    Number,
    /// It stands where a number is lacking, so it is never taken for a label.
    Missing,
    Text,
}

pub fn kind(cell: &str) -> Kind {
    let in_a_number =
        |c: char| c.is_ascii_digit() || ".,eE+-−/".contains(c) || SPACERS.contains(&c);
    if cell.chars().all(in_a_number)
        && cell.contains(|c: char| c.is_ascii_digit())
        && !cell.starts_with(['e', 'E'])
    {
        let like_a_date = cell.matches('/').count() > 1
            || (cell.matches('-').count() > 1 && !cell.contains(['e', 'E', '/']));
        return if like_a_date { Kind::Text } else { Kind::Number };
    }
    if MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(cell)) {
        Kind::Missing
    } else {
        Kind::Text
    }
}

impl Decimal {
    /// The decimal mark, and the one that groups thousands.
    fn marks(self) -> (char, char) {
        if self == Decimal::Point { ('.', ',') } else { (',', '.') }
    }

    /// The cell with a decimal point and no grouping, unless its grouping is malformed.
    fn plain(self, cell: &str) -> Option<String> {
        let (mark, grouping) = self.marks();
        let groups = |c: char| c == grouping || SPACERS.contains(&c);
        let cell = cell.replace('−', "-");
        let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
        let mut parts = whole.trim_start_matches(['+', '-']).split(groups);
        let leading = parts
            .next()
            .is_some_and(|part| (1..=3).contains(&part.len()) && !part.starts_with('0'));
        let in_threes = leading
            && parts.all(|part| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_digit()));
        let sound = (in_threes || !whole.contains(groups))
            && !fraction.contains(groups)
            && !fraction.contains(mark);
        sound.then(|| cell.replace(groups, "").replace(mark, "."))
    }
}

/// The mark that the cells show. If all can be read either way, as 1,234 can, a comma is decimal
/// beside semicolons and a point is decimal beside any other delimiter; the rest needs the flag.
fn decimal_mark(records: &[Record], delimiter: Delimiter, grid: &Grid) -> Result<Decimal> {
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

fn number(cell: &str, decimal: Decimal) -> Result<BigRational> {
    match (kind(cell), decimal.plain(cell)) {
        (Kind::Number, Some(plain)) => Ok(parse_number(&plain)?),
        (Kind::Number, None) => bail!(
            "found {:?}, expected a number whose decimal mark is '{}', like the others",
            format!("{cell:.40}"),
            decimal.marks().0
        ),
        _ if cell.is_empty() => bail!("found an empty cell, expected a number"),
        _ => Err(anyhow!("found {:?}, expected a number", format!("{cell:.40}"))),
    }
}

pub fn read(
    records: &[Record],
    delimiter: Delimiter,
    hint: Option<Decimal>,
    grid: &mut Grid,
    notes: &mut Vec<String>,
) -> Result<()> {
    let decimal = hint.map_or_else(|| decimal_mark(records, delimiter, grid), Ok)?;
    if records
        .iter()
        .flat_map(|record| &record.cells)
        .any(|cell| cell.contains(',') && kind(cell) == Kind::Number)
    {
        notes.push(format!(
            "read commas as {}",
            if decimal == Decimal::Comma { "decimal marks" } else { "marks of thousands" }
        ));
    }
    records.iter().try_for_each(|record| {
        grid.start_row(record.line);
        record.cells.iter().try_for_each(|cell| grid.push(number(cell, decimal)))
    })
}
