//! Recursive descent for
//!
//! ```text
//! whole   = sum [ ("<" | "<=" | "==" | "!=" | ">=" | ">") sum ]
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "!" ] [ "^" signed ]
//! atom    = number | name [ "(" whole { "," whole } ")" | "[" number "]" ] | "(" whole ")"
//! ```

use super::expression::{Binary, Expression, Unary};
use super::names::{OPERATORS, call};
use crate::{Error, Result, parse_number};

const LONGEST: usize = 1000;
const DEEPEST: usize = 40;

pub(super) fn parse(text: &str, parameters: &[&str]) -> Result<Expression> {
    let characters: Vec<char> =
        text.chars().take(LONGEST + 1).map(|c| if c == '−' { '-' } else { c }).collect();
    if characters.len() > LONGEST {
        return Err(fault(LONGEST, format!("a formula has at most {LONGEST} characters")));
    }
    let mut parser = Parser { characters, parameters, position: 0, depth: 0 };
    let root = parser.whole()?;
    if parser.peek().is_some() { Err(parser.expected("an operator")) } else { Ok(root) }
}

fn fault(position: usize, cause: impl Into<String>) -> Error {
    Error::Syntax { column: position + 1, cause: cause.into() }
}

struct Parser<'a> {
    characters: Vec<char>,
    parameters: &'a [&'a str],
    position: usize,
    depth: usize,
}

type Parsed = Result<Expression>;

impl Parser<'_> {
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

    fn comes(&mut self, symbol: &str) -> bool {
        self.peek();
        self.characters[self.position..].iter().take(symbol.len()).copied().eq(symbol.chars())
    }

    /// Takes an operator of this level, if one comes.
    fn operator(&mut self, level: usize) -> Option<Binary> {
        let &(symbol, operation) =
            OPERATORS[level].iter().find(|(symbol, _)| self.comes(symbol))?;
        self.position += symbol.len();
        Some(operation)
    }

    fn whole(&mut self) -> Parsed {
        let left = self.chain(1)?;
        match self.operator(0) {
            Some(comparison) => Ok(Expression::binary(comparison, left, self.chain(1)?)),
            None if self.comes("=") => Err(fault(self.position, "write == to compare")),
            None => Ok(left),
        }
    }

    /// A sum at level 1, and a product at level 2.
    fn chain(&mut self, level: usize) -> Parsed {
        if level == OPERATORS.len() {
            return self.signed();
        }
        let mut left = self.chain(level + 1)?;
        while let Some(operation) = self.operator(level) {
            left = Expression::binary(operation, left, self.chain(level + 1)?);
        }
        Ok(left)
    }

    /// Takes a `!` that does not begin `!=`.
    fn accept_factorial(&mut self) -> bool {
        (self.comes("!==") || !self.comes("!=")) && self.accept('!')
    }

    /// What follows `a[` or `b[`.
    fn index(&mut self) -> Result<usize> {
        self.peek();
        let start = self.position;
        let digits = self.take_while(|_, c| c.is_ascii_digit());
        let index = digits.parse::<usize>().ok().and_then(|index| index.checked_sub(1));
        let index =
            index.ok_or_else(|| fault(start, "expected the number of a coordinate, from 1"))?;
        if self.accept(']') { Ok(index) } else { Err(self.expected("']'")) }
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
        if self.accept_factorial() {
            base = Expression::Unary(Unary::Factorial, base.into());
            if self.accept_factorial() {
                return Err(fault(
                    self.position - 1,
                    "there is no double factorial; write (n!)! to take one twice",
                ));
            }
        }
        Ok(if self.accept('^') {
            Expression::binary(Binary::Power, base, self.signed()?)
        } else {
            base
        })
    }

    fn atom(&mut self) -> Parsed {
        if self.accept('(') {
            let inner = self.whole()?;
            let is_closed = self.accept(')');
            return if is_closed { Ok(inner) } else { Err(self.expected("an operator or ')'")) };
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
                if self.parameters.contains(&&*name) {
                    return Ok(Expression::Parameter(name));
                }
                let mut arguments = Vec::new();
                if self.accept('(') {
                    arguments.push(self.whole()?);
                    while !self.accept(')') {
                        if !self.accept(',') {
                            return Err(self.expected("an operator, ',' or ')'"));
                        }
                        arguments.push(self.whole()?);
                    }
                }
                match call(&name, arguments).map_err(|cause| fault(start, cause))? {
                    Expression::Point(point) if self.accept('[') => {
                        Ok(Expression::Coordinate(point, self.index()?))
                    }
                    other => Ok(other),
                }
            }
            _ => Err(self.expected("a number, a name or '('")),
        }
    }
}
