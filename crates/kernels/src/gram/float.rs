//! Gram matrices in floating point, for use on data. They decide nothing.

use std::cmp::Ordering::{Greater, Less};

use num_traits::Signed;
use positrans_combinatorics::{Cost, Histogram, Limits, Matrix};
use rayon::prelude::*;

use super::exact::{common_shape, triangle_by_rows};
use super::pairs::Pairs;
use crate::formula::Evaluator;
use crate::kernel::{histograms, needed};
use crate::northwest::northwest_logs;
use crate::real::rounding::{Rounded, logarithm};
use crate::{Kernel, Named, Points, Real, Result};

/// The precisions at which a value is tried, until its digits are known.
const PRECISIONS: [usize; 5] = [80, 320, 1280, 5120, 20480];

/// What is done to the values before they are rounded.
#[derive(Clone, Copy, Debug, Default)]
pub struct FloatOptions {
    /// Take the natural logarithm, last. That of 0 is −∞.
    pub log: bool,
    /// Divide k(a,b) by √(k(a,a)·k(b,b)).
    pub normalize: bool,
}

/// A symmetric matrix of doubles.
#[derive(Clone, Debug, PartialEq)]
pub struct FloatGram {
    lower: Vec<Vec<f64>>,
    underflows: usize,
}

const NO_UNIT: &str = "normalizing needs a positive value, and there is none";
const OVERFLOW: &str = "the value is too large for a double (logarithms or normalizing avoid this)";

impl FloatGram {
    pub(crate) fn new(lower: Vec<Vec<f64>>) -> Self {
        FloatGram { lower, underflows: 0 }
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.lower.len()
    }

    /// Entry (i,j), from 0.
    pub fn entry(&self, i: usize, j: usize) -> f64 {
        self.lower[i.max(j)][i.min(j)]
    }

    /// How many entries on or below the diagonal are 0, or as logarithms −∞, only because a double is
    /// too short.
    pub fn underflows(&self) -> usize {
        self.underflows
    }
}

/// Rows of doubles, and how many of them are lost to underflow.
type Doubles = (Vec<Vec<f64>>, usize);

impl Kernel {
    /// The Gram matrix in doubles. The plain formula `northwest`, with no negative weight, is
    /// summed in the log domain; any other is computed exactly and then rounded.
    pub fn float_gram(
        &self,
        points: &[Histogram],
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatGram> {
        self.float_gram_on(&points.to_vec().into(), options, limits)
    }

    /// The Gram matrix in doubles, on any points. An irrational value is enclosed until a double's
    /// digits are known; if they never are, the error names its points.
    pub fn float_gram_on(
        &self,
        points: &Points,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatGram> {
        let (lower, underflows) = self.doubles(points, Pairs::Triangle, options, limits)?;
        Ok(FloatGram { lower, underflows })
    }

    pub(super) fn doubles(
        &self,
        points: &Points,
        pairs: Pairs,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<Doubles> {
        let (rows, underflows) = match self.log_domain_costs(points)? {
            Some(costs) => {
                let orders = self.orders(points.dimension(), limits)?;
                let logs = northwest_logs(histograms(points)?, pairs, &costs, &orders, limits)?;
                self.finish_logs(logs, points, pairs, options)?
            }
            None => self.with_rising_precision(points, pairs, options, limits)?,
        };
        match first_place(&rows, |value| value.is_nan() || *value == f64::INFINITY) {
            Some((i, j)) => Err(points.fault(i, j, OVERFLOW)),
            None => Ok((rows, underflows)),
        }
    }

    /// −log K, if this is the plain Northwest kernel with no negative weight, and there are points.
    fn log_domain_costs(&self, points: &Points) -> Result<Option<Matrix<f64>>> {
        if self.formula.bare() != Some(Named::Northwest)
            || common_shape(histograms(points)?)?.is_none()
        {
            return Ok(None);
        }
        let Some(weights) = &self.weights else {
            let costs = needed(&self.costs, "weights or costs")?;
            costs.require_symmetric("costs", points.dimension())?;
            return Ok(Some(costs.to_floats()));
        };
        weights.require_symmetric("weights", points.dimension())?;
        let has_logs = !weights.numerators().entries().iter().any(Signed::is_negative);
        let cost = |weight: &_| -logarithm(weight, weights.denominator());
        Ok(has_logs.then(|| weights.numerators().map(cost)))
    }

    /// Applies the options to rows of logarithms, each of which ends with its point's own.
    fn finish_logs(
        &self,
        mut rows: Vec<Vec<f64>>,
        points: &Points,
        pairs: Pairs,
        options: FloatOptions,
    ) -> Result<Doubles> {
        let unit = |row: &Vec<f64>| if options.normalize { row[row.len() - 1] } else { 0.0 };
        let units: Vec<f64> = rows.iter().map(unit).collect();
        if let Some(i) = units.iter().position(|log| !log.is_finite()) {
            return Err(points.fault(i, i, NO_UNIT));
        }
        let finish = |(i, row): (usize, &mut Vec<f64>)| {
            row.truncate(pairs.width(i));
            let mut underflows = 0;
            for (value, unit) in row.iter_mut().zip(&units) {
                // K = exp(−M) has no zeros, so then no true value is 0.
                let is_positive = value.is_finite() || self.weights.is_none();
                let log = *value - unit.midpoint(units[i]);
                let (kept, zero) =
                    if options.log { (log, f64::NEG_INFINITY) } else { (log.exp(), 0.0) };
                underflows += usize::from(is_positive && kept == zero);
                *value = kept;
            }
            underflows
        };
        let underflows = rows.par_iter_mut().enumerate().map(finish).sum();
        Ok((rows, underflows))
    }

    /// Each round evaluates only the values whose digits are still unknown.
    fn with_rising_precision(
        &self,
        points: &Points,
        pairs: Pairs,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<Doubles> {
        let originals = if options.normalize { points.originals() } else { Vec::new() };
        let (mut rows, mut open) = (Vec::<Vec<Rounded>>::new(), (0, 0));
        for bits in PRECISIONS {
            let evaluator = self.evaluator(points, pairs, bits, limits)?;
            let units = triangle_by_rows(originals.len(), |i| unit(&evaluator, i, bits))?;
            let entry = |i: usize, j: usize| {
                if let Some(row) = rows.get(i)
                    && row[j] != Rounded::Unknown
                {
                    return Ok((row[j], Cost::UNKNOWN));
                }
                let (value, cost) = evaluator.entry(i, j, bits)?;
                let value = match options.normalize {
                    true if originals[i] == originals[j] && value.sign().is_some() => {
                        Some(Real::small(1))
                    }
                    true => value.normalized([&units[i], &units[j]], bits),
                    false => Some(value),
                };
                let rounded = match value {
                    Some(value) if options.log && value.sign() == Some(Less) => {
                        return Err(points.fault(i, j, "a negative value has no logarithm"));
                    }
                    Some(value) if options.log => value.rounded_logarithm(),
                    Some(value) => value.rounded(),
                    None => Rounded::Unknown,
                };
                Ok((rounded, Cost { bytes: 24.0, ..cost }))
            };
            rows = pairs.values(points.len(), limits, entry)?.0;
            let Some(place) = first_place(&rows, |value| *value == Rounded::Unknown) else {
                let underflows =
                    rows.iter().flatten().filter(|value| **value == Rounded::Lost).count();
                let zero = if options.log { f64::NEG_INFINITY } else { 0.0 };
                let double =
                    |value| if let Rounded::Double(double) = value { double } else { zero };
                let row = |row: Vec<Rounded>| row.into_iter().map(double).collect();
                return Ok((rows.into_iter().map(row).collect(), underflows));
            };
            open = place;
        }
        Err(points.fault(open.0, open.1, Real::TOO_WIDE))
    }
}

/// k(x,x), which must not be known to be anything but positive.
fn unit(evaluator: &Evaluator, i: usize, bits: usize) -> Result<Real> {
    let (value, _) = evaluator.entry(i, i, bits)?;
    match value.sign() {
        Some(Greater) | None => Ok(value),
        _ => Err(evaluator.points.fault(i, i, NO_UNIT)),
    }
}

fn first_place<T>(rows: &[Vec<T>], test: impl Fn(&T) -> bool) -> Option<(usize, usize)> {
    rows.iter().enumerate().find_map(|(i, row)| Some((i, row.iter().position(&test)?)))
}
