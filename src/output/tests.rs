use super::record::{FILE_NAME, Header, Kind, Record};
use super::run::Run;
use super::{csv, lock, table};
use crate::analysis::summary::{Status, Step, Summary};
use crate::analysis::{Job, observer::Observer};
use crate::case::Case;
use serde_json::json;
use std::{cell::Cell, fs};

#[test]
fn a_record_cut_or_damaged_anywhere_gives_the_steps_before_that() {
    let folder = std::env::temp_dir().join(format!("postbuckle-record-{}", std::process::id()));
    let path = folder.join(FILE_NAME);
    fs::create_dir_all(&folder).unwrap();
    let mut record = Record::open(&folder).unwrap();
    record
        .start(&Header { case: String::new(), summary: Summary::default(), fields: false })
        .unwrap();
    let mut ends = Vec::new();
    for load_factor in [0.1, 0.2, 0.3] {
        record.append(Kind::Step, &Step { load_factor, ..Step::default() }).unwrap();
        ends.push(fs::metadata(&path).unwrap().len() as usize);
    }
    assert!(lock::is_held(&path) && Record::open(&folder).is_err());
    drop(record);

    let whole = fs::read(&path).unwrap();
    let factors = |bytes: &[u8]| {
        fs::remove_file(&path).and_then(|()| fs::write(&path, bytes)).unwrap();
        let steps = Record::open(&folder).unwrap().steps().unwrap();
        steps.iter().map(|step| step.load_factor).collect::<Vec<_>>()
    };
    assert_eq!(factors(&whole), [0.1, 0.2, 0.3]);
    for at in 0..whole.len() {
        let before = &[0.1, 0.2, 0.3][..ends.iter().filter(|&&end| end <= at).count()];
        let mut damaged = whole.clone();
        damaged[at] ^= 1 << (at % 8);
        assert_eq!(factors(&whole[..at]), before, "cut at {at}");
        assert_eq!(factors(&damaged), before, "damaged at {at}");
    }
    fs::remove_dir_all(folder).unwrap();
}

/// Says to stop from its `after`th asking on.
struct Stopper {
    after: usize,
    asked: Cell<usize>,
}

impl Observer for Stopper {
    fn interrupted(&self) -> bool {
        self.asked.replace(self.asked.get() + 1) >= self.after
    }
}

#[test]
fn a_run_stopped_wherever_it_can_be_resumes_to_the_same_result() {
    let folder = std::env::temp_dir().join(format!("postbuckle-stops-{}", std::process::id()));
    let case = Case::from_json(include_str!("../../meshes/plate.json")).unwrap();
    let case = case.with("mesh", r#"{"divisions": [2, 2], "element": "mitc9"}"#).unwrap();
    let solve = |after| {
        let (job, mut stopper) =
            (Job::prepare(&case).unwrap(), Stopper { after, asked: Cell::new(0) });
        let summary = Run::new(&case, &folder, true).solve(&case, job, &mut stopper).unwrap();
        Summary { timings: Default::default(), ..summary }
    };
    let undisturbed = format!("{:?}", solve(usize::MAX));
    fs::remove_dir_all(&folder).unwrap();
    let mut steps = 0;
    // Each resumed run is also stopped at once, while it finds the imperfection's mode again.
    for after in (1..).flat_map(|after| [after, 0]) {
        let summary = solve(after);
        assert!(summary.path.len() >= steps, "steps were lost at asking {after}");
        steps = summary.path.len();
        if summary.status != Status::Interrupted {
            assert_eq!(format!("{summary:?}"), undisturbed);
            break;
        }
    }
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn text_in_csv_stays_text() {
    let mut row = Vec::new();
    let cells =
        [json!(-1.5), json!("=1+2"), json!("a,\"b\"\n"), json!(null), json!([1, 2]), json!(" @x")];
    csv::write_row(&mut row, cells).unwrap();
    assert_eq!(String::from_utf8(row).unwrap(), "-1.5,'=1+2,\"a,\"\"b\"\"\n\",,\"[1,2]\",' @x\n");
}

#[test]
fn figures_have_five_digits() {
    let figures = [0.0, 0.999_999_9, -12.345_67, 123_456.7, 1.5e-9].map(table::figure);
    assert_eq!(figures, ["0", "1.0000", "-12.346", "123457", "1.5000e-9"]);
}
