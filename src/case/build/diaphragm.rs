//! The hold that a supported edge has on the ends of stiffeners that meet it.

use super::sites::Sites;
use crate::mesh::Place;
use crate::model::{Constraints, Direction};
use crate::vector::Vec3;
use std::collections::BTreeSet;

/// Keeps the shape of each end, in the plane of the edge, and lets it slide with the edge and warp.
pub(super) fn hold_stiffener_ends(sites: &Sites, place: &Place, constraints: &mut Constraints) {
    let (mesh, slack) = (sites.mesh, sites.slack());
    let in_panel = |node: usize| {
        sites.surface.facets_at(node).any(|facet| sites.surface.facets[facet].part == 0)
    };
    for (axis, at) in (0..2).flat_map(|axis| sites.span(axis).map(|at| (axis, at))) {
        let in_plane = |node: usize| (mesh.chart()[node][axis] - at).abs() <= slack;
        let held = place
            .sides
            .iter()
            .filter(|side| mesh.elements[side.element].part == 0)
            .map(|&side| sites.edge_nodes(side));
        let edge: Vec<_> =
            held.filter(|nodes| nodes.iter().all(|edge| in_plane(edge.node))).flatten().collect();
        if edge.is_empty() || mesh.parts.len() == 1 {
            continue;
        }
        let others =
            sites.cut(axis, at).into_iter().filter(|side| mesh.elements[side.element].part != 0);
        let mut lines: Vec<Vec<usize>> = others.map(|side| mesh.side_nodes(side)).collect();
        // An end is all that hangs together away from the plate.
        while let Some(first) = lines.pop() {
            let mut end = BTreeSet::from_iter(first);
            while let Some(next) = lines
                .iter()
                .position(|line| line.iter().any(|&node| end.contains(&node) && !in_panel(node)))
            {
                end.extend(lines.swap_remove(next));
            }
            let feet: Vec<_> =
                end.iter().filter_map(|&node| edge.iter().find(|edge| edge.node == node)).collect();
            if feet.is_empty() {
                continue;
            }
            let (normal, outward) =
                (feet.iter().map(|foot| foot.normal).sum::<Vec3>().unit(), feet[0].outward);
            let sliding = Direction::Along(normal.cross(outward));
            for &node in end.iter().filter(|&&node| !in_panel(node)) {
                constraints.hold(node, Direction::Along(normal));
                constraints.hold(node, Direction::About(outward));
                let mean = feet.iter().map(|foot| (foot.node, sliding, -1.0 / feet.len() as f64));
                constraints
                    .tie(&[(node, sliding, 1.0)].into_iter().chain(mean).collect::<Vec<_>>());
            }
        }
    }
}
