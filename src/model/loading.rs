//! One load, as forces on the nodes.

use super::{Deformation, Model, State};
use crate::element::lagrange::{Shape, blend, quadrature};
use crate::element::{Nodal, Stiffness};
use crate::linalg::dense::symmetric_eigen;
use crate::mesh::Mesh;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// A line counts as straight if it strays from that by less than this share of half its length.
const STRAIGHT: f64 = 0.1;
/// The share of a moment that may be lost about the directors. The forces that restore it are not
/// in the tangent, so they would amplify the rounding of a structure that bends in one plane.
const UNNOTICED: f64 = 1e-4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Loading {
    /// Force and moment at a node; they keep their direction.
    pub nodal: BTreeMap<usize, [Vec3; 2]>,
    /// The pressure on each element. `nodal` holds what it amounts to on the stress-free shape.
    pub pressure: BTreeMap<usize, f64>,
    /// The same if it follows the surface; the assembly adds the change.
    pub follower: BTreeMap<usize, f64>,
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
}

impl Loading {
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
            for (shape, weight) in &points {
                let force = quad.area_vector(shape, positions) * (pressure * weight);
                for (&node, share) in quad.nodes.iter().zip(shape.value) {
                    self.nodal.entry(node).or_default()[0] += force * share;
                }
            }
        }
    }

    /// The work of a moment about a fixed axis depends on the way that the node turns, and so
    /// does a follower pressure's where an edge is free.
    pub fn has_potential(&self) -> bool {
        self.follower.is_empty() && self.nodal.values().all(|pair| pair[1] == Vec3::ZERO)
    }
}

/// The spin of the forces that make a moment by varying linearly over weighted arms from their
/// centroid, and the moment that is left: that about a line of points, or all of it for one point.
pub(crate) fn spin_for_moment(arms: &[(Vec3, f64)], moment: Vec3, slack: f64) -> [Vec3; 2] {
    let inertia = |i: usize, j: usize| {
        let each =
            arms.iter().map(|(arm, w)| w * (f64::from(i == j) * arm.dot(*arm) - arm[i] * arm[j]));
        each.sum()
    };
    let axes = symmetric_eigen(3, inertia).unwrap_or_default();
    let floor = slack * slack * arms.iter().map(|arm| arm.1).sum::<f64>();
    let (mut spin, mut rest) = (Vec3::ZERO, moment);
    for (inertia, axis) in axes.iter().filter(|axis| axis.0 > floor) {
        let axis = Vec3::new(axis[0], axis[1], axis[2]);
        spin += axis * (axis.dot(moment) / inertia);
        rest -= axis * axis.dot(moment);
    }
    [spin, rest]
}

impl Model {
    /// The loads' forces and moments on the nodes, for given amplitudes, less what follower
    /// pressures have gained.
    pub(super) fn applied<'a>(
        &'a self,
        state: &'a State,
        amplitudes: &'a [f64],
    ) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        let acting = self.loads.iter().zip(amplitudes).filter(|(_, amplitude)| **amplitude != 0.0);
        acting.flat_map(move |(load, &amplitude)| {
            let nodal = load.nodal.iter().map(|(&node, &pair)| (node, pair));
            let nodal = nodal.chain(self.drilling_couple(state, load));
            nodal.map(move |(node, pair)| (node, pair.map(|part| part * amplitude)))
        })
    }

    /// A smooth node takes no moment about its director. This takes that part off each node of a
    /// load, wherever the directors point now, and puts their sum back as forces.
    pub(super) fn drilling_couple(&self, state: &State, load: &Loading) -> Vec<(usize, [Vec3; 2])> {
        load.couples.iter().flat_map(|couple| self.couple_on(state, load, couple)).collect()
    }

    /// The part of a moment that a node cannot take.
    pub(super) fn drilling(&self, state: &State, node: usize, moment: Vec3) -> Vec3 {
        if self.surface.normal(node).is_none() || self.freedoms.leader(node) != node {
            return Vec3::ZERO;
        }
        let director = self.director(state, self.surface.facets_at(node).start);
        director * director.dot(moment)
    }

    fn couple_on(
        &self,
        state: &State,
        load: &Loading,
        couple: &[(usize, f64)],
    ) -> Vec<(usize, [Vec3; 2])> {
        let drilling = |node: usize, moment: Vec3| self.drilling(state, node, moment);
        let moment = |node: usize| load.nodal.get(&node).map_or(Vec3::ZERO, |pair| pair[1]);
        let taken_off =
            |&(node, _): &(usize, f64)| (node, [Vec3::ZERO, -drilling(node, moment(node))]);
        let mut changes: Vec<_> = couple.iter().map(taken_off).collect();
        let lost: Vec3 = changes.iter().map(|change| -change.1[1]).sum();
        let least = UNNOTICED * couple.iter().map(|it| moment(it.0).norm()).sum::<f64>();
        if lost.norm() <= least {
            return Vec::new();
        }
        let lost = lost - lost.unit() * least;
        let at = |node: usize| self.positions[node] + state.shifts[node];
        let centre: Vec3 = couple.iter().map(|&(node, share)| at(node) * share).sum();
        let arms: Vec<_> = couple.iter().map(|&(node, share)| (at(node) - centre, share)).collect();
        // A line that is all but straight must not be given huge forces about itself.
        let length = arms.iter().map(|arm| arm.0.norm()).fold(0.0, f64::max);
        let [spin, rest] = spin_for_moment(&arms, lost, STRAIGHT * length);
        let bending = |&(node, share): &(usize, f64)| (rest - drilling(node, rest)) * share;
        let taken = couple.iter().map(bending).sum::<Vec3>().dot(rest);
        let gain = if taken > 0.0 { rest.dot(rest) / taken } else { 0.0 };
        for ((change, entry), (arm, share)) in changes.iter_mut().zip(couple).zip(arms) {
            change.1 = [spin.cross(arm) * share, change.1[1] + bending(entry) * gain.min(2.0)];
        }
        changes
    }

    /// The work of a unit amplitude of a load, along its first directions.
    pub fn work(&self, load: usize, state: &State, deformation: &Deformation) -> f64 {
        let nodal = || self.loads[load].nodal.iter();
        let turning = match deformation.finite {
            true => state.turning_work[load],
            false => {
                let moments = nodal().map(|(&node, pair)| (node, [Vec3::ZERO, pair[1]]));
                let all = moments.chain(self.drilling_couple(state, &self.loads[load]));
                all.map(|(node, [force, moment])| {
                    force.dot(deformation.shifts[node]) + moment.dot(deformation.rotations[node])
                })
                .sum()
            }
        };
        turning + nodal().map(|(&node, pair)| pair[0].dot(deformation.shifts[node])).sum::<f64>()
    }
}

/// Takes from an element's forces what a follower pressure has gained by the motion, and from
/// its stiffness the symmetric part of the pressure's. The rest cancels between elements, but for
/// edges that are free to move.
pub(super) fn follow(
    order: usize,
    pressure: f64,
    [shape, motion]: [&Nodal; 2],
    force: &mut Nodal,
    mut stiffness: Option<&mut Stiffness>,
) {
    let nodes = (order + 1) * (order + 1);
    for (at, weight) in quadrature(order) {
        let n = Shape::at(order, at);
        let tangents =
            |nodal: &Nodal| [blend(&n.along_r, nodal.points), blend(&n.along_s, nodal.points)];
        let ([r, s], [dr, ds]) = (tangents(shape), tangents(motion));
        let gain = (r.cross(ds) + dr.cross(s + ds)) * (pressure * weight);
        (0..nodes).for_each(|a| force.points[a] -= gain * n.value[a]);
        let Some(stiffness) = stiffness.as_deref_mut() else { continue };
        let lever =
            |a: usize, b: usize| ((r + dr) * n.along_s[b] - (s + ds) * n.along_r[b]) * n.value[a];
        for (a, b) in (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))) {
            let axis = (lever(a, b) - lever(b, a)) * (0.5 * pressure * weight);
            for (row, column, entry) in [(1, 0, axis[2]), (2, 0, -axis[1]), (2, 1, axis[0])] {
                stiffness.add_entry(row * nodes + a, column * nodes + b, -entry);
            }
        }
    }
}
