//! Whole decks, against beam theory and the cases that they were exported from.

use crate::cases::{assert_close, but, last, solve, steel};
use crate::program::Scratch;
use postbuckle::{Case, Error, Summary, analyse};
use serde_json::Value;
use std::f64::consts::PI;

/// Of the strip.
const RIGIDITY: f64 = 2e5 * 20.0 * 8.0 / 12.0;
const LENGTH: f64 = 200.0;

/// A strip of ten 8-node elements, 200 × 20 × 2, with the node 99 at the middle of its tip. Its
/// elements face -z if it is `reversed`.
fn strip(reversed: bool) -> String {
    let number = |i: usize, j: usize| 100 * (j + 1) + i;
    let mut text = "*NODE\n99, 200, 10, 0\n98, 200, 10, 0\n".to_owned();
    for (i, j) in (0..=20).flat_map(|i| (0..3).map(move |j| (i, j))) {
        text += &format!("{}, {}, {}, 0\n", number(i, j), 10 * i, 10 * j);
    }
    text += "*ELEMENT, TYPE=S8R, ELSET=All\n";
    for element in 0..10 {
        let places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)];
        let node = |(i, j): (usize, usize)| {
            number(2 * element + i, if reversed { 2 - j } else { j }).to_string()
        };
        text += &format!("{}, {}\n", element + 1, places.map(node).join(", "));
    }
    text + "*NSET, NSET=Root\n100, 200, 300\n*NSET, NSET=Tip\n120, 220, 320\n\
            *SURFACE, NAME=End\n10, E2\n*SURFACE, NAME=Top\nAll, SPOS\n\
            *MATERIAL, NAME=Steel\n*ELASTIC\n200000, 0\n*DENSITY\n1e-8\n\
            *SHELL SECTION, ELSET=All, MATERIAL=Steel\n2\n"
}

/// Lines are parted by `|`.
fn attempt(mesh: &str, cards: &str) -> Result<Summary, Error> {
    let scratch = Scratch::new();
    scratch.write("deck.inp", format!("{mesh}{}\n", cards.replace('|', "\n")));
    analyse(&Case::read(scratch.0.join("deck.inp"))?)
}

#[track_caller]
fn cantilever(model: &str, step: &str) -> Summary {
    let cards = format!("*BOUNDARY|Root, ENCASTRE|{model}|*STEP|*STATIC|{step}|*END STEP");
    let summary = attempt(&strip(false), &cards).unwrap();
    assert!(summary.warnings.is_empty(), "{cards}: {:?}", summary.warnings);
    summary
}

#[test]
fn every_way_to_load_the_tip_bends_the_strip_alike() {
    let coupling = "*COUPLING, CONSTRAINT NAME=C, REF NODE=99, SURFACE=End";
    let [kinematic, distributing] =
        ["KINEMATIC", "DISTRIBUTING"].map(|it| format!("{coupling}|*{it}"));
    for (model, step) in [
        ("", "*CLOAD|Tip, 3, 0.5|220, 3, 1|220, 3, 0.5"),
        ("*RIGID BODY, NSET=Tip, REF NODE=99, ROT NODE=98", "*CLOAD|99, 3, 3"),
        ("*RIGID BODY, TIE NSET=Tip, REF NODE=99", "*CLOAD|99, 3, 3"),
        (&kinematic, "*CLOAD|99, 3, 3"),
        (&distributing, "*CLOAD|99, 3, 3"),
        ("*EQUATION|2|Tip, 3, 1, 99, 1, -2", "*CLOAD|99, 1, 6"),
        ("*TRANSFORM, NSET=Tip|0, 0, 5, 1, 0, 0", "*CLOAD|Tip, 1, 0.5|220, 1, 1.5"),
        ("", "*DLOAD|10, EDTRA2, -0.15"),
        ("", "*DSLOAD|End, EDLD, 0.15, 0, 0, 7"),
    ] {
        let summary = cantilever(model, step);
        assert_close(last(&summary).max_displacement, LENGTH.powi(3) / RIGIDITY, 1e-3);
        assert_close(last(&summary).reactions["root"].force[2], -3.0, 1e-8);
    }
}

#[test]
fn pressure_follows_the_order_of_the_nodes() {
    for (step, along_normal) in [("*DLOAD|All, P, 1e-3", 1.0), ("*DSLOAD|Top, P, 1e-3", -1.0)] {
        for (reversed, sense) in [(false, 1.0), (true, -1.0)] {
            let cards = format!("*BOUNDARY|Root, 1, 6|*STEP|*STATIC|{step}|*END STEP");
            let summary = attempt(&strip(reversed), &cards).unwrap();
            let step = last(&summary);
            assert_close(step.reactions["root"].force[2], -4.0 * along_normal * sense, 1e-8);
            assert_close(step.max_displacement, 0.02 * LENGTH.powi(4) / (8.0 * RIGIDITY), 1e-3);
        }
    }
    let heavy = cantilever("", "*DLOAD|All, GRAV, 1e4, 0, 0, -1");
    assert_close(last(&heavy).reactions["root"].force[2], 0.8, 1e-8);
}

/// Euler's loads with the tip free, pinned and clamped.
#[test]
fn a_pinned_body_hinges_the_shell_and_a_tied_one_clamps_it() {
    for (model, factor) in [
        ("*RIGID BODY, TIE NSET=Tip, REF NODE=99", 0.25),
        ("*RIGID BODY, NSET=Tip, REF NODE=99, ROT NODE=98|*BOUNDARY|99, 2, 3|98, 1, 3", 2.0457),
        ("*RIGID BODY, TIE NSET=Tip, REF NODE=99|*BOUNDARY|99, 2, 6", 4.0),
    ] {
        let cards =
            format!("*BOUNDARY|Root, 1, 6|{model}|*STEP|*BUCKLE|1|*CLOAD|99, 1, -1|*END STEP");
        let found = attempt(&strip(false), &cards).unwrap().buckling.unwrap().factors[0];
        assert_close(found, factor * PI * PI * RIGIDITY / (LENGTH * LENGTH), 3e-3);
    }
}

#[test]
fn earlier_steps_preload_a_perturbation() {
    let cards = "*BOUNDARY|Root, 1, 6|*STEP|*STATIC|*DSLOAD|End, EDNOR, 3|*END STEP|\
                 *STEP, PERTURBATION|*BUCKLE|1|*DSLOAD|End, P, 0.025|*END STEP";
    let found = attempt(&strip(false), cards).unwrap().buckling.unwrap().factors[0];
    assert_close(found + 60.0, PI * PI * RIGIDITY / (4.0 * LENGTH * LENGTH), 1e-3);
}

#[test]
fn steps_and_amplitudes_keep_replace_and_remove_loads() {
    let cards = "*BOUNDARY|Root, 1, 6|*AMPLITUDE, NAME=Saw|0, 0, 0.5, 2, 1, 0.5|\
                 *STEP, NLGEOM|*STATIC|*CLOAD, AMPLITUDE=Saw|220, 3, 2|*END STEP|\
                 *STEP|*STATIC|*CLOAD|220, 2, 5|*END STEP|\
                 *STEP|*STATIC|*CLOAD, OP=NEW|220, 1, 7|*END STEP";
    let summary = attempt(&strip(false), cards).unwrap();
    let force = |step: &postbuckle::Step| step.reactions["root"].force.map(|it| -it);
    assert_close(summary.path.iter().map(|it| force(it)[2]).fold(0.0, f64::max), 4.0, 1e-5);
    for (stage, expected) in [(1, [0.0, 0.0, 1.0]), (2, [0.0, 5.0, 1.0]), (3, [7.0, 0.0, 0.0])] {
        let found = force(summary.path.iter().rfind(|it| it.stage == stage).unwrap());
        assert!((0..3).all(|i| (found[i] - expected[i]).abs() < 1e-4), "{found:?} in {stage}");
    }
}

#[test]
fn a_prescribed_rotation_rolls_the_strip_over_two_steps() {
    let cards = "*BOUNDARY|Root, 1, 6|*STEP, NLGEOM|*STATIC|*BOUNDARY|Tip, 5, 5, 0.5|*END STEP|\
                 *STEP|*STATIC|*BOUNDARY|Tip, 5, 5, 1|*CLOAD|220, 1, 1e-6|*END STEP";
    let summary = attempt(&strip(false), cards).unwrap();
    let (sine, cosine) = 1.0_f64.sin_cos();
    assert_close(last(&summary).max_displacement, LENGTH * (1.0 - sine).hypot(1.0 - cosine), 2e-3);
}

/// A bow in the shape of the mode grows by P / (Pcr - P).
#[test]
fn an_imperfection_takes_the_mode_of_the_buckling_deck() {
    let (scratch, half) = (Scratch::new(), PI * PI * RIGIDITY / (8.0 * LENGTH * LENGTH) / 20.0);
    let deck = |model: &str, step: &str| {
        let load = format!("*DSLOAD, FOLLOWER=NO|End, EDNOR, {half}|*END STEP");
        strip(false) + &format!("*BOUNDARY|Root, 1, 6|{model}|{step}|{load}").replace('|', "\n")
    };
    scratch.write("modes.inp", deck("", "*STEP|*BUCKLE|1"));
    scratch.write(
        "path.inp",
        deck(
            "*IMPERFECTION, FILE=modes, STEP=1|1, 0.4",
            "*STEP, NLGEOM|*STATIC, RIKS|0.1, 1, , , 1",
        ),
    );
    let summary = scratch.run("run path.inp --json").exits(0).json();
    let end = summary["path"].as_array().unwrap().last().unwrap();
    assert_close(end["max_displacement"].as_f64().unwrap(), 0.4, 3e-3);
    assert_eq!(summary["warnings"], Value::Array(Vec::new()));
}

#[test]
fn what_calculix_accepts_changes_nothing() {
    let cards = "*BOUNDARY|Root, 1, 6|*STEP|*STATIC|*CLOAD|220, 3, 1|*END STEP";
    let (plain, section) = (strip(false), "*SHELL SECTION, ELSET=All, MATERIAL=Steel\n2\n");
    let expected = last(&attempt(&plain, cards).unwrap()).max_displacement;
    let turned = "*ORIENTATION, NAME=O\n1, 1, 0, 0, 1, 0\n\
                  *SHELL SECTION, ELSET=All,, MATERIAL=Steel, ORIENTATION=O,\n2,\n,\n";
    let layers = "*SHELL SECTION, ELSET=All, COMPOSITE\n1.5, , Steel\n0.5, 3, steel\n";
    for mesh in [
        plain.replace(section, turned),
        plain.replace(section, layers),
        plain.replace(section, &(section.replace('2', "9") + section)),
        format!("*PART, NAME=Strip\n{plain}*END PART\n"),
        plain.to_lowercase().replace('\n', "\r\n"),
    ] {
        assert_close(last(&attempt(&mesh, cards).unwrap()).max_displacement, expected, 1e-9);
    }
}

#[test]
fn what_is_not_read_is_refused_with_its_line() {
    let (load, first) = ("*CLOAD|220, 3, 1|*END STEP", strip(false).lines().count() + 1);
    for (cards, line, words) in [
        ("*FASTENER, INTERACTION NAME=F", 0, "*FASTENER is not read"),
        ("*STEP|*FREQUENCY", 1, "*FREQUENCY is not read"),
        ("*STEP|*STATIC|*CLOAD, FOLLOWER|220, 3, 1", 2, "FOLLOWER is not read"),
        ("*STEP|*STATIC|*DLOAD|All, CENTRIF, 1", 3, "CENTRIF"),
        ("*STEP|*STATIC|*CLOAD|Tips, 3, 1", 3, "no node or node set"),
        ("*STEP|*STATIC|*CLOAD|99, 3, 1", 0, "node 99 is in no element"),
        (
            "*STEP, NLGEOM|*STATIC|*END STEP|*STEP|*STATIC|*BOUNDARY|Tip, 2",
            6,
            "after the first step",
        ),
    ] {
        let error = attempt(&strip(false), &format!("{cards}|{load}")).unwrap_err().to_string();
        let place = format!("line {}:", first + line);
        assert!(error.contains(&place) && error.contains(words), "{error}");
    }
}

#[test]
fn an_exported_deck_runs_back_to_the_answer_of_its_case() {
    let plate = steel(
        r#""geometry": {"type": "plate", "length": 300, "width": 200, "thickness": 2},
           "supports": [{"on": "edges", "type": "simple"}, {"on": "edges", "type": "straight"}],
           "loads": [{"type": "compression", "stress": 100}], "mesh": {"size": 40, "element": "mitc9"},
           "imperfections": [{"type": "sine", "amplitude": 1, "half_waves": [2, 1]}],
           "analysis": {"type": "postbuckling", "load_factors": [1.5, 0.5]}"#,
    );
    let yielding = r#""material": {"E": 210000, "nu": 0.3, "fy": 200, "hardening": 9000, "hardening_rule": "kinematic"},
        "analysis": {"type": "collapse", "load_factors": [1.2, -0.5]}"#;
    let girder = r#""geometry": {"type": "girder", "length": 400, "web": {"clear_depth": 200, "thickness": 2},
                                 "flanges": {"width": 80, "thickness": 8}},
        "supports": [], "imperfections": [], "loads": [{"type": "bending", "moment": 1e7}],
        "analysis": {"type": "linear"}"#;
    let sprung = r#""supports": [{"on": "left", "type": "rigid", "fix": ["ux", "uy", "uz", "rx", "rz"], "spring": {"ry": 1e5}},
                                 {"on": "right", "spring": {"uz": 0.01}}],
        "imperfections": [], "loads": [{"type": "pressure", "pressure": 1e-4}], "analysis": {"type": "linear"}"#;
    for case in [but(&plate, yielding), but(&plate, girder), but(&plate, sprung), plate] {
        let scratch = Scratch::with(&case);
        scratch.run("export case.json").exits(0);
        let back = analyse(&Case::read(scratch.0.join("case.out/calculix.inp")).unwrap()).unwrap();
        let own = solve(&case);
        assert_close(last(&back).max_displacement, last(&own).max_displacement, 5e-3);
        assert_close(last(&back).load_factor, last(&own).load_factor, 1e-9);
    }
}
