//! Lowering: from the keys of a case to the description of its model.

mod amount;
mod bearing;
mod body_loads;
mod constrained_nodes;
mod contact;
mod critical;
mod cuts;
mod deck;
mod dents;
mod describe;
mod design;
mod ends;
mod imperfections;
mod line;
mod loads;
mod marks;
mod midsurface;
mod nominal;
mod offsets;
mod patch;
mod pinned;
mod placed;
mod planes;
mod pressure;
mod ranges;
mod residual;
mod restraints;
mod seat;
mod shear_flow;
mod springs;
mod stages;
mod stiffener_ends;
mod straight;
mod strips;
mod support_warnings;
mod supports;
mod survey;
mod symmetry;

pub(crate) use describe::Alteration;

use super::Case;
use super::analysis::Analysis;
use super::geometry::Geometry;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::mesh::MeshPlan;
use crate::model::{Deformation, InitialState, Model, StripModel};
use crate::shapes::imperfections::Imperfections;
use crate::warning::Warning;
use midsurface::Midsurface;

/// The perfect structure, numbered, with the initial states that a run is to give it.
pub(crate) struct Lowered {
    pub model: Model,
    pub imperfections: Imperfections,
    /// What the residual stresses amount to at each integration point, if the analysis uses them.
    pub residual_strains: Option<Vec<Vec<Strain>>>,
    /// The cross-section as strips, for a signature curve.
    pub strips: Option<StripModel>,
    /// How many planes of symmetry the case gives.
    pub mirrors: usize,
    pub plan: MeshPlan,
    pub warnings: Vec<Warning>,
}

impl Case {
    pub(crate) fn lower(&self, plan: &MeshPlan) -> Result<Lowered> {
        self.lower_altered(plan, Alteration::default())
    }

    pub(crate) fn lower_altered(&self, plan: &MeshPlan, alteration: Alteration) -> Result<Lowered> {
        let (structure, file_deck) = match &self.keys.geometry {
            Geometry::Deck(deck) => deck.read(&self.mesher(plan)?).map(|it| (it.0, Some(it.1)))?,
            _ => (self.structure(plan)?, None),
        };

        let (facts, materials) = (structure.facts.clone(), structure.materials.clone());
        let keys = &*bearing::with_own_load(&self.keys, &facts)?;
        let mut warnings = [self.warnings.clone(), structure.warnings.clone()].concat();
        let (description, mirrors) = match &file_deck {
            Some(file_deck) => {
                let mut description =
                    deck::describe(keys, structure, file_deck, alteration, &mut warnings)?;
                description.initial.offsets = deck::offsets(
                    keys,
                    &self.mesher(plan)?,
                    file_deck,
                    &description.mesh,
                    &mut warnings,
                )?;
                (description, Vec::new())
            }
            None => describe::describe(keys, structure, alteration, &mut warnings)?,
        };
        // Strips need no shell elements, but residual stresses are checked at their points.
        let model = match (&keys.analysis, &keys.residual_stresses[..]) {
            (Analysis::Signature(_), []) => Model::without_elements(description)?,
            _ => Model::new(description)?,
        };
        if model.size() == 0 {
            let message = "hold every node, so nothing can move; free some, or refine the mesh";
            return Err(Error::input("supports", message));
        }
        design::check(keys, &model, &mut warnings)?;
        let midsurface = Midsurface::new(&model.mesh, &model.surface, &facts, &mirrors);
        let strips = match &keys.analysis {
            Analysis::Signature(options) => Some(strips::strip_model(
                keys,
                options,
                &midsurface,
                &materials,
                &model.loads,
                &mut warnings,
            )?),
            _ => None,
        };
        if matches!(&keys.analysis, Analysis::Buckling(asked) if !asked.kinds.is_empty()) {
            keys.require_no_foundation("analysis.kinds")?;
        }
        let mut imperfections = Imperfections::of(self, &midsurface, &mut warnings)?;
        let residual_strains =
            residual::strains(keys, &midsurface, &model, &materials, &mut warnings)?;
        if let Some((automatic, strains)) =
            imperfections.automatic.as_mut().zip(residual_strains.as_ref())
        {
            automatic.tolerances.has_residual_stresses =
                residual::are_of_fabrication(keys, &model.mesh, strains);
        }
        let mirrors = mirrors.len();
        Ok(Lowered {
            model,
            imperfections,
            residual_strains,
            strips,
            mirrors,
            plan: plan.clone(),

            warnings,
        })
    }
}

impl Lowered {
    /// That of a combination of the imperfections. `modes` are of the perfect structure.
    pub fn initial_state(&self, trial: usize, modes: &[Deformation]) -> Result<InitialState> {
        let offsets = match self.imperfections.trials[trial].is_empty() {
            true => {
                (0..self.model.mesh.nodes.len()).map(|node| self.model.imperfection(node)).collect()
            }
            false => self.imperfections.offsets(trial, self.model.mesh.nodes.len(), modes)?,
        };
        // A weld's tension block is exactly at yield. It is eased a little, so that rounding does
        // not start plastic flow.
        let eased = |points: &Vec<Strain>| {
            points.iter().map(|strain| strain.map(|it| it * (1.0 - 1e-9))).collect()
        };
        let strains = self.residual_strains.as_ref().map(|all| all.iter().map(eased).collect());
        Ok(InitialState { offsets, strains })
    }
}
