//! The command line on single cases.

use crate::program::{Ran, Scratch, small_buckling, small_path};
use serde_json::json;

#[test]
fn run_writes_its_files_and_prints_only_the_summary_as_json() {
    let scratch = Scratch::with(&small_path(2));
    let ran =
        scratch.run("run case.json --json --set title=Trial").exits(0).says("load factor 2.0");
    assert_eq!(ran.out, scratch.read("case.out/summary.json"));
    assert_eq!(ran.json()["title"], "Trial");
    let steps = ran.json()["path"].as_array().unwrap().len();
    assert_eq!(scratch.read("case.out/path.csv").lines().count(), steps + 1);
    let files = scratch.list("case.out");
    assert!(files.contains(&"results.hdf".to_owned()));
    assert!(
        !files.iter().any(|name| name.starts_with('.') || name.ends_with(".record")),
        "{files:?}"
    );

    let ran = scratch.run("run case.json --quiet --out a/b").exits(0);
    assert!(ran.out.contains("bifurcation") && ran.out.ends_with("Results are in a/b\n"));
    assert!(ran.log.lines().all(|line| line.starts_with("warning")), "{}", ran.log);
}

#[test]
fn bad_input_exits_with_2_and_leaves_earlier_results_alone() {
    let scratch = Scratch::with(&small_buckling());
    scratch.run("run case.json").exits(0);
    let before = (scratch.list("case.out"), scratch.read("case.out/summary.json"));
    for (line, expected) in [
        ("run case.json --set geometry.thickness=-3", "geometry.thickness: is -3"),
        ("run case.json --set geometry.thicknes=3", "did you mean \"thickness\""),
        ("run case.json --set thickness", "KEY=VALUE"),
        ("run case.json --threads 0", "--threads"),
        ("run case.json --out case.json", "case.json"),
        ("run absent.json", "absent.json: cannot be read"),
        ("check case.json --set material.nu=0.6", "material.nu"),
        ("sweep case.json", "not a study"),
        ("recover case.out", "no steps to recover"),
    ] {
        assert_eq!(scratch.run(line).exits(2).says(expected).out, "");
    }
    assert_eq!((scratch.list("case.out"), scratch.read("case.out/summary.json")), before);
}

#[test]
fn a_path_that_falls_short_exits_with_1_and_keeps_its_steps() {
    let scratch = Scratch::new();
    scratch.write("roof.json", include_str!("../../meshes/hinged-roof.json"));
    let ran =
        scratch.run("run roof.json --json --set analysis.control=load").exits(1).says("error");
    assert_eq!(ran.json()["status"], "failed");
    assert!(scratch.read("roof.out/path.csv").lines().count() > 2);
}

#[test]
fn every_starter_is_sound() {
    let scratch = Scratch::new();
    let kinds = scratch.run("new").exits(0).out;
    assert!(kinds.lines().count() >= 2);
    for kind in kinds.lines().map(|line| line.split(' ').next().unwrap()) {
        scratch.write("new.json", scratch.run(&format!("new {kind}")).exits(0).out);
        let ran = scratch.run("check new.json").exits(0);
        assert!(
            ran.out.contains("unknowns") && !ran.log.contains("warning"),
            "{kind}: {}",
            ran.log
        );
    }
    assert_eq!(scratch.list(""), ["new.json"]);
}

#[test]
fn schemas_and_completions_are_printed() {
    let scratch = Scratch::new();
    let schema = scratch.run("schema").exits(0).json();
    assert_eq!(schema["required"], json!(["material", "geometry", "analysis"]));
    assert_eq!(schema["$defs"]["Load"]["oneOf"][0]["properties"]["type"]["const"], "compression");
    assert_eq!(scratch.run("schema study").exits(0).json()["required"], json!(["case"]));
    assert!(scratch.run("completions bash").exits(0).out.contains("--resume"));
}

#[cfg(target_os = "linux")]
#[test]
fn what_is_past_a_limit_is_refused_under_a_memory_cap() {
    let scratch = Scratch::with(&small_buckling());
    let thousand = json!({"from": 1, "to": 1000, "step": 1});
    let vary =
        json!({"geometry.length": thousand, "geometry.width": thousand, "material.E": thousand});
    scratch.write("many.json", json!({"case": "case.json", "vary": vary}));
    scratch.write("table.json", json!({"case": "case.json", "table": "huge"}));
    scratch.write("deep.json", "[".repeat(1 << 20));
    std::fs::File::create(scratch.0.join("huge")).unwrap().set_len(1 << 32).unwrap();
    for (line, expected) in [
        ("run huge", "limit of 4 MB"),
        ("run deep.json", "limit of 32"),
        ("run case.json --set mesh.divisions=[1000000,1000000]", "mesh"),
        ("run case.json --set mesh.divisions=[900,900]", "mesh"),
        (
            r#"run case.json --set mesh=null --set 'geometry={"type":"mesh","file":"huge"}'"#,
            "limit of 128 MB",
        ),
        ("sweep many.json", "limit of 1000000"),
        ("sweep table.json", "limit of 32 MB"),
    ] {
        scratch.run_limited("-v 400000", line).exits(2).says(expected);
    }
}

/// The two figures of a refusal for want of memory, in MB: what is needed, and what there is.
fn megabytes(log: &str) -> [usize; 2] {
    let figures = log.split(" MB").filter_map(|part| part.rsplit(' ').next()?.parse().ok());
    figures.collect::<Vec<_>>().try_into().expect(log)
}

#[cfg(target_os = "linux")]
#[test]
fn a_case_is_refused_under_a_ulimit_until_it_has_what_it_asks_for() {
    let mut case = small_buckling();
    case["mesh"] = json!({"divisions": [24, 24], "element": "mitc16"});
    let scratch = Scratch::with(&case);
    scratch.write("study.json", json!({"case": "case.json"}));
    for flag in ["-v", "-d"] {
        let limit = |megabytes: usize| format!("{flag} {}", megabytes << 10);
        let refused = scratch.run_limited(&limit(100), "run case.json").exits(2).says("`ulimit`");
        let [needs, has] = megabytes(&refused.log);
        let swept = scratch.run_limited(&limit(100), "sweep study.json").exits(2).says("`ulimit`");
        assert_eq!(megabytes(&swept.log)[0], needs);
        assert_eq!(scratch.list(""), ["case.json", "study.json"]);
        scratch.run_limited(&limit(102 + needs - has), "run case.json").exits(0);
        std::fs::remove_dir_all(scratch.0.join("case.out")).unwrap();
    }
    // This one could not even be numbered.
    let line = "run case.json --set mesh.divisions=[100,100]";
    scratch.run_limited("-v 100000", line).exits(2).says("needs at least");
    scratch.run_limited("-v 80000", "run case.json --memory 1T").exits(2).says("out of memory");
}

#[test]
fn a_case_is_refused_what_its_slurm_job_has_not_got() {
    let scratch = Scratch::with(&small_buckling());
    let mut command = scratch.command("run case.json");
    command.envs([("SLURM_MEM_PER_CPU", "3"), ("SLURM_CPUS_ON_NODE", "2")]);
    let refused = Ran::from(command.output().unwrap()).exits(2).says("--mem");
    assert_eq!(megabytes(&refused.log)[1], 6);
}

#[test]
fn a_refinement_stops_with_its_results_before_a_mesh_that_cannot_fit() {
    let scratch = Scratch::with(&small_buckling());
    let ran = scratch.run("run case.json --json --set mesh.tolerance=1e-4 --memory 12M");
    let summary = ran.exits(1).says("the next mesh needs about").json();
    assert!((summary["buckling"]["factors"][0].as_f64().unwrap() - 1.0).abs() < 0.01);
}

#[test]
fn a_task_that_is_kept_off_its_cores_says_so() {
    let scratch = Scratch::with(&small_buckling());
    let ran = scratch.command("run case.json").env("SLURM_CPUS_PER_TASK", "100000").output();
    Ran::from(ran.unwrap()).exits(0).says("give srun --cpus-per-task=100000");
}

#[test]
fn shift_jis_is_named() {
    let scratch = Scratch::new();
    let case = small_buckling().to_string();
    // 鋼板の座屈, and then 性能, whose last byte reads as a backslash.
    let title = b"\x8d\x7c\x94\xc2\x82\xcc\x8d\xc0\x8b\xfc\x90\xab\x94\x5c";
    for (length, status) in [(10, 0), (14, 2)] {
        let text = [br#"{"title": ""#, &title[..length], b"\",\n", &case.as_bytes()[1..]].concat();
        std::fs::write(scratch.0.join("case.json"), text).unwrap();
        scratch.run("check case.json").exits(status).says("in Shift-JIS from line 1");
    }
}
