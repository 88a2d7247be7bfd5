//! Exact Gram matrices.

use num_bigint::BigInt;
use num_rational::BigRational;

use positrans_base::bigint::{self, reduced, reducing_steps};
use positrans_base::integers::Integers;
use positrans_base::meter::tick;
use positrans_combinatorics::{Cost, Histogram, Limits, Margins};
use rayon::prelude::*;

use crate::Error;

/// The values k(x_i, x_j) of a symmetric kernel: a triangle of integers over one denominator.
#[derive(Clone, Debug)]
pub struct Gram {
    pub(crate) lower: Vec<Integers>,
    pub(crate) denominator: BigInt,
}

impl Gram {
    pub(crate) fn new(lower: Vec<Vec<BigInt>>, denominator: BigInt) -> Gram {
        Gram { lower: lower.into_iter().map(Integers::from).collect(), denominator }
    }

    pub(crate) fn numerator(&self, i: usize, j: usize) -> BigInt {
        self.lower[i.max(j)].get(i.min(j)).into_owned()
    }

    /// The Gram matrix of a symmetric kernel, evaluated once for each unordered pair, in
    /// parallel.
    pub fn of<P: Sync, V: Into<BigRational>>(
        points: &[P],
        kernel: impl Fn(&P, &P) -> V + Sync,
    ) -> Gram {
        let values = lower_triangle(points.len(), |i, j| Ok(kernel(&points[i], &points[j]).into()));
        values
            .and_then(|values| Gram::from_rationals(values, Limits::NONE))
            .expect("nothing can fail")
    }

    pub(crate) fn from_rationals(
        lower: Vec<Vec<BigRational>>,
        limits: Limits,
    ) -> Result<Gram, Error> {
        let denominator =
            common_denominator(lower.iter().flatten(), lower.iter().map(Vec::len).sum(), limits)?;
        let cleared = |row: Vec<BigRational>| {
            row.into_iter().map(|entry| clear(entry, &denominator)).collect()
        };
        Ok(Gram::new(lower.into_par_iter().map(cleared).collect(), denominator))
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.lower.len()
    }

    /// Entry (i,j), from 0, in lowest terms.
    pub fn entry(&self, i: usize, j: usize) -> BigRational {
        reduced(self.numerator(i, j), self.denominator.clone())
    }

    /// The steps that it takes to put every entry in lowest terms and print it.
    #[doc(hidden)]
    pub fn printing_steps(&self) -> f64 {
        let bits = self.lower.iter().flat_map(|row| (0..row.count()).map(|j| row.bits(j)));
        2.0 * bits.map(|bits| reducing_steps(bits.max(self.denominator.bits()) as f64)).sum::<f64>()
    }

    /// The numerators of the entries (i,j) with j ≤ i, row by row, and their positive
    /// denominator.
    pub fn into_parts(self) -> (Vec<Vec<BigInt>>, BigInt) {
        (self.lower.into_iter().map(Integers::into_vec).collect(), self.denominator)
    }

    /// The same in compact rows.
    #[doc(hidden)]
    pub fn into_rows(self) -> (Vec<Integers>, BigInt) {
        (self.lower, self.denominator)
    }
}

/// `entry(i, j)` for j ≤ i, in parallel. The error is that of the first failing pair, whatever
/// the number of threads.
pub(crate) fn lower_triangle<T: Send>(
    size: usize,
    entry: impl Fn(usize, usize) -> Result<T, Error> + Sync,
) -> Result<Vec<Vec<T>>, Error> {
    triangle_by_rows(size, |i| {
        tick(50.0 * i as f64);
        let mut row = Vec::with_capacity(i + 1);
        (0..=i).try_for_each(|j| entry(i, j).map(|value| row.push(value))).map(|()| row)
    })
}

/// The same, a whole row at a time.
pub(crate) fn triangle_by_rows<Row: Send>(
    size: usize,
    row: impl Fn(usize) -> Result<Row, Error> + Sync,
) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::with_capacity(size);
    // In batches, so that an error ends the work soon.
    let batch = 32 * rayon::current_num_threads();
    for first in (0..size).step_by(batch) {
        let results: Vec<_> = (first..size.min(first + batch)).into_par_iter().map(&row).collect();
        for result in results {
            rows.push(result?);
        }
    }
    Ok(rows)
}

/// The number of unordered pairs of `size` points, each with itself included.
pub(crate) fn pairs(size: usize) -> f64 {
    size as f64 * (size as f64 + 1.0) / 2.0
}

/// The number of bins and the mass that all the points share; `None` if there are no points.
pub(crate) fn common_shape(points: &[Histogram]) -> Result<Option<(usize, u64)>, Error> {
    common_length(points)?;
    let Some(first) = points.first() else { return Ok(None) };
    match points.iter().find(|point| point.mass() != first.mass()) {
        Some(other) => {
            let cause = format!(
                "this kernel needs equal masses, but the totals are {} and {}",
                first.mass(),
                other.mass()
            );
            Err(Error::at(first, other, cause))
        }
        None => Ok(Some((first.bins(), first.mass()))),
    }
}

pub(crate) fn common_length(points: &[Histogram]) -> Result<(), Error> {
    match points.iter().find(|point| point.bins() != points[0].bins()) {
        Some(other) => Err(Error::at(&points[0], other, "the points differ in length")),
        None => Ok(()),
    }
}

pub(crate) fn margins(points: &[Histogram], i: usize, j: usize) -> Result<Margins, Error> {
    Ok(Margins::new(points[i].clone(), points[j].clone())?)
}

/// The least common denominator, unless `count` numbers over it would not fit the limits.
pub(crate) fn common_denominator<'a>(
    values: impl Iterator<Item = &'a BigRational>,
    count: usize,
    limits: Limits,
) -> Result<BigInt, Error> {
    bigint::common_denominator(values.map(BigRational::denom), |common| {
        let words = count as f64 * common.bits() as f64 / 64.0;
        let cost = Cost { steps: 12.0 * words, bytes: 8.0 * words };
        Ok(limits.admit("putting this matrix over one denominator", cost)?)
    })
}

/// A value times a multiple of its denominator.
pub(crate) fn clear(value: BigRational, multiple: &BigInt) -> BigInt {
    let (numerator, denominator) = value.into_raw();
    tick(20.0 + multiple.bits() as f64 / 8.0);
    if denominator == *multiple { numerator } else { numerator * (multiple / denominator) }
}
