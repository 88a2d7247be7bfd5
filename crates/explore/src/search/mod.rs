//! The search for a counterexample, in order of size.

mod domain;
mod shrink;
mod weights;

use positrans_base::meter::tick;
use positrans_certify::{Property, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};
use positrans_kernels::Kernel;

use crate::gram::coordinates;
use crate::{Counterexample, Error, Status, symmetric};
pub use domain::Domain;
use shrink::restrict;
pub use shrink::shrink;

const LARGEST_DIMENSION: usize = 1000;

/// A hunt through a domain. It takes the dimensions from 1 upwards and, within each, the bounds
/// on the entries from the least upwards, and decides the Gram matrix of all the points of each
/// size. Weights, costs and permutations are cut down to the first bins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The kernel under test.
    pub kernel: Kernel,
    /// Where the points come from.
    pub domain: Domain,
    /// The last dimension, at most 1,000.
    pub max_dim: usize,
    /// The last bound on the entries. Binary vectors and histograms do not use it.
    pub max_entry: u64,
    /// Only points of this mass are taken. [`Domain::Histograms`] needs it.
    pub mass: Option<u64>,
    /// What is tested.
    pub property: Property,
}

/// One size of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The dimension.
    pub dimension: usize,
    /// The bound on the entries, where the domain has one.
    pub max_entry: Option<u64>,
    /// The number of points.
    pub points: usize,
    /// The verdict on their Gram matrix.
    pub verdict: Verdict,
}

/// How far a search has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchResult {
    /// `Undecided` until the search has failed or is through.
    pub status: Status,
    /// The sizes decided so far. Only the last can have failed.
    pub levels: Vec<Level>,
    /// The failure, if there is one.
    pub counterexample: Option<Counterexample>,
    /// Why the next size could not be decided within the limits.
    pub obstacle: Option<String>,
}

impl Default for SearchResult {
    /// A search that has not begun.
    fn default() -> Self {
        SearchResult {
            status: Status::Undecided,
            levels: Vec::new(),
            counterexample: None,
            obstacle: None,
        }
    }
}

impl Search {
    /// A search for a failure of positive semidefiniteness, with entries up to 3.
    pub fn new(kernel: Kernel, domain: Domain, max_dim: usize) -> Search {
        Search { kernel, domain, max_dim, max_entry: 3, mass: None, property: Property::Psd }
    }

    /// Runs the search, showing `observe` the result so far after each size. The limits apply to
    /// each size: if the first is past them that is an error, and if a later one is, the result is
    /// undecided.
    pub fn run(
        &self,
        limits: Limits,
        mut observe: impl FnMut(&SearchResult),
    ) -> Result<SearchResult, Error> {
        if !(1..=LARGEST_DIMENSION).contains(&self.max_dim) {
            return Err(Error::Invalid(format!(
                "the last dimension is {}; it must be from 1 to {LARGEST_DIMENSION}",
                self.max_dim
            )));
        }
        self.kernel.leading(self.max_dim)?;
        let mut result = SearchResult::default();
        let sizes =
            |d| self.domain.bounds(d, self.max_entry, self.mass).map(move |bound| (d, bound));
        for (dimension, bound) in (1..=self.max_dim).flat_map(sizes) {
            match self.advance(dimension, bound, limits, &mut result, &mut observe) {
                Ok(()) if result.status == Status::Refuted => return Ok(result),
                Ok(()) => observe(&result),
                Err(error) if error.is_too_large() && !result.levels.is_empty() => {
                    result.obstacle = Some(format!("in dimension {dimension}, {error}"));
                    return Ok(result);
                }
                Err(error) => return Err(error),
            }
        }
        if result.levels.is_empty() {
            return Err(Error::Invalid("this domain has no points within these bounds".into()));
        }
        result.status = Status::Holds;
        Ok(result)
    }

    fn advance(
        &self,
        dimension: usize,
        bound: u64,
        limits: Limits,
        result: &mut SearchResult,
        observe: &mut impl FnMut(&SearchResult),
    ) -> Result<(), Error> {
        let admit = |size: f64| {
            let cost = Cost {
                steps: least_steps(size as usize),
                bytes: size * (size * 70.0 + 8.0 * dimension as f64),
            };
            limits.admit(&format!("deciding a matrix of {size:.0} points"), cost)
        };
        tick(1e4);
        let points = self.domain.points(dimension, bound, self.mass, admit)?;
        if points.is_empty() {
            return Ok(());
        }
        let matrix = symmetric(self.kernel.leading(dimension)?.gram(&points, limits)?);
        let verdict = decide(&matrix, self.property, limits.steps)?.verdict().clone();
        let max_entry = self.domain.has_bound().then_some(bound);
        result.levels.push(Level {
            dimension,
            max_entry,
            points: points.len(),
            verdict: verdict.clone(),
        });
        if let Some(witness) = verdict.witness() {
            let points = coordinates(&points);
            result.status = Status::Refuted;
            result.counterexample =
                Some(restrict(&points, &matrix, self.property, &witness.weights));
            observe(result);
            result.counterexample =
                Some(shrink(&points, &matrix, self.property, &witness.weights, limits)?);
        }
        Ok(())
    }

    /// The points of one size, in words.
    pub fn describe(&self, level: &Level) -> String {
        let mass = self.mass.map(|mass| format!(" of mass {mass}")).unwrap_or_default();
        let entries =
            level.max_entry.map(|most| format!(" with entries up to {most}")).unwrap_or_default();
        format!("all {}{mass}{entries} in dimension {}", self.domain.noun(), level.dimension)
    }
}
