//! Studies on a workstation and in shards. `scripts/try_slurm.py` runs them on Slurm.

use crate::cases::assert_close;
use crate::program::{Scratch, small_buckling, small_path};
use serde_json::{Value, json};

fn study(keys: Value) -> Scratch {
    let scratch = Scratch::with(&small_buckling());
    write_study(&scratch, keys);
    scratch
}

fn write_study(scratch: &Scratch, mut keys: Value) {
    keys["case"] = "case.json".into();
    scratch.write("study.json", keys);
}

/// A column of `results.csv`. Only cells after `warnings` hold commas here.
fn column(scratch: &Scratch, heading: &str) -> Vec<String> {
    let table = scratch.read("study.out/results.csv");
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    let j = rows[0].iter().position(|&it| it == heading).expect(heading);
    rows[1..]
        .iter()
        .map(|row| row[if heading == "folder" { row.len() - 1 } else { j }].to_owned())
        .collect()
}

/// Each case's summary with its timings, which tell one solving of it from another.
fn summaries(scratch: &Scratch) -> Vec<String> {
    let read = |folder| scratch.read(&format!("study.out/{folder}/summary.json"));
    column(scratch, "folder").into_iter().map(read).collect()
}

#[test]
fn rows_are_in_order_and_a_bad_case_stops_no_other() {
    let scratch =
        study(json!({"vary": {"geometry.thickness": [2, -1, 4], "material.E": [210e3, 105e3]}}));
    scratch.run("sweep study.json --threads 2").exits(1).says("case 3 (geometry.thickness = -1");
    assert_eq!(column(&scratch, "geometry.thickness"), ["2", "2", "-1", "-1", "4", "4"]);
    assert_eq!(column(&scratch, "status")[1..5], ["completed", "failed", "failed", "completed"]);
    assert!(summaries(&scratch)[2].contains("geometry.thickness: is -1"));
    // The buckling stress goes as E t².
    for (row, expected) in [(0, 1.0), (1, 0.5), (4, 4.0), (5, 2.0)] {
        assert_close(column(&scratch, "buckling_factor")[row].parse().unwrap(), expected, 0.01);
    }
    let counts = scratch.run("status study.json --json").exits(0).json();
    assert_eq!([&counts["completed"], &counts["failed"], &counts["missing"]], [4, 2, 0]);
}

#[test]
fn a_signature_curve_and_a_refinement_have_their_columns() {
    let scratch = study(json!({"table": "cases.csv"}));
    scratch.write("cases.csv", "analysis.type,mesh.tolerance\nsignature,\nbuckling,0.05\n");
    scratch.run("sweep study.json").exits(0);
    let number = |heading, row: usize| column(&scratch, heading)[row].parse::<f64>().unwrap();
    assert_close(number("minimum_1_factor", 0), 1.0, 0.01);
    assert_close(number("minimum_1_half_wavelength", 0), 1000.0, 0.02);
    assert!(number("buckling_error_estimate", 1) <= 0.05);
    assert!(scratch.read("study.out/report.html").contains("first minimum"));
}

#[test]
fn a_refinement_is_given_more_memory_than_its_first_mesh() {
    let [fixed, refined] = [Value::Null, json!(0.01)].map(|tolerance| {
        let scratch = study(json!({"vary": {"mesh.tolerance": [tolerance]}}));
        let checked = scratch.run("check study.json --json").exits(0).json();
        checked["largest"]["memory_bytes"].as_f64().unwrap()
    });
    assert!(refined > 1.5_f64.powi(2) * fixed, "{refined} against {fixed}");
}

#[test]
fn a_study_with_no_sound_case_is_bad_input() {
    let scratch = study(json!({"vary": {"geometry.thicknes": [2, 3]}}));
    scratch.run("sweep study.json").exits(2).says("did you mean \"thickness\"");
    assert_eq!(scratch.list(""), ["case.json", "study.json"]);
}

#[test]
fn only_new_and_changed_cases_are_run_again() {
    let scratch = study(json!({"vary": {"geometry.thickness": [2, 4]}, "keep": "summary"}));
    scratch.run("sweep study.json").exits(0);
    let first = summaries(&scratch);
    let files = || scratch.list(&format!("study.out/{}", column(&scratch, "folder")[0]));
    assert_eq!(files(), ["path.csv", "summary.json"]);

    write_study(&scratch, json!({"vary": {"geometry.thickness": [3, 4, 2, 3]}, "keep": "summary"}));
    scratch.run("sweep study.json --threads 2").exits(0).says("skipping 2");
    assert_eq!([&summaries(&scratch)[2], &summaries(&scratch)[1]], [&first[0], &first[1]]);

    write_study(&scratch, json!({"vary": {"geometry.thickness": [2]}}));
    scratch.run("sweep study.json").exits(0);
    assert!(files().contains(&"results.hdf".to_owned()));
}

#[test]
fn a_change_in_a_file_that_a_mesh_includes_is_a_change_of_the_case() {
    let mut case = small_buckling();
    case["geometry"] = json!({"type": "mesh", "file": "plate.inp", "thickness": 2});
    case["mesh"] = json!({"size": 500});
    case["supports"] = json!([{"on": {"x": 0}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}]);
    case["loads"] = json!([{"type": "force", "on": {"x": 1000}, "force": [-1, 0, 0]}]);
    let scratch = Scratch::with(&case);
    write_study(&scratch, json!({}));
    scratch.write("plate.inp", "*NODE\n*INCLUDE, INPUT=nodes\n*ELEMENT, TYPE=S4\n1, 1, 2, 3, 4\n");
    let [narrow, wide] = [600, 1200].map(|y| {
        scratch
            .write("nodes", format!("1, 0, 0, 0\n2, 1000, 0, 0\n3, 1000, {y}, 0\n4, 0, {y}, 0\n"));
        scratch.run("sweep study.json").exits(0);
        column(&scratch, "buckling_factor")[0].parse::<f64>().unwrap()
    });
    assert_close(wide / narrow, 2.0, 0.05);
}

#[test]
fn a_table_gives_a_case_for_each_row_and_its_labels_stay_text() {
    let scratch = study(json!({"table": "tests.csv", "labels": ["specimen"]}));
    let table =
        "Series B\r\nSpecimen;Geometry.Thickness;material.E\r\n=1+1;2,5;\r\n;;\r\n007;4;105000\r\n";
    scratch.write("tests.csv", table);
    scratch.run("sweep study.json").exits(0).says("line 3: material.E is empty");
    assert_eq!(column(&scratch, "Specimen"), ["'=1+1", "007"]);
    for (factor, expected) in column(&scratch, "buckling_factor").iter().zip([1.5625, 2.0]) {
        assert_close(factor.parse().unwrap(), expected, 0.01);
    }
    scratch.write("tests.csv", format!("{table}Total;6,5;105000"));
    scratch.run("sweep study.json").exits(2).says("line 6: looks like a row of totals");
    write_study(&scratch, json!({"table": "tests.csv"}));
    scratch.run("sweep study.json").exits(2).says("goes in `labels`");
}

#[test]
fn shards_cover_the_study_once() {
    let scratch = study(json!({"vary": {"geometry.thickness": {"from": 1, "to": 5, "step": 1}}}));
    assert_eq!(scratch.run("sweep study.json --shard 2/2 --json").exits(0).json()["completed"], 2);
    scratch.run("sweep study.json --gather").exits(3);
    assert_eq!(column(&scratch, "status")[..3], ["missing", "completed", "missing"]);
    assert_eq!(scratch.run("sweep study.json --shard 1/2 --json").exits(0).json()["completed"], 3);
    scratch.run("sweep study.json --gather").exits(0);
    scratch.run("sweep study.json --shard 0/2").exits(2);
}

#[test]
fn a_case_over_its_time_or_memory_fails_and_is_run_when_given_more() {
    let scratch = Scratch::with(&small_path(200));
    write_study(&scratch, json!({"time_limit": 0.001}));
    scratch.run("sweep study.json").exits(1).says("time limit");
    write_study(&scratch, json!({}));
    scratch.run("sweep study.json").exits(0);

    let scratch = study(json!({"vary": {"mesh.divisions": [[2, 2], [24, 24]]}}));
    let small =
        scratch.run("check case.json --json").exits(0).json()["memory_bytes"].as_f64().unwrap();
    scratch
        .run(&format!("sweep study.json --memory {}M", small / 1048576.0))
        .exits(1)
        .says("--memory");
    scratch.run("sweep study.json").exits(0).says("skipping 1");
}

#[cfg(unix)]
#[test]
fn a_job_script_takes_names_as_text() {
    let scratch = study(json!({"vary": {"geometry.thickness": [2, 3, 4]}}));
    let out = "it's$(touch${IFS}x);`touch${IFS}y`";
    scratch.run(&format!("sweep study.json --slurm --tasks 2 --out {out}")).exits(0);
    for (script, task) in [("array.sh", "1"), ("array.sh", "2"), ("gather.sh", "")] {
        let mut shell = std::process::Command::new("sh");
        shell.arg(format!("{out}/slurm/{script}")).current_dir(&scratch.0);
        assert!(shell.env("SLURM_ARRAY_TASK_ID", task).output().unwrap().status.success());
    }
    assert_eq!(scratch.read(&format!("{out}/results.csv")).matches("completed").count(), 3);
    assert_eq!(scratch.list(""), ["case.json", out, "study.json"]);
}

#[cfg(unix)]
#[test]
fn the_cases_of_a_lost_shard_are_dealt_out_to_all_the_tasks() {
    let scratch = study(json!({"vary": {"geometry.thickness": {"from": 1, "to": 18, "step": 1}}}));
    for shard in [1, 3] {
        scratch.run(&format!("sweep study.json --shard {shard}/3")).exits(0);
    }
    let ran = scratch.run("sweep study.json --slurm --tasks 10").exits(0);
    assert!(ran.out.contains("6 of 18 cases to run, in an array of 6"), "{}", ran.out);
    scratch.run("sweep study.json --slurm --tasks 3").exits(0);
    for (task, completed) in [("3", 14), ("1", 16), ("2", 18)] {
        let mut shell = std::process::Command::new("sh");
        shell.arg("study.out/slurm/array.sh").current_dir(&scratch.0);
        assert!(shell.env("SLURM_ARRAY_TASK_ID", task).output().unwrap().status.success());
        assert_eq!(scratch.run("status study.json --json").json()["completed"], completed);
    }
    scratch.write("list", "2\n19\n");
    scratch.run("sweep study.json --shard 1/1 --cases list").exits(2).says("list, line 2");
}

#[test]
fn a_row_of_units_is_named_and_a_row_of_names_is_a_case() {
    let scratch = study(json!({"table": "tests.csv"}));
    scratch.write("tests.csv", "geometry.thickness,material.E\n[mm],N/mm²\n2,210000\n");
    scratch.run("sweep study.json").exits(2).says("line 2: looks like a row of units");
    scratch.write("tests.csv", "units,title\nN-mm,m\nN-mm,n\n");
    scratch.run("sweep study.json").exits(0);
}
