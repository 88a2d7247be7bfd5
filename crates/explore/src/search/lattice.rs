//! The points of a grid, from the origin outwards.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use positrans_kernels::Points;

use crate::{Decider, Error, Result, require};

const MOST_VALUES: usize = 100_000;
const LONGEST_BITS: u64 = 512;

/// The values that an entry of a grid takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lattice {
    /// In order of size, the negative one first of two.
    values: Vec<BigRational>,
}

impl Lattice {
    /// `least`, `least + step` and so on, up to `most`.
    pub fn new(least: &BigRational, most: &BigRational, step: &BigRational) -> Result<Lattice> {
        let is_short = [least, most, step]
            .iter()
            .all(|x| x.numer().bits().max(x.denom().bits()) <= LONGEST_BITS);
        require!(is_short, "the ends and the step of a grid may have {LONGEST_BITS} bits");
        require!(step.is_positive(), "the step is {step}, and must be positive");
        require!(least <= most, "the least entry, {least}, is above the largest, {most}");
        let last =
            ((most - least) / step).to_integer().to_usize().filter(|&last| last < MOST_VALUES);
        let excess =
            format!("this step gives more than the limit of {MOST_VALUES} values for an entry");
        let last = last.ok_or(Error::Invalid(excess))?;
        let values = (0..=last).map(|k| least + step * BigInt::from(k));
        Ok(Lattice { values: values.sorted_by_cached_key(Signed::abs).collect() })
    }

    /// For each size in turn, how many values lie within it.
    pub(super) fn counts(&self) -> Vec<u64> {
        let is_last_of_its_size = |&k: &usize| {
            self.values.get(k).is_none_or(|next| next.abs() != self.values[k - 1].abs())
        };
        (1..=self.values.len()).filter(is_last_of_its_size).map(|k| k as u64).collect()
    }

    /// The largest size among the first values.
    pub(super) fn reach(&self, count: u64) -> BigRational {
        self.values[count as usize - 1].abs()
    }

    /// The vectors of the first values, the nearer to the origin the earlier.
    pub(super) fn points(
        &self,
        dimension: usize,
        count: u64,
        mass: Option<u64>,
        decider: Decider,
    ) -> Result<Points> {
        decider.admit_points((count as f64).powi(dimension as i32), dimension)?;
        let picks = std::iter::repeat_n(0..count as usize, dimension).multi_cartesian_product();
        let picks =
            picks.sorted_by_key(|picks| (picks.iter().max().copied(), picks.iter().sum::<usize>()));
        let rows =
            picks.map(|picks| picks.into_iter().map(|k| self.values[k].clone()).collect_vec());
        let rows = rows.filter(|row| {
            mass.is_none_or(|mass| row.iter().sum::<BigRational>() == BigInt::from(mass).into())
        });
        Ok(Points::new(&rows.collect_vec(), decider.limits)?)
    }
}
