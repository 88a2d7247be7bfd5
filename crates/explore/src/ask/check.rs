//! Is this certificate sound?

use positrans_certify::check::Rejection;
use positrans_combinatorics::Limits;
use serde_json::json;

use super::answer::Answer;
use crate::{Error, Status, check_certificate};

/// `text` is the certificate, or why the file called `name` has no text.
pub fn check(name: &str, text: Result<&str, String>, limits: Limits) -> Result<Answer, Error> {
    let outcome = match text {
        Ok(text) => check_certificate(text, limits).map_err(|error| error.at(name))?,
        Err(reason) => Err(Rejection { step: "parse", reason }),
    };
    Ok(match outcome {
        Ok(checked) => {
            let size = checked.numerators.len();
            let rank = checked.rank.map(|rank| format!(", rank {rank}")).unwrap_or_default();
            let property = if checked.property == "psd" { "" } else { " (for negative type)" };
            let kernel = if checked.source.is_some() {
                "; the matrix is that of its kernel and points"
            } else {
                ""
            };
            let json = json!({"file": name, "accepted": true, "property": checked.property, "verdict": checked.verdict,
                    "size": size, "rank": checked.rank, "kernel_confirmed": checked.source.is_some()});
            Answer::new(
                format!(
                    "{name}: accepted: {}{property}, size {size}{rank}{kernel}",
                    checked.verdict
                ),
                json,
            )
        }
        Err(rejection) => {
            let json = json!({"file": name, "accepted": false, "step": rejection.step, "reason": rejection.reason});
            Answer {
                status: Status::Refuted,
                ..Answer::new(format!("{name}: REJECTED at {rejection}"), json)
            }
        }
    })
}
