//! The out-of-balance forces and the tangent of the whole structure.

use super::scatter::{Links, Shared, colours};
use super::{Deformation, Model, State, loading};
use crate::element::{MAX_POINTS, Nodal, Stiffness, Terms};
use crate::linalg::Matrix;
use crate::linalg::dense::dot;
use crate::material::{Root, Strain};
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

/// What an element gives besides its matrix.
#[derive(Default)]
struct Share {
    element: usize,
    force: Nodal,
    /// The force of the stresses that K_G was formed with, if they are others.
    geometric_force: Option<Box<Nodal>>,
    /// The rate of the follower pressures' gain.
    follower_rate: Option<Box<Nodal>>,
    driven: Vec<(usize, f64)>,
    energy: f64,
}

struct Workspace {
    stiffness: Stiffness,
    links: Links,
}

pub(crate) struct Assembler {
    /// By colour.
    shares: Vec<Vec<Share>>,
    workspaces: Vec<Mutex<Workspace>>,
    /// Internal forces on each node and on each facet's director.
    on_nodes: Vec<Vec3>,
    on_facets: Vec<Vec3>,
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
            workspaces: (0..threads)
                .map(|_| {
                    Mutex::new(Workspace {
                        stiffness: Stiffness::new(nodes),
                        links: Links::default(),
                    })
                })
                .collect(),
            on_nodes: vec![Vec3::ZERO; model.positions.len()],
            on_facets: vec![Vec3::ZERO; model.directors.len()],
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
        self.sum_forces(model, trial);
        if let Some(tangent) = tangent {
            self.finish_tangent(model, trial.state, tangent);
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
                share.evaluate(
                    model,
                    trial,
                    target.as_ref().map(|&(_, whole, drive)| (&mut *work, whole, drive)),
                );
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

    fn sum_forces(&mut self, model: &Model, Trial { state, deformation, .. }: &Trial) {
        let Balance { nodal, residual, energy, .. } = &mut self.last;
        nodal.fill([Vec3::ZERO; 2]);
        self.on_facets.fill(Vec3::ZERO);
        *energy = 0.0;
        for share in self.shares.iter().flatten() {
            for (n, &facet) in model.surface.facets_of(share.element).iter().enumerate() {
                nodal[model.surface.facets[facet].node][0] += share.force.points[n];
                self.on_facets[facet] += share.force.directors[n];
            }
            *energy += share.energy;
        }
        for (f, facet) in model.surface.facets.iter().enumerate() {
            nodal[facet.node][1] += model.director(state, f).cross(self.on_facets[f]);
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
    }

    fn finish_tangent(
        &mut self,
        model: &Model,
        state: &State,
        Tangent { matrix, whole, drive }: Tangent,
    ) {
        let (load, equations) = (&mut self.last.load, model.size());
        load.fill(0.0);
        model.generalised(state, applied(model, drive), load);
        self.on_nodes.fill(Vec3::ZERO);
        self.on_facets.fill(Vec3::ZERO);
        for share in self.shares.iter().flatten() {
            let (force, nodes) = (
                share.geometric_force.as_deref().unwrap_or(&share.force),
                &model.mesh.elements[share.element].nodes,
            );
            for (n, &facet) in model.surface.facets_of(share.element).iter().enumerate() {
                self.on_nodes[nodes[n]] += force.points[n];
                self.on_facets[facet] += force.directors[n];
            }
            share.driven.iter().for_each(|&(equation, force)| load[equation] -= force);
            if let Some(rate) = &share.follower_rate {
                model.generalised(
                    state,
                    nodes
                        .iter()
                        .zip(rate.points)
                        .map(|(&node, force)| (node, [-force, Vec3::ZERO])),
                    load,
                );
            }
        }
        applied(model, &state.amplitudes)
            .for_each(|(node, [force, _])| self.on_nodes[node] -= force);

        let mut add = |row: usize, column: usize, value: f64| match column.checked_sub(equations) {
            _ if row >= equations || value == 0.0 => {}
            None => matrix.add(row, column, value),
            Some(driven) => load[row] -= value * drive[driven],
        };
        // A turning arm v with a force g on its tip is stiffened by ½ (g vᵀ + v gᵀ) - (g · v) I.
        for node in 0..model.mesh.nodes.len() {
            let spins = model.rates(state, node).filter(|rate| rate.spin != Vec3::ZERO);
            let directors = model
                .surface
                .facets_at(node)
                .map(|facet| (model.director(state, facet), self.on_facets[facet]));
            let lever = (model.freedoms.leader(node) != node)
                .then(|| (model.lever(state, node), self.on_nodes[node]));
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

impl Model {
    /// The strains at an element's integration points, those locked in included.
    pub(super) fn strains(
        &self,
        element: usize,
        motion: &Nodal,
        finite: bool,
    ) -> [Strain; MAX_POINTS] {
        let mut strains = [[0.0; 8]; MAX_POINTS];
        self.elements[element].strains(
            motion,
            if finite { Terms::All } else { Terms::Linear },
            &mut strains,
        );
        if let Some(residual) = &self.residual {
            let locked = residual.strains[element].as_flattened();
            strains
                .as_flattened_mut()
                .iter_mut()
                .zip(locked)
                .for_each(|(strain, locked)| *strain += locked);
        }
        strains
    }
}

impl Share {
    /// With a workspace, also forms the element's matrix in it.
    fn evaluate(
        &mut self,
        model: &Model,
        trial: &Trial,
        mut tangent: Option<(&mut Workspace, bool, &[f64])>,
    ) {
        let (e, deformation) = (self.element, &trial.deformation);
        let (element, section, history) =
            (&model.elements[e], model.section(e), &trial.state.history[e]);
        let mut motion = model.gather(e, &deformation.shifts, &deformation.tilts);
        let strains = model.strains(e, &motion, deformation.finite);
        let mut unforeseen = [[0.0; 8]; MAX_POINTS];
        if let Some(previous) = trial.previous {
            let mut step = model.gather(e, &previous.shifts, &previous.tilts);
            let ends = step
                .points
                .iter_mut()
                .zip(motion.points)
                .chain(step.directors.iter_mut().zip(motion.directors));
            ends.for_each(|(before, now)| *before = now - *before);
            element.strains(&step, Terms::Quadratic, &mut unforeseen);
        }
        let (mut predicted, mut resultants, mut roots) =
            ([[0.0; 8]; MAX_POINTS], [[0.0; 8]; MAX_POINTS], [Root::default(); MAX_POINTS]);
        self.energy = 0.0;
        for (g, area) in element.areas().iter().enumerate() {
            let strain = std::array::from_fn(|i| strains[g][i] - unforeseen[g][i]);
            let response = if deformation.finite {
                section.respond(&strain, history.get(g).and_then(Option::as_ref))
            } else {
                section.elastic_response(&strain)
            };
            let rest = if trial.previous.is_some() {
                response.root.apply(&unforeseen[g])
            } else {
                [0.0; 8]
            };
            (predicted[g], roots[g]) = (response.resultants, response.root);
            resultants[g] = std::array::from_fn(|i| predicted[g][i] + rest[i]);
            self.energy += area * dot(&predicted[g], &strain).abs();
        }
        if !deformation.finite {
            motion = Nodal::default();
        }
        self.force = element.internal_force(&motion, &resultants);

        if let Some((Workspace { stiffness, links }, whole, _)) = &mut tangent {
            links.set(model, trial.state, e);
            if *whole {
                element.material_stiffness(&motion, &links.axes, &roots, stiffness)
            } else {
                stiffness.clear()
            }
            if self.energy > 0.0 {
                element.add_geometric_stiffness(&links.axes, &predicted, stiffness);
            }
            match trial.previous {
                Some(_) => {
                    **self.geometric_force.get_or_insert_default() =
                        element.internal_force(&motion, &predicted)
                }
                None => self.geometric_force = None,
            }
        }
        if model.loads.iter().any(|load| load.follower.contains_key(&e)) {
            let pressure = |amplitudes: &[f64]| {
                model
                    .loads
                    .iter()
                    .zip(amplitudes)
                    .filter_map(|(load, amplitude)| Some(load.follower.get(&e)? * amplitude))
                    .sum()
            };
            let (shape, order) =
                (model.gather(e, &model.positions, &model.directors), model.mesh.order);
            let stiffness = tangent.as_mut().map(|(work, ..)| &mut work.stiffness);
            loading::follow(
                order,
                pressure(&trial.state.amplitudes),
                [&shape, &motion],
                &mut self.force,
                stiffness,
            );
            if let Some((_, _, drive)) = tangent {
                loading::follow(
                    order,
                    pressure(drive),
                    [&shape, &motion],
                    self.follower_rate.insert(Box::default()),
                    None,
                );
            }
        }
        if let Some((work, _, drive)) = tangent {
            work.links.driven_forces(&work.stiffness, model.size(), drive, &mut self.driven);
        }
    }
}
