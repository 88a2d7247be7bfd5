use positrans_certify::check::check;
use serde_json::{Value, json};

/// The worked example of the manual. Its remainder is the identity.
fn semidefinite() -> Value {
    json!({"format": 1, "property": "psd", "verdict": "semidefinite", "size": 3, "rank": 2,
        "matrix": [["2", "1", "3"], ["1", "3", "4"], ["3", "4", "7"]],
        "multiplier": "1", "row_sums": ["6", "8", "14"],
        "pivots": [1, 2], "scales": ["1", "1"], "factor_weight": "1", "factor": [["1"], ["1", "1"]],
        "null_vectors": [["-1", "-1", "1"]]})
}

/// The remainder is [[8,−4],[−4,16]].
fn definite() -> Value {
    json!({"format": 1, "property": "psd", "verdict": "definite", "size": 2, "rank": 2,
        "matrix": [["2", "2/3"], ["2/3", "4/3"]], "multiplier": "3", "row_sums": ["8", "6"],
        "pivots": [1, 2], "scales": ["2", "3"], "factor_weight": "4", "factor": [["2"], ["2", "1"]]})
}

fn indefinite() -> Value {
    json!({"format": 1, "property": "psd", "verdict": "indefinite", "size": 3,
        "matrix": [["1", "1", "1"], ["1", "1", "2"], ["1", "2", "24"]],
        "multiplier": "2", "row_sums": ["6", "8", "54"], "witness": ["11", "-12", "1"], "value": "-1"})
}

fn changed(mut certificate: Value, changes: Value) -> Value {
    certificate.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    certificate
}

fn outcome(certificate: &Value) -> &'static str {
    check(&certificate.to_string()).map_or_else(|rejection| rejection.step, |_| "accepted")
}

#[track_caller]
fn expect(step: &str, certificate: Value, changes: Value) {
    assert_eq!(outcome(&changed(certificate, changes)), step);
}

#[test]
fn every_key_is_needed_and_no_prefix_of_the_file_passes() {
    for certificate in [semidefinite(), definite(), indefinite()] {
        assert_eq!(outcome(&certificate), "accepted");
        for key in certificate.as_object().unwrap().keys() {
            let mut without = certificate.clone();
            without.as_object_mut().unwrap().remove(key);
            assert!(["parse", "evidence"].contains(&outcome(&without)), "{key}");
        }
        let text = certificate.to_string();
        (0..text.len()).for_each(|end| assert_eq!(check(&text[..end]).unwrap_err().step, "parse"));
    }
}

#[test]
fn changing_any_entry_of_the_matrix_fails() {
    for (i, j) in itertools::iproduct!(0..3, 0..3) {
        for mut certificate in [semidefinite(), indefinite()] {
            certificate["matrix"][i][j] = json!("25");
            certificate["matrix"][j][i] = json!("25");
            assert_eq!(outcome(&certificate), "matrix");
        }
    }
}

#[test]
fn the_heading_must_be_known() {
    expect("format", definite(), json!({"format": 2}));
    expect("format", definite(), json!({"property": "pd"}));
    expect("format", definite(), json!({"verdict": "holds"}));
    expect("format", definite(), json!({"points": [[1], [2]]}));
    expect("parse", definite(), json!({"trust": true}));
    expect("evidence", definite(), json!({"verdict": "indefinite"}));
    expect("evidence", indefinite(), json!({"rank": 3}));
    // (2⁶¹·1000003 + 2) modulo 2⁶¹ − 1.
    let named = changed(
        definite(),
        json!({"kernel": "k", "points": [[1u64 << 61], [2]], "points_checksum": "1000005"}),
    );
    expect("points", named.clone(), json!({"points": [[2], [1]]}));
    expect("points", named.clone(), json!({"points_checksum": null}));
    assert_eq!(
        check(&named.to_string()).unwrap().source,
        Some((json!("k"), vec![vec![1 << 61], vec![2]]))
    );
}

#[test]
fn the_matrix_must_be_well_formed() {
    expect("matrix", definite(), json!({"size": 3}));
    expect("matrix", definite(), json!({"multiplier": "1"}));
    expect("matrix", definite(), json!({"multiplier": "-3", "row_sums": ["-8", "-6"]}));
    expect("matrix", definite(), json!({"matrix": [["2", "2/3"], ["2"]]}));
    expect("matrix", definite(), json!({"matrix": [["2", "2/3"], ["1/3", "5/3"]]}));
    for entry in ["2.0", "+2", "0_2", "", "-", "2/0", "-2/-1", " 2"] {
        expect("matrix", definite(), json!({"matrix": [[entry, "2/3"], ["2/3", "4/3"]]}));
    }
}

#[test]
fn a_witness_must_break_the_property() {
    expect("witness", indefinite(), json!({"value": "-2"}));
    expect("witness", indefinite(), json!({"witness": ["11", "-12"]}));
    expect("witness", indefinite(), json!({"witness": ["1", "-1", "0"], "value": "0"}));
    let negative_type = || changed(indefinite(), json!({"property": "negative-type"}));
    expect("witness", negative_type(), json!({}));
    expect("witness", negative_type(), json!({"witness": ["1", "0", "0"], "value": "1"}));
    expect("accepted", negative_type(), json!({"witness": ["1", "0", "-1"], "value": "23"}));
}

#[test]
fn the_rank_must_match_the_pivots_and_the_verdict() {
    expect("rank", semidefinite(), json!({"rank": 1}));
    for pivots in [json!([2, 1]), json!([1, 1]), json!([0, 1]), json!([1, 4])] {
        expect("rank", semidefinite(), json!({"pivots": pivots}));
    }
    expect("rank", semidefinite(), json!({"verdict": "definite", "null_vectors": null}));
    expect("rank", definite(), json!({"verdict": "semidefinite", "null_vectors": []}));
    expect("null vectors", semidefinite(), json!({"null_vectors": []}));
    expect("null vectors", semidefinite(), json!({"null_vectors": [["0", "0", "0"]]}));
    expect("null vectors", semidefinite(), json!({"null_vectors": [["-3", "3", "1"]]}));
    expect(
        "accepted",
        semidefinite(),
        json!({"pivots": [1, 3], "null_vectors": [["1", "-1", "1"]], "scales": ["2", "1"], "factor_weight": "1", "factor": [["2"], ["2", "0"]]}),
    );
}

#[test]
fn dominance_must_be_strict_in_every_row() {
    let bare = |rows: [[i64; 2]; 2]| {
        let sums = rows.map(|row| (row[0] + row[1]).to_string());
        let matrix = rows.map(|row| row.map(|entry| entry.to_string()));
        let evidence = json!({"matrix": matrix, "row_sums": sums, "multiplier": "1", "scales": ["1", "1"], "factor": [["0"], ["0", "0"]]});
        outcome(&changed(definite(), evidence))
    };
    assert_eq!(bare([[3, -2], [-2, 3]]), "accepted");
    for rows in [[[2, -2], [-2, 3]], [[3, -2], [-2, 2]], [[2, 2], [2, 2]], [[-3, 0], [0, 3]]] {
        assert_eq!(bare(rows), "dominance");
    }
    expect("dominance", definite(), json!({"factor": [["3"], ["2", "1"]]}));
    expect("dominance", definite(), json!({"scales": ["0", "3"]}));
    expect("factor", definite(), json!({"factor_weight": "-4"}));
    expect("factor", definite(), json!({"factor": [["2"]]}));
    expect("factor", definite(), json!({"factor": [["2", "0"], ["2", "1"]]}));
}

#[test]
fn sums_past_machine_integers_do_not_wrap() {
    // The last row of the factor has squared length 2¹²⁸.
    let least = i64::MIN.to_string();
    let identity: Vec<Vec<String>> =
        (0..4).map(|i| (0..4).map(|j| u8::from(i == j).to_string()).collect()).collect();
    let evidence = json!({"size": 4, "rank": 4, "matrix": identity, "multiplier": "1", "row_sums": vec!["1"; 4],
        "pivots": [1, 2, 3, 4], "scales": vec!["1"; 4],
        "factor": [vec!["0"; 1], vec!["0"; 2], vec!["0"; 3], vec![&*least; 4]]});
    expect("dominance", definite(), evidence);
}

#[test]
fn negative_type_is_judged_on_the_centred_matrix() {
    // That is the single number 5 + 5 − 2 − 3.
    let evidence = json!({"property": "negative-type", "rank": 1, "matrix": [["3", "5"], ["5", "2"]],
        "multiplier": "1", "row_sums": ["8", "7"], "pivots": [1], "scales": ["1"], "factor": [["1"]]});
    expect("accepted", changed(definite(), evidence.clone()), json!({"factor_weight": "4"}));
    expect("dominance", changed(definite(), evidence), json!({"factor_weight": "5"}));
}

#[test]
fn a_null_vector_may_have_any_scale() {
    expect("accepted", semidefinite(), json!({"null_vectors": [["-2", "-2", "2"]]}));
}
