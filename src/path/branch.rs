//! Stepping from a bifurcation on to the path that crosses there.

use super::corrector::{Corrector, FRESH};
use super::{Point, Problem, Vector};

/// The length of the first step on a new branch.
pub(super) const FIRST_STEP: f64 = 0.1;
/// The change of load over that step that shows plainly whether the branch rises or falls.
const TELLING_RISE: f64 = 1e-3;

impl<P: Problem> Corrector<'_, P> {
    /// The first point of the branch along a critical mode, short of `target`. Among several
    /// modes, the first mix that gives a stable point, or else the least unstable.
    pub fn branch_off(
        &mut self,
        from: &Point<P::State>,
        modes: &[Vec<f64>],
        target: f64,
    ) -> Option<Point<P::State>> {
        let mixes = if modes.len() > 1 { 8 } else { 1 };
        let mut best: Option<Point<P::State>> = None;
        for mix in 0..mixes {
            let (sin, cos) = (std::f64::consts::PI * f64::from(mix) / f64::from(mixes)).sin_cos();
            let mut mode = Vector { unknowns: modes.first()?.clone(), factor: 0.0 }.times(cos);
            mode.add(sin, &Vector { unknowns: modes[modes.len().min(2) - 1].clone(), factor: 0.0 });
            let sense =
                if self.problem.is_positive(&from.state, &mode.unknowns) { 1.0 } else { -1.0 };
            let Some(point) = self.along_mode(from, &self.unit(&mode).times(sense), target) else {
                continue;
            };
            if point.unstable == 0 {
                return Some(point);
            }
            best = best.filter(|best| best.unstable <= point.unstable).or(Some(point));
        }
        best
    }

    fn along_mode(
        &mut self,
        from: &Point<P::State>,
        mode: &Vector,
        target: f64,
    ) -> Option<Point<P::State>> {
        let (mut length, mut fallback) = (FIRST_STEP, None);
        let (smooth, to_target) = (self.problem.is_smooth(), target - from.position.factor);
        let telling = (TELLING_RISE * self.scale.factor).min(0.3 * to_target.abs());
        let mut may_grow = smooth;
        for _ in 0..12 {
            let point = self.step_along(
                from,
                &mode.times(length),
                if smooth { 0.01 * FRESH } else { FRESH },
            );
            let rise =
                point.as_ref().map_or(0.0, |point| point.position.factor - from.position.factor);
            let Some(point) = point.filter(|_| rise / to_target < 1.0) else {
                (length, may_grow) = (
                    length * if rise == 0.0 { 0.4 } else { (0.5 * to_target / rise).sqrt() },
                    false,
                );
                continue;
            };
            // A column's load hardly rises at first, and so little tells nothing of the branch.
            if may_grow && rise.abs() < telling && self.effort <= 3 {
                (length, fallback) =
                    (length * (2.0 * telling / rise.abs()).sqrt().min(5.0), Some(point));
                continue;
            }
            // A branch starts stable if the load goes on, and with one unstable mode if it falls
            // back. Anything else means that this step passed another event.
            let onward = (rise < 0.0) == (from.tangent.factor < 0.0);
            let straight = self.angle(&point.position.minus(&from.position), &point.tangent) < 0.5;
            if (point.unstable == usize::from(!onward) && (straight || !smooth))
                || length < 0.05 * FIRST_STEP
            {
                return Some(point);
            }
            (length, fallback, may_grow) = (0.4 * length, Some(point), false);
        }
        fallback
    }

    /// From the point where a branch runs into the path that it could have left, the first point
    /// of that path: on its more stable side, or else the way that `sense` drives the load.
    pub fn cross_over(
        &mut self,
        junction: &Point<P::State>,
        sense: f64,
        target: f64,
    ) -> Option<Point<P::State>> {
        // The tangent is singular along the branch that ends here; damping keeps that out.
        self.problem.evaluate(&junction.state, &junction.state, true);
        self.problem.factorize(1e-3 * junction.work / self.scale.displacement.powi(2))?;
        let rate = self.load_rate();
        let ahead = self.unit(&rate).times(0.3 * FIRST_STEP * sense);
        let sides = [1.0, -1.0].map(|side| {
            match side * (target - junction.position.factor) / ahead.factor {
                0.0..1.5 => self.land(junction, &ahead, target, FRESH),
                _ => self.step_along(junction, &ahead.times(side), FRESH),
            }
        });
        sides.into_iter().flatten().min_by_key(|point| point.unstable)
    }
}
