//! Lemma 4: summing an invariant kernel over the rearrangements of one word.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_combinatorics::{GeneralizedPermutation, Permutation, Table, Word};
use positrans_explore::document::Block;
use positrans_kernels::Gram;
use positrans_kernels::words::{k1, k2, kappa};

use super::matrices::{Family, indefinite_weights, symmetric_matrices};
use super::points::{pair, rearrangements, spelled};
use crate::framework::{Claim, Finding, Origin, Plan, Settings, Sizes, Status, Step, Stop, Tally};

pub static CLAIM: Claim = Claim {
    id: "lemma-4",
    origin: Origin::Paper,
    summary: "Summing an invariant PSD kernel over rearrangements keeps it PSD",
    place: "Lemma 4, appendix",
    statement: "Let k be a positive semidefinite kernel on words that is unchanged when both words are rearranged alike. Then its sum over all rearrangements of one word is positive semidefinite, because it is a fixed multiple of the double sum g.",
    formula: r"g(\alpha,\beta) = \sum_{\pi', \pi \in S_N} k(\alpha_{\pi'}, \beta_\pi) = N! \sum_{\pi \in S_N} k(\alpha, \beta_\pi)",
    expected: Status::Holds,
    uses: &[],
    varies: None,
    plan,
};

pub static AS_PRINTED: Claim = Claim {
    id: "lemma-4-as-printed",
    origin: Origin::Paper,
    summary: "That sum is PSD for any invariant kernel, PSD or not",
    place: "Lemma 4, appendix",
    statement: "The same conclusion from invariance alone, without asking that k be positive semidefinite.",
    formula: r"k(\alpha_\pi, \beta_\pi) = k(\alpha, \beta) \text{ for all } \pi \implies \sum_{\pi \in S_N} k(\alpha, \beta_\pi) \text{ is PSD}",
    expected: Status::Refuted,
    uses: &[],
    varies: Some("lemma-4"),
    plan: |_| {
        Plan::new(format!("search: {}", Sizes::SMALL), "The kernels k₁ are invariant for any symmetric K. Those with entries 0 and 1 are tried in order of d and then N. A case is one Gram matrix.")
            .unit("the search", |tally| Sizes::SMALL.iter().try_for_each(|(d, n)| any_invariant_kernel(tally, d, n)))
    },
};

pub(super) fn sizes(settings: Settings) -> Sizes {
    Sizes(settings.pick(&[(3, 4)], &[(3, 5)], &[(2, 8), (3, 7), (4, 5)]))
}

fn plan(settings: Settings) -> Plan {
    let sizes = sizes(settings);
    let method = format!(
        "Every invariant kernel is a combination of the indicators of one table χ(α;β), so the identity is checked for all of those at once, at each pair of words: that is a case. So is the verdict on the summed Gram matrix of k₂, and of k₁ and κ where {}.",
        Family::description(settings.seed)
    );
    Plan::new(format!("all words: {sizes}"), method)
        .over(sizes, move |tally, d, n| {
            let classes = &Classes::new(d, n);
            identity(tally, classes, |pair| pair.chi())?;
            positivity(tally, classes, k2)?;
            Family::all(settings.seed).map(|family| family.matrix(d)).iter().try_for_each(|k| {
                positivity(tally, classes, |pair| k1(pair, k))?;
                positivity(tally, classes, |pair| kappa(pair, k))
            })
        })
        .sized_control(
            "the identity for kernels that see only the first letters, which are not invariant.",
            |tally, d, n| {
                identity(tally, &Classes::new(d, n), |pair| {
                    let (height, width) = pair.chi().shape();
                    Table::from_fn(height, width, |i, j| {
                        (pair.columns().next() == Some((i, j))).into()
                    })
                })
            },
        )
        .sized_control(
            "the summed k₁ is positive semidefinite for an indefinite K.",
            |tally, d, n| {
                positivity(tally, &Classes::new(d, n), |pair| k1(pair, &indefinite_weights(d)))
            },
        )
}

/// All the words of one size, in classes of those that have the same rearrangements.
struct Classes {
    words: Vec<Word>,
    /// For each class, its rearrangements as (index of the word, number of π).
    rearranged: Vec<Vec<(usize, u64)>>,
    class_of: Vec<usize>,
}

impl Classes {
    fn new(d: usize, length: u64) -> Classes {
        let words = Word::all(d, length as usize).collect_vec();
        let group = Permutation::all(length as usize).collect_vec();
        let index = |(word, times): (Word, u64)| {
            (words.binary_search(&word).expect("the words are sorted"), times)
        };
        let lists = words
            .iter()
            .map(|word| rearrangements(word, &group).into_iter().map(index).collect_vec())
            .collect_vec();
        let rearranged = lists.iter().unique().cloned().collect_vec();
        let class_of = lists
            .iter()
            .map(|list| rearranged.iter().position(|other| other == list).expect("listed"))
            .collect();
        Classes { words, rearranged, class_of }
    }
}

/// The identity for the indicator of each value of `feature`.
fn identity(
    tally: &mut Tally,
    classes: &Classes,
    feature: fn(GeneralizedPermutation) -> Table,
) -> Step {
    let Classes { words, rearranged, class_of } = classes;
    let order: u64 = (1..=words[0].letters().len() as u64).product();
    let sum = |alphas: &[(usize, u64)], betas: &[(usize, u64)]| {
        let mut sum = BTreeMap::<Table, u64>::new();
        for (&(alpha, m), &(beta, n)) in itertools::iproduct!(alphas, betas) {
            *sum.entry(feature(pair(&words[alpha], &words[beta]))).or_default() += m * n;
        }
        sum
    };
    tally.each(rearranged, |tally, alphas| {
        let double_sums = rearranged.iter().map(|betas| sum(alphas, betas)).collect_vec();
        for &(alpha, _) in alphas {
            let single_sums =
                rearranged.iter().map(|betas| sum(&[(alpha, order)], betas)).collect_vec();
            for (beta, &class) in words.iter().zip(class_of) {
                tally.case(double_sums[class] == single_sums[class], || {
                    let place = format!("α = {}, β = {beta}", words[alpha]);
                    Finding::new(
                        format!("At {place}, g is not N! times the single sum."),
                        serde_json::json!({"at": place}),
                    )
                })?;
            }
        }
        Ok(())
    })
}

fn positivity(
    tally: &mut Tally,
    classes: &Classes,
    k: impl Fn(GeneralizedPermutation) -> BigRational + Sync,
) -> Step {
    let Classes { words, rearranged, class_of } = classes;
    let values = Gram::of(words, |alpha, beta| k(pair(alpha, beta)));
    let sum = |alpha, betas: &Vec<(usize, u64)>| {
        betas.iter().map(|&(beta, n)| values.numerator(alpha, beta) * n).sum::<BigInt>()
    };
    let sums = (0..words.len())
        .map(|alpha| rearranged.iter().map(|betas| sum(alpha, betas)).collect_vec())
        .collect_vec();
    let lower =
        (0..words.len()).map(|i| (0..=i).map(|j| sums[i][class_of[j]].clone()).collect()).collect();
    let summed = SymmetricMatrix::from_lower_triangle(lower, values.denominator().clone())?;
    tally.decide(&summed, Property::Psd, || spelled(words)).map(drop)
}

fn any_invariant_kernel(tally: &mut Tally, d: usize, length: u64) -> Step {
    let classes = Classes::new(d, length);
    symmetric_matrices(d, 1).try_for_each(|k| match positivity(tally, &classes, |pair| k1(pair, &k)) {
        Err(Stop::Refuted(mut finding)) => {
            let setting = format!("Take words of length N = {length} on {d} letters, and k₁ with K = {}. The summed kernel has the Gram matrix G below.", k.entries());
            finding.steps.insert(0, Block::Text(setting));
            finding.data["length"] = length.into();
            Err(Stop::Refuted(finding))
        }
        other => other,
    })
}
