//! How a peak would change with the imperfection, from the one solution.
//!
//! To add a shape to the imperfection, at the same deformed shape, is to take its strain ε from the
//! material. At a limit point the path is a null vector of the tangent, so that the load changes by
//! the share -∫ Δσ ε / W. Δσ is the change of the stress resultants in a step across the peak, and W
//! the work of the scaled loads in it. This is Koiter's formula, with the plastic tangent.

use super::Model;
use super::deformation::Deformation;
use super::state::State;
use crate::linalg::dense::dot;
use crate::material::Strain;

impl Model {
    /// For each of [`super::Requests::other_shapes`]. `driven` are the loads that the step scaled.
    pub fn sensitivities(&self, states: [&State; 2], driven: &[usize]) -> Vec<f64> {
        let shapes = &self.requests.other_shapes;
        if shapes.is_empty() {
            return Vec::new();
        }
        let ends = states.map(|state| self.deformation(state));
        let (mut sums, mut work) = (vec![0.0; shapes.len()], 0.0);
        for element in 0..self.elements.len() {
            let [before, after] = [0, 1].map(|i| self.points_of(element, states[i], &ends[i]));
            let areas = self.elements[element].areas();
            for (g, area) in areas.iter().enumerate() {
                work += area * (dot(&after[g][1], &after[g][0]) - dot(&after[g][1], &before[g][0]));
            }
            for (sum, shape) in sums.iter_mut().zip(shapes) {
                for (g, (area, strain)) in
                    areas.iter().zip(self.strains_of(element, shape)).enumerate()
                {
                    *sum -= area * (dot(&after[g][1], &strain) - dot(&before[g][1], &strain));
                }
            }
        }
        let held = (0..self.loads.len()).filter(|load| !driven.contains(load)).map(|load| {
            let [before, after] = [0, 1].map(|i| self.work(load, states[i], &ends[i]));
            states[1].amplitudes[load] * (after - before)
        });
        let work = (work - held.sum::<f64>()).abs();
        sums.into_iter()
            .map(|sum| Some(sum / work).filter(|it| it.is_finite()).unwrap_or(0.0))
            .collect()
    }

    /// The strain and the stress resultants at each integration point.
    fn points_of(&self, element: usize, state: &State, shape: &Deformation) -> Vec<[Strain; 2]> {
        let (strains, locked) =
            (self.strains_of(element, shape), self.locked_strains(element, &state.amplitudes));
        let each = (0..self.elements[element].areas().len()).map(|g| {
            let history = state.history[element].get(g..).unwrap_or_default();
            let locked = locked.map(|component| component[g]);
            [strains[g], self.section(element).respond(&strains[g], &locked, history).resultants]
        });
        each.collect()
    }
}
