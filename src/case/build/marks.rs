//! Where supports, loads and probes act, for drawing them.

use super::sites::Sites;
use crate::case::load::Load;
use crate::case::place::On;
use crate::case::support::{Component, Support, SupportKind};
use crate::element::lagrange::Shape;
use crate::mesh::Mesh;
use crate::model::{Loading, Spot};
use crate::vector::Vec3;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One support, load or probe.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    /// Its key path in the case, or a probe's name.
    pub name: String,
    /// `support`, `clamp`, `force`, `moment` or `probe`.
    pub kind: String,
    /// What it is, in words.
    pub label: String,
    /// On the perfect mid-surface.
    pub points: Vec<[f64; 3]>,
    /// For each point: the translation that a support holds, or zero if it holds none; a load's
    /// direction, as long as its intensity there over its greatest.
    pub vectors: Vec<[f64; 3]>,
}

impl Mark {
    fn new(name: &str, kind: &str, label: String) -> Self {
        Self { name: name.into(), kind: kind.into(), label, ..Self::default() }
    }

    fn add(&mut self, point: Vec3, vector: Vec3) {
        self.points.push(point.0);
        self.vectors.push(vector.0);
    }
}

/// A place that selects nothing has been refused by now.
fn nodes(mesh: &Mesh, on: &On) -> Vec<usize> {
    on.select(mesh, "").map(|place| place.nodes(mesh)).unwrap_or_default()
}

/// As in "simple, ux held on left".
pub(super) fn describe(support: &Support) -> String {
    let mut words: Vec<String> =
        support.kind.iter().map(|kind| format!("{kind:?}").to_lowercase()).collect();
    if !support.fix.is_empty() {
        let held: Vec<_> = support.fix.iter().map(|&it| Component::NAMES[it as usize]).collect();
        words.push(format!("{} held", held.join(", ")));
    }
    words.extend(support.spring.map(|_| "spring".into()));
    words.extend(support.torsion.map(|_| "torsion member".into()));
    words.extend(support.foundation.map(|_| "one-way foundation".into()));
    format!("{} on {}", words.join(", "), support.on)
}

pub(super) fn support(sites: &Sites, key: &str, support: &Support) -> Mark {
    let (clamped, label) = (support.kind == Some(SupportKind::Clamped), describe(support));
    let mut mark = Mark::new(key, if clamped { "clamp" } else { "support" }, label);

    let sprung = support.spring.iter().flat_map(|spring| spring.given()).map(|(index, _)| index);
    let components = support.fix.iter().map(|&it| it as usize).chain(sprung);
    let axes: Vec<Vec3> = components.filter_map(|index| Vec3::AXES.get(index).copied()).collect();
    let deflection = clamped || support.kind == Some(SupportKind::Simple);
    for node in nodes(sites.mesh, &support.on) {
        let point = sites.mesh.nodes[node];
        if deflection {
            mark.add(point, sites.surface.facets[sites.surface.facets_at(node).start].director);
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
        Load::Moment(_) => "moment",
        Load::Displacement(motion) => {
            match motion.components().given().any(|(i, it)| i < 3 && it != 0.0) {
                true => "prescribed displacement",
                false => "prescribed rotation",
            }
        }
    }
}

pub(super) fn load(sites: &Sites, index: usize, load: &Load, loading: &Loading) -> Mark {
    let mesh = sites.mesh;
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

    let vectors: Vec<(usize, Vec3)> = match given.zip(load.on()) {
        Some((vector, on)) => nodes(mesh, on).into_iter().map(|node| (node, vector)).collect(),
        None => loading.nodal.iter().map(|(&node, [force, _])| (node, *force)).collect(),
    };
    let areas = match load {
        Load::Compression(it) if it.psi.is_some() || it.end_ratio.is_some() => {
            end_areas(sites, it.direction as usize)
        }
        Load::Bending(_) => end_areas(sites, 0),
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
fn end_areas(sites: &Sites, axis: usize) -> BTreeMap<usize, f64> {
    let sides = sites.span(axis).into_iter().flat_map(|end| sites.cut(axis, end));
    let mut areas = BTreeMap::new();
    for sample in sides.flat_map(|side| sites.along(side)) {
        for &(node, share, _) in &sample.shares {
            *areas.entry(node).or_default() += share * sample.measure * sample.thickness;
        }
    }
    areas
}

pub(super) fn probe(mesh: &Mesh, name: &str, spot: Spot) -> Mark {
    let mut mark = Mark::new(name, "probe", "probe".into());
    let weights = Shape::at(mesh.order, spot.at).value;
    mark.add(mesh.elements[spot.element].blend(&weights, &mesh.nodes), Vec3::ZERO);
    mark
}
