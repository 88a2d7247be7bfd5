//! Showing that the pivots' rows span all the others, without a null vector.
//!
//! Let B be the r independent rows of the symmetric matrix G, and put P = BBᵀ and R = (BG)(BG)ᵀ.
//! Projected onto the span of B, the rows of G have squared lengths that sum to tr(P⁻¹R). So they lie
//! in that span exactly if this is t = tr(G²). The integer det P·(t − tr(P⁻¹R)) lies from 0 to
//! t·∏ p_kk, by Hadamard's inequality, and so is 0 if it is modulo primes with a larger product. Only
//! the making of P and R grows with the size of G.

use itertools::Itertools;
use num_bigint::BigInt;
use num_modular::ModularUnaryOps;
use positrans_base::meter::tick;
use rayon::prelude::*;

use super::budget::Budget;
use super::digits::{BITS, Digits, digits_of};
use super::modular::{Prime, primes};
use crate::{Error, SymmetricMatrix};

/// Primes tried together, before looking whether one of them ends the test.
const BATCH: usize = 16;

/// A lower triangle of long integers, each as its digits.
type Triangle = Vec<Vec<Vec<i64>>>;

/// About what the test costs. Where it passes, no entry is larger than the diagonal.
pub(super) fn steps(matrix: &SymmetricMatrix, rank: usize) -> f64 {
    let bits = (0..matrix.size()).map(|i| matrix.row(i).bits(i)).max().unwrap_or(0) as f64;
    let (n, r, width) = (matrix.size() as f64, rank as f64, (bits / BITS as f64).floor() + 1.0);
    let products =
        n * n * (20.0 + 0.7 * (r + 1.0) * width * width) + r * r * n * 2.0 * width * width;
    let primes = (r + 1.0) * (2.0 * bits + n.log2() + 1.0) / (BITS - 1) as f64;
    products + primes * r * r * (0.35 * r + 100.0 + 3.0 * width)
}

/// Row i of the whole matrix.
fn row(matrix: &SymmetricMatrix, i: usize) -> Digits {
    tick(20.0 * matrix.size() as f64);
    let mut row = Digits::default();
    for j in 0..matrix.size() {
        match matrix.shifted(i, j, 0) {
            short if short.unsigned_abs() < 1 << (2 * BITS) => row.push_short(short),
            _ => row.push(&matrix.integer(i, j)),
        }
    }
    row
}

fn gram(rows: &[Digits]) -> Triangle {
    let row = |k: usize| rows[..=k].iter().map(|other| digits_of(&rows[k].dot(other))).collect();
    (0..rows.len()).into_par_iter().with_max_len(1).map(row).collect()
}

/// Whether the rows at the pivots, which must be independent, span all the rows.
pub(super) fn spans(
    matrix: &SymmetricMatrix,
    pivots: &[usize],
    budget: &Budget,
) -> Result<bool, Error> {
    budget.begin("confirming the rank", steps(matrix, pivots.len()))?;
    let b: Vec<Digits> = pivots.par_iter().map(|&i| row(matrix, i)).collect();
    let width = b.iter().map(Digits::width).max().unwrap_or(0);
    budget.hold((matrix.size() * pivots.len() * (64 + 40 * width)) as f64)?;
    let against = |j: usize| {
        let own = row(matrix, j);
        (own.dot(&own), b.iter().map(|pivot| pivot.dot(&own)).collect_vec())
    };
    let (squares, columns): (Vec<BigInt>, Vec<Vec<BigInt>>) =
        (0..matrix.size()).into_par_iter().with_min_len(8).map(against).unzip();
    let bg: Vec<Digits> = (0..pivots.len())
        .into_par_iter()
        .map(|k| columns.iter().map(|column| &column[k]).collect())
        .collect();
    let t: BigInt = squares.iter().sum();
    let (p, r) = (gram(&b), gram(&bg));

    let bits = t.bits() + pivots.iter().map(|&i| squares[i].bits()).sum::<u64>();
    let (mut lacking, mut primes) = ((bits as usize).div_ceil(BITS - 1), primes().map(Prime));
    while lacking > 0 {
        let batch = primes.by_ref().take(lacking.min(BATCH)).collect_vec();
        let agrees = |&prime: &Prime| trace(&p, &r, prime).map(|trace| trace == prime.reduce(&t));
        let verdicts: Vec<bool> = batch.par_iter().with_max_len(1).filter_map(agrees).collect();
        if verdicts.contains(&false) {
            return Ok(false);
        }
        lacking -= verdicts.len();
    }
    Ok(true)
}

fn residues(triangle: &Triangle, prime: Prime) -> Vec<Vec<i64>> {
    let longest = triangle.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let powers = std::iter::successors(Some(-1), |&power| Some(prime.mul(power, 1 << BITS)))
        .take(longest)
        .collect_vec();
    triangle
        .iter()
        .map(|row| row.iter().map(|digits| prime.less_dot(0, digits, &powers)).collect())
        .collect()
}

/// tr(P⁻¹R) modulo a prime, from 0 up; `None` if a leading minor of P vanishes there. Gram and
/// Schmidt give vectors m_k that are orthogonal under P, and the trace is Σ m_kᵀRm_k / m_kᵀPm_k.
fn trace(p: &Triangle, r: &Triangle, prime: Prime) -> Option<i64> {
    let (p, mut r) = (residues(p, prime), residues(r, prime));
    // An entry under the diagonal stands for two.
    r.iter_mut().for_each(|row| {
        row.iter_mut().rev().skip(1).for_each(|entry| *entry = prime.mul(*entry, 2))
    });
    let minus_dot = |x: &[i64], y: &[i64]| prime.less_dot(0, x, y);
    // The vectors so far; their i-th entries from the i-th vector on; and −1/(m_kᵀPm_k).
    let (mut vectors, mut columns, mut factors) =
        (Vec::<Vec<i64>>::new(), Vec::<Vec<i64>>::new(), Vec::new());
    let mut trace = 0;
    for own in &p {
        let shares = vectors
            .iter()
            .zip(&factors)
            .map(|(m, &factor)| prime.mul(minus_dot(m, own), factor))
            .collect_vec();
        let m = columns
            .iter()
            .enumerate()
            .map(|(i, column)| minus_dot(column, &shares[i..]))
            .chain([1])
            .collect_vec();
        let factor = (minus_dot(&m, own) as u64).invm(&prime.0)? as i64;
        let images = r[..m.len()].iter().map(|row| minus_dot(row, &m)).collect_vec();
        trace = prime.less_dot(trace, &[minus_dot(&images, &m)], &[factor]);
        columns.push(Vec::new());
        columns.iter_mut().zip(&m).for_each(|(column, &entry)| column.push(entry));
        vectors.push(m);
        factors.push(factor);
    }
    Some(trace)
}
