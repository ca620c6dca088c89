//! Cylinders and cones, against membrane theory and equivalent models.

use crate::cases::{assert_close, but, factors, last, refusal, solve_quietly, steel};
use serde_json::{Value, json};
use std::f64::consts::PI;

fn tube(keys: &str) -> Value {
    let held = steel(
        r#""geometry": {"type": "cylinder", "length": 300, "radius": 100, "thickness": 4},
           "supports": [{"on": "left", "fix": ["ux", "hoop"]}],
           "loads": [{"type": "pressure", "pressure": 1}],
           "probes": {"A": [150, 100, 0]}, "cuts": {"middle": {"x": 150}},
           "analysis": {"type": "linear"}"#,
    );
    but(&held, keys)
}

#[test]
fn pressure_gives_the_hoop_stress_of_membrane_theory() {
    let reading = last(&solve_quietly(&tube(r#""title": "Open ends""#))).probes["A"];
    assert_close(reading.sigma_y, 25.0, 2e-3);
    assert_close(reading.uy, 25.0 * 100.0 / 210e3, 2e-3);
}

#[test]
fn a_torque_on_a_closed_section_is_a_shear_flow() {
    let twisted = tube(r#""loads": [{"type": "moment", "on": "right", "moment": [1e7, 0, 0]}]"#);
    let summary = solve_quietly(&twisted);
    let (step, modulus) = (last(&summary), 210e3 / 2.6);
    assert_close(step.load_displacement, 1e7 * 300.0 / (modulus * 2.0 * PI * 1e6 * 4.0), 2e-3);
    assert_close(step.cuts["middle"].moment[0], 1e7, 1e-9);

    // Bredt's formula. Forces in proportion to the radius would distort a box.
    let boxed = but(
        &twisted,
        r#""geometry": {"type": "section", "length": 600, "thickness": 2,
                        "shape": {"type": "box", "depth": 100, "width": 200}},
           "supports": [{"on": "left", "type": "pinned"},
                        {"on": [{"x": 0, "z": 0}, {"x": 0, "y": 50}], "fix": ["ux"]}],
           "probes": {}, "cuts": {}"#,
    );
    let constant = 4.0 * 2e4_f64.powi(2) * 2.0 / 600.0;
    let twist = last(&solve_quietly(&boxed)).load_displacement;
    assert_close(twist, 1e7 * 600.0 / (modulus * constant), 2e-3);
}

#[test]
fn a_sector_between_planes_of_symmetry_is_the_whole_cone() {
    let cone = |angle: f64| {
        let mut case = tube(r#""supports": [{"on": "left", "fix": ["ux", "radial", "hoop"]}]"#);
        case["geometry"]["end_radius"] = json!(60);
        case["geometry"]["angle"] = json!(angle);
        case["probes"]["A"] = json!([150, 80, 0]);
        case["loads"] = json!([{"type": "axial", "force": 100.0 * angle}]);
        if angle < 360.0 {
            let planes = json!({"on": ["first_edge", "last_edge"], "type": "symmetry"});
            case["supports"].as_array_mut().unwrap().push(planes);
        }
        let summary = solve_quietly(&case);
        assert_close(last(&summary).cuts["middle"].force[0], -100.0 * angle, 1e-6);
        last(&summary).probes["A"].sigma_x
    };
    let membrane = -36e3 / (2.0 * PI * 80.0 * 4.0) * 40.0_f64.hypot(300.0) / 300.0;
    for angle in [30.0, 120.0, 360.0] {
        assert_close(cone(angle), membrane, 5e-3);
    }
}

#[test]
fn a_cylinder_buckles_as_the_same_round_section_does() {
    let cylinder = tube(
        r#""supports": [{"on": ["left", "right"], "type": "pinned"}], "cuts": {}, "probes": {},
           "loads": [{"type": "pressure", "pressure": 1, "side": "outside", "follower": true}],
           "analysis": {"type": "buckling", "modes": 1}"#,
    );
    let section = but(
        &cylinder,
        r#""geometry": {"type": "section", "length": 300, "thickness": 4,
                        "corner_radius": 100,
                        "shape": {"type": "box", "depth": 200, "width": 200}}"#,
    );
    assert_close(factors(&cylinder)[0], factors(&section)[0], 5e-3);
}

#[test]
fn shells_that_cannot_be_built_are_refused_by_name() {
    let ring = |at: f64, height: f64| {
        json!([{"direction": "ring", "at": at, "side": "inside",
                "profile": {"type": "flat", "height": height, "thickness": 4}}])
    };
    for (key, value) in [
        ("radius", json!(3)),
        ("end_radius", json!(2000)),
        ("angle", json!(400)),
        ("stiffeners", ring(400.0, 20.0)),
        ("stiffeners", ring(100.0, 120.0)),
        ("holes", json!([{"centre": [10, 0], "diameter": 50}])),
        ("holes", json!([{"centre": [150, 0, 0], "diameter": 50}])),
    ] {
        let mut case = tube(r#""probes": {}"#);
        case["geometry"][key] = value;
        assert!(refusal(&case).contains(&format!("geometry.{key}")), "{}", refusal(&case));
    }
}
