//! From a proposed direction to a short integer vector at which the form is negative.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use positrans_base::bigint::gcd;

use crate::SymmetricMatrix;

/// A witness from a diagonal entry that is negative, or zero in a row that is not.
pub(super) fn from_diagonal(matrix: &SymmetricMatrix) -> Option<Vec<BigInt>> {
    let size = matrix.size();
    let suspect = |&i: &usize| {
        let diagonal = matrix.integer(i, i);
        diagonal.is_negative()
            || (diagonal.is_zero() && (0..size).any(|j| !matrix.integer(i, j).is_zero()))
    };
    let i = (0..size).find(suspect)?;
    near(matrix, (0..size).map(|j| u8::from(i == j).into()).collect())
}

/// A witness from z, if the form is negative at z, or zero there although Gz is not.
pub(super) fn near(matrix: &SymmetricMatrix, mut z: Vec<BigInt>) -> Option<Vec<BigInt>> {
    if matrix.integer_form(&z).is_zero() {
        let image =
            |j| z.iter().enumerate().map(|(i, x)| &*matrix.integer(j, i) * x).sum::<BigInt>();
        let (j, slope) = (0..z.len()).map(|j| (j, image(j))).find(|(_, slope)| !slope.is_zero())?;
        // At t·z − sign(slope)·e_j the form is g_jj − 2t·|slope|.
        let t = (matrix.numerator(j, j) / (&slope * 2u32)).abs() + BigInt::one();
        z.iter_mut().for_each(|x| *x *= &t);
        z[j] -= slope.signum();
    }
    from_direction(matrix, z)
}

/// If the form is negative at `direction`, the coarsest of a few roundings at which it still is.
pub(super) fn from_direction(
    matrix: &SymmetricMatrix,
    direction: Vec<BigInt>,
) -> Option<Vec<BigInt>> {
    let negative = |v: &Vec<BigInt>| matrix.integer_form(v).is_negative();
    if !negative(&direction) {
        return None;
    }
    let largest = direction.iter().map(Signed::abs).max()?;
    let nearest =
        |x: &BigInt, bits: u64| ((x << (bits + 1)) + &largest).div_floor(&(&largest * 2u32));
    let rounded = |bits: u64| direction.iter().map(|x| nearest(x, bits)).collect::<Vec<_>>();
    let precisions = std::iter::successors(Some(0), |bits| Some(bits + 1 + bits / 2));
    let coarse = precisions.take_while(|&bits| bits < largest.bits()).map(rounded).find(negative);
    let weights = coarse.unwrap_or(direction);
    let common = weights.iter().fold(BigInt::zero(), |common, x| gcd(&common, x));
    Some(weights.into_iter().map(|x| x / &common).collect())
}
