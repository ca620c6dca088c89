//! A case as a CalculiX input deck.

use super::nodes::{Nodes, real};
use super::restraints::Restraints;
use super::steps::Steps;
use super::{Exported, FORMAT_VERSION};
use crate::analysis::Job;
use crate::case::Case;
use crate::case::analysis::Analysis;
use crate::case::geometry::{ElementName, Geometry};
use crate::error::{Error, Result};
use crate::material::Section;
use crate::model::Model;
use crate::warning::texts;

/// CalculiX resamples a curve of 200 points or more at equal steps of strain, and so cuts its knee.
const MOST_POINTS: usize = 199;

pub(super) fn deck(case: &Case) -> Result<(String, Exported)> {
    let mut exported = Exported {
        advice: "Wrote calculix.inp; run it with `ccx calculix`.".into(),
        ..Exported::default()
    };
    let case = &with_its_elements(case, &mut exported.warnings);
    // CalculiX's elements need to be smaller than ours for the same accuracy.
    let options = &case.keys.mesh;
    let chosen = options.size.is_some() || options.divisions.is_some();
    let imported = matches!(case.keys.geometry, Geometry::Mesh(_));
    let mut job = Job::refined(case, if chosen || imported { 1.0 } else { 1.5 })?;
    refuse_what_no_deck_carries(case, &job)?;
    exported.warnings.extend(texts(job.warnings()));
    if options.tolerance.is_some() {
        let warning = "the deck has one mesh, which is not refined to `mesh.tolerance`";
        exported.warnings.push(warning.into());
    }
    if !matches!(case.keys.analysis, Analysis::Buckling(_)) {
        job.make_imperfect()?;
    }
    let model = &job.built().model;
    if model.loads.iter().any(|load| !load.follower.is_empty()) {
        exported.warnings.push("a `follower` pressure keeps its direction in the deck".into());
    }
    let nodes = Nodes::of(model);
    let mut restraints = Restraints::of(&nodes)?;
    exported.warnings.append(&mut restraints.warnings);

    let mut cards = vec![
        format!("** postbuckle {} export, format {FORMAT_VERSION}", env!("CARGO_PKG_VERSION")),
        comment(case.keys.title.as_deref().unwrap_or("Untitled")),
        format!("** Units: {}", case.keys.units.name()),
    ];
    cards.extend(mesh(&nodes, &mut exported.warnings)?);
    cards.append(&mut restraints.cards);
    cards.push("*BOUNDARY".into());
    cards.extend(restraints.held.keys().map(|(node, dof)| format!("{node}, {dof}, {dof}")));
    let mut output = "*NODE FILE\nU\n".to_owned();
    for ((name, spots), number) in job.built().probes.iter().zip(1..) {
        let point = model.point(spots[0]);
        let distance = |node: usize| (model.mesh.chart()[node] - point).norm();
        let corners = nodes.of_element(spots[0].element);
        let node =
            corners.iter().fold(corners[0], |a, &b| if distance(b) < distance(a) { b } else { a });
        if distance(node) > 1e-6 * model.mesh.extent() {
            let at = model.mesh.chart()[node];
            exported.warnings.push(format!("probes.{name} is moved to the nearest node, at {at}"));
        }
        cards.push(format!(
            "{}\n*NSET, NSET=PROBE{number}\n{},",
            comment(&format!("Probe {name}")),
            node + 1
        ));
        output += &format!("*NODE PRINT, NSET=PROBE{number}\nU\n");
    }
    let steps = Steps { case, job: &job, nodes: &nodes, restraints: &restraints, output };
    cards.extend(steps.cards(&mut exported)?);
    Ok((cards.join("\n") + "\n", exported))
}

fn refuse_what_no_deck_carries(case: &Case, job: &Job) -> Result<()> {
    super::refuse_contact(job)?;
    let built = job.built();
    if built.residual_strains.is_some() {
        let message = "cannot be written to a deck; remove them with --set residual_stresses=[]";
        return Err(Error::input("residual_stresses", message));
    }
    let trials = built.imperfections.trials.len();
    if trials > 1 && matches!(case.keys.analysis, Analysis::Collapse(_)) {
        let message = format!(
            "make {trials} combinations to try, but a deck has one shape; choose it with \
             \"both_signs\": false, and with a `factor` or the `leading` shape"
        );
        return Err(Error::input("imperfections", message));
    }
    Ok(())
}

/// Users' text on one line that cannot be taken for a card.
fn comment(text: &str) -> String {
    let line: String =
        text.chars().take(120).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("** {line}")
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

fn mesh(nodes: &Nodes, warnings: &mut Vec<String>) -> Result<Vec<String>> {
    let Model { mesh, sections, .. } = nodes.model;
    let mut cards = vec!["*NODE, NSET=NALL".to_owned()];
    for node in (0..mesh.nodes.len()).filter(|&node| nodes.is_kept(node)) {
        cards.push(format!("{}, {}", node + 1, nodes.model.position(node).0.map(real).join(", ")));
    }
    let mut elements = vec![Vec::new(); mesh.parts.len()];
    for (element, quad) in mesh.elements.iter().enumerate() {
        let numbers = [element].into_iter().chain(nodes.of_element(element));
        elements[quad.part]
            .push(numbers.map(|i| (i + 1).to_string()).collect::<Vec<_>>().join(", "));
    }
    let kind = if mesh.order == 1 { "S4" } else { "S8R" };
    for (((part, section), elements), number) in
        mesh.parts.iter().zip(sections).zip(elements).zip(1..)
    {
        cards.push(format!("{}\n*ELEMENT, TYPE={kind}, ELSET=PART{number}", comment(&part.name)));
        cards.extend(elements);
        cards.push(format!("*MATERIAL, NAME=MATERIAL{number}"));
        cards.extend(material(&part.name, section, warnings)?);
        // CalculiX measures the other way: from the middle of the material to the nodes.
        let offset = match -part.offset / part.thickness {
            0.0 => String::new(),
            offset => format!(", OFFSET={}", real(offset)),
        };
        let head = format!("*SHELL SECTION, ELSET=PART{number}{offset}");
        cards.push(if section.plasticity.is_some() && mesh.order == 2 {
            // A layer has only two points through its thickness, too few for yield in bending.
            let layer = format!("\n{}, , MATERIAL{number}", real(0.5 * part.thickness));
            format!("{head}, COMPOSITE{layer}{layer}")
        } else {
            format!("{head}, MATERIAL=MATERIAL{number}\n{}", real(part.thickness))
        });
    }
    Ok(cards)
}

fn material(part: &str, section: &Section, warnings: &mut Vec<String>) -> Result<Vec<String>> {
    let orthotropic =
        || Error::input("geometry", "is orthotropic, which the CalculiX deck cannot carry");
    let [modulus, nu] = section.isotropic_constants().ok_or_else(orthotropic)?;
    let mut cards = vec![format!("*ELASTIC\n{}, {}", real(modulus), real(nu))];
    if let Some(plasticity) = &section.plasticity {
        let rule = if plasticity.kinematic > 0.0 { ", HARDENING=KINEMATIC" } else { "" };
        cards.push(format!("*PLASTIC{rule}"));
        let mut strains: Vec<f64> = plasticity.curve.knots().collect();
        // CalculiX keeps the stress level beyond the last point.
        strains.push(strains[strains.len() - 1] + 1.0);
        let stress = |strain: f64| plasticity.curve.at(strain).0 + plasticity.kinematic * strain;
        let points: Vec<_> = strains.into_iter().map(|strain| [strain, stress(strain)]).collect();
        let (points, error) = thinned(&points);
        if error > 1e-3 {
            warnings.push(format!(
                "the curve of \"{part}\" is cut to the {MOST_POINTS} points that CalculiX takes, \
                 which moves its stress by up to {:.1} %",
                100.0 * error
            ));
        }
        cards.extend(
            points.iter().map(|&[strain, stress]| format!("{}, {}", real(stress), real(strain))),
        );
    }
    Ok(cards)
}

/// At most [`MOST_POINTS`] of a curve, each the farthest from the lines through those chosen before
/// it; and the greatest share of its stress by which a point is then missed.
fn thinned(points: &[[f64; 2]]) -> (Vec<[f64; 2]>, f64) {
    if points.len() <= MOST_POINTS {
        return (points.to_vec(), 0.0);
    }
    let mut kept = vec![0, points.len() - 1];
    loop {
        let misses = kept.windows(2).flat_map(|ends| {
            let ([from, low], [to, high]) = (points[ends[0]], points[ends[1]]);
            (ends[0] + 1..ends[1]).map(move |i| {
                let [strain, stress] = points[i];
                (i, ((low + (high - low) * (strain - from) / (to - from)) / stress - 1.0).abs())
            })
        });
        let (worst, error) = misses.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        if kept.len() == MOST_POINTS {
            return (kept.into_iter().map(|i| points[i]).collect(), error);
        }
        kept.insert(kept.partition_point(|&i| i < worst), worst);
    }
}
