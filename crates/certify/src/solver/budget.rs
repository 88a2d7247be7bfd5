//! The steps that a decision may take.

use std::sync::Mutex;

use crate::Error;

/// The steps that are left.
pub(super) struct Budget {
    pub limit: f64,
    pub spent: Mutex<u128>,
}

impl Budget {
    /// Called before the work is done.
    pub fn spend(&self, steps: f64) -> Result<(), Error> {
        let mut spent = self.spent.lock().expect("no holder panics");
        *spent = spent.saturating_add(steps as u128);
        if *spent as f64 > self.limit { Err(Error::Undecided(self.limit)) } else { Ok(()) }
    }
}
