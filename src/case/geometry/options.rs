//! The `mesh` key: which element, and how many.

use super::Structure;
use super::demands::Demands;
use crate::case::Keys;
use crate::case::material::Material;
use crate::case::rules::{between, positive};
use crate::element::Formulation;
use crate::error::{Error, Result};
use crate::mesh::{Mesh, Spacing, Stations, check_size};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MeshOptions {
    /// The longest side of an element, in a mesh with no grading.
    pub size: Option<f64>,
    /// Elements along x and y, in a mesh with no grading.
    pub divisions: Option<[usize; 2]>,
    /// Default: mitc9 with `size` or `divisions`, otherwise mitc16.
    pub element: Option<ElementName>,
    /// How many times smaller than otherwise every element is to be. Default 1.
    pub refinement: Option<f64>,
    /// Refine until the estimated relative error of the buckling factors and the peak is below
    /// this.
    pub tolerance: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ElementName {
    /// The finite-rotation shell with 4 nodes.
    Mitc4,
    /// The finite-rotation shell with 9 nodes.
    Mitc9,
    /// The finite-rotation shell with 16 nodes.
    Mitc16,
    /// Bagchi and Rockey's von Karman rectangle, for flat plates.
    BagchiRockey,
}

impl MeshOptions {
    /// Checks `refinement` and `tolerance`, and gives the first.
    pub(super) fn refinement(&self) -> Result<f64> {
        let refinement = self.refinement.unwrap_or(1.0);
        between("mesh.refinement", refinement, 0.1, 100.0)?;
        self.tolerance
            .map_or(Ok(()), |tolerance| between("mesh.tolerance", tolerance, 1e-6, 0.5))?;
        Ok(refinement)
    }
}

impl ElementName {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mitc4 => "mitc4",
            Self::Mitc9 => "mitc9",
            Self::Mitc16 => "mitc16",
            Self::BagchiRockey => "bagchi-rockey",
        }
    }

    pub fn formulation(self) -> Formulation {
        if self == Self::BagchiRockey { Formulation::BagchiRockey } else { Formulation::Mitc }
    }

    pub fn order(self) -> usize {
        match self {
            Self::Mitc4 | Self::BagchiRockey => 1,
            Self::Mitc9 => 2,
            Self::Mitc16 => 3,
        }
    }

    /// The size that is about as accurate as a 16-node element of size 1.
    fn relative_size(self) -> f64 {
        match self {
            Self::Mitc4 => 0.09,
            Self::BagchiRockey => 0.12,
            Self::Mitc9 => 0.45,
            Self::Mitc16 => 1.0,
        }
    }
}

/// What every generator works from. Generators ask for sizes that suit 16-node elements.
pub(super) struct Mesher<'a> {
    pub keys: &'a Keys,
    pub demands: Demands,
    pub element: ElementName,
    refinement: f64,
}

impl<'a> Mesher<'a> {
    pub fn new(keys: &'a Keys, refinement: f64) -> Result<Self> {
        let MeshOptions { size, divisions, element, .. } = keys.mesh;
        if let Some(size) = size {
            positive("mesh.size", size)?;
        }
        for (i, &count) in divisions.iter().flatten().enumerate() {
            positive(&format!("mesh.divisions.{i}"), count as f64)?;
        }
        let element = element.unwrap_or(match (size, divisions) {
            (None, None) => ElementName::Mitc16,
            _ => ElementName::Mitc9,
        });
        if size.is_some() && divisions.is_some() {
            return Err(Error::input("mesh", "has both `size` and `divisions`; give one of them"));
        }
        if let Some(counts) = divisions {
            let spacings = |count| count as f64 * refinement * element.order() as f64;
            check_size(counts.map(spacings).iter().product())?;
        }
        Ok(Self { keys, demands: Demands::of(keys), element, refinement })
    }

    /// Young's modulus for estimates; the material is checked when the model is built.
    pub fn modulus(&self) -> f64 {
        self.keys.material.modulus.filter(|&modulus| modulus > 0.0).unwrap_or(1.0)
    }

    /// A structure with no panel and no supports of its own.
    pub fn structure(&self, mesh: Mesh, materials: Vec<Material>) -> Structure {
        let (supports, warnings) = (Vec::new(), Vec::new());
        Structure { mesh, element: self.element, materials, panel: None, supports, warnings }
    }

    /// Refuses the element that only a flat grid of rectangles can use; `what` stands in its way.
    pub fn require_shell(&self, what: &str) -> Result<()> {
        if self.element != ElementName::BagchiRockey {
            return Ok(());
        }
        let message = format!(
            "\"bagchi-rockey\" is for flat rectangular plates and cannot model {what}; \
             choose mitc4, mitc9 or mitc16"
        );
        Err(Error::input("mesh.element", message))
    }

    /// Stations along x (`axis` 0) or y (1), which `divisions` counts.
    pub fn main_stations(&self, axis: usize, spacing: Spacing) -> Result<Stations> {
        match self.keys.mesh.divisions {
            Some(counts) if spacing.follows_outline() => {
                let size = spacing.length() / counts[axis] as f64;
                self.stations(spacing, size * counts[1] as f64)
            }
            Some(counts) => {
                Ok(spacing.divided((counts[axis] as f64 * self.refinement).ceil() as usize))
            }
            None => self.stations(spacing, f64::INFINITY),
        }
    }

    /// Stations along any other line. With `divisions`, they are spaced as across `width`.
    pub fn stations(&self, spacing: Spacing, width: f64) -> Result<Stations> {
        let relative = self.element.relative_size();
        // A curve needs less of a low order than a buckle does.
        let outline = relative.max(0.3);
        let spacing = match (self.keys.mesh.size, self.keys.mesh.divisions) {
            (Some(size), _) => spacing.scaled(outline).uniform(size),
            (_, Some([_, across])) => spacing.scaled(outline).uniform(width / across as f64),
            _ => spacing.scaled(relative),
        };
        check_size(spacing.fewest() * self.refinement * self.element.order().pow(2) as f64)?;
        Ok(spacing.stations(self.refinement))
    }
}
