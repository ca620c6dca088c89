//! Residual stresses as strains locked in at the integration points.
//!
//! A point takes the mean stress over the cell that its weight stands for. A tension block
//! narrower than a cell so keeps its force on any mesh, and no stress is overshot.

mod flats;
mod patterns;
mod profile;

use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::geometry::Geometry;
use crate::case::material::Material;
use crate::case::residual::{Custom, Distribution, ResidualStress, Rolled, Welded};
use crate::case::rules::{positive, require};
use crate::element::lagrange::gauss;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::model::{Model, Spot};
use crate::vector::Vec3;
use flats::{Flat, flats};
use profile::Profile;

/// The default reach of a tension block in thicknesses: Faulkner's value after shakedown.
const BLOCK_THICKNESSES: f64 = 3.0;
/// The most compression that the default block leaves, over its tension.
const USUAL_COMPRESSION: f64 = 0.25;
/// The share of its gross force, or moment, by which a user's distribution may be out of balance.
const IMBALANCE: f64 = 0.02;

/// The piece of an element that an integration point stands for, in the chart.
struct Cell {
    corners: [Vec3; 4],
    point: Vec3,
    volume: f64,
    /// Mean sigma_x and sigma_y, and what bending adds to them on the top face.
    stress: [f64; 4],
}

impl Cell {
    fn add(&mut self, slot: usize, profile: &Profile, slack: f64, along: impl Fn(Vec3) -> f64) {
        let ends = self.corners.map(along);
        let range = [f64::min, f64::max].map(|pick| ends.into_iter().fold(ends[0], pick));
        self.stress[slot] += profile.mean(range, slack);
    }
}

struct Field<'a> {
    model: &'a Model,
    /// By element.
    cells: Vec<Vec<Cell>>,
    slack: f64,
}

/// For each integration point of each element; nothing if the analysis has no use for them.
/// `materials` are the parts'.
pub(super) fn strains(
    keys: &Keys,
    model: &Model,
    materials: &[Material],
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<Vec<Strain>>>> {
    if keys.residual_stresses.is_empty() {
        return Ok(None);
    }
    let mut field = Field::new(model);
    let keyed = || {
        keys.residual_stresses
            .iter()
            .enumerate()
            .map(|(i, it)| (format!("residual_stresses.{i}"), it))
    };
    for (key, pattern) in keyed() {
        if let ResidualStress::Custom(custom) = pattern {
            field.add_custom(&key, custom)?;
        }
    }
    let pierced = model.mesh.sets.contains_key("holes");
    if !pierced {
        field.check_balance()?;
    }
    for (key, pattern) in keyed() {
        match pattern {
            ResidualStress::Welded(welded) => field.add_welded(&key, welded, &keys.geometry)?,
            ResidualStress::Rolled(rolled) => field.add_rolled(&key, rolled)?,
            ResidualStress::Custom(_) => {}
        }
    }
    let strains = field.strains(materials, warnings)?;
    if !matches!(keys.analysis, Analysis::Postbuckling(_) | Analysis::Collapse(_)) {
        warnings.push(format!(
            "`residual_stresses` play no part in a {} analysis; postbuckling and collapse use them",
            keys.analysis.name()
        ));
        return Ok(None);
    }
    if pierced {
        warnings.push("the residual stresses are those of the structure without its holes: they are not released around them, nor checked for balance".into());
    }
    Ok(Some(strains))
}

impl<'a> Field<'a> {
    fn new(model: &'a Model) -> Self {
        let cells = |element: usize| {
            let row = model.integration_points(element).count().isqrt();
            let wall = |i: usize| gauss(row)[..i].iter().fold(-1.0, |at, point| at + point.1);
            let thickness = model.mesh.parts[model.mesh.elements[element].part].thickness;
            let cell = |(g, (spot, area)): (usize, (Spot, f64))| Cell {
                corners: [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[i, j]| {
                    model.point(Spot { element, at: [wall(g % row + i), wall(g / row + j)] })
                }),
                point: model.point(spot),
                volume: area * thickness,
                stress: [0.0; 4],
            };
            model.integration_points(element).enumerate().map(cell).collect()
        };
        let cells = (0..model.mesh.elements.len()).map(cells).collect();
        Self { model, cells, slack: 1e-7 * model.mesh.extent() }
    }

    fn add_across(&mut self, flat: &Flat, profile: &Profile) {
        for &element in &flat.elements {
            for cell in &mut self.cells[element] {
                cell.add(0, profile, self.slack, |point| flat.distance(point));
            }
        }
    }

    /// The lowest in a flat; `key` is what the user may give instead.
    fn yield_stress(&self, flat: &Flat, key: &str) -> Result<f64> {
        let of = |&element: &usize| {
            self.model.sections[self.model.mesh.elements[element].part].yield_stress
        };
        let lowest = flat.elements.iter().filter_map(of).reduce(f64::min);
        lowest.ok_or_else(|| Error::input(key, "is missing; give it, or the material's `fy`"))
    }

    fn add_welded(&mut self, key: &str, welded: &Welded, geometry: &Geometry) -> Result<()> {
        let &Welded { tension, width, compression, .. } = welded;
        for (name, value) in [("tension", tension), ("width", width), ("compression", compression)]
        {
            value.map_or(Ok(()), |value| positive(&format!("{key}.{name}"), value))?;
        }
        if width.is_some() && compression.is_some() {
            return Err(Error::input(key, "has both `width` and `compression`; give one of them"));
        }
        let mut flats = flats(&self.model.mesh);
        self.place_welds(key, welded, geometry, &mut flats)?;
        flats.retain(|flat| !flat.joints.is_empty());
        if flats.is_empty() {
            return Err(Error::input(
                key,
                "finds no sharp joint between parts along x; give the [y, z] of the `welds`, or a `custom` distribution",
            ));
        }
        for flat in &flats {
            let part = &self.model.mesh.parts[flat.part];
            let tension =
                tension.map_or_else(|| self.yield_stress(flat, &format!("{key}.tension")), Ok)?;
            let reach = |served: f64| {
                let leaving = |stress: f64| served * stress / (tension + stress);
                let usual =
                    leaving(USUAL_COMPRESSION * tension).min(BLOCK_THICKNESSES * part.thickness);
                width.or(compression.map(leaving)).unwrap_or(usual)
            };
            let too_wide = || {
                let (name, value) = width
                    .map_or(("compression", compression.unwrap_or(0.0)), |width| ("width", width));
                let message = format!(
                    "is {value}, which leaves \"{}\" with more compression than the tension of {tension}; make it smaller",
                    part.name
                );
                Error::input(format!("{key}.{name}"), message)
            };
            let profile =
                patterns::welded(flat.width, &flat.joints, tension, reach).ok_or_else(too_wide)?;
            self.add_across(flat, &profile);
        }
        Ok(())
    }

    /// Makes the welds the flats' joints.
    fn place_welds(
        &self,
        key: &str,
        welded: &Welded,
        geometry: &Geometry,
        flats: &mut [Flat],
    ) -> Result<()> {
        let welds = match (&welded.welds, geometry) {
            (Some(welds), _) => {
                flats.iter_mut().for_each(|flat| flat.joints.clear());
                welds.clone()
            }
            (None, Geometry::Plate(plate)) => vec![[0.0, 0.0], [plate.width, 0.0]],
            (None, _) => Vec::new(),
        };
        for (i, weld) in welds.into_iter().enumerate() {
            let mut found = false;
            for flat in flats.iter_mut() {
                let joint = flat.locate(weld, 0.5 * self.model.mesh.parts[flat.part].thickness);
                found |= joint.is_some();
                flat.joints.extend(joint);
            }
            if !found {
                let message = format!(
                    "is {weld:?}, which is on no flat wall along x; give [y, z] of a point of the mid-line"
                );
                return Err(Error::input(format!("{key}.welds.{i}"), message));
            }
        }
        Ok(())
    }

    fn add_rolled(&mut self, key: &str, rolled: &Rolled) -> Result<()> {
        let stress_key = format!("{key}.stress");
        rolled.stress.map_or(Ok(()), |stress| positive(&stress_key, stress))?;
        let mut flats = flats(&self.model.mesh);
        flats.retain(|flat| !flat.joints.is_empty());
        if flats.is_empty() {
            return Err(Error::input(
                key,
                "needs a web and flanges along x that meet at sharp corners; use `welded` or a `custom` distribution",
            ));
        }
        let [low, high] = self.model.mesh.bounds();
        let share = if high[1] - low[1] > 1.2 * (high[2] - low[2]) { 0.3 } else { 0.5 };
        for flat in &flats {
            let usual = || self.yield_stress(flat, &stress_key).map(|fy| share * fy);
            let stress = rolled.stress.map_or_else(usual, Ok)?;
            self.add_across(flat, &patterns::rolled(flat.width, &flat.joints, stress));
        }
        Ok(())
    }

    fn add_custom(&mut self, key: &str, custom: &Custom) -> Result<()> {
        let (mesh, component) = (&self.model.mesh, custom.component as usize);
        let faces = match &custom.on {
            Some(on) => on.select(mesh, &format!("{key}.on"))?.faces,
            None => (0..mesh.elements.len()).collect(),
        };
        if faces.is_empty() {
            return Err(Error::input(
                format!("{key}.on"),
                "selects only lines or points; choose a part or an area",
            ));
        }
        if custom.membrane.is_none() && custom.bending.is_none() {
            return Err(Error::input(key, "has no stress; give `membrane`, `bending` or both"));
        }
        let axis = custom.along.map_or(1 - component, |axis| axis as usize);
        let span = mesh.bounds().map(|corner| corner[axis]);
        for (slot, name, distribution) in
            [(0, "membrane", &custom.membrane), (2, "bending", &custom.bending)]
        {
            let Some(distribution) = distribution else { continue };
            let profile = profile_of(&format!("{key}.{name}"), distribution, axis, span)?;
            for &face in &faces {
                for cell in &mut self.cells[face] {
                    cell.add(slot + component, &profile, self.slack, |point| point[axis]);
                }
            }
        }
        Ok(())
    }

    /// A mean stress that is out of balance would act as a load that nobody asked for.
    fn check_balance(&self) -> Result<()> {
        let cells = || self.cells.iter().flatten();
        let volume: f64 = cells().map(|cell| cell.volume).sum();
        let centre = cells().map(|cell| cell.point * cell.volume).sum::<Vec3>() / volume;
        for (slot, name) in ["sigma_x", "sigma_y"].into_iter().enumerate() {
            let forces =
                || cells().map(|cell| (cell.stress[slot] * cell.volume, cell.point - centre));
            let (net, gross) = forces()
                .fold((0.0, 0.0), |(net, gross), (force, _)| (net + force, gross + force.abs()));
            if f64::abs(net) > IMBALANCE * gross {
                let message = format!(
                    "{name} has a mean of {} over the structure, but must be in equilibrium; balance the tension with compression, or use a constant load",
                    (net / volume) as f32
                );
                return Err(Error::input("residual_stresses", message));
            }
            for (axis, coordinate) in ["x", "y", "z"].into_iter().enumerate() {
                let moments = || forces().map(|(force, arm)| force * arm[axis]);
                let (net, all) = (moments().sum::<f64>(), moments().map(f64::abs).sum::<f64>());
                if net.abs() > IMBALANCE * all + gross * self.slack {
                    let side = if net > 0.0 { "high" } else { "low" };
                    let message = format!(
                        "{name} leaves a bending moment, with its tension towards {side} {coordinate}, but must be in equilibrium; balance it, or use a constant load"
                    );
                    return Err(Error::input("residual_stresses", message));
                }
            }
        }
        Ok(())
    }

    fn strains(
        &self,
        materials: &[Material],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Vec<Strain>>> {
        let (mesh, mut relaxes) = (&self.model.mesh, None);
        let mut all = Vec::with_capacity(self.cells.len());
        for (quad, cells) in mesh.elements.iter().zip(&self.cells) {
            let (part, section) = (&mesh.parts[quad.part], &self.model.sections[quad.part]);
            let material = &materials[quad.part];
            let (modulus, nu) = (material.modulus.unwrap_or(1.0), material.nu.unwrap_or(0.0));
            let strain_of = |cell: &Cell| {
                let hooke = |x: f64, y: f64| [(x - nu * y) / modulus, (y - nu * x) / modulus];
                let [x, y, top_x, top_y] = cell.stress;
                let ([ex, ey], [kx, ky]) =
                    (hooke(x, y), hooke(top_x, top_y).map(|face| 2.0 * face / part.thickness));
                [ex - part.offset * kx, ey - part.offset * ky, 0.0, kx, ky, 0.0, 0.0, 0.0]
            };
            let strains: Vec<Strain> = cells.iter().map(strain_of).collect();
            for (strain, cell) in strains.iter().zip(cells) {
                let stress = section.elastic_face_stress(strain).into_iter().fold(0.0, f64::max);
                if let Some(fy) = section.yield_stress.filter(|fy| stress > fy * (1.0 + 1e-6)) {
                    let message = format!(
                        "reach {} in \"{}\" near {}, beyond its fy of {fy}; make them smaller",
                        stress as f32, part.name, cell.point
                    );
                    return Err(Error::input("residual_stresses", message));
                }
                let sustained =
                    section.plasticity.as_ref().map(|it| it.curve.at(0.02 * stress / modulus).0);
                if sustained.is_some_and(|sustained| stress > 1.02 * sustained) {
                    relaxes = Some(&part.name);
                }
            }
            all.push(strains);
        }
        warnings.extend(relaxes.map(|part| format!("the residual stress in \"{part}\" is on the rounded part of the material's curve, so it starts lower than given and somewhat out of balance")));
        Ok(all)
    }
}

/// `span` is that of the structure along `axis`.
fn profile_of(
    key: &str,
    distribution: &Distribution,
    axis: usize,
    [low, high]: [f64; 2],
) -> Result<Profile> {
    let points = match distribution {
        Distribution::Points(points) => points,
        &Distribution::Uniform(stress) => {
            let margin = 1.0 + high - low;
            return Ok(Profile(vec![[low - margin, stress], [high + margin, stress]]));
        }
    };
    for (i, pair) in points.windows(2).enumerate() {
        let rule = format!("at least {}: put the points in rising order", pair[0][0]);
        require(pair[1][0] >= pair[0][0], &format!("{key}.{}.0", i + 1), pair[1][0], &rule)?;
    }
    match points[..] {
        [[first, _], .., [last, _]] if first < last && first <= high && last >= low => {
            Ok(Profile(points.clone()))
        }
        _ => {
            let name = ["x", "y", "z"][axis];
            let message = format!(
                "must have at least two points [{name}, stress] that span some of the structure, which has {name} from {} to {}",
                low as f32, high as f32
            );
            Err(Error::input(key, message))
        }
    }
}
