//! The graph of which result uses which, laid out from the registry.

use std::collections::BTreeMap;

use itertools::Itertools;
use maud::html;

use super::parts::badge;
use crate::Status;
use crate::results::Results;

const BOX: (usize, usize) = (190, 26);
const PITCH: (usize, usize) = (226, 34);
const MARGIN: usize = 12;
const KEY_HEIGHT: usize = 40;

/// The claim relied on, the claim that relies on it, and whether it is only a variant.
type Edge = (usize, usize, bool);

/// A column and a row for each claim. Columns follow the edges. Each connected group gets rows
/// of its own, in which a claim sits as near as it can to those it follows.
fn layout(size: usize, edges: &[Edge]) -> Vec<(usize, usize)> {
    let (mut column, mut group) = (vec![0; size], (0..size).collect_vec());
    for (_, &(from, to, variant)) in itertools::iproduct!(0..size, edges) {
        column[to] = column[to].max(column[from] + 1);
        // A result moves up beside the one that uses it, so that no arrow passes behind a box.
        if !variant && edges.iter().filter(|edge| edge.0 == from && !edge.2).count() == 1 {
            column[from] = column[to] - 1;
        }
        let least = group[from].min(group[to]);
        (group[from], group[to]) = (least, least);
    }
    let groups = (0..size)
        .into_group_map_by(|&node| group[node])
        .into_values()
        .sorted_by_key(|members| (usize::MAX - members.len(), members[0]));
    let (connected, alone): (Vec<_>, Vec<_>) = groups.partition(|members| members.len() > 1);

    let mut places = BTreeMap::<usize, (usize, usize)>::new();
    let next_row = |places: &BTreeMap<_, (_, usize)>| {
        places.values().map(|place| place.1 + 1).max().unwrap_or(0)
    };
    for members in connected {
        let top = next_row(&places);
        for (_, layer) in
            &members.into_iter().sorted_by_key(|&node| column[node]).chunk_by(|&node| column[node])
        {
            let wish = |node: usize| {
                let rows = edges
                    .iter()
                    .filter(|edge| edge.1 == node)
                    .map(|edge| places[&edge.0].1)
                    .collect_vec();
                rows.iter().sum::<usize>().checked_div(rows.len())
            };
            let wishes = layer
                .map(|node| (wish(node), node))
                .sorted_by_key(|&(wish, node)| (wish.unwrap_or(usize::MAX), node));
            let mut free = top;
            for (wish, node) in wishes {
                let row = wish.unwrap_or(0).max(free);
                places.insert(node, (column[node], row));
                free = row + 1;
            }
        }
    }
    let (top, width) = (next_row(&places), column.iter().max().map_or(0, |last| last + 1).max(3));
    places.extend(
        alone
            .concat()
            .into_iter()
            .enumerate()
            .map(|(k, node)| (node, (k % width, top + k / width))),
    );
    places.into_values().collect()
}

fn colours(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Holds => ("#e3f3ea", "#17683c"),
        Status::Refuted => ("#fde9e4", "#a8300f"),
        Status::Undecided => ("#fff4d1", "#7a5c00"),
    }
}

pub(super) fn svg(results: &Results) -> String {
    let index = |id: &&str| results.claims.iter().position(|result| result.id == *id);
    let mut edges: Vec<Edge> = Vec::new();
    for (to, result) in results.claims.iter().enumerate() {
        edges.extend(result.claim.uses.iter().filter_map(index).map(|from| (from, to, false)));
        edges.extend(result.claim.varies.iter().filter_map(index).map(|from| (from, to, true)));
    }
    let corner = |(column, row)| (MARGIN + column * PITCH.0, KEY_HEIGHT + row * PITCH.1);
    let corners = layout(results.claims.len(), &edges).into_iter().map(corner).collect_vec();
    let width = corners.iter().map(|(x, _)| x + BOX.0 + MARGIN).fold(3 * PITCH.0, usize::max);
    let height = corners.iter().map(|(_, y)| y + BOX.1 + MARGIN).fold(KEY_HEIGHT, usize::max);
    let arrow = |(x, y): (usize, usize), (to_x, to_y): (usize, usize), variant: bool| {
        html! {
            path d=(format!("M{x} {y} C{} {y} {} {to_y} {} {to_y}", x + 20, to_x - 24, to_x - 6))
                fill="none" stroke=(if variant { "#8a919c" } else { "#1e2228" }) stroke-width=(if variant { "1.1" } else { "1.8" }) stroke-dasharray=[variant.then_some("3 3")] {}
            path d=(format!("M{to_x} {to_y} l-7 -3.5 v7 z")) fill="#4a515c" {}
        }
    };
    let markup = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox=(format!("0 0 {width} {height}"))
            font-family="sans-serif" font-size="12.5" fill="#1e2228" {
            title { "Which result uses which" }
            rect width=(width) height=(height) fill="#ffffff" {}
            (arrow((MARGIN, 18), (MARGIN + 44, 18), false))
            text x=(MARGIN + 50) y="22" { "is used by" }
            (arrow((150, 18), (194, 18), true))
            text x="200" y="22" { "has the variant or extension" }
            @for (slot, status) in [Status::Holds, Status::Refuted, Status::Undecided].into_iter().enumerate() {
                text x=(420 + 84 * slot) y="22" fill=(colours(status).1) font-weight="bold" { (badge(status)) }
            }
            @for &(from, to, variant) in &edges {
                (arrow((corners[from].0 + BOX.0, corners[from].1 + BOX.1 / 2), (corners[to].0, corners[to].1 + BOX.1 / 2), variant))
            }
            @for (result, &(x, y)) in results.claims.iter().zip(&corners) {
                @let (fill, ink) = colours(result.status);
                a href=(format!("#{}", result.id)) {
                    title { (result.id) ": " (result.status) }
                    rect x=(x) y=(y) width=(BOX.0) height=(BOX.1) rx=(if result.status == Status::Holds { 12 } else { 0 }) fill=(fill) stroke=(ink) {}
                    text x=(x + 7) y=(y + 17) { tspan fill=(ink) font-weight="bold" { (badge(result.status).chars().take(2).collect::<String>()) } (result.id) }
                }
            }
        }
    };
    markup.into_string()
}
