//! A deck's steps as one analysis, in stages of proportional loading.

use super::amplitudes::Amplitudes;
use super::cards::Card;
use super::ledger::Ledger;
use super::names::Names;
use super::steps::{DeckStep, steps};
use crate::error::Result;
use crate::formats::import::file_deck::{
    ActionValues, DeckAction, DeckHistory, DeckProcedure, DeckStage, EdgeAction, SpreadOver,
};

/// Each stage has loads of its own, which every iteration goes through.
const MOST_STAGES: usize = 200;

pub(super) fn history(
    names: &Names,
    cards: &[Card],
    is_plastic: bool,
    warnings: &mut Vec<String>,
) -> Result<DeckHistory> {
    let (initial, steps) = steps(names, cards)?;
    let Some((last, earlier)) = steps.split_last() else {
        let mend = "to give the supports and loads in a case, make this its `mesh` geometry";
        return Err(cards[0].at.error(format!("the deck has no *STEP; {mend}")));
    };
    let is_final =
        |it: &&DeckStep| !matches!(it.procedure, DeckProcedure::Linear | DeckProcedure::Path);
    if let Some(step) = earlier.iter().find(is_final) {
        let message = "a *BUCKLE or RIKS step must be the last; give it a deck of its own";
        return Err(step.head.at.error(message));
    }
    let is_finite = steps.iter().any(|it| it.head.get("nlgeom").is_some_and(|it| it != "no"));
    let procedure = match last.procedure {
        DeckProcedure::Linear if is_finite || is_plastic && !last.is_perturbation => {
            DeckProcedure::Path
        }
        procedure => procedure,
    };
    let is_path = matches!(procedure, DeckProcedure::Path | DeckProcedure::Riks { .. });
    if let Some(step) = steps.iter().find(|it| is_path && it.is_perturbation) {
        return Err(step.head.at.error("a static PERTURBATION of a path is not read; remove it"));
    }
    let is_preloaded = matches!(procedure, DeckProcedure::Buckle { .. }) && last.is_perturbation;

    let (mut ledger, mut stages, mut total) = (Ledger::default(), Vec::new(), ActionValues::new());
    let sources = (names, &Amplitudes::of(cards)?);
    ledger.enter(sources, &initial, false)?;
    for (i, step) in steps.iter().enumerate() {
        let before = ledger.held.clone();
        ledger.enter(sources, &step.cards, true)?;
        if i > 0 && (is_path || is_preloaded) && !ledger.held.keys().eq(before.keys()) {
            let added = ledger.held.iter().find(|it| !before.contains_key(it.0));
            return Err(added.map_or(&step.head.at, |it| &it.1.1).error(
                "this holds or frees a motion after the first step, which is not read; hold the \
                 same degrees of freedom in every step, and change only their values",
            ));
        }
        if is_path {
            add_stages(&ledger, step, &mut stages)?;
        }
        if step.is_perturbation || matches!(step.procedure, DeckProcedure::Buckle { .. }) {
            total = if i == 0 { ledger.at(step, step.period) } else { ledger.fresh(step) };
            ledger.forget();
        } else {
            ledger.close(step);
            total = ledger.reached.clone();
        }
    }
    if !is_path && !total.is_empty() {
        stages.push(DeckStage {
            rates: total.clone(),
            factors: vec![0.0, 1.0],
            at: last.head.at.clone(),
        });
    }
    if stages.is_empty() {
        return Err(last.head.at.error("the step has no load, and prescribes no motion; give one"));
    }
    let doubt = match procedure {
        DeckProcedure::Linear if !earlier.is_empty() => "only this last linear step is reported",
        DeckProcedure::Buckle { .. } if !is_preloaded && !ledger.reached.is_empty() => {
            "the loads of earlier steps are left out, as in CalculiX; to keep them as a preload, \
             as Abaqus does, add PERTURBATION"
        }
        DeckProcedure::Buckle { .. } if is_preloaded && is_finite => {
            "the preload is solved as linear and elastic, and the undeformed shape is buckled"
        }
        _ if is_path && !is_finite => {
            "the step has no NLGEOM, but a path is always solved with large displacements"
        }
        _ if is_path && has_turning_loads(&steps, &stages) => {
            "edge loads and tractions keep their directions, where Abaqus and CalculiX turn them \
             with the shell; write FOLLOWER=NO to confirm that"
        }
        _ => "",
    };
    warnings.extend((!doubt.is_empty()).then(|| format!("{}: {doubt}", last.head.at)));
    let preload = if is_preloaded { ledger.reached } else { ActionValues::new() };
    Ok(DeckHistory { held: ledger.held, preload, stages, total, procedure })
}

fn has_turning_loads(steps: &[DeckStep], stages: &[DeckStage]) -> bool {
    let turns = |action: &DeckAction| match action {
        DeckAction::OnEdge(_, _, kind) => !matches!(kind, EdgeAction::Component(_)),
        other => matches!(other, DeckAction::Spread(_, SpreadOver::Area, _)),
    };
    let is_fixed = |card: &&Card| card.get("follower").as_deref() == Some("no");
    stages.iter().any(|it| it.rates.keys().any(turns))
        && !steps.iter().any(|it| it.cards.iter().any(is_fixed))
}

/// The load factor is the time for which a stage has run. A jump takes a unit of it.
fn add_stages(ledger: &Ledger, step: &DeckStep, stages: &mut Vec<DeckStage>) -> Result<()> {
    let is_riks = matches!(step.procedure, DeckProcedure::Riks { .. });
    let times = if is_riks { vec![step.period] } else { ledger.corners(step) };
    let (mut before, mut since) = (ledger.reached.clone(), 0.0);
    for time in times {
        let (now, duration) =
            (ledger.at(step, time), if time > since { time - since } else { 1.0 });
        let mut change = now.clone();
        before.iter().for_each(|(&action, value)| *change.entry(action).or_default() -= value);
        change.retain(|action, value| {
            value.abs() > 1e-10 * now.get(action).map_or(0.0, |it| it.abs())
        });
        (before, since) = (now, time);
        if change.is_empty() && is_riks {
            return Err(step.head.at.error("the RIKS step changes no load; give one"));
        } else if change.is_empty() {
            continue;
        }
        if let Some(stage) = stages.last_mut().filter(|_| !is_riks)
            && let Some(ratio) = proportion(&change, &stage.rates)
        {
            stage.factors.push(stage.factors[stage.factors.len() - 1] + ratio);
            continue;
        }
        change.values_mut().for_each(|value| *value /= duration);
        stages.push(DeckStage {
            rates: change,
            factors: vec![0.0, duration],
            at: step.head.at.clone(),
        });
        if stages.len() > MOST_STAGES {
            return Err(step.head.at.error(format!(
                "the loads change their proportions more than {MOST_STAGES} times; simplify them"
            )));
        }
    }
    Ok(())
}

/// How many times the one is the other, if it is a multiple.
fn proportion(change: &ActionValues, rates: &ActionValues) -> Option<f64> {
    let ratio = change.values().next()? / rates.values().next()?;
    let agrees = |(a, b): (&f64, &f64)| (a - ratio * b).abs() <= 1e-8 * a.abs();
    (change.keys().eq(rates.keys()) && change.values().zip(rates.values()).all(agrees))
        .then_some(ratio)
}
