//! The tree of a formula.

use std::fmt;
use std::sync::Arc;

use num_rational::BigRational;
use positrans_combinatorics::{Histogram, Limits};

use super::{Evaluator, Formula};
use crate::{Interval, Points};

/// The kernels on histograms of equal mass that a formula can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Named {
    /// `count`: the number of tables.
    Count,
    /// `volume`: the weighted volume T.
    Volume,
    /// `northwest`: the Northwest kernel.
    Northwest,
    /// `transport`: the optimal transport cost.
    Transport,
}

impl Named {
    pub(crate) const ALL: [Named; 4] =
        [Named::Count, Named::Volume, Named::Northwest, Named::Transport];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    A,
    B,
}

/// The functions whose values are seldom rational.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Acos,
    Tanh,
    Gamma,
    Hadamard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unary {
    Negate,
    Factorial,
    Abs,
    Sqrt,
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// (√x)^y in one step, so that an even power stays rational. Only lowering makes it.
    PowerOfRoot,
    Binomial,
    Min,
    Max,
    Gcd,
    Lcm,
    /// Whether it gives 1 if x is less than y, equal to it, and greater.
    Compare([bool; 3]),
}

/// The functions of two vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pairing {
    Dot,
    L1,
    L2,
}

/// The value at two points, or why there is none.
type Evaluate = dyn Fn(&[BigRational], &[BigRational]) -> Result<BigRational, String> + Send + Sync;

/// A kernel that is code of the caller's.
#[derive(Clone)]
pub struct Opaque(pub Arc<Evaluate>);

impl fmt::Debug for Opaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a function")
    }
}

impl PartialEq for Opaque {
    fn eq(&self, other: &Opaque) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A formula as it was written. Operations on vectors go entry by entry.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Opaque(Opaque),
    Number(BigRational),
    Pi,
    /// A name that stands for a number. It has no value until one is put in its place.
    Parameter(String),
    Point(Point),
    /// One coordinate, from 0.
    Coordinate(Point, usize),
    Named(Named, Point, Point),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    /// A vector's entries joined by one operation.
    Fold(Binary, Box<Expression>),
    Pairing(Pairing, Box<[Expression; 2]>),
    /// The condition and the two branches.
    If(Box<[Expression; 3]>),
}

impl Expression {
    /// Reads a formula in which these names are parameters.
    pub fn parse(text: &str, parameters: &[&str]) -> crate::Result<Expression> {
        super::parse::parse(text, parameters)
    }

    /// Whether a parameter can have this name.
    pub fn is_free_name(name: &str) -> bool {
        let is_taken = super::names::NAMES.iter().any(|(known, _)| *known == name);
        !is_taken && matches!(Expression::parse(name, &[name]), Ok(Expression::Parameter(_)))
    }

    /// The tree with some of its leaves replaced.
    pub fn substitute(&self, image: &impl Fn(&Expression) -> Option<Expression>) -> Expression {
        image(self).unwrap_or_else(|| self.map(|part| part.substitute(image)))
    }

    /// The value of an expression in which no point occurs, to about 64 binary places.
    pub fn constant_value(&self) -> Option<Interval> {
        let origin = Points::from(vec![Histogram::new(vec![0]).ok()?]);
        let formula = Formula::new(String::new(), self.clone());
        let limits = Limits { steps: 1e7, ..Limits::NONE };
        Evaluator::new(&formula, &origin, Vec::new(), limits).one_way(0, 0).ok()
    }

    pub fn integer(n: i64) -> Expression {
        Expression::Number(BigRational::from_integer(n.into()))
    }

    pub fn binary(operation: Binary, left: Expression, right: Expression) -> Expression {
        Expression::Binary(operation, [left, right].into())
    }

    pub fn parts(&self) -> &[Expression] {
        match self {
            Expression::Unary(_, inner) | Expression::Fold(_, inner) => std::slice::from_ref(inner),
            Expression::Binary(_, parts) | Expression::Pairing(_, parts) => &parts[..],
            Expression::If(parts) => &parts[..],
            _ => &[],
        }
    }

    /// This node over the images of its parts.
    pub fn map(&self, image: impl Fn(&Expression) -> Expression) -> Expression {
        use Expression::*;
        match self {
            Unary(operation, inner) => Unary(*operation, image(inner).into()),
            Fold(operation, inner) => Fold(*operation, image(inner).into()),
            Binary(operation, parts) => Binary(*operation, parts.each_ref().map(image).into()),
            Pairing(pairing, parts) => Pairing(*pairing, parts.each_ref().map(image).into()),
            If(parts) => If(parts.each_ref().map(image).into()),
            leaf => leaf.clone(),
        }
    }

    /// This node and all under it.
    pub fn nodes(&self) -> impl Iterator<Item = &Expression> {
        let mut open = vec![self];
        std::iter::from_fn(move || open.pop().inspect(|node| open.extend(node.parts())))
    }

    pub fn is_vector(&self) -> bool {
        match self {
            Expression::Point(_) => true,
            Expression::Fold(..) | Expression::Pairing(..) => false,
            _ => self.parts().iter().any(Expression::is_vector),
        }
    }

    /// The expression with its special cases spelled out, for the evaluator and for the analyses
    /// that must agree with it. Of the pairings, only ⟨·,·⟩ of two plain points is left.
    pub fn lowered(&self) -> Expression {
        use Binary::*;
        let (of, integer) = (Expression::binary, Expression::integer);
        let sum = |vector: Expression| Expression::Fold(Add, vector.into());
        let node = self.map(Expression::lowered);
        let part = |k: usize| node.parts()[k].clone();
        let difference = || of(Subtract, part(0), part(1));
        match (&node, node.parts()) {
            (
                Expression::Pairing(Pairing::Dot, _),
                [Expression::Point(_), Expression::Point(_)],
            ) => node,
            (Expression::Pairing(Pairing::Dot, _), _) => sum(of(Multiply, part(0), part(1))),
            (Expression::Pairing(Pairing::L1, _), _) => {
                sum(Expression::Unary(Unary::Abs, difference().into()))
            }
            (Expression::Pairing(Pairing::L2, _), _) => {
                Expression::Unary(Unary::Sqrt, sum(of(Power, difference(), integer(2))).into())
            }
            (Expression::Binary(Power, _), [Expression::Unary(Unary::Sqrt, square), _]) => {
                of(PowerOfRoot, (**square).clone(), part(1))
            }
            // The gcd or the lcm of one number is its size.
            (Expression::Fold(Gcd, _), _) => of(Gcd, integer(0), node),
            (Expression::Fold(Lcm, _), _) => of(Lcm, integer(1), node),
            _ => node,
        }
    }
}
