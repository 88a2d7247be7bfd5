//! Verdicts within limits, on rational matrices and on enclosed ones.

pub(crate) mod bounds;
pub(crate) mod decider;
pub(crate) mod enclosed;
pub(crate) mod kernel;
