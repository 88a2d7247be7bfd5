//! The operations of a formula on rationals, each bounded before it runs.

use std::sync::OnceLock;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};
use positrans_base::bigint::{gcd, reduced};
use positrans_combinatorics::{binomial, factorial};

use super::{Arithmetic, Outcome, undefined};
use crate::Real;
use crate::formula::expression::Binary;

const ZERO_OVER_ZERO: &str =
    "division by zero, in 0/0 (if(a+b == 0, 0, …) gives such entries a value)";
/// Gram matrices meet the same few factorials again and again.
static FACTORIALS: [OnceLock<BigInt>; 4096] = [const { OnceLock::new() }; 4096];

pub fn bits(x: &BigRational) -> f64 {
    x.numer().bits().max(x.denom().bits()) as f64
}

fn size(n: &BigInt) -> f64 {
    n.abs().to_f64().unwrap_or(f64::INFINITY)
}

fn whole<'a>(x: &'a BigRational, role: &str) -> Outcome<&'a BigInt> {
    let fault = || undefined(format!("{role} is {}, not a whole number", shown(x)));
    if x.is_integer() { Ok(x.numer()) } else { fault() }
}

fn shown(x: &BigRational) -> Real {
    Real::Exact(x.clone())
}

impl Arithmetic<'_> {
    pub fn factorial(&mut self, x: &BigRational) -> Outcome<BigRational> {
        if x.is_negative() {
            return undefined(format!("the factorial of the negative number {}", shown(x)));
        }
        let n = size(whole(x, "the argument of a factorial")?);
        let bits = n * (n / std::f64::consts::E).max(1.0).log2();
        let compute = || BigInt::from(factorial(n as u64));
        match FACTORIALS.get(n as usize) {
            Some(known) => {
                self.allow(bits, 0.0).map(|()| known.get_or_init(compute).clone().into())
            }
            None => self.allow_product(bits).map(|()| compute().into()),
        }
    }

    /// An exponent must be whole here.
    pub fn rational(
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
            Binary::Divide if y.is_zero() => {
                undefined(if x.is_zero() { ZERO_OVER_ZERO } else { "division by zero" })
            }
            Binary::Divide => self.quotient(p * s, q * r),
            Binary::Min | Binary::Max => {
                self.allow_product(bits(x).max(bits(y)))?;
                let first = (p * s <= r * q) == matches!(operation, Binary::Min);
                Ok(if first { x } else { y }.clone())
            }
            Binary::Compare(outcomes) => {
                self.allow_product(bits(x).max(bits(y)))?;
                Ok(BigInt::from(outcomes[((p * s).cmp(&(r * q)) as i8 + 1) as usize]).into())
            }
            Binary::Gcd | Binary::Lcm => {
                let [x, y] = [x, y].map(|x| whole(x, "an argument of gcd or lcm"));
                let (x, y) = (x?, y?);
                self.allow(
                    (x.bits() + y.bits()) as f64,
                    positrans_base::bigint::reducing_steps(x.bits().min(y.bits()) as f64),
                )?;
                let common = gcd(x, y);
                let is_common = operation == Binary::Gcd || common.is_zero();
                Ok(if is_common { common } else { (x / common * y).abs() }.into())
            }
            Binary::Power | Binary::PowerOfRoot => self.whole_power(x, whole(y, "an exponent")?),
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

    fn whole_power(&mut self, base: &BigRational, exponent: &BigInt) -> Outcome<BigRational> {
        if base.is_zero() && exponent.is_negative() {
            return undefined("division by zero, in a negative power of 0");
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
        let Some(n) = n.to_u64() else {
            return undefined(format!(
                "binom needs n from 0 to 2^64 − 1, and n is {}",
                Real::from(n.clone())
            ));
        };
        let Some(k) = k.to_u64().filter(|&k| k <= n) else { return Ok(BigRational::zero()) };
        let bits = k.min(n - k) as f64 * (n as f64 + 1.0).log2();
        self.allow(bits, (bits / 64.0).powi(2))?;
        Ok(BigInt::from(binomial(n, k)).into())
    }
}
