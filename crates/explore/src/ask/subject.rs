//! The matrix that a question is about: one that is given, or that of a kernel on points.

use positrans_certify::SymmetricMatrix;
use positrans_combinatorics::Histogram;
use positrans_kernels::Kernel;

use super::answer::Asker;
use super::grid::{Admit, Shape, Source};
use super::kernel::KernelOptions;
use super::points::PointOptions;
use crate::error::require;
use crate::{Error, symmetric};

#[derive(Default)]
pub struct Subject<'a> {
    pub matrix: Option<Box<dyn Source + 'a>>,
    pub symmetrize: bool,
    pub float: bool,
    pub kernel: KernelOptions<'a>,
    pub points: PointOptions<'a>,
}

pub(super) enum Origin {
    /// Data, which may have been rounded to a floating-point type with this spacing at 1.
    Data {
        epsilon: f64,
    },
    Kernel(Box<Kernel>, Vec<Histogram>),
}

impl Subject<'_> {
    /// `admit` may refuse a size before the matrix is made.
    pub(super) fn load(
        &self,
        admit: Admit,
        asker: Asker,
    ) -> Result<(SymmetricMatrix, Origin), Error> {
        if let Some(source) = &self.matrix {
            require!(
                self.kernel.is_empty() && self.points.is_empty(),
                "give either a matrix, or a kernel and points, but not both"
            );
            let grid = source.read_admitting(Shape::Square, admit)?;
            return Ok((grid.symmetric(self.symmetrize)?, Origin::Data { epsilon: grid.epsilon }));
        }
        require!(self.kernel.formula.is_some(), "give a matrix, or --kernel and points");
        require!(
            !self.symmetrize,
            "--symmetrize goes with a matrix; a formula must itself be symmetric"
        );
        let mut kernel = self.kernel.build(self.float, asker)?;
        if let (None, Some(costs), true) = (&kernel.weights, &kernel.costs, kernel.uses_weights()) {
            asker.note("K is exp(−M) rounded to doubles, and the verdict is about that K");
            kernel.weights = Some(costs.rounded_exponential(asker.limits)?);
        }
        let points = self.points.build(&kernel, admit, asker.limits)?;
        Ok((symmetric(kernel.gram(&points, asker.limits)?), Origin::Kernel(kernel.into(), points)))
    }
}
