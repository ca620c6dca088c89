//! Locating the point between two solutions where the stability changes or the load turns.

use super::corrector::Corrector;
use super::geometry::weighted_dot;
use super::{Point, Problem};
use crate::linalg::dense::{axpy, random_vector, scale};

/// The length of path to which a bifurcation is bracketed. Modes that become critical within it
/// count as one point.
const BRACKET: f64 = 1e-4;
/// The share of the load factor to which a turning point's is found.
const TURNING: f64 = 2e-5;
/// With plasticity the tangent changes in steps, and a finer search would find only those.
const ROUGH: f64 = 25.0;

/// The solutions just before and just after the event.
pub(super) struct Bracket<S> {
    pub before: Point<S>,
    pub after: Point<S>,
}

pub(super) fn turns<S>(a: &Point<S>, b: &Point<S>) -> bool {
    (a.tangent.factor < 0.0) != (b.tangent.factor < 0.0)
}

pub(super) fn differ<S>(a: &Point<S>, b: &Point<S>) -> bool {
    a.unstable != b.unstable || turns(a, b)
}

impl<P: Problem> Corrector<'_, P> {
    /// The modes nearest to singular under the present factors, of unit weighted length, and the
    /// magnitude of the first one's stiffness.
    pub fn softest_modes(&mut self, count: usize, sweeps: usize) -> (Vec<Vec<f64>>, f64) {
        let size = self.problem.weights().len();
        let mut modes: Vec<Vec<f64>> =
            (0..count.min(size)).map(|seed| random_vector(size, seed as u64)).collect();
        let mut stiffness = 0.0;
        for k in (0..sweeps).flat_map(|_| 0..count.min(size)) {
            let (earlier, later) = modes.split_at_mut(k);
            let mode = &mut later[0];
            mode.iter_mut().zip(self.problem.weights()).for_each(|(x, weight)| *x *= weight);
            self.problem.solve(mode);
            for other in &*earlier {
                let share = weighted_dot(self.problem.weights(), mode, other);
                axpy(mode, -share, other);
            }
            let length =
                weighted_dot(self.problem.weights(), mode, mode).sqrt().max(f64::MIN_POSITIVE);
            scale(mode, length.recip());
            if k == 0 {
                stiffness = length.recip();
            }
        }
        (modes, stiffness)
    }

    /// The first event between two solutions, of which `end` was found last. Nothing if no
    /// continuous path joins them: then the step hopped to another branch.
    pub fn locate(
        &mut self,
        start: &Point<P::State>,
        end: Point<P::State>,
    ) -> Option<Bracket<P::State>> {
        let rough = if self.problem.is_smooth() { 1.0 } else { ROUGH };
        let chord = self.unit(&end.position.minus(&start.position));
        let plane = self.normal(&chord);
        let mut stiffness = [None, Some(self.softest_modes(1, 2).1)];
        let mut ends = [start.clone(), end];
        let (mut last_width, mut last_side) = (f64::INFINITY, 1);
        for trial in 0..60 {
            let gap = ends[1].position.minus(&ends[0].position);
            let width = plane.weigh(&gap);
            let slopes =
                [0, 1].map(|i| self.unit(&ends[i].tangent).factor.abs() / self.scale.factor);
            let turning = turns(&ends[0], &ends[1]);
            let mut enough = rough * BRACKET;
            if turning && ends[0].unstable.abs_diff(ends[1].unstable) < 2 {
                // The load differs from its extreme by the square of the distance. Where another
                // branch crosses as well, the equations are too nearly singular to go as close.
                let error =
                    TURNING * if ends[0].unstable == ends[1].unstable { 10.0 } else { rough };
                enough = enough.max(
                    (8.0 * error * width / (slopes[0] + slopes[1])).sqrt().min(0.02 * rough.sqrt()),
                );
            }
            if self.length(&gap) > 2.0 * width + enough {
                return None;
            }
            if width <= enough {
                let [before, after] = ends;
                return Some(Bracket { before, after });
            }
            let weights = if turning { slopes.map(Some) } else { stiffness };
            let share = match weights {
                [Some(a), Some(b)] if trial % 2 == 0 || width < 0.5 * last_width => a / (a + b),
                _ => 0.5,
            };
            // Aim a little past the estimate, so that the next trial closes from the other side.
            let past = if last_side == 0 { 0.4 } else { -0.4 } * enough;
            let distance = (share * width + past).clamp(0.3 * enough, width - 0.3 * enough);
            let ahead = self.unit(&ends[0].tangent);
            let direction = if plane.weigh(&ahead) > 0.5 { &ahead } else { &chord };
            let mut point = self.correct(
                &ends[0],
                &direction.times(distance / plane.weigh(direction)),
                &plane,
                rough * BRACKET,
            )?;
            point.tangent = point.tangent.times(plane.weigh(&point.tangent).signum());
            (last_width, last_side) = (width, usize::from(differ(&ends[0], &point)));
            stiffness[last_side] = (!turning).then(|| self.softest_modes(1, 2).1);
            ends[last_side] = point;
        }
        None
    }
}
