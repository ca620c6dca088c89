//! A case that is ready to solve.

use super::trials::{self, TrialCost};
use crate::analysis::mode_errors::ModeErrors;
use crate::analysis::observer::Layout;
use crate::analysis::readout;
use crate::analysis::summary::{FORMAT_VERSION, MeshTrial, Summary};
use crate::case::Case;
use crate::case::lower::Lowered;
use crate::error::Result;
use crate::linalg::Ldlt;
use crate::memory::Limit;
use crate::warning::{Warning, texts};
use std::time::Instant;

/// A case meshed, numbered and found sound, with nothing solved yet.
pub(crate) struct Job {
    pub(super) case: Case,
    pub(super) lowered: Lowered,
    /// The coarser meshes that an earlier run solved.
    pub(super) meshes: Vec<MeshTrial>,
    /// Those on the last mesh.
    pub(super) errors: ModeErrors,
    pub(super) started: Instant,
    pub memory: Limit,
}

/// How large a job is.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Size {
    pub nodes: usize,
    pub elements: usize,
    pub element: &'static str,
    pub dofs: usize,
    /// The most memory that solving should take.
    pub memory_bytes: usize,
}

impl Job {
    /// Finds every fault of the input that can be found without solving.
    pub fn prepare(case: &Case) -> Result<Self> {
        let started = Instant::now();
        let (lowered, meshes, errors) =
            (super::first_mesh::lower(case)?, Vec::new(), ModeErrors::default());
        let job =
            Self { case: case.clone(), lowered, meshes, errors, started, memory: Limit::NONE };
        job.check_tolerance()?;
        Ok(job)
    }

    pub fn size(&self) -> Size {
        let model = &self.lowered.model;
        let (pattern, points) =
            (&model.dof_map.pattern, model.mesh.elements.len() * (model.mesh.order + 1).pow(2));
        // Two matrices, the Lanczos vectors, and for each integration point its geometry and
        // history.
        let numbers = Ldlt::analyse(pattern).stored()
            + 2 * pattern.stored()
            + (90 + 6 * self.modes()) * model.size();
        Size {
            nodes: model.mesh.nodes.len(),
            elements: model.mesh.elements.len(),
            element: model.element.name(),
            dofs: model.size(),
            memory_bytes: 8 * numbers
                + points * if model.is_plastic() { 1300 } else { 700 }
                + (8 << 20),
        }
    }

    /// Whether it may go on to a finer mesh than [`Self::size`] tells of.
    pub fn may_refine(&self) -> bool {
        let Lowered { plan, model, .. } = &self.lowered;
        self.case.keys.mesh.tolerance.is_some()
            || self.case.keys.is_adaptive() && self.case.keys.design_rule().is_some()
            || self.case.keys.analysis.path().is_some()
                && (plan.coarse || !model.requests.unmeshed_buckles.is_empty())
    }

    pub fn trial_cost(&self) -> Result<TrialCost> {
        let path = self.case.keys.analysis.path();
        trials::cost(&self.lowered, path.is_some_and(|path| path.stop.displacement.is_some()))
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.lowered.warnings
    }

    /// The model as it stands before solving, and whether its imperfection could be put in: one
    /// that is a buckling mode cannot.
    pub fn into_layout(mut self) -> Result<(Layout, bool)> {
        let imperfections = &self.lowered.imperfections;
        let whole = !imperfections.uses_modes()
            && imperfections.automatic.as_ref().is_none_or(|it| !it.is_alone);
        if whole {
            let initial = self.lowered.initial_state(0, &[])?;
            self.lowered.model.start_from(&initial)?;
        }
        Ok((readout::layout(&self.lowered.model), whole))
    }

    /// How many buckling modes to find.
    pub(super) fn modes(&self) -> usize {
        let keys = &self.case.keys;
        // With the steel stuck to a bearing plate, modes are of use only as imperfections.
        let asked = match self.lowered.model.has_bearing_plate() {
            true => keys.modes_for_imperfections(),
            false => keys.modes_wanted(),
        };
        if self.lowered.model.foundation_contacts().next().is_some() { asked.min(1) } else { asked }
    }

    /// What is known of the summary before solving.
    pub fn outline(&self) -> Summary {
        let (keys, model) = (&self.case.keys, &self.lowered.model);
        Summary {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").into(),
            title: keys.title.clone(),
            units: keys.units.name().into(),
            analysis: keys.analysis.name().into(),
            element: model.element.name().into(),
            elements: model.mesh.elements.len(),
            dofs: model.size(),
            warnings: texts(&self.lowered.warnings),
            warning_codes: self.lowered.warnings.iter().map(|it| it.code.clone()).collect(),
            ..Summary::default()
        }
    }
}
