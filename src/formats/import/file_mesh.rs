//! A mesh as its file gives it: triangles and quadrilaterals of any order, and named groups.

use super::text::SourceLine;
use crate::element::lagrange::{Shape, blend, line, station};
use crate::mesh::Side;
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct FileMesh {
    pub(super) nodes: Vec<Vec3>,
    /// The file's number for each node.
    pub(super) labels: Vec<usize>,
    pub cells: Vec<FileCell>,
    /// Keyed in lower case.
    pub groups: BTreeMap<String, Group>,
    pub sections: Vec<FileSection>,
    pub warnings: Vec<String>,
    /// Whether the file gives its own supports and loads, so that a case needs no places.
    pub(super) is_of_whole_deck: bool,
    /// Empty until the mesh is cut.
    pub cut: CutPieces,
}

/// What became of each piece of a file's mesh in the solver's.
#[derive(Debug, Default)]
pub(crate) struct CutPieces {
    /// The elements of each cell.
    pub faces: Vec<Range<usize>>,
    /// The sides along each edge.
    pub(super) sides: HashMap<EdgeKey, Vec<Side>>,
    /// For each node, a cell and the weights of its corners there.
    pub(super) origins: Vec<(usize, [f64; 4])>,
}

/// An element as the file gives it. The solver's elements are cut from these *cells*.
#[derive(Clone, Debug)]
pub(crate) struct FileCell {
    /// 3 or 4.
    pub(super) corners: usize,
    /// 1, 2 or 3.
    pub(super) order: usize,
    /// The corners, the inner nodes of each side in turn, then any inside: Gmsh's order.
    pub(super) nodes: Vec<usize>,
    pub label: usize,
    pub at: SourceLine,
    pub section: Option<usize>,
    /// Which smooth piece of the surface the cell belongs to.
    pub(super) sheet: usize,
    /// Whether it has been turned over, so that its normal opposes the file's.
    pub is_reversed: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub cells: BTreeSet<usize>,
    /// The nodes of each line element.
    pub(super) lines: BTreeSet<Vec<usize>>,
    pub(super) points: BTreeSet<usize>,
    /// A node set, which does not say whether points, lines or surfaces are meant.
    pub(super) nodes: BTreeSet<usize>,
}

/// What the file says that some cells are made of.
#[derive(Clone, Debug)]
pub(crate) struct FileSection {
    pub name: String,
    pub thickness: Option<f64>,
    /// From the nodes to the middle of the material along the file's normal, in thicknesses.
    pub offset: f64,
    pub material: FileMaterial,
    pub at: SourceLine,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FileMaterial {
    /// Young's modulus and Poisson's ratio.
    pub elastic: Option<[f64; 2]>,
    /// Yield stress against plastic strain, as [strain, stress].
    pub plastic: Vec<[f64; 2]>,
    pub is_kinematic: bool,
    pub density: Option<f64>,
    pub expansion: Option<f64>,
    /// The first line of either that is more than one number.
    pub varying: Option<SourceLine>,
}

/// The corner nodes of a side, the lower first.
pub(crate) type EdgeKey = [usize; 2];

pub(super) fn edge(a: usize, b: usize) -> EdgeKey {
    [a.min(b), a.max(b)]
}

/// Natural coordinates of a quadrilateral's corners.
pub(super) const SQUARE: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// The weight of each corner at a point of a quadrilateral.
pub(super) fn bilinear([r, s]: [f64; 2]) -> [f64; 4] {
    SQUARE.map(|[a, b]| 0.25 * (1.0 + a * r) * (1.0 + b * s))
}

impl FileCell {
    pub(super) fn new(corners: usize, nodes: Vec<usize>, label: usize, at: SourceLine) -> Self {
        let order = (nodes.len() / corners).min(3);
        Self { corners, order, nodes, label, at, section: None, sheet: 0, is_reversed: false }
    }

    /// The ends of a side, in the sense that the cell runs round.
    pub(super) fn ends(&self, side: usize) -> [usize; 2] {
        [self.nodes[side], self.nodes[(side + 1) % self.corners]]
    }

    pub(super) fn edge(&self, side: usize) -> EdgeKey {
        let [a, b] = self.ends(side);
        edge(a, b)
    }

    /// The nodes between the ends of a side.
    pub(super) fn between(&self, side: usize) -> &[usize] {
        &self.nodes[self.corners + side * (self.order - 1)..][..self.order - 1]
    }

    pub(super) fn inside(&self) -> &[usize] {
        &self.nodes[self.corners * self.order..]
    }

    /// The corner weights at each of the nodes inside.
    pub(super) fn inside_weights(&self) -> Vec<[f64; 4]> {
        match (self.corners, self.inside().len()) {
            (_, 0) => Vec::new(),
            (3, _) => vec![[1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0]],
            (_, 1) => vec![[0.25; 4]],
            _ => SQUARE.iter().map(|corner| bilinear(corner.map(|c| c / 3.0))).collect(),
        }
    }

    /// Renumbers the cell to start at its lowest corner, running the other way if `reverse`.
    pub(super) fn restart(&mut self, reverse: bool) {
        let count = self.corners;
        let first = (0..count).min_by_key(|&i| self.nodes[i]).unwrap_or(0);
        let old =
            |k: usize| if reverse { (first + count - k) % count } else { (first + k) % count };
        let mut nodes: Vec<usize> = (0..count).map(|k| self.nodes[old(k)]).collect();
        for k in 0..count {
            if reverse {
                nodes.extend(self.between(old((k + 1) % count)).iter().rev());
            } else {
                nodes.extend(self.between(old(k)));
            }
        }
        match self.inside() {
            four @ [_, _, _, _] => nodes.extend((0..4).map(|k| four[old(k)])),
            fewer => nodes.extend(fewer),
        }
        self.nodes = nodes;
        self.is_reversed ^= reverse;
    }
}

impl FileMesh {
    /// The highest order of any cell.
    pub fn order(&self) -> usize {
        self.cells.iter().map(|cell| cell.order).max().unwrap_or(1)
    }

    /// The longest distance between neighbouring corners.
    pub fn longest_side(&self) -> f64 {
        let ends = self.cells.iter().flat_map(|cell| (0..cell.corners).map(|side| cell.ends(side)));
        ends.map(|[a, b]| (self.nodes[a] - self.nodes[b]).norm()).fold(0.0, f64::max)
    }

    /// For each edge, the cells and sides that meet there.
    pub(super) fn edges(&self) -> BTreeMap<EdgeKey, Vec<(usize, usize)>> {
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for (index, cell) in self.cells.iter().enumerate() {
            for side in 0..cell.corners {
                edges.entry(cell.edge(side)).or_default().push((index, side));
            }
        }
        edges
    }

    /// The normal, as long as the area within the corners.
    pub(super) fn area_vector(&self, cell: &FileCell) -> Vec3 {
        let corner = |k: usize| self.nodes[cell.nodes[k % cell.corners]];
        (corner(2) - corner(0)).cross(corner(3) - corner(1)) * 0.5
    }

    pub(super) fn centre(&self, cell: &FileCell) -> Vec3 {
        let corners = cell.nodes[..cell.corners].iter().map(|&node| self.nodes[node]);
        corners.sum::<Vec3>() / cell.corners as f64
    }

    pub fn position(&self, node: usize) -> Vec3 {
        self.nodes[node]
    }

    pub fn label(&self, node: usize) -> usize {
        self.labels[node]
    }

    /// The file's nodes whose values, so weighted, give that at a node of the mesh cut from it.
    pub fn sources(&self, node: usize) -> Vec<(usize, f64)> {
        let (cell, weights) = self.cut.origins[node];
        let cell = &self.cells[cell];
        let share = |own: usize| cell.value(&|it| Vec3::X * f64::from(it == own), weights)[0];
        cell.nodes.iter().map(|&it| (it, share(it))).filter(|it| it.1.abs() > 1e-9).collect()
    }

    /// The sides of a cell's elements that lie along one of its edges.
    pub fn sides_along(&self, cell: usize, edge: EdgeKey) -> impl Iterator<Item = Side> {
        let own = self.cut.faces[cell].clone();
        self.cut.sides[&edge].iter().copied().filter(move |side| own.contains(&side.element))
    }
}

type NodeField<'a> = &'a dyn Fn(usize) -> Vec3;

impl FileCell {
    /// Those along an edge, or else all.
    pub(super) fn nodes_on(&self, edge: Option<EdgeKey>) -> impl Iterator<Item = usize> {
        let side = (0..self.corners).find(|&side| Some(self.edge(side)) == edge);
        side.map_or(self.nodes.clone(), |side| [&self.ends(side), self.between(side)].concat())
            .into_iter()
    }

    /// That of a field where the corners have these weights. Blending the sides and then
    /// adding the nodes inside gives the serendipity and Lagrange surfaces alike.
    pub(super) fn value(&self, field: NodeField, weights: [f64; 4]) -> Vec3 {
        let lifts = self.inside().iter().zip(self.inside_weights()).map(|(&node, at)| {
            let bubble = if self.corners == 3 {
                27.0 * weights[0] * weights[1] * weights[2]
            } else {
                let natural = |w: [f64; 4]| [w[1] + w[2], w[2] + w[3]].map(|t| 2.0 * t - 1.0);
                let [i, j] = natural(at).map(|t| (0.5 * (t + 1.0) * self.order as f64).round());
                Shape::at(self.order, natural(weights)).value
                    [j as usize * (self.order + 1) + i as usize]
            };
            (field(node) - self.blend_sides(field, at)) * bubble
        });
        self.blend_sides(field, weights) + lifts.sum()
    }

    fn blend_sides(&self, field: NodeField, weights: [f64; 4]) -> Vec3 {
        // Measuring from a corner keeps a coordinate that all nodes share exact.
        let origin = field(self.nodes[0]);
        let corners = self.nodes[..self.corners].iter().map(|&node| field(node) - origin);
        let mut offset = blend(&weights, corners);
        for side in 0..self.corners {
            let (a, b) = (weights[side], weights[(side + 1) % self.corners]);
            if a * b > 0.0 {
                offset += if self.corners == 3 {
                    self.bulge(field, side, b - a) * (4.0 * a * b / (1.0 - (b - a).powi(2)))
                } else {
                    self.bulge(field, side, (b - a) / (a + b)) * (a + b)
                };
            }
        }
        origin + offset
    }

    /// How far a side departs from its chord at `t`, from -1 to 1.
    fn bulge(&self, field: NodeField, side: usize, t: f64) -> Vec3 {
        let [from, to] = self.ends(side).map(field);
        let departures = self.between(side).iter().zip(1..).map(|(&node, k)| {
            field(node) - from - (to - from) * (0.5 * (1.0 + station(self.order, k)))
        });
        blend(&line(self.order, t)[0][1..], departures)
    }
}
