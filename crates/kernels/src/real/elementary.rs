//! exp, log, sin, cos, acos, tanh and π on balls. Each says why its remainder is bounded. `None` means
//! that the ball is too wide for a result.

use std::cell::RefCell;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use positrans_base::meter::tick;
use rustc_hash::FxHashMap;

use super::ball::Ball;

/// Bits that are carried beyond those asked for.
pub(super) const GUARD: usize = 12;
/// e^x is taken for 0, within 2 to the minus this, once x is under minus this.
const VANISHING: i64 = 1 << 50;

/// Sums terms until one is negligible beside the first. From any such term on, each must be at
/// most half the one before, so that all the rest together are no larger than it.
pub(super) fn series(first: Ball, bits: usize, mut next: impl FnMut(&Ball, u64) -> Ball) -> Ball {
    let negligible = first.magnitude() - bits as i64;
    let (mut sum, mut term) = (first.clone(), first);
    for n in 1.. {
        tick(200.0 + (bits as f64 / 64.0).powi(2));
        term = next(&term, n);
        sum = sum.plus(&term, bits);
        if term.magnitude() <= negligible.max(i64::MIN / 4) {
            break;
        }
    }
    sum.give_or_take(&term, bits)
}

/// Σ z·wⁿ/(2n + 1) for |w| ≤ 1/2: atanh z if w = z², and atan z if w = −z².
fn odd_series(z: Ball, bits: usize, times_w: impl Fn(&Ball) -> Ball) -> Ball {
    let mut power = z.clone();
    series(z, bits, |_, n| {
        power = times_w(&power);
        power.divided(2 * n + 1, bits)
    })
}

/// A constant is kept for each number of words, so that its value never depends on what came before.
fn constant(name: char, bits: usize, compute: fn(usize) -> Ball) -> Ball {
    thread_local!(static KNOWN: RefCell<FxHashMap<(char, usize), Ball>> = RefCell::default());
    let bits = bits.next_multiple_of(64) + 32;
    KNOWN
        .with_borrow_mut(|known| known.entry((name, bits)).or_insert_with(|| compute(bits)).clone())
}

fn log_two(bits: usize) -> Ball {
    constant('l', bits, |bits| {
        odd_series(Ball::from(2).divided(3, bits), bits, |power| power.divided(9, bits))
    })
}

impl Ball {
    /// Machin's 16·atan(1/5) − 4·atan(1/239).
    pub fn pi(bits: usize) -> Ball {
        constant('π', bits, |bits| {
            let atan = |times: i64, k: u64| {
                odd_series(Ball::from(times).divided(k, bits), bits, |power| {
                    power.divided(k * k, bits).negated()
                })
            };
            atan(16, 5).minus(&atan(4, 239), bits)
        })
    }

    /// x − n·period, for the integer n nearest to x/period, and n.
    fn reduced(&self, period: impl Fn(usize) -> Ball, bits: usize) -> (Ball, IBig) {
        let whole_bits = self.magnitude().max(0) as usize;
        let period = period(bits + whole_bits);
        let n =
            self.over(&period, whole_bits + 16).expect("a period is positive").nearest_integer();
        let multiple = period.times(&Ball::of_integer(n.clone()), bits + whole_bits);
        let rest =
            if n.is_zero() { self.clone() } else { self.minus(&multiple, bits + whole_bits) };
        (rest.rounded(bits), n)
    }

    /// For x under 2^50: 2ⁿ·eʳ, where x = n·log 2 + r and |r| < 1.
    pub fn exp(&self, bits: usize) -> Option<Ball> {
        if self.magnitude() > 50
            && self.plus(&Ball::from(VANISHING), 64).sign().is_some_and(|sign| sign.is_lt())
        {
            return Some(Ball::around_zero(-VANISHING));
        }
        if !self.is_within(-2) || self.magnitude() > 54 {
            return None;
        }
        let (rest, twos) = self.reduced(log_two, bits + 2 * GUARD);
        let power = (bits <= 110)
            .then(|| rest.exp_in_words())
            .flatten()
            .unwrap_or_else(|| rest.exp_by_halving(bits));
        Some(power.scaled(twos.try_into().ok()?).rounded(bits))
    }

    /// (e^(r/2ᵏ))^(2ᵏ), for |r| < 1.
    fn exp_by_halving(&self, bits: usize) -> Ball {
        let halvings = bits.isqrt() * 3 / 4 + 1;
        let (working, small) = (bits + GUARD + halvings, self.clone().scaled(-(halvings as i64)));
        let sum = series(Ball::from(1), working, |term, n| {
            term.times(&small, working).divided(n, working)
        });
        (0..halvings).fold(sum, |root, _| root.times(&root, working))
    }

    /// Thirty terms by Horner's scheme, in units of 2⁻¹²⁶, for a narrow ball with |r| ≤ 1/2. Each step
    /// loses under 2 units and halves the error so far, and the other terms are under 1 unit. The
    /// slope of eʳ there is under 2.
    fn exp_in_words(&self) -> Option<Ball> {
        const ONE: u128 = 1 << 126;
        let (centre, radius) = self.in_units(-126);
        let centre = i128::try_from(centre)
            .ok()
            .filter(|r| r.unsigned_abs() <= ONE / 2 && self.is_within(-4))?;
        let step = |sum: u128, n: u128| {
            let term = (centre.unsigned_abs() << 2).carrying_mul(sum, 0).1 / n;
            if centre < 0 { ONE - term } else { ONE + term }
        };
        let value = Ball::of_integer((1..=30).rev().fold(ONE, step).into());
        Some(value.give_or_take(&Ball::of_integer((radius * 2u8 + 5u8).into()), 128).scaled(-126))
    }

    /// n·log 2 + 2·atanh((m − 1)/(m + 1)), where x = 2ⁿ·m and m is near 1.
    pub fn log(&self, bits: usize) -> Option<Ball> {
        self.sign().filter(|sign| sign.is_gt() && self.accuracy() >= 6)?;
        let (working, one, (digits, exponent)) =
            (bits + GUARD, Ball::from(1), self.approximately());
        let twos = exponent + ((1.5 * digits).to_bits() >> 52) as i64 - 1023;
        let near_one = self.clone().scaled(-twos);
        let z = near_one.minus(&one, 2 * working).over(&near_one.plus(&one, working), working)?;
        let square = z.times(&z, working);
        let rest = odd_series(z, working, |power| power.times(&square, working)).scaled(1);
        Some(rest.plus(&log_two(working).times(&Ball::from(twos), working), bits))
    }

    /// sin(x + quarters·π/2), by Taylor's series after taking out the multiples of π/2. The rest is
    /// under 1.1 in size, so from the second term on each is under half the one before.
    pub fn sine(&self, quarters: u8, bits: usize) -> Option<Ball> {
        if !self.is_within(-2) {
            return None;
        }
        let working = bits + GUARD;
        let (rest, n) = self.reduced(|bits| Ball::pi(bits).scaled(-1), working);
        let (n, factor) = (n + quarters, rest.times(&rest, working).negated());
        let (first, degree) = if n.bit(0) { (Ball::from(1), 0) } else { (rest, 1) };
        let next = |term: &Ball, k: u64| {
            term.times(&factor, working).divided((2 * k + degree - 1) * (2 * k + degree), working)
        };
        let sum = series(first, working, next).rounded(bits);
        Some(if n.bit(1) { sum.negated() } else { sum })
    }

    /// For |x| < 1. The tangent of half the angle is √((1 − x)/(1 + x)), and three more halvings by
    /// t/(1 + √(1 + t²)) bring it under 0.2, where the series of atan serves.
    pub fn acos(&self, bits: usize) -> Option<Ball> {
        let (working, one) = (bits + GUARD, Ball::from(1));
        let sum = one.plus(self, 2 * working);
        sum.sign().filter(|sign| sign.is_gt())?;
        let mut tangent = one.minus(self, 2 * working).over(&sum, working)?.sqrt(working)?;
        for _ in 0..3 {
            let secant = one.plus(&tangent.times(&tangent, working), working).sqrt(working)?;
            tangent = tangent.over(&one.plus(&secant, working), working)?;
        }
        let factor =
            Some(tangent.times(&tangent, working).negated()).filter(|w| w.magnitude() < 0)?;
        Some(
            odd_series(tangent, working, |power| power.times(&factor, working))
                .scaled(4)
                .rounded(bits),
        )
    }

    /// (1 − e⁻²ˣ)/(1 + e⁻²ˣ) for positive x. Near 0 it is within |x|³ of x.
    pub fn tanh(&self, bits: usize) -> Option<Ball> {
        if self.magnitude() < -(bits as i64) {
            return Some(self.give_or_take(&self.power(3, bits), bits));
        }
        let (working, one) = (bits + GUARD + (-self.magnitude()).max(0) as usize, Ball::from(1));
        let sign = |value: Ball| if self.approximately().0 < 0.0 { value.negated() } else { value };
        let small = sign(self.clone()).scaled(1).negated().exp(working)?;
        one.minus(&small, working).over(&one.plus(&small, working), bits).map(sign)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(positrans_testing::seeded(256))]

        #[test]
        fn exp_in_words_holds_the_series_at_both_ends_of_a_ball(digits: i128, lost in 0..100i64, doubt in -200..-5i64) {
            let centre = Ball::of_integer(digits.into()).scaled(-128 - lost);
            let (middle, radius) = centre.give_or_take(&Ball::around_zero(doubt), 400).exp_in_words().unwrap().in_units(-300);
            for side in [-1, 1] {
                let end = centre.plus(&Ball::from(side).scaled(doubt), 400).exp_by_halving(400);
                prop_assert!((end.in_units(-300).0 - &middle).into_parts().1 < radius);
            }
        }
    }
}
