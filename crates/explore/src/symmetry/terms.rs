//! The terms of the entries of a form.

use std::collections::BTreeMap;

use itertools::Itertools;
use positrans_combinatorics::Allowance;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::matching::{Column, PartialMatching, matchings, signed_swaps};
use super::orbit::{Dimension, Orbit};
use crate::{Error, Result};

/// The steps for one term.
pub(super) const TERM_STEPS: f64 = 400.0;

/// The sorted columns of two histograms.
pub(super) type Overlap = Box<[Column]>;

/// The matchings of the tails of some rows.
pub(super) struct Terms<'a> {
    rows: &'a [Orbit],
    /// For each row, the number of its tail.
    tail_of: Vec<usize>,
    matchings: Vec<Vec<Vec<PartialMatching>>>,
}

impl<'a> Terms<'a> {
    pub fn new(
        rows: &'a [Orbit],
        dimension: &Dimension,
        allowance: &Allowance,
    ) -> Result<Terms<'a>> {
        let numbers: BTreeMap<&[u64], usize> =
            rows.iter().map(|row| &row.tail[..]).sorted().dedup().zip(0..).collect();
        let (head, mut kept) = (rows.first().map_or(0, |row| row.head.len()), 0.0);
        let mut meet = |top, bottom| {
            let found = matchings(top, bottom, head, dimension, allowance)?;
            kept += 160.0 * found.len() as f64;
            allowance.hold(kept).map(|()| found).map_err(Error::from)
        };
        let matchings = numbers
            .keys()
            .map(|top| numbers.keys().map(|bottom| meet(top, bottom)).collect())
            .try_collect()?;
        let tail_of = rows.iter().map(|row| numbers[&row.tail[..]]).collect();
        Ok(Terms { rows, tail_of, matchings })
    }

    pub fn tails(&self, i: usize, j: usize) -> &[PartialMatching] {
        &self.matchings[self.tail_of[i]][self.tail_of[j]]
    }

    /// Every overlap that some entry needs.
    pub fn overlaps(&self, allowance: &Allowance) -> Result<FxHashSet<Overlap>> {
        let add_row = |mut seen: FxHashSet<Overlap>, i: usize| {
            let mut overlap = Vec::new();
            for j in 0..=i {
                let heads = signed_swaps(&self.rows[i], &self.rows[j]);
                allowance.spend(TERM_STEPS * (heads.len() * self.tails(i, j).len()) as f64)?;
                for ((columns, _), matching) in itertools::iproduct!(&heads, self.tails(i, j)) {
                    matching.behind(columns, &mut overlap);
                    if !seen.contains(&overlap[..]) {
                        seen.insert(overlap[..].into());
                    }
                }
                allowance.hold(400.0 * seen.len() as f64)?;
            }
            Ok(seen)
        };
        let join = |mut all: FxHashSet<Overlap>, more| {
            all.extend(more);
            Ok(all)
        };
        (0..self.rows.len())
            .into_par_iter()
            .try_fold(FxHashSet::default, add_row)
            .try_reduce(FxHashSet::default, join)
    }
}
