//! Reading from a formula's form that k(a,b) = k(b,a).
//!
//! Each expression gets a sign and a text. Two with one text are equal up to their signs, and have
//! values at the same points.

use itertools::Itertools;
use num_traits::Signed;

use super::expression::{Binary, Expression, Function, Pairing, Point, Unary};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Canonical {
    text: String,
    is_negated: bool,
}

/// Whether the form of a lowered expression shows that swapping `a` and `b` changes nothing.
pub(super) fn is_plainly_symmetric(root: &Expression) -> bool {
    !matches!(root, Expression::Opaque(_)) && canonical(root, Point::A) == canonical(root, Point::B)
}

/// The terms of a sum or the factors of a product, each with whether it is taken by the `inverse`.
fn operands(node: &Expression, join: Binary, inverse: Binary) -> Vec<(&Expression, bool)> {
    match (node, node.parts()) {
        (Expression::Binary(operation, _), [x, y]) if *operation == join => {
            [operands(x, join, inverse), operands(y, join, inverse)].concat()
        }
        (Expression::Binary(operation, _), [x, y]) if *operation == inverse => {
            [operands(x, join, inverse), vec![(y, true)]].concat()
        }
        _ => vec![(node, false)],
    }
}

/// The form in which the point `first` is called `true`.
fn canonical(node: &Expression, first: Point) -> Canonical {
    use Binary::*;
    use Function::{Cos, Sin, Tanh};
    let of = |part| canonical(part, first);
    let signed =
        |part: Canonical| format!("{}{}", if part.is_negated { "-" } else { "" }, part.text);
    let parts = || node.parts().iter().map(of).map(signed);
    let (text, is_negated) = match (node, node.parts()) {
        (&Expression::Point(point), _) => (format!("{}", point == first), false),
        (&Expression::Coordinate(point, k), _) => (format!("{}[{k}]", point == first), false),
        // These are symmetric in their two points: a kernel is looked up in a symmetric matrix.
        (&Expression::Named(named, x, y), _) if x != y => (format!("{named:?}"), false),
        (&Expression::Named(named, x, _), _) => (format!("{named:?} {}", x == first), false),
        (Expression::Pairing(Pairing::Dot, _), _) => {
            (format!("dot {}", parts().sorted().join(",")), false)
        }
        // The terms of a sum may come in any order, and the sign of the first is taken out.
        (Expression::Binary(Add | Subtract, _), _) => {
            let term = |(part, minus): (_, bool)| (of(part), minus);
            let terms = operands(node, Add, Subtract).into_iter().map(term);
            let terms = terms
                .map(|(term, minus)| (term.text, term.is_negated != minus))
                .sorted()
                .collect_vec();
            let term = |(text, minus): &(String, bool)| format!("{} {text}", *minus == terms[0].1);
            (format!("sum {}", terms.iter().map(term).join(",")), terms[0].1)
        }
        // So may the factors of a product, whose signs multiply.
        (Expression::Binary(Multiply | Divide, _), _) => {
            let factors = operands(node, Multiply, Divide).into_iter();
            let factors = factors.map(|(part, divides)| (divides, of(part))).sorted().collect_vec();
            let texts =
                factors.iter().map(|(divides, factor)| format!("{divides} {}", factor.text));
            let minuses = factors.iter().filter(|(_, factor)| factor.is_negated).count();
            (format!("product {}", texts.format(",")), minuses % 2 == 1)
        }
        // These commute.
        (
            Expression::Binary(
                op @ (Min | Max | Gcd | Lcm | Compare([false, _, false] | [true, _, true])),
                _,
            ),
            _,
        ) => (format!("{op:?} {}", parts().sorted().join(",")), false),
        (Expression::Unary(Unary::Negate, inner), _) => {
            let inner = of(inner);
            return Canonical { is_negated: !inner.is_negated, ..inner };
        }
        // An even function drops the sign, and an odd one keeps it. A whole power is either.
        (Expression::Unary(even @ (Unary::Abs | Unary::Function(Cos)), inner), _) => {
            (format!("{even:?} {}", of(inner).text), false)
        }
        (
            Expression::Unary(Unary::Function(Sin | Tanh), inner) | Expression::Fold(Add, inner),
            _,
        ) => {
            let inner = of(inner);
            (format!("{} {}", head(node), inner.text), inner.is_negated)
        }
        (Expression::Binary(Power, _), [base, Expression::Number(n)]) if n.is_integer() => {
            let base = of(base);
            (format!("power {n} {}", base.text), base.is_negated && n.numer().abs().bit(0))
        }
        // Anything else is equal only to its like, on equal parts.
        _ => (format!("{} {}", head(node), parts().join(",")), false),
    };
    Canonical { text: format!("({text})"), is_negated }
}

/// What a node is, without its parts.
fn head(node: &Expression) -> String {
    format!("{:?}", node.map(|_| Expression::Pi))
}
