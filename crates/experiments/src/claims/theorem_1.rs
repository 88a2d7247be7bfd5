//! Theorem 1: the weighted volume is positive semidefinite.

use itertools::Itertools;
use num_rational::BigRational;
use positrans_combinatorics::{Histogram, Margins, Word};
use positrans_kernels::{Gram, RationalMatrix, volume, volume_gram};

use super::common::{
    Family, indefinite_weights, inline, kernel, margin_factorials, psd_rank, simplex,
    symmetric_matrices, whole,
};
use crate::framework::{Batch, Claim, Plan, Settings, Sizes, Status, Step, Tally};
use crate::symmetric;
use positrans_explore::document::{Block, row};

pub static CLAIM: Claim = Claim {
    id: "theorem-1",
    place: "Theorem 1, §3",
    statement: "If K is positive semidefinite with no negative entry, then the weighted volume is a positive semidefinite kernel on the histograms of one mass.",
    formula: r"K \succeq 0 \implies \left[\,T(r,c;K)\,\right]_{r,c \in \Sigma(d,N)} \succeq 0",
    expected: Status::Holds,
    uses: &["lemma-3", "lemma-4", "lemma-5"],
    varies: None,
    plan,
};

pub static STRICT: Claim = Claim {
    id: "theorem-1-strict",
    place: "beyond Theorem 1",
    statement: "The weighted volume exceeds a scaled permanent by a positive semidefinite kernel, so it is strictly definite whenever K is. K may have negative entries.",
    formula: r"K \succeq 0 \implies \left[\,T(r,c;K) - \frac{\mathrm{per}\, K[\rho,\gamma]}{r!\, c!}\,\right]_{r,c} \succeq 0",
    expected: Status::Holds,
    uses: &["theorem-1-all-weights"],
    varies: None,
    plan: |settings| {
        let sizes = Sizes(settings.pick(&[(3, 4)], &[(3, 7), (4, 5)], &[(3, 10), (4, 7), (5, 5)]));
        let families =
            move || Family::all(settings.seed).into_iter().chain([Family::Signed(settings.seed)]);
        let method = format!(
            "{}; and {}. A case is the verdict on the difference over all of Σ(d,N) or, where K is definite, on T or its rank.",
            Family::description(settings.seed),
            Family::Signed(settings.seed).name()
        );
        Plan::new(sizes, method)
            .over(sizes, move |tally, d, n| {
                families().try_for_each(|family| strict(tally, &family.matrix(d), n, 1))
            })
            .small_control("Twice the permanent can be taken away.", |tally, d, n| {
                strict(tally, &Family::Halving.matrix(d), n, 2)
            })
    },
};

fn plan(settings: Settings) -> Plan {
    let exhaustive = Sizes(settings.pick(&[(2, 4)], &[(3, 5)], &[(3, 10)]));
    let named = Sizes(settings.pick(
        &[(3, 8), (4, 5)],
        &[(3, 30), (4, 12), (5, 7), (6, 5)],
        &[(3, 50), (4, 22), (5, 13), (6, 9), (7, 7)],
    ));
    let largest: &[(usize, u64)] = settings.pick(&[], &[], &[(4, 34), (5, 16), (6, 11)]);
    let beyond = largest.iter().map(|(d, n)| format!("Σ({d},{n})")).join(", ");
    let halving = if largest.is_empty() {
        String::new()
    } else {
        format!(" For K = {} there are also {beyond}.", Family::Halving.name())
    };
    let method = format!(
        "A case is the exact verdict on the Gram matrix of all of Σ(d,N). For {exhaustive}, K is every PSD matrix with entries from 0 to 3. For {named}, {}.{halving}",
        Family::description(settings.seed)
    );
    let mut plan = Plan::new(format!("six K: {named}; all small K: {exhaustive}"), method)
        .columns(&["K", "d", "N", "size", "rank"])
        .over(exhaustive, |tally, d, n| {
            let all = symmetric_matrices(d, 3).filter(|k| psd_rank(k).is_some()).collect_vec();
            tally.each(&all, |tally, k| check(tally, k, n).map(drop))
        });
    for family in Family::all(settings.seed) {
        let extra = largest
            .iter()
            .filter(|_| family == Family::Halving)
            .map(|&(d, n)| Batch { d, masses: n..=n });
        plan = plan.over_batches(
            &format!("K = {}, ", family.name()),
            named.batches().into_iter().chain(extra),
            move |tally, d, n| {
                let rank = check(tally, &family.matrix(d), n)?;
                if named.ends_at(d, n) || largest.contains(&(d, n)) {
                    tally.rows.push(row![family.name(), d, n, simplex(d, n).len(), rank]);
                }
                Ok(())
            },
        );
    }
    plan.unit("certificates", move |tally| certificates(tally, named))
        .small_control("The same for an indefinite K.", |tally, d, n| {
            check(tally, &indefinite_weights(d), n).map(drop)
        })
}

fn check(tally: &mut Tally, weights: &RationalMatrix, mass: u64) -> Step<usize> {
    let points = simplex(weights.shape().0, mass);
    tally.psd(&symmetric(volume_gram(&points, weights, Tally::LIMITS)?), &points)
}

/// Two small certificates, and the commands for large ones.
fn certificates(tally: &mut Tally, sizes: Sizes) -> Step {
    let mut volume = kernel("volume");
    for family in [Family::Halving, Family::Ones] {
        volume.weights = Some(family.matrix(3));
        tally.certify(&volume, &simplex(3, 5))?;
    }
    let (d, n) = sizes.0[1];
    let weights = inline(&Family::Halving.matrix(d));
    tally.notes.extend([
        Block::Text("The certificates of the large matrices are too long to keep. This writes one and checks it; other weights and sizes go alike.".into()),
        Block::Command(format!("positrans certify --kernel volume --bins {d} --mass {n} --weights {weights} --certificate out/volume.json")),
        Block::Command("positrans check out/volume.json".into()),
    ]);
    Ok(())
}

fn strict(tally: &mut Tally, weights: &RationalMatrix, mass: u64, multiple: u8) -> Step {
    let points = simplex(weights.shape().0, mass);
    let volumes = volume_gram(&points, weights, Tally::LIMITS)?;
    let indices = (0..points.len()).collect_vec();
    let difference = Gram::of(&indices, |&i, &j| {
        volumes.entry(i, j) - scaled_permanent(&points[i], &points[j], weights) * whole(multiple)
    });
    tally.psd(&symmetric(difference), &points)?;
    if psd_rank(weights) == Some(weights.shape().0) {
        let rank = tally.psd(&symmetric(volumes), &points)?;
        tally.equal(&rank, &points.len(), || {
            format!("the rank for K = {}, N = {mass}", weights.entries())
        })?;
    }
    Ok(())
}

/// per K[ρ,γ] / (r! c!).
fn scaled_permanent(r: &Histogram, c: &Histogram, weights: &RationalMatrix) -> BigRational {
    let compute = || {
        if r.mass() == 0 {
            return Ok(whole(1u8));
        }
        let repeated =
            weights.entries().select(Word::sorted(r).letters(), Word::sorted(c).letters());
        let ones = Histogram::new(vec![1; r.mass() as usize])?;
        let permanent = volume(
            &Margins::new(ones.clone(), ones)?,
            &super::common::rational(&repeated),
            Tally::LIMITS,
        )?;
        Ok::<_, crate::Error>(permanent / margin_factorials(&Margins::new(r.clone(), c.clone())?))
    };
    compute().expect("the masses are equal and small")
}
