//! Refining a mesh by splitting rows of its elements, which keeps it conforming.
//!
//! A row runs from element to element through opposite sides, across folds and branches too.

use super::Mesh;
use super::builder::MeshBuilder;
use super::place::{Place, Side};
use super::spacing::Stations;
use crate::element::lagrange::{Shape, blend, station};
use crate::error::Result;
use crate::vector::Vec3;
use std::collections::BTreeMap;

impl Mesh {
    /// For each element, the number of the row whose splitting shortens it along r, and along s.
    pub fn rows(&self) -> Vec<[usize; 2]> {
        let line = |side: Side| {
            let nodes = self.side_nodes(side);
            [nodes[0].min(nodes[self.order]), nodes[0].max(nodes[self.order])]
        };
        let mut at_line = BTreeMap::<_, Vec<Side>>::new();
        for side in (0..self.elements.len()).flat_map(Side::all) {
            at_line.entry(line(side)).or_default().push(side);
        }
        let (mut rows, mut count) = (vec![[usize::MAX; 2]; self.elements.len()], 0);
        for first in (0..self.elements.len()).flat_map(|element| Side::all(element).take(2)) {
            let is_new = rows[first.element][first.index] == usize::MAX;
            let mut pending = vec![first];
            while let Some(side) = pending.pop() {
                let (row, index) = (&mut rows[side.element][side.index % 2], side.index % 2);
                if *row == usize::MAX {
                    *row = count;
                    for index in [index, index + 2] {
                        pending.extend(&at_line[&line(Side { index, ..side })]);
                    }
                }
            }
            count += usize::from(is_new);
        }
        rows
    }

    /// The mesh with each of its [`Self::rows`] cut into so many pieces, and its places carried over.
    /// Nodes that coincide become one, as they do in every generated mesh.
    pub fn split(&self, pieces: &[u8]) -> Result<Self> {
        let mut builder = MeshBuilder::new(self.order, self.extent());
        // For each element, its first child and how many there are along r and s.
        let (mut families, mut first) = (Vec::new(), 0);
        for (quad, rows) in self.elements.iter().zip(self.rows()) {
            let counts = rows.map(|row| pieces.get(row).map_or(1, |&it| usize::from(it.max(1))));
            let stations = counts.map(|count| Stations::even([-1.0, 1.0], count));
            // Measured from a corner, so that a wall in a plane of the axes stays exactly in it.
            let origin = self.chart()[quad.nodes[0]];
            let arms = || quad.nodes.iter().map(|&node| self.chart()[node] - origin);
            let point = |r, s| origin + blend(&Shape::at(self.order, [r, s]).value, arms());
            builder.patch(quad.part, stations.each_ref(), point)?;
            families.push((first, counts));
            first += counts[0] * counts[1];
        }
        let mut mesh =
            Self { parts: self.parts.clone(), panels: self.panels.clone(), ..builder.unnamed() };
        mesh.plain = self.plain.as_ref().map(|plain| self.interpolated(plain, &mesh, &families));
        for (name, place) in &self.sets {
            let place = self.carried_over(place, &mesh, &families);
            mesh.sets.insert(name.clone(), place);
        }
        if let Some([radius, crown]) = self.curvature {
            mesh.roll(radius, crown);
        }
        Ok(mesh)
    }

    /// A field of the nodes, at those of the finer mesh.
    fn interpolated(
        &self,
        field: &[Vec3],
        finer: &Self,
        families: &[(usize, [usize; 2])],
    ) -> Vec<Vec3> {
        let (mut values, row) = (vec![Vec3::ZERO; finer.nodes.len()], self.order + 1);
        for (quad, &(first, counts)) in self.elements.iter().zip(families) {
            let origin = field[quad.nodes[0]];
            for child in 0..counts[0] * counts[1] {
                for (n, &node) in finer.elements[first + child].nodes.iter().enumerate() {
                    let (cell, within) =
                        ([child % counts[0], child / counts[0]], [n % row, n / row]);
                    let at = [0, 1]
                        .map(|i| station(counts[i] * self.order, cell[i] * self.order + within[i]));
                    let arms = quad.nodes.iter().map(|&node| field[node] - origin);
                    values[node] = origin + blend(&Shape::at(self.order, at).value, arms);
                }
            }
        }
        values
    }

    fn carried_over(&self, place: &Place, finer: &Self, families: &[(usize, [usize; 2])]) -> Place {
        let children = |&face: &usize| {
            let (first, [along, across]) = families[face];
            first..first + along * across
        };
        let pieces = |&Side { element, index }: &Side| {
            let (first, [along, across]) = families[element];
            let start = first + [0, along - 1, along * (across - 1), 0][index];
            let (count, stride) = [(along, 1), (across, along)][index % 2];
            (0..count).map(move |k| Side { element: start + k * stride, index })
        };
        let nearest = |&node: &usize| {
            let gap = |other: &usize| (finer.nodes[*other] - self.chart()[node]).norm();
            (0..finer.nodes.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        Place {
            faces: place.faces.iter().flat_map(children).collect(),
            sides: place.sides.iter().flat_map(pieces).collect(),
            points: place.points.iter().filter_map(nearest).collect(),
        }
    }
}
