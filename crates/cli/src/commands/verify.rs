//! `verify` and `claims`.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use itertools::Itertools;
use positrans_ask::Answer;
use positrans_base::meter::caption;
use positrans_experiments::{Claim, ClaimResult, Origin, Run, RunSummary, Settings, Status};
use positrans_explore::document::{aligned, grouped, row};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::args;
use crate::output::{note, unless};

/// A longer statement or range goes on in the next line of the table.
const WIDTH: usize = 52;

const BASES: &str = "proved: in Coq, for every size, which make proofs checks; argued: in writing; checked: by computation alone.";

fn find(id: &str) -> Result<&'static Claim> {
    positrans_experiments::claims().find(|claim| claim.id == id).with_context(|| {
        let closeness = |known: &str| {
            strsim::jaro_winkler(known, &id.to_lowercase()) + f64::from(known.contains(id))
        };
        let ids = positrans_experiments::claims().map(|claim| claim.id);
        let nearest =
            ids.sorted_by(|a, b| closeness(b).total_cmp(&closeness(a))).take(3).join(", ");
        format!(
            "there is no claim {id:?}; the nearest are {nearest} (positrans claims lists them all)"
        )
    })
}

pub fn claims(id: Option<&str>) -> Result<Answer> {
    let claims = match id {
        Some(id) => vec![find(id)?],
        None => positrans_experiments::claims().collect(),
    };
    let text = |claim: &&Claim| {
        let uses = claim.uses.join(", ");
        let uses = if uses.is_empty() { uses } else { format!("; uses {uses}") };
        let statement = textwrap::indent(&textwrap::fill(claim.statement, 96), "    ");
        format!("{} ({}; expected: {}{uses})\n{statement}", claim.id, claim.place, claim.expected)
    };
    let json = |claim: &&Claim| json!({"id": claim.id, "origin": claim.origin, "summary": claim.summary, "place": claim.place, "statement": claim.statement, "expected": claim.expected, "uses": claim.uses});
    let group = |origin: &Origin| {
        let own = claims.iter().filter(|claim| claim.origin == *origin).map(text).join("\n\n");
        (!own.is_empty()).then(|| format!("── {}\n\n{own}", origin.heading()))
    };
    Ok(Answer::new(
        Origin::ALL.iter().filter_map(group).join("\n\n"),
        json!({"claims": claims.iter().map(json).collect_vec()}),
    ))
}

/// The digest of this very program, so that units saved by any other build are redone.
fn fingerprint() -> Option<String> {
    let digest = Sha256::digest(std::fs::read(std::env::current_exe().ok()?).ok()?);
    Some(digest.iter().take(12).map(|byte| format!("{byte:02x}")).join(""))
}

fn prepare(args: &args::Verify) -> Result<Run> {
    let mut run = Run::new(
        Settings { profile: args.profile, seed: args.seed },
        args.out.clone().unwrap_or("reports".into()),
    );
    args.ids.iter().try_for_each(|id| find(id).map(drop))?;
    run.claims.retain(|claim| args.ids.is_empty() || args.ids.iter().any(|id| id == claim.id));
    (run.resume, run.shard) = (args.resume, args.shard);
    run.build.extend(fingerprint().map(|digest| format!("+{digest}")));
    let Some(earlier) = run.full_report_in_place() else { return Ok(run) };
    let folder = run.out.display().to_string();
    if !run.is_complete() && args.out.is_none() {
        run.out.push("partial");
        note!(
            "note: {folder} holds a full report, so this partial run goes to {}",
            run.out.display()
        );
    } else if run.shard.is_none() && (!run.is_complete() || earlier != args.profile) {
        let kind = if run.is_complete() { args.profile.to_string() } else { "partial".into() };
        note!("warning: this {kind} run replaces the full {earlier} report in {folder}");
    }
    Ok(run)
}

pub fn verify(args: &args::Verify) -> Result<Answer> {
    let run = prepare(args)?;
    let started = Instant::now();
    let summary =
        run.execute(|at| caption(format!("{}/{} {}: {}", at.done, at.total, at.claim, at.unit)))?;
    if args.resume {
        let RunSummary { reused, computed, distrusted, .. } = summary;
        note!(
            "note: units reused: {reused}; computed: {computed}, of which {distrusted} replaced saved ones that were damaged or from another build, profile or seed"
        );
    }
    let seconds = started.elapsed().as_secs_f64();
    let outcome = match summary.unexpected.as_slice() {
        [] => "all as expected".to_owned(),
        ids => format!("NOT AS EXPECTED: {}", ids.join(", ")),
    };
    let text = match run.shard {
        Some(shard) => format!(
            "Shard {shard} is done: {} units in {seconds:.1} s, {outcome}.\nThis is a partial run, and wrote no report. When every shard's units are in {}, run the same command with --resume in place of --shard.",
            summary.computed + summary.reused,
            run.out.join("units").display()
        ),
        None => {
            let with = |status| {
                summary.claims.iter().filter(|(result, _)| result.status == status).count()
            };
            let partial = if run.is_complete() { "" } else { "Partial run: " };
            let counts = [Status::Holds, Status::Refuted, Status::Undecided]
                .map(|status| format!("{status} {}", with(status)))
                .join(", ");
            let (table, page, markdown) =
                (table(&summary.claims), run.out.join("index.html"), run.out.join("report.md"));
            let total = format!("{counts}; {outcome} ({} profile, {seconds:.1} s)", args.profile);
            let files = format!("{} and {}", markdown.display(), page.display());
            format!("{table}\n\n{partial}{total}.\n{BASES}\nReport: {files}")
        }
    };
    Ok(Answer {
        status: unless(!summary.unexpected.is_empty()),
        ..Answer::new(text, serde_json::from_str(&summary.json)?)
    })
}

/// The claims under their origins. Each has its statement, and under that its range.
fn table(claims: &[(ClaimResult, Duration)]) -> String {
    let mut rows = vec![
        ["claim", "verdict", "basis", "statement, and range checked", "cases", "time"]
            .map(String::from)
            .to_vec(),
    ];
    let mut headings = Vec::new();
    for origin in Origin::ALL {
        let own = claims.iter().filter(|(result, _)| result.origin == *origin).collect_vec();
        headings.extend((!own.is_empty()).then_some((rows.len(), origin.heading())));
        for (result, time) in own {
            let verdict = match (result.status == result.expected, result.controls_are_refuted()) {
                (true, true) => result.status.to_string(),
                (true, false) => format!("{}, BUT A CONTROL WAS NOT REFUTED", result.status),
                (false, _) => format!("{}, EXPECTED {}", result.status, result.expected),
            };
            // A range breaks only between its clauses.
            let join = |line: String, clause: String| {
                let fits = line.chars().chain(clause.chars()).count() < WIDTH;
                if fits { Ok(line + &clause) } else { Err((line, clause)) }
            };
            let range = result.range.split_inclusive("; ").map(String::from).coalesce(join);
            let mut lines = textwrap::wrap(result.summary, WIDTH)
                .into_iter()
                .map(String::from)
                .chain(range.map(|line| format!("  {line}")));
            let (first, time) = (lines.next().unwrap_or_default(), time.as_secs_f64());
            rows.push(row![
                result.id,
                verdict,
                result.basis,
                first,
                grouped(result.cases),
                format!("{time:.1} s")
            ]);
            rows.extend(lines.map(|line| row!["", "", "", line]));
        }
    }
    let mut lines = aligned(&rows, |column| column < 4).lines().map(String::from).collect_vec();
    headings
        .into_iter()
        .rev()
        .for_each(|(place, heading)| lines.insert(place, format!("\n── {heading}")));
    lines.join("\n")
}
