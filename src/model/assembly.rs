//! The out-of-balance forces and the tangent of the whole structure.

use super::scatter::{Shared, colours};
use super::share::{Share, Workspace};
use super::{Deformation, Model, State};
use crate::linalg::Matrix;
use crate::vector::Vec3;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A configuration to evaluate.
pub(crate) struct Trial<'a> {
    pub state: &'a State,
    pub deformation: Deformation,
    /// The iterate before. The material then sees the strain that the last linear step predicted,
    /// not the false stretch of a finite turn: the same solution, in far fewer iterations.
    pub previous: Option<&'a Deformation>,
}

impl<'a> Trial<'a> {
    pub fn at(model: &Model, state: &'a State) -> Self {
        Self { state, deformation: model.deformation(state), previous: None }
    }
}

/// A matrix to fill.
pub(crate) struct Tangent<'a> {
    pub matrix: &'a mut Matrix,
    /// If not, only K_G and the stiffness of the loads.
    pub whole: bool,
    /// The rate of each load's amplitude along the path.
    pub drive: &'a [f64],
}

#[derive(Default)]
pub(crate) struct Balance {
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
    shares: Vec<Vec<Share>>,
    workspaces: Vec<Mutex<Workspace>>,
    pub last: Balance,
    pub time: Duration,
}

impl Assembler {
    pub fn new(model: &Model) -> Self {
        let nodes = (model.mesh.order + 1).pow(2);
        let threads = if model.is_large() { rayon::current_num_threads() } else { 1 };
        let shares = |elements: Vec<usize>| {
            elements.into_iter().map(|element| Share { element, ..Share::default() }).collect()
        };
        let sources = vec![0.0; model.freedoms.sources];
        Self {
            shares: colours(&model.freedoms.cliques).into_iter().map(shares).collect(),
            workspaces: (0..threads).map(|_| Mutex::new(Workspace::new(nodes))).collect(),
            last: Balance {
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
        trial: &Trial,
        mut tangent: Option<Tangent>,
    ) -> &Balance {
        let start = Instant::now();
        self.evaluate_elements(model, trial, tangent.as_mut());
        let (shares, Balance { nodal, residual, load, energy }) = (&self.shares, &mut self.last);
        let mut forces = || *energy = sum_forces(model, trial, shares, nodal, residual);
        match tangent {
            Some(tangent) => {
                model.both(|| finish_tangent(model, trial.state, shares, tangent, load), forces);
            }
            None => forces(),
        }
        self.time += start.elapsed();
        &self.last
    }

    fn evaluate_elements(&mut self, model: &Model, trial: &Trial, tangent: Option<&mut Tangent>) {
        let target = tangent.map(|tangent| {
            tangent.matrix.clear();
            (Shared::new(tangent.matrix), tangent.whole, tangent.drive)
        });
        let run = |shares: &mut [Share]| {
            let slot = rayon::current_thread_index().unwrap_or(0) % self.workspaces.len();
            let work = &mut *self.workspaces[slot].lock().unwrap_or_else(PoisonError::into_inner);
            for share in shares {
                let tangent = target.as_ref().map(|&(_, whole, drive)| (&mut *work, whole, drive));
                share.evaluate(model, trial, tangent);
                if let Some((matrix, ..)) = &target {
                    // SAFETY: only elements of one colour are in hand at a time.
                    unsafe { work.links.add(&work.stiffness, matrix) };
                }
            }
        };
        for colour in &mut self.shares {
            if self.workspaces.len() == 1 || colour.len() <= 8 {
                run(colour)
            } else {
                colour.par_chunks_mut(8).for_each(run)
            }
        }
    }
}

/// Sets those parts of a [`Balance`] that need no tangent, and returns its energy.
fn sum_forces(
    model: &Model,
    Trial { state, deformation, .. }: &Trial,
    shares: &[Vec<Share>],
    nodal: &mut [[Vec3; 2]],
    residual: &mut [f64],
) -> f64 {
    nodal.fill([Vec3::ZERO; 2]);
    let (mut on_facets, mut energy) = (vec![Vec3::ZERO; model.directors.len()], 0.0);
    for share in shares.iter().flatten() {
        for (n, &facet) in model.surface.facets_of(share.element).iter().enumerate() {
            nodal[model.surface.facets[facet].node][0] += share.force.points[n];
            on_facets[facet] += share.force.directors[n];
        }
        energy += share.energy;
    }
    for (f, facet) in model.surface.facets.iter().enumerate() {
        nodal[facet.node][1] += model.director(state, f).cross(on_facets[f]);
    }
    let held =
        model.residual.iter().flat_map(|residual| residual.held_by.iter().copied().enumerate());
    for (node, applied) in held.chain(applied(model, &state.amplitudes)) {
        nodal[node] = [nodal[node][0] - applied[0], nodal[node][1] - applied[1]];
    }
    for (node, [force, _]) in model.contact_forces(&deformation.shifts, false) {
        nodal[node][0] += force;
    }
    let sprung = model.springs.iter().map(|spring| {
        let ([along, about], [to, from]) = (spring.direction.pair(), spring.nodes);
        let force = spring.stiffness
            * (along.dot(deformation.shifts[from]) + about.dot(deformation.rotations[from]));
        (to, [along * force, about * force])
    });
    residual.fill(0.0);
    model.generalised(state, nodal.iter().copied().enumerate().chain(sprung), residual);
    model.generalised(state, model.contact_forces(&deformation.shifts, true), residual);
    energy
}

/// Adds the stiffness that belongs to no element, and sets the load of a [`Balance`].
fn finish_tangent(
    model: &Model,
    state: &State,
    shares: &[Vec<Share>],
    Tangent { matrix, whole, drive }: Tangent,
    load: &mut [f64],
) {
    let equations = model.size();
    load.fill(0.0);
    model.generalised(state, applied(model, drive), load);
    let mut on_nodes = vec![Vec3::ZERO; model.positions.len()];
    let mut on_facets = vec![Vec3::ZERO; model.directors.len()];
    for share in shares.iter().flatten() {
        let force = share.geometric_force.as_deref().unwrap_or(&share.force);
        let nodes = &model.mesh.elements[share.element].nodes;
        for (n, &facet) in model.surface.facets_of(share.element).iter().enumerate() {
            on_nodes[nodes[n]] += force.points[n];
            on_facets[facet] += force.directors[n];
        }
        share.driven.iter().for_each(|&(equation, force)| load[equation] -= force);
        if let Some(rate) = &share.follower_rate {
            let gains = rate.points.map(|force| [-force, Vec3::ZERO]);
            model.generalised(state, nodes.iter().copied().zip(gains), load);
        }
    }
    applied(model, &state.amplitudes).for_each(|(node, [force, _])| on_nodes[node] -= force);

    let mut add = |row: usize, column: usize, value: f64| match column.checked_sub(equations) {
        _ if row >= equations || value == 0.0 => {}
        None => matrix.add(row, column, value),
        Some(driven) => load[row] -= value * drive[driven],
    };
    // A turning arm v with a force g on its tip is stiffened by ½ (g vᵀ + v gᵀ) - (g · v) I.
    for (node, &on_node) in on_nodes[..model.mesh.nodes.len()].iter().enumerate() {
        let spins = model.rates(state, node).filter(|rate| rate.spin != Vec3::ZERO);
        let directors = model
            .surface
            .facets_at(node)
            .map(|facet| (model.director(state, facet), on_facets[facet]));
        let lever =
            (model.freedoms.leader(node) != node).then(|| (model.lever(state, node), on_node));
        for (arm, force) in directors.chain(lever) {
            for a in spins.clone() {
                let image = (force * arm.dot(a.spin) + arm * force.dot(a.spin)) * 0.5
                    - a.spin * force.dot(arm);
                spins.clone().for_each(|b| add(b.source, a.source, image.dot(b.spin)));
            }
        }
    }
    if whole {
        model.contact_stiffness(state, &mut add);
    }
    for spring in model.springs.iter().filter(|_| whole) {
        let [along, about] = spring.direction.pair();
        let [rows, columns] = spring.nodes.map(|node| {
            model
                .rates(state, node)
                .map(move |rate| (rate.source, along.dot(rate.shift) + about.dot(rate.spin)))
                .filter(|term| term.1 != 0.0)
        });
        for (row, a) in rows {
            columns.clone().for_each(|(column, b)| add(row, column, spring.stiffness * a * b));
        }
    }
}

/// The loads' forces and moments on the nodes, for given amplitudes.
fn applied<'a>(
    model: &'a Model,
    amplitudes: &'a [f64],
) -> impl Iterator<Item = (usize, [Vec3; 2])> {
    let acting = model.loads.iter().zip(amplitudes).filter(|(_, amplitude)| **amplitude != 0.0);
    acting.flat_map(|(load, &amplitude)| {
        load.nodal.iter().map(move |(&node, pair)| (node, pair.map(|part| part * amplitude)))
    })
}
