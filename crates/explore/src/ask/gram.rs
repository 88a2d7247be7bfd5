//! What is this kernel's matrix on these points?

use positrans_combinatorics::{Cost, Histogram};
use positrans_kernels::{FloatGram, FloatOptions, Gram};

use super::answer::Asker;
use super::kernel::KernelOptions;
use super::points::PointOptions;
use crate::Error;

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

pub fn gram(options: &GramOptions, asker: Asker) -> Result<(Vec<Histogram>, Values), Error> {
    let (&GramOptions { float, log, normalize, .. }, limits) = (options, asker.limits);
    let float = float || log || normalize;
    let kernel = options.kernel.build(float, asker)?;
    let admit = |size| {
        let entries = (size as f64).powi(2);
        let cost = Cost { steps: 60.0 * entries, bytes: 4.0 * entries };
        Ok(limits.admit(&format!("a matrix of {size} points"), cost)?)
    };
    let points = options.points.build(&kernel, &admit, limits)?;
    if !float {
        let gram = kernel.gram(&points, limits)?;
        limits.admit(
            "putting this matrix in lowest terms",
            Cost { steps: gram.printing_steps(), bytes: 0.0 },
        )?;
        return Ok((points, Values::Exact(gram)));
    }
    let gram = kernel.float_gram(&points, FloatOptions { log, normalize }, limits)?;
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
