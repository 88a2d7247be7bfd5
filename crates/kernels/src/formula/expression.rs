//! The tree of a formula.

use std::fmt;
use std::sync::Arc;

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

/// The functions whose values are seldom rational.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tanh,
    Gamma,
    Hadamard,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Factorial,
    Abs,
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// (√x)^y, in one step so that an even power stays rational.
    PowerOfRoot,
    Binomial,
    Min,
    Max,
    Gcd,
    Lcm,
    /// Whether it gives 1 if x is less than y, equal to it, and greater.
    Compare([bool; 3]),
}

/// The value at two points, or why there is none.
type Evaluate = dyn Fn(&[BigRational], &[BigRational]) -> Result<BigRational, String> + Send + Sync;

/// A kernel that is code of the caller's.
#[derive(Clone)]
pub(super) struct Opaque(pub Arc<Evaluate>);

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

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    Opaque(Opaque),
    Number(BigRational),
    Pi,
    Point(Point),
    /// One coordinate, from 0.
    Entry(Point, usize),
    Named(Named, Point, Point),
    /// ⟨·,·⟩ of two plain points, which needs no vector of long numbers.
    Dot(Point, Point),
    Unary(Unary, Box<Expression>),
    /// The first operand, then each operation from left to right.
    Chain(Box<Expression>, Vec<(Binary, Expression)>),
    /// A vector's entries joined by one operation.
    Fold(Binary, Box<Expression>),
    /// The condition and the two branches.
    If(Box<[Expression; 3]>),
}

/// What swapping `a` and `b` does to a value.
#[derive(Clone, Copy, PartialEq)]
enum Parity {
    Even,
    Odd,
}

impl Expression {
    fn parts(&self) -> Vec<&Expression> {
        match self {
            Expression::Unary(_, inner) | Expression::Fold(_, inner) => vec![inner],
            Expression::Chain(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next)).collect()
            }
            Expression::If(parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn uses(&self, kernel: Named) -> bool {
        matches!(self, Expression::Named(named, ..) if *named == kernel)
            || self.parts().iter().any(|part| part.uses(kernel))
    }

    pub(super) fn is_vector(&self) -> bool {
        matches!(self, Expression::Point(_))
            || (!matches!(self, Expression::Fold(..))
                && self.parts().iter().any(|part| part.is_vector()))
    }

    /// The fewest coordinates that it can be given.
    pub(super) fn least_dimension(&self) -> usize {
        let own = if let Expression::Entry(_, index) = self { index + 1 } else { 1 };
        self.parts().iter().map(|part| part.least_dimension()).fold(own, usize::max)
    }

    /// Whether its form alone shows that swapping `a` and `b` changes nothing.
    pub(super) fn is_plainly_symmetric(&self) -> bool {
        self.parity() == Some(Parity::Even)
    }

    fn parity(&self) -> Option<Parity> {
        use Parity::{Even, Odd};
        let is_even = |exponent: &Expression| matches!(exponent, Expression::Number(n) if n.is_integer() && !n.numer().bit(0));
        match self {
            Expression::Number(_) | Expression::Pi => Some(Even),
            Expression::Point(_) | Expression::Entry(..) | Expression::Opaque(_) => None,
            Expression::Named(_, left, right) | Expression::Dot(left, right) => {
                (left != right).then_some(Even)
            }
            Expression::Unary(Unary::Abs, inner) => inner.parity().and(Some(Even)),
            Expression::Unary(Unary::Negate, inner) | Expression::Fold(Binary::Add, inner) => {
                inner.parity()
            }
            Expression::Chain(first, rest) => {
                let opening = match (&**first, rest.first()?) {
                    (Expression::Point(x), (operation, Expression::Point(y))) if x != y => {
                        match operation {
                            Binary::Add | Binary::Multiply | Binary::Min | Binary::Max => {
                                Some(Even)
                            }
                            Binary::Subtract => Some(Odd),
                            _ => None,
                        }
                    }
                    _ => None,
                };
                let step = |left: Parity, (operation, next): &(Binary, Expression)| match (
                    operation,
                    left,
                    next.parity()?,
                ) {
                    (Binary::Multiply | Binary::Divide, left, right) => {
                        Some(if left == right { Even } else { Odd })
                    }
                    (Binary::Power, Odd, _) if is_even(next) => Some(Even),
                    (_, Even, Even) => Some(Even),
                    _ => None,
                };
                rest[usize::from(opening.is_some())..]
                    .iter()
                    .try_fold(opening.or_else(|| first.parity())?, step)
            }
            _ => self.parts().iter().all(|part| part.is_plainly_symmetric()).then_some(Even),
        }
    }
}
