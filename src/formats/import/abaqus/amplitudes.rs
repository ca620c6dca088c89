//! The curves in time that scale a deck's loads.

use super::cards::{Card, reals};
use crate::error::Result;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A curve as one load uses it.
#[derive(Clone)]
pub(super) struct Amplitude {
    /// Time and value. It is level before the first and after the last.
    points: Rc<[[f64; 2]]>,
    /// Whether time counts from the first step, and not from the present one.
    pub is_total: bool,
    delay: f64,
}

/// The *AMPLITUDE cards by name. One that no load uses is not looked at.
pub(super) struct Amplitudes<'a>(BTreeMap<String, &'a Card>);

impl<'a> Amplitudes<'a> {
    pub fn of(cards: &'a [Card]) -> Result<Self> {
        let own = cards.iter().filter(|card| card.keyword == "amplitude");
        own.map(|card| Ok((card.required("name")?, card))).collect::<Result<_>>().map(Self)
    }

    pub fn used_by(&self, load: &Card) -> Result<Option<Amplitude>> {
        let Some(name) = load.get("amplitude") else { return Ok(None) };
        let missing = || load.at.error(format!("there is no *AMPLITUDE named {name}"));
        let card = self.0.get(&name).ok_or_else(missing)?;
        card.allow(&[
            "name",
            "time=steptime",
            "time=totaltime",
            "definition=tabular",
            "value=relative",
            "smooth",
        ])?;
        let mut points = Vec::new();
        for line in &card.data {
            let numbers = reals(line, "a time or an amplitude")?;
            points.extend(numbers.chunks(2).map(|it| [it[0], it.get(1).copied().unwrap_or(0.0)]));
        }
        if points.is_empty() || points.windows(2).any(|pair| pair[1][0] <= pair[0][0]) {
            return Err(card
                .at
                .error("*AMPLITUDE takes pairs of time and value, with rising times"));
        }
        Ok(Some(Amplitude {
            points: points.into(),
            is_total: card.get("time").is_some_and(|it| it.starts_with("total")),
            delay: load.get("timedelay").map_or(Ok(0.0), |it| load.at.real(&it, "the delay"))?,
        }))
    }
}

impl Amplitude {
    /// The time within a step at which the curve's own is zero. The step begins at `start`.
    fn origin(&self, start: f64) -> f64 {
        self.delay - if self.is_total { start } else { 0.0 }
    }

    pub fn at(&self, start: f64, time: f64) -> f64 {
        let time = time - self.origin(start);
        match self.points.partition_point(|point| point[0] <= time) {
            0 => self.points[0][1],
            next if next == self.points.len() => self.points[next - 1][1],
            next => {
                let ([from, low], [to, high]) = (self.points[next - 1], self.points[next]);
                low + (high - low) * (time - from) / (to - from)
            }
        }
    }

    /// The times within a step at which it may change its slope.
    pub fn corners(&self, start: f64) -> impl Iterator<Item = f64> {
        self.points.iter().map(move |point| point[0] + self.origin(start))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.points, &other.points)
    }
}
