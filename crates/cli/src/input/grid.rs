//! The numbers of a file, each with its place, and what commands make of them.

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use positrans_certify::SymmetricMatrix;
use positrans_combinatorics::{Cost, Limits, Matrix, Table};
use positrans_kernels::RationalMatrix;

use super::Shape;

pub struct Grid {
    pub name: String,
    pub rows: Vec<Vec<BigRational>>,
    /// The number that each row has in the file.
    numbers: Vec<usize>,
    /// How many columns of the file come before the numbers.
    pub(super) skipped_columns: usize,
    limits: Limits,
    bytes: f64,
}

fn shown(number: &BigRational) -> String {
    let text = number.to_string();
    if text.len() <= 40 { text } else { format!("{text:.40}…") }
}

pub(super) fn count(number: &BigRational) -> Result<u64> {
    let count = number.to_u64().filter(|_| number.is_integer());
    count.with_context(|| {
        format!("found {}, expected a count: a whole number from 0 to 2^64 − 1", shown(number))
    })
}

impl Grid {
    pub(super) fn new(name: &str, limits: Limits) -> Grid {
        Grid {
            name: name.to_owned(),
            rows: Vec::new(),
            numbers: Vec::new(),
            skipped_columns: 0,
            limits,
            bytes: 0.0,
        }
    }

    /// Starts the row that has this number in the file.
    pub(super) fn start_row(&mut self, number: usize) {
        self.rows.push(Vec::new());
        self.numbers.push(number);
    }

    /// Adds a cell to the last row, or gives the error its place.
    pub(super) fn push(
        &mut self,
        cell: Result<BigRational, impl Into<anyhow::Error>>,
    ) -> Result<()> {
        let i = self.rows.len() - 1;
        let number = cell.map_err(Into::into).with_context(|| self.place(i, self.rows[i].len()))?;
        // A short cell such as 1e9999 is a long number.
        self.bytes += 150.0 + (number.numer().bits() + number.denom().bits()) as f64 / 8.0;
        self.limits
            .admit("the matrix read so far", Cost { steps: self.bytes / 16.0, bytes: self.bytes })
            .with_context(|| self.row_place(i))?;
        self.rows[i].push(number);
        Ok(())
    }

    pub fn row_place(&self, i: usize) -> String {
        format!("{}, row {}", self.name, self.numbers[i])
    }

    fn cell(&self, i: usize, j: usize) -> String {
        format!("row {}, column {}", self.numbers[i], self.skipped_columns + j + 1)
    }

    fn place(&self, i: usize, j: usize) -> String {
        format!("{}, {}", self.name, self.cell(i, j))
    }

    pub(super) fn require(&self, shape: Shape) -> Result<()> {
        if shape == Shape::Ragged {
            return Ok(());
        }
        ensure!(
            self.rows.iter().any(|row| !row.is_empty()),
            "{}: found no numbers, expected a matrix",
            self.name
        );
        let (height, width) = (self.rows.len(), self.rows[0].len());
        if let Some((i, row)) = self.rows.iter().find_position(|row| row.len() != width) {
            let place = self.place(i, row.len().min(width));
            bail!(
                "{place}: found a row of {} entries, expected {width} as in row {}",
                row.len(),
                self.numbers[0]
            );
        }
        let expected = match shape {
            Shape::Square if height != width => "a square matrix".to_owned(),
            Shape::Exactly(m, n) if (m, n) != (height, width) => {
                format!("{m} × {n} to match the margins")
            }
            _ => return Ok(()),
        };
        let hint = if height.abs_diff(width) == 1 {
            " (--header yes or --row-labels yes skips a first row or column of numbers)"
        } else {
            ""
        };
        bail!("{}: found {height} × {width} numbers, expected {expected}{hint}", self.name)
    }

    fn each<T>(&self, convert: impl Fn(&BigRational) -> Result<T>) -> Result<Vec<Vec<T>>> {
        let row = |(i, row): (usize, &Vec<BigRational>)| {
            row.iter()
                .enumerate()
                .map(|(j, number)| convert(number).with_context(|| self.place(i, j)))
                .collect()
        };
        self.rows.iter().enumerate().map(row).collect()
    }

    pub fn counts(&self) -> Result<Vec<Vec<u64>>> {
        self.each(count)
    }

    pub fn table(&self) -> Result<Table> {
        Ok(Table::from_rows(self.counts()?)?)
    }

    /// The rows, none of whose entries may be negative.
    pub fn amounts(&self) -> Result<&[Vec<BigRational>]> {
        self.each(|number| {
            ensure!(
                !number.is_negative(),
                "found {}, expected an amount that is not negative",
                shown(number)
            );
            Ok(())
        })?;
        Ok(&self.rows)
    }

    pub fn rational(self) -> Result<RationalMatrix> {
        Ok(RationalMatrix::new(&Matrix::from_rows(self.rows)?, self.limits)?)
    }

    /// For a grid that was read as square.
    pub fn symmetric_rational(self) -> Result<RationalMatrix> {
        for (i, j) in (0..self.rows.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (found, expected) = (&self.rows[i][j], &self.rows[j][i]);
            ensure!(
                (found.numer(), found.denom()) == (expected.numer(), expected.denom()),
                "{}: not symmetric at {}: found {}, expected {} as at {}",
                self.name,
                self.cell(i, j),
                shown(found),
                shown(expected),
                self.cell(j, i)
            );
        }
        self.rational()
    }

    /// For a grid that was read as square.
    pub fn symmetric(self) -> Result<SymmetricMatrix> {
        let matrix = self.symmetric_rational()?;
        let lower =
            matrix.numerators().rows().enumerate().map(|(i, row)| row[..=i].to_vec()).collect();
        Ok(SymmetricMatrix::from_lower_triangle(lower, matrix.denominator().clone())?)
    }
}
