//! The user's file: its keys, their checks, and the model that they describe.

pub(crate) mod analysis;
mod deck;
mod demands;
pub(crate) mod design;
pub(crate) mod geometry;
mod imperfection;
mod imported;
mod keys;
pub(crate) mod load;
pub(crate) mod lower;
mod plan;
pub(crate) mod read;
mod residual;
pub(crate) mod support;

pub(crate) use keys::{Keys, Units};

use crate::error::Result;
use crate::mesh::MeshPlan;
use crate::shapes::{Mesher, Structure};
use crate::warning::Warning;
use std::path::PathBuf;

/// A structure, its loads and the analysis to run, read and checked.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) keys: Keys,
    /// The case as plain JSON, overrides applied.
    pub(crate) json: serde_json::Value,
    /// What file names in the case are relative to.
    pub(crate) folder: PathBuf,
    /// Warnings about the input, such as implausible units.
    pub(crate) warnings: Vec<Warning>,
}

impl Case {
    pub(crate) fn mesher(&self, plan: &MeshPlan) -> Result<Mesher<'_>> {
        let Self { keys, folder, .. } = self;
        // A coarse start has no element to spare, so a `refinement` below 1 is undone.
        let given = keys.mesh.refinement.filter(|_| plan.coarse).unwrap_or(1.0);
        let refinement = plan.refinement / given.min(1.0);
        Mesher::new(&keys.mesh, &keys.material, folder, demands::demands(keys, plan), refinement)
    }

    pub(crate) fn structure(&self, plan: &MeshPlan) -> Result<Structure> {
        let mut structure = self.keys.geometry.structure(&self.mesher(plan)?)?;
        for pieces in &plan.splits {
            structure.mesh = structure.mesh.split(pieces)?;
        }
        Ok(structure)
    }
}
