//! Proved bounds on the p-value of a 2 × 2 table, whatever its size.
//!
//! The weights rise to a mode and fall again, and each is its neighbour times a small fraction. They
//! are followed outwards from the mode in numbers of 192 bits, always rounded down, so that after
//! any number of steps each is short by less than one part in 2¹²⁰. A sum is kept in units of 2⁻¹⁹¹
//! of its largest term or less. It loses under two units on each of its terms, those that are never
//! reached included, and there are at most 2⁶⁴ of them.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use positrans_base::bigint::from_dashu;

use super::weight::ln_factorial;
use super::{Alternative, WORK};
use crate::error::require;
use crate::numbers::range_product;
use crate::{Allowance, Cost, Limits, Result, Table};

const BITS: usize = 192;
/// The bits of p that are vouched for.
const SURE: usize = 64;
const TERM_STEPS: f64 = 150.0;

/// A table, as its four entries, with its weight mantissa·2^exponent.
#[derive(Clone)]
struct Term {
    x: [u64; 4],
    mantissa: UBig,
    exponent: i64,
}

impl Term {
    /// The table whose top left entry is one higher, or one lower.
    fn next(&self, up: bool) -> Option<Term> {
        let (mut x, [rising, falling]) =
            (self.x, if up { [[0, 3], [1, 2]] } else { [[1, 2], [0, 3]] });
        let product = |x: [u64; 4], [i, j]: [usize; 2]| u128::from(x[i]) * u128::from(x[j]);
        let gained = Some(product(x, falling)).filter(|&gained| gained > 0)?;
        (0..2).for_each(|k| (x[rising[k]], x[falling[k]]) = (x[rising[k]] + 1, x[falling[k]] - 1));
        let long = ((&self.mantissa * gained) << 128) / product(x, rising);
        let excess = long.bit_len() - BITS;
        Some(Term { x, mantissa: long >> excess, exponent: self.exponent - 128 + excess as i64 })
    }

    fn in_units(&self, exponent: i64) -> UBig {
        let up = self.exponent - exponent;
        let down = (-up).clamp(0, BITS as i64) as usize;
        (&self.mantissa << up.max(0) as usize) >> down
    }

    /// Whether it weighs no more than another. Close weights are compared exactly, and by symmetry
    /// that is free where the entries are the same in another order.
    fn is_within(&self, other: &Term, allowance: &Allowance) -> Result<bool> {
        if self.exponent.abs_diff(other.exponent) > 1 {
            return Ok(self.exponent < other.exponent);
        }
        let (own, its) = (self.in_units(other.exponent), &other.mantissa);
        if (own.as_ibig() - its).into_parts().1.bit_len() > BITS - 100 {
            return Ok(own < *its);
        }
        let pairs = || self.x.into_iter().sorted().zip(other.x.into_iter().sorted());
        allowance.book(pairs().map(|(x, y)| 50.0 * (x.abs_diff(y) as f64).powf(1.5)).sum())?;
        let [gained, lost]: [BigUint; 2] = [Ordering::Less, Ordering::Greater].map(|order| {
            pairs()
                .filter(|(x, y)| x.cmp(y) == order)
                .map(|(x, y)| range_product(x.min(y), x.max(y)))
                .product()
        });
        Ok(gained <= lost)
    }
}

/// Two rationals with the p-value of [Fisher's test](super::fisher_exact_test) on a 2 × 2 table
/// between them. They differ by less than one part in 10¹⁸.
///
/// ```
/// # use positrans_combinatorics::{fisher_bounds, Alternative, Limits, Table};
/// # use num_traits::ToPrimitive;
/// let table = Table::from_rows(vec![vec![5829225, 5692693], vec![5760959, 5760959]])?;
/// let [low, high] = fisher_bounds(&table, Alternative::TwoSided, Limits::default())?;
/// assert!(6.126e-178 < low.to_f64().unwrap() && high.to_f64().unwrap() < 6.127e-178);
/// # Ok::<(), positrans_combinatorics::Error>(())
/// ```
pub fn fisher_bounds(
    observed: &Table,
    alternative: Alternative,
    limits: Limits,
) -> Result<[BigRational; 2]> {
    require!(observed.shape() == (2, 2), "these bounds need a 2 × 2 table");
    let (mass, [a, b, c, d]) =
        (observed.margins()?.mass(), [0, 1, 2, 3].map(|k| observed.entries()[k]));
    let peak = ((UBig::from(a + b) + 1u8) * (UBig::from(a + c) + 1u8)) / (UBig::from(mass) + 2u8);
    let peak = u64::try_from(peak).expect("it is the top left entry of a table");
    let x = [peak, a + b - peak, a + c - peak, c + d - (a + c - peak)];
    let mode = Term { x, mantissa: UBig::ONE << (BITS - 1), exponent: 0 };
    let from_the_mode = match alternative {
        Alternative::TwoSided => a == peak,
        Alternative::Less => a >= peak,
        Alternative::Greater => a <= peak,
    };
    let deviation = x.iter().map(|&x| 1.0 / (x as f64 + 1.0)).sum::<f64>().powf(-0.5);
    let logs = |x: [u64; 4]| x.map(ln_factorial).iter().sum::<f64>();
    let distance = if from_the_mode { 0 } else { a.abs_diff(peak) };
    let depth = if from_the_mode { 0.0 } else { (logs([a, b, c, d]) - logs(x)).max(0.0) };
    // A tiny p is a long fraction, which must still be printed.
    let cost = Cost {
        steps: TERM_STEPS * (3.0 * distance as f64 + 34.0 * deviation) + 4.0 * depth.powf(1.4),
        bytes: depth,
    };
    limits.admit(WORK, cost)?;
    let allowance = limits.allow(WORK, cost);
    let walk = |up| {
        std::iter::successors(Some(mode.clone()), move |term| term.next(up))
            .map(|term| allowance.spend(TERM_STEPS).map(|()| term))
    };

    let largest =
        walk(a > peak).take(distance as usize + 1).try_fold(mode.clone(), |_, term| term)?;
    let (mut all, mut extreme) = (UBig::ZERO, UBig::ZERO);
    for up in [false, true] {
        for term in walk(up).skip(up.into()) {
            let term = term?;
            if term.exponent + (BITS as i64) < largest.exponent {
                break;
            }
            all += term.in_units(0);
            let counts = match alternative {
                Alternative::TwoSided => term.is_within(&largest, &allowance)?,
                Alternative::Less => term.x[0] <= a,
                Alternative::Greater => term.x[0] >= a,
            };
            if counts {
                extreme += term.in_units(largest.exponent);
            }
        }
    }
    let quotient = from_dashu(((extreme << (2 * SURE)) / all).as_ibig());
    let (doubt, whole): (BigInt, BigInt) =
        (&quotient >> SURE, BigInt::from(1) << (2 * SURE as i64 - largest.exponent));
    Ok([&quotient - &doubt - 1, &quotient + &doubt + 2].map(|end: BigInt| {
        let end = end.min(whole.clone());
        let twos = end.trailing_zeros().unwrap_or(0);
        BigRational::new_raw(end >> twos, &whole >> twos)
    }))
}
