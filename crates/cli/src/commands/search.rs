//! `search`. The work runs on its own thread, so that a budget or Ctrl-C can end it at any moment.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use positrans_certify::Property;
use positrans_combinatorics::Limits;
use positrans_experiments::{Domain, Level, Search, SearchResult, Status};
use serde_json::json;

use super::certify::write_certificate;
use crate::args;
use crate::input::Reader;
use crate::output::{Answer, Exit, Meter, RAISE_LIMITS, note};

const POLL: Duration = Duration::from_millis(40);

static SEARCHING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

fn catch_ctrl_c() {
    static HANDLER: Once = Once::new();
    let handler = || {
        // Outside a search, or the second time, Ctrl-C does what it usually does.
        if INTERRUPTED.swap(true, Ordering::Relaxed) || !SEARCHING.load(Ordering::Relaxed) {
            std::process::exit(130);
        }
    };
    HANDLER.call_once(|| {
        ctrlc::set_handler(handler)
            .unwrap_or_else(|error| note!("warning: Ctrl-C will give no report: {error}"))
    });
}

/// The result, or the result so far with the reason for stopping as its obstacle.
fn supervise(search: &Search, limits: Limits, budget: Option<Duration>) -> Result<SearchResult> {
    let so_far = Arc::new(Mutex::new(SearchResult::default()));
    let (sender, receiver) = mpsc::channel();
    let (own, shared) = (search.clone(), Arc::downgrade(&so_far));
    std::thread::spawn(move || {
        let observe = |result: &SearchResult| match shared.upgrade() {
            Some(shared) => shared.lock().expect("no holder panics").clone_from(result),
            // Nobody waits for this search any more, so it must not take the cores from the next.
            None => loop {
                std::thread::park();
            },
        };
        sender.send(own.run(limits, observe)).ok();
    });
    let (started, mut meter) = (Instant::now(), Meter::new("{spinner} {elapsed} {wide_msg}"));
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => {
                let mut result = result?;
                result.obstacle =
                    result.obstacle.map(|obstacle| format!("{obstacle} ({RAISE_LIMITS})"));
                return Ok(result);
            }
            Err(RecvTimeoutError::Disconnected) => bail!("the search stopped unexpectedly"),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let result = so_far.lock().expect("no holder panics");
        if was_interrupted() || budget.is_some_and(|budget| started.elapsed() >= budget) {
            let mut result = result.clone();
            result.obstacle = Some(
                if was_interrupted() { "it was interrupted" } else { "the time budget ran out" }
                    .into(),
            );
            return Ok(result);
        }
        meter.show(match result.levels.last() {
            Some(level) if result.status == Status::Refuted => {
                format!("shrinking a counterexample in dimension {}", level.dimension)
            }
            Some(level) => format!("passed {} ({} points)", search.describe(level), level.points),
            None => "searching".into(),
        });
    }
}

pub fn search(args: &args::Search, reader: &Reader) -> Result<Answer> {
    ensure!(
        args.domain != Domain::Histograms || args.mass.is_some(),
        "--domain histograms needs --mass"
    );
    if args.max_entry.is_some() && !args.domain.has_bound() {
        note!("warning: this domain does not use --max-entry");
    }
    let mut search = Search::new(args.kernel.build(reader, false)?, args.domain, args.max_dim);
    (search.max_entry, search.mass) = (args.max_entry.unwrap_or(search.max_entry), args.mass);
    search.property = args.question.property();
    SEARCHING.store(true, Ordering::Relaxed);
    catch_ctrl_c();
    let result = supervise(&search, reader.limits, args.budget);
    SEARCHING.store(false, Ordering::Relaxed);
    let result = result?;

    let mut answer = describe(&search, &result);
    match (&args.question.certificate, &result.counterexample) {
        (Some(path), Some(found)) => {
            write_certificate(path, &found.certificate(Some(&search.kernel))?, &mut answer)?
        }
        (Some(_), None) => note!(
            "note: there is no counterexample, so no certificate was written; certify writes one for a matrix that passes"
        ),
        (None, _) => {}
    }
    Ok(answer)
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
    let (text, exit) = match (&result.counterexample, result.levels.last(), &result.obstacle) {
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
                Exit::Fails,
            )
        }
        (.., Some(obstacle)) => {
            json["reason"] = obstacle.as_str().into();
            (format!("undecided: {obstacle}.\n{covered}"), Exit::Undecided)
        }
        _ => (
            format!(
                "holds: {formula} is {property} on this finite range, which is no proof beyond it.\n{covered}"
            ),
            Exit::Done,
        ),
    };
    json["covered"] = passed.iter().map(level).collect();
    Answer { text, json, exit }
}
