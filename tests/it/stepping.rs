//! Jobs in which the overall motion, or the lack of any stress, tells little of the path.

use crate::cases::*;
use postbuckle::{Status, Summary};
use serde_json::{Value, json};

fn strip(length: f64, supports: Value, loads: Value) -> Value {
    json!({
        "material": {"E": 210000, "nu": 0},
        "geometry": {"type": "plate", "length": length, "width": 100, "thickness": 10},
        "supports": supports,
        "loads": loads,
        "analysis": path_to(&[1.0]),
        "probes": {"tip": [length, 50, 0]},
    })
}

/// Of the strip.
const RIGIDITY: f64 = 210e3 * 100.0 * 1000.0 / 12.0;

fn square_plate(left: Value, load: Value) -> Value {
    json!({
        "material": {"E": 210000, "nu": 0.3, "fy": 355},
        "geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 10},
        "mesh": {"divisions": [2, 2], "element": "mitc16"},
        "supports": [{"on": "edges", "type": "simple"},
                     {"on": "left", "type": "rigid", "fix": ["rz"]},
                     {"on": "right", "type": "rigid", "fix": ["rz"]}, left],
        "loads": [load],
        "imperfections": [{"type": "sine", "amplitude": 0.1}],
        "analysis": {"type": "collapse"},
    })
}

fn peak_load(summary: &Summary) -> f64 {
    summary.peak.as_ref().unwrap().load
}

#[test]
fn a_settlement_tilts_a_strip_with_no_stress_and_no_peak() {
    for analysis in ["postbuckling", "collapse"] {
        let mut case = strip(
            1000.0,
            json!([{"on": "left", "fix": ["ux", "uy", "uz"]}]),
            json!([{"type": "displacement", "on": "right", "uz": -100}]),
        );
        case["material"]["fy"] = json!(355);
        case["analysis"]["type"] = json!(analysis);
        let summary = solve(&case);
        let tip = last(&summary).probes["tip"];
        assert_close(tip.ux, (1e6_f64 - 1e4).sqrt() - 1000.0, 1e-6);
        assert!(tip.sigma_x.abs() < 1e-6 && summary.peak.is_none(), "{tip:?}");
        assert_eq!(summary.warnings, [""; 0]);
    }
}

#[test]
fn a_spring_in_series_changes_no_peak_however_soft() {
    let force = json!({"type": "force", "on": "right", "force": [-2e6, 0, 0]});
    let held = solve(&square_plate(json!({"on": "left", "fix": ["ux"]}), force.clone()));
    for stiffness in [1e5, 1e3, 10.0] {
        let spring = json!({"on": "left", "spring": {"ux": stiffness}});
        let summary = solve(&square_plate(spring, force.clone()));
        assert_close(peak_load(&summary), peak_load(&held), 0.005);
        assert!(summary.path.iter().all(|step| !step.jump), "{stiffness}");
    }
}

#[test]
fn a_displacement_finds_the_peak_of_a_force_in_about_as_many_steps() {
    let run = |load: Value, analysis: Value| {
        let mut case = square_plate(json!({"on": "left", "fix": ["ux"]}), load);
        (case["imperfections"][0]["amplitude"], case["analysis"]) = (json!(3), analysis);
        solve(&case)
    };
    let collapse = json!({"type": "collapse"});
    let forced =
        run(json!({"type": "force", "on": "right", "force": [-2e6, 0, 0]}), collapse.clone());
    let motion = json!({"type": "displacement", "on": "right", "ux": -1});
    let driven = run(motion.clone(), collapse);
    assert_close(peak_load(&driven), peak_load(&forced), 0.005);
    assert!(driven.path.len() <= 2 * forced.path.len(), "{}", driven.path.len());
    // A distant target allows long steps, which must not pass over the peak.
    let far = run(motion, json!({"type": "collapse", "load_factors": [5]}));
    assert_close(peak_load(&far), peak_load(&forced), 0.005);
}

/// The end of a heavy strip is lifted by P. The length 2 P / q rises, by 2 P⁴ / (3 q³ EI).
#[test]
fn a_strip_that_only_lies_on_a_floor_is_lifted_as_beam_theory_says_on_any_mesh() {
    let (weight, pull) = (0.077_f64, 50.0_f64);
    for divisions in [10, 40] {
        let mut case = strip(
            4000.0,
            json!([{"on": "plate", "foundation": {}}]),
            json!([{"type": "pressure", "pressure": -weight / 100.0, "constant": true},
                   {"type": "force", "on": "right", "force": [0, 0, pull]}]),
        );
        case["mesh"] = json!({"divisions": [divisions, 1], "element": "mitc16"});
        let summary = solve(&case);
        let rise = 2.0 * pull.powi(4) / (3.0 * weight.powi(3) * RIGIDITY);
        assert_close(last(&summary).probes["tip"].uz, rise, 0.02);
        assert_close(last(&summary).reaction[2], 4000.0 * weight - pull, 1e-3);
        assert_eq!(summary.warnings, [""; 0]);
    }
}

#[test]
fn a_strip_that_is_pulled_off_its_only_support_fails_and_says_so() {
    let pull = json!([{"type": "pressure", "pressure": 0.001}]);
    let summary = attempt(&strip(400.0, json!([{"on": "plate", "foundation": {}}]), pull));
    assert_eq!(summary.status, Status::Failed);
    assert!(summary.path.is_empty() && summary.message.unwrap().contains("lift it off"));
}

/// Hetényi's long beam on a bed of modulus k sinks by P β / 2 k under its load, if it is stuck to
/// the bed. One that may lift off touches over ± π / 2β, and sinks coth(π / 2) times as far.
#[test]
fn a_prescribed_motion_presses_a_strip_into_a_bed_that_it_only_touched() {
    let bed = 100.0 * 0.5;
    let mut case = strip(
        1000.0,
        json!([{"on": "plate", "foundation": {"modulus": 0.5}}, {"on": {"x": 500}, "fix": ["ry"]}]),
        json!([{"type": "displacement", "on": {"x": 500}, "uz": -0.1}]),
    );
    case["mesh"] = json!({"divisions": [20, 1], "element": "mitc16"});
    let beta = (bed / (4.0 * RIGIDITY)).powf(0.25);
    let force = 0.1 * 2.0 * bed / beta * std::f64::consts::FRAC_PI_2.tanh();
    assert_close(last(&solve(&case)).load, force, 0.01);
}
