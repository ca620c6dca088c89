//! Residual stresses as strains locked in at the integration points.
//!
//! Each point takes the mean stress over its cell, the tributary area of its Gauss weight. So a
//! tension block narrower than a cell keeps its force on any mesh, and no stress exceeds the one
//! given.

mod balance;
mod cell;
mod custom;
mod edges;
mod fabrication;
mod flats;
mod patterns;
mod polyline;

use super::midsurface::Midsurface;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::residual::ResidualStress;
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::material::{Material, Strain};
use crate::mesh::Mesh;
use crate::model::Model;
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use balance::Cuts;
use cell::{IntegrationCell, face_stress};
use edges::Edges;

/// The mean size of the locked strain from which a pattern counts: half that of a rolled I-section.
const TYPICAL_STRAIN: f64 = 8e-5;

/// Whether these strains stand for all that fabrication leaves in a member. A user's own pattern
/// or welds may be only a part of it, and `rolled` lays next to nothing on some sections.
pub(super) fn are_of_fabrication(keys: &Keys, mesh: &Mesh, strains: &[Vec<Strain>]) -> bool {
    let is_standard = |pattern: &ResidualStress| match pattern {
        ResidualStress::Welded(welded) => welded.welds.is_none(),
        ResidualStress::Rolled(_) => true,
        ResidualStress::Custom(_) => false,
    };
    let (middle, mut sum, mut whole) = (Shape::at(mesh.order, [0.0; 2]), 0.0, 0.0);
    for (quad, points) in mesh.elements.iter().zip(strains) {
        let volume =
            quad.area_vector(&middle, &mesh.nodes).norm() * mesh.parts[quad.part].thickness;
        let size: f64 = points.iter().map(|strain| strain[0].abs().max(strain[1].abs())).sum();
        (sum, whole) = (sum + volume * size / points.len() as f64, whole + volume);
    }
    keys.residual_stresses.iter().any(is_standard) && sum > TYPICAL_STRAIN * whole
}

struct ResidualField<'a> {
    model: &'a Model,
    edges: Edges,
    /// [y, z] of each long edge of a plate that is taken to be welded to something.
    bare_edges: Vec<[f64; 2]>,
    /// The shape that equilibrium is judged on. A curved plate is unrolled if supports hold its
    /// long edges, as they then take the moment that its rise adds.
    nodes: &'a [Vec3],
    /// Element by element.
    cells: Vec<IntegrationCell>,
    tolerance: f64,
}

/// For each integration point of each element; nothing if the analysis has no use for them.
/// `materials` are the parts'.
pub(super) fn strains(
    keys: &Keys,
    midsurface: &Midsurface,
    model: &Model,
    materials: &[Material],
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<Vec<Strain>>>> {
    if keys.residual_stresses.is_empty() {
        return Ok(None);
    }
    let is_laid = |it: &ResidualStress| !matches!(it, ResidualStress::Custom(_));
    if let Some(i) = keys
        .residual_stresses
        .iter()
        .position(is_laid)
        .filter(|_| model.mesh.plain.is_some() || midsurface.facts.round.is_some())
    {
        let message = "needs flat walls along x, which a cylinder and a tapered or corrugated girder \
                   have not; give a `custom` distribution, or let `auto` imperfections stand for it";
        return Err(Error::input(format!("residual_stresses.{i}"), message));
    }
    let mut field = ResidualField::new(model, keys, midsurface)?;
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
    if !field.is_pierced() {
        field.check_balance()?;
    }
    let imbalance = field.imbalance();
    for (key, pattern) in keyed() {
        match pattern {
            ResidualStress::Welded(welded) => field.add_welded(&key, welded)?,
            ResidualStress::Rolled(rolled) => field.add_rolled(&key, rolled, keys.units)?,
            ResidualStress::Custom(_) => {}
        }
    }
    field.check_yield()?;
    if !matches!(keys.analysis, Analysis::Postbuckling(_) | Analysis::Collapse(_)) {
        warnings.push(warning!(
            "not-used",
            "`residual_stresses` play no part in a {} analysis; postbuckling and collapse use them",
            keys.analysis.name()
        ));
        return Ok(None);
    }
    warnings.extend(imbalance.iter().map(|text| warning!("residual-stress-balanced", "{text}")));
    field.cells = field.balanced(&field.cells, field.edges.held);
    Ok(Some(field.strains(materials, warnings)))
}

impl<'a> ResidualField<'a> {
    fn new(model: &'a Model, keys: &Keys, midsurface: &Midsurface) -> Result<Self> {
        let (mesh, edges) = (&model.mesh, Edges::of(&model.mesh, &keys.supports)?);
        let nodes = if edges.held[0] { mesh.chart() } else { &mesh.nodes };
        let cells = (0..mesh.elements.len())
            .flat_map(|e| IntegrationCell::all_of(model, nodes, e))
            .collect();
        let ends = midsurface.span(1).into_iter().zip(midsurface.mirrored_edges()[1]);
        let bare = ends.filter(|&(_, mirrored)| midsurface.facts.bare_edges && !mirrored);
        Ok(Self {
            model,
            edges,
            bare_edges: bare.map(|(y, _)| [y, 0.0]).collect(),
            nodes,
            cells,
            tolerance: 1e-7 * mesh.extent(),
        })
    }

    fn is_pierced(&self) -> bool {
        self.model.mesh.sets.contains_key("holes")
    }

    /// The indices of an element's cells.
    fn cells_of(&self, element: usize) -> std::ops::Range<usize> {
        let count = self.cells.len() / self.model.mesh.elements.len();
        element * count..(element + 1) * count
    }

    /// The cells with no force or moment left on any cut. The moment of `bending` stays across
    /// the axes that are `held`.
    fn balanced(&self, cells: &[IntegrationCell], held: [bool; 3]) -> Vec<IntegrationCell> {
        let crossed = |&axis: &usize| {
            let crosses =
                |cell: &IntegrationCell, i: usize| cell.stress[i] * cell.axes[i % 2][axis].powi(2);
            cells.iter().any(|cell| {
                (0..4).any(|i| crosses(cell, i).abs() > 1e-9 * face_stress(cell.stress))
            })
        };
        let cuts = (0..3).filter(crossed).map(|axis| {
            let levers = self.edges.levers(&self.model.mesh, self.nodes, &[Vec3::AXES[axis]]);
            Cuts::new(cells, axis, levers, !held[axis], self.tolerance)
        });
        let limits: Vec<f64> =
            cells.iter().map(|cell| cell.yield_stress.max(face_stress(cell.stress))).collect();
        let mut balanced = cells.to_vec();
        balance::settle(&mut balanced, &cuts.collect::<Vec<_>>(), &limits);
        balanced
    }

    fn check_yield(&self) -> Result<()> {
        let mesh = &self.model.mesh;
        for (element, quad) in mesh.elements.iter().enumerate() {
            for cell in &self.cells[self.cells_of(element)] {
                let (stress, fy) = (face_stress(cell.stress), cell.yield_stress);
                if stress > fy * (1.0 + 1e-6) {
                    let message = format!(
                        "reach {} in \"{}\" near {}, beyond its fy of {fy}; make them smaller",
                        stress as f32, mesh.parts[quad.part].name, cell.point
                    );
                    return Err(Error::input("residual_stresses", message));
                }
            }
        }
        Ok(())
    }

    fn strains(&self, materials: &[Material], warnings: &mut Vec<Warning>) -> Vec<Vec<Strain>> {
        let (mesh, mut relaxes) = (&self.model.mesh, None);
        let mut all = Vec::with_capacity(mesh.elements.len());
        for (element, quad) in mesh.elements.iter().enumerate() {
            let (part, section) = (&mesh.parts[quad.part], &self.model.sections[quad.part]);
            let (material, cells) = (&materials[quad.part], &self.cells[self.cells_of(element)]);
            let (modulus, nu) = (material.modulus.unwrap_or(1.0), material.nu.unwrap_or(0.0));
            let strain_of = |cell: &IntegrationCell| {
                let hooke = |x: f64, y: f64| [(x - nu * y) / modulus, (y - nu * x) / modulus];
                let [x, y, top_x, top_y] = cell.stress;
                let ([ex, ey], [kx, ky]) =
                    (hooke(x, y), hooke(top_x, top_y).map(|face| 2.0 * face / part.thickness));
                [ex - part.offset * kx, ey - part.offset * ky, 0.0, kx, ky, 0.0, 0.0, 0.0]
            };
            for stress in cells.iter().map(|cell| face_stress(cell.stress)) {
                let sustained =
                    section.plasticity.as_ref().map(|it| it.curve.at(0.02 * stress / modulus).0);
                if sustained.is_some_and(|sustained| stress > 1.02 * sustained) {
                    relaxes = Some(&part.name);
                }
            }
            all.push(cells.iter().map(strain_of).collect());
        }
        warnings.extend(relaxes.map(|part| {
            warning!(
                "residual-stress-relaxes",
                "the residual stress in \"{part}\" is on the rounded part of the material's \
                 curve, so it starts lower than given and somewhat out of balance"
            )
        }));
        all
    }
}
