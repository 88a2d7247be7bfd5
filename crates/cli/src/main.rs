//! The `positrans` command: arguments, reading files and printing. The mathematics is in the
//! library crates.

mod args;
mod commands;
mod export;
mod input;
mod output;
mod setup;

use std::process::ExitCode;

use clap::Parser;

use output::{Exit, note};

fn main() -> ExitCode {
    let cli = args::Cli::parse();
    let exit = commands::run(&cli).and_then(|answer| answer.print(cli.global.json));
    ExitCode::from(exit.unwrap_or_else(|error| complain(&error)) as u8)
}

/// Prints an error, with the flags that would help, and chooses the exit code.
fn complain(error: &anyhow::Error) -> Exit {
    use positrans_experiments::Error as Experiment;
    let undecided = matches!(error.downcast_ref(), Some(positrans_certify::Error::Undecided(_)))
        || matches!(
            error.downcast_ref(),
            Some(Experiment::Decision(positrans_certify::Error::Undecided(_)))
        );
    let too_large =
        matches!(error.downcast_ref(), Some(positrans_combinatorics::Error::TooLarge { .. }))
            || error.downcast_ref().is_some_and(positrans_kernels::Error::is_too_large)
            || error.downcast_ref().is_some_and(Experiment::is_too_large);
    note!("error: {error:#}");
    if undecided || too_large {
        note!("{}", output::RAISE_LIMITS);
    }
    if undecided { Exit::Undecided } else { Exit::Refused }
}
