//! The leading digits of a number of any size.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use positrans_base::bigint::reduced;

/// A number of any size as `-1.25e-400`, rounded to this many decimals.
pub fn scientific(value: &BigRational, decimals: usize) -> String {
    // Powers of ten bring any size within the range of a double.
    let bits = value.numer().bits() as f64 - value.denom().bits() as f64;
    let tens = (bits * std::f64::consts::LOG10_2) as i32 / 200 * 200;
    let power = |exponent: i32| BigInt::from(10).pow(exponent.max(0) as u32);
    let near = BigRational::new_raw(value.numer() * power(-tens), value.denom() * power(tens));
    let text = format!("{:.decimals$e}", near.to_f64().unwrap_or(f64::NAN));
    let parts = text
        .split_once('e')
        .and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?)));
    parts.map_or(text.clone(), |(digits, exponent)| format!("{digits}e{}", exponent + tens))
}

/// As [`scientific`], but with an exponent only if the number is very large or small.
pub fn plainly(value: &BigRational, decimals: usize) -> String {
    let text = scientific(value, decimals);
    text.parse::<f64>()
        .ok()
        .filter(|x| (1e-4..1e9).contains(&x.abs()))
        .map_or(text, |x| x.to_string())
}

/// The next number of a few decimal digits, downwards or upwards. It has the same sign.
pub fn to_digits(value: &BigRational, decimals: usize, up: bool) -> BigRational {
    let tens = scientific(value, 15)
        .split_once('e')
        .and_then(|(_, tens)| tens.parse::<i64>().ok())
        .unwrap_or(0);
    let shift = decimals as i64 - tens;
    let [times, over] = [shift, -shift].map(|power| BigInt::from(10).pow(power.max(0) as u32));
    let (top, bottom) = (value.numer() * &times, value.denom() * &over);
    let rounded = if up { Integer::div_ceil(&top, &bottom) } else { top.div_floor(&bottom) };
    if rounded == BigInt::ZERO { value.clone() } else { reduced(rounded * over, times) }
}
