//! Lemma 3: the product of the factorials of a table, on words.

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_certify::Property;
use positrans_combinatorics::{GeneralizedPermutation, Word};
use positrans_kernels::Gram;
use positrans_kernels::words::pattern_factorial;

use super::common::{pair, spelled};
use crate::framework::{Claim, Plan, Settings, Sizes, Status, Step, Tally};
use crate::symmetric;
use positrans_explore::document::row;

pub static CLAIM: Claim = Claim {
    id: "lemma-3",
    place: "Lemma 3, appendix",
    statement: "The product of the factorials of the entries of χ(ρ;γ) is positive semidefinite on words, and it is the product that the proof gives. Its rank is the number of ways to split N positions into at most d blocks.",
    formula: r"\prod_{i,j} \chi(\rho;\gamma)_{ij}! = \prod_{t=1}^{N-1} \Big(1 + \sum_{i,j} \rho^i_{t+1} \gamma^j_{t+1} \sum_{s \le t} \rho^i_s \gamma^j_s\Big)",
    expected: Status::Holds,
    uses: &["lemma-2"],
    varies: None,
    plan,
};

pub static PRODUCTS_OF_PARTS: Claim = Claim {
    id: "products-of-parts",
    place: "proof of Lemma 3",
    statement: "A product of positive semidefinite kernels over all pairs of parts need not be positive semidefinite. Here the parts are the indicator vectors of the letters, and the kernel on parts is 1 plus their dot product.",
    formula: r"(\rho, \gamma) \mapsto \prod_{i,j} \big(1 + \langle \rho^i, \gamma^j \rangle\big) \text{ is not PSD}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("lemma-3"),
    plan: |_| {
        let search = |kernel: OnWords| {
            move |tally: &mut Tally| {
                Sizes::SMALL.iter().try_for_each(|(d, n)| positivity(tally, d, n, kernel).map(drop))
            }
        };
        Plan::new(format!("search: {}", Sizes::SMALL), "The Gram matrices of all words are decided in order of d and then N, up to the first that fails. A case is one matrix.")
            .unit("the search", search(one_plus_product))
            .control("The product of factorials fails in this range too.", search(pattern_factorial))
            .seeking_a_witness()
    },
};

type OnWords = fn(GeneralizedPermutation) -> BigInt;

fn one_plus_product(pair: GeneralizedPermutation) -> BigInt {
    pair.chi().entries().iter().map(|x| 1 + x).product()
}

fn plan(settings: Settings) -> Plan {
    let sizes = Sizes(settings.pick(
        &[(2, 6), (3, 4)],
        &[(2, 10), (3, 6), (4, 5)],
        &[(2, 12), (3, 7), (4, 6)],
    ));
    Plan::new(format!("all words: {sizes}"), "A case is the product formula at one pair of words, the verdict on the Gram matrix of all the words of one size, or its rank.")
        .columns(&["d", "N", "size", "rank"])
        .over(sizes, move |tally, d, n| {
            product_formula(tally, d, n, |rho, gamma| (rho, gamma))?;
            let rank = positivity(tally, d, n, pattern_factorial)?;
            if sizes.ends_at(d, n) {
                tally.rows.push(row![d, n, d.pow(n as u32), rank]);
            }
            tally.equal(&rank, &set_partitions(n, d), || format!("the rank for d = {d}, N = {n}"))
        })
        .small_control("The product formula with γⁱ for γʲ in the inner sum, as its first display has it.", |tally, d, n| {
            product_formula(tally, d, n, |i, _| (i, i))
        })
        .small_control("The product of 1 + x over the entries x is positive semidefinite.", |tally, d, n| {
            positivity(tally, d, n, one_plus_product).map(drop)
        })
}

/// Only the (i,j) at position t + 1 contributes to the outer sum. `inner` gives the letters that
/// the inner sum then looks for.
fn product_formula(
    tally: &mut Tally,
    d: usize,
    length: u64,
    inner: fn(usize, usize) -> (usize, usize),
) -> Step {
    let words = Word::all(d, length as usize).collect_vec();
    tally.each(&words, |tally, rho| {
        words.iter().try_for_each(|gamma| {
            let columns = || pair(rho, gamma).columns();
            let earlier =
                |(t, (i, j))| columns().take(t).filter(|&column| column == inner(i, j)).count();
            let product: usize =
                columns().enumerate().skip(1).map(|column| 1 + earlier(column)).product();
            tally.equal(&pattern_factorial(pair(rho, gamma)), &product.into(), || {
                format!("ρ = {rho}, γ = {gamma}")
            })
        })
    })
}

fn positivity(tally: &mut Tally, d: usize, length: u64, kernel: OnWords) -> Step<usize> {
    let words = Word::all(d, length as usize).collect_vec();
    let gram = Gram::of(&words, |rho, gamma| kernel(pair(rho, gamma)));
    tally.decide(&symmetric(gram), Property::Psd, || spelled(&words))
}

/// The partitions of a set of n things into at most `blocks` blocks, by Stirling's recurrence.
fn set_partitions(n: u64, blocks: usize) -> usize {
    let mut stirling = vec![0; blocks + 1];
    stirling[0] = 1;
    for _ in 0..n {
        (1..=blocks).rev().for_each(|k| stirling[k] = k * stirling[k] + stirling[k - 1]);
        stirling[0] = 0;
    }
    stirling.iter().sum()
}
