//! Peaks and trials depend on the loads, and not on their order, sign or reference size.

use crate::cases::*;
use postbuckle::{Peak, Summary};
use serde_json::{Value, json};

fn plate(loads: Value) -> Value {
    json!({
        "material": {"E": 210000, "nu": 0.3, "fy": 355},
        "geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 10},
        "mesh": {"divisions": [2, 2], "element": "mitc16"},
        "supports": [{"on": "edges", "type": "simple"}],
        "loads": loads,
        "imperfections": [{"type": "sine", "amplitude": 3}],
        "analysis": {"type": "collapse"},
    })
}

/// A strut that is weaker when it bows one way than the other.
fn ribbed(loads: Value) -> Value {
    let mut case = plate(loads);
    let flat = json!({"type": "flat", "height": 60, "thickness": 8});
    case["geometry"] = json!({"type": "plate", "length": 1200, "width": 200, "thickness": 10,
                              "stiffeners": [{"direction": "x", "at": 100, "profile": flat}]});
    case["supports"] = json!([{"on": ["left", "right"], "type": "simple"}]);
    case["mesh"]["divisions"] = json!([4, 2]);
    case
}

fn peak(summary: &Summary) -> &Peak {
    summary.peak.as_ref().unwrap()
}

fn twins(case: &Value) -> Vec<Option<usize>> {
    let mut case = case.clone();
    case["analysis"]["stop"]["steps"] = json!(1);
    solve(&case).imperfection_trials.iter().map(|trial| trial.same_as).collect()
}

#[test]
fn a_zero_load_changes_no_result_wherever_it_stands() {
    let thrust = json!({"type": "compression", "stress": 355});
    let run = |loads: Value, sign: i32| {
        let mut case = ribbed(loads);
        case["imperfections"] = json!([{"type": "bow", "factor": sign}]);
        solve(&case)
    };
    let alone = run(json!([thrust]), 1);
    for sign in [1, -1] {
        let summary = run(json!([{"type": "shear", "stress": 0}, thrust]), sign);
        assert_close(peak(&summary).load, peak(&alone).load, 1e-6);
        let [now, before] = [&summary, &alone].map(|it| &it.buckling.as_ref().unwrap().modes[0]);
        assert_close(now.critical_load.unwrap(), before.critical_load.unwrap(), 1e-6);
    }

    let mut signature = plate(json!([{"type": "axial", "force": 0}, thrust]));
    signature["analysis"] = json!({"type": "signature", "half_wavelengths": [600]});
    let point = solve(&signature).signature.unwrap().curve[0];
    assert_close(point.critical_load, 4.0 * euler_stress(210e3, 60.0) * 6000.0, 0.02);
}

#[test]
fn a_force_and_a_motion_peak_alike_in_either_order_and_each_is_reported() {
    let run = |loads: Value| {
        let mut case = plate(loads);
        case["supports"].as_array_mut().unwrap().push(json!({"on": "left", "fix": ["ux"]}));
        solve(&case)
    };
    let pressure = json!({"type": "pressure", "pressure": 0.001});
    let motion = json!({"type": "displacement", "on": "right", "ux": -1});
    let [first, second] = [json!([pressure, motion]), json!([motion, pressure])].map(run);
    let (first, second) = (peak(&first), peak(&second));
    assert_close(first.load_factor, second.load_factor, 1e-6);
    assert_close(first.loads[0].load, 360.0 * first.load_factor, 1e-9);
    assert_close(first.loads[1].load, second.load, 1e-6);
    // So slight a pressure hardly matters.
    assert_close(second.load, peak(&run(json!([motion]))).load, 0.005);

    // Nor does a slight settlement hide the peak of a force.
    let thrust = json!({"type": "force", "on": "right", "force": [-1e6, 0, 0]});
    let nudge = json!({"type": "displacement", "on": {"x": 0, "y": 0}, "uy": 1e-3});
    let [nudged, alone] = [json!([nudge, thrust]), json!([thrust])].map(run);
    assert_close(peak(&nudged).load_factor, peak(&alone).load_factor, 0.002);
}

#[test]
fn the_load_of_a_stress_gradient_is_its_force_or_in_pure_bending_its_moment() {
    let section_modulus = 10.0 * 600.0 * 600.0 / 6.0;
    for (psi, load) in [(1.0, 6000.0), (0.0, 3000.0), (-0.5, 1500.0), (-1.0, section_modulus)] {
        let mut case = plate(json!([{"type": "compression", "stress": 1, "psi": psi}]));
        case["analysis"] = json!({"type": "linear"});
        assert_close(last(&solve(&case)).load, load, 1e-9);
    }
}

/// A shallow arch snaps through under the pressure, and is then squashed.
#[test]
fn the_peak_is_of_the_last_loads_to_have_one_and_the_earlier_snap_is_the_first_limit() {
    let run = |pressure: f64| {
        attempt(&json!({
            "material": {"E": 210000, "nu": 0, "fy": 355},
            "geometry":
                {"type": "plate", "length": 100, "width": 600, "thickness": 4, "radius": 11000},
            "mesh": {"divisions": [2, 4], "element": "mitc16"},
            "supports": [{"on": ["bottom", "top"], "fix": ["uy", "uz"]},
                         {"on": {"x": 0, "y": 0}, "fix": ["ux"]}],
            "loads": [{"type": "pressure", "pressure": -pressure, "name": "p"},
                      {"type": "compression", "stress": 100, "name": "c"}],
            "analysis": {"type": "collapse", "stages": [
                {"loads": ["p"], "load_factors": [0.01 / pressure]},
                {"loads": ["c"], "load_factors": [5]},
            ]},
        }))
    };
    let [small, large] = [1e-4, 1.0].map(run);
    assert_close(peak(&small).load, peak(&large).load, 1e-3);
    for summary in [small, large] {
        let first = summary.first_limit.as_ref().unwrap();
        assert_eq!([first.step, peak(&summary).step].map(|step| summary.path[step].stage), [1, 2]);
        assert_close(peak(&summary).loads[0].load, -0.01 * 100.0 * 600.0, 1e-3);
    }
}

#[test]
fn trials_that_end_on_a_stop_rule_are_ranked_by_what_they_carry() {
    let limit = json!({"probe": "A", "component": "uz", "value": 1.5});
    for stop in [json!({"displacement": limit}), json!({"steps": 2})] {
        let mut case = plate(json!([
            {"type": "compression", "stress": 355},
            {"type": "pressure", "pressure": 0.01},
        ]));
        case["probes"] = json!({"A": [300, 300, 0]});
        case["analysis"]["stop"] = stop;
        // The plate is weaker where its dent lies the way that it is pressed.
        for (amplitude, weaker) in [(3, 0), (-3, 1)] {
            case["imperfections"] =
                json!([{"type": "sine", "amplitude": amplitude, "both_signs": true}]);
            assert!(solve(&case).imperfection_trials[weaker].governs, "{case}");
        }
    }
}

#[test]
fn a_mirror_must_hold_for_every_stage_and_for_the_supports() {
    let thrust = json!({"type": "compression", "stress": 30, "name": "c"});
    let mut case = plate(json!([thrust]));
    case["imperfections"][0]["both_signs"] = json!(true);
    assert_eq!(twins(&case), [None, Some(0)]);

    // However small its reference size, a later load may grow to matter.
    case["loads"] = json!([thrust, {"type": "pressure", "pressure": 1e-12, "name": "p"}]);
    case["analysis"]["stages"] = json!([
        {"loads": ["c"], "load_factors": [1]},
        {"loads": ["p"], "load_factors": [1e12]},
    ]);
    assert_eq!(twins(&case), [None, None]);

    // Two half-waves change their sign end for end, which only like ends allow.
    let mut strut = ribbed(json!([thrust]));
    strut["imperfections"] =
        json!([{"type": "sine", "amplitude": 1, "half_waves": [2, 1], "both_signs": true}]);
    let ends = |left: &[&str], right: &[&str]| {
        let mut case = strut.clone();
        case["supports"] = json!([
            {"on": "left", "type": "rigid", "fix": left},
            {"on": "right", "type": "rigid", "fix": right},
        ]);
        twins(&case)
    };
    let (pinned, fixed) = (["uy", "uz", "rx"], ["ux", "uy", "uz", "rx", "ry", "rz"]);
    assert_eq!(ends(&fixed[..4], &pinned), [None, Some(0)]);
    assert_eq!(ends(&fixed, &pinned), [None, None]);
    assert_eq!(ends(&fixed, &[]), [None, None]);
}
