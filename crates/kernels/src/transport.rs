//! Optimal transport between histograms.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use positrans_combinatorics::{Cost, Histogram, Limits, Margins, Matrix, Table};

use crate::gram::{common_shape, lower_triangle, margins, pairs};
use crate::number::reduced;
use crate::{Error, Gram, RationalMatrix};

/// An optimal table, with a solution (u, v) of the dual program that shows it to be optimal:
/// u_i + v_j ≤ m_ij everywhere, and ⟨u,r⟩ + ⟨v,c⟩ is the cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transport {
    /// d_M(r,c), the least ⟨X,M⟩.
    pub cost: BigRational,
    /// A table that attains it.
    pub table: Table,
    /// u.
    pub row_potentials: Vec<BigRational>,
    /// v.
    pub column_potentials: Vec<BigRational>,
}

/// Solves the transportation problem by shortest paths with scaling of the amounts, in
/// O(d³ log N) operations. Ties and empty bins need no special care, and costs may be negative.
///
/// ```
/// # use positrans_combinatorics::{Histogram, Limits, Margins};
/// # use positrans_kernels::{transport, RationalMatrix};
/// let margins = Margins::new(Histogram::new(vec![3, 0, 1])?, Histogram::new(vec![0, 2, 2])?)?;
/// let line = RationalMatrix::from_integer_fn(3, |i, j| i.abs_diff(j));
/// assert_eq!(transport(&margins, &line, Limits::default())?.cost.to_string(), "4");
/// # Ok::<(), positrans_kernels::Error>(())
/// ```
pub fn transport(
    margins: &Margins,
    costs: &RationalMatrix,
    limits: Limits,
) -> Result<Transport, Error> {
    costs.require_shape("costs", margins.shape())?;
    limits.admit("this transport problem", estimate(costs, margins.mass(), 1.0))?;
    let (table, u, v) = Solver::new(costs).solve(margins);
    let fraction = |numerator| reduced(numerator, costs.denominator().clone());
    Ok(Transport {
        cost: fraction(total(&table, costs)),
        table,
        row_potentials: u.into_iter().map(fraction).collect(),
        column_potentials: v.into_iter().map(fraction).collect(),
    })
}

/// The matrix of d_M for a symmetric M.
pub fn transport_gram(
    points: &[Histogram],
    costs: &RationalMatrix,
    limits: Limits,
) -> Result<Gram, Error> {
    let (bins, mass) = common_shape(points)?.unwrap_or((costs.shape().0, 0));
    costs.require_symmetric("costs", bins)?;
    limits.admit("this matrix of transport costs", estimate(costs, mass, pairs(points.len())))?;
    let solver = Solver::new(costs);
    let entry = |i, j| Ok(total(&solver.solve(&margins(points, i, j)?).0, costs));
    Ok(Gram {
        lower: lower_triangle(points.len(), entry)?,
        denominator: costs.denominator().clone(),
    })
}

fn estimate(costs: &RationalMatrix, mass: u64, problems: f64) -> Cost {
    let (m, n) = (costs.shape().0 as f64, costs.shape().1 as f64);
    let paths = (mass as f64).min((m + n) * (2.0 + mass as f64 / (m + n)).log2());
    let words = costs.growth() / 64.0;
    let operation = if words < 1.0 { 1.0 } else { 20.0 + words };
    let steps = 1e3 + (paths * (m.min(n) + 1.0) * m.max(n) + m * n) * operation;
    Cost { steps: problems * steps, bytes: problems * (64.0 + 8.0 * words) + 32.0 * m * n }
}

/// ⟨X,M⟩ times M's denominator.
fn total(table: &Table, costs: &RationalMatrix) -> BigInt {
    let cells = table.entries().iter().zip(costs.numerators().entries());
    cells.filter(|(amount, _)| **amount > 0).map(|(&amount, cost)| cost * amount).sum()
}

enum Solver<'a> {
    /// Costs under 2⁶³ leave 64 bits for the sums along paths and for the number of paths.
    Small(Matrix<i128>),
    Big(&'a Matrix<BigInt>),
}

impl<'a> Solver<'a> {
    fn new(costs: &'a RationalMatrix) -> Self {
        if costs.growth() < 64.0 {
            return Solver::Small(
                costs.numerators().map(|cost| cost.to_i128().expect("under 64 bits")),
            );
        }
        Solver::Big(costs.numerators())
    }

    fn solve(&self, margins: &Margins) -> (Table, Vec<BigInt>, Vec<BigInt>) {
        match self {
            Solver::Small(costs) => Flow::optimal(margins, costs),
            Solver::Big(costs) => Flow::optimal(margins, costs),
        }
    }
}

/// A partial table with potentials: m_ij − u_i − v_j is never negative, and is 0 where x_ij > 0.
struct Flow<'a, T> {
    costs: &'a Matrix<T>,
    table: Table,
    supply: Vec<u64>,
    demand: Vec<u64>,
    u: Vec<T>,
    v: Vec<T>,
}

impl<T: Signed + Ord + Clone + Into<BigInt>> Flow<'_, T> {
    fn optimal(margins: &Margins, costs: &Matrix<T>) -> (Table, Vec<BigInt>, Vec<BigInt>) {
        let mut flow = Flow {
            costs,
            table: costs.map(|_| 0),
            supply: margins.rows().counts().to_vec(),
            demand: margins.columns().counts().to_vec(),
            u: costs
                .rows()
                .map(|row| row.iter().min().expect("rows are not empty").clone())
                .collect(),
            v: vec![T::zero(); costs.shape().1],
        };
        // Every entry stays a multiple of the unit, so any path can carry one. When a round ends
        // all supplies or all demands are under its unit, so the next needs O(d) paths.
        for unit in (0..=margins.mass().max(1).ilog2()).rev().map(|bit| 1 << bit) {
            while let Some(source) = flow.supply.iter().position(|&left| left >= unit)
                && flow.demand.iter().any(|&left| left >= unit)
            {
                flow.augment(source, unit);
            }
        }
        let integers = |values: Vec<T>| values.into_iter().map(T::into).collect();
        (flow.table, integers(flow.u), integers(flow.v))
    }

    /// Sends a multiple of `unit` from a row to the nearest column that lacks a unit, found by
    /// Dijkstra's method.
    fn augment(&mut self, source: usize, unit: u64) {
        let (m, n) = self.costs.shape();
        let slack =
            |i: usize, j: usize| self.costs[(i, j)].clone() - self.u[i].clone() - self.v[j].clone();
        let mut distance: Vec<T> = (0..n).map(|j| slack(source, j)).collect();
        let (mut row_before, mut column_before) = (vec![source; n], vec![None; m]);
        let (mut open, mut settled): (Vec<usize>, Vec<usize>) = ((0..n).collect(), Vec::new());
        let sink = loop {
            let nearest =
                (0..open.len()).min_by_key(|&k| (&distance[open[k]], self.demand[open[k]] < unit));
            let j = open.swap_remove(nearest.expect("some column lacks a unit"));
            if self.demand[j] >= unit {
                break j;
            }
            settled.push(j);
            for (i, before) in column_before.iter_mut().enumerate() {
                if i != source && before.is_none() && self.table[(i, j)] > 0 {
                    *before = Some(j);
                    for &k in &open {
                        let through = distance[j].clone() + slack(i, k);
                        if through < distance[k] {
                            (distance[k], row_before[k]) = (through, i);
                        }
                    }
                }
            }
        };

        let gap = |j: usize| distance[sink].clone() - distance[j].clone();
        self.u[source] = self.u[source].clone() + distance[sink].clone();
        for (u, before) in self.u.iter_mut().zip(&column_before) {
            if let Some(j) = *before {
                *u = u.clone() + gap(j);
            }
        }
        settled.into_iter().for_each(|j| self.v[j] = self.v[j].clone() - gap(j));

        let path = || {
            std::iter::successors(Some(sink), |&j| column_before[row_before[j]])
                .map(|j| (row_before[j], j))
        };
        let lowered = || path().filter_map(|(i, _)| Some((i, column_before[i]?)));
        let room = lowered()
            .map(|cell| self.table[cell])
            .fold(self.supply[source].min(self.demand[sink]), u64::min);
        let amount = room / unit * unit;
        lowered().for_each(|cell| self.table[cell] -= amount);
        path().for_each(|cell| self.table[cell] += amount);
        self.supply[source] -= amount;
        self.demand[sink] -= amount;
    }
}
