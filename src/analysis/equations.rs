//! The shell model as equations for the path module to follow.

use super::observer::Observer;
use super::solver::Solver;
use crate::linalg::Matrix;
use crate::linalg::dense::dot;
use crate::model::{Loading, Model, Spot, State, Tangent, Trial};
use crate::path::{Problem, Vector};
use std::time::Instant;

/// How closely a step lands on first yield, and on a probe's limit.
pub(super) const YIELD_WITHIN: f64 = 0.01;
pub(super) const LIMIT_WITHIN: f64 = 1e-5;

/// A translation of a probe, and the size of it that ends the path.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub spot: Spot,
    pub axis: usize,
    pub size: f64,
}

pub(super) struct Equations<'a> {
    pub model: &'a Model,
    pub solver: &'a mut Solver,
    pub observer: &'a mut dyn Observer,
    /// For each load, 1 if the load factor scales it.
    pub drive: Vec<f64>,
    /// Of the unknowns and then of the loads' amplitudes.
    pub weights: Vec<f64>,
    pub limit: Option<Limit>,
    /// Whether the path is yet to land on first yield.
    pub awaits_yield: bool,
    /// The weights as a matrix, once damping has been needed.
    pub damper: Option<Matrix>,
}

impl Equations<'_> {
    /// The share of its limit that the probe has moved.
    pub fn limit_share(&self, state: &State) -> Option<f64> {
        self.limit.map(|limit| {
            (self.model.translation(&self.model.deformation(state), limit.spot)[limit.axis]
                / limit.size)
                .abs()
        })
    }
}

impl Problem for Equations<'_> {
    type State = State;

    fn weights(&self) -> &[f64] {
        &self.weights[..self.model.size()]
    }

    fn is_smooth(&self) -> bool {
        !self.model.is_plastic() && !self.model.has_contact()
    }

    fn has_potential(&self) -> bool {
        self.model.loads.iter().all(Loading::has_potential)
    }

    fn advance(&self, state: &mut State, step: &Vector) {
        let amplitudes: Vec<f64> = self.drive.iter().map(|rate| rate * step.factor).collect();
        self.model.advance(state, &step.unknowns, &amplitudes);
    }

    fn evaluate(&mut self, state: &State, previous: &State, tangent: bool) -> f64 {
        let previous = self.model.deformation(previous);
        let trial = Trial { previous: Some(&previous), ..Trial::at(self.model, state) };
        let tangent = tangent.then_some(Tangent {
            matrix: &mut self.solver.matrix,
            whole: true,
            drive: &self.drive,
        });
        self.solver.assembler.balance(self.model, &trial, tangent).energy
    }

    fn residual(&self) -> &[f64] {
        &self.solver.assembler.last.residual[..self.model.size()]
    }

    fn load(&self) -> &[f64] {
        &self.solver.assembler.last.load[..self.model.size()]
    }

    fn factorize(&mut self, damping: f64) -> Option<usize> {
        let Solver { matrix, factors, .. } = &mut *self.solver;
        if damping == 0.0 {
            return factors.factorize(&[(1.0, matrix)]);
        }
        let damper = self.damper.get_or_insert_with(|| {
            let mut damper = Matrix::zeros(&matrix.pattern);
            // A rotation is damped as the translation that it gives a neighbouring node.
            let turning =
                (self.model.mesh.extent() / self.model.mesh.nodes.len() as f64).powi(2) * 0.1;
            (0..self.model.size()).for_each(|i| {
                damper.add(i, i, if self.weights[i] > 0.0 { self.weights[i] } else { turning })
            });
            damper
        });
        factors.factorize(&[(1.0, matrix), (damping, damper)])
    }

    fn solve(&mut self, x: &mut [f64]) {
        let start = Instant::now();
        self.solver.factors.solve(x);
        self.solver.substitution += start.elapsed();
    }

    fn commit(&self, state: &mut State) {
        self.model.commit(state);
    }

    fn is_positive(&self, state: &State, mode: &[f64]) -> bool {
        self.model.crest(&self.model.small_deformation(state, mode, &[])).size > 0.0
    }

    /// A buckle is driven by the stresses, and a neck in spite of them.
    fn necks(&mut self, state: &State, mode: &[f64]) -> bool {
        if !self.model.is_plastic() {
            return false;
        }
        let Solver { assembler, matrix, .. } = &mut *self.solver;
        let stresses = Tangent { matrix, whole: false, drive: &self.drive };
        assembler.balance(self.model, &Trial::at(self.model, state), Some(stresses));
        let mut forces = vec![0.0; mode.len()];
        matrix.multiply_into(mode, &mut forces);
        dot(mode, &forces) > 0.0
    }

    fn gauge(&self, state: &State) -> Option<(f64, f64)> {
        let stress = self
            .awaits_yield
            .then(|| self.model.utilisation(state, &self.model.deformation(state)))
            .flatten();
        let gauges = [
            stress.map(|stress| (stress.ratio, YIELD_WITHIN)),
            self.limit_share(state).map(|share| (share, LIMIT_WITHIN)),
        ];
        gauges.into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn interrupted(&self) -> bool {
        self.observer.interrupted()
    }
}
