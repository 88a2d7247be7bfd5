//! Recursive descent for
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "!" ] [ "^" signed ]
//! atom    = number | name [ "(" sum { "," sum } ")" ] | "(" sum ")"
//! ```

use super::expression::{Binary, Expression, Named, Point, Unary};
use crate::{Error, parse_number};

const LONGEST: usize = 1000;
const DEEPEST: usize = 40;
const NAMES: &str =
    "a, b, abs, binom, count, dot, l1, max, min, northwest, prod, sum, transport and volume";

pub(super) fn parse(text: &str) -> Result<Expression, Error> {
    let characters: Vec<char> =
        text.chars().take(LONGEST + 1).map(|c| if c == '−' { '-' } else { c }).collect();
    if characters.len() > LONGEST {
        return Err(fault(LONGEST, format!("a formula has at most {LONGEST} characters")));
    }
    let mut parser = Parser { characters, position: 0, depth: 0 };
    let root = parser.sum()?;
    if parser.peek().is_some() { Err(parser.expected("an operator")) } else { Ok(root) }
}

fn fault(position: usize, cause: impl Into<String>) -> Error {
    Error::Syntax { column: position + 1, cause: cause.into() }
}

struct Parser {
    characters: Vec<char>,
    position: usize,
    depth: usize,
}

type Parsed = Result<Expression, Error>;

impl Parser {
    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(|_, c| c.is_whitespace());
        self.characters.get(self.position).copied()
    }

    fn accept(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.position += usize::from(found);
        found
    }

    /// The characters for as long as `keep(text so far, next)` holds.
    fn take_while(&mut self, keep: impl Fn(&str, char) -> bool) -> String {
        let mut text = String::new();
        while let Some(&next) =
            self.characters.get(self.position).filter(|&&next| keep(&text, next))
        {
            text.push(next);
            self.position += 1;
        }
        text
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.peek().map_or("the end".to_owned(), |c| format!("{c:?}"));
        fault(self.position, format!("found {found}, expected {what}"))
    }

    fn chain(
        &mut self,
        operators: [(char, Binary); 2],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some((_, operation)) =
            operators.into_iter().find(|&(symbol, _)| self.accept(symbol))
        {
            rest.push((operation, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
    }

    fn sum(&mut self) -> Parsed {
        self.chain([('+', Binary::Add), ('-', Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Binary::Multiply), ('/', Binary::Divide)], Self::signed)
    }

    /// Every cycle of the grammar passes through here, so this bounds the recursion.
    fn signed(&mut self) -> Parsed {
        if self.depth > DEEPEST {
            return Err(fault(
                self.position,
                format!("a formula has at most {DEEPEST} levels of nesting"),
            ));
        }
        self.depth += 1;
        let parsed = if self.accept('-') {
            Expression::Unary(Unary::Negate, self.signed()?.into())
        } else if self.accept('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(parsed)
    }

    fn power(&mut self) -> Parsed {
        let mut base = self.atom()?;
        if self.accept('!') {
            base = Expression::Unary(Unary::Factorial, base.into());
            if self.peek() == Some('!') {
                return Err(fault(
                    self.position,
                    "there is no double factorial; write (n!)! to take one twice",
                ));
            }
        }
        Ok(if self.accept('^') { binary(Binary::Power, base, self.signed()?) } else { base })
    }

    fn atom(&mut self) -> Parsed {
        if self.accept('(') {
            let inner = self.sum()?;
            return if self.accept(')') {
                Ok(inner)
            } else {
                Err(self.expected("an operator or ')'"))
            };
        }
        let start = self.position;
        match self.peek() {
            Some('0'..='9' | '.') => {
                let in_number = |text: &str, c| {
                    matches!(c, '0'..='9' | '.' | 'e' | 'E')
                        || (matches!(c, '+' | '-') && text.ends_with(['e', 'E']))
                };
                let number = parse_number(&self.take_while(in_number));
                number.map(Expression::Number).map_err(|error| fault(start, error.to_string()))
            }
            Some(c) if c.is_alphabetic() => {
                let name = self.take_while(|_, c| c.is_alphanumeric() || c == '_');
                let mut arguments = Vec::new();
                if self.accept('(') {
                    arguments.push(self.sum()?);
                    while !self.accept(')') {
                        if !self.accept(',') {
                            return Err(self.expected("an operator, ',' or ')'"));
                        }
                        arguments.push(self.sum()?);
                    }
                }
                call(&name, arguments).map_err(|cause| fault(start, cause))
            }
            _ => Err(self.expected("a number, a name or '('")),
        }
    }
}

fn binary(operation: Binary, left: Expression, right: Expression) -> Expression {
    Expression::Chain(left.into(), vec![(operation, right)])
}

fn call(name: &str, mut arguments: Vec<Expression>) -> Result<Expression, String> {
    let named = match name {
        "count" => Some(Named::Count),
        "volume" => Some(Named::Volume),
        "northwest" => Some(Named::Northwest),
        "transport" => Some(Named::Transport),
        _ => None,
    };
    if arguments.is_empty() && (named.is_some() || name == "dot" || name == "l1") {
        arguments = vec![Expression::Point(Point::A), Expression::Point(Point::B)];
    }
    let fold = |operation, vector: &Expression| Expression::Fold(operation, vector.clone().into());
    let extreme = if name == "min" { Binary::Min } else { Binary::Max };
    Ok(match (name, named, arguments.as_slice()) {
        (_, Some(named), &[Expression::Point(x), Expression::Point(y)]) => {
            Expression::Named(named, x, y)
        }
        (_, Some(_), _) => return Err(format!("{name} takes two points, as in {name}(a,b)")),
        ("a", _, []) => Expression::Point(Point::A),
        ("b", _, []) => Expression::Point(Point::B),
        ("dot", _, &[Expression::Point(x), Expression::Point(y)]) => Expression::Dot(x, y),
        ("dot", _, [x, y]) => fold(Binary::Add, &binary(Binary::Multiply, x.clone(), y.clone())),
        ("l1", _, [x, y]) => fold(
            Binary::Add,
            &Expression::Unary(Unary::Abs, binary(Binary::Subtract, x.clone(), y.clone()).into()),
        ),
        ("binom", _, [n, k]) => binary(Binary::Binomial, n.clone(), k.clone()),
        ("abs", _, [x]) => Expression::Unary(Unary::Abs, x.clone().into()),
        ("sum", _, [x]) => fold(Binary::Add, x),
        ("prod", _, [x]) => fold(Binary::Multiply, x),
        ("min" | "max", _, [x]) => fold(extreme, x),
        ("min" | "max", _, [first, rest @ ..]) => Expression::Chain(
            first.clone().into(),
            rest.iter().map(|next| (extreme, next.clone())).collect(),
        ),
        ("a" | "b", ..) => {
            return Err(format!("{name} is a point, not a function; write * to multiply"));
        }
        ("dot" | "l1" | "binom", ..) => return Err(format!("{name} takes two arguments")),
        ("abs" | "sum" | "prod", ..) => return Err(format!("{name} takes one argument")),
        ("min" | "max", ..) => return Err(format!("{name} takes at least one argument")),
        _ => return Err(format!("unknown name {name:?}; the names are {NAMES}")),
    })
}
