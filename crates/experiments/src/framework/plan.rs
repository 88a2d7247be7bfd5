//! A check as a list of independent units.

use std::fmt;

use itertools::Itertools;

use super::{Finding, Outcome, Step, Stop, Tally};

/// Pairs (d, N) of a number of bins and a mass. Each entry covers the d after the previous
/// entry's, up to its own, with every N from 0 to its own.
#[derive(Clone, Copy)]
pub(crate) struct Sizes(pub &'static [(usize, u64)]);

impl Sizes {
    /// Enough to refute a wrong variant.
    pub const SMALL: Sizes = Sizes(&[(3, 3)]);

    pub fn iter(self) -> impl Iterator<Item = (usize, u64)> {
        self.spans().flat_map(|(first, last, mass)| (first..=last).cartesian_product(0..=mass))
    }

    /// Whether (d, N) is the far corner of an entry.
    pub fn ends_at(self, d: usize, mass: u64) -> bool {
        self.0.contains(&(d, mass))
    }

    fn spans(self) -> impl Iterator<Item = (usize, usize, u64)> {
        self.0
            .iter()
            .scan(1, |first, &(last, mass)| Some((std::mem::replace(first, last + 1), last, mass)))
    }
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = |(first, last, mass)| {
            format!("d {} {last}, N ≤ {mass}", if first == last { "=" } else { "≤" })
        };
        f.write_str(&self.spans().map(span).join("; "))
    }
}

/// A piece of a check that depends on no other.
pub(crate) struct Unit {
    /// What it covers or, for a control, the wrong statement.
    pub label: String,
    pub is_control: bool,
    check: Box<dyn Fn(&mut Tally) -> Step>,
}

impl Unit {
    pub fn run(&self) -> Outcome {
        let mut tally = Tally::default();
        let step = (self.check)(&mut tally);
        tally.into_outcome(step)
    }
}

/// The units of one claim.
pub(crate) struct Plan {
    /// The range in a few words, for tables.
    pub range: String,
    /// How it is checked, and what one case is.
    pub method: String,
    /// The heading over the rows that the units record.
    pub columns: &'static [&'static str],
    pub units: Vec<Unit>,
}

impl Plan {
    pub fn new(range: impl ToString, method: impl ToString) -> Plan {
        Plan {
            range: range.to_string(),
            method: method.to_string(),
            columns: &[],
            units: Vec::new(),
        }
    }

    pub fn columns(self, columns: &'static [&'static str]) -> Plan {
        Plan { columns, ..self }
    }

    pub fn unit(
        mut self,
        label: impl ToString,
        check: impl Fn(&mut Tally) -> Step + 'static,
    ) -> Plan {
        self.units.push(Unit {
            label: label.to_string(),
            is_control: false,
            check: Box::new(check),
        });
        self
    }

    /// One unit for each (d, N).
    pub fn over(
        self,
        sizes: Sizes,
        check: impl Fn(&mut Tally, usize, u64) -> Step + Copy + 'static,
    ) -> Plan {
        sizes.iter().fold(self, |plan, (d, n)| {
            plan.unit(format!("d = {d}, N = {n}"), move |tally| check(tally, d, n))
        })
    }

    /// A deliberately wrong variant, which the same code must refute.
    pub fn control(
        mut self,
        statement: &str,
        check: impl Fn(&mut Tally) -> Step + 'static,
    ) -> Plan {
        self.units.push(Unit {
            label: statement.to_owned(),
            is_control: true,
            check: Box::new(check),
        });
        self
    }

    /// A control that goes through [`Sizes::SMALL`].
    pub fn small_control(
        self,
        statement: &str,
        check: impl Fn(&mut Tally, usize, u64) -> Step + 'static,
    ) -> Plan {
        self.control(statement, move |tally| {
            Sizes::SMALL.iter().try_for_each(|(d, n)| check(tally, d, n))
        })
    }

    /// Turns each unit, controls included, into the claim that its check fails somewhere: a
    /// counterexample is then the witness, and a range without one is the refutation.
    pub fn seeking_a_witness(mut self) -> Plan {
        let invert = |Unit { label, is_control, check }| {
            let check = move |tally: &mut Tally| match check(tally) {
                Err(Stop::Refuted(witness)) => {
                    tally.witness = Some(*witness);
                    Ok(())
                }
                Ok(()) => Err(Finding::new(
                    "Every case in the range passes, so it has no witness.",
                    serde_json::json!({}),
                )
                .into()),
                undecided => undecided,
            };
            Unit { label, is_control, check: Box::new(check) }
        };
        self.units = self.units.into_iter().map(invert).collect();
        self
    }
}
