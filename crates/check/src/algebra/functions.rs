//! The normal forms of functions, folds and branches.

use std::collections::BTreeSet;

use num_traits::{One, Signed};
use positrans_kernels::expression::{Binary, Expression, Function, Named, Point, Unary};

use super::{Algebra, Atom, Monomial, Range, Term};
use crate::Space;

impl Algebra {
    /// The named kernels are symmetric.
    pub(super) fn named(&self, named: Named, x: Point, y: Point) -> Option<Term> {
        let stays = named == Named::Transport && x == y && self.scope.costs_are_distances;
        Some(if stays { 0.into() } else { Atom::Named(named, x.min(y), x.max(y)).base() })
    }

    pub fn unary(&self, operation: Unary, x: &Term) -> Option<Term> {
        use Function::*;
        let plainly = |x: Term| self.made(Atom::Unary(operation, x).base());
        let value = x.as_rational().and_then(|x| {
            Expression::Unary(operation, Expression::Number(x).into()).constant_value()
        });
        if let Some(exact) = value.as_ref().and_then(|value| value.exact()) {
            return self.made(exact.clone().into());
        }
        if let Some(extreme) = self.through_an_extreme(operation, x) {
            return Some(extreme);
        }
        let is_turned = x.signed_content().0.is_negative();
        match operation {
            Unary::Negate => Some(-x.clone()),
            Unary::Sqrt => self.power(x, &Term::ratio(1, 2)),
            Unary::Abs => self.size_of(x),
            Unary::Function(Exp) => self.exp(x),
            Unary::Function(Log) => self.log(x),
            Unary::Function(Sin | Tanh) if is_turned => plainly(-x.clone()).map(|value| -value),
            Unary::Function(Cos) if is_turned => self.unary(operation, &-x.clone()),
            Unary::Function(Cos) => plainly(self.up_to_sign(x)?),
            Unary::Function(Acos) if x.is_zero() => {
                self.times(&Atom::Pi.base(), &Term::ratio(1, 2))
            }
            _ => plainly(x.clone()),
        }
    }

    /// A rising function of c + k·min(u,v) is the least of its two values, and likewise for max.
    fn through_an_extreme(&self, operation: Unary, x: &Term) -> Option<Term> {
        let rises =
            matches!(operation, Unary::Factorial | Unary::Function(Function::Log | Function::Tanh));
        let c = Term::from(x.coefficient(&Monomial::new()));
        let (k, rest) = (x.clone() - c.clone()).content();
        let Atom::Extreme(kind, terms) = rest.as_atom().filter(|_| rises)? else { return None };
        let image = |term: &Term| {
            self.unary(operation, &(c.clone() + term.scaled(&k)))
                .filter(|image| self.is_defined(image))
        };
        self.extreme(*kind, terms.iter().map(image).collect::<Option<_>>()?)
    }

    /// A term of the same size, for an even function: u·|v| becomes u·v.
    pub(super) fn up_to_sign(&self, x: &Term) -> Option<Term> {
        let Some((monomial, coefficient)) = x.single() else { return Some(x.clone()) };
        let factor = |(atom, own): (&Atom, &Term)| match atom {
            Atom::Unary(Unary::Abs, v) if *own == 1.into() => v.clone(),
            _ => atom.clone().to(own.clone()),
        };
        Some(self.product(&Vec::from_iter(monomial.iter().map(factor)))?.scaled(coefficient))
    }

    fn size_of(&self, x: &Term) -> Option<Term> {
        if let Some(size) = [x.clone(), -x.clone()].into_iter().find(|x| self.is_never_negative(x))
        {
            return Some(size);
        }
        let (content, rest) = x.signed_content();
        let sizes: Vec<Term> = match rest.single() {
            Some((monomial, _)) => monomial
                .iter()
                .map(|(atom, own)| self.size_to(atom, own, &1.into()))
                .collect::<Option<_>>()?,
            None => vec![Atom::Unary(Unary::Abs, rest).base()],
        };
        Some(self.product(&sizes)?.scaled(&content.abs()))
    }

    /// The logarithm of a product of positive powers is a sum.
    fn log(&self, x: &Term) -> Option<Term> {
        let log = |x: Term| Atom::Unary(Unary::Function(Function::Log), x).base();
        let are_positive = |(monomial, coefficient): &(&Monomial, &num_rational::BigRational)| {
            coefficient.is_positive() && monomial.keys().all(|atom| self.is_positive(&atom.base()))
        };
        let Some((monomial, coefficient)) = x.single().filter(are_positive) else {
            return self.made(log(x.clone())).filter(|_| !x.is_zero());
        };
        let of_a_power = |(atom, own): (&Atom, &Term)| {
            if *atom == Atom::E { Some(own.clone()) } else { self.times(own, &log(atom.base())) }
        };
        let constant = (!coefficient.is_one()).then(|| log(coefficient.clone().into()));
        monomial.iter().map(of_a_power).chain(constant.map(Some)).sum()
    }

    pub fn binary(&self, operation: Binary, x: &Term, y: &Term) -> Option<Term> {
        let difference = || x.clone() - y.clone();
        let factorial = |x: &Term| self.unary(Unary::Factorial, x);
        let are_positive = || self.is_positive(x) && self.is_positive(y);
        match operation {
            Binary::Add => self.made(x.clone() + y.clone()),
            Binary::Subtract => self.made(difference()),
            Binary::Multiply => self.times(x, y),
            Binary::Divide => self.over(x, y),
            Binary::Power => self.power(x, y),
            // Under a root, x is not negative: its own size.
            Binary::PowerOfRoot => self.power(&self.power(x, &Term::ratio(1, 2))?, y),
            Binary::Min | Binary::Max => self.extreme(operation, vec![x.clone(), y.clone()]),
            Binary::Compare([false, true, false]) => self.zero_test(&difference()),
            Binary::Compare([false, false, true]) => self.positive_test(&difference()),
            Binary::Compare([true, false, false]) => self.positive_test(&-difference()),
            Binary::Compare(outcomes) => Some(
                Term::from(1) - self.binary(Binary::Compare(outcomes.map(|holds| !holds)), x, y)?,
            ),
            Binary::Gcd | Binary::Lcm if x == y => self.size_of(x),
            Binary::Lcm if are_positive() => {
                self.over(&self.times(x, y)?, &self.binary(Binary::Gcd, x, y)?)
            }
            Binary::Gcd | Binary::Lcm => {
                self.made(Atom::Binary(operation, [x.min(y).clone(), x.max(y).clone()]).base())
            }
            Binary::Binomial
                if self.is_never_negative(y) && self.is_never_negative(&difference()) =>
            {
                self.over(&factorial(x)?, &self.times(&factorial(y)?, &factorial(&difference())?)?)
            }
            Binary::Binomial => self.made(Atom::Binary(operation, [x.clone(), y.clone()]).base()),
        }
    }

    /// The least or the largest of some terms, without those that never win.
    pub fn extreme(&self, operation: Binary, terms: Vec<Term>) -> Option<Term> {
        // Among zeros and ones, the least is the product.
        if terms
            .iter()
            .all(|term| self.is_whole(term) && self.range(term).is_within(&Range::between(0, 1)))
        {
            let turn =
                |term: Term| if operation == Binary::Min { term } else { Term::from(1) - term };
            return self.product(&Vec::from_iter(terms.into_iter().map(turn))).map(turn);
        }
        if let Some(distributed) = self.distributed(operation, &terms) {
            return Some(distributed);
        }
        // A positive divisor comes out.
        let divides = |(atom, own): &(&Atom, &Term)| {
            matches!(atom, Atom::Entry(_)) && **own == (-1).into() && self.is_positive(&atom.base())
        };
        let divisor =
            terms.iter().flat_map(Term::powers).find(divides).map(|(atom, _)| atom.base());
        if let Some(divisor) = divisor.filter(|_| {
            terms.iter().all(|term| term.single().is_some())
                && terms.iter().any(|term| term.depends_on(Point::A) && term.depends_on(Point::B))
        }) {
            let cleared =
                terms.iter().map(|term| self.times(term, &divisor)).collect::<Option<_>>()?;
            return self.over(&self.extreme(operation, cleared)?, &divisor);
        }
        let members = |term: Term| match term.as_atom() {
            Some(Atom::Extreme(own, members)) if *own == operation => members.clone(),
            _ => BTreeSet::from([term]),
        };
        let beats = |x: &Term, y: &Term| {
            let lead = x.clone() - y.clone();
            self.is_never_negative(&if operation == Binary::Max { lead } else { -lead })
        };
        let mut kept = BTreeSet::new();
        for term in terms.into_iter().flat_map(members) {
            if !kept.iter().any(|other| beats(other, &term)) {
                kept.retain(|other| !beats(&term, other));
                kept.insert(term);
            }
        }
        if kept.len() == 1 {
            kept.pop_first()
        } else {
            self.made(Atom::Extreme(operation, kept).base())
        }
    }

    /// max(c, min(u,v)) is min(max(c,u), max(c,v)), and the other way round, for u and v of different points.
    fn distributed(&self, operation: Binary, terms: &[Term]) -> Option<Term> {
        let [x, y] = terms else { return None };
        let (c, other) = [(x, y), (y, x)].into_iter().find(|(c, _)| c.is_constant())?;
        let Atom::Extreme(inner, members) = other.as_atom()? else { return None };
        let is_tied = |term: &Term| term.depends_on(Point::A) && term.depends_on(Point::B);
        (*inner != operation && is_tied(other) && !members.iter().any(is_tied)).then_some(())?;
        let images =
            members.iter().map(|member| self.extreme(operation, vec![c.clone(), member.clone()]));
        self.extreme(*inner, images.collect::<Option<_>>()?)
    }

    /// 1 where x is 0. Factors that are never 0, sizes and positive exponents make no difference.
    pub fn zero_test(&self, x: &Term) -> Option<Term> {
        if x.is_zero() || self.is_never_zero(x) {
            return Some(i32::from(x.is_zero()).into());
        }
        let matters = |(atom, _): &(&Atom, &Term)| !self.is_never_zero(&atom.base());
        let (first, _) = x.iter().next()?;
        let is_common =
            |(atom, own): &(&Atom, &Term)| x.iter().all(|(other, _)| other.get(atom) == Some(own));
        if let Some((atom, own)) = first.iter().filter(is_common).find(|power| !matters(power)) {
            let factor = atom.clone().to(own.clone());
            return self.zero_test(
                &x.summands().map(|summand| self.over(&summand, &factor)).sum::<Option<Term>>()?,
            );
        }
        let (_, rest) = x.signed_content();
        match rest.as_power() {
            Some((Atom::Unary(Unary::Abs, x) | Atom::Group(x), own)) if self.is_positive(own) => {
                self.zero_test(x)
            }
            _ => self.made(Atom::IsZero(rest).base()),
        }
    }

    /// 1 where x is positive.
    pub fn positive_test(&self, x: &Term) -> Option<Term> {
        if self.is_never_negative(&-x.clone()) {
            Some(0.into())
        } else if self.is_never_negative(x) {
            Some(Term::from(1) - self.zero_test(x)?)
        } else {
            self.made(Atom::IsPositive(x.content().1).base())
        }
    }

    /// `if`. Where both branches have a value everywhere, it is arithmetic on the condition.
    pub(super) fn branch(
        &self,
        test: &Term,
        yes: impl Fn() -> Option<Term>,
        no: impl Fn() -> Option<Term>,
    ) -> Option<Term> {
        if let Some(value) = test.as_rational() {
            return if Term::from(value).is_zero() { no() } else { yes() };
        }
        let is_a_test =
            |term: &Term| matches!(term.as_atom(), Some(Atom::IsZero(_) | Atom::IsPositive(_)));
        let opposite = Term::from(1) - test.clone();
        let (test, yes, no) = match (is_a_test(test), is_a_test(&opposite)) {
            (true, _) => (test.clone(), yes()?, no()?),
            (_, true) => (opposite, no()?, yes()?),
            _ => (self.zero_test(test)?, no()?, yes()?),
        };
        if !self.is_defined(&yes) || !self.is_defined(&no) {
            return self.made(Atom::If([test, yes, no]).base());
        }
        let gain = yes - no.clone();
        Some(no + self.ramp(&test, &gain).or_else(|| self.times(&test, &gain))?)
    }

    /// c·uⁿ where u is positive is c·max(0,u)ⁿ, for n > 0; and the other way round for u ≤ 0.
    fn ramp(&self, test: &Term, gain: &Term) -> Option<Term> {
        let Some(Atom::IsPositive(u)) = test.as_atom() else { return None };
        let exponents = gain.powers().map(|(_, own)| own.clone()).chain([1.into()]);
        exponents.filter(|n| n.as_integer().is_some_and(|n| n > 0)).find_map(|n| {
            let c = self
                .over(gain, &self.power(u, &n)?)
                .filter(|c| c.is_constant() && self.is_defined(c))?;
            self.times(&c, &self.power(&self.extreme(Binary::Max, vec![0.into(), u.clone()])?, &n)?)
        })
    }

    pub fn fold(&self, operation: Binary, vector: &Term) -> Option<Term> {
        match (operation, vector.as_power()) {
            _ if self.scope.dimension == Some(1)
                && !matches!(operation, Binary::Gcd | Binary::Lcm) =>
            {
                Some(vector.clone())
            }
            (Binary::Add, _) => vector
                .iter()
                .map(|(monomial, coefficient)| Some(self.sum_of(monomial)?.scaled(coefficient)))
                .sum(),
            (Binary::Multiply, Some((Atom::E, exponent))) => {
                self.exp(&self.fold(Binary::Add, exponent)?)
            }
            (Binary::Min | Binary::Max, _) if !vector.is_vector() => Some(vector.clone()),
            (Binary::Multiply, _) if *vector == 1.into() => Some(1.into()),
            _ => self.made(Atom::Fold(operation, vector.clone()).base()),
        }
    }

    /// A sum over the coordinates. The factors that are numbers come out, and the space may know the rest.
    fn sum_of(&self, monomial: &Monomial) -> Option<Term> {
        let powers = monomial.iter().map(|(atom, own)| atom.clone().to(own.clone()));
        let (inside, outside): (Vec<Term>, Vec<Term>) = powers.partition(Term::is_vector);
        let inside = self.product(&inside)?;
        let degree = inside
            .as_power()
            .filter(|(atom, _)| matches!(atom, Atom::Entry(_)))
            .and_then(|(_, n)| n.as_integer());
        let sum = match (self.scope.space, degree, self.scope.mass, self.scope.dimension) {
            (Space::Sphere, Some(2), ..) | (Space::Simplex, Some(1), ..) => 1.into(),
            (Space::Histograms, Some(1), Some(mass), _) => {
                num_rational::BigRational::from_integer(mass.into()).into()
            }
            (.., Some(dimension)) if inside == 1.into() => {
                Term::ratio(dimension.try_into().ok()?, 1)
            }
            _ if inside.single().is_none() => self.fold(Binary::Add, &inside)?,
            _ => Atom::Fold(Binary::Add, inside).base(),
        };
        self.times(&sum, &self.product(&outside)?)
    }
}
