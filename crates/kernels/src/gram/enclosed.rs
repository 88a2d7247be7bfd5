//! Gram matrices whose entries need not be rational.

use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;
use num_traits::One;
use positrans_combinatorics::{Cost, Limits};
use rayon::prelude::*;

use crate::gram::exact::{admitting, gram_over, pairs, triangle_by_rows};
use crate::{Error, Gram, Real};

const WORK: &str = "this formula's matrix";
/// How many values are tried to estimate the cost of all.
const PROBES: usize = 8;
/// An entry this many bits under the largest does not set the unit.
const WIDEST_RANGE: i64 = 1 << 16;

/// A Gram matrix G with |g_ij − c_ij| ≤ e_ij, for centres and radii over one denominator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EnclosedGram {
    /// C.
    pub centres: Gram,
    /// E; `None` if every entry is rational, and C is G.
    pub radii: Option<Gram>,
    /// About how many steps the values took.
    pub steps: f64,
}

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

/// The binary places that give the least of the `leading` numbers this many bits. Without
/// leading numbers, the largest of `all` leads.
#[doc(hidden)]
pub fn places<'a>(
    leading: impl Iterator<Item = &'a Real>,
    all: impl Iterator<Item = &'a Real>,
    bits: usize,
) -> u64 {
    let largest = all.filter_map(Real::magnitude).max().unwrap_or(0).max(-(1 << 20));
    let least = leading
        .filter_map(Real::magnitude)
        .filter(|&magnitude| magnitude > largest - WIDEST_RANGE || magnitude >= 0)
        .min();
    (bits as i64 - least.unwrap_or(largest)).max(bits as i64 / 2) as u64
}

impl EnclosedGram {
    pub(crate) fn exact(gram: Gram) -> EnclosedGram {
        EnclosedGram { centres: gram, radii: None, steps: 0.0 }
    }

    pub(crate) fn of(
        values: Vec<Vec<Real>>,
        steps: f64,
        bits: usize,
        limits: Limits,
    ) -> Result<EnclosedGram, Error> {
        let all = || values.iter().flatten();
        if all().all(|value| value.exact().is_some()) {
            let admit = admitting(all().count(), limits);
            let exact = |value| if let Real::Exact(value) = value { Some(value) } else { None };
            let rationals =
                values.into_iter().map(|row| row.into_iter().filter_map(exact).collect());
            return Gram::from_rationals(rationals.collect(), admit).map(EnclosedGram::exact);
        }
        let places = places(values.iter().filter_map(|row| row.last()), all(), bits);
        let bytes = all()
            .map(|value| {
                96.0 + (value.magnitude().unwrap_or(0) + places as i64).max(0) as f64 / 4.0
            })
            .sum();
        limits.admit("putting this matrix over one denominator", Cost { steps: bytes, bytes })?;
        let row = |row: Vec<Real>| {
            row.iter().map(|value| value.in_places(places)).unzip::<_, _, Vec<_>, Vec<_>>()
        };
        let (centres, radii) = values.into_par_iter().map(row).unzip();
        let gram = |lower| gram_over(lower, BigInt::one() << places);
        Ok(EnclosedGram { centres: gram(centres), radii: Some(gram(radii)), steps })
    }
}
