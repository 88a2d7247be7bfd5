//! A formula along a run of one row of its matrix, in machine words. A value stays exact for as long
//! as a bound allows it, and is then enclosed in a [`Rough`]. What is left unknown is for the
//! [`Evaluator`](super::Evaluator), which is the plain twin.

mod fractions;

use std::borrow::Cow;
use std::ops::Range;

pub use fractions::{Fractions, Whole};
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use positrans_base::meter::tick;

use super::Formula;
use super::expression::{Binary, Expression, Function, Point, Unary};
use crate::{Points, Real, Rough};

/// A run of this length stays in the cache.
const RUN: usize = 256;

/// Joins two runs place by place. One of a single entry is repeated.
#[inline]
fn zip<X, Y, Z>(x: &[X], y: &[Y], join: impl Fn(&X, &Y) -> Z) -> Vec<Z> {
    match (x, y) {
        ([x], _) => y.iter().map(|y| join(x, y)).collect(),
        (_, [y]) => x.iter().map(|x| join(x, y)).collect(),
        _ => x.iter().zip(y).map(|(x, y)| join(x, y)).collect(),
    }
}

/// The values of one number along a run.
#[derive(Clone)]
pub enum Run<T> {
    Exact(Fractions<T>),
    Enclosed(Vec<Rough>),
}

impl<T: Whole> Run<T> {
    fn constant(value: &BigRational) -> Run<T> {
        let exact = Fractions::constant(value.numer(), value.denom());
        exact.map_or_else(|| Run::Enclosed(vec![rough(value)]), Run::Exact)
    }

    pub fn enclosed(&self) -> Cow<'_, [Rough]> {
        match self {
            Run::Exact(values) => values.to_rough().into(),
            Run::Enclosed(values) => values.into(),
        }
    }

    fn map(&self, image: impl Fn(Rough) -> Rough) -> Run<T> {
        Run::Enclosed(self.enclosed().iter().copied().map(image).collect())
    }

    fn unary(&self, operation: Unary) -> Run<T> {
        match (operation, self) {
            (Unary::Negate, Run::Exact(values)) => Run::Exact(values.map(|x| -x.clone())),
            (Unary::Abs, Run::Exact(values)) => Run::Exact(values.map(T::abs)),
            (Unary::Negate, _) => self.map(|x| -x),
            (Unary::Abs, _) => self.map(Rough::abs),
            (Unary::Sqrt, _) => self.map(Rough::sqrt),
            (Unary::Function(Function::Exp), _) => self.map(Rough::exp),
            (Unary::Function(Function::Log), _) => self.map(Rough::log),
            (Unary::Function(Function::Sin), _) => self.map(|x| x.sine(0)),
            (Unary::Function(Function::Cos), _) => self.map(|x| x.sine(1)),
            (Unary::Function(Function::Tanh), _) => self.map(Rough::tanh),
            (Unary::Function(Function::Acos), _) => self.map(Rough::acos),
            _ => Run::Enclosed(vec![Rough::UNKNOWN]),
        }
    }

    fn binary(&self, operation: Binary, other: &Run<T>) -> Run<T> {
        if let (Run::Exact(x), Run::Exact(y)) = (self, other)
            && let Some(exact) = x.combine(operation, y)
        {
            return Run::Exact(exact);
        }
        let (x, y) = (&*self.enclosed(), &*other.enclosed());
        Run::Enclosed(match operation {
            Binary::Add => zip(x, y, |&x, &y| x + y),
            Binary::Subtract => zip(x, y, |&x, &y| x - y),
            Binary::Multiply => zip(x, y, |&x, &y| x * y),
            Binary::Divide => zip(x, y, |&x, &y| x / y),
            Binary::Max => zip(x, y, |&x, &y| x.max(y)),
            Binary::Min => zip(x, y, |&x, &y| -(-x).max(-y)),
            Binary::Power => zip(x, y, |&x, &y| x.power(y)),
            Binary::PowerOfRoot => zip(x, y, |&x, &y| x.sqrt().power(y)),
            Binary::Compare(outcomes) => zip(x, y, |&x, &y| {
                let truth = (x - y).sign().map(|order| outcomes[(order as i8 + 1) as usize]);
                truth.map_or(Rough::UNKNOWN, |truth| i64::from(truth).into())
            }),
            _ => vec![Rough::UNKNOWN],
        })
    }

    /// An operation whose second operand is a rational constant.
    fn with_constant(&self, operation: Binary, y: &BigRational) -> Run<T> {
        let whole = y.to_i16().filter(|_| y.is_integer()).map(i32::from);
        let is_half = *y.denom() == 2.into();
        match (operation, whole, self) {
            (Binary::Divide, ..) if !y.is_zero() => {
                self.binary(Binary::Multiply, &Run::constant(&y.recip()))
            }
            (Binary::Power, Some(n), Run::Exact(x)) if n >= 0 => {
                x.power(n.unsigned_abs()).map_or_else(|| self.map(|x| x.whole_power(n)), Run::Exact)
            }
            (Binary::Power, Some(n), _) => self.map(|x| x.whole_power(n)),
            (Binary::Power, ..) if is_half => {
                self.unary(Unary::Sqrt).with_constant(operation, &(y + y))
            }
            (Binary::PowerOfRoot, _, Run::Exact(x)) if !x.numerators.iter().any(T::is_negative) => {
                self.with_constant(Binary::Power, &(y / num_bigint::BigInt::from(2)))
            }
            (Binary::PowerOfRoot, ..) => self.unary(Unary::Sqrt).with_constant(Binary::Power, y),
            _ => self.binary(operation, &Run::constant(y)),
        }
    }

    fn choose(&self, yes: &Run<T>, no: &Run<T>) -> Run<T> {
        if let (Run::Exact(test), Run::Exact(yes), Run::Exact(no)) = (self, yes, no)
            && let Some(exact) = test.choose(yes, no)
        {
            return Run::Exact(exact);
        }
        let pairs = zip(&yes.enclosed(), &no.enclosed(), |&x, &y| [x, y]);
        let pick = |test: &Rough, pair: &[Rough; 2]| {
            test.sign().map_or(Rough::UNKNOWN, |sign| pair[usize::from(sign.is_eq())])
        };
        Run::Enclosed(zip(&self.enclosed(), &pairs, pick))
    }
}

fn rough(value: &BigRational) -> Rough {
    Real::Exact(value.clone()).to_rough()
}

/// A lowered formula on some points, with their coordinates in integers of one type.
pub struct Rows<T> {
    root: Expression,
    /// For each coordinate, its values at all the points.
    coordinates: Vec<Run<T>>,
    /// The steps for one value.
    pub steps: f64,
}

/// The expression with each constant part that is rational worked out.
fn folded(node: &Expression) -> Expression {
    let node = node.map(folded);
    let is_constant = !node.parts().is_empty()
        && node.parts().iter().all(|part| matches!(part, Expression::Number(_)));
    let value = is_constant.then(|| node.constant_value()).flatten();
    value.and_then(|value| value.exact().cloned()).map_or(node, Expression::Number)
}

impl<T: Whole> Rows<T> {
    pub fn new(formula: &Formula, points: &Points) -> Rows<T> {
        let (rows, denominators): (Vec<_>, Vec<_>) =
            (0..points.len()).map(|i| points.cleared(i)).unzip();
        let coordinate = |k: usize| {
            tick(50.0 * rows.len() as f64);
            let exact = || {
                let numerators: Vec<T> =
                    rows.iter().map(|row| T::of(&row[k])).collect::<Option<_>>()?;
                let bound = numerators.iter().map(|x| x.to_double().abs()).fold(0.0, f64::max);
                Some(Run::Exact(Fractions {
                    numerators,
                    denominator: T::of(denominators.first()?)?,
                    bound,
                }))
            };
            let enclosed = |i| points.coordinate(i, k).map_or(Rough::UNKNOWN, |x| rough(&x));
            exact().unwrap_or_else(|| Run::Enclosed((0..rows.len()).map(enclosed).collect()))
        };
        let root = folded(&formula.lowered);
        let width = |node: &Expression| if node.is_vector() { points.dimension() } else { 1 };
        let steps = (size_of::<T>() / 8 * root.nodes().map(width).sum::<usize>()) as f64;
        Rows { root, coordinates: (0..points.dimension()).map(coordinate).collect(), steps }
    }

    /// The values from the point i to the first `length` points, in runs, each with its length.
    pub fn row(&self, i: usize, length: usize) -> impl Iterator<Item = (Run<T>, usize)> {
        (0..length).step_by(RUN).map(move |first| {
            let others = first..length.min(first + RUN);
            tick(self.steps * (20 + others.len()) as f64);
            let only = self.evaluate(&self.root, &others, i).into_iter().exactly_one();
            (only.unwrap_or(Run::Enclosed(vec![Rough::UNKNOWN])), others.len())
        })
    }

    /// A run for a number, and one for each coordinate of a vector.
    fn evaluate(&self, node: &Expression, a: &Range<usize>, b: usize) -> Vec<Run<T>> {
        let of = |part| self.evaluate(part, a, b);
        let at = |point: Point, coordinate: &Run<T>| {
            let places = if point == Point::A { a.clone() } else { b..b + 1 };
            match coordinate {
                Run::Exact(all) => Run::Exact(Fractions {
                    numerators: all.numerators[places].to_vec(),
                    denominator: all.denominator.clone(),
                    bound: all.bound,
                }),
                Run::Enclosed(all) => Run::Enclosed(all[places].to_vec()),
            }
        };
        let fold = |operation, runs: Vec<Run<T>>| {
            Vec::from_iter(runs.into_iter().reduce(|x, y| x.binary(operation, &y)))
        };
        match (node, node.parts()) {
            (Expression::Number(number), _) => vec![Run::constant(number)],
            (Expression::Pi, _) => {
                vec![Run::Enclosed(vec![Rough::PI])]
            }
            (&Expression::Point(point), _) => {
                self.coordinates.iter().map(|all| at(point, all)).collect()
            }
            (&Expression::Coordinate(point, k), _) if k < self.coordinates.len() => {
                vec![at(point, &self.coordinates[k])]
            }
            (&Expression::Unary(operation, _), [x]) => {
                of(x).iter().map(|x| x.unary(operation)).collect()
            }
            (&Expression::Binary(operation, _), [x, Expression::Number(y)]) => {
                of(x).iter().map(|x| x.with_constant(operation, y)).collect()
            }
            (&Expression::Binary(operation, _), [x, y]) => {
                zip(&of(x), &of(y), |x, y| x.binary(operation, y))
            }
            (&Expression::Fold(operation, _), [x]) => fold(operation, of(x)),
            (Expression::Pairing(..), [x, y]) => {
                fold(Binary::Add, zip(&of(x), &of(y), |x, y| x.binary(Binary::Multiply, y)))
            }
            (Expression::If(_), [test, yes, no]) => {
                let branches = zip(&of(yes), &of(no), |yes, no| [yes.clone(), no.clone()]);
                zip(&of(test), &branches, |test, [yes, no]| test.choose(yes, no))
            }
            _ => vec![Run::Enclosed(vec![Rough::UNKNOWN])],
        }
    }
}
