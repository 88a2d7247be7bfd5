//! The commands for the paper's objects.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::{Folder, Ran};

#[test]
fn each_command_gives_its_json() {
    let folder = Folder::new();
    for (command, expected) in [
        ("count 7,23 12,18", json!({"count": "8"})),
        ("count 0,0 0,0,0", json!({"count": "1"})),
        ("count 2,2,2 2,2,2 --route brion", json!({"count": "21"})),
        ("volume 2,1 1,2 --weights '[[1,0.5],[1/2,1]]'", json!({"volume": "5/8"})),
        ("volume 0 0 --weights [[0]]", json!({"volume": "1"})),
        (
            "northwest 2,5,3 5,1,4 --row-order 3,1,2 --column-order 3,2,1",
            json!({"table": [[0, 1, 1], [5, 0, 0], [0, 0, 3]]}),
        ),
        (
            "chi 1,2,2,2,1,3,1,3 1,1,2,1,3,3,3,3",
            json!({"table": [[1, 0, 2], [2, 1, 0], [0, 0, 2]], "permutations": "1296"}),
        ),
        // From the documentation of Sage's RSK.
        ("rsk [[0,1],[1,0],[0,2]]", json!({"p": [[1, 2, 2], [2]], "q": [[1, 3, 3], [2]]})),
        ("rsk --inverse [[1,2,2],[2]] [[1,3,3],[2]]", json!({"table": [[0, 1], [1, 0], [0, 2]]})),
        ("rsk --inverse [] []", json!({"table": [[0]]})),
        ("kostka 2,1 1,1,1", json!({"kostka": "2"})),
        ("fisher [[5,2],[7,16]]", json!({"p": "789/9425", "table": [[5, 2], [7, 16]]})),
        (
            "fisher [[2,0],[1,2]] --alternative greater",
            json!({"p": "3/10", "table": [[2, 0], [1, 2]]}),
        ),
    ] {
        assert_eq!(folder.json(command, 0), expected, "{command}");
    }
    let plan = folder.json("transport 2,1 1,2 --cost '[[0,7],[7,0]]'", 0);
    assert_eq!((&plan["cost"], &plan["table"]), (&json!("7"), &json!([[1, 1], [0, 1]])));
    assert_eq!(folder.run("tables 1,1 1,1 --json").out, "[[1,0],[0,1]]\n[[0,1],[1,0]]\n");
    assert_eq!(folder.run("tables 9,9 9,9 --limit 3").out.lines().count(), 3);
}

#[test]
fn a_person_sees_margins_and_shapes() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("northwest 7,23 12,18").out,
        " 7   0  │   7\n 5  18  │  23\n────────┼────\n12  18  │  30\n"
    );
    assert_eq!(folder.run("rsk [[0,2],[1,0]]").out, "shape (2,1)\n\nP\n1 2\n2\n\nQ\n1 1\n2\n");
    assert!(folder.run("volume 1 1 --weights [[3e-999]]").out.ends_with("≈ 3.000000000e-999\n"));
}

#[test]
fn bad_input_is_refused_with_its_place_and_cause() {
    let folder = Folder::new();
    folder.refuses("count 1,1,1 2,0,0", &["3 against 2"]);
    folder.refuses("count -1,2 1", &["the row sums, entry 1", "found -1"]);
    folder.refuses("count 1 0.5,0.5", &["the column sums, entry 1", "found 1/2"]);
    folder.refuses("count 1,,2 3", &["entry 2"]);
    folder.refuses("count 18446744073709551615,1 1", &["past the limit"]);
    folder.refuses("volume 1,1 2 --weights [[1]]", &["found 1 × 1", "expected 2 × 1"]);
    folder.refuses("volume 1 1 --weights absent.csv", &["cannot read absent.csv"]);
    folder.refuses("northwest 1,1 1,1 --row-order 1,1", &["--row-order", "1 occurs twice"]);
    folder.refuses("northwest 1,1 1,1 --column-order 1", &["--column-order", "expected 2"]);
    folder.refuses("chi 1,0 1,1", &["the first word", "letter 2 is 0"]);
    folder.refuses("rsk --inverse [[2,1]] [[1,1]]", &["P", "row 1, column 2"]);
    folder.refuses("kostka 1,2 3", &["the shape", "must not increase"]);
    folder.refuses("fisher [[1,-2],[3,4]]", &["row 1, column 2", "found -2", "expected a count"]);
}

#[test]
fn work_that_cannot_fit_is_refused_with_its_size_and_the_flag() {
    let folder = Folder::new();
    let wide = ["1000"; 12].join(",");
    for command in [
        &format!("count {wide} {wide}"),
        "volume 1000000000000 1000000000000 --weights [[1/3]]",
        "rsk [[1000000000000]]",
        "chi 12221313 11213333",
        "fisher [[100000000,100000000,1],[100000000,100000000,1]]",
        "gram --kernel count --bins 10 --mass 30",
        "certify --kernel count --bins 4 --mass 100",
        "spectrum --kernel dot --bins 1000000000 --mass 0 --max-memory 1",
        "count 5,5,5 5,5,5 --max-steps 10",
    ] {
        folder.refuses(command, &["is too large", "steps", "GiB", "--max-steps"]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder.command("tables 99,99,99,99 99,99,99,99").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("[[99,0,0,0]"));
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, &*ran.err), (0, ""));
}

#[test]
fn transport_takes_fractions_and_files() {
    let folder = Folder::new();
    let plan = folder.json("transport 0.5,0.5 0.5,0.5 --cost [[2,1],[1,1]]", 0);
    assert_eq!((&plan["cost"], &plan["table"]), (&json!("1"), &json!([[0, "1/2"], ["1/2", 0]])));
    folder.write("r.csv", "mass\n1\n2\n");
    folder.write("c.npy", crate::npy("2,", [1e-30, 1e-30]));
    folder.refuses("transport r.csv c.npy --cost [[0,1],[1,0]]", &["totals differ", "--normalize"]);
    assert_eq!(
        folder.json("transport r.csv c.npy --cost [[0,1],[1,0]] --normalize", 0)["cost"],
        "1/6"
    );
    assert_eq!(
        folder.json("transport 1e-30,1 1,1e-30 --cost [[0,1e30],[1e30,0]]", 0)["cost"],
        "9".repeat(30)
    );
    folder.refuses(
        "transport 2,-1 1 --cost [[0],[1]]",
        &["the row sums", "column 2", "not negative"],
    );
    folder.refuses("transport 0,0 1 --cost [[0],[1]] --normalize", &["a total of 0"]);
}

#[test]
fn rsk_takes_a_word_and_the_help_names_the_permanent() {
    let folder = Folder::new();
    assert_eq!(folder.json("rsk 3,1,2", 0), json!({"p": [[1, 2], [3]], "q": [[1, 3], [2]]}));
    assert_eq!(folder.json("rsk [2,2,1]", 0), folder.json("rsk [[0,1],[0,1],[1,0]]", 0));
    folder.refuses("rsk 1,0", &["the word", "letter 2 is 0"]);
    assert!(folder.run("volume --help").out.contains("permanent"));
    assert_eq!(folder.json("volume 1,1 1,1 --weights [[1,2],[3,4]]", 0)["volume"], "10");
}

#[test]
fn a_huge_two_by_two_table_gets_bounds() {
    let found = Folder::new().json("fisher [[5829225,5692693],[5760959,5760959]]", 0);
    let ends = [0, 1].map(|end| found["p_between"][end].as_str().unwrap());
    assert!(found["p"].is_null() && ends[0] != ends[1], "{found}");
    assert!(
        Folder::new()
            .run("fisher [[5829225,5692693],[5760959,5760959]]")
            .out
            .contains("[6.12621271262e-178, 6.12621271263e-178]")
    );
}
