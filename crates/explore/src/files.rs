//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Error;

/// Writes to a temporary file beside `path` and then renames it, creating the folder if need be.
/// A device or a pipe is written to directly.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    write_by_way_of(folder_of(&target), &target, write)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The same, with the temporary file in `scratch`, which must be on the same file system.
pub fn write_by_way_of(
    scratch: &Path,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        write(&mut writer)?;
        writer.flush()
    };
    let attempt = || {
        if path.exists() && !path.is_file() {
            return fill(&File::options().write(true).open(path)?);
        }
        fs::create_dir_all(scratch)?;
        fs::create_dir_all(folder_of(path))?;
        // Made like any new file, so that it gets the usual permissions.
        let temporary = tempfile::Builder::new().make_in(scratch, |name| File::create_new(name))?;
        fill(temporary.as_file())?;
        temporary.persist(path).map(drop).map_err(io::Error::from)
    };
    attempt().map_err(|cause| Error::Write { path: path.to_owned(), cause })
}
