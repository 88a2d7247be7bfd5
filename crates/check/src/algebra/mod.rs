#![allow(missing_docs, reason = "the algebra is shared with the other positrans crates only")]
//! Formulas in a normal form, with bounds on their values and a test for identities.
//!
//! One promise makes all of it sound: **wherever an expression has a value, its term has the same
//! one.** A term may have a value in more places. `None` means that there is no value anywhere, or
//! that the work is past its bounds; it never proves anything.

mod bounds;
mod conditions;
mod functions;
mod identity;
mod powers;
mod range;
mod term;
mod written;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use positrans_base::meter::tick;
use positrans_kernels::expression::{Binary, Expression, Point, Unary};
pub use range::Range;
pub use term::{Atom, Monomial, Term};

use crate::Scope;

/// No term may grow larger than this.
const LARGEST: usize = 20_000;

/// The terms that the names in a rule stand for.
pub type Holes<'a> = BTreeMap<&'a str, Term>;

/// What is known about the points and the parameters.
#[derive(Clone)]
pub struct Algebra {
    pub scope: Scope,
    /// Terms without content that are known not to be negative, and known not to be 0.
    never_negative: BTreeSet<Term>,
    never_zero: BTreeSet<Term>,
    /// The work that is left, in sizes of terms.
    fuel: Rc<Cell<usize>>,
}

impl Algebra {
    pub fn new(scope: Scope, fuel: usize) -> Algebra {
        Algebra {
            scope,
            never_negative: BTreeSet::new(),
            never_zero: BTreeSet::new(),
            fuel: Rc::new(fuel.into()),
        }
    }

    /// Whether some `None` may have come from the bound on the work.
    pub fn is_exhausted(&self) -> bool {
        self.fuel.get() == 0
    }

    /// Pays for a term.
    fn made(&self, term: Term) -> Option<Term> {
        let size = term.size();
        tick(300.0 * size as f64);
        self.fuel.set(self.fuel.get().saturating_sub(size));
        (size <= LARGEST && !self.is_exhausted()).then_some(term)
    }

    /// The normal form of a formula.
    pub fn read(&self, formula: &Expression) -> Option<Term> {
        self.fill(&formula.lowered(), None)
    }

    /// The normal form of a lowered formula or, with holes, of a rule. A hole counts as a vector.
    pub fn fill(&self, node: &Expression, holes: Option<&Holes>) -> Option<Term> {
        let of = |part| self.fill(part, holes);
        match (node, node.parts()) {
            (Expression::Number(number), _) => Some(number.clone().into()),
            (Expression::Pi, _) => Some(Atom::Pi.base()),
            (Expression::Parameter(name), _) if holes.is_some() => holes?.get(&**name).cloned(),
            (Expression::Parameter(name), _) => {
                let range = self.scope.parameters.get(name)?;
                Some(
                    range
                        .only()
                        .map_or(Atom::Parameter(name.clone()).base(), |value| value.clone().into()),
                )
            }
            (&Expression::Point(point), _) => Some(Atom::Entry(point).base()),
            (&Expression::Coordinate(point, 0), _) if self.scope.dimension == Some(1) => {
                Some(Atom::Entry(point).base())
            }
            (&Expression::Coordinate(point, k), _) => Some(Atom::Coordinate(point, k).base()),
            (&Expression::Named(named, x, y), _) => self.named(named, x, y),
            (&Expression::Unary(operation, _), [x]) => self.unary(operation, &of(x)?),
            (&Expression::Binary(operation, _), [x, y]) => self.binary(operation, &of(x)?, &of(y)?),
            (&Expression::Fold(operation, _), [x]) if x.is_vector() || holes.is_some() => {
                self.fold(operation, &of(x)?)
            }
            (Expression::Fold(..), [x]) => of(x),
            (Expression::Pairing(..), [x, y]) => {
                self.fold(Binary::Add, &self.times(&of(x)?, &of(y)?)?)
            }
            (Expression::If(_), [test, yes, no]) => self.branch(&of(test)?, || of(yes), || of(no)),
            _ => None,
        }
    }

    /// The term with each atom replaced by its `image`, or else made anew from its rewritten parts.
    pub fn rewrite(&self, term: &Term, image: &dyn Fn(&Atom) -> Option<Term>) -> Option<Term> {
        let again = |part: &Term| self.rewrite(part, image);
        self.map(term, &|atom| image(atom).or_else(|| self.remake(atom, &again)), &again)
    }

    /// The term with new bases and new exponents.
    fn map(
        &self,
        term: &Term,
        base: &dyn Fn(&Atom) -> Option<Term>,
        exponent: &dyn Fn(&Term) -> Option<Term>,
    ) -> Option<Term> {
        let summand = |(monomial, coefficient): (&Monomial, &num_rational::BigRational)| {
            monomial.iter().try_fold(Term::from(coefficient.clone()), |product, (atom, own)| {
                self.times(&product, &self.power(&base(atom)?, &exponent(own)?)?)
            })
        };
        term.iter().map(summand).sum()
    }

    /// An atom over the images of its parts.
    fn remake(&self, atom: &Atom, of: &dyn Fn(&Term) -> Option<Term>) -> Option<Term> {
        match atom {
            Atom::Group(x) => of(x),
            Atom::Unary(operation, x) => self.unary(*operation, &of(x)?),
            Atom::Binary(operation, [x, y]) => self.binary(*operation, &of(x)?, &of(y)?),
            Atom::Extreme(operation, terms) => {
                self.extreme(*operation, terms.iter().map(of).collect::<Option<Vec<_>>>()?)
            }
            Atom::Fold(operation, x) => self.fold(*operation, &of(x)?),
            Atom::IsZero(x) => self.zero_test(&of(x)?),
            Atom::IsPositive(x) => self.positive_test(&of(x)?),
            Atom::If([test, yes, no]) => self.branch(&of(test)?, || of(yes), || of(no)),
            leaf => Some(leaf.base()),
        }
    }

    /// k(a,b) as k(x,y), where each of these is one of the points.
    pub fn at(&self, term: &Term, [x, y]: [Point; 2]) -> Option<Term> {
        let new = |old: Point| if old == Point::A { x } else { y };
        self.rewrite(term, &|atom| match *atom {
            Atom::Entry(point) => Some(Atom::Entry(new(point)).base()),
            Atom::Coordinate(point, k) => Some(Atom::Coordinate(new(point), k).base()),
            Atom::Named(named, left, right) => self.named(named, new(left), new(right)),
            _ => None,
        })
    }

    /// The term where one point has the value z in every coordinate.
    pub fn pinned(&self, term: &Term, point: Point, z: &Term) -> Option<Term> {
        let is_it = |atom: &Atom| matches!(*atom, Atom::Entry(own) | Atom::Coordinate(own, _) if own == point);
        self.rewrite(term, &|atom| is_it(atom).then(|| z.clone()))
            .filter(|term| !term.depends_on(point))
    }

    /// The term with these points negated.
    pub fn mirrored(&self, term: &Term, points: &[Point]) -> Option<Term> {
        let is_named = term.has(&|atom| matches!(atom, Atom::Named(..)));
        let turns = |atom: &Atom| matches!(atom, Atom::Entry(own) | Atom::Coordinate(own, _) if points.contains(own));
        self.rewrite(term, &|atom| turns(atom).then(|| -atom.base())).filter(|_| !is_named)
    }

    pub fn abs(&self, x: &Term) -> Option<Term> {
        self.unary(Unary::Abs, x)
    }
}
