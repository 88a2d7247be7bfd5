//! `gram`, `certify` and `spectrum`.

use serde_json::json;

use crate::Folder;

#[test]
fn certify_reads_numbers_exactly() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("certify [[2,1],[1,2]]", 0),
        json!({"verdict": "definite", "size": 2, "rank": 2})
    );
    assert_eq!(
        folder.json("certify [[1.69,2.21],[2.21,2.89]]", 0),
        json!({"verdict": "semidefinite", "size": 2, "rank": 1})
    );
    assert_eq!(folder.json("certify [[1e-400,1e-200],[1e-200,0.99]]", 1)["verdict"], "indefinite");
    assert_eq!(
        folder.json("certify [[1,2],[2,1]]", 1),
        json!({"verdict": "indefinite", "size": 2, "witness": ["-2", "1"], "value": "-3", "rayleigh_quotient": "-3/5"})
    );
    assert_eq!(
        folder.json("certify --kernel l1 --bins 3 --mass 3 --negative-type", 0)["verdict"],
        "semidefinite"
    );
    folder.refuses("certify [[1,0,0],[0.5,1,0],[0,0,1]]", &["not symmetric at row 2, column 1"]);
    let piped = folder.feed("certify -", "my matrix\nx;y\n2,5;1\n1;2\n");
    assert!(
        piped.out.starts_with("definite") && piped.err.contains("skipped the header in row 2"),
        "{piped:?}"
    );
}

#[test]
fn the_singular_volume_has_its_rank_on_any_number_of_threads() {
    let command = "certify --kernel volume --bins 4 --mass 10 --weights [[1,1,1,1],[1,2,3,4],[1,3,5,7],[1,4,7,10]]";
    for threads in [1, 3] {
        let answer = Folder::new().json(&format!("{command} --threads {threads}"), 0);
        assert_eq!(answer, json!({"verdict": "semidefinite", "size": 286, "rank": 282}));
    }
}

#[test]
fn a_decision_that_runs_out_of_steps_is_undecided() {
    let ran = Folder::new().run("certify [[1,1],[1,1]] --tolerance 1e-9000 --max-steps 1e4");
    assert!(ran.code == 3 && ran.err.contains("--max-steps"), "{ran:?}");
}

#[test]
fn a_gram_matrix_reads_back_from_every_format() {
    let folder = Folder::new();
    let gram = "gram --kernel volume --bins 2 --mass 2 --cost [[0,1],[1,0]] --base 1/2";
    let expected = json!([["1", "1/2", "1/4"], ["1/2", "5/4", "1/2"], ["1/4", "1/2", "1"]]);
    let printed = folder.json(gram, 0);
    assert_eq!(
        (&printed["points"], &printed["matrix"]),
        (&json!([[2, 0], [1, 1], [0, 2]]), &expected)
    );
    for ending in ["csv", "tsv", "json", "npy"] {
        folder.json(&format!("{gram} --out g.{ending}"), 0);
        folder.json(&format!("certify g.{ending} --certificate c.json"), 0);
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&folder.read("c.json")).unwrap()["matrix"],
            expected
        );
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    folder.write("g.npy", "old");
    folder.refuses("gram --kernel 1/3 --bins 2 --mass 1 --out g.npy", &["--float"]);
    assert_eq!(folder.read("g.npy"), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    folder.refuses("gram --kernel 1 --bins 2 --mass 1 --out g.xlsx", &[".csv"]);
}

#[test]
fn real_data_is_rescaled_and_a_bad_k_gets_a_warning() {
    let folder = Folder::new();
    folder.write("data.csv", "name,x,y\nfirst,1.5,4.5\nsecond,20,20\n");
    let gram = "gram --kernel northwest --points data.csv --permutations all";
    folder.refuses(
        &format!("{gram} --cost [[0,1],[1,0]] --float"),
        &["data.csv, row 2, column 2", "found 3/2"],
    );
    folder.refuses(
        "gram --kernel count --points [[1,2],[1,1]]",
        &["row 2", "total of 2, expected 3", "--rescale"],
    );
    let logs = folder.json(&format!("{gram} --rescale 4 --cost [[0,1],[1,0]] --log"), 0);
    assert_eq!(logs["points"], json!([[1, 3], [2, 2]]));
    let expected = (2.0 * (-1f64).exp() + 2.0 * (-3f64).exp()).ln();
    assert!((logs["matrix"][0][1].as_f64().unwrap() - expected).abs() < 1e-12);
    assert_eq!(
        folder.json(&format!("{gram} --rescale 4 --cost [[0,1],[1,0]] --normalize"), 0)["matrix"]
            [1][1],
        1.0
    );
    for (k, warned) in [
        ("--weights [[1,2],[2,1]]", true),
        ("--weights [[1,1],[1,1]]", false),
        ("--cost [[1,0],[0,1]]", true),
        ("--cost [[0,1],[1,2]]", false),
    ] {
        let ran = folder.run(&format!("{gram} --rescale 4 --float {k}"));
        assert_eq!((ran.code, ran.err.contains("not positive semidefinite")), (0, warned), "{k}");
    }
}

#[test]
fn a_kernel_that_lacks_something_names_the_flag() {
    let folder = Folder::new();
    folder.refuses(
        "gram --kernel volume --bins 2 --mass 1 --cost [[0,1],[1,0]]",
        &["--weights", "--base"],
    );
    folder
        .refuses("gram --kernel northwest --bins 1 --mass 1 --weights [[1]]", &["--permutations"]);
    folder.refuses("gram --kernel transport --bins 1 --mass 1", &["--cost"]);
    folder.refuses("gram --kernel dot --bins 2", &["--mass"]);
    folder.refuses("certify [[1]] --kernel dot", &["not both"]);
    folder.refuses(
        "gram --kernel 'dot(a,b))' --bins 1 --mass 1",
        &["column 9", "\n  dot(a,b))\n          ^"],
    );
    folder.refuses("gram --kernel 9^9^9^9 --bins 1 --mass 1", &["too large"]);
}

#[test]
fn a_spectrum_keeps_exact_zeros_noise_and_scale_apart() {
    let folder = Folder::new();
    let ones = folder.json("spectrum [[1,1,1],[1,1,1],[1,1,1]]", 0);
    assert_eq!(ones["eigenvalues"].as_array().unwrap()[..2], [0.0, 0.0]);
    assert!((ones["eigenvalues"][2].as_f64().unwrap() - 3.0).abs() < 1e-12);

    folder.write("<b>&.csv", "1,1\n1,1.000000000000000000000000000001\n");
    let faint = folder.json("spectrum '<b>&.csv' --out s.svg", 0);
    assert_eq!(
        (&faint["rank"], &faint["exact_zeros"], &faint["below_noise_floor"]),
        (&json!(2), &json!(0), &json!(1))
    );
    let svg = folder.read("s.svg");
    assert!(
        svg.contains("under the noise floor")
            && !svg.contains("negative")
            && svg.contains("&lt;b&gt;&amp;.csv")
    );

    let huge = folder.json("spectrum --kernel 'dot!' --points [[1],[20]] --out s.svg", 0);
    assert!(huge["scale"].as_i64().unwrap() > 1024 && folder.read("s.svg").contains("scaled"));
    assert_eq!(folder.json("spectrum [[0]] --out s.svg", 0)["exact_zeros"], 1);
}

#[test]
fn a_matrix_from_data_can_be_symmetrized_and_given_a_tolerance() {
    let folder = Folder::new();
    folder.write("r.csv", "1,3.0e-1\n0.30000000000000004,1\n");
    folder.refuses(
        "certify r.csv",
        &["found 0.30000000000000004, expected 3.0e-1", "gap is 4.00e-17", "--symmetrize"],
    );
    folder.write("r.npy", crate::npy("2, 2", [1.0, 0.3, 0.1 + 0.2, 1.0]));
    folder.refuses(
        "spectrum r.npy",
        &["found 0.30000000000000004, expected 0.3 ", "gap is 5.55e-17"],
    );
    assert_eq!(folder.json("spectrum r.npy --symmetrize", 0)["rank"], 2);
    assert_eq!(folder.json("certify [[1,0],[2,1]] --symmetrize", 0)["rank"], 1);

    let nearly = "certify [[1,1],[1,0.9999999999999999]]";
    assert!(
        folder
            .run(nearly)
            .out
            .contains("size of rounding in floating point: with --tolerance 1e-15")
    );
    assert!(!folder.run("certify [[1,1],[1,0.99]]").out.contains("rounding"));
    // The first failure that the solver meets is tiny, and a later one is not.
    assert!(!folder.run("certify [[-1e-20,0],[0,-1]]").out.contains("rounding"));
    let eased = folder.run(&format!("{nearly} --tolerance 1e-15 --certificate c.json"));
    assert!(eased.out.starts_with("definite: the 2 × 2 matrix G + 1e-15·I is"), "{eased:?}");
    assert_eq!(folder.json("check c.json", 0)["accepted"], true);
    assert_eq!(folder.json("certify [[1,2],[2,1]] --tolerance 1", 0)["rank"], 1);
    assert_eq!(folder.json("certify [[1,2],[2,1]] --tolerance 0.99", 1)["tolerance"], "99/100");
    assert_eq!(folder.json("certify [[1,0],[0,1]] --negative-type --tolerance 1", 0)["rank"], 0);
    folder.refuses("certify [[1]] --tolerance -1", &["must not be negative"]);
}

#[test]
fn a_spectrum_is_found_however_far_apart_the_entries_are() {
    let folder = Folder::new();
    for (subject, size) in [
        ("--kernel dot(a,b)! --bins 3 --mass 13", 105),
        ("--kernel volume --bins 2 --mass 80 --weights [[100,1],[1,1]]", 81),
        ("[[1e9000,1,0],[1,1e-9000,1e-160],[0,1e-160,-1e8900]]", 3),
    ] {
        let spectrum = folder.json(&format!("spectrum {subject} --out s.svg"), 0);
        assert_eq!(spectrum["eigenvalues"].as_array().unwrap().len(), size);
    }
    let values =
        folder.json("spectrum [[1e200,0,0],[0,2e190,1e190],[0,1e190,2e190]]", 0)["eigenvalues"]
            .clone();
    assert!((values[1].as_f64().unwrap() / 3e190 - 1.0).abs() < 1e-5, "{values}");
}

#[test]
fn a_cost_past_the_doubles_gets_a_warning() {
    let gram =
        "gram --kernel northwest --permutations 1 --bins 2 --mass 1 --cost [[0,1e400],[1e400,0]]";
    assert!(
        Folder::new()
            .run(&format!("{gram} --log"))
            .err
            .contains("1 logarithms are too far below 0")
    );
    assert!(Folder::new().run(&format!("{gram} --float")).err.contains("1 values are too small"));
}

/// The rectangle is a corner of the square matrix on both lists, in tiles or in the log domain.
#[test]
fn new_points_stand_against_old() {
    let folder = Folder::new();
    let rows = |from: u64, to: u64| {
        (from..to)
            .map(|k| format!("{},{},{}\n", k % 5, k / 5, 9 - k % 5 - k / 5))
            .collect::<String>()
    };
    for (name, from, to) in [("new.csv", 1, 4), ("old.csv", 4, 24), ("all.csv", 1, 24)] {
        folder.write(name, rows(from, to));
    }
    for kernel in [
        "'volume/(1+l1)' --base 1/2",
        "northwest --permutations 4 --normalize",
        "northwest --permutations all --log --rescale 5",
        "'exp(-transport/3)*count' --normalize",
    ] {
        let gram = |points| {
            folder.json(
                &format!(
                    "gram --kernel {kernel} --cost [[0,1,2],[1,0,1],[2,1,0]] --points {points}"
                ),
                0,
            )["matrix"]
                .take()
        };
        let (all, wide, tall) =
            (gram("all.csv"), gram("new.csv --against old.csv"), gram("old.csv --against new.csv"));
        for (i, j) in itertools::iproduct!(0..3, 0..20) {
            let same = |x: &serde_json::Value| {
                x.as_f64()
                    .zip(all[i][3 + j].as_f64())
                    .map_or(*x == all[i][3 + j] && x.is_string(), |(x, y)| {
                        (x / y - 1.0).abs() < 1e-12
                    })
            };
            assert!(same(&wide[i][j]) && same(&tall[j][i]), "{kernel}: {i} {j}");
        }
    }
    assert_eq!(
        folder.json("gram --kernel 1/l1 --points [[0.5]] --against [[1],[2]]", 0)["matrix"],
        serde_json::json!([["2", "2/3"]])
    );
    folder.refuses(
        "gram --kernel dot --points new.csv --against [[1,2]]",
        &["3 coordinates", "have 2"],
    );
    folder.refuses("gram --kernel count --points new.csv --against [[1,2,3]]", &["equal masses"]);
}
