//! Eq. (5): how many permutations give each table.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;
use positrans_combinatorics::{Error, Permutation, Table, Word, factorial, fisher_yates};

use super::common::{at, pair, rearrangements, simplex};
use crate::framework::{Claim, Plan, Settings, Sizes, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "fisher-yates",
    place: "Eq. (5), appendix",
    statement: "The number of rearrangements of γ that give the table X against ρ is the Fisher–Yates count n(X), and these counts add up to N!.",
    formula: r"n(X) = \big|\{\pi \in S_N : \chi(\rho; \gamma_\pi) = X\}\big| = \frac{r!\, c!}{\prod_{i,j} x_{ij}!}",
    expected: Status::Holds,
    uses: &[],
    varies: None,
    plan,
};

/// The sizes at which every permutation of the positions is applied.
pub(super) fn sizes(settings: Settings) -> Sizes {
    Sizes(settings.pick(&[(3, 5)], &[(3, 7), (4, 6)], &[(3, 9), (4, 8), (5, 6)]))
}

fn plan(settings: Settings) -> Plan {
    Plan::new(sizes(settings), "For all r and c, every permutation is applied to γ and the resulting tables are counted. A case is one table against the formula, or one sum of the formula against N!.")
        .over(sizes(settings), |tally, d, n| check(tally, d, n, fisher_yates))
        .small_control("The formula without c!.", |tally, d, n| {
            check(tally, d, n, |table| Ok(fisher_yates(table)? / table.margins()?.columns().factorial()))
        })
}

/// Calls `check` on every pair of margins of Σ(d,N), with ρ and the rearrangements of γ.
pub(super) fn each_rearranged(
    tally: &mut Tally,
    d: usize,
    mass: u64,
    check: impl Fn(&mut Tally, &positrans_combinatorics::Margins, &Word, &[(Word, u64)]) -> Step + Sync,
) -> Step {
    let (group, all) = (Permutation::all(mass as usize).collect_vec(), simplex(d, mass));
    tally.each(&all, |tally, c| {
        let gammas = rearrangements(&Word::sorted(c), &group);
        all.iter().try_for_each(|r| {
            check(
                tally,
                &positrans_combinatorics::Margins::new(r.clone(), c.clone())?,
                &Word::sorted(r),
                &gammas,
            )
        })
    })
}

fn check(
    tally: &mut Tally,
    d: usize,
    mass: u64,
    formula: fn(&Table) -> Result<BigUint, Error>,
) -> Step {
    each_rearranged(tally, d, mass, |tally, margins, rho, gammas| {
        let mut counted = BTreeMap::<Table, u64>::new();
        gammas.iter().for_each(|(gamma, times)| {
            *counted.entry(pair(rho, gamma).chi()).or_default() += times
        });
        let mut total = BigUint::ZERO;
        for table in margins.tables() {
            let predicted = formula(&table)?;
            tally.equal(&counted.get(&table).copied().unwrap_or(0).into(), &predicted, || {
                format!("X = {table}")
            })?;
            total += predicted;
        }
        tally.equal(&total, &factorial(mass), || format!("the sum for {}", at(margins)))
    })
}
