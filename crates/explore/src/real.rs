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
            &|bits| Ok(kernel.enclose(points, bits, self.limits)?.into()),
            &points.originals(),
            property,
        )
    }
}
