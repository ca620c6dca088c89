//! The supports and loads that are in force, from step to step.

use super::actions::actions;
use super::amplitudes::{Amplitude, Amplitudes};
use super::cards::{Card, fields, name};
use super::names::Names;
use super::steps::DeckStep;
use crate::error::Result;
use crate::formats::import::file_deck::{ActionValues, DeckAction, NodeDof};
use crate::formats::import::text::SourceLine;
use std::collections::{BTreeMap, BTreeSet};

struct LedgerEntry<'a> {
    /// Loads that one step gives for the same place add up.
    terms: Vec<(f64, Option<Amplitude>)>,
    /// Whether the present step gave it.
    is_fresh: bool,
    keyword: &'a str,
}

#[derive(Default)]
pub(super) struct Ledger<'a> {
    entries: BTreeMap<DeckAction, LedgerEntry<'a>>,
    pub held: BTreeMap<NodeDof, (Option<String>, SourceLine)>,
    /// As the last step left them.
    pub reached: ActionValues,
    /// The total time at which the present step begins.
    start: f64,
}

impl<'a> Ledger<'a> {
    /// `is_fresh` is false for the supports that come before any step.
    pub fn enter(
        &mut self,
        (names, amplitudes): (&Names, &Amplitudes),
        cards: &[&'a Card],
        is_fresh: bool,
    ) -> Result<()> {
        let mut of_modes = BTreeSet::new();
        for &card in cards {
            card.allow(&[
                "op=new",
                "op=mod",
                "amplitude",
                "timedelay",
                "loadcase",
                "type=displacement",
                if card.keyword == "cload" { "follower=no" } else { "follower" },
                "constantresultant",
            ])?;
            let keyword = card.keyword.as_str();
            if card.get("op").as_deref() == Some("new") {
                self.entries.retain(|_, it| it.is_fresh || it.keyword != keyword);
            }
            let amplitude = amplitudes.used_by(card)?;
            for line in &card.data {
                let set = Some(name(fields(&line.text)[0])).filter(|it| !is_number(it));
                for (action, value) in actions(names, card, line)? {
                    match action {
                        // Abaqus gives the supports of the buckling modes a second time.
                        DeckAction::Motion(dof) if card.get("loadcase").as_deref() == Some("2") => {
                            of_modes.insert(dof);
                            continue;
                        }
                        DeckAction::Motion(dof) => {
                            self.entries.remove(&action);
                            self.held.insert(dof, (set.clone(), line.at.clone()));
                        }
                        _ => {}
                    }
                    let new = LedgerEntry { terms: Vec::new(), is_fresh, keyword };
                    let entry = self.entries.entry(action).or_insert(new);
                    if !entry.is_fresh {
                        entry.terms.clear();
                    }
                    entry.terms.push((value, amplitude.clone()));
                    (entry.is_fresh, entry.keyword) = (is_fresh, keyword);
                }
            }
        }
        self.held.retain(|&dof, _| self.entries.contains_key(&DeckAction::Motion(dof)));
        let second = cards.iter().find(|it| it.get("loadcase").as_deref() == Some("2"));
        match second.filter(|_| !self.held.keys().eq(&of_modes)) {
            Some(card) => Err(card.at.error(
                "the buckling modes have other supports than the loads, which is not read; give \
                 both load cases the same",
            )),
            None => Ok(()),
        }
    }

    /// The times in a step between which all changes in proportion, from its start to its end.
    pub fn corners(&self, step: &DeckStep) -> Vec<f64> {
        let mut curves: Vec<&Amplitude> =
            self.entries.values().flat_map(|it| &it.terms).filter_map(|it| it.1.as_ref()).collect();
        curves.dedup_by(|a, b| a.is_same(b));
        let within = |time: &f64| (1e-9..1.0 - 1e-9).contains(&(time / step.period));
        let corners = curves.into_iter().flat_map(|it| it.corners(self.start)).filter(within);
        let mut times: Vec<f64> = corners.chain([0.0, step.period]).collect();
        times.sort_by(f64::total_cmp);
        times.dedup_by(|a, b| *a - *b < 1e-9 * step.period);
        times
    }

    /// At a time within the present step. A load that it has removed falls to nothing through it.
    pub fn at(&self, step: &DeckStep, time: f64) -> ActionValues {
        let share = if step.ramps { time / step.period } else { 1.0 };
        let mut values: ActionValues =
            self.reached.iter().map(|(&action, value)| (action, value * (1.0 - share))).collect();
        for (&action, entry) in &self.entries {
            let value = values.entry(action).or_default();
            if entry.terms.iter().any(|it| it.1.is_some()) {
                *value = 0.0;
            }
            for (size, amplitude) in &entry.terms {
                *value += size * amplitude.as_ref().map_or(share, |it| it.at(self.start, time));
            }
        }
        values.retain(|_, value| *value != 0.0);
        values
    }

    /// Only what the present step gives, at its end.
    pub fn fresh(&self, step: &DeckStep) -> ActionValues {
        let mut values = self.at(step, step.period);
        values.retain(|action, _| self.entries.get(action).is_some_and(|it| it.is_fresh));
        values
    }

    /// Takes away the loads of a perturbation step, which last only as long as it does.
    pub fn forget(&mut self) {
        for (action, entry) in self.entries.iter_mut().filter(|it| it.1.is_fresh) {
            entry.terms = vec![(self.reached.get(action).copied().unwrap_or(0.0), None)];
            entry.is_fresh = false;
        }
    }

    /// Ends a general step. Loads stay as it leaves them, unless their curves run in total time.
    pub fn close(&mut self, step: &DeckStep) {
        self.reached = self.at(step, step.period);
        for entry in self.entries.values_mut() {
            for (size, amplitude) in &mut entry.terms {
                let ended = amplitude.take_if(|it| !it.is_total);
                *size *= ended.map_or(1.0, |it| it.at(self.start, step.period));
            }
            entry.is_fresh = false;
        }
        self.start += step.period;
    }
}

/// Also a number after the name of an instance.
fn is_number(word: &str) -> bool {
    word.rsplit('.').next().is_some_and(|it| it.parse::<usize>().is_ok())
}
