//! Supports and loads that contradict each other, or of which a part could not act.

use crate::cases::*;
use postbuckle::{Case, analyse};
use serde_json::{Value, json};

fn plate(supports: Value, loads: Value) -> Value {
    json!({
        "material": {"E": 210e3, "nu": 0},
        "geometry": {"type": "plate", "length": 600, "width": 400, "thickness": 6},
        "mesh": {"divisions": [3, 2]},
        "supports": supports,
        "loads": loads,
        "analysis": {"type": "linear"},
    })
}

#[track_caller]
fn assert_refused(case: &Value, start: &str) {
    let message = analyse(&Case::from_json(&case.to_string()).unwrap()).unwrap_err().to_string();
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn a_stiff_ram_cannot_be_tilted_whichever_load_comes_first() {
    let supports = json!([{"on": "edges", "type": "simple"}, {"on": "bottom", "fix": ["uy"]}]);
    let ram = json!({"type": "patch", "force": 1e3, "length": 200, "ram": "stiff"});
    let [left, right] = [(200, -1), (400, -2)]
        .map(|(x, uy)| json!({"type": "displacement", "on": {"x": x, "y": 400}, "uy": uy}));
    assert_refused(&plate(supports.clone(), json!([left, right, ram])), "loads.2.ram");
    assert_refused(&plate(supports.clone(), json!([ram, left, right])), "loads.2.uy");
    for loads in [json!([left, ram]), json!([ram, left])] {
        let mut case = plate(supports.clone(), loads);
        case["probes"] = json!({"A": [400, 400, 0]});
        assert_close(last(&solve(&case)).probes["A"].uy, -1.0, 1e-9);
    }
}

#[test]
fn a_rotation_cannot_be_both_prescribed_and_held() {
    let turn = |rx: f64| json!({"type": "displacement", "on": "top", "rx": rx});
    let supports = json!([{"on": "bottom", "type": "clamped"}]);
    assert_refused(&plate(supports.clone(), json!([turn(0.1), turn(0.0)])), "loads.1.rx");
    assert_refused(&plate(supports, json!([turn(0.0), turn(0.1)])), "loads.1.rx");
}

/// A strip 500 long runs along (0.6, 0.8), and is turned at its first end.
#[test]
fn an_oblique_edge_turns_only_as_its_support_allows() {
    let strip = |kind: &str, [rx, ry]: [Value; 2]| {
        let supports = json!([{"on": "near", "type": kind}, {"on": "far", "type": "simple"}]);
        let load = json!({"type": "displacement", "on": "near", "rx": rx, "ry": ry});
        let mut case = plate(supports, json!([load]));
        case["geometry"] = json!({"type": "mesh", "thickness": 1, "lines": [
            "*NODE", "1, 0, 0, 0", "2, 300, 400, 0", "3, 220, 460, 0", "4, -80, 60, 0",
            "*ELEMENT, TYPE=S4, ELSET=strip", "1, 1, 2, 3, 4",
            "*NSET, NSET=near", "1, 4", "*NSET, NSET=far", "2, 3",
        ]});
        case["mesh"] = json!({"element": "mitc16"});
        case["probes"] = json!({"A": [110, 230, 0]});
        case
    };
    assert_refused(&strip("simple", [json!(0.01), json!(null)]), "loads.0.rx");
    assert_refused(&strip("simple", [json!(0.008), json!(0.006)]), "loads.0.rx");
    assert_refused(&strip("clamped", [json!(0.008), json!(-0.006)]), "loads.0.rx");
    // A beam turned by θ at one end deflects by 3 θ L / 16 at its middle.
    let summary = solve(&strip("simple", [json!(0.008), json!(-0.006)]));
    assert_close(last(&summary).probes["A"].uz, 3.0 * 0.01 * 500.0 / 16.0, 1e-3);
}

#[test]
fn no_part_of_a_place_is_left_out_silently() {
    let (half, simple) = (json!({"x": [0, 200]}), json!({"on": "edges", "type": "simple"}));
    let pressure = |on: Value| json!([{"type": "pressure", "pressure": 0.01, "on": on}]);
    for other in [json!("right"), json!("left"), json!({"x": 400, "y": 200})] {
        assert_refused(&plate(json!([simple]), pressure(json!([half, other]))), "loads.0.on.1");
    }
    let overlapping = plate(json!([simple]), pressure(json!([half, {"x": [0, 400]}])));
    assert_close(last(&solve(&overlapping)).load, 0.01 * 400.0 * 400.0, 1e-9);

    // The plane z = 0 holds the first wall, and the far edge of the last.
    let mut case = plate(
        json!([{"on": "left", "type": "rigid", "fix": ["uz", "ry"]}]),
        pressure(json!({"z": 0})),
    );
    case["geometry"] = json!({"type": "section", "length": 600, "thickness": 2,
                              "points": [[0, 0], [100, 0], [100, 50], [200, 50], [200, 0]]});
    assert_refused(&case, "loads.0.on:");

    for support in [
        json!({"on": ["right", half], "type": "straight"}),
        json!({"on": ["right", half], "torsion": 1e6}),
        json!({"on": ["right", {"x": 0, "y": 0}], "type": "symmetry"}),
    ] {
        let case = plate(json!([simple, support]), pressure(json!("plate")));
        assert_refused(&case, "supports.1.on.1");
    }
    let mut case = plate(json!([simple]), pressure(json!("plate")));
    case["analysis"] = path_to(&[1.0]);
    case["residual_stresses"] = json!([{"type": "custom", "on": [half, "right"], "bending": 10}]);
    assert_refused(&case, "residual_stresses.0.on.1");
}
