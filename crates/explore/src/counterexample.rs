//! A set of points on which a kernel fails, and its arithmetic.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use positrans_certify::{Decision, Property, SymmetricMatrix};
use positrans_kernels::Kernel;
use serde_json::{Value, json};

use crate::document::{Block, plain_text, row, tuple};
use crate::{Error, certificate_source};

/// The most points whose matrix is shown in full.
const SHOWN_IN_FULL: usize = 10;
/// The most distinct values by which a longer sum is grouped.
const MOST_GROUPS: usize = 40;

/// How far a counterexample has been shrunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Minimality {
    /// Shrinking did not finish.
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

/// Points and integer weights at which a property fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The property that fails.
    pub property: Property,
    /// The points.
    pub points: Vec<Vec<u64>>,
    /// Their Gram matrix G.
    pub matrix: SymmetricMatrix,
    /// The weights v.
    pub witness: Vec<BigInt>,
    /// vᵀGv.
    pub value: BigRational,
    /// What is known about smaller sets.
    pub minimality: Minimality,
    /// How many points they were chosen from.
    pub among: usize,
}

impl Counterexample {
    /// An object with the keys `points`, `witness`, `value` and `minimality`.
    pub fn to_json(&self) -> Value {
        json!({
            "points": self.points,
            "witness": self.witness.iter().map(BigInt::to_string).collect_vec(),
            "value": self.value.to_string(),
            "minimality": self.minimality.name(),
        })
    }

    /// The certificate, naming the kernel if one is given.
    pub fn certificate(&self, kernel: Option<&Kernel>) -> Result<String, Error> {
        let bins = self.points.first().map_or(1, Vec::len);
        let source = kernel
            .map(|kernel| certificate_source(&kernel.leading(bins)?, self.points.clone()))
            .transpose()?;
        let decision = Decision::from_witness(&self.matrix, self.property, self.witness.clone());
        let decision =
            decision.ok_or_else(|| Error::Invalid("these weights show no failure".into()))?;
        Ok(decision.certificate(source.as_ref()))
    }

    /// The arithmetic, as plain text.
    pub fn arithmetic(&self) -> String {
        plain_text(self.steps())
    }

    #[doc(hidden)]
    pub fn summary(&self) -> String {
        let (size, value) = (self.points.len(), self.value.to_string());
        let value =
            if value.len() <= 24 { format!("= {value}") } else { self.relation().to_owned() };
        if size <= 4 {
            let points = self.points.iter().map(|point| label(point)).join(", ");
            return format!(
                "The points {points} with weights {} give vᵀGv {value}.",
                self.witness.iter().join(", ")
            );
        }
        format!(
            "Integer weights on {size} points in dimension {} give vᵀGv {value}.",
            self.points[0].len()
        )
    }

    fn relation(&self) -> &'static str {
        if self.property == Property::Psd { "< 0" } else { "> 0" }
    }

    #[doc(hidden)]
    pub fn steps(&self) -> Vec<Block> {
        let (size, among) = (self.points.len(), self.among);
        let minimality = match self.minimality {
            Minimality::Unshrunk => "The set has not been shrunk.".to_owned(),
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
        let meaning = match self.property {
            Property::Psd => "so G is not positive semidefinite",
            Property::NegativeType => "and the weights sum to 0, so G is not of negative type",
        };
        steps.push(Block::Text(format!(
            "The total is vᵀGv = {} {}, {meaning}. {minimality}",
            self.value,
            self.relation()
        )));
        steps
    }

    fn row_by_row(&self) -> Vec<Block> {
        let labels = self.points.iter().map(|point| label(point)).collect_vec();
        let mut rows = vec![[row!["point"], labels.clone(), row!["v", "Gv", "v·Gv"]].concat()];
        for (i, weight) in self.witness.iter().enumerate() {
            let entries = (0..labels.len()).map(|j| self.matrix.entry(i, j)).collect_vec();
            let image: BigRational = entries.iter().zip(&self.witness).map(|(g, v)| g * v).sum();
            let entries = entries.iter().map(BigRational::to_string).collect();
            rows.push([row![labels[i]], entries, row![weight, image, &image * weight]].concat());
        }
        let lead = "Each line gives a point, its row of the matrix G, its weight v, the row times the weights, and that times v.";
        vec![Block::Text(lead.into()), Block::Table(rows)]
    }

    fn value_by_value(&self) -> Vec<Block> {
        let by_weight =
            self.points.iter().zip(&self.witness).into_group_map_by(|(_, weight)| *weight);
        let list = |(weight, points): (&BigInt, Vec<(&Vec<u64>, _)>)| {
            Block::Text(format!(
                "Weight {weight}: {}.",
                points.iter().map(|(point, _)| label(point)).join(", ")
            ))
        };
        let mut steps =
            by_weight.into_iter().sorted_by(|a, b| b.0.cmp(a.0)).map(list).collect_vec();
        let mut groups = BTreeMap::<&BigInt, ((usize, usize), u64, BigInt)>::new();
        for ((i, x), (j, y)) in
            itertools::iproduct!(self.witness.iter().enumerate(), self.witness.iter().enumerate())
        {
            let (_, pairs, sum) =
                groups.entry(self.matrix.numerator(i, j)).or_insert(((i, j), 0, BigInt::ZERO));
            *pairs += 1;
            *sum += x * y;
        }
        if groups.len() <= MOST_GROUPS {
            let mut rows =
                vec![row!["k(a,b)", "ordered pairs", "sum of v(a)·v(b)", "contribution"]];
            for ((i, j), pairs, sum) in groups.into_values() {
                let value = self.matrix.entry(i, j);
                rows.push(row![value, pairs, sum, &value * &sum]);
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
pub fn label(point: &[u64]) -> String {
    let terms = (1..).zip(point).filter(|(_, count)| **count > 0).collect_vec();
    if point.len() <= 8 || terms.is_empty() || terms.len() * 3 > point.len() {
        return tuple(point);
    }
    let subscript = |bin: usize| {
        bin.to_string()
            .bytes()
            .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0')))
            .join("")
    };
    let term = |&(bin, count): &(usize, &u64)| match count {
        1 => format!("e{}", subscript(bin)),
        _ => format!("{count}e{}", subscript(bin)),
    };
    terms.iter().map(term).join("+")
}
