//! Writing destroys nothing that it was not asked to.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::Folder;

#[test]
fn a_log_is_appended_to_and_a_dash_is_standard_output() {
    let folder = Folder::new();
    for redirected in
        ["/dev/stdout >> log", "log >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "- >> log"]
    {
        folder.write("log", "earlier\n");
        folder.shell(&format!("positrans certify '[[2]]' --certificate {redirected}"));
        assert!(folder.read("log").starts_with("earlier\n{\n  \"format\""), "{redirected}");
    }
    assert!(
        folder
            .shell("positrans certify '[[2]]' --certificate - | positrans check -")
            .out
            .contains("accepted")
    );
    assert_eq!(folder.run("gram --kernel dot --bins 2 --mass 1 --out -").out, "1,0\n0,1\n");
    assert!(folder.run("spectrum [[1]] --out -").out.starts_with("<svg"));
}

#[test]
fn a_file_keeps_its_mode_and_a_link_stays_a_link() {
    let folder = Folder::new();
    folder.write("c.json", "old");
    fs::set_permissions(folder.path("c.json"), fs::Permissions::from_mode(0o600)).unwrap();
    for (link, target) in [("link", "c.json"), ("dangling", "new.json")] {
        symlink(target, folder.path(link)).unwrap();
        folder.json(&format!("certify [[2]] --certificate {link}"), 0);
        assert!(folder.path(link).is_symlink() && folder.read(target).contains("definite"));
    }
    assert_eq!(fs::metadata(folder.path("c.json")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn an_input_is_not_overwritten() {
    let folder = Folder::new();
    folder.write("p.csv", "1,2\n");
    symlink("p.csv", folder.path("other.csv")).unwrap();
    for output in ["p.csv", "./other.csv"] {
        folder
            .refuses(&format!("gram --kernel dot --points p.csv --out {output}"), &["is an input"]);
    }
    assert_eq!(folder.shell("positrans gram --kernel dot --points - --out p.csv < p.csv").code, 2);
    assert_eq!(folder.read("p.csv"), "1,2\n");
    let search = "kernel = '-1'\ndomain = 'binary'\nmax-dim = 1\ncertificate = 'e.toml'";
    folder.write("e.toml", format!("format = 1\n[search]\n{search}\n[expect]\nstatus = 'refuted'"));
    folder.refuses("run e.toml", &["is an input"]);
    folder.write("site/index.html", "my page");
    folder.refuses("verify examples --out site", &["index.html", "not part of a report"]);
}

/// Each command would go on to fail for another reason, so the path was looked at first.
#[test]
fn a_bad_path_is_found_before_the_work() {
    let folder = Folder::new();
    folder.write("file", "");
    folder.write("kept.json", "");
    fs::set_permissions(folder.path("kept.json"), fs::Permissions::from_mode(0o444)).unwrap();
    for command in [
        "certify --kernel 1/0 --bins 1 --mass 1 --certificate file/c.json",
        "certify --kernel 1/0 --bins 1 --mass 1 --certificate kept.json",
        "certify --kernel 1/0 --bins 1 --mass 1 --certificate .",
        "search --kernel 1/0 --domain binary --max-dim 1 --certificate new/",
        "gram --kernel 1/0 --bins 1 --mass 1 --out file/g.csv",
        "spectrum --kernel 1/0 --bins 1 --mass 1 --out file/a/s.svg",
    ] {
        folder.refuses(command, &["cannot write"]);
    }
    folder
        .refuses("certify --kernel 1/0 --bins 1 --mass 1 --certificate a/b/c.json", &["division"]);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_while_writing_leaves_nothing() {
    let folder = Folder::new();
    let gram = "gram --kernel northwest --permutations 1 --cost [[0,1],[1,0]] --log --bins 2 --mass 3000 --out g.csv";
    assert_eq!(crate::interrupt(folder.command(gram).spawn().unwrap()).code, 130);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn the_units_may_lie_on_another_file_system() {
    let (folder, elsewhere) = (Folder::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    fs::create_dir(folder.path("out")).unwrap();
    symlink(elsewhere.path(), folder.path("out/units")).unwrap();
    folder.json("verify examples --out out", 0);
    assert!(
        elsewhere.path().join("examples.001.json").exists()
            && folder.path("out/index.html").exists()
    );
}
