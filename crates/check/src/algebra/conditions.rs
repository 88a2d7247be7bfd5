//! Where a term has a value, and what follows from the formula's having one.

use num_traits::Signed;
use positrans_kernels::expression::Point::{A, B};
use positrans_kernels::expression::{Binary, Expression, Function, Unary};

use super::{Algebra, Atom, Range, Term};

/// What a value must be.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    NotZero,
    NotNegative,
}

/// What a node's having a value says of its parts, as far as that is a matter of signs.
fn needs(node: &Expression, exponent: Option<Term>) -> Vec<(Expression, Need)> {
    let both = |x: &Expression| vec![(x.clone(), Need::NotNegative), (x.clone(), Need::NotZero)];
    match (node, node.parts()) {
        (Expression::Binary(Binary::Divide, _), [_, y]) => vec![(y.clone(), Need::NotZero)],
        (Expression::Unary(Unary::Sqrt | Unary::Factorial, _), [x]) => {
            vec![(x.clone(), Need::NotNegative)]
        }
        (Expression::Unary(Unary::Function(Function::Log), _), [x]) => both(x),
        (Expression::Unary(Unary::Function(Function::Acos), _), [x]) => {
            let one = |operation| Expression::binary(operation, Expression::integer(1), x.clone());
            vec![(one(Binary::Subtract), Need::NotNegative), (one(Binary::Add), Need::NotNegative)]
        }
        (Expression::Binary(Binary::Power, _), [x, _]) => {
            let exponent = exponent.and_then(|exponent| exponent.as_rational()).unwrap_or_default();
            let applies = |(_, need): &(_, Need)| {
                if *need == Need::NotZero { exponent.is_negative() } else { !exponent.is_integer() }
            };
            both(x).into_iter().filter(applies).collect()
        }
        _ => Vec::new(),
    }
}

impl Algebra {
    /// Whether it knows nothing but the space and the parameters.
    pub(super) fn assumes_nothing(&self) -> bool {
        self.never_negative.is_empty() && self.never_zero.is_empty()
    }

    fn meets(&self, term: &Term, need: Need) -> bool {
        if need == Need::NotZero { self.is_never_zero(term) } else { self.is_never_negative(term) }
    }

    /// `None` if the term plainly fails the need.
    fn learn(&mut self, term: &Term, need: Need) -> Option<()> {
        match need {
            _ if self.meets(term, need) => {}
            Need::NotNegative if self.is_positive(&-term.clone()) => return None,
            Need::NotNegative => drop(self.never_negative.insert(term.content().1)),
            Need::NotZero if term.is_zero() => return None,
            // A product is not 0 only if none of its positive powers is.
            Need::NotZero if term.single().is_some() && term.as_atom().is_none() => {
                for (atom, own) in term.powers() {
                    if self.is_positive(own) {
                        self.learn(&atom.base(), need)?;
                    }
                }
            }
            Need::NotZero => drop(self.never_zero.insert(term.signed_content().1)),
        }
        Some(())
    }

    /// Narrows what is known to the sets of points on which the formula has every value, and gives the
    /// conditions that this takes. A branch teaches nothing. `None` if there is no such set.
    pub fn assume_values(&mut self, node: &Expression) -> Option<Vec<String>> {
        let is_a_branch = matches!(node, Expression::If(_));
        let mut conditions = Vec::new();
        for part in node.parts().iter().take(if is_a_branch { 1 } else { 2 }) {
            conditions.extend(self.assume_values(part)?);
        }
        let exponent = node.parts().get(1).and_then(|exponent| self.read(exponent));
        for (part, need) in needs(node, exponent) {
            let term = self.read(&part)?;
            if !self.meets(&term, need) {
                conditions
                    .push(format!("{part} {} 0", if need == Need::NotZero { "≠" } else { "≥" }));
                for points in [[A, B], [B, A], [A, A], [B, B]] {
                    self.learn(&self.at(&term, points)?, need)?;
                }
            }
        }
        Some(conditions)
    }

    /// Whether it has a value at all pairs of the points.
    pub fn is_defined(&self, term: &Term) -> bool {
        term.powers().all(|(atom, exponent)| {
            self.has_value(atom) && self.is_defined(exponent) && self.takes(atom, exponent)
        })
    }

    /// Whether this power of this base has a value, if both have.
    fn takes(&self, atom: &Atom, exponent: &Term) -> bool {
        let base = atom.base();
        (self.is_whole(exponent) || self.is_never_negative(&base))
            && (self.is_never_negative(exponent) || self.is_never_zero(&base))
    }

    fn has_value(&self, atom: &Atom) -> bool {
        let is_admitted = match atom {
            Atom::If([test, yes, no]) => {
                return self.is_defined(test) && self.branches_have_values(test, yes, no);
            }
            Atom::Coordinate(_, k) => *k < self.scope.least_dimension,
            Atom::Named(..) => self.scope.mass.is_some(),
            Atom::Unary(Unary::Function(Function::Log | Function::Gamma), x) => self.is_positive(x),
            Atom::Unary(Unary::Function(Function::Acos), x) => {
                let sides = [x.clone(), -x.clone()];
                self.range(x).is_within(&Range::between(-1, 1))
                    || sides.into_iter().all(|x| self.is_never_negative(&(x + 1.into())))
            }
            Atom::Unary(Unary::Factorial, x) => self.is_whole(x) && self.is_never_negative(x),
            Atom::Binary(Binary::Binomial, [n, k]) => {
                self.is_whole(n) && self.is_whole(k) && self.is_never_negative(n)
            }
            Atom::Binary(..) | Atom::Fold(Binary::Gcd | Binary::Lcm, _) => {
                atom.parts().into_iter().all(|x| self.is_whole(x))
            }
            _ => true,
        };
        is_admitted && atom.parts().into_iter().all(|part| self.is_defined(part))
    }

    /// A branch may use what its condition says; but not a fold within it, of which only one entry is tested.
    fn branches_have_values(&self, test: &Term, yes: &Term, no: &Term) -> bool {
        let given = |branch: &Term, facts: &[(Term, Need)]| {
            let mut narrower = self.clone();
            let folds = test.is_vector() && branch.has(&|atom| matches!(atom, Atom::Fold(..)));
            facts
                .iter()
                .filter(|_| !folds)
                .all(|(term, need)| narrower.learn(term, *need).is_some())
                && narrower.is_defined(branch)
        };
        match test.as_atom() {
            Some(Atom::IsZero(u)) => given(yes, &[]) && given(no, &[(u.clone(), Need::NotZero)]),
            Some(Atom::IsPositive(u)) => {
                given(yes, &[(u.clone(), Need::NotNegative), (u.clone(), Need::NotZero)])
                    && given(no, &[(-u.clone(), Need::NotNegative)])
            }
            _ => given(yes, &[]) && given(no, &[]),
        }
    }
}
