//! A set of points on which a kernel fails, and its arithmetic.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use positrans_certify::{Property, Verdict, Witness};
use positrans_combinatorics::Limits;
use positrans_kernels::{Kernel, Points};
use serde_json::{Value, json};

use crate::document::{Block, plain_text, row, strings, tuple};
use crate::{Enclosure, Interval, Provenance, Result, Ruling, Settled, points_json, require};

/// The most points whose matrix is shown in full.
const SHOWN_IN_FULL: usize = 10;
/// The most distinct values by which a longer sum is grouped.
const MOST_GROUPS: usize = 40;

/// How far a counterexample has been shrunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Minimality {
    /// It is not known to be irreducible.
    Unshrunk,
    /// No one of its points can be dropped.
    Irreducible,
    /// Every set of one point fewer, from the same Gram matrix, was tried and passes.
    Smallest,
}

impl Minimality {
    /// `unshrunk`, `irreducible` or `smallest`.
    pub fn name(self) -> &'static str {
        match self {
            Minimality::Unshrunk => "unshrunk",
            Minimality::Irreducible => "irreducible",
            Minimality::Smallest => "smallest",
        }
    }
}

/// Rational points, and integer weights at which a property fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// The property that fails.
    pub property: Property,
    /// The points.
    pub points: Points,
    /// Their Gram matrix G.
    pub matrix: Enclosure,
    /// The weights v.
    pub witness: Vec<BigInt>,
    /// What is known about smaller sets.
    pub minimality: Minimality,
    /// How many points they were chosen from.
    pub among: usize,
    /// The precision of the matrix.
    pub(crate) bits: usize,
}

/// The sign of a failure, and what it means.
pub(crate) fn conclusion(property: Property) -> (&'static str, &'static str) {
    match property {
        Property::Psd => ("< 0", "so G is not positive semidefinite"),
        Property::NegativeType => ("> 0", "and the weights sum to 0, so G is not of negative type"),
    }
}

impl Refutation {
    /// vᵀGv.
    pub fn value(&self) -> Interval {
        self.matrix.form(&self.witness).shortened()
    }

    /// On fewer points the matrix may be rational, and more digits are cheap.
    pub(crate) fn refined(mut self, kernel: &Kernel, limits: Limits) -> Result<Refutation> {
        if self.matrix.radii.is_some() {
            self.bits += 64;
            self.matrix = kernel.enclose(&self.points, self.bits, limits)?;
        }
        Ok(self)
    }

    /// An object with the keys `points`, `witness`, `value` or `value_between`, and `minimality`.
    pub fn to_json(&self) -> Value {
        let mut json =
            json!({"points": points_json(&self.points), "witness": strings(&self.witness)});
        self.value().record("value", &mut json);
        json["minimality"] = self.minimality.name().into();
        json
    }

    /// The certificate. It names the kernel if one is given, as it must unless it is of format 1.
    pub fn certificate(&self, kernel: Option<&Kernel>) -> Result<String> {
        let Refutation { property, bits, ref points, .. } = *self;
        let (weights, value) = (self.witness.clone(), self.value());
        require!(value.breaks(property), "these weights show no failure");
        let ruling = Ruling::Decided(Verdict::Indefinite(Witness { weights, value: value.low }));
        let kernel = kernel.map(|kernel| kernel.leading(points.dimension().max(1))).transpose()?;
        let origin = kernel.as_ref().map(|kernel| Provenance { kernel, points, shift: None });
        Settled { ruling, matrix: self.matrix.clone(), bits, property, proof: None }
            .certificate(origin, Limits::NONE)
    }

    /// The arithmetic, as plain text.
    pub fn arithmetic(&self) -> String {
        plain_text(self.steps())
    }

    fn labels(&self) -> Vec<String> {
        let counts = self.points.histograms();
        let label = |i| counts.map_or_else(|| self.points.label(i), |all| label(all[i].counts()));
        (0..self.points.len()).map(label).collect()
    }

    #[doc(hidden)]
    pub fn summary(&self) -> String {
        let (size, value) = (self.points.len(), self.value());
        let value = if value.exact().is_some_and(|value| value.to_string().len() > 24) {
            conclusion(self.property).0.into()
        } else {
            value.to_string()
        };
        if size <= 4 {
            let (points, weights) = (self.labels().join(", "), self.witness.iter().join(", "));
            return format!("The points {points} with weights {weights} give vᵀGv {value}.");
        }
        format!(
            "Integer weights on {size} points in dimension {} give vᵀGv {value}.",
            self.points.dimension()
        )
    }

    #[doc(hidden)]
    pub fn steps(&self) -> Vec<Block> {
        let (size, among, value) = (self.points.len(), self.among, self.value());
        let minimality = match self.minimality {
            Minimality::Unshrunk => "The set is not known to be irreducible.".to_owned(),
            Minimality::Irreducible => {
                "The set is irreducible: none of its points can be dropped.".to_owned()
            }
            Minimality::Smallest if size == 1 => "One point is enough.".to_owned(),
            Minimality::Smallest => format!(
                "It was found in a matrix of {among} points, where no smaller set fails: every set of {} was tried.",
                size - 1
            ),
        };
        let mut steps =
            if size <= SHOWN_IN_FULL { self.row_by_row() } else { self.value_by_value() };
        let (relation, meaning) = conclusion(self.property);
        let lead = value.exact().map_or("From proved enclosures of the entries, the", |_| "The");
        let lead = format!("{lead} total is");
        steps.push(Block::Text(format!("{lead} vᵀGv {value} {relation}, {meaning}. {minimality}")));
        steps
    }

    fn row_by_row(&self) -> Vec<Block> {
        let labels = self.labels();
        let mut rows = vec![[row!["point"], labels.clone(), row!["v", "Gv", "v·Gv"]].concat()];
        for (i, weight) in self.witness.iter().enumerate() {
            let times = |factor: &BigInt| {
                let terms = self.witness.iter().enumerate().map(|(j, v)| (i, j, v * factor));
                self.matrix.combination(terms).briefly()
            };
            let entries = (0..labels.len()).map(|j| self.matrix.entry(i, j).briefly()).collect();
            rows.push(
                [row![labels[i]], entries, row![weight, times(&1.into()), times(weight)]].concat(),
            );
        }
        let lead = "Each line gives a point, its row of the matrix G, its weight v, the row times the weights, and that times v.";
        vec![Block::Text(lead.into()), Block::Table(rows)]
    }

    fn value_by_value(&self) -> Vec<Block> {
        let by_weight = self.witness.iter().zip(self.labels()).into_group_map();
        let list = |(weight, points): (&BigInt, Vec<String>)| {
            Block::Text(format!("Weight {weight}: {}.", points.join(", ")))
        };
        let mut steps =
            by_weight.into_iter().sorted_by(|a, b| b.0.cmp(a.0)).map(list).collect_vec();
        let mut groups = BTreeMap::<&BigInt, ((usize, usize), u64, BigInt)>::new();
        for ((i, x), (j, y)) in
            itertools::iproduct!(self.witness.iter().enumerate(), self.witness.iter().enumerate())
        {
            let value = self.matrix.centres.numerator(i, j);
            let (_, pairs, sum) = groups.entry(value).or_insert(((i, j), 0, BigInt::ZERO));
            *pairs += 1;
            *sum += x * y;
        }
        if groups.len() <= MOST_GROUPS {
            let mut rows =
                vec![row!["k(a,b)", "ordered pairs", "sum of v(a)·v(b)", "contribution"]];
            for ((i, j), pairs, sum) in groups.into_values() {
                let share = self.matrix.combination([(i, j, sum.clone())]);
                rows.push(row![self.matrix.entry(i, j).briefly(), pairs, sum, share.briefly()]);
            }
            steps.extend([
                Block::Text("Group the pairs of points by the kernel's value.".into()),
                Block::Table(rows),
            ]);
        }
        steps
    }
}

/// A point as a tuple or, if it is long and mostly zero, as a sum of unit vectors.
fn label(point: &[u64]) -> String {
    let terms = (1..).zip(point).filter(|(_, count)| **count > 0).collect_vec();
    if point.len() <= 8 || terms.is_empty() || terms.len() * 3 > point.len() {
        return tuple(point);
    }
    let lowered = |digit: u8| char::from_u32(0x2080 + u32::from(digit - b'0'));
    let subscript = |bin: usize| bin.to_string().bytes().filter_map(lowered).join("");
    let term = |&(bin, count): &(usize, &u64)| match count {
        1 => format!("e{}", subscript(bin)),
        _ => format!("{count}e{}", subscript(bin)),
    };
    terms.iter().map(term).join("+")
}
