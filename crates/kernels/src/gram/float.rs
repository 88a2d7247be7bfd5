//! Gram matrices in floating point, for use on data. They decide nothing.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};
use positrans_base::meter::tick;

use rayon::prelude::*;

use crate::gram::exact::lower_triangle;
use crate::{Error, Points, Real};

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

pub(crate) const NO_UNIT: &str = "normalizing needs a positive value, and there is none";
pub(crate) const OVERFLOW: &str =
    "the value is too large for a double (logarithms or normalizing avoid this)";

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
        points: &Points,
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
                return Err(points.fault(i, i, NO_UNIT));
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

    /// Applies the options to values that are exact, or known to more than a double's digits. The
    /// fractions need not be in lowest terms.
    pub(crate) fn rounded(
        points: &Points,
        options: FloatOptions,
        entry: impl Fn(usize, usize) -> Real + Sync,
    ) -> Result<Self, Error> {
        let diagonal: Vec<Real> = (0..points.len()).map(|i| entry(i, i)).collect();
        if let Some(i) = diagonal
            .iter()
            .position(|value| options.normalize && value.sign() != Some(Ordering::Greater))
        {
            return Err(points.fault(i, i, NO_UNIT));
        }
        let underflows = AtomicUsize::new(0);
        let lower = lower_triangle(points.len(), |i, j| {
            let (rounded, lost) = round(&entry(i, j), [&diagonal[i], &diagonal[j]], options)
                .map_err(|cause| points.fault(i, j, cause))?;
            underflows.fetch_add(lost.into(), Relaxed);
            Ok(rounded)
        })?;
        FloatGram { lower, underflows: underflows.into_inner() }.without_overflow(points)
    }

    fn without_overflow(self, points: &Points) -> Result<Self, Error> {
        for (i, row) in self.lower.iter().enumerate() {
            if let Some(j) = row.iter().position(|value| value.is_nan() || *value == f64::INFINITY)
            {
                return Err(points.fault(i, j, OVERFLOW));
            }
        }
        Ok(self)
    }
}

/// One value as a double, and whether it is lost to underflow.
pub(crate) fn round(
    value: &Real,
    [own, other]: [&Real; 2],
    options: FloatOptions,
) -> Result<(f64, bool), &'static str> {
    const BITS: usize = 128;
    let is_zero = value.sign().is_none_or(Ordering::is_eq);
    if options.log && value.sign() == Some(Ordering::Less) {
        return Err("a negative value has no logarithm");
    }
    if is_zero {
        return Ok((
            if options.log { f64::NEG_INFINITY } else { 0.0 },
            value.magnitude().is_some_and(|magnitude| magnitude < -(1 << 40)),
        ));
    }
    let (quotient, twos) = match value {
        Real::Exact(value) if !options.normalize => (value.clone().into_raw(), 0),
        _ => {
            let mut ball = value.ball(BITS).into_owned();
            if options.normalize {
                let unit = own.ball(BITS).times(&other.ball(BITS), BITS).sqrt(BITS);
                ball = unit.and_then(|unit| ball.over(&unit, BITS)).ok_or(NO_UNIT)?;
            }
            let (digits, twos) = ball.approximately();
            let (kept, digits) = (
                twos.clamp(-1400, 1400),
                num_traits::FromPrimitive::from_f64(digits).unwrap_or(BigInt::ZERO),
            );
            ((digits << kept.max(0), BigInt::one() << (-kept).max(0)), twos - kept)
        }
    };
    let rounded = if options.log {
        logarithm(&quotient.0, &quotient.1) + twos as f64 * LN_2
    } else {
        nearest(&quotient.0, &quotient.1)
    };
    Ok((rounded, !options.log && rounded == 0.0))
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
