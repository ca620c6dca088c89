//! The out-of-balance forces and the tangent of the whole structure.

use super::Model;
use super::deformation::Deformation;
use super::element_forces::{ElementBuffers, ElementForces, MatrixRequest};
use super::scatter::{SharedMatrix, colours};
use super::state::{Rate, State};
use super::trial::TrialState;
use crate::linalg::Matrix;
use crate::vector::Vec3;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A matrix to fill.
pub(crate) struct Tangent<'a> {
    pub matrix: &'a mut Matrix,
    /// If not, only K_G and the stiffness of the loads.
    pub whole: bool,
    /// The rate of each load's amplitude along the path.
    pub drive: &'a [f64],
}

#[derive(Default)]
pub(crate) struct ForceBalance {
    /// At each node, the force and moment that supports and springs must supply.
    pub nodal: Vec<[Vec3; 2]>,
    /// The out-of-balance force on each source, internal less external.
    pub residual: Vec<f64>,
    /// How fast that falls along the path with the unknowns held; set along with a tangent.
    pub load: Vec<f64>,
    /// Stress times strain over the structure: a scale for work.
    pub energy: f64,
}

pub(crate) struct Assembler {
    /// By colour.
    elements: Vec<Vec<ElementForces>>,
    /// The blocks of equations that no element has, such as a bearing plate's.
    bare_blocks: Vec<usize>,
    /// One for each thread.
    buffers: Vec<Mutex<ElementBuffers>>,
    pub last: ForceBalance,
    pub time: Duration,
}

impl Assembler {
    pub fn new(model: &Model) -> Self {
        let nodes = (model.mesh.order + 1).pow(2);
        let threads = if model.is_large() { rayon::current_num_threads() } else { 1 };
        let mut opened = vec![false; model.dof_map.pattern.blocks()];
        let mut forces_of = |element: usize| {
            let clique = model.dof_map.cliques[element].iter().copied();
            let opens =
                clique.filter(|&block| !std::mem::replace(&mut opened[block], true)).collect();
            ElementForces { element, opens, ..ElementForces::default() }
        };
        let by_colour = colours(&model.dof_map.cliques).into_iter();
        let elements =
            by_colour.map(|colour| colour.into_iter().map(&mut forces_of).collect()).collect();
        let sources = vec![0.0; model.dof_map.sources];
        Self {
            elements,
            bare_blocks: (0..opened.len()).filter(|&block| !opened[block]).collect(),
            buffers: (0..threads).map(|_| Mutex::new(ElementBuffers::new(nodes))).collect(),
            last: ForceBalance {
                nodal: vec![[Vec3::ZERO; 2]; model.positions.len()],
                residual: sources.clone(),
                load: sources,
                energy: 0.0,
            },
            time: Duration::ZERO,
        }
    }

    pub fn balance(
        &mut self,
        model: &Model,
        trial: &TrialState,
        mut tangent: Option<Tangent>,
    ) -> &ForceBalance {
        let start = Instant::now();
        self.evaluate_elements(model, trial, tangent.as_mut());
        let (elements, ForceBalance { nodal, residual, load, energy }) =
            (&self.elements, &mut self.last);
        let mut forces = || *energy = sum_forces(model, trial, elements, nodal, residual);
        match tangent {
            Some(tangent) => {
                model.both(|| finish_tangent(model, trial.state, elements, tangent, load), forces);
            }
            None => forces(),
        }
        self.time += start.elapsed();
        &self.last
    }

    fn evaluate_elements(
        &mut self,
        model: &Model,
        trial: &TrialState,
        tangent: Option<&mut Tangent>,
    ) {
        let request = tangent.as_ref().map(|it| MatrixRequest { whole: it.whole, drive: it.drive });
        let matrix = tangent.map(|tangent| {
            let Matrix { pattern, values } = &mut *tangent.matrix;
            self.bare_blocks.iter().for_each(|&block| values[pattern.panel(block)].fill(0.0));
            SharedMatrix::new(tangent.matrix)
        });
        let run = |elements: &mut [ElementForces]| {
            let slot = rayon::current_thread_index().unwrap_or(0) % self.buffers.len();
            let buffers = &mut *self.buffers[slot].lock().unwrap_or_else(PoisonError::into_inner);
            for own in elements {
                own.evaluate(model, trial, request, buffers);
                if let Some((matrix, map)) = matrix.as_ref().zip(own.map.as_ref()) {
                    // SAFETY: only elements of one colour are in hand at a time.
                    unsafe {
                        own.opens.iter().for_each(|&block| matrix.panel(block).fill(0.0));
                        map.add(&buffers.links, &buffers.stiffness, matrix);
                    }
                }
            }
        };
        for colour in &mut self.elements {
            if self.buffers.len() == 1 || colour.len() <= 8 {
                run(colour)
            } else {
                colour.par_chunks_mut(8).for_each(run)
            }
        }
    }
}

impl Model {
    /// The force and moment of a node on each spring.
    pub(super) fn spring_forces<'a>(
        &'a self,
        deformation: &'a Deformation,
    ) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        self.springs.iter().map(|spring| {
            let ([along, about], [to, from]) = (spring.direction.pair(), spring.nodes);
            let force = spring.stiffness
                * (along.dot(deformation.translations[from])
                    + about.dot(deformation.rotations[from]));
            (to, [along * force, about * force])
        })
    }
}

/// Sets those parts of a [`ForceBalance`] that need no tangent, and returns its energy.
fn sum_forces(
    model: &Model,
    TrialState { state, deformation, .. }: &TrialState,
    elements: &[Vec<ElementForces>],
    nodal: &mut [[Vec3; 2]],
    residual: &mut [f64],
) -> f64 {
    nodal.fill([Vec3::ZERO; 2]);
    let (mut on_facets, mut energy) = (vec![Vec3::ZERO; model.directors.len()], 0.0);
    for own in elements.iter().flatten() {
        for (n, &facet) in model.surface.facets_of(own.element).iter().enumerate() {
            nodal[model.surface.facets[facet].node][0] += own.force.points[n];
            on_facets[facet] += own.force.directors[n];
        }
        energy += own.energy;
    }
    for (f, facet) in model.surface.facets.iter().enumerate() {
        nodal[facet.node][1] += model.director(state, f).cross(on_facets[f]);
    }
    let held =
        model.residual.iter().flat_map(|residual| residual.held_by.iter().copied().enumerate());
    for (node, applied) in held.chain(model.applied(state, &state.amplitudes)) {
        nodal[node] = [nodal[node][0] - applied[0], nodal[node][1] - applied[1]];
    }
    for (node, [force, _]) in model.contact_forces(&deformation.translations, false) {
        nodal[node][0] += force;
    }
    let sprung = model.spring_forces(deformation);
    residual.fill(0.0);
    model.generalised(state, nodal.iter().copied().enumerate().chain(sprung), residual);
    model.generalised(state, model.contact_forces(&deformation.translations, true), residual);
    energy
}

/// Adds the stiffness that belongs to no element, and sets the load of a [`ForceBalance`].
fn finish_tangent(
    model: &Model,
    state: &State,
    elements: &[Vec<ElementForces>],
    Tangent { matrix, whole, drive }: Tangent,
    load: &mut [f64],
) {
    let equations = model.size();
    load.fill(0.0);
    model.generalised(state, model.applied(state, drive), load);
    let mut on_nodes = vec![Vec3::ZERO; model.positions.len()];
    let mut on_facets = vec![Vec3::ZERO; model.directors.len()];
    for own in elements.iter().flatten() {
        let force = own.geometric_force.as_deref().unwrap_or(&own.force);
        let nodes = &model.mesh.elements[own.element].nodes;
        for (n, &facet) in model.surface.facets_of(own.element).iter().enumerate() {
            on_nodes[nodes[n]] += force.points[n];
            on_facets[facet] += force.directors[n];
        }
        own.driven.iter().for_each(|&(equation, force)| load[equation] -= force);
        if let Some(rate) = &own.thermal_rate {
            let facets = model.surface.facets_of(own.element).iter().enumerate();
            let pairs = facets.map(|(n, &it)| {
                [rate.points[n], model.director(state, it).cross(rate.directors[n])]
            });
            model.generalised(state, nodes.iter().copied().zip(pairs), load);
        }
        if let Some(rate) = &own.follower_rate {
            let gains = rate.points.map(|force| [-force, Vec3::ZERO]);
            model.generalised(state, nodes.iter().copied().zip(gains), load);
        }
    }
    model.applied(state, &state.amplitudes).for_each(|(node, [force, _])| on_nodes[node] -= force);

    let mut add = |row: usize, column: usize, value: f64| match column.checked_sub(equations) {
        _ if row >= equations || value == 0.0 => {}
        None => matrix.add(row, column, value),
        Some(driven) => load[row] -= value * drive[driven],
    };
    let mut rates = Vec::new();
    for (node, &force) in on_nodes[..model.mesh.nodes.len()].iter().enumerate() {
        rates.clear();
        rates.extend(model.rates(state, node));
        add_turning_stiffness(model, state, (node, &rates), force, &on_facets, &mut add);
    }
    if whole {
        model.contact_stiffness(state, &mut add);
        add_spring_stiffness(model, state, &mut add);
    }
}

fn add_spring_stiffness(model: &Model, state: &State, add: &mut impl FnMut(usize, usize, f64)) {
    for spring in &model.springs {
        let [along, about] = spring.direction.pair();
        let [rows, columns] = spring.nodes.map(|node| {
            model
                .rates(state, node)
                .map(move |rate| (rate.source, along.dot(rate.translation) + about.dot(rate.spin)))
                .filter(|term| term.1 != 0.0)
        });
        for (row, a) in rows {
            columns.clone().for_each(|(column, b)| add(row, column, spring.stiffness * a * b));
        }
    }
}

/// The stiffness that the forces on a node and on its directors have as these turn.
fn add_turning_stiffness(
    model: &Model,
    state: &State,
    (node, rates): (usize, &[Rate]),
    force: Vec3,
    on_facets: &[Vec3],
    add: &mut impl FnMut(usize, usize, f64),
) {
    // A turning arm v with a force g on its tip is stiffened by ½ (g vᵀ + v gᵀ) - (g · v) I.
    let image = |arm: Vec3, force: Vec3, spin: Vec3| {
        (force * arm.dot(spin) + arm * force.dot(spin)) * 0.5 - spin * force.dot(arm)
    };
    let (rates, mut moment) = (rates.iter(), Vec3::ZERO);
    let spins = rates.clone().filter(|rate| rate.spin != Vec3::ZERO);
    for facet in model.surface.facets_at(node) {
        let director = model.director(state, facet);
        moment += director.cross(on_facets[facet]);
        for a in spins.clone() {
            let image = image(director, on_facets[facet], a.spin);
            spins.clone().for_each(|b| add(b.source, a.source, image.dot(b.spin)));
        }
    }
    if model.dof_map.centre(node) == node {
        return;
    }
    let (arm, swings) =
        (model.lever(state, node), rates.clone().filter(|it| it.swing != Vec3::ZERO));
    for a in swings.clone() {
        let image = image(arm, force, a.swing);
        swings.clone().for_each(|b| add(b.source, a.source, image.dot(b.swing)));
        // A diaphragm turns the node's own warping and spin.
        for b in rates.clone().filter(|rate| rate.own) {
            let coupling =
                force.dot(a.swing.cross(b.translation)) + 0.5 * moment.dot(a.spin.cross(b.spin));
            add(a.source, b.source, coupling);
            add(b.source, a.source, coupling);
        }
    }
}
