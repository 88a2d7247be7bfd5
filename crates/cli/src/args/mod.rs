//! The command line.

mod matrices;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use positrans_combinatorics::Limits;
use positrans_experiments::{Profile, Shard};

use crate::input::Hints;
pub use matrices::{
    Certify, Gram, KernelArgs, PointArgs, Question, Search, Spectrum, Subject, seconds,
};

const CONVENTIONS: &str = "\
A vector is 2,5,3. A MATRIX is a file (CSV, TSV, text, JSON or .npy), - for standard input, or inline: \
'[[2,1],[1,2]]'. Numbers are read exactly: 0.1, 3/4, 1e-40. Indices and letters start at 1.

Exit codes: 0 done or holds, 1 fails, 2 bad input or past a limit, 3 undecided.

Example:
  positrans verify --profile quick --out out";

/// Check Cuturi's "Positivity and Transportation" in exact arithmetic, and explore its kernels.
#[derive(Parser)]
#[command(name = "positrans", version, after_help = CONVENTIONS, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Args)]
#[command(next_help_heading = "For every command")]
pub struct Global {
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Refuse work estimated at more steps, each about a nanosecond of one core [default: 1.5e10 for one value, 1e12 for a matrix]
    #[arg(long, global = true, value_name = "STEPS", value_parser = positive)]
    max_steps: Option<f64>,
    /// Refuse work estimated at more memory [default: 4]
    #[arg(long, global = true, value_name = "GIB", value_parser = positive)]
    max_memory: Option<f64>,
}

impl Global {
    /// For the commands that compute one value.
    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            steps: self.max_steps.unwrap_or(default.steps),
            bytes: self.max_memory.map_or(default.bytes, |gib| gib * 30f64.exp2()),
        }
    }

    /// For the commands on Gram matrices.
    pub fn matrix_limits(&self) -> Limits {
        Limits { steps: self.max_steps.unwrap_or(1e12), ..self.limits() }
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (1e-9..=1e30).contains(value))
        .ok_or("expected a positive number up to 1e30")
}

/// One of these names, parsed.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = positrans_experiments::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the paper's claims and write the report
    #[command(
        after_help = "Example:\n  positrans verify lemma-1 conjecture --profile quick --out out"
    )]
    Verify(Verify),
    /// List the claims, with their statements and places in the paper
    #[command(after_help = "Example:\n  positrans claims theorem-1")]
    Claims {
        /// Show only this claim
        id: Option<String>,
    },
    /// Count the tables with given margins
    #[command(after_help = "Example:\n  positrans count 220,215,93,64 108,286,71,127")]
    Count {
        #[command(flatten)]
        margins: MarginArgs,
        /// Take this route [default: the one estimated to be cheapest]
        #[arg(long)]
        route: Option<Route>,
    },
    /// List the tables with given margins, one a line (with their margins on a terminal)
    #[command(after_help = "Example:\n  positrans tables 7,23 12,18 --limit 3")]
    Tables {
        #[command(flatten)]
        margins: MarginArgs,
        /// Stop after this many
        #[arg(long, value_name = "N")]
        limit: Option<usize>,
    },
    /// Compute the weighted volume T(r,c;K)
    #[command(after_help = "Example:\n  positrans volume 2,1 1,2 --weights '[[1,1/2],[1/2,1]]'")]
    Volume {
        #[command(flatten)]
        margins: MarginArgs,
        /// K, with a row for each row sum
        #[arg(long, value_name = "MATRIX")]
        weights: String,
        #[command(flatten)]
        hints: Hints,
    },
    /// Apply the Northwest corner rule
    #[command(
        after_help = "Example:\n  positrans northwest 2,5,3 5,1,4 --row-order 3,1,2 --column-order 3,2,1"
    )]
    Northwest {
        #[command(flatten)]
        margins: MarginArgs,
        /// Take the rows in this order; the table is shown in the original one
        #[arg(long, value_name = "P")]
        row_order: Option<String>,
        /// Take the columns in this order
        #[arg(long, value_name = "P")]
        column_order: Option<String>,
    },
    /// Find the optimal transport cost, a table that attains it, and a dual solution
    #[command(
        after_help = "Example:\n  positrans transport 3,0,1 0,2,2 --cost '[[0,1,2],[1,0,1],[2,1,0]]'"
    )]
    Transport {
        #[command(flatten)]
        margins: MarginArgs,
        /// M, with a row for each row sum
        #[arg(long, value_name = "MATRIX")]
        cost: String,
        #[command(flatten)]
        hints: Hints,
    },
    /// Make the table χ of two words, and count the permutations that give it
    #[command(after_help = "Example:\n  positrans chi 1,2,2,2,1,3,1,3 1,1,2,1,3,3,3,3")]
    Chi {
        /// The word of row indices
        #[arg(value_name = "WORD", allow_hyphen_values = true)]
        top: String,
        /// The word of column indices
        #[arg(value_name = "WORD", allow_hyphen_values = true)]
        bottom: String,
    },
    /// Send a table to its pair of tableaux, or back
    #[command(
        after_help = "Examples:\n  positrans rsk '[[1,0,2],[0,2,0]]'\n  positrans rsk --inverse '[[1,2],[2]]' '[[1,1],[2]]'"
    )]
    #[command(group(ArgGroup::new("input").required(true)))]
    Rsk {
        /// The table: its column indices are inserted into P, its row indices recorded in Q
        #[arg(group = "input")]
        matrix: Option<String>,
        /// Go back from two tableaux, each given by its rows
        #[arg(long, group = "input", num_args = 2, value_names = ["P", "Q"], action = clap::ArgAction::Set)]
        inverse: Vec<String>,
        #[command(flatten)]
        hints: Hints,
    },
    /// Count the semistandard tableaux of a shape and a content
    #[command(after_help = "Example:\n  positrans kostka 3,2 2,1,1,1")]
    Kostka {
        /// A partition
        #[arg(allow_hyphen_values = true)]
        shape: String,
        /// How often each letter occurs
        #[arg(allow_hyphen_values = true)]
        content: String,
    },
    /// Run Fisher's exact test on a table
    #[command(after_help = "Example:\n  positrans fisher '[[5,2],[7,16]]'")]
    Fisher {
        /// The observed counts
        matrix: String,
        /// A one-sided test needs a 2 × 2 table, and is about its top left entry
        #[arg(long, default_value = "two-sided")]
        alternative: Side,
        #[command(flatten)]
        hints: Hints,
    },
    /// Compute a Gram matrix
    #[command(
        after_help = "Example:\n  positrans gram --kernel volume --bins 2 --mass 3 --weights '[[2,1],[1,2]]'"
    )]
    Gram(Gram),
    /// Decide exactly whether a matrix is positive semidefinite
    #[command(
        after_help = "Examples:\n  positrans certify '[[2,1],[1,2]]'\n  positrans certify --kernel count --bins 3 --mass 4 --certificate out/count.json"
    )]
    Certify(Certify),
    /// Re-check certificates, with none of the solver's code
    #[command(after_help = "Example:\n  positrans check out/count.json")]
    Check {
        /// Certificates, or - for standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<String>,
    },
    /// Compute the eigenvalues of a matrix, and plot them
    #[command(
        after_help = "Example:\n  positrans spectrum --kernel count --bins 3 --mass 6 --out out/count.svg"
    )]
    Spectrum(Spectrum),
    /// Search a domain, in order of size, for points on which a kernel fails
    #[command(
        after_help = "Example:\n  positrans search --kernel 'dot(a,b)!' --domain binary --max-dim 6"
    )]
    Search(Search),
    /// Run saved searches and spectra, and compare each with its expected outcome
    #[command(after_help = "Example:\n  positrans run experiments/conjecture-binary.toml")]
    Run {
        /// Experiment files
        #[arg(required = true, value_name = "FILE.toml")]
        files: Vec<String>,
        #[command(flatten)]
        hints: Hints,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  positrans completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Route {
    Sweep,
    Sorted,
    Brion,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Side {
    TwoSided,
    Less,
    Greater,
}

#[derive(Args)]
pub struct MarginArgs {
    /// The row sums, such as 2,5,3
    #[arg(value_name = "R", allow_hyphen_values = true)]
    pub rows: String,
    /// The column sums
    #[arg(value_name = "C", allow_hyphen_values = true)]
    pub columns: String,
}

#[derive(Args)]
pub struct Verify {
    /// Check only these claims
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,
    /// How far the checks go
    #[arg(long, default_value = "standard", value_parser = one_of::<Profile>(&["quick", "standard", "deep"]))]
    pub profile: Profile,
    /// The folder for the report [default: reports]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The seed of whatever is sampled
    #[arg(long, default_value_t = 0, value_name = "S")]
    pub seed: u64,
    /// Do only the units that the folder does not hold yet
    #[arg(long)]
    pub resume: bool,
    /// Do only the I-th of N shares, and write no report
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}
