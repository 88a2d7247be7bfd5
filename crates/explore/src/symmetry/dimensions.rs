//! Deciding a dimension, every dimension, and the first that fails.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};
use positrans_base::meter::announce;
use positrans_certify::Verdict;

use super::orbit::{Dimension, Orbit};
use super::reduction::{Form, SymmetryReduction};
use super::witness::OrbitWitness;
use crate::{Error, Ruling, Settled};

/// A dimension in which a kernel has the property, and so has it in all lower ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass {
    /// The dimension.
    pub dimension: Dimension,
    /// For s = 0, 1, …, the size of A_s, or of H_s, and the verdict on it.
    pub forms: Vec<(usize, Verdict)>,
}

impl Pass {
    /// Whether every form is definite. In a finite dimension the Gram matrix is then definite too.
    pub fn is_definite(&self) -> bool {
        self.forms.iter().all(|(_, verdict)| matches!(verdict, Verdict::Definite { .. }))
    }
}

/// What symmetry has shown of a kernel.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BySymmetry {
    /// The highest dimension that it has shown to pass.
    pub pass: Option<Pass>,
    /// The lowest that it has shown to fail.
    pub failure: Option<OrbitWitness>,
    /// A dimension in which some irrational form is undecided, and a bound under its eigenvalues.
    pub undecided: Option<(Dimension, BigRational)>,
}

/// A form that fails, with weights on its rows that show it.
pub(crate) struct Failing {
    form: Form,
    settled: Settled,
    weights: Vec<BigInt>,
}

pub(crate) enum Outcome {
    Passes(Pass),
    Fails(Box<Failing>),
    /// No form fails, and one at least is undecided, with this bound under its eigenvalues.
    Undecided(BigRational),
}

/// The form with its failure if it fails, and otherwise its size and the ruling.
enum Judged {
    Fails(Box<Failing>),
    Otherwise(usize, Ruling),
}

impl SymmetryReduction<'_> {
    fn outcome_of_form(&self, swaps: usize, dimension: &Dimension) -> Result<Judged, Error> {
        let work = match dimension {
            Dimension::Finite(d) => {
                format!("dimension {:.30} by symmetry, form {swaps}", d.to_string())
            }
            Dimension::Every => format!("every dimension, block {swaps} of {}", self.points.mass),
        };
        announce(&work, f64::INFINITY);
        let form = self.form(swaps, dimension)?;
        let settled = self.decide_form(&form)?;
        Ok(match settled.ruling.clone() {
            Ruling::Decided(Verdict::Indefinite(witness)) => {
                Judged::Fails(Failing { form, settled, weights: witness.weights }.into())
            }
            ruling => Judged::Otherwise(form.rows.len(), ruling),
        })
    }

    /// Goes through the forms, or the blocks, up to the first that fails.
    pub(crate) fn decide(&self, dimension: Dimension) -> Result<Outcome, Error> {
        let (mut forms, mut bounds) = (Vec::new(), Vec::new());
        for swaps in self.swaps() {
            match self.outcome_of_form(swaps, &dimension)? {
                Judged::Fails(failing) => return Ok(Outcome::Fails(failing)),
                Judged::Otherwise(size, Ruling::Decided(verdict)) => forms.push((size, verdict)),
                Judged::Otherwise(_, Ruling::Undecided { least_eigenvalue_above }) => {
                    bounds.push(least_eigenvalue_above)
                }
            }
        }
        Ok(bounds
            .into_iter()
            .min()
            .map_or(Outcome::Passes(Pass { dimension, forms }), Outcome::Undecided))
    }

    /// The failure of A_s as weights on orbits.
    pub(crate) fn witness_of(
        &self,
        failing: &Failing,
        dimension: &BigUint,
    ) -> Result<OrbitWitness, Error> {
        let Failing { form, weights, settled } = failing;
        let weights = weights.iter().zip(&form.shares).map(|(weight, share)| weight * share);
        let found = self.witness(
            form.rows.iter().cloned().zip(weights).collect(),
            dimension,
            settled.bits,
        )?;
        found.ok_or_else(|| {
            Error::Invalid("the weights of a form that fails show no failure".into())
        })
    }

    /// From the failure of H_s to one in a finite dimension: each row's weight is spread evenly
    /// over its orbit, among ever more bins. The form tends to that of the block, so this ends.
    pub(crate) fn descend(
        &self,
        Failing { form, weights, settled }: &Failing,
    ) -> Result<OrbitWitness, Error> {
        let used: Vec<(&Orbit, &BigInt)> =
            form.rows.iter().zip(weights).filter(|(_, weight)| !weight.is_zero()).collect();
        let mut d = BigUint::from(2 * form.swaps + self.points.mass as usize + 2);
        loop {
            let common = used
                .iter()
                .fold(BigInt::one(), |common, (row, _)| num_integer::lcm(common, row.size(&d)));
            let spread =
                used.iter().map(|&(row, weight)| (row.clone(), weight * &common / row.size(&d)));
            match self.witness(spread.collect(), &d, 2 * settled.bits)? {
                Some(found) => return Ok(found),
                None => d <<= 1 + d.bits() / 8,
            }
        }
    }

    /// Lowers the failure to the first dimension that fails, given that `passing` and all below it
    /// pass. `observe` sees each improvement. Bisecting the one form that fails proposes the
    /// dimension, and all the forms one below it confirm that or give a lower failure.
    pub(crate) fn lower(
        &self,
        passing: &BigUint,
        known: &mut BySymmetry,
        observe: &mut dyn FnMut(&BySymmetry),
    ) -> Result<(), Error> {
        let mut last = None;
        while let Some(failure) = known.failure.as_ref().filter(|failure| !failure.is_first) {
            let (swaps, mut low, mut high) =
                (failure.swaps(), passing.clone(), failure.dimension.clone());
            while &high - &low > BigUint::one() {
                // The geometric mean finds the order of magnitude sooner.
                let middle = if high > (&low + 1u8) * 4u8 {
                    ((&low + 1u8) * &high).sqrt()
                } else {
                    (&low + &high) / 2u8
                };
                match self.outcome_of_form(swaps, &Dimension::Finite(middle.clone()))? {
                    Judged::Fails(failing) => (last, high) = (Some(failing), middle),
                    _ => low = middle,
                }
            }
            let judged = last.take().map_or_else(
                || self.outcome_of_form(swaps, &Dimension::Finite(high.clone())),
                |failing| Ok(Judged::Fails(failing)),
            );
            if let Judged::Fails(failing) = judged? {
                known.failure = Some(self.witness_of(&failing, &high)?);
                observe(known);
                known.failure = Some(self.witness_of(&self.shrunk(*failing, &high)?, &high)?);
                observe(known);
            }
            if low > *passing {
                match self.decide(Dimension::Finite(low.clone()))? {
                    Outcome::Passes(pass) => known.pass = Some(pass),
                    Outcome::Undecided(bound) => {
                        known.undecided = Some((Dimension::Finite(low), bound));
                        break;
                    }
                    Outcome::Fails(failing) => {
                        known.failure = Some(self.witness_of(&failing, &low)?);
                        continue;
                    }
                }
            }
            known.failure.iter_mut().for_each(|failure| failure.is_first = true);
        }
        Ok(())
    }

    /// As few rows as will do, with the largest orbits dropped first, and small weights.
    fn shrunk(&self, failing: Failing, dimension: &BigUint) -> Result<Failing, Error> {
        let (Form { rows, property, .. }, matrix) = (&failing.form, &failing.settled.matrix);
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_cached_key(|&i| rows[i].size(dimension));
        Ok(Failing {
            weights: crate::counterexample::shrinking::fewest_of_the_first(
                matrix,
                *property,
                &failing.weights,
                &order,
                self.decider,
            )?,
            ..failing
        })
    }
}
