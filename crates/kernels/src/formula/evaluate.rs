//! A formula's values on a list of points.

use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_combinatorics::{Cost, Histogram, Limits};

use super::Formula;
use super::arithmetic::{Meter, Outcome, bits};
use super::expression::{Expression, Named, Point};
use crate::gram::{pairs, triangle_by_rows};
use crate::{Error, Gram, words};

const WORK: &str = "this formula's matrix";
/// How many values are tried to estimate the cost of all.
const PROBES: usize = 8;

pub(crate) struct Evaluator<'a> {
    pub formula: &'a Formula,
    pub points: &'a [Histogram],
    /// The matrix of each named kernel that the formula uses.
    pub named: Vec<(Named, Gram)>,
}

/// A number is a vector of one entry, which is repeated to match a longer vector.
type Value = Vec<BigRational>;

impl Evaluator<'_> {
    pub fn gram(&self, limits: Limits) -> Result<Gram, Error> {
        let (size, entries) = (self.points.len(), pairs(self.points.len()));
        let mut estimate = Cost::UNKNOWN;
        let probes = PROBES.min(size);
        let probing = limits.allow(WORK, Cost::UNKNOWN);
        for k in 0..probes {
            let (_, cost) = self.entry(k * size / probes, k * size / probes / 2)?;
            probing.book(cost.steps)?;
            estimate.steps += cost.steps * entries / probes as f64;
            estimate.bytes += cost.bytes * entries / probes as f64;
        }
        // The probes may be unlike the other values, so the true cost is what counts.
        let allowance = limits.allow(WORK, estimate);
        allowance.hold(128.0 * entries)?;
        let bytes = AtomicU64::new(0);
        let values = triangle_by_rows(size, |i| {
            let (mut row, mut unpaid) = (Vec::with_capacity(i + 1), Cost::UNKNOWN);
            for j in 0..=i {
                let (value, cost) = self.entry(i, j)?;
                row.push(value);
                unpaid =
                    Cost { steps: unpaid.steps + cost.steps, bytes: unpaid.bytes + cost.bytes };
                if j == i || unpaid.steps > 1e6 {
                    let Cost { steps, bytes: more } = std::mem::replace(&mut unpaid, Cost::UNKNOWN);
                    allowance.book(steps)?;
                    allowance
                        .hold(bytes.fetch_add(more as u64, Ordering::Relaxed) as f64 + more)?;
                }
            }
            Ok(row)
        })?;
        Gram::from_rationals(values, limits)
    }

    /// The value at a = point j and b = point i, which must also be the value the other way round.
    fn entry(&self, i: usize, j: usize) -> Result<(BigRational, Cost), Error> {
        let mut meter = Meter { steps: 100.0 + self.points[i].bins() as f64 };
        let mut value_at = |a: usize, b: usize| {
            let at = |cause| Error::at(&self.points[a], &self.points[b], cause);
            let value = self.evaluate(&self.formula.root, (a, b), &mut meter).map_err(at)?;
            let [number] = <[_; 1]>::try_from(value).map_err(|_| {
                at("the formula gives a vector, not a number (sum, prod or dot would make one)"
                    .into())
            })?;
            Ok::<_, Error>(number)
        };
        let value = value_at(j, i)?;
        if i != j && !self.formula.root.is_plainly_symmetric() {
            let swapped = value_at(i, j)?;
            if (swapped.numer(), swapped.denom()) != (value.numer(), value.denom()) {
                let (value, swapped) = (value.to_string(), swapped.to_string());
                let cause = format!(
                    "the formula is not symmetric: k(a,b) = {value:.40} but k(b,a) = {swapped:.40}"
                );
                return Err(Error::at(&self.points[j], &self.points[i], cause));
            }
        }
        let cost = Cost { steps: meter.steps, bytes: 128.0 + bits(&value) / 8.0 };
        Ok((value, cost))
    }

    fn evaluate(
        &self,
        expression: &Expression,
        at: (usize, usize),
        meter: &mut Meter,
    ) -> Outcome<Value> {
        let index = |point: &Point| if *point == Point::A { at.0 } else { at.1 };
        let counts = |point| self.points[index(point)].counts();
        Ok(match expression {
            Expression::Number(number) => vec![number.clone()],
            Expression::Point(point) => {
                counts(point).iter().map(|&count| BigInt::from(count).into()).collect()
            }
            Expression::Dot(left, right) => {
                vec![BigInt::from(words::dot(counts(left), counts(right))).into()]
            }
            Expression::Named(named, left, right) => {
                let (_, gram) =
                    self.named.iter().find(|(known, _)| known == named).expect("made beforehand");
                vec![gram.entry(index(left), index(right))]
            }
            Expression::Unary(operation, inner) => {
                let entries = self.evaluate(inner, at, meter)?.into_iter();
                entries.map(|x| meter.unary(*operation, x)).collect::<Outcome<_>>()?
            }
            Expression::Fold(operation, inner) => {
                let mut entries = self.evaluate(inner, at, meter)?.into_iter();
                let first = entries.next().expect("a point has at least one bin");
                vec![entries.try_fold(first, |x, y| meter.binary(*operation, &x, &y))?]
            }
            Expression::Chain(first, rest) => {
                let mut left = self.evaluate(first, at, meter)?;
                for (operation, next) in rest {
                    let right = self.evaluate(next, at, meter)?;
                    let operands = left
                        .iter()
                        .cycle()
                        .zip(right.iter().cycle())
                        .take(left.len().max(right.len()));
                    left = operands
                        .map(|(x, y)| meter.binary(*operation, x, y))
                        .collect::<Outcome<_>>()?;
                }
                left
            }
        })
    }
}
