//! A counterexample with too many points to list, given by orbits.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use positrans_base::bigint::gcd;
use positrans_certify::Property;
use serde_json::{Value, json};

use super::orbit::{Dimension, Orbit};
use super::reduction::SymmetryReduction;
use crate::counterexample::refutation::conclusion;
use crate::document::{Block, row, tuple};
use crate::{Enclosure, Interval, Result, whole_json};

/// The most rows whose sums are shown.
const SHOWN_IN_FULL: usize = 6;
/// The most swaps whose images are all listed.
const MOST_SWAPS_LISTED: usize = 10;

/// Weights on orbits at which a property fails. The heads consist of pairs of bins, and swapping
/// the two bins of a pair gives another orbit, with the opposite weight.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrbitWitness {
    /// The property that fails.
    pub property: Property,
    /// The number of bins.
    pub dimension: BigUint,
    /// Whether every lower dimension is known to pass.
    pub is_first: bool,
    /// One orbit of each family, with the weight on each of its histograms.
    pub rows: Vec<(Orbit, BigInt)>,
    /// vᵀGv.
    pub value: Interval,
    sums: Enclosure,
    pub(crate) bits: usize,
}

impl SymmetryReduction<'_> {
    /// The witness that these weights are, if they are one.
    pub(super) fn witness(
        &self,
        mut rows: Vec<(Orbit, BigInt)>,
        dimension: &BigUint,
        bits: usize,
    ) -> Result<Option<OrbitWitness>> {
        rows.retain(|(_, weight)| !weight.is_zero());
        let common = rows.iter().fold(BigInt::zero(), |common, (_, weight)| gcd(&common, weight));
        rows.iter_mut().for_each(|(_, weight)| *weight /= &common);

        let (orbits, weights): (Vec<_>, Vec<_>) = rows.iter().cloned().unzip();
        let sums = self.sums(&orbits, &Dimension::Finite(dimension.clone()), bits)?;
        let swaps = orbits.first().map_or(0, |orbit| orbit.head.len() / 2);
        let value = sums.form(&weights).scaled(&(BigInt::from(1) << swaps), &1.into()).shortened();
        let total =
            || rows.iter().map(|(orbit, weight)| orbit.size(dimension) * weight).sum::<BigInt>();
        let fails = value.breaks(self.property)
            && (self.property == Property::Psd || swaps > 0 || total().is_zero());
        let (property, dimension, is_first) = (self.property, dimension.clone(), false);
        Ok(fails.then_some(OrbitWitness { property, dimension, is_first, rows, value, sums, bits }))
    }
}

impl OrbitWitness {
    /// How many pairs of bins a head has.
    pub fn swaps(&self) -> usize {
        self.rows[0].0.head.len() / 2
    }

    /// How many histograms have a weight.
    pub fn size(&self) -> BigInt {
        self.rows.iter().map(|(orbit, _)| orbit.size(&self.dimension)).sum::<BigInt>()
            << self.swaps()
    }

    /// Every orbit that has a weight, with that weight.
    pub fn orbits(&self) -> impl Iterator<Item = (Orbit, BigInt)> {
        self.rows.iter().cartesian_product(0..1u64 << self.swaps()).map(
            |((orbit, weight), swapped)| {
                let mut image = orbit.clone();
                for pair in (0..self.swaps()).filter(|pair| swapped >> pair & 1 == 1) {
                    image.head.swap(2 * pair, 2 * pair + 1);
                }
                (image, if swapped.count_ones() % 2 == 1 { -weight } else { weight.clone() })
            },
        )
    }

    /// Every histogram that has a weight, with that weight, if there are at most `most`.
    pub fn points(&self, most: usize) -> Option<(Vec<Vec<u64>>, Vec<BigInt>)> {
        let dimension =
            self.dimension.to_usize().filter(|&d| d <= 25 * most && self.size() <= most.into())?;
        let weighted = |(orbit, weight): (Orbit, BigInt)| {
            orbit.members(dimension).into_iter().map(move |point| (point, weight.clone()))
        };
        Some(self.orbits().flat_map(weighted).unzip())
    }

    /// An object with `dimension` or `dimension_at_most`, `value` or `value_between`, and `orbits`.
    /// Past ten swaps it has `signed_orbits` instead, which lists only one orbit of each family.
    pub fn to_json(&self) -> Value {
        let key = if self.is_first { "dimension" } else { "dimension_at_most" };
        let (name, orbits) = match self.swaps() <= MOST_SWAPS_LISTED {
            true => ("orbits", self.orbits().map(|each| orbit_json(&each)).collect_vec()),
            false => ("signed_orbits", self.rows.iter().map(orbit_json).collect()),
        };
        let mut json = json!({key: whole_json(&self.dimension), name: orbits});
        self.value.record("value", &mut json);
        json
    }

    #[doc(hidden)]
    pub fn steps(&self) -> Vec<Block> {
        let (swaps, d) = (self.swaps(), &self.dimension);
        let family = match swaps {
            0 => "whose bins that are not empty hold the tail, in any places.".to_owned(),
            1 => "that begins with the head, and whose other bins that are not empty hold the tail, in any places. The same histograms with their first two bins swapped get the opposite weight.".into(),
            _ => format!("that begins with the head, and whose other bins that are not empty hold the tail, in any places. The head is {swaps} pairs of bins, and each swap within a pair gives more histograms, with the sign of the weight changed."),
        };
        let mut steps = vec![Block::Text(format!(
            "Each line puts its weight w on every histogram of {d} bins {family}"
        ))];
        let (size, shown) = (self.rows.len(), self.rows.len() <= SHOWN_IN_FULL);
        let sum_headings = (1..=size).filter(|_| shown).map(|j| format!("A to {j}")).collect();
        let mut table = vec![
            [row!["line", "head", "tail", "histograms", "w"], sum_headings, row!["w·Aw"]].concat(),
        ];
        for (i, (orbit, weight)) in self.rows.iter().enumerate() {
            let share = self
                .sums
                .combination(self.rows.iter().enumerate().map(|(j, (_, w))| (i, j, w * weight)));
            let sums =
                (0..size).filter(|_| shown).map(|j| self.sums.entry(i, j).briefly()).collect();
            let own = row![i + 1, tuple(&orbit.head), tuple(&orbit.tail), orbit.size(d), weight];
            table.push([own, sums, row![share.briefly()]].concat());
        }
        let (relation, meaning) = conclusion(self.property);
        let (images, times) = match swaps {
            0 => ("", String::new()),
            _ => (
                " and their swapped images, with those signs",
                format!(", times {},", BigInt::from(1) << swaps),
            ),
        };
        steps.extend([
            Block::Table(table),
            Block::Text(format!(
                "An entry of A sums the kernel over the histograms of one line against those of another{images}. The last column's total{times} is vᵀGv {} {relation}, {meaning}. In all, {} histograms have a weight.",
                self.value,
                self.size()
            )),
        ]);
        steps
    }
}

pub(crate) fn orbit_json((orbit, weight): &(Orbit, BigInt)) -> Value {
    json!({"head": orbit.head, "tail": orbit.tail, "weight": weight.to_string()})
}
