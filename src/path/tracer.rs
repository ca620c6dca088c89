//! Moving the cursor on, and what to do at a critical point.

use super::branch::FIRST_STEP;
use super::corrector::Corrector;
use super::critical::{Bracket, turns};
use super::stepping::{SHARPEST_TURN, SHORTEST_STEP};
use super::{Arrival, Critical, Point, Problem, Scale, Settings, Stall, Vector};
use serde::{Deserialize, Serialize};

/// How many steps an unstable stretch may take to lead to a stable state.
const SCOUTING_STEPS: usize = 120;
const MOST_MODES: usize = 6;
/// How many times the points in touch are found anew before a path sets out, and the share by
/// which its heading may then still change.
const MOST_TOUCHINGS: usize = 30;
const SETTLED_HEADING: f64 = 0.01;
/// The length of path within which a jump is a local snap, and no collapse.
const LOCAL_SNAP: f64 = 0.2;

/// All that the tracer needs to go on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cursor<S> {
    pub point: Point<S>,
    /// +1 if the load factor is being driven up, -1 if down.
    pub sense: f64,
    pub scale: Scale,
    pub(super) step: f64,
    /// Set at a critical point that is not simply to be passed.
    fork: Option<Fork>,
    /// The load factor that the present unstable stretch is known to lead past.
    cleared_to: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Fork {
    /// Stability is lost along these modes.
    Unstable { modes: Vec<Vec<f64>>, is_limit: bool },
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
    pub(super) corrector: Corrector<'a, P>,
    pub(super) settings: &'a Settings,
    scouting: bool,
}

impl<'a, P: Problem> Tracer<'a, P> {
    pub fn new(problem: &'a mut P, settings: &'a Settings) -> Self {
        let scale = Scale { displacement: 1.0, factor: 1.0, work: 0.0 };
        Self {
            corrector: Corrector { problem, scale, iterations: 0, effort: 0, peeling: 0 },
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
        let response = self.corrector.motion(&cursor.point.tangent);
        cursor.scale.factor =
            cursor.scale.factor.min(response.recip().max(cursor.point.position.factor.abs()));
        // Bending is judged beside all the work that the structure would store at that factor.
        let mut ahead =
            self.corrector.moved(&cursor.point, &cursor.point.tangent.times(cursor.scale.factor));
        ahead.work = self.corrector.problem.evaluate(&ahead.state, &cursor.point.state, false);
        let bending = self.corrector.problem.bending_work(&ahead);
        cursor.scale.work = cursor.scale.work.max(cursor.point.work).max(ahead.work).max(bending);
        self.corrector.scale = cursor.scale;
        let per_factor = self.corrector.length(&cursor.point.tangent);
        cursor.step = first_step.map_or(0.3, |step| (step * per_factor).max(10.0 * SHORTEST_STEP));
        Ok(cursor)
    }

    /// Drives the load the other way from here, with the tangent of unloading.
    pub fn head(&mut self, cursor: &mut Cursor<P::State>, sense: f64) -> Result<(), Stall> {
        let (corrector, point) = (&mut self.corrector, &mut cursor.point);
        corrector.scale = cursor.scale;
        point.work = point.work.max(corrector.problem.evaluate(&point.state, &point.state, true));
        point.unstable = corrector.problem.factorize(0.0).ok_or(Stall::Diverged)?;
        point.tangent = corrector.load_rate().times(sense);
        // What just touches an obstacle either presses on it or leaves it. That is the same for a
        // step of any length, so no shortening would mend a heading that has it wrong.
        for _ in 0..if corrector.problem.just_touches(&point.state) { MOST_TOUCHINGS } else { 0 } {
            let ahead = corrector.moved(point, &corrector.unit(&point.tangent).times(1e-12));
            corrector.problem.evaluate(&ahead.state, &point.state, true);
            point.unstable = corrector.problem.factorize(0.0).ok_or(Stall::Diverged)?;
            let before = std::mem::replace(&mut point.tangent, corrector.load_rate().times(sense));
            let change = corrector.motion(&point.tangent.minus(&before));
            if change <= SETTLED_HEADING * corrector.motion(&point.tangent) {
                break;
            }
        }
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
        };
        let arrival = match arrival {
            Err(Stall::Diverged) if self.may_snap(cursor) => {
                self.jump(cursor, None, target, LOCAL_SNAP).ok_or(Stall::Diverged)
            }
            other => other,
        };
        if self.corrector.problem.interrupted() {
            return Err(Stall::Interrupted);
        }
        let arrival = arrival?;
        self.corrector.problem.commit(&mut cursor.point.state);
        self.cover(cursor);
        if cursor.point.unstable == 0 && !cursor.is_falling() {
            cursor
                .cleared_to
                .take_if(|factor| (cursor.point.position.factor - *factor) * cursor.sense > 0.0);
        }
        Ok(Arrival { landed: cursor.point.position.factor == target, ..arrival })
    }

    fn cover(&mut self, cursor: &mut Cursor<P::State>) {
        self.corrector.scale = cursor.scale;
        self.corrector.cover(&cursor.point);
        cursor.scale = self.corrector.scale;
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
        let necks = !is_limit && self.corrector.problem.necks(&cursor.point.state, &modes[0]);
        let branch = if is_limit || necks {
            None
        } else {
            self.corrector.branch_off(&cursor.point, modes, target)
        };
        // Without a potential, an unstable branch tells nothing and no energy leads a jump.
        let has_potential = self.corrector.problem.has_potential();
        let arrival = match branch.filter(|point| has_potential || point.unstable == 0) {
            Some(point) => Ok(self.enter_branch(&mut ahead, point)),
            None => self.step(&mut ahead, target).map(|arrival| Arrival {
                stayed: !is_limit,
                necks,
                ..arrival
            }),
        };
        let smooth = self.corrector.problem.is_smooth();
        let reverses = !is_limit && self.reverses(&cursor.point, &ahead.point);
        let settled = arrival.is_ok() && ahead.point.unstable == 0 && !ahead.is_falling();
        let static_way = match &arrival {
            _ if settled || !smooth || self.scouting || cursor.cleared_to.is_some() => true,
            Ok(arrival) if arrival.stayed && !has_potential => true,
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
        self.jump(cursor, Some(&modes[0]), target, f64::INFINITY).ok_or(Stall::NoStableState)
    }

    /// One small buckle of a large structure may snap within less than a rough path can resolve.
    fn may_snap(&self, cursor: &Cursor<P::State>) -> bool {
        let problem = &self.corrector.problem;
        self.settings.switch
            && !problem.is_smooth()
            && problem.has_potential()
            && !cursor.is_falling()
    }

    /// Moves to a stable state at a slightly higher load, if there is one within `reach`.
    fn jump(
        &mut self,
        cursor: &mut Cursor<P::State>,
        mode: Option<&[f64]>,
        target: f64,
        reach: f64,
    ) -> Option<Arrival> {
        // A little past the critical load, so that the state left behind is no longer at rest.
        let beyond = cursor.point.position.factor + 0.005 * cursor.scale.factor * cursor.sense;
        let factor = if (target - beyond) * cursor.sense < 0.0 { target } else { beyond };
        self.corrector.scale = cursor.scale;
        let mut point = self.corrector.settle(&cursor.point, mode, factor, reach)?;
        point.tangent = point.tangent.times(point.tangent.factor.signum() * cursor.sense);
        Some(Arrival { jump: true, ..self.enter_branch(cursor, point) })
    }

    /// Runs ahead without a record. The real cursor then takes the very same steps.
    fn leads_to_stability(&mut self, mut scout: Cursor<P::State>, target: f64) -> bool {
        let (start, scale, mut astray) = (scout.point.position.factor, scout.scale.factor, 0);
        self.scouting = true;
        for _ in 0..SCOUTING_STEPS {
            let Ok(arrival) = self.advance(&mut scout, target) else { break };
            // A stretch with several unstable modes, or far into the opposite load, seldom
            // recovers.
            astray += usize::from(scout.point.unstable > 1) * scout.point.unstable;
            let reversed = (start - scout.point.position.factor) * scout.sense > 2.5 * scale;
            // A stable path that runs against the load can only lead back to where it came from.
            let retraces = scout.point.unstable == 0 && scout.is_falling();
            if scout.cleared_to.is_none() || arrival.landed || astray > 40 || reversed || retraces {
                break;
            }
        }
        self.scouting = false;
        scout.cleared_to.is_none()
    }

    pub(super) fn reverses(&self, from: &Point<P::State>, to: &Point<P::State>) -> bool {
        self.settings.control.as_ref().is_some_and(|control| {
            let [before, after] =
                [from, to].map(|point| control.weigh(&self.corrector.unit(&point.tangent)));
            before * after < 0.0
                && before.abs().min(after.abs()) > 1e-6 * before.abs().max(after.abs())
        })
    }

    /// Puts the cursor just past a critical point, and notes what is to be decided there.
    /// `heading` is the way that the path ran a little earlier.
    pub(super) fn arrive_at(
        &mut self,
        cursor: &mut Cursor<P::State>,
        Bracket { before, mut after }: Bracket<P::State>,
        heading: &Vector,
    ) -> Arrival {
        let change = before.unstable.abs_diff(after.unstable);
        let (is_limit, multiplicity) = (turns(&before, &after) && change > 0, change.max(1));
        let modes = self.corrector.softest_modes(multiplicity.min(MOST_MODES), 5).0;
        let smooth = self.corrector.problem.is_smooth();
        cursor.fork = if self.reverses(&before, &after) {
            Some(Fork::End)
        } else if !self.settings.switch {
            None
        } else {
            (before.unstable == 0 && change > 0)
                .then(|| Fork::Unstable { modes: modes.clone(), is_limit })
        };
        // So near a bifurcation the tangent may be mostly rounding along the mode.
        if smooth
            && !turns(&before, &after)
            && self.corrector.angle(&after.tangent, heading) > SHARPEST_TURN
        {
            after.tangent.clone_from(heading);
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
