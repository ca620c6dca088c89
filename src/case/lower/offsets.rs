//! Imperfections that any geometry can take: a member's bow and twist, and formulas.

use super::midsurface::{Midsurface, centroid};
use crate::case::imperfection::{Across, FormulaShape, MemberBow, MemberTwist};
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::formats::formula::Formula;

use crate::mesh::Mesh;
use crate::model::MirrorPlane;
use crate::rules::{between, require};
use crate::shapes::imperfections::PanelLines;
use crate::vector::{Rotation, Vec3, longest};
use crate::warning::{Warning, warning};

pub(super) const MOST_HALF_WAVES: f64 = 1000.0;
/// The share of a shape, as a root mean square, that the mesh may miss without a warning.
pub(super) const MISSED: f64 = 0.3;

/// Warns if some elements, which know a height at their nodes only, miss it elsewhere.
pub(super) fn check_mesh(
    (mesh, chart): (&Mesh, &[Vec3]),
    key: &str,
    is_checked: impl Fn(usize) -> bool,
    height: impl Fn(Vec3) -> f64,
) -> Option<Warning> {
    let (mut missed, mut whole) = (0.0, 0.0);
    let quads = || mesh.elements.iter().filter(|quad| is_checked(quad.part));
    // Irregular points, as a wave that vanishes at the nodes may vanish midway between them too.
    let shapes = [[-0.61, 0.23], [0.17, -0.73]].map(|at| Shape::at(mesh.order, at));
    for quad in quads().step_by(quads().count().div_ceil(500).max(1)) {
        let nodal: Vec<f64> = quad.nodes.iter().map(|&node| height(chart[node])).collect();
        for shape in &shapes {
            let shown: f64 = nodal.iter().zip(shape.value).map(|(it, share)| it * share).sum();
            let exact = height(quad.blend(&shape.value, chart));
            let area = quad.area_vector(shape, mesh.chart()).norm();
            (missed, whole) =
                (missed + area * (shown - exact).powi(2), whole + area * exact * exact);
        }
    }
    (missed > MISSED * MISSED * whole).then(|| {
        warning!(
            "coarse-mesh",
            "{key}: the mesh is too coarse for this shape, and misses {:.0} % of it; refine the \
             mesh, or give fewer `half_waves`",
            100.0 * (missed / whole).sqrt().min(1.0)
        )
    })
}

/// An even number of half-waves across a plane of symmetry is not symmetric.
pub(super) fn require_odd(key: &str, count: usize, lines: &PanelLines) -> Result<()> {
    let rule = "odd, as it counts the half-waves of the whole panel across its plane of symmetry; \
                for an even number, model the whole panel";
    require(count % 2 == 1 || !lines.halves_any(), key, count as f64, rule)
}

/// Makes the offsets of the nodes for one entry of `imperfections`.
pub(super) struct OffsetBuilder<'a> {
    pub midsurface: &'a Midsurface<'a>,
    pub key: &'a str,
    pub warnings: &'a mut Vec<Warning>,
}

impl OffsetBuilder<'_> {
    pub fn bow(&mut self, bow: &MemberBow) -> Result<Vec<Vec3>> {
        let direction = if bow.direction == Across::Y { Vec3::Y } else { Vec3::Z };
        let heights = self.sine(bow.half_waves)?;
        self.symmetric(heights.into_iter().map(|it| direction * (bow.amplitude * it)).collect())
    }

    pub fn twist(&mut self, twist: &MemberTwist) -> Result<Vec<Vec3>> {
        let (midsurface, key) = (self.midsurface, format!("{}.amplitude", self.key));
        let rule = "in radians, and under 0.5 in size";
        require(twist.amplitude.abs() < 0.5, &key, twist.amplitude, rule)?;
        let samples = || (0..midsurface.mesh.elements.len()).flat_map(|it| midsurface.over(it));
        let centre = match twist.about {
            Some([y, z]) => Vec3::new(0.0, y, z),
            None => centroid(&samples().collect::<Vec<_>>()),
        };
        let each = self.sine(twist.half_waves)?.into_iter().zip(&midsurface.mesh.nodes);
        let turned = |(height, &point): (f64, &Vec3)| {
            Rotation::about(Vec3::X * (twist.amplitude * height)).displacement(point - centre)
        };
        self.symmetric(each.map(turned).collect())
    }

    /// At each node, along the whole member that a half model stands for.
    fn sine(&mut self, half_waves: Option<usize>) -> Result<Vec<f64>> {
        let (mesh, framing) = (self.midsurface.mesh, self.midsurface.framing());
        let (count, key) = (half_waves.unwrap_or(1), format!("{}.half_waves", self.key));
        between(&key, count as f64, 1.0, MOST_HALF_WAVES)?;
        let [low, high] = mesh.bounds();
        // A plate with ribs across it has its walls along those.
        let is_long_in_x = (high - low).dominant() == 0 && framing.along[0] == 0.0;
        if framing.along != Vec3::X && !is_long_in_x {
            let message = format!(
                "runs along x, but the mesh runs along {}; give a `formula` instead",
                framing.along
            );
            return Err(Error::input(self.key, message));
        }
        let ends = mesh.bounds().map(|corner| corner[0]);
        let mirrored = ends.map(|end| {
            let is_here =
                |&node: &usize| (mesh.nodes[node][0] - end).abs() <= self.midsurface.tolerance();
            framing.mirrors.iter().any(|mirror| mirror.nodes.iter().all(is_here))
        });
        let lines = PanelLines::of(&ends, mirrored, |_| false);
        if lines.repeats() {
            let message = "needs an end of the member, but both are planes of symmetry; give a \
                           `formula` instead";
            return Err(Error::input(self.key, message));
        }
        require_odd(&key, count, &lines)?;
        let height = |point: Vec3| lines.wave(point[0], |_, _| count as f64);
        self.warnings.extend(check_mesh((mesh, mesh.chart()), self.key, |_| true, height));
        Ok(mesh.nodes.iter().map(|&point| height(point)).collect())
    }

    pub fn formula(&mut self, shape: &FormulaShape) -> Result<Vec<Vec3>> {
        let mesh = self.midsurface.mesh;
        let given =
            [("ux", &shape.ux), ("uy", &shape.uy), ("uz", &shape.uz), ("normal", &shape.normal)];
        if given.iter().all(|it| it.1.is_none()) {
            return Err(Error::input(
                self.key,
                "needs one or more of `ux`, `uy`, `uz` and `normal`",
            ));
        }
        let mut offsets = vec![Vec3::ZERO; mesh.nodes.len()];
        for (component, (name, text)) in given.into_iter().enumerate() {
            let (Some(text), key) = (text, format!("{}.{name}", self.key)) else { continue };
            let formula = Formula::parse(&key, text)?;
            for (node, (offset, &point)) in offsets.iter_mut().zip(mesh.chart()).enumerate() {
                let value = formula.at(point);
                if value.is_nan() || value.abs() > mesh.extent() {
                    let message = format!(
                        "is {value} at {point}, but must be a number smaller than the structure"
                    );
                    return Err(Error::input(key, message));
                }
                *offset +=
                    Vec3::AXES.get(component).copied().unwrap_or_else(|| self.mitre(node)) * value;
            }
            self.warnings.extend(check_mesh(
                (mesh, mesh.chart()),
                &key,
                |_| true,
                |point| formula.at(point),
            ));
        }
        self.symmetric(offsets)
    }

    /// The offset that moves each wall at a node by 1 along its own normal.
    fn mitre(&self, node: usize) -> Vec3 {
        let surface = self.midsurface.surface;
        let (mut offset, mut known) = (Vec3::ZERO, Vec::new());
        for normal in surface.facets_at(node).map(|facet| surface.facets[facet].director) {
            let new = normal.across_all(&known);
            if new.norm() > 0.3 {
                offset += new * ((1.0 - offset.dot(normal)) / new.dot(normal));
                known.push(new.unit());
            }
        }
        // On a plane of symmetry, a coarse mesh tilts the normal of a curved wall a little.
        let planes =
            self.midsurface.mirrors.iter().filter(|it| it.nodes.binary_search(&node).is_ok());
        let tilted = planes.filter(|it| offset.dot(it.normal).abs() < 0.3);
        offset.across_all(&tilted.map(|it| it.normal).collect::<Vec<_>>())
    }

    fn symmetric(&self, offsets: Vec<Vec3>) -> Result<Vec<Vec3>> {
        let allowed = 1e-3 * longest(&offsets);
        for MirrorPlane { normal, nodes, .. } in self.midsurface.framing().mirrors {
            if let Some(&node) = nodes.iter().find(|&&it| offsets[it].dot(normal).abs() > allowed) {
                let message = format!(
                    "moves {} out of its plane of symmetry, so it is not symmetric; model the \
                     whole structure",
                    self.midsurface.mesh.chart()[node]
                );
                return Err(Error::input(self.key, message));
            }
        }
        Ok(offsets)
    }
}
