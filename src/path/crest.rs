//! The peak of the reaction to a prescribed motion. It is no event of the path, as the load factor
//! goes on and the structure stays stable, so a step could pass over it unseen.

use super::corrector::Corrector;
use super::{Point, Problem};

/// The share of the reaction by which its peak may lie above both ends of a step.
const MISSED: f64 = 1e-3;
/// The length over which the reaction's slope is taken, and the shortest step worth dividing.
const NUDGE: f64 = 1e-4;
const SHORTEST: f64 = 2e-3;

impl<P: Problem> Corrector<'_, P> {
    /// The share of a step at which the reaction peaks, if neither end is as good as the peak.
    pub fn missed_crest(
        &mut self,
        from: &Point<P::State>,
        to: &Point<P::State>,
        sense: f64,
    ) -> Option<f64> {
        if !self.problem.has_reaction() {
            return None;
        }
        let length = self.length(&to.position.minus(&from.position));
        let [start, rise] =
            self.reaction(from, sense).filter(|it| it[1] > 0.0 && length > SHORTEST)?;
        let [end, fall] = self.reaction(to, sense)?;
        let (rise, fall, allowed) =
            (rise * length, fall * length, MISSED * start.abs().max(end.abs()));
        if fall >= 0.0 {
            // It rises at both ends, but may have dipped between them.
            return (end < start - allowed).then_some(0.5);
        }
        // A curve that bends down lies below the crossing of its two tangents.
        let share = ((end - start - fall) / (rise - fall)).clamp(0.0, 1.0);
        let missed = if share == 0.0 { 0.25 * rise } else { start + share * rise - start.max(end) };
        (missed > allowed).then(|| share.clamp(0.2, 0.9))
    }

    /// The reaction at a point and its slope along the path, positive the way that it is driven.
    fn reaction(&mut self, point: &Point<P::State>, sense: f64) -> Option<[f64; 2]> {
        let ahead = self.moved(point, &self.unit(&point.tangent).times(NUDGE));
        let mut read = |at: &Point<P::State>| {
            self.problem.evaluate(&at.state, &point.state, false);
            Some(sense * self.problem.reaction(at)?)
        };
        let (here, there) = (read(point)?, read(&ahead)?);
        Some([here, (there - here) / NUDGE])
    }
}
