//! The sets of points that a search goes through.

use std::ops::RangeInclusive;
use std::str::FromStr;

use itertools::Itertools;
use positrans_combinatorics::{Histogram, Simplex, bounded_compositions};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, require};

/// A kind of vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Domain {
    /// Entries 0 and 1.
    Binary,
    /// Natural numbers, 0 included.
    Integer,
    /// Natural numbers, not all 0.
    Nonzero,
    /// Entries from 1.
    Positive,
    /// Natural numbers with a given sum.
    Histograms,
    /// Rationals from a [`Lattice`](crate::Lattice).
    Grid,
}

impl FromStr for Domain {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        serde_json::from_value(name.into()).map_err(|error| Error::Invalid(error.to_string()))
    }
}

impl Domain {
    /// Whether the search raises a bound on the entries within each dimension.
    pub fn has_bound(self) -> bool {
        !matches!(self, Domain::Binary | Domain::Histograms)
    }

    fn least_entry(self) -> u64 {
        u64::from(self == Domain::Positive)
    }

    pub(super) fn bounds(
        self,
        dimension: usize,
        max_entry: u64,
        mass: Option<u64>,
    ) -> RangeInclusive<u64> {
        // A point's largest entry lies between its mean entry and its mass.
        let least = self.least_entry().max(mass.unwrap_or(0).div_ceil(dimension as u64));
        if self.has_bound() { least..=max_entry.min(mass.unwrap_or(u64::MAX)) } else { 1..=1 }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Domain::Binary => "binary vectors",
            Domain::Integer => "vectors of natural numbers",
            Domain::Nonzero => "non-zero vectors of natural numbers",
            Domain::Positive => "vectors of positive integers",
            Domain::Histograms => "histograms",
            Domain::Grid => "points of the grid",
        }
    }

    /// The points of one size, once `admit` has allowed a number that is no smaller.
    #[doc(hidden)]
    pub fn points(
        self,
        dimension: usize,
        bound: u64,
        mass: Option<u64>,
        admit: impl Fn(f64) -> Result<()>,
    ) -> Result<Vec<Histogram>> {
        let least = self.least_entry();
        let in_box = ((bound - least) as f64 + 1.0).powi(dimension as i32);
        let keep = |point: &Histogram| self != Domain::Nonzero || point.mass() > 0;
        let Some(mass) = mass else {
            require!(self != Domain::Histograms, "a search over histograms needs their mass");
            admit(in_box)?;
            let vectors = std::iter::repeat_n(least..=bound, dimension).multi_cartesian_product();
            return Ok(vectors.map(Histogram::new).filter_ok(keep).try_collect()?);
        };
        let simplex = Simplex::new(dimension, mass);
        if self == Domain::Histograms {
            let simplex = simplex?;
            admit(simplex.size() as f64)?;
            return Ok(simplex.histograms().collect());
        }
        let Some(spare) = mass.checked_sub(least * dimension as u64) else { return Ok(Vec::new()) };
        let in_simplex = simplex.map_or(f64::INFINITY, |simplex| simplex.size() as f64);
        admit(slice_size(dimension, bound - least, spare).unwrap_or(in_box.min(in_simplex)))?;
        let slice = bounded_compositions(spare, vec![bound - least; dimension]);
        let raised = slice.map(|point| Histogram::new(point.iter().map(|x| x + least).collect()));
        let mut points: Vec<_> = raised.filter_ok(keep).try_collect()?;
        // They keep the order of the smaller of the two sets that they lie in.
        if in_box <= in_simplex {
            points.reverse();
        }
        Ok(points)
    }
}

/// How many vectors with entries from 0 to `most` have this total, if that is quick to find.
fn slice_size(dimension: usize, most: u64, total: u64) -> Option<f64> {
    // Taking each entry from `most` swaps the total with its complement.
    let Some(complement) = (u128::from(most) * dimension as u128).checked_sub(total.into()) else {
        return Some(0.0);
    };
    let total = Some(complement.min(total.into()))
        .filter(|total| total * dimension as u128 <= 1 << 22)? as usize;
    let (mut ways, span) = (vec![0.0; total + 1], (most as usize).saturating_add(1));
    ways[0] = 1.0;
    for _ in 0..dimension {
        (1..=total).for_each(|sum| ways[sum] += ways[sum - 1]);
        (span..=total).rev().for_each(|sum| ways[sum] -= ways[sum - span]);
    }
    Some(ways[total]).filter(|size: &f64| size.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_of_a_box_is_admitted_at_its_own_size() {
        for (domain, d, most, mass) in
            itertools::iproduct!([Domain::Integer, Domain::Positive], 1..5, 1..4, 0..14)
        {
            let admitted = std::cell::Cell::new(0.0);
            let admit = |size| {
                admitted.set(size);
                Ok(())
            };
            let slice = domain.points(d, most, Some(mass), admit).unwrap();
            let mut plain = domain.points(d, most, None, |_| Ok(())).unwrap();
            plain.retain(|point| point.mass() == mass);
            assert_eq!(admitted.get(), plain.len() as f64);
            assert_eq!(slice.into_iter().sorted().collect_vec(), plain);
        }
    }
}
