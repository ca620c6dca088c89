//! One load, as forces on the nodes.

use crate::element::lagrange::{MAX_NODES, Shape, blend, quadrature};
use crate::element::{MAX_POINTS, Nodal, Stiffness};
use crate::linalg::dense::symmetric_eigen;
use crate::mesh::Mesh;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// For some elements, a value at each integration point.
pub(crate) type PointField = BTreeMap<usize, [f64; MAX_POINTS]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct NodalLoad {
    /// Force and moment at a node; they keep their direction.
    pub nodal: BTreeMap<usize, [Vec3; 2]>,
    /// The pressure on each element. `nodal` holds what it amounts to on the stress-free shape.
    pub pressure: PointField,
    /// The same if it follows the surface; the assembly adds the change.
    pub follower: PointField,
    /// The weight of a unit of area of each part. `nodal` holds what it amounts to.
    pub weight: Vec<Vec3>,
    /// The strain that a change of temperature would cause, were nothing held.
    pub thermal: PointField,
    /// For each line or surface that a moment is spread over, the share of each node in the
    /// material there.
    pub couples: Vec<Vec<(usize, f64)>>,
    /// The moment that it is meant to be, if it is one.
    pub moment: Option<Vec3>,
    /// The force, moment or prescribed motion that an engineer would call this load's size.
    pub size: f64,
    /// Whether `size` is a motion.
    pub prescribes_motion: bool,
    /// The compression along x that it stands for at each node of the left end, if it is such a
    /// load.
    pub end_stress: BTreeMap<usize, f64>,
    /// If it is a stress on the edges, the motion that it would cause were nothing held.
    pub nominal_motion: Option<Vec<Vec3>>,
    pub reference: ReferenceValues,
}

/// What a buckling factor multiplies to give a load's critical values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReferenceValues {
    pub stress: Option<f64>,
    pub load: Option<f64>,
    /// The plate buckling coefficient k.
    pub coefficient: Option<f64>,
}

impl NodalLoad {
    pub fn add_force(&mut self, node: usize, force: Vec3) {
        self.nodal.entry(node).or_default()[0] += force;
    }

    pub fn add_moment(&mut self, node: usize, moment: Vec3) {
        self.nodal.entry(node).or_default()[1] += moment;
    }

    /// Sets the nodal forces of a pressure, for nodes at these positions.
    pub fn press(&mut self, mesh: &Mesh, positions: &[Vec3]) {
        let points: Vec<_> = quadrature(mesh.order)
            .map(|(at, weight)| (Shape::at(mesh.order, at), weight))
            .collect();
        self.nodal.clear();
        for (&element, pressure) in &self.pressure {
            let quad = &mesh.elements[element];
            for ((shape, weight), pressure) in points.iter().zip(pressure) {
                let force = quad.area_vector(shape, positions) * (pressure * weight);
                for (&node, share) in quad.nodes.iter().zip(shape.value) {
                    self.nodal.entry(node).or_default()[0] += force * share;
                }
            }
        }
    }

    /// The force of its pressure or weight on one element, at the node that is number `k` there.
    pub fn surface_force(&self, mesh: &Mesh, element: usize, k: usize) -> Vec3 {
        let quad = &mesh.elements[element];
        let weight = self.weight.get(quad.part).copied().unwrap_or_default();
        let pressures = self.pressure.get(&element).copied().unwrap_or_default();
        let each = quadrature(mesh.order).zip(pressures).map(|((at, share), pressure)| {
            let shape = Shape::at(mesh.order, at);
            let area = quad.area_vector(&shape, &mesh.nodes);
            (area * pressure + weight * area.norm()) * (share * shape.value[k])
        });
        each.sum()
    }

    /// Whether the load is conservative. A moment about a fixed axis is not, nor is a follower
    /// pressure where an edge is free.
    pub fn has_potential(&self) -> bool {
        self.follower.is_empty() && self.nodal.values().all(|pair| pair[1] == Vec3::ZERO)
    }
}

/// Makes a moment from forces `weight * spin × arm` on weighted arms from their centroid, as in a
/// bolt group. Returns that `spin`, and the moment that such forces cannot make: that about a line
/// of points, or all of it for one point.
pub(crate) fn spin_for_moment(arms: &[(Vec3, f64)], moment: Vec3, tolerance: f64) -> [Vec3; 2] {
    let inertia = |i: usize, j: usize| {
        let each =
            arms.iter().map(|(arm, w)| w * (f64::from(i == j) * arm.dot(*arm) - arm[i] * arm[j]));
        each.sum()
    };
    let axes = symmetric_eigen(3, inertia).unwrap_or_default();
    let floor = tolerance * tolerance * arms.iter().map(|arm| arm.1).sum::<f64>();
    let (mut spin, mut rest) = (Vec3::ZERO, moment);
    for (inertia, axis) in axes.iter().filter(|axis| axis.0 > floor) {
        let axis = Vec3::new(axis[0], axis[1], axis[2]);
        spin += axis * (axis.dot(moment) / inertia);
        rest -= axis * axis.dot(moment);
    }
    [spin, rest]
}

/// Subtracts from an element's forces what a follower pressure has gained by the motion, and from
/// its stiffness the symmetric part of the load stiffness. The unsymmetric part cancels between
/// elements, except at edges that are free to move and where the pressure varies.
pub(super) fn follow(
    order: usize,
    pressures: [f64; MAX_POINTS],
    [shape, motion]: [&Nodal; 2],
    force: &mut Nodal,
    stiffness: Option<&mut Stiffness>,
) {
    let nodes = (order + 1) * (order + 1);
    // How the force at one node turns with the motion of another.
    let mut levers = [[Vec3::ZERO; MAX_NODES]; MAX_NODES];
    for ((at, weight), pressure) in quadrature(order).zip(pressures) {
        let n = Shape::at(order, at);
        let tangents =
            |nodal: &Nodal| [blend(&n.along_r, nodal.points), blend(&n.along_s, nodal.points)];
        let ([r, s], [dr, ds]) = (tangents(shape), tangents(motion));
        let gain = (r.cross(ds) + dr.cross(s + ds)) * (pressure * weight);
        (0..nodes).for_each(|a| force.points[a] -= gain * n.value[a]);
        for b in (0..nodes).filter(|_| stiffness.is_some()) {
            let turn = ((r + dr) * n.along_s[b] - (s + ds) * n.along_r[b]) * (pressure * weight);
            levers[b].iter_mut().zip(n.value).for_each(|(lever, share)| *lever += turn * share);
        }
    }
    let Some(stiffness) = stiffness else { return };
    for (a, b) in (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))) {
        let axis = (levers[b][a] - levers[a][b]) * 0.5;
        for (row, column, entry) in [(1, 0, axis[2]), (2, 0, -axis[1]), (2, 1, axis[0])] {
            stiffness.add_entry(row * nodes + a, column * nodes + b, -entry);
        }
    }
}
