//! A deck's *IMPERFECTION cards.

use super::describe::describe;
use super::nodes::DeckNodes;
use crate::analysis::buckling::{self, ModeSearch};
use crate::analysis::solver::Solver;
use crate::case::Keys;
use crate::case::analysis::{Analysis, BucklingKeys};
use crate::case::imported::Imported;
use crate::case::lower::describe::Alteration;
use crate::case::lower::stages::MOST_MODES;
use crate::error::Result;
use crate::formats::import::SourceLine;
use crate::formats::import::file_deck::{DeckImperfection, DeckProcedure, FileDeck};
use crate::mesh::Mesh;
use crate::model::Model;
use crate::shapes::Mesher;
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use std::collections::BTreeMap;
use std::path::Path;

/// At each node of the mesh; empty if the deck is perfect.
pub(in crate::case::lower) fn offsets(
    keys: &Keys,
    mesher: &Mesher,
    deck: &FileDeck,
    mesh: &Mesh,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Vec3>> {
    let mut offsets =
        vec![Vec3::ZERO; if deck.imperfections.is_empty() { 0 } else { mesh.nodes.len() }];
    for imperfection in &deck.imperfections {
        match imperfection {
            DeckImperfection::Offsets(given, at) => {
                let own = DeckNodes::new(deck, mesh).own;
                if let Some(stray) =
                    given.iter().find(|it| it.1 != Vec3::ZERO && !own.contains_key(&it.0))
                {
                    return Err(
                        at.error(format!("node {} is in no element", deck.mesh.label(stray.0)))
                    );
                }
                let given: BTreeMap<usize, Vec3> = given.iter().copied().collect();
                for (node, offset) in offsets.iter_mut().enumerate() {
                    let shares = deck.mesh.sources(node).into_iter();
                    *offset += shares.filter_map(|it| Some(*given.get(&it.0)? * it.1)).sum();
                }
            }
            DeckImperfection::Modes(job, sizes, at) => {
                let count = sizes.iter().map(|it| it.0).max().unwrap_or(0);
                if !(1..=MOST_MODES as usize).contains(&count) || sizes.iter().any(|it| it.0 == 0) {
                    return Err(
                        at.error(format!("list modes from 1 to {MOST_MODES}, each with its size"))
                    );
                }
                let modes = modes(keys, mesher, (job, at), count, mesh)?;
                for &(number, size) in sizes {
                    let mode = &modes[number - 1];
                    let components = mode.iter().flat_map(|it| it.0);
                    // Of equal crests the first counts, whatever the rounding.
                    let crest = components
                        .fold(0.0, |a: f64, b| if b.abs() > 1.000_001 * a.abs() { b } else { a });
                    offsets
                        .iter_mut()
                        .zip(mode)
                        .for_each(|(offset, &own)| *offset += own * (size / crest));
                }
                let is_flat =
                    (0..3).any(|axis| mesh.size_along(Vec3::AXES[axis]) < 1e-9 * mesh.extent());
                warnings.extend((!is_flat || sizes.len() > 1).then(|| {
                    warning!(
                        "deck",
                        "{at}: each mode is taken with its greatest component positive, but its \
                         sign may differ in Abaqus; try the other sign too"
                    )
                }));
            }
        }
    }
    Ok(offsets)
}

/// Solves the buckling deck that stands in for another program's results.
fn modes(
    keys: &Keys,
    mesher: &Mesher,
    (job, at): (&Path, &SourceLine),
    count: usize,
    mesh: &Mesh,
) -> Result<Vec<Vec<Vec3>>> {
    let fault =
        |why: &str| at.error(format!("takes its modes from the deck {}, {why}", job.display()));
    if !job.is_file() {
        return Err(fault("which is missing; put that *BUCKLE deck there"));
    }
    let mut deck = FileDeck::read(job)?;
    if !matches!(deck.history.procedure, DeckProcedure::Buckle { .. })
        || !deck.imperfections.is_empty()
    {
        return Err(fault("which must end in a *BUCKLE step, and have no *IMPERFECTION"));
    }
    let structure = Imported::default().structure_of(mesher, &mut deck.mesh)?;
    let (own, tolerance) = (&structure.mesh.nodes, 1e-6 * mesh.extent());
    if own.len() != mesh.nodes.len()
        || own.iter().zip(&mesh.nodes).any(|(a, b)| (*a - *b).norm() > tolerance)
    {
        return Err(fault("which must have the same nodes and elements"));
    }
    let analysis = Analysis::Buckling(BucklingKeys { modes: Some(count), kinds: Vec::new() });
    let keys = Keys { analysis, ..keys.clone() };
    let model =
        Model::new(describe(&keys, structure, &deck, Alteration::default(), &mut Vec::new())?)?;
    let search = ModeSearch { count, as_imperfection: true, interrupted: &|| false };
    let shapes = buckling::find(&model, &mut Solver::new(&model), search)?.shapes;
    if shapes.len() < count {
        return Err(fault(&format!("which has only {} of positive factor", shapes.len())));
    }
    Ok(shapes.into_iter().map(|it| it.translations[..mesh.nodes.len()].to_vec()).collect())
}
