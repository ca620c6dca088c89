//! The shapes of geometric imperfections, and the combinations of them that a run tries.

mod annex_c;
mod measured;
mod sizes;
mod survey;
mod whole;

pub(crate) use annex_c::Grillage;
pub(crate) use measured::Spline;
pub(crate) use sizes::{BowCurve, Tolerances};
pub(crate) use survey::{Measurement, Survey};
pub(crate) use whole::PanelLines;

use super::round::RoundShell;
use crate::error::{Error, Result};
use crate::model::{Deformation, ModeKind};
use crate::vector::Vec3;

/// The share of its amplitude that an accompanying imperfection has (EN 1993-1-5, C.5).
pub(crate) const ACCOMPANYING: f64 = 0.7;

pub(crate) enum ImperfectionShape {
    Offsets(Vec<Vec3>),
    /// Its number, its amplitude and its path in the case.
    Mode(usize, f64, String),
    /// The same for the lowest mode of a kind.
    Kind(ModeKind, f64, String),
}

/// Equivalent imperfections that are yet to be found, from the buckling modes.
#[derive(Clone)]
pub(crate) struct Automatic {
    pub tolerances: Tolerances,
    /// Whether it has a main panel with flanges or stiffeners.
    pub has_attached_walls: bool,
    /// Whether it is a section or a cylinder with stiffeners along it.
    pub has_stringers: bool,
    /// The span that the buckles of a corrugated web are sized by, as those of a flat one would be.
    pub web_span: Option<f64>,
    pub round: Option<RoundShell>,
    /// Whether every combination is to be solved.
    pub exhaustive: bool,
    /// Whether they replace the trials that are known, or follow them.
    pub is_alone: bool,
    /// The factor that each shape known beforehand has beside them.
    pub others: Vec<f64>,
}

/// The shapes of a structure's imperfections.
pub(crate) struct Imperfections {
    /// Each with its name.
    pub shapes: Vec<(String, ImperfectionShape)>,
    /// For each combination to try, the factor on each shape. The first is the case as written.
    pub trials: Vec<Vec<f64>>,
    pub automatic: Option<Automatic>,
}

impl Imperfections {
    pub fn uses_modes(&self) -> bool {
        self.shapes.iter().any(|(_, shape)| !matches!(shape, ImperfectionShape::Offsets(_)))
    }

    /// Those whose lowest modes are still wanted.
    pub fn kinds(&self) -> Vec<ModeKind> {
        let kind = |(_, shape): &(String, ImperfectionShape)| match shape {
            ImperfectionShape::Kind(kind, ..) => Some(*kind),
            _ => None,
        };
        self.shapes.iter().filter_map(kind).collect()
    }

    /// Takes the `lowest` mode of each of those.
    pub fn take_kinds<'a>(
        &mut self,
        lowest: impl Fn(ModeKind) -> Option<&'a Deformation>,
    ) -> Result<()> {
        for (_, shape) in &mut self.shapes {
            if let ImperfectionShape::Kind(kind, amplitude, key) = shape {
                let mode = lowest(*kind).ok_or_else(|| no_such_kind(*kind, key))?;
                *shape = ImperfectionShape::Offsets(mode.scaled(*amplitude).translations);
            }
        }
        Ok(())
    }

    /// Gives the shapes beside the automatic ones the signs that they have in a trial.
    pub fn take_signs(&mut self, trial: usize) {
        let others = self.automatic.iter_mut().flat_map(|it| &mut it.others);
        others.zip(&self.trials[trial]).for_each(|(own, &factor)| *own = own.copysign(factor));
    }

    /// Adds trials, from their factors on the automatic shapes.
    pub fn add_searched(&mut self, trials: impl IntoIterator<Item = Vec<f64>>) {
        let others = self.automatic.as_ref().map_or(&[][..], |it| &it.others);
        self.trials.extend(trials.into_iter().map(|own| [others, &own].concat()));
    }

    /// As in "+1 panel, -0.7 bow".
    pub fn describe(&self, trial: usize) -> String {
        let terms = self.shapes.iter().zip(&self.trials[trial]).filter(|term| *term.1 != 0.0);
        terms.map(|((name, _), factor)| format!("{factor:+} {name}")).collect::<Vec<_>>().join(", ")
    }

    /// For each of so many nodes. `modes` are the buckling modes of the perfect structure, with a
    /// crest of 1.
    pub fn offsets(&self, trial: usize, nodes: usize, modes: &[Deformation]) -> Result<Vec<Vec3>> {
        let terms = self.terms(&self.trials[trial], modes)?;
        Ok((0..nodes).map(|node| terms.iter().map(|term| term[node]).sum()).collect())
    }

    /// The offsets that each shape adds, with these `factors` on them.
    pub fn terms(&self, factors: &[f64], modes: &[Deformation]) -> Result<Vec<Vec<Vec3>>> {
        let mut terms = Vec::new();
        for ((_, shape), &factor) in self.shapes.iter().zip(factors) {
            let (offsets, amplitude) = match shape {
                ImperfectionShape::Offsets(offsets) => (offsets, 1.0),
                ImperfectionShape::Kind(kind, _, key) => return Err(no_such_kind(*kind, key)),
                ImperfectionShape::Mode(number, amplitude, key) => {
                    let absent = || {
                        let message = format!(
                            "is mode {number}, but these loads have {} buckling modes; use \
                             another shape",
                            modes.len()
                        );
                        Error::input(key, message)
                    };
                    (&modes.get(number - 1).ok_or_else(absent)?.translations, *amplitude)
                }
            };
            let size = factor * amplitude;
            terms.extend((size != 0.0).then(|| offsets.iter().map(|&it| it * size).collect()));
        }
        Ok(terms)
    }

    /// Makes a trial of each one so far with each of these endings.
    pub fn branch(&mut self, endings: &[Vec<f64>]) {
        let with = |ending: &Vec<f64>| {
            self.trials.iter().map(|trial| [&trial[..], ending].concat()).collect::<Vec<_>>()
        };
        self.trials = endings.iter().flat_map(with).collect();
    }
}

fn no_such_kind(kind: ModeKind, key: &str) -> Error {
    let message = format!(
        "is \"{}\", but the structure has no such buckling mode under these loads; use another \
         kind, or another shape",
        kind.name()
    );
    Error::input(format!("{key}.kind"), message)
}
