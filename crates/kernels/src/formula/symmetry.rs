//! Reading from a formula's form that it does not see the order of the bins, nor empty ones.
//!
//! Every operation on vectors goes entry by entry, and every fold ignores the order. So it is
//! enough that each fold is given its neutral element wherever both points have an empty bin.

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::arithmetic::{Meter, Outcome};
use super::expression::{Binary, Expression, Named, Unary};

/// What is known of an expression on all vectors of natural numbers.
#[derive(Clone)]
struct Known {
    is_vector: bool,
    /// Its value, or its entry at an empty bin, if that is the same for all points.
    at_empty: Option<BigRational>,
    never_negative: bool,
}

impl Known {
    const NUMBER: Known = Known { is_vector: false, at_empty: None, never_negative: true };

    fn is(&self, test: fn(&BigRational) -> bool) -> bool {
        self.at_empty.as_ref().is_some_and(test)
    }
}

/// `Err` with the reason, unless the form shows that the formula is symmetric.
pub(super) fn establish(root: &Expression) -> Outcome<()> {
    if known(root)?.is_vector { Err("it gives a vector, not a number".into()) } else { Ok(()) }
}

fn at_empty(value: Outcome<BigRational>) -> Outcome<Option<BigRational>> {
    value.map(Some).map_err(|cause| format!("it has no value at an empty bin: {cause}"))
}

fn known(expression: &Expression) -> Outcome<Known> {
    Ok(match expression {
        Expression::Number(number) => Known {
            at_empty: Some(number.clone()),
            never_negative: !number.is_negative(),
            ..Known::NUMBER
        },
        Expression::Point(_) => {
            Known { is_vector: true, at_empty: Some(Zero::zero()), never_negative: true }
        }
        Expression::Dot(..) | Expression::Named(Named::Count, ..) => Known::NUMBER,
        Expression::Named(..) => {
            return Err(
                "volume, northwest and transport give each bin its own weights or costs".into()
            );
        }
        Expression::Unary(operation, inner) => {
            let inner = known(inner)?;
            let value = inner.at_empty.map(|x| at_empty(Meter::default().unary(*operation, x)));
            Known {
                at_empty: value.transpose()?.flatten(),
                never_negative: !matches!(operation, Unary::Negate),
                ..inner
            }
        }
        Expression::Chain(first, rest) => {
            rest.iter().try_fold(known(first)?, |left, (operation, next)| {
                combine(*operation, left, known(next)?)
            })?
        }
        Expression::Fold(operation, inner) => fold(*operation, known(inner)?)?,
    })
}

fn combine(operation: Binary, x: Known, y: Known) -> Outcome<Known> {
    let (zero, one) = (BigRational::is_zero, BigRational::is_one);
    let at_empty = match (operation, &x.at_empty, &y.at_empty) {
        (_, Some(x), Some(y)) => at_empty(Meter::default().binary(operation, x, y))?,
        (Binary::Multiply, ..) if x.is(zero) || y.is(zero) => Some(Zero::zero()),
        (Binary::Divide, ..) if x.is(zero) => Some(Zero::zero()),
        (Binary::Min, ..)
            if (x.is(zero) && y.never_negative) || (y.is(zero) && x.never_negative) =>
        {
            Some(Zero::zero())
        }
        (Binary::Power | Binary::Binomial, ..) if y.is(zero) => Some(One::one()),
        (Binary::Power, ..) if x.is(one) => Some(One::one()),
        _ => None,
    };
    let is_even = |n: &BigRational| n.is_integer() && !n.numer().bit(0);
    let never_negative = match operation {
        Binary::Subtract => false,
        Binary::Binomial => true,
        Binary::Max => x.never_negative || y.never_negative,
        Binary::Power => x.never_negative || (!y.is_vector && y.is(is_even)),
        _ => x.never_negative && y.never_negative,
    };
    Ok(Known { is_vector: x.is_vector || y.is_vector, at_empty, never_negative })
}

fn fold(operation: Binary, inner: Known) -> Outcome<Known> {
    let (is_neutral, name) = match operation {
        _ if !inner.is_vector => return Ok(inner),
        Binary::Add => (inner.is(BigRational::is_zero), "sum"),
        Binary::Multiply => (inner.is(BigRational::is_one), "product"),
        Binary::Max => (inner.is(BigRational::is_zero) && inner.never_negative, "maximum"),
        _ => (false, "minimum"),
    };
    if is_neutral {
        return Ok(Known { never_negative: inner.never_negative, ..Known::NUMBER });
    }
    let entry = inner.at_empty.map_or("an entry that depends on the points".into(), |x| {
        format!("the entry {:.40}", x.to_string())
    });
    Err(format!("an empty bin adds {entry} to a {name}, which may change it"))
}
