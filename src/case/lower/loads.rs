//! Loads turned into forces on the nodes, or into prescribed motions.

use super::constrained_nodes::{ConstrainedNodes, reference_nodes};
use super::midsurface::{Midsurface, Sample, centroid, material, spread, spread_in_material};
use super::{bearing, body_loads, ends, line, nominal, patch, pressure, shear_flow};
use crate::case::Keys;
use crate::case::load::{Displacement, Force, Load, Moment};
use crate::error::{Error, Result};
use crate::material::{Material, Section};
use crate::mesh::Selector;
use crate::model::{Component, ConstraintBuilder, Direction, NodalLoad, spin_for_moment};
use crate::vector::Vec3;
use crate::warning::Warning;
use std::collections::{BTreeMap, BTreeSet};

/// The cosine of 20°. A place whose normals keep within that of their mean bends as a plate does.
const SHALLOW: f64 = 0.94;

pub(super) fn nodal_load(
    midsurface: &Midsurface,
    keys: &Keys,
    (sections, materials): (&[Section], &[Material]),
    index: usize,
    constraints: &mut ConstraintBuilder,
    warnings: &mut Vec<Warning>,
) -> Result<NodalLoad> {
    let (key, load) = (format!("loads.{index}"), &keys.loads[index]);
    let mut nodal_load = NodalLoad::default();
    match load {
        Load::Compression(load) => {
            ends::apply_compression(midsurface, &key, load, &mut nodal_load)?
        }
        Load::Axial(load) => ends::apply_axial(midsurface, &key, load, &mut nodal_load)?,
        Load::Bending(load) => ends::apply_bending(midsurface, &key, load, &mut nodal_load)?,
        Load::Shear(shear) => {
            nodal_load.size =
                ends::shear_edges(midsurface, &key, |_| shear.stress, &mut nodal_load)?;
        }
        Load::Patch(load) => {
            patch::press(midsurface, &key, load, &keys.loads, constraints, &mut nodal_load)?
        }
        Load::Pressure(load) => {
            pressure::press(midsurface, &key, load, &mut nodal_load, warnings)?;
        }
        Load::Displacement(motion) => {
            prescribe(midsurface, index, motion, constraints, &mut nodal_load)?
        }
        Load::Bearing(load) => {
            nodal_load = bearing::bear(midsurface, (keys, sections), index, load, constraints)?
        }
        Load::Line(load) => line::press(midsurface, &key, load, &mut nodal_load, warnings)?,
        Load::Gravity(load) => warnings.extend(body_loads::weigh(
            midsurface,
            (keys, materials),
            &key,
            load,
            &mut nodal_load,
        )?),
        Load::Temperature(load) => {
            body_loads::heat(midsurface, (keys, materials), &key, load, &mut nodal_load, warnings)?
        }
        Load::Force(force) => apply_force(midsurface, &key, force, constraints, &mut nodal_load)?,
        Load::Moment(moment) => {
            apply_moment(midsurface, &key, moment, constraints, &mut nodal_load)?
        }
    }
    nodal_load.nominal_motion = nominal::motion(midsurface, load);
    Ok(nodal_load)
}

/// What takes a share of a load on a place.
enum Carrier {
    /// The centre of a rigid place.
    Centre(usize),
    /// A pinned end, which takes it as beam stresses.
    Section(Vec<Sample>),
    Spread(Vec<Sample>),
}

/// Each with its share, which is that of its length or area.
fn carriers(
    midsurface: &Midsurface,
    key: &str,
    on: &Selector,
    constraints: &ConstraintBuilder,
) -> Result<Vec<(Carrier, f64)>> {
    let key = format!("{key}.on");
    let place = on.select(midsurface.mesh, &key)?;
    let (centres, others) = constraints.whole_bodies(&place.nodes(midsurface.mesh));
    let is_rigid = |centre: usize| constraints.body(centre).warping.is_none();
    if let ([centre], []) = (&centres[..], &others[..])
        && is_rigid(*centre)
    {
        return Ok(vec![(Carrier::Centre(*centre), 1.0)]);
    }
    let mut kinds = midsurface.samples(&place).into_iter().filter(|samples| !samples.is_empty());
    let (Some(mut samples), None) = (kinds.next(), kinds.next()) else {
        let message = format!(
            "{on} mixes surfaces, lines and points, so no load is uniform over it; give each its \
             own load"
        );
        return Err(Error::input(key, message));
    };
    let measure = |samples: &[Sample]| samples.iter().map(|sample| sample.measure).sum::<f64>();
    let (total, mut carriers) = (measure(&samples), Vec::new());
    // A load acts at the centroids of bodies only if its place consists of whole bodies.
    for centre in centres.into_iter().filter(|_| others.is_empty()) {
        let within = |sample: &Sample| constraints.centre(sample.shares[0].0) == Some(centre);
        let own: Vec<Sample> = samples.extract_if(.., |sample| within(sample)).collect();
        let share = measure(&own) / total;
        // A pinned end takes the load on the member's section, not on its end plate.
        let sides = midsurface
            .sides_across(&place)
            .filter(|_| !is_rigid(centre) && !place.faces.is_empty());
        let section = sides.map(|sides| {
            sides.into_iter().flat_map(|side| midsurface.along(side)).filter(within).collect()
        });
        let own = section.unwrap_or(own);
        carriers.push((
            if is_rigid(centre) { Carrier::Centre(centre) } else { Carrier::Section(own) },
            share,
        ));
    }
    let share = measure(&samples) / total;
    carriers.extend((!samples.is_empty()).then_some((Carrier::Spread(samples), share)));
    Ok(carriers)
}

fn apply_force(
    midsurface: &Midsurface,
    key: &str,
    load: &Force,
    constraints: &ConstraintBuilder,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    nodal_load.size = Vec3(load.force).norm();
    for (carrier, share) in carriers(midsurface, key, &load.on, constraints)? {
        let force = Vec3(load.force) * share;
        match carrier {
            Carrier::Centre(centre) => nodal_load.add_force(centre, force),
            Carrier::Section(samples) => {
                let stress = force / samples.iter().map(Sample::volume).sum::<f64>();
                samples
                    .iter()
                    .for_each(|it| spread_in_material(it, stress * it.thickness, nodal_load));
            }
            Carrier::Spread(samples) => {
                let intensity = force / samples.iter().map(|sample| sample.measure).sum::<f64>();
                samples.iter().for_each(|sample| spread(sample, intensity, nodal_load));
            }
        }
    }
    Ok(())
}

fn apply_moment(
    midsurface: &Midsurface,
    key: &str,
    load: &Moment,
    constraints: &ConstraintBuilder,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    (nodal_load.size, nodal_load.moment) = (Vec3(load.moment).norm(), Some(Vec3(load.moment)));
    for (carrier, share) in carriers(midsurface, key, &load.on, constraints)? {
        let moment = Vec3(load.moment) * share;
        match carrier {
            Carrier::Centre(centre) => nodal_load.add_moment(centre, moment),
            Carrier::Section(samples) | Carrier::Spread(samples) => {
                // Two ends in one list each take their share, and no couple acts between them.
                let pieces = pieces(samples);
                let measure = |piece: &[Sample]| piece.iter().map(|it| it.measure).sum::<f64>();
                let total: f64 = pieces.iter().map(|piece| measure(piece)).sum();
                for piece in &pieces {
                    spread_moment(
                        midsurface,
                        key,
                        piece,
                        moment * (measure(piece) / total),
                        nodal_load,
                    )?;
                }
            }
        }
    }
    Ok(())
}

/// The samples of lines or faces that hang together. Lone points make one piece.
fn pieces(samples: Vec<Sample>) -> Vec<Vec<Sample>> {
    if samples[0].shares.len() == 1 {
        return vec![samples];
    }
    let mut pieces: Vec<(BTreeSet<usize>, Vec<Sample>)> = Vec::new();
    for sample in samples {
        let nodes: BTreeSet<usize> = sample.shares.iter().map(|share| share.0).collect();
        let mut joined: Vec<_> =
            pieces.extract_if(.., |piece| !piece.0.is_disjoint(&nodes)).collect();
        joined.sort_by_key(|piece| piece.1.len());
        let mut piece = joined.pop().unwrap_or_default();
        for (nodes, samples) in joined.into_iter().chain([(nodes, vec![sample])]) {
            piece.0.extend(nodes);
            piece.1.extend(samples);
        }
        pieces.push(piece);
    }
    pieces.into_iter().map(|piece| piece.1).collect()
}

/// In the sense of the first sample's.
fn mean_normal(samples: &[Sample]) -> Vec3 {
    let first = samples[0].normal;
    let each = samples.iter().map(|it| it.normal * it.normal.dot(first).signum() * it.measure);
    each.sum::<Vec3>().unit()
}

/// A shell takes no moment about its normal, so that part goes in as forces that vary linearly
/// across the place, as the stresses in a beam do. On a folded or deep place, so does as much of
/// the rest as can, but for the torque on a closed section.
fn spread_moment(
    midsurface: &Midsurface,
    key: &str,
    samples: &[Sample],
    moment: Vec3,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let (normal, least) = (mean_normal(samples), 1e-6 * moment.norm());
    let shallow = samples.iter().all(|sample| sample.normal.dot(normal).abs() > SHALLOW);
    let moment = match shallow {
        true => moment,
        false => moment - shear_flow::twist_cells(samples, moment, nodal_load),
    };
    if moment.norm() <= least {
        return Ok(());
    }
    let on_fold = |sample: &Sample| {
        sample.shares.len() == 1 && midsurface.surface.normal(sample.shares[0].0).is_none()
    };
    let takes =
        |rest: Vec3| samples.iter().all(|it| it.normal.dot(rest).abs() <= least || on_fold(it));
    let by_forces = match (takes(moment), shallow) {
        (true, _) => Vec3::ZERO,
        (false, true) => normal * normal.dot(moment),
        (false, false) => moment,
    };
    let centre = centroid(samples);
    let arms: Vec<_> = samples.iter().map(|it| (it.middle() - centre, it.volume())).collect();
    let size = arms.iter().map(|arm| arm.0.norm()).fold(0.0, f64::max);
    // On a place that reaches a plane of symmetry, the mirror image cancels the moments of these
    // forces about axes in the plane.
    let mirror = midsurface
        .mirror_normals(&material(samples))
        .into_iter()
        .find(|it| it.cross(by_forces).norm() < 1e-3 * by_forces.norm());
    let [spin, left] = match mirror {
        Some(axis) => {
            nodal_load.moment = None;
            let flattened: Vec<_> =
                arms.iter().map(|&(arm, weight)| (arm.across(axis), weight)).collect();
            spin_for_moment(&flattened, by_forces, midsurface.tolerance())
        }
        None => spin_for_moment(&arms, by_forces, midsurface.tolerance().max(3e-5 * size)),
    };
    let rest = moment - by_forces + left;
    // On a curved surface the normal at a point is known only so well.
    if left.dot(normal).abs() > 1e-2 * moment.norm() && !takes(rest) {
        let message = format!(
            "{moment} turns about the surface's normal, which one point cannot take; put it on a line"
        );
        return Err(Error::input(format!("{key}.moment"), message));
    }
    let measure: f64 = samples.iter().map(|sample| sample.measure).sum();
    for (sample, (arm, _)) in samples.iter().zip(arms) {
        spread_in_material(sample, spin.cross(arm) * sample.thickness, nodal_load);
        for &(node, share, _) in sample.shares.iter().filter(|_| rest.norm() > least) {
            nodal_load.add_moment(node, rest * (share * sample.measure / measure));
        }
    }
    if rest.norm() > least && size > midsurface.tolerance() {
        nodal_load.couples.push(material(samples));
    }
    Ok(())
}

fn prescribe(
    midsurface: &Midsurface,
    index: usize,
    load: &Displacement,
    constraints: &mut ConstraintBuilder,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let place = load.on.select(midsurface.mesh, &format!("loads.{index}.on"))?;
    let nodes = place.nodes(midsurface.mesh);
    let ConstrainedNodes { centres, others } =
        ConstrainedNodes::of(midsurface, &load.on, &nodes, constraints);
    let given: Vec<(usize, f64)> = load.components().given().collect();
    if given.is_empty() {
        let message = "prescribes nothing; give one of ux, uy, uz, rx, ry and rz";
        return Err(Error::input(format!("loads.{index}"), message));
    }
    let mut motions: BTreeMap<usize, Vec<(usize, f64)>> =
        others.into_iter().map(|node| (node, given.clone())).collect();
    for centre in centres {
        for &term in &given {
            let direction = Direction::component(term.0);
            for (node, _) in reference_nodes(midsurface, constraints, centre, direction) {
                motions.entry(node).or_default().push(term);
            }
        }
    }
    for (node, given) in motions {
        prescribe_node(midsurface, index, node, &given, constraints)?;
    }
    if given.iter().any(|term| term.0 >= 3) {
        for edge in place.sides.iter().flat_map(|&side| midsurface.edge_nodes(side)) {
            constraints.note_line(edge.node, edge.tangent());
        }
    }
    let size = |turns: bool| {
        let terms = given.iter().filter(|term| (term.0 >= 3) == turns);
        terms.map(|term| term.1 * term.1).sum::<f64>().sqrt()
    };
    nodal_load.size = if size(false) > 0.0 { size(false) } else { size(true) };
    nodal_load.prescribes_motion = true;
    Ok(())
}

/// `given` are components of the node's motion, 0 to 5, with their values in the load `index`.
fn prescribe_node(
    midsurface: &Midsurface,
    index: usize,
    node: usize,
    given: &[(usize, f64)],
    constraints: &mut ConstraintBuilder,
) -> Result<()> {
    let refuse = |(component, value): (usize, f64), why: String| {
        let key = format!("loads.{index}.{}", Component::NAMES[component]);
        Error::input(key, format!("is {value}, {why}"))
    };
    let (at, normal) = (constraints.position(node), midsurface.surface.normal(node));
    let drills = |&(component, value): &(usize, f64)| {
        let axis = Direction::component(component).pair()[1] * value;
        normal.is_some_and(|normal| axis.cross(normal).norm() < 0.3 * axis.norm())
    };
    if constraints.turns_alone(node)
        && let Some(term) = given.iter().copied().find(drills)
    {
        let mend = "make the place `rigid` to turn it so";
        return Err(refuse(term, format!("about the surface's normal at {at}; {mend}")));
    }
    constraints.prescribe(node, index, given).map_err(|term| {
        let why = format!(
            "but at {at} a support or another load already sets this motion, or a part of it; \
             remove one of them"
        );
        refuse(term, why)
    })
}
