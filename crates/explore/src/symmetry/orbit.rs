//! The sets of histograms that a permutation of all but the first bins leaves alone.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};
use positrans_combinatorics::{Allowance, factorial};
use serde::{Deserialize, Serialize};

use crate::Result;

/// A number of bins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// This many.
    Finite(BigUint),
    /// Any number at all.
    Every,
}

/// The histograms that begin with `head`, and whose other bins that are not empty are `tail`, in
/// any places.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Orbit {
    /// The counts of the first bins.
    pub head: Vec<u64>,
    /// The other counts, from the largest down.
    pub tail: Vec<u64>,
}

/// The ways to put sorted items in different places among `room`, with equal items not told apart.
pub(super) fn placements<T: PartialEq>(sorted: &[T], room: &BigUint) -> BigInt {
    if *room < sorted.len().into() {
        return BigInt::zero();
    }
    let ordered: BigUint = (0..sorted.len()).map(|taken| room - taken).product();
    let repeats = sorted.iter().dedup_with_count().map(|(times, _)| factorial(times as u64));
    (ordered / repeats.fold(BigUint::one(), |product, more| product * more)).into()
}

impl Orbit {
    /// How many histograms it has in this dimension, which is no less than the head's length.
    pub fn size(&self, dimension: &BigUint) -> BigInt {
        placements(&self.tail, &(dimension - self.head.len()))
    }

    /// Those histograms, in descending lexicographic order of their places.
    pub fn members(&self, dimension: usize) -> Vec<Vec<u64>> {
        let mut start = self.head.clone();
        start.resize(dimension, 0);
        let place = |partial: Vec<Vec<u64>>, (times, &count): (usize, &u64)| {
            let extend = |point: Vec<u64>| {
                let free =
                    (self.head.len()..dimension).filter(|&bin| point[bin] == 0).collect_vec();
                free.into_iter().combinations(times).map(move |bins| {
                    let mut point = point.clone();
                    bins.into_iter().for_each(|bin| point[bin] = count);
                    point
                })
            };
            partial.into_iter().flat_map(extend).collect()
        };
        self.tail.iter().dedup_with_count().fold(vec![start], place)
    }
}

/// The vectors of one mass whose entries are at most `most`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Points {
    pub mass: u64,
    pub most: u64,
}

impl Points {
    /// Up to this mass, counts fit in a byte and the multiplicities of swaps in a word.
    pub const HEAVIEST: u64 = 60;

    /// How many there are in one dimension. `most` is 1, or no bound at all.
    pub fn count(self, dimension: &BigUint) -> BigUint {
        let room = if self.most == 1 { dimension.clone() } else { dimension + self.mass - 1u8 };
        placements(&vec![(); self.mass as usize], &room).into_parts().1
    }

    /// The rows of A_s, whose heads are s pairs p > q; or those of H_s, where each q is 0.
    pub(super) fn rows(
        self,
        swaps: usize,
        dimension: &Dimension,
        allowance: &Allowance,
    ) -> Result<Vec<Orbit>> {
        let room = match dimension {
            Dimension::Finite(d) if *d < (2 * swaps).into() => return Ok(Vec::new()),
            Dimension::Finite(d) => (d - 2 * swaps).to_u64().unwrap_or(u64::MAX),
            Dimension::Every => u64::MAX,
        };
        let mut rows = Vec::new();
        let mut open = vec![(Orbit { head: Vec::new(), tail: Vec::new() }, self.mass)];
        while let Some((orbit, left)) = open.pop() {
            allowance.spend(300.0)?;
            allowance.hold(70.0 * (rows.len() as f64).powi(2))?;
            let pairs_to_come = (swaps - orbit.head.len() / 2) as u64;
            if pairs_to_come > 0 {
                let spare = (left + 1).saturating_sub(pairs_to_come);
                for p in 1..=spare.min(self.most) {
                    let below =
                        if *dimension == Dimension::Every { 0 } else { (p - 1).min(spare - p) };
                    let head = |q| [&orbit.head[..], &[p, q]].concat();
                    let longer = |q| (Orbit { head: head(q), tail: Vec::new() }, left - p - q);
                    open.extend((0..=below).map(longer));
                }
            } else if left == 0 {
                rows.push(orbit);
            } else if let Some(places) =
                Some(room - orbit.tail.len() as u64).filter(|&places| places > 0)
            {
                let largest = orbit.tail.last().map_or(self.most, |&last| last).min(left);
                let tail = |part| [&orbit.tail[..], &[part]].concat();
                let longer = |part| (Orbit { tail: tail(part), ..orbit.clone() }, left - part);
                open.extend((left.div_ceil(places)..=largest).map(longer));
            }
        }
        Ok(rows)
    }
}
