//! Reading from a formula's form that it does not see the order of the bins, nor empty ones.
//!
//! Every operation on vectors goes entry by entry, and every fold ignores the order. So it is
//! enough that each fold is given its neutral element wherever both points have an empty bin.

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::arithmetic::{self, Arithmetic, Fault, Memory};
use super::expression::{Binary, Expression, Function, Named, Unary};
use crate::Real;

type Outcome<T> = Result<T, String>;

/// What is known of an expression on all vectors of natural numbers.
#[derive(Clone)]
struct Known {
    is_vector: bool,
    /// Its value, or its entry at an empty bin, if that is the same for all points.
    at_empty: Option<Real>,
    never_negative: bool,
}

impl Known {
    const NUMBER: Known = Known { is_vector: false, at_empty: None, never_negative: true };

    fn is(&self, test: fn(&BigRational) -> bool) -> bool {
        self.at_empty.as_ref().is_some_and(|value| value.is(test))
    }
}

/// `Err` with the reason, unless the form of a lowered expression shows that it is invariant.
pub(super) fn permutation_invariant(root: &Expression) -> Outcome<()> {
    let is_vector = known(root, true)?.is_vector;
    if is_vector { Err("it gives a vector, not a number".into()) } else { Ok(()) }
}

fn at_empty(
    compute: impl FnOnce(&mut Arithmetic) -> arithmetic::Outcome<Real>,
) -> Outcome<Option<Real>> {
    match compute(&mut Arithmetic::new(128, f64::INFINITY, &Memory::default())) {
        Ok(value) => Ok(Some(value)),
        Err(Fault::Unsettled(_) | Fault::PastLimits) => Ok(None),
        Err(Fault::Undefined(cause)) => Err(format!("it has no value at an empty bin: {cause}")),
    }
}

/// Unless `is_empty`, the entries in question are those at the other bins.
fn known(expression: &Expression, is_empty: bool) -> Outcome<Known> {
    let here = |part| known(part, is_empty);
    Ok(match expression {
        Expression::Number(number) => Known {
            at_empty: Some(Real::Exact(number.clone())),
            never_negative: !number.is_negative(),
            ..Known::NUMBER
        },
        Expression::Point(_) => Known {
            is_vector: true,
            at_empty: is_empty.then(|| Real::small(0)),
            never_negative: true,
        },
        Expression::Opaque(_) => {
            return Err("that cannot be read from a function; write the kernel as a formula".into());
        }
        Expression::Coordinate(..) => return Err("it singles out a coordinate".into()),
        Expression::If(parts) => branch(parts, is_empty)?,
        // An empty bin adds 0 to ⟨a,b⟩, and an empty row and column to each table.
        Expression::Pi
        | Expression::Parameter(_)
        | Expression::Pairing(..)
        | Expression::Named(Named::Count, ..) => Known::NUMBER,
        Expression::Named(..) => {
            return Err(
                "volume, northwest and transport give each bin its own weights or costs".into()
            );
        }
        Expression::Unary(operation, inner) => {
            let inner = here(inner)?;
            let never_negative = match operation {
                Unary::Abs | Unary::Sqrt | Unary::Factorial | Unary::Function(Function::Exp) => {
                    true
                }
                // These are not negative from 0 upwards.
                Unary::Function(Function::Tanh | Function::Gamma) => inner.never_negative,
                _ => false,
            };
            let value =
                inner.at_empty.map(|x| at_empty(|arithmetic| arithmetic.unary(*operation, x)));
            Known { at_empty: value.transpose()?.flatten(), never_negative, ..inner }
        }
        Expression::Binary(operation, parts) => {
            combine(*operation, here(&parts[0])?, here(&parts[1])?)?
        }
        Expression::Fold(operation, inner) => fold(*operation, known(inner, true)?)?,
    })
}

/// A branch that is not taken at an empty bin need have no value there.
fn branch([condition, yes, no]: &[Expression; 3], is_empty: bool) -> Outcome<Known> {
    let is_vector = [condition, yes, no].iter().any(|part| part.is_vector());
    let condition = known(condition, is_empty)?;
    let taken = condition.at_empty.and_then(|value| value.sign()).map(|sign| sign.is_ne());
    let side = |part, when: bool| known(part, is_empty && taken != Some(!when));
    let (yes, no) = (side(yes, true)?, side(no, false)?);
    // If either may be taken, they must have one rational value there.
    let same = yes.at_empty.clone().filter(|x| {
        no.at_empty.as_ref().is_some_and(|y| x.exact().is_some() && x.exact() == y.exact())
    });
    let at_empty = taken.map_or(same, |taken| if taken { yes.at_empty } else { no.at_empty });
    Ok(Known { is_vector, at_empty, never_negative: yes.never_negative && no.never_negative })
}

fn combine(operation: Binary, x: Known, y: Known) -> Outcome<Known> {
    let (zero, one) = (BigRational::is_zero, BigRational::is_one);
    let at_empty = match (operation, &x.at_empty, &y.at_empty) {
        (_, Some(x), Some(y)) => at_empty(|arithmetic| arithmetic.binary(operation, x, y))?,
        // One operand settles the result, wherever that has a value: 0·y, 0/y, min(0, y), x⁰ and 1ʸ.
        (Binary::Multiply, ..) if x.is(zero) || y.is(zero) => Some(Real::small(0)),
        (Binary::Divide, ..) if x.is(zero) => Some(Real::small(0)),
        (Binary::Min, ..)
            if (x.is(zero) && y.never_negative) || (y.is(zero) && x.never_negative) =>
        {
            Some(Real::small(0))
        }
        (Binary::Power | Binary::PowerOfRoot | Binary::Binomial, ..) if y.is(zero) => {
            Some(Real::small(1))
        }
        (Binary::Power, ..) if x.is(one) => Some(Real::small(1)),
        _ => None,
    };
    let is_even = |n: &BigRational| n.is_integer() && !n.numer().bit(0);
    let never_negative = match operation {
        Binary::Subtract => false,
        // These have no negative values.
        Binary::Binomial | Binary::PowerOfRoot | Binary::Gcd | Binary::Lcm | Binary::Compare(_) => {
            true
        }
        Binary::Max => x.never_negative || y.never_negative,
        // Only an exponent that is no vector is the same at the other bins.
        Binary::Power => x.never_negative || (!y.is_vector && y.is(is_even)),
        _ => x.never_negative && y.never_negative,
    };
    Ok(Known { is_vector: x.is_vector || y.is_vector, at_empty, never_negative })
}

fn fold(operation: Binary, inner: Known) -> Outcome<Known> {
    let (is_neutral, name) = match operation {
        // A single number folds to itself.
        _ if !inner.is_vector => return Ok(inner),
        Binary::Add => (inner.is(BigRational::is_zero), "sum"),
        Binary::Multiply => (inner.is(BigRational::is_one), "product"),
        // 0 is neutral only beside entries that are not negative.
        Binary::Max => (inner.is(BigRational::is_zero) && inner.never_negative, "maximum"),
        Binary::Gcd => (inner.is(BigRational::is_zero), "gcd"),
        Binary::Lcm => (inner.is(BigRational::is_one), "lcm"),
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
