//! The verdict on a real matrix, from enclosures of rising precision.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use positrans_certify::{Property, Verdict, Witness, least_steps};

use crate::decide::bounds::{Bounds, essential};
use crate::{Decider, Enclosure, Error};
use positrans_kernels::digits::to_digits;

const FIRST_BITS: usize = 64;
/// Up to here the precision is raised whatever happens, and beyond it while that helps or is cheap.
const USUAL_BITS: usize = 512;
pub(crate) const MOST_BITS: usize = 1 << 14;
/// A try is cheap if it takes one part in this many of the limit on steps.
const CHEAP_SHARE: f64 = 2e3;

/// Encloses one matrix with any number of bits.
pub(crate) type Refinable<'a> = &'a dyn Fn(usize) -> Result<Enclosure, Error>;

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
}

/// What one enclosure shows.
enum Try {
    Decides(Verdict),
    /// The worst case first fails at this row.
    Reaches(usize),
}

impl Decider {
    /// `originals` gives for each row the first that is known to equal it, or is empty.
    pub(crate) fn decide_enclosed(
        self,
        source: Refinable,
        originals: &[usize],
        property: Property,
    ) -> Result<Settled, Error> {
        let (mut bits, mut matrix) = (FIRST_BITS, source(FIRST_BITS)?);
        let (mut above, mut furthest) = (None, 0);
        loop {
            let steps = matrix.steps
                + 3.0 * least_steps(matrix.size()) * (1.0 + bits as f64 / 56.0).powi(2);
            let is_cheap = |steps: f64| steps * CHEAP_SHARE <= self.limits.steps;
            let both_ways = above.is_none() || is_cheap(steps);
            let next = match self.try_once(
                &matrix,
                originals,
                property,
                both_ways.then_some(&mut above),
            ) {
                Ok(Try::Decides(verdict)) => {
                    return Ok(Settled { ruling: Ruling::Decided(verdict), matrix, bits });
                }
                Ok(Try::Reaches(row)) => {
                    let helps = row > std::mem::replace(&mut furthest, row);
                    (bits < USUAL_BITS || (bits < MOST_BITS && (helps || is_cheap(6.0 * steps))))
                        .then(|| source(2 * bits))
                        .transpose()
                }
                Err(error) => Err(error),
            };
            match (next, above.clone()) {
                (Ok(Some(finer)), _) => (bits, matrix) = (2 * bits, finer),
                (Err(error), known) if known.is_none() || !error.is_too_large() => {
                    return Err(error);
                }
                (_, known) => {
                    let least_eigenvalue_above = known.expect("the first try goes both ways");
                    return Ok(Settled {
                        ruling: Ruling::Undecided { least_eigenvalue_above },
                        matrix,
                        bits,
                    });
                }
            }
        }
    }

    /// Decides the worst case and, if `above` is given, the best case, which bounds the least
    /// eigenvalue if it passes.
    fn try_once(
        self,
        whole: &Enclosure,
        originals: &[usize],
        property: Property,
        above: Option<&mut Option<BigRational>>,
    ) -> Result<Try, Error> {
        if whole.radii.is_none() {
            return self.verdict(&whole.centres, property).map(Try::Decides);
        }
        let kept = essential(whole, originals, property);
        let part = (kept.len() < whole.size()).then(|| whole.principal(&kept));
        let part = part.as_ref().unwrap_or(whole);
        let failure = |witness: &Witness| {
            let value = Some(part.form(&witness.weights)).filter(|value| value.breaks(property))?;
            let mut weights = vec![BigInt::ZERO; whole.size()];
            kept.iter().zip(&witness.weights).for_each(|(&i, weight)| weights[i] = weight.clone());
            Some(Try::Decides(Verdict::Indefinite(Witness {
                weights,
                value: if property == Property::Psd { value.high } else { value.low },
            })))
        };
        let bounds = Bounds::new(part, property);
        let row = match self.verdict(&bounds.lower_bound(), property)? {
            Verdict::Definite { rank } if kept.len() == whole.size() => {
                return Ok(Try::Decides(Verdict::Definite { rank }));
            }
            Verdict::Definite { rank } => return Ok(Try::Decides(Verdict::Semidefinite { rank })),
            Verdict::Semidefinite { rank } if part.radii.is_none() => {
                return Ok(Try::Decides(Verdict::Semidefinite { rank }));
            }
            Verdict::Semidefinite { .. } => 0,
            Verdict::Indefinite(witness) => match failure(&witness) {
                Some(decided) => return Ok(decided),
                None => witness
                    .weights
                    .iter()
                    .positions(|weight| !weight.is_zero())
                    .next_back()
                    .unwrap_or(0),
            },
        };
        let Some(above) = above else { return Ok(Try::Reaches(row)) };
        if let Some(witness) = self.verdict(&bounds.upper_bound(), property)?.witness() {
            return failure(witness)
                .ok_or_else(|| Error::Invalid("the best case fails, but not the matrix".into()));
        }
        // The best case is PSD and within 2D of G. A point that stands m times weighs up to m-fold.
        let repeats = originals.iter().counts().into_values().max().unwrap_or(1);
        let bound = BigRational::new_raw(
            -(bounds.radii.into_iter().max().unwrap_or_default() * 2u8 * repeats + 1u8),
            part.centres.denominator().clone(),
        );
        let is_fine_enough = |known: &BigRational| {
            known.denom().bits() > known.numer().bits() + USUAL_BITS as u64 / 2
        };
        if !above.as_ref().is_some_and(is_fine_enough) {
            *above = Some(to_digits(&bound, 0, false));
        }
        Ok(Try::Reaches(row))
    }
}
