//! Shaped webs, and sections with holes, stiffeners and diaphragms.

use crate::cases::{assert_close, but, last, refusal, solve, steel};
use serde_json::{Value, json};
use std::f64::consts::PI;

/// The area of the mid-surfaces times their thicknesses, by weighing.
fn volume(geometry: &Value) -> f64 {
    let mut case = steel(
        r#""supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
           "loads": [{"type": "gravity", "acceleration": [0, -1e4, 0]}],
           "analysis": {"type": "linear"}"#,
    );
    (case["geometry"], case["material"]["density"]) = (geometry.clone(), json!(1e-8));
    last(&solve(&case)).load * 1e4
}

fn girder(web: Value) -> Value {
    json!({"type": "girder", "length": 760, "web": web, "flanges": {"width": 120, "thickness": 8}})
}

fn corrugated(depth: f64) -> Value {
    girder(json!({"depth": 300, "thickness": 2,
                  "corrugation": {"flat": 140, "run": 50, "depth": depth}}))
}

fn member(keys: &str) -> Value {
    let section = json!({"type": "section", "length": 900, "thickness": 3,
                         "shape": {"type": "box", "depth": 200, "width": 300}});
    but(&section, keys)
}

#[test]
fn each_shape_has_the_steel_of_its_drawing() {
    let (flanges, walls) = (2.0 * 760.0 * 960.0, 900.0 * 3000.0);
    let folded = 600.0 * 4.0 * (140.0 + 50.0 * 2.0_f64.sqrt());
    let pierced = r#""holes": [{"centre": [200, 100, 150], "diameter": 80, "length": 120,
                                "count": 2, "spacing": 400}]"#;
    let stiffened = r#""parts": {"top_flange": {"thickness": 5}},
        "stiffeners": [{"on": "top_flange", "count": 2,
                        "profile": {"type": "flat", "height": 30, "thickness": 4}}],
        "diaphragms": [{"at": 450, "thickness": 6, "diameter": 100}]"#;
    for (geometry, expected) in [
        (corrugated(50.0), flanges + folded),
        (
            girder(json!({"depth": 300, "end_depth": 200, "thickness": 2})),
            960.0 * (760.0 + 760.0_f64.hypot(100.0)) + 760.0 * 500.0,
        ),
        (member(pierced), walls - 6.0 * (3200.0 + 1600.0 * PI)),
        (member(stiffened), walls + 900.0 * (600.0 + 240.0) + 6.0 * (6e4 - 2500.0 * PI)),
    ] {
        assert_close(volume(&geometry), expected, 1e-4);
    }
}

#[test]
fn the_flanges_of_a_corrugated_girder_take_the_whole_moment() {
    let mut case = steel(
        r#""loads": [{"type": "bending", "moment": 2.88e7}], "probes": {"A": [380, 300, 0]},
           "analysis": {"type": "linear"}"#,
    );
    case["geometry"] = corrugated(50.0);
    // A strip of the web acts with each flange. A flat web of this thickness would take 2.6 %.
    case["geometry"]["web"]["thickness"] = json!(0.5);
    assert_close(last(&solve(&case)).probes["A"].sigma_x, -100.0, 0.015);
}

#[test]
fn shapes_that_cannot_be_built_are_refused_by_name() {
    let hole =
        |centre: &str| member(&format!(r#""holes": [{{"centre": {centre}, "diameter": 80}}]"#));
    let mut folded = corrugated(50.0);
    folded["holes"] = json!([{"centre": [95, 150], "diameter": 100}]);
    for (geometry, words) in [
        (corrugated(130.0), "geometry.web.corrugation.depth"),
        (folded, "geometry.holes.0"),
        (hole("[450, 20, 150]"), "across a fold"),
        (hole("[450, 100, 100]"), "on no flat wall"),
        (member(r#""diaphragms": [{"at": 1000, "thickness": 6}]"#), "geometry.diaphragms.0"),
        (member(r#""parts": {"roof": {"thickness": 5}}"#), "geometry.parts"),
    ] {
        let mut case = steel(
            r#""supports": [{"on": ["left", "right"], "type": "pinned"}],
               "loads": [{"type": "axial", "force": 1}], "analysis": {"type": "linear"}"#,
        );
        case["geometry"] = geometry;
        assert!(refusal(&case).contains(words), "{}", refusal(&case));
    }
}

#[test]
fn compression_across_a_tapered_web_acts_along_y() {
    let mut case = steel(
        r#""loads": [{"type": "compression", "stress": 10, "direction": "y"}],
           "cuts": {"middle": {"x": 380}}, "analysis": {"type": "linear"}"#,
    );
    case["geometry"] = girder(json!({"depth": 300, "end_depth": 200, "thickness": 2}));
    let force = last(&solve(&case)).cuts["middle"].force;
    assert!(force.iter().all(|it| it.abs() < 1e-5 * 15200.0), "{force:?}");
}
