//! The loading history of a case, and the checks on its `analysis`.

use crate::case::Keys;
use crate::case::analysis::{Analysis, PathKeys, StageKeys, Stop};
use crate::error::{Error, Result};
use crate::model::{NodalLoad, Stage};
use crate::rules::{between, positive, require, suggestion};

pub(super) const MOST_MODES: f64 = 200.0;

pub(super) fn stages(keys: &Keys) -> Result<Vec<Stage>> {
    if keys.loads.is_empty() {
        return Err(Error::input("loads", "is empty; give at least one load"));
    }
    let (constant, scaled): (Vec<usize>, Vec<usize>) =
        (0..keys.loads.len()).partition(|&load| keys.loads[load].staging().0);
    let in_full = |number, loads| Stage { number, loads, factors: vec![0.0, 1.0] };
    let mut stages = Vec::from_iter((!constant.is_empty()).then(|| in_full(0, constant)));
    if let Analysis::Buckling(buckling) = &keys.analysis {
        between("analysis.modes", buckling.modes.unwrap_or(1) as f64, 1.0, MOST_MODES)?;
    }
    match keys.analysis.path() {
        Some(path) => stages.extend(of_path(keys, path, &scaled)?),
        None => stages.push(in_full(1, scaled)),
    }
    Ok(stages)
}

fn of_path(keys: &Keys, path: &PathKeys, scaled: &[usize]) -> Result<Vec<Stage>> {
    check(keys, path)?;
    let open_end = vec![path.stop.load_factor.unwrap_or(f64::INFINITY)];
    let load_factors =
        if path.load_factors.is_empty() { open_end } else { path.load_factors.clone() };
    let single = [StageKeys { loads: Vec::new(), load_factors }];
    let given = if path.stages.is_empty() { &single[..] } else { &path.stages };
    let (mut stages, mut reached) = (Vec::new(), vec![0.0; keys.loads.len()]);
    for (i, stage) in given.iter().enumerate() {
        let key = if path.stages.is_empty() {
            "analysis".to_string()
        } else {
            format!("analysis.stages.{i}")
        };
        let loads = if stage.loads.is_empty() {
            scaled.to_vec()
        } else {
            named(keys, scaled, &key, &stage.loads)?
        };
        let from = loads.first().map_or(0.0, |&load| reached[load]);
        if loads.iter().any(|&load| reached[load] != from) {
            let message = "were left at different load factors; scale them in separate stages";
            return Err(Error::input(format!("{key}.loads"), message));
        }
        let mut factors = [&[from], &stage.load_factors[..]].concat();
        factors.dedup();
        let [_, .., last] = factors[..] else {
            let message = format!("never leave {from}; give at least one other");
            return Err(Error::input(format!("{key}.load_factors"), message));
        };
        loads.iter().for_each(|&load| reached[load] = last);
        stages.push(Stage { number: i + 1, loads, factors });
    }
    if let Some(end) = path.stop.load_factor {
        end_at(&mut stages, end);
    }
    Ok(stages)
}

/// Cuts the history off where it first reaches a load factor.
pub(super) fn end_at(stages: &mut Vec<Stage>, end: f64) {
    let reaches = |ends: &[f64]| ends[0] != end && (end - ends[0]) * (end - ends[1]) <= 0.0;
    let within =
        |(i, stage): (usize, &Stage)| Some((i, stage.factors.windows(2).position(reaches)?));
    if let Some((stage, ramp)) = stages.iter().enumerate().find_map(within) {
        stages.truncate(stage + 1);
        stages[stage].factors.splice(ramp + 1.., [end]);
    }
}

/// Only a linear analysis can do without a load that the load factor scales.
pub(super) fn require_scaled_load(
    keys: &Keys,
    stages: &[Stage],
    loads: &[NodalLoad],
) -> Result<()> {
    let mut scaled = stages.iter().filter(|stage| stage.number > 0).flat_map(|stage| &stage.loads);
    if scaled.any(|&load| loads[load].size != 0.0) || matches!(keys.analysis, Analysis::Linear(_)) {
        return Ok(());
    }
    let message =
        "there is no load for the load factor to scale; give one that is neither zero nor constant";
    Err(Error::input("loads", message))
}

fn named(keys: &Keys, scaled: &[usize], key: &str, names: &[String]) -> Result<Vec<usize>> {
    let name_of = |load: usize| keys.loads[load].staging().1;
    let called =
        |load: usize, name: &str| name_of(load).is_some_and(|own| own.eq_ignore_ascii_case(name));
    if let Some((i, name)) =
        names.iter().enumerate().find(|(_, name)| !scaled.iter().any(|&load| called(load, name)))
    {
        let hint = suggestion(name, scaled.iter().filter_map(|&load| name_of(load)));
        return Err(Error::input(
            format!("{key}.loads.{i}"),
            format!("no load that can be scaled has the `name` \"{name}\"{hint}"),
        ));
    }
    Ok(scaled.iter().copied().filter(|&load| names.iter().any(|name| called(load, name))).collect())
}

pub(super) fn check(keys: &Keys, path: &PathKeys) -> Result<()> {
    let stop = &path.stop;
    if !path.stages.is_empty() && !path.load_factors.is_empty() {
        return Err(Error::input(
            "analysis",
            "has both `load_factors` and `stages`; put the load factors in a stage",
        ));
    }
    let ends = stop.load_factor.is_some()
        || stop.displacement.is_some()
        || stop.drop.is_some()
        || stop.steps.is_some();
    if matches!(keys.analysis, Analysis::Postbuckling(_))
        && path.load_factors.is_empty()
        && path.stages.is_empty()
        && !ends
    {
        return Err(Error::input(
            "analysis.load_factors",
            "is missing, so the path has no end; give the load factors to reach, or a `stop` rule",
        ));
    }
    between("analysis.modes", path.modes.unwrap_or(1) as f64, 0.0, MOST_MODES)?;
    if path.load_factors.is_empty() && path.stages.is_empty() {
        let end = stop.load_factor.unwrap_or(1.0);
        require(
            end != 0.0,
            "analysis.stop.load_factor",
            end,
            "other than zero, where the path starts",
        )?;
    }
    positive("analysis.first_step", path.first_step.unwrap_or(1.0))?;
    check_stop(keys, stop)
}

fn check_stop(keys: &Keys, stop: &Stop) -> Result<()> {
    positive("analysis.stop.steps", stop.steps.unwrap_or(1) as f64)?;
    stop.drop.map_or(Ok(()), |drop| {
        require(
            drop > 0.0 && drop <= 1.0,
            "analysis.stop.drop",
            drop,
            "a fraction of the peak, above 0 and at most 1",
        )
    })?;
    if let Some(limit) = &stop.displacement {
        require(
            limit.value != 0.0,
            "analysis.stop.displacement.value",
            limit.value,
            "other than zero",
        )?;
        if limit.component as usize >= 3 {
            return Err(Error::input(
                "analysis.stop.displacement.component",
                "is a rotation; choose from ux, uy, uz",
            ));
        }
        if !keys.probes.contains_key(&limit.probe) {
            let hint = suggestion(&limit.probe, keys.probes.keys().map(String::as_str));
            return Err(Error::input(
                "analysis.stop.displacement.probe",
                format!("`probes` has none named \"{}\"{hint}", limit.probe),
            ));
        }
    }
    Ok(())
}
