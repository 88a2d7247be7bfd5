//! Counting cases as they run, and stopping at the first that fails.

use std::fmt::Display;

use itertools::Itertools;
use positrans_base::meter::tick;
use positrans_certify::{Property, SymmetricMatrix, decide};
use positrans_combinatorics::{Histogram, Limits, Margins, Simplex};
use positrans_kernels::Kernel;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Status;
use crate::{
    Counterexample, Error, Search, SearchResult, certificate_source, check_certificate, symmetric,
};
use positrans_explore::coordinates;
use positrans_explore::document::{Block, row};
use positrans_explore::{Judge, shrink};

/// A counterexample, or the witness of an existence claim.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    /// One sentence.
    pub summary: String,
    /// For `results.json`.
    pub data: Value,
    /// The arithmetic.
    pub steps: Vec<Block>,
}

impl Finding {
    pub fn new(summary: impl ToString, data: Value) -> Finding {
        Finding { summary: summary.to_string(), data, steps: Vec::new() }
    }

    pub fn with(mut self, steps: impl IntoIterator<Item = Block>) -> Finding {
        self.steps.extend(steps);
        self
    }
}

impl From<&Counterexample> for Finding {
    fn from(found: &Counterexample) -> Finding {
        Finding::new(found.summary(), found.to_json()).with(found.steps())
    }
}

/// Why a check ended early.
pub(crate) enum Stop {
    Refuted(Box<Finding>),
    Undecided(String),
}

impl From<Finding> for Stop {
    fn from(finding: Finding) -> Stop {
        Stop::Refuted(Box::new(finding))
    }
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Stop {
        Stop::Undecided(error.into().to_string())
    }
}

pub(crate) type Step<T = ()> = Result<T, Stop>;

/// What a unit has gathered.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub cases: u64,
    /// Rows under the plan's columns.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<Block>,
    /// Texts of certificates, each of which the checker has accepted.
    pub certificates: Vec<String>,
    pub witness: Option<Finding>,
}

/// A finished unit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub status: Status,
    pub tally: Tally,
    /// The counterexample, the witness, or what stood in the way.
    pub finding: Option<Finding>,
}

impl Tally {
    /// What one computation within a check may cost.
    pub const LIMITS: Limits = Limits { steps: 2e13, bytes: 16e9 };

    /// Every verdict of a check passes the checker.
    pub const JUDGE: Judge = Judge { limits: Tally::LIMITS, confirms: true };

    pub(super) fn into_outcome(mut self, step: Step) -> Outcome {
        let (status, finding) = match step {
            Ok(()) => (Status::Holds, self.witness.take()),
            Err(Stop::Refuted(finding)) => (Status::Refuted, Some(*finding)),
            Err(Stop::Undecided(reason)) => {
                (Status::Undecided, Some(Finding::new(reason, Value::Null)))
            }
        };
        Outcome { status, tally: self, finding }
    }

    pub fn absorb(&mut self, other: Tally) {
        self.cases += other.cases;
        self.rows.extend(other.rows);
        self.notes.extend(other.notes);
        self.certificates.extend(other.certificates);
    }

    /// One case.
    #[inline]
    pub fn case(&mut self, holds: bool, failure: impl FnOnce() -> Finding) -> Step {
        tick(200.0);
        self.cases += 1;
        if holds { Ok(()) } else { Err(failure().into()) }
    }

    /// One case: two sides are equal. `place` says where, and is only called if they are not.
    #[inline]
    pub fn equal<T: PartialEq + Display>(
        &mut self,
        left: &T,
        right: &T,
        place: impl FnOnce() -> String,
    ) -> Step {
        self.case(left == right, || {
            let place = place();
            let data = json!({"at": place, "left": left.to_string(), "right": right.to_string()});
            Finding::new(format!("At {place}, the two sides are {left} and {right}."), data)
        })
    }

    /// Checks the items in parallel, with the result that going through them in order would have.
    pub fn each<T: Sync>(
        &mut self,
        items: &[T],
        check: impl Fn(&mut Tally, &T) -> Step + Sync,
    ) -> Step {
        let run = |item| {
            let mut tally = Tally::default();
            (check(&mut tally, item), tally)
        };
        let results: Vec<_> = items.par_iter().map(run).collect();
        results.into_iter().try_for_each(|(step, tally)| {
            self.absorb(tally);
            step
        })
    }

    /// Checks every ordered pair (r, c) of Σ(d,N).
    pub fn each_margins(
        &mut self,
        d: usize,
        mass: u64,
        check: impl Fn(&mut Tally, &Margins) -> Step + Sync,
    ) -> Step {
        let all = Simplex::new(d, mass)?.histograms().collect_vec();
        self.each(&all, |tally, r| {
            all.iter().try_for_each(|c| check(tally, &Margins::new(r.clone(), c.clone())?))
        })
    }

    /// One case: the matrix has the property. Returns its rank. `points` is only called if it
    /// does not.
    pub fn decide(
        &mut self,
        matrix: &SymmetricMatrix,
        property: Property,
        points: impl FnOnce() -> Vec<Vec<u64>>,
    ) -> Step<usize> {
        self.cases += 1;
        let decision = decide(matrix, property, Tally::LIMITS.steps)?;
        let Some(witness) = decision.verdict().witness() else {
            return Ok(decision.verdict().rank().unwrap_or(0));
        };
        let found = shrink(&points(), matrix, property, &witness.weights, Tally::JUDGE)?;
        self.keep_certificate(found.certificate(None)?)?;
        Err(Finding::from(&found).into())
    }

    /// One case: the Gram matrix on these histograms is PSD. Returns its rank.
    pub fn psd(&mut self, matrix: &SymmetricMatrix, points: &[Histogram]) -> Step<usize> {
        self.decide(matrix, Property::Psd, || coordinates(points))
    }

    /// Runs a search, with one case and one row for each size. It fails if the search does.
    pub fn search(&mut self, search: &Search) -> Step {
        let SearchResult { levels, counterexample, obstacle, .. } =
            search.run(Tally::LIMITS, |_| {})?;
        for level in &levels {
            self.cases += 1;
            let rank = level.verdict.rank().map_or("–".to_owned(), |rank| rank.to_string());
            self.rows.push(row![search.describe(level), level.points, level.verdict.name(), rank]);
        }
        let Some(found) = counterexample else {
            return obstacle.map_or(Ok(()), |reason| Err(Stop::Undecided(reason)));
        };
        self.keep_certificate(found.certificate(Some(&search.kernel))?)?;
        let mut finding = Finding::from(&found);
        finding.data["dimension"] = found.points[0].len().into();
        Err(finding.into())
    }

    /// The heading over the rows of [`Tally::search`].
    pub const SEARCH_COLUMNS: &[&str] = &["points", "size", "verdict", "rank"];

    /// Adds the certificate of a Gram matrix to the report.
    pub fn certify(&mut self, kernel: &Kernel, points: &[Histogram]) -> Step {
        let matrix = symmetric(kernel.gram(points, Tally::LIMITS)?);
        let source = certificate_source(kernel, coordinates(points))?;
        self.keep_certificate(
            decide(&matrix, Property::Psd, Tally::LIMITS.steps)?.certificate(Some(&source)),
        )
    }

    fn keep_certificate(&mut self, text: String) -> Step {
        let checked = check_certificate(&text, Tally::LIMITS)?;
        checked.map_err(|rejection| {
            Stop::Undecided(format!("the checker rejected a certificate at {rejection}"))
        })?;
        self.certificates.push(text);
        Ok(())
    }
}
