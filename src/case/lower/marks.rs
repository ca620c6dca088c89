//! Where supports, loads and probes act, for drawing them.

use super::midsurface::Midsurface;
use super::seat::Seat;
use crate::case::load::Load;
use crate::case::support::{Support, SupportKind};
use crate::element::lagrange::Shape;
use crate::mesh::{ElementPoint, Mesh, Selector};
use crate::model::{Mark, NodalLoad};
use crate::vector::Vec3;

use std::collections::BTreeMap;

/// A place that selects nothing has been refused by now.
fn nodes(mesh: &Mesh, on: &Selector) -> Vec<usize> {
    on.select(mesh, "").map(|place| place.nodes(mesh)).unwrap_or_default()
}

/// As in "simple, ux held on left".
pub(super) fn describe(support: &Support) -> String {
    let mut words: Vec<String> =
        support.kind.iter().map(|kind| format!("{kind:?}").to_lowercase()).collect();
    if !support.fix.is_empty() {
        words.push(format!("{} held", support.fix.names().join(", ")));
    }
    words.extend(support.spring.map(|_| "spring".into()));
    words.extend(support.torsion.map(|_| "torsion member".into()));
    words.extend(support.foundation.map(|_| "one-way foundation".into()));
    format!("{} on {}", words.join(", "), support.on)
}

pub(super) fn support(midsurface: &Midsurface, key: &str, support: &Support) -> Mark {
    let (clamped, label) = (support.kind == Some(SupportKind::Clamped), describe(support));
    let mut mark = Mark::new(key, if clamped { "clamp" } else { "support" }, label);

    let sprung = support.spring.iter().flat_map(|spring| spring.given()).map(|(index, _)| index);
    let components = support.fix.iter().map(|&it| it as usize).chain(sprung);
    let axes: Vec<Vec3> = components.filter_map(|index| Vec3::AXES.get(index).copied()).collect();
    let deflection = clamped || support.kind == Some(SupportKind::Simple);
    for node in nodes(midsurface.mesh, &support.on) {
        let point = midsurface.mesh.nodes[node];
        let axes = [axes.clone(), support.fix.about_axis(point)].concat();
        if deflection {
            mark.add(
                point,
                midsurface.surface.facets[midsurface.surface.facets_at(node).start].director,
            );
        } else if axes.is_empty() {
            mark.add(point, Vec3::ZERO);
        }
        axes.iter().for_each(|&axis| mark.add(point, axis));
    }
    mark
}

pub(super) fn noun(load: &Load) -> &'static str {
    match load {
        Load::Compression(_) => "compression",
        Load::Shear(_) => "shear",
        Load::Axial(_) => "axial force",
        Load::Bending(_) => "bending",
        Load::Patch(_) => "patch load",
        Load::Pressure(_) => "pressure",
        Load::Force(_) => "force",
        Load::Bearing(_) => "bearing plate",
        Load::Line(_) => "line load",
        Load::Gravity(_) => "gravity",
        Load::Temperature(_) => "temperature",
        Load::Moment(_) => "moment",
        Load::Displacement(motion) => {
            match motion.components().given().any(|(i, it)| i < 3 && it != 0.0) {
                true => "prescribed displacement",
                false => "prescribed rotation",
            }
        }
    }
}

pub(super) fn load(
    midsurface: &Midsurface,
    index: usize,
    load: &Load,
    nodal_load: &NodalLoad,
) -> Mark {
    let mesh = midsurface.mesh;
    // What the case puts on a place; the other loads are read from their nodal forces.
    let (kind, given) = match load {
        Load::Force(force) => ("force", Some(Vec3(force.force))),
        Load::Moment(moment) => ("moment", Some(Vec3(moment.moment))),
        Load::Displacement(motion) => {
            let mut both = [Vec3::ZERO; 2];
            motion.components().given().for_each(|(i, value)| both[i / 3][i % 3] = value);
            match both {
                [Vec3::ZERO, turn] => ("moment", Some(turn)),
                [shift, _] => ("force", Some(shift)),
            }
        }
        _ => ("force", None),
    };
    let what = noun(load);
    let constant = if load.staging().0 { "constant " } else { "" };
    let place = load.on().map(|on| format!(" on {on}")).unwrap_or_default();
    let mut mark = Mark::new(&format!("loads.{index}"), kind, format!("{constant}{what}{place}"));

    let vectors: Vec<(usize, Vec3)> = match (given.zip(load.on()), load) {
        (_, Load::Bearing(plate)) => {
            let ends = plate.demand().ends(midsurface.span(0).iter().sum());
            let seats =
                plate.edge.ends().iter().flat_map(|&edge| Seat::of(midsurface, "", ends, edge));
            seats
                .flat_map(|seat| {
                    seat.nodes.into_iter().map(move |node| (node, Vec3::Y * seat.sense))
                })
                .collect()
        }
        (Some((vector, on)), _) => nodes(mesh, on).into_iter().map(|node| (node, vector)).collect(),
        (None, _) => nodal_load.nodal.iter().map(|(&node, [force, _])| (node, *force)).collect(),
    };
    let areas = match load {
        Load::Compression(it) if it.psi.is_some() || it.end_ratio.is_some() => {
            end_areas(midsurface, it.direction as usize)
        }
        Load::Bending(_) => end_areas(midsurface, 0),
        _ => BTreeMap::new(),
    };
    let stress = |&(node, force): &(usize, Vec3)| Some(force.norm() / areas.get(&node)?);
    let greatest = vectors.iter().filter_map(stress).fold(0.0, f64::max);
    for entry in vectors.iter().filter(|(_, vector)| vector.norm() > 0.0) {
        let share = stress(entry).map_or(1.0, |stress| stress / greatest);
        mark.add(mesh.nodes[entry.0], entry.1.unit() * share);
    }
    mark
}

/// The area of the end sections that each of their nodes stands for.
fn end_areas(midsurface: &Midsurface, axis: usize) -> BTreeMap<usize, f64> {
    let sides = midsurface.span(axis).into_iter().flat_map(|end| midsurface.cut(axis, end));
    let mut areas = BTreeMap::new();
    for sample in sides.flat_map(|side| midsurface.along(side)) {
        for &(node, share, _) in &sample.shares {
            *areas.entry(node).or_default() += share * sample.measure * sample.thickness;
        }
    }
    areas
}

pub(super) fn probe(mesh: &Mesh, name: &str, location: ElementPoint) -> Mark {
    let mut mark = Mark::new(name, "probe", "probe".into());
    let weights = Shape::at(mesh.order, location.at).value;
    mark.add(mesh.elements[location.element].blend(&weights, &mesh.nodes), Vec3::ZERO);
    mark
}
