//! Certificates of format 2 for a matrix that is enclosed.

mod check;
mod write;

use positrans_certify::SymmetricMatrix;

pub(crate) use self::check::{check, check_within};
pub(crate) use self::write::{Provenance, write};

/// The same numerators over 1, which keeps the text of a certificate short.
fn whole(matrix: &SymmetricMatrix) -> SymmetricMatrix {
    SymmetricMatrix::over(&1.into(), matrix.size(), |i, j| matrix.numerator(i, j).clone())
}
