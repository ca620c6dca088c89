//! What a job hands to another program instead of solving.

use super::solver::{Solver, amplitudes};
use super::{Job, buckling};
use crate::case::Case;
use crate::case::build::{Built, Variant, highest_mode};
use crate::error::Result;
use crate::linalg::Matrix;

impl Job {
    /// With elements `refinement` times smaller than the case asks for, and only linear supports.
    pub fn refined(case: &Case, refinement: f64) -> Result<Self> {
        Ok(Self {
            built: case
                .build_variant(refinement, Variant { linear_ends: true, ..Variant::default() })?,
            ..Self::prepare(case)?
        })
    }

    pub fn built(&self) -> &Built {
        &self.built
    }

    /// Moves the nodes by the imperfections, solving for any buckling modes among them.
    pub fn make_imperfect(&mut self) -> Result<()> {
        let (keys, built) = (&self.case.keys, &self.built);
        let (mut solver, needed) = (Solver::new(&built.model), highest_mode(keys));
        let modes = match buckling::find_reversed(built, &mut solver, needed, &|| false)? {
            Some(modes) => modes,
            None => buckling::find(built, &mut solver, needed, &|| false)?,
        };
        let offsets =
            built.imperfections.offsets(0, built.model.mesh.nodes.len(), &modes.shapes)?;
        self.built.model.set_imperfection(&offsets)
    }

    /// The greatest deflection of any wall under the constant loads, over its thickness.
    pub fn constant_deflection(&self) -> Result<f64> {
        let (model, Some(loads)) = (&self.built.model, self.built.loads_of(0)) else {
            return Ok(0.0);
        };
        let deformation = Solver::new(model).linear(model, &amplitudes(model, loads))?;
        let each = model.surface.facets.iter().map(|facet| {
            deformation.shifts[facet.node].dot(facet.director).abs()
                / model.mesh.parts[facet.part].thickness
        });
        Ok(each.fold(0.0, f64::max))
    }

    /// K_E, then K_G of the constant loads and of those of the first stage.
    pub fn matrices(&self) -> Result<[Matrix; 3]> {
        let model = &self.built.model;
        let mut solver = Solver::new(model);
        let mut geometric = |stage: usize| -> Result<Matrix> {
            let amplitudes = amplitudes(model, self.built.loads_of(stage).unwrap_or_default());
            let deformation = solver.linear(model, &amplitudes)?;
            Ok(solver.geometric(model, &amplitudes, deformation))
        };
        let (constant, scaled) = (geometric(0)?, geometric(1)?);
        Ok([solver.matrix, constant, scaled])
    }
}
