//! `search` by symmetry, and its certificates.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::Folder;

fn on_histograms(kernel: &str, rest: &str) -> String {
    format!("search --kernel '{kernel}' --domain histograms --mass {rest}")
}

#[test]
fn the_conjecture_first_fails_where_it_should() {
    let folder = Folder::new();
    let two = folder.json(&on_histograms("dot!", "2 --max-dim all"), 1);
    assert_eq!((&two["dimension"], two["points"].as_array().unwrap().len()), (&json!(26), 49));
    for (mass, dimension) in [(3, 77), (4, 165)] {
        let found = folder.json(&on_histograms("dot!", &format!("{mass} --max-dim all")), 1);
        assert!(found["dimension"] == dimension && found["points"].is_null(), "{found}");
        assert!(
            found["orbits"].as_array().unwrap().iter().all(|orbit| orbit["head"]
                .as_array()
                .unwrap()
                .len()
                == 2)
        );
    }
    assert_eq!(folder.json(&on_histograms("dot!", "3 --max-dim 5000"), 1)["dimension"], 77);
    let passed = folder.json(&on_histograms("dot!", "3 --max-dim 76 --certificate c.json"), 0);
    let last = passed["covered"].as_array().unwrap().last().unwrap();
    assert!(
        last["dimension"] == 76 && last["rank"] == 76076 && passed["every_dimension"].is_null(),
        "{passed}"
    );
    assert!(
        folder
            .run("check c.json")
            .out
            .contains("holds on the histograms of mass 3 in dimension 76 and below")
    );
}

/// At mass 2 the largest eigenvalue of ⟨a,b⟩ is 2(d + 1), so I − ε⟨a,b⟩ first fails at d = 1/(2ε).
#[test]
fn a_failure_is_found_however_late_and_is_bounded_if_the_limits_say_so() {
    let folder = Folder::new();
    let late = on_histograms("0^l1(a,b) - dot(a,b)*1e-30", "2 --max-dim all");
    let first = folder.json(&late, 1)["dimension"].as_str().unwrap().to_owned();
    assert_eq!(first, format!("5{}", "0".repeat(29)));
    let bounded = folder
        .json(&on_histograms("dot!", "9 --max-dim all --max-steps 1e7 --certificate c.json"), 1);
    assert!(
        bounded["dimension"].is_null()
            && !bounded["dimension_at_most"].is_null()
            && bounded["orbits"].is_array(),
        "{bounded}"
    );
    assert_eq!(folder.json("check c.json", 0)["files"][0]["verdict"], "indefinite");
}

/// Here the whole matrix shrinks only to 133 points, with many weights.
#[test]
fn a_long_witness_keeps_the_few_weights_of_its_orbits() {
    let kernel = "17*max(abs(a-b)) - 11*dot^2 - 12*count - 2*dot!";
    let found = Folder::new().json(&on_histograms(kernel, "3 --max-dim all --negative-type"), 1);
    let weights: HashSet<_> = found["witness"].as_array().unwrap().iter().collect();
    assert!(found["dimension"] == 12 && weights.len() <= 10, "{found}");
}

#[test]
fn negative_type_and_binary_vectors_go_the_same_way() {
    let folder = Folder::new();
    assert_eq!(
        folder.json(&on_histograms("l1", "5 --max-dim all --negative-type"), 0)["every_dimension"],
        true
    );
    assert_eq!(
        folder.json(&on_histograms("max(abs(a-b))", "3 --max-dim all --negative-type"), 1)["status"],
        "refuted"
    );
    assert_eq!(
        folder.json("search --kernel dot! --domain binary --mass 40 --max-dim all", 0)["every_dimension"],
        true
    );
}

#[test]
fn what_is_not_symmetric_is_refused_with_the_reason() {
    let folder = Folder::new();
    for (kernel, reason) in [
        ("prod(2 + a*b)", "adds the entry 2 to a product"),
        ("10 - sum(0*a + gcd(-1) + 1)", "adds the entry 2 to a sum"),
        ("volume", "its own weights"),
        ("min(a + b)", "to a minimum"),
        ("sum((a - dot)*(b - dot))", "depends on the points"),
        ("sum(1/(a + b))", "no value at an empty bin"),
        ("a*b", "a vector"),
        ("sum(a*a*b)", "k(b,a)"),
    ] {
        folder.refuses(&on_histograms(kernel, "2 --max-dim all"), &[reason]);
    }
    folder.refuses("search --kernel dot --domain integer --max-dim all", &["of one mass"]);
    folder.refuses(&on_histograms("dot", "61 --max-dim all"), &["limit of 60"]);
}

#[test]
fn no_change_to_a_certificate_of_symmetry_is_accepted() {
    let folder = Folder::new();
    folder.json(&on_histograms("(1+dot)!", "3 --max-dim all --certificate holds.json"), 0);
    folder.json(&on_histograms("dot!", "3 --max-dim all --certificate fails.json"), 1);
    assert_eq!(folder.json("check holds.json fails.json", 0)["files"][0]["verdict"], "holds");
    for (file, pointer, forged, step) in [
        ("holds", "/kernel/formula", json!("dot!"), "kernel"),
        ("holds", "/kernel/formula", json!("(1+dot)! + sum(0*a + 1) - 1"), "symmetry"),
        ("holds", "/kernel/formula", json!("(1+dot)! + 0*max(a - 9)"), "symmetry"),
        ("holds", "/kernel/formula", json!("(1+dot)! + 0*a[1]"), "symmetry"),
        ("holds", "/mass", json!(4), "evidence"),
        ("holds", "/domain", json!("binary"), "kernel"),
        ("holds", "/dimension", json!("9"), "kernel"),
        ("holds", "/property", json!("negative-type"), "format"),
        ("holds", "/forms/1/factor/0/0", json!("0"), "dominance"),
        ("holds", "/kind", json!("orbits"), "evidence"),
        ("fails", "/dimension", json!("76"), "witness"),
        ("fails", "/dimension", json!("3"), "orbits"),
        ("fails", "/value", json!("-1"), "witness"),
        ("fails", "/signed_orbits/0/weight", json!("2"), "witness"),
        ("fails", "/signed_orbits/0/head", json!([4, 0]), "orbits"),
        ("fails", "/signed_orbits/0/head", json!([3]), "orbits"),
        ("fails", "/domain", json!("binary"), "orbits"),
        ("fails", "/format", json!(3), "format"),
    ] {
        let mut certificate: Value =
            serde_json::from_str(&folder.read(&format!("{file}.json"))).unwrap();
        *certificate.pointer_mut(pointer).unwrap() = forged;
        folder.write("forged.json", certificate.to_string());
        let found = folder.json("check forged.json", 1)["files"][0]["step"].clone();
        assert!(found == step, "{file} {pointer}: {found}");
    }
}

/// In dimension d the kernel is 10 − 2d, which is 4 on three bins.
#[test]
fn the_checker_finds_out_by_itself_that_an_empty_bin_matters() {
    let folder = Folder::new();
    folder.json(&on_histograms("4", "1 --max-dim all --certificate c.json"), 0);
    folder.write(
        "c.json",
        folder
            .read("c.json")
            .replace(r#""formula":"4""#, r#""formula":"10 - sum(0*a + gcd(-1) + 1)""#),
    );
    assert_eq!(folder.json("check c.json", 1)["files"][0]["step"], "symmetry");
}
