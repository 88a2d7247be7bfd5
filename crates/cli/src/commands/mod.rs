//! One function for each command.

mod certify;
mod gram;
mod objects;
mod saved;
mod search;
mod spectrum;
mod verify;

use anyhow::Result;
use clap::CommandFactory;

use crate::args::{Cli, Command};
use crate::input::{Hints, Reader};
use crate::output::Answer;

pub fn run(Cli { command, global }: &Cli) -> Result<Answer> {
    if let Some(threads) = global.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    let (limits, matrix_limits) = (global.limits(), global.matrix_limits());
    let reader = |hints: &Hints| Reader { hints: *hints, limits };
    let matrix_reader = |hints: &Hints| Reader { hints: *hints, limits: matrix_limits };
    match command {
        Command::Verify(args) => verify::verify(args),
        Command::Claims { id } => verify::claims(id.as_deref()),
        Command::Count { margins, route } => objects::count(margins, *route, limits),
        Command::Tables { margins, limit } => objects::tables(margins, *limit, global.json, limits),
        Command::Volume { margins, weights, hints } => {
            objects::volume(margins, weights, &reader(hints))
        }
        Command::Northwest { margins, row_order, column_order } => {
            objects::northwest(margins, row_order, column_order, limits)
        }
        Command::Transport { margins, cost, hints } => {
            objects::transport(margins, cost, &reader(hints))
        }
        Command::Chi { top, bottom } => objects::chi(top, bottom, limits),
        Command::Rsk { matrix: Some(matrix), hints, .. } => objects::rsk(matrix, &reader(hints)),
        Command::Rsk { inverse, hints, .. } => {
            objects::rsk_inverse(&inverse[0], &inverse[1], &reader(hints))
        }
        Command::Kostka { shape, content } => objects::kostka(shape, content, limits),
        Command::Fisher { matrix, alternative, hints } => {
            objects::fisher(matrix, *alternative, &reader(hints))
        }
        Command::Gram(args) => gram::gram(args, global.json, &matrix_reader(&args.hints)),
        Command::Certify(args) => certify::certify(args, &matrix_reader(&args.subject.hints)),
        Command::Check { files } => certify::check(files, matrix_limits),
        Command::Spectrum(args) => spectrum::spectrum(args, &matrix_reader(&args.subject.hints)),
        Command::Search(args) => search::search(args, &matrix_reader(&args.hints)),
        Command::Run { files, hints } => saved::run(files, &matrix_reader(hints)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "positrans", &mut script);
            let script = String::from_utf8(script)?;
            Ok(Answer::new(script.trim_end(), serde_json::json!({"script": script})))
        }
    }
}
