//! Deciding a kernel whose values need not be rational.

use positrans_certify::Property;
use positrans_combinatorics::Limits;
use positrans_kernels::{Kernel, Points};

use crate::{Error, Judge, Settled};

/// Decides the Gram matrix of a kernel on some points. A rational matrix is decided exactly, and
/// any other from proved enclosures, with as much precision as it needs.
///
/// ```
/// # use positrans_certify::{Property, Verdict};
/// # use positrans_combinatorics::{Limits, Simplex};
/// # use positrans_explore::{decide_kernel, Ruling};
/// # use positrans_kernels::Kernel;
/// let points = Simplex::new(2, 3)?.histograms().collect::<Vec<_>>().into();
/// let gaussian = Kernel::new("exp(-l2(a,b)^2)".parse()?);
/// let settled = decide_kernel(&gaussian, &points, Property::Psd, Limits::default())?;
/// assert_eq!(settled.ruling, Ruling::Decided(Verdict::Definite { rank: 4 }));
/// # Ok::<(), positrans_explore::Error>(())
/// ```
pub fn decide_kernel(
    kernel: &Kernel,
    points: &Points,
    property: Property,
    limits: Limits,
) -> Result<Settled, Error> {
    Judge { limits, confirms: false }.settle_kernel(kernel, points, property)
}

impl Judge {
    #[doc(hidden)]
    pub fn settle_kernel(
        self,
        kernel: &Kernel,
        points: &Points,
        property: Property,
    ) -> Result<Settled, Error> {
        self.settle(
            &|bits| Ok(kernel.enclose(points, bits, self.limits)?),
            &points.originals(),
            property,
        )
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    use positrans_combinatorics::Simplex;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::TestRunner;

    use super::*;
    use crate::Ruling;

    /// Multiplying by f(a)·f(b) > 0, or for negative type by a constant, changes no verdict.
    #[test]
    fn an_irrational_multiple_of_a_rational_matrix_has_its_verdict_unless_that_is_singular() {
        let seen = RefCell::new(BTreeSet::new());
        let config = positrans_testing::seeded(60);
        let test = |(w, mass, negative_type): (Vec<i32>, u64, bool)| {
            let sum = format!("{}*dot + {}*dot^2 + {}*10^-40*(l1 == 0)", w[0], w[1], w[2]);
            let (plain, factor, property) = match negative_type {
                true => (format!("-({sum})"), "pi", Property::NegativeType),
                false => (sum, "exp(9*a[1] + 9*b[1] + 1)", Property::Psd),
            };
            let points = Simplex::new(3, mass).unwrap().histograms().collect::<Vec<_>>().into();
            let decide = |formula: &str| {
                decide_kernel(
                    &Kernel::new(formula.parse().unwrap()),
                    &points,
                    property,
                    Limits::default(),
                )
                .unwrap()
                .ruling
            };
            let Ruling::Decided(exact) = decide(&plain) else { panic!("{plain} is rational") };
            match decide(&format!("({plain}) * {factor}")) {
                Ruling::Decided(verdict) => {
                    prop_assert_eq!((verdict.name(), verdict.rank()), (exact.name(), exact.rank()))
                }
                Ruling::Undecided { .. } => prop_assert_eq!(exact.name(), "semidefinite"),
            }
            seen.borrow_mut().insert(exact.name());
            Ok(())
        };
        TestRunner::new(config).run(&(vec(-1..2, 3), 1..4u64, any::<bool>()), test).unwrap();
        assert_eq!(seen.borrow().len(), 3);
    }
}
