//! The operations of a formula on single real numbers: their domains, and when they stay rational.

use std::cmp::Ordering;
use std::sync::Mutex;

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::{Arithmetic, Fault, MOST_BITS, Outcome, product_steps, too_large, undefined};
use crate::formula::expression::{Binary, Function, Unary};
use crate::real::{Ball, Real};

/// Numbers under 2 to the minus this are only known to be that small.
const SMALLEST: i64 = -(1 << 50);
const REMEMBERED: usize = 1 << 16;
const TOO_WIDE: Fault = Fault::Unsettled("the argument of a function");

/// A function, or none for a power; numerators and denominators; and the precision.
type Call = (Option<Function>, [i64; 4], usize);

/// The values of functions and powers at short arguments, so that each is computed once.
#[derive(Default)]
pub struct Memory(Mutex<FxHashMap<Call, Ball>>);

impl Memory {
    pub(super) fn recall(
        &self,
        function: Option<Function>,
        [x, y]: [&Real; 2],
        bits: usize,
        compute: impl FnOnce() -> Option<Ball>,
    ) -> Option<Ball> {
        let short = |value: &Real| {
            value.exact().and_then(|value| value.numer().to_i64().zip(value.denom().to_i64()))
        };
        let Some(((p, q), (r, s))) = short(x).zip(short(y)) else { return compute() };
        let key = (function, [p, q, r, s], bits);
        let known = || self.0.lock().expect("no holder panics");
        if let Some(ball) = known().get(&key) {
            return Some(ball.clone());
        }
        let ball = compute()?;
        let mut known = known();
        if known.len() < REMEMBERED {
            known.insert(key, ball.clone());
        }
        Some(ball)
    }
}

impl Arithmetic<'_> {
    /// Books this many products, and gives the ball its limits.
    pub(super) fn enclosed(
        &mut self,
        products: f64,
        extra_bits: usize,
        compute: impl FnOnce() -> Option<Ball>,
    ) -> Outcome<Real> {
        self.book(0.0, products * (100.0 + product_steps(2.0 * (self.bits + extra_bits) as f64)))?;
        let ball = compute().ok_or(TOO_WIDE)?;
        self.book(ball.magnitude().max(0) as f64, 0.0)?;
        let vanishes = ball.magnitude() < SMALLEST;
        Ok(Real::Enclosed(if vanishes { Ball::around_zero(SMALLEST) } else { ball }))
    }

    pub fn pi(&mut self) -> Outcome<Real> {
        let bits = self.bits;
        self.enclosed(1.0, 0, || Some(Ball::pi(bits).rounded(bits)))
    }

    pub fn unary(&mut self, operation: Unary, x: Real) -> Outcome<Real> {
        Ok(match (operation, x) {
            (Unary::Negate, Real::Exact(x)) => Real::Exact(-x),
            (Unary::Negate, Real::Enclosed(x)) => Real::Enclosed(x.negated()),
            (Unary::Abs, Real::Exact(x)) => Real::Exact(x.abs()),
            (Unary::Abs, Real::Enclosed(x)) => Real::Enclosed(x.abs().clipped()),
            (Unary::Factorial, Real::Exact(x)) if x.is_integer() => {
                Real::Exact(self.factorial(&x)?)
            }
            (Unary::Factorial, x) => {
                return undefined(format!(
                    "the argument of a factorial is {x}, not a whole number (gamma(1 + x) takes any)"
                ));
            }
            (Unary::Sqrt, x) => self.binary(Binary::PowerOfRoot, &x, &Real::small(1))?,
            (Unary::Function(function), x) => self.function(function, &x)?,
        })
    }

    pub(super) fn function(&mut self, function: Function, x: &Real) -> Outcome<Real> {
        use Function::*;
        let (zero, whole, sign) = (x.is(Zero::is_zero), x.is(BigRational::is_integer), x.sign());
        let magnitude = x.magnitude().unwrap_or(0).max(0);
        let Arithmetic { bits, memory, .. } = *self;
        let size = || {
            let (digits, exponent) = x.ball(64).approximately();
            digits * (exponent.min(850) as f64).exp2()
        };
        let products = match (function, sign) {
            (Exp | Cos, _) if zero => return Ok(Real::small(1)),
            (Sin | Tanh, _) if zero => return Ok(Real::small(0)),
            (Log | Acos, _) if x.is(One::is_one) => return Ok(Real::small(0)),
            (Acos, _) if x.is(|x| (-x).is_one()) => return self.pi(),
            (Acos, _)
                if x.exact().map_or_else(|| size().abs() > 1.001, |x| x.abs() > One::one()) =>
            {
                return undefined(format!("acos needs a number from −1 to 1, and has {x}"));
            }
            (Log, None) => return Err(Fault::Unsettled("whether the argument of log is positive")),
            (Log, Some(Ordering::Less | Ordering::Equal)) => {
                return undefined(format!("log needs a positive number, and has {x}"));
            }
            (Gamma | Hadamard, Some(Ordering::Greater)) if whole => {
                let previous = self.binary(Binary::Subtract, x, &Real::small(1))?;
                return self.unary(Unary::Factorial, previous);
            }
            (Gamma, _) if whole => return undefined(format!("gamma has a pole at {x}")),
            (Exp, Some(Ordering::Greater)) if magnitude > 19 && size() > MOST_BITS => {
                return too_large();
            }
            (Gamma | Hadamard, Some(_)) if magnitude > 18 => return too_large(),
            (Exp | Tanh, _) => 4.0 * (bits as f64).sqrt(),
            (Log | Acos, _) => bits as f64,
            (Sin | Cos, _) => bits as f64 / 2.0 + magnitude as f64 / 8.0,
            (Gamma | Hadamard, _) => 8.0 * (bits + 30) as f64 + 2.0 * size().abs().min(MOST_BITS),
        };
        // An exact argument keeps its fraction beside a large whole part, a pole, or 1 for log.
        let extra = match (function, x) {
            (Log | Acos | Gamma, Real::Exact(x)) => {
                x.denom().bits().min(4 * bits as u64) as usize + magnitude.min(64) as usize
            }
            (Sin | Cos, _) => magnitude as usize,
            _ => magnitude.min(64) as usize,
        };
        let compute = || {
            let ball = x.ball(bits + extra + 8);
            match function {
                Exp => ball.exp(bits),
                Log => ball.log(bits),
                Sin => ball.sine(0, bits),
                Cos => ball.sine(1, bits),
                Acos => ball.acos(bits),
                Tanh => ball.tanh(bits),
                Gamma => ball.gamma(bits),
                Hadamard => ball.hadamard(bits),
            }
        };
        let longer = if matches!(function, Sin | Cos) { extra } else { 0 };
        self.enclosed(products, longer, || memory.recall(Some(function), [x, x], bits, compute))
            .map_err(|fault| match fault {
                Fault::Unsettled(_) if function == Gamma => {
                    Fault::Unsettled("whether gamma is at a pole")
                }
                Fault::Unsettled(_) if function == Acos => {
                    Fault::Unsettled("whether the argument of acos is within ±1")
                }
                fault => fault,
            })
    }

    pub fn binary(&mut self, operation: Binary, x: &Real, y: &Real) -> Outcome<Real> {
        let bits = self.bits;
        let (a, b) = match (operation, x, y) {
            (Binary::PowerOfRoot, ..) if x.sign() == Some(Ordering::Less) => {
                return undefined(format!("sqrt needs a number that is not negative, and has {x}"));
            }
            (Binary::PowerOfRoot, ..) if !x.is_never_negative() => {
                return Err(Fault::Unsettled("whether the argument of sqrt is negative"));
            }
            (Binary::PowerOfRoot, ..) => {
                let half = self.binary(Binary::Divide, y, &Real::small(2))?;
                return self.binary(Binary::Power, x, &half);
            }
            (Binary::Power, ..) if !(x.exact().is_some() && y.is(BigRational::is_integer)) => {
                return self.power(x, y);
            }
            (_, Real::Exact(x), Real::Exact(y)) => {
                return self.rational(operation, x, y).map(Real::Exact);
            }
            (Binary::Multiply, ..) if x.is(Zero::is_zero) || y.is(Zero::is_zero) => {
                return Ok(Real::small(0));
            }
            (Binary::Divide, ..) if y.is(Zero::is_zero) => return undefined("division by zero"),
            (Binary::Divide, ..) if y.sign().is_none() => {
                return Err(Fault::Unsettled("whether a divisor is 0"));
            }
            (Binary::Divide, ..) if x.is(Zero::is_zero) => return Ok(Real::small(0)),
            _ => (x.ball(bits), y.ball(bits)),
        };
        let order = || a.minus(&b, bits).sign();
        let never_negative = match operation {
            Binary::Subtract => false,
            Binary::Max => x.is_never_negative() || y.is_never_negative(),
            _ => x.is_never_negative() && y.is_never_negative(),
        };
        let value = match operation {
            Binary::Add => self.enclosed(0.0, 0, || Some(a.plus(&b, bits))),
            Binary::Subtract => self.enclosed(0.0, 0, || Some(a.minus(&b, bits))),
            Binary::Multiply => self.enclosed(1.0, 0, || Some(a.times(&b, bits))),
            Binary::Divide => self.enclosed(2.0, 0, || a.over(&b, bits)),
            Binary::Min | Binary::Max => match order() {
                Some(order) => {
                    Ok(if order.is_lt() == (operation == Binary::Min) { x } else { y }.clone())
                }
                None => self.enclosed(1.0, 0, || Some(a.joined(&b, bits))),
            },
            Binary::Compare(outcomes) => match order() {
                Some(order) => Ok(Real::small(outcomes[(order as i8 + 1) as usize].into())),
                None => Err(Fault::Unsettled("a comparison")),
            },
            _ => undefined(format!("binom, gcd and lcm need whole numbers, and have {x} and {y}")),
        };
        Ok(value?.clipped_if(never_negative))
    }
}
