//! The results that a study takes from each case.

use crate::analysis::summary::{BucklingMode, SignaturePoint, Summary};
use serde_json::Value;

pub(super) type ResultColumn = (&'static str, fn(&Summary) -> Option<Value>);

fn first_mode(summary: &Summary) -> Option<&BucklingMode> {
    summary.buckling.as_ref()?.modes.first()
}

/// Of a signature curve, counted from the shortest waves.
fn minimum(summary: &Summary, index: usize) -> Option<&SignaturePoint> {
    summary.signature.as_ref()?.minima.get(index)
}

fn governing_trial(summary: &Summary) -> Option<Value> {
    let trial = summary.imperfection_trials.iter().find(|trial| trial.governs)?;
    Some(trial.imperfections.as_str().into())
}

pub(super) const RESULTS: [ResultColumn; 32] = [
    ("buckling_factor", |it| Some(first_mode(it)?.factor.into())),
    ("peak_load_factor", |it| Some(it.peak.as_ref()?.load_factor.into())),
    ("k", |it| Some(first_mode(it)?.k?.into())),
    ("critical_stress", |it| Some(first_mode(it)?.critical_stress?.into())),
    ("critical_load", |it| Some(first_mode(it)?.critical_load?.into())),
    ("half_waves_x", |it| Some(first_mode(it)?.half_waves?[0].into())),
    ("half_waves_y", |it| Some(first_mode(it)?.half_waves?[1].into())),
    ("peak_load", |it| Some(it.peak.as_ref()?.load.into())),
    ("peak_load_displacement", |it| Some(it.peak.as_ref()?.load_displacement.into())),
    ("first_yield_load_factor", |it| Some(it.first_yield.as_ref()?.load_factor.into())),
    ("first_critical_load_factor", |it| Some(it.critical_points.first()?.load_factor.into())),
    ("last_load_factor", |it| Some(it.path.last()?.load_factor.into())),
    ("last_max_displacement", |it| Some(it.path.last()?.max_displacement.into())),
    ("minimum_1_factor", |it| Some(minimum(it, 0)?.factor.into())),
    ("minimum_1_critical_stress", |it| Some(minimum(it, 0)?.critical_stress.into())),
    ("minimum_1_half_wavelength", |it| Some(minimum(it, 0)?.half_wavelength.into())),
    ("minimum_2_factor", |it| Some(minimum(it, 1)?.factor.into())),
    ("minimum_2_critical_stress", |it| Some(minimum(it, 1)?.critical_stress.into())),
    ("minimum_2_half_wavelength", |it| Some(minimum(it, 1)?.half_wavelength.into())),
    ("buckling_error_estimate", |it| Some(it.buckling.as_ref()?.error_estimate?.into())),
    ("peak_error_estimate", |it| Some(it.peak.as_ref()?.error_estimate?.into())),
    ("resistance_load_factor", |it| Some(it.resistance.as_ref()?.load_factor.into())),
    ("resistance_load", |it| Some(it.resistance.as_ref()?.load.into())),
    ("governed_by", |it| serde_json::to_value(it.resistance.as_ref()?.governed_by).ok()),
    ("utilisation", |it| Some(it.resistance.as_ref()?.utilisation?.into())),
    ("resistance_error_estimate", |it| Some(it.resistance.as_ref()?.error_estimate?.into())),
    ("mna_factor", |it| Some(it.slenderness.as_ref()?.mna_factor.into())),
    ("relative_slenderness", |it| Some(it.slenderness.as_ref()?.relative?.into())),
    ("governing_imperfections", governing_trial),
    ("steps", |it| Some(it.path.len().into())),
    ("dofs", |it| Some(it.dofs.into())),
    ("seconds", |it| Some(((it.timings.total * 1e4).round() / 1e4).into())),
];

/// The factor on the loads at which a case fails, by the measure that its analysis gives.
pub(super) fn failure_factor(summary: &Summary) -> Option<f64> {
    let buckling = summary.buckling_factor().filter(|_| summary.analysis == "buckling");
    let resistance = summary.resistance.as_ref().map(|it| it.load_factor);
    resistance.or(summary.peak.as_ref().map(|it| it.load_factor)).or(buckling)
}
