//! Deciding a kernel whose values need not be rational.

use num_rational::BigRational;
use positrans_certify::{Property, SymmetricMatrix, decide};
use positrans_combinatorics::Limits;
use positrans_kernels::{Enclosure, Kernel, Points};

use crate::{Decider, Result, Settled};

/// Past this many points, a matrix that cannot be shown to pass is not searched with more bits for a failure.
const MANY: usize = 500;

type Enclose = fn(&Kernel, &Points, usize, Limits) -> Result<Enclosure, positrans_kernels::Error>;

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
    Decider::new(limits).decide_shifted(kernel, points, None, property)
}

impl Decider {
    /// Decides the kernel's matrix plus `shift` times I. On many points, short balls get the first try.
    #[doc(hidden)]
    pub fn decide_shifted(
        self,
        kernel: &Kernel,
        points: &Points,
        shift: Option<&BigRational>,
        property: Property,
    ) -> Result<Settled> {
        let originals = if shift.is_none() { points.originals() } else { Vec::new() };
        let shifted = |matrix: Enclosure| match shift {
            Some(shift) => matrix.plus_identity(shift, self.limits),
            None => Ok(matrix),
        };
        let refined = |enclose: Enclose, points: &Points| {
            let source = |bits| Ok(shifted(enclose(kernel, points, bits, self.limits)?)?);
            self.decide_enclosed(&source, originals.get(..points.len()).unwrap_or(&[]), property)
        };
        let Some((rough, is_irrational)) = kernel.enclose_roughly(points, self.limits) else {
            return refined(Kernel::enclose, points);
        };
        let (first, row) = self.decide_once(shifted(rough)?, &originals, property)?;
        let leading = || points.select(&Vec::from_iter(0..2 * row + 8));
        let is_hopeless =
            || refined(Kernel::enclose, &leading()).map(|part| part.verdict().is_none());
        match first.verdict() {
            Some(verdict) if is_irrational || verdict.rank().is_some() => Ok(first),
            // No precision would show that it passes, as none does for its first few rows.
            None if is_irrational && points.len() > MANY.max(8 * row) && is_hopeless()? => {
                Ok(first)
            }
            None if is_irrational => refined(Kernel::enclose, points),
            // A rational matrix gets its exact verdict and value, if the limits allow that.
            _ => match refined(Kernel::enclose, points) {
                Err(error) if error.is_too_large() && first.verdict().is_some() => Ok(first),
                Err(error) if error.is_too_large() => refined(Kernel::enclose_rounded, points),
                exact => exact,
            },
        }
    }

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
