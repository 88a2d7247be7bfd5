//! What the names in a formula stand for.

use num_bigint::BigInt;

use super::expression::{Binary, Expression, Function, Named, Point, Unary};

const NAMES: &str = "a, b, abs, binom, cos, count, dot, exp, gamma, gcd, hadamard, if, l1, l2, lcm, log, max, min, northwest, pi, prod, sin, sqrt, sum, tanh, transport and volume";
const KERNELS: [(&str, Named); 4] = [
    ("count", Named::Count),
    ("volume", Named::Volume),
    ("northwest", Named::Northwest),
    ("transport", Named::Transport),
];
const FUNCTIONS: [(&str, Unary); 8] = [
    ("abs", Unary::Abs),
    ("exp", Unary::Function(Function::Exp)),
    ("log", Unary::Function(Function::Log)),
    ("sin", Unary::Function(Function::Sin)),
    ("cos", Unary::Function(Function::Cos)),
    ("tanh", Unary::Function(Function::Tanh)),
    ("gamma", Unary::Function(Function::Gamma)),
    ("hadamard", Unary::Function(Function::Hadamard)),
];
/// These join the entries of one vector, or several arguments entry by entry.
const JOINS: [(&str, Binary); 4] =
    [("min", Binary::Min), ("max", Binary::Max), ("gcd", Binary::Gcd), ("lcm", Binary::Lcm)];

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, meaning)| *meaning)
}

fn number(n: u8) -> Expression {
    Expression::Number(BigInt::from(n).into())
}

pub(super) fn binary(operation: Binary, left: Expression, right: Expression) -> Expression {
    match (operation, left) {
        (Binary::Power, Expression::Chain(root, rest))
            if rest == [(Binary::PowerOfRoot, number(1))] =>
        {
            Expression::Chain(root, vec![(Binary::PowerOfRoot, right)])
        }
        (_, left) => Expression::Chain(left.into(), vec![(operation, right)]),
    }
}

pub(super) fn call(name: &str, mut arguments: Vec<Expression>) -> Result<Expression, String> {
    let named = look_up(&KERNELS, name);
    if arguments.is_empty() && (named.is_some() || ["dot", "l1", "l2"].contains(&name)) {
        arguments = vec![Expression::Point(Point::A), Expression::Point(Point::B)];
    }
    match (named, look_up(&FUNCTIONS, name), look_up(&JOINS, name), arguments.as_slice()) {
        (Some(named), .., &[Expression::Point(x), Expression::Point(y)]) => {
            return Ok(Expression::Named(named, x, y));
        }
        (Some(_), ..) => return Err(format!("{name} takes two points, as in {name}(a,b)")),
        (_, Some(function), _, [x]) => return Ok(Expression::Unary(function, x.clone().into())),
        (_, Some(_), ..) => return Err(format!("{name} takes one argument")),
        (.., Some(_), []) => return Err(format!("{name} takes at least one argument")),
        (.., Some(join), [x]) => return Ok(Expression::Fold(join, x.clone().into())),
        (.., Some(join), [first, rest @ ..]) => {
            return Ok(Expression::Chain(
                first.clone().into(),
                rest.iter().map(|next| (join, next.clone())).collect(),
            ));
        }
        _ => {}
    }
    let sum = |vector: Expression| Expression::Fold(Binary::Add, vector.into());
    let root = |square| binary(Binary::PowerOfRoot, square, number(1));
    let of = |operation, x: &Expression, y: &Expression| binary(operation, x.clone(), y.clone());
    Ok(match (name, arguments.as_slice()) {
        ("a", []) => Expression::Point(Point::A),
        ("b", []) => Expression::Point(Point::B),
        ("pi", []) => Expression::Pi,
        ("dot", &[Expression::Point(x), Expression::Point(y)]) => Expression::Dot(x, y),
        ("dot", [x, y]) => sum(of(Binary::Multiply, x, y)),
        ("l1", [x, y]) => sum(Expression::Unary(Unary::Abs, of(Binary::Subtract, x, y).into())),
        ("l2", [x, y]) => root(sum(binary(Binary::Power, of(Binary::Subtract, x, y), number(2)))),
        ("binom", [n, k]) => of(Binary::Binomial, n, k),
        ("sqrt", [x]) => root(x.clone()),
        ("sum", [x]) => sum(x.clone()),
        ("prod", [x]) => Expression::Fold(Binary::Multiply, x.clone().into()),
        ("if", [condition, yes, no]) => {
            Expression::If([condition, yes, no].map(Expression::clone).into())
        }
        ("a" | "b" | "pi", _) => {
            return Err(format!(
                "{name} is {}, not a function; write * to multiply",
                if name == "pi" { "a number" } else { "a point" }
            ));
        }
        ("dot" | "l1" | "l2" | "binom", _) => return Err(format!("{name} takes two arguments")),
        ("sqrt" | "sum" | "prod", _) => return Err(format!("{name} takes one argument")),
        ("if", _) => return Err("if takes a condition and two values".into()),
        _ => return Err(format!("unknown name {name:?}; the names are {NAMES}")),
    })
}
