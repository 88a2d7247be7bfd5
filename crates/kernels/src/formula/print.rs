//! Writing a tree so that it reads back, with no more brackets than that needs.

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::expression::{Binary, Expression, Unary};
use super::names::{Meaning, NAMES, OPERATORS};

/// The levels above those of the [`OPERATORS`].
const SIGNED: usize = 3;
const FACTORIAL: usize = 4;
const ATOM: usize = 5;

fn name(meaning: Meaning) -> Option<&'static str> {
    NAMES.iter().find(|(_, known)| *known == meaning).map(|(name, _)| *name)
}

/// The level and the symbol of an operator.
fn operator(operation: Binary) -> Option<(usize, &'static str)> {
    let symbol = |level: usize| OPERATORS[level].iter().find(|(_, known)| *known == operation);
    (0..OPERATORS.len()).find_map(|level| Some((level, symbol(level)?.0)))
}

/// A number that is not negative, as a decimal if it is one.
fn decimal(number: &BigRational) -> Option<String> {
    let places = number.denom().bits() as usize;
    let scaled = number * BigInt::from(10).pow(places as u32);
    let digits = format!("{:0>1$}", scaled.is_integer().then_some(scaled.numer())?, places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let plain =
        format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned();
    let tens = (digits.len() - digits.trim_end_matches('0').len()) as i64 - places as i64;
    let short = format!("{}e{tens}", digits.trim_matches('0'));
    Some(if short.len() + 4 < plain.len() { short } else { plain })
}

impl Expression {
    /// The text, in brackets if it binds less than this level.
    fn at_level(&self, level: usize) -> String {
        let (own, text) = self.written();
        if own < level { format!("({text})") } else { text }
    }

    /// The level at which it binds, and its text.
    fn written(&self) -> (usize, String) {
        let word = |meaning| name(meaning).unwrap_or_default();
        let call =
            |meaning| (ATOM, format!("{}({})", word(meaning), self.parts().iter().format(",")));
        match self {
            Expression::Opaque(function) => (ATOM, format!("{function:?}")),
            Expression::Number(number) => match decimal(&number.abs()) {
                Some(text) if number.is_negative() => (SIGNED, format!("-{text}")),
                Some(text) => (ATOM, text),
                None => (SIGNED - 1, number.to_string()),
            },
            Expression::Parameter(name) => (ATOM, name.clone()),
            Expression::Pi => (ATOM, word(Meaning::Pi).into()),
            &Expression::Point(point) => (ATOM, word(Meaning::Point(point)).into()),
            &Expression::Coordinate(point, k) => {
                (ATOM, format!("{}[{}]", word(Meaning::Point(point)), k + 1))
            }
            &Expression::Named(named, x, y) => {
                let [x, y] = [x, y].map(Expression::Point);
                (ATOM, format!("{}({x},{y})", word(Meaning::Named(named))))
            }
            Expression::Unary(Unary::Negate, inner) => {
                (SIGNED, format!("-{}", inner.at_level(SIGNED)))
            }
            Expression::Unary(Unary::Factorial, inner) => (FACTORIAL, inner.at_level(ATOM) + "!"),
            &Expression::Unary(operation, _) => call(Meaning::Unary(operation)),
            &Expression::Fold(operation @ (Binary::Add | Binary::Multiply), _) => {
                call(Meaning::Fold(operation))
            }
            &Expression::Fold(operation, _) => call(Meaning::Join(operation)),
            &Expression::Pairing(pairing, _) => call(Meaning::Pairing(pairing)),
            Expression::If(_) => call(Meaning::If),
            Expression::Binary(operation, parts) => {
                match (operation, operator(*operation), &**parts) {
                    (_, Some((level, symbol)), [x, y]) => {
                        let space = if level < 2 { " " } else { "" };
                        let (x, y) = (x.at_level(level.max(1)), y.at_level(level + 1));
                        (level, format!("{x}{space}{symbol}{space}{y}"))
                    }
                    (Binary::Power, _, [x, y]) => {
                        (SIGNED, format!("{}^{}", x.at_level(FACTORIAL), y.at_level(SIGNED)))
                    }
                    (Binary::PowerOfRoot, _, [x, y]) => {
                        (SIGNED, format!("sqrt({x})^{}", y.at_level(SIGNED)))
                    }
                    (Binary::Binomial, ..) => call(Meaning::Binary(*operation)),
                    // min(min(x,y),z) is min(x,y,z), which is nested less deeply.
                    (.., [x @ Expression::Binary(inner, _), y]) if inner == operation => (
                        ATOM,
                        format!("{},{y})", x.to_string().strip_suffix(')').unwrap_or_default()),
                    ),
                    _ => call(Meaning::Join(*operation)),
                }
            }
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written().1)
    }
}
