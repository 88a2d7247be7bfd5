//! Writing a decision as a certificate. The manual's page on certificates gives the format.

use itertools::Itertools;
use num_bigint::BigInt;

use positrans_base::meter::{announce, tick};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::check::{Evidence, Positive, Rejection, Row, Statement};
use crate::{Decision, Property, Verdict};

/// Where a matrix came from. This crate only carries it along.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// A description of the kernel.
    pub kernel: Value,
    /// The points, one for each row.
    pub points: Vec<Vec<u64>>,
}

fn strings<T: std::fmt::Display>(values: impl IntoIterator<Item = T>) -> String {
    let text = format!(
        "[{}]",
        values.into_iter().format_with(",", |value, f| f(&format_args!("\"{value}\"")))
    );
    tick(8.0 * text.len() as f64);
    text
}

fn rows(count: usize, row: impl Fn(usize) -> String + Send + Sync) -> String {
    let rows: Vec<String> = (0..count).into_par_iter().with_min_len(32).map(row).collect();
    format!("[{}\n  ]", rows.into_iter().format_with(",", |row, f| f(&format_args!("\n    {row}"))))
}

impl Decision<'_> {
    /// Puts the verdict and its evidence before the checker, with no text in between.
    pub fn confirm(&self) -> Result<(), Rejection> {
        let evidence = match (&self.verdict, &self.evidence) {
            (Verdict::Indefinite(witness), _) => Evidence::Witness {
                v: witness.weights.clone(),
                value: witness.value.clone().into_raw(),
            },
            (_, None) => {
                return Err(Rejection { step: "evidence", reason: "there is none".into() });
            }
            (verdict, Some(evidence)) => {
                let (scales, factor_weight) = evidence.factor.scales();
                Evidence::Positive(Positive {
                    definite: matches!(verdict, Verdict::Definite { .. }),
                    rank: verdict.rank().unwrap_or_default(),
                    pivots: evidence.pivots.iter().map(|i| i + 1).collect(),
                    scales,
                    factor_weight,
                    factor: (0..evidence.pivots.len())
                        .map(|i| Row::new(evidence.factor.row(i).collect()))
                        .collect(),
                    null_vectors: evidence.null_vectors.clone(),
                })
            }
        };
        let statement = Statement {
            negative_type: self.property == Property::NegativeType,
            size: self.matrix.size(),
            a: &|i, j| self.matrix.integer(i, j).into_owned(),
            multiplier: self.matrix.denominator(),
            evidence,
        };
        announce("checking the verdict", (self.matrix.size() as f64).powi(3) / 6.0);
        statement.check(&|steps| tick(steps as f64))
    }

    /// The certificate, as JSON with one row of a matrix on each line.
    pub fn certificate(&self, source: Option<&Source>) -> String {
        let (matrix, size) = (self.matrix, self.matrix.size());
        announce("writing the certificate", 400.0 * (size as f64).powi(2));
        let mut fields = vec![
            ("format", json!(1).to_string()),
            ("property", json!(self.property).to_string()),
            ("verdict", json!(self.verdict.name()).to_string()),
            ("size", size.to_string()),
        ];
        fields.extend(self.verdict.rank().map(|rank| ("rank", rank.to_string())));
        if let Some(Source { kernel, points }) = source {
            let checksum = points
                .iter()
                .flatten()
                .fold(0, |sum, &x| (sum * 1_000_003 + u128::from(x)) % ((1 << 61) - 1));
            fields.extend([
                ("kernel", kernel.to_string()),
                ("points", json!(points).to_string()),
                ("points_checksum", format!("\"{checksum}\"")),
            ]);
        }
        let row_sum = |i| (0..size).map(|j| matrix.integer(i, j).into_owned()).sum::<BigInt>();
        fields.extend([
            ("matrix", rows(size, |i| strings((0..size).map(|j| matrix.entry(i, j))))),
            ("multiplier", format!("\"{}\"", matrix.denominator())),
            ("row_sums", strings((0..size).map(row_sum))),
        ]);
        if let Some(witness) = self.verdict.witness() {
            fields.extend([
                ("witness", strings(&witness.weights)),
                ("value", format!("\"{}\"", witness.value)),
            ]);
        }
        if let Some(evidence) = &self.evidence {
            let (scales, weight) = evidence.factor.scales();
            fields.extend([
                ("pivots", json!(evidence.pivots.iter().map(|i| i + 1).collect_vec()).to_string()),
                ("scales", strings(scales)),
                ("factor_weight", format!("\"{weight}\"")),
                ("factor", rows(evidence.pivots.len(), |i| strings(evidence.factor.row(i)))),
            ]);
            if !evidence.null_vectors.is_empty() {
                fields.push((
                    "null_vectors",
                    rows(evidence.null_vectors.len(), |i| strings(&evidence.null_vectors[i])),
                ));
            }
        }
        let lines = fields
            .iter()
            .format_with(",\n", |(key, value), f| f(&format_args!("  \"{key}\": {value}")));
        format!("{{\n{lines}\n}}\n")
    }
}
