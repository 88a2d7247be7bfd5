//! `verify`, with resuming and sharding.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::Folder;

const SOME: &str = "verify lemma-1 lemma-5 conjecture theorem-2 --profile quick";

/// Every file of a report, without the saved units.
fn report(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = ["", "figures", "certificates"]
        .into_iter()
        .flat_map(|part| fs::read_dir(folder.join(part)).into_iter().flatten());
    let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files
        .map(|path| {
            (path.strip_prefix(folder).unwrap().display().to_string(), fs::read(path).unwrap())
        })
        .collect()
}

#[test]
fn a_full_run_comes_out_as_expected_and_a_partial_one_never_passes_for_it() {
    let folder = Folder::new();
    let results = folder.json("verify --profile quick", 0);
    assert_eq!(
        results,
        serde_json::from_str::<Value>(&folder.read("reports/results.json")).unwrap()
    );
    let claims = results["claims"].as_array().unwrap();
    assert_eq!(
        (claims.len(), &results["complete"]),
        (folder.json("claims", 0)["claims"].as_array().unwrap().len(), &json!(true))
    );
    let refuted: Vec<_> = claims[..13]
        .iter()
        .filter(|claim| claim["status"] == "refuted")
        .map(|claim| &claim["id"])
        .collect();
    assert_eq!(refuted, ["lemma-4-as-printed", "lemma-5-as-printed", "conjecture"]);
    for claim in claims {
        let controls = claim["controls"].as_array().unwrap();
        assert!(
            claim["status"] == claim["expected"] && claim["cases"].as_u64() > Some(0),
            "{claim}"
        );
        assert!(controls.iter().all(|control| control["status"] == "refuted"), "{claim}");
        assert_eq!(controls.is_empty(), claim["counterexample"].is_object(), "{claim}");
    }
    // (r, c, σ, σ′) for d = 1, 2, 3 up to N = 6, and d = 4 up to N = 3.
    assert_eq!(claims[0]["cases"], 7 + 140 * 4 + 1596 * 36 + 517 * 576);
    let files: Vec<_> = results["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| format!("reports/{}", file.as_str().unwrap()))
        .collect();
    let certificates: Vec<_> =
        files.iter().filter(|file| file.ends_with(".json")).cloned().collect();
    assert_eq!(folder.json(&format!("check {}", certificates.join(" ")), 0)["accepted"], true);
    let page = folder.read("reports/index.html");
    assert!(
        page.contains("<math")
            && !page.contains("<script")
            && !page.contains("src=")
            && !page.contains("partial run")
    );

    let full = report(&folder.path("reports"));
    let aside = folder.run("verify conjecture --profile quick");
    assert!(
        aside.err.contains("reports/partial") && aside.out.contains("Partial run"),
        "{aside:?}"
    );
    assert!(report(&folder.path("reports")) == full);
    let over = folder.run("verify conjecture --profile quick --out reports");
    assert!(over.err.contains("replaces the full quick report"), "{over:?}");
    assert!(
        folder.read("reports/report.md").contains("This is a partial run")
            && folder.read("reports/results.json").contains("\"complete\": false")
    );
    assert!(!folder.path("reports/figures/volume-spectra.svg").exists());
}

#[test]
fn shards_threads_and_a_killed_run_all_give_the_same_files() {
    let folder = Folder::new();
    folder.json(&format!("{SOME} --out plain --threads 1"), 0);
    let plain = report(&folder.path("plain"));

    for shard in 1..=3 {
        assert_eq!(
            folder.json(&format!("{SOME} --out shared --shard {shard}/3"), 0)["complete"],
            false
        );
    }
    assert!(report(&folder.path("shared")).is_empty());
    assert!(folder.run(&format!("{SOME} --out shared --resume")).err.contains("computed: 0,"));
    assert!(report(&folder.path("shared")) == plain);

    let mut child = folder.command(&format!("{SOME} --out killed")).spawn().unwrap();
    while !folder.path("killed/units/lemma-1.002.json").exists()
        && child.try_wait().unwrap().is_none()
    {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    folder.json(&format!("{SOME} --out killed --resume --threads 3"), 0);
    assert!(report(&folder.path("killed")) == plain);
}

#[test]
fn a_unit_that_is_damaged_or_from_other_settings_is_redone() {
    let folder = Folder::new();
    let command = "verify lemma-5 --profile quick --resume";
    let expected = folder.json(command, 0);
    let name = "reports/units/lemma-5.001.json";
    let unit = folder.read(name);
    for damaged in [
        unit[..unit.len() / 2].to_owned(),
        unit.replace("holds", "refuted"),
        unit.replace("\"build\":\"", "\"build\":\"9"),
        folder.read("reports/units/lemma-5.002.json"),
    ] {
        folder.write(name, damaged);
        let ran = folder.run(&format!("{command} --json"));
        assert!(ran.err.contains("computed: 1, of which 1"), "{ran:?}");
        assert_eq!(serde_json::from_str::<Value>(&ran.out).unwrap(), expected);
    }
    assert!(folder.run(&format!("{command} --seed 5")).err.contains("reused: 0;"));
    assert!(folder.run("verify lemma-5 --seed 5 --resume").err.contains("reused: 0;"));
}

/// The only way to make a true claim come out otherwise is to forge a saved unit, digest and all.
#[test]
fn an_unexpected_verdict_or_a_surviving_control_makes_verify_exit_1() {
    for (id, status, complaint) in [
        ("conjecture", "holds", "EXPECTED refuted"),
        ("lemma-5", "holds", "CONTROL WAS NOT REFUTED"),
        ("conjecture", "undecided", "EXPECTED"),
    ] {
        let folder = Folder::new();
        let command = format!("verify {id} --profile quick --resume");
        folder.json(&command, 0);
        let last = fs::read_dir(folder.path("reports/units"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .max()
            .unwrap();
        let mut unit: Value = serde_json::from_slice(&fs::read(&last).unwrap()).unwrap();
        assert_eq!(unit["outcome"]["status"], "refuted");
        unit["outcome"]["status"] = json!(status);
        let digest = Sha256::digest(format!("{}{}", unit["key"], unit["outcome"]));
        unit["sha256"] = json!(digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
        fs::write(last, unit.to_string()).unwrap();

        let ran = folder.run(&command);
        assert!(ran.code == 1 && ran.out.contains(complaint), "{ran:?}");
        let page = folder.read("reports/report.md");
        assert!(
            page.contains("did not come out as expected") && !page.contains("Remark 2 is false")
        );
    }
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::new();
    folder.refuses("verify lema-1", &["no claim \"lema-1\"", "nearest are lemma-1"]);
    folder.refuses("claims theorem1", &["theorem-1"]);
    folder.refuses("verify --shard 0/2", &["I/N"]);
    folder.refuses("verify --profile fast", &["quick"]);
    folder.write("file", "");
    folder.refuses("verify --out file", &["cannot write"]);
}
