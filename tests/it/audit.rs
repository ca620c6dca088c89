//! Reactions, cuts and the audit, against statics.

use crate::cases::{assert_close, assert_warns, but, last, refusal, solve, solve_quietly, steel};
use crate::program::Scratch;
use serde_json::Value;

/// Under a uniform 1 on its top flange, and with 30 000 along it.
fn beam() -> Value {
    steel(
        r#""geometry": {"type": "section", "length": 2000, "thickness": 6,
                        "shape": {"type": "i", "depth": 200, "width": 100}},
           "mesh": {"size": 250}, "analysis": {"type": "linear"},
           "supports": [{"on": "left", "type": "pinned", "fix": ["ux"], "name": "A"},
                        {"on": "right", "type": "pinned", "name": "B"}],
           "loads": [{"type": "force", "on": {"y": 200, "z": 0}, "force": [0, -2000, 0]},
                     {"type": "force", "on": "right", "force": [-30000, 0, 0]}],
           "cuts": {"third": {"x": 700}}"#,
    )
}

#[test]
fn reactions_and_cuts_are_those_of_statics() {
    let summary = solve_quietly(&beam());
    let step = last(&summary);
    let (left, cut) = (step.reactions["A"], step.cuts["third"]);
    for (found, statics) in [
        (left.force[0], 30000.0),
        (left.force[1], 1000.0),
        (step.reactions["B"].force[1], 1000.0),
        (cut.force[0], -30000.0),
        (cut.force[1], -300.0),
        (cut.moment[2], 700.0 * 1300.0 / 2.0),
    ] {
        assert_close(found, statics, 1e-8);
    }
    assert!(left.moment.iter().all(|it| it.abs() < 1e-3), "{left:?}");
    let audit = summary.audit.unwrap();
    assert!(audit.out_of_balance + audit.force_imbalance + audit.moment_imbalance < 1e-10);
}

#[test]
fn a_cut_has_the_moment_of_the_deformed_shape() {
    let case = but(
        &beam(),
        r#""analysis": {"type": "postbuckling", "load_factors": [5], "modes": 0},
           "probes": {"centroid": [700, 100, 0]},
           "loads": [{"type": "axial", "force": 30000}, {"type": "bending", "moment": 1e6}]"#,
    );
    let summary = solve(&case);
    let step = last(&summary);
    let added = step.cuts["third"].moment[2] - 5e6;
    assert_close(added, -150e3 * step.probes["centroid"].uy, 0.01);
    assert_close(step.cuts["third"].force[0], -150e3, 1e-6);
    assert!(summary.audit.unwrap().moment_imbalance < 1e-6);
}

#[test]
fn springs_and_edges_that_meet_share_the_reactions() {
    let case = steel(
        r#""geometry": {"type": "plate", "length": 500, "width": 500, "thickness": 5},
           "mesh": {"divisions": [4, 4]}, "analysis": {"type": "linear"},
           "supports": [{"on": ["left", "right"], "type": "simple", "name": "ends"},
                        {"on": ["top", "bottom"], "type": "simple", "name": "sides"},
                        {"on": "plate", "spring": {"uz": 0.01}, "name": "bed"}],
           "loads": [{"type": "pressure", "pressure": 0.01}]"#,
    );
    let summary = solve_quietly(&case);
    let lift = |name: &str| last(&summary).reactions[name].force[2];
    assert_close(lift("ends"), lift("sides"), 1e-8);
    assert_close(lift("ends") + lift("sides") + lift("bed"), -2500.0, 1e-8);
    assert!(lift("bed") < -100.0);
}

#[test]
fn a_load_that_a_support_takes_is_named_with_it() {
    let plate = steel(
        r#""geometry": {"type": "plate", "length": 500, "width": 500, "thickness": 5},
           "mesh": {"divisions": [4, 4]}, "analysis": {"type": "linear"},
           "supports": [{"on": "edges", "type": "simple"}, {"on": "left", "fix": ["ux"]}],
           "loads": [{"type": "compression", "stress": 10}, {"type": "pressure", "pressure": 0.01}]"#,
    );
    solve_quietly(&plate);
    let both_ends = but(
        &plate,
        r#""supports": [{"on": "edges", "type": "simple"}, {"on": ["left", "right"], "fix": ["ux"]}]"#,
    );
    let shares = solve(&both_ends).audit.unwrap().shares;
    assert_eq!([&shares[0].load, &shares[0].taken_by], ["loads.0", "supports.1"]);
    assert_close(shares[0].share, 1.0, 1e-9);
    assert_warns(&both_ends, "takes 100 % of loads.0");
    let on_an_edge = r#""loads": [{"type": "force", "on": "top", "force": [0, 0, 5]}]"#;
    assert_warns(&but(&plate, on_an_edge), "takes 100 % of loads.0");
}

#[test]
fn faulty_names_and_cuts_are_refused() {
    let mut twice = beam();
    twice["supports"][1]["name"] = "A".into();
    assert!(refusal(&twice).starts_with("supports.1.name"));
    for cut in [r#"{"x": 3000}"#, r#"{"x": 5, "y": 5}"#, "{}"] {
        let case = but(&beam(), &format!(r#""cuts": {{"c": {cut}}}"#));
        assert!(refusal(&case).starts_with("cuts.c"), "{cut}");
    }
}

#[test]
fn the_table_and_the_report_show_reactions_and_cuts() {
    let scratch = Scratch::with(&beam());
    scratch.run("run case.json").exits(0);
    assert!(scratch.read("case.out/path.csv").contains("reactions.B.mz,cuts.third.fx"));
    let report = scratch.read("case.out/report.html");
    assert!(report.contains("Audit") && report.contains("supports.1") && report.contains("third"));
}
