//! The libraries give the values that `proofs/Statements.v` states, and Coq derives from its definitions.

use positrans_combinatorics::{
    GeneralizedPermutation, Permutation, Table, Word, northwest, northwest_permuted,
};
use positrans_kernels::{northwest_kernel, volume};

use crate::{LIMITS, margins, matrix};

/// The right side of a statement's equation, without Coq's marks.
fn stated(name: &str) -> String {
    let statements = include_str!("../../../../proofs/Statements.v");
    let statement =
        statements.split("Definition ").find(|text| text.starts_with(&format!("{name} ")));
    let value = statement.unwrap().rsplit_once('=').unwrap().1.trim_start_matches("2 rows");
    let numbers = value.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty());
    numbers.collect::<Vec<_>>().join(" ")
}

fn entries(table: Table) -> String {
    table.entries().iter().map(u64::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_libraries_agree_with_coq() {
    let rho = Word::from_one_based(&[1, 2, 2, 2, 1, 3, 1, 3], 3).unwrap();
    let gamma = Word::from_one_based(&[1, 1, 2, 1, 3, 3, 3, 3], 3).unwrap();
    let chi = GeneralizedPermutation::new(&rho, &gamma).unwrap().chi();
    assert_eq!(entries(chi), stated("Example_chi"));

    let paper = margins(&[2, 5, 3], &[5, 1, 4]);
    let orders = [[3, 1, 2], [3, 2, 1]].map(|order| Permutation::from_one_based(&order).unwrap());
    assert_eq!(entries(northwest(&paper)), stated("Example_northwest"));
    let reordered = northwest_permuted(&paper, &orders[0], &orders[1]);
    assert_eq!(entries(reordered), stated("Example_northwest_in_order"));

    let t = volume(&margins(&[2, 1], &[1, 2]), &matrix("2 3; 3 5"), LIMITS).unwrap();
    assert_eq!(t.to_string(), stated("Example_volume"));
    let n = northwest_kernel(&paper, &matrix("2 1 1; 1 3 2; 1 2 1"), &orders, LIMITS).unwrap();
    assert_eq!(n.to_string(), stated("Example_northwest_kernel"));
}
