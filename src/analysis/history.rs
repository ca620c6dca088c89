//! Following a case's loading history, leg by leg, and recording each step.

use super::buckling::{Modes, unit_mode};
use super::equations::{Equations, LIMIT_WITHIN, Limit, YIELD_WITHIN};
use super::observer::{Observer, Resume};
use super::progress::{Checkpoint, Progress, explain, stability_warnings};
use super::readout;
use super::solver::{Solver, amplitudes};
use super::summary::{CriticalKind, CriticalPoint, FirstYield, Status, Step, Summary};
use crate::case::analysis::{Control, OnBifurcation, Path};
use crate::case::build::{Built, Leg};
use crate::case::geometry::ElementName;
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::model::{State, Trial};
use crate::path::{Arrival, Critical, Cursor, Scale, Settings, Stall, Tracer, Vector};
use crate::vector::Vec3;

/// The fewest steps between no load and the highest load factor, so that the curve can be drawn.
const STEPS_TO_DRAW: f64 = 8.0;
const GREATEST_ELASTIC_STRAIN: f64 = 0.1;

struct Walk<'a> {
    built: &'a Built,
    keys: &'a Path,
    modes: &'a Modes,
    equations: Equations<'a>,
    steps: Vec<Step>,
}

pub(super) fn follow(
    built: &Built,
    keys: &Path,
    modes: &Modes,
    solver: &mut Solver,
    observer: &mut dyn Observer,
    resume: Option<Resume>,
    summary: &mut Summary,
) -> Result<()> {
    let model = &built.model;
    let limit = keys.stop.displacement.as_ref().and_then(|limit| {
        let (_, spots) = built.probes.iter().find(|probe| probe.0 == limit.probe)?;
        Some(Limit { spot: spots[0], axis: limit.component as usize, size: limit.value })
    });
    let equations = Equations {
        model,
        solver,
        observer,
        drive: Vec::new(),
        weights: model.translation_weights(),
        limit,
        awaits_yield: false,
        damper: None,
    };
    let (steps, mut at) =
        resume.map_or((Vec::new(), None), |resume| (resume.path, Some(resume.checkpoint)));
    if at.as_ref().is_some_and(|at| {
        !model.fits(&at.cursor.point.state)
            || at.cursor.point.position.unknowns.len() != model.size()
            || at.progress.leg >= built.legs.len()
    }) {
        return Err(Error::input(
            "--resume",
            "the saved steps belong to another mesh; run the case afresh",
        ));
    }
    let mut walk = Walk { built, keys, modes, equations, steps };
    (summary.status, summary.message) = loop {
        if let Some(ending) = at.as_ref().and_then(|at| at.progress.ending.clone()) {
            break ending;
        }
        if let Err(stall) = walk.take_step(&mut at)? {
            break explain(stall, keys, walk.steps.last().map_or(0.0, |step| step.load_factor));
        }
    };
    // Until the constant loads are on, the load factor is 0 and a message about it would mislead.
    let unfinished =
        |at: &Checkpoint| at.progress.leg == 0 && at.cursor.point.position.factor != 1.0;
    if summary.status == Status::Failed
        && built.legs[0].stage == 0
        && at.as_ref().is_none_or(unfinished)
    {
        let message = "the constant loads alone could not be applied in full; lower them, or let the load factor scale them to find how much the structure carries";
        summary.message = Some(message.into());
    }
    if let Some(state) =
        at.as_ref().map(|at| &at.cursor.point.state).filter(|_| !model.is_plastic())
    {
        let strain = model.greatest_strain(state, &model.deformation(state));
        if strain > GREATEST_ELASTIC_STRAIN {
            summary.warnings.push(format!("the last step has strains of {:.0} %, far beyond any metal's elastic range and beyond what the shell models well", 100.0 * strain));
        }
    }
    let progress = at.map(|at| at.progress).unwrap_or_default();
    summary.warnings.extend(progress.warnings.into_iter().chain(progress.beyond_yield));
    summary.warnings.extend(stability_warnings(&walk.steps, progress.peak.as_ref()));
    (summary.path, summary.critical_points) = (walk.steps, progress.critical_points);
    (summary.peak, summary.first_yield) = (progress.peak, progress.first_yield);
    Ok(())
}

impl Walk<'_> {
    fn by_motion(&self, leg: &Leg) -> bool {
        self.built.model.loads[leg.loads[0]].prescribes_motion
    }

    fn take_step(&mut self, at: &mut Option<Checkpoint>) -> Result<std::result::Result<(), Stall>> {
        let legs = &self.built.legs;
        let arrived = |at: &Checkpoint| at.cursor.point.position.factor == legs[at.progress.leg].to;
        let index = at.as_ref().map_or(0, |at| at.progress.leg + usize::from(arrived(at)));
        let leg = &legs[index];
        self.equations.drive = amplitudes(&self.built.model, &leg.loads);
        self.equations.awaits_yield = self.built.model.is_plastic()
            && at.as_ref().is_none_or(|at| at.progress.first_yield.is_none());
        let (settings, scale, sense) =
            (self.settings(leg, at.as_ref()), self.scale(leg), (leg.to - leg.from).signum());
        let (state, size) = (self.built.model.unloaded(), self.built.model.size());
        let mut tracer = Tracer::new(&mut self.equations, &settings);
        let first_step = if leg.stage == 0 { Some(1.0) } else { self.keys.first_step };
        let mut start = |state: State, unknowns: Vec<f64>| {
            tracer.start(state, Vector { unknowns, factor: leg.from }, scale, sense, first_step)
        };
        let mut progress = at
            .as_ref()
            .map_or_else(|| Progress::unloaded(&self.built.model), |at| at.progress.clone());
        let cursor = match at.as_ref().map(|at| &at.cursor) {
            None => start(state, vec![0.0; size]),
            Some(cursor) if legs[progress.leg].stage != leg.stage => {
                start(cursor.point.state.clone(), cursor.point.position.unknowns.clone())
            }
            Some(cursor) => Ok(cursor.clone()),
        };
        let moved = cursor.and_then(|mut cursor| {
            if cursor.sense != sense || legs[progress.leg].stage != leg.stage {
                progress.turn();
            }
            if cursor.sense != sense {
                tracer.head(&mut cursor, sense)?;
            }
            tracer.advance(&mut cursor, leg.to).map(|arrival| (cursor, arrival))
        });
        let (iterations, (cursor, arrival)) = match moved {
            Ok(moved) => (tracer.iterations(), moved),
            Err(stall) => return Ok(Err(stall)),
        };
        progress.leg_steps = if progress.leg == index { progress.leg_steps + 1 } else { 1 };
        progress.leg = index;
        self.record(at.insert(Checkpoint { cursor, progress }), arrival, iterations).map(Ok)
    }

    /// The highest size of load factor in a leg's stage.
    fn reach(&self, leg: &Leg) -> f64 {
        self.built
            .legs
            .iter()
            .filter(|other| other.stage == leg.stage)
            .map(|other| other.to.abs().max(other.from.abs()))
            .fold(0.0, f64::max)
    }

    /// A plate stiffens once it deflects by its thickness, so that is the unit of displacement:
    /// as a mean over the nodes, for the first mode.
    fn scale(&self, leg: &Leg) -> Scale {
        let (mesh, first) = (&self.built.model.mesh, leg.stage == 1 && leg.to > 0.0);
        let mean = |shifts: &[Vec3]| {
            (shifts.iter().map(|shift| shift.dot(*shift)).sum::<f64>() / shifts.len() as f64).sqrt()
        };
        let spread = self.modes.shapes.first().map_or(0.4, |mode| mean(&mode.shifts)).max(0.01);
        let thickness = mesh.parts.iter().map(|part| part.thickness).fold(f64::INFINITY, f64::min);
        let yielding = self
            .modes
            .yield_factor
            .filter(|_| self.built.model.is_plastic())
            .map(|factor| 2.0 * factor);
        let landmarks =
            self.modes.factors.first().copied().into_iter().chain(yielding).filter(|_| first);
        Scale {
            displacement: spread * thickness,
            factor: landmarks.fold(self.reach(leg), f64::min),
        }
    }

    fn settings(&self, leg: &Leg, at: Option<&Checkpoint>) -> Settings {
        let (model, keys) = (&self.built.model, self.keys);
        let weights_of = |nodal: Vec<(usize, [Vec3; 2])>| {
            let mut sums = vec![0.0; model.freedoms.sources];
            model.generalised(&model.unloaded(), nodal.into_iter(), &mut sums);
            let factor = leg.loads.iter().map(|load| sums[model.size() + load]).sum();
            sums.truncate(model.size());
            Vector { unknowns: sums, factor }
        };
        let control = match (keys.control, self.equations.limit) {
            (Control::ArcLength, _) => None,
            (Control::Displacement, Some(Limit { spot, axis, .. })) if leg.stage > 0 => {
                let shares = model.mesh.elements[spot.element]
                    .nodes
                    .iter()
                    .zip(Shape::at(model.mesh.order, spot.at).value);
                Some(weights_of(
                    shares
                        .map(|(&node, share)| (node, [Vec3::AXES[axis] * share, Vec3::ZERO]))
                        .collect(),
                ))
            }
            (Control::Displacement, _) if !self.by_motion(leg) => Some(weights_of(
                leg.loads.iter().flat_map(|&load| model.loads[load].nodal.clone()).collect(),
            )),
            _ => Some(Vector::of_factor(model.size(), 1.0)),
        };
        let mut longest_load_step =
            if leg.stage == 0 { 1.0 } else { self.reach(leg) / STEPS_TO_DRAW };
        // A peak of the reaction is no event of the path, so only short steps can find it.
        if let Some(at) = at.filter(|at| {
            self.by_motion(leg) && at.progress.first_yield.is_some() && leg.to.is_infinite()
        }) {
            longest_load_step =
                0.06 * at.cursor.point.position.factor.abs().max(0.5 * at.cursor.scale.factor);
        }
        let seeks_load =
            leg.to.is_finite() && keys.stop.drop.is_none() && keys.stop.displacement.is_none();
        Settings {
            control,
            switch: keys.on_bifurcation == OnBifurcation::Switch,
            seek_stability: seeks_load,
            longest_load_step,
        }
    }

    fn record(&mut self, at: &mut Checkpoint, arrival: Arrival, iterations: usize) -> Result<()> {
        let (Checkpoint { cursor, progress }, model) = (&mut *at, &self.built.model);
        let (leg, factor) = (&self.built.legs[progress.leg], cursor.point.position.factor);
        let load_factor = if leg.stage == 0 { 0.0 } else { factor };
        let trial = Trial::at(model, &cursor.point.state);
        let with_frame = self.equations.observer.wants_frames();
        let (step, frame) =
            readout::read(self.built, self.equations.solver, &trial, leg.loads[0], with_frame);
        let (stable, unstable_modes, jump) =
            (arrival.unstable == 0, arrival.unstable, arrival.jump);
        let level = cursor.sense * if self.by_motion(leg) { step.load } else { factor };
        self.steps.push(Step {
            load_factor,
            stage: leg.stage,
            stable,
            unstable_modes,
            jump,
            iterations,
            ..step
        });

        if leg.stage > 0 {
            progress.watch_peak(&self.steps, level);
        }
        if let Some(critical) = arrival.critical {
            if critical.is_limit && cursor.is_falling() && leg.stage > 0 && !self.by_motion(leg) {
                progress.claim_peak(&self.steps, self.steps.len() - 1, level);
            }
            self.note_critical(critical, cursor, progress)?;
        }
        if arrival.stayed {
            progress.warnings.push(format!("no branch was found at the bifurcation before load factor {}, so the load may be too high from there on; add an imperfection", load_factor as f32));
        }
        self.note_limits(&trial, progress);
        let step_yielded = progress.first_yield.is_some();
        let limited = self
            .equations
            .limit_share(&cursor.point.state)
            .is_some_and(|share| share >= 1.0 - LIMIT_WITHIN);
        progress.ending = if arrival.landed && progress.leg + 1 == self.built.legs.len() {
            Some((Status::Completed, None))
        } else if leg.stage == 0 && cursor.is_falling() && step_yielded {
            let share = 100.0 * factor;
            Some((
                Status::Failed,
                Some(format!(
                    "the constant loads alone collapse the structure, at {share:.1} % of their size; lower them, or let the load factor scale them"
                )),
            ))
        } else if limited {
            Some((
                Status::Completed,
                Some(format!(
                    "stopped at the probe's limit, at load factor {}",
                    load_factor as f32
                )),
            ))
        } else {
            progress.rule_met(self.keys, leg, self.by_motion(leg), &self.steps)
        };
        let lengths = |legs: &[Leg]| legs.iter().map(|leg| (leg.to - leg.from).abs()).sum::<f64>();
        let (done, all) = (
            lengths(&self.built.legs[..progress.leg]) + (factor - leg.from) * cursor.sense,
            lengths(&self.built.legs),
        );
        self.equations
            .observer
            .progress("following the path", all.is_finite().then(|| (done / all).clamp(0.0, 1.0)));
        self.equations.observer.step(&self.steps[self.steps.len() - 1], &frame, Some(at))
    }

    fn note_critical(
        &mut self,
        critical: Critical,
        cursor: &Cursor<State>,
        progress: &mut Progress,
    ) -> Result<()> {
        let (model, step) = (&self.built.model, self.steps.len() - 1);
        let (load_factor, number) =
            (self.steps[step].load_factor, progress.critical_points.len() + 1);
        let kind = if critical.is_limit { CriticalKind::Limit } else { CriticalKind::Bifurcation };
        let mut point = CriticalPoint {
            kind,
            load_factor,
            multiplicity: critical.multiplicity,
            step,
            modes: Vec::new(),
            half_waves: None,
            crest: [0.0; 3],
        };
        for (i, mode) in critical.modes.into_iter().enumerate() {
            let shape = unit_mode(model, &cursor.point.state, mode);
            let name = if i == 0 {
                format!("critical_{number}")
            } else {
                format!("critical_{number}_{}", i + 1)
            };
            if i == 0 {
                (point.half_waves, point.crest) = (
                    self.built.panel.and_then(|_| model.half_waves(&shape)),
                    model.crest(&shape).point.0,
                );
            }
            self.equations.observer.mode(&readout::mode(
                model,
                name.clone(),
                load_factor,
                &shape,
            ))?;
            point.modes.push(name);
        }
        progress.critical_points.push(point);
        Ok(())
    }

    /// Notes first yield, and where the state leaves what the analysis can model.
    fn note_limits(&self, trial: &Trial, progress: &mut Progress) {
        let (model, step) = (&self.built.model, &self.steps[self.steps.len() - 1]);
        if !model.is_plastic() {
            progress.beyond_yield = progress
                .beyond_yield
                .take()
                .or_else(|| readout::beyond_yield(model, trial, step.load_factor));
        } else if let Some(highest) = self
            .equations
            .awaits_yield
            .then(|| model.utilisation(trial.state, &trial.deformation))
            .flatten()
        {
            let before = self
                .steps
                .iter()
                .rev()
                .nth(1)
                .filter(|before| before.stage == step.stage)
                .map_or(0.0, |before| before.load_factor);
            let share = ((1.0 - progress.utilisation) / (highest.ratio - progress.utilisation))
                .clamp(0.0, 1.1);
            // A residual stress that starts at yield has not yielded while the load relieves it.
            let rising =
                highest.ratio > std::mem::replace(&mut progress.utilisation, highest.ratio);
            progress.first_yield =
                (rising && highest.ratio >= 1.0 - YIELD_WITHIN).then(|| FirstYield {
                    load_factor: before
                        + if share.is_nan() { 1.0 } else { share } * (step.load_factor - before),
                    at: model.point(highest.spot).0,
                    part: model.mesh.parts[model.mesh.elements[highest.spot.element].part]
                        .name
                        .clone(),
                    face: if highest.on_top { "top" } else { "bottom" }.into(),
                });
        }
        let steep = "the plate's slope passes 0.2, too much for the von Karman strains of bagchi-rockey; use the default element";
        let too_steep = self.built.element == ElementName::BagchiRockey
            && trial.deformation.rotations.iter().any(|rotation| rotation.norm() > 0.2);
        if too_steep && !progress.warnings.iter().any(|warning| warning == steep) {
            progress.warnings.push(steep.into());
        }
    }
}
