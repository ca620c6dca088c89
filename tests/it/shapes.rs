//! The imperfect shape reaches all that stands on the geometry, and half models get the whole's.

use crate::cases::{assert_close, assert_warns, but, last, refusal, solve, solve_quietly, steel};
use serde_json::{Value, json};

/// At half the buckling load a mode's imperfection doubles.
#[test]
fn rigid_centres_and_pressures_stand_on_the_imperfect_shape() {
    let strut = steel(
        r#""geometry": {"type": "plate", "length": 1000, "width": 50, "thickness": 10},
           "mesh": {"divisions": [6, 1], "element": "mitc16"},
           "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry"]}, {"on": "right", "type": "rigid"}],
           "loads": [{"type": "force", "on": "right", "force": [-1000, 0, 0]}]"#,
    );
    let ring = steel(
        r#""geometry": {"type": "section", "length": 100, "thickness": 5, "corner_radius": 500,
                        "shape": {"type": "box", "depth": 1000, "width": 1000}},
           "mesh": {"size": 200, "element": "mitc16"},
           "supports": [{"on": ["left", "right"], "type": "symmetry"},
                        {"on": [{"y": 0}, {"y": 1000}], "fix": ["uz"]},
                        {"on": [{"z": -500}, {"z": 500}], "fix": ["uy"]}],
           "loads": [{"type": "pressure", "pressure": -0.05, "follower": true}]"#,
    );
    for perfect in [strut, ring] {
        let mut case = but(&perfect, r#""analysis": {"type": "buckling", "modes": 1}"#);
        let half = 0.5 * solve(&case).buckling.unwrap().factors[0];
        case["analysis"] = json!({"type": "postbuckling", "load_factors": [half]});
        case["imperfections"] = json!([{"type": "mode", "amplitude": 2}]);
        assert_close(last(&solve(&case)).max_displacement, 2.0, 0.02);
    }
}

fn whole() -> Value {
    steel(
        r#""geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 8},
           "mesh": {"divisions": [4, 4]}, "supports": [{"on": "edges", "type": "simple"}],
           "loads": [{"type": "compression", "stress": 100}], "probes": {"A": [300, 300, 0]},
           "analysis": {"type": "postbuckling", "load_factors": [1]}"#,
    )
}

fn half() -> Value {
    but(
        &whole(),
        r#""geometry": {"type": "plate", "length": 600, "width": 300, "thickness": 8},
           "mesh": {"divisions": [4, 2]},
           "supports": [{"on": ["left", "right", "bottom"], "type": "simple"}, {"on": "top", "type": "symmetry"}]"#,
    )
}

#[test]
fn a_half_model_has_the_whole_panels_shapes() {
    for shape in
        [r#"{"type": "panel", "both_signs": false}"#, r#"{"type": "sine", "amplitude": 2}"#]
    {
        let keys = format!(r#""imperfections": [{shape}]"#);
        let [whole, half] =
            [whole(), half()].map(|it| last(&solve_quietly(&but(&it, &keys))).probes["A"].uz);
        assert_close(half, whole, 1e-4);
    }
    let even = r#""imperfections": [{"type": "sine", "amplitude": 2, "half_waves": [1, 2]}]"#;
    assert!(refusal(&but(&half(), even)).starts_with("imperfections.0.half_waves.1"));
}

#[test]
fn a_plane_of_symmetry_halves_a_shape_however_it_is_named() {
    let shape = r#""imperfections": [{"type": "sine", "amplitude": 2}]"#;
    let mut half = but(&half(), shape);
    half["supports"][1]["on"] = json!({"y": [300, 310]});
    let [whole, half] = [but(&whole(), shape), half].map(|it| last(&solve(&it)).probes["A"].uz);
    assert_close(half, whole, 1e-4);
}

#[test]
fn half_of_a_girder_has_the_shape_of_the_whole_web() {
    let deflection = |length: u32, count: u32, right: &str| {
        let keys = format!(
            r#""geometry": {{"type": "girder", "length": {length}, "web": {{"depth": 600, "thickness": 8}},
                             "flanges": {{"width": 200, "thickness": 15}}}},
               "mesh": {{"size": {}}}, "imperfections": [{{"type": "sine", "amplitude": 2}}],
               "supports": [{{"on": "left", "type": "simple"}}, {{"on": "right", "type": "{right}"}}]"#,
            length / count
        );
        last(&solve(&but(&whole(), &keys))).probes["A"].uz
    };
    assert_close(deflection(300, 2, "symmetry"), deflection(600, 4, "simple"), 1e-3);
}

#[test]
fn a_shape_that_the_mesh_cannot_show_is_warned_of() {
    let short = r#""imperfections": [{"type": "sine", "amplitude": 2, "half_waves": [8, 1]}]"#;
    assert_warns(&but(&whole(), short), "too coarse for this shape");
}

#[test]
fn a_path_to_negative_factors_has_the_mode_of_the_reversed_loads() {
    let deflection = |sense: f64| {
        let mut case = but(&whole(), r#""imperfections": [{"type": "mode", "amplitude": 2}]"#);
        case["loads"] = json!([{"type": "compression", "stress": 300 * sense as i32, "psi": -0.9}]);
        case["analysis"]["load_factors"] = json!([sense]);
        last(&solve(&case)).max_displacement
    };
    assert_close(deflection(-1.0), deflection(1.0), 1e-4);
}

/// One half-wave and two buckle together at an aspect ratio of √2.
#[test]
fn a_nearly_tied_mode_of_shorter_waves_is_warned_of() {
    let mut case = but(
        &whole(),
        r#""imperfections": [{"type": "mode", "amplitude": 2}], "mesh": {"divisions": [6, 4]},
           "analysis": {"type": "collapse", "load_factors": [0.1]}"#,
    );
    case["material"]["fy"] = json!(355);
    solve_quietly(&case);
    case["geometry"]["length"] = json!(843);
    assert_warns(&case, r#""mode": 2"#);
}
