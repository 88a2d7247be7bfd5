//! What work costs.

/// The estimated cost of a computation. Estimates choose routes and refuse work; they never
/// affect a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// Elementary steps, each roughly a nanosecond of one core.
    pub steps: f64,
    /// Peak memory.
    pub bytes: f64,
}

impl Cost {
    /// The estimate of work that is only counted as it goes.
    #[doc(hidden)]
    pub const UNKNOWN: Cost = Cost { steps: 0.0, bytes: 0.0 };

    /// The cost of a route that cannot take the input at all.
    #[doc(hidden)]
    pub const IMPOSSIBLE: Cost = Cost { steps: f64::INFINITY, bytes: f64::INFINITY };
}
