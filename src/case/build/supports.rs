//! Supports turned into constraints and springs.

use super::diaphragm::hold_stiffener_ends;
use super::sites::{EdgeNode, Sample, Sites, centroid};
use crate::case::rules::not_negative;
use crate::case::support::{Component, Support, SupportKind};
use crate::error::{Error, Result};
use crate::mesh::Place;
use crate::model::{Constraints, Direction, Spring};
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// Each support comes with its path in the case.
pub(super) fn apply(
    sites: &Sites,
    supports: &[(String, &Support)],
    constraints: &mut Constraints,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let places = supports
        .iter()
        .map(|(key, support)| support.on.select(sites.mesh, &format!("{key}.on")))
        .collect::<Result<Vec<_>>>()?;
    for ((key, _), place) in supports
        .iter()
        .zip(&places)
        .filter(|(support, _)| support.1.kind == Some(SupportKind::Rigid))
    {
        let nodes = place.nodes(sites.mesh);
        if constraints.body_of(&nodes).is_none() {
            let samples = sites
                .samples(place)
                .into_iter()
                .find(|samples| !samples.is_empty())
                .unwrap_or_default();
            let overlap = || {
                Error::input(
                    key,
                    "shares nodes with another rigid place; list both in one `on`, or part them",
                )
            };
            constraints.join_rigidly(nodes, centroid(&samples)).ok_or_else(overlap)?;
        }
    }
    for ((key, support), place) in supports.iter().zip(&places) {
        if support.kind.is_none()
            && support.fix.is_empty()
            && support.spring.is_none()
            && support.torsion.is_none()
            && support.foundation.is_none()
        {
            return Err(Error::input(key, "holds nothing; give it `type`, `fix` or `spring`"));
        }
        let along_lines = match support.kind {
            Some(SupportKind::Straight) => Some("a `straight` support"),
            Some(SupportKind::Symmetry) if place.faces.is_empty() => Some("a plane of symmetry"),
            _ => support.torsion.map(|_| "`torsion`"),
        };
        if let Some(what) = along_lines {
            support.on.require_lines(sites.mesh, &format!("{key}.on"), what)?;
        }
        match support.kind {
            Some(SupportKind::Simple) => hold_deflection(sites, place, false, constraints),
            Some(SupportKind::Clamped) => hold_deflection(sites, place, true, constraints),
            Some(SupportKind::Straight) => keep_straight(sites, key, place, constraints)?,
            Some(SupportKind::Symmetry) => mirror(sites, key, place, constraints)?,
            Some(SupportKind::Rigid) | None => {}
        }
        let nodes = place.nodes(sites.mesh);
        let body = constraints.body_of(&nodes);
        for &node in body.as_ref().map_or(nodes.as_slice(), std::slice::from_ref) {
            support.fix.iter().for_each(|&component| {
                constraints.hold(node, Direction::component(component as usize))
            });
        }
        if body.is_none()
            && support.fix.iter().any(|&component| (component as usize) < 3)
            && !nodes.iter().any(|&node| constraints.turns_alone(node))
        {
            warnings.push(format!(
                "{key} holds part of a rigid place, which is exact only while that place turns \
                 little; hold the whole place to hold its centroid"
            ));
        }
        if support.kind == Some(SupportKind::Clamped) && can_warp(sites, place, supports, &places) {
            warnings.push(format!(
                "{key} clamps each wall but leaves the end section free to warp, so the member as \
                 a whole turns there as if pinned; to build it in, make the place `rigid` and \
                 `fix` it, or `fix` its lengthwise translation"
            ));
        }
        add_springs(sites, key, support, place, body, constraints)?;
    }
    Ok(())
}

/// Whether the place cuts across walls at an angle to each other, with no support that keeps
/// the cut plane.
fn can_warp(
    sites: &Sites,
    place: &Place,
    supports: &[(String, &Support)],
    places: &[Place],
) -> bool {
    let Some(&first) = place.sides.first() else { return false };
    let normal = sites.edge_nodes(first)[0].normal;
    place.sides.iter().any(|&side| {
        let nodes = sites.edge_nodes(side);
        let folds = nodes.iter().filter(|edge| sites.surface.normal(edge.node).is_none()).count();
        let turned = sites.panel.is_none() && nodes[0].normal.cross(normal).norm() > 0.5;
        let keeps_plane = |((_, support), other): (&(String, &Support), &Place)| {
            let lengthwise = nodes[0].outward.dominant();
            other.sides.contains(&side)
                && (support.fix.iter().any(|&component| component as usize == lengthwise)
                    || matches!(
                        support.kind,
                        Some(SupportKind::Rigid | SupportKind::Straight | SupportKind::Symmetry)
                    ))
        };
        (turned || (1..nodes.len()).contains(&folds))
            && !supports.iter().zip(places).any(keeps_plane)
    })
}

fn hold_deflection(sites: &Sites, place: &Place, clamped: bool, constraints: &mut Constraints) {
    let mut hold = |node: usize, normal: Vec3, slopes: &[Vec3]| {
        constraints.hold(node, Direction::Along(normal));
        slopes.iter().for_each(|&axis| constraints.hold(node, Direction::About(axis)));
    };

    for EdgeNode { node, normal, outward } in
        place.sides.iter().flat_map(|&side| sites.edge_nodes(side))
    {
        hold(node, normal, &[outward, normal.cross(outward)][..1 + usize::from(clamped)]);
    }
    let on_faces =
        place.faces.iter().flat_map(|&face| sites.surface.facets_of(face).iter().copied());
    for facet in
        on_faces.chain(place.points.iter().map(|&node| sites.surface.facets_at(node).start))
    {
        let facet = sites.surface.facets[facet];
        hold(
            facet.node,
            facet.director,
            &facet.director.perpendiculars()[..2 * usize::from(clamped)],
        );
    }
    if sites.panel.is_some() {
        hold_stiffener_ends(sites, place, constraints);
    }
}

/// Sides that lie in one plane, at right angles to the surface, move equally out of it.
fn keep_straight(
    sites: &Sites,
    key: &str,
    place: &Place,
    constraints: &mut Constraints,
) -> Result<()> {
    let slack = 10.0 * sites.slack();
    let mut leaders: Vec<EdgeNode> = Vec::new();
    for nodes in place.sides.iter().map(|&side| sites.edge_nodes(side)) {
        let level = |leader: &EdgeNode| {
            let offset = |other: &EdgeNode| {
                (sites.mesh.nodes[other.node] - sites.mesh.nodes[leader.node]).dot(leader.outward)
            };
            nodes.iter().all(|other| {
                other.outward.cross(leader.outward).norm() < 1e-3 && offset(other).abs() <= slack
            })
        };
        if !level(&nodes[0]) {
            return Err(Error::input(
                key,
                format!(
                    "is straight, but the edge near {} is curved in the plate's plane",
                    sites.mesh.chart()[nodes[0].node]
                ),
            ));
        }
        let leader = leaders.iter().copied().find(level).unwrap_or_else(|| {
            leaders.push(nodes[0]);
            nodes[0]
        });
        let direction = Direction::Along(leader.outward);
        nodes.iter().for_each(|other| {
            constraints.tie(&[(other.node, direction, 1.0), (leader.node, direction, -1.0)])
        });
    }
    Ok(())
}

/// Each line is mirrored in the coordinate plane that it lies in and the surface crosses.
fn mirror(sites: &Sites, key: &str, place: &Place, constraints: &mut Constraints) -> Result<()> {
    if !place.faces.is_empty() {
        let mend = "give it the lines where the plane cuts the structure; a part that lies in the \
                    plane needs `fix`, and half its stiffness";
        return Err(Error::input(key, format!("is a plane of symmetry; {mend}")));
    }
    let (slack, all) = (sites.slack(), place.nodes(sites.mesh));
    let flat = |nodes: &[usize], axis: usize| {
        nodes.iter().all(|&node| {
            (sites.mesh.nodes[node][axis] - sites.mesh.nodes[nodes[0]][axis]).abs() <= slack
        })
    };
    for &side in &place.sides {
        let (nodes, edge) = (sites.mesh.side_nodes(side), sites.edge_nodes(side));
        let crossing = |axis: usize| edge[0].outward[axis].abs();
        let plane = |nodes: &[usize]| {
            (0..3)
                .filter(|&axis| flat(nodes, axis) && crossing(axis) > 0.05)
                .max_by(|&a, &b| crossing(a).total_cmp(&crossing(b)))
        };
        let oblique = || {
            Error::input(
                key,
                format!(
                    "near {} lies in no plane of constant x, y or z, as a plane of symmetry must",
                    sites.mesh.chart()[nodes[0]]
                ),
            )
        };
        let axis = plane(&all).or_else(|| plane(&nodes)).ok_or_else(oblique)?;
        for node in nodes {
            [axis, 3 + (axis + 1) % 3, 3 + (axis + 2) % 3]
                .into_iter()
                .for_each(|index| constraints.hold(node, Direction::component(index)));
        }
    }
    Ok(())
}

fn add_springs(
    sites: &Sites,
    key: &str,
    support: &Support,
    place: &Place,
    body: Option<usize>,
    constraints: &mut Constraints,
) -> Result<()> {
    for (index, stiffness) in support.spring.iter().flat_map(|spring| spring.given()) {
        not_negative(&format!("{key}.spring.{}", Component::NAMES[index]), stiffness)?;
        let direction = Direction::component(index);
        match body {
            Some(centre) => {
                constraints.add_spring(Spring { nodes: [centre; 2], direction, stiffness })
            }
            None => add_matrix(
                sites.samples(place).iter().flatten(),
                direction,
                |a, b| stiffness * a.1 * b.1,
                constraints,
            ),
        }
    }
    if let Some(rigidity) = support.torsion {
        not_negative(&format!("{key}.torsion"), rigidity)?;
        for samples in place.sides.iter().map(|&side| sites.along(side)) {
            let axis = samples.iter().map(|sample| sample.tangent).sum::<Vec3>().unit();
            add_matrix(
                samples.iter(),
                Direction::About(axis),
                |a, b| rigidity * a.2 * b.2,
                constraints,
            );
        }
    }
    Ok(())
}

/// Integrates a product of two nodes' shares into springs between them.
fn add_matrix<'a>(
    samples: impl Iterator<Item = &'a Sample>,
    direction: Direction,
    product: impl Fn(&(usize, f64, f64), &(usize, f64, f64)) -> f64,
    constraints: &mut Constraints,
) {
    let mut matrix: BTreeMap<[usize; 2], f64> = BTreeMap::new();
    for sample in samples {
        for (a, b) in sample.shares.iter().flat_map(|a| sample.shares.iter().map(move |b| (a, b))) {
            *matrix.entry([a.0, b.0]).or_default() += sample.measure * product(a, b);
        }
    }
    matrix.into_iter().for_each(|(nodes, stiffness)| {
        constraints.add_spring(Spring { nodes, direction, stiffness })
    });
}
