//! The kernels on words and on vectors that the proof of Theorem 1 is built from.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;
use positrans_base::bigint::reduced;
use positrans_combinatorics::{GeneralizedPermutation, Histogram, factorial};

use crate::RationalMatrix;
use crate::points::dot;

/// k₁(ρ,γ) = ∏_t k(ρ_t, γ_t).
///
/// # Panics
/// If a letter has no row or column in K.
pub fn k1(pair: GeneralizedPermutation, weights: &RationalMatrix) -> BigRational {
    let product = pair.columns().map(|cell| &weights.numerators()[cell]).product();
    reduced(product, Pow::pow(weights.denominator(), pair.columns().count()))
}

/// k₂(ρ,γ) = ∏ x_ij! / (r! c!), where X = χ(ρ;γ) and r and c are the contents of the words.
pub fn k2(pair: GeneralizedPermutation) -> BigRational {
    let (top, bottom) = pair.words();
    let margins = top.content().factorial() * bottom.content().factorial();
    reduced(pattern_factorial(pair), margins.into())
}

/// κ = k₁·k₂.
///
/// # Panics
/// If a letter has no row or column in K.
pub fn kappa(pair: GeneralizedPermutation, weights: &RationalMatrix) -> BigRational {
    k1(pair, weights) * k2(pair)
}

/// ∏ χ(ρ;γ)_ij!, the kernel of Lemma 3.
pub fn pattern_factorial(pair: GeneralizedPermutation) -> BigInt {
    pair.chi().factorial().into()
}

/// ⟨a,b⟩!, the kernel of Lemma 2 and of the conjecture. The formula `dot(a,b)!` is the same
/// kernel with a limit on its size.
///
/// # Panics
/// If the vectors differ in length or ⟨a,b⟩ does not fit in a `u64`.
pub fn dot_factorial(a: &Histogram, b: &Histogram) -> BigInt {
    assert_eq!(a.bins(), b.bins(), "the vectors differ in length");
    let dot = u64::try_from(dot(a.counts(), b.counts()));
    factorial(dot.expect("the factorial would not fit in memory")).into()
}
