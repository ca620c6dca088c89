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
            let point = point.filter(|point| !self.unloads(from, point, to_target.signum()));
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

    /// Two points of a branch lie either side of where it meets another path, as its load turns
    /// with no change of stability; going on would retrace its mirror image. Gives a point of that
    /// path on each side, the less stable first, both heading from it to the other.
    pub fn crossing_path(
        &mut self,
        from: &Point<P::State>,
        to: &Point<P::State>,
    ) -> Option<[Point<P::State>; 2]> {
        // The equations are singular both ways there, so the place comes from a cubic instead.
        let chord = to.position.minus(&from.position);
        let [first, last] =
            [from, to].map(|point| self.unit(&point.tangent).times(self.length(&chord)));
        let s = (first.factor / (first.factor - last.factor)).clamp(0.0, 1.0);
        let mut offset = chord.times(s * s * (3.0 - 2.0 * s));
        offset.add(s * (1.0 - s).powi(2), &first);
        offset.add(s * s * (s - 1.0), &last);
        let junction = self.moved(from, &offset);
        // The other path runs along the response to the load, less the branch's own direction.
        self.problem.evaluate(&junction.state, &junction.state, true);
        self.problem.factorize(1e-3 * junction.work / self.scale.displacement.powi(2))?;
        let mut branch = chord.times(6.0 * s * (1.0 - s));
        branch.add((1.0 - s) * (1.0 - 3.0 * s), &first);
        branch.add(s * (3.0 * s - 2.0), &last);
        let (mut rate, mode) = (self.load_rate(), self.unit(&Vector { factor: 0.0, ..branch }));
        rate.add(-self.dot(&rate, &mode), &mode);
        let ahead = self.unit(&rate).times(0.3 * FIRST_STEP);
        let mut sides = [
            self.step_along(&junction, &ahead, FRESH)?,
            self.step_along(&junction, &ahead.times(-1.0), FRESH)?,
        ];
        sides.sort_by_key(|side| std::cmp::Reverse(side.unstable));
        sides[0].tangent = sides[0].tangent.times(-1.0);
        (sides[0].unstable != sides[1].unstable).then_some(sides)
    }
}
