//! The interface of the generators, and the choice of element and of mesh lines that they share.

use super::Structure;
use super::demands::Demands;
use super::density::LEAST_ON_OUTLINE;
use super::structure::Facts;
use crate::element::ElementName;
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{Filter, Mesh, Spacing, Stations, check_size};
use crate::rules::{between, positive};
use schemars::JsonSchema;
use serde::Deserialize;
use std::path::Path;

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

impl MeshOptions {
    /// Checks `refinement` and `tolerance`, and gives the first.
    fn refinement(&self) -> Result<f64> {
        let refinement = self.refinement.unwrap_or(1.0);
        between("mesh.refinement", refinement, 0.1, 100.0)?;
        self.tolerance
            .map_or(Ok(()), |tolerance| between("mesh.tolerance", tolerance, 1e-6, 0.5))?;
        Ok(refinement)
    }
}

/// Meshes one kind of geometry, and checks its dimensions.
pub(crate) trait Generator {
    fn structure(&self, mesher: &Mesher) -> Result<Structure>;

    /// Whether its default mesh follows the [`Demands::density`], and may be split afterwards.
    fn is_adaptive(&self) -> bool {
        true
    }
}

/// What every generator works from. Generators ask for sizes that suit 16-node elements.
pub(crate) struct Mesher<'a> {
    pub options: &'a MeshOptions,
    /// That of every part that has no overrides.
    pub material: &'a Material,
    /// What file names are relative to.
    pub folder: &'a Path,
    pub demands: Demands,
    pub element: ElementName,
    /// How many times smaller than otherwise the elements are to be.
    pub refinement: f64,
}

impl<'a> Mesher<'a> {
    pub fn new(
        options: &'a MeshOptions,
        material: &'a Material,
        folder: &'a Path,
        demands: Demands,
        refinement: f64,
    ) -> Result<Self> {
        let refinement = refinement * options.refinement()?;
        let MeshOptions { size, divisions, element, .. } = *options;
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
        Ok(Self { options, material, folder, demands, element, refinement })
    }

    /// The same for a geometry that is meshed in coordinates of its own, in which a filter is those
    /// that `convert` gives.
    pub fn in_other_coordinates(
        &self,
        convert: impl Fn(&Filter) -> Result<Vec<Filter>>,
    ) -> Result<Self> {
        let mut demands = self.demands.clone();
        for filters in [&mut demands.filters, &mut demands.concentrated] {
            *filters = filters.iter().map(&convert).collect::<Result<Vec<_>>>()?.concat();
        }
        Ok(Self { demands, ..*self })
    }

    /// The common material with a part's overrides.
    pub fn material_with(&self, own: Option<&Material>) -> Material {
        own.map_or_else(|| self.material.clone(), |own| self.material.overridden_by(own))
    }

    /// Young's modulus for estimates; the material is checked when the model is built.
    pub fn modulus(&self) -> f64 {
        self.material.modulus.filter(|&modulus| modulus > 0.0).unwrap_or(1.0)
    }

    /// A structure with nothing special, in which each name of the parts is a panel.
    pub fn structure(&self, mut mesh: Mesh, materials: Vec<Material>) -> Structure {
        mesh.name_other_panels();
        Structure {
            mesh,
            element: self.element,
            materials,
            supports: Vec::new(),
            facts: Facts::default(),
            imperfection: Vec::new(),
            warnings: Vec::new(),
        }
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
        match self.options.divisions {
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
        let relative = relative_size(self.element);
        let outline = relative.max(LEAST_ON_OUTLINE);
        let spacing = match (self.options.size, self.options.divisions) {
            (Some(size), _) => spacing.scaled(outline).uniform(size),
            (_, Some([_, across])) => spacing.scaled(outline).uniform(width / across as f64),
            _ => spacing.scaled(relative),
        };
        check_size(spacing.fewest() * self.refinement * self.element.order().pow(2) as f64)?;
        Ok(spacing.stations(self.refinement))
    }
}

/// The size that is about as accurate as a 16-node element of size 1.
fn relative_size(element: ElementName) -> f64 {
    match element {
        ElementName::Mitc4 => 0.09,
        ElementName::BagchiRockey => 0.12,
        ElementName::Mitc9 => 0.45,
        ElementName::Mitc16 => 1.0,
    }
}
