//! The certificate of a verdict on one matrix, rational or enclosed.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use positrans_certify::layout::{Layout, quoted};
use positrans_certify::{Decision, SymmetricMatrix, Verdict};
use positrans_combinatorics::{Cost, Limits};
use positrans_kernels::{Kernel, Points};
use serde_json::json;

use super::kernel::description;
use crate::decide::bounds::{Bounds, essential};
use crate::decide::decider::most;
use crate::{Error, Result, Settled, certificate_source, coordinates};

/// Where a matrix came from.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    /// The kernel.
    pub kernel: &'a Kernel,
    /// Its points.
    pub points: &'a Points,
    /// What was added to the diagonal.
    pub shift: Option<&'a BigRational>,
}

impl Settled {
    /// Format 1 serves a rational matrix, unless it would have to name points that are not natural.
    #[doc(hidden)]
    pub fn certificate(&self, origin: Option<Provenance>, limits: Limits) -> Result<String> {
        let Some(verdict) = self.verdict() else {
            return Err(Error::Invalid("a matrix that is undecided has no certificate".into()));
        };
        // Decimal digits take 2.4 times the room, and the text is held twice as it is joined.
        let bytes = 5.0 * self.matrix.centres.bytes();
        limits.admit("a certificate of this matrix", Cost { steps: bytes, bytes })?;
        let origin = origin.filter(|origin| !origin.kernel.formula.is_opaque());
        let source = match origin.map(|origin| (origin, origin.points.histograms())) {
            _ if self.matrix.radii.is_some() => return self.enclosures(verdict, origin, limits),
            Some((_, None)) => return self.enclosures(verdict, origin, limits),
            Some((Provenance { kernel, shift: None, .. }, Some(points))) => {
                Some(certificate_source(kernel, coordinates(points))?)
            }
            _ => None,
        };
        let matrix = &self.matrix.centres;
        let failure = verdict
            .witness()
            .and_then(|v| Decision::from_witness(matrix, self.property, v.weights.clone()));
        let proof = failure.as_ref().map(|decision| &decision.proof).or(self.proof.as_deref());
        let proof = proof.ok_or_else(|| Error::Invalid("these weights show no failure".into()))?;
        let all = (0..matrix.size()).collect_vec();
        Ok(proof.lifted(matrix, &all, most(limits))?.certificate(matrix, source.as_ref()))
    }

    fn enclosures(
        &self,
        verdict: &Verdict,
        origin: Option<Provenance>,
        limits: Limits,
    ) -> Result<String> {
        let Settled { matrix, property, .. } = self;
        let (size, mut layout) = (matrix.size(), Layout::default());
        layout.keys(json!({"format": 2, "kind": "enclosures", "property": property, "verdict": verdict.name(), "size": size}));
        if let Some(Provenance { kernel, points, shift }) = origin {
            layout.keys(json!({"kernel": description(kernel, points.dimension())?, "shift": shift.map(ToString::to_string)}));
            layout.rows("points", size, |i| quoted(points.coordinates(i)));
        }
        layout.keys(
            json!({"precision": self.bits, "multiplier": matrix.centres.denominator().to_string()}),
        );
        layout.rows("centres", size, |i| quoted((0..=i).map(|j| matrix.centres.integer(i, j))));
        layout.rows("radii", size, |i| quoted((0..=i).map(|j| matrix.radius(i, j))));
        if let Some(witness) = verdict.witness() {
            let value = matrix.form(&witness.weights).shortened();
            layout.key("witness", quoted(&witness.weights));
            layout.key("value_between", quoted([value.low, value.high]));
            return Ok(layout.finish());
        }
        let unshifted = origin.filter(|origin| origin.shift.is_none());
        let originals = unshifted.map(|origin| origin.points.originals()).unwrap_or_default();
        let kept = essential(matrix, &originals, *property);
        let part = matrix.principal(&kept);
        let bounds = Bounds::new(&part, *property);
        let (lower, rows) = (bounds.lower_bound(), kept.iter().map(|i| i + 1).collect_vec());
        let whole = SymmetricMatrix::over(&BigInt::one(), kept.len(), |i, j| {
            lower.integer(i, j).into_owned()
        });
        let proof = self
            .proof
            .as_deref()
            .ok_or_else(|| Error::Invalid("this verdict has no proof".into()))?;
        // A rational matrix was decided with all its rows, and any other on those that are kept.
        let proof = match matrix.radii {
            None => proof.lifted(&matrix.centres, &kept, most(limits))?,
            Some(_) => proof.lifted(&whole, &(0..kept.len()).collect_vec(), most(limits))?,
        };
        let proof = proof.certificate(&whole, None);
        layout.keys(json!({"rank": verdict.rank(), "kept": rows, "balance": bounds.balance}));
        layout.key("proof", proof.trim_end());
        Ok(layout.finish())
    }
}
