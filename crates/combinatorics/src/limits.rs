//! Estimated costs, and the limits they are held against.

use crate::Error;

const GIB: f64 = (1u64 << 30) as f64;

/// The estimated cost of a computation. Estimates choose routes and refuse work; they never
/// affect a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// Elementary steps, each roughly a nanosecond of one core.
    pub steps: f64,
    /// Peak memory.
    pub bytes: f64,
}

/// The most that one computation may cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The largest allowed [`Cost::steps`].
    pub steps: f64,
    /// The largest allowed [`Cost::bytes`].
    pub bytes: f64,
}

impl Default for Limits {
    /// 1.5·10¹⁰ steps and 4 GiB.
    fn default() -> Self {
        Limits { steps: 1.5e10, bytes: 4.0 * GIB }
    }
}

impl Limits {
    /// Limits that every finite cost meets.
    pub const NONE: Limits = Limits { steps: f64::MAX, bytes: f64::MAX };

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

impl Cost {
    /// The cost of a route that cannot take the input at all.
    pub(crate) const IMPOSSIBLE: Cost = Cost { steps: f64::INFINITY, bytes: f64::INFINITY };

    pub(crate) fn excess(self, limits: Limits) -> String {
        let about = |x: f64| match x {
            x if !x.is_finite() => "more than 1e308".to_owned(),
            x if x < 0.1 => "under 0.1".to_owned(),
            x if x < 1000.0 => format!("about {x:.1}"),
            x => format!("about {x:.1e}"),
        };
        format!(
            "it needs {} steps and {} GiB; the limits are {:e} steps and {} GiB",
            about(self.steps),
            about(self.bytes / GIB),
            limits.steps,
            limits.bytes / GIB
        )
    }
}
