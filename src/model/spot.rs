//! Points of the surface between the nodes.

use super::{Deformation, Model};
use crate::element::lagrange::Shape;
use crate::vector::Vec3;

/// A point of an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub element: usize,
    pub at: [f64; 2],
}

impl Model {
    /// In the chart.
    pub fn point(&self, spot: Spot) -> Vec3 {
        self.mesh.elements[spot.element]
            .blend(&Shape::at(self.mesh.order, spot.at).value, self.mesh.chart())
    }

    pub fn translation(&self, deformation: &Deformation, spot: Spot) -> Vec3 {
        let motion = self.gather(spot.element, &deformation.shifts, &deformation.tilts);
        self.elements[spot.element].translation(
            &motion,
            spot.at,
            &Shape::at(self.mesh.order, spot.at),
        )
    }

    /// The elements of the first part that a point of the chart lies on; or if it is off the
    /// structure, the nearest point that is on it.
    pub fn locate(&self, point: Vec3) -> Result<Vec<Spot>, Vec3> {
        let chart = self.mesh.chart();
        let gap = |node: usize| (chart[node] - point).norm();
        let nearest_node = (0..chart.len()).map(gap).fold(f64::INFINITY, f64::min);
        let mut found: Vec<(f64, f64, Spot)> = Vec::new();
        for (element, quad) in self.mesh.elements.iter().enumerate() {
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
                let shape = Shape::at(self.mesh.order, at);
                let [here, r, s] = [&shape.value, &shape.along_r, &shape.along_s]
                    .map(|weights| quad.blend(weights, chart));
                let (miss, normal) = (point - here, r.cross(s));
                let step = [miss.cross(s), r.cross(miss)]
                    .map(|turn| turn.dot(normal) / normal.dot(normal));
                at = [0, 1].map(|i| (at[i] + step[i]).clamp(-1.0, 1.0));
            }
            let (spot, thickness) = (Spot { element, at }, self.section(element).thickness);
            // Flat elements cut the corners of a curved surface.
            found.push((
                (self.point(spot) - point).norm(),
                (0.5 * thickness).max(0.01 * size),
                spot,
            ));
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(least, allowed, nearest) = found.first().ok_or(point)?;
        if least > allowed {
            return Err(self.point(nearest));
        }
        let slack = 1e-7 * self.mesh.extent();
        let mut spots: Vec<Spot> =
            found.iter().filter(|hit| hit.0 <= least + slack).map(|hit| hit.2).collect();
        let part = |spot: &Spot| self.mesh.elements[spot.element].part;
        let first = spots.iter().map(part).min();
        spots.retain(|spot| Some(part(spot)) == first);
        Ok(spots)
    }
}
