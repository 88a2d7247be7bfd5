//! The permanent, which is the weighted count for margins of ones.

use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;

use crate::Matrix;
use crate::modular::{Field, from_residues};

/// How many signs one task runs through.
const SIGNS_IN_A_TASK: usize = 10;

/// Glynn's formula: 2^(n−1) per A = Σ_δ (∏ δ_i) ∏_j Σ_i δ_i a_ij, over the vectors δ of signs
/// whose last is +. The order n is at most 64.
pub(super) fn glynn(matrix: &Matrix<BigInt>) -> BigInt {
    let free = matrix.shape().0 - 1;
    let row_size = |row: &[BigInt]| row.iter().map(BigInt::magnitude).sum::<BigUint>();
    let bound: BigUint = matrix.rows().map(row_size).product();
    let inner = free.min(SIGNS_IN_A_TASK);
    from_residues(&bound, |field| {
        let reduced = matrix.map(|entry| field.reduce(entry));
        let tasks = (0..1u64 << (free - inner)).into_par_iter();
        let sums = tasks.map(|outer| gray_code_sum(field, &reduced, outer << inner, inner));
        let total = sums.reduce(|| 0, |a, b| field.add(a, b));
        Some(field.mul(total, field.inverse(field.element(1 << free))?))
    })
}

/// The terms whose signs agree with the bits of `minus` outside the first `inner` rows.
fn gray_code_sum(field: Field, matrix: &Matrix<u64>, minus: u64, inner: usize) -> u64 {
    let signed =
        |negative: bool, sum, x| if negative { field.sub(sum, x) } else { field.add(sum, x) };
    let mut sums = vec![0; matrix.shape().1];
    for (i, row) in matrix.rows().enumerate() {
        sums.iter_mut().zip(row).for_each(|(sum, &x)| *sum = signed(minus >> i & 1 == 1, *sum, x));
    }
    // What flipping each sign next adds to the column sums.
    let mut flips = matrix.map(|&x| field.sub(0, field.add(x, x))).to_rows();
    let one = field.element(1);
    let mut total = 0;
    for step in 0..1u32 << inner {
        if step != 0 {
            for (sum, flip) in sums.iter_mut().zip(&mut flips[step.trailing_zeros() as usize]) {
                *sum = field.add(*sum, *flip);
                *flip = field.sub(0, *flip);
            }
        }
        // Four products side by side keep the multiplier busy.
        let mut products = [one; 4];
        for chunk in sums.chunks(4) {
            products.iter_mut().zip(chunk).for_each(|(p, &sum)| *p = field.mul(*p, sum));
        }
        let product = products.into_iter().fold(one, |a, b| field.mul(a, b));
        total = signed(minus.count_ones() % 2 != step % 2, total, product);
    }
    total
}
