//! What a check finds, and how it ends early.

use std::fmt::Display;

use positrans_explore::Refutation;
use positrans_explore::document::Block;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Error;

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

    /// What goes wrong at one place.
    pub fn at(place: impl Display, what: impl Display) -> Finding {
        Finding::new(format!("At {place}, {what}."), json!({"at": place.to_string()}))
    }

    pub fn with(mut self, steps: impl IntoIterator<Item = Block>) -> Finding {
        self.steps.extend(steps);
        self
    }
}

impl From<&Refutation> for Finding {
    fn from(found: &Refutation) -> Finding {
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
