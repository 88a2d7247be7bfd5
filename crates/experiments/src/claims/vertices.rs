//! §4.1: Northwest tables as vertices of the transportation polytope.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_combinatorics::{
    Histogram, Margins, Permutation, Table, northwest_cells, northwest_permuted,
};
use positrans_kernels::Gram;
use serde_json::json;

use super::common::{at, simplex};
use crate::framework::{Claim, Finding, Plan, Sizes, Status, Step, Stop, Tally};
use crate::symmetric;
use positrans_explore::document::{Block, row};

pub static CLAIM: Claim = Claim {
    id: "northwest-vertices",
    place: "§4.1 and Remark 1",
    statement: "Every Northwest table is a vertex of the polytope, has at most 2d − 1 entries that are not zero, and takes at most 2d steps to make. Not every vertex is one of them.",
    formula: r"\mathcal{N}(r,c) \subseteq \mathrm{ext}\, U(r,c)",
    expected: Status::Holds,
    uses: &[],
    varies: None,
    plan: |settings| {
        let sizes = Sizes(settings.pick(&[(3, 4)], &[(3, 8), (4, 5)], &[(4, 8), (5, 3)]));
        Plan::new(sizes, "A table is a vertex exactly when its non-zero cells, as edges between rows and columns, close no cycle. A case is one (r, c, σ, σ′), or the count below.")
            .columns(&["r", "c", "Northwest tables", "vertices"])
            .over(sizes, |tally, d, n| check(tally, d, n, northwest_permuted))
            .unit("the other vertices", others)
            .small_control("The sum of two Northwest tables is a vertex too.", |tally, d, n| {
                check(tally, d, n, |margins, sigma, sigma_prime| {
                    let (x, y) = (northwest_permuted(margins, sigma, sigma), northwest_permuted(margins, sigma, sigma_prime));
                    Table::from_fn(x.shape().0, x.shape().1, |i, j| x[(i, j)] + y[(i, j)])
                })
            })
    },
};

pub static DISTINCT: Claim = Claim {
    id: "northwest-distinct-vertices",
    place: "after Theorem 2; not the paper's definition",
    statement: "Theorem 2 would still hold if each distinct Northwest table were counted once, instead of once for each pair of permutations.",
    formula: r"\left[\sum_{X \in \mathcal{N}(r,c)} \prod_{i,j} k_{ij}^{x_{ij}}\right]_{r,c} \succeq 0",
    expected: Status::Refuted,
    uses: &[],
    varies: Some("theorem-2"),
    plan: |_| {
        const SIZES: Sizes = Sizes(&[(3, 6)]);
        Plan::new(format!("search: {SIZES}"), "K is all ones and R is every permutation. The Gram matrices are decided in order of d and then N. A case is one matrix.")
            .unit("the search", |tally| SIZES.iter().try_for_each(|(d, n)| distinct(tally, d, n)))
    },
};

fn is_vertex(table: &Table) -> bool {
    let (m, n) = table.shape();
    let mut component = (0..m + n).collect_vec();
    itertools::iproduct!(0..m, 0..n).filter(|&cell| table[cell] > 0).all(|(i, j)| {
        let (joined, into) = (component[i], component[m + j]);
        component.iter_mut().filter(|label| **label == joined).for_each(|label| *label = into);
        joined != into
    })
}

fn northwest_tables(r: &Histogram, c: &Histogram) -> BTreeSet<Table> {
    let margins = Margins::new(r.clone(), c.clone()).expect("the masses are equal");
    let group = Permutation::all(r.bins()).collect_vec();
    itertools::iproduct!(&group, &group)
        .map(|(sigma, sigma_prime)| northwest_permuted(&margins, sigma, sigma_prime))
        .collect()
}

fn check(
    tally: &mut Tally,
    d: usize,
    mass: u64,
    rule: fn(&Margins, &Permutation, &Permutation) -> Table,
) -> Step {
    let group = Permutation::all(d).collect_vec();
    tally.each_margins(d, mass, |tally, margins| {
        itertools::iproduct!(&group, &group).try_for_each(|(sigma, sigma_prime)| {
            let table = rule(margins, sigma, sigma_prime);
            let cells = table.entries().iter().filter(|&&x| x > 0).count();
            let steps = northwest_cells(margins, sigma, sigma_prime).count();
            tally.case(is_vertex(&table) && cells < 2 * d && steps <= 2 * d, || {
                let data = json!({"at": at(margins), "table": table.to_rows()});
                Finding::new(format!("The table {table} closes a cycle or is past a bound: it has {cells} non-zero entries and took {steps} steps."), data)
            })
        })
    })
}

fn others(tally: &mut Tally) -> Step {
    let margins =
        Margins::new(Histogram::new(vec![3, 1, 1, 1])?, Histogram::new(vec![2, 2, 2, 0])?)?;
    let corners = northwest_tables(margins.rows(), margins.columns());
    let vertices: BTreeSet<Table> = margins.tables().filter(is_vertex).collect();
    tally.rows.push(row![margins.rows(), margins.columns(), corners.len(), vertices.len()]);
    tally.case(corners.is_subset(&vertices) && corners != vertices, || {
        Finding::new(
            format!(
                "At {}, the Northwest tables are not a proper subset of the vertices.",
                at(&margins)
            ),
            json!({"at": at(&margins)}),
        )
    })
}

fn distinct(tally: &mut Tally, d: usize, mass: u64) -> Step {
    let points = simplex(d, mass);
    let gram = Gram::of(&points, |r, c| BigInt::from(northwest_tables(r, c).len()));
    match tally.psd(&symmetric(gram), &points) {
        Err(Stop::Refuted(mut finding)) => {
            let kept = points.iter().filter(|point| {
                finding.data["points"]
                    .as_array()
                    .is_some_and(|kept| kept.contains(&json!(point.counts())))
            });
            let list =
                |[r, c]: [&Histogram; 2]| row![r, c, northwest_tables(r, c).iter().join("  ")];
            let lists = kept.array_combinations_with_replacement().map(list);
            let table = Block::Table(
                [row!["r", "c", "distinct Northwest tables"]].into_iter().chain(lists).collect(),
            );
            finding.steps.splice(
                0..0,
                [
                    Block::Text("With K all ones, the kernel counts the distinct tables.".into()),
                    table,
                ],
            );
            Err(Stop::Refuted(finding))
        }
        other => other.map(drop),
    }
}
