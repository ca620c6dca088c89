//! Closed-form and code predictions, to set beside the analysis.
//!
//! A case is first reduced to a panel, a girder, a member or a sheet section. Every method is then
//! asked, and either predicts, says why it cannot, or keeps quiet because it is for another geometry
//! or another load.

mod direct_strength;
mod eigen;
mod en1993;
mod girder;
mod hofmeyer;
mod member;
mod method;
mod outline;
mod overall;
mod panel;
mod ribbed;
mod sectional;
mod ssrc;
mod statics;
mod strips;
mod subject;
#[cfg(test)]
mod tests;

use crate::analysis::prediction::Prediction;
use crate::analysis::summary::{FORMAT_VERSION, Summary};
use crate::case::analysis::{Analysis, BucklingKeys, Linear};
use crate::case::geometry::Geometry;
use crate::case::{Case, Keys};
use crate::error::{Error, Result};
use crate::mesh::MeshPlan;
use crate::rules::require;
use crate::shapes::Sheeting;
use crate::warning::{Warning, texts};
use girder::DesignGirder;
use member::DesignMember;
use method::{Outcome, Unfit, applies};
use panel::DesignPanel;
use std::collections::BTreeMap;

/// What the hand methods say of a case, as `design.json` holds it.
#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct Design {
    format_version: u32,
    version: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    pub units: &'static str,
    pub predictions: BTreeMap<String, Prediction>,
    /// The methods for this kind of case that gave nothing, and why.
    pub skipped: BTreeMap<String, String>,
    pub warnings: Vec<String>,
}

type Outcomes = Vec<(&'static str, Outcome)>;

/// Every method that applies. `analyse` solves for buckling if a method needs its factor.
pub(crate) fn design(case: &Case, analyse: fn(&Case) -> Result<Summary>) -> Result<Design> {
    let warnings = texts(&check(case)?);
    let outcomes = outcomes(&case.keys, || {
        let buckling = Analysis::Buckling(BucklingKeys { modes: Some(1), kinds: Vec::new() });
        let summary = analyse(&perfect(case, buckling));
        lowest_factor(&summary.map_err(|e| Unfit::Because(format!("buckling failed: {e}")))?)
    })?;
    if outcomes.iter().all(|(_, outcome)| outcome.is_err()) {
        return Err(nothing_applies(outcomes));
    }
    let mut design = Design {
        format_version: FORMAT_VERSION,
        version: env!("CARGO_PKG_VERSION"),
        title: case.keys.title.clone(),
        units: case.keys.units.name(),
        warnings,
        ..Design::default()
    };
    for (name, outcome) in outcomes {
        let why = match outcome {
            Ok(prediction) => {
                design.warnings.extend(prediction.warnings.iter().map(|w| format!("{name}: {w}")));
                design.predictions.insert(name.to_owned(), prediction);
                continue;
            }
            Err(Unfit::Unrelated) => continue,
            Err(Unfit::Needs(key)) => format!("it needs {key}"),
            Err(Unfit::Because(why)) => why,
        };
        design.skipped.insert(name.to_owned(), why);
    }
    Ok(design)
}

/// Building the model is how the geometry, supports and loads are checked. Returns the warnings.
fn check(case: &Case) -> Result<Vec<Warning>> {
    Ok(match case.keys.geometry {
        Geometry::Sheeting(_) => case.warnings.clone(),
        // A section has its resistances with no load on it.
        _ if case.keys.loads.is_empty() || case.keys.has_bearing() => {
            [case.warnings.clone(), case.structure(&MeshPlan::refined(1.0))?.warnings].concat()
        }
        _ => perfect(case, Analysis::Linear(Linear {})).lower(&MeshPlan::refined(1.0))?.warnings,
    })
}

/// Another analysis of the structure alone.
fn perfect(case: &Case, analysis: Analysis) -> Case {
    let mut case = case.clone();
    case.keys.analysis = analysis;
    case.keys.imperfections.clear();
    case.keys.residual_stresses.clear();
    (case.keys.design.partial_factor, case.keys.design.strain_limit) = (None, None);
    case
}

/// The predictions to show beside a run's own result.
pub(crate) fn beside(case: &Case, summary: &Summary) -> BTreeMap<String, Prediction> {
    let outcomes = outcomes(&case.keys, || lowest_factor(summary)).unwrap_or_default();
    outcomes.into_iter().filter_map(|(name, it)| Some((name.to_owned(), it.ok()?))).collect()
}

fn lowest_factor(summary: &Summary) -> Outcome<f64> {
    summary.buckling_factor().ok_or(Unfit::Because("these loads cause no buckling".into()))
}

fn nothing_applies(outcomes: Outcomes) -> Error {
    let needs = outcomes.iter().find_map(|(name, outcome)| match outcome {
        Err(Unfit::Needs(key)) => {
            Some(Error::input(*key, format!("is missing, and {name} needs it")))
        }
        _ => None,
    });
    let reason = outcomes.iter().find_map(|(name, outcome)| match outcome {
        Err(Unfit::Because(why)) => Some(format!("{name} does not, as {why}")),
        _ => None,
    });
    let scope = "they cover a `plate` under compression or shear, a `girder`, a `section` under \
                 thrust or bending, a `cylinder`, and `sheeting`";
    let message =
        format!("no hand method applies to this case: {}", reason.as_deref().unwrap_or(scope));
    needs.unwrap_or(Error::input("", message))
}

fn outcomes(keys: &Keys, buckling_factor: impl FnOnce() -> Outcome<f64>) -> Result<Outcomes> {
    let mut outcomes = match &keys.geometry {
        Geometry::Plate(plate) => of_panel(&subject::panel(keys, plate)?, buckling_factor)?,
        Geometry::Girder(girder) if !girder.is_plain() => {
            vec![("en1993_1_5", Err(Unfit::Because("it covers flat webs of one depth".into())))]
        }
        Geometry::Cylinder(cylinder) => {
            let shell = subject::shell(keys, cylinder)?;
            vec![("en1993_1_6", shell.and_then(|it| en1993::shell::buckling(&it)))]
        }
        Geometry::Girder(girder) => of_girder(keys, &subject::girder(keys, girder)?),
        Geometry::Section(section) => of_section(&subject::section_member(keys, section)?),
        Geometry::Sheeting(sheet) => of_sheeting(keys, sheet)?,
        _ => Vec::new(),
    };
    for (_, outcome) in &mut outcomes {
        if outcome.as_ref().is_ok_and(|prediction| !prediction.is_finite()) {
            *outcome = Err(Unfit::Because("its formulas break down at these proportions".into()));
        }
        if let Some(prediction) = outcome.as_mut().ok().filter(|_| subject::is_reversed(keys)) {
            let reversed = "it takes the loads as given, but the path reverses them; change their \
                            signs instead";
            prediction.warn_if(true, reversed);
            prediction.load_factor = None;
        }
    }
    Ok(outcomes)
}

fn of_panel(
    panel: &DesignPanel,
    buckling_factor: impl FnOnce() -> Outcome<f64>,
) -> Result<Outcomes> {
    if let (Some(limit), Some(fy)) = (panel.options.proportional_limit, panel.metal.fy) {
        let rule = format!("from half of material.fy to all of it, {} to {fy}", 0.5 * fy);
        require((0.5 * fy..=fy).contains(&limit), "design.proportional_limit", limit, &rule)?;
    }
    Ok(vec![
        ("ssrc_compression", ssrc::buckling::compression(panel)),
        ("ssrc_shear", ssrc::buckling::shear(panel)),
        ("ssrc_interaction", ssrc::buckling::interaction(panel)),
        ("ssrc_biaxial", ssrc::buckling::biaxial(panel)),
        ("ssrc_orthotropic", ssrc::buckling::orthotropic(panel)),
        ("ssrc_hole_compression", ssrc::holes::compression(panel)),
        ("ssrc_hole_shear", ssrc::holes::shear(panel)),
        ("ssrc_longitudinal_stiffeners", ssrc::stiffeners::longitudinal(panel)),
        ("ssrc_transverse_stiffeners", ssrc::stiffeners::transverse(panel)),
        ("bleich", ssrc::buckling::inelastic(panel)),
        ("von_karman", ssrc::strength::von_karman(panel)),
        ("winter", ssrc::strength::winter(panel)),
        ("tension_field", ssrc::strength::tension_field(panel)),
        ("aluminium", ssrc::strength::aluminium(panel)),
        ("en1993_1_5_effective_width", en1993::plate::effective_width(panel)),
        ("en1993_1_5_shear", en1993::plate::shear(panel)),
        (
            "en1993_1_5_reduced_stress",
            en1993::reduced_stress::reduced_stress(panel, buckling_factor),
        ),
    ])
}

fn of_girder(keys: &Keys, girder: &DesignGirder) -> Outcomes {
    let (member, forces) = (subject::girder_member(keys, girder), &girder.forces);
    let ask = |related: bool, method| applies(related).and_then(|()| ask(&member, method));
    let is_bent = member::is_beam(forces) || forces.unknown.is_some();
    vec![
        ("en1993_1_5_patch", en1993::patch::patch(girder)),
        ("en1993_1_5_section", en1993::girder::section(girder)),
        ("en1993_1_5_shear", en1993::girder::shear(girder)),
        ("en1993_1_1_column", ask(member::is_column(forces), en1993::member::column)),
        ("en1993_1_1_beam", ask(is_bent, en1993::member::beam)),
    ]
}

fn of_section(member: &Outcome<DesignMember>) -> Outcomes {
    vec![
        ("en1993_1_1_column", ask(member, en1993::member::column)),
        ("en1993_1_1_beam", ask(member, en1993::member::beam)),
        ("direct_strength_column", ask(member, direct_strength::column)),
        ("direct_strength_beam", ask(member, direct_strength::beam)),
    ]
}

fn ask(member: &Outcome<DesignMember>, method: fn(&DesignMember) -> Outcome) -> Outcome {
    member.as_ref().map_err(Unfit::clone).and_then(method)
}

fn of_sheeting(keys: &Keys, sheet: &Sheeting) -> Result<Outcomes> {
    sheet.check()?;
    let metal = subject::metal(keys, None, "material")?;
    let distance = keys.design.yield_line_distance;
    if let Some(distance) = distance {
        let most = sheet.web.min(hofmeyer::LONGEST_DISTANCE * metal.millimetre());
        let rule = format!("above 0 and below {}, where the model ends", most as f32);
        require(distance > 0.0 && distance < most, "design.yield_line_distance", distance, &rule)?;
    }
    Ok(vec![
        ("en1993_1_3_crippling", en1993::crippling::crippling(sheet, &metal)),
        ("hofmeyer", hofmeyer::mechanisms(sheet, &metal, distance)),
    ])
}
