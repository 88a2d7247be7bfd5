//! The writers of certificates. [`positrans_check`] reads them, and shares no code with these.

pub(crate) mod kernel;
pub(crate) mod matrix;
mod symmetry;
