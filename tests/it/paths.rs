//! What must hold of a path however it is stepped, staged or scaled.

use crate::cases::*;
use postbuckle::{CriticalKind, Status, Summary};
use serde_json::{Value, json};
use std::f64::consts::TAU;

/// A quarter of the hinged roof of Sze, Liu and Lo has only the symmetric path; this whole one is
/// told to stay on it.
fn roof(thickness: f64) -> Value {
    json!({
        "material": {"E": 3102.75, "nu": 0.3},
        "geometry":
            {"type": "plate", "length": 508, "width": 508, "thickness": thickness, "radius": 2540},
        "mesh": {"divisions": [6, 6]},
        "supports": [{"on": ["bottom", "top"], "fix": ["ux", "uy", "uz"]}],
        "loads": [{"type": "force", "on": {"x": 254, "y": 254}, "force": [0, 0, -3000]}],
        "analysis": {"type": "postbuckling", "load_factors": [1], "on_bifurcation": "stay"},
        "probes": {"A": [254, 254, 0], "B": [0, 254, 0]},
    })
}

fn limit_points(summary: &Summary) -> Vec<f64> {
    let limits = summary.critical_points.iter().filter(|point| point.kind == CriticalKind::Limit);
    limits.map(|point| point.load_factor).collect()
}

#[test]
fn the_roofs_pass_every_turning_point_whatever_the_first_step() {
    for (thickness, peak, trough) in [(12.7, 0.7421, 0.1729), (6.35, 0.1953, -0.1288)] {
        for first_step in [0.005, 0.05, 0.5] {
            let mut case = roof(thickness);
            case["analysis"]["first_step"] = json!(first_step);
            let summary = solve(&case);
            let limits = limit_points(&summary);
            assert_eq!(limits.len(), 2, "{limits:?} from a first step of {first_step}");
            assert_close(limits[0], peak, 0.02);
            assert_close(limits[1], trough, 0.05);
            // On a path that retraces, one chord is the reverse of the one before.
            let points = summary.path.iter().map(|s| [s.probes["A"].uz, s.probes["B"].uz]);
            for three in points.collect::<Vec<_>>().windows(3) {
                let [a, b] = [0, 1].map(|k| [0, 1].map(|i| three[k + 1][i] - three[k][i]));
                assert!(a[0] * b[0] + a[1] * b[1] >= 0.0, "{three:?} turns back");
            }
        }
    }
}

#[test]
fn a_minute_first_step_and_targets_that_nearly_coincide_stall_nothing() {
    let mut case = roof(12.7);
    case["mesh"]["divisions"] = json!([2, 2]);
    case["analysis"]["first_step"] = json!(1e-9);
    case["analysis"]["load_factors"] = json!([0.1, 0.1 + 1e-12, 0.2]);
    assert_eq!(last(&solve(&case)).load_factor, 0.2);
}

#[test]
fn a_run_that_ends_before_the_peak_claims_none() {
    for stop in [json!({"load_factor": 0.7}), json!({"steps": 2})] {
        let mut case = roof(12.7);
        case["analysis"]["stop"] = stop;
        let summary = solve(&case);
        assert!(summary.path.len() >= 2 && last(&summary).load_factor < 0.71);
        assert!(summary.peak.is_none() && summary.critical_points.is_empty());
    }
}

#[test]
fn load_control_ends_at_the_limit_point_and_says_what_to_change() {
    let mut case = roof(12.7);
    case["analysis"]["control"] = json!("load");
    let summary = attempt(&case);
    assert_eq!(summary.status, Status::Failed);
    assert_close(last(&summary).load_factor, 0.7421, 0.02);
    assert!(summary.message.unwrap().contains("arc-length"));
}

fn straight_square(load_factors: &[f64]) -> Value {
    let mut case = steel_square();
    case["mesh"] = json!({"divisions": [6, 6]});
    case["supports"].as_array_mut().unwrap().push(json!({"on": "edges", "type": "straight"}));
    case["analysis"] = path_to(load_factors);
    case
}

/// Near buckling, σ/σcr = 1 + 3(1 − ν²)(w/t)²/8.
const DEFLECTION_AT_1_2: f64 = 2.0 * 0.7656;

#[test]
fn a_perfect_plate_reports_its_bifurcation_and_leaves_the_flat_path() {
    for control in ["arc-length", "load"] {
        let mut case = straight_square(&[1.2]);
        case["analysis"]["control"] = json!(control);
        let summary = solve(&case);
        let [point] = &summary.critical_points[..] else { panic!("{:?}", summary.critical_points) };
        assert_eq!(point.kind, CriticalKind::Bifurcation);
        assert_close(point.load_factor, 1.0, 0.005);
        assert!(last(&summary).stable);
        assert_close(last(&summary).probes["A"].uz, DEFLECTION_AT_1_2, 0.015);
    }
}

#[test]
fn a_tiny_imperfection_decides_the_direction() {
    for sign in [1.0, -1.0] {
        let mut case = straight_square(&[1.2]);
        case["imperfections"] = json!([{"type": "sine", "amplitude": sign * 0.002}]);
        case["analysis"]["first_step"] = json!(1.2);
        let summary = solve(&case);
        assert!(summary.critical_points.is_empty() && summary.path.iter().all(|step| step.stable));
        assert_close(last(&summary).probes["A"].uz, sign * DEFLECTION_AT_1_2, 0.015);
    }
}

#[test]
fn a_strip_rolls_through_two_turns_landing_on_each_half_turn() {
    let turns = [0.5, 1.0, 1.5, 2.0];
    let summary = solve(&json!({
        "material": {"E": 1.2e6, "nu": 0},
        "geometry": {"type": "plate", "length": 12, "width": 1, "thickness": 0.1},
        "mesh": {"divisions": [24, 1]},
        "supports": [{"on": "left", "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        "loads": [{"type": "moment", "on": "right", "moment": [0, -TAU * 100.0 / 12.0, 0]}],
        "analysis": {"type": "postbuckling", "load_factors": turns, "on_bifurcation": "stay"},
        "probes": {"tip": [12, 0.5, 0]},
    }));
    for turns in turns {
        let step = summary.path.iter().find(|step| step.load_factor == turns).unwrap();
        let (angle, tip) = (TAU * turns, step.probes["tip"]);
        let miss = (tip.ux + 12.0).hypot(tip.uz - 12.0 * (1.0 - angle.cos()) / angle);
        assert!(miss < 0.06, "{tip:?} after {turns} turns");
        assert_close(step.load_displacement, angle, 0.005);
    }
}

#[test]
fn the_order_of_loading_does_not_change_an_elastic_state() {
    let mut case = straight_square(&[1.5]);
    case["loads"][0]["name"] = json!("thrust");
    let pressure = json!({"type": "pressure", "pressure": 1e-4, "name": "water"});
    case["loads"].as_array_mut().unwrap().push(pressure);
    let together = last(&solve(&case)).probes["A"];

    let mut overloaded = case.clone();
    overloaded["analysis"] = path_to(&[2.0, 0.5, 1.5]);
    let mut staged = case.clone();
    let stages = ["water", "thrust"].map(|name| json!({"loads": [name], "load_factors": [1.5]}));
    staged["analysis"] = json!({"type": "postbuckling", "stages": stages});
    case["loads"][1] = json!({"type": "pressure", "pressure": 1.5e-4, "constant": true});
    for case in [overloaded, staged, case] {
        let reading = last(&solve(&case)).probes["A"];
        assert_close(reading.uz, together.uz, 1e-5);
        assert_close(reading.sigma_y, together.sigma_y, 1e-4);
    }
}

fn imperfect_square(modulus: f64, width: f64) -> Value {
    let mut case = square(modulus, width, 500.0);
    case["imperfections"] = json!([{"type": "mode", "amplitude": width / 5000.0}]);
    case["analysis"] = path_to(&[2.0]);
    case
}

/// The second path's lengths are `scale` times the first's.
fn assert_same_path(first: &Summary, second: &Summary, scale: f64) {
    let iterations = |s: &Summary| s.path.iter().map(|step| step.iterations).collect::<Vec<_>>();
    assert_eq!(iterations(first), iterations(second));
    for (a, b) in first.path.iter().zip(&second.path) {
        assert_close(b.load_factor, a.load_factor, 1e-7);
        assert_close(b.probes["A"].uz, scale * a.probes["A"].uz, 1e-7);
    }
}

#[test]
fn metres_take_the_same_iterations_as_millimetres() {
    let mut metres = imperfect_square(210e9, 1.0);
    metres["units"] = json!("N-m");
    assert_same_path(&solve(&imperfect_square(210e3, 1000.0)), &solve(&metres), 1e-3);
}

#[test]
fn a_modulus_in_gigapascals_is_flagged() {
    let mut case = square(210.0, 1000.0, 500.0);
    case["material"]["fy"] = json!(355);
    let warnings = solve(&case).warnings;
    assert!(warnings.iter().any(|warning| warning.contains("material.E")), "{warnings:?}");
}

#[test]
fn the_thread_count_changes_nothing() {
    let mut case = imperfect_square(210e3, 1000.0);
    // Large enough that assembly and factorization are both shared out.
    case["mesh"] = json!({"divisions": [24, 24]});
    case["analysis"] = path_to(&[1.0]);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(&case))
    });
    assert_same_path(&one, &three, 1.0);
}

fn square_plate(material: serde_json::Value, analysis: serde_json::Value) -> serde_json::Value {
    json!({
        "material": material,
        "geometry": {"type": "plate", "length": 600, "width": 600, "thickness": 6},
        "mesh": {"divisions": [4, 4]},
        "supports": [{"on": "edges", "type": "simple"}],
        "loads": [{"type": "compression", "stress": 100}],
        "analysis": analysis,
    })
}

#[test]
fn a_perfect_plate_unloads_to_flat() {
    for (kind, control) in
        [("postbuckling", "arc-length"), ("postbuckling", "load"), ("collapse", "arc-length")]
    {
        let analysis = json!({"type": kind, "control": control, "load_factors": [1, 0]});
        let summary = solve(&square_plate(json!({"E": 210000, "nu": 0.3, "fy": 355}), analysis));
        assert_eq!(summary.critical_points.len(), 2, "{kind}, {control}");
        let path = summary.path;
        let last = path.last().unwrap();
        assert!(last.load_factor == 0.0 && last.max_displacement < 1e-4, "{kind}, {control}");
        assert!(path.iter().all(|step| step.load_factor <= 1.0), "{kind}, {control}");
    }
}

/// Among these, some steps end on the very junction.
#[test]
fn plastic_unloading_passes_a_junction_once_wherever_its_steps_fall() {
    for top in (0..40).map(|i| 0.85 + 0.005 * f64::from(i)) {
        let analysis = json!({"type": "collapse", "load_factors": [top, 0]});
        let mut case = square_plate(json!({"E": 210000, "nu": 0.3, "fy": 690}), analysis);
        case["mesh"]["divisions"] = json!([2, 2]);
        let summary = solve(&case);
        let points = &summary.critical_points;
        assert!(points.len() <= 2, "from {top}: {points:?}");
        assert!(points.iter().all(|point| point.kind == CriticalKind::Bifurcation), "from {top}");
        assert!(
            summary.path.iter().all(|step| step.stable) && summary.peak.is_none(),
            "from {top}"
        );
        assert!(last(&summary).max_displacement < 1e-4, "from {top}");
    }
}

/// A slice of a long tube of radius 500, under the fluid pressure 3 D / R³.
fn tube(load_factors: &[f64]) -> Value {
    let pressure = -3.0 * (210e3 * 125.0 / (12.0 * 0.91)) / 500_f64.powi(3);
    json!({
        "material": {"E": 210e3, "nu": 0.3},
        "geometry": {"type": "section", "length": 100, "thickness": 5, "corner_radius": 500,
                     "shape": {"type": "box", "depth": 1000, "width": 1000}},
        "mesh": {"size": 200, "element": "mitc16"},
        "supports": [{"on": ["left", "right"], "type": "symmetry"}],
        "loads": [{"type": "pressure", "pressure": pressure, "follower": true}],
        "analysis": path_to(load_factors),
        "probes": {"top": [0, 1000, 0], "side": [0, 500, 500]},
    })
}

/// The references are of the inextensible ring, whose curvature changes by p (r² − r₀²) / 2 D,
/// integrated over a quarter by shooting.
#[test]
fn a_tube_under_fluid_pressure_buckles_and_flattens_as_the_elastica_does() {
    let mut case = tube(&[1.05, 1.5]);
    case["supports"].as_array_mut().unwrap().extend([
        json!({"on": [{"y": 0}, {"y": 1000}], "fix": ["uz"]}),
        json!({"on": [{"z": -500}, {"z": 500}], "fix": ["uy"]}),
    ]);
    let summary = solve(&case);
    assert_close(summary.buckling.unwrap().factors[0], 1.0, 1e-3);
    assert_close(summary.critical_points[0].load_factor, 1.0, 1e-3);
    assert!(summary.critical_points.len() == 1 && summary.warnings.is_empty());
    for (factor, inward, outward) in [(1.05, 134.36, 102.31), (1.5, 424.77, 185.43)] {
        let step = summary.path.iter().find(|step| step.load_factor == factor).unwrap();
        let (top, side) = (step.probes["top"].uy, step.probes["side"].uz);
        assert_close(top.min(side), -inward, 5e-3);
        assert_close(top.max(side), outward, 5e-3);
    }
}

#[test]
fn a_tube_whose_oval_may_lie_at_any_angle_is_followed_or_warned_of() {
    let summary = attempt(&tube(&[1.008]));
    let clean = summary.status == Status::Completed && summary.critical_points.len() == 1;
    assert_eq!(summary.critical_points[0].multiplicity, 2);
    assert!(clean || summary.warnings.iter().any(|warning| warning.contains("round tube")));
}

#[test]
fn a_mode_imperfection_comes_from_the_loads_that_buckle_the_plate() {
    let deflection = |stress: f64, factor: f64| {
        let analysis = json!({"type": "postbuckling", "load_factors": [factor]});
        let mut case = square_plate(json!({"E": 210000, "nu": 0.3}), analysis);
        case["loads"][0]["stress"] = json!(stress);
        case["imperfections"] = json!([{"type": "mode", "amplitude": 1}]);
        solve(&case).path.last().unwrap().max_displacement
    };
    assert_close(deflection(-100.0, -1.0), deflection(100.0, 1.0), 1e-5);
}
