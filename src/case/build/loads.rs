//! Loads turned into forces on the nodes, or into prescribed motions.

use super::sites::{Sample, Sites, centroid};
use super::{ends, patch};
use crate::case::load::{Displacement, Load, Pressure};
use crate::case::place::On;
use crate::case::support::Component;
use crate::error::{Error, Result};
use crate::linalg::dense::symmetric_eigen;
use crate::model::{Constraints, Direction, Loading};
use crate::vector::Vec3;

pub(super) fn loading(
    sites: &Sites,
    index: usize,
    load: &Load,
    constraints: &mut Constraints,
) -> Result<Loading> {
    let key = format!("loads.{index}");
    let mut loading = Loading::default();
    match load {
        Load::Compression(load) => ends::compress(sites, &key, load, &mut loading)?,
        Load::Axial(load) => ends::push(sites, &key, load, &mut loading)?,
        Load::Bending(load) => ends::bend(sites, &key, load, &mut loading)?,
        Load::Shear(shear) => {
            loading.size = ends::shear_edges(sites, &key, |_| shear.stress, &mut loading)?;
        }
        Load::Patch(load) => patch::press(sites, &key, load, constraints, &mut loading)?,
        Load::Pressure(pressure) => press(sites, &key, pressure, &mut loading)?,
        Load::Displacement(motion) => prescribe(sites, index, motion, constraints, &mut loading)?,
        Load::Force(force) => {
            let total = Vec3(force.force);
            loading.size = total.norm();
            match carriers(sites, &key, &force.on, constraints)? {
                Carriers::Body(centre) => loading.add_force(centre, total),
                Carriers::Spread(samples, measure) => {
                    samples.iter().for_each(|sample| spread(sample, total / measure, &mut loading))
                }
            }
        }
        Load::Moment(moment) => {
            let total = Vec3(moment.moment);
            loading.size = total.norm();
            match carriers(sites, &key, &moment.on, constraints)? {
                Carriers::Body(centre) => loading.add_moment(centre, total),
                Carriers::Spread(samples, measure) => {
                    twist(sites, &key, &samples, measure, total, &mut loading)?
                }
            }
        }
    }
    Ok(loading)
}

/// Adds a force per unit of the sample's measure.
pub(super) fn spread(sample: &Sample, intensity: Vec3, loading: &mut Loading) {
    sample.shares.iter().for_each(|&(node, share, _)| {
        loading.add_force(node, intensity * (share * sample.measure))
    });
}

enum Carriers {
    /// The centre of a rigid place.
    Body(usize),
    /// With the sum of their measures.
    Spread(Vec<Sample>, f64),
}

fn carriers(sites: &Sites, key: &str, on: &On, constraints: &Constraints) -> Result<Carriers> {
    let key = format!("{key}.on");
    let place = on.select(sites.mesh, &key)?;
    if let Some(centre) = constraints.body_of(&place.nodes(sites.mesh)) {
        return Ok(Carriers::Body(centre));
    }
    let mut kinds = sites.samples(&place).into_iter().filter(|samples| !samples.is_empty());
    match (kinds.next(), kinds.next()) {
        (Some(samples), None) => {
            let measure = samples.iter().map(|sample| sample.measure).sum();
            Ok(Carriers::Spread(samples, measure))
        }
        _ => Err(Error::input(
            key,
            format!(
                "{on} mixes surfaces, lines and points, so no load is uniform over it; give each \
                 its own load"
            ),
        )),
    }
}

fn press(sites: &Sites, key: &str, load: &Pressure, loading: &mut Loading) -> Result<()> {
    let (mesh, key) = (sites.mesh, format!("{key}.on"));
    let faces = match &load.on {
        Some(on) => on.surfaces(mesh, &key, "a pressure")?,
        None => (0..mesh.elements.len())
            .filter(|&e| sites.panel.is_none() || mesh.elements[e].part == 0)
            .collect(),
    };
    for face in faces {
        for sample in sites.over(face) {
            spread(&sample, sample.normal * load.pressure, loading);
            loading.size += load.pressure * sample.measure;
        }
        loading.follower.extend(load.follower.then_some((face, load.pressure)));
    }
    Ok(())
}

/// A shell takes no moment about its normal. That share, and on a folded place all that it can
/// take so, goes in as forces that vary linearly across the place, as the stresses in a beam do.
fn twist(
    sites: &Sites,
    key: &str,
    samples: &[Sample],
    measure: f64,
    moment: Vec3,
    loading: &mut Loading,
) -> Result<()> {
    let (centre, normal, least) = (centroid(samples), samples[0].normal, 1e-6 * moment.norm());
    let on_fold =
        |sample: &Sample| sample.shares.iter().all(|share| sites.surface.normal(share.0).is_none());
    let takes = |rest: Vec3| {
        samples.iter().all(|sample| {
            sample.normal.dot(rest).abs() <= least || (sample.shares.len() == 1 && on_fold(sample))
        })
    };
    let flat = samples.iter().all(|sample| sample.normal.cross(normal).norm() < 1e-6);
    let by_forces = if takes(moment) {
        Vec3::ZERO
    } else if flat {
        normal * normal.dot(moment)
    } else {
        moment
    };

    let weighted = || {
        samples.iter().map(|sample| (sample.position - centre, sample.measure * sample.thickness))
    };
    let inertia = |i: usize, j: usize| {
        weighted()
            .map(|(arm, weight)| weight * (f64::from(i == j) * arm.dot(arm) - arm[i] * arm[j]))
            .sum()
    };
    let axes = symmetric_eigen(3, inertia).unwrap_or_default();
    let floor = (1e-9 * axes.last().map_or(0.0, |axis| axis.0))
        .max(sites.slack().powi(2) * weighted().map(|term| term.1).sum::<f64>());
    let (mut spin, mut rest) = (Vec3::ZERO, moment);
    for (inertia, axis) in axes
        .iter()
        .filter(|axis| axis.0 > floor)
        .map(|(inertia, v)| (inertia, Vec3::new(v[0], v[1], v[2])))
    {
        spin += axis * (axis.dot(by_forces) / inertia);
        rest -= axis * axis.dot(by_forces);
    }
    if !takes(rest) {
        return Err(Error::input(
            format!("{key}.moment"),
            format!(
                "{moment} turns about the surface's normal, which one point cannot take; put it \
                 on a line"
            ),
        ));
    }
    for sample in samples {
        spread(sample, spin.cross(sample.position - centre) * sample.thickness, loading);
        if rest.norm() > least {
            sample.shares.iter().for_each(|&(node, share, _)| {
                loading.add_moment(node, rest * (share * sample.measure / measure))
            });
        }
    }
    Ok(())
}

fn prescribe(
    sites: &Sites,
    index: usize,
    load: &Displacement,
    constraints: &mut Constraints,
    loading: &mut Loading,
) -> Result<()> {
    let nodes = load.on.select(sites.mesh, &format!("loads.{index}.on"))?.nodes(sites.mesh);
    let nodes = constraints.body_of(&nodes).map_or(nodes, |centre| vec![centre]);
    let given: Vec<(usize, f64)> = load.components().given().collect();
    if given.is_empty() {
        return Err(Error::input(
            format!("loads.{index}"),
            "prescribes nothing; give one of ux, uy, uz, rx, ry and rz",
        ));
    }
    let refuse = |(component, value): (usize, f64), why: String| {
        let key = format!("loads.{index}.{}", Component::NAMES[component]);
        Error::input(key, format!("is {value}, {why}"))
    };
    for &node in &nodes {
        let (at, normal) = (constraints.position(node), sites.surface.normal(node));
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
        constraints.prescribe(node, index, &given).map_err(|term| {
            let why = format!(
                "but at {at} a support or another load already sets this motion, or a part of it; \
                 remove one of them"
            );
            refuse(term, why)
        })?;
    }
    let size = |turns: bool| {
        given
            .iter()
            .filter(|term| (term.0 >= 3) == turns)
            .map(|term| term.1 * term.1)
            .sum::<f64>()
            .sqrt()
    };
    loading.size = if size(false) > 0.0 { size(false) } else { size(true) };
    loading.prescribes_motion = true;
    Ok(())
}
