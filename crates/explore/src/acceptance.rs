//! What the checks of all kinds of certificate share.

use num_bigint::BigInt;
use positrans_base::meter::{announce, tick};
use positrans_certify::check::{Checked, Rejection, check_observed};
use positrans_certify::{Property, SymmetricMatrix};
use serde::Deserialize;

use crate::Error;

/// What an accepted certificate of any format establishes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accepted {
    /// What was asked.
    pub property: Property,
    /// `definite`, `semidefinite` or `indefinite`; or `holds`, of a kernel in many dimensions.
    pub verdict: String,
    /// The size of the matrix, if it is about one.
    pub size: Option<usize>,
    /// Its rank, if it has the property.
    pub rank: Option<usize>,
    /// Whether it names a kernel, whose values were then recomputed.
    pub kernel_confirmed: bool,
    /// In words, the points that it is about, if it lists none.
    pub scope: Option<String>,
}

/// Why a check ended early.
pub(crate) enum Halt {
    Rejected(Rejection),
    TooLarge(Error),
}

pub(crate) type Checking<T> = Result<T, Halt>;

impl From<Rejection> for Halt {
    fn from(rejection: Rejection) -> Halt {
        Halt::Rejected(rejection)
    }
}

/// The limits' refusal outside, and the verdict on the certificate inside.
pub(crate) fn nested<T>(outcome: Checking<T>) -> Result<Result<T, Rejection>, Error> {
    match outcome {
        Ok(accepted) => Ok(Ok(accepted)),
        Err(Halt::Rejected(rejection)) => Ok(Err(rejection)),
        Err(Halt::TooLarge(error)) => Err(error),
    }
}

/// Any error but that of a limit is the certificate's fault.
pub(crate) fn at_step<E: Into<Error>>(step: &'static str) -> impl Fn(E) -> Halt {
    move |error| match error.into() {
        error if error.is_too_large() => Halt::TooLarge(error),
        error => Rejection { step, reason: error.to_string() }.into(),
    }
}

macro_rules! ensure {
    ($step:expr, $condition:expr, $($reason:tt)+) => {
        if !$condition {
            return Err(positrans_certify::check::Rejection { step: $step, reason: format!($($reason)+) }.into());
        }
    };
}
pub(crate) use ensure;

pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Checking<T> {
    Ok(serde_json::from_str(text)
        .map_err(|error| Rejection { step: "parse", reason: error.to_string() })?)
}

pub(crate) fn integer(step: &'static str, text: &str) -> Checking<BigInt> {
    tick(100.0 + (text.len() as f64 / 20.0).powi(2));
    let value = text
        .parse()
        .ok()
        .filter(|_| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit()));
    Ok(value.ok_or_else(|| Rejection {
        step,
        reason: format!("{:?} is not an integer", format!("{text:.40}")),
    })?)
}

/// The checker of format 1, on the meter.
pub(crate) fn check_format_1(text: &str) -> Result<Checked, Rejection> {
    announce("checking the certificate", if text.len() > 1 << 20 { f64::INFINITY } else { 0.0 });
    check_observed(text, &|steps| tick(steps as f64))
}

pub(crate) fn property_of(checked: &Checked) -> Property {
    if checked.property == "psd" { Property::Psd } else { Property::NegativeType }
}

/// The first place, from 1, at which a certificate's matrix of the same size is not this one.
pub(crate) fn first_difference(
    checked: &Checked,
    matrix: &SymmetricMatrix,
) -> Option<(usize, usize)> {
    let same_scale = checked.multiplier == *matrix.denominator();
    let differs = |own: &BigInt, stated: &BigInt| {
        if same_scale {
            own != stated
        } else {
            own * &checked.multiplier != stated * matrix.denominator()
        }
    };
    let in_row = |i: usize| {
        tick(100.0 * i as f64);
        (0..=i)
            .find(|&j| differs(&matrix.integer(i, j), &checked.numerators[i][j]))
            .map(|j| (i + 1, j + 1))
    };
    (0..matrix.size()).find_map(in_row)
}

/// Checks a certificate of format 1 that stands within another, and must be about this matrix.
pub(crate) fn check_matrix(
    text: &str,
    matrix: &SymmetricMatrix,
    property: Property,
    name: &str,
) -> Checking<Checked> {
    let checked = check_format_1(text).map_err(|Rejection { step, reason }| Rejection {
        step,
        reason: format!("{name}: {reason}"),
    })?;
    ensure!(
        "format",
        property_of(&checked) == property && checked.source.is_none(),
        "{name} has the wrong property, or a kernel of its own"
    );
    ensure!(
        "kernel",
        checked.numerators.len() == matrix.size(),
        "{name} does not have {} rows",
        matrix.size()
    );
    let place = first_difference(&checked, matrix);
    ensure!(
        "kernel",
        place.is_none(),
        "{name} is not what the kernel gives, at row and column {:?}",
        place.unwrap_or_default()
    );
    Ok(checked)
}
