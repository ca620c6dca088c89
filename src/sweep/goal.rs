//! Solving for the value of one key at which a result reaches a target.

use super::outputs::RESULTS;
use super::values::tidy;
use crate::analysis::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::keys::alike;
use crate::rules::{between, positive, require, suggestion};
use schemars::JsonSchema;
use serde::Deserialize;

/// Results that are on the safe side below their target. The others are so above it.
const AT_MOST: [&str; 3] = ["utilisation", "last_max_displacement", "relative_slenderness"];
const MOST_TRIALS: usize = 40;

/// Finds, for each case, the value of a key at which a result reaches a target.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Solve")]
pub(super) struct Goal {
    /// A key path, such as `geometry.web.thickness`.
    pub key: String,
    /// Two values between which the answer lies.
    pub from: f64,
    to: f64,
    /// A column of results.csv, such as `utilisation`.
    result: String,
    /// Default 1.
    equals: Option<f64>,
    /// The share by which the result may miss that, on the safe side. Default 0.01.
    tolerance: Option<f64>,
}

impl Goal {
    pub fn check(&self) -> Result<()> {
        if !RESULTS.iter().any(|it| alike(it.0, &self.result)) {
            let hint = suggestion(&self.result, RESULTS.map(|it| it.0));
            return Err(Error::input("solve.result", format!("is no column of results{hint}")));
        }
        require(self.to != self.from, "solve.to", self.to, "other than `from`")?;
        positive("solve.equals", self.equals.unwrap_or(1.0))?;
        between("solve.tolerance", self.tolerance.unwrap_or(0.01), 1e-6, 0.2)
    }
}

pub(super) enum GoalStep {
    Try(f64),
    Found(f64),
    Missed(String),
}

/// False position with the Illinois rule. Strengths go nearly as powers of sizes, so it works on
/// logarithms.
pub(super) struct GoalSearch<'a> {
    goal: &'a Goal,
    /// The nearest trials on the unsafe and on the safe side: the value, and its margin.
    sides: [Option<[f64; 2]>; 2],
    /// The side of each trial, with its result.
    trials: Vec<(usize, f64)>,
}

impl<'a> GoalSearch<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        Self { goal, sides: [None; 2], trials: Vec::new() }
    }

    pub fn after(&mut self, value: f64, summary: &Summary) -> GoalStep {
        let Goal { key, result: name, .. } = self.goal;
        let read =
            RESULTS.iter().find(|it| alike(it.0, name)).and_then(|it| it.1(summary)?.as_f64());
        match read {
            // Zero has no logarithm, and is only very far from the target.
            Some(result) => self.next(value, result.max(1e-9 * self.goal.equals.unwrap_or(1.0))),
            None => GoalStep::Missed(format!("with {key} = {value} the case gives no {name}")),
        }
    }

    fn next(&mut self, value: f64, result: f64) -> GoalStep {
        let Goal { key, from, to, result: name, equals, tolerance } = self.goal;
        let (target, tolerance) = (equals.unwrap_or(1.0), tolerance.unwrap_or(0.01));
        let sense = if AT_MOST.iter().any(|it| alike(it, name)) { -1.0 } else { 1.0 };
        let (margin, allowed) = (sense * (result / target).ln(), tolerance.ln_1p());
        if (0.0..=allowed).contains(&margin) {
            return GoalStep::Found(value);
        }
        let side = usize::from(margin > 0.0);
        if let Some(other) = &mut self.sides[1 - side]
            && self.trials.last().is_some_and(|it| it.0 == side)
        {
            other[1] *= 0.5;
        }
        self.sides[side] = Some([value, margin - 0.5 * allowed]);
        self.trials.push((side, result));
        let [Some([unsafe_value, below]), Some([safe, above])] = self.sides else {
            return match self.trials[..] {
                [(_, first), _] => GoalStep::Missed(format!(
                    "{name} is {} with {key} = {from} and {} with {to}, so it does not pass \
                     {target} between them; widen solve.from and solve.to",
                    first as f32, result as f32
                )),
                _ => GoalStep::Try(*to),
            };
        };
        // The result may jump, as when the mesh or the governing mode changes.
        if (safe - unsafe_value).abs() <= 0.1 * tolerance * safe.abs().max(1e-3 * (to - from).abs())
        {
            return GoalStep::Found(safe);
        }
        if self.trials.len() == MOST_TRIALS {
            return GoalStep::Missed(format!(
                "{name} passes {target} between {key} = {unsafe_value} and {safe}, but was not found"
            ));
        }
        let share = below / (below - above);
        let next = match from * to > 0.0 {
            true => unsafe_value * (safe / unsafe_value).powf(share),
            false => unsafe_value + (safe - unsafe_value) * share,
        };
        GoalStep::Try(tidy(next).as_f64().unwrap_or(next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The value that is found, and the trials that it took.
    fn solve(name: &str, result: impl Fn(f64) -> f64) -> (Option<f64>, usize) {
        let (key, name) = ("t".into(), name.into());
        let goal = Goal { key, from: 1.0, to: 20.0, result: name, equals: None, tolerance: None };
        let (mut search, mut value) = (GoalSearch::new(&goal), goal.from);
        for count in 1.. {
            match search.next(value, result(value)) {
                GoalStep::Try(next) => value = next,
                GoalStep::Found(found) => return (Some(found), count),
                GoalStep::Missed(_) => return (None, count),
            }
        }
        unreachable!()
    }

    #[test]
    fn the_answer_is_on_the_safe_side_and_a_power_takes_three_trials() {
        let (found, count) = solve("utilisation", |t| 25.0 / (t * t));
        assert!(found.is_some_and(|it| (5.0..5.025).contains(&it)) && count == 3, "{found:?}");
        let (found, _) = solve("buckling_factor", |t| (t * t + 11.0) / 60.0);
        assert!(found.is_some_and(|it| (7.0..7.05).contains(&it)), "{found:?}");
    }

    #[test]
    fn a_jump_is_closed_in_on_and_a_range_with_no_answer_is_told() {
        let (found, _) = solve("utilisation", |t| if t < 6.0 { 1.3 } else { 0.8 });
        assert!(found.is_some_and(|it| (6.0..6.007).contains(&it)), "{found:?}");
        assert_eq!(solve("utilisation", |t| 0.5 / t), (None, 2));
    }
}
