//! Powers that are not those of a rational to an integer.

use std::cmp::Ordering::{Equal, Greater, Less};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::rational::bits;
use super::{Arithmetic, Fault, Outcome, product_steps, undefined};
use crate::formula::expression::{Binary, Function, Unary};
use crate::real::{Ball, Real};

/// The q-th root, if it is rational.
fn exact_root(x: &BigRational, q: &BigInt) -> Option<BigRational> {
    let q = q.to_u32().filter(|&q| f64::from(q) <= bits(x))?;
    let root = |n: &BigInt| Some(n.nth_root(q)).filter(|root| root.pow(q) == *n);
    Some(BigRational::new_raw(root(x.numer())?, root(x.denom())?))
}

impl Arithmetic<'_> {
    /// x^y, by the signs of x and y.
    pub(super) fn power(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        if y.is(Zero::is_zero) || x.is(One::is_one) {
            return Ok(Real::small(1));
        }
        let whole = y.exact().filter(|y| y.is_integer()).map(BigRational::numer);
        let magnitude = x.magnitude().unwrap_or(i64::MAX);
        if let Some(exponent) = whole.and_then(BigInt::to_i16)
            && magnitude.abs() < 1 << 40
        {
            return self.by_squaring(x, exponent);
        }
        match (x.sign(), y.sign(), whole) {
            (Some(Greater), ..) => self.of_a_positive(x, y),
            (Some(Equal), Some(Greater), _) => Ok(Real::small(0)),
            (Some(Equal), Some(_), _) => undefined("division by zero, in a negative power of 0"),
            (Some(Less), _, Some(exponent)) => {
                let size = self.unary(Unary::Abs, x.clone())?;
                let power = self.power(&size, y)?;
                if exponent.bit(0) { self.unary(Unary::Negate, power) } else { Ok(power) }
            }
            (Some(Less), ..) => {
                undefined(format!("the negative number {x} has no power {y}, as that is not whole"))
            }
            // It lies between 0 and a power of two, and so its power lies between theirs.
            (None, Some(Greater), _) if x.is_never_negative() => {
                let top = self.power(&Real::Enclosed(Ball::from(1).scaled(magnitude)), y)?;
                Ok(Real::Enclosed(Ball::around_zero(top.magnitude().unwrap_or(0)).clipped()))
            }
            _ => Err(Fault::Unsettled("the sign of a base or an exponent")),
        }
    }

    /// xⁿ for a short n ≠ 0.
    fn by_squaring(&mut self, x: &Real, n: i16) -> Outcome<Real> {
        let bits = self.bits;
        let power =
            self.enclosed(16.0, 0, || Some(x.ball(bits).power(n.unsigned_abs().into(), bits)))?;
        let power = power.clipped_if(n % 2 == 0 || x.is_never_negative());
        if n > 0 { Ok(power) } else { self.binary(Binary::Divide, &Real::small(1), &power) }
    }

    /// x^(p/q) is rational if the q-th root is, and a square root is cheaper than a logarithm.
    fn of_a_positive(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        let Real::Exact(exponent) = y else { return self.by_logarithm(x, y) };
        if let Real::Exact(x) = x {
            self.allow(0.0, 500.0 + 20.0 * product_steps(bits(x)))?;
            if let Some(root) = exact_root(x, exponent.denom()) {
                let power = self.rational(Binary::Power, &root, &exponent.numer().clone().into());
                return power.map(Real::Exact);
            }
        }
        let (Some(halves), Some(2)) = (exponent.numer().to_i8(), exponent.denom().to_u8()) else {
            return self.by_logarithm(x, y);
        };
        let working = self.bits + 8;
        let root = self.enclosed(4.0, 0, || x.ball(working).sqrt(working))?;
        self.power(&root, &Real::small(halves))
    }

    /// exp(y·log x).
    fn by_logarithm(&mut self, x: &Real, y: &Real) -> Outcome<Real> {
        let Arithmetic { bits, memory, .. } = *self;
        let extra = y.magnitude().unwrap_or(0).clamp(0, 4096) as usize + 32;
        let (working, mut exponent) = (bits + extra, None);
        let compute = || {
            let product = x.ball(working).log(working)?.times(&y.ball(working), working);
            exponent = Some(Real::Enclosed(product.clone()));
            (product.magnitude() < 20 || product.sign() == Some(Less)).then(|| product.exp(bits))?
        };
        let power =
            self.enclosed(2.0 * bits as f64, extra, || memory.recall(None, [x, y], bits, compute));
        match (power, exponent) {
            // exp says whether the result is too large, or its argument too wide.
            (Err(_), Some(exponent)) => self.function(Function::Exp, &exponent),
            (power, _) => power,
        }
    }
}
