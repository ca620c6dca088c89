//! The order in which the parts of a description are made from a case.

use super::midsurface::{Midsurface, Mirror};
use super::placed::PlacedSupport;
use super::{bearing, contact, critical, cuts, loads, marks, ranges, stages, supports, symmetry};
use crate::case::analysis::Analysis;
use crate::case::keys::Keys;
use crate::case::load::Load;
use crate::case::support::Support;
use crate::error::{Error, Result};
use crate::material::{Material, Section};
use crate::mesh::{ElementPoint, Mesh};
use crate::model::{
    ConstraintBuilder, Description, Indentation, InitialState, Mark, NodalLoad, Requests,
    Restraint, Stage, Surface, remove_rigid_motions,
};
use crate::shapes::{Facts, Stiffener, Structure};
use crate::vector::Vec3;
use crate::warning::{Warning, warning};

/// Departures from the case as written, for exports and for checks on symmetry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Alteration {
    /// Ends are held by linear conditions, which other programs can read.
    pub linear_ends: bool,
    /// A bit for each plane of symmetry that is to be held for antisymmetric motion instead.
    pub antisymmetric: u32,
}

/// Also gives the planes of symmetry.
pub(super) fn describe(
    keys: &Keys,
    structure: Structure,
    alteration: Alteration,
    warnings: &mut Vec<Warning>,
) -> Result<(Description, Vec<Mirror>)> {
    let (sections, stages) = (sections(keys, &structure)?, stages::stages(keys)?);
    let Structure { mesh, element, supports, facts, imperfection, materials, .. } = structure;
    if facts.imported {
        warnings.extend(ranges::cut_short(keys, &mesh));
    }
    let surface = Surface::of(&mesh);
    let midsurface = Midsurface::new(&mesh, &surface, &facts, &[]);
    warnings.extend(offset_on_curve(&mesh, &surface));
    let brought: Vec<Support> = supports.iter().map(Support::of_geometry).collect();
    let placed = PlacedSupport::all(&midsurface, &keys.supports, &brought)?;
    let mirrors = symmetry::mirrors(&midsurface, &placed, alteration.antisymmetric, warnings)?;
    let midsurface = Midsurface { mirrors: &mirrors, ..midsurface };

    let mut constraints = ConstraintBuilder::new(&mesh.nodes);
    let supports::AppliedSupports { restraints, plate } = supports::apply(
        &midsurface,
        keys,
        &placed,
        alteration.linear_ends,
        &mut constraints,
        warnings,
    )?;
    contact::lay_foundations(&midsurface, keys, &sections, &mut constraints)?;
    let (indentation, loads) = apply_loads(
        &midsurface,
        keys,
        (&sections, &materials),
        placed.len(),
        &mut constraints,
        warnings,
    )?;
    stages::require_scaled_load(keys, &stages, &loads)?;
    let requests =
        Requests { indentation, ..requests(&midsurface, keys, &placed, restraints, &loads)? };

    let groups = driving_loads(&stages, alteration);
    constraints.held_by(requests.restraints.len() - 1);
    let of_holds =
        remove_rigid_motions(&mesh, &surface, plate.as_deref(), &mut constraints, &loads, &groups)
            .map_err(|error| explain_imbalance(&midsurface, error))?;
    // A signature curve brings its own end supports.
    if !matches!(keys.analysis, Analysis::Signature(_)) {
        warnings.extend(of_holds);
    }
    let constraints = constraints.finish().map_err(|_| pinned_end_conflict())?;
    let offsets = if keys.imperfections.is_empty() { imperfection } else { Vec::new() };
    let initial = InitialState { offsets, strains: None };
    let description = Description {
        mesh,
        surface,
        element,
        sections,
        constraints,
        loads,
        stages,
        initial,
        requests,
    };
    Ok((description, mirrors))
}

/// For each stage, the loads that might drive a rigid motion. Symmetric loads drive none in a model
/// that is held for antisymmetric motion.
fn driving_loads(stages: &[Stage], alteration: Alteration) -> Vec<Vec<usize>> {
    let driving = stages.iter().filter(|_| alteration.antisymmetric == 0);
    driving.map(|stage| stage.loads.clone()).collect()
}

/// Offset material is taken to be as wide as the surface through its nodes.
pub(super) fn offset_on_curve(mesh: &Mesh, surface: &Surface) -> Option<Warning> {
    let offset = mesh.elements.iter().enumerate().filter(|it| mesh.parts[it.1.part].offset != 0.0);
    let errors = offset.flat_map(|(element, quad)| {
        let corner = move |k: usize| surface.facets[surface.facets_of(element)[k]];
        [mesh.order, mesh.order * (mesh.order + 1)].map(|k| {
            let turn = (corner(k).director - corner(0).director).norm();
            let chord = (mesh.nodes[corner(k).node] - mesh.nodes[corner(0).node]).norm();
            (mesh.parts[quad.part].offset.abs() * turn / chord, quad.part)
        })
    });
    let (error, part) = errors.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > 0.01)?;
    Some(warning!(
        "offset-on-curve",
        "the offset of \"{}\" reaches {:.0} % of its radius of curvature, and stresses there may be \
         wrong by twice that; mesh its mid-surface",
        mesh.parts[part].name,
        100.0 * error
    ))
}

fn pinned_end_conflict() -> Error {
    let message = "prescribe one motion for the centroid of a `pinned` end and another for its \
                   nodes; remove one of them";
    Error::input("loads", message)
}

/// One for each part of the mesh, from its material.
pub(super) fn sections(keys: &Keys, structure: &Structure) -> Result<Vec<Section>> {
    let Structure { mesh, materials, facts, .. } = structure;
    let plastic = matches!(keys.analysis, Analysis::Collapse(_));
    // A fault is the case's own unless only a part's overrides bring it.
    let sound = keys.material.section("material", 1.0, plastic).is_ok();
    let mut sections = Vec::new();
    for (part, material) in mesh.parts.iter().zip(materials) {
        let key = if sound { &format!("geometry ({}).material", part.name) } else { "material" };
        sections.push(material.section(key, part.thickness, plastic)?.offset_by(part.offset));
    }
    if let Some(rigidities) = &facts.rigidities {
        let bending = rigidities.bending(materials[0].nu.unwrap_or_default(), plastic)?;
        sections[0] = sections[0].clone().bending_as(bending);
    }
    Ok(sections)
}

/// The loads are numbered as restraints from `first` on.
fn apply_loads(
    midsurface: &Midsurface,
    keys: &Keys,
    (sections, materials): (&[Section], &[Material]),
    first: usize,
    constraints: &mut ConstraintBuilder,
    warnings: &mut Vec<Warning>,
) -> Result<(Option<Indentation>, Vec<NodalLoad>)> {
    if let Some(plate) = &midsurface.facts.bearing {
        constraints.held_by(first);
        let (indentation, load) = bearing::press(plate, midsurface, sections, constraints);
        return Ok((Some(indentation), vec![load]));
    }
    let each = |(i, load): (usize, &Load)| {
        constraints.held_by(first + i);
        let nodal_load =
            loads::nodal_load(midsurface, keys, (sections, materials), i, constraints, warnings)?;
        let panel = midsurface.panel.filter(|_| midsurface.mesh.plain.is_none());
        let reference = critical::reference(load, &nodal_load, panel, sections[0].rigidity());
        Ok(NodalLoad { reference, ..nodal_load })
    };
    Ok((None, keys.loads.iter().enumerate().map(each).collect::<Result<_>>()?))
}

/// `restraints` are those of the supports.
fn requests(
    midsurface: &Midsurface,
    keys: &Keys,
    supports: &[PlacedSupport],
    mut restraints: Vec<Restraint>,
    loads: &[NodalLoad],
) -> Result<Requests> {
    let mut marks: Vec<Mark> =
        supports.iter().map(|it| marks::support(midsurface, &it.key, it.support)).collect();
    for (i, (load, nodal_load)) in keys.loads.iter().zip(loads).enumerate() {
        restraints.push(Restraint::of_load(midsurface, i, load, nodal_load));
        marks.push(marks::load(midsurface, i, load, nodal_load));
    }
    restraints.push(Restraint::automatic());
    let (cuts, probes) = (cuts::cuts(midsurface, keys)?, probes(keys, midsurface.mesh)?);
    marks.extend(
        probes.iter().map(|(name, locations)| marks::probe(midsurface.mesh, name, locations[0])),
    );
    let Facts { halved, unmeshed_buckles, .. } = midsurface.facts.clone();
    let mut framing = midsurface.framing();
    if framing.is_plate && is_compressed_across(keys, midsurface.mesh) {
        framing.along = Vec3::Y;
    }
    Ok(Requests {
        probes,
        cuts,
        restraints,
        marks,
        halved,
        unmeshed_buckles,
        framing,
        ..Requests::default()
    })
}

/// Whether a plate is flat, and has its thrust along y only.
fn is_compressed_across(keys: &Keys, mesh: &Mesh) -> bool {
    let axes = keys.loads.iter().filter_map(|load| match load {
        Load::Compression(load) if load.stress != 0.0 => Some(load.direction as usize),
        Load::Axial(_) | Load::Bending(_) => Some(0),
        Load::Force(load) => Some(Vec3(load.force).dominant()).filter(|&axis| axis < 2),
        _ => None,
    });
    axes.min() == Some(1) && mesh.chart() == mesh.nodes
}

pub(super) fn probes(keys: &Keys, mesh: &Mesh) -> Result<Vec<(String, Vec<ElementPoint>)>> {
    let mut probes = Vec::new();
    for (name, &point) in &keys.probes {
        let point = Vec3(point);
        let locations = mesh.locate(point).map_err(|nearest| {
            let message = format!(
                "{point} is not on the mid-surface; the nearest point that is on it is {nearest}"
            );
            Error::input(format!("probes.{name}"), message)
        })?;
        probes.push((name.clone(), locations));
    }
    Ok(probes)
}

/// Adds a likely cause to the error that loads are out of balance.
fn explain_imbalance(midsurface: &Midsurface, mut error: Error) -> Error {
    let one_ended = |stiffener: &Stiffener| {
        let [start, end] = midsurface.span(stiffener.along());
        stiffener.range.is_some_and(|[from, to]| (from == start) != (to == end))
    };
    if let (Some(i), Error::Input { message, .. }) =
        (midsurface.facts.stiffeners.iter().position(one_ended), &mut error)
    {
        *message += &format!(
            ". geometry.stiffeners.{i} reaches only one edge, so a stress on the edges loads one \
             end of it alone; start its `range` short of that edge to leave it unloaded"
        );
    }
    error
}
