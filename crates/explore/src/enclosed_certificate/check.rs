//! Checking them, which calls the kernel and the checker of format 1, and never the solver.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use positrans_base::meter::tick;
use positrans_certify::check::Rejection;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_combinatorics::Limits;
use positrans_kernels::{Points, parse_number};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::whole;
use crate::acceptance::{Accepted, Checking, at_step, check_matrix, ensure, integer, parse};
use crate::decide::bounds::{Bounds, essential};
use crate::decide::enclosed::{MOST_BITS, Refinable};
use crate::source::described_kernel;
use crate::{Enclosure, Interval};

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

impl Certificate<'_> {
    fn enclosure(&self) -> Checking<Enclosure> {
        ensure!(
            "format",
            (self.format, &*self.kind) == (2, "enclosures"),
            "expected format 2, of the kind \"enclosures\""
        );
        let triangle = |rows: &[Vec<&str>]| {
            ensure!(
                "matrix",
                rows.len() == self.size,
                "there are {} rows, not {}",
                rows.len(),
                self.size
            );
            let lower = rows
                .iter()
                .map(|row| row.iter().map(|text| integer("matrix", text)).collect())
                .try_collect()?;
            SymmetricMatrix::from_lower_triangle(lower, integer("matrix", self.multiplier)?)
                .map_err(at_step("matrix"))
        };
        ensure!(
            "matrix",
            self.radii.iter().flatten().all(|radius| !radius.starts_with('-')),
            "a radius is negative"
        );
        let mut stated = Enclosure::from(triangle(&self.centres)?);
        stated.radii = Some(triangle(&self.radii)?);
        Ok(stated)
    }

    /// Every matrix within the enclosure, whose equal points have equal rows, has the verdict.
    fn bears_out_its_verdict(&self, matrix: &Enclosure, originals: &[usize]) -> Checking<()> {
        let (refutes, passes) = (
            (&self.witness, self.value_between),
            (self.rank, &self.kept, &self.balance, self.proof),
        );
        match (&*self.verdict, refutes, passes) {
            ("indefinite", (Some(witness), Some(ends)), (None, None, None, None)) => {
                ensure!(
                    "witness",
                    witness.len() == self.size,
                    "the witness has {} entries, not {}",
                    witness.len(),
                    self.size
                );
                let v: Vec<_> =
                    witness.iter().map(|text| integer("witness", text)).try_collect()?;
                let [low, high] = ends.map(|text| parse_number(text).map_err(at_step("witness")));
                let (stated, found) = (Interval::new(low?, high?), matrix.form(&v));
                ensure!(
                    "witness",
                    stated.low <= found.low && found.high <= stated.high,
                    "vᵀGv {found}, which is not within the stated ends"
                );
                ensure!(
                    "witness",
                    stated.breaks(self.property),
                    "the stated ends do not have the sign of a failure"
                );
                ensure!(
                    "witness",
                    self.property == Property::Psd || v.iter().sum::<BigInt>().is_zero(),
                    "the weights do not sum to 0"
                );
            }
            (
                "definite" | "semidefinite",
                (None, None),
                (Some(rank), Some(kept), Some(balance), Some(proof)),
            ) => {
                let essential = essential(matrix, originals, self.property);
                ensure!(
                    "kept",
                    essential.iter().map(|i| i + 1).eq(kept.iter().copied()),
                    "these are not the rows that are left"
                );
                ensure!(
                    "kept",
                    balance.len() == kept.len() && balance.iter().all(|&t| t < 1 << 22),
                    "there is not one small exponent for each row"
                );
                let part = matrix.principal(&essential);

                let checked = check_matrix(
                    proof.get(),
                    &whole(
                        &Bounds::balanced(
                            &part,
                            self.property,
                            balance.iter().map(|&t| t.into()).collect(),
                        )
                        .lower_bound(),
                    ),
                    self.property,
                    "the proof",
                )?;
                ensure!(
                    "rank",
                    checked.verdict == "definite" || part.radii.is_none(),
                    "the worst case is not definite"
                );
                let is_definite = checked.verdict == "definite" && kept.len() == self.size;
                ensure!(
                    "rank",
                    checked.rank == Some(rank) && is_definite == (self.verdict == "definite"),
                    "the proof has another rank or verdict"
                );
            }
            _ => ensure!(
                "evidence",
                false,
                "these are not the keys of the verdict {:?}",
                self.verdict
            ),
        }
        Ok(())
    }

    /// Finer enclosures from the source lie within the stated ones.
    fn encloses(&self, stated: &Enclosure, source: Refinable) -> Checking<()> {
        ensure!(
            "kernel",
            self.precision <= 2 * MOST_BITS,
            "the precision is past the limit of {}",
            2 * MOST_BITS
        );
        let mut outside = None;
        for bits in [self.precision + 32, 2 * self.precision + 64, 4 * self.precision + 256] {
            let own = source(bits).map_err(at_step("kernel"))?;
            ensure!("kernel", own.size() == self.size, "there should be {} rows", own.size());
            let (m, n) = (stated.centres.denominator(), own.centres.denominator());
            let leaves = |&(i, j): &(usize, usize)| {
                tick(300.0);
                (own.centres.numerator(i, j) * m - stated.centres.numerator(i, j) * n).abs()
                    + own.radius(i, j) * m
                    > stated.radius(i, j) * n
            };
            outside = (0..self.size)
                .flat_map(|i| (0..=i).map(move |j| (i + 1, j + 1)))
                .find(|&(i, j)| leaves(&(i - 1, j - 1)));
            if outside.is_none() || own.radii.is_none() {
                break;
            }
        }
        ensure!(
            "kernel",
            outside.is_none(),
            "the kernel's value is not within the enclosure at row and column {:?}",
            outside.unwrap_or_default()
        );
        Ok(())
    }
}

/// Checks a certificate that names its kernel and points.
pub(crate) fn check(text: &str, limits: Limits) -> Checking<Accepted> {
    let c: Certificate = parse(text)?;
    let (stated, Some(kernel), Some(rows)) = (c.enclosure()?, &c.kernel, &c.points) else {
        return Err(Rejection {
            step: "format",
            reason: "this kind needs a kernel and points".into(),
        }
        .into());
    };
    let rows: Vec<_> = rows
        .iter()
        .map(|row| row.iter().map(|text| parse_number(text)).collect())
        .try_collect()
        .map_err(at_step("points"))?;
    ensure!("points", rows.len() == c.size, "there are {} points for {} rows", rows.len(), c.size);
    let (points, shift) = (
        Points::new(&rows, limits).map_err(at_step("points"))?,
        c.shift.map(parse_number).transpose().map_err(at_step("format"))?,
    );
    c.bears_out_its_verdict(
        &stated,
        &if shift.is_none() { points.originals() } else { Vec::new() },
    )?;
    let kernel = described_kernel(kernel, limits).map_err(at_step("kernel"))?;
    let source = |bits| {
        let own = kernel.enclose(&points, bits, limits)?;
        Ok(if let Some(shift) = &shift { own.plus_identity(shift, limits)? } else { own })
    };
    c.encloses(&stated, &source)?;
    Ok(Accepted {
        property: c.property,
        size: Some(c.size),
        rank: c.rank,
        verdict: c.verdict,
        kernel_confirmed: true,
        scope: None,
    })
}

/// Checks one that stands within another and must be about this source. Returns its rank.
pub(crate) fn check_within(
    text: &str,
    source: Refinable,
    property: Property,
) -> Checking<Option<usize>> {
    let c: Certificate = parse(text)?;
    ensure!(
        "format",
        c.property == property && c.kernel.is_none() && c.points.is_none() && c.shift.is_none(),
        "a form has the wrong property, or a kernel of its own"
    );
    let stated = c.enclosure()?;
    c.bears_out_its_verdict(&stated, &[])?;
    c.encloses(&stated, source).map(|()| c.rank)
}
