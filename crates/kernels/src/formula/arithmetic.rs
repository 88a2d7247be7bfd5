//! The operations of a formula on single numbers, each bounded before it runs.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};
use positrans_base::long::reduced;
use positrans_base::meter::tick;
use positrans_combinatorics::{binomial, factorial};

use super::expression::{Binary, Unary};

const MOST_BITS: f64 = 1_048_576.0;
/// The most steps for one value of a formula.
const MOST_STEPS: f64 = 1e9;
/// Gram matrices meet the same few factorials again and again.
static FACTORIALS: [OnceLock<BigInt>; 4096] = [const { OnceLock::new() }; 4096];

/// A value, or the reason why there is none.
pub(super) type Outcome<T> = Result<T, String>;

/// Does the arithmetic for one value, and estimates the steps that it takes.
#[derive(Default)]
pub(super) struct Meter {
    pub steps: f64,
}

pub(super) fn bits(x: &BigRational) -> f64 {
    x.numer().bits().max(x.denom().bits()) as f64
}

fn size(n: &BigInt) -> f64 {
    n.abs().to_f64().unwrap_or(f64::INFINITY)
}

fn shown(x: &BigRational) -> String {
    if bits(x) <= 128.0 { x.to_string() } else { "a long number".to_owned() }
}

fn whole<'a>(x: &'a BigRational, role: &str) -> Outcome<&'a BigInt> {
    if x.is_integer() {
        Ok(x.numer())
    } else {
        Err(format!("{role} is {}, not a whole number", shown(x)))
    }
}

impl Meter {
    /// Allows a result of about this many bits, if the limits do.
    fn allow(&mut self, bits: f64, extra_steps: f64) -> Outcome<()> {
        if bits > MOST_BITS {
            return Err(format!("a number would be too large: the limit is {MOST_BITS} bits"));
        }
        let steps = 100.0 + bits / 16.0 + extra_steps;
        tick(steps);
        self.steps += steps;
        if self.steps > MOST_STEPS {
            return Err(format!(
                "one value of the formula is past the limit of {MOST_STEPS:e} steps"
            ));
        }
        Ok(())
    }

    /// Allows a result that long multiplication builds.
    fn allow_product(&mut self, bits: f64) -> Outcome<()> {
        self.allow(bits, bits / 64.0 * (bits / 64.0).sqrt() * 10.0)
    }

    pub fn unary(&mut self, operation: Unary, x: BigRational) -> Outcome<BigRational> {
        match operation {
            Unary::Negate => Ok(-x),
            Unary::Abs => Ok(x.abs()),
            Unary::Factorial if x.is_negative() => {
                Err(format!("the factorial of the negative number {}", shown(&x)))
            }
            Unary::Factorial => {
                let n = size(whole(&x, "the argument of a factorial")?);
                let bits = n * (n / std::f64::consts::E).max(1.0).log2();
                let compute = || BigInt::from(factorial(n as u64));
                match FACTORIALS.get(n as usize) {
                    Some(known) => {
                        self.allow(bits, 0.0).map(|()| known.get_or_init(compute).clone().into())
                    }
                    None => self.allow_product(bits).map(|()| compute().into()),
                }
            }
        }
    }

    pub fn binary(
        &mut self,
        operation: Binary,
        x: &BigRational,
        y: &BigRational,
    ) -> Outcome<BigRational> {
        let ((p, q), (r, s)) = ((x.numer(), x.denom()), (y.numer(), y.denom()));
        let integers = x.is_integer() && y.is_integer();
        match operation {
            Binary::Add if integers => {
                self.allow(bits(x).max(bits(y)), 0.0).map(|()| (p + r).into())
            }
            Binary::Subtract if integers => {
                self.allow(bits(x).max(bits(y)), 0.0).map(|()| (p - r).into())
            }
            Binary::Multiply if integers => {
                self.allow_product(bits(x) + bits(y)).map(|()| (p * r).into())
            }
            Binary::Add => self.quotient(p * s + r * q, q * s),
            Binary::Subtract => self.quotient(p * s - r * q, q * s),
            Binary::Multiply => self.quotient(p * r, q * s),
            Binary::Divide if y.is_zero() => Err("division by zero".to_owned()),
            Binary::Divide => self.quotient(p * s, q * r),
            Binary::Min | Binary::Max => {
                self.allow_product(bits(x).max(bits(y)))?;
                let first = (p * s <= r * q) == matches!(operation, Binary::Min);
                Ok(if first { x } else { y }.clone())
            }
            Binary::Power => self.power(x, whole(y, "an exponent")?),
            Binary::Binomial => {
                self.binomial(whole(x, "an argument of binom")?, whole(y, "an argument of binom")?)
            }
        }
    }

    fn quotient(&mut self, numerator: BigInt, denominator: BigInt) -> Outcome<BigRational> {
        let (top, bottom) = (numerator.bits() as f64, denominator.bits() as f64);
        // Reducing takes a gcd, which is quadratic in the shorter number.
        self.allow(top.max(bottom), 300.0 + top.min(bottom) * (10.0 + top.max(bottom) / 128.0))?;
        Ok(reduced(numerator, denominator))
    }

    fn power(&mut self, base: &BigRational, exponent: &BigInt) -> Outcome<BigRational> {
        if base.is_zero() && exponent.is_negative() {
            return Err("division by zero, in a negative power of 0".to_owned());
        }
        if bits(base) <= 1.0 {
            // The powers of 0, 1 and −1 repeat with period 2.
            let small = if exponent.is_zero() { 0 } else { 2 - i32::from(exponent.bit(0)) };
            return Ok(Pow::pow(base, small));
        }
        let largest = size(base.numer()).max(size(base.denom()));
        self.allow_product(largest.log2().min(bits(base)) * size(exponent))?;
        Ok(Pow::pow(base, exponent))
    }

    /// C(n,k) for n ≥ 0, which is 0 unless 0 ≤ k ≤ n.
    fn binomial(&mut self, n: &BigInt, k: &BigInt) -> Outcome<BigRational> {
        let n = n.to_u64().ok_or_else(|| {
            format!("binom needs n from 0 to 2^64 − 1, and n is {}", shown(&n.clone().into()))
        })?;
        let Some(k) = k.to_u64().filter(|&k| k <= n) else { return Ok(BigRational::zero()) };
        let bits = k.min(n - k) as f64 * (n as f64 + 1.0).log2();
        self.allow(bits, (bits / 64.0).powi(2))?;
        Ok(BigInt::from(binomial(n, k)).into())
    }
}
