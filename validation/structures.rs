//! Cylinders, shaped webs and built-up members on their default meshes, against CalculiX.
//!
//! `structures.json` holds the cases and the factors that `scripts/compare_structures.py` gets from
//! CalculiX, with decks of its own.

use super::check::{Check, Comparison, buckling_factor, solve};
use super::problem::ReferenceProblem;
use serde::Deserialize;

const SOURCE: &str = "CalculiX 2.20, S8R elements, by scripts/compare_structures.py";
/// CalculiX makes solids of shells and joins them at folds by stiff knots, and its meshes here are
/// of modest size.
const TOLERANCE: f64 = 0.02;

#[derive(Deserialize)]
struct RecordedStructure {
    name: String,
    calculix: f64,
    case: serde_json::Value,
}

pub(super) fn problems() -> Vec<ReferenceProblem> {
    let structures: Vec<RecordedStructure> =
        serde_json::from_str(include_str!("structures.json")).expect("the file is compiled in");
    let problem = |RecordedStructure { name, calculix, case }| {
        ReferenceProblem::new(name, SOURCE, move || {
            let summary = solve(&case)?;
            let factor = buckling_factor(&summary);
            let check = Check::value("buckling factor", factor, calculix, TOLERANCE);
            Ok(Comparison::new(&summary, [check]))
        })
    };
    structures.into_iter().map(problem).collect()
}
