//! Verdicts within limits, which the checker may be asked to confirm as they are reached.

use positrans_certify::{Decision, Property, SymmetricMatrix, Verdict, decide, least_steps};
use positrans_combinatorics::{Cost, Limits};

use crate::Error;

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Decider {
    pub limits: Limits,
    pub confirms: bool,
}

impl Decider {
    /// Refuses a matrix of this size, whose points have this many coordinates.
    pub(crate) fn admit(
        self,
        size: f64,
        dimension: usize,
    ) -> Result<(), positrans_combinatorics::Error> {
        let cost = Cost {
            steps: least_steps(size as usize),
            bytes: size * (size * 70.0 + 8.0 * dimension as f64),
        };
        self.limits.admit(&format!("deciding a matrix of {size:.0} points"), cost)
    }

    pub fn decide(
        self,
        matrix: &SymmetricMatrix,
        property: Property,
    ) -> Result<Decision<'_>, Error> {
        let decision = decide(matrix, property, self.limits.steps)?;
        if self.confirms {
            decision.confirm().map_err(|rejection| {
                Error::Invalid(format!("the checker rejected a verdict at {rejection}"))
            })?;
        }
        Ok(decision)
    }

    pub fn verdict(self, matrix: &SymmetricMatrix, property: Property) -> Result<Verdict, Error> {
        self.decide(matrix, property).map(|decision| decision.verdict().clone())
    }
}
