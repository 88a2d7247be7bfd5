//! What a run of cells looks like, when it may be headings or labels and may be data.

use itertools::Itertools;
use positrans_kernels::Number;

use super::cells::{Kind, kind};

/// Headings under which a column of numbers is likely to be labels.
const INDEX_NAMES: [&str; 10] =
    ["#", "id", "index", "label", "level_0", "name", "no", "no.", "row", "sample"];
const YEARS: std::ops::RangeInclusive<u64> = 1800..=2100;

pub fn is_text(cell: &str) -> bool {
    kind(cell) == Kind::Text
}

/// Text, or what can be nothing else if it is not a mistake, such as `18-24`.
pub fn is_label(cell: &str) -> bool {
    matches!(kind(cell), Kind::Text | Kind::Doubtful)
}

pub fn names_an_index(cell: &str) -> bool {
    INDEX_NAMES.contains(&cell.to_lowercase().as_str())
}

/// What pandas calls an index that it has read back as a column.
pub fn names_a_former_index(cell: &str) -> bool {
    cell.starts_with("Unnamed: 0")
}

/// Whether the cells are `first`, `first + 1` and so on, written plainly.
pub fn counts_from(first: usize, cells: &[&str]) -> bool {
    (first..).zip(cells).all(|(number, cell)| *cell == number.to_string())
}

pub fn are_years(cells: &[&str]) -> bool {
    let year = |cell: &&str| Number::parse(cell).ok().and_then(|number| number.count());
    !cells.is_empty()
        && cells.iter().all(|cell| year(cell).is_some_and(|year| YEARS.contains(&year)))
        && cells.iter().all_unique()
}

/// Whether two or more count up by one, three or more rise in equal steps, or all look like years.
pub fn are_in_sequence(cells: &[&str]) -> bool {
    let value = |cell: &&str| {
        Number::parse(&format!("{cell:.40}").replace(',', ".")).ok().map(|number| number.rational())
    };
    let steps =
        cells.iter().map(value).tuple_windows().map(|(before, after)| Some(after? - before?));
    let one = num_rational::BigRational::from_integer(1.into());
    let rises = |step: num_rational::BigRational| {
        step == one || (cells.len() > 2 && num_traits::Signed::is_positive(&step))
    };
    { steps }.all_equal_value().ok().flatten().is_some_and(rises) || are_years(cells)
}
