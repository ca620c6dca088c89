//! Finding places in a mesh.

use super::Mesh;
use super::place::{Filter, Place, Side};
use crate::vector::Vec3;
use std::collections::BTreeSet;

impl Place {
    /// Every node of the place, once, in rising order.
    pub fn nodes(&self, mesh: &Mesh) -> Vec<usize> {
        let mut nodes: BTreeSet<usize> = self.points.iter().copied().collect();
        nodes.extend(self.sides.iter().flat_map(|&side| mesh.side_nodes(side)));
        nodes.extend(self.faces.iter().flat_map(|&face| &mesh.elements[face].nodes));
        nodes.into_iter().collect()
    }
}

impl Mesh {
    /// All that lies within the filter.
    pub fn select(&self, filter: &Filter) -> Place {
        self.select_in(self.chart(), filter)
    }

    /// The same for other coordinates of the nodes than those of the chart.
    pub fn select_in(&self, chart: &[Vec3], filter: &Filter) -> Place {
        let tolerance = 1e-6 * self.extent();
        let within = |point: &Vec3| {
            let meets = |i: usize, [low, high]: [f64; 2]| {
                (low - tolerance..=high + tolerance).contains(&point[i])
            };
            (0..3).all(|i| filter.0[i].is_none_or(|range| meets(i, range)))
        };
        self.place_of(&chart.iter().map(within).collect::<Vec<_>>())
    }

    /// The faces, lines and points that the marked nodes make up.
    pub fn place_of(&self, marked: &[bool]) -> Place {
        let whole = |nodes: &[usize]| nodes.iter().all(|&node| marked[node]);
        let elements = 0..self.elements.len();
        let faces = elements.clone().filter(|&e| whole(&self.elements[e].nodes)).collect();
        let sides = elements
            .filter(|&e| self.elements[e].nodes.iter().any(|&node| marked[node]))
            .flat_map(Side::all)
            .filter(|&side| whole(&self.side_nodes(side)))
            .collect();
        let points = (0..marked.len()).filter(|&node| marked[node]).collect();
        self.union([Place { faces, sides, points }])
    }

    /// The places as one, with nothing in it twice.
    pub fn union(&self, places: impl IntoIterator<Item = Place>) -> Place {
        let mut all = Place::default();
        for place in places {
            all.faces.extend(place.faces);
            all.sides.extend(place.sides);
            all.points.extend(place.points);
        }
        all.faces.sort_unstable();
        all.faces.dedup();
        let ends = |side: Side| {
            let nodes = self.side_nodes(side);
            (nodes[0].min(nodes[self.order]), nodes[0].max(nodes[self.order]))
        };
        let borders = all.faces.iter().copied().flat_map(Side::all);
        let mut lines: BTreeSet<_> = borders.map(ends).collect();
        all.sides.sort_unstable_by_key(|&side| (self.elements[side.element].part, side));
        all.sides.retain(|&side| lines.insert(ends(side)));
        let mut points = std::mem::take(&mut all.points);
        let mut covered: BTreeSet<usize> = all.nodes(self).into_iter().collect();
        points.retain(|&node| covered.insert(node));
        Place { points, ..all }
    }
}
