//! The error that `mesh.tolerance` estimates, beside the true one.
//!
//! The published references are of thin-plate theory, of a few figures or of other models, and
//! differ from our theory by more than most meshes do. So a validation problem's truth is a much
//! finer mesh. Simply supported plates are added, as they have a closed form with shear in it.

use super::catalogue;
use crate::{Case, Status, Summary, analyse};
use serde_json::{Value, json};
use std::cell::RefCell;
use std::f64::consts::PI;

/// Loose enough that most problems stop at two meshes, where the estimate knows least.
const BUCKLING_TOLERANCE: f64 = 0.01;
const PEAK_TOLERANCE: f64 = 0.02;
/// The true mesh is three times finer, or twice for a peak or where it would pass this.
const MOST_UNKNOWNS: usize = 200_000;

thread_local! {
    /// The cases that this thread's problems have solved, and whether each had a peak.
    static SOLVED: RefCell<Vec<(Value, bool)>> = const { RefCell::new(Vec::new()) };
}

/// Keeps a case if it has a buckling factor or a peak.
pub(super) fn note(case: &Value, summary: &Summary) {
    let (mut case, peaks) = (case.clone(), summary.peak.is_some());
    if !peaks && !summary.path.is_empty() {
        // The path has nothing to settle, and would take most of the time.
        case["analysis"] = json!({"type": "buckling", "modes": 1});
        (case["imperfections"], case["probes"]) = (json!([]), json!({}));
    }
    if peaks || summary.buckling_factor().is_some() {
        SOLVED.with_borrow_mut(|solved| solved.push((case, peaks)));
    }
}

#[derive(Default)]
struct Survey {
    /// Each true error over its estimate.
    ratios: Vec<f64>,
}

impl Survey {
    /// An answer with no estimate or no truth counts as a miss.
    fn compare(&mut self, name: &str, settled: &Summary, factors: &[f64], peak: Option<f64>) {
        let error = |found: f64, truth: Option<f64>| {
            truth.map_or(f64::INFINITY, |truth| (found / truth - 1.0).abs())
        };
        let buckling = settled.buckling.as_ref().filter(|it| !it.factors.is_empty()).map(|it| {
            let each = it.factors.iter().enumerate();
            let errors = each.map(|(i, &factor)| error(factor, factors.get(i).copied()));
            ("buckling", errors.fold(0.0, f64::max), it.error_estimate)
        });
        let peak =
            settled.peak.as_ref().map(|it| ("peak", error(it.load, peak), it.error_estimate));
        for (answer, error, estimate) in buckling.into_iter().chain(peak) {
            let ratio = estimate.map_or(f64::INFINITY, |estimate| error / estimate);
            let (dofs, estimate) = (settled.dofs, estimate.unwrap_or(f64::NAN));
            let unsettled = if settled.status == Status::Completed { "" } else { "  not settled" };
            println!(
                "{name:42}{answer:9}{dofs:8}{error:9.1e}{estimate:9.1e}{ratio:7.2}{unsettled}"
            );
            self.ratios.push(ratio);
        }
    }

    fn conclude(self) {
        let mut ratios = self.ratios;
        ratios.sort_by(f64::total_cmp);
        let (count, covered) = (ratios.len(), ratios.iter().filter(|&&it| it <= 2.0).count());
        let (median, greatest) = (ratios[count / 2], ratios[count - 1]);
        println!("{covered} of {count} errors are within twice their estimate.");
        println!("Error over estimate: median {median:.2}, greatest {greatest:.2}.");
        assert!(100 * covered >= 95 * count);
    }
}

fn solve(case: &Value, key: &str, value: f64) -> Summary {
    let mut case = case.clone();
    case["mesh"][key] = json!(value);
    Case::from_json(&case.to_string()).and_then(|case| analyse(&case)).unwrap()
}

/// A plate in compression, and its buckling factor by Mindlin's theory.
fn simply_supported(aspect: f64, element: &str) -> (Value, f64) {
    let (width, thickness, modulus) = (1000.0, 5.0_f64, 210e3);
    let rigidity = modulus * thickness.powi(3) / (12.0 * 0.91);
    let shear = 5.0 / 6.0 * thickness * modulus / 2.6;
    let stresses = (1..8).map(|half_waves| {
        let along = (f64::from(half_waves) * PI / (aspect * width)).powi(2);
        let both = along + (PI / width).powi(2);
        rigidity * both * both / (thickness * along * (1.0 + rigidity * both / shear))
    });
    let case = json!({
        "material": {"E": modulus, "nu": 0.3},
        "geometry":
            {"type": "plate", "length": aspect * width, "width": width, "thickness": thickness},
        "mesh": {"element": element},
        "supports": [{"on": "edges", "type": "simple"}],
        "loads": [{"type": "compression", "stress": 1}],
        "analysis": {"type": "buckling", "modes": 1},
    });
    (case, stresses.fold(f64::INFINITY, f64::min))
}

#[test]
fn estimates_cover_the_error_against_a_closed_form() {
    let mut survey = Survey::default();
    for element in ["mitc4", "mitc9", "mitc16"] {
        for aspect in [0.5, 1.0, 1.76, 3.0] {
            let (case, exact) = simply_supported(aspect, element);
            let settled = solve(&case, "tolerance", 0.002);
            survey.compare(&format!("{element}, aspect {aspect}"), &settled, &[exact], None);
        }
    }
    survey.conclude();
}

/// The true meshes are narrow enough across the plates to take in the layers.
#[test]
fn estimates_take_in_the_layers_of_free_edges_and_folds() {
    let mut outstand = simply_supported(3.0, "mitc16").0;
    outstand["supports"][0]["on"] = json!(["left", "right", "bottom"]);
    let mut soft = simply_supported(1.0, "mitc16").0;
    soft["supports"] = json!([{"on": "edges", "fix": ["uz"]}]);
    soft["geometry"]["thickness"] = json!(25);
    let mut tube = simply_supported(1.0, "mitc16").0;
    let shape = json!({"type": "box", "depth": 1000, "width": 1000});
    tube["geometry"] = json!({"type": "section", "length": 1000, "thickness": 40, "shape": shape});
    tube["supports"] = json!([{"on": ["left", "right"], "fix": ["uy", "uz"]}]);
    for (case, fine) in [
        (outstand, json!({"divisions": [4, 100]})),
        (soft, json!({"size": 50})),
        (tube, json!({"size": 100})),
    ] {
        let found = solve(&case, "tolerance", 0.1).buckling.unwrap();
        let mut resolved = case;
        resolved["mesh"] = fine;
        resolved["mesh"]["element"] = json!("mitc16");
        let truth = solve(&resolved, "refinement", 1.0).buckling_factor().unwrap();
        let ratio = (found.factors[0] / truth - 1.0) / found.error_estimate.unwrap();
        println!("{ratio:.2} of the estimate for {}", resolved["geometry"]);
        assert!((0.4..1.2).contains(&ratio));
    }
}

#[test]
fn a_tolerance_that_edge_layers_put_out_of_reach_fails_early() {
    let mut soft = simply_supported(1.0, "mitc16").0;
    soft["supports"] = json!([{"on": "edges", "fix": ["uz"]}]);
    let summary = solve(&soft, "tolerance", 1e-4);
    assert_eq!((summary.status, summary.mesh_trials.len()), (Status::Failed, 2));
    assert!(summary.message.unwrap().contains("cannot settle"));
}

#[test]
#[ignore = "takes some ten minutes of one core"]
fn estimates_cover_the_error_over_the_validation_set() {
    println!("\n{:51}unknowns    error estimate  ratio", "");
    let (mut survey, mut seen) = (Survey::default(), Vec::new());
    for problem in catalogue() {
        (problem.solve)().unwrap();
        for (case, peaks) in SOLVED.take() {
            if seen.contains(&case) {
                continue;
            }
            let tolerance = if peaks { PEAK_TOLERANCE } else { BUCKLING_TOLERANCE };
            let settled = solve(&case, "tolerance", tolerance);
            let finer = if peaks || 9 * settled.dofs > MOST_UNKNOWNS { 2.0 } else { 3.0 };
            let last = settled.mesh_trials.last().unwrap();
            let truth = solve(&case, "refinement", finer * last.refinement);
            let factors = truth.buckling.map(|buckling| buckling.factors).unwrap_or_default();
            survey.compare(&problem.name, &settled, &factors, truth.peak.map(|peak| peak.load));
            seen.push(case);
        }
    }
    survey.conclude();
}
