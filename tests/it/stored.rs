//! What users have stored must open in every later release, so the files in `tests/stored/1`, which
//! are of format version 1, are never to be changed.

use crate::program::Scratch;
use postbuckle::Summary;
use serde_json::{Value, json};

const SUMMARY: &str = include_str!("../stored/1/summary.json");

fn with_stored_study() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("case.json", include_str!("../stored/1/case.json"));
    scratch.write("study.json", include_str!("../stored/1/study.json"));
    scratch
}

/// Later releases may add keys, but not drop or change any.
fn assert_holds(now: &Value, stored: &Value, place: &str) {
    match stored {
        Value::Object(object) => {
            for (key, value) in object {
                assert_holds(&now[key], value, &format!("{place}.{key}"));
            }
        }
        Value::Array(list) => {
            for (i, value) in list.iter().enumerate() {
                assert_holds(&now[i], value, &format!("{place}.{i}"));
            }
        }
        _ => assert_eq!(now, stored, "{place}"),
    }
}

#[test]
fn a_stored_case_and_study_are_sound() {
    let scratch = with_stored_study();
    scratch.run("check case.json").exits(0);
    assert_eq!(scratch.run("check study.json --json").exits(0).json()["sound"], 2);
}

#[test]
fn a_stored_summary_is_read_whole() {
    let summary: Summary = serde_json::from_str(SUMMARY).unwrap();
    assert_holds(&json!(summary), &serde_json::from_str(SUMMARY).unwrap(), "summary");
}

/// The folder's name pins the study's random draws and the fingerprint too.
#[test]
fn a_stored_sweep_is_not_run_again() {
    let (scratch, folder) = (with_stored_study(), "study.out/case-6dabc6657d2be0cb");
    std::fs::create_dir_all(scratch.0.join(folder)).unwrap();
    scratch.write(&format!("{folder}/summary.json"), SUMMARY);
    let counts = scratch.run("status study.json --json").exits(0).json();
    assert_eq!([&counts["completed"], &counts["missing"]], [1, 1]);
}
