//! Standard output, standard error and the exit code.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use positrans_combinatorics::{Margins, Table};
use positrans_experiments::aligned;
use serde_json::Value;

pub const RAISE_LIMITS: &str = "--max-steps and --max-memory raise the limits";

/// Writes a line to standard error, and carries on if that is closed.
macro_rules! note {
    ($($message:tt)+) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($message)+);
    }};
}
pub(crate) use note;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Fails = 1,
    Refused = 2,
    Undecided = 3,
}

impl Exit {
    pub fn unless(fails: bool) -> Exit {
        if fails { Exit::Fails } else { Exit::Done }
    }
}

/// What a command has to say, to a person and to a script.
pub struct Answer {
    pub text: String,
    /// `Null` if the command has already written its output.
    pub json: Value,
    pub exit: Exit,
}

impl Answer {
    pub fn new(text: impl ToString, json: Value) -> Answer {
        Answer { text: text.to_string(), json, exit: Exit::Done }
    }

    /// For output too long to hold.
    pub fn streamed(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Answer> {
        let mut out = BufWriter::new(io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            // The reader has seen enough, as `head` does.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
            result => result.context("cannot write to standard output")?,
        }
        Ok(Answer::new("", Value::Null))
    }

    pub fn print(self, json: bool) -> Result<Exit> {
        if !self.json.is_null() {
            Answer::streamed(|out| {
                if json { writeln!(out, "{}", self.json) } else { writeln!(out, "{}", self.text) }
            })?;
        }
        Ok(self.exit)
    }
}

pub fn strings(values: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

/// A table with its row sums on the right and its column sums below.
pub fn with_margins(table: &Table, margins: &Margins) -> String {
    let line =
        |entries: &[u64], sum: u64| [strings(entries), vec!["│".into(), sum.to_string()]].concat();
    let rows = table.rows().zip(margins.rows().counts()).map(|(row, &sum)| line(row, sum));
    let text = aligned(
        &rows.chain([line(margins.columns().counts(), margins.mass())]).collect_vec(),
        |_| false,
    );
    let (body, sums) = text.rsplit_once('\n').expect("a table has a row");
    let rule: String = sums.chars().map(|c| if c == '│' { '┼' } else { '─' }).collect();
    format!("{body}\n{rule}\n{sums}")
}

/// Progress on standard error: a bar on a terminal, and otherwise a line now and then.
pub struct Meter {
    pub bar: ProgressBar,
    last_line: Instant,
}

impl Meter {
    const BETWEEN_LINES: Duration = Duration::from_secs(10);

    pub fn new(template: &str) -> Meter {
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = ProgressBar::no_length()
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Meter { bar, last_line: Instant::now() }
    }

    pub fn show(&mut self, message: String) {
        if self.bar.is_hidden() && self.last_line.elapsed() >= Meter::BETWEEN_LINES {
            self.last_line = Instant::now();
            note!("{message}");
        }
        self.bar.set_message(message);
    }
}
