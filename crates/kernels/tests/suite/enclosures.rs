//! Enclosures against the values of Arb, which `bench/arb_values.py` prints.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use positrans_combinatorics::{Histogram, Limits};
use positrans_kernels::{Kernel, parse_number};

/// The centre and the radius of a constant.
fn enclose(formula: &str, bits: usize) -> (BigRational, BigRational) {
    let point = vec![Histogram::new(vec![1]).unwrap()].into();
    let gram = Kernel::new(formula.parse().unwrap()).enclose(&point, bits, Limits::default());
    let gram = gram.unwrap_or_else(|error| panic!("{formula}: {error}"));
    (gram.centres.entry(0, 0), gram.radii.map(|radii| radii.entry(0, 0)).unwrap_or_default())
}

#[test]
fn each_function_encloses_the_value_of_arb_and_tightly() {
    let power = |base: u8, exponent| BigRational::from(BigInt::from(base).pow(exponent));
    for line in include_str!("../arb_values.tsv").lines() {
        let (formula, value) = line.split_once('\t').unwrap();
        let value = parse_number(value).unwrap();
        for bits in [24, 64, 200, 1000] {
            let (centre, radius) = enclose(formula, bits);
            let slack = value.abs() / power(10, 318);
            assert!((centre - &value).abs() <= &radius + slack, "{formula} at {bits} bits");
            // An argument that is 10⁻⁵⁰ from a pole or a zero costs 166 bits.
            assert!(bits < 1000 || radius * power(2, 800) < value.abs(), "{formula} is loose");
        }
    }
}

#[test]
fn a_value_stays_rational_for_as_long_as_it_is() {
    for (formula, value) in [
        ("sqrt(4) + exp(0) + gamma(3) + log(1) + sin(0) + cos(0) + tanh(0)", "6"),
        ("(8/27)^(2/3) + 0*pi + hadamard(4)", "58/9"),
        ("sqrt(2)^2 + l2(a,a+3)", "5"),
        ("gcd(12,18) + lcm(4,6) + (pi > 3) + (pi <= 3) + if(a[1] != 1, 1/0, 7)", "26"),
    ] {
        assert_eq!(enclose(formula, 64), (parse_number(value).unwrap(), BigRational::default()));
    }
}
