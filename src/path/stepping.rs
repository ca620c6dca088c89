//! One step along a branch: its length, where it must stop, and whether it can be trusted.

use super::branch::FIRST_STEP;
use super::corrector::FRESH;
use super::critical::{Bracket, differ, turns};
use super::{Arrival, Cursor, Point, Problem, Stall, Tracer, Vector};

/// The turn of the tangent in radians that a step aims at, and the most that it may have.
const TURN: f64 = 0.22;
pub(super) const SHARPEST_TURN: f64 = 0.55;
pub(super) const SHORTEST_STEP: f64 = 1e-6;
/// With plasticity a path has true corners, which a step this short may cross.
const CORNER: f64 = 0.02;
/// A step has come to the foot of a branch if it leaves less than this share of the load's slope.
const LEVEL: f64 = 0.25;

/// Whether the target lies strictly between the cursor and a point.
fn passes<S>(cursor: &Cursor<S>, point: &Point<S>, target: f64) -> bool {
    (cursor.point.position.factor - target) * (point.position.factor - target) < 0.0
}

impl<P: Problem> Tracer<'_, P> {
    /// One step along the present branch, shortened until it can be trusted.
    pub(super) fn step(
        &mut self,
        cursor: &mut Cursor<P::State>,
        target: f64,
    ) -> Result<Arrival, Stall> {
        let smooth = self.corrector.problem.is_smooth();
        // Along a stable path the load can only go the way that it is driven.
        if cursor.point.unstable == 0 && cursor.is_falling() {
            cursor.point.tangent = cursor.point.tangent.times(-1.0);
        }
        let heading = self.corrector.unit(&cursor.point.tangent);
        let longest = (self.settings.longest_load_step / heading.factor.abs()).min(if smooth {
            0.6
        } else {
            0.35
        });
        let (mut length, mut retried) = (cursor.step.min(longest), false);
        while length > SHORTEST_STEP && !self.corrector.problem.interrupted() {
            let (taken, point) = self.attempt(cursor, &heading, length, target, retried);
            let from = &cursor.point;
            let Some(point) = point else {
                (length, retried) = (0.4 * taken, true);
                continue;
            };
            let effort = (self.corrector.effort - self.corrector.peeling).max(1);
            // Each point that touches or lets go puts a kink in the path, however short the step.
            let aim = if self.corrector.peeling > 0 { SHARPEST_TURN } else { TURN };
            // Unloading meets the foot of a branch, where steps must not creep up to the singularity.
            let relieves = from.position.factor * cursor.sense < 0.0 && from.unstable == 0;
            let may_be_foot = relieves && differ(from, &point);
            if may_be_foot && let Some(arrival) = self.cross_at_foot(cursor, &point, target) {
                return Ok(arrival);
            }
            let (from, corrector) = (&cursor.point, &self.corrector);
            let chord = point.position.minus(&from.position);
            let turn = corrector
                .angle(&heading, &point.tangent)
                .max(2.0 * corrector.angle(&heading, &chord));
            let may_be_sharp = taken < if smooth { 1e-4 } else { CORNER };
            // A rough search would take a step that fell on to the other path for a limit point.
            let doubtful = may_be_foot && !smooth && !retried && turns(from, &point);
            if doubtful || corrector.unloads(from, &point, cursor.sense) {
                (length, retried) = (0.4 * taken, true);
                continue;
            }
            if turn > SHARPEST_TURN * if smooth { 1.0 } else { 1.5 } && !may_be_sharp {
                (length, retried) = (taken * (aim / turn).clamp(0.25, 0.5), true);
                continue;
            }
            if let Some(share) = self.corrector.missed_crest(from, &point, cursor.sense) {
                (length, retried) = (share * taken, true);
                continue;
            }
            let easy = if smooth { 4.0 } else { 6.0 } / effort as f64;
            let growth = (aim / turn).min(easy.sqrt()).clamp(0.5, if retried { 1.0 } else { 2.0 });
            // A step that a target cut short says nothing against the length that was meant.
            // Nor does the turn over a mere sliver, which is rounding.
            let keeps = growth >= 1.0 || taken < 1e-3 * length;
            let next = (growth * taken).max(if keeps { length } else { 0.0 });
            if let Some(arrival) = self.accept(cursor, point, taken, target, may_be_foot)? {
                cursor.step = next.max(if smooth { 0.0 } else { 0.5 * CORNER });
                return Ok(arrival);
            }
            (length, retried) = (0.5 * taken, true);
        }
        Err(Stall::Diverged)
    }

    /// Moves to a point, or to the first event before it. Nothing if the step must be shorter.
    /// `tried` tells that there proved to be no other path to cross over to.
    fn accept(
        &mut self,
        cursor: &mut Cursor<P::State>,
        mut point: Point<P::State>,
        taken: f64,
        target: f64,
        tried: bool,
    ) -> Result<Option<Arrival>, Stall> {
        let (from, smooth) = (&cursor.point, self.corrector.problem.is_smooth());
        if smooth && differ(from, &point) {
            // The tangent that said so belongs to an iterate, and an event deserves the true one.
            let Some(confirmed) = self.corrector.confirm(point) else { return Ok(None) };
            point = confirmed;
        }
        if !differ(from, &point) {
            if self.reverses(from, &point) {
                return if taken < CORNER { Err(Stall::ControlReverses) } else { Ok(None) };
            }
            cursor.point = point;
            return Ok(Some(Arrival { unstable: cursor.point.unstable, ..Arrival::default() }));
        }
        let (heading, before) = (from.tangent.clone(), from.unstable);
        if self.settings.switch && before == point.unstable && (smooth || before == 0) {
            let arrival = if tried { None } else { self.cross_over(cursor, &point, target) };
            // Two events may lie too close to part; but a stable path must not double back.
            if arrival.is_some() || taken >= CORNER || before == 0 {
                return Ok(arrival);
            }
        }
        let from = &cursor.point;
        let bracket = if !smooth && before > 0 && point.unstable > 0 && !turns(from, &point) {
            // On a falling plastic branch the count changes often, and changes no decision.
            Some(Bracket { before: from.clone(), after: point })
        } else {
            self.corrector.locate(from, point)
        };
        // The load may have passed the target on its way to a turn.
        let bracket = bracket.filter(|bracket| !passes(cursor, &bracket.after, target));
        Ok(bracket.map(|bracket| self.arrive_at(cursor, bracket, &heading)))
    }

    /// Like [`Self::cross_over`], for a point that may lie on the junction itself. Its tangent is
    /// then any mix of the two paths', so the branch's own is taken from the chord.
    fn cross_at_foot(
        &mut self,
        cursor: &mut Cursor<P::State>,
        point: &Point<P::State>,
        target: f64,
    ) -> Option<Arrival> {
        let heading = self.corrector.unit(&cursor.point.tangent);
        let chord = self.corrector.unit(&point.position.minus(&cursor.point.position));
        let tangent = chord.times(2.0 * self.corrector.dot(&chord, &heading)).minus(&heading);
        if tangent.factor.abs() < LEVEL * heading.factor.abs() {
            self.cross_over(cursor, &Point { tangent, ..point.clone() }, target)
        } else {
            self.cross_over(cursor, point, target)
        }
    }

    /// Moves on to another path, if this branch ends on one before or about at `point`.
    fn cross_over(
        &mut self,
        cursor: &mut Cursor<P::State>,
        point: &Point<P::State>,
        target: f64,
    ) -> Option<Arrival> {
        if !self.settings.switch {
            return None;
        }
        let sides = self.corrector.crossing_path(&cursor.point, point);
        // If the load turns between them, they lie on this very branch, either side of a limit.
        let [start, end] = sides.filter(|[start, end]| !turns(start, end))?;
        // A stable path that ends must go on the way that the load is driven.
        if cursor.point.unstable == 0 && end.tangent.factor * cursor.sense < 0.0 {
            return None;
        }
        let heading = end.tangent.clone();
        let mut bracket = self
            .corrector
            .locate(&start, end)
            .filter(|bracket| !passes(cursor, &bracket.after, target))?;
        // So near the branch, the tangents would lead back on to it.
        (bracket.before.tangent, bracket.after.tangent) = (heading.clone(), heading.clone());
        cursor.step = cursor.step.max(FIRST_STEP);
        Some(self.arrive_at(cursor, bracket, &heading))
    }

    /// A step of about `length` that stops at the target and at the gauge, and its true length.
    fn attempt(
        &mut self,
        cursor: &Cursor<P::State>,
        heading: &Vector,
        mut length: f64,
        target: f64,
        retried: bool,
    ) -> (f64, Option<Point<P::State>>) {
        let (from, corrector) = (&cursor.point, &mut self.corrector);
        let gauge =
            corrector.problem.gauge(&from.state).filter(|&(value, within)| value < 1.0 - within);
        let mut gauged = false;
        if let Some((value, _)) = gauge {
            let ahead = corrector.problem.gauge(&corrector.moved(from, &heading.times(1e-4)).state);
            let distance = 1e-4 * (1.0 - value) / (ahead.map_or(value, |ahead| ahead.0) - value);
            gauged = distance > 0.0 && distance < length;
            length = if gauged { distance } else { length };
        }
        let to_target = (target - from.position.factor) / heading.factor;
        let mut lands =
            to_target > 0.0 && to_target < length * if retried || gauged { 1.0 } else { 1.25 };
        if lands {
            (length, gauged) = (to_target, false);
        } else if to_target > 0.0 && to_target < 2.0 * length && !gauged {
            length = 0.5 * to_target;
        }
        // A control that hardly advances along the path cannot fix a point on it.
        let advances = |control: &&Vector| {
            control.weigh(heading).abs() > 0.2 * control.weigh(&from.position).abs()
        };
        let control = self.settings.control.as_ref().filter(|_| !retried).filter(advances);
        // A level path is barely stable, so its pivots must come from very near it.
        let slope = heading.factor.abs() / cursor.scale.factor;
        let fresh = FRESH
            * if corrector.problem.is_smooth() { (5.0 * slope).clamp(0.01, 1.0) } else { 5.0 };
        let mut point = None;
        for _ in 0..8 {
            let predictor = heading.times(length);
            point = match control {
                _ if lands => corrector.land(from, heading, target, fresh),
                Some(control) => corrector.correct(from, &predictor, control, fresh),
                None => corrector.step_along(from, &predictor, fresh),
            };
            if let Some(beyond) = point.as_ref().filter(|point| passes(cursor, point, target)) {
                point = corrector.land(from, &beyond.position.minus(&from.position), target, fresh);
            }
            let reading = point
                .as_ref()
                .filter(|_| gauge.is_some())
                .and_then(|point| corrector.problem.gauge(&point.state));
            let Some(((before, _), (after, within))) = gauge.zip(reading) else { break };
            let short = gauged && (0.9..1.0 - within).contains(&after);
            if after <= before || !(short || after > 1.0 + within) {
                break;
            }
            length *= ((1.0 - before) / (after - before)).min(1.5);
            (lands, gauged) = (false, after < 1.1);
        }
        (length, point)
    }
}
