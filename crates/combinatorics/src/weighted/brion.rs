//! Weighted counts by Brion's formula, modulo primes.
//!
//! The count is the sum over the [trees](crate::trees) of w^v / ∏ (1 − u_e). Here v is the tree's
//! vertex, e runs over the cells outside the tree, and u_e is the weight of the cycle that e closes:
//! the product of the weights that it raises, over those that it lowers. Two limits remove the poles.
//!
//! - Each zero weight is s, and s goes to 0. A cycle that raises more zeros than it lowers has the
//!   factor 1, one that raises fewer has 0, and in any other the zeros cancel.
//! - Each weight gains a factor exp(t·2^e), so that u becomes u·exp(bt) with b ≠ 0. A tree with q
//!   cycles of weight 1 has a pole of order q, and gives its constant term in t.
//!
//! A factor 1/(1 − u·eˣ) has the logarithmic derivative g = u·eˣ/(1 − u·eˣ), and g′ = g + g². For u = 1
//! it is −1/x times a factor whose logarithmic derivative h has h′ + (2h + 1)/x = h + h².

use std::hash::Hash;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::Pow;
use positrans_base::meter::tick;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::estimate::words;
use crate::modular::{Field, from_residues};
use crate::trees::{self, Cells, Tree};
use crate::{Allowance, Cost, Matrix, Result};

/// The cost of one prime for each tree and for each cycle, where D cells lie outside a tree.
fn steps_of(dimension: f64) -> (f64, f64) {
    (60.0 + dimension * (6.0 + dimension / 2.0), 500.0 + dimension * dimension)
}

/// The primes, and putting their residues together.
fn residue_steps(primes: f64, each: f64) -> f64 {
    primes * (each + 5e4 + 4.0 * primes)
}

pub(super) fn cost(rows: &[u64], columns: &[u64], weight_bits: f64) -> Cost {
    if rows.is_empty() {
        return Cost::IMPOSSIBLE;
    }
    let (vertices, walk) = trees::cost(rows, columns);
    let dimension = ((rows.len() - 1) * (columns.len() - 1)) as f64;
    let primes = words(rows, columns.len(), weight_bits);
    let ((tree, cycle), cycles) = (steps_of(dimension), vertices.powf(0.8) * 2.0);
    let steps = walk.steps * 2.0 + residue_steps(primes, vertices * tree + cycles * cycle);
    let bytes = walk.bytes + vertices * 4.0 * (rows.len() * columns.len()) as f64 + 64.0 * primes;
    if walk == Cost::IMPOSSIBLE { walk } else { Cost { steps, bytes } }
}

/// Distinct things, numbered as they first come.
struct Numbered<T>(FxHashMap<T, u32>);

impl<T: Hash + Eq> Numbered<T> {
    fn of(&mut self, thing: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(thing).or_insert(next)
    }

    fn into_vec(self) -> Vec<T> {
        self.0.into_iter().sorted_by_key(|(_, number)| *number).map(|(thing, _)| thing).collect()
    }
}

/// What all the primes share.
struct Cones {
    /// The cells that a cycle raises, and those that it lowers.
    cycles: Vec<[Cells; 2]>,
    /// A cell and an amount in it.
    powers: Vec<(usize, u64)>,
    /// For each tree, the numbers of its D cycles and then of its powers.
    trees: Vec<u32>,
    dimension: usize,
}

/// The weighted count for positive margins.
pub(super) fn weighted_count(
    rows: &[u64],
    columns: &[u64],
    weights: &Matrix<BigInt>,
    allowance: &Allowance,
) -> Result<BigInt> {
    let (m, n) = (rows.len(), columns.len());
    let vertices = trees::vertices(rows, columns, allowance)?;
    allowance.hold(vertices.len() as f64 * (150 + 4 * m * n) as f64)?;
    let (mut cycles, mut powers, mut trees) =
        (Numbered(Default::default()), Numbered(Default::default()), Vec::new());
    for &cells in &vertices {
        allowance.spend((60 * m * n) as f64)?;
        let tree = Tree::new(cells, m, n);
        trees.extend(tree.outside().map(|cell| cycles.of(tree.cycle(cell))));
        trees.extend(tree.vertex(rows, columns).map(|power| powers.of(power)));
    }
    let dimension = (m - 1) * (n - 1);
    let cones = Cones { cycles: cycles.into_vec(), powers: powers.into_vec(), trees, dimension };

    let mass: u64 = rows.iter().sum();
    let largest = weights
        .rows()
        .map(|row| row.iter().map(BigInt::magnitude).max().expect("there are columns"))
        .collect_vec();
    let (tree, cycle) = steps_of(cones.dimension as f64);
    let each = vertices.len() as f64 * tree
        + cones.cycles.len() as f64 * cycle
        + (cones.powers.len() * 4 * (1 + mass.ilog2() as usize)) as f64;
    let length = |weight: &BigUint| (weight.max(&1u8.into()) - 1u8).bits() as f64;
    let bits: f64 = largest.iter().zip(rows).map(|(&k, &row)| length(k) * row as f64).sum();
    let tables = trees::most_tables(rows, columns);
    allowance.book(residue_steps((bits + tables.bits() as f64) / 62.0 + 1.0, each))?;
    let powers = largest.iter().zip(rows).map(|(&weight, &row)| Pow::pow(weight, row));
    let bound = tables * powers.product::<BigUint>();
    Ok(from_residues(&bound, |field| {
        cones.sum(field, &weights.entries().iter().map(|weight| field.reduce(weight)).collect_vec())
    }))
}

/// A cycle's factor is `scale`, over t if it has a pole, times a series that starts with 1.
struct Factor {
    scale: u64,
    has_pole: bool,
    /// b, and the constant term of g or h.
    slope: u64,
    first: u64,
}

fn cells_of(cells: Cells) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(cells), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

impl Cones {
    /// The sum over the trees; `None` if the prime divides the b of a pole.
    fn sum(&self, field: Field, weights: &[u64]) -> Option<u64> {
        let doubling = std::iter::successors(Some(field.element(1)), |&a| Some(field.add(a, a)));
        let reciprocal = |k| field.inverse(field.element(k)).unwrap_or(0);
        let reciprocals = (0..self.dimension as u64 + 3).map(reciprocal).collect();
        let exponents = doubling.take(weights.len()).collect();
        let at = Residues { field, weights, exponents, reciprocals };
        let factors = self.cycles.par_iter().with_min_len(128).map(|cycle| at.factor(cycle));
        let factors: Vec<Factor> = factors.collect::<Option<_>>()?;

        let trees = || self.trees.par_chunks(weights.len()).with_min_len(256);
        let order = trees().map(|tree| poles(&tree[..self.dimension], &factors)).max().unwrap_or(0);
        let mut series = vec![0; order * factors.len()];
        let each = series.par_chunks_mut(order.max(1)).zip(&factors).with_min_len(128);
        each.for_each(|(g, factor)| at.logarithmic_derivative(factor, g));

        let power = |&(cell, amount): &(usize, u64)| {
            (field.pow(weights[cell], amount), field.mul(at.exponents[cell], field.element(amount)))
        };
        let powers = self.powers.iter().map(power).collect_vec();
        let term = |[log, product]: &mut [Vec<u64>; 2], tree: &[u32]| {
            tick(steps_of(self.dimension as f64).0);
            let (cycles, own) = tree.split_at(self.dimension);
            let own = || own.iter().map(|&power| powers[power as usize]);
            let scales = cycles.iter().map(|&cycle| factors[cycle as usize].scale);
            let scale = scales.chain(own().map(|power| power.0)).reduce(|x, y| field.mul(x, y));
            let (scale, q) = (scale.unwrap_or(0), poles(cycles, &factors));
            if q == 0 || scale == 0 {
                return scale;
            }
            // The logarithmic derivative of the tree's term is the sum of those of its factors.
            log[..q].fill(0);
            log[0] = own().fold(0, |sum, power| field.add(sum, power.1));
            for &cycle in cycles {
                let terms = log[..q].iter_mut().zip(&series[cycle as usize * order..]);
                terms.for_each(|(sum, &g)| *sum = field.add(*sum, g));
            }
            field.mul(scale, at.coefficient(&log[..q], product))
        };
        let room = || [vec![0; order], vec![field.element(1); order + 1]];
        Some(trees().map_init(room, term).reduce(|| 0, |x, y| field.add(x, y)))
    }
}

fn poles(cycles: &[u32], factors: &[Factor]) -> usize {
    cycles.iter().filter(|&&cycle| factors[cycle as usize].has_pole).count()
}

/// The weights, the exponents 2^e and the reciprocals 1/k, modulo one prime.
struct Residues<'a> {
    field: Field,
    weights: &'a [u64],
    exponents: Vec<u64>,
    reciprocals: Vec<u64>,
}

impl Residues<'_> {
    /// The factor 1/(1 − u·exp(bt)) of a cycle that raises some cells and lowers others.
    fn factor(&self, cycle: &[Cells; 2]) -> Option<Factor> {
        tick(500.0);
        let (field, one) = (self.field, self.field.element(1));
        let add = |(zeros, product, sum), e: usize| match self.weights[e] {
            0 => (zeros + 1, product, field.add(sum, self.exponents[e])),
            weight => (zeros, field.mul(product, weight), field.add(sum, self.exponents[e])),
        };
        let side = |cells| cells_of(cells).fold((0, one, 0), add);
        let [(raised, up, plus), (lowered, down, minus)] = cycle.map(side);
        let (slope, has_pole) = (field.sub(plus, minus), raised == lowered && up == down);
        let (scale, first) = if raised != lowered {
            (if raised > lowered { one } else { 0 }, 0)
        } else if has_pole {
            (field.inverse(field.sub(0, slope))?, field.sub(0, self.reciprocals[2]))
        } else {
            let inverse = field.inverse(field.sub(down, up))?;
            (field.mul(down, inverse), field.mul(up, inverse))
        };
        Some(Factor { scale, has_pole, slope, first })
    }

    /// The first coefficients of g or h, from its differential equation, and then with x = bt.
    fn logarithmic_derivative(&self, factor: &Factor, g: &mut [u64]) {
        let (field, offset) = (self.field, 2 * usize::from(factor.has_pole));
        g[0] = factor.first;
        for k in 1..g.len() {
            let square = field.dot(g[..k].iter().zip(g[..k].iter().rev()));
            g[k] = field.mul(field.add(g[k - 1], square), self.reciprocals[k + offset]);
        }
        let mut power = field.element(1);
        for coefficient in g {
            power = field.mul(power, factor.slope);
            *coefficient = field.mul(*coefficient, power);
        }
    }

    /// The coefficient of t^q in the series 1 + ⋯ whose logarithmic derivative has these q first.
    fn coefficient(&self, log: &[u64], series: &mut [u64]) -> u64 {
        for k in 1..=log.len() {
            let convolved = self.field.dot(log.iter().zip(series[..k].iter().rev()));
            series[k] = self.field.mul(convolved, self.reciprocals[k]);
        }
        series[log.len()]
    }
}
