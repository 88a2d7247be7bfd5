//! A derivation: numbered steps, each by one closure rule, which end in the kernel.

pub mod claim;
mod matrices;
pub mod rules;
pub mod scope;

use std::collections::BTreeMap;

use claim::{Claim, suit};
use itertools::Itertools;
use positrans_base::Property;
use positrans_kernels::Kernel;
use positrans_kernels::expression::Expression;
use rules::Rule;
use scope::{Scope, Space, Values};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::algebra::Term;
use crate::checker::{Checker, Checking, parse};
use crate::{Accepted, Rejection, reject};

/// The work that one case may take, in sizes of terms.
const FUEL: usize = 20_000_000;

/// One step of a derivation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// A kernel.
    pub formula: String,
    /// What it is.
    pub property: Property,
    /// The name of the rule that says so.
    pub rule: String,
    /// The earlier steps that the rule is applied to, from 1.
    pub uses: Vec<usize>,
    /// The rule's function `f`, and its constants `c`, `p` and `z`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub with: BTreeMap<String, String>,
}

/// A derivation for one interval of each parameter.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub ranges: BTreeMap<String, [Option<String>; 2]>,
    /// The space in which the steps are made, which holds that of the claim.
    pub within: Space,
    pub steps: Vec<Step>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: u64,
    pub kind: String,
    pub property: Property,
    pub kernel: Value,
    pub space: Space,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dimension: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mass: Option<u64>,
    pub cases: Vec<Case>,
}

/// The kernel of one step, if its rule gives it.
fn replay(
    claim: &Claim,
    step: &Step,
    earlier: &[(Term, Property)],
    names: &[&str],
) -> Result<Term, String> {
    let read = |text: &str| {
        let tree = Expression::parse(text, names).map_err(|error| error.to_string())?;
        claim.algebra.read(&tree).ok_or_else(|| format!("{text:.80} has no normal form"))
    };
    let rule =
        Rule::named(&step.rule, step.property).ok_or("no rule of that name gives that property")?;
    let used = |number: &usize| {
        earlier.get(number.wrapping_sub(1)).map(|(term, property)| (term, *property))
    };
    let used: Vec<_> = step
        .uses
        .iter()
        .map(used)
        .collect::<Option<_>>()
        .ok_or("it uses a step that does not come before it")?;
    let (kernels, properties): (Vec<_>, Vec<_>) = used.into_iter().unzip();
    if !suit(rule, &properties) {
        return Err("the steps that it uses are not those that the rule takes".into());
    }
    let with: Vec<_> = step
        .with
        .iter()
        .map(|(name, text)| read(text).map(|term| (&**name, term)))
        .try_collect()?;
    let (conclusion, stated) = (claim.conclusion(rule, &kernels, &with)?, read(&step.formula)?);
    if claim.follows(&stated, &conclusion) {
        Ok(stated)
    } else {
        Err(format!("the rule gives {:.200}", conclusion.to_string()))
    }
}

impl Checker {
    pub(crate) fn derivation(&self, text: &str) -> Checking<Accepted> {
        let c: Certificate = parse(text)?;
        let Some(first) = c.cases.first() else { return reject("evidence", "there is no case") };
        let names = first.ranges.keys().map(String::as_str).collect_vec();
        if let Some(name) = names.iter().find(|name| !Expression::is_free_name(name)) {
            return reject("scope", format!("{name:?} is no name for a parameter"));
        }
        let kernel = self.kernel_with(&c.kernel, &names)?;
        let scope = Scope::new(&kernel, c.space, c.dimension, c.mass)
            .map_err(|cause| Rejection::at("scope", cause))?;
        let (mut values, mut is_total) = (Vec::new(), true);
        for case in &c.cases {
            let scope = self.scope_of(case, &scope)?;
            is_total &= self.case(case, c.property, &kernel, &scope)?;
            values.push(scope.values());
        }
        let values = if names.is_empty() {
            String::new()
        } else {
            format!(", for {}", values.join(", and for "))
        };
        let gaps = if is_total { "" } else { ", wherever all its values exist" };
        let scope = Some(format!(
            "{} is {} on all {}{values}{gaps}",
            kernel.formula,
            c.property.in_words(),
            scope.points()
        ));
        Ok(Accepted {
            property: c.property,
            verdict: "proved".into(),
            kernel_confirmed: true,
            scope,
            ..Accepted::default()
        })
    }

    fn scope_of(&self, case: &Case, scope: &Scope) -> Checking<Scope> {
        let mut scope = scope.clone();
        for (name, ends) in &case.ranges {
            let [low, high] = ends
                .each_ref()
                .map(|end| end.as_ref().map(|text| self.number("scope", text)).transpose());
            let (low, high) = (low?, high?);
            if low.as_ref().zip(high.as_ref()).is_some_and(|(low, high)| low > high) {
                return reject("scope", format!("the range of {name} is empty"));
            }
            scope.parameters.insert(name.clone(), Values { low, high });
        }
        Ok(scope)
    }

    /// Replays one case, and says whether the formula has a value everywhere.
    fn case(
        &self,
        case: &Case,
        property: Property,
        kernel: &Kernel,
        scope: &Scope,
    ) -> Checking<bool> {
        let claim = |scope: Scope| {
            Claim::new(kernel, scope, FUEL)
                .ok_or_else(|| Rejection::at("kernel", "the formula has no value on the diagonal"))
        };
        let wider = scope.widened(case.within).ok_or_else(|| {
            Rejection::at("scope", format!("{} does not hold {}", case.within, scope.space))
        })?;
        let (is_total, claim) = (claim(scope.clone())?.is_total, claim(wider)?);
        let names = case.ranges.keys().map(String::as_str).collect_vec();
        let mut known = Vec::new();
        for (number, step) in (1..).zip(&case.steps) {
            self.spend(1e5 * (1 + step.uses.len()) as f64)?;
            let at = |cause| {
                Rejection::at("derivation", format!("step {number} ({:.40}): {cause}", step.rule))
            };
            known.push((replay(&claim, step, &known, &names).map_err(at)?, step.property));
        }
        match known.last() {
            Some((last, own)) if *own == property && claim.follows(&claim.goal, last) => {
                Ok(is_total)
            }
            _ => reject("conclusion", "the last step is not the claim"),
        }
    }
}
