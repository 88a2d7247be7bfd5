//! Deciding a kernel whose values need not be rational.

use positrans_certify::{Property, SymmetricMatrix, decide};
use positrans_combinatorics::Limits;
use positrans_kernels::{Kernel, Points};

use crate::{Decider, Result, Settled};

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
) -> Result<Settled> {
    Decider::new(limits).decide_kernel(kernel, points, property)
}

impl Decider {
    #[doc(hidden)]
    pub fn decide_kernel(
        self,
        kernel: &Kernel,
        points: &Points,
        property: Property,
    ) -> Result<Settled> {
        let source = |bits| Ok(kernel.enclose(points, bits, self.limits)?);
        self.decide_enclosed(&source, &points.originals(), property)
    }
}

/// Whether the kernel's K is PSD, as the theorems ask; `None` if it has no square K or that
/// cannot be decided within the limits. A K given as exp(−M) is rounded to 50 bits, and then
/// fails only by more than the rounding can explain.
pub fn weights_are_psd(kernel: &Kernel, limits: Limits) -> Option<bool> {
    let given =
        kernel.weights.as_ref().or(kernel.costs.as_ref()).filter(|_| kernel.uses_weights())?;
    let size = Some(given.shape()).filter(|(m, n)| m == n)?.0;
    let matrix = if kernel.weights.is_some() {
        SymmetricMatrix::from_integer_fn(size, |i, j| given.numerators()[(i, j)].clone())
    } else {
        let costs = given.to_floats();
        // Scaled to a unit diagonal, where an entry above 1 already fails.
        let scaled = |i, j| (costs[(i, i)].midpoint(costs[(j, j)]) - costs[(i, j)]).exp().min(2.0);
        let slack = |i, j| if i == j { 1024 * size as i64 } else { 0 };
        SymmetricMatrix::from_integer_fn(size, |i, j| {
            ((scaled(i, j) * 50f64.exp2()) as i64 + slack(i, j)).into()
        })
    };
    Some(decide(&matrix, Property::Psd, limits.steps).ok()?.verdict().rank().is_some())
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
