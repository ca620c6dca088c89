//! Linear buckling of the perfect structure.

use super::one_way;
use super::solver::{Solver, amplitudes};
use super::summary::{Buckling, BucklingMode};
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::build::{Built, highest_mode};
use crate::case::load::Load;
use crate::error::{Error, Result};
use crate::linalg::dense::{axpy, scale};
use crate::linalg::{Eigenpair, Matrix, Pencil};
use crate::model::{Deformation, Loading, Model, State};
use crate::warning::{Warning, warning};
use std::f64::consts::PI;

/// A factor that would strain the structure more than this is no buckling of a thin shell.
const GREATEST_STRAIN: f64 = 0.2;
/// For each order, the spacing of the nodes over a half-wavelength at which a buckling factor
/// may be a few per cent too high.
const TOO_COARSE: [f64; 3] = [0.15, 0.34, 0.42];

#[derive(Default)]
pub(super) struct Modes {
    pub factors: Vec<f64>,
    /// Each with a crest of 1.
    pub shapes: Vec<Deformation>,
    /// The factor at which the perfect structure would first yield.
    pub yield_factor: Option<f64>,
    /// No mode was looked for above this factor.
    limit: f64,
    /// The one after those that an imperfection uses, if it was not asked for.
    pub next: Option<(f64, Deformation)>,
    pub prestress: Option<Prestress>,
}

/// The state before buckling, as the amplitudes of loads with their linear solutions.
pub(super) struct Prestress {
    pub constant: Option<(Vec<f64>, Deformation)>,
    pub scaled: (Vec<f64>, Deformation),
}

impl Prestress {
    /// Returns K_G of the scaled loads, and adds that of the constant ones to the solver's K_E.
    /// Nothing if those alone buckle the structure.
    fn stiffen(&self, model: &Model, solver: &mut Solver) -> Option<Matrix> {
        let geometric = solver.geometric(model, &self.scaled.0, self.scaled.1.clone());
        if let Some((amplitudes, deformation)) = &self.constant {
            let held = solver.geometric(model, amplitudes, deformation.clone());
            axpy(&mut solver.matrix.values, 1.0, &held.values);
            solver.factors.factorize(&[(1.0, &solver.matrix)]).filter(|&negative| negative == 0)?;
        }
        Some(geometric)
    }
}

/// The lowest factor of a model under the prestress of another on the same mesh, if that is
/// `below` a given one.
pub(super) fn lower_factor(model: &Model, prestress: &Prestress, below: f64) -> Option<f64> {
    let mut solver = Solver::new(model);
    solver.linear(model, &vec![0.0; model.loads.len()]).ok()?;
    let Some(geometric) = prestress.stiffen(model, &mut solver) else { return Some(0.0) };
    let Solver { matrix, factors, .. } = &mut solver;
    factors.factorize(&[(1.0, matrix), (below, &geometric)]).filter(|&negative| negative > 0)?;
    factors.factorize(&[(1.0, matrix)])?;
    let mut pencil = Pencil {
        stiffness: matrix,
        geometric: &geometric,
        factors,
        tolerance: 1e-4,
        interrupted: &|| false,
    };
    Some(pencil.lowest(1, below)?.first()?.root)
}

/// A mode from a state, scaled so that its largest translation is 1 and points the positive way.
pub(super) fn unit_mode(model: &Model, state: &State, mut unknowns: Vec<f64>) -> Deformation {
    let crest = model.crest(&model.small_deformation(state, &unknowns, &[]));
    if crest.size != 0.0 {
        scale(&mut unknowns, crest.size.recip());
    }
    model.small_deformation(state, &unknowns, &[])
}

/// The state before buckling, under loads of given amplitudes.
fn prestress(model: &Model, solver: &mut Solver, amplitudes: &[f64]) -> Result<Deformation> {
    let deformation = solver.linear(model, amplitudes)?;
    if model.stirs_foundation(&deformation) {
        return Err(Error::Analysis(
            "the loads press on the one-way foundation or lift off it before any buckling, so \
             only a postbuckling or collapse analysis can follow them"
                .into(),
        ));
    }
    Ok(deformation)
}

/// The lowest modes under the loads of the first stage, with the constant loads held.
pub(super) fn find(
    built: &Built,
    solver: &mut Solver,
    wanted: usize,
    interrupted: &dyn Fn() -> bool,
) -> Result<Modes> {
    in_sense(built, solver, 1.0, wanted, interrupted)
}

/// The same for an imperfection, if the first stage drives the load factor furthest below zero.
pub(super) fn find_reversed(
    built: &Built,
    solver: &mut Solver,
    wanted: usize,
    interrupted: &dyn Fn() -> bool,
) -> Result<Option<Modes>> {
    let targets = built.legs.iter().filter(|leg| leg.stage == 1).map(|leg| leg.to);
    let furthest = targets.reduce(|far, next| if next.abs() > far.abs() { next } else { far });
    let reversed = wanted > 0 && furthest.is_some_and(|to| to < 0.0);
    let modes = reversed.then(|| in_sense(built, solver, -1.0, wanted, interrupted)).transpose()?;
    Ok(modes.filter(|modes| modes.shapes.len() >= wanted))
}

fn in_sense(
    built: &Built,
    solver: &mut Solver,
    sense: f64,
    wanted: usize,
    interrupted: &dyn Fn() -> bool,
) -> Result<Modes> {
    let [constant, scaled] =
        [0, 1].map(|stage| built.loads_of(stage).map(|loads| amplitudes(&built.model, loads)));
    let Some(mut scaled) = scaled.filter(|_| wanted > 0) else { return Ok(Modes::default()) };
    scale(&mut scaled, sense);
    under(built, solver, constant, scaled, wanted, interrupted)
}

/// For an imperfection, when the first stage's loads have too few modes: those of the first other
/// stretch of the history that has enough, with its loads alone. Also tells which that is.
pub(super) fn find_elsewhere(
    built: &Built,
    solver: &mut Solver,
    wanted: usize,
    interrupted: &dyn Fn() -> bool,
) -> Option<(Modes, String)> {
    let mut stretches: Vec<_> = built
        .legs
        .iter()
        .filter(|leg| leg.to != 0.0)
        .map(|leg| (leg.stage, leg.to.signum(), &leg.loads))
        .collect();
    stretches.dedup();
    stretches.into_iter().find_map(|(stage, sense, loads)| {
        let scaled =
            amplitudes(&built.model, loads).iter().map(|amplitude| amplitude * sense).collect();
        let modes = under(built, solver, None, scaled, wanted, interrupted)
            .ok()
            .filter(|modes| modes.shapes.len() >= wanted)?;
        let which = if stage == 0 {
            "the constant loads".into()
        } else {
            format!("the loads of stage {stage}")
        };
        let (reversed, factor) =
            (if sense < 0.0 { ", reversed" } else { "" }, modes.factors[0] as f32);
        let note = format!(
            "`mode` imperfections are modes of {which} alone{reversed}, which buckle the \
             structure at {factor} times their size"
        );
        Some((modes, note))
    })
}

fn under(
    built: &Built,
    solver: &mut Solver,
    constant: Option<Vec<f64>>,
    scaled: Vec<f64>,
    wanted: usize,
    interrupted: &dyn Fn() -> bool,
) -> Result<Modes> {
    let (model, state) = (&built.model, built.model.unloaded());
    let held = constant.as_ref().map(|constant| prestress(model, solver, constant)).transpose()?;
    let deformation = prestress(model, solver, &scaled)?;
    let limit = GREATEST_STRAIN / model.typical_strain(&state, &deformation);
    let yield_factor =
        model.utilisation(&state, &deformation).map(|utilisation| utilisation.ratio.recip());
    if !limit.is_finite() {
        return Err(Error::input(
            "loads",
            "strain nothing: they go straight into the supports, or cancel; move them or free the \
             supports",
        ));
    }
    let prestress = Prestress { constant: constant.zip(held), scaled: (scaled, deformation) };
    let geometric = prestress.stiffen(model, solver).ok_or_else(|| {
        let message = "the constant loads alone buckle the structure; lower them, or let the load \
                       factor scale them";
        Error::Analysis(message.into())
    })?;
    let none = Modes { yield_factor, limit, prestress: Some(prestress), ..Modes::default() };
    let unproven = || {
        Error::Analysis(
            "the buckling modes found could not be proved to be the lowest; ask for fewer, or \
             change the mesh"
                .into(),
        )
    };
    // A mode that becomes an imperfection must keep its symmetry, or bifurcations would be blurred.
    let tolerance = if built.imperfections.uses_modes() { 1e-9 } else { 1e-4 };
    let mut pencil = Pencil {
        stiffness: &solver.matrix,
        geometric: &geometric,
        factors: &mut solver.factors,
        tolerance,
        interrupted,
    };
    if model.founded().next().is_some() {
        let free = pencil.lowest(one_way::STARTS, limit).ok_or_else(unproven)?;
        if free.is_empty() {
            return Ok(none);
        }
        let unsettled = "the search for buckling against the foundation did not settle; change \
                         the mesh, or run a postbuckling analysis with a `sine` imperfection";
        let Eigenpair { root, mut vector } = one_way::lowest(model, &mut pencil, &free)
            .ok_or_else(|| Error::Analysis(unsettled.into()))?;
        // Reversed, the mode would go through the foundation.
        let crest = model.crest(&model.small_deformation(&state, &vector, &[]));
        scale(&mut vector, crest.size.abs().recip());
        let shapes = vec![model.small_deformation(&state, &vector, &[])];
        return Ok(Modes { factors: vec![root], shapes, ..none });
    }
    // One more tells whether the last is nearly tied with another.
    let more = built.imperfections.uses_modes() && model.is_plastic();
    let pairs = more.then(|| pencil.lowest(wanted + 1, limit)).flatten();
    let pairs = pairs.map_or_else(
        || {
            if more {
                pencil.factors.factorize(&[(1.0, pencil.stiffness)]);
            }
            pencil.lowest(wanted, limit).ok_or_else(unproven)
        },
        Ok,
    )?;
    let mut modes =
        pairs.into_iter().map(|pair| (pair.root, unit_mode(model, &state, pair.vector)));
    let (factors, shapes) = modes.by_ref().take(wanted).unzip();
    Ok(Modes { factors, shapes, next: modes.next(), ..none })
}

impl Modes {
    pub fn report(
        &self,
        keys: &Keys,
        built: &Built,
        wanted: usize,
        warnings: &mut Vec<Warning>,
    ) -> Buckling {
        let (model, found) = (&built.model, self.factors.len());
        if matches!(keys.analysis, Analysis::Buckling(_)) && found < wanted {
            let (limit, strain) = (self.limit as f32, 100.0 * GREATEST_STRAIN);
            let fact = match found {
                0 => "the structure does not buckle this way".into(),
                _ => format!("only {found} of the {wanted} modes asked for were found"),
            };
            warnings.push(warning!(
                "modes-missing",
                "{fact}, on this mesh and at positive factors up to {limit}, where its strain \
                 would be {strain} %"
            ));
        }
        if model.founded().next().is_some()
            && matches!(&keys.analysis, Analysis::Buckling(buckling) if buckling.modes > Some(1))
        {
            warnings.push(warning!(
                "modes-missing",
                "on a one-way foundation only the lowest mode is found"
            ));
        }
        if let Some(i) = self
            .shapes
            .iter()
            .position(|shape| model.coarseness(shape) > TOO_COARSE[model.mesh.order - 1])
            && (matches!(keys.analysis, Analysis::Buckling(_)) || i < highest_mode(keys))
        {
            warnings.push(warning!(
                "coarse-mesh",
                "the mesh is coarse for buckling mode {}, whose factor may be far too high; \
                 refine it",
                i + 1
            ));
        }
        let used = highest_mode(keys).min(found);
        if let Some(i) =
            (1..found.min(used + 1)).find(|&i| self.factors[i] < 1.0005 * self.factors[i - 1])
        {
            warnings.push(warning!(
                "tied-modes",
                "modes {i} and {} have the same factor, so a `mode` imperfection may be any mix \
                 of them",
                i + 1
            ));
        }
        let first = built.leading_load(1);
        let describe = |(&factor, shape): (&f64, &Deformation)| BucklingMode {
            factor,
            half_waves: built.half_waves(shape),
            ..first.map_or_else(BucklingMode::default, |load| {
                critical_values(built, &keys.loads[load], &model.loads[load], factor)
            })
        };
        let mut modes: Vec<BucklingMode> =
            self.factors.iter().zip(&self.shapes).map(describe).collect();
        let is_bare_plate = built.panel.is_some() && model.mesh.parts.len() == 1;
        for (i, mode) in modes
            .iter_mut()
            .enumerate()
            .filter(|(_, mode)| is_bare_plate && mode.half_waves.is_none())
        {
            mode.k = None;
            warnings.push(warning!(
                "in-plane-mode",
                "in mode {} the plate bows in its own plane, which `simple` and `clamped` edges \
                 leave free; make them `straight` to prevent it",
                i + 1
            ));
        }
        Buckling { factors: self.factors.clone(), modes, ..Buckling::default() }
    }
}

/// Critical stress, load and k. An orthotropic plate's k refers to √(D1 D2).
fn critical_values(built: &Built, load: &Load, loading: &Loading, factor: f64) -> BucklingMode {
    let size = factor * loading.size;
    let rigidity = PI * PI * built.model.sections[0].rigidity();
    let euler_stress = |axis: usize| {
        built
            .panel
            .map(|panel| rigidity / (panel.thickness * [panel.width, panel.length][axis].powi(2)))
    };
    let (critical_stress, critical_load, k) = match load {
        Load::Compression(load) => {
            let (psi, axis) = (load.psi.unwrap_or(1.0), load.direction as usize);
            // The greatest compression; a tension has no critical value.
            let stress = Some(factor * load.stress.max(psi * load.stress)).filter(|&it| it > 0.0);
            (
                stress,
                stress.filter(|_| psi == 1.0).map(|_| size),
                stress.zip(euler_stress(axis)).map(|(stress, euler)| stress / euler),
            )
        }
        Load::Axial(_) | Load::Bending(_) => {
            let stress = loading
                .end_stress
                .values()
                .map(|stress| factor * stress)
                .filter(|&it| it > 0.0)
                .reduce(f64::max);
            (stress, Some(size), stress.zip(euler_stress(0)).map(|(stress, euler)| stress / euler))
        }
        Load::Shear(load) => (
            Some(factor * load.stress),
            Some(size),
            euler_stress(0).map(|euler| (factor * load.stress / euler).abs()),
        ),
        Load::Patch(_) => {
            (None, Some(size), built.panel.map(|panel| size * panel.width / rigidity))
        }
        Load::Force(_) => (None, Some(size), None),
        _ => (None, None, None),
    };
    BucklingMode { critical_stress, critical_load, k, ..BucklingMode::default() }
}
