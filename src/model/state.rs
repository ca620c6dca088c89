//! Where the structure is, and how increments of the unknowns move it.
//!
//! An increment turns a node from where it is now, so rotations have no limit and the tangent,
//! taken in that chart, is exact and symmetric.

use super::Model;
use super::deformation::Deformation;
use super::dof_map::{Axes, DofMotion};
use crate::material::Layers;
use crate::vector::{Rotation, Vec3, longest};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// For each integration point of an element; empty while none has yielded.
pub(super) type History = Vec<Option<Layers>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    #[serde(rename = "shifts")]
    pub translations: Vec<Vec3>,
    #[serde(rename = "turns")]
    pub(super) rotations: Vec<Rotation>,
    /// The factor on each load.
    pub amplitudes: Vec<f64>,
    /// The work that a unit of each load's moments has done. Rotations alone lose whole turns.
    pub turning_work: Vec<f64>,
    /// Of each element, as last committed. Trial states share it.
    pub(super) history: Arc<Vec<History>>,
}

/// How a unit of a source moves a node in the present state.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub source: usize,
    pub translation: Vec3,
    pub spin: Vec3,
    /// Whether this is the node's own motion, and not that of its centre.
    pub own: bool,
    /// The spin of the node's arm.
    pub swing: Vec3,
}

impl Model {
    pub fn unloaded(&self) -> State {
        State {
            translations: vec![Vec3::ZERO; self.positions.len()],
            rotations: vec![Rotation::NONE; self.positions.len()],
            amplitudes: vec![0.0; self.loads.len()],
            turning_work: vec![0.0; self.loads.len()],
            history: Arc::new(vec![Vec::new(); self.elements.len()]),
        }
    }

    /// Whether a state read from elsewhere has this model's sizes.
    pub fn fits(&self, state: &State) -> bool {
        [state.translations.len(), state.rotations.len()] == [self.positions.len(); 2]
            && [state.amplitudes.len(), state.turning_work.len()] == [self.loads.len(); 2]
            && state.history.len() == self.elements.len()
            && state.history.iter().all(|history| {
                history.is_empty() || history.len() == self.elements[0].areas().len()
            })
    }

    /// From the centre of a node's body to the node, now; zero outside the bodies.
    #[inline]
    pub(super) fn lever(&self, state: &State, node: usize) -> Vec3 {
        let centre = self.dof_map.centre(node);
        if centre == node {
            return Vec3::ZERO;
        }
        let arm = self.positions[node] - self.positions[centre];
        match self.dof_map.warps(node) {
            true => arm + (state.translations[node] - state.translations[centre]),
            false => state.rotations[centre].apply(arm),
        }
    }

    #[inline]
    pub(super) fn director(&self, state: &State, facet: usize) -> Vec3 {
        state.rotations[self.surface.facets[facet].node].apply(self.directors[facet])
    }

    #[inline]
    pub(super) fn rates<'a>(
        &'a self,
        state: &'a State,
        node: usize,
    ) -> impl Iterator<Item = Rate> + Clone {
        let lever = self.lever(state, node);
        self.dof_map.columns(node).iter().map(
            #[inline(always)]
            move |column| {
                let DofMotion { source, translation, spin, axes } = *column;
                let own = Rate { source, translation, spin, own: true, swing: Vec3::ZERO };
                match axes {
                    Axes::Ground => own,
                    Axes::Node => Rate { spin: state.rotations[node].apply(spin), ..own },
                    Axes::Diaphragm => {
                        let turn = state.rotations[self.dof_map.centre(node)];
                        Rate { translation: turn.apply(translation), spin: turn.apply(spin), ..own }
                    }
                    Axes::Centre | Axes::Arm => Rate {
                        source,
                        translation: translation + spin.cross(lever),
                        spin: if axes == Axes::Centre { spin } else { Vec3::ZERO },
                        own: false,
                        swing: spin,
                    },
                }
            },
        )
    }

    /// A node's translation and spin for increments of the unknowns and of the load amplitudes.
    fn increment(
        &self,
        state: &State,
        node: usize,
        unknowns: &[f64],
        amplitudes: &[f64],
    ) -> [Vec3; 2] {
        sum_of(self.rates(state, node), unknowns, amplitudes)
    }

    /// A node of a diaphragm makes its own motion first, and then turns with the centre, which
    /// must not have moved yet.
    fn advance_warping(
        &self,
        state: &mut State,
        node: usize,
        unknowns: &[f64],
        amplitudes: &[f64],
    ) {
        let part = |own: bool| {
            sum_of(self.rates(state, node).filter(|rate| rate.own == own), unknowns, amplitudes)
        };
        let ([warping, spin], [_, inherited]) = (part(true), part(false));
        let [translation, swing] =
            self.increment(state, self.dof_map.centre(node), unknowns, amplitudes);
        let arm = self.lever(state, node) + warping;
        state.translations[node] +=
            translation + warping + Rotation::about(swing).displacement(arm);
        state.rotations[node] =
            state.rotations[node].then(Rotation::about(spin)).then(Rotation::about(inherited));
    }

    pub fn advance(&self, state: &mut State, unknowns: &[f64], amplitudes: &[f64]) {
        for (i, load) in self.loads.iter().enumerate() {
            let moments = load.nodal.iter().filter(|(_, pair)| pair[1] != Vec3::ZERO);
            let moments = moments.map(|(&node, pair)| (node, [Vec3::ZERO, pair[1]]));
            let work = moments.chain(self.drilling_couple(state, load)).map(|(node, pair)| {
                let [translation, spin] = self.increment(state, node, unknowns, amplitudes);
                pair[0].dot(translation) + pair[1].dot(spin)
            });
            state.turning_work[i] += work.sum::<f64>();
        }
        for node in (0..self.positions.len()).filter(|&node| self.dof_map.warps(node)) {
            self.advance_warping(state, node, unknowns, amplitudes);
        }
        // Centres come last among the nodes, and must move before their bodies.
        for node in (0..self.positions.len()).rev().filter(|&node| !self.dof_map.warps(node)) {
            let leader = self.dof_map.leader(node);
            if leader == node {
                let [translation, spin] = self.increment(state, node, unknowns, amplitudes);
                state.translations[node] += translation;
                state.rotations[node] = state.rotations[node].then(Rotation::about(spin));
            } else {
                state.rotations[node] = state.rotations[leader];
                state.translations[node] = state.translations[leader]
                    + state.rotations[leader]
                        .displacement(self.positions[node] - self.positions[leader]);
            }
        }
        state
            .amplitudes
            .iter_mut()
            .zip(amplitudes)
            .for_each(|(amplitude, change)| *amplitude += change);
    }

    pub fn deformation(&self, state: &State) -> Deformation {
        let director_changes = self.each(0..self.directors.len(), |facet| {
            state.rotations[self.surface.facets[facet].node].displacement(self.directors[facet])
        });
        // What a smooth node has turned about its normal depends on the way it came and means
        // nothing, so its rotation is the shortest that gives its director, where there is one.
        let rotation = |node: usize| {
            let smooth = self.surface.normal(node).is_some() && self.dof_map.leader(node) == node;
            let swing = self
                .surface
                .facets_at(node)
                .next()
                .filter(|&facet| smooth && director_changes[facet].norm() < 1.99);
            swing
                .map_or(state.rotations[node], |f| {
                    Rotation::between(self.directors[f], self.directors[f] + director_changes[f])
                })
                .axial()
        };
        Deformation {
            translations: state.translations.clone(),
            rotations: self.each(0..self.positions.len(), rotation),
            director_changes,
            finite: true,
            amplitudes: state.amplitudes.clone(),
        }
    }

    /// The first-order motion from a state: a linear solution, or a mode.
    pub fn small_deformation(
        &self,
        state: &State,
        unknowns: &[f64],
        amplitudes: &[f64],
    ) -> Deformation {
        let each =
            (0..self.positions.len()).map(|node| self.increment(state, node, unknowns, amplitudes));
        let (translations, rotations): (Vec<Vec3>, Vec<Vec3>) =
            each.map(|[translation, spin]| (translation, spin)).unzip();
        let director_changes = self
            .surface
            .facets
            .iter()
            .enumerate()
            .map(|(f, facet)| rotations[facet.node].cross(self.director(state, f)))
            .collect();
        Deformation {
            translations,
            rotations,
            director_changes,
            finite: false,
            amplitudes: amplitudes.to_vec(),
        }
    }

    /// Small offsets of the perfect mesh as a mode, whose directors stay normal to the surface.
    pub fn mode_of(&self, offsets: &[Vec3]) -> Deformation {
        let step = 1e-7 * self.mesh.extent() / longest(offsets);
        let moved: Vec<_> =
            self.mesh.nodes.iter().zip(offsets).map(|(&at, &by)| at + by * step).collect();
        let turned =
            self.surface.directors_on(&self.mesh, &moved).into_iter().zip(&self.surface.facets);
        let director_changes: Vec<_> = turned.map(|(now, it)| (now - it.director) / step).collect();
        let rotation = |node: usize| {
            let facet = self.surface.facets_at(node).next();
            facet.map_or(Vec3::ZERO, |it| {
                self.surface.facets[it].director.cross(director_changes[it])
            })
        };
        let nodes = 0..self.positions.len();
        Deformation {
            translations: nodes
                .clone()
                .map(|it| offsets.get(it).copied().unwrap_or_default())
                .collect(),
            rotations: nodes.map(rotation).collect(),
            director_changes,
            ..Deformation::default()
        }
    }

    /// For each source, the mean over the nodes of the square of the translation that a unit of it
    /// causes. They weigh the unknowns in a norm that no rotation or unit of length distorts.
    pub fn translation_weights(&self) -> Vec<f64> {
        let (mut weights, state) = (vec![0.0; self.dof_map.sources], self.unloaded());
        for node in 0..self.mesh.nodes.len() {
            self.rates(&state, node).for_each(|rate| {
                weights[rate.source] +=
                    rate.translation.dot(rate.translation) / self.mesh.nodes.len() as f64
            });
        }
        weights
    }

    /// The work that a force and a moment on a node do through a unit of each source that moves it.
    pub fn work_terms(
        &self,
        state: &State,
        node: usize,
        [force, moment]: [Vec3; 2],
    ) -> Vec<(usize, f64)> {
        let each = self.rates(state, node);
        each.map(|rate| (rate.source, rate.translation.dot(force) + rate.spin.dot(moment)))
            .collect()
    }

    /// Adds the work that forces and moments on nodes do through a unit of each source.
    pub fn generalised(
        &self,
        state: &State,
        nodal: impl Iterator<Item = (usize, [Vec3; 2])>,
        sums: &mut [f64],
    ) {
        for (node, [force, moment]) in nodal {
            self.rates(state, node).for_each(|rate| {
                sums[rate.source] += rate.translation.dot(force) + rate.spin.dot(moment)
            });
        }
    }
}

/// The translation and spin that some rates give for increments of their sources.
fn sum_of(rates: impl Iterator<Item = Rate>, unknowns: &[f64], amplitudes: &[f64]) -> [Vec3; 2] {
    rates.fold([Vec3::ZERO; 2], |[translation, spin], rate| {
        let size = unknowns
            .get(rate.source)
            .or_else(|| amplitudes.get(rate.source - unknowns.len()))
            .copied()
            .unwrap_or(0.0);
        [translation + rate.translation * size, spin + rate.spin * size]
    })
}
