//! Ball arithmetic in doubles. It relies on nothing but the correct rounding of + − × ÷ and √: where
//! a library proposes a value, that value is then tested.

use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// One rounding changes a number by at most this share of it.
const UNIT: f64 = f64::EPSILON / 2.0;
/// This factor outweighs the few roundings in a radius.
const SLACK: f64 = 1.0 + 16.0 * UNIT;
/// This outweighs any underflow.
const TINY: f64 = 1e-150;
/// log 2 and π/2, each as a head whose small multiples are exact, and the rest.
const LOG_TWO: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const HALF_PI: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];

/// 1/k!, for k up to 18.
const INVERSE_FACTORIALS: [f64; 19] = {
    let (mut table, mut factorial, mut k) = ([1.0; 19], 1.0, 1);
    while k < table.len() {
        factorial *= k as f64;
        table[k] = 1.0 / factorial;
        k += 1;
    }
    table
};

/// A number within `radius` of `centre`. If either is not finite, nothing is known, not even that
/// there is a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rough {
    pub centre: f64,
    pub radius: f64,
}

/// The integer nearest to a number under 2⁵¹ in size.
fn nearest(x: f64) -> f64 {
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    (x + SHIFT) - SHIFT
}

impl Rough {
    pub const UNKNOWN: Rough = Rough { centre: f64::NAN, radius: f64::NAN };

    pub fn exact(centre: f64) -> Rough {
        Rough { centre, radius: 0.0 }
    }

    /// A result that this many roundings have moved, besides an error that it came with.
    #[inline]
    pub fn rounded(centre: f64, roundings: f64, error: f64) -> Rough {
        Rough { centre, radius: (error + centre.abs() * (roundings * UNIT)) * SLACK }
    }

    pub fn is_known(self) -> bool {
        (self.centre.abs() + self.radius).is_finite()
    }

    fn is_zero(self) -> bool {
        self.centre == 0.0 && self.radius == 0.0
    }

    fn is_positive(self) -> bool {
        self.centre > self.radius && self.is_known()
    }

    /// The sign of all its numbers, if they have one.
    pub fn sign(self) -> Option<std::cmp::Ordering> {
        let is_sure = self.abs().is_positive() || self.is_zero();
        self.centre.partial_cmp(&0.0).filter(|_| is_sure)
    }

    fn only_if(self, holds: bool) -> Rough {
        if holds { self } else { Rough::UNKNOWN }
    }

    pub fn abs(self) -> Rough {
        Rough { centre: self.centre.abs(), ..self }
    }

    /// The larger of two moves no further than either.
    pub fn max(self, other: Rough) -> Rough {
        let larger =
            Rough { centre: self.centre.max(other.centre), radius: self.radius.max(other.radius) };
        larger.only_if(self.is_known() && other.is_known())
    }

    /// |√(c + x) − √c| ≤ |x|/√c.
    pub fn sqrt(self) -> Rough {
        let root = self.centre.sqrt();
        if self.is_zero() {
            self
        } else {
            Rough::rounded(root, 1.0, self.radius / root).only_if(self.is_positive())
        }
    }

    /// 2ⁿ·eʳ with |r| < 0.35. Fourteen terms leave under one rounding, and r and Horner's scheme
    /// lose under seven. A radius ρ ≤ 1/16 makes a factor under 1 + 1.1ρ.
    #[inline]
    pub fn exp(self) -> Rough {
        if self.centre + self.radius < -346.0 && self.is_known() {
            return Rough { centre: 0.0, radius: TINY };
        }
        let n = nearest(self.centre * LOG2_E);
        let r = (self.centre - n * LOG_TWO[0]) - n * LOG_TWO[1];
        let sum =
            INVERSE_FACTORIALS[..14].iter().rfold(0.0, |sum, coefficient| sum * r + coefficient);
        let power = sum * f64::from_bits(((n as i64).wrapping_add(1023) as u64) << 52);
        Rough::rounded(power, 12.0, 1.1 * self.radius * power)
            .only_if(self.centre < 700.0 && self.radius <= 0.0625)
    }

    /// If x·e⁻ʸ = 1 + δ with |δ| < 0.1, then log x is within 1.2|δ| of y.
    pub fn log(self) -> Rough {
        let y = self.centre.ln();
        let excess = self * Rough::exact(-y).exp() - Rough::exact(1.0);
        let miss = excess.centre.abs() + excess.radius;
        Rough { centre: y, radius: 1.2 * miss }.only_if(miss < 0.1)
    }

    /// sin(x + quarters·π/2), whose slope is at most 1. After taking out the multiples of π/2, the
    /// terms up to degree 18 leave under one rounding of 1, and the arithmetic loses under eight.
    pub fn sine(self, quarters: i64) -> Rough {
        let n = nearest(self.centre * FRAC_2_PI);
        let r = (self.centre - n * HALF_PI[0]) - n * HALF_PI[1];
        let turns = (n as i64).wrapping_add(quarters);
        let (first, factor) = if turns & 1 == 0 { (1, r) } else { (0, 1.0) };
        let terms = INVERSE_FACTORIALS[first..].iter().step_by(2);
        let value = factor * terms.rfold(0.0, |sum, coefficient| coefficient - sum * (r * r));
        let centre = if turns & 2 == 0 { value } else { -value };
        Rough::rounded(centre, 0.0, self.radius + 12.0 * UNIT).only_if(self.centre.abs() < 1e5)
    }

    /// (1 − e⁻²ˣ)/(1 + e⁻²ˣ) at the size of the centre. Its slope is at most 1.
    pub fn tanh(self) -> Rough {
        let (one, small) = (Rough::exact(1.0), Rough::exact(-2.0 * self.centre.abs()).exp());
        let value = (one - small) / (one + small);
        Rough::rounded(value.centre.copysign(self.centre), 0.0, value.radius + self.radius)
    }

    /// The cosine falls from 0 to π, so two angles there enclose acos x if their cosines enclose x.
    pub fn acos(self) -> Rough {
        let y = self.centre.acos();
        let step = 2.0 * (self.radius + 20.0 * UNIT) / y.sin();
        let (low, high) = (y - step, y + step);
        let cosine = |angle| Rough::exact(angle).sine(1);
        let encloses = (cosine(low) - self).is_positive() && (self - cosine(high)).is_positive();
        Rough::rounded(y, 2.0, step).only_if(low > 0.0 && high < 2.0 * HALF_PI[0] && encloses)
    }

    /// xⁿ, by squaring.
    pub fn whole_power(self, n: i32) -> Rough {
        match n {
            0 => Rough::exact(1.0).only_if(self.is_known()),
            1 => self,
            ..0 => Rough::exact(1.0) / self.whole_power(-n),
            _ if n % 2 == 0 => (self * self).whole_power(n / 2),
            _ => self * self.whole_power(n - 1),
        }
    }

    /// xʸ for x ≥ 0.
    pub fn power(self, y: Rough) -> Rough {
        if self.is_zero() { self.only_if(y.is_positive()) } else { (self.log() * y).exp() }
    }
}

impl Neg for Rough {
    type Output = Rough;
    fn neg(self) -> Rough {
        Rough { centre: -self.centre, ..self }
    }
}

impl Add for Rough {
    type Output = Rough;
    #[inline]
    fn add(self, other: Rough) -> Rough {
        Rough::rounded(self.centre + other.centre, 1.0, self.radius + other.radius)
    }
}

impl Sub for Rough {
    type Output = Rough;
    #[inline]
    fn sub(self, other: Rough) -> Rough {
        self.add(-other)
    }
}

impl Mul for Rough {
    type Output = Rough;
    #[inline]
    fn mul(self, other: Rough) -> Rough {
        let spread =
            self.centre.abs() * other.radius + (other.centre.abs() + other.radius) * self.radius;
        let underflow = if self.is_zero() | other.is_zero() { 0.0 } else { TINY };
        Rough::rounded(self.centre * other.centre, 1.0, spread + underflow)
    }
}

impl Div for Rough {
    type Output = Rough;
    /// (a + x)/(b + y) − a/b = (x − y·a/b)/(b + y).
    #[inline]
    fn div(self, other: Rough) -> Rough {
        let (quotient, least) = (self.centre / other.centre, other.centre.abs() - other.radius);
        let spread = (self.radius + quotient.abs() * other.radius) / least;
        let underflow = if self.is_zero() { 0.0 } else { TINY };
        Rough::rounded(quotient, 1.0, spread + underflow).only_if(least > TINY && other.is_known())
    }
}
