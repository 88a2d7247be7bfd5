//! The commands for the paper's objects.

use std::io::IsTerminal;

use anyhow::{Context, Result, ensure};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_combinatorics::{
    self as combinatorics, Alternative, Cost, CountRoute, GeneralizedPermutation, Histogram,
    Limits, Margins, Partition, Permutation, Table, Tableau, Word,
};
use serde_json::json;

use crate::args::{MarginArgs, Route, Side};
use crate::input::{Reader, Shape, name_of, vector};
use crate::output::{Answer, strings, with_margins};

fn histogram(name: &str, text: &str) -> Result<Histogram> {
    Histogram::new(vector(name, text)?).with_context(|| name.to_owned())
}

impl MarginArgs {
    fn parse(&self) -> Result<Margins> {
        let (rows, columns) =
            (histogram("the row sums", &self.rows)?, histogram("the column sums", &self.columns)?);
        Margins::new(rows, columns).context("the row sums and the column sums")
    }

    /// The margins, and a matrix of their shape.
    fn with_matrix(
        &self,
        source: &str,
        reader: &Reader,
    ) -> Result<(Margins, positrans_kernels::RationalMatrix)> {
        let margins = self.parse()?;
        let (height, width) = margins.shape();
        Ok((margins, reader.read(source, Shape::Exactly(height, width))?.rational()?))
    }
}

/// Refuses a table that is too large to show.
fn admit_table((height, width): (usize, usize), limits: Limits) -> Result<()> {
    let cells = height as f64 * width as f64;
    Ok(limits.admit(
        &format!("a table of {height} × {width} cells"),
        Cost { steps: 400.0 * cells, bytes: 250.0 * cells },
    )?)
}

fn table_answer(table: &Table) -> Result<Answer> {
    Ok(Answer::new(with_margins(table, &table.margins()?), json!({"table": table.to_rows()})))
}

/// A fraction, followed by its leading digits unless it is whole.
fn with_decimals(value: &BigRational) -> String {
    if value.is_integer() {
        return value.to_string();
    }
    // Powers of ten bring any size within the range of a double.
    let tens = ((value.numer().bits() as f64 - value.denom().bits() as f64)
        * std::f64::consts::LOG10_2) as i32
        / 200
        * 200;
    let power = |exponent: i32| num_bigint::BigInt::from(10).pow(exponent.max(0) as u32);
    let near = BigRational::new_raw(value.numer() * power(-tens), value.denom() * power(tens))
        .to_f64()
        .unwrap_or(f64::NAN);
    let scientific = format!("{near:.9e}");
    let decimals = match scientific
        .split_once('e')
        .and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()? + tens)))
    {
        Some((_, -4..=8)) => scientific.parse().unwrap_or(near).to_string(),
        Some((digits, exponent)) => format!("{digits}e{exponent}"),
        None => scientific.clone(),
    };
    format!("{value} ≈ {decimals}")
}

pub fn count(margins: &MarginArgs, route: Option<Route>, limits: Limits) -> Result<Answer> {
    let margins = margins.parse()?;
    let count = match route {
        None => combinatorics::count(&margins, limits),
        Some(Route::Sweep) => CountRoute::Sweep.count(&margins, limits),
        Some(Route::Sorted) => CountRoute::SortedMargins.count(&margins, limits),
        Some(Route::Brion) => CountRoute::Brion.count(&margins, limits),
    };
    let count = count?.to_string();
    Ok(Answer::new(&count, json!({"count": count})))
}

pub fn tables(
    margins: &MarginArgs,
    limit: Option<usize>,
    json: bool,
    limits: Limits,
) -> Result<Answer> {
    let margins = margins.parse()?;
    admit_table(margins.shape(), limits)?;
    let for_a_person = !json && std::io::stdout().is_terminal();
    Answer::streamed(|out| {
        margins.tables().take(limit.unwrap_or(usize::MAX)).try_for_each(|table| {
            if for_a_person {
                writeln!(out, "{}\n", with_margins(&table, &margins))
            } else {
                writeln!(out, "{table}")
            }
        })
    })
}

pub fn volume(margins: &MarginArgs, weights: &str, reader: &Reader) -> Result<Answer> {
    let (margins, weights) = margins.with_matrix(weights, reader)?;
    let volume = positrans_kernels::volume(&margins, &weights, reader.limits)?;
    Ok(Answer::new(with_decimals(&volume), json!({"volume": volume.to_string()})))
}

pub fn northwest(
    margins: &MarginArgs,
    rows: &Option<String>,
    columns: &Option<String>,
    limits: Limits,
) -> Result<Answer> {
    let margins = margins.parse()?;
    admit_table(margins.shape(), limits)?;
    let order = |flag: &'static str, text: &Option<String>, bins: usize| {
        let Some(text) = text else { return Ok(Permutation::identity(bins)) };
        let images = vector(flag, text)?;
        ensure!(images.len() == bins, "{flag}: found {} entries, expected {bins}", images.len());
        Permutation::from_one_based(&images).context(flag)
    };
    let (height, width) = margins.shape();
    table_answer(&combinatorics::northwest_permuted(
        &margins,
        &order("--row-order", rows, height)?,
        &order("--column-order", columns, width)?,
    ))
}

pub fn transport(margins: &MarginArgs, cost: &str, reader: &Reader) -> Result<Answer> {
    let (margins, costs) = margins.with_matrix(cost, reader)?;
    let found = positrans_kernels::transport(&margins, &costs, reader.limits)?;
    let (u, v) = (strings(&found.row_potentials), strings(&found.column_potentials));
    let text = format!(
        "cost {}\n\n{}\n\nNo plan is cheaper, by the dual solution u = ({}), v = ({}).",
        with_decimals(&found.cost),
        with_margins(&found.table, &margins),
        u.join(", "),
        v.join(", ")
    );
    Ok(Answer::new(
        text,
        json!({"cost": found.cost.to_string(), "table": found.table.to_rows(), "row_potentials": u, "column_potentials": v}),
    ))
}

pub fn chi(top: &str, bottom: &str, limits: Limits) -> Result<Answer> {
    let (top, bottom) = (vector("the first word", top)?, vector("the second word", bottom)?);
    let alphabet = top.iter().chain(&bottom).fold(1, |most, &letter| most.max(letter as usize));
    admit_table((alphabet, alphabet), limits)
        .context("letters are separated by commas, and the largest gives the size")?;
    let top = Word::from_one_based(&top, alphabet).context("the first word")?;
    let bottom = Word::from_one_based(&bottom, alphabet).context("the second word")?;
    let table = GeneralizedPermutation::new(&top, &bottom)?.chi();
    let permutations = combinatorics::fisher_yates(&table)?.to_string();
    let mut answer = table_answer(&table)?;
    answer.text +=
        &format!("\n\npermutations of the second word that give this table: {permutations}");
    answer.json["permutations"] = permutations.into();
    Ok(answer)
}

pub fn rsk(matrix: &str, reader: &Reader) -> Result<Answer> {
    let table = reader.read(matrix, Shape::Any)?.table()?;
    let (mass, (height, width)) = (table.margins()?.mass() as f64, table.shape());
    let cost =
        Cost { steps: mass * (300.0 + 20.0 * height.min(width) as f64), bytes: 300.0 * mass };
    reader.limits.admit(&format!("a pair of tableaux with {mass} cells"), cost)?;
    let (p, q) = combinatorics::rsk(&table);
    let text = format!("shape {}\n\nP\n{p}\n\nQ\n{q}", p.shape());
    Ok(Answer::new(text, json!({"p": p.to_one_based(), "q": q.to_one_based()})))
}

pub fn rsk_inverse(p: &str, q: &str, reader: &Reader) -> Result<Answer> {
    let tableau = |name: &str, source: &str| {
        let rows = reader
            .read(source, Shape::Ragged)
            .and_then(|grid| grid.counts())
            .with_context(|| name.to_owned())?;
        Tableau::from_one_based(&rows)
            .with_context(|| format!("{name} ({:.40}) is not a tableau", name_of(source)))
    };
    let (p, q) = (tableau("P", p)?, tableau("Q", q)?);
    let shape = (q.alphabet(), p.alphabet());
    admit_table(shape, reader.limits)?;
    table_answer(&combinatorics::rsk_inverse(&p, &q, shape)?)
}

pub fn kostka(shape: &str, content: &str, limits: Limits) -> Result<Answer> {
    let shape = Partition::new(vector("the shape", shape)?).context("the shape")?;
    let number = combinatorics::kostka(&shape, &histogram("the content", content)?, limits)
        .context("the shape and the content")?;
    Ok(Answer::new(&number, json!({"kostka": number.to_string()})))
}

pub fn fisher(matrix: &str, side: Side, reader: &Reader) -> Result<Answer> {
    let table = reader.read(matrix, Shape::Any)?.table()?;
    let (alternative, name) = match side {
        Side::TwoSided => (Alternative::TwoSided, "two-sided"),
        Side::Less => (Alternative::Less, "less"),
        Side::Greater => (Alternative::Greater, "greater"),
    };
    let p = combinatorics::fisher_exact_test(&table, alternative, reader.limits)?;
    let shown = with_decimals(&p);
    let shown = match shown.split_once(" ≈ ") {
        Some((exact, decimals)) if exact.len() > 60 => {
            format!("≈ {decimals} (--json gives the exact fraction)")
        }
        _ => format!("= {shown}"),
    };
    Ok(Answer::new(
        format!("{}\n\np ({name}) {shown}", with_margins(&table, &table.margins()?)),
        json!({"p": p.to_string()}),
    ))
}
