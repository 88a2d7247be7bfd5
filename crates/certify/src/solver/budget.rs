//! The steps that a decision may take.

use positrans_base::meter;

use crate::Error;

pub(super) struct Budget(pub meter::Budget);

impl Budget {
    /// Books work that ticks as it goes, before it is done.
    pub fn begin(&self, work: &str, steps: f64) -> Result<(), Error> {
        meter::announce(work, steps);
        self.book(steps)
    }

    /// Books a short piece of work, and counts it on the meter.
    pub fn spend(&self, steps: f64) -> Result<(), Error> {
        meter::tick(steps);
        self.book(steps)
    }

    fn book(&self, steps: f64) -> Result<(), Error> {
        if self.0.book(steps) { Ok(()) } else { Err(Error::Undecided(self.0.limit())) }
    }
}
