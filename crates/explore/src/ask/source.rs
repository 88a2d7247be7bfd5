//! Where numbers come from.

use super::{Grid, Shape};
use crate::Error;

/// Sees the number of rows as soon as that is known, and may refuse it.
pub type Admit<'a> = &'a dyn Fn(usize) -> Result<(), Error>;

/// A file, an array, or anything else that numbers come from.
pub trait Source: Sync {
    /// What it is called in messages.
    fn name(&self) -> &str;

    /// Its numbers, as they stand.
    fn numbers(&self, shape: Shape, admit: Admit) -> Result<Grid, Error>;

    /// Its numbers, which must have this shape.
    fn read_admitting(&self, shape: Shape, admit: Admit) -> Result<Grid, Error> {
        let grid = self.numbers(shape, admit)?;
        grid.require(shape)?;
        admit(grid.height()).map(|()| grid)
    }

    fn read(&self, shape: Shape) -> Result<Grid, Error> {
        self.read_admitting(shape, &|_| Ok(()))
    }
}
