//! Trying each sign and combination of the imperfections, and keeping the weakest.

use super::buckling::Modes;
use super::observer::{Observer, Resume};
use super::ranking::Ranking;
use super::solver::Solver;
use super::summary::{ImperfectionTrial, Status, Summary};
use super::symmetry;
use crate::case::build::Built;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::model::{Tangent, Trial};
use crate::vector::Vec3;
use crate::warning::warning;
use serde::{Deserialize, Serialize};

/// The trials that have ended.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tried {
    trials: Vec<ImperfectionTrial>,
    /// The number and the summary of the one that governs so far.
    weakest: Option<(usize, Summary)>,
    /// How many of them `stop.steps` ended before a peak.
    #[serde(default)]
    cut_short: usize,
}

/// Gives the model the imperfection of a trial, and the residual stresses.
fn imprint(built: &mut Built, solver: &mut Solver, modes: &Modes, trial: usize) -> Result<()> {
    shape(built, modes, trial)?;
    let Some(strains) = &built.residual_strains else { return Ok(()) };
    // A tension block is at the yield stress, where rounding must not start it flowing.
    built.model.set_residual_strains(scaled(strains, 1.0 - 1e-9));
    let (model, state) = (&built.model, built.model.unloaded());
    let tangent = Tangent { matrix: &mut solver.matrix, whole: true, drive: &state.amplitudes };
    solver.assembler.balance(model, &Trial::at(model, &state), Some(tangent));
    if solver.factors.factorize(&[(1.0, &solver.matrix)]) != Some(0) {
        return Err(Error::Analysis(
            "the residual stresses alone buckle the structure, which a real one sheds by \
             distorting; give less compression, or an equivalent imperfection instead"
                .into(),
        ));
    }
    Ok(())
}

fn scaled(strains: &[Vec<Strain>], by: f64) -> Vec<Vec<Strain>> {
    let scale = |strain: &Strain| strain.map(|it| it * by);
    strains.iter().map(|points| points.iter().map(scale).collect()).collect()
}

fn shape(built: &mut Built, modes: &Modes, trial: usize) -> Result<()> {
    if built.imperfections.trials[trial].is_empty() {
        return Ok(());
    }
    let offsets =
        built.imperfections.offsets(trial, built.model.mesh.nodes.len(), &modes.shapes)?;
    built.model.set_imperfection(&offsets)
}

/// For each trial, an earlier one that is its mirror image. The model must still be perfect.
fn twins(built: &Built, solver: &mut Solver, modes: &Modes) -> Result<Vec<Option<usize>>> {
    let mirrors = symmetry::mirrors(built, solver);
    let (mut twins, mut solved) = (Vec::new(), Vec::<(usize, Vec<Vec3>)>::new());
    for trial in 0..built.imperfections.trials.len() {
        let own =
            built.imperfections.offsets(trial, built.model.mesh.nodes.len(), &modes.shapes)?;
        let is_image = |other: &[Vec3]| mirrors.iter().any(|mirror| mirror.carries(other, &own));
        let twin = solved.iter().find(|other| is_image(&other.1)).map(|other| other.0);
        solved.extend(twin.is_none().then_some((trial, own)));
        twins.push(twin);
    }
    Ok(twins)
}

/// Calls `solve` for each trial with the model ready, and leaves `summary` as the weakest left it.
pub(super) fn run<F>(
    built: &mut Built,
    solver: &mut Solver,
    (modes, ranking): (&Modes, &Ranking),
    observer: &mut dyn Observer,
    mut resume: Option<Resume>,
    summary: &mut Summary,
    solve: F,
) -> Result<()>
where
    F: Fn(&Built, &mut Solver, &mut dyn Observer, Option<Resume>, &mut Summary) -> Result<()>,
{
    let count = built.imperfections.trials.len();
    let ended = resume.as_ref().and_then(|resume| resume.tried.as_ref());
    if ended.is_some_and(|tried| tried.trials.len() >= count) {
        return Err(Resume::misfit());
    }
    if count == 1 {
        imprint(built, solver, modes, 0)?;
        return solve(built, solver, observer, resume, summary);
    }
    observer.progress("comparing the imperfections", None);
    // The image of a trial would be stopped by the image of the probe.
    let twins =
        if ranking.watches_probe() { vec![None; count] } else { twins(built, solver, modes)? };
    let mut tried = resume.as_mut().and_then(|resume| resume.tried.take()).unwrap_or_default();
    for (trial, twin) in twins.into_iter().enumerate().skip(tried.trials.len()) {
        let imperfections = built.imperfections.describe(trial);
        if let Some(twin) = twin.filter(|_| resume.is_none()) {
            let same = tried.trials[twin].clone();
            tried.trials.push(ImperfectionTrial { imperfections, same_as: Some(twin), ..same });
            continue;
        }
        if resume.is_none() {
            observer.trial(trial, Some(&tried))?;
        }
        observer.progress(&format!("trial {} of {count}: {imperfections}", trial + 1), None);
        imprint(built, solver, modes, trial)?;
        let mut own = summary.clone();
        solve(built, solver, observer, resume.take(), &mut own)?;
        if own.status == Status::Interrupted {
            // A later trial may have a lower peak.
            *summary =
                Summary { peak: None, first_limit: None, imperfection_trials: tried.trials, ..own };
            return Ok(());
        }
        tried.trials.push(ImperfectionTrial {
            imperfections,
            status: own.status,
            peak_load_factor: own.peak.as_ref().map(|peak| peak.load_factor),
            peak_load: own.peak.as_ref().map(|peak| peak.load),
            ..ImperfectionTrial::default()
        });
        tried.cut_short += usize::from(ranking.is_cut_short(&own));
        if tried.weakest.as_ref().is_none_or(|(_, weakest)| ranking.is_weaker(&own, weakest)) {
            tried.weakest = Some((trial, own));
        }
    }
    let Tried { mut trials, weakest: Some((governing, weakest)), cut_short } = tried else {
        return Ok(());
    };
    observer.trial(governing, None)?;
    trials[governing].governs = true;
    *summary = weakest;
    let unknown = |trial: &&ImperfectionTrial| {
        trial.status == Status::Failed
            && trial.peak_load.is_none()
            && trial.same_as.is_none()
            && !trial.governs
    };
    summary.warn_of(trials.iter().filter(unknown).map(|trial| {
        warning!(
            "trial-unfinished",
            "the trial with {} ended before a peak, and may be the weakest; run it alone to see \
             why",
            trial.imperfections
        )
    }));
    summary.warn_of((cut_short > 0).then(|| {
        warning!(
            "trial-unfinished",
            "`stop.steps` ended {cut_short} of the trials before a peak, so the one reported may \
             not be the weakest; allow more steps"
        )
    }));
    summary.imperfection_trials = trials;
    Ok(())
}
