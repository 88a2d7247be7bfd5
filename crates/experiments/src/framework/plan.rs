//! A check as a list of independent units.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Finding, Outcome, Step, Stop, Tally};

/// Pairs (d, N) of a number of bins and a mass. Each entry covers the d after the previous
/// entry's, up to its own, with every N from 0 to its own, which is at least 1.
#[derive(Clone, Copy)]
pub(crate) struct Sizes(pub &'static [(usize, u64)]);

impl Sizes {
    /// Enough to refute a wrong variant.
    pub const SMALL: Sizes = Sizes(&[(3, 3)]);

    pub fn iter(self) -> impl Iterator<Item = (usize, u64)> {
        self.spans().flat_map(|(first, last, mass)| (first..=last).cartesian_product(0..=mass))
    }

    /// The same pairs in batches that are worth saving: the heaviest masses of each entry's last d
    /// stand alone, and the rest of each d go together.
    pub fn batches(self) -> Vec<Batch> {
        let mut batches = Vec::new();
        for (first, last, mass) in self.spans() {
            batches.extend((first..last).map(|d| Batch { d, masses: 0..=mass }));
            let light = mass - 1 - mass / 8;
            batches.push(Batch { d: last, masses: 0..=light });
            batches.extend((light + 1..=mass).map(|n| Batch { d: last, masses: n..=n }));
        }
        batches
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

/// Some consecutive masses for one d.
#[derive(Clone)]
pub(crate) struct Batch {
    pub d: usize,
    pub masses: RangeInclusive<u64>,
}

impl fmt::Display for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = if self.masses.start() == self.masses.end() { "=" } else { "≤" };
        write!(f, "d = {}, N {relation} {}", self.d, self.masses.end())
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

    /// Units that together check each (d, N).
    pub fn over(
        self,
        sizes: Sizes,
        check: impl Fn(&mut Tally, usize, u64) -> Step + Copy + 'static,
    ) -> Plan {
        self.over_batches("", sizes.batches(), check)
    }

    /// One unit for each batch, with a label that starts with `prefix`.
    pub fn over_batches(
        self,
        prefix: &str,
        batches: impl IntoIterator<Item = Batch>,
        check: impl Fn(&mut Tally, usize, u64) -> Step + Copy + 'static,
    ) -> Plan {
        batches.into_iter().fold(self, |plan, batch| {
            plan.unit(format!("{prefix}{batch}"), move |tally| {
                batch.masses.clone().try_for_each(|n| check(tally, batch.d, n))
            })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_cover_every_size_once_from_one_bin_and_no_mass() {
        let sizes = Sizes(&[(2, 30), (3, 1), (5, 8)]);
        let expected = [(1, 30), (2, 30), (3, 1), (4, 8), (5, 8)]
            .map(|(d, most)| (0..=most).map(move |n| (d, n)));
        assert!(sizes.iter().eq(expected.into_iter().flatten()));
        assert!(
            sizes
                .batches()
                .into_iter()
                .flat_map(|Batch { d, masses }| masses.map(move |n| (d, n)))
                .eq(sizes.iter())
        );
        assert_eq!(sizes.to_string(), "d ≤ 2, N ≤ 30; d = 3, N ≤ 1; d ≤ 5, N ≤ 8");
    }
}
