use num_rational::BigRational;
use positrans_kernels::*;
use proptest::prelude::*;

use crate::{LIMITS, histogram, matrix, seeded};

/// The value at (1,2,0) and (0,1,2), or the message.
fn value(formula: &str) -> String {
    let evaluate = || {
        let mut kernel = Kernel::new(formula.parse()?);
        kernel.weights = Some(matrix("2 1 0; 1 2 1; 0 1 2"));
        kernel.costs = Some(matrix("0 1 2; 1 0 1; 2 1 0"));
        kernel.gram(&[histogram(&[1, 2, 0]), histogram(&[0, 1, 2])], LIMITS)
    };
    evaluate().map_or_else(|error| error.to_string(), |gram| gram.entry(0, 1).to_string())
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    for (formula, expected) in [
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-2", "1/4"),
        ("2^3!", "64"),
        ("-3!", "-6"),
        ("3!^2", "36"),
        ("1 - 2 - 3", "-4"),
        ("12 / 2 / 3", "2"),
        ("1 + 2 * 3", "7"),
        ("0.1 + 2e-1", "3/10"),
        ("0^0", "1"),
        ("(-1)^(10^30 + 1)", "-1"),
        ("(-1)^-2", "1"),
        ("binom(5,2) + binom(2,5) + binom(2,-1)", "10"),
        ("dot", "2"),
        ("l1", "4"),
        ("dot(a,b)!", "2"),
        ("sum(min(a,b))", "1"),
        ("max(a + b)", "3"),
        ("dot(a-b, a-b)", "6"),
        ("prod(1 + a*b)", "3"),
        ("min(3, 1/2, 2) + max(1, 4) + abs(-1)", "11/2"),
        ("count", "2"),
        ("volume", "1"),
        ("transport(b,a)", "3"),
        ("volume(a,a) * volume(b,b)", "100"),
    ] {
        assert_eq!(value(formula), expected, "{formula}");
    }
}

#[test]
fn faults_name_their_column_or_their_points() {
    for (formula, expected) in [
        ("", "column 1 of the formula: found the end"),
        ("1 + * 2", "column 5 of the formula: found '*'"),
        ("2 dot", "column 3 of the formula: found 'd', expected an operator"),
        ("1 + dott(a,b)", "column 5 of the formula: unknown name \"dott\""),
        ("volume(a, 2*b)", "takes two points"),
        ("3!!", "column 3"),
        ("1.2.3", "column 1"),
        ("1 / (dot - 2)", "division by zero, at a = (1,2,0) and b = (0,1,2)"),
        ("(dot - 3)!", "the factorial of the negative number -1, at a = (1,2,0) and b = (0,1,2)"),
        (
            "dot(a, a + 2*b*b)",
            "not symmetric: k(a,b) = 9 but k(b,a) = 13, at a = (1,2,0) and b = (0,1,2)",
        ),
        ("2^(1/2)", "irrational values"),
        ("0^-1", "division by zero"),
        ("a + b", "gives a vector"),
        ("northwest", "needs permutations"),
        ("9^9^9^9", "too large"),
        ("(10^9)!", "too large"),
        ("binom(10^15, 10^14)", "too large"),
        ("3^600000 / 5^400000", "past the limit"),
        ("1e999999999", "exponent"),
    ] {
        assert!(value(formula).contains(expected), "{formula}: {}", value(formula));
    }
    assert!(value(&"(".repeat(900)).contains("levels of nesting"));
    assert!(value(&"-".repeat(900)).contains("levels of nesting"));
    assert!(value(&"1+".repeat(600)).contains("at most 1000 characters"));
    assert_eq!(value(&format!("{}1", "1+".repeat(499))), "500");
}

/// A formula with every bracket written out, and its value.
fn arithmetic() -> impl Strategy<Value = (String, BigRational)> {
    let number = (0..50i32).prop_map(|n| (n.to_string(), BigRational::from_integer(n.into())));
    number.prop_recursive(4, 24, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|((p, x), (q, y), operation)| match operation {
            0 => (format!("({p} + {q})"), x + y),
            1 => (format!("({p} - {q})"), x - y),
            2 => (format!("({p} * {q})"), x * y),
            _ => (
                format!("({p} / (1 + {q}^2))"),
                x / (&y * &y + BigRational::from_integer(1.into())),
            ),
        })
    })
}

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn arbitrary_text_gets_a_value_or_a_message_in_range(
        text in prop_oneof![r"\PC{0,30}", r"([-+*/^!(),.e ]|[0-9]{1,3}|a|b|dot|sum\(|min\(|binom\(|volume){0,9}"],
    ) {
        match text.parse::<Formula>() {
            Ok(formula) => prop_assert_eq!(value(&formula.to_string()), value(&text)),
            Err(Error::Syntax { column, .. }) => prop_assert!((1..=text.chars().count() + 1).contains(&column)),
            Err(other) => prop_assert!(false, "{}", other),
        }
    }

    #[test]
    fn what_is_written_reads_back((text, expected) in arithmetic()) {
        prop_assert_eq!(value(&text), expected.to_string());
        prop_assert_eq!(parse_number(&expected.to_string()), Ok(expected));
    }
}

#[test]
fn numbers_are_read_exactly_or_not_at_all() {
    for (text, expected) in
        [("3.0", "3"), ("+.5", "1/2"), ("5.", "5"), ("1E+2", "100"), ("1/-2", "-1/2"), ("-0", "0")]
    {
        assert_eq!(parse_number(text).unwrap().to_string(), expected);
    }
    for text in [
        "", ".", "-", "1e", "e1", "--1", "1_000", "0x10", "NaN", "inf", "1/0", "1/2/3", "1 2",
        "1e10001", "٣",
    ] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}
