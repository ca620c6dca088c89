//! The `geometry` and `mesh` keys, and the meshed structure that they describe.

mod chain;
mod demands;
mod edges;
mod girder;
mod hole;
mod imported;
mod options;
mod panel;
mod plate;
mod prism;
mod section;
mod shape;
mod sheeting;
mod sheeting_mesh;
mod sizing;
mod stiffener;
mod stress;
#[cfg(test)]
mod tests;
mod waves;

pub(crate) use girder::{Flange, Girder};
pub(crate) use hole::Hole;
pub(crate) use options::{ElementName, MeshOptions};
pub(crate) use plate::Plate;
pub(crate) use section::Section;
pub(crate) use sheeting::Sheeting;
pub(crate) use stiffener::{Profile, Stiffener, field_lines};

use super::material::Material;
use super::{Case, support::Support};
use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::warning::Warning;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Geometry {
    Plate(Plate),
    Girder(Box<Girder>),
    Section(Section),
    Sheeting(Sheeting),
    Mesh(imported::Imported),
}

/// The geometry meshed, with what supports, loads and results need to know of it.
#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub mesh: Mesh,
    pub element: ElementName,
    /// For each part, the case's material with the part's overrides.
    pub materials: Vec<Material>,
    /// The plate or web, which is part 0, where there is one.
    pub panel: Option<Panel>,
    /// Supports that the geometry or its loads bring, besides those of the case.
    pub supports: Vec<Support>,
    pub warnings: Vec<Warning>,
}

/// A rectangle of the chart from the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub length: f64,
    pub width: f64,
    pub thickness: f64,
}

impl Geometry {
    /// Adds a likely cause to the error that loads are out of balance.
    pub(crate) fn explain_imbalance(&self, mut error: Error) -> Error {
        let (stiffeners, sides) = match self {
            Self::Plate(plate) => (&plate.stiffeners, [plate.length, plate.width]),
            Self::Girder(girder) => (&girder.stiffeners, [girder.length, f64::NAN]),
            _ => return error,
        };
        let one_ended = |stiffener: &Stiffener| {
            stiffener
                .range
                .is_some_and(|[from, to]| (from == 0.0) != (to == sides[stiffener.along()]))
        };
        if let (Some(i), Error::Input { message, .. }) =
            (stiffeners.iter().position(one_ended), &mut error)
        {
            *message += &format!(
                ". geometry.stiffeners.{i} reaches only one edge, so a stress on the edges loads \
                 one end of it alone; start its `range` short of that edge to leave it unloaded"
            );
        }
        error
    }
}

impl Case {
    /// Meshes the geometry, with elements `refinement` times smaller than the case asks for.
    pub(crate) fn structure(&self, refinement: f64) -> Result<Structure> {
        let refinement = refinement * self.keys.mesh.refinement()?;
        let mesher = options::Mesher::new(&self.keys, refinement)?;
        match &self.keys.geometry {
            Geometry::Plate(plate) => plate.structure(&mesher),
            Geometry::Girder(girder) => girder.structure(&mesher),
            Geometry::Section(section) => section.structure(&mesher),
            Geometry::Sheeting(sheeting) => sheeting.structure(&mesher),
            Geometry::Mesh(imported) => imported.structure(self, refinement),
        }
    }
}
