//! What each route is expected to cost. The constants are fitted to measured running times.
//! Nothing here affects a value: a poor estimate costs time or refuses too early.

use itertools::Itertools;

use crate::{Cost, Histogram, Margins};

/// Indices of states are `u32`s.
const MOST_STATES: f64 = u32::MAX as f64;

/// ln Γ(x + 1), by Stirling's series.
fn ln_factorial(x: f64) -> f64 {
    let z = x + 1.0;
    (z - 0.5) * z.ln() - z + 0.5 * std::f64::consts::TAU.ln() + 1.0 / (12.0 * z)
}

/// ln |Σ(bins, mass)|.
fn ln_compositions(mass: f64, bins: usize) -> f64 {
    let bars = bins.saturating_sub(1) as f64;
    let (small, large) = (mass.min(bars), mass.max(bars));
    if small > 64.0 {
        return ln_factorial(small + large) - ln_factorial(small) - ln_factorial(large);
    }
    (1..=small as u32).map(|k| (1.0 + large / f64::from(k)).ln()).sum()
}

fn compositions(mass: u64, bins: usize) -> f64 {
    ln_compositions(mass as f64, bins).exp()
}

/// ln of the ways to fill all the rows but the largest, which bounds the number of tables.
fn ln_fillings(rows: &[u64], width: usize) -> f64 {
    let ways = rows.iter().map(|&row| ln_compositions(row as f64, width)).collect_vec();
    ways.iter().sum::<f64>() - ways.iter().copied().fold(0.0, f64::max)
}

fn ln_most_tables(rows: &[u64], columns: &[u64]) -> f64 {
    ln_fillings(rows, columns.len()).min(ln_fillings(columns, rows.len()))
}

/// The machine words in a weighted count.
fn words(rows: &[u64], width: usize, weight_bits: f64) -> f64 {
    let mass: f64 = rows.iter().map(|&row| row as f64).sum();
    let growth = if weight_bits > 1.0 { mass * weight_bits } else { 0.0 };
    1.0 + (growth + ln_fillings(rows, width) / std::f64::consts::LN_2) / 64.0
}

/// One multiply-and-add in a sweep.
fn sweep_step(words: f64, weight_bits: f64) -> f64 {
    3.0 + words * (weight_bits / 64.0).ceil()
}

fn box_size(sides: &[u64]) -> f64 {
    sides.iter().map(|&side| side as f64 + 1.0).product()
}

/// Weighing one table.
pub(crate) fn one_table(rows: &[u64], columns: &[u64], weight_bits: f64) -> Cost {
    let words = words(rows, columns.len(), weight_bits);
    let cells = rows.len() as f64 * columns.len() as f64;
    Cost { steps: 80.0 * cells + 10.0 * words.powf(1.6), bytes: 64.0 * (words + cells) }
}

pub(crate) fn enumeration(rows: &[u64], columns: &[u64], weight_bits: f64) -> Cost {
    let table = one_table(rows, columns, weight_bits);
    Cost { steps: ln_most_tables(rows, columns).exp() * table.steps, ..table }
}

pub(crate) fn sweep(rows: &[u64], columns: &[u64], weight_bits: f64) -> Cost {
    let (states, words) = (box_size(columns), words(rows, columns.len(), weight_bits));
    if states > MOST_STATES {
        return Cost::IMPOSSIBLE;
    }
    let steps = 2.0 * states * columns.len() as f64 * sweep_step(words, weight_bits);
    let levels: f64 = columns.iter().map(|&column| column as f64).sum();
    Cost {
        steps: steps + 100.0 * levels,
        bytes: states * (12.0 + 8.0 * words) + levels * (64.0 + 8.0 * words),
    }
}

pub(crate) fn permanent(order: usize, weight_bits: f64) -> Cost {
    if order > 64 {
        return Cost::IMPOSSIBLE;
    }
    let n = order as f64;
    let sum_bits = weight_bits + n.log2().ceil();
    let words = 1.0 + n * sum_bits / 62.0;
    let (term, setup) = if sum_bits <= 62.0 {
        (3.0 * n + words * words, 2e3)
    } else {
        (words * n * 4.0, words * 3e4)
    };
    Cost {
        steps: (n - 1.0).exp2() * term + setup + words * n * n * weight_bits / 8.0,
        bytes: 64.0 * n * n,
    }
}

/// The finished triangle of big integers.
fn triangle(points: &[Histogram], weight_bits: f64) -> (f64, Cost) {
    let (bins, mass) = (points[0].bins(), points[0].mass());
    let words = words(&vec![mass.div_ceil(bins as u64); bins], bins, weight_bits);
    let pairs = (points.len() as f64).powi(2) / 2.0;
    (words, Cost { steps: pairs * (40.0 + words), bytes: pairs * (56.0 + 8.0 * words) })
}

pub(crate) fn whole_sweep(points: &[Histogram], weight_bits: f64) -> Cost {
    let (bins, mass) = (points[0].bins(), points[0].mass());
    let monomials = compositions(mass, bins + 1);
    if monomials > MOST_STATES {
        return Cost::IMPOSSIBLE;
    }
    let (words, output) = triangle(points, weight_bits);
    let d = bins as f64;
    let below_the_top = monomials - compositions(mass, bins);
    // A branch sweeps at most every monomial below the top degree, and most begin near the top.
    let branches = points.len() as f64
        * if compositions(mass, bins) < 2.0 * points.len() as f64 { 1.0 } else { d };
    let steps = branches * d * below_the_top * sweep_step(words, weight_bits) / 2.0;
    let setup = monomials * (50.0 + 4.0 * d) + mass as f64 * 200.0;
    let alive = monomials * 8.0 * words * 2.0 * d.min(mass as f64) + mass as f64 * 100.0 * d;
    Cost {
        steps: steps + setup + output.steps,
        bytes: alive + 8.0 * d * below_the_top + output.bytes,
    }
}

/// `one_pair` gives the cost of a point against itself, which stands for its whole row.
pub(crate) fn pair_by_pair(
    points: &[Histogram],
    weight_bits: f64,
    one_pair: impl Fn(&[u64]) -> Cost,
) -> Cost {
    let mut total = triangle(points, weight_bits).1;
    let mut scratch: f64 = 0.0;
    for point in points {
        let cost = one_pair(&point.positive_counts());
        total.steps += (cost.steps + 3e3) * (points.len() as f64 + 1.0) / 2.0;
        scratch = scratch.max(cost.bytes);
    }
    Cost { steps: total.steps, bytes: total.bytes + 2.0 * scratch }
}

pub(crate) fn brion(rows: &[u64], columns: &[u64]) -> Cost {
    let (m, n) = (rows.len().min(columns.len()) as f64, rows.len().max(columns.len()) as f64);
    // Klee and Witzgall's count of vertices for equal margins and n = km + 1, read for real k.
    let vertices = ((m - 2.0) * n.ln() + ln_factorial(n) - m * ln_factorial((n - 1.0) / m)).exp();
    let dimension = (m - 1.0) * (n - 1.0);
    let primes = 1.0 + ln_most_tables(rows, columns) / 43.0;
    let term = 200.0 + 2.5 * dimension * dimension;
    Cost {
        steps: vertices * (90.0 * dimension + primes * term) + primes * 5e4,
        bytes: 150.0 * vertices,
    }
}

/// For each size, how many partitions fit inside a shape; `None` if that takes too long to find.
fn partitions_inside(descending: &[u64]) -> Option<Vec<f64>> {
    let size: f64 = descending.iter().map(|&part| part as f64).sum();
    if size * (size + descending.len() as f64) > 3e7 {
        return None;
    }
    // by_part[p][s]: the lower rows have size s, and the top one of them is at most p.
    let mut by_part = vec![vec![1.0]];
    let mut below = 0;
    for &most in descending.iter().rev() {
        below += most as usize;
        let mut running = vec![0.0; below + 1];
        let add = |part: usize| {
            let lower = &by_part[part.min(by_part.len() - 1)];
            running[part..].iter_mut().zip(lower).for_each(|(total, ways)| *total += ways);
            running.clone()
        };
        by_part = (0..=most as usize).map(add).collect();
    }
    by_part.pop()
}

/// The partitions of `total` whose parts come in `colours` colours.
fn coloured_partitions(total: u64, colours: u64) -> f64 {
    if total > 40 || colours > 40 {
        return f64::INFINITY;
    }
    let mut ways = vec![0.0; total as usize + 1];
    ways[0] = 1.0;
    for (_, part) in itertools::iproduct!(0..colours, 1..ways.len()) {
        (part..ways.len()).for_each(|sum| ways[sum] += ways[sum - part]);
    }
    ways[total as usize]
}

/// For margins in ascending order.
pub(crate) fn sorted_margins(rows: &[u64], columns: &[u64]) -> Cost {
    let descending = columns.iter().rev().copied().collect_vec();
    let inside = partitions_inside(&descending);
    let (n, largest) = (columns.len(), descending[0]);
    let words = words(rows, n, 1.0);
    let mass: u64 = columns.iter().sum();
    let (mut left, mut states, mut most, mut steps) = (mass, 1.0, 1.0_f64, 0.0);
    for (row, times) in rows[..rows.len() - 2].iter().dedup_with_count().map(|(t, &r)| (r, t)) {
        let moves = compositions(row, n).min(coloured_partitions(row, largest));
        for _ in 0..times {
            // A row's entries are about geometric, and must all fit in what their columns have left.
            let overflowing =
                (row as f64 / (row as f64 + n as f64)).powf(left as f64 / n as f64 / 2.0 + 1.0);
            let fitting = (1.0 - overflowing).powf(n as f64).max(0.1);
            steps += states * moves * fitting * (30.0 + 3.0 * n as f64 + 2.0 * words);
            left -= row;
            let shapes = match &inside {
                Some(inside) => inside[left as usize],
                None => compositions(left.min(mass - left), n)
                    .min(compositions(left.min(mass - left), largest.min(1 << 20) as usize)),
            };
            states = shapes.min(states * moves);
            most = most.max(states);
        }
    }
    let last = rows[rows.len() - 2] as f64 + 1.0;
    steps += states * last * n as f64 * (15.0 + words);
    Cost {
        steps,
        bytes: 4.0 * most * (100.0 + 8.0 * (n as f64 + words)) + last * (112.0 + 16.0 * words),
    }
}

pub(crate) fn kostka(shape: &[u64], strips: &[u64]) -> Cost {
    let inside = partitions_inside(shape);
    let rows = shape.len();
    let (mut size, mut states, mut most, mut steps) = (0, 1.0, 1.0_f64, 0.0);
    let total: u64 = shape.iter().sum();
    let words = 1.0 + strips.len() as f64 * (rows as f64 + 1.0).log2() / 64.0;
    // The first row is fixed by the size and the other rows.
    let mut lower_rows = 1.0;
    for (letter, &cells) in strips.iter().enumerate() {
        if (1..rows).contains(&letter) {
            lower_rows *= shape[letter] as f64 + 1.0;
        }
        size += cells;
        let shapes = inside.as_ref().map_or(f64::INFINITY, |by_size| by_size[size as usize]);
        let ceiling = lower_rows.min(compositions(total - size, rows)).min(shapes);
        let moves = compositions(cells, rows.min(letter + 1)).min(ceiling);
        steps += states * moves * (60.0 + 8.0 * rows as f64 + words);
        states = (states * moves).min(ceiling);
        most = most.max(states);
    }
    Cost { steps, bytes: 3.0 * most * (100.0 + 8.0 * (rows as f64 + words)) }
}

/// Fisher's test over this many tables, or over as many as there might be.
pub(crate) fn fisher(margins: &Margins, tables: Option<f64>) -> Cost {
    let (rows, columns) = (margins.rows().positive_counts(), margins.columns().positive_counts());
    let tables = tables.unwrap_or_else(|| ln_most_tables(&rows, &columns).exp());
    let mass = margins.mass() as f64;
    // The weights are at most N!/c!, but the factorials on the way to them are larger.
    let entropy: f64 = columns.iter().map(|&c| c as f64 * (mass / c as f64).log2()).sum();
    let spread = margins.mass() - columns.iter().max().unwrap_or(&0);
    let (words, scratch) = (1.0 + entropy / 64.0, spread as f64 * (mass + 1.0).log2() / 64.0);
    let (height, width) = margins.shape();
    let table = 150.0 + 10.0 * (height * width) as f64 + 6.0 * words;
    Cost {
        steps: tables * table + 64.0 * words * words + scratch * scratch,
        bytes: 64.0 * (words + scratch),
    }
}
