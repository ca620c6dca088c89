//! Supports hold what their names say, against statics, closed forms and equivalent models.

use crate::cases::{
    assert_close, assert_warns, but, euler_stress, factors, last, refusal, solve, solve_quietly,
    steel,
};
use serde_json::{Value, json};
use std::f64::consts::PI;

/// A slender box, with Euler's load on it.
fn column() -> Value {
    let inertia = 2.0 * 60.0 * 4.0 * 400.0 + 2.0 * 4.0 * 64000.0 / 12.0 + 2.0 * 60.0 * 64.0 / 12.0;
    let euler = PI * PI * 210e3 * inertia / 16e3_f64.powi(2);
    steel(&format!(
        r#""geometry": {{"type": "section", "length": 16000, "thickness": 4,
                        "shape": {{"type": "box", "depth": 40, "width": 60}}}},
           "mesh": {{"divisions": [8, 1], "element": "mitc16"}},
           "supports": [{{"on": ["left", "right"], "type": "pinned"}}],
           "loads": [{{"type": "axial", "force": {euler}}}],
           "probes": {{"A": [8000, 20, 30]}},
           "analysis": {{"type": "buckling", "modes": 1}}"#
    ))
}

fn plate(keys: &str) -> Value {
    let square = steel(
        r#""geometry": {"type": "plate", "length": 1000, "width": 1000, "thickness": 10},
           "supports": [{"on": "edges", "type": "simple"}],
           "loads": [{"type": "compression", "stress": 100}],
           "probes": {"A": [500, 500, 0]},
           "analysis": {"type": "buckling", "modes": 1}"#,
    );
    but(&square, keys)
}

const LINEAR: &str = r#""analysis": {"type": "linear"}"#;

/// With the ends turned by 40°, the load is 1.0636 times Euler's and the deflection 0.2111 L.
#[test]
fn a_pinned_column_follows_the_elastica() {
    let critical = solve_quietly(&column()).buckling.unwrap().factors[0];
    assert_close(critical, 1.0, 0.01);
    let mut case = column();
    case["analysis"] = json!({"type": "postbuckling", "load_factors": [1.0636 * critical]});
    assert_close(last(&solve_quietly(&case)).probes["A"].uy.abs(), 0.2111 * 16000.0, 0.01);
}

#[test]
fn ends_that_are_held_in_fixed_directions_are_warned_of_once_they_clamp() {
    let case = but(
        &column(),
        r#""supports": [{"on": ["left", "right"], "fix": ["uy", "uz"]}],
           "imperfections": [{"type": "mode", "amplitude": 4}]"#,
    );
    let to = |factor: f64| {
        but(
            &case,
            &format!(r#""analysis": {{"type": "postbuckling", "load_factors": [{factor}]}}"#),
        )
    };
    solve_quietly(&to(0.5));
    assert_warns(&to(1.0), "pinned");
}

#[test]
fn a_stiffened_strut_on_simple_ends_is_pinned_at_large_rotations() {
    let strut = plate(
        r#""geometry": {"type": "plate", "length": 16000, "width": 60, "thickness": 6, "stiffeners":
             [{"direction": "x", "at": 30, "side": "both",
               "profile": {"type": "flat", "height": 15, "thickness": 6}}]},
           "supports": [{"on": ["left", "right"], "type": "simple"}],
           "mesh": {"divisions": [8, 2], "element": "mitc16"}, "probes": {"A": [8000, 30, 0]}"#,
    );
    let mut case = strut.clone();
    case["analysis"] =
        json!({"type": "postbuckling", "load_factors": [1.0636 * factors(&strut)[0]]});
    assert_close(last(&solve_quietly(&case)).probes["A"].uz.abs(), 0.2111 * 16000.0, 0.01);
}

#[test]
fn ribs_across_a_panel_take_none_of_its_load_to_the_ground() {
    let rib = |at: f64| {
        json!({"direction": "y", "at": at,
               "profile": {"type": "flat", "height": 100, "thickness": 10}})
    };
    for kind in ["simple", "clamped"] {
        let mut case = plate(&format!(r#"{LINEAR}, "mesh": {{"size": 250}}"#));
        case["supports"][0]["type"] = json!(kind);
        case["geometry"]["stiffeners"] = json!([rib(250.0), rib(750.0)]);
        case["cuts"] = json!({"mid": {"x": 500}});
        assert_close(last(&solve(&case)).cuts["mid"].force[0], -1e6, 1e-9);
    }
}

/// EN 1993-1-5, Tables 4.1 and A.3: k is 23.9 in pure bending, at an aspect ratio of ⅔.
#[test]
fn straight_edges_let_bending_and_shear_into_the_plate() {
    let straight = |on: &str| {
        format!(
            r#""supports": [{{"on": "edges", "type": "simple"}}, {{"on": {on}, "type": "straight"}}]"#
        )
    };
    let bent = plate(&format!(
        r#"{}, "geometry": {{"type": "plate", "length": 667, "width": 1000, "thickness": 2}},
           "loads": [{{"type": "compression", "stress": 1, "psi": -1}}]"#,
        straight(r#"["left", "right"]"#)
    ));
    let k = |case: &Value| solve_quietly(case).buckling.unwrap().modes[0].k.unwrap();
    assert_close(k(&bent), 23.9, 0.005);
    let sheared = plate(&format!(
        r#"{}, "loads": [{{"type": "shear", "stress": 1}}]"#,
        straight(r#""edges""#)
    ));
    assert_close(k(&sheared), 9.34, 0.01);

    let mut parallel = but(&bent, LINEAR);
    parallel["probes"] = json!({});
    parallel["supports"][1]["turns"] = json!(false);
    assert_warns(&parallel, "takes 100 % of loads.0");
}

#[test]
fn a_stiff_ram_loads_a_beam_at_its_middle() {
    let case = steel(
        r#""geometry": {"type": "girder", "length": 3000, "web": {"depth": 500, "thickness": 5},
                        "flanges": {"width": 200, "thickness": 12}},
           "loads": [{"type": "patch", "force": 1000, "length": 600, "centre": 600, "ram": "stiff"}],
           "mesh": {"size": 300}, "analysis": {"type": "linear"}"#,
    );
    let reactions = solve_quietly(&case).audit.unwrap().reactions;
    let mut lifts: Vec<f64> = reactions.values().map(|it| it.force[1]).collect();
    lifts.sort_by(|a, b| b.total_cmp(a));
    assert_close(lifts[0], 800.0, 1e-6);
    assert_close(lifts[1], 200.0, 1e-6);
}

#[test]
fn a_nearly_flat_curved_plate_is_a_flat_one() {
    let moments = r#""loads": [{"type": "moment", "on": "left", "moment": [0, 1e5, 0]},
                               {"type": "moment", "on": "right", "moment": [0, -1e5, 0]}]"#;
    for kind in ["simple", "clamped"] {
        let mut flat = plate(r#""mesh": {"divisions": [4, 4]}"#);
        flat["supports"][0]["type"] = json!(kind);
        let mut curved = flat.clone();
        curved["geometry"]["radius"] = json!(1e7);
        assert_close(solve_quietly(&curved).buckling.unwrap().factors[0], factors(&flat)[0], 1e-4);

        let pushed = r#""loads": [{"type": "force", "on": "left", "force": [0, 100, 0]}]"#;
        assert!(refusal(&but(&curved, pushed)).starts_with("supports"));
        if kind == "simple" {
            let sag = |case: &Value| last(&solve(&but(&but(case, moments), LINEAR))).probes["A"].uz;
            assert_close(sag(&curved), sag(&flat), 1e-3);
        }
    }
}

#[test]
fn a_sector_between_planes_of_symmetry_has_the_hoop_stress() {
    for (element, radius, within) in
        [("mitc4", 500.0, 0.01), ("mitc9", 500.0, 0.002), ("mitc16", 25e3, 0.002)]
    {
        let mut case = plate(&format!(
            r#""geometry": {{"type": "plate", "length": 400, "width": 400, "thickness": 5, "radius": {radius}}},
               "mesh": {{"divisions": [1, 12], "element": "{element}"}},
               "supports": [{{"on": ["bottom", "top"], "type": "symmetry"}}],
               "loads": [{{"type": "pressure", "pressure": 1}}], {LINEAR}"#
        ));
        case["probes"] = json!({"A": [200, 200, 0]});
        assert_close(last(&solve_quietly(&case)).probes["A"].sigma_y, radius / 5.0, within);
    }
}

#[test]
fn a_plane_of_symmetry_that_hides_a_lower_mode_is_warned_of() {
    let half = |length: f64| {
        let mut case = plate(
            r#""supports": [{"on": ["left", "top", "bottom"], "type": "simple"},
                            {"on": "right", "type": "symmetry"}], "probes": {}"#,
        );
        case["geometry"]["length"] = json!(length);
        case
    };
    let factor = solve_quietly(&half(500.0)).buckling.unwrap().factors[0];
    assert_close(100.0 * factor, 4.0 * euler_stress(210e3, 100.0), 0.002);
    assert_warns(&half(1000.0), "hides a lower mode");
}

/// A propped cantilever deflects by q L⁴ / 192 E I at mid-span.
#[test]
fn two_held_rotations_clamp_an_inclined_wall() {
    let case = steel(
        r#""geometry": {"type": "section", "length": 1000, "thickness": 10, "points": [[0, 0], [100, 100]]},
           "mesh": {"size": 100}, "probes": {"A": [500, 50, 50]}, "analysis": {"type": "linear"},
           "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry"]}, {"on": "right", "fix": ["uy", "uz"]}],
           "loads": [{"type": "pressure", "pressure": 0.01}]"#,
    );
    let reading = last(&solve(&but(&case, r#""material": {"E": 210000, "nu": 0}"#))).probes["A"];
    assert_close(reading.uy.hypot(reading.uz), 0.01 * 1e12 / (192.0 * 210e3 * 1e3 / 12.0), 0.005);
}

#[test]
fn a_spring_on_a_list_of_rigid_ends_acts_on_each() {
    let with = |springs: &str| {
        let supports = format!(
            r#""supports": [{{"on": "left", "type": "rigid", "fix": ["ux", "uy", "uz", "rx"]}},
                            {{"on": "right", "type": "rigid", "fix": ["uy", "uz", "rx"]}}, {springs}]"#
        );
        factors(&but(&column(), &supports))[0]
    };
    let each = r#"{"on": "left", "spring": {"rz": 1e7}}, {"on": "right", "spring": {"rz": 1e7}}"#;
    assert_close(with(r#"{"on": ["left", "right"], "spring": {"rz": 1e7}}"#), with(each), 1e-9);
}

#[test]
fn a_force_on_an_end_with_offset_flanges_acts_at_its_centroid() {
    for kind in ["rigid", "pinned"] {
        let case = steel(&format!(
            r#""geometry": {{"type": "girder", "length": 3000, "web": {{"clear_depth": 300, "thickness": 8}},
                 "top_flange": {{"width": 200, "thickness": 30}}, "bottom_flange": {{"width": 120, "thickness": 10}}}},
               "supports": [{{"on": "left", "type": "{kind}", "fix": ["ux", "uy", "uz", "rx"]}},
                            {{"on": "right", "type": "{kind}", "fix": ["uy", "uz", "rx"]}}],
               "loads": [{{"type": "force", "on": "right", "force": [-960000, 0, 0]}}],
               "mesh": {{"size": 300}}, "cuts": {{"mid": {{"x": 1500}}}}, {LINEAR}"#
        ));
        let cut = last(&solve(&case)).cuts["mid"];
        assert_close(cut.force[0], -960e3, 1e-9);
        assert!(cut.moment[2].abs() < 1.0, "{cut:?}");
    }
}

#[test]
fn a_torque_on_a_bent_strip_reaches_its_root_whole() {
    let case = steel(
        r#""geometry": {"type": "plate", "length": 1000, "width": 50, "thickness": 2},
           "mesh": {"divisions": [8, 1]},
           "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"], "name": "root"}],
           "loads": [{"type": "force", "on": "right", "force": [0, 0, 21], "constant": true},
                     {"type": "moment", "on": "right", "moment": [200, 0, 0]}],
           "analysis": {"type": "postbuckling", "load_factors": [1], "modes": 0}"#,
    );
    let twist = |case: &Value| last(&solve(case)).load_displacement;
    let mut rigid = case.clone();
    rigid["supports"].as_array_mut().unwrap().push(json!({"on": "right", "type": "rigid"}));
    assert_close(twist(&case), twist(&rigid), 0.03);
    assert!(solve_quietly(&case).audit.unwrap().moment_imbalance < 1e-4);
}

fn tube(keys: &str) -> Value {
    let tube = steel(
        r#""geometry": {"type": "section", "length": 400, "thickness": 4, "corner_radius": 200,
                        "shape": {"type": "box", "depth": 400, "width": 400}},
           "mesh": {"size": 200}, "supports": [{"on": ["left", "right"], "type": "pinned"}],
           "probes": {"A": [200, 400, 0]}, "analysis": {"type": "buckling", "modes": 1}"#,
    );
    but(&tube, keys)
}

#[test]
fn a_pressure_presses_on_its_side() {
    for (side, hoop) in [
        (r#""inside""#, 50.0),
        (r#""outside""#, -50.0),
        ("[200, 200, 0]", 50.0),
        ("[200, 900, 0]", -50.0),
    ] {
        let load = format!(
            r#""loads": [{{"type": "pressure", "pressure": 1, "side": {side}}}], {LINEAR},
                   "mesh": {{"size": 100, "element": "mitc16"}}"#
        );
        assert_close(last(&solve_quietly(&tube(&load))).probes["A"].sigma_y, hoop, 0.03);
    }
    let flat = plate(r#""loads": [{"type": "pressure", "pressure": 1, "side": "inside"}]"#);
    assert!(refusal(&flat).starts_with("loads.0.side"));
}

#[test]
fn models_that_are_seldom_what_was_meant_are_warned_of() {
    let radial = r#""supports": [{"on": ["left", "right"], "type": "simple"}],
                    "loads": [{"type": "compression", "stress": 1}]"#;
    assert_warns(&tube(radial), "free round the hoop");
    let mut pipe = tube(r#""loads": [{"type": "pressure", "pressure": 1, "side": "outside"}]"#);
    pipe["geometry"]["length"] = json!(8000);
    pipe["mesh"]["size"] = json!(1000);
    assert_warns(&pipe, "follower");
    let tip = r#""supports": [{"on": "left", "type": "rigid", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]},
                              {"on": "right", "type": "rigid"}],
                 "geometry": {"type": "plate", "length": 1000, "width": 50, "thickness": 2}, "probes": {},
                 "loads": [{"type": "moment", "on": "right", "moment": [0, 0, 1000]}]"#;
    assert_warns(&plate(tip), "how the moment is made");
}

/// Held at two points it has no spin, so it is the model that was meant.
#[test]
fn a_stiffened_plate_never_buckles_by_spinning_in_its_plane() {
    for edges in [r#""type": "clamped""#, r#""type": "simple", "spring": {"rz": 100}"#] {
        let with = |more: &str| {
            factors(&plate(&format!(
                r#""geometry": {{"type": "plate", "length": 1000, "width": 1000, "thickness": 10, "stiffeners":
                     [{{"direction": "x", "at": 500, "profile": {{"type": "flat", "height": 80, "thickness": 10}}}}]}},
                   "mesh": {{"divisions": [4, 4]}}, "supports": [{{"on": "edges", {edges}}}{more}]"#
            )))[0]
        };
        let held = r#", {"on": [{"x": 0, "y": 500, "z": 0}, {"x": 1000, "y": 500, "z": 0}], "fix": ["uy"]}"#;
        assert_close(with(""), with(held), 1e-3);
    }
}

#[test]
fn a_ram_does_not_kink_at_a_plane_of_symmetry() {
    let whole = plate(
        r#""mesh": {"size": 250}, "probes": {},
           "supports": [{"on": "edges", "type": "simple"}, {"on": "bottom", "fix": ["uy"]}],
           "loads": [{"type": "patch", "force": 1000, "length": 500, "ram": "stiff"}]"#,
    );
    let mut half = but(
        &whole,
        r#""supports": [{"on": ["left", "top", "bottom"], "type": "simple"}, {"on": "bottom", "fix": ["uy"]},
                        {"on": "right", "type": "symmetry"}],
           "loads": [{"type": "patch", "force": 500, "length": 250, "centre": 375, "ram": "stiff"}]"#,
    );
    half["geometry"]["length"] = json!(500);
    assert_close(factors(&half)[0], factors(&whole)[0], 1e-5);
}

#[test]
fn half_of_a_hat_bends_as_the_whole_does() {
    let stress = |points: &str, moment: f64, mirror: &str| {
        let case = steel(&format!(
            r#""geometry": {{"type": "section", "length": 1000, "thickness": 2, "points": {points}}},
               "mesh": {{"size": 250}}, "probes": {{"A": [500, 0, 60]}}, {LINEAR},
               "supports": [{{"on": ["left", "right"], "type": "pinned"}}{mirror}],
               "loads": [{{"type": "bending", "moment": {moment}}}]"#
        ));
        last(&solve_quietly(&case)).probes["A"].sigma_x
    };
    let whole = stress("[[0, -70], [0, -40], [80, -40], [80, 40], [0, 40], [0, 70]]", 2e5, "");
    let mirror = r#", {"on": {"z": 0}, "type": "symmetry"}"#;
    assert_close(stress("[[80, 0], [80, 40], [0, 40], [0, 70]]", 1e5, mirror), whole, 1e-3);
}

#[test]
fn a_bed_of_springs_stays_spread_under_a_rigid_end() {
    let case = plate(&format!(
        r#""mesh": {{"divisions": [2, 2]}}, {LINEAR}, "loads": [{{"type": "pressure", "pressure": 1}}],
           "supports": [{{"on": "plate", "spring": {{"uz": 4}}}}, {{"on": "left", "type": "rigid"}}]"#
    ));
    assert_close(last(&solve(&case)).max_displacement, 0.25, 1e-6);
}

#[test]
fn a_pinned_end_that_is_nearly_flat_is_driven_at_its_centroid() {
    let strip = plate(
        r#""geometry": {"type": "plate", "length": 1000, "width": 200, "thickness": 10, "radius": 2000},
           "mesh": {"divisions": [4, 2]}, "probes": {}, "loads": [{"type": "axial", "force": 1000}],
           "supports": [{"on": ["left", "right"], "type": "pinned"}, {"on": "left", "fix": ["ux"]}]"#,
    );
    let free = but(&strip, r#""supports": [{"on": ["left", "right"], "type": "pinned"}]"#);
    assert_close(factors(&strip)[0], factors(&free)[0], 1e-4);
}

/// Nothing holds the strut in its plane, and the automatic holds must keep to that plane.
#[test]
fn a_strut_at_a_slant_buckles_at_eulers_load() {
    let (along, across) = ([0.6, -0.8, 0.0], [0.48, 0.36, 0.8]);
    let mut lines = vec!["*NODE".to_string()];
    for node in 0..66 {
        let (s, t) = (f64::from(node / 2) * 25.0, f64::from(node % 2) * 40.0);
        let [x, y, z] = [0, 1, 2].map(|i| s * along[i] + t * across[i]);
        lines.push(format!("{}, {x}, {y}, {z}", node + 1));
    }
    lines.push("*ELEMENT, TYPE=S4, ELSET=strut".into());
    let quad = |i| format!("{i}, {}, {}, {}, {}", 2 * i - 1, 2 * i + 1, 2 * i + 2, 2 * i);
    lines.extend((1..=32).map(quad));
    let ends = ["*ELEMENT, TYPE=T3D2, ELSET=foot", "33, 1, 2"];
    let ends = ends.into_iter().chain(["*ELEMENT, TYPE=T3D2, ELSET=head", "34, 65, 66"]);
    lines.extend(ends.map(String::from));
    let euler = PI * PI * 210e3 * (40.0 * 8.0 / 12.0) / 800.0_f64.powi(2);
    let case = json!({
        "units": "N-mm", "material": {"E": 210e3, "nu": 0},
        "geometry": {"type": "mesh", "lines": lines, "thickness": 2},
        "supports": [{"on": ["foot", "head"], "type": "simple"}],
        "loads": [{"type": "force", "on": "foot", "force": along.map(|it| it * euler)},
                  {"type": "force", "on": "head", "force": along.map(|it| -it * euler)}],
        "analysis": {"type": "buckling", "modes": 1}
    });
    assert_close(factors(&case)[0], 1.0, 3e-3);
}
