//! The normal form of a formula: a sum of rational multiples of products of powers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use positrans_kernels::expression::{Binary, Named, Point, Unary};

/// The base of a power.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// A rational over 1, under an exponent that is not whole.
    Number(BigRational),
    Pi,
    Parameter(String),
    /// Each entry of a point in turn. A term that holds one is a vector.
    Entry(Point),
    Coordinate(Point, usize),
    Named(Named, Point, Point),
    /// A sum, or anything else that its exponent cannot enter.
    Group(Term),
    Unary(Unary, Term),
    /// `gcd`, `lcm` or `binom`.
    Binary(Binary, [Term; 2]),
    /// The `min` or the `max` of several terms.
    Extreme(Binary, BTreeSet<Term>),
    /// The entries of a vector joined, a number counting once for each coordinate.
    Fold(Binary, Term),
    /// 1 where the term is 0, and 0 elsewhere.
    IsZero(Term),
    /// 1 where the term is positive, and 0 elsewhere.
    IsPositive(Term),
    /// A condition of those two kinds, and two branches that do not both have a value everywhere.
    If([Term; 3]),
    /// Euler's number.
    E,
}

/// Each base with its exponent, which is not 0.
pub type Monomial = BTreeMap<Atom, Term>;

/// Each monomial with its coefficient, which is not 0. Copies share them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(Arc<BTreeMap<Monomial, BigRational>>);

impl Atom {
    /// The terms directly within it.
    pub fn parts(&self) -> Vec<&Term> {
        match self {
            Atom::Group(term)
            | Atom::Unary(_, term)
            | Atom::Fold(_, term)
            | Atom::IsZero(term)
            | Atom::IsPositive(term) => vec![term],
            Atom::Binary(_, terms) => terms.iter().collect(),
            Atom::Extreme(_, terms) => terms.iter().collect(),
            Atom::If(terms) => terms.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// What it stands for.
    pub fn base(&self) -> Term {
        match self {
            Atom::Number(number) => number.clone().into(),
            Atom::Group(term) => term.clone(),
            _ => self.clone().to(1.into()),
        }
    }

    /// This power, as it stands.
    pub fn to(self, exponent: Term) -> Term {
        Term::of(Monomial::from([(self, exponent)]), One::one())
    }
}

impl Term {
    pub fn of(monomial: Monomial, coefficient: BigRational) -> Term {
        let summand = (!coefficient.is_zero()).then_some((monomial, coefficient));
        Term(Arc::new(summand.into_iter().collect()))
    }

    fn coefficients_mut(&mut self) -> impl Iterator<Item = &mut BigRational> {
        Arc::make_mut(&mut self.0).values_mut()
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Term {
        BigRational::new(numerator.into(), denominator.into()).into()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Monomial, &BigRational)> {
        self.0.iter()
    }

    /// Its summands.
    pub fn summands(&self) -> impl Iterator<Item = Term> {
        self.iter().map(|(monomial, coefficient)| Term::of(monomial.clone(), coefficient.clone()))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> BigRational {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    /// Its one summand, if it has one.
    pub fn single(&self) -> Option<(&Monomial, &BigRational)> {
        self.iter().exactly_one().ok()
    }

    /// Its base and its exponent, if it is one power with the coefficient 1.
    pub fn as_power(&self) -> Option<(&Atom, &Term)> {
        self.single().filter(|(_, coefficient)| coefficient.is_one())?.0.iter().exactly_one().ok()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        self.as_power().filter(|(_, exponent)| **exponent == 1.into()).map(|(atom, _)| atom)
    }

    pub fn as_rational(&self) -> Option<BigRational> {
        self.0.keys().all(Monomial::is_empty).then(|| self.coefficient(&Monomial::new()))
    }

    /// `None` too for an integer past 16 bits.
    pub fn as_integer(&self) -> Option<i32> {
        let integer = self.as_rational().filter(BigRational::is_integer)?.to_integer();
        i16::try_from(integer).ok().map(i32::from)
    }

    pub fn scaled(&self, factor: &BigRational) -> Term {
        let mut product = if factor.is_zero() { Term::default() } else { self.clone() };
        if !factor.is_one() {
            product.coefficients_mut().for_each(|coefficient| *coefficient *= factor);
        }
        product
    }

    /// A positive rational, and the term over it, whose coefficients are coprime integers.
    pub fn content(&self) -> (BigRational, Term) {
        let common = |x: BigRational, y: &BigRational| {
            BigRational::new(
                num_integer::gcd(x.numer().clone(), y.numer().clone()),
                num_integer::lcm(x.denom().clone(), y.denom().clone()),
            )
        };
        let content =
            if self.is_zero() { One::one() } else { self.0.values().fold(Zero::zero(), common) };
        (content.clone(), self.scaled(&content.recip()))
    }

    /// Its [content](Term::content), with the sign that makes the first coefficient positive.
    pub fn signed_content(&self) -> (BigRational, Term) {
        let (content, rest) = self.content();
        if rest.0.values().next().is_some_and(Signed::is_negative) {
            (-content, -rest)
        } else {
            (content, rest)
        }
    }

    /// Its bases and its exponents.
    pub fn powers(&self) -> impl Iterator<Item = (&Atom, &Term)> {
        self.0.keys().flatten()
    }

    /// Whether some atom at any depth passes a test.
    pub fn has(&self, test: &impl Fn(&Atom) -> bool) -> bool {
        self.powers().any(|(atom, exponent)| {
            test(atom) || exponent.has(test) || atom.parts().iter().any(|part| part.has(test))
        })
    }

    pub fn depends_on(&self, point: Point) -> bool {
        self.has(&|atom| match *atom {
            Atom::Entry(own) | Atom::Coordinate(own, _) => own == point,
            Atom::Named(_, x, y) => x == point || y == point,
            _ => false,
        })
    }

    pub fn is_constant(&self) -> bool {
        !self.depends_on(Point::A) && !self.depends_on(Point::B)
    }

    pub fn is_vector(&self) -> bool {
        let is_vector = |atom: &Atom| match atom {
            Atom::Entry(_) => true,
            Atom::Fold(..) => false,
            _ => atom.parts().into_iter().any(Term::is_vector),
        };
        self.powers().any(|(atom, exponent)| is_vector(atom) || exponent.is_vector())
    }

    /// The number of its atoms and of the words of its coefficients, at every depth.
    pub fn size(&self) -> usize {
        let words = |x: &BigRational| 1 + (x.numer().bits() + x.denom().bits()) as usize / 64;
        let within = |(atom, exponent): (&Atom, &Term)| {
            atom.parts().into_iter().chain([exponent]).map(Term::size).sum::<usize>()
        };
        self.0.values().map(words).chain(self.powers().map(within)).sum()
    }
}

impl From<BigRational> for Term {
    fn from(number: BigRational) -> Term {
        Term::of(Monomial::new(), number)
    }
}

impl From<i32> for Term {
    fn from(integer: i32) -> Term {
        BigRational::from_integer(integer.into()).into()
    }
}

impl Add for Term {
    type Output = Term;
    fn add(mut self, other: Term) -> Term {
        if self.is_zero() {
            return other;
        }
        let summands = Arc::make_mut(&mut self.0);
        for (monomial, mut sum) in Arc::unwrap_or_clone(other.0) {
            if let Some(own) = summands.remove(&monomial) {
                sum += own;
            }
            summands.extend((!sum.is_zero()).then_some((monomial, sum)));
        }
        self
    }
}

impl Neg for Term {
    type Output = Term;
    fn neg(mut self) -> Term {
        self.coefficients_mut().for_each(|coefficient| *coefficient = -&*coefficient);
        self
    }
}

impl Sub for Term {
    type Output = Term;
    fn sub(self, other: Term) -> Term {
        self.add(-other)
    }
}

impl std::iter::Sum for Term {
    fn sum<I: Iterator<Item = Term>>(terms: I) -> Term {
        terms.fold(Term::default(), Term::add)
    }
}
