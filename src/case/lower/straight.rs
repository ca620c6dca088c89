//! Edges that stay straight, and rams that keep a stretch so.

use super::midsurface::{EdgeNode, Midsurface};
use crate::case::Keys;
use crate::case::load::{About, Load};
use crate::case::support::{Support, SupportKind};
use crate::error::{Error, Result};
use crate::mesh::Place;
use crate::model::{ConstraintBuilder, StraightEdge};
use crate::vector::Vec3;

/// The sides of a place that lie in one plane, at right angles to the surface, make one edge.
pub(super) fn edges(
    midsurface: &Midsurface,
    key: &str,
    place: &Place,
) -> Result<Vec<StraightEdge>> {
    let tolerance = 10.0 * midsurface.tolerance();
    let mut edges: Vec<(EdgeNode, Vec<_>)> = Vec::new();
    for &side in &place.sides {
        let nodes = midsurface.edge_nodes(side);
        let level = |leader: &EdgeNode| {
            let offset = |other: &EdgeNode| {
                (midsurface.mesh.nodes[other.node] - midsurface.mesh.nodes[leader.node])
                    .dot(leader.outward)
            };
            nodes.iter().all(|other| {
                other.outward.cross(leader.outward).norm() < 1e-3
                    && offset(other).abs() <= tolerance
            })
        };
        if !level(&nodes[0]) {
            let at = midsurface.mesh.chart()[nodes[0].node];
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
        let mut nodes = midsurface.material_along(&sides);
        nodes.sort_by_key(|it| it.0 != leader.node);
        StraightEdge { normal: leader.outward, nodes, slopes: Vec::new(), mirrors: Vec::new() }
    };
    Ok(edges.into_iter().map(edge).collect())
}

impl StraightEdge {
    /// Lets the edge turn as its support says; or else so far as it must, for a load that would
    /// otherwise go into the support and not into the plate.
    pub(super) fn free_to_turn(&mut self, midsurface: &Midsurface, keys: &Keys, support: &Support) {
        self.slopes = match support.turns {
            Some(true) => self.normal.perpendiculars().to_vec(),
            Some(false) => Vec::new(),
            None => {
                keys.loads.iter().flat_map(|load| self.bent_by(midsurface, keys, load)).collect()
            }
        };
        self.mirror(midsurface);
    }

    /// An edge that turned towards a plane of symmetry would have a kink there.
    pub(super) fn mirror(&mut self, midsurface: &Midsurface) {
        self.mirrors = midsurface.mirror_normals(&self.nodes);
        self.slopes.iter_mut().for_each(|slope| *slope = slope.across_all(&self.mirrors));
        self.slopes.retain(|slope| slope.norm() > 1e-3);
    }

    fn bent_by(&self, midsurface: &Midsurface, keys: &Keys, load: &Load) -> Vec<Vec3> {
        let at_end = |axis: usize| {
            let at = midsurface.mesh.panel_chart()[self.nodes[0].0][axis];
            let in_plane = |it: &(usize, f64)| {
                (midsurface.mesh.panel_chart()[it.0][axis] - at).abs() <= midsurface.tolerance()
            };
            self.nodes.iter().all(in_plane)
                && midsurface
                    .span(axis)
                    .iter()
                    .any(|end| (end - at).abs() <= midsurface.tolerance())
        };
        match load {
            Load::Compression(load)
                if load.stress != 0.0 && load.psi.is_some_and(|psi| psi != 1.0) =>
            {
                let axis = load.direction as usize;
                let bends = at_end(axis) && midsurface.panel.is_some();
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
            Load::Shear(load) if load.stress != 0.0 && is_framed(midsurface, keys) => {
                (0..2).filter(|&axis| at_end(axis)).map(|axis| Vec3::AXES[1 - axis]).collect()
            }
            Load::Line(load) if load.intensity.uniform().is_none() => {
                let place = load.on.select(midsurface.mesh, "").unwrap_or_default();
                let nodes = place.nodes(midsurface.mesh);
                let own = self.nodes.iter().filter(|it| nodes.binary_search(&it.0).is_ok());
                match (own.count() > 1, midsurface.facts.bare_edges) {
                    (false, _) => Vec::new(),
                    (true, true) => vec![self.normal.cross(Vec3::Z).unit()],
                    (true, false) => self.normal.perpendiculars().to_vec(),
                }
            }
            Load::Moment(load) => {
                let nodes =
                    load.on.select(midsurface.mesh, "").map(|place| place.nodes(midsurface.mesh));
                let on_edge = |node: &usize| self.nodes.iter().any(|it| it.0 == *node);
                let slope = self.normal.cross(Vec3(load.moment));
                let acts =
                    slope != Vec3::ZERO && nodes.is_ok_and(|nodes| nodes.iter().all(on_edge));
                Vec::from_iter(acts.then(|| slope.unit()))
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn hold(&self, midsurface: &Midsurface, constraints: &mut ConstraintBuilder) {
        self.ties(&midsurface.mesh.nodes).iter().for_each(|terms| constraints.tie(terms));
    }
}

/// Whether straight edges lie across both x and y, so that a panel could not shear if they stayed
/// parallel.
fn is_framed(midsurface: &Midsurface, keys: &Keys) -> bool {
    let straight = keys.supports.iter().filter(|it| it.kind == Some(SupportKind::Straight));
    let sides: Vec<_> =
        straight.flat_map(|it| it.on.select(midsurface.mesh, "")).flat_map(|it| it.sides).collect();
    let across_x =
        |side: &crate::mesh::Side| midsurface.edge_nodes(*side)[0].outward[0].abs() > 0.5;
    sides.iter().any(across_x) && !sides.iter().all(across_x)
}
