//! NumPy's binary format. A double is read as the rational it is.

use anyhow::{Context, Result, anyhow, bail, ensure};
use npyz::{DType, NpyFile, Order, TypeChar};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::Grid;

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// The header is a Python literal. Only that of a plain matrix gets as far as the parser, which
/// is not proof against deep nesting or huge shapes.
fn is_plain(bytes: &[u8]) -> Option<bool> {
    let (length, start) = match bytes.get(6)? {
        1 => (usize::from(u16::from_le_bytes(*bytes.get(8..)?.first_chunk()?)), 10),
        _ => (u32::from_le_bytes(*bytes.get(8..)?.first_chunk()?) as usize, 12),
    };
    let header = std::str::from_utf8(bytes.get(start..)?.get(..length)?).ok()?;
    let numbers: Vec<_> =
        header.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    let shape = header.split_once('(')?.1.split_once(')')?.0;
    Some(
        header.matches(['{', '(', '[']).count() == 2
            && header.chars().all(|c| c.is_ascii_alphanumeric() || " \n{}(),:'<>|=_".contains(c))
            && shape.chars().all(|c| c.is_ascii_digit() || ", L".contains(c))
            && shape.split(',').filter(|side| !side.trim().is_empty()).count() == 2
            && numbers.iter().all(|digits| digits.len() <= 9),
    )
}

pub fn read(bytes: &[u8], grid: &mut Grid) -> Result<()> {
    let name = grid.name.clone();
    ensure!(
        is_plain(bytes) == Some(true),
        "{name}: found a damaged .npy header or another kind of array, expected plain numbers in two dimensions"
    );
    let file =
        NpyFile::new(bytes).with_context(|| format!("{name}: the .npy header is damaged"))?;
    let (DType::Plain(kind), &[height, width]) = (file.dtype(), file.shape()) else {
        bail!("{name}: expected plain numbers in two dimensions")
    };
    ensure!(height * width > 0, "{name}: found no numbers, expected a matrix");
    ensure!(
        height * width <= bytes.len() as u64,
        "{name}: found too few bytes for {height} × {width} numbers"
    );
    let whole = |value: BigInt| Ok(BigRational::from(value));
    let float = |value: f64| {
        BigRational::from_float(value)
            .ok_or_else(|| anyhow!("found {value}, expected a finite number"))
    };
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => fill(file, grid, float),
        (TypeChar::Float, 4) => fill(file, grid, |x: f32| float(x.into())),
        (TypeChar::Bool, 1) => fill(file, grid, |x: bool| whole(x.into())),
        (TypeChar::Int, 1) => fill(file, grid, |x: i8| whole(x.into())),
        (TypeChar::Int, 2) => fill(file, grid, |x: i16| whole(x.into())),
        (TypeChar::Int, 4) => fill(file, grid, |x: i32| whole(x.into())),
        (TypeChar::Int, 8) => fill(file, grid, |x: i64| whole(x.into())),
        (TypeChar::Uint, 1) => fill(file, grid, |x: u8| whole(x.into())),
        (TypeChar::Uint, 2) => fill(file, grid, |x: u16| whole(x.into())),
        (TypeChar::Uint, 4) => fill(file, grid, |x: u32| whole(x.into())),
        (TypeChar::Uint, 8) => fill(file, grid, |x: u64| whole(x.into())),
        _ => bail!("{name}: found the type {kind}, expected integers, float32 or float64"),
    }
}

fn fill<T: npyz::Deserialize + Copy>(
    file: NpyFile<&[u8]>,
    grid: &mut Grid,
    exact: impl Fn(T) -> Result<BigRational>,
) -> Result<()> {
    let (height, width) = (file.shape()[0] as usize, file.shape()[1] as usize);
    let (down, across) = if file.order() == Order::C { (width, 1) } else { (1, height) };
    let values: Vec<T> = file.into_vec().with_context(|| {
        format!("{}: the data of {height} × {width} numbers cannot be read", grid.name)
    })?;
    (0..height).try_for_each(|i| {
        grid.start_row(i + 1);
        (0..width).try_for_each(|j| grid.push(exact(values[i * down + j * across])))
    })
}
