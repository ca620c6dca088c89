//! Warnings about supports that are valid as given, but seldom what was meant.

use super::constrained_nodes::ConstrainedNodes;
use super::midsurface::{EdgeNode, Midsurface};
use super::placed::PlacedSupport;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::load::Load;
use crate::case::support::SupportKind;
use crate::model::ConstraintBuilder;
use crate::warning::{Warning, warning};

pub(super) fn check(
    midsurface: &Midsurface,
    keys: &Keys,
    supports: &[PlacedSupport],
    constraints: &ConstraintBuilder,
    warnings: &mut Vec<Warning>,
) {
    for placed in supports {
        let key = &placed.key;
        let ConstrainedNodes { centres, others } =
            ConstrainedNodes::of(midsurface, &placed.support.on, &placed.nodes, constraints);
        if centres.is_empty()
            && placed.support.fix.translations() > 0
            && !others.iter().any(|&node| constraints.turns_alone(node))
        {
            warnings.push(warning!(
                "part-of-rigid-place",
                "{key} holds part of a rigid place, which is exact only while that place turns \
                 little; hold the whole place to hold its centroid"
            ));
        }
        // A shell is often clamped and free to warp: BC2r of EN 1993-1-6.
        let is_shell = midsurface.facts.round.is_some();
        if placed.is(SupportKind::Clamped) && !is_shell && can_warp(midsurface, placed, supports) {
            warnings.push(warning!(
                "end-warps",
                "{key} clamps each wall but leaves the end section free to warp, so the member as \
                 a whole turns there as if pinned; to build it in, make the place `rigid` and \
                 `fix` it, or `fix` its lengthwise translation"
            ));
        }
        let radial = placed.is(SupportKind::Simple)
            || placed.is(SupportKind::Clamped)
            || placed.support.fix.radial;
        let buckles = !matches!(keys.analysis, Analysis::Linear(_) | Analysis::Signature(_));
        if radial && buckles && leaves_hoop_free(midsurface, placed, supports) {
            warnings.push(warning!(
                "free-round-hoop",
                "{key} holds the cylinder's end along its normal only, so the end is free round \
                 the hoop, which can halve the buckling load; for a ring or an end plate, make it \
                 `pinned`"
            ));
        }
    }
}

/// For a support that keeps the shape of an end at these nodes, if a load heats them.
pub(super) fn cold_end(
    midsurface: &Midsurface,
    keys: &Keys,
    key: &str,
    nodes: impl Iterator<Item = usize> + Clone,
) -> Option<Warning> {
    let heats = |load: &Load| match load {
        Load::Temperature(load) => {
            let heated = load.on.as_ref().map(|on| on.select(midsurface.mesh, ""));
            let heated = heated.map(|it| it.unwrap_or_default().nodes(midsurface.mesh));
            nodes
                .clone()
                .any(|node| heated.as_ref().is_none_or(|it| it.binary_search(&node).is_ok()))
        }
        _ => false,
    };
    let load = keys.loads.iter().position(heats)?;
    let key = if key == "geometry" { "the geometry's default support" } else { key };
    Some(warning!(
        "cold-end",
        "{key} keeps the shape of an end that loads.{load} heats, as a cold diaphragm would, so \
         the steel beside it is stressed; to let it expand, `fix` each wall along its normal instead"
    ))
}

/// Whether the place cuts across walls at an angle to each other, with no support that keeps
/// the cut plane.
fn can_warp(midsurface: &Midsurface, placed: &PlacedSupport, supports: &[PlacedSupport]) -> bool {
    let Some(&first) = placed.place.sides.first() else { return false };
    let normal = midsurface.edge_nodes(first)[0].normal;
    placed.place.sides.iter().any(|&side| {
        let nodes = midsurface.edge_nodes(side);
        let folds =
            nodes.iter().filter(|edge| midsurface.surface.normal(edge.node).is_none()).count();
        let turned = midsurface.panel.is_none() && nodes[0].normal.cross(normal).norm() > 0.5;
        let keeps_plane = |other: &PlacedSupport| {
            other.place.sides.contains(&side) && other.holds_along(nodes[0].outward)
        };
        (turned || (1..nodes.len()).contains(&folds)) && !supports.iter().any(keeps_plane)
    })
}

/// Whether the place has an end that curves through a quarter turn or more with no flat wall or
/// fold to hold it along itself, and that no other support holds so.
fn leaves_hoop_free(
    midsurface: &Midsurface,
    placed: &PlacedSupport,
    supports: &[PlacedSupport],
) -> bool {
    let holds_hoop = |other: &&PlacedSupport| {
        other.support.fix.translations() > 1
            || other.support.fix.hoop
            || other.is(SupportKind::Rigid)
            || other.is(SupportKind::Pinned)
    };
    let planes = midsurface.planes(&placed.place.sides).unwrap_or_default();
    planes.iter().filter(|plane| !plane.inferred).any(|plane| {
        let sides: Vec<_> = plane.sides.iter().map(|&side| midsurface.edge_nodes(side)).collect();
        let edge = || sides.iter().flatten();
        let kinked = |node: usize| midsurface.surface.normal(node).is_none();
        let curvature = |side: &Vec<EdgeNode>| {
            let [a, b] = [side[0], side[midsurface.mesh.order]];
            (a.normal - b.normal).norm()
                / (midsurface.mesh.nodes[a.node] - midsurface.mesh.nodes[b.node]).norm()
        };
        let sharpest = sides.iter().map(curvature).fold(0.0, f64::max);
        let round = sides.iter().all(|side| curvature(side) > 0.1 * sharpest);
        round
            && !sides.iter().any(|side| kinked(side[0].node))
            && edge().any(|it| it.normal.dot(sides[0][0].normal) < 1e-3)
            && !supports.iter().filter(holds_hoop).any(|other| edge().all(|it| other.has(it.node)))
    })
}
