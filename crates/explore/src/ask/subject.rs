//! The matrix that a question is about: one that is given, or that of a kernel on points.

use std::cell::Cell;

use num_rational::BigRational;
use positrans_certify::Property;
use positrans_kernels::{Kernel, Points};

use super::answer::Asker;
use super::kernel::KernelOptions;
use super::points::PointOptions;
use super::raw_matrix::Shape;
use super::source::{Admit, Source};
use crate::error::require;
use crate::{Decider, Enclosure, Error, Settled};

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
    Kernel(Box<Kernel>, Points),
}

impl Subject<'_> {
    /// Decides the matrix plus `shift` times I. `admit` may refuse a size before the matrix is made.
    pub(super) fn decide(
        &self,
        property: Property,
        shift: Option<&BigRational>,
        admit: Admit,
        asker: Asker,
    ) -> Result<(Settled, Origin), Error> {
        let decider = Decider { limits: asker.limits, confirms: false };
        let shifted = |matrix: Enclosure| {
            if let Some(shift) = shift {
                matrix.plus_identity(shift, asker.limits)
            } else {
                Ok(matrix)
            }
        };
        if let Some(source) = &self.matrix {
            require!(
                self.kernel.is_empty() && self.points.is_empty(),
                "give either a matrix, or a kernel and points, but not both"
            );
            let grid = source.read_admitting(Shape::Square, admit)?;
            let (origin, matrix) = (
                Origin::Data { epsilon: grid.epsilon },
                Cell::new(Some(shifted(grid.symmetric(self.symmetrize)?.into())?)),
            );
            drop(grid);
            return Ok((
                decider.decide_enclosed(
                    &|_| Ok(matrix.take().expect("an exact matrix is asked for once")),
                    &[],
                    property,
                )?,
                origin,
            ));
        }
        require!(self.kernel.formula.is_some(), "give a matrix, or --kernel and points");
        require!(
            !self.symmetrize,
            "--symmetrize goes with a matrix; a formula must itself be symmetric"
        );
        let mut kernel = self.kernel.build(asker)?;
        if let (None, Some(costs), true) =
            (&kernel.weights, &kernel.costs, self.float && kernel.uses_weights())
        {
            asker.note("K is exp(−M) rounded to doubles, and the verdict is about that K");
            kernel.weights = Some(costs.rounded_exponential(asker.limits)?);
        }
        let points = self.points.build(&kernel, admit, asker.limits)?;
        let originals = if shift.is_none() { points.originals() } else { Vec::new() };
        let settled = decider.decide_enclosed(
            &|bits| Ok(shifted(kernel.enclose(&points, bits, asker.limits)?)?),
            &originals,
            property,
        )?;
        Ok((settled, Origin::Kernel(kernel.into(), points)))
    }
}
