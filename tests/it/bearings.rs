//! Bearing plates, against statics and equivalent models.

use crate::cases::{assert_close, but, last, refusal, solve, steel};
use serde_json::Value;

fn channel(keys: &str) -> Value {
    let pressed = steel(
        r#""geometry": {"type": "section", "length": 400, "thickness": 3, "corner_radius": 6,
                        "shape": {"type": "channel", "depth": 100, "width": 50}},
           "mesh": {"size": 50},
           "loads": [{"type": "bearing", "force": 4000, "length": 100, "edge": "both"}],
           "analysis": {"type": "postbuckling", "load_factors": [1], "modes": 0}"#,
    );
    but(&pressed, keys)
}

#[test]
fn the_force_of_two_plates_passes_through_the_web() {
    let summary = solve(&channel(r#""cuts": {"web": {"y": 50}}"#));
    assert_close(last(&summary).cuts["web"].force[1], -4000.0, 1e-5);
}

#[test]
fn one_plate_is_carried_by_the_supports_as_a_beam_is() {
    let summary = solve(&channel(
        r#""loads": [{"type": "bearing", "force": 400, "length": 50, "centre": 100}],
           "supports": [{"on": "left", "type": "pinned"},
                        {"on": "right", "type": "pinned", "name": "far"}]"#,
    ));
    assert_close(last(&summary).reactions["far"].force[1], 100.0, 1e-3);
}

#[test]
fn half_a_member_is_the_whole() {
    let whole = channel(r#""title": "Whole""#);
    let mut half = channel(
        r#""supports": [{"on": "right", "type": "symmetry"}],
           "loads": [{"type": "bearing", "force": 2000, "length": 50, "centre": 175, "edge": "both"}]"#,
    );
    half["geometry"]["length"] = 200.into();
    let [whole, half] = [whole, half].map(|case| last(&solve(&case)).load_displacement);
    assert_close(half, whole, 2e-3);
}

#[test]
fn a_plate_off_the_member_or_in_linear_buckling_is_refused() {
    let off = r#""loads": [{"type": "bearing", "force": 1, "length": 50, "centre": 500}]"#;
    assert!(refusal(&channel(off)).starts_with("loads.0"));
    assert!(refusal(&channel(r#""analysis": {"type": "buckling"}"#)).starts_with("analysis.type"));
}

#[test]
fn a_plate_does_not_sink_into_a_bare_edge() {
    let summary = solve(&channel(
        r#""geometry": {"type": "plate", "length": 100, "width": 100, "thickness": 5},
           "supports": [{"on": "plate", "fix": ["uz"]}]"#,
    ));
    assert_close(last(&summary).load_displacement, 8.0 * 100.0 / 210e3, 0.02);
}
