//! Tying a whole Gram matrix of T to the definition.
//!
//! Σ T(r,c) x^r y^c, over all of Σ(d,N), is the complete symmetric polynomial h_N of the d² numbers
//! k_ij x_i y_j. So one evaluation at drawn points modulo a prime p tests every entry. An error that
//! p does not divide escapes with a probability of at most 2N/p.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_modular::{ModularCoreOps, ModularPow};
use num_traits::ToPrimitive;
use positrans_certify::SymmetricMatrix;
use positrans_combinatorics::Histogram;
use positrans_kernels::RationalMatrix;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::framework::{Step, Tally};

const P: u64 = (1 << 61) - 1;

pub(super) const METHOD: &str = "Each matrix of T is tied to the definition: its generating polynomial is compared with the complete symmetric one, at one seeded point modulo 2⁶¹ − 1.";

fn residue(number: &BigInt) -> u64 {
    number.mod_floor(&P.into()).to_u64().expect("less than the prime")
}

/// One case: the matrix is that of T on these points, which are all of Σ(d,N).
pub(super) fn is_the_volume(
    tally: &mut Tally,
    matrix: &SymmetricMatrix,
    points: &[Histogram],
    weights: &RationalMatrix,
    seed: u64,
) -> Step {
    let (d, mass) = (points[0].bins(), points[0].mass());
    let (add, times) = (|a: u64, b: u64| a.addm(b, &P), |a: u64, b: u64| a.mulm(b, &P));
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let [x, y] = [(); 2].map(|()| (0..d).map(|_| generator.random_range(1..P)).collect_vec());
    let monomial = |at: &[u64], r: &Histogram| {
        at.iter().zip(r.counts()).map(|(x, &power)| x.powm(power, &P)).fold(1, times)
    };
    let columns = points.iter().map(|c| monomial(&y, c)).collect_vec();
    let row = |(i, r): (usize, &Histogram)| {
        let terms = columns
            .iter()
            .enumerate()
            .map(|(j, &column)| times(residue(matrix.numerator(i, j)), column));
        times(monomial(&x, r), terms.fold(0, add))
    };
    let left = points.par_iter().enumerate().map(row).reduce(|| 0, add);

    let mut h = vec![0; mass as usize + 1];
    h[0] = 1;
    for (i, j) in itertools::iproduct!(0..d, 0..d) {
        let variable = times(residue(&weights.numerators()[(i, j)]), times(x[i], y[j]));
        (1..h.len()).for_each(|t| h[t] = add(h[t], times(h[t - 1], variable)));
    }
    let left = times(left, residue(weights.denominator()).powm(mass, &P));
    let right = times(h[mass as usize], residue(matrix.denominator()));
    tally.equal(&left, &right, || {
        format!("the seeded point, for K = {} and N = {mass}", weights.entries())
    })
}
