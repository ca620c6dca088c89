//! Pieces of a mesh that supports and loads act on.

use super::Mesh;
use crate::vector::Vec3;
use std::collections::BTreeSet;

/// One side of an element: 0 to 3 for s = -1, r = 1, s = 1 and r = -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    pub element: usize,
    pub index: usize,
}

impl Side {
    /// The four of an element.
    pub fn all(element: usize) -> impl Iterator<Item = Self> {
        (0..4).map(move |index| Self { element, index })
    }

    /// Positions in the element's node list, anticlockwise about its normal.
    pub fn local_nodes(self, order: usize) -> impl Iterator<Item = usize> {
        let row = order + 1;
        (0..row).map(move |k| match self.index {
            0 => k,
            1 => k * row + order,
            2 => order * row + order - k,
            _ => (order - k) * row,
        })
    }
}

/// Surfaces, lines and points. A line is listed once, through its element of the lowest part.
/// Lines that border a listed face, and points on a listed line or face, are left out.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Place {
    pub faces: Vec<usize>,
    pub sides: Vec<Side>,
    pub points: Vec<usize>,
}

impl Place {
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty() && self.sides.is_empty() && self.points.is_empty()
    }

    /// Every node of the place, once, in rising order.
    pub fn nodes(&self, mesh: &Mesh) -> Vec<usize> {
        let mut nodes: BTreeSet<usize> = self.points.iter().copied().collect();
        nodes.extend(self.sides.iter().flat_map(|&side| mesh.side_nodes(side)));
        nodes.extend(self.faces.iter().flat_map(|&face| &mesh.elements[face].nodes));
        nodes.into_iter().collect()
    }
}

/// For x, y and z of the chart, the range that a point must lie in; a single value is a range of
/// no length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Filter(pub [Option<[f64; 2]>; 3]);

impl Mesh {
    /// All that lies within the filter.
    pub fn select(&self, filter: &Filter) -> Place {
        let slack = 1e-6 * self.extent();
        let within = |point: &Vec3| {
            let meets =
                |i: usize, [low, high]: [f64; 2]| (low - slack..=high + slack).contains(&point[i]);
            (0..3).all(|i| filter.0[i].is_none_or(|range| meets(i, range)))
        };
        self.place_of(&self.chart().iter().map(within).collect::<Vec<_>>())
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
