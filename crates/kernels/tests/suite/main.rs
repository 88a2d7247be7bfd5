//! The kernels against their definitions.

mod formulas;
mod paper_kernels;
mod transport;
mod worked_examples;

use positrans_combinatorics::{Histogram, Limits, Margins, Matrix};
use positrans_kernels::{RationalMatrix, parse_number};
use positrans_testing::seeded;

const LIMITS: Limits = Limits { steps: 1e10, bytes: 1e9 };

fn histogram(counts: &[u64]) -> Histogram {
    Histogram::new(counts.to_vec()).unwrap()
}

fn margins(rows: &[u64], columns: &[u64]) -> Margins {
    Margins::new(histogram(rows), histogram(columns)).unwrap()
}

/// Rows between semicolons, entries between spaces.
fn matrix(text: &str) -> RationalMatrix {
    let row =
        |row: &str| row.split_whitespace().map(|entry| parse_number(entry).unwrap()).collect();
    RationalMatrix::new(&Matrix::from_rows(text.split(';').map(row).collect()).unwrap(), LIMITS)
        .unwrap()
}
mod enclosures;
