//! A formula's value at two points.

use num_rational::BigRational;
use num_traits::Signed;
use positrans_combinatorics::Cost;

use super::Formula;
use super::arithmetic::Memory;
use super::arithmetic::rational::bits;
use super::arithmetic::vectors::Cleared;
use super::arithmetic::{Arithmetic, Fault, Outcome, undefined};
use super::expression::{Binary, Expression, Named, Point, Unary};
use crate::{Error, Points, Real};

/// An open question, such as a comparison, is pursued at least up to this precision.
const PERSISTENCE: usize = 4096;

/// A named kernel's value at two of the points.
pub(crate) type Lookup<'a> = Box<dyn Fn(usize, usize) -> Real + Sync + 'a>;

pub(crate) struct Evaluator<'a> {
    root: &'a Expression,
    is_plainly_symmetric: bool,
    points: &'a Points,
    dimension: usize,
    named: Vec<(Named, Lookup<'a>)>,
    memory: Memory,
    /// Without this, vectors go entry by entry: the plain twin.
    pub clears: bool,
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
    pub fn new(formula: &'a Formula, points: &'a Points, named: Vec<(Named, Lookup<'a>)>) -> Self {
        let (root, dimension) = (&formula.root, points.dimension());
        Evaluator {
            root,
            is_plainly_symmetric: root.is_plainly_symmetric(),
            points,
            dimension,
            named,
            memory: Memory::default(),
            clears: true,
        }
    }

    /// The value at a = point j and b = point i, which must also be the value the other way round.
    /// Enclosures cannot show that, so if they overlap the result holds both.
    pub fn entry(&self, i: usize, j: usize, precision: usize) -> Result<(Real, Cost), Error> {
        let mut steps = 100.0 + self.dimension as f64;
        let mut value = self.settled(j, i, precision, &mut steps)?;
        if i != j && !self.is_plainly_symmetric {
            let swapped = self.settled(i, j, precision, &mut steps)?;
            let balls = || (value.ball(precision), swapped.ball(precision));
            let differ = match (&value, &swapped) {
                (Real::Exact(x), Real::Exact(y)) => {
                    (x.numer(), x.denom()) != (y.numer(), y.denom())
                }
                _ => balls().0.minus(&balls().1, precision).sign().is_some_and(|sign| sign.is_ne()),
            };
            if differ {
                return Err(self.points.fault(
                    j,
                    i,
                    format!(
                        "the formula is not symmetric: k(a,b) = {value} but k(b,a) = {swapped}"
                    ),
                ));
            }
            if value.exact().is_none() || swapped.exact().is_none() {
                value = Real::Enclosed(balls().0.joined(&balls().1, precision));
            }
        }
        let bytes = 128.0 + value.exact().map_or(precision as f64, bits) / 8.0;
        Ok((value, Cost { steps, bytes }))
    }

    /// The same with all the bits of a double, unless it cannot be told from 0.
    pub fn accurate_entry(&self, i: usize, j: usize) -> Result<(Real, Cost), Error> {
        let (mut bits, mut steps) = (80, 0.0);
        loop {
            let (value, cost) = self.entry(i, j, bits)?;
            steps += cost.steps;
            match &value {
                Real::Enclosed(ball)
                    if ball.accuracy() < 62
                        && bits < PERSISTENCE
                        && ball.magnitude() > -(1 << 40) =>
                {
                    bits *= 4
                }
                _ => return Ok((value, Cost { steps, ..cost })),
            }
        }
    }

    /// Raises the precision for as long as some question on the way stays open.
    fn settled(
        &self,
        a: usize,
        b: usize,
        precision: usize,
        steps: &mut f64,
    ) -> Result<Real, Error> {
        let mut bits = precision;
        loop {
            let mut arithmetic = Arithmetic::at(bits);
            let outcome = self.number(self.root, At { a, b, coordinate: None }, &mut arithmetic);
            *steps += arithmetic.steps;
            let cause = match outcome {
                Ok(value) => return Ok(value),
                Err(Fault::Unsettled(_)) if bits < PERSISTENCE.max(2 * precision) => {
                    bits *= 4;
                    continue;
                }
                Err(Fault::Unsettled(question)) => format!(
                    "{question} cannot be settled with {bits} bits; irrational values cannot be shown to be equal"
                ),
                Err(Fault::Undefined(cause)) => cause,
            };
            return Err(self.points.fault(a, b, cause));
        }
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

    fn evaluate(
        &self,
        expression: &Expression,
        at: At,
        arithmetic: &mut Arithmetic,
    ) -> Outcome<Value> {
        let index = |point: &Point| if *point == Point::A { at.a } else { at.b };
        let (exact, memory) =
            (|value: BigRational| Value::Number(Real::Exact(value)), &self.memory);
        Ok(match (expression, at.coordinate) {
            (Expression::Number(number), _) => exact(number.clone()),
            (Expression::Opaque(function), _) => {
                arithmetic.allow(0.0, 2e3)?;
                exact(
                    function.0(&self.points.coordinates(at.a), &self.points.coordinates(at.b))
                        .map_err(Fault::Undefined)?,
                )
            }
            (Expression::Pi, _) => Value::Number(arithmetic.pi()?),
            (Expression::Entry(point, k), _) => self.coordinate(index(point), *k)?,
            (Expression::Point(point), Some(k)) => self.coordinate(index(point), k)?,
            (Expression::Point(point), None) => {
                arithmetic.allow(0.0, 10.0 * self.dimension as f64)?;
                let (numerators, denominator) = self.points.cleared(index(point));
                let vector = Value::Cleared(Cleared { numerators, denominator });
                if self.clears { vector } else { Value::Vector(vector.entries()) }
            }
            (Expression::Dot(left, right), _) => {
                arithmetic.allow(
                    0.0,
                    self.dimension as f64
                        * if self.points.histograms().is_some() { 1.0 } else { 50.0 },
                )?;
                exact(self.points.dot(index(left), index(right)))
            }
            (Expression::Named(named, left, right), _) => {
                let (_, lookup) =
                    self.named.iter().find(|(known, _)| known == named).expect("made beforehand");
                Value::Number(lookup(index(left), index(right)))
            }
            (Expression::Unary(operation, inner), _) => {
                match (operation, self.evaluate(inner, at, arithmetic)?) {
                    (_, Value::Number(x)) => {
                        Value::Number(arithmetic.unary(*operation, x, memory)?)
                    }
                    (Unary::Negate, Value::Cleared(vector)) => Value::Cleared(vector.map(|x| -x)),
                    (Unary::Abs, Value::Cleared(vector)) => Value::Cleared(vector.map(|x| x.abs())),
                    (_, vector) => Value::Vector(
                        vector
                            .entries()
                            .into_iter()
                            .map(|x| arithmetic.unary(*operation, x, memory))
                            .collect::<Outcome<_>>()?,
                    ),
                }
            }
            (Expression::Fold(operation, inner), _) => {
                let mut entries =
                    match self.evaluate(inner, At { coordinate: None, ..at }, arithmetic)? {
                        Value::Cleared(vector) => match vector.fold(*operation) {
                            Ok(folded) => return Ok(exact(folded)),
                            Err(vector) => Value::Cleared(vector).entries().into_iter(),
                        },
                        other => other.entries().into_iter(),
                    };
                // The gcd or the lcm of one number is its size.
                let neutral = [Binary::Gcd, Binary::Lcm]
                    .iter()
                    .position(|own| own == operation)
                    .map(|n| Real::small(n as i8));
                let first =
                    neutral.or_else(|| entries.next()).expect("a point has at least one bin");
                Value::Number(
                    entries
                        .try_fold(first, |x, y| arithmetic.binary(*operation, &x, &y, memory))?,
                )
            }
            (Expression::Chain(first, rest), _) => {
                let mut left = self.evaluate(first, at, arithmetic)?;
                for (operation, next) in rest {
                    let right = self.evaluate(next, at, arithmetic)?;
                    left = self.combine(*operation, left, right, arithmetic)?;
                }
                left
            }
            (Expression::If(_), None) if expression.is_vector() => {
                let entry =
                    |k| self.number(expression, At { coordinate: Some(k), ..at }, arithmetic);
                Value::Vector((0..self.dimension).map(entry).collect::<Outcome<_>>()?)
            }
            (Expression::If(parts), _) => {
                arithmetic.allow(0.0, 0.0)?;
                let sign = self
                    .number(&parts[0], at, arithmetic)?
                    .sign()
                    .ok_or(Fault::Unsettled("whether a condition is 0"))?;
                self.evaluate(&parts[if sign.is_ne() { 1 } else { 2 }], at, arithmetic)?
            }
        })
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
                return arithmetic.binary(operation, x, y, &self.memory).map(Value::Number);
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
        let operands = left.iter().cycle().zip(right.iter().cycle()).take(self.dimension);
        operands
            .map(|(x, y)| arithmetic.binary(operation, x, y, &self.memory))
            .collect::<Outcome<_>>()
            .map(Value::Vector)
    }
}

#[cfg(test)]
mod tests {
    use positrans_combinatorics::Limits;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::TestRunner;

    use super::*;

    fn vector_formulas() -> impl Strategy<Value = String> {
        let leaves =
            select(vec!["a", "b", "a", "b", "2", "(-3/2)", "0", "a[2]"]).prop_map(String::from);
        leaves.prop_recursive(4, 16, 2, |inner| {
            let forms = vec![
                "(X+Y)",
                "(X-Y)",
                "(X*Y)",
                "(X/Y)",
                "min(X,Y)",
                "max(X,Y)",
                "abs(X)",
                "(-X)",
                "(X)^2",
                "(X)^3",
                "sum(X)",
                "max(X)",
                "if(X<Y,X,Y)",
            ];
            (select(forms), inner.clone(), inner)
                .prop_map(|(form, x, y)| form.replace('X', &x).replace('Y', &y))
        })
    }

    #[test]
    fn the_shortcuts_agree_with_going_entry_by_entry_and_both_ways_round() {
        let config = positrans_testing::seeded(1500);
        let coordinate =
            (-6..6i32, 1..4i32).prop_map(|(p, q)| BigRational::new(p.into(), q.into()));
        let outcomes = std::cell::Cell::new([0; 2]);
        let run = TestRunner::new(config).run(
            &(vector_formulas(), vec(vec(coordinate, 3), 2)),
            |(text, rows)| {
                let (formula, points) = (
                    format!("sum({text})").parse().unwrap(),
                    Points::new(&rows, Limits::NONE).unwrap(),
                );
                let [fast, plain] = [true, false].map(|fast| {
                    let mut evaluator = Evaluator::new(&formula, &points, Vec::new());
                    (evaluator.clears, evaluator.is_plainly_symmetric) =
                        (fast, fast && evaluator.is_plainly_symmetric);
                    evaluator
                        .entry(1, 0, 64)
                        .map(|(value, _)| value.exact().cloned().map(BigRational::into_raw))
                });
                outcomes.update(|[values, faults]| {
                    [values + usize::from(plain.is_ok()), faults + usize::from(plain.is_err())]
                });
                prop_assert_eq!(fast, plain);
                Ok(())
            },
        );
        run.unwrap_or_else(|failure| panic!("{failure}"));
        assert!(outcomes.get().iter().all(|&times| times > 100), "{outcomes:?}");
    }
}
