//! What is asked of a matrix.

use serde::{Deserialize, Serialize};

/// What is asked of a matrix G.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Property {
    /// vᵀGv ≥ 0 for every v.
    #[default]
    Psd,
    /// vᵀGv ≤ 0 for every v whose entries sum to 0. The verdict is that of the form −vᵀGv on
    /// those vectors, a space of one dimension less.
    NegativeType,
}

impl Property {
    /// As it follows "is".
    #[doc(hidden)]
    pub fn in_words(self) -> &'static str {
        if self == Property::Psd { "positive semidefinite" } else { "of negative type" }
    }
}
