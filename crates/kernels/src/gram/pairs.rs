//! Evaluating a kernel over a set of pairs of points.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use positrans_combinatorics::{Cost, Limits};

use super::exact::triangle_by_rows;
use crate::Result;

pub(super) const WORK: &str = "this formula's matrix";
/// How many values are tried to estimate the cost of all.
const PROBES: usize = 8;

/// Which pairs of a list of points are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pairs {
    /// Each point against itself and those before it.
    Triangle,
    /// The points after this many, against those.
    Against(usize),
}

impl Pairs {
    /// How many of the first points a row stands against, its own not counted.
    pub fn before(self, row: usize) -> usize {
        match self {
            Pairs::Triangle => row,
            Pairs::Against(old) if row < old => 0,
            Pairs::Against(old) => old,
        }
    }

    /// The length of a row.
    pub fn width(self, row: usize) -> usize {
        self.before(row) + usize::from(self == Pairs::Triangle)
    }

    /// The number of pairs, with each point's own.
    pub fn count(self, points: usize) -> f64 {
        (0..points).map(|row| self.before(row) as f64 + 1.0).sum()
    }

    /// The rows of values, and the steps that they took.
    pub fn values<T: Send>(
        self,
        size: usize,
        limits: Limits,
        entry: impl Fn(usize, usize) -> Result<(T, Cost)> + Sync,
    ) -> Result<(Vec<Vec<T>>, f64)> {
        // The probes may be unlike the other values, so the true cost is what counts.
        let allowance = limits.allow(WORK, self.estimate(size, limits, &entry)?);
        allowance.hold(2.0 * size_of::<T>() as f64 * self.count(size))?;
        let (all_steps, all_bytes) = (AtomicU64::new(0), AtomicU64::new(0));
        let rows = triangle_by_rows(size, |i| {
            let (mut row, mut steps, mut bytes) = (Vec::with_capacity(self.width(i)), 0.0, 0.0);
            for j in 0..self.width(i) {
                let (value, cost) = entry(i, j)?;
                row.push(value);
                (steps, bytes) = (steps + cost.steps, bytes + cost.bytes);
                if j + 1 == self.width(i) || steps > 1e6 {
                    all_steps.fetch_add(steps as u64, Relaxed);
                    allowance.book(steps)?;
                    allowance.hold(all_bytes.fetch_add(bytes as u64, Relaxed) as f64 + bytes)?;
                    (steps, bytes) = (0.0, 0.0);
                }
            }
            Ok(row)
        })?;
        Ok((rows, all_steps.into_inner() as f64))
    }

    fn estimate<T>(
        self,
        size: usize,
        limits: Limits,
        entry: impl Fn(usize, usize) -> Result<(T, Cost)>,
    ) -> Result<Cost> {
        let first = if let Pairs::Against(old) = self { old } else { 0 };
        let probing = limits.allow(WORK, Cost::UNKNOWN);
        let share = self.count(size) / PROBES as f64;
        let mut estimate = Cost::UNKNOWN;
        for k in 0..if size > PROBES { PROBES } else { 0 } {
            let row = first + k * (size - first) / PROBES;
            let (_, cost) = entry(row, self.before(row) / 2)?;
            probing.book(cost.steps)?;
            estimate.steps += cost.steps * share;
            estimate.bytes += cost.bytes * share;
        }
        Ok(estimate)
    }
}
