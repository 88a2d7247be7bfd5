//! Bounds on the values of a term, wherever it has one.

use num_rational::BigRational;
use positrans_base::meter::tick;
use positrans_kernels::expression::{Binary, Function, Named, Unary};

use super::{Algebra, Atom, Range, Term};
use crate::Space;

/// Rationals on either side of π and of e, in millionths of millionths.
const PI: i64 = 3_141_592_653_589;
const E: i64 = 2_718_281_828_459;

fn just_over(digits: i64) -> Range {
    let [low, high] =
        [digits, digits + 1].map(|top| BigRational::new(top.into(), 10i64.pow(12).into()));
    Range::closed(Some(low), Some(high))
}

impl Algebra {
    pub fn is_never_negative(&self, term: &Term) -> bool {
        self.range(term).is_never_negative()
    }

    pub fn is_positive(&self, term: &Term) -> bool {
        self.range(term).is_positive()
    }

    pub fn is_never_zero(&self, term: &Term) -> bool {
        let has_such_factors = || {
            let is_a_product = term.single().is_some() && term.as_atom().is_none();
            is_a_product && term.powers().all(|(atom, _)| self.is_never_zero(&atom.base()))
        };
        self.never_zero.contains(&term.signed_content().1)
            || self.range(term).abs().is_positive()
            || has_such_factors()
    }

    pub fn range(&self, term: &Term) -> Range {
        tick(1e3);
        let summand = |(monomial, coefficient): (&super::Monomial, &BigRational)| {
            monomial.iter().fold(Range::from(coefficient), |product, (atom, own)| {
                product.times(&self.range_of_power(atom, own))
            })
        };
        let range = term.iter().map(summand).reduce(|sum, next| sum.plus(&next));
        self.narrowed(range.unwrap_or(0.into()), || term.clone())
    }

    /// Adds what has been learnt about a term.
    fn narrowed(&self, mut range: Range, term: impl FnOnce() -> Term) -> Range {
        if self.assumes_nothing() {
            return range;
        }
        let (_, term) = term().content();
        if self.never_negative.contains(&term) {
            range = range.meet(&Range::at_least(0));
        }
        if self.never_negative.contains(&-term.clone()) {
            range = range.meet(&Range::at_least(0).negated());
        }
        if self.never_zero.contains(&term.signed_content().1) {
            range.without_zero()
        } else {
            range
        }
    }

    fn range_of_power(&self, atom: &Atom, exponent: &Term) -> Range {
        let base = self.narrowed(self.range_of_atom(atom), || atom.base());
        match exponent.as_integer() {
            _ if *atom == Atom::E => {
                self.range(exponent).rising(Function::Exp).meet(&Range::at_least(0).without_low())
            }
            Some(n) => base.whole_power(n),
            // Under a fraction, a base is not negative.
            None if base.is_never_negative()
                || exponent.as_rational().is_some_and(|x| !x.is_integer()) =>
            {
                base.meet(&Range::at_least(0)).power(&self.range(exponent))
            }
            None => Range::ALL,
        }
    }

    fn range_of_atom(&self, atom: &Atom) -> Range {
        match atom {
            Atom::Number(number) => number.into(),
            Atom::Pi => just_over(PI),
            Atom::E => just_over(E),
            Atom::Parameter(name) => {
                self.scope.parameters.get(name).map_or(Range::ALL, |range| {
                    Range::closed(range.low.clone(), range.high.clone())
                })
            }
            Atom::Entry(_) | Atom::Coordinate(..) => self.scope.entries(),
            Atom::Named(Named::Count, ..) => Range::at_least(1),
            Atom::Named(Named::Transport, ..) if self.scope.costs_are_distances => {
                Range::at_least(0)
            }
            Atom::Named(..) | Atom::Binary(Binary::Binomial, _) => Range::ALL,
            Atom::Group(x) => self.range(x),
            Atom::Unary(operation, x) => range_of_function(*operation, self.range(x)),
            Atom::Binary(Binary::Gcd, terms) => {
                Range::at_least(terms.iter().any(|x| self.is_never_zero(x)).into())
            }
            Atom::Binary(..) => Range::at_least(0),
            Atom::Extreme(operation, terms) => {
                let turn =
                    |range: Range| if *operation == Binary::Min { range.negated() } else { range };
                turn(
                    terms
                        .iter()
                        .map(|x| turn(self.range(x)))
                        .reduce(|x, y| x.larger(&y))
                        .unwrap_or(Range::ALL),
                )
            }
            Atom::Fold(Binary::Add, x) => {
                self.range(x).times(&self.scope.dimensions()).meet(&self.range_of_sum(x))
            }
            Atom::Fold(Binary::Multiply, x) if self.is_never_negative(x) => {
                self.range(x).power(&self.scope.dimensions())
            }
            Atom::Fold(Binary::Min | Binary::Max, x) => self.range(x),
            Atom::Fold(..) => Range::ALL,
            Atom::IsZero(_) | Atom::IsPositive(_) => Range::between(0, 1),
            Atom::If([_, yes, no]) => self.range(yes).hull(&self.range(no)),
        }
    }

    /// What the space says about the sum of a product of powers of entries.
    fn range_of_sum(&self, vector: &Term) -> Range {
        let degree = |(atom, own): (&Atom, &Term)| {
            own.as_rational()
                .filter(|own| matches!(atom, Atom::Entry(_)) && *own > BigRational::default())
        };
        let Some(degree) = vector
            .powers()
            .map(degree)
            .sum::<Option<BigRational>>()
            .filter(|_| vector.single().is_some())
        else {
            return Range::ALL;
        };
        // By Hölder's inequality, it is at most a product of norms.
        let reaches = |least: i32| degree >= BigRational::from_integer(least.into());
        let range = match self.scope.space {
            Space::Ball if reaches(2) => Range::between(-1, 1).without_low().without_high(),
            Space::Sphere if reaches(2) => Range::between(-1, 1),
            Space::Simplex if reaches(1) => Range::between(0, 1),
            _ => Range::ALL,
        };
        // Some entry of a point with mass is positive, and none is negative.
        let has_mass = self.scope.space == Space::Simplex || self.scope.mass > Some(0);
        if has_mass && vector.as_power().is_some() {
            range.meet(&Range::at_least(0).without_low())
        } else {
            range
        }
    }

    /// Whether all its values are integers.
    pub fn is_whole(&self, term: &Term) -> bool {
        let is_whole = |atom: &Atom| match atom {
            Atom::Entry(_) | Atom::Coordinate(..) => self.scope.space.is_whole(),
            Atom::Named(Named::Count, ..) | Atom::Binary(..) | Atom::Unary(Unary::Factorial, _) => {
                true
            }
            Atom::IsZero(_) | Atom::IsPositive(_) => true,
            Atom::Number(number) => number.is_integer(),
            Atom::Group(_)
            | Atom::Unary(Unary::Abs, _)
            | Atom::Extreme(..)
            | Atom::Fold(..)
            | Atom::If(_) => atom.parts().into_iter().all(|part| self.is_whole(part)),
            _ => false,
        };
        term.iter().all(|(_, coefficient)| coefficient.is_integer())
            && term.powers().all(|(atom, own)| {
                is_whole(atom) && self.is_whole(own) && self.is_never_negative(own)
            })
    }
}

fn range_of_function(operation: Unary, x: Range) -> Range {
    use Function::*;
    match operation {
        Unary::Abs => x.abs(),
        Unary::Factorial => Range::at_least(1),
        Unary::Function(Log) => x.rising(Log),
        Unary::Function(Tanh) => {
            x.rising(Tanh).meet(&Range::between(-1, 1).without_low().without_high())
        }
        Unary::Function(Sin | Cos) => Range::between(-1, 1),
        Unary::Function(Acos) => just_over(PI).hull(&0.into()),
        Unary::Function(Gamma) if x.is_positive() => Range::at_least(0).without_low(),
        _ => Range::ALL,
    }
}
