//! How far a state is out of balance, beside the forces that act on the structure.

use crate::model::{Direction, ForceBalance, Model, State};
use crate::vector::Vec3;

/// With no load, the forces are taken as this share of the greatest that the walls have carried.
const UNLOADED: f64 = 1e-4;

/// Forces are summed in squares, a moment counting as a couple on neighbouring nodes.
pub(super) struct ResidualNorm {
    /// Of the square of each equation's residual.
    weights: Vec<f64>,
    /// The sum of squares of each load at a load factor of 1.
    loads: Vec<f64>,
    /// The area that a node stands for.
    nodal_area: f64,
    stiffness: f64,
}

fn square([force, moment]: &[Vec3; 2], nodal_area: f64) -> f64 {
    force.dot(*force) + moment.dot(*moment) / nodal_area
}

impl ResidualNorm {
    /// `motions` is the mean over the nodes of the square of the translation that each unknown causes.
    pub fn new(model: &Model, motions: &[f64]) -> Self {
        let nodes = model.mesh.nodes.len() as f64;
        let nodal_area = area(model) / nodes;
        let weight = |(dof, motion): (&(usize, Direction), &f64)| {
            let least = if matches!(dof.1, Direction::About(_)) { nodal_area } else { 1.0 };
            (motion * nodes).max(least).recip()
        };
        let loads = model.loads.iter().map(|load| {
            // Free to expand, a structure has no force on it; so that on one node, were it held, counts.
            let restraint =
                (model.membrane_stiffness() * load.thermal_strain()).powi(2) * nodal_area;
            load.nodal.values().map(|it| square(it, nodal_area)).sum::<f64>() + restraint
        });
        Self {
            weights: model.dof_map.dofs.iter().zip(motions).map(weight).collect(),
            loads: loads.collect(),
            nodal_area,
            stiffness: model.membrane_stiffness(),
        }
    }

    /// `work` is the greatest stress times strain so far.
    pub fn of(&self, state: &State, balance: &ForceBalance, work: f64) -> f64 {
        let residual = self.weights.iter().zip(&balance.residual).map(|(w, r)| w * r * r);
        let applied = self.loads.iter().zip(&state.amplitudes).map(|(load, by)| load * by * by);
        let reactions = balance.nodal.iter().map(|pair| square(pair, self.nodal_area));
        let acting = applied.chain(reactions).sum::<f64>();
        let least = (UNLOADED.powi(2) * self.stiffness * work).max(f64::MIN_POSITIVE);
        (residual.sum::<f64>() / acting.max(least)).sqrt()
    }
}

pub(super) fn area(model: &Model) -> f64 {
    let points = (0..model.mesh.elements.len()).flat_map(|it| model.integration_points(it));
    points.map(|point| point.1).sum()
}
