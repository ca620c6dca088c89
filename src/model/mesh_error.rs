//! The error that the mesh leaves in a buckling factor or a peak, estimated from the solution alone.
//!
//! Along each direction of an element, a field at the 4 × 4 integration points is a sum of Legendre
//! polynomials. The elements hold strains of degree 2 along their own direction. What they miss is
//! judged from the terms of degree 3, and from how slowly the terms fall up to degree 2.
//!
//! A buckling factor errs by the share of its mode's energy that is missed. A peak errs by the work
//! of the stresses that are missed through the strains of the collapse mechanism that are missed,
//! over the work of the loads. The weights below were fitted to finer meshes of random structures.

use super::Model;
use super::deformation::Deformation;
use super::state::State;
use crate::element::MAX_POINTS;
use crate::element::lagrange::gauss;
use crate::linalg::dense::dot;
use crate::material::Strain;
use serde::{Deserialize, Serialize};

/// Integration points along each side of the one element that the weights are known for.
const POINTS: usize = 4;
/// In a mode: the weights of the energy of degree 3, and of that extrapolated from degree 2.
const IN_MODE: [f64; 2] = [4.0, 0.15];
/// At a peak, in stretching and in bending: the weights of the stresses of degree 3 through the
/// strains of degree 3, and through those extrapolated from degree 2.
const AT_PEAK: [[f64; 2]; 2] = [[0.95, 0.0], [0.75, 1.6]];
/// At a snap-back the loads do no work, and the peak is no more sensitive for that. So their work
/// counts as at least this share of the product of the norms of the stresses and of the strains.
const LEAST_WORK: f64 = 0.25;
/// The square root of G / E, by which shear counts in a norm.
const SHEAR: f64 = 0.62;

/// For each element, the relative error that is put down to its length along r, and along s.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MeshError(pub Vec<[f64; 2]>);

impl MeshError {
    pub fn total(&self) -> f64 {
        self.0.as_flattened().iter().sum()
    }

    fn over(mut self, whole: f64) -> Option<Self> {
        self.0.as_flattened_mut().iter_mut().for_each(|error| *error /= whole);
        Some(self).filter(|it| it.total().is_finite())
    }
}

/// The squared norm of a field's terms of each degree along one direction.
#[derive(Clone, Copy, Default)]
struct Spectrum([f64; POINTS]);

impl Spectrum {
    fn whole(self) -> f64 {
        self.0.iter().sum()
    }

    /// That of degree 3, and a measure of it from the fall of the others.
    fn missed(self) -> [f64; 2] {
        let [.., second, third] = self.0;
        [third, second * (second / self.whole().max(f64::MIN_POSITIVE)).sqrt()]
    }
}

/// Of three components from `first`, each times its `scale`: along r and along s.
fn spectra(field: &[Strain], first: usize, scales: [f64; 3], area: f64) -> [Spectrum; 2] {
    let rule = gauss(POINTS);
    let terms: [[f64; POINTS]; POINTS] = std::array::from_fn(|i| {
        let (x, weight) = rule[i];
        let legendre = [1.0, x, 1.5 * x * x - 0.5, (2.5 * x * x - 1.5) * x];
        std::array::from_fn(|n| legendre[n] * weight * (n as f64 + 0.5).sqrt())
    });
    [[1, POINTS], [POINTS, 1]].map(|[along, across]| {
        let mut spectrum = Spectrum::default();
        for (line, &(_, weight)) in rule.iter().enumerate() {
            for (component, scale) in (first..).zip(scales) {
                let value = |i: usize| field[line * across + i * along][component];
                for (n, energy) in spectrum.0.iter_mut().enumerate() {
                    let term: f64 = (0..POINTS).map(|i| terms[i][n] * value(i)).sum();
                    *energy += 0.25 * area * weight * (scale * term).powi(2);
                }
            }
        }
        spectrum
    })
}

impl Model {
    /// In the factor of a buckling mode. Nothing unless the elements have 16 nodes.
    pub fn mode_error(&self, mode: &Deformation) -> Option<MeshError> {
        let (mut errors, mut energy) = (Vec::new(), 0.0);
        for element in self.estimable_elements()? {
            let (strains, mut error) = (self.strains_of(element, mode), [0.0; 2]);
            for (first, scales) in self.strain_scales(element) {
                let spectra = spectra(&strains, first, scales, self.area(element));
                energy += spectra[0].whole();
                (0..2).for_each(|i| error[i] += dot(&IN_MODE, &spectra[i].missed()));
            }
            errors.push(error);
        }
        MeshError(errors).over(energy)
    }

    /// In a peak, from a step across or up to it. `driven` are the loads that it scaled.
    pub fn peak_error(&self, [before, after]: [&State; 2], driven: &[usize]) -> Option<MeshError> {
        let [start, end] = [before, after].map(|state| self.deformation(state));
        let (mut errors, mut work, mut norms) = (Vec::new(), 0.0, [0.0; 2]);
        for element in self.estimable_elements()? {
            let (mut flow, earlier) =
                (self.strains_of(element, &end), self.strains_of(element, &start));
            let (mut stresses, mut error, locked) =
                (flow, [0.0; 2], self.locked_strains(element, &after.amplitudes));
            for (g, area) in self.elements[element].areas().iter().enumerate() {
                let history = after.history[element].get(g..).unwrap_or_default();
                let response = self.section(element).respond(
                    &flow[g],
                    &locked.map(|component| component[g]),
                    history,
                );
                stresses[g] = response.resultants;
                flow[g] = std::array::from_fn(|i| flow[g][i] - earlier[g][i]);
                work += area * dot(&stresses[g], &flow[g]);
            }
            for ((first, scales), weights) in self.strain_scales(element).into_iter().zip(AT_PEAK) {
                let stress = spectra(&stresses, first, scales.map(f64::recip), self.area(element));
                let strain = spectra(&flow, first, scales, self.area(element));
                norms = [norms[0] + stress[0].whole(), norms[1] + strain[0].whole()];
                for i in 0..2 {
                    error[i] += stress[i].missed()[0].sqrt()
                        * dot(&weights, &strain[i].missed().map(f64::sqrt));
                }
            }
            errors.push(error);
        }
        let held = (0..self.loads.len()).filter(|load| !driven.contains(load)).map(|load| {
            after.amplitudes[load]
                * (self.work(load, after, &end) - self.work(load, before, &start))
        });
        let held: f64 = held.sum();
        let share = (work - held).abs() / ((work - held).abs() + held.abs());
        MeshError(errors)
            .over((work - held).abs().max(LEAST_WORK * share * (norms[0] * norms[1]).sqrt()))
    }

    fn estimable_elements(&self) -> Option<std::ops::Range<usize>> {
        (self.mesh.order + 1 == POINTS).then_some(0..self.elements.len())
    }

    fn area(&self, element: usize) -> f64 {
        self.elements[element].areas().iter().sum()
    }

    /// For stretching and for bending: the first component, and the factors that make the squares of
    /// the strains an energy.
    fn strain_scales(&self, element: usize) -> [(usize, [f64; 3]); 2] {
        let thickness = self.section(element).thickness;
        [(0, thickness), (3, thickness.powi(3) / 12.0)]
            .map(|(first, stiffness)| (first, [1.0, 1.0, SHEAR].map(|it| it * stiffness.sqrt())))
    }

    pub(super) fn strains_of(
        &self,
        element: usize,
        deformation: &Deformation,
    ) -> [Strain; MAX_POINTS] {
        let motion = self.gather(element, &deformation.translations, &deformation.director_changes);
        self.strains(element, &motion, deformation.finite)
    }
}
