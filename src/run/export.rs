//! A case in forms that other programs read, so that users can check this one.

use super::job::Job;
use super::room::analyse;
use crate::analysis::buckling;
use crate::analysis::matrices::{constant_deflection, matrices};
use crate::analysis::solver::{Solver, amplitudes};
use crate::case::Case;
use crate::case::analysis::Analysis;
use crate::case::lower::{Alteration, Lowered};
use crate::element::ElementName;
use crate::error::{Error, Result};
use crate::formats::calculix::Procedure;
use crate::formats::publish::{Draft, create_folder};
use crate::formats::{calculix, matrix_market};
use crate::linalg::dense::axpy;
use crate::mesh::MeshPlan;
use crate::model::Model;
use crate::warning::texts;
use std::path::Path;

/// The deflection over the thickness that changes a plate's buckling factor by about 0.1 %.
const FLAT: f64 = 0.02;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Format {
    /// An input deck that CalculiX runs as it is
    Calculix,
    /// K_E and K_G, with a table of the equations
    MatrixMarket,
}

#[derive(Default)]
pub(crate) struct Exported {
    /// What was written and how to use it.
    pub advice: String,
    /// The case's own, and whatever the files do not carry.
    pub warnings: Vec<String>,
}

pub(crate) fn export(case: &Case, format: Format, folder: &Path) -> Result<Exported> {
    let mut draft = Draft::new(folder);
    let exported = match format {
        Format::Calculix => {
            let (deck, exported) = deck(case)?;
            create_folder(folder)?;
            draft.write("calculix.inp", |out| std::io::Write::write_all(out, deck.as_bytes()))?;
            exported
        }
        Format::MatrixMarket => {
            let case = &match case.keys.analysis {
                // These are the shell's matrices, which only another analysis builds.
                Analysis::Signature(_) => {
                    case.with("analysis", r#"{"type": "buckling", "modes": 1}"#)?
                }
                _ => case.clone(),
            };
            let Lowered { model, warnings, .. } = Job::prepare(case)?.lowered;
            refuse_contact(&model)?;
            create_folder(folder)?;
            let advice = matrix_market::write(&model, matrices(&model)?, &mut draft)?;
            Exported { advice, warnings: texts(&warnings) }
        }
    };
    draft.publish(&[], false)?;
    Ok(exported)
}

pub(super) fn refuse_contact(model: &Model) -> Result<()> {
    if !model.has_contact() {
        return Ok(());
    }
    let key = match model.requests.indentation {
        Some(_) => "geometry",
        None if model.has_bearing_plate() => "loads",
        None => "supports",
    };
    let message = "contact with a bearing plate or a one-way foundation cannot be exported";
    Err(Error::input(key, message))
}

fn deck(case: &Case) -> Result<(String, Exported)> {
    let advice = "Wrote calculix.inp; run it with `ccx calculix`.".into();
    let mut exported = Exported { advice, warnings: Vec::new() };
    let case = &with_its_elements(case, &mut exported.warnings);
    let (keys, mut job) = (&case.keys, Job::prepare(case)?);
    // CalculiX's elements need to be smaller than ours for the same accuracy.
    let chosen = keys.mesh.size.is_some() || keys.mesh.divisions.is_some();
    let refinement =
        if chosen || case.structure(&MeshPlan::refined(1.0))?.facts.imported { 1.0 } else { 1.5 };
    job.lowered = case.lower_altered(
        &MeshPlan::refined(refinement),
        Alteration { linear_ends: true, ..Alteration::default() },
    )?;
    refuse_what_no_deck_carries(case, &job.lowered)?;
    exported.warnings.extend(texts(job.warnings()));
    if keys.mesh.tolerance.is_some() {
        let warning = "the deck has one mesh, which is not refined to `mesh.tolerance`";
        exported.warnings.push(warning.into());
    }
    if !matches!(keys.analysis, Analysis::Buckling(_)) {
        make_imperfect(&mut job)?;
    }
    let model = &job.lowered.model;
    let procedure = |warnings: &mut Vec<String>| match &keys.analysis {
        Analysis::Linear(_) => Ok(Procedure::Static),
        Analysis::Buckling(asked) => {
            buckle(case, model, asked.modes.unwrap_or(3), warnings, &mut exported.advice)
        }
        Analysis::Postbuckling(_) | Analysis::Collapse(_) => path(case, model, warnings),
        Analysis::Signature(_) => {
            let message = "\"signature\" has no counterpart in CalculiX; export a buckling \
                           analysis of one length";
            Err(Error::input("analysis.type", message))
        }
    };
    let (title, units) = (keys.title.as_deref().unwrap_or("Untitled"), keys.units.name());
    Ok((calculix::deck(model, procedure, title, units, &mut exported.warnings)?, exported))
}

fn refuse_what_no_deck_carries(case: &Case, lowered: &Lowered) -> Result<()> {
    refuse_contact(&lowered.model)?;
    if let Some(i) = lowered.model.loads.iter().position(|load| !load.thermal.is_empty()) {
        return Err(Error::input(
            format!("loads.{i}"),
            "is a temperature, which cannot be written to a deck; remove it",
        ));
    }
    if lowered.residual_strains.is_some() {
        let message = "cannot be written to a deck; remove them with --set residual_stresses=[]";
        return Err(Error::input("residual_stresses", message));
    }
    if lowered.imperfections.automatic.as_ref().is_some_and(|it| it.is_alone)
        && lowered.model.is_plastic()
    {
        let message = "have `auto`, which tries several shapes, but a deck has one; give each \
                       shape as a `mode` with its `kind` and amplitude";
        return Err(Error::input("imperfections", message));
    }
    let trials = lowered.imperfections.trials.len();
    if trials > 1 && matches!(case.keys.analysis, Analysis::Collapse(_)) {
        let message = format!(
            "make {trials} combinations to try, but a deck has one shape; choose it with \
             \"both_signs\": false, and with a `factor` or the `leading` shape"
        );
        return Err(Error::input("imperfections", message));
    }
    Ok(())
}

/// The case meshed with 4 nodes if it asks for that, and otherwise with 9, of which 8 are written.
fn with_its_elements(case: &Case, warnings: &mut Vec<String>) -> Case {
    let mut case = case.clone();
    let element = &mut case.keys.mesh.element;
    if *element == Some(ElementName::Mitc16) {
        warnings.push("CalculiX has no 16-node shell, so the deck has 8-node ones".into());
    }
    let linear = element.is_some_and(|element| element.order() == 1);
    *element = Some(if linear { ElementName::Mitc4 } else { ElementName::Mitc9 });
    case
}

/// Moves the nodes by the imperfections, solving for any buckling modes among them.
fn make_imperfect(job: &mut Job) -> Result<()> {
    let (model, search) =
        (&job.lowered.model, job.search(job.case.keys.modes_for_imperfections(), &|| false));
    let mut solver = Solver::new(model);
    let modes = match buckling::find_reversed(model, &mut solver, search)? {
        Some(modes) => modes,
        None => buckling::find(model, &mut solver, search)?,
    };
    super::shaping::complete(
        &mut job.lowered,
        &mut solver,
        &modes,
        &|| false,
        &mut Default::default(),
    )?;
    let initial = job.lowered.initial_state(0, &modes.shapes)?;
    job.lowered.model.start_from(&initial)
}

/// CalculiX seeks the factors nearest to 1, and silently skips those far below it.
fn buckle(
    case: &Case,
    model: &Model,
    modes: usize,
    warnings: &mut Vec<String>,
    advice: &mut String,
) -> Result<Procedure> {
    // CalculiX 2.20 gets both right in statics, but doubles springs in a *BUCKLE step, and misses
    // factors under a prescribed displacement.
    for (key, what, present) in [
        ("supports", "springs", !model.springs().is_empty()),
        ("loads", "a `displacement`", model.loads.iter().any(|load| load.prescribes_motion)),
    ] {
        if present {
            let message = format!(
                "have {what}, with which CalculiX gives wrong buckling factors; export a \
                 postbuckling analysis, or the matrices"
            );
            return Err(Error::input(key, message));
        }
    }
    let ours = analyse(case)?.buckling_factor();
    let of_stage = |stage: usize, size: f64| -> Vec<f64> {
        let each = amplitudes(model, model.loads_of(stage).unwrap_or_default());
        each.into_iter().map(|amplitude| size * amplitude).collect()
    };
    let mut held = model.loads_of(0).map(|_| of_stage(0, 1.0));
    let mut scale = ours.map_or(1.0, |factor| 10_f64.powf((0.5 * factor).log10().floor()));
    let mut scaled = of_stage(1, scale);
    // A perturbation step buckles the shape that the step before has left, and we the perfect.
    if let Some(factor) = ours
        && constant_deflection(model)? > FLAT
    {
        warnings.push(
            "CalculiX would buckle the shape that the constant loads deflect, so the deck scales \
             them with the others, in the proportion of our lowest buckling load; compare only \
             the lowest factor"
                .into(),
        );
        scale = format!("{:.4e}", 0.5 * factor).parse().unwrap_or(0.5 * factor);
        (held, scaled) = (None, of_stage(0, 0.5));
        axpy(&mut scaled, 1.0, &of_stage(1, scale));
    }
    let remark =
        format!("Multiply its buckling factors by {scale}, as the loads are scaled by that.");
    *advice += &format!(" {remark}");
    Ok(Procedure::Buckle { modes, held, scaled, remark })
}

/// A path with no end is given one safely beyond the highest load factor that our own reaches.
fn path(case: &Case, model: &Model, warnings: &mut Vec<String>) -> Result<Procedure> {
    warnings.push(
        "CalculiX steps in load, so it ends at a limit point and may pass a bifurcation of a \
         perfect structure; `control`, `on_bifurcation` and `stop` rules are not in the deck"
            .into(),
    );
    if model.ramps.iter().all(|ramp| ramp.to.is_finite()) {
        return Ok(Procedure::Path { end: f64::INFINITY });
    }
    let highest = analyse(case)?.path.iter().map(|step| step.load_factor).reduce(f64::max);
    let unknown = || Error::input("analysis.load_factors", "is missing, and the deck needs an end");
    Ok(Procedure::Path { end: 1.25 * highest.ok_or_else(unknown)? })
}
