//! Polynomials in the entries of K.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};
use positrans_combinatorics::Table;

/// A polynomial in the k_ij with rational coefficients. The table X stands for ∏ k_ij^x_ij.
/// Collect one from pairs of a table and a coefficient; like terms are added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(BTreeMap<Table, BigRational>);

impl Polynomial {
    /// The monomials whose coefficients are not zero, with those.
    pub fn terms(&self) -> impl Iterator<Item = (&Table, &BigRational)> {
        self.0.iter().rev()
    }
}

impl FromIterator<(Table, BigRational)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Table, BigRational)>>(terms: I) -> Self {
        let mut sum = BTreeMap::<Table, BigRational>::new();
        for (monomial, coefficient) in terms {
            sum.entry(monomial).and_modify(|total| *total += &coefficient).or_insert(coefficient);
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Polynomial(sum)
    }
}

impl fmt::Display for Polynomial {
    /// As `k[1,1]·k[2,2] + 3·k[1,2]^2`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(monomial, coefficient): (&Table, &BigRational)| {
            let (height, width) = monomial.shape();
            let cells = (1..=height).cartesian_product(1..=width).zip(monomial.entries());
            let powers =
                cells.filter(|(_, power)| **power > 0).map(|((i, j), power)| match power {
                    1 => format!("k[{i},{j}]"),
                    _ => format!("k[{i},{j}]^{power}"),
                });
            let powers = powers.collect_vec();
            let number =
                (powers.is_empty() || !coefficient.is_one()).then(|| coefficient.to_string());
            number.into_iter().chain(powers).join("·")
        };
        let sum = self.terms().map(term).join(" + ");
        f.write_str(if sum.is_empty() { "0" } else { &sum })
    }
}
