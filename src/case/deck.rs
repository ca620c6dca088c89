//! The `deck` geometry: an Abaqus or CalculiX deck with its own supports and loads.

use super::imported::Imported;
use crate::error::Result;
use crate::formats::import::file_deck::{DeckAction, DeckProcedure, FileDeck, NodeDof};
use crate::shapes::{Generator, Mesher, Structure};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// An Abaqus or CalculiX deck, with its own materials, supports and loads.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WholeDeck {
    /// Relative to the case file.
    pub file: PathBuf,
}

impl Generator for WholeDeck {
    fn is_adaptive(&self) -> bool {
        false
    }

    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        self.read(mesher).map(|it| it.0)
    }
}

impl WholeDeck {
    pub(super) fn read(&self, mesher: &Mesher) -> Result<(Structure, FileDeck)> {
        let mut deck = FileDeck::read(&mesher.folder.join(&self.file))?;
        Ok((Imported::default().structure_of(mesher, &mut deck.mesh)?, deck))
    }
}

/// The case that runs a deck as its steps ask.
pub(super) fn case_of(path: &Path) -> Result<Value> {
    let deck = FileDeck::read(path)?;
    let sections = || deck.mesh.cells.iter().filter_map(|it| deck.mesh.sections.get(it.section?));
    let is_plastic = sections().any(|it| !it.material.plastic.is_empty());
    let modulus = sections().filter_map(|it| Some(it.material.elastic?[0])).fold(0.0, f64::max);
    // A deck has no units. These only label the report.
    let units = match modulus {
        1e9.. => "N-m",
        5e6..1e8 => "lbf-in",
        _ => "N-mm",
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut case = json!({
        "title": deck.title.as_deref().unwrap_or(&name),
        "units": units,
        "material": {},
        "geometry": {"type": "deck", "file": name},
        "analysis": {"type": if is_plastic { "collapse" } else { "postbuckling" }},
    });
    match deck.history.procedure {
        DeckProcedure::Linear => case["analysis"] = json!({"type": "linear"}),
        DeckProcedure::Buckle { modes } => {
            case["analysis"] = json!({"type": "buckling", "modes": modes})
        }
        DeckProcedure::Path => {
            let last = deck.history.stages.last();
            case["analysis"]["load_factors"] = json!(last.map(|it| &it.factors[1..]));
            case["analysis"]["modes"] = json!(0);
        }
        DeckProcedure::Riks { end, limit, increments } => {
            end_riks(&deck, &mut case, end, limit);
            if case["analysis"]["stop"].is_null() && !is_plastic {
                case["analysis"]["stop"]["steps"] = json!(increments);
            }
        }
    }
    Ok(case)
}

fn end_riks(
    deck: &FileDeck,
    case: &mut Value,
    mut end: Option<f64>,
    limit: Option<(NodeDof, f64)>,
) {
    if let Some(((node, dof), value)) = limit {
        let rate = deck
            .history
            .stages
            .last()
            .and_then(|it| it.rates.get(&DeckAction::Motion((node, dof))));
        if let Some(rate) = rate {
            let before =
                deck.history.total.get(&DeckAction::Motion((node, dof))).unwrap_or(&0.0) - rate;
            end = Some(((value - before) / rate).abs().min(end.unwrap_or(f64::INFINITY)));
        } else if dof < 3 && !deck.joints.transforms.contains_key(&node) {
            // A probe lies on the shell, so for a reference node it is the nearest that follows it.
            let body = deck.joints.couplings.iter().find(|it| it.reference == Some(node));
            let points = body.into_iter().flat_map(|it| it.nodes.keys()).filter(|&&it| it != node);
            let (points, own) =
                (points.map(|&it| deck.mesh.position(it)), deck.mesh.position(node));
            let nearest = points.min_by(|a, b| (*a - own).norm().total_cmp(&(*b - own).norm()));
            case["probes"]["limit"] = json!(nearest.unwrap_or(own).0);
            let component = ["ux", "uy", "uz"][dof];
            case["analysis"]["stop"]["displacement"] =
                json!({"probe": "limit", "component": component, "value": value});
        }
    }
    if let Some(end) = end {
        case["analysis"]["stop"]["load_factor"] = json!(end);
    }
}
