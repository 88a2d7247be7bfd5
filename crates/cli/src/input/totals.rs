//! A last row and column that sum the others. They are known by their sums, whatever their names.

use anyhow::{Result, bail};
use num_rational::BigRational;
use num_traits::Zero;
use positrans_ask::{RawMatrix, Shape};
use positrans_kernels::Number;

use super::layout::Data;

const NAMES: [&str; 7] =
    ["all", "grand total", "sum", "total", "totals", "row total", "column total"];
/// Parts of names that mean a total if the sums bear them out.
const STEMS: [&str; 9] = ["tot", "sum", "somm", "gesamt", "margin", "overall", "σ", "合计", "合計"];

/// Whether the last of these lines, of which there are two at least, is the sum of the others.
fn sums<'a>(lines: usize, length: usize, at: impl Fn(usize, usize) -> &'a Number) -> bool {
    let sum = |place| (0..lines - 1).map(|line| at(line, place).rational()).sum::<BigRational>();
    // Long fractions are dear to add, and no one tabulates them with totals.
    let is_short = |place| {
        (0..lines).all(|line| {
            at(line, place).bytes() <= 16.0 || (lines < 200 && at(line, place).bits() < 200.0)
        })
    };
    lines > 1
        && (0..length).all(|place| is_short(place) && sum(place) == at(lines - 1, place).rational())
        && (0..length).any(|place| !at(lines - 1, place).rational().is_zero())
}

/// Skips totals that are named as such, stops at those that are not, and mentions any other sums.
pub fn settle(
    data: &Data,
    shape: Shape,
    hint: Option<bool>,
    grid: &mut RawMatrix,
    notes: &mut Vec<String>,
) -> Result<()> {
    if hint == Some(false) || shape == Shape::Ragged || grid.require(Shape::Any).is_err() {
        return Ok(());
    }
    let (height, width) = (grid.height(), grid.row(0).len());
    let names = [data.last_label, data.last_heading];
    let lowered = names.map(|name| name.unwrap_or("").to_lowercase());
    let named = lowered.each_ref().map(|name| NAMES.contains(&name.as_str()));
    let hinted = lowered.each_ref().map(|name| STEMS.iter().any(|stem| name.contains(stem)));
    if shape == Shape::Exactly(height, width) && named == [false; 2] {
        return Ok(());
    }
    let summed =
        [sums(height, width, |i, j| &grid.row(i)[j]), sums(width, height, |j, i| &grid.row(i)[j])];
    let evident = [0, 1].map(|side| summed[side] && (named[side] || hinted[side]));
    // Two equal rows are no evidence, unless a name or the other side adds to it.
    let telling = [summed[0] && height > 2, summed[1] && width > 2];
    let both = summed == [true; 2] && telling.contains(&true);
    let skipped = match hint {
        Some(_) => [0, 1].map(|side| {
            [height, width][side] > 1 && (both || telling[side] || named[side] || hinted[side])
        }),
        None if both && evident.contains(&true) => [true; 2],
        None => evident,
    };
    let name = &grid.name;
    if let Some(side) = (0..2).find(|&side| !skipped[side] && (named[side] || hinted == [true; 2]))
    {
        let (found, line) = (names[side].unwrap_or(""), ["row", "column"][side]);
        bail!(
            "{name}: the last {line} is named {found:?}, but is not the sum of the others; say --totals yes or --totals no"
        );
    }
    let which = |sides: [bool; 2]| match sides {
        [true, true] => Some("row and column"),
        [row, column] => row.then_some("row").or(column.then_some("column")),
    };
    if let Some(lines) = which(skipped) {
        notes.push(format!("skipped the totals in the last {lines}"));
        grid.truncate(height - usize::from(skipped[0]), width - usize::from(skipped[1]));
    } else if both && names != [None; 2] {
        bail!(
            "{name}: the last row and column are the sums of the others, and may be totals or data; say --totals yes or --totals no"
        );
    } else if let Some(lines) = which(telling).filter(|_| both || names != [None; 2]) {
        notes.push(format!(
            "read as data the sums in the last {lines}; --totals yes would skip them"
        ));
    }
    Ok(())
}
