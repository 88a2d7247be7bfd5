//! Showing that two terms are equal wherever both have a value.

use std::collections::BTreeMap;

use itertools::iproduct;
use num_traits::{One, Signed};
use positrans_kernels::expression::{Binary, Function, Unary};

use super::powers::factors;
use super::{Algebra, Atom, Term};

/// No higher power of a sum is multiplied out, and no more denominators are cleared in turn.
const HIGHEST: i32 = 40;
const ROUNDS: usize = 4;

impl Algebra {
    /// Both must have values at all pairs of the points.
    pub fn are_equal(&self, x: &Term, y: &Term) -> bool {
        x == y || self.vanishes(&(x.clone() - y.clone())) == Some(true)
    }

    fn vanishes(&self, term: &Term) -> Option<bool> {
        let mut term = self.expanded(term)?;
        let condition = term.powers().find_map(|(atom, _)| {
            if let Atom::If([test, ..]) = atom { Some(test.clone()) } else { None }
        });
        if let Some(test) = condition {
            return Some(
                self.vanishes(&self.case(&term, &test, false)?)?
                    && self.vanishes(&self.case(&term, &test, true)?)?,
            );
        }
        for _ in 0..ROUNDS {
            let denominator = self.denominator(&term)?;
            if denominator == 1.into() {
                break;
            }
            term = self.expanded(
                &term
                    .summands()
                    .map(|summand| self.times(&summand, &denominator))
                    .sum::<Option<Term>>()?,
            )?;
        }
        Some(term.is_zero())
    }

    /// The least power of each sum that leaves it no negative exponent. It is never 0 where the term has a value.
    pub fn denominator(&self, term: &Term) -> Option<Term> {
        let mut depths = BTreeMap::new();
        for (atom, exponent) in term
            .powers()
            .filter(|(atom, _)| matches!(atom, Atom::Group(_) | Atom::Unary(Unary::Abs, _)))
        {
            if let Some(depth) =
                exponent.as_rational().filter(Signed::is_negative).map(|x| -x.floor())
            {
                let deepest = depths.entry(atom.clone()).or_insert(depth.clone());
                *deepest = depth.max(deepest.clone());
            }
        }
        let powers = depths.into_iter().map(|(atom, depth)| self.raised(atom, depth.into()));
        self.product(&powers.collect::<Option<Vec<_>>>()?)
    }

    /// The term where a condition holds, or where it fails. Folds are left alone, as a condition may
    /// be about one entry.
    fn case(&self, term: &Term, test: &Term, holds: bool) -> Option<Term> {
        let replacing = |term: &Term, image: &dyn Fn(&Atom) -> Option<Term>| {
            self.rewrite(term, &|atom| {
                if matches!(atom, Atom::Fold(..)) {
                    Some(image(atom).unwrap_or(atom.base()))
                } else {
                    image(atom)
                }
            })
        };
        let taken = replacing(term, &|atom| match atom {
            Atom::If([own, yes, no]) if own == test => Some(if holds { yes } else { no }.clone()),
            _ => None,
        })?;
        let Some(Atom::IsZero(u)) = test.as_atom().filter(|_| holds) else { return Some(taken) };
        // A sum of terms that are not negative is 0 only if each is.
        let is_a_zero = |atom: &Atom| {
            let is_its_power = |summand: Term| {
                summand
                    .content()
                    .1
                    .as_power()
                    .is_some_and(|(base, n)| base == atom && self.is_positive(n))
            };
            u.summands().all(|summand| self.is_never_negative(&summand))
                && u.summands().any(is_its_power)
        };
        replacing(&taken, &|atom| is_a_zero(atom).then(Term::default))
    }

    fn distribute(&self, x: &Term, y: &Term) -> Option<Term> {
        let (x, y): (Vec<_>, Vec<_>) = (x.summands().collect(), y.summands().collect());
        self.made(iproduct!(&x, &y).map(|(x, y)| self.times(x, y)).sum::<Option<Term>>()?)
    }

    /// The whole part of each positive power of a sum multiplied out, within sums over the coordinates too.
    pub fn multiplied_out(&self, term: &Term) -> Option<Term> {
        let once = self.multiplied_once(term)?;
        // Roots may have met, and left new sums.
        if once == *term { Some(once) } else { self.multiplied_once(&once) }
    }

    fn multiplied_once(&self, term: &Term) -> Option<Term> {
        let summand = |summand: Term| {
            let mut product = Term::from(summand.single()?.1.clone());
            for (atom, exponent) in summand.powers() {
                let whole = exponent.as_rational().and_then(|x| Term::from(x.floor()).as_integer());
                let count = whole.filter(|n| (1..=HIGHEST).contains(n));
                let sum = match atom {
                    Atom::Group(sum) if count.is_some() && sum.iter().len() > 1 => {
                        self.multiplied_out(sum)?
                    }
                    Atom::Fold(Binary::Add, vector) if count.is_some() => {
                        self.fold(Binary::Add, &self.multiplied_out(vector)?)?
                    }
                    _ => atom.base(),
                };
                let count =
                    count.filter(|_| sum.iter().len() > 1 || sum != atom.base()).unwrap_or(0);
                product = self.distribute(
                    &product,
                    &self.raised(atom.clone(), exponent.clone() - count.into())?,
                )?;
                product =
                    (0..count).try_fold(product, |product, _| self.distribute(&product, &sum))?;
            }
            Some(product)
        };
        term.summands().map(summand).sum()
    }

    /// Multiplied out at every depth, and with each function put in terms of a few.
    pub fn expanded(&self, term: &Term) -> Option<Term> {
        let again = |part: &Term| self.expanded(part);
        let base = |atom: &Atom| {
            let remade = self.remake(atom, &again)?;
            match (remade.single(), atom) {
                (Some(_), Atom::Unary(..) | Atom::Extreme(..) | Atom::IsPositive(_)) => {
                    self.map(&remade, &|atom| self.spelled_out(atom), &|n| Some(n.clone()))
                }
                _ => Some(remade),
            }
        };
        let mut sum = Term::default();
        for summand in self.multiplied_out(&self.map(term, &base, &again)?)?.summands() {
            let powers =
                summand.powers().map(|(atom, exponent)| self.power_spelled_out(atom, exponent));
            let powers: Vec<Term> = powers.collect::<Option<_>>()?;
            sum = sum + self.product(&powers)?.scaled(summand.single()?.1);
        }
        self.multiplied_out(&sum)
    }

    /// sin² = 1 − cos², |u|³ = u²·|u|, and cᵘ = exp(u·log c) for a constant c > 0.
    fn power_spelled_out(&self, atom: &Atom, exponent: &Term) -> Option<Term> {
        let less_two = |square: Term| {
            self.times(&square, &self.power_spelled_out(atom, &(exponent.clone() - 2.into()))?)
        };
        let is_high = exponent.as_integer().is_some_and(|n| (2..=HIGHEST).contains(&n));
        let base = atom.base();
        match atom {
            Atom::Unary(Unary::Function(Function::Sin), x) if is_high => less_two(
                Term::from(1)
                    - self.power(&self.unary(Unary::Function(Function::Cos), x)?, &2.into())?,
            ),
            Atom::Unary(Unary::Abs, x) if is_high && x.single().is_none() => {
                less_two(self.power(x, &2.into())?)
            }
            _ if *atom != Atom::E
                && exponent.as_rational().is_none()
                && base.is_constant()
                && self.is_positive(&base) =>
            {
                let logarithm =
                    self.expanded(&self.unary(Unary::Function(Function::Log), &base)?)?;
                self.exp(&self.distribute(exponent, &logarithm)?)
            }
            _ => self.raised(atom.clone(), exponent.clone()),
        }
    }

    /// An atom by way of others.
    fn spelled_out(&self, atom: &Atom) -> Option<Term> {
        use Function::*;
        let of = |function, x: &Term| self.unary(Unary::Function(function), x);
        match atom {
            // max and min are the mean, give or take half the distance.
            Atom::Extreme(operation, terms) if terms.len() == 2 => {
                let (x, y) = (terms.first()?.clone(), terms.last()?.clone());
                let distance = self.abs(&(x.clone() - y.clone()))?;
                self.times(
                    &(x + y + if *operation == Binary::Max { distance } else { -distance }),
                    &Term::ratio(1, 2),
                )
            }
            Atom::Unary(Unary::Factorial, x) => of(Gamma, &(x.clone() + 1.into())),
            Atom::Unary(Unary::Function(Log), x) if !x.content().0.is_one() => {
                let (content, rest) = x.content();
                let of_a_prime = |(prime, count): (num_rational::BigRational, i32)| {
                    self.times(&count.into(), &of(Log, &prime.into())?)
                };
                factors(&content).into_iter().map(of_a_prime).chain([of(Log, &rest)]).sum()
            }
            // A product is positive where its two parts have one sign.
            Atom::IsPositive(x) if x.single().is_some() && x.powers().count() > 1 => {
                let first = x.powers().next().map(|(atom, own)| atom.clone().to(own.clone()))?;
                let rest = self.over(x, &first)?;
                let both = |x: Term, y: Term| {
                    self.distribute(&self.positive_test(&x)?, &self.positive_test(&y)?)
                };
                Some(both(first.clone(), rest.clone())? + both(-first, -rest)?)
            }
            // The addition formulas.
            Atom::Unary(Unary::Function(function @ (Sin | Cos)), x) if x.iter().len() > 1 => {
                let first = x.summands().next()?;
                let rest = x.clone() - first.clone();
                let [sine, cosine] =
                    [Sin, Cos].map(|function| self.expanded(&of(function, &rest)?));
                let (by_sine, by_cosine) =
                    if *function == Sin { (cosine?, sine?) } else { (-sine?, cosine?) };
                Some(
                    self.distribute(&of(Sin, &first)?, &by_sine)?
                        + self.distribute(&of(Cos, &first)?, &by_cosine)?,
                )
            }
            _ => Some(atom.base()),
        }
    }
}
