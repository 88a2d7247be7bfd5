//! The tree of a formula.

use num_rational::BigRational;

/// The kernels on histograms of equal mass that a formula can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Point {
    A,
    B,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Negate,
    Factorial,
    Abs,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Binomial,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Number(BigRational),
    Point(Point),
    Named(Named, Point, Point),
    /// ⟨·,·⟩ of two plain points, which needs no vector of rationals.
    Dot(Point, Point),
    Unary(Unary, Box<Expression>),
    /// The first operand, then each operation from left to right.
    Chain(Box<Expression>, Vec<(Binary, Expression)>),
    /// A vector's entries joined by one operation.
    Fold(Binary, Box<Expression>),
}

impl Expression {
    pub(super) fn uses(&self, kernel: Named) -> bool {
        match self {
            Expression::Number(_) | Expression::Point(_) | Expression::Dot(..) => false,
            Expression::Named(named, ..) => *named == kernel,
            Expression::Unary(_, inner) | Expression::Fold(_, inner) => inner.uses(kernel),
            Expression::Chain(first, rest) => {
                first.uses(kernel) || rest.iter().any(|(_, next)| next.uses(kernel))
            }
        }
    }

    /// Whether its form alone shows that swapping `a` and `b` changes nothing.
    pub(super) fn is_plainly_symmetric(&self) -> bool {
        match self {
            Expression::Number(_) => true,
            Expression::Point(_) => false,
            Expression::Named(_, left, right) | Expression::Dot(left, right) => left != right,
            Expression::Unary(_, inner) | Expression::Fold(_, inner) => {
                inner.is_plainly_symmetric()
            }
            Expression::Chain(first, rest) => {
                first.is_plainly_symmetric()
                    && rest.iter().all(|(_, next)| next.is_plainly_symmetric())
            }
        }
    }
}
