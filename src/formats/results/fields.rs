//! The fields at the points, frame by frame, and those that are the same in every frame.

use super::output::{Field, Output};
use crate::analysis::observer::Frame;
use crate::analysis::summary::Summary;
use std::collections::BTreeSet;

type Vectors = Vec<[f64; 3]>;

/// A field of a frame, with its name in the file.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    pub name: &'static str,
    field: Field,
    pub of: fn(&mut Frame) -> &mut Vectors,
}

const fn named(name: &'static str, field: Field, of: fn(&mut Frame) -> &mut Vectors) -> Named {
    Named { name, field, of }
}

pub(crate) const ALL: [Named; 8] = [
    named("displacement", Field::Displacement, |it| &mut it.displacement),
    named("rotation", Field::Rotation, |it| &mut it.rotation),
    named("membrane_stress", Field::MembraneStress, |it| &mut it.membrane_stress),
    named("top_stress", Field::TopStress, |it| &mut it.top_stress),
    named("bottom_stress", Field::BottomStress, |it| &mut it.bottom_stress),
    named("reaction_force", Field::ReactionForce, |it| &mut it.reaction_force),
    named("reaction_moment", Field::ReactionMoment, |it| &mut it.reaction_moment),
    named("plastic_strain", Field::PlasticStrain, |it| &mut it.plastic_strain),
];

/// Those that a report draws.
const REPORTED: [Field; 3] = [Field::Displacement, Field::MembraneStress, Field::PlasticStrain];

/// What a case keeps of its frames.
pub(crate) struct Selection(Output);

impl Selection {
    /// `case` is JSON.
    pub fn of(case: &str) -> Self {
        Self(Output::of(&serde_json::from_str(case).unwrap_or_default()))
    }

    /// The frame of the peak, or else the last, and which of the two it is.
    pub(super) fn key_frame(summary: &Summary) -> (usize, &'static str) {
        let last = summary.path.len();
        summary.peak.as_ref().map_or((last, "last"), |peak| (last.min(peak.step + 1), "peak"))
    }

    pub fn frames(&self, summary: &Summary) -> BTreeSet<usize> {
        let mut frames = self.0.frames(Self::key_frame(summary).0, summary.path.len());
        frames.extend(summary.key_step().map(|step| summary.path.len().min(step + 1)));
        frames
    }

    pub(super) fn fields(&self, plastic: bool) -> Vec<Named> {
        let exists = |it: &Named| plastic || it.field != Field::PlasticStrain;
        ALL.into_iter().filter(|it| exists(it) && self.0.keeps(it.field)).collect()
    }

    /// The first field that a report draws and that is not kept.
    pub(super) fn unreported(&self, plastic: bool) -> Option<&'static str> {
        let drawn = &REPORTED[..if plastic { 3 } else { 2 }];
        ALL.iter().find(|it| drawn.contains(&it.field) && !self.0.keeps(it.field)).map(|it| it.name)
    }

    /// The frame without the fields that neither the file nor the report will want, if it has any.
    pub fn thinned(&self, frame: &Frame) -> Option<Frame> {
        let unwanted = |it: &&Named| !self.0.keeps(it.field) && !REPORTED.contains(&it.field);
        let mut thinned = ALL.iter().find(unwanted).map(|_| frame.clone())?;
        ALL.iter().filter(unwanted).for_each(|it| (it.of)(&mut thinned).clear());
        Some(thinned)
    }
}
