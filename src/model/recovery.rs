//! Stresses, plastic history and reactions of a state.

use super::Model;
use super::assembly::ForceBalance;
use super::deformation::Deformation;
use super::state::State;
use crate::element::lagrange::{basis, gauss, station};
use crate::element::{MAX_POINTS, PointValues};
use crate::linalg::dense::axpy;
use crate::linalg::simd::{Batch, Lanes, dispatch, each, load_each, store_each};
use crate::material::{Layers, Strain};
use crate::mesh::ElementPoint;
use crate::vector::Vec3;
use std::sync::Arc;

/// A point with this share of its yield stress locked in has yielded already, in welding.
const WELDED: f64 = 0.9;

/// Mean, top and bottom stress; then plastic strain on the top, in the middle and on the bottom.
pub(crate) type Fields = [[f64; 3]; 4];

/// Integration points, each with its weight.
type PointWeights = Vec<(usize, f64)>;

/// The fields at an element's integration points.
struct PointFields {
    element: usize,
    /// A linear solution is elastic, whatever the material.
    finite: bool,
    yielded: bool,
    fields: [Fields; MAX_POINTS],
}

/// The point that is nearest to yield.
pub(crate) struct Utilisation {
    /// 1 at the yield or proof stress.
    pub ratio: f64,
    pub spot: ElementPoint,
    pub on_top: bool,
}

impl Model {
    /// The Gauss rule along each side of an element.
    fn rule(&self) -> &'static [(f64, f64)] {
        gauss(self.elements[0].areas().len().isqrt())
    }

    /// Each with the area that it stands for.
    pub fn integration_points(&self, element: usize) -> impl Iterator<Item = (ElementPoint, f64)> {
        let rule = self.rule();
        let spots = rule.iter().flat_map(move |&(s, _)| {
            rule.iter().map(move |&(r, _)| ElementPoint { element, at: [r, s] })
        });
        spots.zip(self.elements[element].areas().iter().copied())
    }

    /// The material's strains at an element's integration points, those locked in included.
    pub(super) fn material_strains(
        &self,
        deformation: &Deformation,
        element: usize,
    ) -> PointValues {
        let motion = self.gather(element, &deformation.translations, &deformation.director_changes);
        let mut strains = self.point_strains(element, &motion, deformation.finite);
        let (section, locked) =
            (self.section(element), self.locked_strains(element, &deformation.amplitudes));
        dispatch!(L, {
            for at in L::offsets(self.points_in(element)) {
                let (green, locked): ([L; 8], [L; 8]) =
                    (load_each(&strains, at), load_each(&locked, at));
                let strain =
                    if deformation.finite { section.material_strain(&green) } else { green };
                store_each(each!(8, |i| strain[i] + locked[i]), &mut strains, at);
            }
        });
        strains
    }

    fn points_in(&self, element: usize) -> usize {
        self.elements[element].areas().len()
    }

    /// Makes the plastic flow that led to a converged state permanent.
    pub fn commit(&self, state: &mut State) {
        if !self.is_plastic() {
            return;
        }
        let deformation = self.deformation(state);
        let history = |element: usize| {
            let (strains, section) =
                (self.material_strains(&deformation, element), self.section(element));
            let (before, count) = (&state.history[element], self.points_in(element));
            let mut layers = if before.is_empty() { vec![None; count] } else { before.clone() };
            dispatch!(L, {
                for at in L::offsets(count) {
                    section.commit::<L>(&load_each(&strains, at), &mut layers[at..]);
                }
            });
            if layers.iter().any(Option::is_some) { layers } else { Vec::new() }
        };
        state.history = Arc::new(self.each(0..self.elements.len(), history));
    }

    fn point_fields(
        &self,
        state: &State,
        deformation: &Deformation,
        element: usize,
    ) -> PointFields {
        let (section, history) = (self.section(element), &state.history[element]);
        let (strains, mut stresses) =
            (self.material_strains(deformation, element), [[Batch::ZERO; 3]; 3]);
        dispatch!(L, {
            for at in L::offsets(self.points_in(element)) {
                let found = section
                    .stresses::<L>(&load_each(&strains, at), history.get(at..).unwrap_or_default());
                for k in 0..3 {
                    store_each(found[k], &mut stresses[k], at);
                }
            }
        });
        let fields = each!(MAX_POINTS, |g| {
            let [mean, top, bottom] = each!(3, |k| each!(3, |i| stresses[k][i][g]));
            let layers = history.get(g).and_then(Option::as_ref);
            [mean, top, bottom, layers.map_or([0.0; 3], Layers::plastic_strain)]
        });
        PointFields { element, finite: deformation.finite, yielded: !history.is_empty(), fields }
    }

    /// The fields at a point of an element, from its [`Self::weights`].
    ///
    /// The polynomial through the integration points would overshoot where they have yielded, and
    /// at the steps of a residual stress. There the nearest point stands alone.
    fn recover(&self, points: &PointFields, [smooth, nearest]: &[PointWeights; 2]) -> Fields {
        let (section, mut sum) = (self.section(points.element), Fields::default());
        for &(g, weight) in if points.yielded { nearest } else { smooth } {
            axpy(sum.as_flattened_mut(), weight, points.fields[g].as_flattened());
        }
        if points.yielded {
            return sum;
        }
        if let Some(residual) = &self.residual {
            let mut overshoot = Strain::default();
            for (weights, sign) in [(smooth, 1.0), (nearest, -1.0)] {
                for &(g, weight) in weights {
                    axpy(&mut overshoot, sign * weight, &residual.strains[points.element][g]);
                }
            }
            let stresses = section.stresses(&overshoot, &[]);
            axpy(sum[..3].as_flattened_mut(), -1.0, stresses.as_flattened());
        }
        if points.finite {
            sum[..3].iter_mut().for_each(|stress| *stress = section.within_yield(*stress));
        }
        sum
    }

    /// Of the integration points: in the polynomial through them, and of the nearest alone.
    fn weights(&self, at: [f64; 2]) -> [PointWeights; 2] {
        let rule = self.rule();
        let smooth = |x: f64| basis(rule.len(), |i| rule[i].0, x)[0];
        let nearest = |x: f64| {
            let least = rule.iter().map(|point| (point.0 - x).abs()).fold(f64::INFINITY, f64::min);
            let nearest: [f64; 4] = std::array::from_fn(|i| {
                f64::from(rule.get(i).is_some_and(|point| (point.0 - x).abs() < least + 1e-9))
            });
            nearest.map(|weight| weight / nearest.iter().sum::<f64>())
        };
        [at.map(smooth), at.map(nearest)].map(|[along, across]| {
            (0..rule.len().pow(2))
                .map(|g| (g, along[g % rule.len()] * across[g / rule.len()]))
                .filter(|term| term.1 != 0.0)
                .collect()
        })
    }

    /// The mean over elements that meet at a point.
    pub fn fields_at(
        &self,
        state: &State,
        deformation: &Deformation,
        spots: &[ElementPoint],
    ) -> Fields {
        let mut sum = Fields::default();
        for spot in spots {
            let points = self.point_fields(state, deformation, spot.element);
            let fields = self.recover(&points, &self.weights(spot.at));
            axpy(sum.as_flattened_mut(), 1.0 / spots.len() as f64, fields.as_flattened());
        }
        sum
    }

    /// At each facet, the mean over its elements.
    pub fn facet_fields(&self, state: &State, deformation: &Deformation) -> Vec<Fields> {
        let (order, row) = (self.mesh.order, self.mesh.order + 1);
        let weights: Vec<_> = (0..row * row)
            .map(|n| self.weights([station(order, n % row), station(order, n / row)]))
            .collect();
        let mut sharing = vec![0.0; self.directors.len()];
        (0..self.elements.len())
            .flat_map(|element| self.surface.facets_of(element))
            .for_each(|&facet| sharing[facet] += 1.0);
        let mut sums = vec![Fields::default(); sharing.len()];
        // In batches, so that the fields of all the elements are never in memory at once.
        let batch = |first: usize| {
            self.each(first..self.elements.len().min(first + 512), |e| {
                let points = self.point_fields(state, deformation, e);
                weights.iter().map(|weights| self.recover(&points, weights)).collect::<Vec<_>>()
            })
        };
        for (element, nodal) in (0..self.elements.len()).step_by(512).flat_map(batch).enumerate() {
            for (&facet, fields) in self.surface.facets_of(element).iter().zip(nodal) {
                axpy(sums[facet].as_flattened_mut(), 1.0 / sharing[facet], fields.as_flattened());
            }
        }
        sums
    }

    /// Nothing if no part has a yield stress. Points that start at yield are left out.
    pub fn utilisation(&self, state: &State, deformation: &Deformation) -> Option<Utilisation> {
        let mut highest: Option<Utilisation> = None;
        for element in 0..self.elements.len() {
            let Some(yield_stress) = self.section(element).yield_stress else { continue };
            let ratios = self.face_utilisations(state, deformation, element, yield_stress);
            let welded = self.residual.as_ref().map(|residual| &residual.strains[element]);
            let is_welded = |g: usize| {
                let faces =
                    welded.map(|locked| self.section(element).elastic_face_stress(&locked[g]));
                faces.into_iter().flatten().any(|stress| stress > WELDED * yield_stress)
            };
            for (g, (spot, _)) in self.integration_points(element).enumerate() {
                for (ratio, on_top) in [(ratios[0][g], true), (ratios[1][g], false)] {
                    if highest.as_ref().is_none_or(|highest| ratio > highest.ratio * (1.0 + 1e-9))
                        && !is_welded(g)
                    {
                        highest = Some(Utilisation { ratio, spot, on_top });
                    }
                }
            }
        }
        highest
    }

    /// On the top and the bottom face, at each integration point.
    fn face_utilisations(
        &self,
        state: &State,
        deformation: &Deformation,
        element: usize,
        fy: f64,
    ) -> [Batch; 2] {
        let (section, history) = (self.section(element), &state.history[element]);
        let (strains, mut ratios) = (self.material_strains(deformation, element), [Batch::ZERO; 2]);
        dispatch!(L, {
            for at in L::offsets(self.points_in(element)) {
                let strain: [L; 8] = load_each(&strains, at);
                let faces = if deformation.finite {
                    section.utilisation(fy, &strain, history.get(at..).unwrap_or_default())
                } else {
                    let [top, bottom] = section.elastic_face_stress(&strain);
                    [top / fy, bottom / fy]
                };
                store_each(faces, &mut ratios, at);
            }
        });
        ratios
    }

    /// The root mean square of the strain on the faces, were the structure elastic.
    pub fn typical_strain(&self, deformation: &Deformation) -> f64 {
        let (mut sum, mut total) = (0.0, 0.0);
        for element in 0..self.elements.len() {
            let (half, strains) = (
                0.5 * self.section(element).thickness,
                self.material_strains(deformation, element),
            );
            for (g, area) in self.elements[element].areas().iter().enumerate() {
                let square = |i: usize| strains[i][g].powi(2) + (half * strains[i + 3][g]).powi(2);
                sum += area * (0..3).map(square).sum::<f64>();
                total += area;
            }
        }
        // Free to expand, a structure has no strain but rounding.
        (sum / total).sqrt().max(self.greatest_thermal_strain(&deformation.amplitudes))
    }

    /// The largest strain on any face.
    pub fn greatest_strain(&self, deformation: &Deformation) -> f64 {
        let of_element = |element: usize| {
            let (half, strains) = (
                0.5 * self.section(element).thickness,
                self.material_strains(deformation, element),
            );
            let on_face = |g: usize, i: usize| strains[i][g].abs() + half * strains[i + 3][g].abs();
            (0..self.points_in(element))
                .map(|g| on_face(g, 0).max(on_face(g, 1)))
                .fold(0.0, f64::max)
        };
        (0..self.elements.len()).map(of_element).fold(0.0, f64::max)
    }

    /// The largest equivalent plastic strain, and the work dissipated.
    pub fn plastic_measures(&self, state: &State) -> (f64, f64) {
        let (mut largest, mut work) = (0.0_f64, 0.0);
        for (element, history) in state.history.iter().enumerate() {
            for (layers, area) in history
                .iter()
                .zip(self.elements[element].areas())
                .filter_map(|(layers, area)| Some((layers.as_ref()?, area)))
            {
                largest = layers.plastic_strain().into_iter().fold(largest, f64::max);
                work += area * self.section(element).dissipation(layers);
            }
        }
        (largest, work)
    }

    /// For each element, the largest equivalent plastic strain of its mid-surface, as committed.
    pub fn membrane_plastic_strains(&self, state: &State) -> impl Iterator<Item = f64> {
        state.history.iter().map(|points| {
            points.iter().flatten().map(|layers| layers.plastic_strain()[1]).fold(0.0, f64::max)
        })
    }

    /// The force and moment of supports and springs on each node of the mesh. A rigid body's are
    /// given at its first node.
    pub fn reactions(&self, state: &State, balance: &ForceBalance) -> Vec<[Vec3; 2]> {
        let mut reactions = vec![[Vec3::ZERO; 2]; self.mesh.nodes.len()];
        let mut bearers = std::collections::BTreeMap::new();
        for (node, &[force, moment]) in balance.nodal.iter().enumerate() {
            let leader = self.dof_map.leader(node);
            if self.supported[leader] {
                let bearer = *bearers.entry(leader).or_insert(node);
                let arm = self.lever(state, node) - self.lever(state, bearer);
                reactions[bearer] = [
                    reactions[bearer][0] + force,
                    reactions[bearer][1] + moment + arm.cross(force),
                ];
            }
        }
        reactions
    }
}
