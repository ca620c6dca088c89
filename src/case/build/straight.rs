//! Edges that stay straight, and rams that keep a stretch so.

use super::planes::principal_axes;
use super::sites::{EdgeNode, Sites};
use crate::case::Keys;
use crate::case::load::{About, Load};
use crate::case::support::{Support, SupportKind};
use crate::error::{Error, Result};
use crate::mesh::Place;
use crate::model::{Constraints, Direction, Loading, Term};
use crate::vector::Vec3;

/// Nodes that move equally along a normal, but for turning.
#[derive(Clone, Debug)]
pub(crate) struct StraightEdge {
    pub(super) normal: Vec3,
    /// Each with its share of the material, the first being the one that the others follow.
    pub(super) nodes: Vec<(usize, f64)>,
    /// The directions within the edge along which that motion may vary.
    pub(super) slopes: Vec<Vec3>,
    /// The normals of the planes of symmetry that it reaches.
    pub(super) mirrors: Vec<Vec3>,
}

/// The sides of a place that lie in one plane, at right angles to the surface, make one edge.
pub(super) fn edges(sites: &Sites, key: &str, place: &Place) -> Result<Vec<StraightEdge>> {
    let slack = 10.0 * sites.slack();
    let mut edges: Vec<(EdgeNode, Vec<_>)> = Vec::new();
    for &side in &place.sides {
        let nodes = sites.edge_nodes(side);
        let level = |leader: &EdgeNode| {
            let offset = |other: &EdgeNode| {
                (sites.mesh.nodes[other.node] - sites.mesh.nodes[leader.node]).dot(leader.outward)
            };
            nodes.iter().all(|other| {
                other.outward.cross(leader.outward).norm() < 1e-3 && offset(other).abs() <= slack
            })
        };
        if !level(&nodes[0]) {
            let at = sites.mesh.chart()[nodes[0].node];
            let message =
                format!("is straight, but the edge near {at} is curved in the plate's plane");
            return Err(Error::input(key, message));
        }
        match edges.iter_mut().find(|edge| level(&edge.0)) {
            Some(edge) => edge.1.push(side),
            None => edges.push((nodes[0], vec![side])),
        }
    }
    let edge = |(leader, sides): (EdgeNode, Vec<_>)| {
        let mut nodes = sites.material_along(&sides);
        nodes.sort_by_key(|it| it.0 != leader.node);
        StraightEdge { normal: leader.outward, nodes, slopes: Vec::new(), mirrors: Vec::new() }
    };
    Ok(edges.into_iter().map(edge).collect())
}

impl StraightEdge {
    /// Lets the edge turn as its support says; or else so far as it must, for a load that would
    /// otherwise go into the support and not into the plate.
    pub(super) fn free_to_turn(&mut self, sites: &Sites, keys: &Keys, support: &Support) {
        self.slopes = match support.turns {
            Some(true) => self.normal.perpendiculars().to_vec(),
            Some(false) => Vec::new(),
            None => keys.loads.iter().flat_map(|load| self.bent_by(sites, keys, load)).collect(),
        };
        self.mirror(sites);
    }

    /// An edge that turned towards a plane of symmetry would have a kink there.
    pub(super) fn mirror(&mut self, sites: &Sites) {
        self.mirrors = sites.mirror_normals(&self.nodes);
        self.slopes.iter_mut().for_each(|slope| *slope = slope.across_all(&self.mirrors));
        self.slopes.retain(|slope| slope.norm() > 1e-3);
    }

    fn bent_by(&self, sites: &Sites, keys: &Keys, load: &Load) -> Vec<Vec3> {
        let at_end = |axis: usize| {
            let at = sites.mesh.chart()[self.nodes[0].0][axis];
            let in_plane =
                |it: &(usize, f64)| (sites.mesh.chart()[it.0][axis] - at).abs() <= sites.slack();
            self.nodes.iter().all(in_plane)
                && sites.span(axis).iter().any(|end| (end - at).abs() <= sites.slack())
        };
        match load {
            Load::Compression(load)
                if load.stress != 0.0 && load.psi.is_some_and(|psi| psi != 1.0) =>
            {
                let axis = load.direction as usize;
                let bends = at_end(axis) && sites.panel.is_some();
                match bends {
                    true => vec![Vec3::AXES[1 - axis]],
                    false if at_end(axis) => self.normal.perpendiculars().to_vec(),
                    false => Vec::new(),
                }
            }
            Load::Bending(load) if load.moment != 0.0 && at_end(0) => match load.restrained {
                true => vec![if load.about == About::Z { Vec3::Y } else { Vec3::Z }],
                false => vec![Vec3::Y, Vec3::Z],
            },
            Load::Shear(load) if load.stress != 0.0 && is_framed(sites, keys) => {
                (0..2).filter(|&axis| at_end(axis)).map(|axis| Vec3::AXES[1 - axis]).collect()
            }
            Load::Moment(load) => {
                let nodes = load.on.select(sites.mesh, "").map(|place| place.nodes(sites.mesh));
                let on_edge = |node: &usize| self.nodes.iter().any(|it| it.0 == *node);
                let slope = self.normal.cross(Vec3(load.moment));
                let acts =
                    slope != Vec3::ZERO && nodes.is_ok_and(|nodes| nodes.iter().all(on_edge));
                Vec::from_iter(acts.then(|| slope.unit()))
            }
            _ => Vec::new(),
        }
    }

    /// The conditions that keep it straight. They are linear in the nodes' places, as a rigid turn
    /// of any size is.
    pub(super) fn ties(&self, positions: &[Vec3]) -> Vec<Vec<Term>> {
        let (first, along) = (self.nodes[0].0, Direction::Along(self.normal));
        let mut slopes: Vec<Vec3> = Vec::new();
        for slope in self.slopes.iter().map(|slope| slope.across(self.normal)) {
            let new = slope.across_all(&slopes);
            slopes.extend((new.norm() > 1e-3).then(|| new.unit()));
        }
        let arm = |node: usize| positions[node] - positions[first];
        let size = self.nodes.iter().map(|it| arm(it.0).norm()).fold(0.0, f64::max);
        let within = |node: usize| slopes.iter().map(|&it| it * it.dot(arm(node))).sum::<Vec3>();
        // The others follow the nodes that lie farthest out in each direction.
        let (mut axes, mut leaders) = (Vec::new(), Vec::new());
        for _ in &slopes {
            let reach = |node: usize| within(node).across_all(&axes);
            let nodes = self.nodes.iter().map(|it| it.0);
            let far =
                nodes.max_by(|&a, &b| reach(a).norm().total_cmp(&reach(b).norm())).unwrap_or(first);
            if reach(far).norm() > 1e-4 * size {
                let axis = reach(far).unit();
                axes.push(axis);
                leaders.push(far);
            }
        }
        let tie = |&(node, _): &(usize, f64)| {
            let (mut rest, mut terms) =
                (within(node), vec![(node, along, 1.0), (first, along, -1.0)]);
            for (&leader, axis) in leaders.iter().zip(&axes).rev() {
                let share = rest.dot(*axis) / within(leader).dot(*axis);
                rest -= within(leader) * share;
                terms.extend([(leader, along, -share), (first, along, share)]);
            }
            terms
        };
        self.nodes.iter().filter(|it| it.0 != first && !leaders.contains(&it.0)).map(tie).collect()
    }

    pub(super) fn hold(&self, sites: &Sites, constraints: &mut Constraints) {
        self.ties(&sites.mesh.nodes).iter().for_each(|terms| constraints.tie(terms));
    }

    /// The moment of a load's forces on the edge that its ties take, over the edge's radius of
    /// gyration.
    pub fn couple_taken(&self, positions: &[Vec3], loading: &Loading) -> Vec3 {
        let points: Vec<_> =
            self.nodes.iter().map(|&(node, share)| (positions[node], share)).collect();
        let (centre, [.., (_, radius)]) = principal_axes(&points);
        let forces = self.nodes.iter().filter_map(|it| Some((it.0, loading.nodal.get(&it.0)?[0])));
        let couple: Vec3 =
            forces.map(|(node, force)| (positions[node] - centre) * force.dot(self.normal)).sum();
        self.slopes
            .iter()
            .chain(&self.mirrors)
            .fold(couple, |rest, slope| rest.across(slope.unit()))
            / radius
    }
}

/// Whether straight edges lie across both x and y, so that a panel could not shear if they stayed
/// parallel.
fn is_framed(sites: &Sites, keys: &Keys) -> bool {
    let straight = keys.supports.iter().filter(|it| it.kind == Some(SupportKind::Straight));
    let sides: Vec<_> =
        straight.flat_map(|it| it.on.select(sites.mesh, "")).flat_map(|it| it.sides).collect();
    let across_x = |side: &crate::mesh::Side| sites.edge_nodes(*side)[0].outward[0].abs() > 0.5;
    sides.iter().any(across_x) && !sides.iter().all(across_x)
}
