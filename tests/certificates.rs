//! Certificates, from `certify` through `check`.

use serde_json::{Value, json};

use crate::Folder;

fn rejected_at(folder: &Folder, certificate: &str) -> Value {
    folder.write("forged.json", certificate);
    folder.json("check good.json forged.json", 1)["files"][1]["step"].clone()
}

#[test]
fn what_certify_writes_is_accepted_and_no_change_to_it_is() {
    let folder = Folder::new();
    for (subject, code) in [
        ("--kernel volume --bins 2 --mass 3 --weights [[1,1/2],[1/2,1]]", 0),
        (
            "--kernel northwest --bins 3 --mass 2 --weights [[1,1,0],[1,1,0],[0,0,1]] --permutations 2",
            0,
        ),
        (
            "--kernel transport --bins 4 --mass 2 --cost [[0,1,2,1],[1,0,1,2],[2,1,0,1],[1,2,1,0]] --negative-type",
            1,
        ),
        ("--kernel 'dot!' --points [[0],[1],[2],[3]]", 1),
    ] {
        let verdict = folder.json(&format!("certify {subject} --certificate good.json"), code);
        let checked = &folder.json("check good.json", 0)["files"][0];
        assert_eq!(
            [&checked["verdict"], &checked["rank"], &checked["kernel_confirmed"]],
            [&verdict["verdict"], &verdict["rank"], &json!(true)]
        );

        let text = folder.read("good.json");
        let forge = |change: &dyn Fn(&mut Value)| {
            let mut certificate: Value = serde_json::from_str(&text).unwrap();
            change(&mut certificate);
            rejected_at(&folder, &certificate.to_string())
        };
        assert_eq!(rejected_at(&folder, &text[..text.len() / 2]), "parse");
        assert_eq!(
            forge(&|c| c["verdict"] = json!(if code == 0 { "indefinite" } else { "definite" })),
            "evidence"
        );
        assert_eq!(forge(&|c| c["rank"] = json!(1)), if code == 0 { "rank" } else { "evidence" });
        assert_eq!(forge(&|c| c["matrix"][3][3] = json!("1000000")), "matrix");
        assert_eq!(forge(&|c| c["points"][3] = c["points"][0].clone()), "points");
        let origin = |c: &mut Value, copies: usize| {
            (c["points"], c["points_checksum"]) = (json!(vec![[0]; copies]), json!("0"));
        };
        assert_eq!(forge(&|c| origin(c, 1)), "kernel");
        assert_eq!(forge(&|c| origin(c, c["size"].as_u64().unwrap() as usize)), "kernel");
        assert_eq!(forge(&|c| c["kernel"]["formula"] = json!("dot")), "kernel");
    }
    folder.refuses("check absent.json", &["cannot read absent.json"]);
}

#[test]
fn the_checker_stands_alone() {
    let source = std::fs::read_to_string(crate::root().join("crates/base/src/check.rs")).unwrap();
    for word in ["crate::", "super::", "positrans", "f32", "f64"] {
        assert!(!source.contains(word), "{word}");
    }
}

#[test]
fn a_certificate_is_written_only_under_limits_that_let_it_be_checked() {
    let folder = Folder::new();
    let written = [0.002, 0.003, 0.005, 0.008, 0.02].map(|gib| {
        let limit = format!("--max-memory {gib}");
        let code = folder.run(&format!("certify --kernel '(10^200)^(l1 == 0)' --bins 3 --mass 14 --certificate c.json {limit}")).code;
        assert!(code == 2 || folder.run(&format!("check c.json {limit}")).code == 0, "{gib}");
        code
    });
    assert!(written.contains(&0) && written.contains(&2));
}
