//! The parts of a search that go by symmetry.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use positrans_combinatorics::Histogram;

use super::definition::Search;
use super::domain::Domain;
use super::result::SearchResult;
use crate::counterexample::shrinking::restrict;
use crate::symmetry::{Outcome, Points};
use crate::{
    BySymmetry, Decider, Dimension, OrbitWitness, Refutation, Result, Status, SymmetryReduction,
    require,
};

/// A whole matrix is cheap up to this many points, and in up to this many dimensions.
const CHEAP: usize = 700;
const CHEAP_DIMENSIONS: usize = 100;
/// A witness is listed point by point if it has no more than this.
const LISTED: usize = 400;
/// Past this many points, the few weights of orbits are easier to follow than a shrunk witness.
const SHORT: usize = 60;

type Observer<'a> = &'a mut dyn FnMut(&SearchResult);

impl Search {
    pub(super) fn reduction(&self, decider: Decider) -> Result<SymmetryReduction<'_>> {
        let suits =
            matches!(self.domain, Domain::Histograms | Domain::Binary) && self.mass.is_some();
        require!(
            suits,
            "every dimension can be decided only on histograms or binary vectors of one mass"
        );
        let (mass, is_binary) = (self.mass.unwrap_or(0), self.domain == Domain::Binary);
        SymmetryReduction::new(&self.kernel, mass, is_binary, self.property, decider)
    }

    /// The number of points in a dimension, for the domains that have forms.
    #[doc(hidden)]
    pub fn size_in(&self, dimension: &BigUint) -> BigUint {
        let most = if self.domain == Domain::Binary { 1 } else { u64::MAX };
        Points { mass: self.mass.unwrap_or(0), most }.count(dimension)
    }

    pub(super) fn is_dear(&self, dimension: usize) -> bool {
        dimension > CHEAP_DIMENSIONS || self.size_in(&dimension.into()) > CHEAP.into()
    }

    pub(super) fn in_every_dimension(
        &self,
        decider: Decider,
        result: &mut SearchResult,
        observe: Observer,
    ) -> Result<()> {
        let forms = self.reduction(decider)?;
        match forms.decide(Dimension::Every)? {
            Outcome::Passes(pass) => {
                (result.status, result.by_symmetry.pass) = (Status::Holds, Some(pass))
            }
            Outcome::Undecided(bound) => {
                result.by_symmetry.undecided = Some((Dimension::Every, bound))
            }
            Outcome::Fails(block) => {
                self.refute(&forms, forms.descend(&block)?, 0, decider, result, observe)?
            }
        }
        result.is_symmetrized |= forms.symmetrizes();
        Ok(())
    }

    /// Goes on from dimension `first`, and returns the first that it has not decided.
    pub(super) fn by_symmetry(
        &self,
        forms: &SymmetryReduction,
        first: usize,
        decider: Decider,
        result: &mut SearchResult,
        observe: Observer,
    ) -> Result<usize> {
        let mut passed = first - 1;
        while passed < self.max_dim {
            // The forms stop growing at twice the mass.
            let is_grown = passed as u64 >= 2 * self.mass.unwrap_or(0);
            let next =
                self.max_dim.min(if is_grown { usize::MAX } else { passed + 1 + passed / 2 });
            match forms.decide(Dimension::Finite(next.into())) {
                Ok(Outcome::Passes(pass)) => (passed, result.by_symmetry.pass) = (next, Some(pass)),
                Ok(Outcome::Undecided(bound)) => {
                    (passed, result.by_symmetry.undecided) =
                        (next, Some((Dimension::Finite(next.into()), bound)))
                }
                Ok(Outcome::Fails(form)) => {
                    let sure = if result.by_symmetry.undecided.is_none() { passed } else { 0 };
                    let failure = forms.witness_of(&form, &next.into())?;
                    self.refute(forms, failure, sure, decider, result, observe)?;
                    break;
                }
                Err(error) if error.is_too_large() => break,
                Err(error) => return Err(error),
            }
            observe(result);
        }
        result.is_symmetrized |= forms.symmetrizes();
        Ok(passed + 1)
    }

    /// From some failure to the first one, as far as the limits allow, in the plainest form.
    fn refute(
        &self,
        forms: &SymmetryReduction,
        failure: OrbitWitness,
        passed: usize,
        decider: Decider,
        result: &mut SearchResult,
        observe: Observer,
    ) -> Result<()> {
        let mut known = BySymmetry { failure: Some(failure), ..result.by_symmetry.clone() };
        let mut show = |known: &BySymmetry| {
            (result.status, result.by_symmetry) = (Status::Refuted, known.clone());
            observe(result);
        };
        show(&known);
        let lowered = forms.lower_to_the_first(&passed.into(), &mut known, &mut show);
        show(&known);
        let Some(failure) = known.failure else { return lowered };
        if decider.confirms {
            decider.confirm(&forms.certify_failure(&failure))?;
        }
        let listed = lowered.and_then(|()| match self.shrunk(&failure, decider, result)? {
            Some(short) => Ok(Some(short)),
            None => self.listed(&failure, decider),
        });
        match listed {
            Ok(found) => result.record(found),
            Err(error) if error.is_too_large() => result.obstacle = Some(error.to_string()),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// What the whole matrix of that dimension shrinks to, if it is small and the result is short.
    fn shrunk(
        &self,
        failure: &OrbitWitness,
        decider: Decider,
        result: &SearchResult,
    ) -> Result<Option<Refutation>> {
        let is_small = |&d: &usize| !self.is_dear(d) && self.size_in(&d.into()) <= LISTED.into();
        let Some(dimension) = failure.dimension.to_usize().filter(is_small) else {
            return Ok(None);
        };
        let mut whole = result.clone();
        self.advance(dimension, 1, decider, &mut whole, &mut |_| {})?;
        require!(
            whole.refutation.is_some(),
            "a form fails in dimension {dimension}, but the whole matrix passes"
        );
        Ok(whole.refutation.filter(|found| found.witness.len() <= SHORT))
    }

    /// The witness point by point. A finite search gives that wherever whole matrices could have.
    fn listed(&self, failure: &OrbitWitness, decider: Decider) -> Result<Option<Refutation>> {
        let among = self.size_in(&failure.dimension).to_usize().unwrap_or(usize::MAX);
        let within_reach = self.max_dim != Search::EVERY_DIMENSION
            && decider.admit_points(among as f64, 0).is_ok();
        let Some((points, weights)) = failure.points(if within_reach { among } else { LISTED })
        else {
            return Ok(None);
        };
        let histograms: Vec<_> = points.iter().cloned().map(Histogram::new).try_collect()?;
        let (points, bits) = (histograms.into(), 2 * failure.bits);
        let matrix = self.kernel.enclose(&points, bits, decider.limits)?;
        let found =
            Refutation { among, ..restrict(&points, &matrix, bits, self.property, &weights) };
        let (own, stated) = (found.value(), &failure.value);
        require!(
            own.low <= stated.high && stated.low <= own.high,
            "the points of some orbits do not have the value of those orbits"
        );
        Ok(own.breaks(self.property).then_some(found))
    }
}
