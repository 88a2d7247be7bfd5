//! The permanent, which is the weighted count for margins of ones.
//!
//! Glynn's formula is 2^(n−1) per A = Σ_δ (∏ δ_i) ∏_j Σ_i δ_i a_ij, over the vectors δ of signs
//! whose last is +. In the order of a Gray code, each term changes the column sums by one row.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use positrans_base::meter::tick;
use rayon::prelude::*;

use crate::modular::{Field, from_residues};
use crate::wide::add_multiple;
use crate::{Cost, Matrix};

/// How many signs one task runs through.
const SIGNS_IN_A_TASK: usize = 10;

/// The permanent of a matrix of order at most 64: directly if the column sums fit in a word with
/// room for a doubled entry, and otherwise modulo primes.
pub(super) fn glynn(matrix: &Matrix<BigInt>) -> BigInt {
    let free = matrix.shape().0 - 1;
    let inner = free.min(SIGNS_IN_A_TASK);
    let task = |outer: u64| Task { minus: outer << inner, inner };
    let tasks = || (0..1u64 << (free - inner)).into_par_iter().map(task).panic_fuse();
    let size = |column: &[BigInt]| column.iter().map(BigInt::magnitude).sum::<BigUint>();
    let sizes: Vec<BigUint> = matrix.transposed().rows().map(size).collect();
    let bits = sizes.iter().map(BigUint::bits).fold(1, u64::max) as usize;
    if bits <= 62 {
        let small = matrix.map(|entry| entry.to_i64().expect("no larger than its column's size"));
        return tasks().map(|task| task.in_words(&small, 64 / bits)).sum::<BigInt>() >> free;
    }
    from_residues(&sizes.iter().product(), |field| {
        let reduced = matrix.map(|entry| field.reduce(entry));
        let total =
            tasks().map(|task| task.in_field(&reduced, field)).reduce(|| 0, |a, b| field.add(a, b));
        Some(field.mul(total, field.inverse(field.element(1 << free))?))
    })
}

/// The terms whose signs agree with the bits of `minus` outside the first `inner` rows.
struct Task {
    minus: u64,
    inner: usize,
}

impl Task {
    /// Calls `visit` with each term's column sums, and with whether ∏ δ_i is negative.
    fn each_term<T: Copy + Default>(
        &self,
        matrix: &Matrix<T>,
        add: impl Fn(T, T) -> T,
        negate: impl Fn(T) -> T,
        mut visit: impl FnMut(&[T], bool),
    ) {
        tick(((4 * matrix.shape().1) << self.inner) as f64);
        let mut sums = vec![T::default(); matrix.shape().1];
        for (i, row) in matrix.rows().enumerate() {
            let signed = |&x: &T| if self.minus >> i & 1 == 1 { negate(x) } else { x };
            sums.iter_mut().zip(row).for_each(|(sum, x)| *sum = add(*sum, signed(x)));
        }
        // What flipping each sign next adds to the column sums.
        let mut flips = matrix.map(|&x| negate(add(x, x))).to_rows();
        for step in 0..1u32 << self.inner {
            if step != 0 {
                for (sum, flip) in sums.iter_mut().zip(&mut flips[step.trailing_zeros() as usize]) {
                    (*sum, *flip) = (add(*sum, *flip), negate(*flip));
                }
            }
            visit(&sums, self.minus.count_ones() % 2 != step % 2);
        }
    }

    /// The product of `group` column sums fits in a word.
    fn in_words(&self, matrix: &Matrix<i64>, group: usize) -> BigInt {
        // One more word holds the carries of the sum.
        let mut product = vec![0u64; matrix.shape().1.div_ceil(group) + 1];
        let mut totals = [product.clone(), product.clone()];
        self.each_term(
            matrix,
            |a, b| a + b,
            |a| -a,
            |sums, negative| {
                product[0] = 1;
                for (done, chunk) in sums.chunks(group).enumerate() {
                    let factor: u64 = chunk.iter().map(|sum| sum.unsigned_abs()).product();
                    let mut carry = 0;
                    product[..done.max(1)]
                        .iter_mut()
                        .for_each(|word| (*word, carry) = word.carrying_mul(factor, carry));
                    product[done.max(1)] = carry;
                }
                let negative =
                    sums.iter().fold(negative, |negative, sum| negative != sum.is_negative());
                add_multiple(&mut totals[usize::from(negative)], &product, &[1]);
            },
        );
        let [plus, minus] = totals
            .map(|words| words.iter().rev().fold(BigInt::ZERO, |high, &low| (high << 64) + low));
        plus - minus
    }

    fn in_field(&self, matrix: &Matrix<u64>, field: Field) -> u64 {
        let (one, mut total) = (field.element(1), 0);
        self.each_term(
            matrix,
            |a, b| field.add(a, b),
            |a| field.sub(0, a),
            |sums, negative| {
                // Four products side by side keep the multiplier busy.
                let mut products = [one; 4];
                for chunk in sums.chunks(4) {
                    products.iter_mut().zip(chunk).for_each(|(p, &sum)| *p = field.mul(*p, sum));
                }
                let product = products.into_iter().fold(one, |a, b| field.mul(a, b));
                total =
                    if negative { field.sub(total, product) } else { field.add(total, product) };
            },
        );
        total
    }
}

pub(super) fn cost(order: usize, weight_bits: f64) -> Cost {
    if order > 64 {
        return Cost::IMPOSSIBLE;
    }
    let n = order as f64;
    let sum_bits = weight_bits + n.log2().ceil();
    let words = 1.0 + n * sum_bits / 62.0;
    let term = if sum_bits <= 62.0 { 3.0 * n + words * words } else { words * n * 4.0 };
    let setup = if sum_bits <= 62.0 { 2e3 } else { words * 3e4 };
    Cost {
        steps: (n - 1.0).exp2() * term + setup + words * n * n * weight_bits / 8.0,
        bytes: 64.0 * n * n,
    }
}
