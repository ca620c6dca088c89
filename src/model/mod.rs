//! A mesh with its supports, loads and imperfection, turned into numbered equations.

mod assembly;
mod body;
mod constraints;
mod contact;
mod direction;
mod edge_layer;
mod freedoms;
mod loading;
mod mechanism;
mod reactions;
mod recovery;
mod rigid;
mod rotation_holds;
mod scatter;
mod shape;
mod share;
mod spot;
mod state;
mod statics;
mod surface;
#[cfg(test)]
mod tests;

pub(crate) use assembly::{Assembler, Balance, Tangent, Trial};
pub(crate) use body::Body;
pub(crate) use constraints::{Constraints, Spring};
pub(crate) use contact::{Contact, Penalty};
pub(crate) use direction::{Direction, Term};
pub(crate) use edge_layer::EdgeLayer;
pub(crate) use freedoms::Column;
pub(crate) use loading::{Loading, spin_for_moment};
pub(crate) use mechanism::remove_rigid_motions;
pub(crate) use reactions::Reactions;
pub(crate) use spot::Spot;
pub(crate) use state::{Deformation, State};
pub(crate) use statics::{Centroid, Cut, CutNode};
pub(crate) use surface::Surface;

use crate::element::{self, Element, Formulation, Nodal};
use crate::error::{Error, Result};
use crate::material::{Section, Strain};
use crate::mesh::Mesh;
use crate::vector::Vec3;
use constraints::Holds;
use freedoms::Freedoms;
use rayon::prelude::*;

/// Element nodes in all below which waking a second thread costs more than it saves.
const NODES_FOR_THREADS: usize = 4000;

pub(crate) struct Model {
    pub mesh: Mesh,
    pub surface: Surface,
    /// One for each part.
    pub sections: Vec<Section>,
    /// Each is scaled by its own amplitude.
    pub loads: Vec<Loading>,
    pub freedoms: Freedoms,
    formulation: Formulation,
    springs: Vec<Spring>,
    contacts: Vec<Contact>,
    bodies: Vec<Body>,
    holds: Holds,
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
    /// Numbers the equations of the perfect structure.
    pub fn new(
        mesh: Mesh,
        surface: Surface,
        formulation: Formulation,
        sections: Vec<Section>,
        constraints: Constraints,
        loads: Vec<Loading>,
    ) -> Result<Self> {
        let freedoms = Freedoms::number(&mesh, &surface, &constraints, loads.len());
        let positions: Vec<Vec3> =
            (0..constraints.node_count()).map(|node| constraints.position(node)).collect();
        let mut model = Self {
            directors: surface.facets.iter().map(|facet| facet.director).collect(),
            supported: constraints.supported(),
            springs: constraints.springs,
            contacts: constraints.contacts,
            bodies: constraints.bodies,
            holds: constraints.holds,
            perfect_centres: positions[mesh.nodes.len()..].to_vec(),
            elements: Vec::new(),
            residual: None,
            mesh,
            surface,
            sections,
            loads,
            freedoms,
            formulation,
            positions,
        };
        model.build_elements("geometry", "mend or refine the mesh there")?;
        Ok(model)
    }

    /// The number of equations.
    pub fn size(&self) -> usize {
        self.freedoms.pattern.size()
    }

    /// The nodes of the mesh and the centres of the rigid bodies.
    pub fn node_count(&self) -> usize {
        self.positions.len()
    }

    /// The stress-free place of one of those.
    pub fn position(&self, node: usize) -> Vec3 {
        self.positions[node]
    }

    pub fn springs(&self) -> &[Spring] {
        &self.springs
    }

    pub fn is_plastic(&self) -> bool {
        self.sections.iter().any(|section| section.plasticity.is_some())
    }

    /// Moves the stress-free shape off the perfect one by an offset at each node of the mesh.
    /// All that stands on the shape goes with it: directors, centres and pressures.
    pub fn set_imperfection(&mut self, offsets: &[Vec3]) -> Result<()> {
        for (node, &offset) in offsets.iter().enumerate() {
            self.positions[node] = self.mesh.nodes[node] + offset;
        }
        let centres = self.positions[self.mesh.nodes.len()..].iter_mut();
        for ((centre, body), &perfect) in centres.zip(&self.bodies).zip(&self.perfect_centres) {
            *centre = perfect + body.mean.iter().map(|&(node, share)| offsets[node] * share).sum();
        }
        for load in self.loads.iter_mut().filter(|load| !load.pressure.is_empty()) {
            load.press(&self.mesh, &self.positions);
        }
        self.directors = self.surface.directors_on(&self.mesh, &self.positions);
        self.build_elements("imperfections", "use a smaller amplitude")
    }

    pub fn imperfection(&self, node: usize) -> Vec3 {
        self.positions[node] - self.mesh.nodes[node]
    }

    /// Locks in elastic strains, given for each element at each of [`Self::integration_points`].
    /// The shape stays as it is, so set the imperfection first.
    pub fn set_residual_strains(&mut self, strains: Vec<Vec<Strain>>) {
        self.residual = Some(Residual { strains, held_by: Vec::new() });
        let held_by = Assembler::new(self)
            .balance(self, &Trial::at(self, &self.unloaded()), None)
            .nodal
            .clone();
        if let Some(residual) = &mut self.residual {
            residual.held_by = held_by;
        }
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

    fn build_elements(&mut self, key: &str, mend: &str) -> Result<()> {
        let build = |e: usize| {
            let quad = &self.mesh.elements[e];
            let (part, shape) =
                (&self.mesh.parts[quad.part], self.gather(e, &self.positions, &self.directors));
            let built = element::build(self.formulation, self.mesh.order, &shape, part.axis);
            let upright = |(n, &facet): (usize, &usize)| {
                shape.directors[n].dot(self.surface.facets[facet].director) > 0.5
            };
            let sound = self.surface.facets_of(e).iter().enumerate().all(upright);
            built.filter(|_| sound).ok_or_else(|| {
                let (name, at) = (&part.name, self.mesh.chart()[quad.nodes[0]]);
                let fault = format!("an element of \"{name}\" near {at} is folded or too steep");
                Error::input(key, format!("{fault}; {mend}"))
            })
        };
        self.elements =
            self.each(0..self.mesh.elements.len(), build).into_iter().collect::<Result<_>>()?;
        Ok(())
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
