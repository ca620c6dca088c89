//! Choosing each step, and what to do at a critical point.

use super::branch::FIRST_STEP;
use super::corrector::{Corrector, FRESH};
use super::critical::{Bracket, differ, turns};
use super::{Arrival, Critical, Point, Problem, Scale, Settings, Stall, Vector};
use serde::{Deserialize, Serialize};

/// The turn of the tangent in radians that a step aims at, and the most that it may have.
const TURN: f64 = 0.22;
const SHARPEST_TURN: f64 = 0.55;
const SHORTEST_STEP: f64 = 1e-6;
/// With plasticity a path has true corners, which a step this short may cross.
const CORNER: f64 = 0.02;
/// How many steps an unstable stretch may take to lead to a stable state.
const SCOUTING_STEPS: usize = 120;
const MOST_MODES: usize = 6;

/// All that the tracer needs to go on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cursor<S> {
    pub point: Point<S>,
    /// +1 if the load factor is being driven up, -1 if down.
    pub sense: f64,
    pub scale: Scale,
    step: f64,
    /// Set at a critical point that is not simply to be passed.
    fork: Option<Fork>,
    /// The load factor that the present unstable stretch is known to lead past.
    cleared_to: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Fork {
    /// Stability is lost along these modes.
    Unstable { modes: Vec<Vec<f64>>, is_limit: bool },
    /// This branch ends on another path, which lies this far off.
    Junction(Vector),
    /// What is stepped in turns back here.
    End,
}

impl<S> Cursor<S> {
    /// Whether the load is moving against the way that it is driven.
    pub fn is_falling(&self) -> bool {
        self.point.tangent.factor * self.sense < 0.0
    }
}

pub(crate) struct Tracer<'a, P> {
    corrector: Corrector<'a, P>,
    settings: &'a Settings,
    scouting: bool,
}

impl<'a, P: Problem> Tracer<'a, P> {
    pub fn new(problem: &'a mut P, settings: &'a Settings) -> Self {
        let scale = Scale { displacement: 1.0, factor: 1.0 };
        Self {
            corrector: Corrector { problem, scale, iterations: 0, effort: 0 },
            settings,
            scouting: false,
        }
    }

    pub fn iterations(&self) -> usize {
        self.corrector.iterations
    }

    /// A cursor at a state in equilibrium, which has come `position` from the unloaded one.
    /// `first_step` is the size of a change of load factor. The scale's factor is cut to the one
    /// that would cause its displacement.
    pub fn start(
        &mut self,
        state: P::State,
        position: Vector,
        mut scale: Scale,
        sense: f64,
        first_step: Option<f64>,
    ) -> Result<Cursor<P::State>, Stall> {
        scale.cover(self.corrector.problem.weights(), &position);
        let point = Point { state, position, tangent: Vector::default(), unstable: 0, work: 0.0 };
        let mut cursor =
            Cursor { point, sense: 0.0, scale, step: 0.0, fork: None, cleared_to: None };
        self.head(&mut cursor, sense)?;
        let response =
            self.corrector.length(&Vector { factor: 0.0, ..cursor.point.tangent.clone() });
        cursor.scale.factor =
            cursor.scale.factor.min(response.recip().max(cursor.point.position.factor.abs()));
        self.corrector.scale = cursor.scale;
        cursor.step =
            first_step.map_or(0.3, |step| step * self.corrector.length(&cursor.point.tangent));
        Ok(cursor)
    }

    /// Drives the load the other way from here, with the tangent of unloading.
    pub fn head(&mut self, cursor: &mut Cursor<P::State>, sense: f64) -> Result<(), Stall> {
        let (corrector, point) = (&mut self.corrector, &mut cursor.point);
        corrector.scale = cursor.scale;
        point.work = point.work.max(corrector.problem.evaluate(&point.state, &point.state, true));
        point.unstable = corrector.problem.factorize(0.0).ok_or(Stall::Diverged)?;
        point.tangent = corrector.load_rate().times(sense);
        (cursor.sense, cursor.fork, cursor.cleared_to) = (sense, None, None);
        Ok(())
    }

    /// Moves on by one point, but not past `target`, which may be infinite.
    pub fn advance(
        &mut self,
        cursor: &mut Cursor<P::State>,
        target: f64,
    ) -> Result<Arrival, Stall> {
        self.corrector.scale = cursor.scale;
        let arrival = match cursor.fork.take() {
            None => self.step(cursor, target),
            Some(Fork::End) => Err(Stall::ControlReverses),
            Some(Fork::Unstable { modes, is_limit }) => {
                self.leave(cursor, &modes, is_limit, target)
            }
            Some(Fork::Junction(offset)) => {
                let junction = self.corrector.moved(&cursor.point, &offset);
                match self
                    .corrector
                    .cross_over(&junction, cursor.sense)
                    .filter(|point| !passes(cursor, point, target))
                {
                    Some(point) => Ok(self.enter_branch(cursor, point)),
                    None => self.step(cursor, target),
                }
            }
        };
        if self.corrector.problem.interrupted() {
            return Err(Stall::Interrupted);
        }
        let arrival = arrival?;
        self.corrector.problem.commit(&mut cursor.point.state);
        cursor.scale.cover(self.corrector.problem.weights(), &cursor.point.position);
        if cursor.point.unstable == 0 {
            cursor
                .cleared_to
                .take_if(|factor| (cursor.point.position.factor - *factor) * cursor.sense > 0.0);
        }
        Ok(Arrival { landed: cursor.point.position.factor == target, ..arrival })
    }

    fn enter_branch(&self, cursor: &mut Cursor<P::State>, point: Point<P::State>) -> Arrival {
        (cursor.point, cursor.step) = (point, FIRST_STEP);
        Arrival { unstable: cursor.point.unstable, ..Arrival::default() }
    }

    /// The first step from where stability was lost: statically if that leads anywhere.
    fn leave(
        &mut self,
        cursor: &mut Cursor<P::State>,
        modes: &[Vec<f64>],
        is_limit: bool,
        target: f64,
    ) -> Result<Arrival, Stall> {
        let mut ahead = cursor.clone();
        let branch =
            if is_limit { None } else { self.corrector.branch_off(&cursor.point, modes, target) };
        let arrival = match branch {
            Some(point) => Ok(self.enter_branch(&mut ahead, point)),
            None => self
                .step(&mut ahead, target)
                .map(|arrival| Arrival { stayed: !is_limit, ..arrival }),
        };
        let smooth = self.corrector.problem.is_smooth();
        let reverses = !is_limit && self.reverses(&cursor.point, &ahead.point);
        let settled = arrival.is_ok() && ahead.point.unstable == 0 && !ahead.is_falling();
        let static_way = match &arrival {
            _ if settled || !smooth || self.scouting || cursor.cleared_to.is_some() => true,
            Ok(arrival) if !arrival.stayed && !reverses => {
                ahead.cleared_to =
                    self.settings.seek_stability.then_some(cursor.point.position.factor);
                !self.settings.seek_stability || self.leads_to_stability(ahead.clone(), target)
            }
            _ => false,
        };
        if static_way {
            *cursor = ahead;
            return if reverses { Err(Stall::ControlReverses) } else { arrival };
        }
        // A little past the critical load, so that the state left behind is no longer at rest.
        let beyond = cursor.point.position.factor + 0.005 * cursor.scale.factor * cursor.sense;
        let factor = if (target - beyond) * cursor.sense < 0.0 { target } else { beyond };
        self.corrector.scale = cursor.scale;
        let mut point =
            self.corrector.settle(&cursor.point, &modes[0], factor).ok_or(Stall::NoStableState)?;
        point.tangent = point.tangent.times(point.tangent.factor.signum() * cursor.sense);
        Ok(Arrival { jump: true, ..self.enter_branch(cursor, point) })
    }

    /// Runs ahead without a record. The real cursor then takes the very same steps.
    fn leads_to_stability(&mut self, mut scout: Cursor<P::State>, target: f64) -> bool {
        let (start, scale, mut astray) = (scout.point.position.factor, scout.scale.factor, 0);
        self.scouting = true;
        for _ in 0..SCOUTING_STEPS {
            let Ok(arrival) = self.advance(&mut scout, target) else { break };
            // A stretch with several unstable modes, or far into the opposite load, seldom recovers.
            astray += usize::from(scout.point.unstable > 1) * scout.point.unstable;
            let reversed = (start - scout.point.position.factor) * scout.sense > 2.5 * scale;
            if scout.cleared_to.is_none() || arrival.landed || astray > 40 || reversed {
                break;
            }
        }
        self.scouting = false;
        scout.cleared_to.is_none()
    }

    fn reverses(&self, from: &Point<P::State>, to: &Point<P::State>) -> bool {
        self.settings.control.as_ref().is_some_and(|control| {
            let [before, after] =
                [from, to].map(|point| control.weigh(&self.corrector.unit(&point.tangent)));
            before * after < 0.0
                && before.abs().min(after.abs()) > 1e-6 * before.abs().max(after.abs())
        })
    }

    /// One step along the present branch, shortened until it can be trusted.
    fn step(&mut self, cursor: &mut Cursor<P::State>, target: f64) -> Result<Arrival, Stall> {
        let smooth = self.corrector.problem.is_smooth();
        let heading = self.corrector.unit(&cursor.point.tangent);
        let longest = (self.settings.longest_load_step / heading.factor.abs()).min(if smooth {
            0.6
        } else {
            0.35
        });
        let (mut length, mut retried) = (cursor.step.min(longest), false);
        while length > SHORTEST_STEP && !self.corrector.problem.interrupted() {
            let (taken, point) = self.attempt(cursor, &heading, length, target, retried);
            let Some(point) = point else {
                (length, retried) = (0.4 * taken, true);
                continue;
            };
            let (from, corrector) = (&cursor.point, &self.corrector);
            let chord = point.position.minus(&from.position);
            let turn = corrector
                .angle(&heading, &point.tangent)
                .max(2.0 * corrector.angle(&heading, &chord));
            let may_be_sharp = taken < if smooth { 1e-4 } else { CORNER };
            // A plastic structure can always unload elastically, which is not the way on.
            let unloads = !smooth
                && point.unstable == 0
                && point.tangent.factor * cursor.sense < 0.0
                && chord.factor * cursor.sense < 0.0;
            if (turn > SHARPEST_TURN && !may_be_sharp) || (unloads && taken > 0.01 * CORNER) {
                (length, retried) = (taken * (TURN / turn).clamp(0.25, 0.5), true);
                continue;
            }
            let easy = if smooth { 4.0 } else { 6.0 } / corrector.effort as f64;
            let growth = (TURN / turn).min(easy.sqrt()).clamp(0.5, if retried { 1.0 } else { 2.0 });
            let next = (growth * taken)
                .max(if growth >= 1.0 { length } else { 0.0 })
                .max(if smooth { 0.0 } else { 0.5 * CORNER });
            let arrival = if !differ(from, &point) {
                if self.reverses(from, &point) {
                    if taken < CORNER {
                        return Err(Stall::ControlReverses);
                    }
                    (length, retried) = (0.5 * taken, true);
                    continue;
                }
                cursor.point = point;
                Arrival { unstable: cursor.point.unstable, ..Arrival::default() }
            } else if !smooth && from.unstable > 0 && point.unstable > 0 && !turns(from, &point) {
                self.arrive_at(cursor, Bracket { before: from.clone(), after: point })
            } else if let Some(bracket) = self.corrector.locate(from, point) {
                self.arrive_at(cursor, bracket)
            } else {
                (length, retried) = (0.5 * taken, true);
                continue;
            };
            cursor.step = next;
            return Ok(arrival);
        }
        Err(Stall::Diverged)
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
        let mut point = None;
        for _ in 0..8 {
            let predictor = heading.times(length);
            // A control that hardly advances along the path cannot fix a point on it.
            let control = self.settings.control.as_ref().filter(|control| {
                !retried
                    && control.weigh(heading).abs() > 0.2 * control.weigh(&from.position).abs()
                    && control.weigh(heading) != 0.0
            });
            point = match control {
                _ if lands => corrector.land(from, heading, target),
                Some(control) => corrector.correct(from, &predictor, control, FRESH),
                None => corrector.step_along(from, &predictor, FRESH),
            };
            if let Some(beyond) = point.as_ref().filter(|point| passes(cursor, point, target)) {
                point = corrector.land(from, &beyond.position.minus(&from.position), target);
            }
            let readings =
                gauge.zip(point.as_ref().and_then(|point| corrector.problem.gauge(&point.state)));
            match readings {
                Some(((before, _), (after, within)))
                    if after > before
                        && (after > 1.0 + within
                            || (gauged && after < 1.0 - within && after > 0.9)) =>
                {
                    length *= ((1.0 - before) / (after - before)).min(1.5);
                    (lands, gauged) = (false, after < 1.1);
                }
                _ => break,
            }
        }
        (length, point)
    }

    /// Puts the cursor just past a critical point, and notes what is to be decided there.
    fn arrive_at(
        &mut self,
        cursor: &mut Cursor<P::State>,
        Bracket { before, mut after }: Bracket<P::State>,
    ) -> Arrival {
        let change = before.unstable.abs_diff(after.unstable);
        let (is_limit, multiplicity) = (turns(&before, &after) && change > 0, change.max(1));
        let modes = self.corrector.softest_modes(multiplicity.min(MOST_MODES), 5).0;
        let smooth = self.corrector.problem.is_smooth();
        cursor.fork = if self.reverses(&before, &after) {
            Some(Fork::End)
        } else if !self.settings.switch {
            None
        } else if change == 0 && smooth {
            Some(Fork::Junction(before.position.minus(&after.position).times(0.5)))
        } else {
            (before.unstable == 0 && change > 0)
                .then(|| Fork::Unstable { modes: modes.clone(), is_limit })
        };
        // So near a bifurcation the tangent may be mostly rounding along the mode.
        if smooth
            && !turns(&before, &after)
            && self.corrector.angle(&after.tangent, &cursor.point.tangent) > SHARPEST_TURN
        {
            after.tangent.clone_from(&cursor.point.tangent);
        }
        let unstable = before.unstable.min(after.unstable);
        cursor.point = after;
        Arrival {
            critical: Some(Critical { is_limit, modes, multiplicity }),
            unstable,
            ..Arrival::default()
        }
    }
}

/// Whether the target lies strictly between the cursor and a point.
fn passes<S>(cursor: &Cursor<S>, point: &Point<S>, target: f64) -> bool {
    (cursor.point.position.factor - target) * (point.position.factor - target) < 0.0
}
