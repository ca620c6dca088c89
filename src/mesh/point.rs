//! Points of the surface between the nodes.

use super::Mesh;
use crate::element::lagrange::Shape;
use crate::vector::Vec3;

/// A point of an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ElementPoint {
    pub element: usize,
    pub at: [f64; 2],
}

impl Mesh {
    /// In the chart.
    pub fn point(&self, location: ElementPoint) -> Vec3 {
        self.elements[location.element]
            .blend(&Shape::at(self.order, location.at).value, self.chart())
    }

    /// The elements of the first part that a point of the chart lies on; or if it is off the
    /// structure, the nearest point that is on it.
    pub fn locate(&self, point: Vec3) -> Result<Vec<ElementPoint>, Vec3> {
        let chart = self.chart();
        let gap = |node: usize| (chart[node] - point).norm();
        let nearest_node = (0..chart.len()).map(gap).fold(f64::INFINITY, f64::min);
        let mut found: Vec<(f64, f64, ElementPoint)> = Vec::new();
        for (element, quad) in self.elements.iter().enumerate() {
            let size = quad
                .nodes
                .iter()
                .map(|&node| (chart[node] - chart[quad.nodes[0]]).norm())
                .fold(0.0, f64::max);
            if gap(quad.nodes[0]) > nearest_node + 1.1 * size {
                continue;
            }
            let mut at = [0.0; 2];
            for _ in 0..20 {
                let shape = Shape::at(self.order, at);
                let [here, r, s] = [&shape.value, &shape.along_r, &shape.along_s]
                    .map(|weights| quad.blend(weights, chart));
                let (miss, normal) = (point - here, r.cross(s));
                let step = [miss.cross(s), r.cross(miss)]
                    .map(|turn| turn.dot(normal) / normal.dot(normal));
                at = [0, 1].map(|i| (at[i] + step[i]).clamp(-1.0, 1.0));
            }
            let (location, thickness) =
                (ElementPoint { element, at }, self.parts[quad.part].thickness);
            // A point of a curved surface may lie a little off the flat elements that mesh it.
            found.push((
                (self.point(location) - point).norm(),
                (0.5 * thickness).max(0.01 * size),
                location,
            ));
        }
        // An element of absurd proportions has no area, to rounding.
        found.retain(|hit| hit.0.is_finite());
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(least, allowed, nearest) = found.first().ok_or(point)?;
        if least > allowed {
            return Err(self.point(nearest));
        }
        let tolerance = 1e-7 * self.extent();
        let mut locations: Vec<ElementPoint> =
            found.iter().filter(|hit| hit.0 <= least + tolerance).map(|hit| hit.2).collect();
        let part = |location: &ElementPoint| self.elements[location.element].part;
        let first = locations.iter().map(part).min();
        locations.retain(|location| Some(part(location)) == first);
        Ok(locations)
    }
}
