//! The files of one command. None is both read and written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, bail, ensure};
use positrans_experiments::{require_writable, write_atomically};
use same_file::Handle;

use crate::output::{note, to_standard_output};
use crate::progress::catch_ctrl_c;

/// Each path, and whether it is written.
static USED: Mutex<Vec<(PathBuf, bool)>> = Mutex::new(Vec::new());

/// The regular file that a path names. Opening a pipe could wait for ever.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn register(path: &Path, written: bool) -> Result<()> {
    let of = |path: &Path| if path == "-" { Handle::stdin().ok() } else { identity(path) };
    let mut used = USED.lock().expect("no holder panics");
    let own = of(path);
    let clashes = |(other, other_written): &&(PathBuf, bool)| {
        written != *other_written && own.is_some() && of(other) == own
    };
    if let Some((other, _)) = used.iter().find(clashes) {
        let output = if written { path } else { other };
        bail!(
            "{} is an input of this command, and would be overwritten; choose another name",
            output.display()
        );
    }
    used.push((path.to_owned(), written));
    Ok(())
}

pub fn will_read(source: &str) -> Result<()> {
    register(Path::new(source), false)
}

/// Where a result goes. It is tried before the work begins.
pub struct Destination<'a> {
    pub path: &'a Path,
}

impl Destination<'_> {
    pub fn new(path: &Path) -> Result<Destination<'_>> {
        ensure!(!path.as_os_str().is_empty(), "the name of an output is empty");
        let destination = Destination { path };
        if !destination.is_dash() {
            register(path, true)?;
            require_writable(path)?;
        }
        Ok(destination)
    }

    /// `-` is standard output, with nothing else on it.
    pub fn is_dash(&self) -> bool {
        self.path == "-"
    }

    /// Whether it is a stream or a device, whose name need not have an ending.
    pub fn is_a_stream(&self) -> bool {
        self.is_dash()
            || self.path.starts_with("/dev")
                && self.path.exists()
                && self.path.extension().is_none()
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        // A file that is already open as a standard stream is written through that stream.
        let is = |stream: io::Result<Handle>| {
            identity(self.path).is_some_and(|own| stream.is_ok_and(|stream| stream == own))
        };
        if self.is_dash() || is(Handle::stdout()) {
            return to_standard_output(write);
        }
        if is(Handle::stderr()) {
            let mut text = Vec::new();
            write(&mut text)?;
            note!("{}", String::from_utf8_lossy(&text).trim_end());
            return Ok(());
        }
        catch_ctrl_c();
        Ok(write_atomically(self.path, write)?)
    }
}
