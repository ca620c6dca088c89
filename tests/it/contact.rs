//! Sheeting on its bearing plate, and plates on one-way foundations.

use crate::cases::{assert_close, factors, last, path_to, solve, steel_square};
use postbuckle::{Case, analyse};
use serde_json::{Value, json};

/// Too thick to buckle, with lengths in millimetres times `unit`.
fn stocky(unit: f64) -> Value {
    json!({
        "material": {"E": 210e3 / (unit * unit), "nu": 0.3},
        "geometry": {
            "type": "sheeting", "span": 2000.0 * unit, "thickness": 3.0 * unit,
            "bottom_flange": 60.0 * unit, "top_flange": 60.0 * unit, "web": 60.0 * unit,
            "web_angle": 90, "inner_radius": 3.0 * unit, "bearing_length": 50.0 * unit,
        },
        "mesh": {"element": "mitc16", "size": 500.0 * unit},
        "analysis": path_to(&[1000.0]),
    })
}

fn refusal(case: &Value) -> String {
    Case::from_json(&case.to_string()).and_then(|case| analyse(&case)).unwrap_err().to_string()
}

fn founded(side: &str) -> Value {
    let mut case = steel_square();
    case["supports"] = json!([
        {"on": "edges", "type": "simple"},
        {"on": "plate", "foundation": {"side": side}},
    ]);
    case
}

#[test]
fn stocky_sheeting_bends_as_a_beam_in_any_units() {
    let summary = solve(&stocky(1.0));
    let end = last(&summary);
    // Flanges and webs with flats of 51, and four quarter circles of radius 4.5.
    let pi = std::f64::consts::PI;
    let corner = 4.5 * (25.5_f64.powi(2) * pi / 2.0 + 2.0 * 25.5 * 4.5 + 4.5 * 4.5 * pi / 4.0);
    let inertia = 3.0 * (2.0 * 51.0 * 900.0 + 2.0 * 51_f64.powi(3) / 12.0 + 4.0 * corner);
    let bending = 1000.0 * 2000_f64.powi(3) / (48.0 * 210e3 * inertia);
    let shear = 1000.0 * 2000.0 / (4.0 * 210e3 / 2.6 * 2.0 * 60.0 * 3.0);
    let crippling = end.web_crippling_deformation.unwrap();
    assert_close(end.load_displacement - crippling, bending + shear, 0.01);
    assert_close(end.reaction[1], -1000.0, 1e-4);
    assert_eq!(end.load, 1000.0);
    assert!(crippling > 0.0 && end.penetration.unwrap() < 0.03, "{end:?}");

    let in_metres = solve(&stocky(1e-3));
    assert_close(last(&in_metres).web_crippling_deformation.unwrap(), 1e-3 * crippling, 1e-3);
}

#[test]
fn half_a_section_answers_for_the_whole() {
    let mut case = stocky(1.0);
    case["geometry"]["web_angle"] = json!(60);
    case["probes"] = json!({"edge": [1000, 30.0 * 3_f64.sqrt(), 90]});
    let half = solve(&case);
    case["geometry"]["whole"] = json!(true);
    let whole = solve(&case);
    assert!(whole.dofs > half.dofs);
    assert_close(last(&whole).load_displacement, last(&half).load_displacement, 1e-3);
    assert_close(last(&whole).reaction[1], last(&half).reaction[1], 1e-4);

    // Only in a hat section may the edges move sideways.
    case["geometry"]["whole"] = json!(false);
    case["geometry"]["top_edges"] = json!("free");
    let hat = solve(&case);
    assert!(
        last(&half).probes["edge"].uz.abs() < 1e-9 && last(&hat).probes["edge"].uz.abs() > 0.01
    );
    assert!(last(&hat).load_displacement > last(&half).load_displacement);
}

#[test]
fn a_square_plate_buckles_away_from_its_foundation() {
    for (side, sense) in [("back", 1.0), ("front", -1.0)] {
        let mut case = founded(side);
        assert_close(factors(&case)[0], 1.0, 0.002);
        case["imperfections"] = json!([{"type": "mode", "amplitude": 0.2}]);
        case["analysis"] = path_to(&[0.5]);
        // At half the critical load an imperfection has doubled.
        assert_close(last(&solve(&case)).probes["A"].uz, 0.2 * sense, 0.03);
    }
}

#[test]
fn what_cannot_see_contact_is_refused() {
    let with = |mut case: Value, key: &str, value: Value| {
        case[key] = value;
        refusal(&case)
    };
    let pressure = json!([{"type": "pressure", "pressure": -1e-3}]);
    let on_edges = json!([{"on": "edges", "type": "simple", "foundation": {}}]);
    for (message, expected) in [
        (with(stocky(1.0), "analysis", json!({"type": "buckling"})), "analysis.type"),
        (with(stocky(1.0), "loads", pressure.clone()), "bearing plate alone"),
        (with(founded("back"), "analysis", json!({"type": "linear"})), "analysis.type"),
        (with(founded("back"), "analysis", path_to(&[2.0])), "imperfections"),
        (with(founded("back"), "loads", pressure), "before any buckling"),
        (with(founded("back"), "supports", on_edges), "supports.0.on"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
