//! §2.3's open question: for which metrics is the transport cost of negative type?

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;
use positrans_certify::Property;
use positrans_combinatorics::{Histogram, Matrix};
use positrans_explore::document::{Block, grouped, row};
use positrans_kernels::{RationalMatrix, transport_gram};
use serde_json::json;

use super::matrices::metrics;
use super::points::simplex;
use crate::framework::{Claim, Finding, Origin, Plan, Settings, Status, Step, Tally};

pub static CLAIM: Claim = Claim {
    id: "transport-tree-metrics",
    origin: Origin::Extension,
    summary: "The transport cost is of negative type exactly for tree metrics",
    place: "§2.3, its open question",
    statement: "Let M be a metric and N at least 2. The transport cost is of negative type on the histograms of mass N exactly when M is a tree metric: for any four bins, the two largest of the three sums below are equal.",
    formula: r"m_{ij} + m_{kl}, \qquad m_{ik} + m_{jl}, \qquad m_{il} + m_{jk}",
    expected: Status::Holds,
    uses: &[],
    varies: Some("transport-not-negative-type"),
    plan,
};

type Metric = Matrix<BigInt>;

fn plan(settings: Settings) -> Plan {
    let censuses: [(usize, u64); 2] =
        settings.pick([(4, 3), (5, 2)], [(4, 4), (5, 3)], [(4, 6), (5, 4)]);
    let [(_, on_four), (_, on_five)] = censuses;
    let method = " The census takes every metric on four points with whole distances up to the bound, and on five points one of each class under relabelling. A case is the verdict on Σ(d,N), for N = 2 or 3, against the four-point condition; on a tree, one cost against the sum over its edges; or one value of the identity below.";
    let plan = Plan::new(
        format!("census: d = 4, distances ≤ {on_four}; d = 5, distances ≤ {on_five}"),
        method,
    )
    .columns(&["points", "largest distance", "metrics", "tree metrics"]);
    censuses
        .into_iter()
        .fold(plan, |plan, (d, most)| {
            plan.unit(format!("d = {d}"), move |tally| census(tally, d, most))
        })
        .control("At N = 1: the same equivalence.", |tally| {
            metrics(4, 3).try_for_each(|m| equivalent(tally, &m, 1, is_tree))
        })
        .control("At N = 3: the same with the two smallest sums equal.", |tally| {
            metrics(4, 3).try_for_each(|m| {
                equivalent(tally, &m, 3, |m| sums(m).all(|[least, middle, _]| least == middle))
            })
        })
}

/// For each four points, the three sums in ascending order.
fn sums(m: &Metric) -> impl Iterator<Item = [BigInt; 3]> {
    (0..m.shape().0).array_combinations().map(|[i, j, k, l]| {
        let mut sums = [&m[(i, j)] + &m[(k, l)], &m[(i, k)] + &m[(j, l)], &m[(i, l)] + &m[(j, k)]];
        sums.sort();
        sums
    })
}

fn is_tree(m: &Metric) -> bool {
    sums(m).all(|[_, middle, largest]| middle == largest)
}

fn census(tally: &mut Tally, d: usize, most: u64) -> Step {
    let is_first_of_its_class =
        |m: &Metric| (0..d).permutations(d).all(|order| *m <= m.select(&order, &order));
    let all =
        metrics(d, most).filter(|m| d == 4 || is_first_of_its_class(m.numerators())).collect_vec();
    tally.each(&all, |tally, m| {
        [2, 3].into_iter().try_for_each(|mass| {
            equivalent(tally, m, mass, is_tree)?;
            if is_tree(m.numerators()) { along_the_edges(tally, m, mass) } else { Ok(()) }
        })?;
        six_histograms(tally, m)
    })?;
    let trees = all.iter().filter(|m| is_tree(m.numerators())).count();
    tally.rows.push(row![d, most, grouped(all.len()), grouped(trees)]);
    if d == 4 {
        tally.notes.extend([
            Block::Text("Number four bins so that m₁₂ + m₃₄ is the least of the sums, and write ij for the histogram eᵢ + eⱼ. Put t on 13 and 24, −t on 14 and 23, 1 on 12 and −1 on 11. Unless the other two sums are equal, a large t of the right sign makes this positive:".into()),
            Block::Math(r"v^\top D v = 2t\,(m_{14} + m_{23} - m_{13} - m_{24}) - 2 m_{12}".into()),
            Block::Text("For real masses, A. Godard showed that the transport norm embeds in L₁ exactly for tree metrics (Tree metrics and their Lipschitz-free spaces, 2010).".into()),
        ]);
    }
    Ok(())
}

fn equivalent(
    tally: &mut Tally,
    m: &RationalMatrix,
    mass: u64,
    condition: fn(&Metric) -> bool,
) -> Step {
    let costs = transport_gram(&simplex(m.shape().0, mass), m, Tally::LIMITS)?;
    let negative_type = Tally::DECIDER.verdict(&costs, Property::NegativeType)?.rank().is_some();
    tally.case(negative_type == condition(m.numerators()), || {
        let [is, meets] = if negative_type { ["is", "fails"] } else { ["is not", "meets"] };
        let data = json!({"cost": m.entries().map(ToString::to_string).to_rows(), "mass": mass});
        let verdict = format!("the cost {is} of negative type, yet M {meets} the condition");
        Finding::new(format!("For M = {}, {verdict}.", m.entries()), data)
    })
}

/// An edge splits the bins in two, and twice its length is the least, over i and j on one side and
/// k and l on the other, of m_ik + m_jl − m_ij − m_kl. For any other split that is not positive.
fn along_the_edges(tally: &mut Tally, metric: &RationalMatrix, mass: u64) -> Step {
    let (d, m) = (metric.shape().0, metric.numerators());
    let edge = |side: Vec<usize>| {
        let other = (0..d).filter(|bin| !side.contains(bin)).collect_vec();
        let gap = |(&i, &j, &k, &l)| &m[(i, k)] + &m[(j, l)] - &m[(i, j)] - &m[(k, l)];
        let twice: BigInt = itertools::iproduct!(&side, &side, &other, &other).map(gap).min()?;
        twice.is_positive().then_some((side, twice))
    };
    let (edges, points) = ((1..d).powerset().filter_map(edge).collect_vec(), simplex(d, mass));
    let costs = transport_gram(&points, metric, Tally::LIMITS)?;
    (0..points.len()).array_combinations().try_for_each(|[i, j]| {
        let on = |side: &[usize], point: usize| {
            side.iter().map(|&bin| points[point].counts()[bin]).sum::<u64>()
        };
        let twice: BigInt =
            edges.iter().map(|(side, twice)| twice * on(side, i).abs_diff(on(side, j))).sum();
        tally.equal(&(costs.entry(i, j) * BigInt::from(2)), &twice.into(), || {
            format!("r = {}, c = {}, M = {m}", points[i], points[j])
        })
    })
}

/// Both sides are of degree at most 2 in t, so three values of t prove the identity.
fn six_histograms(tally: &mut Tally, metric: &RationalMatrix) -> Step {
    let (d, m) = (metric.shape().0, metric.numerators());
    (0..d).combinations(4).try_for_each(|four| {
        let numberings =
            four.into_iter().permutations(4).filter_map(|order| <[usize; 4]>::try_from(order).ok());
        let [i, j, k, l] =
            numberings.min_by_key(|&[i, j, k, l]| &m[(i, j)] + &m[(k, l)]).unwrap_or_default();
        let point = |(s, t)| {
            Histogram::new((0..d).map(|bin| u64::from(bin == s) + u64::from(bin == t)).collect())
        };
        let points: Vec<_> = [(i, k), (j, l), (i, l), (j, k), (i, j), (i, i)]
            .map(point)
            .into_iter()
            .try_collect()?;
        let costs = transport_gram(&points, metric, Tally::LIMITS)?;
        [-1, 0, 1].into_iter().try_for_each(|t: i32| {
            let right: BigInt =
                (&m[(i, l)] + &m[(j, k)] - &m[(i, k)] - &m[(j, l)]) * (2 * t) - &m[(i, j)] * 2;
            let left = costs.form(&[t, t, -t, -t, 1, -1].map(BigInt::from));
            tally.equal(&left, &right.into(), || format!("t = {t}, M = {m}"))
        })
    })
}
