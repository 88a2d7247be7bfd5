//! Gram matrices by whole rows: exact where the formula needs no division, and else in doubles.

use positrans_combinatorics::Limits;

use super::exact::triangle_by_rows;
use super::pairs::Pairs;
use crate::formula::rows::{Rows, Run, Whole};
use crate::{Kernel, Points, Result, Rough};

/// The precision of a value that the rows leave to the plain evaluator.
const BITS: usize = 64;

impl Kernel {
    /// Each row of the lower triangle in doubles, as `keep` makes it. An entry is unknown if the
    /// kernel has no value there, or none that a double holds.
    #[doc(hidden)]
    pub fn rough_rows<Row: Send>(
        &self,
        points: &Points,
        limits: Limits,
        keep: impl Fn(Vec<Rough>) -> Row + Sync,
    ) -> Result<Vec<Row>> {
        self.rough_rows_in::<i128, Row>(points, limits, keep)
    }

    fn rough_rows_in<T: Whole, Row: Send>(
        &self,
        points: &Points,
        limits: Limits,
        keep: impl Fn(Vec<Rough>) -> Row + Sync,
    ) -> Result<Vec<Row>> {
        let plain = self.evaluator(points, Pairs::Triangle, BITS, limits)?;
        let rows = Rows::<T>::new(&self.formula, points);
        let allowance =
            limits.allow("this formula's matrix", positrans_combinatorics::Cost::UNKNOWN);
        triangle_by_rows(points.len(), |i| {
            allowance.book(rows.steps * i as f64)?;
            let spread = |(run, length): (Run<T>, usize)| {
                Vec::from_iter(run.enclosed().iter().copied().cycle().take(length))
            };
            let mut row: Vec<Rough> = rows.row(i, i + 1).flat_map(spread).collect();
            for (j, entry) in row.iter_mut().enumerate().filter(|(_, entry)| !entry.is_known()) {
                match plain.entry(i, j, BITS) {
                    Ok((value, cost)) => {
                        *entry = allowance.book(cost.steps).map(|()| value.to_rough())?
                    }
                    Err(error) if error.is_too_large() => return Err(error),
                    Err(_) => {}
                }
            }
            Ok(keep(row))
        })
    }
}
