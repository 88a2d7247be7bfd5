//! What a search is asked, and its step through one size.

use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_base::meter::tick;
use positrans_certify::Property;
use positrans_kernels::Kernel;

use super::domain::Domain;
use super::lattice::Lattice;
use super::result::{Level, SearchResult, UndecidedSize};
use crate::counterexample::shrinking::{restrict, shrink};
use crate::{Decider, Result, Ruling, Settled, Status};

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
    /// The values of the entries, which [`Domain::Grid`] needs.
    pub lattice: Option<Lattice>,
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
            lattice: None,
            mass: None,
            property: Property::Psd,
            uses_symmetry: false,
            confirms: false,
        }
    }

    /// The bounds on the entries in one dimension; for a grid, the numbers of its values.
    pub(super) fn bounds(&self, dimension: usize) -> Box<dyn Iterator<Item = u64>> {
        match &self.lattice {
            Some(lattice) if self.domain == Domain::Grid => Box::new(lattice.counts().into_iter()),
            _ => Box::new(self.domain.bounds(dimension, self.max_entry, self.mass)),
        }
    }

    /// Decides the Gram matrix of one size.
    pub(super) fn advance(
        &self,
        dimension: usize,
        bound: u64,
        decider: Decider,
        result: &mut SearchResult,
        observe: &mut dyn FnMut(&SearchResult),
    ) -> Result<()> {
        tick(1e4);
        let lattice = self.lattice.as_ref().filter(|_| self.domain == Domain::Grid);
        let points = match lattice {
            Some(lattice) => lattice.points(dimension, bound, self.mass, decider)?,
            None => self
                .domain
                .points(dimension, bound, self.mass, |size| decider.admit_points(size, dimension))?
                .into(),
        };
        if points.is_empty() {
            return Ok(());
        }
        let kernel = self.kernel.leading(dimension)?;
        let reach = lattice.map(|lattice| lattice.reach(bound));
        let max_entry = (self.domain.has_bound() && lattice.is_none()).then_some(bound);
        let Settled { ruling, matrix, bits, .. } =
            decider.decide_kernel(&kernel, &points, self.property)?;
        result.is_symmetrized |= kernel.symmetrizes(&matrix);
        let verdict = match ruling {
            Ruling::Decided(verdict) => verdict,
            Ruling::Undecided { least_eigenvalue_above } => {
                let reach = reach.or(max_entry.map(|most| BigInt::from(most).into()));
                let points = points.len();
                let size = UndecidedSize { dimension, reach, points, least_eigenvalue_above };
                result.undecided.push(size);
                return Ok(());
            }
        };
        let level =
            Level { dimension, max_entry, reach, points: points.len(), verdict: verdict.clone() };
        result.levels.push(level);
        if let Some(witness) = verdict.witness() {
            result.status = Status::Refuted;
            result.record(Some(restrict(&points, &matrix, bits, self.property, &witness.weights)));
            observe(result);
            let found = shrink(&points, &matrix, bits, self.property, &witness.weights, decider)?;
            result.record(Some(found.refined(&kernel, decider.limits)?));
        }
        Ok(())
    }

    /// The points of one size, in words.
    pub fn describe(&self, level: &Level) -> String {
        format!("{} in dimension {}", self.describe_points(level.bound().as_ref()), level.dimension)
    }

    #[doc(hidden)]
    pub fn describe_points(&self, bound: Option<&BigRational>) -> String {
        let mass = self.mass.map(|mass| format!(" of mass {mass}")).unwrap_or_default();
        let size = if self.domain == Domain::Grid { " in size" } else { "" };
        let entries =
            bound.map(|most| format!(" with entries up to {most}{size}")).unwrap_or_default();
        format!("all {}{mass}{entries}", self.domain.noun())
    }
}
