//! Studies that answer questions, against the closed forms of plate buckling.

use crate::cases::{assert_close, euler_stress, steel};
use crate::program::Scratch;
use serde_json::{Value, json};

/// Of a square plate, 100 wide and 1 thick.
fn study(mut keys: Value) -> Scratch {
    keys["case"] = steel(
        r#""geometry": {"type": "plate", "length": 100, "width": 100, "thickness": 1},
           "supports": [{"on": "edges", "type": "simple"}],
           "loads": [{"type": "compression", "stress": 100},
                     {"type": "compression", "stress": 1e-9, "direction": "y"}],
           "analysis": {"type": "buckling", "modes": 1}"#,
    );
    keys["keep"] = "summary".into();
    let scratch = Scratch::new();
    scratch.write("study.json", keys);
    scratch
}

fn column(scratch: &Scratch, file: &str, heading: &str) -> Vec<f64> {
    let table = scratch.read(&format!("study.out/{file}.csv"));
    let mut rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let j = rows.next().unwrap().iter().position(|&it| it == heading).expect(heading);
    rows.map(|row| row[j].parse().unwrap_or(f64::NAN)).collect()
}

#[test]
fn linked_keys_follow_their_formulas() {
    let scratch = study(json!({
        "vary": {"geometry.width": [100, 300], "slenderness": [100, 200]},
        "link": {"geometry.length": "2 * width", "geometry.thickness": "geometry.length / 2e0 / slenderness"},
    }));
    scratch.run("sweep study.json").exits(0);
    assert_eq!(column(&scratch, "results", "geometry.thickness"), [1.0, 0.5, 3.0, 1.5]);
    let stresses = column(&scratch, "results", "buckling_factor").into_iter().map(|it| 100.0 * it);
    for (found, slenderness) in stresses.zip([100.0, 200.0, 100.0, 200.0]) {
        assert_close(found, 4.0 * euler_stress(210e3, slenderness), 2e-3);
    }
    let misspelt = study(json!({"link": {"geometry.length": "2 * wdith"}}));
    misspelt.run("sweep study.json").exits(2).says("link.geometry.length: has \"wdith\"");
    let labelled =
        study(json!({"table": "t.csv", "labels": ["width"], "link": {"geometry.length": "width"}}));
    labelled.write("t.csv", "width,material.E\nunknown,200000\n");
    labelled.run("sweep study.json").exits(2).says("has \"width\"");
}

#[test]
fn the_interaction_of_two_compressions_is_a_straight_line() {
    let keys = ["loads.0.stress", "loads.1.stress"];
    let scratch = study(json!({"interaction": {"keys": keys, "count": 4}}));
    scratch.write("study.json", scratch.read("study.json").replace("1e-9", "50"));
    scratch.run("sweep study.json").exits(0);
    let [x, y] = keys.map(|key| column(&scratch, "results", &format!("at_failure.{key}")));
    assert_eq!([y[0], x[3]], [0.0; 2]);
    x.iter().zip(y).for_each(|(x, y)| assert_close(x + y, 4.0 * euler_stress(210e3, 100.0), 2e-3));
    assert!(scratch.read("study.out/plots/interaction.svg").contains(keys[1]));
}

#[test]
fn the_statistics_are_those_of_the_samples() {
    let scratch = study(json!({"samples": {"count": 20, "vary": {
        "material.E": {"type": "normal", "mean": 210e3, "sd": 1e4},
    }}}));
    scratch.run("sweep study.json").exits(0);
    let mean = column(&scratch, "results", "material.E").iter().sum::<f64>() / 20.0;
    assert_close(column(&scratch, "statistics", "mean")[0], 0.04 * euler_stress(mean, 100.0), 2e-3);
    assert_eq!(column(&scratch, "statistics", "sensitivity.material.E")[0], 1.0);
    scratch.run("report study.out --out again").exits(0);
    assert!(scratch.read("again/report.html").contains("Histogram of buckling_factor"));
}

#[test]
fn the_thinnest_plate_that_does_not_buckle_is_found_once() {
    let scratch = study(json!({
        "vary": {"loads.0.stress": [200, 1]},
        "solve": {"key": "geometry.thickness", "from": 0.5, "to": 3, "result": "buckling_factor", "tolerance": 1e-3},
    }));
    assert!(scratch.run("sweep study.json").exits(1).out.contains("widen solve.from"));
    let found = column(&scratch, "results", "geometry.thickness");
    assert_close(found[0], (50.0 / euler_stress(210e3, 100.0)).sqrt(), 3e-3);
    assert!(found[1].is_nan());
    assert!((1.0..=1.001).contains(&column(&scratch, "results", "buckling_factor")[0]));
    scratch.run("sweep study.json").exits(1).says("skipping 2 finished");
}
