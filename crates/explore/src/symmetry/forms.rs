//! The forms A_s and the blocks H_s of a symmetric kernel.

use std::collections::BTreeMap;
use std::sync::Mutex;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_combinatorics::{Allowance, Cost, Histogram, Matrix};
use positrans_kernels::{Kernel, RationalMatrix};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::orbit::{Dimension, Orbit, Points};
use super::overlap::{Column, Meeting, crossings, meetings};
use crate::error::require;
use crate::{Error, Judge};

const WORK: &str = "reducing by symmetry";
/// The steps for one term of an entry.
const TERM_STEPS: f64 = 400.0;

type Overlap = Box<[Column]>;

/// A symmetric kernel on the points of one mass, and a property that is asked of it.
#[doc(hidden)]
pub struct Forms<'a> {
    pub(super) kernel: &'a Kernel,
    pub(super) points: Points,
    pub(super) property: Property,
    pub(super) judge: Judge,
    values: Mutex<FxHashMap<Overlap, BigRational>>,
}

/// One A_s or H_s, turned so that the kernel passes if `matrix` has `property`.
pub struct Form {
    pub rows: Vec<Orbit>,
    pub matrix: SymmetricMatrix,
    pub property: Property,
    /// The weight on each member of an orbit, for a weight of 1 on its row.
    pub(super) shares: Vec<BigInt>,
}

impl<'a> Forms<'a> {
    /// On the histograms of this mass, or on those that are `binary`.
    pub fn new(
        kernel: &'a Kernel,
        mass: u64,
        binary: bool,
        property: Property,
        judge: Judge,
    ) -> Result<Forms<'a>, Error> {
        kernel.formula.require_symmetric()?;
        require!(
            mass <= Points::HEAVIEST,
            "the mass is {mass}, and symmetry is used up to the limit of {}",
            Points::HEAVIEST
        );
        let points = Points { mass, most: if binary { 1 } else { u64::MAX } };
        Ok(Forms { kernel, points, property, judge, values: Mutex::default() })
    }

    /// The values that s takes.
    pub(super) fn swaps(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.points.mass as usize
    }

    /// A_s in a finite dimension, and H_s for every dimension.
    pub fn form(&self, swaps: usize, dimension: &Dimension) -> Result<Form, Error> {
        let rows =
            self.points.rows(swaps, dimension, &self.judge.limits.allow(WORK, Cost::UNKNOWN))?;
        self.judge.admit(rows.len() as f64, 0)?;
        // A vector sums to 0 if it changes sign under a swap, or if its rows' totals do.
        let negated = self.property == Property::NegativeType && swaps > 0;
        let property = if negated { Property::Psd } else { self.property };
        let sizes = match (property, dimension) {
            (Property::NegativeType, Dimension::Finite(d)) => {
                rows.iter().map(|row| row.size(d)).collect()
            }
            _ => vec![BigInt::one(); rows.len()],
        };
        let common = sizes.iter().fold(BigInt::one(), |common, size| common.lcm(size));
        let shares = sizes.iter().map(|size| &common / size).collect_vec();
        let mut matrix = self.sums(&rows, dimension)?;
        if negated || !common.is_one() {
            let entry = |i, j| {
                matrix.numerator(i, j) * &shares[i] * &shares[j] * if negated { -1 } else { 1 }
            };
            let lower = (0..rows.len()).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect();
            matrix = SymmetricMatrix::from_lower_triangle(
                lower,
                matrix.denominator() * &common * &common,
            )?;
        }
        Ok(Form { rows, matrix, property, shares })
    }

    /// Entry (i,j) sums k over the members of orbit i against those of orbit j and of its images
    /// under the swaps, these with their signs.
    pub(super) fn sums(
        &self,
        rows: &[Orbit],
        dimension: &Dimension,
    ) -> Result<SymmetricMatrix, Error> {
        let allowance = self.judge.limits.allow(WORK, Cost::UNKNOWN);
        let terms = Terms::new(rows, dimension, &allowance)?;
        let numerators = self.numerators(terms.overlaps(&allowance)?)?;
        let entry = |i: usize, j: usize, overlap: &mut Vec<Column>| {
            let heads = crossings(&rows[i], &rows[j]);
            let tails = terms.tails(i, j);
            allowance.spend(TERM_STEPS * (heads.len() * tails.len()) as f64)?;
            let mut signed_sum = |meeting: &Meeting| -> BigInt {
                let term = |(columns, sign): &(Vec<Column>, i64)| {
                    meeting.behind(columns, overlap);
                    &numerators.0[&overlap[..]] * sign
                };
                heads.iter().map(term).sum()
            };
            Ok::<_, Error>(tails.iter().map(|meeting| signed_sum(meeting) * &meeting.times).sum())
        };
        let row =
            |overlap: &mut Vec<Column>, i: usize| (0..=i).map(|j| entry(i, j, overlap)).collect();
        let lower = (0..rows.len())
            .into_par_iter()
            .map_init(Vec::new, row)
            .collect::<Result<_, Error>>()?;
        Ok(SymmetricMatrix::from_lower_triangle(lower, numerators.1)?)
    }

    /// The kernel at these overlaps, over one denominator. No overlap is evaluated twice.
    fn numerators(
        &self,
        overlaps: FxHashSet<Overlap>,
    ) -> Result<(FxHashMap<Overlap, BigInt>, BigInt), Error> {
        let overlaps = overlaps.into_iter().sorted().collect_vec();
        if overlaps.is_empty() {
            return Ok((FxHashMap::default(), BigInt::one()));
        }
        let mut values = std::mem::take(&mut *self.values.lock().expect("no holder panics"));
        let new = overlaps.iter().filter(|overlap| !values.contains_key(*overlap)).collect_vec();
        let limits = self.judge.limits;
        limits.admit(
            "evaluating the kernel",
            Cost { steps: 5e3 * new.len() as f64, bytes: 400.0 * overlaps.len() as f64 },
        )?;
        for batch in new.chunks(1 << 10) {
            let found: Vec<_> = batch.par_iter().map(|overlap| self.value(overlap)).collect();
            for (&overlap, value) in batch.iter().zip(found) {
                values.insert(overlap.clone(), value?);
            }
        }
        let cleared = RationalMatrix::new(
            &Matrix::from_fn(1, overlaps.len(), |_, k| values[&overlaps[k]].clone()),
            limits,
        )?;
        *self.values.lock().expect("no holder panics") = values;
        Ok((
            overlaps.into_iter().zip(cleared.numerators().entries().iter().cloned()).collect(),
            cleared.denominator().clone(),
        ))
    }

    /// One empty bin is kept, so that a formula with no value there is found out.
    fn value(&self, overlap: &[Column]) -> Result<BigRational, Error> {
        let (a, b) = overlap
            .iter()
            .rev()
            .chain([&(0, 0)])
            .map(|&(x, y)| (u64::from(x), u64::from(y)))
            .unzip();
        Ok(self
            .kernel
            .gram(&[Histogram::new(a)?, Histogram::new(b)?], self.judge.limits)?
            .entry(1, 0))
    }
}

/// The meetings of the tails of some rows.
struct Terms<'a> {
    rows: &'a [Orbit],
    /// For each row, the number of its tail.
    tail_of: Vec<usize>,
    meetings: Vec<Vec<Vec<Meeting>>>,
}

impl<'a> Terms<'a> {
    fn new(
        rows: &'a [Orbit],
        dimension: &Dimension,
        allowance: &Allowance,
    ) -> Result<Terms<'a>, Error> {
        let numbers: BTreeMap<&[u64], usize> =
            rows.iter().map(|row| &row.tail[..]).sorted().dedup().zip(0..).collect();
        let (head, mut kept) = (rows.first().map_or(0, |row| row.head.len()), 0.0);
        let mut meet = |top, bottom| {
            let found = meetings(top, bottom, head, dimension, allowance)?;
            kept += 160.0 * found.len() as f64;
            allowance.hold(kept).map(|()| found).map_err(Error::from)
        };
        let meetings = numbers
            .keys()
            .map(|top| numbers.keys().map(|bottom| meet(top, bottom)).collect())
            .try_collect()?;
        Ok(Terms {
            rows,
            tail_of: rows.iter().map(|row| numbers[&row.tail[..]]).collect(),
            meetings,
        })
    }

    fn tails(&self, i: usize, j: usize) -> &[Meeting] {
        &self.meetings[self.tail_of[i]][self.tail_of[j]]
    }

    /// Every overlap that some entry needs.
    fn overlaps(&self, allowance: &Allowance) -> Result<FxHashSet<Overlap>, Error> {
        let add_row = |mut seen: FxHashSet<Overlap>, i: usize| {
            let mut overlap = Vec::new();
            for j in 0..=i {
                let heads = crossings(&self.rows[i], &self.rows[j]);
                allowance.spend(TERM_STEPS * (heads.len() * self.tails(i, j).len()) as f64)?;
                for ((columns, _), meeting) in itertools::iproduct!(&heads, self.tails(i, j)) {
                    meeting.behind(columns, &mut overlap);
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
