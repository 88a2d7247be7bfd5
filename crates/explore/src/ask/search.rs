//! On which points does this kernel fail?

use std::time::Duration;

use itertools::Itertools;
use positrans_base::meter::{self, Stopped};
use positrans_certify::Property;
use positrans_combinatorics::Limits;
use serde_json::json;

use super::answer::{Answer, Asker, RAISE_LIMITS};
use super::kernel::KernelOptions;
use crate::error::require;
use crate::{Domain, Error, Level, Search, SearchResult, Status};

pub struct SearchOptions<'a> {
    pub kernel: KernelOptions<'a>,
    pub domain: Domain,
    pub max_dim: usize,
    pub max_entry: Option<u64>,
    pub mass: Option<u64>,
    pub budget: Option<Duration>,
    pub property: Property,
    pub certificate: bool,
}

pub fn search(options: &SearchOptions, asker: Asker) -> Result<Answer, Error> {
    let &SearchOptions { domain, max_dim, max_entry, mass, .. } = options;
    require!(domain != Domain::Histograms || mass.is_some(), "--domain histograms needs --mass");
    if max_entry.is_some() && !domain.has_bound() {
        asker.warn("this domain does not use --max-entry");
    }
    let mut search = Search::new(options.kernel.build(false, asker)?, domain, max_dim);
    (search.max_entry, search.mass, search.property) =
        (max_entry.unwrap_or(search.max_entry), mass, options.property);
    let result = until_stopped(&search, options.budget, asker.limits)?;
    let mut answer = describe(&search, &result);
    match &result.counterexample {
        _ if !options.certificate => {}
        Some(found) => answer.attachment = Some(found.certificate(Some(&search.kernel))?),
        None => asker.note("there is no counterexample, so no certificate was written; certify writes one for a matrix that passes"),
    }
    Ok(answer)
}

/// The result, or the result so far with the reason for stopping as its obstacle.
fn until_stopped(
    search: &Search,
    budget: Option<Duration>,
    limits: Limits,
) -> Result<SearchResult, Error> {
    let mut so_far = SearchResult::default();
    meter::caption("searching".into());
    let observe = |result: &SearchResult| {
        meter::caption(match result.levels.last() {
            Some(level) if result.status == Status::Refuted => {
                format!("shrinking a counterexample in dimension {}", level.dimension)
            }
            Some(level) => format!("passed {} ({} points)", search.describe(level), level.points),
            None => "searching".into(),
        });
        so_far.clone_from(result);
    };
    let reason = match meter::within(budget, || search.run(limits, observe)) {
        Ok(result) => {
            let mut result = result?;
            result.obstacle =
                result.obstacle.map(|obstacle| format!("{obstacle} ({RAISE_LIMITS})"));
            return Ok(result);
        }
        Err(Stopped::OutOfTime) => "the time budget ran out",
        Err(_) => "it was interrupted",
    };
    Ok(SearchResult { obstacle: Some(reason.into()), ..so_far })
}

/// What the sizes that passed cover, in a sentence.
fn covered(search: &Search, passed: &[&Level]) -> String {
    let Some(last) = passed.last() else { return "No size was passed.".into() };
    let largest = passed.iter().map(|level| level.points).max().unwrap_or(0);
    let lower = match passed.iter().rfind(|level| level.dimension < last.dimension) {
        Some(lower) if lower.max_entry != last.max_entry => {
            format!(", and {} and below", search.describe(lower))
        }
        Some(_) => " and below".into(),
        None => String::new(),
    };
    format!(
        "Passed: {}{lower}. Gram matrices decided exactly: {}, the largest on {largest} points.",
        search.describe(last),
        passed.len()
    )
}

fn describe(search: &Search, result: &SearchResult) -> Answer {
    let passed = result.levels.iter().filter(|level| level.verdict.rank().is_some()).collect_vec();
    let level = |level: &&Level| {
        json!({"dimension": level.dimension, "max_entry": level.max_entry, "size": level.points,
            "verdict": level.verdict.name(), "rank": level.verdict.rank()})
    };
    let mut json = json!({"status": result.status});
    let property =
        if search.property == Property::Psd { "positive semidefinite" } else { "of negative type" };
    let (formula, covered) = (&search.kernel.formula, covered(search, &passed));
    let (text, status) = match (&result.counterexample, result.levels.last(), &result.obstacle) {
        (Some(found), Some(failed), _) => {
            json["dimension"] = failed.dimension.into();
            json.as_object_mut()
                .expect("an object")
                .extend(found.to_json().as_object().cloned().unwrap_or_default());
            let (first, size) = (search.describe(failed), found.points.len());
            let lead = format!(
                "refuted: {formula} is not {property}. It first fails on {first}.\n{covered}"
            );
            (
                format!(
                    "{lead}\n\nCounterexample ({}, size {size}):\n\n{}",
                    found.minimality.name(),
                    found.arithmetic()
                ),
                Status::Refuted,
            )
        }
        (.., Some(obstacle)) => {
            json["reason"] = obstacle.as_str().into();
            (format!("undecided: {obstacle}.\n{covered}"), Status::Undecided)
        }
        _ => (
            format!(
                "holds: {formula} is {property} on this finite range, which is no proof beyond it.\n{covered}"
            ),
            Status::Holds,
        ),
    };
    json["covered"] = passed.iter().map(level).collect();
    Answer { status, ..Answer::new(text, json) }
}
