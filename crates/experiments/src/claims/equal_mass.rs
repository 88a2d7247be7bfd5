//! The conjecture on histograms of one mass, where it fails late.

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_certify::{Property, SymmetricMatrix, Verdict, decide};
use positrans_combinatorics::Histogram;
use positrans_kernels::Gram;
use positrans_kernels::words::dot_factorial;

use super::common::{dot_factorial_kernel, simplex};
use crate::framework::{Claim, Plan, Settings, Status, Step, Stop, Tally};
use crate::{Domain, Search, symmetric};
use positrans_explore::document::{Block, row};

pub static CLAIM: Claim = Claim {
    id: "conjecture-equal-mass",
    place: "after Remark 2",
    statement: "The conjecture holds on the histograms of any one mass, which are the points that the paper is about.",
    formula: r"\left[\,\langle a, b\rangle!\,\right]_{a,b \in \Sigma(d,N)} \succeq 0",
    expected: Status::Refuted,
    uses: &[],
    varies: Some("conjecture"),
    plan,
};

const LAST_DIMENSION: usize = 30;
/// Larger masses are tried here. That covers the lower dimensions, as bins may be empty.
const HEAVY_DIMENSION: usize = 25;

fn plan(settings: Settings) -> Plan {
    let heaviest = settings.pick(3, 4, 5);
    let range = format!(
        "search: N = 2, d ≤ {LAST_DIMENSION}; also N ≤ {heaviest} at d = {HEAVY_DIMENSION}"
    );
    let method = "At mass 2 the search raises the dimension up to the first Gram matrix that fails. Larger masses are decided on the vectors that are symmetric in all but N bins, which loses no negative direction. A case is one matrix.";
    let plan = Plan::new(range, method).columns(Tally::SEARCH_COLUMNS).unit("the search", mass_two);
    (3..=heaviest).fold(plan, |plan, mass| {
        plan.unit(format!("N = {mass}"), move |tally| {
            tally.cases += 1;
            let verdict = by_symmetry(HEAVY_DIMENSION, mass)?;
            let size = simplex(HEAVY_DIMENSION, mass).len();
            let rank = if matches!(verdict, Verdict::Definite { .. }) {
                size.to_string()
            } else {
                "–".into()
            };
            tally.rows.push(row![
                format!(
                    "all histograms of mass {mass} in dimension {HEAVY_DIMENSION}, by symmetry"
                ),
                size,
                verdict.name(),
                rank
            ]);
            Ok(())
        })
    })
}

fn mass_two(tally: &mut Tally) -> Step {
    let mut search = Search::new(dot_factorial_kernel(), Domain::Histograms, LAST_DIMENSION);
    search.mass = Some(2);
    match tally.search(&search) {
        Err(Stop::Refuted(finding)) => {
            let failing = finding.data["dimension"].as_u64().unwrap_or(3) as usize;
            tally.notes.extend([
                Block::Text("This writes and checks the certificate for the last dimension that passes.".into()),
                Block::Command(format!("positrans certify --kernel 'dot(a,b)!' --bins {} --mass 2 --certificate out/last.json", failing - 1)),
                Block::Command("positrans check out/last.json".into()),
            ]);
            Err(finding.with(pattern(failing)?).into())
        }
        other => other,
    }
}

/// The same weights in the dimensions around the failing one, evaluated term by term.
fn pattern(failing: usize) -> Step<Vec<Block>> {
    let mut rows = vec![row!["d", "vᵀGv, summed term by term"]];
    for d in failing.saturating_sub(2).max(3)..=failing + 1 {
        let point = |i: usize, j: usize| {
            Histogram::new((0..d).map(|bin| u64::from(bin == i) + u64::from(bin == j)).collect())
        };
        let side = |own: usize| {
            std::iter::once(point(own, own)).chain((2..d).map(move |j| point(1 - own, j)))
        };
        let points: Vec<_> = side(0).chain(side(1)).try_collect()?;
        let weights = [1, -1]
            .iter()
            .flat_map(|&sign| std::iter::repeat_n(BigInt::from(sign), d - 1))
            .collect_vec();
        rows.push(row![d, symmetric(Gram::of(&points, dot_factorial)).form(&weights)]);
    }
    Ok(vec![
        Block::Text("A set of the same kind can be followed by hand, in any dimension d. Put +1 on 2e₁ and on each e₂+eⱼ, and −1 on 2e₂ and on each e₁+eⱼ, for j from 3 to d. The weights sum to 0, so 1 may be taken from every entry of G, and then only dot products above 1 count. The two doubled points give 4! − 1 each with themselves, the others give 2! − 1 each with themselves, and each of the others meets one doubled point of the opposite sign, twice.".into()),
        Block::Math(r"v^\top G v = 2 \cdot 23 + 2(d-2) - 4(d-2) = 50 - 2d".into()),
        Block::Table(rows),
    ])
}

/// The verdict on all of Σ(d,N), from the much smaller form on the vectors that are invariant
/// under permutations of the last d − N bins.
///
/// Every eigenspace of G is invariant under permutations of the bins. Take a vector in it that is
/// not zero at some histogram, move that histogram into the first N bins, and average over the
/// permutations of the others: the result is invariant, in the eigenspace, and still not zero.
/// So the small form has an eigenvalue of each sign that G has, and only the rank is lost.
fn by_symmetry(d: usize, mass: u64) -> Step<Verdict> {
    let orbit = |point: &Histogram| {
        let mut counts = point.counts().to_vec();
        counts[d.min(mass as usize)..].sort_unstable();
        counts
    };
    let orbits = simplex(d, mass)
        .into_iter()
        .into_group_map_by(orbit)
        .into_iter()
        .sorted()
        .map(|(_, members)| members)
        .collect_vec();
    let factorials = (0..=mass * mass)
        .map(|n| BigInt::from(positrans_combinatorics::factorial(n)))
        .collect_vec();
    let form: SymmetricMatrix = symmetric(Gram::of(&orbits, |first, second| {
        let (small, large) =
            if first.len() < second.len() { (first, second) } else { (second, first) };
        let dot = |b: &Histogram| {
            large[0].counts().iter().zip(b.counts()).map(|(x, y)| x * y).sum::<u64>()
        };
        small.iter().map(|b| &factorials[dot(b) as usize]).sum::<BigInt>() * large.len()
    }));
    Ok(decide(&form, Property::Psd, Tally::LIMITS.steps)?.verdict().clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The claim is refuted at mass 2 whatever these give, so no run would notice a change.
    #[test]
    fn masses_three_and_four_are_definite_where_the_manual_says() {
        for mass in [3, 4] {
            assert!(matches!(by_symmetry(HEAVY_DIMENSION, mass), Ok(Verdict::Definite { .. })));
        }
    }

    #[test]
    fn symmetry_gives_the_verdict_of_the_whole_matrix() {
        let mut verdicts = Vec::new();
        for (d, mass) in [(1, 3), (7, 3), (6, 4), (24, 2), (25, 2), (26, 2)] {
            let whole = symmetric(Gram::of(&simplex(d, mass), dot_factorial));
            let expected = decide(&whole, Property::Psd, 1e12).unwrap().verdict().name();
            assert_eq!(by_symmetry(d, mass).ok().map(|verdict| verdict.name()), Some(expected));
            verdicts.push(expected);
        }
        assert_eq!(verdicts[3..], ["definite", "semidefinite", "indefinite"]);
    }
}
