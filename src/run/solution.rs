//! A job solved on one mesh: buckling of the perfect structure first, and then the analysis itself.

use super::job::Job;
use super::ranking::Ranking;
use super::{shaping, trials};
use crate::analysis::buckling::{ModeSearch, Modes};
use crate::analysis::measure::Measure;
use crate::analysis::mode_errors::ModeErrors;
use crate::analysis::observer::Observer;
use crate::analysis::resume::Resume;
use crate::analysis::solver::Solver;
use crate::analysis::summary::{Status, Summary};
use crate::analysis::{audit, buckling, history, linear, one_way, readout, signature};
use crate::case::analysis::Analysis;
use crate::case::lower::Lowered;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::warning::warning;

impl Job {
    /// Ends after the buckling modes, having handed nothing over, if the mesh `is_too_coarse` for them.
    pub(super) fn solve_once(
        &mut self,
        observer: &mut dyn Observer,
        resume: Option<Resume>,
        is_too_coarse: &dyn Fn(&ModeErrors) -> bool,
    ) -> Result<Summary> {
        let mut summary = self.outline();
        if let Analysis::Signature(_) = self.case.keys.analysis {
            self.end_with_buckling(&Modes::default(), observer, &mut summary)?;
            summary.timings.total = self.started.elapsed().as_secs_f64();
            return Ok(summary);
        }
        let mut solver = Solver::new(&self.lowered.model);
        self.analyse(&mut solver, observer, resume, is_too_coarse, &mut summary)?;
        self.errors.attach(&mut summary);
        audit::conclude(&mut summary);
        summary.timings = solver.timings(self.started);
        Ok(summary)
    }

    fn analyse(
        &mut self,
        solver: &mut Solver,
        observer: &mut dyn Observer,
        resume: Option<Resume>,
        is_too_coarse: &dyn Fn(&ModeErrors) -> bool,
        summary: &mut Summary,
    ) -> Result<()> {
        if self.modes() > 0 {
            observer.progress("buckling", None);
        }
        let modes = self.buckle(solver, observer, summary);
        if observer.interrupted() && resume.is_none() {
            summary.status = Status::Interrupted;
            return observer.layout(&readout::layout(&self.lowered.model));
        }
        let (modes, model) = (modes?, &self.lowered.model);
        self.errors = ModeErrors::of(model, &modes, self.case.keys.mesh.tolerance.is_some());

        if resume.is_none() && is_too_coarse(&self.errors) {
            return Ok(());
        }
        let analysis = &self.case.keys.analysis;
        if !matches!(analysis, Analysis::Linear(_)) {
            let known = modes.prestress.as_ref().map(|it| (it.scaled.0.as_slice(), &it.scaled.1));
            audit::check_loads(model, solver, known, summary);
        }
        match analysis {
            Analysis::Buckling(_) => self.end_with_buckling(&modes, observer, summary),
            _ => self.load(modes, solver, observer, resume, summary),
        }
    }

    pub(super) fn search<'a>(
        &self,
        count: usize,
        interrupted: &'a dyn Fn() -> bool,
    ) -> ModeSearch<'a> {
        ModeSearch { count, as_imperfection: self.lowered.imperfections.uses_modes(), interrupted }
    }

    /// Finds the modes, and puts them in the summary.
    fn buckle(
        &self,
        solver: &mut Solver,
        observer: &dyn Observer,
        summary: &mut Summary,
    ) -> Result<Modes> {
        let (keys, model, wanted) = (&self.case.keys, &self.lowered.model, self.modes());
        let interrupted = || observer.interrupted();
        let used = keys.highest_mode();
        let is_auto = self.lowered.imperfections.automatic.as_ref().is_some_and(|it| it.is_alone);
        let needed = is_auto
            || self.lowered.imperfections.uses_modes()
            || matches!(keys.analysis, Analysis::Buckling(_));
        let mut modes = match buckling::find(model, solver, self.search(wanted, &interrupted)) {
            Err(Error::Analysis(reason)) if !needed && !interrupted() => {
                // Statics on a foundation has no such factor, and is not missing one.
                if !model.has_contact() || keys.analysis.path().is_some_and(|it| it.modes.is_some())
                {
                    summary
                        .warn(warning!("modes-missing", "no buckling factor is given: {reason}"));
                }
                Modes::default()
            }
            modes => modes?,
        };
        modes.of_kind =
            shaping::lowest_of_kinds(model, solver, &modes, &keys.kinds_wanted(), &interrupted);
        if wanted == 0 || model.has_bearing_plate() {
            return Ok(modes);
        }
        let (mut warnings, mut relied_on) = (Vec::new(), used);
        if let Analysis::Buckling(asked) = &keys.analysis {
            relied_on = wanted;
            warnings.extend(modes.shortfall(wanted));
            warnings.extend(modes.kinds_missing(&keys.kinds_wanted()));
            if model.foundation_contacts().next().is_some() && asked.modes > Some(1) {
                let text = "on a one-way foundation only the lowest mode is found";
                warnings.push(warning!("modes-missing", "{text}"));
            }
        }
        // A round shell has each of its modes at two angles.
        warnings.extend(
            modes
                .coarseness(model, relied_on)
                .into_iter()
                .chain(modes.tie(used).filter(|_| !model.requests.framing.is_round)),
        );
        summary.buckling = Some(modes.summary(model, &mut warnings));
        summary.warn_of(warnings);
        Ok(modes)
    }

    fn audit_modes(&self, modes: &Modes, summary: &mut Summary) {
        let Lowered { model, mirrors, .. } = &self.lowered;
        let reversed = |bits: u32| self.reversed_planes(bits);
        if !model.has_contact() {
            summary.warn_of(audit::hidden_by_symmetry(modes, *mirrors, reversed));
        }
        if model.is_plastic() {
            summary.warn_of(audit::near_tie(modes, self.case.keys.highest_mode()));
        }
        summary.warn_of(audit::check_modes(model, modes));
    }

    fn end_with_buckling(
        &self,
        modes: &Modes,
        observer: &mut dyn Observer,
        summary: &mut Summary,
    ) -> Result<()> {
        let (keys, Lowered { model, strips, .. }) = (&self.case.keys, &self.lowered);
        self.audit_modes(modes, summary);
        if !keys.imperfections.is_empty() {
            summary.warn(warning!(
                "not-used",
                "a buckling analysis is of the perfect structure; `imperfections` play no part in it"
            ));
        }
        readout::begin(model, modes, summary, observer)?;
        if let (Analysis::Signature(options), Some(strips)) = (&keys.analysis, strips) {
            let lengths = options.half_wavelengths.as_deref();
            summary.signature = Some(signature::trace(model, strips, lengths, observer)?);
            if observer.interrupted() {
                summary.status = Status::Interrupted;
            }
        }
        Ok(())
    }

    /// Runs a linear analysis or follows a path, for each imperfection trial.
    fn load(
        &mut self,
        mut modes: Modes,
        solver: &mut Solver,
        observer: &mut dyn Observer,
        resume: Option<Resume>,
        summary: &mut Summary,
    ) -> Result<()> {
        let (model, interrupted) = (&self.lowered.model, || observer.interrupted());
        let search = self.search(self.case.keys.modes_for_imperfections(), &interrupted);

        let reversed = buckling::find_reversed(model, solver, search)?;
        self.audit_modes(reversed.as_ref().unwrap_or(&modes), summary);
        if modes.shapes.len() < search.count
            && reversed.is_none()
            && let Some((others, note)) = buckling::find_elsewhere(model, solver, search)
        {
            modes = others;
            summary.warn(warning!("mode-of-other-loads", "{note}"));
        }
        let options = self.case.keys.path_options();
        let measures =
            options.as_ref().map_or(Ok(Vec::new()), |_| Measure::of_stages(model, solver))?;
        // The modes that are reported stay those of positive factors.
        let (reported, modes) = (&modes, reversed.as_ref().unwrap_or(&modes));
        let solve = |model: &Model,
                     solver: &mut Solver,
                     observer: &mut dyn Observer,
                     trials::TrialStart { resume, to_beat },
                     summary: &mut Summary| {
            one_way::require_disturbance(model, solver)?;
            if resume.is_none() {
                readout::begin(model, reported, summary, observer)?;
            }
            match options.clone() {
                Some(mut options) => {
                    options.stop.peak_above = to_beat;
                    let known = (modes, &measures[..]);
                    history::follow(model, &options, known, solver, observer, resume, summary)
                }
                None => linear::solve(model, solver, observer, summary),
            }
        };
        let ranking = Ranking { measures: &measures, options: options.as_ref() };
        trials::run(
            &mut self.lowered,
            solver,
            (modes, &ranking),
            observer,
            resume,
            summary,
            solve,
        )?;
        self.check_omissions(modes, solver, summary)
    }
}
