//! Certificates of format 2 for what symmetry shows.

use itertools::Itertools;
use serde_json::json;

use super::orbit::Dimension;
use super::reduction::SymmetryReduction;
use super::witness::{OrbitWitness, orbit_json};
use crate::{Error, Interval, Ruling, Settled, enclosed_certificate};

impl SymmetryReduction<'_> {
    /// A certificate of this kind, up to its own last keys.
    fn opening(&self, kind: &str, dimension: &Dimension) -> String {
        let dimension = match dimension {
            Dimension::Finite(d) => d.to_string(),
            Dimension::Every => "all".into(),
        };
        let keys = json!({"format": 2, "kind": kind, "property": self.property, "kernel": {"formula": self.kernel.formula.to_string()},
            "domain": if self.points.most == 1 { "binary" } else { "histograms" }, "mass": self.points.mass, "dimension": dimension});
        let lines = keys
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, value)| format!("  \"{key}\": {value},\n"));
        format!("{{\n{}", lines.format(""))
    }

    /// The certificate that the kernel passes in this dimension.
    pub(crate) fn certify_pass(&self, dimension: &Dimension) -> Result<String, Error> {
        let certify = |swaps| {
            let form = self.form(swaps, dimension)?;
            match self.decide_form(&form)? {
                Settled { matrix, .. } if matrix.radii.is_none() => {
                    Ok(self.decider.decide(&matrix.centres, form.property)?.certificate(None))
                }
                Settled { ruling: Ruling::Decided(verdict), matrix, bits } => {
                    enclosed_certificate::write(
                        &matrix,
                        bits,
                        form.property,
                        &verdict,
                        None,
                        self.decider,
                    )
                }
                _ => Err(Error::Invalid(format!("form {swaps} is undecided"))),
            }
        };
        let forms: Vec<String> = self.swaps().map(certify).try_collect()?;
        Ok(format!(
            "{}  \"forms\": [\n{}\n  ]\n}}\n",
            self.opening("forms", dimension),
            forms.iter().map(|form| form.trim_end()).join(",\n")
        ))
    }

    pub(crate) fn certify_failure(&self, failure: &OrbitWitness) -> String {
        let (opening, rows) = (
            self.opening("orbits", &Dimension::Finite(failure.dimension.clone())),
            failure.rows.iter().map(orbit_json),
        );
        let Interval { low, high, .. } = &failure.value;
        let value = match failure.value.exact() {
            Some(value) => format!("\"value\": \"{value}\""),
            None => format!(
                "\"precision\": {},\n  \"value_between\": [\"{low}\", \"{high}\"]",
                failure.bits
            ),
        };
        format!(
            "{opening}  \"signed_orbits\": [\n    {}\n  ],\n  {value}\n}}\n",
            rows.format(",\n    ")
        )
    }
}
