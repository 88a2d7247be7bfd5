//! The registry. It drives the list of claims, the run, the report and the graph.

mod all_weights;
mod common;
mod conjecture;
mod equal_mass;
mod examples;
mod exponential;
mod features;
mod fisher_yates;
mod gamma;
mod lemma_1;
mod lemma_2;
mod lemma_3;
mod lemma_4;
mod lemma_5;
mod monge;
mod permanents;
mod rsk;
mod theorem_1;
mod theorem_2;
mod transport;
mod vertices;

pub(crate) use common::{Family, cycle_metric, dot_factorial_kernel, simplex};

use crate::Claim;

/// The claims under their headings, in the order of the report.
pub(crate) static GROUPS: &[(&str, &[&Claim])] = &[
    (
        "Core claims",
        &[
            &lemma_1::CLAIM,
            &lemma_2::CLAIM,
            &lemma_3::CLAIM,
            &lemma_4::CLAIM,
            &lemma_4::AS_PRINTED,
            &fisher_yates::CLAIM,
            &lemma_5::CLAIM,
            &lemma_5::AS_PRINTED,
            &theorem_1::CLAIM,
            &theorem_2::CLAIM,
            &rsk::CLAIM,
            &examples::CLAIM,
            &conjecture::CLAIM,
        ],
    ),
    ("The conjecture, further", &[&conjecture::NONZERO, &equal_mass::CLAIM, &conjecture::POSITIVE]),
    (
        "The rest of the paper",
        &[
            &gamma::EULER,
            &gamma::HADAMARD,
            &lemma_3::PRODUCTS_OF_PARTS,
            &permanents::PERMANENT,
            &permanents::RANDOM_PERMANENT,
            &transport::INTEGRAL_OPTIMUM,
            &transport::METRIC,
            &transport::TOTAL_VARIATION,
            &transport::NOT_NEGATIVE_TYPE,
            &exponential::TRANSPORT_KERNEL,
            &transport::SOFT_MINIMUM,
            &vertices::CLAIM,
            &vertices::DISTINCT,
            &monge::CLAIM,
            &monge::METRIC,
            &exponential::COST_MATRIX,
        ],
    ),
    ("Beyond the paper", &[&all_weights::CLAIM, &features::CLAIM, &theorem_1::STRICT]),
];

/// Every claim, in the order of the report.
pub fn claims() -> impl Iterator<Item = &'static Claim> {
    GROUPS.iter().flat_map(|(_, claims)| claims.iter().copied())
}
