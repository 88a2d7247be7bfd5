//! The values of a kernel between two lists of points, such as new data and old.

use std::cmp::Ordering;
use std::sync::OnceLock;

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use positrans_combinatorics::{Cost, Limits, Matrix};

use crate::formula::Evaluator;
use crate::gram::exact::triangle_by_rows;
use crate::gram::float::{NO_UNIT, OVERFLOW, round};
use crate::kernel::histograms;
use crate::northwest::{Wanted, northwest_logs};
use crate::{Error, FloatOptions, Kernel, Points, Real};

const WORK: &str = "this matrix between two lists";
/// The least side of a tile.
const TILE: usize = 8;

/// A matrix of doubles between two lists of points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FloatBlock {
    /// A row for each point of the first list.
    pub values: Matrix<f64>,
    /// How many are 0, or as logarithms −∞, only because a double is too short.
    pub underflows: usize,
}

/// Some points of both lists, and the kernel made ready for them.
struct Tile<'a> {
    points: &'a Points,
    evaluator: Evaluator<'a>,
    /// k(x,x) for each point, once normalizing has needed it.
    units: Vec<OnceLock<Real>>,
}

fn require_one_length(points: &Points, against: &Points) -> Result<(), Error> {
    match (points.dimension(), against.dimension()) {
        (0, _) | (_, 0) => Err(Error::Invalid("a list of points is empty".into())),
        (own, other) if own != other => Err(Error::Invalid(format!(
            "the points have {own} coordinates, but those that they stand against have {other}"
        ))),
        _ => Ok(()),
    }
}

impl Kernel {
    /// The exact k(x,y), with a row for each x of `points` and a column for each y of `against`.
    ///
    /// ```
    /// # use positrans_combinatorics::{Limits, Simplex};
    /// # use positrans_kernels::Kernel;
    /// let [new, old] = [1, 2].map(|mass| Simplex::new(2, mass).unwrap().histograms().collect::<Vec<_>>().into());
    /// let values = Kernel::new("dot".parse()?).gram_against(&new, &old, Limits::default())?;
    /// assert_eq!(values.to_string(), "[[2,1,0],[0,1,2]]");
    /// # Ok::<(), positrans_kernels::Error>(())
    /// ```
    pub fn gram_against(
        &self,
        points: &Points,
        against: &Points,
        limits: Limits,
    ) -> Result<Matrix<BigRational>, Error> {
        require_one_length(points, against)?;
        self.in_tiles(points, against, limits, |tile, i, j| {
            match tile.evaluator.entry(i, j, 64)? {
                (Real::Exact(value), cost) => Ok((value, cost)),
                _ => Err(tile.points.fault(
                    j,
                    i,
                    "the value is irrational, so it can only be given as a float",
                )),
            }
        })
    }

    /// The same in doubles, as [`Kernel::float_gram_on`] gives them.
    pub fn float_gram_against(
        &self,
        points: &Points,
        against: &Points,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatBlock, Error> {
        require_one_length(points, against)?;
        let all = against.followed_by(points, limits)?;
        let entries = match self.log_domain_costs(&all)? {
            Some(costs) => self.in_the_log_domain(&all, against.len(), &costs, options, limits)?,
            None => self.with_rounded_weights(all.dimension(), limits)?.in_tiles(
                points,
                against,
                limits,
                |tile, i, j| tile.rounded(i, j, options),
            )?,
        };
        if let Some(place) = entries
            .entries()
            .iter()
            .position(|(value, _)| value.is_nan() || *value == f64::INFINITY)
        {
            return Err(all.fault(
                against.len() + place / against.len(),
                place % against.len(),
                OVERFLOW,
            ));
        }
        Ok(FloatBlock {
            values: entries.map(|entry| entry.0),
            underflows: entries.entries().iter().filter(|entry| entry.1).count(),
        })
    }

    fn in_the_log_domain(
        &self,
        all: &Points,
        old: usize,
        costs: &Matrix<f64>,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<Matrix<(f64, bool)>, Error> {
        let cells = old as f64 * (all.len() - old) as f64;
        limits.admit(WORK, Cost { steps: 20.0 * cells, bytes: 32.0 * cells })?;
        let logs = northwest_logs(
            histograms(all)?,
            Wanted::Against(old),
            costs,
            &self.orders(all.dimension(), limits)?,
            limits,
        )?;
        let units = logs
            .iter()
            .map(|row| if options.normalize { row[row.len() - 1] } else { 0.0 })
            .collect_vec();
        if let Some(i) = units.iter().position(|log| !log.is_finite()) {
            return Err(all.fault(i, i, NO_UNIT));
        }
        Ok(Matrix::from_fn(all.len() - old, old, |i, j| {
            let log = logs[old + i][j] - units[old + i].midpoint(units[j]);
            let (value, is_positive) = (
                if options.log { log } else { log.exp() },
                log.is_finite() || self.weights.is_none(),
            );
            (value, is_positive && value == if options.log { f64::NEG_INFINITY } else { 0.0 })
        }))
    }

    /// A named kernel is computed among all the points of a tile, so the tiles are kept nearly square.
    fn in_tiles<T: Send>(
        &self,
        points: &Points,
        against: &Points,
        limits: Limits,
        entry: impl Fn(&Tile, usize, usize) -> Result<(T, Cost), Error> + Sync,
    ) -> Result<Matrix<T>, Error> {
        let (m, n) = (points.len(), against.len());
        let cells = m as f64 * n as f64;
        limits.admit(WORK, Cost { steps: 200.0 * cells, bytes: 128.0 * cells })?;
        let side = if self.formula.needs_histograms() { m.min(n).max(TILE) } else { m.max(n) };
        let share = Limits { steps: limits.steps / m.max(n).div_ceil(side) as f64, ..limits };
        let (allowance, mut bytes) = (limits.allow(WORK, Cost::UNKNOWN), 0.0);
        let mut rows: Vec<Vec<T>> = (0..m).map(|_| Vec::new()).collect();
        for (top, left) in iproduct!((0..m).step_by(side), (0..n).step_by(side)) {
            let part = |list: &Points, first: usize| {
                list.select(&(first..list.len().min(first + side)).collect_vec())
            };
            let (new, old) = (part(points, top), part(against, left));
            let points = &new.followed_by(&old, limits)?;
            let units = vec![OnceLock::new(); points.len()];
            let tile = Tile { points, evaluator: self.evaluator(points, 80, share)?, units };
            let row = |i: usize| {
                let (values, costs): (Vec<T>, Vec<Cost>) = (new.len()..points.len())
                    .map(|j| entry(&tile, j, i))
                    .collect::<Result<_, _>>()?;
                allowance.book(costs.iter().map(|cost| cost.steps).sum())?;
                let taken: f64 = costs.iter().map(|cost| cost.bytes).sum();
                allowance.hold(bytes + taken * new.len() as f64)?;
                Ok((values, taken))
            };
            for (row, (values, taken)) in
                rows[top..].iter_mut().zip(triangle_by_rows(new.len(), row)?)
            {
                row.extend(values);
                bytes += taken;
            }
        }
        Ok(Matrix::from_rows(rows)?)
    }
}

impl Tile<'_> {
    fn unit(&self, k: usize) -> Result<&Real, Error> {
        if let Some(known) = self.units[k].get() {
            return Ok(known);
        }
        // Outside the lock, since the kernel may be the caller's code.
        match self.evaluator.accurate_entry(k, k)? {
            (own, _) if own.sign() == Some(Ordering::Greater) => {
                Ok(self.units[k].get_or_init(|| own))
            }
            _ => Err(self.points.fault(k, k, NO_UNIT)),
        }
    }

    /// A value as a double, and whether it is lost to underflow.
    fn rounded(
        &self,
        i: usize,
        j: usize,
        options: FloatOptions,
    ) -> Result<((f64, bool), Cost), Error> {
        let (value, cost) = self.evaluator.accurate_entry(i, j)?;
        let one = Real::small(1);
        let units = if options.normalize { [self.unit(i)?, self.unit(j)?] } else { [&one; 2] };
        let rounded =
            round(&value, units, options).map_err(|cause| self.points.fault(j, i, cause))?;
        Ok((rounded, Cost { bytes: 32.0, ..cost }))
    }
}
