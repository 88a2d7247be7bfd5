//! The verdict on a real matrix, from enclosures of rising precision.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use positrans_certify::{Proof, Property, Verdict, Witness, least_steps};
use positrans_kernels::digits::to_digits;

use crate::decide::bounds::{Bounds, essential};
use crate::{Decider, Enclosure, Error, Result};

const FIRST_BITS: usize = 64;
/// Up to here the precision is raised whatever happens, and beyond it while that helps or is cheap.
const USUAL_BITS: usize = 512;
const MOST_BITS: usize = 1 << 14;
/// A try is cheap if it takes one part in this many of the limit on steps.
const CHEAP_SHARE: f64 = 2e3;

/// Encloses one matrix with any number of bits.
type Refinable<'a> = &'a dyn Fn(usize) -> Result<Enclosure>;

/// A verdict, or why there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ruling {
    /// It is proved. A witness's `value` is the end of its enclosure that is nearer to 0.
    Decided(Verdict),
    /// No enclosure that was tried decides it, as none ever does if it is singular.
    Undecided {
        /// A negative number that is proved to lie under the least eigenvalue. For negative type
        /// that is of −G on the vectors that sum to 0.
        least_eigenvalue_above: BigRational,
    },
}

/// A ruling, with the enclosure that it rests on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settled {
    /// The ruling.
    pub ruling: Ruling,
    /// The last enclosure.
    pub matrix: Enclosure,
    /// Its precision.
    pub bits: usize,
    pub(crate) property: Property,
    /// If it passes: the proof for a rational matrix, and else for the lower bound.
    pub(crate) proof: Option<Box<Proof>>,
}

/// What one enclosure shows.
enum Round {
    Decides(Verdict, Option<Box<Proof>>),
    WorthRefining,
    Hopeless,
}

/// The work on one matrix so far.
struct Refinement<'a> {
    decider: Decider,
    originals: &'a [usize],
    property: Property,
    /// A bound under the least eigenvalue.
    above: Option<BigRational>,
    /// The row at which the last lower bound failed.
    reached: usize,
}

impl Settled {
    /// The verdict, if there is one.
    pub fn verdict(&self) -> Option<&Verdict> {
        if let Ruling::Decided(verdict) = &self.ruling { Some(verdict) } else { None }
    }
}

impl Decider {
    /// The verdict on a rational matrix.
    pub fn decide_exact(self, matrix: Enclosure, property: Property) -> Result<Settled> {
        let proof = self.decide(&matrix.centres, property)?.proof;
        let ruling = Ruling::Decided(proof.verdict.clone());
        Ok(Settled { ruling, matrix, bits: FIRST_BITS, property, proof: Some(proof.into()) })
    }

    /// The verdict from one enclosure. With none, it also gives the row that stood in the way.
    pub(crate) fn decide_once(
        self,
        matrix: Enclosure,
        originals: &[usize],
        property: Property,
    ) -> Result<(Settled, usize)> {
        let mut work = Refinement { decider: self, originals, property, above: None, reached: 0 };
        let (round, row) = (work.round(&matrix, FIRST_BITS)?, work.reached);
        let Round::Decides(verdict, proof) = round else {
            return Ok((work.undecided(matrix, FIRST_BITS), row));
        };
        Ok((
            Settled { ruling: Ruling::Decided(verdict), matrix, bits: FIRST_BITS, property, proof },
            row,
        ))
    }

    /// `originals` gives for each row the first that is known to equal it, or is empty.
    pub fn decide_enclosed(
        self,
        source: Refinable,
        originals: &[usize],
        property: Property,
    ) -> Result<Settled> {
        let mut work = Refinement { decider: self, originals, property, above: None, reached: 0 };
        let (mut bits, mut matrix) = (FIRST_BITS, source(FIRST_BITS)?);
        while matrix.radii.is_some() {
            let finer = match work.round(&matrix, bits) {
                Ok(Round::Decides(verdict, proof)) => {
                    let ruling = Ruling::Decided(verdict);
                    return Ok(Settled { ruling, matrix, bits, property, proof });
                }
                Ok(Round::WorthRefining) => source(2 * bits),
                Ok(Round::Hopeless) => return Ok(work.undecided(matrix, bits)),
                Err(error) => Err(error),
            };
            match finer {
                Err(error) if error.is_too_large() && work.above.is_some() => {
                    return Ok(work.undecided(matrix, bits));
                }
                finer => (bits, matrix) = (2 * bits, finer?),
            }
        }
        self.decide_exact(matrix, property)
    }
}

impl Refinement<'_> {
    /// G passes if its lower bound is definite, and fails if its upper bound does.
    fn round(&mut self, whole: &Enclosure, bits: usize) -> Result<Round> {
        let kept = essential(whole, self.originals, self.property);
        let part = (kept.len() < whole.size()).then(|| whole.principal(&kept));
        let part = part.as_ref().unwrap_or(whole);
        let bounds = Bounds::new(part, self.property);
        let lower = self.decider.decide(&bounds.lower_bound(), self.property)?.proof;
        let row = match &lower.verdict {
            Verdict::Semidefinite { .. } if part.radii.is_some() => 0,
            Verdict::Indefinite(witness) => match self.failure(whole, &kept, witness) {
                Some(round) => return Ok(round),
                None => witness.weights.iter().rposition(|weight| !weight.is_zero()).unwrap_or(0),
            },
            Verdict::Definite { .. } if kept.len() == whole.size() => {
                return Ok(Round::Decides(lower.verdict.clone(), Some(lower.into())));
            }
            &(Verdict::Definite { rank } | Verdict::Semidefinite { rank }) => {
                return Ok(Round::Decides(Verdict::Semidefinite { rank }, Some(lower.into())));
            }
        };
        let steps =
            whole.steps + 3.0 * least_steps(whole.size()) * (1.0 + bits as f64 / 56.0).powi(2);
        let share = steps * CHEAP_SHARE / self.decider.limits.steps;
        if self.above.is_none() || share <= 1.0 {
            if let Some(witness) =
                self.decider.verdict(&bounds.upper_bound(), self.property)?.witness()
            {
                let contradiction =
                    || Error::Invalid("the upper bound fails, but not the matrix".into());
                return self.failure(whole, &kept, witness).ok_or_else(contradiction);
            }
            self.bound_the_least_eigenvalue(&bounds.radii, part.centres.denominator());
        }
        let helps = row > std::mem::replace(&mut self.reached, row);
        let goes_on = bits < USUAL_BITS || (bits < MOST_BITS && (helps || 6.0 * share <= 1.0));
        Ok(if goes_on { Round::WorthRefining } else { Round::Hopeless })
    }

    /// The verdict, if weights on the kept rows show a failure of every matrix in the enclosure.
    fn failure(&self, whole: &Enclosure, kept: &[usize], witness: &Witness) -> Option<Round> {
        let mut weights = vec![BigInt::ZERO; whole.size()];
        kept.iter().zip(&witness.weights).for_each(|(&i, weight)| weights[i] = weight.clone());
        let form = whole.form(&weights);
        let fails = form.breaks(self.property);
        let value = if self.property == Property::Psd { form.high } else { form.low };
        fails.then_some(Round::Decides(Verdict::Indefinite(Witness { weights, value }), None))
    }

    /// The upper bound is PSD and within 2D of G. A point that stands m times weighs up to m-fold.
    fn bound_the_least_eigenvalue(&mut self, radii: &[BigInt], denominator: &BigInt) {
        let is_fine = |bound: &BigRational| {
            bound.denom().bits() > bound.numer().bits() + USUAL_BITS as u64 / 2
        };
        if !self.above.as_ref().is_some_and(is_fine) {
            let repeats = self.originals.iter().counts().into_values().max().unwrap_or(1);
            let gap = radii.iter().max().unwrap_or(&BigInt::ZERO) * 2u8 * repeats + 1u8;
            self.above =
                Some(to_digits(&BigRational::new_raw(-gap, denominator.clone()), 0, false));
        }
    }

    fn undecided(self, matrix: Enclosure, bits: usize) -> Settled {
        let least_eigenvalue_above = self.above.expect("the first round tries both bounds");
        let ruling = Ruling::Undecided { least_eigenvalue_above };
        Settled { ruling, matrix, bits, property: self.property, proof: None }
    }
}
