//! The Fisher–Yates count of a table, and Fisher's exact test.

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use positrans_base::long::reduced;
use positrans_base::meter::tick;

use crate::error::require;
use crate::numbers::{multinomial, range_product};
use crate::{Error, Limits, Table, count, estimate};

/// Fisher's test spends at most one part in this many of its steps on estimating its size.
const COUNTING_SHARE: f64 = 30.0;

/// n(X) = r! c! / ∏ x_ij!, the number of permutations π with χ(ρ; γ_π) = X.
///
/// ```
/// # use positrans_combinatorics::{fisher_yates, Table};
/// let table = Table::from_rows(vec![vec![1, 1], vec![0, 2]])?;
/// assert_eq!(fisher_yates(&table)?, 12u32.into());
/// # Ok::<(), positrans_combinatorics::Error>(())
/// ```
pub fn fisher_yates(table: &Table) -> Result<BigUint, Error> {
    let margins = table.margins()?;
    Ok(row_arrangements(table) * margins.columns().factorial())
}

/// r! / ∏ x_ij!, which for fixed margins is proportional to the table's probability.
fn row_arrangements(table: &Table) -> BigUint {
    table.rows().map(multinomial).product()
}

/// Which tables count as at least as extreme as the observed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alternative {
    /// Those that are no more probable. Any shape.
    TwoSided,
    /// Those whose top left entry is no larger. 2 × 2 only.
    Less,
    /// Those whose top left entry is no smaller. 2 × 2 only.
    Greater,
}

/// The p-value of Fisher's exact test: the sum of n(X)/N! over the tables X that have the
/// observed margins and are at least as extreme. Ties are compared exactly.
pub fn fisher_exact_test(
    observed: &Table,
    alternative: Alternative,
    limits: Limits,
) -> Result<BigRational, Error> {
    let (height, width) = observed.shape();
    require!(
        alternative == Alternative::TwoSided || (height, width) == (2, 2),
        "a one-sided test needs a 2 × 2 table, and this one is {height} × {width}"
    );
    // Counting is far cheaper than the test, so a count that is not quick means a refusal.
    let quick = Limits { steps: limits.steps / COUNTING_SHARE, ..limits };
    let tables = count(&observed.margins()?, quick).ok().and_then(|tables| tables.to_f64());
    let mut plans = Vec::new();
    for table in [observed.clone(), observed.transposed()] {
        let cost = estimate::fisher(&table.margins()?, tables);
        plans.push((table, cost));
    }
    let observed = &limits.cheapest("Fisher's test on this table", plans)?;
    let margins = observed.margins()?;

    let observed_weight = row_arrangements(observed);
    let (mut previous, mut weight) = (observed.clone(), observed_weight.clone());
    let mut extreme_weight = BigUint::zero();
    for table in margins.tables() {
        // Successive tables differ little, so the weight is updated rather than recomputed.
        let (mut gained, mut lost) = (BigUint::one(), BigUint::one());
        for (&old, &new) in previous.entries().iter().zip(table.entries()) {
            match old.cmp(&new) {
                std::cmp::Ordering::Greater => gained *= range_product(new, old),
                std::cmp::Ordering::Less => lost *= range_product(old, new),
                std::cmp::Ordering::Equal => {}
            }
        }
        tick(150.0 + 10.0 * table.entries().len() as f64 + weight.bits() as f64 / 10.0);
        weight = weight * gained / lost;
        let extreme = match alternative {
            Alternative::TwoSided => weight <= observed_weight,
            Alternative::Less => table[(0, 0)] <= observed[(0, 0)],
            Alternative::Greater => table[(0, 0)] >= observed[(0, 0)],
        };
        if extreme {
            extreme_weight += &weight;
        }
        previous = table;
    }
    Ok(reduced(extreme_weight.into(), multinomial(margins.columns().counts()).into()))
}
