//! R's matrices: as they are printed, with `[,1]` and `[1,]`, and as they are typed.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use positrans_ask::RawMatrix;

use super::cursor::{Cursor, number};
use super::foreign::ABRIDGED;

fn row_index(word: &str) -> Option<usize> {
    word.strip_prefix('[')?.strip_suffix(",]")?.parse().ok()
}

fn column_index(word: &str) -> Option<usize> {
    word.strip_prefix("[,")?.strip_suffix(']')?.parse().ok()
}

pub fn recognises_print(text: &str) -> bool {
    let lines = || text.lines().filter(|line| !line.trim().is_empty()).take(4);
    let is_a_row = |line: &str| {
        line.split_whitespace().next_tuple().is_some_and(|(first, _)| row_index(first).is_some())
    };
    lines().any(|line| {
        is_a_row(line)
            || (line.contains("[,")
                && line.split_whitespace().any(|word| column_index(word).is_some()))
    })
}

/// A wide matrix is printed in blocks of columns, each under its headings.
pub fn read_print(text: &str, grid: &mut RawMatrix, notes: &mut Vec<String>) -> Result<()> {
    let name = grid.name.clone();
    ensure!(
        !text.contains("reached getOption") && !text.contains("reached 'max'"),
        "{name}: {ABRIDGED}"
    );
    let lines =
        (1..).zip(text.lines()).map(|(line, text)| (line, text.split_whitespace().collect_vec()));
    let lines = lines.filter(|(_, words)| !words.is_empty()).collect_vec();
    let indexed =
        |place: usize| lines.get(place).is_some_and(|(_, words)| row_index(words[0]).is_some());
    let rows_are_indexed = (0..lines.len()).any(indexed);
    // Each row's line, label and entries; the headings so far; and how far the block has come.
    let mut rows: Vec<(usize, String, Vec<&str>)> = Vec::new();
    let (mut headings, mut width, mut next) = (Vec::<&str>::new(), None, 0);
    for (place, (line, words)) in lines.iter().enumerate() {
        let has_indices = words.iter().any(|word| column_index(word).is_some());
        if !indexed(place) && (has_indices || indexed(place + 1)) {
            let repeated = words.iter().any(|word| headings.contains(word));
            ensure!(
                !repeated && next == rows.len(),
                "{name}, row {line}: these headings do not continue the matrix above"
            );
            notes.extend(
                words
                    .iter()
                    .any(|word| column_index(word).is_none())
                    .then(|| format!("skipped the header in row {line}")),
            );
            headings.extend(words);
            (width, next) = (Some(words.len()), 0);
        } else if indexed(place) || (!rows_are_indexed && width.is_some()) {
            let label_length = if rows_are_indexed {
                1
            } else {
                words.len().saturating_sub(width.unwrap_or(0)).max(1)
            };
            let (label, entries) = (words[..label_length].join(" "), &words[label_length..]);
            if next == rows.len() && width.is_none_or(|width| width == headings.len()) {
                rows.push((*line, label.clone(), Vec::new()));
            }
            let in_turn = next == 0
                || row_index(&label) == row_index(&rows[next - 1].1).map(|index| index + 1);
            match rows.get_mut(next).filter(|row| row.1 == label && in_turn) {
                Some(row) => row.2.extend(entries),
                None => bail!(
                    "{name}, row {line}: the row {label:.40} does not continue the matrix above"
                ),
            }
            next += 1;
        } else {
            ensure!(
                rows.is_empty(),
                "{name}, row {line}: found {:?}, expected a row of R's print",
                format!("{:.40}", words.join(" "))
            );
            notes.push(format!(
                "skipped the text in row {line}: {:?}",
                format!("{:.40}", words.join(" "))
            ));
        }
    }
    notes.extend((!rows_are_indexed).then(|| "skipped the row labels in column 1".into()));
    grid.skipped_columns = 1;
    for (line, _, entries) in rows {
        grid.start_row(line);
        entries.into_iter().try_for_each(|entry| grid.push_text(entry, number))?;
    }
    Ok(())
}

const FUNCTIONS: [&str; 5] = ["matrix", "structure", "array", "rbind", "cbind"];

pub fn recognises_call(mut cursor: Cursor) -> bool {
    cursor.call(&FUNCTIONS).is_some() && {
        argument_name(&mut cursor);
        cursor.call(&["c"]).is_some() || cursor.entry().contains(':')
    }
}

/// Takes the `name =` before an argument, if there is one.
fn argument_name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let mut ahead = *cursor;
    let name = Some(ahead.name()).filter(|name| !name.is_empty() && ahead.accept("="))?;
    *cursor = ahead;
    Some(name)
}

/// `c(1, 2, 3)`.
fn vector<'a>(cursor: &mut Cursor<'a>, grid: &RawMatrix) -> Result<Vec<&'a str>> {
    if cursor.call(&["c"]).is_none() {
        return cursor.expected("a vector written out in c(…)", grid);
    }
    let mut entries = vec![cursor.entry()];
    while cursor.accept(",") {
        entries.push(cursor.entry());
    }
    cursor.expect(")", grid).map(|()| entries)
}

/// `matrix(c(…), nrow = 2)`, what `dput` writes, `rbind` and `cbind`.
pub fn read_call(cursor: &mut Cursor, grid: &mut RawMatrix) -> Result<()> {
    let function = cursor.call(&FUNCTIONS).unwrap_or_default();
    let (mut vectors, mut sides, mut by_row) = (Vec::new(), [None; 2], function == "rbind");
    let side =
        |text: &str| number(text).ok().and_then(|side| side.count()).map(|side| side as usize);
    loop {
        let unnamed =
            ["nrow", "ncol", "byrow"][sides.iter().take_while(|side| side.is_some()).count()];
        match argument_name(cursor).unwrap_or(if function == "matrix" { unnamed } else { "dim" }) {
            _ if vectors.is_empty() || function.ends_with("bind") => {
                vectors.push(vector(cursor, grid)?)
            }
            "nrow" => sides[0] = side(cursor.entry()).or(Some(0)),
            "ncol" => sides[1] = side(cursor.entry()).or(Some(0)),
            "dim" | ".Dim" => {
                sides = vector(cursor, grid)?
                    .into_iter()
                    .map(side)
                    .collect_array()
                    .unwrap_or([Some(0); 2])
            }
            "byrow" if cursor.accept("TRUE") || cursor.accept("T") => by_row = true,
            "byrow" if cursor.accept("FALSE") || cursor.accept("F") => {}
            "dimnames" | ".Dimnames" | "class" => drop(cursor.anything()),
            _ => return cursor.expected("nrow, ncol, byrow or dimnames", grid),
        }
        if !cursor.accept(",") {
            break;
        }
    }
    cursor.expect(")", grid)?;
    let (entries, length) = (vectors.concat(), vectors.iter().map(Vec::len).sum::<usize>());
    let other = |side: usize| length.checked_div(side).unwrap_or(0);
    let (height, width) = match (function, sides) {
        ("rbind", _) => (vectors.len(), vectors[0].len()),
        ("cbind", _) | (_, [None, None]) => (vectors[0].len(), vectors.len()),
        (_, [Some(height), width]) => (height, width.unwrap_or(other(height))),
        (_, [None, Some(width)]) => (other(width), width),
    };
    let fits =
        height.checked_mul(width) == Some(length) && vectors.iter().map(Vec::len).all_equal();
    ensure!(
        fits,
        "{}: these {length} numbers do not fill a matrix of two dimensions, {height} × {width}",
        grid.name
    );
    for i in 0..height {
        grid.start_row(i + 1);
        (0..width).try_for_each(|j| {
            grid.push_text(entries[if by_row { i * width + j } else { j * height + i }], number)
        })?;
    }
    Ok(())
}
