//! Reports as files. `scripts/check_reports.py` tries them in a browser.

use crate::program::{Scratch, small_buckling, small_path};
use serde_json::json;
use std::fs;

#[test]
fn the_results_file_alone_gives_the_report_that_the_run_wrote() {
    let scratch = Scratch::new();
    scratch.write("oval-hole.msh", include_str!("../../meshes/oval-hole.msh"));
    scratch.write("mesh.json", include_str!("../../meshes/oval-hole.json"));
    scratch.write("path.json", small_path(2));
    for case in ["mesh", "path"] {
        scratch.run(&format!("run {case}.json")).exits(0);
    }
    for name in ["oval-hole.msh", "mesh.json", "path.json"] {
        fs::remove_file(scratch.0.join(name)).unwrap();
    }
    for case in ["mesh", "path"] {
        scratch.run(&format!("report {case}.out/results.hdf --out again")).exits(0);
        let page = scratch.read("again/report.html");
        assert!(page == scratch.read(&format!("{case}.out/report.html")), "{case}");
        assert!(page.contains("\"name\":\"supports.0\"") && page.contains("\"name\":\"loads.0\""));
        assert_eq!(scratch.list("again/plots"), scratch.list(&format!("{case}.out/plots")));
    }
}

#[test]
fn profiles_can_be_chosen_and_only_our_own_plots_are_replaced() {
    let scratch = Scratch::with(&small_path(2));
    scratch.run("run case.json").exits(0);
    scratch
        .write("case.out/plots/mine.svg", scratch.read("case.out/plots/profile-2-deflection.svg"));
    scratch.run("report case.out --line y=123 --step 1,2").exits(0);
    assert!(scratch.read("case.out/plots/profile-1-sigma_x.svg").contains("y = 123"));
    let plots = scratch.list("case.out/plots");
    assert!(
        plots.contains(&"mine.svg".into()) && !plots.iter().any(|it| it.starts_with("profile-2"))
    );
    scratch.run("report case.out --line y=1200").exits(2).says("from y = 0 to 1000");
    scratch.run("report case.out --step 999").exits(2).says("--step");
    scratch.run("report case.out --part flange").exits(2).says("no part \"flange\"");
}

#[test]
fn a_damaged_file_is_refused_or_gives_the_same_report() {
    let scratch = Scratch::with(&small_path(1));
    scratch.run("run case.json").exits(0);
    let sound = fs::read(scratch.0.join("case.out/results.hdf")).unwrap();
    let report = |bytes: &[u8]| {
        fs::write(scratch.0.join("bad.hdf"), bytes).unwrap();
        scratch.run("report bad.hdf")
    };
    for length in [0, 7, 100, sound.len() / 2] {
        report(&sound[..length]).exits(2).says("damaged");
    }
    let (mut random, mut refused) = (fastrand::Rng::with_seed(8), 0);
    for _ in 0..40 {
        let (mut bytes, at) = (sound.clone(), random.usize(..sound.len() - 64));
        bytes[at..at + 64].fill_with(|| random.u8(..));
        let ran = report(&bytes);
        if ran.status == Some(0) {
            assert!(scratch.read("report.html") == scratch.read("case.out/report.html"), "at {at}");
        } else {
            assert!(!ran.exits(2).says("damaged").log.contains("panicked"), "at {at}");
            refused += 1;
        }
    }
    assert!(refused > 3, "{refused}");
}

#[test]
fn a_newer_or_foreign_file_is_named_as_such() {
    let scratch = Scratch::with(&small_buckling());
    for (name, format) in [("new.hdf", "postbuckle results"), ("other.hdf", "weather")] {
        let file = rust_hdf5::H5File::create(scratch.0.join(name)).unwrap();
        file.root_group().set_attr_string("format", format).unwrap();
        file.root_group().set_attr_string("version", "9.1.0").unwrap();
        file.root_group().set_attr_numeric("format_version", &2_i64).unwrap();
        file.close().unwrap();
    }
    scratch.run("report new.hdf").exits(2).says("newer postbuckle (9.1.0)");
    scratch.run("report other.hdf").exits(2).says("not a results file");
    scratch.run("report case.json").exits(2).says("not an HDF5 file");
    scratch.run("report .").exits(2).says("holds neither");
}

#[test]
fn check_draws_only_when_asked() {
    let scratch = Scratch::with(&small_buckling());
    scratch.run("check case.json").exits(0);
    assert_eq!(scratch.list("."), ["case.json"]);
    scratch.run("check case.json --draw --json").exits(0).json();
    assert_eq!(scratch.list("case.out"), ["model.html"]);
    assert!(scratch.read("case.out/model.html").contains("simple on"));
}

#[test]
fn a_study_plots_k_against_aspect_ratio_and_gives_reasons_for_failures() {
    let scratch = Scratch::new();
    let vary = json!({"geometry.length": [1000, 1500, -1]});
    let mut study = json!({"case": small_buckling(), "vary": vary});
    let reports = || {
        scratch
            .list("study.out")
            .into_iter()
            .filter(|it| scratch.0.join("study.out").join(it).join("report.html").exists())
            .count()
    };
    scratch.write("study.json", &study);
    scratch.run("sweep study.json").exits(1);
    assert_eq!(reports(), 0);
    let page = scratch.read("study.out/report.html");
    assert!(scratch.read("study.out/plots/k-1.svg").contains("aspect ratio"));
    let failures = page.split("<h2>").find(|it| it.starts_with("Failed cases")).unwrap();
    assert!(failures.contains("geometry.length: ") && !failures.contains("1500"), "{failures}");
    scratch.run("report study.out --out again").exits(0);
    assert!(page == scratch.read("again/report.html"));

    study["keep"] = json!("report");
    scratch.write("study.json", &study);
    scratch.run("sweep study.json").exits(1);
    assert_eq!(reports(), 2);
}
