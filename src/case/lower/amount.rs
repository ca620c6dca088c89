//! Loads whose size is a number or a formula, as values at the integration points.
//!
//! A formula is sampled several times more finely, and replaced by the polynomial that does the same
//! work. So a kink or a narrow peak keeps its force on any mesh.

use super::midsurface::{Midsurface, Sample};
use crate::case::load::Amount;
use crate::element::MAX_POINTS;
use crate::element::lagrange::{Shape, basis, blend, gauss, line, quadrature};
use crate::error::{Error, Result};
use crate::formats::formula::Formula;
use crate::mesh::{Mesh, Side};
use crate::model::PointField;
use crate::vector::Vec3;
use crate::warning::{Warning, warning};

/// The pieces that each side of an element is sampled in.
const PIECES: u32 = 4;
/// The share of a formula, as a root mean square, that the mesh may miss without a warning.
const MISSED: f64 = 0.1;
const LARGEST: f64 = 1e30;

pub(super) struct AmountField<'a> {
    mesh: &'a Mesh,
    key: String,
    formula: Formula,
    /// Along a side: where it is sampled, its weight, and its share in each integration point.
    samples: Vec<(f64, f64, Vec<f64>)>,
}

impl<'a> AmountField<'a> {
    pub fn new(midsurface: &Midsurface<'a>, key: &str, amount: &Amount) -> Result<Self> {
        let formula = match amount {
            Amount::Number(number) => Formula::Number(*number),
            Amount::Formula(text) => Formula::parse(key, text)?,
        };
        let (rule, count) = (gauss(midsurface.mesh.order + 1), f64::from(PIECES));
        let within =
            (0..PIECES).flat_map(|piece| gauss(4).iter().map(move |it| (f64::from(piece), it)));
        let samples = within.map(|(piece, &(x, weight))| {
            let (at, weight) = ((2.0 * piece + 1.0 + x) / count - 1.0, weight / count);
            let values = basis(rule.len(), |i| rule[i].0, at)[0];
            (
                at,
                weight,
                rule.iter().zip(values).map(|(point, value)| value * weight / point.1).collect(),
            )
        });
        Ok(Self { mesh: midsurface.mesh, key: key.into(), formula, samples: samples.collect() })
    }

    fn at(&self, point: Vec3) -> Result<f64> {
        let value = self.formula.at(point);
        let refusal = || {
            Error::input(&self.key, format!("is {value} at {point}, but must be a finite number"))
        };
        (value.abs() <= LARGEST).then_some(value).ok_or_else(refusal)
    }

    pub fn over(&self, faces: &[usize], warnings: &mut Vec<Warning>) -> Result<PointField> {
        if let Formula::Number(number) = self.formula {
            return Ok(faces.iter().map(|&face| (face, [number; MAX_POINTS])).collect());
        }
        let (mesh, row) = (self.mesh, self.mesh.order + 1);
        let pairs = self.samples.iter().flat_map(|s| self.samples.iter().map(move |r| (r, s)));
        let pairs: Vec<_> = pairs.map(|(r, s)| (r, s, Shape::at(mesh.order, [r.0, s.0]))).collect();
        let (mut field, mut whole, mut shown) = (PointField::new(), 0.0, 0.0);
        for &face in faces {
            let (quad, mut values) = (&mesh.elements[face], [0.0; MAX_POINTS]);
            let area = quad.area_vector(&Shape::at(mesh.order, [0.0; 2]), &mesh.nodes).norm();
            for (r, s, shape) in &pairs {
                let value = self.at(quad.blend(&shape.value, mesh.chart()))?;
                (0..row * row).for_each(|g| values[g] += value * r.2[g % row] * s.2[g / row]);
                whole += area * r.1 * s.1 * value * value;
            }
            shown += quadrature(mesh.order)
                .zip(values)
                .map(|(point, it)| area * point.1 * it * it)
                .sum::<f64>();
            field.insert(face, values);
        }
        warnings.extend(self.doubt(shown, whole));
        Ok(field)
    }

    /// For each side.
    pub fn along(
        &self,
        sides: &[Side],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<[f64; MAX_POINTS]>> {
        let (mesh, mut all, mut whole, mut shown) = (self.mesh, Vec::new(), 0.0, 0.0);
        for &side in sides {
            let (nodes, mut values) = (mesh.side_nodes(side), [0.0; MAX_POINTS]);
            let length = (mesh.nodes[nodes[0]] - mesh.nodes[nodes[mesh.order]]).norm();
            for (at, weight, shares) in &self.samples {
                let value = self.at(blend(
                    &line(mesh.order, *at)[0],
                    nodes.iter().map(|&it| mesh.chart()[it]),
                ))?;
                values.iter_mut().zip(shares).for_each(|(sum, share)| *sum += value * share);
                whole += length * weight * value * value;
            }
            shown += gauss(mesh.order + 1)
                .iter()
                .zip(values)
                .map(|(point, it)| length * point.1 * it * it)
                .sum::<f64>();
            all.push(values);
        }
        warnings.extend(self.doubt(shown, whole));
        Ok(all)
    }

    /// From the integrals of the squares of the polynomials and of the formula.
    fn doubt(&self, shown: f64, whole: f64) -> Option<Warning> {
        (whole - shown > MISSED * MISSED * whole).then(|| {
            warning!(
                "coarse-mesh",
                "{}: the mesh is too coarse for this formula, and misses {:.0} % of it; refine \
                 the mesh, or bound the load with `on`",
                self.key,
                100.0 * (1.0 - shown / whole).sqrt()
            )
        })
    }

    /// The integral of its size, with the sign of its own integral, as that may cancel.
    pub fn total(
        &self,
        pieces: impl Iterator<Item = (impl IntoIterator<Item = Sample>, [f64; MAX_POINTS])>,
    ) -> f64 {
        let parts = pieces.flat_map(|(samples, values)| samples.into_iter().zip(values));
        if let Formula::Number(number) = self.formula {
            return number * parts.map(|(sample, _)| sample.measure).sum::<f64>();
        }
        let [net, gross] = parts.fold([0.0; 2], |[net, gross], (sample, value)| {
            [net + value * sample.measure, gross + value.abs() * sample.measure]
        });
        if net < -1e-9 * gross { -gross } else { gross }
    }
}
