//! Kernels with exp, Γ and roots.

use serde_json::{Value, json};

use crate::Folder;

const GRID: &str = "--domain grid --min-entry -2 --max-entry 2 --step 1 --max-dim 2";

#[test]
fn a_least_eigenvalue_of_ten_to_the_minus_sixty_has_its_sign_found() {
    let kernel =
        |sign| format!("certify --kernel 'sqrt(2) {sign} 10^-60*(l1 == 0)' --bins 3 --mass 3");
    assert_eq!(Folder::new().json(&kernel('+'), 0)["verdict"], "definite");
    let refuted = Folder::new().json(&kernel('-'), 1);
    assert!(
        refuted["value"].is_null()
            && refuted["value_between"][1].as_str().unwrap().starts_with('-')
    );
}

#[test]
fn a_singular_irrational_matrix_is_undecided_and_a_search_goes_on_past_it() {
    let folder = Folder::new();
    let singular = folder.json("certify --kernel 'sum(sqrt(a*b))' --bins 3 --mass 6", 3);
    assert!(singular["verdict"] == "undecided" && singular["least_eigenvalue_above"].is_string());
    let search = |kernel: &str, code| {
        folder.json(
            &format!("search --kernel '{kernel}' --domain histograms --mass 3 --max-dim 4"),
            code,
        )
    };
    assert!(search("sum(sqrt(a*b))", 3)["least_eigenvalue_above"].is_string());
    assert_eq!(search("sum(sqrt(a*b)) - (sum(1 + 0*a) == 4)", 1)["dimension"], 4);
    let repeated = folder.json("certify --kernel 'exp(-l2^2)' --points '[[0.5],[-1],[1/2]]'", 0);
    assert!(repeated["verdict"] == "semidefinite" && repeated["rank"] == 2);
}

#[test]
fn powers_of_the_distance_are_of_negative_type_up_to_the_square() {
    for (power, code) in [("3/2", 0), ("2", 0), ("2001/1000", 1)] {
        let found = Folder::new()
            .json(&format!("search --kernel 'l2^({power})' --negative-type {GRID}"), code);
        assert_eq!(found["status"], if code == 0 { "holds" } else { "refuted" });
    }
}

#[test]
fn a_value_that_does_not_exist_names_the_points() {
    for (kernel, phrases) in [
        ("log(dot)", ["log needs a positive", "a = (1) and b = (-3)"]),
        ("sqrt(dot)", ["negative", "a = (1) and b = (-3)"]),
        ("gamma(dot)", ["pole at -3", "a = (1) and b = (-3)"]),
        ("exp(exp(exp(99)))", ["too large", "a = (1)"]),
        ("sum((a-b)/(a-b))", ["0/0", "if("]),
        ("sqrt(2)*sqrt(3) == sqrt(6)", ["cannot be settled", "a = (1)"]),
        ("count", ["row 2, column 1", "expected a count"]),
    ] {
        Folder::new()
            .refuses(&format!("certify --kernel '{kernel}' --points '[[1],[-3]]'"), &phrases);
    }
    Folder::new().refuses("gram --kernel 'exp(dot)' --points '[[1]]'", &["--float"]);
}

#[test]
fn certificates_with_enclosures_pass_and_forged_ones_do_not() {
    let folder = Folder::new();
    let points = "--points '[[0,0],[1/2,-1],[1,1],[0,0]]'";
    for (command, code) in [
        (format!("certify --kernel 'exp(-l2^2)' {points}"), 0),
        (format!("certify --kernel 'exp(l2)' {points} --tolerance 1e-3"), 1),
        (format!("certify --kernel 'l2^(1/2)' --negative-type {points}"), 0),
        (format!("search --kernel 'cos(l1)' {GRID}"), 1),
    ] {
        folder.json(&format!("{command} --certificate c.json"), code);
        assert_eq!(folder.json("check c.json", 0)["files"][0]["kernel_confirmed"], true);
        let honest: Value = serde_json::from_str(&folder.read("c.json")).unwrap();
        for (place, forged) in [
            ("/kernel/formula", json!("exp(-l2^2) + 10^-9")),
            ("/points/1/0", json!("1/3")),
            ("/centres/1/0", json!("7")),
            ("/radii/1/1", json!(format!("1{}", "0".repeat(60)))),
            ("/verdict", json!("definite")),
            ("/property", json!(if honest["property"] == "psd" { "negative-type" } else { "psd" })),
        ] {
            let mut changed = honest.clone();
            *changed.pointer_mut(place).unwrap() = forged;
            folder.write("forged.json", changed.to_string());
            assert_eq!(folder.run("check forged.json").code, 1, "{command}: {place}");
        }
    }
}

#[test]
fn real_kernels_are_decided_in_every_dimension() {
    let folder = Folder::new();
    let search = |kernel: &str, code| {
        let found = folder.json(&format!("search --kernel '{kernel}' --domain histograms --mass 2 --max-dim all --certificate c.json"), code);
        assert_eq!(folder.json("check c.json", 0)["accepted"], true);
        found
    };
    // In dimension 25 the matrix is singular, which no enclosure shows.
    assert_eq!(search("pi * dot!", 1)["dimension_at_most"], 26);
    assert_eq!(search("exp(dot)", 0)["every_dimension"], true);
}

#[test]
fn no_digit_comes_from_a_ball_that_is_too_wide() {
    let folder = Folder::new();
    let cancelling = "--kernel (1-tanh(dot))*exp(2*dot) --points [[45]]";
    for (command, place, expected) in [
        ("spectrum --kernel exp(dot)-1 --points [[1e-9]]", "/eigenvalues/0", 1e-18),
        ("spectrum --kernel cos(dot)-1 --points [[1e-50]]", "/eigenvalues/0", -5e-201),
        (&format!("gram {cancelling} --float"), "/matrix/0/0", 2.0),
        (&format!("gram {cancelling} --against [[-45],[45]] --float"), "/matrix/0/1", 2.0),
        (&format!("gram {cancelling} --log"), "/matrix/0/0", 2f64.ln()),
        ("gram --kernel exp(-l2^2) --points [[0],[1e-9]] --log", "/matrix/0/1", -1e-18),
        ("gram --kernel exp(dot) --points [[0],[1e-20]] --log --normalize", "/matrix/0/1", -5e-41),
        ("gram --kernel 1+dot --points [[1e-30]] --log", "/matrix/0/0", 1e-60),
        (
            "gram --kernel volume --points [[1,1]] --cost [[0,50],[50,0]] --log",
            "/matrix/0/0",
            (-100f64).exp(),
        ),
    ] {
        let found = folder.json(command, 0).pointer(place).unwrap().as_f64().unwrap();
        assert!((found / expected - 1.0).abs() < 1e-15, "{command}: {found}");
    }
    assert_eq!(folder.json("gram --kernel sin(pi) --points [[1]] --float", 0)["matrix"][0][0], 0.0);
    for command in ["gram --log", "gram --normalize", "spectrum"] {
        folder.refuses(
            &format!("{command} --kernel sin(pi) --points [[1]]"),
            &["no precision", "a = (1)"],
        );
    }
}

#[test]
fn a_failure_looks_as_large_as_it_is() {
    let folder = Folder::new();
    let grid = (0..16).flat_map(|k| [k / 4, k % 4]).map(|k| f64::from(k) / 3.0);
    folder.write("grid.npy", crate::npy("16, 2", grid));
    let found = folder.json("certify --kernel exp(-2*sin(pi*l2)^2) --points grid.npy", 1);
    let upper: num_rational::BigRational =
        found["rayleigh_quotient_between"][1].as_str().unwrap().parse().unwrap();
    // The least eigenvalue is −1.458, by LAPACK.
    assert!(upper < "-729/1000".parse().unwrap(), "{found}");
    let weights = found["witness"].as_array().unwrap();
    assert!(weights.iter().all(|weight| weight.as_str().unwrap().len() <= 3), "{found}");
}
