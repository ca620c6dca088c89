//! The points at which a surface meets a foundation or a bearing plate, and how stiffly.

use super::midsurface::Midsurface;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::support::{Foundation, FoundationSide};
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::material::Section;
use crate::model::{ConstraintBuilder, Contact, Penalty};
use crate::rules::positive;
use crate::vector::Vec3;

/// A point of an element at which contact is tested, with the area that it stands for.
pub(super) struct ContactPoint {
    pub shares: Vec<(usize, f64)>,
    pub area: f64,
    pub position: Vec3,
    pub normal: Vec3,
}

impl Midsurface<'_> {
    /// The nodes of an element and the points midway between them. Unlike Gauss points they reach
    /// its sides, where the edge of an obstacle presses hardest.
    pub(super) fn contact_points(&self, element: usize) -> impl Iterator<Item = ContactPoint> {
        let (quad, gaps) = (&self.mesh.elements[element], 2 * self.mesh.order);
        let lattice = (0..=gaps).flat_map(move |j| (0..=gaps).map(move |i| [i, j]));
        lattice.map(move |indices| {
            let shape =
                Shape::at(self.mesh.order, indices.map(|i| 2.0 * i as f64 / gaps as f64 - 1.0));
            let [a, b] = indices.map(|i| if i % gaps == 0 { 1.0 } else { 2.0 } / gaps as f64);
            let area = quad.area_vector(&shape, &self.mesh.nodes);
            let shares = quad.nodes.iter().copied().zip(shape.value);
            ContactPoint {
                shares: shares.filter(|share| share.1.abs() > 1e-12).collect(),
                area: a * b * area.norm(),
                position: quad.blend(&shape.value, &self.mesh.nodes),
                normal: area.unit(),
            }
        })
    }

    /// The foundation modulus that stands for a rigid obstacle under an element. A load spreads
    /// over it by (4 D / modulus)^¼, which this makes half the spacing of the nodes: a stiffer
    /// one would slow Newton's method for detail that the mesh cannot show.
    pub(super) fn rigid_modulus(&self, element: usize, sections: &[Section]) -> f64 {
        let (quad, order) = (&self.mesh.elements[element], self.mesh.order);
        let shape = Shape::at(order, [0.0; 2]);
        let [r, s] = [&shape.along_r, &shape.along_s]
            .map(|slopes| quad.blend(slopes, &self.mesh.nodes).norm());
        let spacing = 2.0 * r.min(s) / order as f64;
        64.0 * sections[quad.part].rigidity() / spacing.powi(4)
    }
}

/// Lays the foundations of the case's own supports.
pub(super) fn lay_foundations(
    midsurface: &Midsurface,
    keys: &Keys,
    sections: &[Section],
    constraints: &mut ConstraintBuilder,
) -> Result<()> {
    for (i, support) in keys.supports.iter().enumerate() {
        let Some(Foundation { side, modulus }) = support.foundation else { continue };
        if let Analysis::Linear(_) | Analysis::Signature(_) = keys.analysis {
            let message = format!(
                "is \"{}\", which cannot follow the surface as it lifts off the foundation of \
                 supports.{i}; choose \"buckling\", \"postbuckling\" or \"collapse\"",
                keys.analysis.name()
            );
            return Err(Error::input("analysis.type", message));
        }
        positive(&format!("supports.{i}.foundation.modulus"), modulus.unwrap_or(1.0))?;
        let (key, on) = (format!("supports.{i}.on"), &support.on);
        let place = on.select(midsurface.mesh, &key)?;
        if !(place.sides.is_empty() && place.points.is_empty()) {
            let mend = "a `foundation` lies under a surface, such as \"plate\"";
            return Err(Error::input(key, format!("{on} has lines or points; {mend}")));
        }
        constraints.held_by(i);
        for element in place.faces {
            let rigid = midsurface.rigid_modulus(element, sections);
            let modulus = modulus.map_or(rigid, |modulus| modulus.min(rigid));
            for ContactPoint { shares, area, normal, .. } in midsurface.contact_points(element) {
                constraints.add_contact(Contact {
                    shares,
                    carriers: Vec::new(),
                    is_bonded: false,
                    normal: if side == FoundationSide::Back { normal } else { -normal },
                    clearance: 0.0,
                    holds: false,
                    law: Penalty::linear(modulus * area),
                });
            }
        }
    }
    Ok(())
}
