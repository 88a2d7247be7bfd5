//! The transportation problem in integers, by shortest paths with scaling of the amounts.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{NumAssignRef, Signed};
use positrans_combinatorics::{Allowance, Matrix};

use crate::Result;

/// Masses are machine words where they come from histograms, and otherwise of any size.
pub(crate) trait Amount: Integer + NumAssignRef + Clone {}
impl<A: Integer + NumAssignRef + Clone> Amount for A {}

/// An optimal plan, and the potentials u and v that show it to be one.
pub(crate) struct Optimum<A> {
    pub table: Matrix<A>,
    pub u: Vec<BigInt>,
    pub v: Vec<BigInt>,
}

/// A partial table with potentials: m_ij − u_i − v_j is never negative, and is 0 where x_ij > 0.
pub(crate) struct Flow<'a, T, A> {
    costs: &'a Matrix<T>,
    table: Matrix<A>,
    supply: Vec<A>,
    demand: Vec<A>,
    u: Vec<T>,
    v: Vec<T>,
}

impl<T: Signed + Ord + Clone + Into<BigInt>, A: Amount> Flow<'_, T, A> {
    /// The supplies and the demands have one total. Looking at a cell takes `cell_steps`.
    pub fn optimal(
        supply: &[A],
        demand: &[A],
        costs: &Matrix<T>,
        cell_steps: f64,
        allowance: &Allowance,
    ) -> Result<Optimum<A>> {
        let mut flow = Flow {
            costs,
            table: costs.map(|_| A::zero()),
            supply: supply.to_vec(),
            demand: demand.to_vec(),
            u: costs
                .rows()
                .map(|row| row.iter().min().expect("rows are not empty").clone())
                .collect(),
            v: vec![T::zero(); costs.shape().1],
        };
        // Every entry stays a multiple of the unit, so any path can carry one. When a round ends
        // all supplies or all demands are under its unit, so the next needs O(d) paths.
        let (mut unit, two) = (A::one(), A::one() + A::one());
        let half = supply.iter().max().map_or_else(A::zero, |most| most.div_floor(&two));
        while unit <= half {
            unit *= &two;
        }
        let mut steps = 1e3;
        while !unit.is_zero() {
            while let Some(source) = flow.supply.iter().position(|left| *left >= unit)
                && flow.demand.iter().any(|left| *left >= unit)
            {
                steps += flow.augment(source, &unit) as f64 * cell_steps;
                if steps > 1e6 {
                    allowance.spend(std::mem::take(&mut steps))?;
                }
            }
            unit /= &two;
        }
        allowance.spend(steps)?;
        let integers = |values: Vec<T>| values.into_iter().map(T::into).collect();
        Ok(Optimum { table: flow.table, u: integers(flow.u), v: integers(flow.v) })
    }

    /// Sends a multiple of `unit` from a row to the nearest column that lacks a unit, found by
    /// Dijkstra's method. Returns about how many cells it looked at.
    fn augment(&mut self, source: usize, unit: &A) -> usize {
        let (m, n) = self.costs.shape();
        let slack =
            |i: usize, j: usize| self.costs[(i, j)].clone() - self.u[i].clone() - self.v[j].clone();
        let mut distance: Vec<T> = (0..n).map(|j| slack(source, j)).collect();
        let (mut row_before, mut column_before) = (vec![source; n], vec![None; m]);
        let (mut open, mut settled): (Vec<usize>, Vec<usize>) = ((0..n).collect(), Vec::new());
        let sink = loop {
            let nearest =
                (0..open.len()).min_by_key(|&k| (&distance[open[k]], self.demand[open[k]] < *unit));
            let j = open.swap_remove(nearest.expect("some column lacks a unit"));
            if self.demand[j] >= *unit {
                break j;
            }
            settled.push(j);
            for (i, before) in column_before.iter_mut().enumerate() {
                if i != source && before.is_none() && !self.table[(i, j)].is_zero() {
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

        let looked_at = (settled.len() + 1) * (m + 2 * n);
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
        let ends = (&self.supply[source]).min(&self.demand[sink]);
        let amount =
            lowered().map(|cell| &self.table[cell]).fold(ends, Ord::min).prev_multiple_of(unit);
        lowered().for_each(|cell| self.table[cell] -= &amount);
        path().for_each(|cell| self.table[cell] += &amount);
        self.supply[source] -= &amount;
        self.demand[sink] -= &amount;
        looked_at
    }
}
