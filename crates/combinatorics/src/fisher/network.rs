//! The network algorithm of Mehta and Patel, with exact sums.
//!
//! A table's weight is the product of its columns' multinomial coefficients. Columns are filled one
//! at a time. A *node* is the sorted row sums that remain, and the partial tables that reach it with
//! one weight are one *path*. Where bounds put all the completions of a path on one side of the
//! observed weight, it ends. The bounds are in floating point and are trusted only beyond a wide
//! margin; all that is closer is compared in integers.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::weight::{Weight, ln_factorial, ln_multinomial};
use crate::estimate::compositions;
use crate::{Allowance, Cost, Result, Table};

/// The share of ln N! that covers the rounding of one logarithm a thousand times over.
const MARGIN: f64 = 1e-11;
const EDGE_STEPS: f64 = 40.0;

/// For columns in ascending order. It leaves out the paths, and what the bounds save.
pub(super) fn cost(rows: &[u64], columns: &[u64]) -> Cost {
    let (mut taken, mut steps, mut ways) = (0, 0.0, 1.0f64);
    let most: f64 = rows.iter().sorted().rev().skip(1).map(|&row| row as f64 + 1.0).product();
    for &column in &columns[..columns.len() - 1] {
        let nodes = compositions(taken, rows.len()).min(most).min(ways);
        let edges = compositions(column, rows.len()).min(most);
        (taken, steps, ways) = (taken + column, steps + EDGE_STEPS * nodes * edges, ways * edges);
    }
    Cost { steps, bytes: 0.0 }
}

struct Path {
    weight: UBig,
    log: f64,
    tables: UBig,
}

/// A node of the next stage.
struct Node {
    /// Bounds on the logarithm of a completion's weight.
    least: f64,
    most: f64,
    /// For each weight, its logarithm and its number of partial tables.
    paths: FxHashMap<UBig, (f64, UBig)>,
}

impl Node {
    /// `rows` descend, and `columns` ascend.
    fn new(rows: &[u64], columns: &[u64]) -> Node {
        // No vector within `room` has a larger product of factorials than the most uneven one.
        let uneven = |mut left: u64, room: &mut dyn Iterator<Item = &u64>| {
            let take =
                |&most: &u64| (left > 0).then(|| most.min(left)).inspect(|part| left -= part);
            room.map_while(take).map(ln_factorial).sum::<f64>()
        };
        let rows = &rows[..rows.partition_point(|&row| row > 0)];
        let mass: u64 = rows.iter().sum();
        let logs = rows.iter().map(|&row| (row as f64 / mass as f64).ln()).collect_vec();
        // With probabilities r_i/N, no column is likelier than the mode of its multinomial law.
        let mode = |column: u64| {
            let mut x = rows
                .iter()
                .map(|&row| (u128::from(row) * u128::from(column) / u128::from(mass)) as u64)
                .collect_vec();
            for _ in x.iter().sum()..column {
                let gain = |i: &usize| rows[*i] as f64 / (x[*i] as f64 + 1.0);
                let best = (0..x.len()).max_by(|i, j| gain(i).total_cmp(&gain(j))).unwrap_or(0);
                x[best] += 1;
            }
            x.iter().zip(&logs).map(|(&x, log)| x as f64 * log - ln_factorial(x)).sum::<f64>()
        };
        let runs = || columns.iter().dedup_with_count();
        let each_column =
            |f: &dyn Fn(u64) -> f64| runs().map(|(times, &c)| times as f64 * f(c)).sum::<f64>();
        let by_columns = each_column(&|column| uneven(column, &mut rows.iter()));
        let by_rows: f64 = rows.iter().map(|&row| uneven(row, &mut columns.iter().rev())).sum();
        let top = each_column(&ln_factorial);
        let entropy = rows.iter().zip(&logs).map(|(&row, log)| row as f64 * log).sum::<f64>();
        let (least, most) = (top - by_columns.min(by_rows), top + each_column(&mode) - entropy);
        Node { least, most, paths: FxHashMap::default() }
    }
}

/// Visits the ways to take `left` from the places of `room` from `place` on, of which there is `space`
/// in all. Among places of equal room, it takes only the ways that do not rise.
fn shares(
    room: &[u64],
    x: &mut [u64],
    place: usize,
    [left, space]: [u64; 2],
    visit: &mut impl FnMut(&[u64]) -> Result<()>,
) -> Result<()> {
    let Some(&own) = room.get(place) else { return visit(x) };
    let equals = room[place..].iter().take_while(|&&other| other == own).count() as u64;
    let most = if place > 0 && room[place - 1] == own { x[place - 1] } else { own };
    for part in left.saturating_sub(space - equals * own).div_ceil(equals)..=most.min(left) {
        x[place] = part;
        shares(room, x, place + 1, [left - part, space - own], visit)?;
    }
    Ok(())
}

/// How many ways one of those stands for.
fn rearrangements(room: &[u64], x: &[u64]) -> UBig {
    let (mut ways, mut same_room, mut same_part) = (UBig::ONE, 1u64, 1u64);
    for i in 1..x.len() {
        same_room = if room[i] == room[i - 1] { same_room + 1 } else { 1 };
        same_part = if same_room > 1 && x[i] == x[i - 1] { same_part + 1 } else { 1 };
        if same_room > same_part {
            ways = ways * same_room / same_part;
        }
    }
    ways
}

struct Network<'a> {
    observed: UBig,
    /// The logarithm of that lies between these.
    below: f64,
    above: f64,
    allowance: &'a Allowance<'a>,
    /// The cost of one product or quotient of weights.
    arithmetic: f64,
    /// The sum so far, the next stage, and the memory of both stages.
    likelier: UBig,
    next: FxHashMap<Vec<u64>, Node>,
    bytes: f64,
}

/// The total weight of the tables that weigh more than the observed one, whose columns are the rows
/// of `transposed`, in ascending order of their sums. No margin may be 0.
pub(super) fn likelier(transposed: &Table, allowance: &Allowance) -> Result<UBig> {
    let margins = transposed.margins()?;
    let rows = margins.columns().counts().iter().copied().sorted().rev().collect_vec();
    let columns = margins.rows().counts();
    let observed = Weight::new(transposed.entries(), rows.len()).at(transposed.entries()).clone();
    let log: f64 = transposed.rows().map(|column| ln_multinomial(column.iter().copied())).sum();
    let margin = MARGIN * transposed.entries().len() as f64 * (1.0 + ln_factorial(margins.mass()));
    let words = ln_multinomial(rows.iter().copied()).max(0.0) / 44.0;
    let mut network = Network {
        observed,
        below: log - margin,
        above: log + margin,
        allowance,
        arithmetic: 30.0 + 6.0 * words,
        likelier: UBig::ZERO,
        next: FxHashMap::default(),
        bytes: 0.0,
    };
    let mut stage = vec![(rows, FxHashMap::from_iter([(UBig::ONE, (0.0, UBig::ONE))]))];
    for first in 0..columns.len() - 1 {
        let held = network.bytes;
        for (node, paths) in stage {
            let paths =
                paths.into_iter().map(|(weight, (log, tables))| Path { weight, log, tables });
            let paths = paths.sorted_unstable_by(|a, b| a.log.total_cmp(&b.log)).collect_vec();
            network.leave(&node, &paths, columns[first], &columns[first + 1..])?;
        }
        network.bytes -= held;
        let reached = network.next.drain().map(|(rows, node)| (rows, node.paths));
        stage = reached.filter(|(_, paths)| !paths.is_empty()).collect();
    }
    Ok(network.likelier)
}

impl Network<'_> {
    /// Extends the paths of a node, from the lightest up, by each way to fill a column.
    fn leave(&mut self, node: &[u64], paths: &[Path], column: u64, later: &[u64]) -> Result<()> {
        let m = node.len();
        let product = |a: &UBig, b: &UBig| 40.0 + (a.bit_len() * b.bit_len()) as f64 / 4096.0;
        // At index i, the weight of all the partial tables on the paths from i up.
        let mut heavier = vec![UBig::ZERO; paths.len() + 1];
        for (i, path) in paths.iter().enumerate().rev() {
            heavier[i] = &heavier[i + 1] + &path.weight * &path.tables;
        }
        // The weight of the column, and that times the weight of all that can follow it.
        let (mut edge, mut onward): (Option<Weight>, Option<Weight>) = (None, None);
        let (mut parts, mut rest, mut steps) =
            (vec![0; 2 * m], vec![0; m], self.arithmetic * (paths.len() + 30) as f64);
        let mut visit = |x: &[u64]| {
            steps += EDGE_STEPS + 4.0 * m as f64;
            if steps > 1e5 {
                self.allowance.spend(std::mem::take(&mut steps))?;
                self.allowance.hold(self.bytes)?;
            }
            (0..m).for_each(|i| (parts[i], rest[i]) = (x[i], node[i] - x[i]));
            parts[m..].copy_from_slice(&rest);
            let (log, mut child) = (ln_multinomial(x.iter().copied()), None);
            let (least, most) = if later.len() == 1 {
                let only = ln_multinomial(rest.iter().copied());
                (only, only)
            } else {
                rest.sort_unstable_by(|a, b| b.cmp(a));
                if !self.next.contains_key(&rest) {
                    steps += (200 + 10 * m * (m + later.len())) as f64;
                    self.bytes += (200 + 8 * m) as f64;
                    self.next.insert(rest.clone(), Node::new(&rest, later));
                }
                let known = child.insert(self.next.get_mut(&rest).expect("it is there now"));
                (known.least, known.most)
            };
            let open = paths.partition_point(|path| path.log + log + most < self.below);
            if open == paths.len() {
                return Ok(());
            }
            let sure =
                open + paths[open..].partition_point(|path| path.log + log + least <= self.above);
            let ways = rearrangements(node, x);
            if let Some(child) = child.as_mut().filter(|_| open < sure) {
                let edge = edge.get_or_insert_with(|| Weight::new(x, m)).at(x);
                for path in &paths[open..sure] {
                    let weight = &path.weight * edge;
                    let bytes = 200.0 + weight.bit_len() as f64 / 4.0;
                    steps += product(&path.weight, edge) + self.arithmetic;
                    let fresh = || {
                        self.bytes += bytes;
                        (path.log + log, UBig::ZERO)
                    };
                    child.paths.entry(weight).or_insert_with(fresh).1 += &path.tables * &ways;
                }
            }
            if sure < paths.len() || child.is_none() {
                let onward = onward.get_or_insert_with(|| Weight::new(&parts, m)).at(&parts);
                // With one column to go, the tables that are still open are whole.
                let close = if child.is_none() { &paths[open..sure] } else { &[] };
                let likelier = close.iter().filter(|path| &path.weight * onward > self.observed);
                let past = likelier
                    .fold(heavier[sure].clone(), |sum, path| sum + &path.weight * &path.tables);
                steps += 2.0 * self.arithmetic + product(&past, onward) * (1 + close.len()) as f64;
                self.likelier += past * ways * onward;
            }
            Ok(())
        };
        shares(node, &mut vec![0; m], 0, [column, node.iter().sum()], &mut visit)?;
        self.allowance.spend(steps)
    }
}
