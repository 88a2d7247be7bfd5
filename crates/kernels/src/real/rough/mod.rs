//! Ball arithmetic in machine integers: what [`Ball`](super::Ball) does, to about 58 bits and with no
//! allocation.

mod elementary;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::Float;

/// The most bits of a centre, and of a radius.
const CENTRE_BITS: u32 = 62;
const RADIUS_BITS: u32 = 30;
/// No exponent is larger in size.
const REACH: i32 = 1 << 20;

/// The numbers within radius·2^exponent of centre·2^exponent; or else [`Rough::UNKNOWN`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rough {
    centre: i64,
    radius: u32,
    exponent: i32,
}

fn length(number: u128) -> i32 {
    (u128::BITS - number.leading_zeros()) as i32
}

impl From<i64> for Rough {
    fn from(integer: i64) -> Rough {
        Rough::new(integer.into(), 0, 0)
    }
}

impl Rough {
    /// Nothing is known, not even that there is a value.
    pub const UNKNOWN: Rough = Rough { centre: 0, radius: u32::MAX, exponent: 0 };

    /// Cuts both numbers to their lengths, which costs under a unit in each.
    #[inline]
    pub(super) fn new(centre: i128, radius: u128, exponent: i32) -> Rough {
        let excess = length((centre.unsigned_abs() >> CENTRE_BITS) | (radius >> RADIUS_BITS));
        let cut = Rough {
            centre: (centre >> excess) as i64,
            radius: (radius >> excess) as u32 + if excess > 0 { 2 } else { 0 },
            exponent: exponent + excess,
        };
        cut.only_if(cut.exponent.abs() <= REACH)
    }

    /// The rational that a double is.
    fn of_double(x: f64) -> Rough {
        let (mantissa, exponent, sign) = x.integer_decode();
        let centre = i128::from(sign) * i128::from(mantissa);
        Rough::new(centre, 0, exponent.into()).only_if(x.is_finite())
    }

    /// About its centre and its radius, to propose something.
    pub fn to_doubles(self) -> Option<[f64; 2]> {
        let unit = f64::from_bits(((self.exponent.clamp(-1023, 1024) + 1023) as u64) << 52);
        let parts = [self.centre as f64 * unit, f64::from(self.radius) * unit];
        (self.is_known() && (parts[0] + parts[1]).is_finite()).then_some(parts)
    }

    pub fn is_known(self) -> bool {
        self.radius != u32::MAX
    }

    fn only_if(self, holds: bool) -> Rough {
        if holds { self } else { Rough::UNKNOWN }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.centre == 0 && self.radius == 0
    }

    fn is_positive(self) -> bool {
        self.centre > self.radius.into()
    }

    /// The sign of all its numbers, if they have one.
    pub(crate) fn sign(self) -> Option<Ordering> {
        (self.abs().is_positive() || self.is_zero()).then(|| self.centre.cmp(&0))
    }

    /// The sizes of the centre and the radius.
    fn sizes(self) -> (u128, u128) {
        (self.centre.unsigned_abs().into(), self.radius.into())
    }

    /// An m such that every number in it is under 2^m in size.
    pub(crate) fn magnitude(self) -> i32 {
        let (centre, radius) = self.sizes();
        self.exponent + length(centre + radius)
    }

    /// A centre and a radius that hold it in units of 2^exponent, and the power of two by which both
    /// are still to be multiplied. That is 0 unless they would be too long.
    #[inline]
    pub(crate) fn in_units(self, exponent: i32) -> (i128, u128, u32) {
        let shift = self.exponent.abs_diff(exponent);
        if self.is_zero() {
            (0, 0, 0)
        } else if exponent <= self.exponent {
            let done = shift.min(64);
            (i128::from(self.centre) << done, u128::from(self.radius) << done, shift - done)
        } else {
            let radius = (self.radius >> shift.min(31)) + 2;
            ((self.centre >> shift.min(63)).into(), radius.into(), 0)
        }
    }

    /// The product with 2ⁿ.
    fn scaled(self, n: i32) -> Rough {
        let exponent = self.exponent + n;
        Rough { exponent, ..self }.only_if(self.is_known() && exponent.abs() <= REACH)
    }

    /// With all that lies within the size of `error` of it.
    fn give_or_take(self, error: Rough) -> Rough {
        let (centre, radius) = error.sizes();
        self + Rough::new(0, centre + radius, error.exponent).only_if(error.is_known())
    }

    pub(crate) fn abs(self) -> Rough {
        Rough { centre: self.centre.abs(), ..self }
    }

    pub(crate) fn max(self, other: Rough) -> Rough {
        let difference = self - other;
        match difference.sign() {
            Some(Ordering::Less) => other,
            Some(_) => self,
            None => (self + other + difference.abs()).scaled(-1),
        }
    }

    /// |√(c + x) − √c| ≤ |x|/√c.
    pub(crate) fn sqrt(self) -> Rough {
        if !self.is_positive() {
            return self.only_if(self.is_zero());
        }
        let (centre, radius) = self.sizes();
        let half = (self.exponent + length(centre) - 122).div_euclid(2);
        let shift = self.exponent - 2 * half;
        let root = (centre << shift).isqrt();
        Rough::new(root as i128, (radius << shift) / root + 2, half)
    }

    /// xⁿ, by squaring.
    pub(crate) fn whole_power(self, n: i32) -> Rough {
        match n {
            0 => Rough::from(1).only_if(self.is_known()),
            1 => self,
            ..0 => Rough::from(1) / self.whole_power(-n),
            _ if n % 2 == 0 => (self * self).whole_power(n / 2),
            _ => self * self.whole_power(n - 1),
        }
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
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (coarse, fine) = (self.exponent.max(other.exponent), self.exponent.min(other.exponent));
        let exponent = fine.max(coarse - 63);
        let ((x, r, _), (y, s, _)) = (self.in_units(exponent), other.in_units(exponent));
        Rough::new(x + y, r + s, exponent).only_if(self.is_known() && other.is_known())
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
        let ((x, r), (y, s)) = (self.sizes(), other.sizes());
        let centre = i128::from(self.centre) * i128::from(other.centre);
        Rough::new(centre, x * s + y * r + r * s, self.exponent + other.exponent)
            .only_if(self.is_known() && other.is_known())
    }
}

impl Div for Rough {
    type Output = Rough;
    /// (x + δ)/(y + ε) − x/y = (δ − ε·x/y)/(y + ε).
    #[inline]
    fn div(self, other: Rough) -> Rough {
        let ((x, r), (y, s)) = (self.sizes(), other.sizes());
        if y <= s || !self.is_known() || self.is_zero() {
            return self.only_if(y > s);
        }
        let shift = CENTRE_BITS as i32 + length(y) - length(x + r);
        let quotient = (x << shift) / y;
        let radius = ((r << shift) + (quotient + 1) * s) / (y - s) + 2;
        let size = Rough::new(quotient as i128, radius, self.exponent - other.exponent - shift);
        if (self.centre < 0) == (other.centre < 0) { size } else { -size }
    }
}
