//! `results.hdf`, read back with `rust-hdf5`. With the feature `libhdf5` the reference library
//! wrote it; the opposite pairing is in `scripts/check_results.py`.

use crate::program::{Scratch, small_path};
use postbuckle::Case;
use rust_hdf5::H5File;
use serde_json::json;

/// A dataset of the `/VTKHDF` group of the results in a folder, if there is one.
fn vtk(scratch: &Scratch, folder: &str, name: &str) -> Option<Vec<f64>> {
    let file = H5File::open(scratch.0.join(folder).join("results.hdf")).unwrap();
    Some(file.dataset(&format!("VTKHDF/{name}")).ok()?.read_raw().unwrap())
}

fn bytes(scratch: &Scratch, folder: &str) -> usize {
    scratch.0.join(folder).join("results.hdf").metadata().unwrap().len() as usize
}

#[test]
fn the_file_has_a_frame_for_the_unloaded_state_and_each_step() {
    let scratch = Scratch::new();
    let case =
        Case::from_json(&small_path(2).to_string()).unwrap().with("title", "Träger").unwrap();
    let summary = postbuckle::run(&case, &scratch.0).unwrap();
    let file = H5File::open(scratch.0.join("results.hdf")).unwrap();
    let read = |name: &str| file.dataset(name).unwrap().read_raw::<f64>().unwrap();
    assert!(file.attr_string("case").unwrap().contains("Träger"));
    assert_eq!(file.dataset("probes/name").unwrap().read_strings().unwrap(), ["A"]);

    let points = read("VTKHDF/Points");
    let centre = points.chunks(3).position(|point| point == [500.0, 500.0, 0.0]).unwrap();
    let (factors, displacement) = (read("path/load_factor"), read("VTKHDF/PointData/displacement"));
    let frames: Vec<&[f64]> = displacement.chunks(points.len()).collect();
    assert_eq!([factors.len(), frames.len()], [summary.path.len() + 1; 2]);
    assert!(factors[0] == 0.0 && frames[0].iter().all(|&x| x == 0.0));
    for (i, step) in summary.path.iter().enumerate() {
        assert_eq!(factors[i + 1], step.load_factor);
        assert!((frames[i + 1][3 * centre + 2] - step.probes["A"].uz).abs() < 1e-9);
    }
    assert!(frames[frames.len() - 1][3 * centre + 2] > 1.0);
    assert!((read("VTKHDF/PointData/mode_1")[3 * centre + 2] - 1.0).abs() < 1e-6);

    let again = postbuckle::resume(&case, &scratch.0).unwrap();
    assert_eq!(again.timings.total, summary.timings.total, "a finished run is not repeated");
}

#[test]
fn the_peak_or_else_the_last_state_is_a_field_of_its_own() {
    let scratch = Scratch::with(&small_path(2));
    scratch.write("roof.json", include_str!("../../meshes/hinged-roof.json"));
    for (case, prefix) in [("case", "last"), ("roof", "peak")] {
        let mesh = r#"mesh={"element":"mitc9","divisions":[4,4]}"#;
        let line = format!("run {case}.json --json -o out --set {mesh}");
        let summary = scratch.run(&line).exits(0).json();
        let last = summary["path"].as_array().unwrap().len();
        let frame = summary["peak"]["step"].as_u64().map_or(last, |step| step as usize + 1);
        assert_eq!(frame < last, prefix == "peak");
        for name in ["displacement", "top_stress"] {
            let state = vtk(&scratch, "out", &format!("PointData/{prefix}_{name}")).unwrap();
            let frames = vtk(&scratch, "out", &format!("PointData/{name}")).unwrap();
            assert!(frames.chunks(state.len()).nth(frame) == Some(&state), "{prefix}_{name}");
        }
    }
}

#[test]
fn a_case_keeps_only_the_fields_and_steps_that_it_asks_for() {
    let mut case = small_path(30);
    let scratch = Scratch::with(&case);
    let last = scratch.run("run case.json --json -o all").json()["path"].as_array().unwrap().len();
    case["output"] =
        json!({"fields": ["displacement", "membrane_stress"], "every": 20, "steps": [3]});
    scratch.write("case.json", case);
    scratch.run("run case.json -o some").exits(0);
    assert_eq!(scratch.read("some/path.csv"), scratch.read("all/path.csv"));
    // Two of seven fields would take more than this, if the frames left out took room.
    assert!(bytes(&scratch, "some") < bytes(&scratch, "all") / 4);
    assert!(vtk(&scratch, "some", "PointData/rotation").is_none());

    let kept = [0, 3, 20, last];
    assert_eq!(vtk(&scratch, "some", "Steps/Values").unwrap(), kept.map(|it| it as f64));
    let size = vtk(&scratch, "all", "Points").unwrap().len();
    let [all, some] =
        ["all", "some"].map(|it| vtk(&scratch, it, "PointData/displacement").unwrap());
    assert_eq!(all.len(), some.len());
    for (frame, (all, some)) in all.chunks(size).zip(some.chunks(size)).enumerate() {
        assert!(if kept.contains(&frame) { all == some } else { some.iter().all(|x| x.is_nan()) });
    }

    let report = scratch.read("some/report.html");
    scratch.run("report some").exits(0);
    assert!(report == scratch.read("some/report.html"));
    scratch.run("report some --step 4").exits(2).says("the nearest are 3 and 20");
    scratch.run(r#"run case.json -o one --set output.fields=["rotation"]"#).exits(0);
    assert!(scratch.read("one/report.html").contains("Membrane stress"));
    scratch.run("report one").exits(2).says("left out displacement");
    scratch.run("run case.json --set output.every=0").exits(2).says("output.every: is 0");
    scratch.run(r#"run case.json --set output.fields=["stress"]"#).exits(2).says("top_stress");
}

#[test]
fn large_fields_are_compressed_without_loss() {
    let scratch = Scratch::with(&small_path(700));
    scratch.run("run case.json -o all --quiet --set mesh.element=mitc16").exits(0);
    let displacement = vtk(&scratch, "all", "PointData/displacement").unwrap();
    // There are seven such fields.
    assert!(bytes(&scratch, "all") < 6 * size_of_val(&displacement[..]));
    // The report proves what it reads against checksums taken before the compression.
    scratch.run("report all --step 1,350,700").exits(0);
}
