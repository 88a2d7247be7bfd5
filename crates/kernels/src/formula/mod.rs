//! Kernels written as formulas in the points `a` and `b`.

mod arithmetic;
mod evaluate;
mod parse;

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;

use crate::Error;
pub(crate) use evaluate::Evaluator;

/// Exact arithmetic in the points `a` and `b`.
///
/// There are `+ - * / ^ !` and brackets; `binom`, `min`, `max`, `abs`, `sum`, `prod`, `dot` and
/// `l1`; and the [`Named`] kernels. Operations on vectors go entry by entry. `-2^2` is −4, `^`
/// groups to the right, and a bare `dot`, `l1` or kernel name is applied to `(a,b)`.
///
/// A formula has at most 1,000 characters and 40 levels of nesting, and its numbers at most 2²⁰
/// bits.
///
/// ```
/// # use positrans_kernels::{Formula, Named};
/// let formula: Formula = "volume / (1 + dot(a,b))!".parse()?;
/// assert!(formula.uses(Named::Volume));
/// assert!("dot(a,b".parse::<Formula>().unwrap_err().to_string().starts_with("column 8"));
/// # Ok::<(), positrans_kernels::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    root: Expression,
}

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
enum Point {
    A,
    B,
}

#[derive(Clone, Copy, Debug)]
enum Unary {
    Negate,
    Factorial,
    Abs,
}

#[derive(Clone, Copy, Debug)]
enum Binary {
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
enum Expression {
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
    fn uses(&self, kernel: Named) -> bool {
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
    fn is_plainly_symmetric(&self) -> bool {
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

impl Formula {
    /// Whether the formula mentions this kernel.
    pub fn uses(&self, kernel: Named) -> bool {
        self.root.uses(kernel)
    }

    /// The kernel that the formula is, if it is nothing more.
    pub(crate) fn bare(&self) -> Option<Named> {
        match self.root {
            Expression::Named(named, left, right) if left != right => Some(named),
            _ => None,
        }
    }
}

impl FromStr for Formula {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Formula {
            root: parse::parse(text)?,
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
        })
    }
}

impl fmt::Display for Formula {
    /// As it was written, on one line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
