//! One load, as forces on the nodes.

use super::{Deformation, Model, State};
use crate::element::lagrange::{Shape, blend, quadrature};
use crate::element::{Nodal, Stiffness};
use crate::vector::Vec3;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Loading {
    /// Force and moment at a node; they keep their direction.
    pub nodal: BTreeMap<usize, [Vec3; 2]>,
    /// The pressure on an element that follows its surface. `nodal` holds what it amounts to at
    /// first, and the assembly adds the change.
    pub follower: BTreeMap<usize, f64>,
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

    /// The work of a moment about a fixed axis depends on the way that the node turns, and so
    /// does a follower pressure's where an edge is free.
    pub fn has_potential(&self) -> bool {
        self.follower.is_empty() && self.nodal.values().all(|pair| pair[1] == Vec3::ZERO)
    }
}

impl Model {
    /// The work of a unit amplitude of a load, along its first directions.
    pub fn work(&self, load: usize, state: &State, deformation: &Deformation) -> f64 {
        let nodal = || self.loads[load].nodal.iter();
        let turning = match deformation.finite {
            true => state.turning_work[load],
            false => nodal().map(|(&node, pair)| pair[1].dot(deformation.rotations[node])).sum(),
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
