//! Ends that keep their shape in their own plane: `pinned` ends, and the ends of stiffeners that
//! meet a supported edge.

use super::planes::{Plane, principal_axes};
use super::sites::{EdgeNode, Sites};
use crate::mesh::{Place, Side};
use crate::model::{Body, Constraints, Direction, Term};
use crate::vector::Vec3;
use std::collections::BTreeSet;

/// One pinned end.
pub(super) struct PinnedEnd {
    normal: Vec3,
    /// Each node with its share of the material.
    pub nodes: Vec<(usize, f64)>,
    centroid: Vec3,
    /// The principal axes in its plane that it is deep enough along to turn as a section.
    depths: Vec<Vec3>,
    /// Nothing if it is held by linear conditions.
    pub centre: Option<usize>,
}

impl PinnedEnd {
    pub fn of(sites: &Sites, plane: &Plane) -> Self {
        let nodes = sites.material_along(&plane.sides);
        let points: Vec<_> =
            nodes.iter().map(|&(node, share)| (sites.mesh.nodes[node], share)).collect();
        let (_, [_, (_, depth), (widest, _)]) = principal_axes(&points);
        let samples: Vec<_> = plane.sides.iter().flat_map(|&side| sites.along(side)).collect();
        // The edge of a plate turns about itself by the rotations of its nodes.
        let flat =
            depth < 0.3 * samples.iter().map(|it| it.thickness).fold(f64::INFINITY, f64::min);
        let widest = widest.across(plane.normal).unit();
        let depths = [widest, plane.normal.cross(widest)][..if flat { 1 } else { 2 }].to_vec();
        let centroid = super::sites::centroid(&samples);
        Self { normal: plane.normal, nodes, centroid, depths, centre: None }
    }

    /// Adds the other nodes of a place that lie in its plane, with no share of the section.
    pub fn take_in(&mut self, sites: &Sites, place: &Place) {
        let faces = Place { faces: place.faces.clone(), ..Place::default() }.nodes(sites.mesh);
        let first = sites.mesh.nodes[self.nodes[0].0];
        let in_plane = |node: &usize| {
            (sites.mesh.nodes[*node] - first).dot(self.normal).abs() <= 10.0 * sites.slack()
        };
        self.nodes.extend(faces.into_iter().filter(in_plane).map(|node| (node, 0.0)));
        self.nodes.sort_by_key(|it| it.0);
        self.nodes.dedup_by_key(|it| it.0);
    }

    /// Makes it a diaphragm that turns by any angle. False if it overlaps another body.
    pub fn join(
        &mut self,
        sites: &Sites,
        acts_as_one: bool,
        constraints: &mut Constraints,
    ) -> bool {
        let body = Body {
            nodes: self.nodes.iter().map(|it| it.0).collect(),
            mean: self.nodes.clone(),
            warping: Some(self.normal),
            acts_as_one: acts_as_one && self.depths.len() == 2,
        };
        self.centre = constraints.join(body, self.centroid);
        let Some(centre) = self.centre else { return false };
        constraints.balance_warping(self.nodes.iter().copied());
        let size = sites.mesh.extent();
        for &depth in &self.depths {
            let arm = |node: usize| (sites.mesh.nodes[node] - self.centroid).dot(depth) / size;
            constraints
                .balance_warping(self.nodes.iter().map(|&(node, share)| (node, share * arm(node))));
        }
        if let [line] = self.depths[..] {
            constraints.tie_within(&[(centre, Direction::About(line), 1.0)]);
        }
        true
    }

    pub fn hold(&self, constraints: &mut Constraints) {
        let nodes: Vec<usize> = self.nodes.iter().map(|it| it.0).collect();
        let [across, other] = self.normal.perpendiculars().map(Direction::Along);
        for &node in self.centre.as_ref().map_or(nodes.as_slice(), std::slice::from_ref) {
            [across, other, Direction::About(self.normal)]
                .into_iter()
                .for_each(|it| constraints.hold(node, it));
        }
    }

    /// Holds a component of the end's mean motion.
    pub fn fix(&self, sites: &Sites, direction: Direction, constraints: &mut Constraints) {
        let [along, about] = direction.pair();
        if self.depths.len() == 1 && about.dot(self.depths[0]).abs() > 0.5 {
            self.nodes.iter().for_each(|it| constraints.hold(it.0, direction));
        } else if let Some(centre) = self.centre {
            constraints.hold(centre, direction);
        } else {
            let term = |&(node, share): &(usize, f64)| -> Option<Term> {
                let motion = along + about.cross(sites.mesh.nodes[node] - self.centroid);
                (motion != Vec3::ZERO)
                    .then(|| (node, Direction::Along(motion.unit()), share * motion.norm()))
            };
            constraints.tie(&self.nodes.iter().filter_map(term).collect::<Vec<_>>());
        }
    }
}

/// All of a stiffener's end that hangs together away from the plate.
pub(super) struct StiffenerEnd {
    pub sides: Vec<Side>,
    /// Its nodes off the plate, each with its share of the material.
    pub nodes: Vec<(usize, f64)>,
    /// Where it stands on the held edge.
    feet: Vec<EdgeNode>,
    /// Whether it is a flange, which carries the web to the ground.
    pub is_flange: bool,
}

/// Those that stand on the edges of the plate or web which are in a place. Unless the structure is
/// `flanged`, a wall along a long edge is a stiffener too.
pub(super) fn stiffener_ends(sites: &Sites, place: &Place, flanged: bool) -> Vec<StiffenerEnd> {
    let (mesh, slack, mut ends) = (sites.mesh, sites.slack(), Vec::new());
    if sites.panel.is_none() || mesh.parts.len() == 1 {
        return ends;
    }
    let in_panel = |node: usize| {
        sites.surface.facets_at(node).any(|facet| sites.surface.facets[facet].part == 0)
    };
    for (axis, at) in (0..2).flat_map(|axis| sites.span(axis).map(|at| (axis, at))) {
        let in_plane = |node: usize| (mesh.chart()[node][axis] - at).abs() <= slack;
        let held = place.sides.iter().filter(|side| mesh.elements[side.element].part == 0);
        let held = held.map(|&side| sites.edge_nodes(side));
        let edge: Vec<_> =
            held.filter(|nodes| nodes.iter().all(|it| in_plane(it.node))).flatten().collect();
        let mut others = if edge.is_empty() { Vec::new() } else { sites.cut(axis, at) };
        others.retain(|side| mesh.elements[side.element].part != 0);
        while let Some(first) = others.pop() {
            let (mut sides, mut nodes) = (vec![first], BTreeSet::from_iter(mesh.side_nodes(first)));
            while let Some(next) = others.iter().position(|&side| {
                mesh.side_nodes(side).iter().any(|&node| nodes.contains(&node) && !in_panel(node))
            }) {
                sides.push(others.swap_remove(next));
                nodes.extend(mesh.side_nodes(sides[sides.len() - 1]));
            }
            let feet: Vec<EdgeNode> = nodes
                .iter()
                .filter_map(|&node| edge.iter().find(|it| it.node == node).copied())
                .collect();
            let at_corner = |foot: &EdgeNode| {
                sites.span(1).iter().any(|end| (mesh.chart()[foot.node][1] - end).abs() <= slack)
            };
            let mut nodes = sites.material_along(&sides);
            nodes.retain(|it| !in_panel(it.0));
            if !feet.is_empty() && !nodes.is_empty() {
                let is_flange = flanged && axis == 0 && feet.iter().any(at_corner);
                ends.push(StiffenerEnd { sides, nodes, feet, is_flange });
            }
        }
    }
    ends
}

impl StiffenerEnd {
    /// The plate's normal, and the directions along its edge and out of it.
    pub fn axes(&self) -> [Vec3; 3] {
        let normal = self.feet.iter().map(|foot| foot.normal).sum::<Vec3>().unit();
        [normal, normal.cross(self.feet[0].outward), self.feet[0].outward]
    }

    /// The condition that a node moves in a direction as the feet do on average.
    fn with_feet(&self, node: usize, along: Vec3) -> Vec<Term> {
        let (along, share) = (Direction::Along(along), 1.0 / self.feet.len() as f64);
        [(node, along, 1.0)]
            .into_iter()
            .chain(self.feet.iter().map(|foot| (foot.node, along, -share)))
            .collect()
    }

    /// Makes it a diaphragm that slides with the edge and turns about it by any angle. False if
    /// it overlaps another body.
    pub fn join(&self, sites: &Sites, constraints: &mut Constraints) -> bool {
        let ([normal, along, outward], share) = (self.axes(), 1.0 / self.feet.len() as f64);
        let mean: Vec<_> = self.feet.iter().map(|foot| (foot.node, share)).collect();
        let foot: Vec3 = mean.iter().map(|it| sites.mesh.nodes[it.0] * share).sum();
        let nodes = self.nodes.iter().map(|it| it.0).collect();
        let body = Body { nodes, mean, warping: Some(outward), acts_as_one: false };
        let Some(centre) = constraints.join(body, foot) else { return false };
        [normal, along, outward]
            .into_iter()
            .for_each(|it| constraints.tie_within(&self.with_feet(centre, it)));
        [normal, outward]
            .into_iter()
            .for_each(|it| constraints.tie_within(&[(centre, Direction::About(it), 1.0)]));
        let height =
            |node: usize| (sites.mesh.nodes[node] - foot).dot(normal) / sites.mesh.extent();
        constraints
            .balance_warping(self.nodes.iter().map(|&(node, share)| (node, share * height(node))));
        true
    }

    /// The same by linear conditions, which are exact for an end that does not turn.
    pub fn hold(&self, constraints: &mut Constraints) {
        let [normal, along, outward] = self.axes();
        for &(node, _) in &self.nodes {
            constraints.tie_within(&[(node, Direction::Along(normal), 1.0)]);
            constraints.hold(node, Direction::About(outward));
            constraints.tie_within(&self.with_feet(node, along));
        }
    }
}
