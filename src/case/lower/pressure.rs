//! Pressure, and the side of the surface that it presses on.

use super::amount::AmountField;
use super::midsurface::Midsurface;
use crate::case::load::{PressedSide, Pressure};
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::mesh::{Mesh, Selector, Side};
use crate::model::NodalLoad;
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use std::collections::BTreeMap;

/// A surface wraps round a space, as a tank does, if its net area is less than this share of it.
const WRAPS: f64 = 0.5;

/// Pressed faces that hang together, each with the sense, 1 or -1, that makes them face one way.
struct PressedSheet(Vec<(usize, f64)>);

pub(super) fn press(
    midsurface: &Midsurface,
    key: &str,
    load: &Pressure,

    nodal_load: &mut NodalLoad,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mesh = midsurface.mesh;
    let skin = midsurface.facts.skin.map(|name| Selector::Name(name.into()));
    let faces = match load.on.as_ref().or(skin.as_ref()) {
        Some(on) => on.surfaces(mesh, &format!("{key}.on"), "a pressure")?,

        None => (0..mesh.elements.len())
            .filter(|&e| midsurface.panel.is_none() || mesh.in_main_panel(mesh.elements[e].part))
            .collect(),
    };
    let mut senses: BTreeMap<usize, f64> = faces.iter().map(|&face| (face, 1.0)).collect();
    if load.side.is_some() || midsurface.facts.imported {
        let mut guessed = None;
        for sheet in sheets(mesh, &faces) {
            let sense = match &load.side {
                Some(side) => Some(sheet.sense_from(mesh, &format!("{key}.side"), side)?),
                None => sheet.doubtful_sense(mesh, faces.len() < mesh.elements.len()),
            };
            let Some(sense) = sense else { continue };
            senses.extend(sheet.0.iter().map(|&(face, own)| (face, own * sense)));
            guessed =
                guessed.or(load.side.is_none().then_some((sheet.0[0].0, sheet.0[0].1 * sense)));
        }
        warnings.extend(guessed.map(|(face, sense)| {
            let (at, area) = middle_and_area(mesh, face);
            warning!(
                "pressure-side",
                "{key}: the mesh does not tell which side the pressure is on, so it is taken to \
                 push along {} near {at}, and from the same side elsewhere; give its `side`",
                area.unit() * sense
            )
        }));
    }
    let field = AmountField::new(midsurface, &format!("{key}.pressure"), &load.pressure)?;
    let pressures = field.over(&faces, warnings)?;
    nodal_load.size =
        field.total(faces.iter().map(|&face| (midsurface.over(face), pressures[&face])));
    let sensed = |(face, sense): (usize, f64)| (face, pressures[&face].map(|it| sense * it));
    nodal_load.pressure = senses.into_iter().map(sensed).collect();
    nodal_load.press(mesh, &mesh.nodes);
    if load.follower {
        nodal_load.follower = nodal_load.pressure.clone();
    }
    Ok(())
}

/// The middle of a face, and its area along its normal.
fn middle_and_area(mesh: &Mesh, face: usize) -> (Vec3, Vec3) {
    let (quad, middle) = (&mesh.elements[face], Shape::at(mesh.order, [0.0; 2]));
    (quad.blend(&middle.value, &mesh.nodes), quad.area_vector(&middle, &mesh.nodes) * 4.0)
}

/// Faces are joined along a line where just two of them meet.
fn sheets(mesh: &Mesh, faces: &[usize]) -> Vec<PressedSheet> {
    let ends = |side: Side| {
        let nodes = mesh.side_nodes(side);
        [nodes[0], nodes[mesh.order]]
    };
    let line = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    let mut lines = BTreeMap::<_, Vec<Side>>::new();
    faces
        .iter()
        .copied()
        .flat_map(Side::all)
        .for_each(|side| lines.entry(line(ends(side))).or_default().push(side));
    let (mut taken, mut sheets) = (vec![false; mesh.elements.len()], Vec::new());
    for &first in faces {
        let (mut pending, mut sheet) = (vec![(first, 1.0)], Vec::new());
        while let Some((face, sense)) = pending.pop() {
            if std::mem::replace(&mut taken[face], true) {
                continue;
            }
            sheet.push((face, sense));
            for side in Side::all(face) {
                if let [a, b] = lines[&line(ends(side))][..] {
                    let other = if a == side { b } else { a };
                    // Faces that face one way run along their common line in opposite senses.
                    pending.push((
                        other.element,
                        if ends(other) == ends(side) { -sense } else { sense },
                    ));
                }
            }
        }
        sheets.extend((!sheet.is_empty()).then_some(PressedSheet(sheet)));
    }
    sheets
}

impl PressedSheet {
    fn middles_and_areas(&self, mesh: &Mesh) -> impl Iterator<Item = (Vec3, Vec3)> {
        self.0
            .iter()
            .map(|&(face, sense)| (middle_and_area(mesh, face), sense))
            .map(|((at, area), sense)| (at, area * sense))
    }

    fn area(&self, mesh: &Mesh) -> f64 {
        self.middles_and_areas(mesh).map(|it| it.1.norm()).sum()
    }

    /// The sense that points away from its own centroid; nothing if it is flat.
    fn outwards(&self, mesh: &Mesh) -> Option<f64> {
        let area = self.area(mesh);
        let centroid =
            self.middles_and_areas(mesh).map(|(at, own)| at * own.norm()).sum::<Vec3>() / area;
        let volume: f64 =
            self.middles_and_areas(mesh).map(|(at, own)| (at - centroid).dot(own)).sum();
        (volume.abs() > 1e-6 * area.powf(1.5)).then(|| volume.signum())
    }

    /// For one wall of a box, the sense that points away from the whole structure's centroid.
    fn away_from_the_rest(&self, mesh: &Mesh) -> Option<f64> {
        let all = PressedSheet((0..mesh.elements.len()).map(|face| (face, 1.0)).collect());
        let centroid = all.middles_and_areas(mesh).map(|(at, own)| at * own.norm()).sum::<Vec3>()
            / all.area(mesh);
        let height =
            self.middles_and_areas(mesh).map(|(at, own)| (at - centroid).dot(own)).sum::<f64>()
                / self.area(mesh);
        (height.abs() > 1e-6 * mesh.extent()).then(|| height.signum())
    }

    /// The sense in which a pressure on a side pushes.
    fn sense_from(&self, mesh: &Mesh, key: &str, side: &PressedSide) -> Result<f64> {
        let near = middle_and_area(mesh, self.0[0].0).0;
        match side {
            PressedSide::Named(name) => {
                let known =
                    ["inside", "outside"].iter().position(|it| it.eq_ignore_ascii_case(name));
                let mend = "give a point [x, y, z] on the side that is pressed";
                let unknown = || {
                    Error::input(
                        key,
                        format!("is \"{name}\"; choose \"inside\" or \"outside\", or {mend}"),
                    )
                };
                let flat = || {
                    Error::input(
                        key,
                        format!("is \"{name}\", but the surface near {near} has no inside; {mend}"),
                    )
                };
                Ok([1.0, -1.0][known.ok_or_else(unknown)?]
                    * self
                        .outwards(mesh)
                        .or_else(|| self.away_from_the_rest(mesh))
                        .ok_or_else(flat)?)
            }
            &PressedSide::Point(point) => {
                // The side that fills more of the view from the point is the one that faces it.
                let views =
                    || self.middles_and_areas(mesh).map(|(at, area)| (at - Vec3(point), area));
                let seen: f64 = views().map(|(ray, area)| ray.dot(area) / ray.norm().powi(3)).sum();
                let most: f64 = views().map(|(ray, area)| area.norm() / ray.dot(ray)).sum();
                let gross: f64 =
                    views().map(|(ray, area)| ray.dot(area).abs() / ray.norm().powi(3)).sum();
                if gross > 1e-9 * most && seen.abs() > 0.9 * gross {
                    return Ok(seen.signum());
                }
                // Where it sees both, the nearest face decides.
                let nearest = views().min_by(|a, b| a.0.norm().total_cmp(&b.0.norm()));
                let facing = nearest.map_or(0.0, |(ray, area)| ray.unit().dot(area.unit()));
                let message = format!(
                    "is {}, which is on neither side of the surface near {near}; move it off the surface",
                    Vec3(point)
                );
                (facing.abs() > 1e-6)
                    .then(|| facing.signum())
                    .ok_or_else(|| Error::input(key, message))
            }
        }
    }

    /// The sense to take where an imported mesh's normals cannot be trusted: they disagree with
    /// each other, or they point into a tank and `others`, faces that are not pressed, may have
    /// decided that. Nothing if they can be trusted.
    fn doubtful_sense(&self, mesh: &Mesh, others: bool) -> Option<f64> {
        let mixed = self.0.iter().any(|face| face.1 != self.0[0].1);
        let net = self.middles_and_areas(mesh).map(|it| it.1).sum::<Vec3>().norm();
        let outwards = self.outwards(mesh).filter(|_| net < WRAPS * self.area(mesh));
        let most = self
            .0
            .iter()
            .map(|&(face, sense)| sense * middle_and_area(mesh, face).1.norm())
            .sum::<f64>();
        match mixed {
            true => Some(outwards.unwrap_or(most.signum())),
            false => outwards.filter(|&sense| others && sense != self.0[0].1),
        }
    }
}
