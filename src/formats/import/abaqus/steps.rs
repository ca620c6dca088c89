//! A deck's steps, each with its procedure and its cards.

use super::cards::{Card, fields, reals};
use super::names::{Names, dof};
use crate::error::Result;
use crate::formats::import::file_deck::DeckProcedure;

/// As in Abaqus and CalculiX.
const USUAL_INCREMENTS: usize = 100;

pub(super) struct DeckStep<'a> {
    pub head: &'a Card,
    pub procedure: DeckProcedure,
    pub period: f64,
    pub is_perturbation: bool,
    /// Whether loads with no amplitude rise through it, and do not jump at its start.
    pub ramps: bool,
    /// Its supports and loads.
    pub cards: Vec<&'a Card>,
}

/// The supports that come before any step, and the steps.
pub(super) fn steps<'a>(
    names: &Names,
    cards: &'a [Card],
) -> Result<(Vec<&'a Card>, Vec<DeckStep<'a>>)> {
    let (mut initial, mut steps) = (Vec::new(), Vec::new());
    let mut open: Option<(&Card, Option<&Card>, Vec<&Card>)> = None;
    for card in cards {
        match (card.keyword.as_str(), &mut open) {
            ("step", None) => open = Some((card, None, Vec::new())),
            ("static" | "buckle", Some((_, procedure @ None, _))) => *procedure = Some(card),
            ("boundary" | "cload" | "dload" | "dsload", Some((_, _, own))) => own.push(card),
            ("boundary", None) if steps.is_empty() => initial.push(card),
            ("endstep", Some((head, Some(procedure), own))) => {
                steps.push(step(names, head, procedure, std::mem::take(own))?);
                open = None;
            }
            (
                "step" | "endstep" | "static" | "buckle" | "boundary" | "cload" | "dload"
                | "dsload",
                _,
            ) => {
                return Err(card.at.error(format!(
                    "{} is out of place; a step has *STEP, one *STATIC or *BUCKLE, its loads, and \
                     *END STEP",
                    card.title
                )));
            }
            _ => {}
        }
    }
    match open {
        Some((head, ..)) => Err(head.at.error("*STEP is never ended; is the file cut short?")),
        None => Ok((initial, steps)),
    }
}

fn step<'a>(
    names: &Names,
    head: &'a Card,
    own: &Card,
    cards: Vec<&'a Card>,
) -> Result<DeckStep<'a>> {
    head.allow(&[
        "name",
        "nlgeom",
        "inc",
        "incf",
        "perturbation",
        "amplitude=ramp",
        "amplitude=step",
        "unsymm",
        "extrapolation",
        "convertsdi",
        "solver",
    ])?;
    // These steer the other program's solver, and not the structure.
    let steering =
        ["solver", "eigensolver", "direct", "stabilize", "factor", "allsdtol", "continue"];
    own.allow(&[&steering[..], &["riks"]].concat())?;
    let line = own.data.first();
    let words = line.map(|it| fields(&it.text)).unwrap_or_default();
    let at = line.map_or(&own.at, |it| &it.at);
    let word = |i: usize| words.get(i).copied().filter(|it| !it.is_empty());
    let number = |i: usize| word(i).map(|it| at.real(it, "a value")).transpose();
    let mut period = 1.0;
    let procedure = if own.keyword == "buckle" {
        DeckProcedure::Buckle {
            modes: word(0).map_or(Ok(1), |it| at.whole(it, "the count of modes"))?,
        }
    } else if own.get("riks").is_some() {
        let limit = match (word(5), word(6), number(7)?.filter(|&it| it != 0.0)) {
            (Some(node), Some(own), Some(value)) => {
                Some(((names.node("", node, at)?, dof(own, at)?), value))
            }
            _ => None,
        };
        let increments = head.get("inc").map(|it| head.at.whole(&it, "INC")).transpose()?;
        DeckProcedure::Riks {
            end: number(4)?.filter(|&it| it > 0.0),
            limit,
            increments: increments.unwrap_or(USUAL_INCREMENTS),
        }
    } else {
        let numbers = line.map_or(Ok(Vec::new()), |it| reals(it, "a time"))?;
        period = numbers.get(1).copied().filter(|&it| it > 0.0).unwrap_or(1.0);
        match head.get("nlgeom").is_some_and(|it| it != "no") {
            true => DeckProcedure::Path,
            false => DeckProcedure::Linear,
        }
    };
    Ok(DeckStep {
        head,
        procedure,
        period,
        is_perturbation: head.get("perturbation").is_some(),
        ramps: head.get("amplitude").as_deref() != Some("step"),
        cards,
    })
}
