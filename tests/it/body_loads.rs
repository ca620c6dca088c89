//! Temperature, gravity, formulas and line loads, against statics and closed forms.

use crate::cases::{
    assert_close, assert_warns, but, euler_stress, factors, last, refusal, solve_quietly, steel,
};
use serde_json::{Value, json};

fn plate(keys: &str) -> Value {
    let cantilever = steel(
        r#""geometry": {"type": "plate", "length": 300, "width": 200, "thickness": 2},
           "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
           "probes": {"A": [300, 200, 0]}, "cuts": {"third": {"x": 100}},
           "analysis": {"type": "linear"}"#,
    );
    let material = r#""material": {"E": 210000, "nu": 0.3, "expansion": 1e-5, "density": 8e-9}"#;
    but(&but(&cantilever, material), keys)
}

#[test]
fn a_free_plate_expands_with_no_stress() {
    let heated = plate(
        r#""supports": [{"on": "edges", "fix": ["uz"]}, {"on": "left", "fix": ["ux"]},
                        {"on": "bottom", "fix": ["uy"]}],
           "loads": [{"type": "temperature", "change": 100}]"#,
    );
    let path = r#""analysis": {"type": "postbuckling", "load_factors": [1], "modes": 0}"#;
    for case in [but(&heated, path), heated] {
        let reading = last(&solve_quietly(&case)).probes["A"];
        assert_close(reading.ux, 0.3, 1e-3);
        assert_close(reading.uy, 0.2, 1e-3);
        assert!(reading.sigma_x.abs() + reading.sigma_y.abs() < 1e-3, "{reading:?}");
    }
}

#[test]
fn a_held_plate_buckles_at_the_temperature_of_equal_compression_both_ways() {
    let held = plate(
        r#""supports": [{"on": "edges", "type": "simple", "fix": ["ux", "uy"]}], "cuts": {},
           "loads": [{"type": "temperature", "change": 1}], "analysis": {"type": "buckling"}"#,
    );
    let critical = (1.0 + 4.0 / 9.0) * euler_stress(210e3, 100.0);
    assert_close(factors(&held)[0], critical * 0.7 / (210e3 * 1e-5), 2e-3);
}

#[test]
fn a_temperature_that_would_weaken_steel_is_warned_of() {
    assert_warns(&plate(r#""loads": [{"type": "temperature", "change": 500}]"#), "hot steel");
}

#[test]
fn a_cut_has_just_the_weight_and_the_pressure_beyond_it() {
    let mut heavy = plate(r#""loads": [{"type": "gravity", "acceleration": [0, 0, 1e4]}]"#);
    heavy["geometry"]["stiffeners"] = json!([{"direction": "y", "at": 100,
        "profile": {"type": "flat", "height": 50, "thickness": 20}}]);
    let summary = solve_quietly(&heavy);
    assert_close(last(&summary).cuts["third"].force[2], 8e-5 * 80e3, 1e-9);
    assert_close(last(&summary).load, 8e-5 * 320e3, 1e-9);

    let wet = plate(r#""loads": [{"type": "pressure", "pressure": "1e-6 * max(0, 120 - x)"}]"#);
    assert_close(last(&solve_quietly(&wet)).cuts["third"].force[2], 0.04, 5e-3);
}

#[test]
fn line_loads_on_every_edge_leave_a_pierced_plate_in_even_compression() {
    let mut case = plate(
        r#""supports": [{"on": "edges", "fix": ["uz"]}], "cuts": {}, "probes": {"A": [150, 150, 0]},
           "loads": [{"type": "line", "on": "edges", "intensity": 10},
                     {"type": "line", "on": "holes", "intensity": 10}]"#,
    );
    case["geometry"]["holes"] = json!([{"centre": [150, 100], "diameter": 60, "length": 120}]);
    let reading = last(&solve_quietly(&case)).probes["A"];
    assert_close(reading.sigma_x, -5.0, 1e-3);
    assert_close(reading.sigma_y, -5.0, 1e-3);
}

#[test]
fn a_load_that_lacks_its_property_or_a_value_is_refused() {
    for (load, words) in [
        (r#"{"type": "temperature", "change": 10}"#, "material.expansion"),
        (r#"{"type": "gravity", "acceleration": [0, 0, 9810]}"#, "material.density"),
        (r#"{"type": "pressure", "pressure": "sqrt(x - 100)"}"#, "loads.0.pressure"),
        (r#"{"type": "line", "on": "plate", "intensity": 1}"#, "loads.0.on"),
    ] {
        let case = plate(&format!(r#""material": {{"E": 210000, "nu": 0.3}}, "loads": [{load}]"#));
        assert!(refusal(&case).contains(words), "{}", refusal(&case));
    }
}

#[test]
fn an_end_that_cannot_expand_with_the_steel_is_warned_of() {
    let girder = plate(
        r#""geometry": {"type": "girder", "length": 600, "web": {"depth": 300, "thickness": 3},
                        "flanges": {"width": 100, "thickness": 6}},
           "supports": [], "loads": [{"type": "temperature", "change": 10}]"#,
    );
    assert_warns(&girder, "cold diaphragm");
}

#[test]
fn a_straight_edge_turns_under_a_line_load_that_varies() {
    let lined = plate(
        r#""supports": [{"on": "edges", "type": "simple"}, {"on": ["left", "right"], "type": "straight"}],
           "loads": [{"type": "line", "on": ["left", "right"], "intensity": "y / 10"}],
           "cuts": {}, "analysis": {"type": "buckling"}"#,
    );
    let stressed = but(&lined, r#""loads": [{"type": "compression", "stress": 10, "psi": 0}]"#);
    assert_close(factors(&lined)[0], factors(&stressed)[0], 1e-3);
}

#[test]
fn a_heated_curved_wall_keeps_its_angle() {
    let arch = plate(
        r#""geometry": {"type": "cylinder", "length": 100, "radius": 250, "thickness": 3, "angle": 180},
           "supports": [{"on": "first_edge", "fix": ["uy", "uz", "rx"]}], "cuts": {},
           "loads": [{"type": "temperature", "change": 100}], "probes": {"A": [50, -250, 0]}"#,
    );
    let tip = last(&solve_quietly(&arch)).probes["A"];
    assert_close(tip.uy, -0.5, 1e-4);
    assert!(tip.uz.abs() < 1e-4, "{tip:?}");
}
