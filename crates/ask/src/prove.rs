//! Is this a kernel, on all points of a space?

use std::collections::BTreeMap;
use std::time::Duration;

use itertools::Itertools;
use positrans_base::meter::{self, Stopped};
use positrans_certify::Property;
use positrans_check::derivation::rules::Rule;
use positrans_explore::document::{aligned, strings};
use positrans_explore::{
    Derivation, Error, Failure, Question, Resolution, Space, Standing, Status, Step, Values,
    require,
};
use positrans_kernels::expression::Expression;
use positrans_kernels::{Kernel, parse_number};
use serde_json::{Value, json};

use crate::Result;
use crate::answer::{Answer, Asker};
use crate::findings::{self, merge};
use crate::kernel::KernelOptions;

const BUDGET: Duration = Duration::from_secs(20);
/// The most time that another command spends on finding out whether `prove` would help.
const GLANCE: Duration = Duration::from_millis(300);
/// The longest that an end of a range may be.
const LONGEST_END: usize = 100;

/// The flags of `prove`.
pub struct ProveOptions<'a> {
    /// The kernel, whose formula was read with the names of the parameters.
    pub kernel: KernelOptions<'a>,
    /// Where the points lie.
    pub space: Space,
    /// The one dimension, if it is not about all.
    pub dimension: Option<usize>,
    /// The mass of histograms.
    pub mass: Option<u64>,
    /// The values of each parameter.
    pub parameters: BTreeMap<String, Values>,
    /// When to stop.
    pub budget: Option<Duration>,
    /// What is asked.
    pub property: Property,
    /// Whether to attach a certificate.
    pub certificate: bool,
}

/// The parameters, from texts such as `p=3/2`, `p=1..3` and `t=0..`.
pub fn parameters(texts: &[String]) -> Result<BTreeMap<String, Values>> {
    let mut parameters = BTreeMap::new();
    for text in texts {
        let (name, values) =
            parameter(text).map_err(|error| error.at(format!("--param {text:.60}")))?;
        require!(
            parameters.insert(name.to_owned(), values).is_none(),
            "--param gives {name} twice"
        );
    }
    Ok(parameters)
}

fn parameter(text: &str) -> Result<(&str, Values)> {
    let expected = || Error::Invalid("expected NAME=VALUE or NAME=LOW..HIGH".into());
    let (name, values) =
        text.split_once('=').map(|(name, values)| (name.trim(), values)).ok_or_else(expected)?;
    require!(
        Expression::is_free_name(name),
        "{name:?} is no name, or is one that formulas already have"
    );
    let number = |text: &str| {
        let value = parse_number(text.trim())?;
        require!(
            value.to_string().len() <= LONGEST_END,
            "a value has at most {LONGEST_END} digits"
        );
        Ok(value)
    };
    let Some((low, high)) = values.split_once("..") else {
        return Ok((name, number(values)?.into()));
    };
    require!(!high.starts_with('.'), "a range has two dots");
    let [low, high] =
        [low, high].map(|end| (!end.trim().is_empty()).then(|| number(end)).transpose());
    let (low, high) = (low?, high?);
    require!(
        low.as_ref().zip(high.as_ref()).is_none_or(|(low, high)| low <= high),
        "the range is empty"
    );
    Ok((name, Values { low, high }))
}

/// `prove`: a derivation, a counterexample, or what stands in the way of both.
pub fn prove(options: &ProveOptions, asker: Asker) -> Result<Answer> {
    let mut question = Question::new(options.kernel.build(asker)?, options.space);
    require!(
        !question.kernel.formula.is_opaque(),
        "prove needs a formula, and not a function; search takes either"
    );
    (question.dimension, question.mass, question.property) =
        (options.dimension, options.mass, options.property);
    for (name, values) in &options.parameters {
        if question.kernel.formula.tree().nodes().contains(&Expression::Parameter(name.clone())) {
            question.parameters.insert(name.clone(), values.clone());
        } else {
            asker.warn(format!("this formula does not use {name}"));
        }
    }
    let mut so_far = Resolution::default();
    let resolve = || question.resolve(asker.limits, |found| so_far.clone_from(found));
    let (found, stop) = match meter::within(Some(options.budget.unwrap_or(BUDGET)), resolve) {
        Ok(found) => (found?, None),
        Err(Stopped::OutOfTime) => (so_far, Some("the time budget ran out")),
        Err(_) => (so_far, Some(crate::search::INTERRUPTED)),
    };
    let mut answer = describe(&question, &found, stop)?;
    if options.certificate {
        answer.attachment = question.certificate(&found, asker.limits)?;
        if answer.attachment.is_none() {
            asker.note("nothing is proved or refuted, so no certificate was written");
        }
    }
    Ok(answer)
}

/// A line that points to `prove`, if the rules or the first stages of its hunt settle the formula.
/// The spaces go from the widest to the narrowest.
pub(crate) fn pointer(
    kernel: &Kernel,
    property: Property,
    spaces: &[Space],
    mass: Option<u64>,
    asker: Asker,
) -> Option<String> {
    let limits =
        positrans_combinatorics::Limits { steps: asker.limits.steps.min(1e7), ..asker.limits };
    let standing = |space: Space, stages: usize| {
        let mut question = Question::new(kernel.clone(), space);
        (question.mass, question.property) =
            (mass.filter(|_| space == Space::Histograms), property);
        Some((space, question.resolve_in(stages, limits, &mut |_| {}).ok()?.standing))
            .filter(|found| found.1 != Standing::Open)
    };
    let proved = || spaces.iter().find_map(|&space| standing(space, 0));
    let settled = || {
        proved().or_else(|| standing(*spaces.last()?, 1).or_else(|| standing(*spaces.first()?, 1)))
    };
    let (space, standing) =
        (!kernel.formula.is_opaque()).then(|| meter::within(Some(GLANCE), settled).ok())???;
    let mut flags = if space == Space::Reals { String::new() } else { format!(" --on {space}") };
    flags.extend(mass.filter(|_| space == Space::Histograms).map(|mass| format!(" --mass {mass}")));
    flags.extend((property == Property::NegativeType).then_some(" --negative-type"));
    let matrices = if kernel.weights.is_some() || kernel.costs.is_some() {
        ", with these matrices,"
    } else {
        ""
    };
    let verb = if standing == Standing::Proved {
        "proves it for all points"
    } else {
        "refutes it on other points"
    };
    Some(format!("\npositrans prove '{}'{flags}{matrices} {verb}.", kernel.formula))
}

fn describe(question: &Question, found: &Resolution, stop: Option<&str>) -> Result<Answer> {
    let scope = question.scope()?;
    let (formula, property, points) =
        (&question.kernel.formula, question.property.in_words(), scope.points());
    let values = if scope.parameters.is_empty() {
        String::new()
    } else {
        format!(", for {}", scope.values())
    };
    let mut json = json!({"status": found.standing, "space": scope.space});
    let (opening, status) = match found.standing {
        Standing::Proved => {
            (format!("{formula} is {property} on all {points}{values}."), Status::Holds)
        }
        Standing::Refuted => {
            let setting = found
                .failure
                .iter()
                .flat_map(|failure| &failure.0)
                .map(|(name, value)| format!("{name} = {value}"))
                .join(" and ");
            let setting = if setting.is_empty() { setting } else { format!(", for {setting}") };
            (
                format!(
                    "{formula} is not {property} on the {}{setting}.",
                    points.trim_end_matches(" in every dimension")
                ),
                Status::Refuted,
            )
        }
        Standing::Open => (
            format!(
                "no derivation and no counterexample was found for {formula} on all {points}{values}."
            ),
            Status::Undecided,
        ),
    };
    let mut lines = vec![format!("{}: {opening}", found.standing)];
    lines.extend(over_the_range(question, found, &mut json));
    if let Some(conditions) = found.conditions.as_ref().filter(|_| !found.derivations.is_empty()) {
        let needs = if conditions.is_empty() {
            String::new()
        } else {
            format!(", which needs {}", conditions.join(" and "))
        };
        lines.push(format!("This is about the sets of points on which every value exists{needs}."));
        json["conditions"] = conditions.clone().into();
    }
    if found.standing == Standing::Open {
        lines.extend(found.stuck_at.iter().map(|part| format!("No rule reaches {part}.")));
        let searched = found.searched.iter().map(|place| format!("\n  {place}")).join("");
        lines.extend(
            (!searched.is_empty())
                .then(|| format!("No failure was seen on these, which proves nothing:{searched}")),
        );
        merge(&mut json, json!({"stuck_at": found.stuck_at, "searched": found.searched}));
    }
    if let Some(stop) = stop {
        lines.push(format!("The hunt was stopped: {stop}."));
        json["reason"] = stop.into();
    }
    lines.extend(derivations(question, &found.derivations, &mut json));
    lines.extend(counterexample(found, &mut json));
    Ok(Answer::new(lines.join("\n"), json).with(status))
}

/// What is proved and what is refuted of one range.
fn over_the_range(question: &Question, found: &Resolution, json: &mut Value) -> Option<String> {
    let (name, _) = question.range()?;
    json["proved_on"] = found.proved_on.iter().map(|values| json!(values.ends())).collect();
    json["refuted_at"] = strings(&found.refuted_at).into();
    let proved = found.proved_on.iter().map(|values| format!("{name} {values}")).join(", and for ");
    let proved = (!proved.is_empty()).then(|| format!("Proved for {proved}."));
    let refuted = (!found.refuted_at.is_empty()).then(|| {
        format!(
            "Refuted at {name} = {}; nothing is claimed in between.",
            found.refuted_at.iter().join(", ")
        )
    });
    Some(proved.into_iter().chain(refuted).join("\n"))
        .filter(|text| found.standing != Standing::Proved && !text.is_empty())
}

fn step_row((number, step): (usize, &Step)) -> Vec<String> {
    let what = if step.property == Property::Psd { "is PSD" } else { "is of negative type" };
    let uses = if step.uses.is_empty() {
        String::new()
    } else {
        format!(", from {}", step.uses.iter().join(", "))
    };
    let with = step
        .with
        .iter()
        .filter(|(_, value)| **value != step.formula)
        .map(|(name, value)| format!(", {name} := {value}"))
        .join("");
    vec![
        format!("{number}."),
        step.formula.clone(),
        what.into(),
        format!("{}{uses}{with}", step.rule),
    ]
}

/// Each derivation as a table of steps, and then the rules that they use.
fn derivations(question: &Question, derivations: &[Derivation], json: &mut Value) -> Vec<String> {
    let numbered = |derivation: &Derivation| -> Value {
        let step = |(number, step): (usize, &Step)| {
            let mut json = json!({"step": number});
            merge(&mut json, json!(step));
            json
        };
        (1..).zip(&derivation.steps).map(step).collect()
    };
    let Some(first) = derivations.first() else { return Vec::new() };
    json["derivation"] = numbered(first);
    let mut paragraphs = Vec::new();
    for derivation in derivations {
        let range = question.range().filter(|(_, whole)| {
            derivations.len() > 1 || derivation.parameters.values().all(|own| own != *whole)
        });
        let values =
            range.map(|(name, _)| format!("For {name} {}:\n", derivation.parameters[name]));
        let wider = (derivation.within != question.space)
            .then(|| format!("It holds even on {}:\n", derivation.within));
        let table = aligned(&(1..).zip(&derivation.steps).map(step_row).collect_vec(), |_| true);
        paragraphs.push(format!(
            "\n{}{}{table}",
            values.unwrap_or_default(),
            wider.unwrap_or_default()
        ));
    }
    if let (Some((name, _)), [_, _, ..]) = (question.range(), derivations) {
        json["derivations"] = derivations
            .iter()
            .map(|each| json!({"on": each.parameters[name].ends(), "steps": numbered(each)}))
            .collect();
    }
    let steps = derivations.iter().flat_map(|derivation| &derivation.steps);
    let rules = steps
        .filter_map(|step| Rule::named(&step.rule, step.property))
        .filter(|rule| !rule.is_plain())
        .unique_by(|rule| rule.name);
    let rules = rules.map(|rule| format!("\n{}: {}", rule.name, rule.in_words())).join("");
    paragraphs.extend(Some(rules).filter(|rules| !rules.is_empty()));
    paragraphs
}

fn counterexample(found: &Resolution, json: &mut Value) -> Option<String> {
    let (setting, kernel, failure) = found.failure.as_ref()?;
    if !setting.is_empty() {
        json["params"] = setting
            .iter()
            .map(|(name, value)| (name.clone(), Value::from(value.to_string())))
            .collect();
    }
    match failure {
        Failure::Points(found) => {
            json["dimension"] = found.points.dimension().into();
            merge(json, found.to_json());
            let mean = if kernel.symmetrizes(&found.matrix) { " of (G + Gᵀ)/2" } else { "" };
            Some(format!(
                "\nCounterexample{mean} in dimension {}, of size {}:\n\n{}",
                found.points.dimension(),
                found.points.len(),
                found.arithmetic()
            ))
        }
        Failure::Orbits { search, result, scale } => {
            let (place, arithmetic) = findings::refutation(search, result, json)?;
            merge(
                json,
                json!({"domain": search.domain, "mass": search.mass, "scale": scale.to_string()}),
            );
            let is_scaled = search.kernel.formula.to_string() != kernel.formula.to_string();
            let scaled = is_scaled.then(|| {
                format!(
                    "Multiply each point below by {scale}; that is, take the kernel {}. ",
                    search.kernel.formula
                )
            });
            Some(format!("\n{}{place}\n\n{arithmetic}", scaled.unwrap_or_default()))
        }
    }
}
