//! Newton's method from a predicted point back to the path, within a plane.

use super::geometry::weighted_dot;
use super::{Point, Problem, Scale, Vector};
use crate::linalg::dense::{dot, scale};

/// The tangent is formed anew after a correction longer than this, so the one that a point
/// is left with, and its pivot count, belong to a state no farther from it.
pub(super) const FRESH: f64 = 1e-3;
/// The weight of bending in the square of a length, beside 1 for the displacement and the load.
const BENDING: f64 = 0.5;
/// The share of the forces that a solution may leave out of balance.
const BALANCED: f64 = 1e-4;
/// A correction this short that leaves the forces as they were shows that they are rounding.
const ROUNDING: f64 = 1e-7;

/// A problem with the measure of its path, counting the iterations spent on it.
pub(super) struct Corrector<'a, P> {
    pub problem: &'a mut P,
    pub scale: Scale,
    pub iterations: usize,
    /// The factorizations that the last correction took.
    pub effort: usize,
    /// Those of them that moved the edge of a contact, which a shorter step would need too.
    pub peeling: usize,
}

impl<P: Problem> Corrector<'_, P> {
    pub fn dot(&self, a: &Vector, b: &Vector) -> f64 {
        self.scale.dot(self.problem.weights(), a, b)
            + self.bending_weight() * self.problem.bending(a).weigh(b)
    }

    fn bending_weight(&self) -> f64 {
        if self.scale.work > 0.0 { BENDING / self.scale.work } else { 0.0 }
    }

    /// Grows the scale to take in a point.
    pub fn cover(&mut self, point: &Point<P::State>) {
        self.scale.cover(self.problem.weights(), &point.position);
        self.scale.work = self.scale.work.max(point.work).max(self.problem.bending_work(point));
    }

    pub fn length(&self, vector: &Vector) -> f64 {
        self.dot(vector, vector).sqrt()
    }

    /// The length of a vector's displacement alone.
    pub fn motion(&self, vector: &Vector) -> f64 {
        weighted_dot(self.problem.weights(), &vector.unknowns, &vector.unknowns).sqrt()
            / self.scale.displacement
    }

    pub fn unit(&self, vector: &Vector) -> Vector {
        vector.times(self.length(vector).recip())
    }

    pub fn angle(&self, a: &Vector, b: &Vector) -> f64 {
        (self.dot(a, b) / (self.length(a) * self.length(b))).clamp(-1.0, 1.0).acos()
    }

    pub fn normal(&self, vector: &Vector) -> Vector {
        let mut normal = self.scale.normal(self.problem.weights(), vector);
        normal.add(self.bending_weight(), &self.problem.bending(vector));
        normal
    }

    pub fn of_factor(&self, factor: f64) -> Vector {
        Vector::of_factor(self.problem.weights().len(), factor)
    }

    /// The response to the load under the present factors, for a unit rise of the load factor.
    pub fn load_rate(&mut self) -> Vector {
        let mut unknowns = self.problem.load().to_vec();
        self.problem.solve(&mut unknowns);
        Vector { unknowns, factor: 1.0 }
    }

    /// Sets `step` to the correction at a fixed load.
    pub fn newton_step(&mut self, step: &mut Vector) {
        step.unknowns.copy_from_slice(self.problem.residual());
        self.problem.solve(&mut step.unknowns);
        scale(&mut step.unknowns, -1.0);
        step.factor = 0.0;
        self.iterations += 1;
    }

    /// A point moved by a step, with no regard to equilibrium.
    pub fn moved(&self, from: &Point<P::State>, step: &Vector) -> Point<P::State> {
        let mut point = from.clone();
        self.problem.advance(&mut point.state, step);
        point.position.add(1.0, step);
        point
    }

    /// The solution near `from` plus `predictor` on which `plane` weighs what it does there. Its
    /// tangent points the way that the step went.
    pub fn correct(
        &mut self,
        from: &Point<P::State>,
        predictor: &Vector,
        plane: &Vector,
        fresh: f64,
    ) -> Option<Point<P::State>> {
        let (tolerance, most) = if self.problem.is_smooth() { (1e-7, 12) } else { (3e-5, 16) };
        let (mut point, mut previous) = (self.moved(from, predictor), from.state.clone());
        let (mut step, reach) = (self.of_factor(0.0), self.length(predictor).max(1e-3));
        let (mut refresh, mut last, mut setbacks) = (true, reach, 0);
        let (mut imbalance, mut evaluated) = (f64::INFINITY, false);
        let mut touching = self.problem.touch_count(&point.state);
        (self.effort, self.peeling) = (0, 0);
        for iteration in 0..3 * most {
            if self.problem.interrupted() || (refresh && self.effort == most + self.peeling) {
                return None;
            }
            if refresh || !evaluated {
                point.work = from.work.max(self.problem.evaluate(&point.state, &previous, refresh));
            }
            if refresh {
                self.effort += 1;
                point.unstable = self.problem.factorize(0.0)?;
                point.tangent = self.load_rate();
            }
            self.newton_step(&mut step);
            step.add(-plane.weigh(&step) / plane.weigh(&point.tangent), &point.tangent);
            // A stiff direction can be far out of balance and hardly move, which only work shows.
            let work = dot(&step.unknowns, self.problem.residual()).abs()
                / point.work.max(f64::MIN_POSITIVE);
            let length = self.length(&step);
            let size = length.max(work.sqrt());
            if !(length + work).is_finite() || length > 4.0 * reach.max(0.05) {
                return None;
            }
            previous.clone_from(&point.state);
            self.problem.advance(&mut point.state, &step);
            point.position.add(1.0, &step);

            // A surface peels off a stiff foundation by about one row of points an iteration, and
            // each row that lets go frees more. That is progress, though the corrections grow.
            let touched = std::mem::replace(&mut touching, self.problem.touch_count(&point.state));
            let peels = point.unstable == 0 && touching != touched;
            self.peeling += usize::from(peels && refresh);
            setbacks += usize::from(size > last && iteration > 1 && !peels);
            if setbacks > 2 {
                return None;
            }
            let rate = size / last;
            evaluated = size < tolerance || (size < fresh && size * rate < tolerance);
            if evaluated {
                // A short correction is no proof where the tangent has changed since it was formed.
                self.problem.evaluate(&point.state, &point.state, false);
                let before = imbalance;
                imbalance = self.problem.imbalance(&point.state, point.work);
                if imbalance < BALANCED || (size < ROUNDING && imbalance > 0.5 * before) {
                    let onward = self.dot(&point.tangent, &point.position.minus(&from.position));
                    point.tangent = point.tangent.times(if onward < 0.0 { -1.0 } else { 1.0 });
                    return Some(point);
                }
            }
            (refresh, last) = (size > fresh || (rate > 0.3 && iteration > 0), size);
        }
        None
    }

    /// Whether a step only unloads elastically, which a plastic structure can always do, and which
    /// is not the way on while the load is driven in the given sense.
    pub fn unloads(&self, from: &Point<P::State>, to: &Point<P::State>, sense: f64) -> bool {
        let changes = [to.tangent.factor, to.position.factor - from.position.factor];
        !self.problem.is_smooth()
            && to.unstable == 0
            && changes.iter().all(|change| change * sense < 0.0)
    }

    /// A solution with the tangent and the pivots of its very own state.
    pub fn confirm(&mut self, mut point: Point<P::State>) -> Option<Point<P::State>> {
        self.problem.evaluate(&point.state, &point.state, true);
        point.unstable = self.problem.factorize(0.0)?;
        let rate = self.load_rate();
        point.tangent = rate.times(self.dot(&rate, &point.tangent).signum());
        Some(point)
    }

    /// Like [`Self::correct`], in the plane at right angles to the predictor.
    pub fn step_along(
        &mut self,
        from: &Point<P::State>,
        predictor: &Vector,
        fresh: f64,
    ) -> Option<Point<P::State>> {
        self.correct(from, predictor, &self.normal(predictor), fresh)
    }

    /// Like [`Self::correct`], at a load factor that `direction` is scaled to reach.
    pub fn land(
        &mut self,
        from: &Point<P::State>,
        direction: &Vector,
        factor: f64,
        fresh: f64,
    ) -> Option<Point<P::State>> {
        let predictor = direction.times((factor - from.position.factor) / direction.factor);
        let mut point = self.correct(from, &predictor, &self.of_factor(1.0), fresh)?;
        point.position.factor = factor;
        Some(point)
    }
}
