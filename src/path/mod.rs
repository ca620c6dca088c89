//! Following the solutions of residual(u, λ) = 0, with their stability. Knows nothing of shells.
//!
//! A [`Tracer`] moves one copyable [`Cursor`] from point to point. Lengths along the path are
//! measured in a [`Scale`] that grows with the path, so nothing depends on units or on the size of
//! the reference load. A change in the count of negative pivots is never stepped over: it is
//! located, or found to be a hop to a neighbouring branch and taken back.

mod branch;
mod corrector;
mod crest;
mod critical;
mod geometry;
mod jump;
mod stepping;
#[cfg(test)]
mod tests;
mod tracer;

pub(crate) use geometry::{Scale, Vector};
pub(crate) use tracer::{Cursor, Tracer};

use serde::{Deserialize, Serialize};

/// Equations with a symmetric tangent.
pub(crate) trait Problem {
    type State: Clone;

    /// For each unknown, its weight in the squared length of a displacement; 0 for an angle.
    fn weights(&self) -> &[f64];

    /// The forces with which bending alone resists a step. They show a small buckle that a large
    /// overall motion would hide among the weights.
    fn bending(&self, step: &Vector) -> Vector {
        step.times(0.0)
    }

    /// The work of those forces through the motion that has led to a point.
    fn bending_work(&self, _point: &Point<Self::State>) -> f64 {
        0.0
    }

    /// Whether the equations have no history and no corners.
    fn is_smooth(&self) -> bool;

    /// If not, the tangent is only the symmetric part of the true one, and its pivots are a guide.
    fn has_potential(&self) -> bool {
        true
    }

    fn advance(&self, state: &mut Self::State, step: &Vector);

    /// Evaluates the residual, and the tangent and load too if asked, at a state that a linear
    /// step reached from `previous`. Returns a scale for work.
    fn evaluate(&mut self, state: &Self::State, previous: &Self::State, tangent: bool) -> f64;

    fn residual(&self) -> &[f64];

    /// The size of the residual beside the forces that act, given the greatest scale for work.
    fn imbalance(&self, state: &Self::State, work: f64) -> f64;

    /// Whether the load factor prescribes a motion, so that the load is a reaction.
    fn has_reaction(&self) -> bool {
        false
    }

    /// That reaction in the state last evaluated, unless it is only rounding.
    fn reaction(&self, _point: &Point<Self::State>) -> Option<f64> {
        None
    }

    /// How many points touch a foundation.
    fn touch_count(&self, _state: &Self::State) -> usize {
        0
    }

    /// Whether something just touches an obstacle, so that the tangent depends on the way it moves.
    fn just_touches(&self, _state: &Self::State) -> bool {
        false
    }

    /// Minus the residual's derivative by the load factor.
    fn load(&self) -> &[f64];

    /// Factorizes the tangent plus `damping` times the weights, with a little on the angles too,
    /// and counts its negative pivots.
    fn factorize(&mut self, damping: f64) -> Option<usize>;

    fn solve(&mut self, x: &mut [f64]);

    /// Makes the history of a converged state permanent.
    fn commit(&self, _state: &mut Self::State) {}

    /// Whether a mode points the way in which a branch is to be taken.
    fn is_positive(&self, state: &Self::State, mode: &[f64]) -> bool;

    /// Whether a critical mode is a softening of the material rather than a buckle. Its branch
    /// would depend on the mesh, so the path does not take it.
    fn necks(&mut self, _state: &Self::State, _mode: &[f64]) -> bool {
        false
    }

    /// A measure that the path is to land on when it reaches 1, and how closely.
    fn gauge(&self, _state: &Self::State) -> Option<(f64, f64)> {
        None
    }

    fn interrupted(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The weights of what is stepped in, which may not turn back; nothing for arc length.
    pub control: Option<Vector>,
    /// Whether to leave a path that turns unstable for the branch that the structure would take.
    pub switch: bool,
    /// Whether an unstable stretch is of use only if it leads to a stable state at a higher load.
    /// If it does not, the structure jumps.
    pub seek_stability: bool,
    /// The most that the load factor changes in one step.
    pub longest_load_step: f64,
}

/// A solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Point<S> {
    pub state: S,
    /// The sum of all steps so far.
    pub position: Vector,
    /// Along the path, the way that it is being followed; of any length.
    pub tangent: Vector,
    /// The negative pivots.
    pub unstable: usize,
    /// The greatest scale for work so far.
    pub work: f64,
}

/// What happened on the way to the cursor's new point.
#[derive(Debug, Default)]
pub(crate) struct Arrival {
    pub critical: Option<Critical>,
    pub jump: bool,
    /// Whether the point is the target.
    pub landed: bool,
    /// Whether no branch could be found from the bifurcation that the step began at.
    pub stayed: bool,
    /// Whether that is because its mode is a neck.
    pub necks: bool,
    /// Unstable modes here; at a critical point, on its more stable side.
    pub unstable: usize,
}

#[derive(Debug)]
pub(crate) struct Critical {
    pub is_limit: bool,
    /// As many as become critical at once, up to a few.
    pub modes: Vec<Vec<f64>>,
    pub multiplicity: usize,
}

/// Why the path goes no further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stall {
    /// Not even the shortest step converges.
    Diverged,
    /// What is stepped in would have to turn back.
    ControlReverses,
    /// The structure is unstable and comes to rest nowhere at this load.
    NoStableState,
    Interrupted,
}
