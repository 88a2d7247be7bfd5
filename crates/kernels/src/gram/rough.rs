//! Gram matrices by whole rows: exact where the formula needs no division, and else in short balls.

use std::cmp::Ordering;

use bnum::types::{I256, I512};
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use positrans_base::integers::Integers;
use positrans_combinatorics::{Cost, Limits};
use rayon::prelude::*;

use super::exact::{common_length, pairs, triangle_by_rows};
use super::pairs::{Pairs, WORK};
use crate::formula::rows::{Rows, Run, Whole};
use crate::{Enclosure, Gram, Kernel, Points, Result, Rough};

/// The precision of a value that the rows leave to the plain evaluator.
const BITS: usize = 64;
/// Up to this many points, the plain evaluator is quick enough.
const FEW: usize = 48;
/// Rational entries are worth enclosing if a few of them have a common denominator that is twice as
/// long as the longest of their own, and this many bits more.
const SLACK: u64 = 32;
/// The most bits of an entry, or of the denominator, when all the balls are put over one.
const LONGEST: i32 = 1000;

impl Kernel {
    fn suits_rows(&self, points: &Points) -> bool {
        let have_one_length = || points.histograms().is_none_or(|all| common_length(all).is_ok());
        points.len() > FEW
            && have_one_length()
            && self.formula.is_plainly_symmetric()
            && !self.formula.needs_histograms()
    }

    /// The exact matrix in the shortest integers that will do, if the rows give it.
    pub(crate) fn exact_by_rows(&self, points: &Points, limits: Limits) -> Option<Result<Gram>> {
        self.suits_rows(points).then_some(())?;
        let widths = [
            Self::exact_in::<i64>,
            Self::exact_in::<i128>,
            Self::exact_in::<I256>,
            Self::exact_in::<I512>,
            Self::exact_in::<BigInt>,
        ];
        widths.iter().find_map(|exact_in| exact_in(self, points, limits))
    }

    fn exact_in<T: Whole>(&self, points: &Points, limits: Limits) -> Option<Result<Gram>> {
        let rows = Rows::<T>::new(&self.formula, points);
        let (Run::Exact(first), _) = rows.row(0, 1).next()? else { return None };
        let row = |i: usize| {
            let mut numerators = Vec::with_capacity(i + 1);
            for (run, length) in rows.row(i, i + 1) {
                let Run::Exact(run) = run else { return None };
                (run.denominator == first.denominator).then_some(())?;
                numerators.extend(run.numerators.into_iter().cycle().take(length));
            }
            Some(T::stored(numerators))
        };
        let count = pairs(points.len());
        let cost = Cost {
            steps: count * rows.steps,
            bytes: count * (size_of::<T>() as f64).max(first.bound.max(1.0).log2() / 6.0),
        };
        if let Err(refusal) = limits.admit(WORK, cost) {
            return Some(Err(refusal.into()));
        }
        let lower = triangle_by_rows(points.len(), |i| Ok(row(i)))
            .ok()?
            .into_iter()
            .collect::<Option<_>>()?;
        Gram::from_rows(lower, first.denominator.long()).ok().map(Ok)
    }

    /// The lower triangle in short balls. An entry is unknown if the kernel has no value there.
    #[doc(hidden)]
    pub fn rough_rows(&self, points: &Points, limits: Limits) -> Result<Vec<Vec<Rough>>> {
        let plain = self.evaluator(points, Pairs::Triangle, BITS, limits)?;
        let (rows, count) = (Rows::<i64>::new(&self.formula, points), pairs(points.len()));
        let allowance = limits.allow(WORK, Cost { steps: count * rows.steps, bytes: 32.0 * count });
        allowance.hold(32.0 * count)?;
        triangle_by_rows(points.len(), |i| {
            allowance.book(rows.steps * i as f64)?;
            let mut row: Vec<Rough> = Vec::with_capacity(i + 1);
            for (run, length) in rows.row(i, i + 1) {
                row.extend(run.enclosed().iter().cycle().take(length));
            }
            for (j, entry) in row.iter_mut().enumerate().filter(|(_, entry)| !entry.is_known()) {
                match plain.entry(i, j, BITS) {
                    Ok((value, cost)) => {
                        *entry = allowance.book(cost.steps).map(|()| value.to_rough())?
                    }
                    Err(error) if error.is_too_large() => return Err(error),
                    Err(_) => {}
                }
            }
            Ok(row)
        })
    }

    /// An enclosure to about 55 bits, where that is much quicker than [`Kernel::enclose`]; and whether
    /// some entry was seen to be irrational.
    #[doc(hidden)]
    pub fn enclose_roughly(&self, points: &Points, limits: Limits) -> Option<(Enclosure, bool)> {
        let plain = self
            .suits_rows(points)
            .then(|| self.evaluator(points, Pairs::Triangle, BITS, limits).ok())??;
        let rows = Rows::<i64>::new(&self.formula, points);
        let last = points.len() - 1;
        let known = rows
            .row(last, FEW)
            .flat_map(|(run, _)| run.enclosed().into_owned())
            .any(Rough::is_known);
        let probes: Vec<_> = (0..FEW)
            .map(|j| plain.entry(last, j, BITS).map(|(value, _)| value))
            .try_collect()
            .ok()?;
        let common = probes
            .iter()
            .try_fold(BigInt::one(), |common, value| Some(common.lcm(value.exact()?.denom())));
        let longest = probes
            .iter()
            .filter_map(|value| value.exact())
            .map(|value| value.denom().bits())
            .max()
            .unwrap_or(0);
        if !known || common.as_ref().is_some_and(|common| common.bits() <= 2 * longest + SLACK) {
            return None;
        }
        Some((in_places(self.rough_rows(points, limits).ok()?)?, common.is_none()))
    }
}

/// The balls over one power of two, which gives the least entry of the diagonal 60 bits. `None` if some
/// entry is unknown, or would be too long.
fn in_places(rows: Vec<Vec<Rough>>) -> Option<Enclosure> {
    let entries = || rows.par_iter().flat_map_iter(|row| row.iter().filter(|x| !x.is_zero()));
    entries().all(|entry| entry.is_known()).then_some(())?;
    let largest = entries().map(|entry| entry.magnitude()).max()?;
    let diagonal = rows.iter().filter_map(|row| row.last());
    let signed = diagonal.filter(|entry| entry.sign().is_some_and(Ordering::is_ne));
    let places = (60 - signed.map(|entry| entry.magnitude()).min().unwrap_or(largest)).max(0);
    (places.max(largest + places) <= LONGEST).then_some(())?;

    let row = |row: Vec<Rough>| {
        let (centres, radii) = row.into_iter().map(|entry| with_room(entry, places)).unzip();
        (stored(centres), stored(radii))
    };
    let (centres, radii) = rows.into_par_iter().map(row).unzip();
    let [centres, radii] =
        [centres, radii].map(|lower| Gram::from_rows(lower, BigInt::one() << places).ok());
    Some(Enclosure { centres: centres?, radii, steps: 0.0 })
}

/// An integer, and the power of two that it is still to be multiplied by.
type Shifted = (i128, u32);

/// A centre and a radius in units of 2^−`places`, with room to spare for the checker's own enclosure.
fn with_room(entry: Rough, places: i32) -> (Shifted, Shifted) {
    let (centre, radius, shift) = entry.in_units(-places);
    let room = if entry.is_zero() { 0 } else { 1 + (centre.abs() >> 62) };
    ((centre, shift), (radius as i128 + room, shift))
}

fn stored(row: Vec<Shifted>) -> Integers {
    if row.iter().all(|&(x, shift)| shift == 0 && i64::try_from(x).is_ok()) {
        Integers::flat(1, row.iter().map(|&(x, _)| x as u64).collect())
    } else {
        Integers::compact(row.iter().map(|&(x, shift)| BigInt::from(x) << shift).collect())
    }
}
