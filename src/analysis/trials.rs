//! Trying each sign and combination of the imperfections, and keeping the weakest.

use super::buckling::Modes;
use super::observer::{Observer, Resume};
use super::solver::Solver;
use super::summary::{ImperfectionTrial, Status, Summary};
use crate::case::build::Built;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::model::{Tangent, Trial};
use serde::{Deserialize, Serialize};

/// Two trials are mirror images if their signatures differ by less than this share of what the
/// imperfection does to either.
const ALIKE: f64 = 1e-5;

/// The trials that have ended.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tried {
    trials: Vec<ImperfectionTrial>,
    /// The number and the summary of the one that governs so far.
    weakest: Option<(usize, Summary)>,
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

/// A number that a mirror image of the whole problem shares, and that all but surely differs
/// otherwise: a sum over the faces of a lopsided function of the linear stresses. So it tells apart
/// supports, yield stresses and residual stresses that are not symmetric, and reversed loads.
/// `scale` is the factor on the loads.
fn signature(built: &Built, solver: &mut Solver, scale: f64) -> Result<f64> {
    let model = &built.model;
    let mut amplitudes = vec![0.0; model.loads.len()];
    for leg in &built.legs {
        let weight = if leg.stage == 0 { 1.0 } else { scale / (leg.stage as f64).sqrt() };
        leg.loads.iter().for_each(|&load| amplitudes[load] = weight);
    }
    let deformation = solver.linear(model, &amplitudes)?;
    let fields = model.facet_fields(&model.unloaded(), &deformation);
    let each = model.surface.facets.iter().zip(fields).map(|(facet, [_, top, bottom, _])| {
        let section = &model.sections[facet.part];
        let [first, hardened] = [0.0, 0.1]
            .map(|strain| section.plasticity.as_ref().map_or(1.0, |it| it.curve.at(strain).0));
        let measure = |[x, y, shear]: [f64; 3]| {
            let (mean, radius) = (0.5 * (x + y) / first, (0.5 * (x - y)).hypot(shear) / first);
            (mean + 0.3).powi(3) + (mean + 0.7) * radius.powi(2)
        };
        (measure(top) + measure(bottom)) * hardened / first
    });
    Ok(each.sum())
}

/// For each trial, an earlier one that is its mirror image.
fn twins(built: &mut Built, solver: &mut Solver, modes: &Modes) -> Result<Vec<Option<usize>>> {
    let model = &built.model;
    // The linear stresses of a signature do not show which side an obstacle is on.
    if model.has_contact() {
        return Ok(vec![None; built.imperfections.trials.len()]);
    }
    let scale = match modes.yield_factor {
        Some(factor) => factor,
        None => {
            let deformation = solver.linear(model, &vec![1.0; model.loads.len()])?;
            model.utilisation(&model.unloaded(), &deformation).map_or(1.0, |it| it.ratio.recip())
        }
    };
    if let Some(strains) = &built.residual_strains {
        // Small, so that they cannot buckle the structure here.
        built.model.set_residual_strains(scaled(strains, 0.1));
    }
    let perfect = signature(built, solver, scale);
    let mut signatures: Vec<f64> = Vec::new();
    let mut twins = Vec::new();
    for trial in 0..built.imperfections.trials.len() {
        shape(built, modes, trial)?;
        // Whatever spoils a signature will be reported by the trial itself.
        let own = signature(built, solver, scale).unwrap_or(f64::NAN);
        let effect = perfect.as_ref().map_or(0.0, |perfect| (own - perfect).abs());
        let alike = |&other: &usize| (signatures[other] - own).abs() < ALIKE * effect;
        twins.push((0..trial).filter(|&other| Option::is_none(&twins[other])).find(alike));
        signatures.push(own);
    }
    Ok(twins)
}

/// Lower for the trial that should govern: the lowest peak; with no peak, one that failed, and
/// then the one that deflects most.
fn rank(summary: &Summary) -> (u8, f64) {
    let steps = || summary.path.iter();
    match &summary.peak {
        Some(peak) => (0, peak.load.abs()),
        None if summary.status == Status::Failed => {
            (1, steps().map(|step| step.load.abs()).fold(0.0, f64::max))
        }
        None => (2, -steps().map(|step| step.max_displacement).fold(0.0, f64::max)),
    }
}

/// Calls `solve` for each trial with the model ready, and leaves `summary` as the weakest left it.
pub(super) fn run<F>(
    built: &mut Built,
    solver: &mut Solver,
    modes: &Modes,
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
    let twins = twins(built, solver, modes)?;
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
            *summary = Summary { peak: None, imperfection_trials: tried.trials, ..own };
            return Ok(());
        }
        tried.trials.push(ImperfectionTrial {
            imperfections,
            status: own.status,
            peak_load_factor: own.peak.as_ref().map(|peak| peak.load_factor),
            peak_load: own.peak.as_ref().map(|peak| peak.load),
            ..ImperfectionTrial::default()
        });
        if tried.weakest.as_ref().is_none_or(|(_, weakest)| rank(&own) < rank(weakest)) {
            tried.weakest = Some((trial, own));
        }
    }
    let Tried { mut trials, weakest: Some((governing, weakest)) } = tried else { return Ok(()) };
    observer.trial(governing, None)?;
    trials[governing].governs = true;
    *summary = weakest;
    let unknown = |trial: &&ImperfectionTrial| {
        trial.status == Status::Failed
            && trial.peak_load.is_none()
            && trial.same_as.is_none()
            && !trial.governs
    };
    summary.warnings.extend(trials.iter().filter(unknown).map(|trial| {
        format!(
            "the trial with {} ended before a peak, and may be the weakest; run it alone to see \
             why",
            trial.imperfections
        )
    }));
    summary.imperfection_trials = trials;
    Ok(())
}
