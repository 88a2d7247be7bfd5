//! The kernel that a certificate names.

use itertools::Itertools;
use positrans_combinatorics::{Matrix, Permutation};
use positrans_kernels::{Formula, Kernel, RationalMatrix, Sample};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Rejection;
use crate::checker::{Checker, Checking, at_step};

/// The `kernel` of a certificate.
#[doc(hidden)]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutations: Option<Vec<Vec<u64>>>,
}

impl Checker {
    pub fn kernel(&self, description: &Value) -> Checking<Kernel> {
        self.kernel_with(description, &[])
    }

    /// A kernel whose formula has these parameters.
    pub fn kernel_with(&self, description: &Value, parameters: &[&str]) -> Checking<Kernel> {
        let described = Description::deserialize(description)
            .map_err(|error| Rejection::at("kernel", error))?;
        let matrix = |rows: Vec<Vec<String>>| {
            let row =
                |row: &Vec<String>| row.iter().map(|text| self.number("kernel", text)).collect();
            let entries = Matrix::from_rows(rows.iter().map(row).try_collect()?);
            RationalMatrix::new(&entries.map_err(at_step("kernel"))?, self.limits)
                .map_err(at_step("kernel"))
        };
        let orders = |rows: Vec<Vec<u64>>| {
            rows.iter().map(|row| Permutation::from_one_based(row)).try_collect()
        };
        let formula = Formula::with_parameters(&described.formula, parameters);
        let mut kernel = Kernel::new(formula.map_err(at_step("kernel"))?);
        kernel.weights = described.weights.map(matrix).transpose()?;
        kernel.costs = described.cost.map(matrix).transpose()?;
        let orders = described.permutations.map(orders).transpose().map_err(at_step("kernel"))?;
        kernel.sample = orders.map(Sample::Listed);
        Ok(kernel)
    }
}
