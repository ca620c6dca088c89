//! Changes of temperature, as a strain that the material takes up free of stress.

use super::Model;
use super::loading::NodalLoad;
use crate::element::{ElementName, Nodal, PointValues};
use crate::linalg::simd::Batch;

impl NodalLoad {
    /// The greatest size of its thermal strain.
    pub fn thermal_strain(&self) -> f64 {
        self.thermal.values().flatten().fold(0.0, |most, strain| strain.abs().max(most))
    }
}

impl Model {
    /// At an element's integration points; nothing if no load of some amplitude heats it.
    pub(super) fn thermal_strains(
        &self,
        element: usize,
        amplitudes: &[f64],
    ) -> Option<PointValues> {
        let (mut sum, count) = (None, self.elements[element].areas().len());
        for (load, amplitude) in self.loads.iter().zip(amplitudes).filter(|it| *it.1 != 0.0) {
            if let Some(strains) = load.thermal.get(&element) {
                let sum = sum.get_or_insert(Batch::ZERO);
                (0..count).for_each(|g| sum[g] += amplitude * strains[g]);
            }
        }
        let sum = sum?;
        let mut strains = PointValues::default();
        strains[..2].fill(sum);
        // A curved wall that grows keeps its angles, so its curvature changes as well.
        if self.element != ElementName::BagchiRockey {
            let points = self.gather(element, &self.positions, &self.directors).points;
            let growth = self.point_strains(element, &Nodal { points, ..Nodal::default() }, false);
            for (strain, growth) in strains.iter_mut().zip(growth).skip(3) {
                (0..count).for_each(|g| strain[g] = sum[g] * growth[g]);
            }
        }
        Some(strains)
    }

    /// Takes those strains from the strains of the material.
    pub(super) fn less_thermal(
        &self,
        element: usize,
        amplitudes: &[f64],
        strains: &mut PointValues,
    ) {
        if let Some(thermal) = self.thermal_strains(element, amplitudes) {
            for (own, free) in strains.iter_mut().zip(thermal) {
                own.iter_mut().zip(free.iter()).for_each(|(own, free)| *own -= free);
            }
        }
    }

    /// A bound on the size of the thermal strain.
    pub fn greatest_thermal_strain(&self, amplitudes: &[f64]) -> f64 {
        self.loads.iter().zip(amplitudes).map(|(load, by)| load.thermal_strain() * by.abs()).sum()
    }
}
