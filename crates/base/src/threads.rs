//! Two uses of a second thread: keeping one at hand, and leaving the freeing of memory to one.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// A helper that finds nothing for this long leaves, so that it can never hold up other work.
const PATIENCE: Duration = Duration::from_millis(20);

/// Runs work that forks every millisecond or so. Waking a thread can take as long as that, so if
/// it is `worthwhile`, one stays awake and looks for the forks.
pub fn attended<T: Send>(worthwhile: bool, work: impl FnOnce() -> T + Send) -> T {
    let done = AtomicBool::new(false);
    let attend = || {
        let mut last = Instant::now();
        while !done.load(Relaxed) && last.elapsed() < PATIENCE {
            match rayon::yield_now() {
                Some(rayon::Yield::Executed) => last = Instant::now(),
                _ => std::thread::yield_now(),
            }
        }
    };
    let announced = || (work(), done.store(true, Relaxed)).0;
    if worthwhile { rayon::join(announced, attend).0 } else { announced() }
}

/// Millions of small allocations, which take seconds to free. Work that is stopped leaves that to
/// another thread, and so ends at once.
#[derive(Default)]
pub struct Bulky<T: Default + Send + 'static>(pub T);

impl<T: Default + Send + 'static> Drop for Bulky<T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let contents = std::mem::take(&mut self.0);
            drop(std::thread::Builder::new().spawn(move || drop(contents)));
        }
    }
}
