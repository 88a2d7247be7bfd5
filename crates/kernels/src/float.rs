//! Gram matrices in floating point, for use on data. They decide nothing.

use std::f64::consts::LN_2;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use positrans_base::meter::tick;
use positrans_combinatorics::Histogram;
use rayon::prelude::*;

use crate::gram::lower_triangle;
use crate::{Error, Gram};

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

    /// Applies the options to a matrix of logarithms, in place. If the true values are all
    /// `positive`, a logarithm of −∞ is an underflow.
    pub(crate) fn finish_logs(
        mut self,
        points: &[Histogram],
        options: FloatOptions,
        positive: bool,
    ) -> Result<Self, Error> {
        if positive {
            self.underflows =
                self.lower.iter().flatten().filter(|log| **log == f64::NEG_INFINITY).count();
        }
        if options.normalize {
            let diagonal: Vec<f64> = (0..self.size()).map(|i| self.entry(i, i)).collect();
            if let Some(i) = diagonal.iter().position(|log| !log.is_finite()) {
                return Err(Error::at(&points[i], &points[i], NO_UNIT));
            }
            self.lower.par_iter_mut().zip(&diagonal).for_each(|(row, own)| {
                row.iter_mut().zip(&diagonal).for_each(|(log, other)| *log -= own.midpoint(*other));
            });
        }
        if !options.log {
            let exponentiate = |log: &mut f64| {
                let finite = log.is_finite();
                *log = log.exp();
                usize::from(finite && *log == 0.0)
            };
            self.underflows +=
                self.lower.par_iter_mut().flatten_iter().map(exponentiate).sum::<usize>();
        }
        self.without_overflow(points)
    }

    pub(crate) fn from_exact(
        gram: &Gram,
        points: &[Histogram],
        options: FloatOptions,
    ) -> Result<Self, Error> {
        let diagonal = |i: usize| &gram.lower[i][i];
        if let Some(i) = (0..gram.size()).find(|&i| options.normalize && !diagonal(i).is_positive())
        {
            return Err(Error::at(&points[i], &points[i], NO_UNIT));
        }
        let lower = lower_triangle(gram.size(), |i, j| {
            let value = &gram.lower[i][j];
            if options.log && value.is_negative() {
                return Err(Error::at(&points[i], &points[j], "a negative value has no logarithm"));
            }
            Ok(match (options.normalize, options.log) {
                (false, false) => nearest(value, &gram.denominator),
                (false, true) => logarithm(value, &gram.denominator),
                (true, true) => logarithm(&(value * value), &(diagonal(i) * diagonal(j))) / 2.0,
                // The root is taken in integers, with bits to spare.
                (true, false) => {
                    nearest(&(value << 64), &((diagonal(i) * diagonal(j)) << 128u32).sqrt())
                }
            })
        })?;
        let entries = lower.iter().flatten().zip(gram.lower.iter().flatten());
        let underflows = entries
            .filter(|(rounded, exact)| !options.log && **rounded == 0.0 && !exact.is_zero())
            .count();
        FloatGram { lower, underflows }.without_overflow(points)
    }

    fn without_overflow(self, points: &[Histogram]) -> Result<Self, Error> {
        for (i, row) in self.lower.iter().enumerate() {
            if let Some(j) = row.iter().position(|value| value.is_nan() || *value == f64::INFINITY)
            {
                return Err(Error::at(&points[i], &points[j], OVERFLOW));
            }
        }
        Ok(self)
    }
}

/// The double nearest to a quotient; NaN if it is negative and out of range, so that −∞ only ever
/// stands for the logarithm of 0.
pub(crate) fn nearest(numerator: &BigInt, denominator: &BigInt) -> f64 {
    tick(200.0 + numerator.bits() as f64 / 16.0);
    let quotient = BigRational::new_raw(numerator.clone(), denominator.clone()).to_f64();
    quotient.filter(|&value| value != f64::NEG_INFINITY).unwrap_or(f64::NAN)
}

/// The logarithm of a quotient that is not negative, however large or small.
pub(crate) fn logarithm(numerator: &BigInt, denominator: &BigInt) -> f64 {
    let twos = (numerator.bits() as i64 - denominator.bits() as i64) / 512 * 512;
    let rest = nearest(&(numerator << (-twos).max(0)), &(denominator << twos.max(0)));
    rest.ln() + twos as f64 * LN_2
}
