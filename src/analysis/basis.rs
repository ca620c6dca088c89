//! What the numbers of a checkpoint refer to, so that a run is never resumed on another model.

use super::observer::Resume;
use super::solver::Solver;
use crate::case::build::Built;
use crate::error::Error;
use crate::model::Trial;
use crate::vector::Vec3;
use serde::{Deserialize, Serialize};

/// How far a node may have moved, over the least thickness, and an unknown have turned.
const NEAR: f64 = 1e-4;
/// The share by which the energy of a stored state may differ now. The next step mends that much.
const ENERGY_WITHIN: f64 = 1e-3;
const MISFIT: &str = "the stored steps belong to another model";

/// Given in full and not as a digest, so that rounding does not count and a later version can
/// carry a state over to its own numbering.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Basis {
    element: String,
    /// The stress-free place of each node, and then of each rigid body's centre.
    nodes: Vec<Vec3>,
    elements: Vec<Vec<usize>>,
    /// For each unknown, its node and the translation and spin that a unit of it is at first.
    unknowns: Vec<(usize, [Vec3; 2])>,
}

impl Basis {
    pub(super) fn of(Built { model, element, .. }: &Built) -> Self {
        let meanings = model.freedoms.meanings.iter();
        Self {
            element: element.name().into(),
            nodes: (0..model.node_count()).map(|node| model.position(node)).collect(),
            elements: model.mesh.elements.iter().map(|quad| quad.nodes.to_vec()).collect(),
            unknowns: meanings.map(|&(node, direction)| (node, direction.pair())).collect(),
        }
    }

    fn agrees(&self, other: &Self, thickness: f64) -> bool {
        let near = |a: &[Vec3], b: &[Vec3], unit: f64| {
            a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| (a - b).norm() <= NEAR * unit)
        };
        let mut unknowns = self.unknowns.iter().zip(&other.unknowns);
        self.element == other.element
            && self.elements == other.elements
            && near(&self.nodes, &other.nodes, thickness)
            && self.unknowns.len() == other.unknowns.len()
            && unknowns.all(|(a, b)| a.0 == b.0 && near(&a.1, &b.1, 1.0))
    }
}

impl Resume {
    /// Whether the stored state means in this model what it meant in its own. The energy tells
    /// of a changed element or material law, which the mesh does not show.
    pub(super) fn fits(&self, built: &Built, solver: &mut Solver) -> bool {
        let (model, at) = (&built.model, &self.checkpoint);
        let thickness = model.mesh.parts.iter().map(|part| part.thickness).fold(f64::MAX, f64::min);
        if !(self.basis.agrees(&Basis::of(built), thickness) && at.has_sizes_of(built)) {
            return false;
        }
        let trial = Trial::at(model, &at.cursor.point.state);
        let energy = solver.assembler.balance(model, &trial, None).energy;
        // After unloading the energy is only rounding, so it is judged beside the most there was.
        (energy - at.energy).abs() <= ENERGY_WITHIN * at.energy.max(1e-6 * at.cursor.point.work)
    }

    /// What an analysis ends with, before handing anything over, if it cannot go on from here.
    pub(super) fn misfit() -> Error {
        Error::Analysis(MISFIT.into())
    }

    pub fn is_misfit(error: &Error) -> bool {
        matches!(error, Error::Analysis(message) if message == MISFIT)
    }
}
