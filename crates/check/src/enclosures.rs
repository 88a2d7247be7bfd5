//! Certificates of the kind `enclosures`.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use positrans_base::{Property, ensure};
use positrans_kernels::{Kernel, Points};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::ball::Ball;
use crate::checker::{Checker, Checking, Halt, at_step, needed, parse};
use crate::matrix::{Entries, entry_of};
use crate::{Accepted, Rejection, reject};

const MOST_BITS: usize = 1 << 15;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate<'a> {
    format: u64,
    kind: String,
    property: Property,
    verdict: String,
    size: usize,
    kernel: Option<Value>,
    points: Option<Vec<Vec<&'a str>>>,
    shift: Option<&'a str>,
    precision: usize,
    multiplier: &'a str,
    centres: Vec<Vec<&'a str>>,
    radii: Vec<Vec<&'a str>>,
    witness: Option<Vec<&'a str>>,
    value_between: Option<[&'a str; 2]>,
    rank: Option<usize>,
    kept: Option<Vec<usize>>,
    balance: Option<Vec<u32>>,
    #[serde(borrow)]
    proof: Option<&'a RawValue>,
}

/// The lower triangles of C and E, and m.
struct Stated {
    centres: Vec<Vec<BigInt>>,
    radii: Vec<Vec<BigInt>>,
    multiplier: BigInt,
}

impl Stated {
    /// Whether it has radii, and is over a power of two.
    fn is_rounded(&self) -> bool {
        self.multiplier.magnitude().count_ones() == 1
            && !self.radii.iter().flatten().all(Zero::is_zero)
    }

    fn entry(&self, i: usize, j: usize) -> Ball {
        let [centre, radius] =
            [&self.centres, &self.radii].map(|rows| rows[i.max(j)][i.min(j)].clone());
        Ball { centre, radius, denominator: self.multiplier.clone() }
    }
}

impl Checker {
    /// Checks a certificate that names its kernel and points.
    pub fn enclosures(&self, text: &str) -> Checking<Accepted> {
        let c: Certificate = parse(text)?;
        let (stated, Some(kernel), Some(rows)) = (self.stated(&c)?, &c.kernel, &c.points) else {
            return reject("format", "this kind needs a kernel and points");
        };
        let row = |row: &Vec<&str>| row.iter().map(|text| self.number("points", text)).collect();
        let rows: Vec<Vec<_>> = rows.iter().map(row).try_collect()?;
        ensure!("points", rows.len() == c.size, "there are {} points, not {}", rows.len(), c.size);
        let points = Points::new(&rows, self.limits).map_err(at_step("points"))?;
        let shift = c.shift.map(|text| self.number("format", text)).transpose()?;
        // A shift tells equal points apart.
        let (mut seen, labels) = (HashSet::new(), (0..c.size).map(|i| points.label(i)));
        let repeats = labels.map(|label| shift.is_none() && !seen.insert(label)).collect_vec();
        self.verdict(&c, &stated, &repeats)?;

        let kernel = self.kernel(kernel)?;
        let added = &Ball::exactly(&shift.clone().unwrap_or_default());
        let mut symmetrized = false;
        self.encloses(&c, &stated, |bits| {
            // Where the certificate has rounded, no common denominator is needed.
            let enclose = if stated.is_rounded() && kernel.formula.is_plainly_symmetric() {
                Kernel::enclose_rounded
            } else {
                Kernel::enclose_plainly
            };
            let own = enclose(&kernel, &points, bits, self.limits).map_err(at_step("kernel"))?;
            symmetrized = kernel.symmetrizes(&own);
            Ok(move |i, j| {
                let mut entry = entry_of(&own, i, j);
                if i == j {
                    entry.add(&BigInt::one(), added);
                }
                Ok(entry)
            })
        })?;

        let Certificate { property, verdict, rank, .. } = c;
        let size = Some(rows.len());
        let accepted = Accepted { property, verdict, size, rank, ..Accepted::default() };
        Ok(Accepted { kernel_confirmed: true, shift, symmetrized, ..accepted })
    }

    /// Checks one that stands within another, and must be about this matrix. Returns its rank.
    pub fn inner_enclosures<F: Entries>(
        &self,
        text: &str,
        property: Property,
        size: usize,
        own: impl FnMut(usize) -> Checking<F>,
    ) -> Checking<Option<usize>> {
        let c: Certificate = parse(text)?;
        let is_bare = c.kernel.is_none() && c.points.is_none() && c.shift.is_none();
        ensure!("format", is_bare, "a form names a kernel of its own");
        ensure!("format", c.property == property, "a form has the wrong property");
        ensure!("kernel", c.size == size, "a form does not have {size} rows");
        let stated = self.stated(&c)?;
        self.verdict(&c, &stated, &vec![false; size])?;
        self.encloses(&c, &stated, own).map(|()| c.rank)
    }

    fn stated(&self, c: &Certificate) -> Checking<Stated> {
        ensure!("format", (c.format, &*c.kind) == (2, "enclosures"), "this is of another kind");
        let triangle = |rows: &[Vec<&str>]| -> Checking<Vec<_>> {
            let is_triangle = rows.iter().map(Vec::len).eq(1..=c.size);
            ensure!("matrix", is_triangle, "this is not a triangle of {} rows", c.size);
            rows.iter().map(|row| self.integers("matrix", row)).collect()
        };
        let (centres, radii) = (triangle(&c.centres)?, triangle(&c.radii)?);
        let multiplier = self.integers("matrix", &[c.multiplier])?.remove(0);
        ensure!("matrix", multiplier.is_positive(), "the multiplier is not positive");
        ensure!("matrix", !radii.iter().flatten().any(Signed::is_negative), "a radius is negative");
        Ok(Stated { centres, radii, multiplier })
    }

    /// Every matrix within the enclosure, whose repeated points have equal rows, has the verdict.
    fn verdict(&self, c: &Certificate, stated: &Stated, repeats: &[bool]) -> Checking<()> {
        let refutes = c.witness.is_some() || c.value_between.is_some();
        let passes =
            c.rank.is_some() || c.kept.is_some() || c.balance.is_some() || c.proof.is_some();
        match &*c.verdict {
            "indefinite" if !passes => self.witness(c, stated),
            "definite" | "semidefinite" if !refutes => self.lower_bound(c, stated, repeats),
            other => reject("evidence", format!("these are not the keys of the verdict {other:?}")),
        }
    }

    fn witness(&self, c: &Certificate, stated: &Stated) -> Checking<()> {
        let v = self.integers("witness", needed(c.witness.as_ref(), "witness")?)?;
        let [low, high] =
            needed(c.value_between, "value_between")?.map(|text| self.number("witness", text));
        ensure!("witness", v.len() == c.size, "there are {} weights, not {}", v.len(), c.size);
        let mut form = Ball::whole(BigInt::ZERO);
        for (i, j) in iproduct!(0..c.size, 0..c.size) {
            form.add(&(&v[i] * &v[j]), &stated.entry(i, j));
            self.spend(200.0).and(self.pay_for(&form.centre))?;
        }
        let fails = form.shows_failure(&[low?, high?], c.property);
        ensure!("witness", fails, "vᵀGv is not between the stated ends, or they show no failure");
        let is_allowed = c.property == Property::Psd || v.iter().sum::<BigInt>().is_zero();
        ensure!("witness", is_allowed, "the weights do not sum to 0");
        Ok(())
    }

    /// On the kept rows, the proof is about C − D, or C + D for negative type.
    fn lower_bound(&self, c: &Certificate, stated: &Stated, repeats: &[bool]) -> Checking<()> {
        let listed = needed(c.kept.as_ref(), "kept")?;
        let balance = needed(c.balance.as_ref(), "balance")?;
        let (rank, proof) = (needed(c.rank, "rank")?, needed(c.proof, "proof")?.get());
        let vanishes =
            |i| c.property == Property::Psd && (0..c.size).all(|j| stated.entry(i, j).is_zero());
        let kept = (0..c.size).filter(|&i| !repeats[i] && !vanishes(i)).collect_vec();
        let are_listed = kept.iter().map(|i| i + 1).eq(listed.iter().copied());
        ensure!("kept", are_listed, "these are not the rows that are left");
        let is_balanced = balance.len() == kept.len() && balance.iter().all(|&t| t < 1 << 22);
        ensure!("kept", is_balanced, "there is not one small exponent for each row");

        let mut diagonal = vec![BigInt::ZERO; kept.len()];
        for (s, t) in iproduct!(0..kept.len(), 0..kept.len()) {
            let raised = stated.entry(kept[s], kept[t]).radius << balance[s];
            self.spend(200.0 + f64::from(balance[t] + balance[s]) / 8.0)
                .and(self.pay_for(&raised))?;
            diagonal[s] += Integer::div_ceil(&raised, &(BigInt::one() << balance[t]));
        }
        let sign = if c.property == Property::Psd { -1 } else { 1 };
        let bound = |s: usize, t: usize| {
            let moved = &diagonal[s] * if s == t { sign } else { 0 };
            Ok(Ball::whole(stated.entry(kept[s], kept[t]).centre + moved))
        };
        let checked = self.inner_matrix(proof, c.property, kept.len(), bound, "the proof")?;
        let is_definite = checked.verdict == "definite";
        let is_exact = diagonal.iter().all(Zero::is_zero);
        ensure!("rank", is_definite || is_exact, "the proof is not definite");
        let agrees = (is_definite && kept.len() == c.size) == (c.verdict == "definite");
        ensure!("rank", agrees, "the proof has another verdict");
        ensure!("rank", checked.rank == Some(rank), "the proof has another rank");
        Ok(())
    }

    /// Finer enclosures of our own lie within the stated ones.
    fn encloses<F: Entries>(
        &self,
        c: &Certificate,
        stated: &Stated,
        mut own: impl FnMut(usize) -> Checking<F>,
    ) -> Checking<()> {
        ensure!("kernel", c.precision <= MOST_BITS, "the precision is over {MOST_BITS} bits");
        let mut with =
            |bits| self.compare(c.size, |i, j| stated.entry(i, j), own(bits)?, "the enclosure");
        for bits in [c.precision + 32, 2 * c.precision + 64] {
            match with(bits) {
                Err(Halt::Rejected(Rejection { step: "kernel", .. })) => {}
                outcome => return outcome,
            }
        }
        with(4 * c.precision + 256)
    }
}
