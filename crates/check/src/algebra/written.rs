//! A term as a formula that a person would write, and that reads back as that term.

use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed};
use positrans_kernels::expression::{Binary, Expression, Function, Pairing, Point, Unary};

use super::{Atom, Monomial, Term};

fn unary(operation: Unary, x: Expression) -> Expression {
    Expression::Unary(operation, x.into())
}

fn joined(operation: Binary, parts: impl IntoIterator<Item = Expression>) -> Option<Expression> {
    parts.into_iter().reduce(|x, y| Expression::binary(operation, x, y))
}

/// The pairing that a sum over the coordinates is, and the power of it.
fn pairing(vector: &Term) -> Option<(Expression, Term)> {
    let of = |pairing, x, y| Expression::Pairing(pairing, [x, y].map(Expression::Point).into());
    let difference = Atom::Entry(Point::A).base() - Atom::Entry(Point::B).base();
    let powers =
        vector.powers().map(|(atom, exponent)| (atom, exponent.as_integer())).collect_vec();
    Some(match powers[..] {
        [(&Atom::Entry(x), Some(1)), (&Atom::Entry(y), Some(1))] => {
            (of(Pairing::Dot, x, y), 1.into())
        }
        [(&Atom::Entry(x), Some(2))] => (of(Pairing::Dot, x, x), 1.into()),
        [(Atom::Group(x), Some(2))] if *x == difference => {
            (of(Pairing::L2, Point::A, Point::B), 2.into())
        }
        [(Atom::Unary(Unary::Abs, x), Some(1))] if *x == difference => {
            (of(Pairing::L1, Point::A, Point::B), 1.into())
        }
        _ => return None,
    })
}

impl Atom {
    fn written(&self) -> Expression {
        let compared = |outcomes, x: &Term| {
            let (positive, negative): (Vec<_>, Vec<_>) =
                x.summands().partition(|x| x.signed_content().0.is_positive());
            let [left, right]: [Term; 2] = [positive, negative].map(|side| side.into_iter().sum());
            Expression::binary(Binary::Compare(outcomes), left.written(), (-right).written())
        };
        match self {
            Atom::Number(number) => Term::from(number.clone()).written(),
            Atom::Pi => Expression::Pi,
            Atom::E => unary(Unary::Function(Function::Exp), Expression::integer(1)),
            Atom::Parameter(name) => Expression::Parameter(name.clone()),
            &Atom::Entry(point) => Expression::Point(point),
            &Atom::Coordinate(point, k) => Expression::Coordinate(point, k),
            &Atom::Named(named, x, y) => Expression::Named(named, x, y),
            Atom::Group(x) => x.written(),
            Atom::Unary(operation, x) => unary(*operation, x.written()),
            Atom::Binary(operation, [x, y]) => {
                Expression::binary(*operation, x.written(), y.written())
            }
            Atom::Extreme(operation, terms) => {
                joined(*operation, terms.iter().map(Term::written)).expect("there are two")
            }
            Atom::Fold(operation, x) if x.is_vector() => {
                Expression::Fold(*operation, x.written().into())
            }
            // A number is made a vector, so that it counts for each coordinate.
            Atom::Fold(operation, x) => {
                let zeros = Expression::binary(
                    Binary::Multiply,
                    Expression::integer(0),
                    Expression::Point(Point::A),
                );
                Expression::Fold(
                    *operation,
                    Expression::binary(Binary::Add, zeros, x.written()).into(),
                )
            }
            Atom::IsZero(x) => compared([false, true, false], x),
            Atom::IsPositive(x) => compared([false, false, true], x),
            Atom::If(parts) => Expression::If(parts.each_ref().map(Term::written).into()),
        }
    }
}

fn power(atom: &Atom, exponent: &Term) -> Expression {
    let known = if let Atom::Fold(Binary::Add, vector) = atom { pairing(vector) } else { None };
    let (base, exponent) = match known {
        Some((base, own)) => (base, exponent.scaled(&own.as_rational().unwrap_or(One::one()))),
        None => (atom.written(), exponent.clone()),
    };
    match atom {
        Atom::E => unary(Unary::Function(Function::Exp), exponent.written()),
        _ if exponent == 1.into() => base,
        _ if exponent == Term::ratio(1, 2) => unary(Unary::Sqrt, base),
        _ => Expression::binary(Binary::Power, base, exponent.written()),
    }
}

/// A summand as one quotient, with its sign on the first factor.
fn quotient(monomial: &Monomial, coefficient: &BigRational) -> Expression {
    let divides = |(atom, exponent): &(&Atom, &Term)| {
        **atom != Atom::E && exponent.as_rational().is_some_and(|x| x.is_negative())
    };
    let (below, above): (Vec<_>, Vec<_>) = monomial.iter().partition(divides);
    let number =
        |n: &num_bigint::BigInt| (!n.abs().is_one()).then(|| Expression::Number(n.abs().into()));
    let mut above = number(coefficient.numer())
        .into_iter()
        .chain(above.into_iter().map(|(atom, n)| power(atom, n)));
    let below = below.into_iter().map(|(atom, n)| power(atom, &-n.clone()));
    let first = above.next().unwrap_or(Expression::integer(1));
    let first = if coefficient.is_negative() { unary(Unary::Negate, first) } else { first };
    let top = joined(Binary::Multiply, [first].into_iter().chain(above));
    let bottom = joined(Binary::Multiply, number(coefficient.denom()).into_iter().chain(below));
    joined(Binary::Divide, top.into_iter().chain(bottom)).expect("there is a first factor")
}

impl Term {
    /// The positive summands come first.
    pub fn written(&self) -> Expression {
        let mut summands = self.iter().sorted_by_key(|(_, coefficient)| coefficient.is_negative());
        let Some((monomial, coefficient)) = summands.next() else { return Expression::integer(0) };
        summands.fold(quotient(monomial, coefficient), |sum, (monomial, coefficient)| {
            let operation = if coefficient.is_negative() { Binary::Subtract } else { Binary::Add };
            Expression::binary(operation, sum, quotient(monomial, &coefficient.abs()))
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written().fmt(f)
    }
}
