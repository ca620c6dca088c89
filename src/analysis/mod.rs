//! Linear statics, buckling, postbuckling and collapse of a case.

mod audit;
mod basis;
mod buckling;
mod curvature;
mod equations;
mod export;
mod history;
mod linear;
mod measure;
pub(crate) mod observer;
mod one_way;
pub(crate) mod prediction;
mod progress;
mod ranking;
mod readout;
mod refinement;
mod residual_norm;
mod room;
mod signature;
mod solver;
pub(crate) mod summary;
mod symmetry;
#[cfg(test)]
mod tests;
mod trials;

use crate::case::Case;
use crate::case::analysis::Analysis;
use crate::case::build::{Built, highest_mode};
use crate::error::{Error, Result};
use crate::linalg::Ldlt;
use crate::memory::Limit;
use crate::model::{EdgeLayer, Trial};
use crate::warning::{Warning, texts, warning};
use measure::Measure;
use observer::{Observer, Resume};
use solver::Solver;
use std::time::Instant;
use summary::{MeshTrial, Status, Summary};

/// A case meshed, numbered and found sound, with nothing solved yet.
pub(crate) struct Job {
    case: Case,
    built: Built,
    /// The coarser meshes that an earlier run solved.
    meshes: Vec<MeshTrial>,
    /// With a `mesh.tolerance`, those of each buckling mode on the last mesh.
    layers: Vec<Vec<EdgeLayer>>,
    started: Instant,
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
        let (built, meshes, layers) = (case.build(1.0)?, Vec::new(), Vec::new());
        let job = Self { case: case.clone(), built, meshes, layers, started, memory: Limit::NONE };
        job.check_tolerance()?;
        Ok(job)
    }

    pub fn size(&self) -> Size {
        let model = &self.built.model;
        let (pattern, points) =
            (&model.freedoms.pattern, model.mesh.elements.len() * (model.mesh.order + 1).pow(2));
        // Two matrices, the Lanczos vectors, and for each integration point its geometry and
        // history.
        let numbers = Ldlt::analyse(pattern).stored()
            + 2 * pattern.stored()
            + (90 + 6 * self.modes()) * model.size();
        Size {
            nodes: model.mesh.nodes.len(),
            elements: model.mesh.elements.len(),
            element: self.built.element.name(),
            dofs: model.size(),
            memory_bytes: 8 * numbers
                + points * if model.is_plastic() { 1300 } else { 700 }
                + (8 << 20),
        }
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.built.warnings
    }

    /// The model as it stands before solving, and whether its imperfection could be put in: one
    /// that is a buckling mode cannot.
    pub fn into_layout(mut self) -> Result<(observer::Layout, bool)> {
        let (keys, built) = (&self.case.keys, &mut self.built);
        let whole = highest_mode(keys) == 0;
        if whole && !keys.imperfections.is_empty() {
            let offsets = built.imperfections.offsets(0, built.model.mesh.nodes.len(), &[])?;
            built.model.set_imperfection(&offsets)?;
        }
        Ok((readout::layout(built), whole))
    }

    /// How many buckling modes to find.
    fn modes(&self) -> usize {
        let keys = &self.case.keys;
        let asked = match &keys.analysis {
            Analysis::Linear(_) => highest_mode(keys),
            Analysis::Signature(_) => 0,
            // With the sheet stuck to the bearing plate, modes are of use only as imperfections.
            _ if self.built.bearing.is_some() => highest_mode(keys),
            Analysis::Buckling(buckling) => buckling.modes.unwrap_or(3),
            Analysis::Postbuckling(path) | Analysis::Collapse(path) => {
                path.modes.unwrap_or(1).max(highest_mode(keys))
            }
        };
        if self.built.model.founded().next().is_some() { asked.min(1) } else { asked }
    }

    /// What is known of the summary before solving.
    pub fn outline(&self) -> Summary {
        let (keys, model) = (&self.case.keys, &self.built.model);
        Summary {
            format_version: summary::FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").into(),
            title: keys.title.clone(),
            units: keys.units.name().into(),
            analysis: keys.analysis.name().into(),
            element: self.built.element.name().into(),
            elements: model.mesh.elements.len(),
            dofs: model.size(),
            warnings: texts(&self.built.warnings),
            warning_codes: self.built.warnings.iter().map(|it| it.code.clone()).collect(),
            ..Summary::default()
        }
    }

    /// Runs on the current rayon pool.
    pub fn solve(mut self, observer: &mut dyn Observer, resume: Option<Resume>) -> Result<Summary> {
        match self.case.keys.mesh.tolerance {
            Some(tolerance) => self.refine(tolerance, observer, resume),
            None => self.solve_once(observer, resume),
        }
    }

    fn solve_once(
        &mut self,
        observer: &mut dyn Observer,
        resume: Option<Resume>,
    ) -> Result<Summary> {
        let mut summary = self.outline();
        let mut solver = Solver::new(&self.built.model);
        self.analyse(&mut solver, observer, resume, &mut summary)?;
        audit::conclude(&mut summary);
        summary.timings = solver.timings(self.started);
        Ok(summary)
    }

    fn analyse(
        &mut self,
        solver: &mut Solver,
        observer: &mut dyn Observer,
        resume: Option<Resume>,
        summary: &mut Summary,
    ) -> Result<()> {
        let (wanted, keys) = (self.modes(), &self.case.keys);
        let only_buckling = matches!(keys.analysis, Analysis::Buckling(_) | Analysis::Signature(_));
        let path = match &keys.analysis {
            Analysis::Postbuckling(path) | Analysis::Collapse(path) => Some(path),
            _ => None,
        };
        if wanted > 0 {
            observer.progress("buckling", None);
        }
        let mut modes = match buckling::find(&self.built, solver, wanted, &|| {
            observer.interrupted()
        }) {
            _ if observer.interrupted() && resume.is_none() => {
                summary.status = Status::Interrupted;
                return observer.layout(&readout::layout(&self.built));
            }
            Err(error) if observer.interrupted() => return Err(error),
            Err(Error::Analysis(reason)) if !only_buckling && highest_mode(keys) == 0 => {
                // Statics on a foundation has no such factor, and is not missing one.
                if !self.built.model.has_contact() || path.is_some_and(|it| it.modes.is_some()) {
                    summary
                        .warn(warning!("modes-missing", "no buckling factor is given: {reason}"));
                }
                buckling::Modes::default()
            }
            modes => modes?,
        };
        if wanted > 0 && self.built.bearing.is_none() {
            let mut warnings = Vec::new();
            summary.buckling = Some(modes.report(keys, &self.built, wanted, &mut warnings));
            summary.warn_of(warnings);
        }
        if keys.mesh.tolerance.is_some() {
            self.layers = modes.shapes.iter().map(|it| self.built.model.edge_layers(it)).collect();
        }
        let known = modes.prestress.as_ref().map(|it| (it.scaled.0.as_slice(), &it.scaled.1));
        if !matches!(keys.analysis, Analysis::Signature(_) | Analysis::Linear(_)) {
            audit::check_loads(&self.built, solver, known, summary);
        }
        let needed = if only_buckling { 0 } else { highest_mode(keys) };
        let reversed =
            buckling::find_reversed(&self.built, solver, needed, &|| observer.interrupted())?;
        summary.warn_of(audit::check_modes(
            &self.case,
            &self.built,
            reversed.as_ref().unwrap_or(&modes),
        ));
        if only_buckling {
            if !keys.imperfections.is_empty() {
                summary.warn(warning!(
                    "not-used",
                    "a buckling analysis is of the perfect structure; `imperfections` play no \
                     part in it"
                ));
            }
            begin(&self.built, &modes, summary, observer)?;
            if let (Analysis::Signature(options), Some(profile)) =
                (&keys.analysis, &self.built.profile)
            {
                let lengths = options.half_wavelengths.as_deref();
                summary.signature =
                    Some(signature::trace(&self.built, profile, lengths, observer)?);
                if observer.interrupted() {
                    summary.status = Status::Interrupted;
                }
            }
            return Ok(());
        }
        if modes.shapes.len() < needed
            && reversed.is_none()
            && let Some((others, note)) =
                buckling::find_elsewhere(&self.built, solver, needed, &|| observer.interrupted())
        {
            modes = others;
            summary.warn(warning!("mode-of-other-loads", "{note}"));
        }
        let measures = path.map_or(Ok(Vec::new()), |_| Measure::of_stages(&self.built, solver))?;
        // The modes that are reported stay those of positive factors.
        let (reported, modes) = (&modes, reversed.as_ref().unwrap_or(&modes));
        let solve = |built: &Built,
                     solver: &mut Solver,
                     observer: &mut dyn Observer,
                     resume: Option<Resume>,
                     summary: &mut Summary| {
            one_way::require_disturbance(&built.model, solver)?;
            if resume.is_none() {
                begin(built, reported, summary, observer)?;
            }
            match path {
                Some(path) => {
                    let known = (modes, &measures[..]);
                    history::follow(built, path, known, solver, observer, resume, summary)
                }
                None => linear::solve(built, solver, observer, summary),
            }
        };
        let ranking = ranking::Ranking { measures: &measures, keys: path };
        trials::run(&mut self.built, solver, (modes, &ranking), observer, resume, summary, solve)
    }
}

/// Hands over what comes before the first step.
fn begin(
    built: &Built,
    modes: &buckling::Modes,
    summary: &Summary,
    observer: &mut dyn Observer,
) -> Result<()> {
    let model = &built.model;
    observer.layout(&readout::layout(built))?;
    for (i, (shape, &factor)) in modes.shapes.iter().zip(&modes.factors).enumerate() {
        observer.mode(&readout::mode(model, format!("mode_{}", i + 1), factor, shape))?;
    }
    observer.opening(summary)?;
    let (state, reactions) = (model.unloaded(), vec![Default::default(); model.mesh.nodes.len()]);
    let frame =
        readout::frame(model, &Trial::at(model, &state), &reactions, observer.wants_frames());
    observer.unloaded(&frame)
}

/// Solves a case and returns its summary, writing nothing.
pub fn analyse(case: &Case) -> Result<Summary> {
    Job::prepare_within(case, Limit::find(0))?.solve(&mut (), None)
}
