//! Products and powers. No sum is multiplied out, except by a rational.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use positrans_kernels::expression::{Function, Unary};

use super::{Algebra, Atom, Monomial, Term};
use crate::Space;

/// No power of a rational may have more bits.
const LONGEST: u64 = 1 << 14;

/// A positive rational as powers of integers, which are primes as far as they are small.
pub(super) fn factors(number: &BigRational) -> Vec<(BigRational, i32)> {
    let mut found = Vec::new();
    for (whole, sign) in [(number.numer(), 1), (number.denom(), -1)] {
        let mut rest = whole.clone();
        for prime in (2..100u8).map(BigInt::from) {
            let mut count = 0;
            while (&rest % &prime).is_zero() && count < 200 {
                (rest, count) = (rest / &prime, count + 1);
            }
            found.extend((count > 0).then(|| (prime.into(), sign * count)));
        }
        found.extend((!rest.is_one()).then(|| (rest.into(), sign)));
    }
    found
}

fn whole_power(base: &BigRational, n: i32) -> Option<BigRational> {
    let bits = (base.numer().bits() + base.denom().bits()) * u64::from(n.unsigned_abs());
    (bits <= LONGEST && (n >= 0 || !base.is_zero())).then(|| base.pow(n))
}

/// A term as one coefficient and one monomial.
fn as_product(term: &Term) -> (BigRational, Monomial) {
    if let Some((monomial, coefficient)) = term.single() {
        return (coefficient.clone(), monomial.clone());
    }
    let (content, rest) = term.signed_content();
    (content, Monomial::from([(Atom::Group(rest), 1.into())]))
}

impl Algebra {
    /// xᵘ·xᵛ = xᵘ⁺ᵛ wherever both have a value, as 0⁰ = 1.
    pub fn times(&self, x: &Term, y: &Term) -> Option<Term> {
        match (x.as_rational(), y.as_rational()) {
            (Some(x), _) => return self.made(y.scaled(&x)),
            (_, Some(y)) => return self.made(x.scaled(&y)),
            _ => {}
        }
        let ((c, mut product), (d, other)) = (as_product(x), as_product(y));
        let mut merged = Vec::new();
        for (atom, exponent) in other {
            match product.remove(&atom) {
                Some(own) => merged.push(self.raised(atom, own + exponent)?),
                None => drop(product.insert(atom, exponent)),
            }
        }
        let product = Term::of(product, One::one());
        let product = if let Some(Atom::Group(sum)) = product.as_atom() { sum } else { &product };
        merged.iter().try_fold(self.made(product.scaled(&(c * d)))?, |product, next| {
            self.times(&product, next)
        })
    }

    pub fn product<'a>(&self, factors: impl IntoIterator<Item = &'a Term>) -> Option<Term> {
        factors.into_iter().try_fold(1.into(), |product, next| self.times(&product, next))
    }

    pub fn over(&self, x: &Term, y: &Term) -> Option<Term> {
        self.times(x, &self.power(y, &(-1).into())?)
    }

    /// One power, in its normal form.
    pub fn raised(&self, atom: Atom, exponent: Term) -> Option<Term> {
        let (rational, whole) = (exponent.as_rational(), exponent.as_integer());
        match (&atom, whole) {
            (_, Some(0)) => Some(1.into()),
            (Atom::Group(sum), Some(1)) => Some(sum.clone()),
            (Atom::Group(x), Some(_)) if x.iter().len() < 2 || !x.signed_content().0.is_one() => {
                self.power(x, &exponent)
            }
            (Atom::Number(base), _) if rational.is_some() => self.rational_power(base, &exponent),
            (Atom::Unary(Unary::Abs, x), Some(n)) if n % 2 == 0 => self.power(x, &exponent),
            (Atom::Unary(sine @ Unary::Function(Function::Sin), x), Some(n)) if n % 2 == 0 => {
                self.made(Atom::Unary(*sine, self.up_to_sign(x)?).to(exponent))
            }
            // 0 and 1 are their own positive powers.
            (Atom::IsZero(_) | Atom::IsPositive(_), _) if self.is_positive(&exponent) => {
                Some(atom.base())
            }
            (Atom::Entry(_) | Atom::Coordinate(..), _)
                if self.scope.space == Space::Binary && self.is_positive(&exponent) =>
            {
                Some(atom.base())
            }
            _ => self.made(atom.to(exponent)),
        }
    }

    pub fn power(&self, base: &Term, exponent: &Term) -> Option<Term> {
        match (base.as_rational(), exponent.as_integer()) {
            (_, Some(1)) => return Some(base.clone()),
            (Some(base), Some(n)) => return whole_power(&base, n).map(Term::from),
            (Some(base), _) if base.is_positive() => return self.rational_power(&base, exponent),
            (Some(base), _) if base.is_zero() && self.is_positive(exponent) => {
                return Some(0.into());
            }
            (Some(_), _) => return self.made(Atom::Group(base.clone()).to(exponent.clone())),
            _ => {}
        }
        let (coefficient, monomial) = as_product(base);
        let of_a_power = |(atom, own): (Atom, Term)| self.raised(atom, self.times(&own, exponent)?);
        if exponent.as_integer().is_some() {
            let powers: Vec<Term> = monomial.into_iter().map(of_a_power).collect::<Option<_>>()?;
            return self
                .times(&self.power(&coefficient.into(), exponent)?, &self.product(&powers)?);
        }
        let (content, rest) = base.content();
        // A base is not negative if that is known, or if its exponent is a fraction.
        let is_its_size =
            exponent.as_rational().is_some_and(|x| !x.is_integer()) || self.is_never_negative(base);
        let powers = match rest.as_atom() {
            Some(atom) => vec![self.raised(atom.clone(), exponent.clone())?],
            None if base.single().is_none() || !is_its_size => {
                vec![Atom::Group(rest).to(exponent.clone())]
            }
            // So it is the product of the sizes of its factors, each of which takes any exponent.
            None => monomial
                .iter()
                .map(|(atom, own)| self.size_to(atom, own, exponent))
                .collect::<Option<_>>()?,
        };
        self.times(&self.rational_power(&content, exponent)?, &self.product(&powers)?)
    }

    /// |xᵘ|ᵉ = |x|ᵘᵉ. Under a fraction u, x is its own size.
    pub(super) fn size_to(&self, atom: &Atom, own: &Term, exponent: &Term) -> Option<Term> {
        let (base, product) = (atom.base(), self.times(own, exponent)?);
        if own.as_rational().is_some_and(|x| !x.is_integer()) || self.is_never_negative(&base) {
            self.raised(atom.clone(), product)
        } else if self.is_never_negative(&-base.clone()) && base.single().is_none() {
            self.raised(Atom::Group(-base), product)
        } else {
            self.raised(Atom::Unary(Unary::Abs, base), product)
        }
    }

    /// A power of a positive rational. Under a rational exponent, only roots of primes are left.
    fn rational_power(&self, base: &BigRational, exponent: &Term) -> Option<Term> {
        let Some(exponent) = exponent.as_rational() else {
            return Some(match base.cmp(&One::one()) {
                std::cmp::Ordering::Less => Atom::Number(base.recip()).to(-exponent.clone()),
                std::cmp::Ordering::Equal => 1.into(),
                std::cmp::Ordering::Greater => Atom::Number(base.clone()).to(exponent.clone()),
            });
        };
        let (mut coefficient, mut roots) = (BigRational::one(), Monomial::new());
        for (prime, count) in factors(base) {
            let own = &exponent * BigInt::from(count);
            coefficient *= whole_power(&prime, own.floor().to_integer().try_into().ok()?)?;
            let fraction = Some(&own - own.floor()).filter(|fraction| !fraction.is_zero());
            if fraction.is_some_and(|fraction| {
                roots.insert(Atom::Number(prime), fraction.into()).is_some()
            }) {
                return None;
            }
        }
        self.made(Term::of(roots, coefficient))
    }

    /// exp(u·log x) = xᵘ, where u is rational, or is constant and x is not.
    pub fn exp(&self, exponent: &Term) -> Option<Term> {
        let factor = |summand: Term| {
            let logarithm = summand.powers().find_map(|(atom, own)| match atom {
                Atom::Unary(Unary::Function(Function::Log), x) if *own == 1.into() => {
                    Some((atom, x))
                }
                _ => None,
            });
            let Some((atom, x)) = logarithm else { return Some(Atom::E.to(summand)) };
            let u = self.over(&summand, &atom.base())?;
            if u.as_rational().is_some() || (u.is_constant() && !x.is_constant()) {
                self.power(x, &u)
            } else {
                Some(Atom::E.to(summand.clone()))
            }
        };
        self.product(&exponent.summands().map(factor).collect::<Option<Vec<_>>>()?)
    }
}
