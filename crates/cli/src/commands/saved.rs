//! `run`: searches and spectra saved as TOML. Their keys are the commands' flags.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use itertools::Itertools;
use positrans_experiments::{Domain, Status};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use toml::Spanned;

use super::{search, spectrum};
use crate::args::{self, KernelArgs, PointArgs, Question, Subject};
use crate::input::{self, Reader};
use crate::output::{Answer, Exit};

const FORMAT: i64 = 1;

/// A matrix or a number. Its place in the file is kept so that it can be read exactly.
type Written = Option<Spanned<toml::Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: i64,
    title: Option<String>,
    search: Option<SavedSearch>,
    spectrum: Option<SavedSpectrum>,
    expect: Expectation,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct SavedSearch {
    kernel: String,
    domain: Domain,
    max_dim: usize,
    max_entry: Option<u64>,
    mass: Option<u64>,
    #[serde(default)]
    negative_type: bool,
    budget: Option<f64>,
    certificate: Option<PathBuf>,
    weights: Written,
    cost: Written,
    base: Written,
    permutations: Written,
    #[serde(default)]
    seed: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedSpectrum {
    matrix: Written,
    kernel: Option<String>,
    points: Written,
    bins: Option<usize>,
    mass: Option<u64>,
    rescale: Option<u64>,
    out: Option<PathBuf>,
    #[serde(default)]
    float: bool,
    weights: Written,
    cost: Written,
    base: Written,
    permutations: Written,
    #[serde(default)]
    seed: u64,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum VerdictName {
    Definite,
    Semidefinite,
    Indefinite,
}

/// Each key that is given must equal that key of the command's JSON.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Expectation {
    status: Option<Status>,
    dimension: Option<usize>,
    points: Option<Vec<Vec<u64>>>,
    verdict: Option<VerdictName>,
    size: Option<usize>,
    rank: Option<usize>,
}

enum Task {
    Search(args::Search),
    Spectrum(args::Spectrum),
}

struct Experiment {
    title: Option<String>,
    task: Task,
    expected: Vec<(String, Value)>,
}

fn load(file: &str, reader: &Reader) -> Result<Experiment> {
    let text = input::decode(&input::bytes(file, reader.limits)?, &mut Vec::new())?;
    // The version comes first: a later format's keys are not mistakes.
    match text.parse::<toml::Table>()?.get("format") {
        Some(toml::Value::Integer(FORMAT)) => {}
        Some(other) => {
            bail!("found format = {other}, expected {FORMAT}, the only one that this version reads")
        }
        None => bail!("the file must begin with format = {FORMAT}"),
    }
    let File { title, search, spectrum, expect, .. } = toml::from_str(&text)?;
    let literal = |written: Written| {
        written.map(|value| {
            value
                .get_ref()
                .as_str()
                .map_or_else(|| text[value.span()].replace('_', ""), str::to_owned)
        })
    };
    // A string names a file, beside this one.
    let source =
        |written: Written| match written.as_ref().and_then(|value| value.get_ref().as_str()) {
            Some(name) if name != "all" && !name.starts_with('[') => {
                Some(Path::new(file).with_file_name("").join(name).to_string_lossy().into_owned())
            }
            _ => literal(written),
        };
    let kernel = |kernel, [weights, cost, base, permutations]: [Written; 4], seed| KernelArgs {
        kernel,
        weights: source(weights),
        cost: source(cost),
        base: literal(base),
        permutations: source(permutations),
        seed,
    };
    let (task, keys) = match (search, spectrum) {
        (Some(saved), None) => {
            let search = args::Search {
                domain: saved.domain,
                max_dim: saved.max_dim,
                max_entry: saved.max_entry,
                mass: saved.mass,
                budget: saved
                    .budget
                    .map(args::seconds)
                    .transpose()
                    .map_err(|cause| anyhow!("budget: {cause}"))?,
                question: Question {
                    negative_type: saved.negative_type,
                    certificate: saved.certificate,
                },
                kernel: kernel(
                    Some(saved.kernel),
                    [saved.weights, saved.cost, saved.base, saved.permutations],
                    saved.seed,
                ),
                hints: reader.hints,
            };
            (Task::Search(search), ["status", "dimension", "points"])
        }
        (None, Some(saved)) => {
            let subject = Subject {
                matrix: source(saved.matrix),
                float: saved.float,
                kernel: kernel(
                    saved.kernel,
                    [saved.weights, saved.cost, saved.base, saved.permutations],
                    saved.seed,
                ),
                points: PointArgs {
                    points: source(saved.points),
                    bins: saved.bins,
                    mass: saved.mass,
                    rescale: saved.rescale,
                },
                hints: reader.hints,
            };
            (
                Task::Spectrum(args::Spectrum { out: saved.out, subject }),
                ["verdict", "size", "rank"],
            )
        }
        _ => bail!("expected exactly one of [search] and [spectrum]"),
    };
    let expected = json!(expect)
        .as_object()
        .cloned()
        .unwrap_or_default()
        .into_iter()
        .filter(|(_, value)| !value.is_null())
        .collect_vec();
    if let Some((key, _)) = expected.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
        bail!("[expect] has the key {key}, expected one of {}", keys.join(", "));
    }
    ensure!(expected.iter().any(|(key, _)| key == keys[0]), "[expect] needs the key {}", keys[0]);
    Ok(Experiment { title, task, expected })
}

fn perform(file: &str, experiment: &Experiment, reader: &Reader) -> Result<Answer> {
    let answer = match &experiment.task {
        Task::Search(args) => search::search(args, reader)?,
        Task::Spectrum(args) => spectrum::spectrum(args, reader)?,
    };
    let differs = |(key, value): &(String, Value)| {
        let found = &answer.json[key];
        (found != value).then(|| {
            format!(
                "{key} is {}, expected {value}",
                if found.is_null() { "absent".into() } else { found.to_string() }
            )
        })
    };
    let differences = experiment.expected.iter().filter_map(differs).collect_vec();
    let (exit, outcome) = match (differences.is_empty(), answer.exit) {
        (true, _) => (Exit::Done, "✓ as expected".to_owned()),
        (false, Exit::Undecided) => (Exit::Undecided, "? undecided".to_owned()),
        (false, _) => (Exit::Fails, format!("✗ NOT as expected: {}", differences.join("; "))),
    };
    let title = experiment
        .title
        .as_ref()
        .map(|title| format!(": {}", title.replace(char::is_control, " ")))
        .unwrap_or_default();
    let json = json!({"file": file, "title": experiment.title, "as_expected": exit == Exit::Done, "differences": differences, "result": answer.json});
    Ok(Answer { text: format!("── {file}{title}\n{}\n{outcome}\n", answer.text), json, exit })
}

pub fn run(files: &[String], reader: &Reader) -> Result<Answer> {
    // Every file is read before any is run, so that a misspelt key costs no time.
    let experiments: Vec<_> =
        files.iter().map(|file| load(file, reader).with_context(|| file.clone())).try_collect()?;
    let pending = files.iter().zip(&experiments).take_while(|_| !search::was_interrupted());
    let answers: Vec<_> = pending
        .map(|(file, experiment)| perform(file, experiment, reader).with_context(|| file.clone()))
        .try_collect()?;
    let met = answers.iter().filter(|answer| answer.exit == Exit::Done).count();
    let exit = match (answers.iter().any(|answer| answer.exit == Exit::Fails), met == files.len()) {
        (false, false) => Exit::Undecided,
        (fails, _) => Exit::unless(fails),
    };
    let text = format!(
        "{}\n{met} of {} as expected",
        answers.iter().map(|answer| &answer.text).join("\n"),
        files.len()
    );
    let json = json!({"as_expected": exit == Exit::Done, "experiments": answers.iter().map(|answer| &answer.json).collect_vec()});
    Ok(Answer { text, json, exit })
}
