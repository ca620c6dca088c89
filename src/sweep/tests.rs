use super::study::Study;
use crate::case::read::Document;
use crate::error::Result;
use crate::formats::json;
use crate::{fuzz, text};
use serde_json::{Value, json};

fn parse(text: &str) -> Result<Study> {
    Study::new(Document {
        json: json::parse(text, "study")?,
        folder: "".into(),
        warnings: Vec::new(),
    })
}

fn study(keys: &str) -> Result<Study> {
    parse(&format!(r#"{{"case": {{"loads": [{{"stress": 1}}]}}, {keys}}}"#))
}

fn column(keys: &str, j: usize) -> Vec<Value> {
    let study = study(keys).unwrap();
    (0..study.count()).map(|i| study.values(i).swap_remove(j)).collect()
}

#[test]
fn a_grid_has_every_combination_with_the_last_key_fastest() {
    let study =
        study(r#""vary": {"geometry.thickness": [3, 4], "loads.0.stress": [10, 20, 30]}"#).unwrap();
    assert_eq!(study.count(), 6);
    let fifth = json!({"loads": [{"stress": 20}], "geometry": {"thickness": 4}});
    assert_eq!(study.case(4, None).0.unwrap().json, fifth);
}

#[test]
fn ranges_give_the_numbers_that_a_user_would_type() {
    for (range, expected) in [
        (r#""from": -0.3, "to": 0.3, "step": 0.1"#, json!([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3])),
        (r#""from": 10, "to": 1, "step": -4"#, json!([10, 6, 2])),
        (r#""from": 1, "to": 2, "count": 3"#, json!([1, 1.5, 2])),
        (r#""from": 0.01, "to": 10, "count": 4, "spacing": "log""#, json!([0.01, 0.1, 1, 10])),
    ] {
        assert_eq!(
            Value::from(column(&format!(r#""vary": {{"material.E": {{{range}}}}}"#), 0)),
            expected
        );
    }
}

fn samples(count: usize, seed: u32) -> String {
    format!(
        r#""samples": {{"count": {count}, "seed": {seed}, "vary": {{
            "material.E": {{"type": "normal", "mean": 10, "sd": 2}},
            "material.fy": {{"type": "lognormal", "mean": 10, "sd": 2}},
            "material.nu": {{"type": "uniform", "from": 4, "to": 16}},
            "geometry.width": {{"type": "choice", "values": [7, 13]}}}}}}"#
    )
}

#[test]
fn samples_have_their_mean_and_scatter_and_are_independent() {
    const COUNT: usize = 10_000;
    // Four standard errors.
    let margin = 4.0 / (COUNT as f64).sqrt();
    let mean =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / COUNT as f64;
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for (j, sd) in [2.0, 2.0, 12_f64.sqrt(), 3.0].into_iter().enumerate() {
        let values = column(&samples(COUNT, 1), j);
        let standard: Vec<f64> = values.iter().map(|x| (x.as_f64().unwrap() - 10.0) / sd).collect();
        assert!(mean(&standard, &[1.0; COUNT]).abs() < margin, "mean of column {j}");
        assert!((mean(&standard, &standard).sqrt() - 1.0).abs() < margin, "scatter of column {j}");
        assert!(mean(&standard, &standard[1..]).abs() < margin, "neighbours in column {j}");
        assert!(columns.iter().all(|other| mean(other, &standard).abs() < margin), "column {j}");
        columns.push(standard);
    }
}

#[test]
fn more_samples_keep_the_earlier_ones_and_another_seed_does_not() {
    assert_eq!(column(&samples(5, 1), 0), column(&samples(50, 1), 0)[..5]);
    assert_ne!(column(&samples(5, 1), 0), column(&samples(5, 2), 0));
}

#[test]
fn unsound_studies_are_refused() {
    let huge = r#"{"from": 1, "to": 2, "step": 1e-25}"#;
    for (keys, expected) in [
        (
            r#""vary": {"geomtry.width": [1]}"#,
            r#"vary.geomtry.width: is not a key path of a case; did you mean "geometry""#,
        ),
        (r#""vary": {"material.E": []}"#, "vary.material.E: is an empty list"),
        (r#""vary": {"material.E": 3}"#, "vary.material.E: is 3, but must be a list or an object"),
        (
            r#""vary": {"material.E": {"from": 1, "to": 2, "step": -1}}"#,
            "vary.material.E.step: is -1",
        ),
        (r#""vary": {"material.E": [1], "Material": [{}]}"#, "would replace material.E"),
        (
            &format!(r#""vary": {{"material.E": {huge}, "material.nu": {huge}}}"#),
            "past the limit of 1000000",
        ),
        (r#""time_limit": 0"#, "time_limit: is 0"),
    ] {
        let message = study(keys).err().expect(keys).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mutated_studies_give_an_error_or_cases() {
    let sound = format!(
        r#"{{"case": {{"loads": [{{}}]}}, "time_limit": 5, {}, "vary": {{"loads.0.psi": [1, 0],
            "geometry.length": {{"from": 1, "to": 2, "step": 0.5}},
            "geometry.thickness": {{"from": 1, "to": 9, "count": 3, "spacing": "log"}}}}}}"#,
        samples(3, 1)
    );
    let (mut random, mut cases) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..fuzz::rounds(5000) {
        let text = text::decode(&fuzz::mutate(&sound, &mut random), "study");
        if let Ok(study) = text.and_then(|text| parse(&text.contents)) {
            let index = random.usize(..study.count());
            assert_eq!(study.values(index).len(), study.columns.len());
            cases += usize::from(study.case(index, None).0.is_ok());
        }
    }
    assert!(cases > 200, "only {cases} mutants got as far as a case");
}
