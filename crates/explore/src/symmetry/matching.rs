//! How two histograms lie over each other, which is all that a symmetric kernel sees of them.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::One;
use positrans_combinatorics::Allowance;

use super::orbit::{Dimension, Orbit, placements};
use crate::Result;

/// The two counts of one bin.
pub(super) type Column = (u8, u8);

/// One way for two tails to meet, and how many pairs of placements meet in that way.
pub(super) struct PartialMatching {
    columns: Vec<Column>,
    pub times: BigInt,
}

/// The matchings of two tails behind heads of this length. In the limit of many bins, almost all
/// placements are apart, and that one matching is counted once.
pub(super) fn matchings(
    top: &[u64],
    bottom: &[u64],
    head: usize,
    dimension: &Dimension,
    allowance: &Allowance,
) -> Result<Vec<PartialMatching>> {
    let [top, bottom] =
        [top, bottom].map(|tail| tail.iter().map(|&count| count as u8).collect_vec());
    let alone = |rest: &[u8]| rest.iter().map(|&y| (0, y)).collect_vec();
    let Dimension::Finite(d) = dimension else {
        return Ok(vec![PartialMatching {
            columns: top.iter().map(|&x| (x, 0)).chain(alone(&bottom)).collect(),
            times: BigInt::one(),
        }]);
    };
    let (room, mut found) = (d - head, Vec::new());
    // Each count of the top takes a partner or none. Equal counts take them in falling order.
    let mut open: Vec<(Vec<Column>, Vec<u8>)> = vec![(Vec::new(), bottom)];
    while let Some((mut columns, rest)) = open.pop() {
        allowance.spend(300.0)?;
        if room < (columns.len() + rest.len()).into() {
            continue;
        }
        let Some(&x) = top.get(columns.len()) else {
            columns.extend(alone(&rest));
            found.push(PartialMatching { times: placements(&columns, &room), columns });
            continue;
        };
        let most = columns.last().filter(|last| last.0 == x).map_or(u8::MAX, |last| last.1);
        for y in rest.iter().copied().dedup().chain([0]).filter(|&y| y <= most) {
            let mut rest = rest.clone();
            rest.iter().position(|&other| other == y).map(|place| rest.remove(place));
            open.push(([&columns[..], &[(x, y)]].concat(), rest));
        }
    }
    Ok(found)
}

/// The ways to swap some pairs of one head under another: their columns, and how many ways give
/// them, negative for an odd number of swaps.
pub(super) fn signed_swaps(x: &Orbit, y: &Orbit) -> Vec<(Vec<Column>, i64)> {
    let pairs = x.head.chunks(2).zip(y.head.chunks(2));
    let places = pairs.map(|(x, y)| [x[0], x[1], y[0], y[1]].map(|count| count as u8));
    let mut ways = vec![(Vec::new(), 1)];
    for (times, [p, q, r, s]) in places.sorted().dedup_with_count() {
        let mut longer = Vec::with_capacity(ways.len() * (times + 1));
        for (swapped, choices) in num_integer::IterBinomial::new(times as i64).enumerate() {
            let added = (0..times)
                .flat_map(|k| if k < swapped { [(p, s), (q, r)] } else { [(p, r), (q, s)] });
            let added = added.filter(|&column| column != (0, 0)).collect_vec();
            let signed = if swapped % 2 == 1 { -choices } else { choices };
            longer.extend(ways.iter().map(|(columns, sign): &(Vec<Column>, i64)| {
                ([&columns[..], &added].concat(), sign * signed)
            }));
        }
        ways = longer;
    }
    ways
}

impl PartialMatching {
    /// Puts in `overlap` the sorted columns of two heads and of these tails.
    pub fn behind(&self, heads: &[Column], overlap: &mut Vec<Column>) {
        overlap.clear();
        overlap.extend(heads.iter().chain(&self.columns));
        overlap.sort_unstable();
    }
}
