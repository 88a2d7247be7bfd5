//! What is this kernel's matrix on these points?

use positrans_combinatorics::Cost;
use positrans_kernels::{FloatGram, FloatOptions, Gram, Points};

use super::answer::Asker;
use super::kernel::KernelOptions;
use super::points::PointOptions;
use crate::Error;
use crate::error::require;

pub struct GramOptions<'a> {
    pub kernel: KernelOptions<'a>,
    pub points: PointOptions<'a>,
    pub float: bool,
    pub log: bool,
    pub normalize: bool,
}

pub enum Values {
    Exact(Gram),
    Float(FloatGram),
}

pub fn gram(options: &GramOptions, asker: Asker) -> Result<(Points, Values), Error> {
    let (&GramOptions { float, log, normalize, .. }, limits) = (options, asker.limits);
    let float = float || log || normalize;
    let kernel = options.kernel.build(asker)?;
    let admit = |size| {
        let entries = (size as f64).powi(2);
        let cost = Cost { steps: 60.0 * entries, bytes: 4.0 * entries };
        Ok(limits.admit(&format!("a matrix of {size} points"), cost)?)
    };
    let points = options.points.build(&kernel, &admit, limits)?;
    if !float {
        let gram = kernel.enclose(&points, 64, limits)?;
        let exact = if kernel.uses_weights() && kernel.weights.is_none() {
            "; or give a rational K, by --weights or by --base"
        } else {
            ""
        };
        require!(
            gram.radii.is_none(),
            "this kernel has irrational values, so add --float to round them{exact}"
        );
        let gram = gram.centres;
        limits.admit(
            "putting this matrix in lowest terms",
            Cost { steps: gram.printing_steps(), bytes: 0.0 },
        )?;
        return Ok((points, Values::Exact(gram)));
    }
    let gram = kernel.float_gram_on(&points, FloatOptions { log, normalize }, limits)?;
    match gram.underflows() {
        0 => {}
        lost if log => asker.warn(format!(
            "{lost} logarithms are too far below 0 for a double and were written as -inf"
        )),
        lost => asker.warn(format!(
            "{lost} values are too small for a double and were written as 0; --log keeps them"
        )),
    }
    Ok((points, Values::Float(gram)))
}
