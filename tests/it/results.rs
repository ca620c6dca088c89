//! `results.hdf`, read back with `rust-hdf5`. With the feature `libhdf5` the reference library
//! wrote it; the opposite pairing is in `scripts/check_results.py`.

use crate::program::{Scratch, small_path};
use postbuckle::Case;
use rust_hdf5::H5File;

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
