//! The description of a structure, and the numbered equations that it becomes.

mod applied;
mod assembly;
mod body;
mod conditions;
mod constraint_builder;
mod constraints;
mod contact;
mod corners;
mod cut;
mod deformation;
mod description;
mod direction;
mod dof_map;
mod edge_layer;
mod element_forces;
mod elimination;
mod folds;
mod framing;
mod loading;
mod local_buckling;
mod mark;
mod mechanism;
mod mesh_error;
mod reactions;
mod recovery;
mod restraint;
mod rigid;
mod rotation_holds;
mod scatter;
mod sensitivity;
mod setup;
mod shape;
mod spans;
mod stage;
mod state;
mod statics;
mod straight_edge;
mod strips;
mod surface;
#[cfg(test)]
mod tests;
mod thermal;
mod touch;
mod trial;

pub(crate) use assembly::{Assembler, ForceBalance, Tangent};
pub(crate) use body::Body;
pub(crate) use constraint_builder::ConstraintBuilder;
pub(crate) use constraints::Spring;
pub(crate) use contact::{Contact, Penalty};
pub(crate) use cut::{Centroid, Cut, CutNode};
pub(crate) use deformation::Deformation;
pub(crate) use description::{Description, Indentation, InitialState, Requests};
pub(crate) use direction::{Component, Direction, Term};
pub(crate) use dof_map::DofMotion;
pub(crate) use edge_layer::EdgeLayer;
pub(crate) use folds::{Fold, Folds, product};
pub(crate) use framing::{Framing, MirrorPlane, ModeKind};
pub(crate) use loading::{NodalLoad, PointField, ReferenceValues, spin_for_moment};
pub(crate) use mark::Mark;
pub(crate) use mechanism::remove_rigid_motions;
pub(crate) use mesh_error::MeshError;
pub(crate) use reactions::Reactions;
pub(crate) use restraint::{Hinge, Restraint};
pub(crate) use spans::WallSpan;
pub(crate) use stage::{Ramp, Stage};
pub(crate) use state::State;
pub(crate) use straight_edge::StraightEdge;
pub(crate) use strips::{LineMotion, NodalLine, StripModel};
pub(crate) use trial::TrialState;

pub(crate) use surface::Surface;

use crate::element::{Element, ElementName, Nodal};
use crate::material::{Section, Strain};
use crate::mesh::Mesh;
use crate::vector::Vec3;
use conditions::ConditionRows;
use constraints::Holds;
use dof_map::DofMap;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Element nodes in all below which waking a second thread costs more than it saves.
const NODES_FOR_THREADS: usize = 4000;

/// A [`Description`] with its equations numbered and its elements built.
pub(crate) struct Model {
    pub mesh: Mesh,
    pub surface: Surface,
    /// One for each part.
    pub sections: Vec<Section>,
    /// Each is scaled by its own amplitude.
    pub loads: Vec<NodalLoad>,
    pub dof_map: DofMap,
    pub element: ElementName,
    /// The loading history, constant loads first.
    pub ramps: Vec<Ramp>,
    pub requests: Requests,
    springs: Vec<Spring>,
    contacts: Vec<Contact>,
    bodies: Vec<Body>,
    holds: Holds,
    /// Made from the holds when reactions are first asked for.
    conditions: OnceLock<ConditionRows>,
    /// Whether a support or spring acts on each node.
    supported: Vec<bool>,
    /// The stress-free place of each node, and then of each rigid body's centre.
    positions: Vec<Vec3>,
    /// Where each centre is in the perfect structure.
    perfect_centres: Vec<Vec3>,
    /// The stress-free director of each facet.
    directors: Vec<Vec3>,
    elements: Vec<Box<dyn Element>>,
    residual: Option<Residual>,
}

/// Stress that is present before loading.
struct Residual {
    /// The elastic strain that it amounts to, at each integration point of each element.
    strains: Vec<Vec<Strain>>,
    /// The nodal forces and moments that keep it in equilibrium on the imperfect shape.
    held_by: Vec<[Vec3; 2]>,
}

impl Model {
    /// The number of equations.
    pub fn size(&self) -> usize {
        self.dof_map.pattern.size()
    }

    /// The nodes of the mesh and the centres of the rigid bodies.
    pub fn node_count(&self) -> usize {
        self.positions.len()
    }

    /// The stress-free place of one of those.
    pub fn position(&self, node: usize) -> Vec3 {
        self.positions[node]
    }

    /// The loads that a stage scales, if there is such a stage.
    pub fn loads_of(&self, stage: usize) -> Option<&[usize]> {
        self.ramps.iter().find(|ramp| ramp.stage == stage).map(|ramp| ramp.loads.as_slice())
    }

    /// The first of the last stages, if these do nothing but drive the same loads away from zero.
    /// Only there does a load factor tell how much of the case's loading is carried.
    pub fn first_rising_stage(&self) -> Option<usize> {
        let last = self.ramps.last()?;
        let rises = |ramp: &Ramp| {
            let [from, to] = [ramp.from, ramp.to].map(|it| it * last.to.signum());
            ramp.loads == last.loads && from >= 0.0 && to > from
        };
        let first = self.ramps.iter().rfind(|ramp| !rises(ramp)).map_or(1, |ramp| ramp.stage + 1);
        (first <= last.stage).then_some(first)
    }

    /// The amplitude of each load when a stage is at a load factor.
    pub fn amplitudes_at(&self, stage: usize, factor: f64) -> Vec<f64> {
        let mut amplitudes = vec![0.0; self.loads.len()];
        for ramp in self.ramps.iter().filter(|ramp| ramp.stage <= stage) {
            let reached = if ramp.stage == stage { factor } else { ramp.to };
            ramp.loads.iter().for_each(|&load| amplitudes[load] = reached);
        }
        amplitudes
    }

    /// The load that results name for a stage: its first that is not zero.
    pub fn leading_load(&self, stage: usize) -> Option<usize> {
        let loads = self.loads_of(stage)?;
        loads.iter().find(|&&load| self.loads[load].size != 0.0).or(loads.first()).copied()
    }

    /// The restraint that a load is, which also names it.
    pub fn restraint_of_load(&self, load: usize) -> &Restraint {
        let restraints = &self.requests.restraints;
        &restraints[restraints.len() - 1 - self.loads.len() + load]
    }

    pub fn springs(&self) -> &[Spring] {
        &self.springs
    }

    pub fn is_plastic(&self) -> bool {
        self.sections.iter().any(|section| section.plasticity.is_some())
    }

    pub fn has_residual_stress(&self) -> bool {
        self.residual.is_some()
    }

    pub fn imperfection(&self, node: usize) -> Vec3 {
        let perfect = node
            .checked_sub(self.mesh.nodes.len())
            .map_or_else(|| self.mesh.nodes[node], |it| self.perfect_centres[it]);
        self.positions[node] - perfect
    }

    fn is_large(&self) -> bool {
        self.mesh.elements.len() * (self.mesh.order + 1).pow(2) >= NODES_FOR_THREADS
    }

    /// A value for each of some elements or nodes, found on all threads if that pays.
    fn each<T: Send>(
        &self,
        indices: std::ops::Range<usize>,
        value: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        if self.is_large() {
            indices.into_par_iter().map(value).collect()
        } else {
            indices.map(value).collect()
        }
    }

    /// Does two jobs, at once if that pays.
    pub fn both<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.is_large() { rayon::join(first, second) } else { (first(), second()) }
    }

    /// An element's share of a field on the nodes and a field on the facets.
    fn gather(&self, element: usize, on_nodes: &[Vec3], on_facets: &[Vec3]) -> Nodal {
        let mut nodal = Nodal::default();
        let pairs = self.mesh.elements[element].nodes.iter().zip(self.surface.facets_of(element));
        for (n, (&node, &facet)) in pairs.enumerate() {
            (nodal.points[n], nodal.directors[n]) = (on_nodes[node], on_facets[facet]);
        }
        nodal
    }

    fn section(&self, element: usize) -> &Section {
        &self.sections[self.mesh.elements[element].part]
    }
}
