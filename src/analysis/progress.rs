//! How far a path has come, what it has met, and whether it is at its end.

use super::measure::Measure;
use super::options::{BranchRule, PathOptions, StepControl};
use super::summary::{CriticalKind, CriticalPoint, FirstYield, MeshCheck, Peak, Status, Step};
use crate::model::{Model, Ramp, State};
use crate::path::{Cursor, Stall};
use crate::warning::{Warning, warning};
use serde::{Deserialize, Serialize};

/// The fall from its peak at which a collapse analysis has clearly passed it.
const CLEAR_DROP: f64 = 0.05;
/// The same for a cylinder, whose falling branch meets one bifurcation after another.
const SHELL_DROP: f64 = 0.01;
/// On a plateau this slight a fall will do, at so many times the displacement of the peak.
const SLIGHT_DROP: f64 = 0.002;
const FAR_PAST: f64 = 4.0;
/// The fall at which a collapse analysis gives up a load factor above its peak.
const HOPELESS_DROP: f64 = 0.2;
/// Until this much plastic strain, a fall of the load may be an elastic snap that recovers.
const YIELDED: f64 = 0.002;
/// So may one that multiplies the plastic strain and work by less than this, down to that drop.
const FLOW: f64 = 1.1;
const DEEPEST_SNAP: f64 = 0.5;
/// Beyond this a metal may tear, and a hinge is too sharp for a shell.
const GREATEST_PLASTIC_STRAIN: f64 = 0.3;
/// A fall by less than this share may be only what the iterations left over.
const NOISE: f64 = 1e-4;
/// A bifurcation is located a little high, so a stable branch may start this share below it.
const OVERSHOOT: f64 = 5e-3;
/// At this plastic strain a peak begins to depend on the mesh and on the end of the yield curve.
const LARGE_PLASTIC_STRAIN: f64 = 0.1;
/// Two limit points are one if their loads, and their displacements, differ by less than these shares.
const SAME_POINT: [f64; 2] = [2e-4, 5e-3];
const MOST_STEPS_A_RAMP: usize = 1000;

/// All that the solver needs to go on from a step exactly as if it had never stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub(super) cursor: Cursor<State>,
    pub(super) progress: Progress,
    /// Stress times strain over the structure, by which to tell that the state is read as meant.
    pub(super) energy: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Progress {
    /// The ramp that the last step belongs to, and how many steps that ramp has had.
    #[serde(rename = "leg")]
    pub ramp: usize,
    #[serde(rename = "leg_steps")]
    pub ramp_steps: usize,
    pub critical_points: Vec<CriticalPoint>,
    pub peak: Option<Peak>,
    /// The first maximum of the load or the step before the first jump, whichever came sooner.
    #[serde(default)]
    first_limit: Option<usize>,
    pub first_yield: Option<FirstYield>,
    /// Of the last step, while nothing has yielded.
    pub utilisation: f64,
    pub beyond_yield: Option<String>,
    pub warnings: Vec<Warning>,
    /// The supports and loads that the audit has warned of.
    #[serde(default)]
    pub doubted: Vec<String>,
    /// The load of the last step, positive the way that it is driven.
    level: Option<f64>,
    /// The step and the level that the load last rose to, until it has plainly fallen from there.
    summit: Option<(usize, f64)>,
    /// The level of the peak, and whether the load has been driven the same way since.
    peak_level: (f64, bool),
    #[serde(default)]
    pub mesh_check: MeshCheck,
    /// Set by the step that meets a rule.
    pub ending: Option<(Status, Option<String>)>,
}

/// How the last step stands to the peak.
struct Fall {
    /// Its load factor, for messages.
    at: f32,
    /// The share of the peak by which the load has fallen.
    drop: f64,
    /// Whether it has yielded enough for the usual rules to apply.
    yielded: bool,
    /// Whether the fall is plastic, and no snap from which it may recover.
    collapsing: bool,
    far_past: bool,
    /// Whether a force has fallen beyond hope. A prescribed motion goes on whatever its reaction does.
    gives_way: bool,
    at_strain_limit: bool,
}

impl Checkpoint {
    /// Whether one read from elsewhere has the sizes of this structure and its loading history.
    pub(super) fn has_sizes_of(&self, model: &Model) -> bool {
        let point = &self.cursor.point;
        model.fits(&point.state)
            && point.position.unknowns.len() == model.size()
            && self.progress.ramp < model.ramps.len()
    }
}

impl Progress {
    pub fn unloaded(model: &Model) -> Self {
        let state = model.unloaded();
        let residual = model.utilisation(&state, &model.deformation(&state));
        Self { utilisation: residual.map_or(0.0, |highest| highest.ratio), ..Self::default() }
    }

    /// The load is about to be driven another way, so what follows is no fall from a peak.
    pub fn turn(&mut self) {
        (self.level, self.summit, self.peak_level.1) = (None, None, false);
    }

    /// Other loads are about to be scaled, whose level says nothing beside that of the last.
    pub fn change_loads(&mut self) {
        self.peak_level.0 = 0.0;
    }

    /// Notes a step from which the structure could not carry more without a snap.
    pub fn note_limit(&mut self, step: usize) {
        self.first_limit.get_or_insert(step);
    }

    /// The first limit, if it is another than the peak and comes before it.
    pub fn earlier_limit(&self, steps: &[Step], measures: &[Measure]) -> Option<Peak> {
        let (first, peak) = self.first_limit.zip(self.peak.as_ref().map(|peak| peak.step))?;
        let [from, to] = [first, peak].map(|step| &steps[step]);
        let [low, high] = [from, to].map(|step| measures[step.stage].of_step(step));
        let differs = from.stage != to.stage || (high - low).abs() > OVERSHOOT * high.abs();
        (first < peak && differs).then(|| Peak::at(steps, first))
    }

    /// Takes in the level of the last of the steps.
    pub fn watch_peak(&mut self, steps: &[Step], level: f64) {
        let rose = self.level.replace(level).is_none_or(|before| level > before);
        let branches = |step: usize| {
            let at = |point: &CriticalPoint| {
                point.step == step && point.kind == CriticalKind::Bifurcation
            };
            steps[steps.len() - 1].stable && self.critical_points.iter().any(at)
        };
        let noise =
            if self.summit.is_some_and(|(step, _)| branches(step)) { OVERSHOOT } else { NOISE };
        if rose && self.summit.is_none_or(|(_, top)| level > top) {
            self.summit = Some((steps.len() - 1, level));
        } else if let Some((step, top)) =
            self.summit.take_if(|(_, top)| level < *top - noise * top.abs())
        {
            self.claim_peak(steps, step, top);
        }
    }

    pub fn claim_peak(&mut self, steps: &[Step], step: usize, level: f64) {
        if level > self.peak_level.0 {
            self.note_limit(step);
            self.peak = Some(Peak::at(steps, step));
            self.peak_level = (level, true);
        }
    }

    /// The share of the peak by which the load has fallen since.
    pub fn drop(&self) -> f64 {
        self.level
            .filter(|_| self.peak_level.1)
            .map_or(0.0, |level| 1.0 - level / self.peak_level.0)
    }

    /// Whether the load has fallen so far that the peak is the strength, whatever follows.
    pub fn has_collapsed(&self) -> bool {
        self.drop() >= HOPELESS_DROP && self.first_yield.is_some()
    }

    /// Whether the last step is a limit point that the path has passed before, with no flow between.
    fn has_looped(&self, steps: &[Step]) -> bool {
        let limits = self.critical_points.iter().filter(|point| point.kind == CriticalKind::Limit);
        let mut limits = limits.rev().map(|point| (point.step, &steps[point.step]));
        let Some((_, last)) = limits.next().filter(|last| last.0 + 1 == steps.len()) else {
            return false;
        };
        let near = |a: f64, b: f64, share: f64| (a - b).abs() <= share * a.abs();
        // The one before is the other end of a snap, which may be as small as it likes.
        limits.skip(1).any(|(_, earlier)| {
            earlier.dissipated_energy == last.dissipated_energy
                && near(earlier.load_factor, last.load_factor, SAME_POINT[0])
                && near(earlier.load_displacement, last.load_displacement, SAME_POINT[1])
                && near(earlier.max_displacement, last.max_displacement, SAME_POINT[1])
        })
    }

    /// The rule that the last step meets, if any.
    pub fn rule_met(
        &self,
        options: &PathOptions,
        ramp: &Ramp,
        measure: &Measure,
        steps: &[Step],
    ) -> Option<(Status, Option<String>)> {
        let fall = self.fall(options, measure, steps)?;
        let completed =
            self.completion(options, ramp, &fall, steps).map(|why| (Status::Completed, Some(why)));
        completed
            .or_else(|| Some((Status::Failed, Some(self.failure(options, ramp, &fall, steps)?))))
    }

    fn fall(&self, options: &PathOptions, measure: &Measure, steps: &[Step]) -> Option<Fall> {
        let (last, drop) = (steps.last()?, self.drop());
        let plastic_strain = last.max_plastic_strain.unwrap_or(0.0);
        let peak = self.peak.as_ref().map(|peak| &steps[peak.step]);
        let travels = |peak: &Step| measure.travel(last) / measure.travel(peak);
        let yielded = plastic_strain > YIELDED && options.stop.drop.is_none();
        // A small buckle that snaps takes the load down and up again with next to no more yield.
        let flows = peak.is_some_and(|peak| {
            let grown = |of: fn(&Step) -> Option<f64>| of(last) > of(peak).map(|it| FLOW * it);
            grown(|step| step.max_plastic_strain) || grown(|step| step.dissipated_energy)
        });
        Some(Fall {
            at: last.load_factor as f32,
            drop,
            yielded,
            collapsing: yielded && self.summit.is_none() && (flows || drop >= DEEPEST_SNAP),
            far_past: drop > SLIGHT_DROP
                && peak.is_some_and(|peak| {
                    peak.loads.len() == last.loads.len() && travels(peak) > FAR_PAST
                }),
            gives_way: drop >= HOPELESS_DROP
                && measure.has_force()
                && peak.is_some_and(|peak| last.load_factor / peak.load_factor < 1.0 - OVERSHOOT),
            at_strain_limit: plastic_strain > GREATEST_PLASTIC_STRAIN,
        })
    }

    /// Why the path has done what was asked, if it has.
    fn completion(
        &self,
        options: &PathOptions,
        ramp: &Ramp,
        fall: &Fall,
        steps: &[Step],
    ) -> Option<String> {
        let Fall { at, drop, .. } = *fall;
        let bifurcates = |point: &CriticalPoint| {
            point.kind == CriticalKind::Bifurcation && point.step + 1 == steps.len()
        };
        let open_ended =
            fall.yielded && ramp.to.is_infinite() && options.stop.displacement.is_none();
        if options.on_bifurcation == BranchRule::Stop
            && self.critical_points.last().is_some_and(bifurcates)
        {
            Some(format!("stopped at the bifurcation at load factor {at}"))
        } else if options.stop.drop.is_some_and(|most| drop >= most)
            || (options.stop.at_first_fall && drop >= SHELL_DROP)
            || (open_ended && fall.collapsing && (drop >= CLEAR_DROP || fall.far_past))
        {
            Some(format!("stopped with the load {:.1} % below its peak", 100.0 * drop))
        } else if ramp.to.is_infinite()
            && self.peak_level.1
            && options.stop.peak_above.is_some_and(|load| self.peak_level.0 > load)
        {
            Some("stopped at its peak, which is above that of another trial".into())
        } else if open_ended && fall.at_strain_limit && drop >= 0.0 && self.peak_level.1 {
            Some(format!(
                "stopped at the limit of plastic strain, {GREATEST_PLASTIC_STRAIN}, beyond what \
                 the shell can model; the load was then {:.1} % below its peak",
                100.0 * drop
            ))
        } else if options.stop.steps.is_some_and(|most| steps.len() >= most) {
            Some(format!("stopped after {} steps, at load factor {at}", steps.len()))
        } else {
            None
        }
    }

    /// Why the path cannot do what was asked, if it cannot.
    fn failure(
        &self,
        options: &PathOptions,
        ramp: &Ramp,
        fall: &Fall,
        steps: &[Step],
    ) -> Option<String> {
        let at = fall.at;
        if fall.collapsing && ramp.to.is_finite() && fall.gives_way {
            Some(format!(
                "the structure collapses below the load factor {} that was asked for; leave out \
                 `load_factors` to end after the peak",
                ramp.to
            ))
        } else if fall.at_strain_limit {
            let end = if fall.drop < 0.0 {
                "the load has risen again above its peak, so judge it by a limit on displacement"
            } else if self.peak.is_some() {
                "end the path sooner with a `stop` rule"
            } else {
                "the load has passed no peak, so judge it by a limit on displacement, or by a lower \
                 `design.strain_limit`"
            };
            Some(format!(
                "at load factor {at} the plastic strain has passed {GREATEST_PLASTIC_STRAIN}, \
                 beyond what the shell can model; {end}"
            ))
        } else if options.stop.steps.is_some() {
            None
        } else if ramp.to.is_infinite() && self.has_looped(steps) {
            Some(format!(
                "the path has come back to its limit point at load factor {at}, so the structure \
                 snaps from there to a shape that no static path leads to; take that as its \
                 limit, or add an imperfection of another shape"
            ))
        } else {
            (self.ramp_steps >= MOST_STEPS_A_RAMP).then(|| {
                format!(
                    "{MOST_STEPS_A_RAMP} steps led only to load factor {at}; allow more with \
                     `stop.steps`, or add an imperfection to choose a branch"
                )
            })
        }
    }
}

/// Why the path ended at a load factor, and what to change.
pub(super) fn explain(
    stall: Stall,
    options: &PathOptions,
    factor: f64,
) -> (Status, Option<String>) {
    let at = factor as f32;
    let message = match stall {
        Stall::Interrupted => {
            return (Status::Interrupted, Some(format!("interrupted at load factor {at}")));
        }
        Stall::Diverged => {
            format!(
                "no step converges beyond load factor {at}; try a finer mesh or a small \
                 imperfection, and check the supports"
            )
        }
        Stall::NoStableState => {
            format!(
                "stability is lost at load factor {at} and no stable state was found at that \
                 load; to follow the falling path, end it by a `stop` rule instead of \
                 `load_factors`"
            )
        }
        Stall::ControlReverses if options.control == StepControl::Load => {
            format!(
                "the load passes a limit at load factor {at}, which load control cannot follow; \
                 use \"control\": \"arc-length\""
            )
        }
        Stall::ControlReverses => {
            format!(
                "the path snaps back at load factor {at}, which displacement control cannot \
                 follow; use \"control\": \"arc-length\""
            )
        }
    };
    (Status::Failed, Some(message))
}

/// A warning if a path left its first bifurcation along tied modes, and then met trouble. A round
/// tube's buckle may lie at any angle, and the pivot of turning it is mere rounding.
pub(super) fn tied_modes(
    steps: &[Step],
    points: &[CriticalPoint],
    options: &PathOptions,
    status: Status,
) -> Option<Warning> {
    let (first, later) = points.split_first()?;
    let yielded = steps[first.step].max_plastic_strain.is_some_and(|strain| strain > 0.0);
    // Yield ties modes that have nothing to do with each other.
    let tied = first.kind == CriticalKind::Bifurcation && first.multiplicity > 1 && !yielded;
    let troubled = !later.is_empty() || status != Status::Completed;
    (tied && troubled && options.on_bifurcation == BranchRule::Switch).then(|| {
        warning!(
            "tied-modes",
            "{} modes buckle together at load factor {}; if they are one shape at different \
             angles, as in a round tube, the later critical points, jumps and peak are false, so \
             add an imperfection or model a part between planes of symmetry",
            first.multiplicity,
            first.load_factor as f32
        )
    })
}

/// What the reader must know of the stability of the steps.
pub(super) fn stability_warnings(steps: &[Step], peak: Option<&Peak>) -> Vec<Warning> {
    // The falling branch of a collapse is unstable as a matter of course.
    let rising = &steps[..peak
        .filter(|peak| peak.max_plastic_strain.is_some())
        .map_or(steps.len(), |peak| peak.step)];
    let mut warnings = Vec::new();
    let large =
        peak.and_then(|peak| peak.max_plastic_strain).filter(|&it| it > LARGE_PLASTIC_STRAIN);
    warnings.extend(large.map(|strain| {
        warning!(
            "large-strain",
            "the plastic strain at the peak is {strain:.2}, so the peak depends on the hardening \
             and on the mesh there; check both, and spread any concentrated load"
        )
    }));
    for stretch in
        rising.chunk_by(|a, b| a.stable == b.stable).filter(|stretch| !stretch[0].stable).take(5)
    {
        let [first, last] =
            [&stretch[0], &stretch[stretch.len() - 1]].map(|step| step.load_factor as f32);
        let span = match stretch.len() {
            1 => format!("at load factor {first}"),
            steps => format!("for {steps} steps, from load factor {first} to {last}"),
        };
        warnings.push(warning!(
            "unstable-path",
            "the path is unstable {span}; under held loads the structure would not stay on it"
        ));
    }
    for pair in steps.windows(2).filter(|pair| pair[1].jump) {
        let [at, from, to] =
            [pair[1].load_factor, pair[0].max_displacement, pair[1].max_displacement]
                .map(|it| it as f32);
        let doubt = if to > 1.5 * from {
            "it may have collapsed and passed through itself, so look at the shape"
        } else {
            "inertia may carry a real one further"
        };
        warnings.push(warning!(
            "jump",
            "at load factor {at} no static path leads on, and the structure jumps from a \
             displacement of {from} to {to}; {doubt}"
        ));
    }
    warnings
}
