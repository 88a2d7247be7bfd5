//! Holding work to the limits.

use crate::{Cost, Error, Limits};

impl Limits {
    /// Refuses `work` with [`Error::TooLarge`] unless its cost fits.
    pub fn admit(self, work: &str, cost: Cost) -> Result<(), Error> {
        if self.fit(cost) {
            return Ok(());
        }
        Err(Error::TooLarge { work: work.to_owned(), cost, limits: self })
    }

    fn fit(self, cost: Cost) -> bool {
        cost.steps <= self.steps && cost.bytes <= self.bytes
    }

    /// Of the routes that fit, the one with the fewest steps. If none fits, the refusal quotes
    /// the one with the fewest steps.
    pub fn cheapest<Route>(
        self,
        work: &str,
        routes: impl IntoIterator<Item = (Route, Cost)>,
    ) -> Result<Route, Error> {
        let best = routes.into_iter().min_by(|(_, a), (_, b)| {
            self.fit(*b).cmp(&self.fit(*a)).then(a.steps.total_cmp(&b.steps))
        });
        let (route, cost) = best.ok_or_else(|| Error::Invalid(format!("{work} has no route")))?;
        self.admit(work, cost).map(|()| route)
    }
}
