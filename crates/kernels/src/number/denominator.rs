//! Putting numbers over one denominator.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use positrans_base::bigint;
use positrans_base::integers::Integers;
use positrans_base::meter::tick;
use positrans_combinatorics::{Cost, Limits};

use super::{Form, Number, five_to};
use crate::Result;

/// The least common denominator of some [`Number`]s, ready to clear theirs.
pub struct Denominator {
    whole: BigInt,
    /// The whole is 2^twos·5^fives times a rest.
    twos: i16,
    fives: i16,
    /// The rest times 5^k at index k.
    multiples: Vec<BigInt>,
}

impl Denominator {
    /// Refuses if `kept` numbers over it would not fit the limits.
    pub fn of(numbers: &[Number], kept: usize, limits: Limits) -> Result<Denominator> {
        let (mut least_twos, mut least_fives, mut most_fives, mut longest) = (0, 0, 0, 0.0);
        let (mut others, mut total_bits) = (Vec::new(), 0.0);
        for number in numbers {
            let bits = number.bits();
            (longest, total_bits) =
                (if bits > longest { bits } else { longest }, total_bits + bits);
            match &number.0 {
                &Form::Short { twos, fives, .. } => {
                    (least_twos, least_fives, most_fives) =
                        (twos.min(least_twos), fives.min(least_fives), fives.max(most_fives));
                }
                Form::Long(value) => others.push(value.denom()),
            }
        }
        let short = five_to(-least_fives) << -least_twos;
        let admit = |common: &BigInt| {
            let words = (common.bits() as f64 + total_bits / numbers.len().max(1) as f64) / 64.0;
            let steps = kept as f64 * (40.0 + 12.0 * words) + (longest / 64.0).powi(2);
            let cost = Cost { steps, bytes: kept as f64 * (32.0 + 8.0 * words) };
            limits.admit("putting these numbers over one denominator", cost)
        };
        let whole = bigint::common_denominator(others.into_iter().chain([&short]), admit)?;
        admit(&whole)?;
        let powers = std::iter::successors(Some(whole.div_floor(&short)), |last| Some(last * 5));
        let multiples = powers.take((most_fives - least_fives) as usize + 1).collect();
        Ok(Denominator { whole, twos: -least_twos, fives: -least_fives, multiples })
    }

    /// One of those numbers times the denominator.
    pub fn clear(&self, number: &Number) -> BigInt {
        tick(40.0 + self.whole.bits() as f64 / 8.0);
        match &number.0 {
            &Form::Short { negative, digits, twos, fives } => {
                let multiple = &self.multiples[(fives + self.fives) as usize];
                let size = (multiple.magnitude() * digits) << (twos + self.twos);
                BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, size)
            }
            Form::Long(value) if value.denom().is_one() => value.numer() * &self.whole,
            Form::Long(value) => value.numer() * (&self.whole / value.denom()),
        }
    }

    /// Clears a row of them. Where all the results fit two words, as those of most doubles do,
    /// no long number is made.
    pub fn clear_all(&self, numbers: &[Number]) -> Integers {
        let mut words = Vec::with_capacity(2 * numbers.len());
        let put = |number: &Number| {
            let Form::Short { negative, digits, twos, fives } = number.0 else { return None };
            let size = self.multiples[(fives + self.fives) as usize]
                .to_i128()?
                .checked_mul(digits.into())?;
            let value = Some((twos + self.twos) as u32)
                .filter(|&up| up < size.leading_zeros())
                .map(|up| size << up)?;
            let value = if negative { -value } else { value };
            words.extend([value as u64, (value >> 64) as u64]);
            Some(())
        };
        tick(10.0 * numbers.len() as f64);
        match numbers.iter().try_for_each(put) {
            Some(()) => Integers::flat(2, words),
            None => Integers::compact(numbers.iter().map(|number| self.clear(number)).collect()),
        }
    }

    /// The denominator itself.
    pub fn whole(&self) -> &BigInt {
        &self.whole
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn with_its_value() -> impl Strategy<Value = (Number, BigRational)> {
        let decimal = (any::<i128>(), 0..128u32, -30..30i32).prop_map(|(digits, lost, tens)| {
            let value =
                BigRational::from(BigInt::from(10)).pow(tens) * BigInt::from(digits >> lost);
            (Number::parse(&format!("{}e{tens}", digits >> lost)).unwrap(), value)
        });
        let double = any::<f64>()
            .prop_map(|x| (Number::from_double(x).unwrap(), BigRational::from_float(x).unwrap()));
        let fraction = (-9..9i32, 1..9i32).prop_map(|(p, q)| {
            (Number::parse(&format!("{p}/{q}")).unwrap(), BigRational::new(p.into(), q.into()))
        });
        prop_oneof![decimal, double, fraction]
    }

    proptest! {
        #![proptest_config(positrans_testing::seeded(256))]

        #[test]
        fn short_forms_behave_as_their_fractions(pairs in vec(with_its_value(), 1..6)) {
            let (numbers, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
            let common = Denominator::of(&numbers, numbers.len(), Limits::NONE).unwrap();
            prop_assert_eq!(common.whole(), &values.iter().fold(BigInt::one(), |lcm, x| lcm.lcm(x.denom())));
            for (number, value) in numbers.iter().zip(&values) {
                let alone = Denominator::of(std::slice::from_ref(number), 1, Limits::NONE).unwrap();
                prop_assert_eq!(alone.clear_all(std::slice::from_ref(number)).into_vec(), [value.numer().clone()]);
                prop_assert_eq!(number.rational().into_raw(), value.clone().into_raw());
                prop_assert_eq!(common.clear(number), (value * common.whole()).to_integer());
                prop_assert_eq!(number.count(), value.to_u64().filter(|_| value.is_integer()));
                prop_assert_eq!(*number == numbers[0], *value == values[0]);
            }
        }
    }
}
