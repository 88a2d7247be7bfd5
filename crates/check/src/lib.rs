//! Checks a certificate of any kind. This crate depends on neither the solver nor the search: it
//! takes the values of a kernel from [`positrans_kernels`], and does all the rest in plain code of
//! its own. The manual's page on certificates gives the formats and names the steps.
//!
//! ```
//! let text = r#"{"format": 2, "kind": "orbits", "property": "psd", "kernel": {"formula": "-dot"},
//!     "domain": "histograms", "mass": 1, "dimension": "3", "value": "-3",
//!     "signed_orbits": [{"head": [], "tail": [1], "weight": "1"}]}"#;
//! let accepted = positrans_check::check(text, positrans_combinatorics::Limits::default())?;
//! assert_eq!(accepted.verdict, "indefinite");
//! # Ok::<(), positrans_check::Halt>(())
//! ```

#[doc(hidden)]
pub mod algebra;
mod ball;
mod checker;
#[doc(hidden)]
#[allow(missing_docs, reason = "it is shared with the other positrans crates only")]
pub mod derivation;
mod enclosures;
mod kernel;
mod matrix;
mod symmetry;

pub use checker::Halt;
use checker::{Checker, Checking, parse};
pub use derivation::Step;
use derivation::scope::Scope;
pub use derivation::scope::{Space, Values};
use num_rational::BigRational;
use positrans_base::Property;
pub use positrans_base::check::{Checked, Rejection};
use positrans_combinatorics::Limits;
use serde::Deserialize;
#[doc(hidden)]
pub use {checker::admit, kernel::Description};

/// What an accepted certificate of any format establishes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Accepted {
    /// What was asked.
    pub property: Property,
    /// `definite`, `semidefinite` or `indefinite`; `holds`, of a kernel in many dimensions; or `proved`.
    pub verdict: String,
    /// The size of the matrix, if it is about one.
    pub size: Option<usize>,
    /// Its rank, if it has the property.
    pub rank: Option<usize>,
    /// Whether it names a kernel, whose values were then recomputed.
    pub kernel_confirmed: bool,
    /// In words, the points that it is about, if it lists none.
    pub scope: Option<String>,
    /// A number s, if the verdict is about G + s·I and not about the kernel's own matrix G.
    pub shift: Option<BigRational>,
    /// Whether the verdict is about (G + Gᵀ)/2, as nothing shows that k(a,b) is exactly k(b,a).
    pub symmetrized: bool,
}

/// Checks a certificate of any format, and that it is about the kernel that it names.
pub fn check(text: &str, limits: Limits) -> Result<Accepted, Halt> {
    #[derive(Deserialize)]
    struct Opening {
        format: u64,
        kind: Option<String>,
    }
    let checker = Checker::new(text, limits)?;
    let Opening { format, kind } = parse(text)?;
    match (format, kind.as_deref().unwrap_or_default()) {
        (1, _) => checker.matrix(text).map(matrix::accepted),
        (2, "enclosures") => checker.enclosures(text),
        (2, "forms") => checker.forms(text),
        (2, "orbits") => checker.orbits(text),
        (3, "derivation") => checker.derivation(text),
        (2 | 3, kind) => reject("format", format!("unknown kind {kind:?}")),
        _ => reject("format", format!("this checker knows formats 1 to 3, not {format}")),
    }
}

/// Checks a certificate of format 1 as [`check`] does, and gives its matrix.
pub fn check_matrix(text: &str, limits: Limits) -> Result<Checked, Halt> {
    Checker::new(text, limits)?.matrix(text)
}

fn reject<T>(step: &'static str, reason: impl ToString) -> Checking<T> {
    Err(Rejection::at(step, reason).into())
}
