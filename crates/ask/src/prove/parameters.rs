//! The values of the names in a formula.

use std::collections::BTreeMap;

use positrans_explore::{Error, Values, require};
use positrans_kernels::expression::Expression;
use positrans_kernels::parse_number;

use crate::Result;

/// The longest that an end of a range may be.
const LONGEST_END: usize = 100;

/// The parameters, from texts such as `p=3/2`, `p=1..3` and `t=0..`.
pub fn parameters(texts: &[String]) -> Result<BTreeMap<String, Values>> {
    let mut parameters = BTreeMap::new();
    for text in texts {
        let (name, values) =
            parameter(text).map_err(|error| error.at(format!("--param {text:.60}")))?;
        require!(
            parameters.insert(name.to_owned(), values).is_none(),
            "--param gives {name} twice"
        );
    }
    Ok(parameters)
}

fn parameter(text: &str) -> Result<(&str, Values)> {
    let expected = || Error::Invalid("expected NAME=VALUE or NAME=LOW..HIGH".into());
    let (name, values) =
        text.split_once('=').map(|(name, values)| (name.trim(), values)).ok_or_else(expected)?;
    require!(
        Expression::is_free_name(name),
        "{name:?} is no name, or is one that formulas already have"
    );
    let number = |text: &str| {
        let value = parse_number(text.trim())?;
        require!(
            value.to_string().len() <= LONGEST_END,
            "a value has at most {LONGEST_END} digits"
        );
        Ok(value)
    };
    let Some((low, high)) = values.split_once("..") else {
        return Ok((name, number(values)?.into()));
    };
    require!(!high.starts_with('.'), "a range has two dots");
    let [low, high] =
        [low, high].map(|end| (!end.trim().is_empty()).then(|| number(end)).transpose());
    let (low, high) = (low?, high?);
    require!(
        low.as_ref().zip(high.as_ref()).is_none_or(|(low, high)| low <= high),
        "the range is empty"
    );
    Ok((name, Values { low, high }))
}
