//! Signals, kills and full disks. `scripts/kill_runs.py` does the same at random moments.

use crate::program::{Scratch, small_path};
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

/// A run that logs more than a pipe holds cannot end before its log is read.
const MANY_STEPS: usize = 2000;

/// Starts a run into `case.out`, and returns once it has reported some steps.
fn start(scratch: &Scratch) -> Child {
    let mut command = scratch.command("run case.json --resume");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let log = BufReader::with_capacity(1, child.stderr.as_mut().unwrap()).lines();
    assert!(
        log.map(Result::unwrap).filter(|line| line.starts_with("load factor")).nth(4).is_some()
    );
    child
}

fn stop(mut child: Child, signal: &str) -> Option<i32> {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.stderr.take().unwrap().read_to_end(&mut Vec::new()).unwrap();
    child.wait().unwrap().code()
}

fn steps(scratch: &Scratch) -> usize {
    scratch.summary("case.out")["path"].as_array().unwrap().len()
}

#[track_caller]
fn assert_resumes_to_the_undisturbed_result(scratch: &Scratch) {
    scratch.run("run case.json --resume").exits(0).says("resuming after step");
    scratch.run("run case.json --out clean").exits(0);
    assert!(scratch.summary("case.out") == scratch.summary("clean"));
    assert_eq!(scratch.list("case.out"), scratch.list("clean"));
    let displacement = |folder| {
        let file = rust_hdf5::H5File::open(scratch.0.join(folder).join("results.hdf")).unwrap();
        file.dataset("VTKHDF/PointData/displacement").unwrap().read_raw::<f64>().unwrap()
    };
    assert!(displacement("case.out") == displacement("clean"));
}

#[test]
fn signals_and_a_kill_lose_nothing() {
    let mut case = small_path(MANY_STEPS);
    case["mesh"]["divisions"] = [2, 2].into();
    let scratch = Scratch::with(&case);
    let mut before = 0;
    for signal in ["INT", "TERM", "USR1"] {
        assert_eq!(stop(start(&scratch), signal), Some(3), "{signal}");
        assert_eq!(scratch.summary("case.out")["status"], "interrupted");
        assert!(steps(&scratch) >= before + 5);
        before = steps(&scratch);
    }
    assert_eq!(stop(start(&scratch), "KILL"), None);
    scratch.run("recover case.out").exits(0);
    assert!(steps(&scratch) >= before + 5);
    scratch.run("run case.json --resume --set material.E=200000").exits(2).says("differs");
    assert_resumes_to_the_undisturbed_result(&scratch);
}

#[test]
fn two_runs_cannot_write_one_folder() {
    let scratch = Scratch::with(&small_path(MANY_STEPS));
    let first = start(&scratch);
    for line in ["run case.json", "run case.json --resume", "recover case.out"] {
        scratch.run(line).exits(2).says("in use");
    }
    assert_eq!(stop(first, "TERM"), Some(3));
}

#[test]
fn a_write_that_fails_leaves_the_earlier_results_and_a_run_to_resume() {
    let scratch = Scratch::with(&small_path(30));
    scratch.run("run case.json --set analysis.load_factors=[0.5]").exits(0);
    let earlier = scratch.read("case.out/summary.json");
    // A limit on the size of files stands in for a full disk.
    scratch.run_limited("-f 300", "run case.json").exits(3).says("--resume");
    assert_eq!(scratch.read("case.out/summary.json"), earlier);
    assert_resumes_to_the_undisturbed_result(&scratch);
}
