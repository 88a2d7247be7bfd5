//! What the text of a cell is, and the number that it stands for.

use anyhow::{Result, anyhow, bail};
use positrans_kernels::Number;

use super::foreign::{ABRIDGED, is_ellipsis};
use super::hints::Decimal;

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
const SPACERS: [char; 6] = [' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It is meant as a number, though it may be a malformed one.
    Number,
    /// It stands where a number is lacking, so it is never taken for a label.
    Missing,
    /// A number with only punctuation besides, such as `[0` or `5%`, or a complex number. It is no
    /// number, and is never taken for a label without being asked.
    Doubtful,
    Text,
}

fn is_complex(cell: &str) -> bool {
    let cell = cell.trim_matches(['(', ')']);
    let imaginary = ["im", "j", "i", "*I", "I"].iter().find_map(|unit| cell.strip_suffix(unit));
    imaginary.is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            && rest.contains(|c: char| c.is_ascii_digit())
            && rest.chars().all(|c| c.is_ascii_digit() || ".eE+- ".contains(c))
    })
}

/// A date or a time, such as 2024-01-05, 5.1.2024 or 12:30.
fn is_a_date(cell: &str) -> bool {
    let parts = |mark: char| {
        cell.split([' ', 'T'])
            .next()
            .unwrap_or("")
            .split(mark)
            .map(|part| part.parse::<u16>().ok())
            .collect::<Option<Vec<_>>>()
            .map_or(0, |parts| parts.len())
    };
    let dotted_year = parts('.') == 3
        && cell
            .split('.')
            .any(|part| part.len() != 3 && !cell.starts_with(part) || part.len() == 4);
    parts('/') == 3 || parts('-') == 3 || parts(':') > 1 || dotted_year
}

pub fn kind(cell: &str) -> Kind {
    if cell.starts_with('#') || !cell.contains(char::is_numeric) {
        let missing = MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(cell));
        return if missing { Kind::Missing } else { Kind::Text };
    }
    let in_a_number =
        |c: char| c.is_ascii_digit() || ".,eE+-−/".contains(c) || SPACERS.contains(&c);
    // A plain space must group thousands, and a minus sign lead a number or its exponent.
    let grouped = || {
        !cell.contains(' ')
            || [Decimal::Point, Decimal::Comma].iter().any(|mark| mark.plain(cell).is_some())
    };
    let is_a_range = || {
        cell.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && b"+-".contains(&pair[1]))
    };
    let is_an_exponent = |(at, c): (usize, char)| {
        "eE".contains(c) && cell[..at].ends_with(|c: char| c.is_ascii_digit() || c == '.')
    };
    let has_a_word =
        cell.char_indices().any(|each| each.1.is_alphabetic() && !is_an_exponent(each));
    if is_complex(cell) {
        Kind::Doubtful
    } else if has_a_word || is_a_date(cell) {
        Kind::Text
    } else if cell.chars().all(in_a_number) && grouped() && !is_a_range() {
        Kind::Number
    } else {
        Kind::Doubtful
    }
}

/// What to say of a cell that is no number, if it is something known.
pub fn not_a_number(cell: &str) -> Option<anyhow::Error> {
    match cell {
        "" => Some(anyhow!("found an empty cell, expected a number")),
        _ if is_ellipsis(cell) => Some(anyhow!(ABRIDGED)),
        _ if is_complex(cell) => Some(anyhow!(
            "found the complex number {cell:.40}, expected a real one; give the real parts if that is all there is"
        )),
        _ => None,
    }
}

impl Decimal {
    /// The decimal mark, and the one that groups thousands.
    pub fn marks(self) -> (char, char) {
        if self == Decimal::Point { ('.', ',') } else { (',', '.') }
    }

    /// The cell with a decimal point and no grouping, unless its grouping is malformed.
    pub fn plain(self, cell: &str) -> Option<String> {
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

pub fn number(cell: &str, decimal: Decimal) -> Result<Number> {
    if let Some(number) = Number::parse(cell).ok().filter(|_| decimal == Decimal::Point) {
        return Ok(number);
    }
    match (kind(cell), decimal.plain(cell)) {
        (Kind::Number, Some(plain)) => Ok(Number::parse(&plain)?),
        (Kind::Number, None) => bail!(
            "found {:?}, expected a number whose decimal mark is '{}', like the others",
            format!("{cell:.40}"),
            decimal.marks().0
        ),
        _ => Err(not_a_number(cell)
            .unwrap_or_else(|| anyhow!("found {:?}, expected a number", format!("{cell:.40}")))),
    }
}
