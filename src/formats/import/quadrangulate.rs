//! Cuts the cells of a file's mesh into conforming quadrilaterals of one order.

use super::file_mesh::{CutPieces, FileCell, FileMesh, SQUARE, bilinear, edge};
use crate::element::lagrange::{Shape, quadrature, station};
use crate::error::Result;
use crate::mesh::{Mesh, Part, Quad, Side};
use crate::vector::Vec3;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// Cells of one thickness and material.
pub(crate) struct Region {
    pub name: String,
    pub thickness: f64,
    /// From the nodes to the middle of the material, along the normal.
    pub offset: f64,
}

/// A point as whole-number weights on the corners around it, which is the same from every cell
/// that shares the point.
type Address = [(usize, u64); 4];

/// A mesh, and what became of each piece of the file's mesh in it.
pub(super) struct Subdivision {
    pub mesh: Mesh,
    pub pieces: CutPieces,
    addresses: HashMap<Address, usize>,
    /// What the weights of an address add up to.
    total: f64,
}

impl Subdivision {
    fn address(&self, cell: &FileCell, weights: [f64; 4]) -> Address {
        let mut address = [0, 1, 2, 3].map(|k| match (weights[k] * self.total).round() as u64 {
            0 => (usize::MAX, 0),
            weight => (cell.nodes[k], weight),
        });
        address.sort_unstable();
        address
    }

    /// The node at a point of a cell, if there is one.
    pub fn node(&self, cell: &FileCell, weights: [f64; 4]) -> Option<usize> {
        self.addresses.get(&self.address(cell, weights)).copied()
    }

    /// Adds the element whose corners have these weights in the cell.
    fn add(&mut self, file_mesh: &FileMesh, cell: &FileCell, corners: [[f64; 4]; 4], part: usize) {
        let order = self.mesh.order;
        let stations = (0..=order).flat_map(|j| (0..=order).map(move |i| [i, j]));
        let mut nodes = Vec::with_capacity((order + 1).pow(2));
        for at in stations {
            let weights = mix(corners, at.map(|i| station(order, i)));
            let address = self.address(cell, weights);
            nodes.push(*self.addresses.entry(address).or_insert_with(|| {
                self.mesh.nodes.push(cell.value(&|node| file_mesh.nodes[node], weights));
                self.pieces.origins.push((self.pieces.faces.len(), weights));
                self.mesh.nodes.len() - 1
            }));
        }
        for index in 0..4 {
            let middle =
                [0, 1, 2, 3].map(|k| 0.5 * (corners[index][k] + corners[(index + 1) % 4][k]));
            if let [(a, 1..), (b, 1..), (_, 0), _] = self.address(cell, middle) {
                let side = Side { element: self.mesh.elements.len(), index };
                self.pieces.sides.entry(edge(a, b)).or_default().push(side);
            }
        }
        self.mesh.elements.push(Quad { nodes, part });
    }
}

/// The weights at a point of a quadrilateral, from those at its corners.
fn mix(corners: [[f64; 4]; 4], at: [f64; 2]) -> [f64; 4] {
    let shares = bilinear(at);
    [0, 1, 2, 3].map(|k| (0..4).map(|corner| shares[corner] * corners[corner][k]).sum())
}

/// The quadrilaterals that make up a cell: itself, or if `split` one at each corner.
fn blocks(cell: &FileCell, split: bool) -> Vec<[[f64; 4]; 4]> {
    let count = cell.corners;
    let mean = |corners: Range<usize>| {
        let mut weights = [0.0; 4];
        corners.clone().for_each(|k| weights[k % count] = 1.0 / corners.len() as f64);
        weights
    };
    if !split {
        return vec![SQUARE.map(bilinear)];
    }
    let at_corner = |k| [mean(k..k + 1), mean(k..k + 2), mean(0..count), mean(k - 1..k + 1)];
    (count..2 * count).map(at_corner).collect()
}

impl FileMesh {
    pub fn triangles(&self) -> usize {
        self.cells.iter().filter(|cell| cell.corners == 3).count()
    }

    /// The mesh with each side divided in `pieces` (twice that if there are triangles), and the
    /// region of each of its parts. `region_of` indexes `regions` for each cell.
    pub fn mesh(
        &mut self,
        regions: &[Region],
        region_of: &[usize],
        order: usize,
        pieces: usize,
    ) -> Result<(Mesh, Vec<usize>)> {
        let split = self.triangles() > 0;
        let mut cut = Subdivision {
            mesh: Mesh { order, ..Mesh::default() },
            pieces: CutPieces::default(),
            addresses: HashMap::new(),
            total: 144.0 * ((order * pieces) as f64).powi(2),
        };
        let (part_of, region_of_part) = self.parts(regions, region_of, &mut cut.mesh.parts);
        for (cell, &part) in self.cells.iter().zip(&part_of) {
            let first = cut.mesh.elements.len();
            for block in blocks(cell, split) {
                for (i, j) in (0..pieces).flat_map(|j| (0..pieces).map(move |i| (i, j))) {
                    let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
                    let corners = corners.map(|at| mix(block, at.map(|k| station(pieces, k))));
                    cut.add(self, cell, corners, part);
                }
            }
            self.refuse_inversion(cell, &cut.mesh, first)?;
            cut.pieces.faces.push(first..cut.mesh.elements.len());
        }
        if split && !self.is_of_whole_deck {
            self.warnings.push(format!(
                "the mesh has triangles ({} of {} elements), so each triangle was split into 3 \
                 quadrilaterals and each quadrilateral into 4",
                self.triangles(),
                self.cells.len()
            ));
        }
        Ok((self.name_places(cut), region_of_part))
    }

    /// Makes a part of each region's share of each sheet, the largest in the plane z = 0 first.
    /// Returns the part of each cell and the region of each part.
    fn parts(
        &self,
        regions: &[Region],
        region_of: &[usize],
        parts: &mut Vec<Part>,
    ) -> (Vec<usize>, Vec<usize>) {
        let mut members = BTreeMap::<_, Vec<usize>>::new();
        for (index, (cell, axis)) in self.cells.iter().zip(self.stress_axes()).enumerate() {
            members.entry((region_of[index], cell.sheet, axis)).or_default().push(index);
        }
        let level_area = |&cell: &usize| {
            let cell = &self.cells[cell];
            let area = self.area_vector(cell).norm();
            let level = cell.nodes.iter().all(|&n| self.nodes[n][2].abs() < 1e-6 * area.sqrt());
            if level { area } else { 0.0 }
        };
        let mut members: Vec<(_, f64, _)> = members
            .into_iter()
            .map(|(key, cells)| (key, cells.iter().map(level_area).sum(), cells))
            .collect();
        members.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut part_of = vec![0; self.cells.len()];
        for &((region, _, axis), _, ref cells) in &members {
            cells.iter().for_each(|&cell| part_of[cell] = parts.len());
            let &Region { ref name, thickness, offset } = &regions[region];
            parts.push(Part { offset, ..Part::new(name, thickness, Vec3::AXES[axis]) });
        }
        (part_of, members.iter().map(|member| member.0.0).collect())
    }

    /// Misplaced side nodes can fold an element over though its corners are sound.
    fn refuse_inversion(&self, cell: &FileCell, mesh: &Mesh, first: usize) -> Result<()> {
        if cell.order == 1 {
            return Ok(());
        }
        let normal = self.area_vector(cell);
        for at in quadrature(mesh.order).map(|point| point.0).chain(SQUARE) {
            let shape = Shape::at(mesh.order, at);
            let sound = |quad: &Quad| quad.area_vector(&shape, &mesh.nodes).dot(normal) > 0.0;
            if !mesh.elements[first..].iter().all(sound) {
                return Err(cell.at.error(format!(
                    "element {} is folded over by its side or centre nodes; list the corners \
                     first, and keep each side node near the middle of its side",
                    cell.label
                )));
            }
        }
        Ok(())
    }
}
