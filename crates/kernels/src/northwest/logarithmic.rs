//! The Northwest kernel on data, in the log domain.
//!
//! By Lemma 1, a Northwest table costs Σ_t m(ρ_t, γ_t). For one word ρ, tabulate
//! P[j][t] = Σ_{s<t} m(ρ_s, j). Any γ then costs one difference of P for each of its non-empty
//! bins, with no branch. The tables of eight words are interleaved, so that the differences are
//! vector instructions, and they hold fixed-point integers, so that nothing cancels and the
//! result does not depend on the processor.

use itertools::Itertools;
use multiversion::multiversion;
use positrans_base::meter::tick;
use positrans_combinatorics::{Cost, Histogram, Limits, Matrix, Permutation, Word};
use rayon::prelude::*;

use super::require_orders;
use crate::gram::exact::{common_shape, triangle_by_rows};
use crate::gram::pairs::Pairs;
use crate::{Error, FloatGram, Result};

const LANES: usize = 8;
/// The most that fixed point may add to the error of a logarithm.
const TOLERANCE: f64 = 1e-10;
/// A term this far below the largest, in the logarithm, is lost in rounding.
const NEGLIGIBLE: f64 = 50.0;
/// The most entries in a table of prefix sums (64 MiB).
const LARGEST_TABLE: f64 = 1_048_576.0;
const WORK: &str = "this Northwest matrix";

/// log N(r,c;K,R) for K = exp(−M), on all pairs of points. M is symmetric and may contain +∞.
///
/// It merges pair by pair instead of using tables when that is cheaper (few points, or a mass far
/// above the number of bins), or when a cost is infinite or too large for fixed point.
pub fn northwest_log_gram(
    points: &[Histogram],
    costs: &Matrix<f64>,
    orders: &[Permutation],
    limits: Limits,
) -> Result<FloatGram> {
    northwest_logs(points, Pairs::Triangle, costs, orders, limits).map(FloatGram::new)
}

/// Each row has the values against the points before it that are wanted, and then its own.
pub(crate) fn northwest_logs(
    points: &[Histogram],
    wanted: Pairs,
    costs: &Matrix<f64>,
    orders: &[Permutation],
    limits: Limits,
) -> Result<Vec<Vec<f64>>> {
    let Some((bins, mass)) = checked_shape(points, costs, orders)? else { return Ok(Vec::new()) };
    let (n, r, d, pairs) =
        (points.len() as f64, orders.len() as f64, bins as f64, wanted.count(points.len()));
    let (table, groups) = (d * (mass as f64 + 1.0), (r / LANES as f64).ceil());
    let tabulated = Cost {
        steps: groups * (n * table * 10.0 + pairs * r * (60.0 + 1.5 * d)),
        bytes: 8.0 * pairs + 8.0 * n * r * d + 128.0 * table,
    };
    let fixed = FixedPoint::new(costs, mass).filter(|_| table <= LARGEST_TABLE);
    let routes = fixed.map(|fixed| (Some(fixed), tabulated)).into_iter();
    match limits.cheapest(
        WORK,
        routes.chain([(None, merging_cost(points.len(), wanted, orders.len(), bins))]),
    )? {
        Some(fixed) => Ok(by_tables(points, wanted, &fixed, orders)),
        None => by_merging(points, wanted, costs, orders, limits),
    }
}

/// The plain twin of [`northwest_log_gram`], which runs the Northwest rule for each pair of points
/// and of permutations.
pub fn northwest_log_gram_by_merging(
    points: &[Histogram],
    costs: &Matrix<f64>,
    orders: &[Permutation],
    limits: Limits,
) -> Result<FloatGram> {
    by_merging(points, Pairs::Triangle, costs, orders, limits).map(FloatGram::new)
}

fn by_merging(
    points: &[Histogram],
    wanted: Pairs,
    costs: &Matrix<f64>,
    orders: &[Permutation],
    limits: Limits,
) -> Result<Vec<Vec<f64>>> {
    let bins = checked_shape(points, costs, orders)?.map_or(0, |(bins, _)| bins);
    limits.admit(WORK, merging_cost(points.len(), wanted, orders.len(), bins))?;
    let ends = |point: &Histogram, order: &Permutation| {
        let occupied = order.images().iter().filter(|&&bin| point.counts()[bin] > 0);
        let running = |total: &mut u64, &bin: &usize| {
            *total += point.counts()[bin];
            Some((bin, *total))
        };
        occupied.scan(0, running).collect_vec()
    };
    let ends = points
        .iter()
        .map(|point| orders.iter().map(|order| ends(point, order)).collect_vec())
        .collect_vec();
    let each = merging_cost(1, wanted, orders.len(), bins).steps;
    let entry = |i: usize, j: usize| {
        tick(each);
        let mut sum = SoftMinimum::EMPTY;
        itertools::iproduct!(&ends[i], &ends[j])
            .for_each(|(rows, columns)| sum.add(merge(rows, columns, costs)));
        sum.logarithm()
    };
    triangle_by_rows(points.len(), |i| {
        Ok((0..wanted.before(i)).chain([i]).map(|j| entry(i, j)).collect())
    })
}

/// The cost of a Northwest table. Each side lists its occupied bins with their running totals.
fn merge(rows: &[(usize, u64)], columns: &[(usize, u64)], costs: &Matrix<f64>) -> f64 {
    let (width, costs) = (costs.shape().1, costs.entries());
    let (mut s, mut t, mut done, mut cost) = (0, 0, 0, 0.0);
    while let (Some(&(i, row_end)), Some(&(j, column_end))) = (rows.get(s), columns.get(t)) {
        let end = row_end.min(column_end);
        cost += (end - done) as f64 * costs[i * width + j];
        done = end;
        s += usize::from(row_end == end);
        t += usize::from(column_end == end);
    }
    cost
}

fn merging_cost(points: usize, wanted: Pairs, orders: usize, bins: usize) -> Cost {
    let steps = wanted.count(points) * (orders as f64).powi(2) * (20.0 + 5.0 * bins as f64);
    Cost {
        steps,
        bytes: 8.0 * wanted.count(points) + 16.0 * points as f64 * orders as f64 * bins as f64,
    }
}

fn checked_shape(
    points: &[Histogram],
    costs: &Matrix<f64>,
    orders: &[Permutation],
) -> Result<Option<(usize, u64)>> {
    let Some((bins, mass)) = common_shape(points)? else { return Ok(None) };
    require_orders(orders, bins)?;
    // NaN fails the comparison with the transpose.
    let overflows =
        |&cost: &f64| cost != f64::INFINITY && !(cost * (mass as f64 + 1.0)).is_finite();
    if costs.shape() != (bins, bins)
        || *costs != costs.transposed()
        || costs.entries().iter().any(overflows)
    {
        let expected = "whose entries, times the mass, are within the range of a double";
        return Err(Error::Invalid(format!(
            "the costs must be a symmetric {bins} × {bins} matrix {expected}"
        )));
    }
    Ok(Some((bins, mass)))
}

/// Σ exp(−cost), kept relative to the least cost so far.
#[derive(Clone, Copy)]
struct SoftMinimum {
    least: f64,
    sum: f64,
}

impl SoftMinimum {
    const EMPTY: SoftMinimum = SoftMinimum { least: f64::INFINITY, sum: 0.0 };

    #[inline]
    fn add(&mut self, cost: f64) {
        if cost < self.least {
            *self = SoftMinimum { least: cost, sum: self.sum * (cost - self.least).exp() + 1.0 };
        } else if cost - self.least < NEGLIGIBLE {
            self.sum += (self.least - cost).exp();
        }
    }

    fn logarithm(self) -> f64 {
        self.sum.ln() - self.least
    }
}

/// Costs as multiples of a unit, so small that N of them sum within an `i64`.
struct FixedPoint {
    costs: Matrix<i64>,
    unit: f64,
}

impl FixedPoint {
    fn new(costs: &Matrix<f64>, mass: u64) -> Option<FixedPoint> {
        let largest = costs.entries().iter().fold(1.0, |most, cost| cost.abs().max(most));
        let unit = ((largest * (mass as f64 + 1.0)).log2().ceil() - 62.0).exp2();
        let close =
            |cost: &f64| ((cost / unit).round() * unit - cost).abs() * mass as f64 <= TOLERANCE;
        let fixed = || FixedPoint { costs: costs.map(|cost| (cost / unit).round() as i64), unit };
        (unit.is_finite() && costs.entries().iter().all(close)).then(fixed)
    }
}

/// One entry of the prefix tables of eight words, on a cache line of its own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([i64; LANES]);

/// Where the run of one letter of a word γ starts and ends in the prefix table.
type Run = (u32, u32);

/// The runs of every point's word for one permutation.
struct Runs {
    runs: Vec<Run>,
    /// Point i has the runs from `bounds[i]` to `bounds[i + 1]`.
    bounds: Vec<usize>,
}

fn by_tables(
    points: &[Histogram],
    wanted: Pairs,
    fixed: &FixedPoint,
    orders: &[Permutation],
) -> Vec<Vec<f64>> {
    let stride = points[0].mass() as usize + 1;
    let runs_for = |order: &Permutation| {
        let mut all = Runs { runs: Vec::new(), bounds: vec![0] };
        for point in points {
            let mut time = 0;
            for &bin in order.images().iter().filter(|&&bin| point.counts()[bin] > 0) {
                let start = bin * stride + time;
                time += point.counts()[bin] as usize;
                all.runs.push((start as u32, (bin * stride + time) as u32));
            }
            all.bounds.push(all.runs.len());
        }
        all
    };
    let runs: Vec<Runs> = orders.par_iter().map(runs_for).collect();
    let row = |table: &mut Vec<Lanes>, (i, point): (usize, &Histogram)| {
        let before = wanted.before(i);
        let mut sums = vec![SoftMinimum::EMPTY; before + 1];
        for group in orders.chunks(LANES) {
            tick((10 * table.len() + (before + 1) * orders.len() * (60 + point.bins())) as f64);
            let words = group.iter().map(|sigma| Word::in_order(point, sigma)).collect_vec();
            let letters =
                |t: usize| std::array::from_fn(|lane| words[lane % words.len()].letters()[t]);
            tabulate(table, &fixed.costs, &(0..stride - 1).map(letters).collect_vec());
            for runs in &runs {
                accumulate(&mut sums[..before], table, runs, 0, group.len(), fixed.unit);
                accumulate(&mut sums[before..], table, runs, i, group.len(), fixed.unit);
            }
        }
        sums.iter().map(|sum| sum.logarithm()).collect()
    };
    let blank = || vec![Lanes::default(); points[0].bins() * stride];
    points.par_iter().enumerate().with_max_len(16).map_init(blank, row).collect()
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn tabulate(table: &mut [Lanes], costs: &Matrix<i64>, letters: &[[usize; LANES]]) {
    // M is symmetric, so its row j serves as its column j.
    for (prefixes, column) in table.chunks_exact_mut(letters.len() + 1).zip(costs.rows()) {
        let mut sum = Lanes::default();
        for (prefix, letters) in prefixes[1..].iter_mut().zip(letters) {
            sum =
                Lanes(std::array::from_fn(|lane| sum.0[lane].wrapping_add(column[letters[lane]])));
            *prefix = sum;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn accumulate(
    sums: &mut [SoftMinimum],
    table: &[Lanes],
    runs: &Runs,
    first: usize,
    lanes: usize,
    unit: f64,
) {
    for (sum, bounds) in sums.iter_mut().zip(runs.bounds[first..].windows(2)) {
        let mut costs = [0i64; LANES];
        for &(start, end) in &runs.runs[bounds[0]..bounds[1]] {
            let (start, end) = (&table[start as usize].0, &table[end as usize].0);
            costs = std::array::from_fn(|lane| {
                costs[lane].wrapping_add(end[lane].wrapping_sub(start[lane]))
            });
        }
        costs[..lanes].iter().for_each(|&cost| sum.add(cost as f64 * unit));
    }
}

#[cfg(test)]
mod tests {
    use positrans_combinatorics::Simplex;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::Sample;

    proptest! {
        #![proptest_config(positrans_testing::seeded(64))]

        #[test]
        fn tables_agree_with_merging(
            bins in 4..7usize, mass in 0..40u64, count in 1..20usize, seed: u64,
            picks in vec(any::<usize>(), 1..8), costs in vec(-3.0..60.0f64, 49),
        ) {
            let simplex = Simplex::new(bins, mass).unwrap();
            let points = picks.iter().map(|k| simplex.unrank(k % simplex.size()).unwrap()).collect_vec();
            let costs = Matrix::from_fn(bins, bins, |i, j| costs[7 * i.max(j) + i.min(j)]);
            let orders = Sample::Seeded { count, seed }.permutations(bins, Limits::NONE).unwrap();
            let fast = FloatGram::new(by_tables(&points, Pairs::Triangle, &FixedPoint::new(&costs, mass).unwrap(), &orders));
            let plain = northwest_log_gram_by_merging(&points, &costs, &orders, Limits::NONE).unwrap();
            for (i, j) in itertools::iproduct!(0..points.len(), 0..points.len()) {
                prop_assert!((fast.entry(i, j) - plain.entry(i, j)).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn fixed_point_declines_costs_that_it_would_blur() {
        let beside = |large: f64| {
            FixedPoint::new(&Matrix::from_fn(2, 2, |i, j| if i == j { 0.1 } else { large }), 256)
        };
        assert!(beside(1e3).is_some());
        assert!(beside(1e15).is_none() && beside(f64::INFINITY).is_none());
    }
}
