//! Theorem 2: the Northwest kernel is positive semidefinite.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_combinatorics::{Permutation, Word};
use positrans_explore::document::row;
use positrans_kernels::words::k1;
use positrans_kernels::{Gram, RationalMatrix, Sample, northwest_gram};

use super::matrices::{Family, indefinite_weights};
use super::points::{pair, simplex};
use super::terms::kernel;
use crate::framework::{Batch, Claim, Origin, Plan, Settings, Sizes, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "theorem-2",
    origin: Origin::Paper,
    summary: "The Northwest kernel is PSD if K is",
    place: "Theorem 2, §4.2",
    statement: "If K is positive semidefinite then so is the Northwest kernel, for any set R of permutations of the bins. It equals a double sum of k₁ over the words that R spells out.",
    formula: r"N(r,c;K,R) = \sum_{\sigma, \sigma' \in R} \prod_{i,j} k_{ij}^{\mathbf{NW}_{\sigma^{-1}\sigma'^{-1}}(r_\sigma, c_{\sigma'})_{ij}} = \sum_{\sigma, \sigma' \in R} \mathbf{k}_1(\rho_\sigma, \gamma_{\sigma'})",
    expected: Status::Holds,
    uses: &["word-kernels", "lemma-1"],
    varies: None,
    plan,
};

fn plan(settings: Settings) -> Plan {
    let exhaustive = Sizes(settings.pick(&[(3, 3)], &[(3, 6)], &[(3, 12)]));
    let sampled: &[(usize, u64)] =
        settings.pick(&[(4, 2)], &[(4, 6), (5, 4)], &[(4, 9), (5, 6), (6, 4)]);
    let largest: &[(usize, u64)] = settings.pick(&[], &[], &[(4, 24), (6, 10)]);
    let seeded = sampled.iter().map(|(d, n)| format!("d = {d}, N ≤ {n}")).join("; ");
    let beyond = largest
        .iter()
        .map(|(d, n)| {
            format!(
                " Σ({d},{n}) is decided for K = {} and 3 seeded permutations, with the identity on the diagonal and in one column.",
                Family::Halving.name()
            )
        })
        .join("");
    let method = format!(
        "{}. For {exhaustive}, R is every non-empty set of permutations. For {seeded}, it is 1, 3 and 8 permutations drawn with seed {}. A case is the identity at one pair of histograms, or the verdict on the Gram matrix of all of Σ(d,N).{beyond}",
        Family::description(settings.seed),
        settings.seed
    );
    let draw = move |d, count| {
        Sample::Seeded { count, seed: settings.seed }.permutations(d, Tally::LIMITS)
    };
    let families = move |tally: &mut Tally, d, n, sets: Vec<Vec<Permutation>>| {
        Family::all(settings.seed)
            .iter()
            .try_for_each(|family| check(tally, &family.matrix(d), n, &sets, Word::in_order))
    };
    let mut plan = Plan::new(format!("every R: {exhaustive}; seeded R: {seeded}"), method)
        .columns(&["d", "N", "size", "rank"])
        .over(exhaustive, move |tally, d, n| families(tally, d, n, every_set(d)));
    let batches = sampled
        .iter()
        .flat_map(|&(d, n)| [Batch { d, masses: 0..=n - 1 }, Batch { d, masses: n..=n }]);
    plan = plan.over_batches("seeded R, ", batches, move |tally, d, n| {
        families(tally, d, n, vec![draw(d, 1)?, draw(d, 3)?, draw(d, 8)?])
    });
    for &(d, n) in largest {
        plan = plan.unit(format!("three permutations, d = {d}, N = {n}"), move |tally| {
            let points = simplex(d, n);
            let (weights, orders) = (Family::Halving.matrix(d), draw(d, 3)?);
            let gram = northwest_gram(&points, &weights, &orders, Tally::LIMITS)?;
            for (i, j) in (0..points.len()).flat_map(|i| [(i, i), (i, points.len() / 2)]) {
                let word = |k: usize, order| Word::in_order(&points[k], order);
                let term = |(s, t)| k1(pair(&word(i, s), &word(j, t)), &weights);
                let sum = itertools::iproduct!(&orders, &orders).map(term).sum();
                tally.equal(&gram.entry(i, j), &sum, || {
                    format!("r = {}, c = {}", points[i], points[j])
                })?;
            }
            let rank = tally.psd(&gram, &points)?;
            tally.rows.push(row![d, n, points.len(), rank]);
            Ok(())
        });
    }
    plan.unit("a certificate", |tally| {
        let mut northwest = kernel("northwest");
        (northwest.weights, northwest.sample) =
            (Some(Family::Halving.matrix(3)), Some(Sample::All));
        tally.certify(&northwest, &simplex(3, 4))
    })
    .sized_control("the same for an indefinite K.", |tally, d, n| {
        check(tally, &indefinite_weights(d), n, &every_set(d), Word::in_order)
    })
    .sized_control("the identity with σ⁻¹ in the words.", |tally, d, n| {
        check(tally, &Family::Halving.matrix(d), n, &every_set(d), |r, sigma| {
            Word::in_order(r, &sigma.inverse())
        })
    })
}

fn every_set(d: usize) -> Vec<Vec<Permutation>> {
    Permutation::all(d).powerset().skip(1).collect()
}

type Spelling = fn(&positrans_combinatorics::Histogram, &Permutation) -> Word;

fn check(
    tally: &mut Tally,
    weights: &RationalMatrix,
    mass: u64,
    sets: &[Vec<Permutation>],
    spell: Spelling,
) -> Step {
    let points = simplex(weights.shape().0, mass);
    let used = sets.iter().flatten().unique().collect_vec();
    let words =
        itertools::iproduct!(&points, &used).map(|(r, sigma)| spell(r, sigma)).collect_vec();
    let on_words = Gram::of(&words, |rho, gamma| k1(pair(rho, gamma), weights));
    tally.each(sets, |tally, set| {
        let gram = northwest_gram(&points, weights, set, Tally::LIMITS)?;
        let places = used.iter().positions(|sigma| set.contains(sigma)).collect_vec();
        for (i, j) in (0..points.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let terms = itertools::iproduct!(&places, &places)
                .map(|(s, t)| on_words.numerator(i * used.len() + s, j * used.len() + t));
            let sum = BigRational::new(terms.sum::<BigInt>(), on_words.denominator().clone());
            tally.equal(&gram.entry(i, j), &sum, || {
                format!("r = {}, c = {}, R = {{{}}}", points[i], points[j], set.iter().join(", "))
            })?;
        }
        tally.psd(&gram, &points).map(drop)
    })
}
