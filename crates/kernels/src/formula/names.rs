//! The names and symbols of a formula, each declared once for the parser, the printer and the help.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::expression::{Binary, Expression, Function, Named, Pairing, Point, Unary};

/// What a name stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Point(Point),
    Pi,
    Unary(Unary),
    Binary(Binary),
    /// It joins the entries of a vector.
    Fold(Binary),
    /// It joins the entries of one vector, or else several arguments entry by entry.
    Join(Binary),
    Pairing(Pairing),
    Named(Named),
    If,
}

const fn function(function: Function) -> Meaning {
    Meaning::Unary(Unary::Function(function))
}

pub(super) const NAMES: [(&str, Meaning); 30] = [
    ("a", Meaning::Point(Point::A)),
    ("b", Meaning::Point(Point::B)),
    ("x", Meaning::Point(Point::A)),
    ("y", Meaning::Point(Point::B)),
    ("abs", Meaning::Unary(Unary::Abs)),
    ("acos", function(Function::Acos)),
    ("binom", Meaning::Binary(Binary::Binomial)),
    ("cos", function(Function::Cos)),
    ("count", Meaning::Named(Named::Count)),
    ("dot", Meaning::Pairing(Pairing::Dot)),
    ("exp", function(Function::Exp)),
    ("gamma", function(Function::Gamma)),
    ("gcd", Meaning::Join(Binary::Gcd)),
    ("hadamard", function(Function::Hadamard)),
    ("if", Meaning::If),
    ("l1", Meaning::Pairing(Pairing::L1)),
    ("l2", Meaning::Pairing(Pairing::L2)),
    ("lcm", Meaning::Join(Binary::Lcm)),
    ("log", function(Function::Log)),
    ("max", Meaning::Join(Binary::Max)),
    ("min", Meaning::Join(Binary::Min)),
    ("northwest", Meaning::Named(Named::Northwest)),
    ("pi", Meaning::Pi),
    ("prod", Meaning::Fold(Binary::Multiply)),
    ("sin", function(Function::Sin)),
    ("sqrt", Meaning::Unary(Unary::Sqrt)),
    ("sum", Meaning::Fold(Binary::Add)),
    ("tanh", function(Function::Tanh)),
    ("transport", Meaning::Named(Named::Transport)),
    ("volume", Meaning::Named(Named::Volume)),
];

/// The operators that group to the left, from the level that binds least.
pub(super) const OPERATORS: [&[(&str, Binary)]; 3] = [
    &[
        ("<=", Binary::Compare([true, true, false])),
        (">=", Binary::Compare([false, true, true])),
        ("==", Binary::Compare([false, true, false])),
        ("!=", Binary::Compare([true, false, true])),
        ("<", Binary::Compare([true, false, false])),
        (">", Binary::Compare([false, false, true])),
    ],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide)],
];

/// All the names, as a list in words.
pub fn listed() -> String {
    NAMES.iter().map(|(name, _)| name).join(", ")
}

impl Meaning {
    /// How many arguments it takes, and that in words.
    pub fn arity(self) -> (RangeInclusive<usize>, &'static str) {
        match self {
            Meaning::Point(_) => (0..=0, "is a point, not a function; write * to multiply"),
            Meaning::Pi => (0..=0, "is a number, not a function; write * to multiply"),
            Meaning::Unary(_) | Meaning::Fold(_) => (1..=1, "takes one argument"),
            Meaning::Binary(_) | Meaning::Pairing(_) => (2..=2, "takes two arguments"),
            Meaning::Named(_) => (2..=2, "takes two points, as in (a,b)"),
            Meaning::Join(_) => (1..=usize::MAX, "takes at least one argument"),
            Meaning::If => (3..=3, "takes a condition and two values"),
        }
    }

    /// `None` if the arguments are not those that it takes.
    fn applied(self, arguments: Vec<Expression>) -> Option<Expression> {
        Some(match (self, &arguments[..]) {
            _ if !self.arity().0.contains(&arguments.len()) => return None,
            (Meaning::Point(point), _) => Expression::Point(point),
            (Meaning::Pi, _) => Expression::Pi,
            (Meaning::Unary(operation), _) => {
                Expression::Unary(operation, arguments[0].clone().into())
            }
            (Meaning::Fold(operation) | Meaning::Join(operation), [only]) => {
                Expression::Fold(operation, only.clone().into())
            }
            (Meaning::Binary(operation) | Meaning::Join(operation), _) => {
                arguments.into_iter().reduce(|x, y| Expression::binary(operation, x, y))?
            }
            (Meaning::Pairing(pairing), _) => {
                Expression::Pairing(pairing, arguments.try_into().ok()?)
            }
            (Meaning::Named(named), &[Expression::Point(x), Expression::Point(y)]) => {
                Expression::Named(named, x, y)
            }
            (Meaning::If, _) => Expression::If(arguments.try_into().ok()?),
            _ => return None,
        })
    }
}

/// A name with its arguments. A bare pairing or kernel is applied to `(a,b)`.
pub(super) fn call(name: &str, mut arguments: Vec<Expression>) -> Result<Expression, String> {
    let Some(&(_, meaning)) = NAMES.iter().find(|(known, _)| *known == name) else {
        return Err(format!(
            "unknown name {name:?}; the names are {}, and prove takes others with --param",
            listed()
        ));
    };
    if arguments.is_empty() && matches!(meaning, Meaning::Pairing(_) | Meaning::Named(_)) {
        arguments = vec![Expression::Point(Point::A), Expression::Point(Point::B)];
    }
    meaning.applied(arguments).ok_or_else(|| format!("{name} {}", meaning.arity().1))
}
