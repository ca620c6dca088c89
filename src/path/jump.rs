//! The damped motion from an unstable state to the stable one that the structure comes to rest in.
//!
//! Each step solves with the tangent plus just enough damping to make it positive definite, so it
//! goes downhill in energy and away from every saddle. The state at the end is corrected with no
//! damping at all.

use super::corrector::{Corrector, FRESH};
use super::{Point, Problem, Vector};

const MOST_STEPS: usize = 1000;
const LONGEST_STEP: f64 = 0.2;
/// In radians, of any unknown that has no weight. Longer steps can crumple an element.
const WIDEST_TURN: f64 = 0.2;

impl<P: Problem> Corrector<'_, P> {
    /// Where the structure settles at load factor `factor`, if that is within `reach`. It starts with
    /// a nudge along `mode`, if there is one.
    pub fn settle(
        &mut self,
        from: &Point<P::State>,
        mode: Option<&[f64]>,
        factor: f64,
        reach: f64,
    ) -> Option<Point<P::State>> {
        let stiffness = from.work / self.scale.displacement.powi(2);
        let mut step = mode.map_or(self.of_factor(0.0), |mode| self.nudge(from, mode));
        step.factor = factor - from.position.factor;
        let (mut point, mut damping, mut retreats) = (from.clone(), 0.01 * stiffness, 0);
        for _ in 0..MOST_STEPS {
            let mut next = self.moved(&point, &step);
            let work = self.problem.evaluate(&next.state, &point.state, true);
            let (before, mut firm) = (damping, true);
            // A step that makes the tangent far less stable than it was has gone too far.
            let most =
                if retreats < 4 { 30.0 * before.max(0.1 * stiffness) } else { 1e9 * stiffness };
            while damping <= most && self.problem.factorize(damping) != Some(0) {
                (damping, firm) = (3.0 * damping, false);
                if damping == 0.0 || self.problem.interrupted() {
                    return None;
                }
            }
            if damping > most {
                (damping, retreats) = (3.0 * before, retreats + 1);
                step = Vector { factor: step.factor, ..step.times(0.3) };
                if retreats > 4 {
                    return None;
                }
                continue;
            }
            next.work = next.work.max(work);
            (point, retreats) = (next, 0);
            self.cover(&point);
            self.newton_step(&mut step);
            let length = self.length(&step);
            let astray = self.length(&point.position.minus(&from.position)) > reach;
            if !length.is_finite() || astray || self.problem.interrupted() {
                return None;
            }
            let unweighted = step
                .unknowns
                .iter()
                .zip(self.problem.weights())
                .filter(|(_, weight)| **weight == 0.0);
            let excess = unweighted
                .map(|(turn, _)| turn.abs() / WIDEST_TURN)
                .fold(length / LONGEST_STEP, f64::max);
            if excess > 1.0 {
                (step, damping) = (step.times(excess.recip()), damping * excess.min(2.0));
            } else if length < 3.0 * FRESH && !firm {
                // At rest on a saddle that symmetry would keep it on.
                let mode = self.softest_modes(1, 6).0.swap_remove(0);
                let nudge = self.nudge(&point, &mode);
                step.add(if self.dot(&nudge, &step) < -1e-6 * length { -1.0 } else { 1.0 }, &nudge);
            } else if length < 3.0 * FRESH && damping < 1e-3 * stiffness {
                let rest = self.correct(&point, &step, &self.of_factor(1.0), FRESH);
                if let Some(mut rest) = rest.filter(|rest| rest.unstable == 0) {
                    rest.position.factor = factor;
                    return Some(rest);
                }
            }
            if excess <= 1.0 {
                damping = (damping * if firm { 0.3 } else { 0.6 }).max(1e-8 * stiffness);
            }
        }
        None
    }

    fn nudge(&self, at: &Point<P::State>, mode: &[f64]) -> Vector {
        let sense = if self.problem.is_positive(&at.state, mode) { 0.05 } else { -0.05 };
        self.unit(&Vector { unknowns: mode.to_vec(), factor: 0.0 }).times(sense)
    }
}
