//! Exact null vectors, by Dixon's p-adic lifting.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use positrans_base::meter::announce;
use rayon::prelude::*;

use super::budget::Budget;
use super::digits::{BITS, Digits};
use super::modular::ModularFactor;
use super::witness;
use crate::{Error, SymmetricMatrix};

/// Vectors lifted together, before looking whether one of them ends the search.
const BATCH: usize = 32;

pub(super) enum NullSpace {
    /// A null vector for each index that is not a pivot.
    Basis(Vec<Vec<BigInt>>),
    /// A vector at which the form is negative.
    Negative(Vec<BigInt>),
    /// The rank is larger than the prime suggested.
    UnluckyPrime,
    /// Some vector would take more steps than each was allowed.
    Dear,
}

/// For each index q outside the pivots P, finds the z on P and q that the rows in P annihilate,
/// and then sees whether the other rows do too. Each may take `allowed` steps.
pub(super) fn lift(
    matrix: &SymmetricMatrix,
    modular: &ModularFactor,
    allowed: f64,
    budget: &Budget,
) -> Result<NullSpace, Error> {
    let pivots = &modular.pivots;
    let others = (0..matrix.size()).filter(|i| pivots.binary_search(i).is_err()).collect_vec();
    if others.is_empty() {
        return Ok(NullSpace::Basis(Vec::new()));
    }
    if allowed < 100.0 * matrix.size() as f64 {
        return Ok(NullSpace::Dear);
    }
    announce("finding null vectors", f64::INFINITY);
    budget.hold(matrix.bytes())?;
    let on_pivots = |i| {
        let mut row = Digits::default();
        pivots.iter().for_each(|&j| row.push(&matrix.integer(i, j)));
        row
    };
    let rows: Vec<Digits> = (0..matrix.size()).into_par_iter().map(on_pivots).collect();
    let width = rows.iter().map(Digits::width).max().unwrap_or(0) as f64;
    let solve = modular.solver();
    let rank = pivots.len() as f64;
    let annihilates = |indices: &[usize], q: usize, z: &[BigInt]| {
        let (own, rest) = z.split_last().expect("z has an entry at q");
        let rest: Digits = rest.iter().collect();
        budget.spend(indices.len() as f64 * (rank * width * rest.width() as f64 + 100.0))?;
        Ok(indices.iter().all(|&i| (rows[i].dot(&rest) + &*matrix.integer(i, q) * own).is_zero()))
    };

    let lift_one = |&q: &usize| -> Result<Option<(Vec<BigInt>, bool)>, Error> {
        let mut residual = pivots.iter().map(|&i| -&*matrix.integer(i, q)).collect_vec();
        let (mut expansion, mut modulus) = (vec![BigInt::zero(); pivots.len()], BigInt::one());
        let (mut next_try, mut spent) = (1, 0.0);
        for step in 1usize.. {
            let steps = rank * (rank * (1.0 + width) + 400.0 + 3.0 * step as f64);
            spent += steps;
            if spent + step as f64 * matrix.size() as f64 * rank * width / 2.0 > allowed {
                return Ok(None);
            }
            budget.spend(steps)?;
            let digit = solve(&residual);
            expansion.iter_mut().zip(&digit).for_each(|(sum, x)| *sum += x * &modulus);
            modulus *= modular.prime();
            if step == next_try {
                next_try += step.div_ceil(2);
                budget.spend((step as f64).powi(2) * (rank + BITS as f64) * 3.0)?;
                if let Some(z) = reconstruct(&expansion, &modulus)
                    && annihilates(pivots, q, &z)?
                {
                    return annihilates(&others, q, &z).map(|null| Some((z, null)));
                }
            }
            let digit: Digits = digit.iter().collect();
            for (left, &i) in residual.iter_mut().zip(pivots) {
                *left = (&*left - rows[i].dot(&digit)) / modular.prime();
            }
        }
        unreachable!("the loop has no end")
    };

    let (mut basis, mut kept) = (Vec::new(), 0.0);
    for batch in others.chunks(BATCH) {
        let lifted: Vec<_> = batch.par_iter().map(lift_one).collect::<Result<_, _>>()?;
        for (q, lifted) in batch.iter().zip(lifted) {
            let Some((z, null)) = lifted else { return Ok(NullSpace::Dear) };
            if !null {
                let mut whole = vec![BigInt::zero(); matrix.size()];
                pivots.iter().chain([q]).zip(z).for_each(|(&i, weight)| whole[i] = weight);
                return Ok(witness::near(matrix, whole)
                    .map_or(NullSpace::UnluckyPrime, NullSpace::Negative));
            }
            kept += z.iter().map(|x| 48.0 + x.bits() as f64 / 8.0).sum::<f64>();
            budget.hold(kept)?;
            basis.push(z);
        }
    }
    Ok(NullSpace::Basis(basis))
}

/// Proposes small fractions with these residues: their numerators, then their common denominator.
fn reconstruct(residues: &[BigInt], modulus: &BigInt) -> Option<Vec<BigInt>> {
    let half: BigInt = modulus / 2;
    let bound = half.sqrt();
    let centred = |value: BigInt| (value + &half).mod_floor(modulus) - &half;
    let mut denominator = BigInt::one();
    for residue in residues {
        // Euclid's algorithm, stopped halfway, keeps remainder ≡ cofactor · residue · denominator.
        let mut before = (modulus.clone(), BigInt::zero());
        let mut now = (centred(residue * &denominator).abs(), BigInt::one());
        while now.0 > bound {
            let (quotient, remainder) = before.0.div_rem(&now.0);
            let next = (remainder, &before.1 - quotient * &now.1);
            before = std::mem::replace(&mut now, next);
        }
        denominator *= now.1.abs();
        if denominator > bound {
            return None;
        }
    }
    let numerators = residues.iter().map(|residue| centred(residue * &denominator));
    Some(numerators.chain([denominator.clone()]).collect())
}
