//! Matrices in brackets: JSON, and also what people type, such as `[[1, 1/2], [1/2, 1],]`.
//! A JSON parser would refuse the fractions and round the decimals.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use positrans_kernels::parse_number;
use serde_json::value::RawValue;

use super::{Grid, Shape};

/// The text from its first character that is not in a space or a comment.
fn skip(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with('#') && !text.starts_with("//") {
            return text;
        }
        text = text.split_once('\n').map_or("", |(_, rest)| rest);
    }
}

/// A title such as `[draft] counts` is not taken for an array.
pub fn looks_like_json(text: &str) -> bool {
    let text = skip(text);
    text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| !skip(rest).starts_with(char::is_alphabetic))
}

pub fn read(text: &str, shape: Shape, grid: &mut Grid, notes: &mut Vec<String>) -> Result<()> {
    let mut text = skip(text);
    if text.starts_with('{') {
        let object: BTreeMap<String, &RawValue> =
            serde_json::from_str(text).with_context(|| grid.name.clone())?;
        // These are the keys of this program's own output.
        let keys: &[_] =
            if shape == Shape::Any { &["points", "table", "matrix"] } else { &["matrix", "table"] };
        let found = keys.iter().find_map(|&key| object.get_key_value(key));
        let (key, matrix) = found.with_context(|| {
            format!(
                "{}: found an object, expected an array of rows or the key \"matrix\"",
                grid.name
            )
        })?;
        notes.push(format!("read the key {key:?}"));
        text = matrix.get();
    }
    let mut cursor = Cursor { rest: text };
    cursor.list(grid, "'['", |cursor, grid| {
        grid.start_row(grid.rows.len() + 1);
        cursor.list(grid, "a row in brackets, as in [[1,2],[3,4]]", |cursor, grid| {
            grid.push(parse_number(cursor.token()))
        })
    })?;
    if skip(cursor.rest).is_empty() {
        Ok(())
    } else {
        cursor.expected("nothing after the last ']'", grid)
    }
}

struct Cursor<'a> {
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    fn accept(&mut self, symbol: char) -> bool {
        self.rest = skip(self.rest);
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str, grid: &Grid) -> Result<()> {
        let place = grid.rows.len().checked_sub(1).map_or(grid.name.clone(), |i| grid.row_place(i));
        let found = if skip(self.rest).is_empty() {
            "the end".to_owned()
        } else {
            format!("{:?}", format!("{:.12}", skip(self.rest)))
        };
        bail!("{place}: found {found}, expected {what}")
    }

    fn list(
        &mut self,
        grid: &mut Grid,
        opening: &str,
        item: impl Fn(&mut Self, &mut Grid) -> Result<()>,
    ) -> Result<()> {
        if !self.accept('[') {
            return self.expected(opening, grid);
        }
        while !self.accept(']') {
            item(self, grid)?;
            if !self.accept(',') && !self.rest.starts_with(']') {
                return self.expected("',' or ']'", grid);
            }
        }
        Ok(())
    }

    /// The text of one entry, without its quotes.
    fn token(&mut self) -> &'a str {
        let quoted = |quote: char| self.rest.strip_prefix(quote)?.split_once(quote);
        let bare =
            || self.rest.split_at(self.rest.find([',', ']', '\n', '#']).unwrap_or(self.rest.len()));
        let (token, rest) = ['"', '\''].into_iter().find_map(quoted).unwrap_or_else(bare);
        self.rest = rest;
        token.trim()
    }
}
