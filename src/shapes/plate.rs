//! The `plate` geometry.

use super::Structure;
use super::hole::{Hole, PlacedHole};
use super::layout::StiffenedPlate;
use super::mesher::{Generator, Mesher};
use super::orthotropy::Rigidities;
use super::sizing::Sizing;
use super::stiffened::PlateMesh;
use super::stiffener::Stiffener;
use super::structure::Facts;
use super::waves::cylinder_wave;
use crate::error::Result;
use crate::mesh::Rectangle;
use crate::rules::{positive, require};
use crate::warning::warning;
use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::TAU;

/// A rectangular plate in z = 0, from the origin.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plate {
    /// Along x.
    pub length: f64,
    /// Along y; along the arc if the plate is curved.
    pub width: f64,
    pub thickness: f64,
    /// Curves the plate about the x axis, convex towards +z.
    pub radius: Option<f64>,
    #[serde(default)]
    pub stiffeners: Vec<Stiffener>,
    #[serde(default)]
    pub holes: Vec<Hole>,
    /// Makes the plate orthotropic in bending.
    pub rigidities: Option<Rigidities>,
}

impl Generator for Plate {
    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        let Self { length, width, thickness, .. } = *self;
        positive("geometry.length", length)?;
        positive("geometry.width", width)?;
        positive("geometry.thickness", thickness)?;
        let layout = StiffenedPlate {
            panel: Rectangle { length, width, thickness },
            stiffeners: &self.stiffeners,
            holes: PlacedHole::on_panel(&self.holes)?,
            folds: Vec::new(),
            walled: [false; 2],
        };
        layout.check(mesher)?;
        let mut sizing = Sizing::new(&layout, mesher);
        if let Some(rigidities) = self.rigidities {
            sizing.field.rigidity = rigidities.values()?;
        }
        if let Some(radius) = self.radius {
            let rule = format!("more than {}, at which the plate closes", (width / TAU) as f32);
            require(radius > width / TAU, "geometry.radius", radius, &rule)?;
            let inward = layout.members().flat_map(|member| member.wall.edges).map(|edge| -edge[1]);
            let inward = inward.fold(0.0, f64::max);
            let rule = format!("more than {inward}, the height of a stiffener on the inside");
            require(radius > inward, "geometry.radius", radius, &rule)?;
            mesher.require_shell("a curved plate")?;
            sizing.longest_wave = cylinder_wave(radius, thickness);
        }
        let mut structure = PlateMesh::new(
            (&layout, mesher),
            |walls| sizing.spacings(walls),
            &[],
            ("plate", None),
        )?
        .finish()?;
        let through = self.stiffeners.iter().all(|it| it.along() == 0 && it.range.is_none());
        structure.facts = Facts {
            prismatic: through && self.holes.is_empty() && self.rigidities.is_none(),
            bare_edges: true,
            rigidities: self.rigidities,
            ..structure.facts
        };
        if let Some(radius) = self.radius {
            structure.mesh.roll(radius, 0.5 * width);
            structure.warnings.extend((width > 0.99 * TAU * radius).then(|| {
                warning!("slit-tube", "the curved plate's long edges all but meet, and are not joined, so it is a slit \
                 tube; for a whole one round the corners of a closed `section`")
            }));
        }
        Ok(structure)
    }
}
