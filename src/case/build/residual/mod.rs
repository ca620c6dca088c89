//! Residual stresses as strains locked in at the integration points.
//!
//! A point takes the mean stress over the cell that its weight stands for. A tension block
//! narrower than a cell so keeps its force on any mesh, and no stress is overshot.

mod custom;
mod fabrication;
mod flats;
mod patterns;
mod profile;

use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::material::Material;
use crate::case::residual::ResidualStress;
use crate::element::lagrange::gauss;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::model::{Model, Spot};
use crate::vector::Vec3;
use profile::Profile;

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
        warnings.push(
            "the residual stresses are those of the structure without its holes: they are not \
             released around them, nor checked for balance"
                .into(),
        );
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
        warnings.extend(relaxes.map(|part| {
            format!(
                "the residual stress in \"{part}\" is on the rounded part of the material's \
                 curve, so it starts lower than given and somewhat out of balance"
            )
        }));
        Ok(all)
    }
}
