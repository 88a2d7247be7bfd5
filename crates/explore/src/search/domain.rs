//! The sets of points that a search goes through.

use std::ops::RangeInclusive;
use std::str::FromStr;

use itertools::Itertools;
use positrans_combinatorics::{self as combinatorics, Histogram, Simplex};
use serde::{Deserialize, Serialize};

use crate::Error;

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
}

impl FromStr for Domain {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self, Error> {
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
        }
    }

    /// The points of one size, once `admit` has allowed a number that is no smaller.
    #[doc(hidden)]
    pub fn points(
        self,
        dimension: usize,
        bound: u64,
        mass: Option<u64>,
        admit: impl Fn(f64) -> Result<(), combinatorics::Error>,
    ) -> Result<Vec<Histogram>, Error> {
        let entries =
            self.least_entry()..=if self == Domain::Histograms { u64::MAX } else { bound };
        let in_box = ((bound - self.least_entry()) as f64 + 1.0).powi(dimension as i32);
        let keep = |point: &Histogram| {
            mass.is_none_or(|mass| point.mass() == mass)
                && point.counts().iter().all(|entry| entries.contains(entry))
                && (self != Domain::Nonzero || point.mass() > 0)
        };
        let simplex = match (mass, self) {
            (None, Domain::Histograms) => {
                return Err(Error::Invalid("a search over histograms needs their mass".into()));
            }
            (Some(mass), Domain::Histograms) => Some(Simplex::new(dimension, mass)?),
            (Some(mass), _) => Simplex::new(dimension, mass)
                .ok()
                .filter(|simplex| (simplex.size() as f64) < in_box),
            (None, _) => None,
        };
        admit(simplex.map_or(in_box, |simplex| simplex.size() as f64))?;
        if let Some(simplex) = simplex {
            return Ok(simplex.histograms().filter(keep).collect());
        }
        let vectors = std::iter::repeat_n(entries.clone(), dimension).multi_cartesian_product();
        Ok(vectors.map(Histogram::new).filter_ok(keep).try_collect()?)
    }
}
