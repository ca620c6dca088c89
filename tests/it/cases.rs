//! Cases that several tests start from.

use postbuckle::{Case, Status, Step, Summary, analyse};
use serde_json::{Value, json};
use std::f64::consts::PI;

/// Solves a case, whether or not it reaches its target.
pub fn attempt(case: &Value) -> Summary {
    analyse(&Case::from_json(&case.to_string()).unwrap()).unwrap()
}

pub fn solve(case: &Value) -> Summary {
    let summary = attempt(case);
    assert_eq!(summary.status, Status::Completed, "{:?}\n{case}", summary.message);
    summary
}

pub fn factors(case: &Value) -> Vec<f64> {
    solve(case).buckling.unwrap().factors
}

pub fn last(summary: &Summary) -> &Step {
    summary.path.last().unwrap()
}

#[track_caller]
pub fn assert_close(computed: f64, reference: f64, tolerance: f64) {
    assert!((computed / reference - 1.0).abs() <= tolerance, "{computed} against {reference}");
}

/// The stress at which k is 1, for nu = 0.3.
pub fn euler_stress(modulus: f64, slenderness: f64) -> f64 {
    PI * PI * modulus / (12.0 * 0.91 * slenderness * slenderness)
}

/// A simply supported square that buckles at a load factor of 1, with the probe A at its centre.
pub fn square(modulus: f64, width: f64, slenderness: f64) -> Value {
    json!({
        "material": {"E": modulus, "nu": 0.3},
        "geometry":
            {"type": "plate", "length": width, "width": width, "thickness": width / slenderness},
        "supports": [{"on": "edges", "type": "simple"}],
        "loads": [{"type": "compression", "stress": 4.0 * euler_stress(modulus, slenderness)}],
        "analysis": {"type": "buckling"},
        "probes": {"A": [width / 2.0, width / 2.0, 0]},
    })
}

/// The same in steel, 1000 wide and 2 thick.
pub fn steel_square() -> Value {
    square(210e3, 1000.0, 500.0)
}

pub fn path_to(load_factors: &[f64]) -> Value {
    json!({"type": "postbuckling", "load_factors": load_factors})
}

/// A case of steel from its other keys, written as JSON.
pub fn steel(keys: &str) -> Value {
    let text = format!(r#"{{"material": {{"E": 210000, "nu": 0.3}}, {keys}}}"#);
    serde_json::from_str(&text).unwrap()
}

/// The case with some of its keys replaced, written as JSON.
pub fn but(case: &Value, keys: &str) -> Value {
    let mut case = case.clone();
    let Ok(Value::Object(keys)) = serde_json::from_str(&format!("{{{keys}}}")) else {
        panic!("{keys} are no keys");
    };
    case.as_object_mut().unwrap().extend(keys);
    case
}

/// Solves a sound, ordinary case.
#[track_caller]
pub fn solve_quietly(case: &Value) -> Summary {
    let summary = solve(case);
    assert!(summary.warnings.is_empty(), "{:?}", summary.warnings);
    summary
}

#[track_caller]
pub fn assert_warns(case: &Value, words: &str) {
    let warnings = attempt(case).warnings;
    assert!(warnings.iter().any(|it| it.contains(words)), "{warnings:?}");
}

pub fn refusal(case: &Value) -> String {
    Case::from_json(&case.to_string()).and_then(|case| analyse(&case)).unwrap_err().to_string()
}
