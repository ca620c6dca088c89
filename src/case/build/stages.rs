//! The loading history of a case, and the checks on its `analysis`.

use super::Built;
use crate::case::Keys;
use crate::case::analysis::{Analysis, Path, Stage};
use crate::case::rules::{between, positive, require, suggestion};
use crate::error::{Error, Result};
use crate::model::Loading;

pub(super) const MOST_MODES: f64 = 200.0;

/// A stretch of the history over which the load factor is driven one way.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    /// Counted from 1; 0 applies the constant loads.
    pub stage: usize,
    /// The loads that the load factor scales.
    pub loads: Vec<usize>,
    pub from: f64,
    /// Infinite if only a stop rule ends it.
    pub to: f64,
}

impl Built {
    /// The load that results name for a stage: its first that is not zero.
    pub fn leading_load(&self, stage: usize) -> Option<usize> {
        let loads = self.loads_of(stage)?;
        loads.iter().find(|&&load| self.model.loads[load].size != 0.0).or(loads.first()).copied()
    }
}

pub(super) fn legs(keys: &Keys) -> Result<Vec<Leg>> {
    if keys.loads.is_empty() {
        return Err(Error::input("loads", "is empty; give at least one load"));
    }
    let (constant, scaled): (Vec<usize>, Vec<usize>) =
        (0..keys.loads.len()).partition(|&load| keys.loads[load].staging().0);
    let mut legs = Vec::new();
    if !constant.is_empty() {
        legs.push(Leg { stage: 0, loads: constant, from: 0.0, to: 1.0 });
    }
    let path = match &keys.analysis {
        Analysis::Postbuckling(path) | Analysis::Collapse(path) => path,
        other => {
            if let Analysis::Buckling(buckling) = other {
                between("analysis.modes", buckling.modes.unwrap_or(1) as f64, 1.0, MOST_MODES)?;
            }
            legs.push(Leg { stage: 1, loads: scaled, from: 0.0, to: 1.0 });
            return Ok(legs);
        }
    };
    check(keys, path)?;
    let open_end = vec![path.stop.load_factor.unwrap_or(f64::INFINITY)];
    let single = [Stage {
        loads: Vec::new(),
        load_factors: if path.load_factors.is_empty() {
            open_end
        } else {
            path.load_factors.clone()
        },
    }];
    let mut reached = vec![0.0; keys.loads.len()];
    for (i, stage) in
        (if path.stages.is_empty() { &single[..] } else { &path.stages }).iter().enumerate()
    {
        let key = if path.stages.is_empty() {
            "analysis".to_string()
        } else {
            format!("analysis.stages.{i}")
        };
        let loads = if stage.loads.is_empty() {
            scaled.clone()
        } else {
            named(keys, &scaled, &key, &stage.loads)?
        };
        let mut from = loads.first().map_or(0.0, |&load| reached[load]);
        if loads.iter().any(|&load| reached[load] != from) {
            return Err(Error::input(
                format!("{key}.loads"),
                "were left at different load factors; scale them in separate stages",
            ));
        }
        if stage.load_factors.iter().all(|&factor| factor == from) {
            return Err(Error::input(
                format!("{key}.load_factors"),
                format!("never leave {from}; give at least one other"),
            ));
        }
        for &to in &stage.load_factors {
            legs.extend((to != from).then(|| Leg { stage: i + 1, loads: loads.clone(), from, to }));
            from = to;
        }
        loads.iter().for_each(|&load| reached[load] = from);
    }
    if let Some(end) = path.stop.load_factor {
        let reaches = |leg: &Leg| {
            leg.stage > 0 && leg.from != end && (end - leg.from) * (end - leg.to) <= 0.0
        };
        if let Some(last) = legs.iter().position(reaches) {
            legs.truncate(last + 1);
            legs[last].to = end;
        }
    }
    Ok(legs)
}

/// Only a linear analysis can do without a load that the load factor scales.
pub(super) fn require_scaled_load(keys: &Keys, legs: &[Leg], loads: &[Loading]) -> Result<()> {
    let mut scaled = legs.iter().filter(|leg| leg.stage > 0).flat_map(|leg| &leg.loads);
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

fn check(keys: &Keys, path: &Path) -> Result<()> {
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
