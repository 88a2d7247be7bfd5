//! Arithmetic modulo word-sized primes, and the way back to the integers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::{Montgomery, Reducer};
use num_traits::{One, ToPrimitive, Zero};

/// The integers modulo a prime. Elements are `u64`s in Montgomery form, in which zero is 0.
#[derive(Clone, Copy)]
pub(crate) struct Field(Montgomery<u64>);

impl Field {
    pub fn element(self, n: u64) -> u64 {
        self.0.transform(n)
    }

    pub fn reduce(self, n: &BigInt) -> u64 {
        let residue = n.mod_floor(&self.0.modulus().into());
        self.element(residue.to_u64().expect("less than the prime"))
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.0.add(&a, &b)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.0.sub(&a, &b)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.0.mul(&a, &b)
    }

    pub fn inverse(self, a: u64) -> Option<u64> {
        self.0.inv(a)
    }

    /// Σ a·b over the pairs.
    #[inline]
    pub fn dot<'a>(self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        pairs.fold(0, |sum, (&a, &b)| self.add(sum, self.mul(a, b)))
    }
}

/// The integer of size at most `bound` that is `residue(field)` in every field, by the Chinese
/// remainder theorem. A prime for which `residue` returns `None` is passed over.
pub(crate) fn from_residues(bound: &BigUint, residue: impl Fn(Field) -> Option<u64>) -> BigInt {
    let primes = (0..1u64 << 62).rev().filter(|&n| primal_check::miller_rabin(n));
    let (mut value, mut modulus) = (BigInt::zero(), BigInt::one());
    let enough = BigInt::from(bound * 2u32);
    for prime in primes {
        if modulus > enough {
            break;
        }
        let field = Field(Montgomery::<u64>::new(prime));
        let Some(wanted) = residue(field) else { continue };
        let unit = field.inverse(field.reduce(&modulus)).expect("the primes are distinct");
        let digit = field.mul(field.sub(wanted, field.reduce(&value)), unit);
        value += &modulus * field.0.residue(digit);
        modulus *= prime;
    }
    if value.magnitude() > bound { value - modulus } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_of_the_range_come_back_even_if_a_prime_is_unusable() {
        for bits in [0, 60, 61, 62, 123, 124, 300] {
            let bound: BigUint = (BigUint::from(3u32) << bits) / 2u32;
            for value in [BigInt::from(bound.clone()), -BigInt::from(bound.clone())] {
                let first = std::cell::Cell::new(true);
                let residue = |field: Field| (!first.replace(false)).then(|| field.reduce(&value));
                assert_eq!(from_residues(&bound, residue), value);
            }
        }
    }
}
