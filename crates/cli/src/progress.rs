//! The view of the meter on standard error, and Ctrl-C.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use positrans_base::meter::{self, Stopped};

/// Work that is over by then shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
/// Where standard error is no terminal, a line is written this often.
const BETWEEN_LINES: Duration = Duration::from_secs(10);
/// The time that interrupted work has to wind up, if it is waiting and cannot see the meter.
const GRACE: Duration = Duration::from_secs(5);
pub const INTERRUPTED_EXIT: u8 = 130;

static LINE: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("it is well formed");
    ProgressBar::new_spinner().with_style(style)
});
static SHOWN: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Writes to the terminal with the line of progress out of the way.
pub fn aside<T>(write: impl FnOnce() -> T) -> T {
    if SHOWN.load(Relaxed) { LINE.suspend(write) } else { write() }
}

/// Shows no more progress, because results are about to fill the terminal.
pub fn finish() {
    SHOWN.store(false, Relaxed);
    if !LINE.is_hidden() {
        LINE.finish_and_clear();
    }
}

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// From now on Ctrl-C cancels the work, so that it can report and clean up. A second one exits.
pub fn catch_ctrl_c() {
    static HANDLER: Once = Once::new();
    let handler = || {
        if INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(INTERRUPTED_EXIT.into());
        }
    };
    // If it cannot be caught, Ctrl-C does what it usually does.
    HANDLER.call_once(|| drop(ctrlc::set_handler(handler)));
}

/// Does the work on this many threads, or on all if that is 0, and shows how it goes.
pub fn watch<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, Stopped> {
    let (started, mut next_line, mut cancelled) = (Instant::now(), PATIENCE, None::<Instant>);
    let outcome = meter::watch(threads, work, |reading| {
        let (elapsed, text) = (started.elapsed(), reading.to_string());
        let line = format!("{} s: {text}", elapsed.as_secs());
        if elapsed >= PATIENCE && !text.is_empty() {
            if !LINE.is_hidden() && !LINE.is_finished() {
                SHOWN.store(true, Relaxed);
                LINE.set_message(line);
                LINE.tick();
            } else if LINE.is_hidden() && elapsed >= next_line {
                next_line = elapsed + BETWEEN_LINES;
                let _ = writeln!(std::io::stderr(), "{line}");
            }
        }
        match cancelled {
            None if was_interrupted() => {
                cancelled = Some(Instant::now());
                ControlFlow::Break(())
            }
            Some(since) if since.elapsed() > GRACE => std::process::exit(INTERRUPTED_EXIT.into()),
            _ => ControlFlow::Continue(()),
        }
    });
    finish();
    outcome
}
