//! What must hold of girders and sections, and of the loads and supports made for them.

use crate::cases::*;
use postbuckle::{Case, Reading, analyse};
use serde_json::{Value, json};

fn linear(geometry: Value, supports: Value, loads: Value, probes: Value) -> Value {
    json!({
        "material": {"E": 210e3, "nu": 0.3},
        "geometry": geometry,
        "supports": supports,
        "loads": loads,
        "analysis": {"type": "linear"},
        "probes": probes,
    })
}

fn read(case: &Value, probe: &str) -> Reading {
    last(&solve(case)).probes[probe]
}

fn girder(web: Value) -> Value {
    json!({"type": "girder", "length": 2400, "web": web, "flanges": {"width": 200, "thickness": 30}})
}

#[test]
fn a_corrugated_sheet_deflects_the_same_whole_halved_and_quartered() {
    let profile = [[0, 0], [40, 0], [70, 50], [120, 50], [170, 50], [200, 0], [240, 0]];
    let deflection = |lengthwise: bool, crosswise: bool| {
        let (length, points) = (if lengthwise { 400 } else { 800 }, if crosswise { 4 } else { 7 });
        let mut supports = vec![json!({"on": "left", "fix": ["uy", "uz"]})];
        supports.push(match lengthwise {
            true => json!({"on": "right", "type": "symmetry"}),
            false => json!({"on": "right", "fix": ["uy", "uz"]}),
        });
        supports.extend(crosswise.then(|| json!({"on": "top", "type": "symmetry"})));
        let mut case = linear(
            json!({"type": "section", "length": length, "thickness": 1, "points": profile[..points]}),
            json!(supports),
            json!([{"type": "pressure", "pressure": 0.02}]),
            json!({"A": [400, 120, 50]}),
        );
        case["mesh"] = json!({"size": 100});
        case["analysis"] = path_to(&[1.0]);
        read(&case, "A").uz
    };
    let whole = deflection(false, false);
    assert!(whole > 1.0, "{whole} is too small to be nonlinear");
    for (lengthwise, crosswise) in [(true, false), (false, true), (true, true)] {
        assert_close(deflection(lengthwise, crosswise), whole, 1e-3);
    }
}

#[test]
fn a_rigid_end_turns_30_degrees_with_quick_convergence_and_balanced_reactions() {
    let (length, side, thickness) = (6000.0_f64, 20.0_f64, 2.0);
    let euler = 210e3 * 2.0 / 3.0
        * thickness
        * side.powi(3)
        * (0.5 * std::f64::consts::PI / length).powi(2);
    let mut case = linear(
        json!({"type": "section", "length": length, "thickness": thickness,
               "shape": {"type": "box", "depth": side, "width": side}}),
        json!([{"on": "left", "type": "rigid", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]},
               {"on": "right", "type": "rigid"}]),
        json!([{"type": "force", "on": "right", "force": [-0.5 * euler, 0.25 * euler, 0]}]),
        json!({"low": [length, 0, 10], "high": [length, side, 10]}),
    );
    case["mesh"] = json!({"divisions": [8, 4], "element": "mitc16"});
    case["analysis"] = path_to(&[1.0]);
    let summary = solve(&case);
    let end = last(&summary);
    let (low, high) = (end.probes["low"], end.probes["high"]);
    let (along, up) = (high.ux - low.ux, side + high.uy - low.uy);
    assert_close(along.hypot(up), side, 1e-9);
    assert!((-along).atan2(up).to_degrees() > 28.0, "{along} {up}");
    assert_close(end.reaction[0], 0.5 * euler, 1e-4);
    assert_close(end.reaction[1], -0.25 * euler, 1e-4);
    let iterations: usize = summary.path.iter().map(|step| step.iterations).sum();
    assert!(iterations <= 5 * summary.path.len(), "{iterations} in {} steps", summary.path.len());
}

#[test]
fn an_unattached_wall_is_refused_by_name() {
    let case = linear(
        json!({"type": "section", "length": 500, "thickness": 2,
               "points": [[0, 0], [100, 0]], "branches": [[[50, 1], [50, 40]]]}),
        json!([{"on": {"x": 0, "z": 0}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}]),
        json!([{"type": "compression", "stress": 1}]),
        json!({}),
    );
    let message = analyse(&Case::from_json(&case.to_string()).unwrap()).unwrap_err().to_string();
    assert!(message.contains("branch_0_wall_0"), "{message}");
}

#[test]
fn bending_gives_the_stresses_of_beam_theory_with_offset_flanges_and_shear() {
    let case = linear(
        girder(json!({"clear_depth": 400, "thickness": 8})),
        json!([{"on": {"z": 0, "x": 0}, "fix": ["uz"]}]),
        json!([{"type": "bending", "moment": 1e8, "end_ratio": 0}, {"type": "axial", "force": 152e3}]),
        json!({"web": [1200, 300, 0], "axis": [1200, 200, 0], "flange": [1200, 400, 58]}),
    );
    let inertia = 8.0 * 400.0_f64.powi(3) / 12.0 + 12e3 * (215.0 * 215.0 + 75.0);
    let summary = solve(&case);
    let probes = &last(&summary).probes;
    assert_close(probes["web"].sigma_x, -10.0 - 5e7 * 100.0 / inertia, 0.005);
    assert_close(probes["flange"].sigma_x, -10.0 - 5e7 * 215.0 / inertia, 0.005);
    let first_moment = 6e3 * 215.0 + 1600.0 * 100.0;
    assert_close(probes["axis"].tau, 1e8 / 2400.0 * first_moment / (inertia * 8.0), 0.01);
}

#[test]
fn a_z_bends_sideways_unless_restrained() {
    let tips = |restrained: bool| {
        let case = linear(
            json!({"type": "section", "length": 600, "thickness": 2,
                   "shape": {"type": "z", "depth": 100, "width": 50}}),
            json!([]),
            json!([{"type": "bending", "moment": 1e6, "restrained": restrained}]),
            json!({"corner": [300, 100, 0], "tip": [300, 100, 50]}),
        );
        let summary = solve(&case);
        ["corner", "tip"].map(|probe| last(&summary).probes[probe].sigma_x)
    };
    // With Iz = 2e6 / 3, Iy = 5e5 / 3 and Iyz = 2.5e5, which leave out the walls' own bending.
    for (restrained, expected) in [(true, [-75.0, -75.0]), (false, [-1200.0 / 7.0, 600.0 / 7.0])] {
        (0..2).for_each(|i| assert_close(tips(restrained)[i], expected[i], 0.005));
    }
}

#[test]
fn a_stiff_ram_through_both_flanges_stays_level_and_needs_no_reaction() {
    let case = linear(
        girder(json!({"depth": 400, "thickness": 8})),
        json!([]),
        json!([{"type": "patch", "force": 1e5, "length": 300, "edge": "both", "ram": "stiff"}]),
        json!({"middle": [1200, 400, 0], "corner": [1050, 400, 100], "under": [1200, 0, 0]}),
    );
    let summary = solve(&case);
    let end = last(&summary);
    assert!(end.probes["middle"].uy < 0.0 && end.reaction[1].abs() < 1e-3);
    assert_close(end.probes["corner"].uy, end.probes["middle"].uy, 1e-9);
    assert_close(end.probes["under"].uy, -end.probes["middle"].uy, 1e-6);
    assert_close(end.load_displacement, 2.0 * end.probes["under"].uy, 1e-6);
}

#[test]
fn a_ram_that_holds_nothing_lets_the_flange_sway() {
    let factor = |hold: bool| {
        let mut case = linear(
            json!({"type": "girder", "length": 4000, "web": {"depth": 400, "thickness": 8},
                   "flanges": {"width": 100, "thickness": 10}}),
            json!([]),
            json!([{"type": "patch", "force": 1e5, "length": 200, "hold": hold}]),
            json!({}),
        );
        case["analysis"] = json!({"type": "buckling", "modes": 1});
        factors(&case)[0]
    };
    assert!(factor(false) < 0.5 * factor(true));
}

#[test]
fn a_supported_plate_has_the_classical_signature() {
    let mut case = steel_square();
    case["supports"] = json!([{"on": "edges", "type": "simple"}, {"on": "top", "type": "clamped"}]);
    case["analysis"] = json!({"type": "signature"});
    let minima = solve(&case).signature.unwrap().minima;
    assert_close(4.0 * minima[0].factor, 5.41, 0.003);
    assert_close(minima[0].half_wavelength, 795.0, 0.02);
    case["loads"][0]["stress"] = json!(-1);
    assert!(solve(&case).signature.unwrap().curve.is_empty());
}

#[test]
fn a_plate_rolled_right_round_is_said_to_be_slit() {
    let warns = |radius: f64| {
        let case = linear(
            json!({"type": "plate", "length": 100, "width": 628, "thickness": 2, "radius": radius}),
            json!([{"on": "left", "fix": ["ux", "uy", "uz"]}]),
            json!([{"type": "pressure", "pressure": 0.01}]),
            json!({}),
        );
        solve(&case).warnings.iter().any(|warning| warning.contains("slit"))
    };
    assert!(warns(100.0) && !warns(110.0));
}
