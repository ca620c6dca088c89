//! The hold that a supported edge of a plate has on the ends of the stiffeners that meet it.

use super::midsurface::{EdgeNode, Midsurface};
use crate::mesh::{Mesh, Place, Side};
use crate::model::{Body, ConstraintBuilder, Direction, Term};
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};

/// The cosine of 20°, within which elements make one smooth sheet.
const SMOOTH: f64 = 0.94;

/// The end section of a stiffener, or of several that are joined off the plate.
pub(super) struct StiffenerEnd {
    pub sides: Vec<Side>,
    /// Its nodes off the plate, each with its share of the material.
    pub nodes: Vec<(usize, f64)>,
    /// The nodes where it meets the supported edge of the plate.
    junctions: Vec<EdgeNode>,
    /// Whether it is a flange, which carries the web to the ground.
    pub is_flange: bool,
}

/// Whether each element is in the plate or web. Where the geometry names none, the plate is the
/// largest smooth sheet that has `held` sides in two directions, or that has stiffeners and is most
/// of the structure.
pub(super) fn plate(midsurface: &Midsurface, held: &[Side]) -> Option<Vec<bool>> {
    let mesh = midsurface.mesh;
    if midsurface.panel.is_some() {
        return Some(mesh.elements.iter().map(|quad| mesh.in_main_panel(quad.part)).collect());
    }
    let outward = |side: &Side| midsurface.edge_nodes(*side)[0].outward;
    let two_ways =
        |sides: &[Side]| sides.iter().any(|it| outward(it).dot(outward(&sides[0])).abs() < 0.7);
    if held.is_empty() {
        return None;
    }
    let sheet_of = sheets(midsurface);
    let mut sides = BTreeMap::<usize, Vec<Side>>::new();
    held.iter().for_each(|&side| sides.entry(sheet_of[side.element]).or_default().push(side));
    let area = |sheet: usize| {
        let own = (0..sheet_of.len()).filter(|&element| sheet_of[element] == sheet);
        own.flat_map(|element| midsurface.over(element)).map(|it| it.measure).sum::<f64>()
    };
    // A stiffener stands between two held sides of its plate, and a flange at the end of one.
    let stiffened = |sides: &[Side]| {
        let mut folds: Vec<usize> = sides.iter().flat_map(|&side| mesh.side_nodes(side)).collect();
        folds.retain(|&node| midsurface.surface.normal(node).is_none());
        folds.sort_unstable();
        folds.windows(2).any(|pair| pair[0] == pair[1])
    };
    let all: f64 =
        (0..sheet_of.len()).flat_map(|element| midsurface.over(element)).map(|it| it.measure).sum();
    let is_plate = |sheet: usize, sides: &[Side]| {
        two_ways(sides) || stiffened(sides) && area(sheet) > 0.5 * all
    };
    let supported = sides.iter().filter(|it| is_plate(*it.0, it.1)).map(|it| (*it.0, area(*it.0)));
    let (largest, _) = supported.max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(sheet_of.into_iter().map(|sheet| sheet == largest).collect())
}

/// For each element, the first of the smooth sheet that it is in.
fn sheets(midsurface: &Midsurface) -> Vec<usize> {
    let (mesh, count) = (midsurface.mesh, midsurface.mesh.elements.len());
    let at = |element: usize| {
        midsurface.surface.facets_of(element).iter().map(|&it| midsurface.surface.facets[it])
    };
    let mut at_node = vec![Vec::new(); mesh.nodes.len()];
    (0..count).for_each(|e| at(e).for_each(|facet| at_node[facet.node].push((e, facet.director))));
    let mut sheet_of = vec![usize::MAX; count];
    for first in 0..count {
        let mut pending = vec![first];
        while let Some(element) = pending.pop() {
            if sheet_of[element] == usize::MAX {
                sheet_of[element] = first;
                for facet in at(element) {
                    let level = at_node[facet.node]
                        .iter()
                        .filter(|it| it.1.dot(facet.director).abs() > SMOOTH);
                    pending.extend(level.map(|it| it.0));
                }
            }
        }
    }
    sheet_of
}

/// Those that stand on the edges of the `plate` which are in a place. If the structure is
/// `flanged`, a wall along a long edge of its web is no stiffener.
pub(super) fn stiffener_ends(
    midsurface: &Midsurface,
    plate: &[bool],
    place: &Place,
    flanged: bool,
) -> Vec<StiffenerEnd> {
    let (mesh, tolerance) = (midsurface.mesh, midsurface.tolerance());
    let walls = StiffenerWalls::new(mesh, plate);
    let held = place.sides.iter().filter(|side| plate[side.element]);
    let edge: Vec<EdgeNode> = held
        .flat_map(|&side| midsurface.edge_nodes(side))
        .filter(|it| walls.at_node.contains_key(&it.node))
        .collect();
    let (mut ends, mut taken) = (Vec::new(), BTreeSet::new());
    for junction in &edge {
        let Some((sides, nodes)) = walls.end_at(junction, tolerance, &mut taken) else { continue };
        let on_edge = |&node: &usize| {
            edge.iter().find(|it| it.node == node && it.outward.dot(junction.outward) > SMOOTH)
        };
        let junctions: Vec<EdgeNode> = nodes.iter().filter_map(on_edge).copied().collect();
        let at_corner = |junction: &EdgeNode| {
            let long_edge = midsurface
                .span(1)
                .iter()
                .any(|end| (mesh.panel_chart()[junction.node][1] - end).abs() <= tolerance);
            long_edge && junction.outward[0].abs() > SMOOTH
        };
        let mut nodes = midsurface.material_along(&sides);
        nodes.retain(|it| !walls.in_plate[it.0]);
        if !nodes.is_empty() {
            let is_flange = flanged && junctions.iter().any(at_corner);
            ends.push(StiffenerEnd { sides, nodes, junctions, is_flange });
        }
    }
    ends
}

/// The elements that are not in the plate.
struct StiffenerWalls<'a> {
    mesh: &'a Mesh,
    /// Those at each of their nodes.
    at_node: BTreeMap<usize, Vec<usize>>,
    /// Whether each node is in the plate.
    in_plate: Vec<bool>,
}

impl<'a> StiffenerWalls<'a> {
    fn new(mesh: &'a Mesh, plate: &[bool]) -> Self {
        let mut in_plate = vec![false; mesh.nodes.len()];
        let mut at_node = BTreeMap::<usize, Vec<usize>>::new();
        for (element, quad) in mesh.elements.iter().enumerate() {
            for &node in &quad.nodes {
                match plate[element] {
                    true => in_plate[node] = true,
                    false => at_node.entry(node).or_default().push(element),
                }
            }
        }
        Self { mesh, at_node, in_plate }
    }

    /// The sides and nodes of the stiffener's end that stands on a node of the plate's edge, less
    /// the sides that are `taken` already. Nothing if a wall runs on past the edge there.
    fn end_at(
        &self,
        junction: &EdgeNode,
        tolerance: f64,
        taken: &mut BTreeSet<Side>,
    ) -> Option<(Vec<Side>, BTreeSet<usize>)> {
        let mesh = self.mesh;
        let arm = |node: usize| mesh.nodes[node] - mesh.nodes[junction.node];
        let in_plane = |&node: &usize| {
            arm(node).dot(junction.outward).abs() <= tolerance + 1e-2 * arm(node).norm()
        };
        let off_plane =
            |element: usize| mesh.elements[element].nodes.iter().filter(|it| !in_plane(it));
        let runs_on =
            |&element: &usize| off_plane(element).any(|&it| arm(it).dot(junction.outward) > 0.0);
        if self.at_node[&junction.node].iter().any(runs_on) {
            return None;
        }
        let (mut sides, mut nodes, mut pending) =
            (Vec::new(), BTreeSet::from([junction.node]), vec![junction.node]);
        while let Some(node) = pending.pop() {
            let walls = self.at_node[&node].iter().filter(|&&it| off_plane(it).next().is_some());
            for side in walls.flat_map(|&element| Side::all(element)) {
                let line = mesh.side_nodes(side);
                if line.contains(&node) && line.iter().all(in_plane) && taken.insert(side) {
                    sides.push(side);
                    pending.extend(
                        line.into_iter().filter(|&it| nodes.insert(it) && !self.in_plate[it]),
                    );
                }
            }
        }
        Some((sides, nodes))
    }
}

impl StiffenerEnd {
    /// The plate's normal, and the directions along its edge and out of it.
    pub fn axes(&self) -> [Vec3; 3] {
        let normal = self.junctions.iter().map(|junction| junction.normal).sum::<Vec3>().unit();
        [normal, normal.cross(self.junctions[0].outward), self.junctions[0].outward]
    }

    /// The condition that a node moves in a direction as the junctions do on average.
    fn with_junctions(&self, node: usize, along: Vec3) -> Vec<Term> {
        let (along, share) = (Direction::Along(along), 1.0 / self.junctions.len() as f64);
        [(node, along, 1.0)]
            .into_iter()
            .chain(self.junctions.iter().map(|junction| (junction.node, along, -share)))
            .collect()
    }

    /// Makes it a diaphragm that slides with the edge and turns about it by any angle. False if
    /// it overlaps another body.
    pub fn join(&self, midsurface: &Midsurface, constraints: &mut ConstraintBuilder) -> bool {
        let ([normal, along, outward], share) = (self.axes(), 1.0 / self.junctions.len() as f64);
        let mean: Vec<_> = self.junctions.iter().map(|junction| (junction.node, share)).collect();
        let junction: Vec3 = mean.iter().map(|it| midsurface.mesh.nodes[it.0] * share).sum();
        let nodes = self.nodes.iter().map(|it| it.0).collect();
        let body = Body { nodes, mean, warping: Some(outward), ..Body::default() };
        let Some(centre) = constraints.join(body, junction) else { return false };
        [normal, along, outward]
            .into_iter()
            .for_each(|it| constraints.tie_within(&self.with_junctions(centre, it)));
        [normal, outward]
            .into_iter()
            .for_each(|it| constraints.tie_within(&[(centre, Direction::About(it), 1.0)]));
        let height = |node: usize| {
            (midsurface.mesh.nodes[node] - junction).dot(normal) / midsurface.mesh.extent()
        };
        constraints
            .balance_warping(self.nodes.iter().map(|&(node, share)| (node, share * height(node))));
        true
    }

    /// The same by linear conditions, which are exact for an end that does not turn.
    pub fn hold(&self, constraints: &mut ConstraintBuilder) {
        let [normal, along, outward] = self.axes();
        for &(node, _) in &self.nodes {
            constraints.tie_within(&[(node, Direction::Along(normal), 1.0)]);
            constraints.hold(node, Direction::About(outward));
            constraints.tie_within(&self.with_junctions(node, along));
        }
    }
}
