//! Lemma 1: the Northwest rule pairs up two sorted words.

use itertools::Itertools;
use positrans_combinatorics::{Permutation, Word, northwest};

use super::points::pair;
use super::terms::at;
use crate::framework::{Claim, Origin, Plan, Settings, Sizes, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "lemma-1",
    origin: Origin::Paper,
    summary: "The Northwest table pairs up two sorted words",
    place: "Lemma 1, §4.2",
    statement: "Reorder the bins of r by σ and those of c by σ′, apply the Northwest rule, and put the rows and columns back. The result is the table χ of the two words that spell out r and c in those orders.",
    formula: r"\mathbf{NW}_{\sigma^{-1}\sigma'^{-1}}(r_\sigma, c_{\sigma'}) = \chi(\rho_\sigma; \gamma_{\sigma'})",
    expected: Status::Holds,
    uses: &[],
    varies: None,
    plan,
};

fn plan(settings: Settings) -> Plan {
    let deep = &[(3, 20), (4, 11), (5, 4), (6, 2)];
    let sizes = Sizes(settings.pick(&[(3, 6), (4, 3)], &[(4, 8), (5, 3)], deep));
    Plan::new(sizes, "A case is one (r, c, σ, σ′), and all are tried. One side runs the rule on the reordered histograms; the other counts pairs of letters.")
        .over(sizes, |tally, d, n| check(tally, d, n, Permutation::inverse))
        .sized_control("the table is put back with σ in place of σ⁻¹.", |tally, d, n| check(tally, d, n, Permutation::clone))
}

fn check(tally: &mut Tally, d: usize, mass: u64, undo: fn(&Permutation) -> Permutation) -> Step {
    let group = Permutation::all(d).map(|sigma| (undo(&sigma), sigma)).collect_vec();
    tally.each_margins(d, mass, |tally, margins| {
        let orderings = |r| {
            group
                .iter()
                .map(|(back, sigma)| (sigma, back, Word::in_order(r, sigma), r.permuted(sigma)))
                .collect_vec()
        };
        let (rows, columns) = (orderings(margins.rows()), orderings(margins.columns()));
        for ((sigma, back, rho, r), (sigma_prime, back_prime, gamma, c)) in
            itertools::iproduct!(&rows, &columns)
        {
            let reordered = positrans_combinatorics::Margins::new(r.clone(), c.clone())?;
            let table = northwest(&reordered).select(back.images(), back_prime.images());
            tally.equal(&table, &pair(rho, gamma).chi(), || {
                format!("{}, σ = {sigma}, σ′ = {sigma_prime}", at(margins))
            })?;
        }
        Ok(())
    })
}
