//! A formula's value at two points.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use positrans_combinatorics::Error::TooLarge;
use positrans_combinatorics::{Cost, Limits};

use super::Formula;
use super::arithmetic::rational::bits;
use super::arithmetic::vectors::Cleared;
use super::arithmetic::{Arithmetic, Fault, Memory, Outcome, undefined};
use super::expression::{Binary, Expression, Named, Point, Unary};
use crate::{Error, Interval, Points, Real, Result};

/// An open question, such as a comparison, is pursued at least up to this precision.
const PERSISTENCE: usize = 4096;
/// k(a,b) and k(b,a) are compared at this precision alone, so that every use of them agrees.
const SYMMETRY_BITS: usize = 256;

pub(crate) const NOT_SYMMETRIC: &str = "the formula is not symmetric";

/// A named kernel's value at two of the points.
pub(crate) type Lookup<'a> = Box<dyn Fn(usize, usize) -> Real + Sync + 'a>;

/// Sees the entries of each vector that is folded, and may object to them.
pub type FoldWatcher = fn(Binary, &[Real]) -> Result<(), String>;

pub(crate) struct Evaluator<'a> {
    formula: &'a Formula,
    pub points: &'a Points,
    named: Vec<(Named, Lookup<'a>)>,
    memory: Memory,
    limits: Limits,
    /// With one, vectors go entry by entry: the plain twin.
    pub watcher: Option<FoldWatcher>,
}

enum Value {
    Number(Real),
    Cleared(Cleared),
    Vector(Vec<Real>),
}

impl Value {
    fn entries(self) -> Vec<Real> {
        match self {
            Value::Number(number) => vec![number],
            Value::Cleared(vector) => vector.entries().map(Real::Exact).collect(),
            Value::Vector(entries) => entries,
        }
    }
}

/// The indices of `a` and `b`, and the one coordinate that they stand for within a branch of `if`.
#[derive(Clone, Copy)]
struct At {
    a: usize,
    b: usize,
    coordinate: Option<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        formula: &'a Formula,
        points: &'a Points,
        named: Vec<(Named, Lookup<'a>)>,
        limits: Limits,
    ) -> Self {
        Evaluator { formula, points, named, memory: Memory::default(), limits, watcher: None }
    }

    /// The value at a = point j and b = point i, which must also be the value the other way round.
    pub fn entry(&self, i: usize, j: usize, precision: usize) -> Result<(Real, Cost)> {
        let mut steps = 100.0 + self.points.dimension() as f64;
        let value = if i == j || self.formula.is_plainly_symmetric {
            self.settled(j, i, precision, &mut steps)?
        } else {
            self.both_ways(j, i, precision, &mut steps)?
        };
        let bytes = 128.0 + value.exact().map_or(precision as f64, bits) / 8.0;
        Ok((value, Cost { steps, bytes }))
    }

    /// The value at these two points, to about 64 binary places.
    pub fn one_way(&self, a: usize, b: usize) -> Result<Interval> {
        let value = self.settled(a, b, 80, &mut 0.0)?;
        let (centre, radius) = value.in_places(64);
        let end = |numerator| {
            value
                .exact()
                .cloned()
                .unwrap_or_else(|| BigRational::new(numerator, BigInt::from(1) << 64))
        };
        Ok(Interval::new(end(&centre - &radius), end(centre + radius)))
    }

    /// Enclosures cannot show that two values are equal, so if they overlap this gives their mean.
    fn both_ways(&self, a: usize, b: usize, precision: usize, steps: &mut f64) -> Result<Real> {
        let mut both = |bits| {
            Ok::<_, Error>([self.settled(a, b, bits, steps)?, self.settled(b, a, bits, steps)?])
        };
        let [x, y] = both(SYMMETRY_BITS)?;
        let order = match (&x, &y) {
            (Real::Exact(p), Real::Exact(q))
                if (p.numer(), p.denom()) == (q.numer(), q.denom()) =>
            {
                return Ok(x);
            }
            (Real::Exact(p), Real::Exact(q)) => Some(p.cmp(q)),
            _ => x.ball(SYMMETRY_BITS).minus(&y.ball(SYMMETRY_BITS), SYMMETRY_BITS).sign(),
        };
        if order.is_some_and(Ordering::is_ne) {
            let gap = Real::Enclosed(x.ball(4096).minus(&y.ball(4096), 4096).abs());
            let cause = match (x.to_string(), y.to_string()) {
                (x, y) if x == y => format!("k(a,b) and k(b,a) are {x}, but differ by {gap}"),
                (x, y) => format!("k(a,b) = {x} but k(b,a) = {y}"),
            };
            return Err(self.points.fault(a, b, format!("{NOT_SYMMETRIC}: {cause}")));
        }
        let [x, y] = if precision > SYMMETRY_BITS { both(precision)? } else { [x, y] };
        Ok(Real::Enclosed(x.ball(precision).plus(&y.ball(precision), precision).scaled(-1)))
    }

    /// Raises the precision for as long as some question on the way stays open.
    pub(super) fn settled(
        &self,
        a: usize,
        b: usize,
        precision: usize,
        steps: &mut f64,
    ) -> Result<Real> {
        let mut bits = precision;
        let cause = loop {
            let mut arithmetic = Arithmetic::new(bits, self.limits.steps, &self.memory);
            let outcome =
                self.number(&self.formula.lowered, At { a, b, coordinate: None }, &mut arithmetic);
            *steps += arithmetic.steps;
            match outcome {
                Ok(value) => return Ok(value),
                Err(Fault::Unsettled(_)) if bits < PERSISTENCE.max(2 * precision) => bits *= 4,
                Err(Fault::Unsettled(question)) => {
                    break format!(
                        "{question} cannot be settled with {bits} bits; irrational values cannot be shown to be equal"
                    );
                }
                Err(Fault::Undefined(cause)) => break cause,
                Err(Fault::PastLimits) => {
                    let work = format!("one value to {bits} bits");
                    let cost = Cost { steps: *steps, bytes: 0.0 };
                    return Err(TooLarge { work, cost, limits: self.limits }.into());
                }
            }
        };
        Err(self.points.fault(a, b, cause))
    }

    fn number(
        &self,
        expression: &Expression,
        at: At,
        arithmetic: &mut Arithmetic,
    ) -> Outcome<Real> {
        match self.evaluate(expression, at, arithmetic)? {
            Value::Number(number) => Ok(number),
            vector => match <[_; 1]>::try_from(vector.entries()) {
                Ok([only]) => Ok(only),
                Err(_) => undefined(
                    "the formula gives a vector, not a number (sum, prod or dot would make one)",
                ),
            },
        }
    }

    fn coordinate(&self, point: usize, index: usize) -> Outcome<Value> {
        match self.points.coordinate(point, index) {
            Some(entry) => Ok(Value::Number(Real::Exact(entry))),
            None => undefined(format!("there is no coordinate {}", index + 1)),
        }
    }

    fn evaluate(&self, node: &Expression, at: At, arithmetic: &mut Arithmetic) -> Outcome<Value> {
        let index = |point: &Point| if *point == Point::A { at.a } else { at.b };
        let exact = |value: BigRational| Value::Number(Real::Exact(value));
        let dimension = self.points.dimension();
        Ok(match (node, at.coordinate) {
            (Expression::Number(number), _) => exact(number.clone()),
            (Expression::Opaque(function), _) => {
                arithmetic.allow(0.0, 2e3)?;
                let [a, b] = [at.a, at.b].map(|point| self.points.coordinates(point));
                exact(function.0(&a, &b).map_err(Fault::Undefined)?)
            }
            (Expression::Parameter(name), _) => return undefined(format!("{name} has no value")),
            (Expression::Pi, _) => Value::Number(arithmetic.pi()?),
            (&Expression::Coordinate(point, k), _) | (&Expression::Point(point), Some(k)) => {
                self.coordinate(index(&point), k)?
            }
            (Expression::Point(point), None) => {
                arithmetic.allow(0.0, 10.0 * dimension as f64)?;
                let (numerators, denominator) = self.points.cleared(index(point));
                let vector = Value::Cleared(Cleared { numerators, denominator });
                if self.watcher.is_none() { vector } else { Value::Vector(vector.entries()) }
            }
            (Expression::Pairing(_, parts), _) => {
                let [Expression::Point(x), Expression::Point(y)] = &**parts else {
                    unreachable!("it is lowered")
                };
                let each = if self.points.histograms().is_some() { 1.0 } else { 50.0 };
                arithmetic.allow(0.0, each * dimension as f64)?;
                exact(self.points.dot(index(x), index(y)))
            }
            (Expression::Named(named, x, y), _) => {
                let known = self.named.iter().find(|(known, _)| known == named);
                Value::Number(known.expect("made beforehand").1(index(x), index(y)))
            }
            (Expression::Unary(operation, inner), _) => {
                match (operation, self.evaluate(inner, at, arithmetic)?) {
                    (_, Value::Number(x)) => Value::Number(arithmetic.unary(*operation, x)?),
                    (Unary::Negate, Value::Cleared(vector)) => Value::Cleared(vector.map(|x| -x)),
                    (Unary::Abs, Value::Cleared(vector)) => Value::Cleared(vector.map(|x| x.abs())),
                    (_, vector) => {
                        let entries =
                            vector.entries().into_iter().map(|x| arithmetic.unary(*operation, x));
                        Value::Vector(entries.collect::<Outcome<_>>()?)
                    }
                }
            }
            (Expression::Fold(operation, inner), _) => {
                let vector = self.evaluate(inner, At { coordinate: None, ..at }, arithmetic)?;
                Value::Number(self.fold(*operation, vector, arithmetic)?)
            }
            (Expression::Binary(operation, parts), _) => {
                let left = self.evaluate(&parts[0], at, arithmetic)?;
                let right = self.evaluate(&parts[1], at, arithmetic)?;
                self.combine(*operation, left, right, arithmetic)?
            }
            (Expression::If(_), None) if node.is_vector() => {
                let entry = |k| self.number(node, At { coordinate: Some(k), ..at }, arithmetic);
                Value::Vector((0..dimension).map(entry).collect::<Outcome<_>>()?)
            }
            (Expression::If(parts), _) => {
                arithmetic.allow(0.0, 0.0)?;
                let sign = self.number(&parts[0], at, arithmetic)?.sign();
                let holds = sign.ok_or(Fault::Unsettled("whether a condition is 0"))?.is_ne();
                self.evaluate(&parts[if holds { 1 } else { 2 }], at, arithmetic)?
            }
        })
    }

    fn fold(&self, operation: Binary, vector: Value, arithmetic: &mut Arithmetic) -> Outcome<Real> {
        let entries = match vector {
            Value::Number(number) => return Ok(number),
            Value::Cleared(vector) => match vector.fold(operation) {
                Ok(folded) => return Ok(Real::Exact(folded)),
                Err(vector) => Value::Cleared(vector).entries(),
            },
            Value::Vector(entries) => entries,
        };
        if let Some(watcher) = self.watcher {
            watcher(operation, &entries).map_err(Fault::Undefined)?;
        }
        entries[1..].iter().try_fold(entries[0].clone(), |x, y| arithmetic.binary(operation, &x, y))
    }

    fn combine(
        &self,
        operation: Binary,
        left: Value,
        right: Value,
        arithmetic: &mut Arithmetic,
    ) -> Outcome<Value> {
        let cleared = match (&left, &right) {
            (Value::Number(x), Value::Number(y)) => {
                return arithmetic.binary(operation, x, y).map(Value::Number);
            }
            (Value::Cleared(x), Value::Cleared(y)) => x.combine(operation, y, arithmetic)?,
            (Value::Cleared(x), Value::Number(Real::Exact(y))) => {
                x.combine(operation, &Cleared::of(y), arithmetic)?
            }
            (Value::Number(Real::Exact(x)), Value::Cleared(y)) => {
                Cleared::of(x).combine(operation, y, arithmetic)?
            }
            _ => None,
        };
        if let Some(vector) = cleared {
            return Ok(Value::Cleared(vector));
        }
        let (left, right) = (left.entries(), right.entries());
        let operands = left.iter().cycle().zip(right.iter().cycle()).take(self.points.dimension());
        operands
            .map(|(x, y)| arithmetic.binary(operation, x, y))
            .collect::<Outcome<_>>()
            .map(Value::Vector)
    }
}
