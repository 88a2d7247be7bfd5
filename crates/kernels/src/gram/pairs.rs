//! Evaluating a kernel over a set of pairs of points.

use std::sync::atomic::{AtomicU64, Ordering};

use positrans_combinatorics::{Cost, Limits};

use super::exact::{pairs, triangle_by_rows};
use crate::Error;

const WORK: &str = "this formula's matrix";
/// How many values are tried to estimate the cost of all.
const PROBES: usize = 8;

/// The values for j ≤ i, and the steps that they took.
pub(crate) fn values<T: Send>(
    size: usize,
    limits: Limits,
    entry: impl Fn(usize, usize) -> Result<(T, Cost), Error> + Sync,
) -> Result<(Vec<Vec<T>>, f64), Error> {
    let (entries, probes, mut estimate) =
        (pairs(size), if size > PROBES { PROBES } else { 0 }, Cost::UNKNOWN);
    let probing = limits.allow(WORK, Cost::UNKNOWN);
    for k in 0..probes {
        let (_, cost) = entry(k * size / probes, k * size / probes / 2)?;
        probing.book(cost.steps)?;
        estimate.steps += cost.steps * entries / probes as f64;
        estimate.bytes += cost.bytes * entries / probes as f64;
    }
    // The probes may be unlike the other values, so the true cost is what counts.
    let allowance = limits.allow(WORK, estimate);
    allowance.hold(128.0 * entries)?;
    let (all_steps, all_bytes) = (AtomicU64::new(0), AtomicU64::new(0));
    let rows = triangle_by_rows(size, |i| {
        let (mut row, mut unpaid) = (Vec::with_capacity(i + 1), Cost::UNKNOWN);
        for j in 0..=i {
            let (value, cost) = entry(i, j)?;
            row.push(value);
            unpaid = Cost { steps: unpaid.steps + cost.steps, bytes: unpaid.bytes + cost.bytes };
            if j == i || unpaid.steps > 1e6 {
                let Cost { steps, bytes } = std::mem::replace(&mut unpaid, Cost::UNKNOWN);
                all_steps.fetch_add(steps as u64, Ordering::Relaxed);
                allowance.book(steps)?;
                allowance
                    .hold(all_bytes.fetch_add(bytes as u64, Ordering::Relaxed) as f64 + bytes)?;
            }
        }
        Ok(row)
    })?;
    Ok((rows, all_steps.into_inner() as f64))
}
