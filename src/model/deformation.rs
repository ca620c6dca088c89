//! Translations and rotations of the nodes, apart from loads and history.

use crate::vector::Vec3;

/// What elements and results need of a state, or of a small displacement.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deformation {
    pub translations: Vec<Vec3>,
    /// Axis times angle, at each node.
    pub rotations: Vec<Vec3>,
    /// The change in each facet's director.
    pub(super) director_changes: Vec<Vec3>,
    /// If not, strains are linear in it and equilibrium is written on the undeformed shape.
    pub(super) finite: bool,
    /// Of the loads, for the strain that a change of temperature takes up; empty for a mode.
    pub(super) amplitudes: Vec<f64>,
}

impl Deformation {
    pub fn scaled(&self, by: f64) -> Self {
        let scale = |field: &[Vec3]| field.iter().map(|&it| it * by).collect();
        Self {
            translations: scale(&self.translations),
            rotations: scale(&self.rotations),
            director_changes: scale(&self.director_changes),
            finite: self.finite,
            amplitudes: self.amplitudes.iter().map(|it| it * by).collect(),
        }
    }

    /// Slope over deflection, as root mean squares: a mode's wavenumber.
    pub fn steepness(&self) -> f64 {
        let mean =
            |field: &[Vec3]| field.iter().map(|it| it.dot(*it)).sum::<f64>() / field.len() as f64;
        (mean(&self.director_changes) / mean(&self.translations)).sqrt()
    }
}
