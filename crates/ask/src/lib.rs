//! The questions of the command line and of the Python package, with all their rules: which
//! options go together, what a size costs, and what the answer says.

mod answer;
pub mod cells;
mod certify;
mod check;
mod findings;
mod frame;
mod gram;
mod kernel;
pub mod objects;
mod points;
mod prove;
mod raw_matrix;
mod search;
mod source;
mod spectrum;
mod subject;

pub use answer::{Answer, Asker, RAISE_LIMITS};
pub use certify::{CertifyOptions, certify};
pub use check::check;
pub use frame::{Frame, names_a_total};
pub use gram::{Entries, GramOptions, Values, gram};
pub use kernel::{KernelOptions, Permutations, formula};
pub use points::PointOptions;
pub use prove::{ProveOptions, parameters, prove};
pub use raw_matrix::{RawMatrix, Shape};
pub use search::{SearchOptions, search};
pub use source::{Admit, Source};
pub use spectrum::spectrum;
pub use subject::Subject;

type Result<T, E = positrans_explore::Error> = std::result::Result<T, E>;
