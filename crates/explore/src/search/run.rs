//! The course of a search.

use positrans_combinatorics::Limits;

use super::definition::Search;
use super::result::SearchResult;
use crate::{Decider, Dimension, Domain, Result, Status, require};

const LARGEST_DIMENSION: usize = 1000;

impl Search {
    /// Runs the search, showing `observe` the result so far after each size. The limits apply to
    /// each size: if the first is past them that is an error, and if a later one is, the result is
    /// undecided. It goes on past a size that no enclosure decides, since a later one may fail.
    pub fn run(
        &self,
        limits: Limits,
        mut observe: impl FnMut(&SearchResult),
    ) -> Result<SearchResult> {
        let decider = Decider { limits, confirms: self.confirms };
        let mut result = SearchResult::default();
        if self.max_dim == Search::EVERY_DIMENSION {
            self.in_every_dimension(decider, &mut result, &mut observe)?;
            return Ok(result);
        }
        let mut forms = self.reduction(decider).ok().filter(|_| self.uses_symmetry);
        require!(
            self.max_dim > 0 && (self.max_dim <= LARGEST_DIMENSION || forms.is_some()),
            "the last dimension is {}; it must be from 1 to {LARGEST_DIMENSION}",
            self.max_dim
        );
        self.kernel.leading(self.max_dim)?;
        require!(
            self.domain != Domain::Grid || self.lattice.is_some(),
            "a search of a grid needs its values"
        );
        let mut dimension = self.kernel.formula.least_dimension();
        let has_begun =
            |result: &SearchResult| !(result.levels.is_empty() && result.undecided.is_empty());
        while dimension <= self.max_dim && result.status == Status::Undecided {
            if let Some(forms) = forms.take_if(|_| self.is_dear(dimension)) {
                // Whole matrices take over again if the forms are past the limits.
                dimension =
                    self.by_symmetry(&forms, dimension, decider, &mut result, &mut observe)?;
                continue;
            }
            for bound in self.bounds(dimension) {
                match self.advance(dimension, bound, decider, &mut result, &mut observe) {
                    Ok(()) if result.status == Status::Refuted => break,
                    Ok(()) => observe(&result),
                    Err(error) if error.is_too_large() && has_begun(&result) => {
                        result.obstacle = Some(format!("in dimension {dimension}, {error}"));
                        return Ok(result);
                    }
                    Err(error) => return Err(error),
                }
            }
            dimension += 1;
        }
        require!(has_begun(&result), "this domain has no points within these bounds");
        if result.status == Status::Undecided
            && result.undecided.is_empty()
            && result.by_symmetry.undecided.is_none()
        {
            result.status = Status::Holds;
        }
        Ok(result)
    }

    /// The certificate of a result: of its counterexample, or of a pass that symmetry has shown.
    /// A search of whole matrices that passes has none.
    pub fn certificate(&self, result: &SearchResult, limits: Limits) -> Result<Option<String>> {
        let forms = || self.reduction(Decider::new(limits));
        let whole = |dimension: &Dimension| {
            [Dimension::Every, Dimension::Finite(self.max_dim.into())].contains(dimension)
        };
        Ok(match (&result.refutation, &result.by_symmetry.failure, &result.by_symmetry.pass) {
            (Some(found), ..) => Some(found.certificate(Some(&self.kernel))?),
            (_, Some(failure), _) => Some(forms()?.certify_failure(failure)),
            (.., Some(pass)) if whole(&pass.dimension) => {
                forms()?.decide_and_certify(pass.dimension.clone(), true)?.1
            }
            _ => None,
        })
    }
}
