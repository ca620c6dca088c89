//! The checks on what `design` asks of an analysis.

use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::rules::require;
use crate::warning::{Warning, warning};

/// Beyond this the faces of a wall are past what the shell can model.
const GREATEST_STRAIN_LIMIT: f64 = 0.25;
/// A lower limit is lost in the tolerance of the iterations.
const LEAST_STRAIN_LIMIT: f64 = 1e-4;

pub(super) fn check(keys: &Keys, model: &Model, warnings: &mut Vec<Warning>) -> Result<()> {
    if keys.design.slenderness {
        check_slenderness(keys, model, warnings)?;
    }
    let Some(rule) = keys.design.rule() else { return Ok(()) };
    require(
        (1.0..=10.0).contains(&rule.partial_factor),
        "design.partial_factor",
        rule.partial_factor,
        "from 1 to 10: it divides the resistance",
    )?;
    require(
        (LEAST_STRAIN_LIMIT..=GREATEST_STRAIN_LIMIT).contains(&rule.strain_limit),
        "design.strain_limit",
        rule.strain_limit,
        &format!("from {LEAST_STRAIN_LIMIT} to {GREATEST_STRAIN_LIMIT}: a fraction, not per cent"),
    )?;
    if !matches!(keys.analysis, Analysis::Collapse(_)) {
        warnings.push(warning!(
            "not-used",
            "a {} analysis gives no resistance, so `design.partial_factor` and \
             `design.strain_limit` play no part in it; a collapse analysis does",
            keys.analysis.name()
        ));
    } else if model.first_rising_stage().is_none() {
        let message = "asks for a resistance, but the last stage unloads or reverses; end the \
                       history with a stage whose load factors only grow";
        return Err(Error::input("design", message));
    }
    Ok(())
}

/// The two limits must be factors on the same forces.
fn check_slenderness(keys: &Keys, model: &Model, warnings: &mut Vec<Warning>) -> Result<()> {
    if !matches!(keys.analysis, Analysis::Collapse(_)) {
        let text = "only a collapse analysis gives the `design.slenderness`";
        warnings.push(warning!("not-used", "{text}"));
        return Ok(());
    }
    let moves = |load: &usize| model.loads[*load].prescribes_motion;
    let obstacle = if model.has_contact() {
        "contact leaves no linear buckling load; remove it"
    } else if model.ramps.iter().any(|ramp| ramp.stage > 1 || ramp.to < ramp.from) {
        "it needs one stage of rising, positive load factors; make the earlier loads `constant`"
    } else if model.loads_of(1).is_some_and(|loads| loads.iter().any(moves)) {
        "a `displacement` load has no limit factor; load the structure by forces"
    } else if model
        .loads_of(1)
        .is_some_and(|loads| loads.iter().any(|&it| !model.loads[it].thermal.is_empty()))
    {
        "a `temperature` has no limit factor; make it `constant`"
    } else {
        return Ok(());
    };
    Err(Error::input("design.slenderness", format!("is true, but {obstacle}")))
}
