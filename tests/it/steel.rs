//! Elements, materials and residual stresses, against closed forms and equivalent models.

use crate::cases::*;
use crate::program::Scratch;
use serde_json::{Value, json};
use std::f64::consts::PI;

fn steel() -> Value {
    json!({"E": 210000, "nu": 0.3, "fy": 355})
}

#[test]
fn long_elements_bend_in_their_plane_without_locking() {
    // The limits are the errors of so few elements along a column, at any ratio of their sides.
    for (element, along, limit) in [("mitc4", 16, 0.01), ("mitc9", 4, 0.002), ("mitc16", 2, 0.001)]
    {
        for across in [1, 2, 4, 16] {
            let factor = factors(&json!({
                "material": {"E": 210000, "nu": 0},
                "geometry": {"type": "plate", "length": 3000, "width": 40, "thickness": 10},
                "mesh": {"element": element, "divisions": [along, across]},
                "supports": [{"on": "plate", "fix": ["uz"]}, {"on": [{"x": 0, "y": 0}, {"x": 3000, "y": 0}], "fix": ["uy"]}],
                "loads": [{"type": "compression", "stress": 1}],
                "analysis": {"type": "buckling", "modes": 1},
            }))[0];
            assert_close(factor, PI * PI * 210e3 * 40.0 * 40.0 / 12.0 / 9e6, limit);
        }
    }
}

#[test]
fn long_elements_do_not_buckle_falsely_under_a_stress_across() {
    for element in ["mitc4", "mitc9", "mitc16"] {
        for (divisions, direction) in [([2, 40], "y"), ([40, 2], "x")] {
            let factor = factors(&json!({
                "material": {"E": 210000, "nu": 0.3},
                "geometry": {"type": "plate", "length": 100, "width": 100, "thickness": 1},
                "mesh": {"element": element, "divisions": divisions},
                "supports": [{"on": "plate", "fix": ["uz", "rx", "ry"]}],
                "loads": [{"type": "compression", "stress": 210000, "direction": direction}],
                "analysis": {"type": "buckling", "modes": 1},
            }))[0];
            assert!(factor > 0.02, "{element} buckles at a strain of {factor}");
        }
    }
}

/// A plate that is held flat and squashed to three times its yield strain.
fn stub() -> Value {
    json!({
        "material": steel(),
        "geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 20},
        "mesh": {"divisions": [4, 6]},
        "supports": [{"on": {"z": 0}, "fix": ["uz"]}, {"on": "left", "fix": ["ux"]}],
        "loads": [{"type": "displacement", "on": "right", "ux": -3}],
        "residual_stresses": [{"type": "welded"}],
        "analysis": {"type": "collapse", "load_factors": [1], "modes": 0},
    })
}

/// sigma_x at some points before any load to speak of.
fn locked(case: &Value, points: &[[f64; 3]]) -> Vec<f64> {
    let mut case = case.clone();
    case["analysis"] = path_to(&[1e-9]);
    points.iter().enumerate().for_each(|(i, point)| case["probes"][format!("P{i}")] = json!(point));
    last(&solve(&case)).probes.values().map(|reading| reading.sigma_x).collect()
}

#[test]
fn welds_leave_the_squash_load_of_a_stepped_plate_as_it_is() {
    let mut lines = vec!["*NODE".to_owned()];
    let ys = [0, 30, 150, 300, 450, 570, 600];
    lines.extend((0..21).map(|i| format!("{i}, {}, {}, 0", i / 7 * 300, ys[i % 7])));
    for i in (0..14).filter(|i| i % 7 < 6) {
        let set = if (1..4).contains(&(i % 7)) { "thick" } else { "thin" };
        lines.push(format!("*ELEMENT, TYPE=S4, ELSET={set}"));
        lines.push(format!("{i}, {i}, {}, {}, {}", i + 7, i + 8, i + 1));
    }
    let mut case = stub();
    let parts = json!({"thin": {"thickness": 10}, "thick": {"thickness": 30}});
    case["geometry"] = json!({"type": "mesh", "lines": lines, "parts": parts});
    case["mesh"] = json!({"element": "mitc9"});
    case["residual_stresses"][0]["welds"] = json!([[0, 0], [600, 0]]);
    let summary = solve(&case);
    assert_close(last(&summary).load.abs(), 355.0 * (180.0 * 10.0 + 420.0 * 30.0), 0.01);
    assert_eq!(summary.warnings, [""; 0]);
}

#[test]
fn welds_leave_the_strength_of_a_net_section_as_it_is() {
    let mut case = stub();
    case["geometry"]["holes"] = json!([{"centre": [300, 300], "diameter": 300}]);
    case["mesh"] = json!({"size": 150});
    case["loads"][0]["ux"] = json!(-4);
    let welded = last(&solve(&case)).load;
    case["residual_stresses"] = json!([]);
    // What is left is the work of the forces that hold the stress on the rim.
    assert_close(welded, last(&solve(&case)).load, 0.03);
}

#[test]
fn a_custom_stress_that_a_cross_section_cannot_hold_is_shed_with_a_warning() {
    let mut case = stub();
    let steps = json!([[0, 100], [150, 100], [150, -100], [450, -100], [450, 100], [600, 100]]);
    case["residual_stresses"] = json!([{"type": "custom", "along": "x", "membrane": steps}]);
    let summary = solve(&case);
    assert_close(last(&summary).load.abs(), 355.0 * 600.0 * 20.0, 0.01);
    assert!(summary.warnings[0].contains("residual"), "{:?}", summary.warnings);

    for turn in [1.0, -1.0] {
        let summary = solve(&json!({
            "material": {"E": 210000, "nu": 0, "fy": 355},
            "geometry": {"type": "plate", "length": 100, "width": 100, "thickness": 3},
            "mesh": {"divisions": [2, 1]},
            "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry"]}],
            "loads": [{"type": "moment", "on": "right", "moment": [0, 100.0 * turn, 0]}],
            "residual_stresses": [{"type": "custom", "bending": 150}],
            "analysis": {"type": "collapse", "load_factors": [600], "modes": 0},
        }));
        assert_close(summary.first_yield.unwrap().load_factor, 355.0 * 9.0 / 6.0, 0.005);
        assert!(summary.warnings[0].contains("residual"), "{:?}", summary.warnings);
    }
}

#[test]
fn a_weld_ends_with_its_stiffener() {
    let mut case = stub();
    let flat = json!({"type": "flat", "height": 400, "thickness": 25});
    case["geometry"]["stiffeners"] =
        json!([{"direction": "x", "at": 300, "range": [100, 300], "profile": flat}]);
    case["mesh"] = json!({"size": 50, "element": "mitc4"});
    case["residual_stresses"][0]["width"] = json!(50);
    let stresses = locked(&case, &[[200.0, 280.0, 0.0], [200.0, 150.0, 0.0], [500.0, 280.0, 0.0]]);
    for (stress, share) in stresses.into_iter().zip([1.0, -200.0 / 400.0, -100.0 / 500.0]) {
        assert_close(stress, 355.0 * share, 1e-4);
    }
}

#[test]
fn a_half_model_has_the_stresses_of_the_whole() {
    let alike = |whole: &Value, half: &Value, points: &[[f64; 3]]| {
        for (whole, half) in locked(whole, points).into_iter().zip(locked(half, points)) {
            assert!((whole - half).abs() < 0.1, "{whole} against {half}");
        }
    };
    let halve = |whole: &Value, on: Value| {
        let mut half = whole.clone();
        half["supports"].as_array_mut().unwrap().push(json!({"on": on, "type": "symmetry"}));
        half
    };
    let points = [10.0, 110.0, 290.0].map(|y| [310.0, y, 0.0]);
    let blocks = json!([[0, 200], [100, 200], [100, -100], [500, -100], [500, 200], [600, 200]]);
    for stress in [json!({"type": "welded"}), json!({"type": "custom", "membrane": blocks})] {
        let mut whole = stub();
        whole["residual_stresses"] = json!([stress]);
        let mut half = halve(&whole, json!("top"));
        (half["geometry"]["width"], half["mesh"]["divisions"]) = (json!(300), json!([4, 3]));
        alike(&whole, &half, &points);
    }

    // A channel, cut at half its depth.
    for kind in ["welded", "rolled"] {
        let mut whole = stub();
        let corners = [[0, 200], [0, 0], [300, 0], [300, 200]];
        whole["geometry"] =
            json!({"type": "section", "length": 100, "thickness": 10, "points": corners});
        whole["mesh"] = json!({"size": 25});
        whole["supports"] = json!([{"on": "left", "fix": ["ux"]}]);
        whole["residual_stresses"] = json!([{"type": kind}]);
        let mut half = halve(&whole, json!({"y": 150}));
        half["geometry"]["points"] = json!([[0, 200], [0, 0], [150, 0]]);
        alike(&whole, &half, &[[40.0, 10.0, 0.0], [40.0, 140.0, 0.0], [40.0, 0.0, 110.0]]);
    }
}

#[test]
fn no_stress_is_reported_beyond_yield() {
    // The block ends within the first element, so a polynomial through its points overshoots.
    assert_close(locked(&stub(), &[[300.0, 0.0, 0.0]])[0], 355.0, 1e-4);

    let factors: Vec<f64> = (8..16).map(|k| 0.1 * f64::from(k)).collect();
    let summary = solve(&json!({
        "material": steel(),
        "geometry": {"type": "plate", "length": 400, "width": 100, "thickness": 10},
        "mesh": {"divisions": [2, 1], "element": "mitc9"},
        "supports": [{"on": "plate", "fix": ["uz"]}, {"on": "left", "fix": ["ux", "uy"]}],
        "loads": [{"type": "force", "on": "right", "force": [0, 355.0 * 1e5 / 6.0 / 400.0, 0]}],
        "probes": {"root": [0, 0, 0]},
        "analysis": {"type": "collapse", "load_factors": factors, "modes": 0},
    }));
    for root in summary.path.iter().map(|step| &step.probes["root"]) {
        let (x, y) = (root.sigma_x, root.sigma_y);
        assert!((x * x - x * y + y * y + 3.0 * root.tau.powi(2)).sqrt() < 355.001, "{root:?}");
    }
}

#[test]
fn a_rounded_curve_first_yields_at_its_proof_stress() {
    let table = json!({"curve": [[0, 200], [0.0005, 260], [0.002, 300], [0.1, 500]]});
    for mut material in [json!({"ramberg_osgood": 5}), table] {
        (material["E"], material["nu"], material["fy"]) = (json!(2e5), json!(0.3), json!(300));
        let summary = solve(&json!({
            "material": material,
            "geometry": {"type": "plate", "length": 100, "width": 100, "thickness": 10},
            "mesh": {"divisions": [1, 1]},
            "supports": [{"on": "edges", "type": "simple"}],
            "loads": [{"type": "compression", "stress": -1}],
            "analysis": {"type": "collapse", "load_factors": [330], "modes": 0},
        }));
        assert_close(summary.first_yield.unwrap().load_factor, 300.0, 0.01);
    }
}

#[test]
fn a_part_cannot_change_fy_and_keep_the_points_of_another() {
    let mut case = stub();
    case["material"]["curve"] = json!([[0, 250], [0.002, 355], [0.1, 500]]);
    let flat = json!({"type": "flat", "height": 60, "thickness": 10});
    case["geometry"]["stiffeners"] =
        json!([{"direction": "x", "at": 300, "profile": flat, "material": {"fy": 275}}]);
    Scratch::with(&case).run("check case.json").exits(2).says("its own curve");
    case["geometry"]["stiffeners"][0]["material"]["fy"] = json!(355);
    Scratch::with(&case).run("check case.json").exits(0);
}

/// A tie of 100 × 3, whose set `end` lists a node that no element uses.
fn deck() -> Value {
    let lines = "*NODE;1,0,0,0;2,300,0,0;3,300,100,0;4,0,100,0;9,400,50,0;\
                 *ELEMENT,TYPE=S4,ELSET=A;1,1,2,3,4;*NSET,NSET=end;2,3,9;\
                 *MATERIAL,NAME=S;*ELASTIC;210000,0.3;*PLASTIC;355,0;400,0.1;\
                 *SHELL SECTION,ELSET=A,MATERIAL=S;3";
    json!({
        "material": {"E": 210000, "nu": 0.3},
        "geometry": {"type": "mesh", "lines": lines.split(';').collect::<Vec<_>>()},
        "supports": [{"on": "all", "fix": ["uz"]}, {"on": "left", "fix": ["ux"]}],
        "loads": [{"type": "force", "on": "end", "force": [30000, 0, 0]}],
        "probes": {"A": [150, 50, 0]},
        "analysis": {"type": "linear"},
    })
}

#[test]
fn a_set_outlives_a_node_that_no_element_uses() {
    let summary = solve(&deck());
    assert_close(last(&summary).probes["A"].sigma_x, 100.0, 1e-9);
    assert_eq!(summary.warnings, [""; 0]);
}

#[test]
fn hardening_that_a_deck_or_a_part_sets_aside_draws_a_warning() {
    for (key, value) in [("curve", json!([[0, 235], [0.1, 300]])), ("ramberg_osgood", json!(5))] {
        let mut case = deck();
        case["material"][key] = value;
        assert!(solve(&case).warnings[0].starts_with(&format!("material.{key} is not used")));
    }
    let mut case = deck();
    case["geometry"]["parts"] = json!({"A": {"material": {"fy": 235}}});
    assert!(solve(&case).warnings[0].contains("*PLASTIC"));
}

fn signature(case: &Value, lengths: &[f64]) -> (Vec<f64>, Vec<String>) {
    let mut case = case.clone();
    case["analysis"] = json!({"type": "signature", "half_wavelengths": lengths});
    let summary = solve(&case);
    (summary.signature.unwrap().curve.iter().map(|point| point.factor).collect(), summary.warnings)
}

#[test]
fn a_signature_curve_keeps_its_supports_on_a_mesh_one_element_long() {
    let mut case = steel_square();
    case["probes"] = json!({});
    case["mesh"] = json!({"element": "mitc4", "divisions": [1, 8]});
    assert_close(signature(&case, &[1000.0]).0[0], 1.0, 1e-4);
}

#[test]
fn a_signature_curve_shares_the_load_by_stiffness() {
    let flat = json!({"type": "flat", "height": 100, "thickness": 20});
    for side in ["both", "front"] {
        let case = json!({
            "material": {"E": 70000, "nu": 0.3},
            "geometry": {"type": "plate", "length": 6000, "width": 600, "thickness": 4, "stiffeners":
                [{"direction": "x", "at": 300, "side": side, "profile": flat, "material": {"E": 210000}}]},
            "mesh": {"element": "mitc9", "size": 50},
            "supports": [{"on": "edges", "type": "simple"}],
            "loads": [{"type": "compression", "stress": 1}],
        });
        // The supports keep the plate straight, so its strain is the stiffener's. With one modulus
        // and a stiffener that clamps it, the plate buckles at the same stress of its own.
        let mut alike = case.clone();
        alike["geometry"]["stiffeners"][0]["material"]["E"] = json!(70000);
        let stiffener = if side == "both" { 4000.0 } else { 2000.0 };
        let share = (2400.0 + stiffener) / (2400.0 + 3.0 * stiffener);
        assert_close(
            signature(&case, &[240.0]).0[0] * share,
            signature(&alike, &[240.0]).0[0],
            0.01,
        );
    }
}

#[test]
fn a_signature_curve_follows_euler_to_any_length() {
    let case = json!({
        "material": steel(),
        "geometry": {"type": "section", "length": 100, "thickness": 1,
                     "shape": {"type": "box", "depth": 100, "width": 100}},
        "loads": [{"type": "compression", "stress": 1}],
    });
    let lengths = [1e5, 1e6, 1e7, 1e12];
    let (factors, warnings) = signature(&case, &lengths);
    assert!(factors.len() == 3 && warnings[0].contains("leaves out 1"), "{warnings:?}");
    for (factor, length) in factors.into_iter().zip(lengths) {
        assert_close(factor, PI * PI * 210e3 * 1e4 / 6.0 / (length * length), 0.001);
    }
}

/// The lines of an exported deck that follow a card, as numbers.
fn exported(case: &Value, card: &str) -> (Vec<Vec<f64>>, String) {
    let scratch = Scratch::with(case);
    scratch.run("export case.json --out .").exits(0);
    let deck = scratch.read("calculix.inp");
    let lines = deck.lines().skip_while(|line| !line.starts_with(card)).skip(1);
    (
        lines.map_while(|line| line.split(", ").map(|word| word.parse().ok()).collect()).collect(),
        deck,
    )
}

#[test]
fn a_deck_keeps_the_knee_of_a_long_curve() {
    let point = |i: i32| [0.2 * (f64::from(i) / 500.0).powi(3), 200.0 + f64::from(i)];
    let mut case = deck();
    case["geometry"]["parts"] =
        json!({"A": {"material": {"curve": (0..=500).map(point).collect::<Vec<_>>()}}});
    case["analysis"] = json!({"type": "collapse", "load_factors": [1]});
    let (points, _) = exported(&case, "*PLASTIC");
    assert!(points.len() < 200);
    for [strain, stress] in (1..=500).map(point) {
        let next = points.partition_point(|point| point[1] < strain);
        let (a, b) = (&points[next - 1], &points[next]);
        assert_close(a[0] + (b[0] - a[0]) * (strain - a[1]) / (b[1] - a[1]), stress, 1e-3);
    }
}

#[test]
fn a_deck_buckles_the_perfect_shape_under_a_constant_pressure() {
    for (held, perturbs) in [
        (json!({"type": "shear", "stress": 1, "constant": true}), true),
        (json!({"type": "pressure", "pressure": 1e-4, "constant": true}), false),
    ] {
        let mut case = steel_square();
        case["loads"].as_array_mut().unwrap().push(held);
        assert_eq!(exported(&case, "*BUCKLE").1.contains("PERTURBATION"), perturbs);
    }
}

#[test]
fn a_deck_has_the_moment_of_an_offset_flange_once() {
    let case = json!({
        "material": steel(),
        "geometry": {"type": "girder", "length": 2000, "web": {"clear_depth": 200, "thickness": 8},
                     "flanges": {"width": 150, "thickness": 30}},
        "loads": [{"type": "bending", "moment": 1e8}],
        "analysis": {"type": "linear"},
    });
    // CalculiX itself puts a force on the outstands in the middle of their thickness.
    let (nodes, _) = exported(&case, "*NODE");
    for load in exported(&case, "*CLOAD").0.iter().filter(|load| load[1] > 3.0) {
        assert!(nodes.iter().any(|node| node[0] == load[0] && node[3] == 0.0), "{load:?}");
    }
}

#[test]
fn a_pattern_that_one_element_averages_away_is_refused() {
    let case = json!({
        "material": steel(),
        "geometry": {"type": "plate", "length": 300, "width": 93.7, "thickness": 3},
        "mesh": {"element": "mitc4", "divisions": [3, 1]},
        "supports": [{"on": ["left", "right"], "type": "simple"}],
        "loads": [{"type": "compression", "stress": 10}],
        "residual_stresses": [{"type": "custom", "membrane": [[0, 30], [46.85, -30], [93.7, 30]]}],
        "analysis": {"type": "collapse"},
    });
    assert!(refusal(&case).contains("refine the mesh across it"));
}
