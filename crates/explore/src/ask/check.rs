//! Is this certificate sound?

use positrans_certify::Property;
use positrans_certify::check::Rejection;
use positrans_combinatorics::Limits;
use serde_json::json;

use super::answer::Answer;
use crate::{Accepted, Error, Status, check_any_certificate};

/// `text` is the certificate, or why the file called `name` has no text.
pub fn check(name: &str, text: Result<&str, String>, limits: Limits) -> Result<Answer, Error> {
    let outcome = match text {
        Ok(text) => check_any_certificate(text, limits).map_err(|error| error.at(name))?,
        Err(reason) => Err(Rejection { step: "parse", reason }),
    };
    let Accepted { property, verdict, size, rank, kernel_confirmed, scope } = match outcome {
        Ok(accepted) => accepted,
        Err(rejection) => {
            let json = json!({"file": name, "accepted": false, "step": rejection.step, "reason": rejection.reason});
            return Ok(Answer {
                status: Status::Refuted,
                ..Answer::new(format!("{name}: REJECTED at {rejection}"), json)
            });
        }
    };
    let mut text = format!(
        "{name}: accepted: {verdict}{}",
        if property == Property::Psd { "" } else { " (for negative type)" }
    );
    text.extend(size.map(|size| format!(", size {size}")));
    text.extend(rank.map(|rank| format!(", rank {rank}")));
    let mut json = json!({"file": name, "accepted": true, "property": property, "verdict": verdict,
        "size": size, "rank": rank, "kernel_confirmed": kernel_confirmed});
    if let Some(scope) = scope {
        text += &format!(" {scope}; the numbers are those of its kernel");
        json["scope"] = scope.into();
    } else if kernel_confirmed {
        text += "; the matrix is that of its kernel and points";
    }
    Ok(Answer::new(text, json))
}
