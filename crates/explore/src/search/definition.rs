//! What a search is asked, and its step through one size.

use positrans_base::meter::tick;
use positrans_certify::Property;
use positrans_kernels::Kernel;

use super::domain::Domain;
use super::result::{Level, SearchResult};
use crate::shrinking::{restrict, shrink};
use crate::{Error, Judge, Status, coordinates, symmetric};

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
    /// The last dimension, or [`Search::EVERY_DIMENSION`]. Without symmetry it is at most 1,000.
    pub max_dim: usize,
    /// The last bound on the entries. Binary vectors and histograms do not use it.
    pub max_entry: u64,
    /// Only points of this mass are taken. [`Domain::Histograms`] needs it.
    pub mass: Option<u64>,
    /// What is tested.
    pub property: Property,
    /// Whether a symmetric kernel on histograms or binary vectors of one mass is decided by its
    /// symmetry, once whole matrices get dear. A search of every dimension always is.
    pub uses_symmetry: bool,
    /// Whether every verdict is put before the checker as it is reached.
    pub confirms: bool,
}

impl Search {
    /// As the last dimension, this asks for all of them.
    pub const EVERY_DIMENSION: usize = usize::MAX;

    /// A search of whole matrices for a failure of positive semidefiniteness, with entries up to 3.
    pub fn new(kernel: Kernel, domain: Domain, max_dim: usize) -> Search {
        Search {
            kernel,
            domain,
            max_dim,
            max_entry: 3,
            mass: None,
            property: Property::Psd,
            uses_symmetry: false,
            confirms: false,
        }
    }

    /// Decides the Gram matrix of one size.
    pub(super) fn advance(
        &self,
        dimension: usize,
        bound: u64,
        judge: Judge,
        result: &mut SearchResult,
        observe: &mut dyn FnMut(&SearchResult),
    ) -> Result<(), Error> {
        tick(1e4);
        let points =
            self.domain.points(dimension, bound, self.mass, |size| judge.admit(size, dimension))?;
        if points.is_empty() {
            return Ok(());
        }
        let matrix = symmetric(self.kernel.leading(dimension)?.gram(&points, judge.limits)?);
        let verdict = judge.verdict(&matrix, self.property)?;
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
                Some(shrink(&points, &matrix, self.property, &witness.weights, judge)?);
        }
        Ok(())
    }

    /// The points of one size, in words.
    pub fn describe(&self, level: &Level) -> String {
        format!("{} in dimension {}", self.describe_points(level.max_entry), level.dimension)
    }

    pub(crate) fn describe_points(&self, max_entry: Option<u64>) -> String {
        let mass = self.mass.map(|mass| format!(" of mass {mass}")).unwrap_or_default();
        let entries =
            max_entry.map(|most| format!(" with entries up to {most}")).unwrap_or_default();
        format!("all {}{mass}{entries}", self.domain.noun())
    }
}
