//! Nodes, elements and named places; the generators and readers that make them.

mod kit;
mod lattice;
mod midline;
mod place;
pub(crate) mod read;
mod ring;
mod spacing;

pub(crate) use kit::{Kit, check_size};
pub(crate) use lattice::{Lattice, Lean, Wall};
pub(crate) use midline::{Piece, Point, rounded};
pub(crate) use place::{Filter, Place, Side};
pub(crate) use ring::Ring;
pub(crate) use spacing::{Spacing, Stations};

use crate::element::lagrange::{Shape, blend};
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// Conforming quadrilaterals of one order on the perfect mid-surface.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mesh {
    /// 1, 2 or 3, for elements of 4, 9 or 16 nodes.
    pub order: usize,
    pub nodes: Vec<Vec3>,
    /// Where the case takes each node to be, if that differs: a curved plate unrolled.
    pub unrolled: Option<Vec<Vec3>>,
    pub elements: Vec<Quad>,
    /// The first is the plate or web, where there is one.
    pub parts: Vec<Part>,
    /// Keyed in lower case.
    pub sets: BTreeMap<String, Place>,
}

#[derive(Clone, Debug)]
pub(crate) struct Quad {
    /// Row by row as in [`Shape`]. The normal is r × s, and points to the top face.
    pub nodes: Vec<usize>,
    pub part: usize,
}

/// A sheet of one thickness and material. Normals agree in sense across it.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: String,
    pub thickness: f64,
    /// Projected on to an element, this is the x axis of its stresses; y is the normal × x.
    pub axis: Vec3,
    /// How far the mid-surface lies from the nodes, along the normal.
    pub offset: f64,
}

impl Part {
    pub fn new(name: impl Into<String>, thickness: f64, axis: Vec3) -> Self {
        Self { name: name.into(), thickness, axis, offset: 0.0 }
    }
}

impl Mesh {
    /// The nodes in the coordinates that places and probes are given in.
    pub fn chart(&self) -> &[Vec3] {
        self.unrolled.as_deref().unwrap_or(&self.nodes)
    }

    /// The lowest and highest corner of the box around the chart.
    pub fn bounds(&self) -> [Vec3; 2] {
        let mut bounds = [Vec3([f64::INFINITY; 3]), Vec3([f64::NEG_INFINITY; 3])];
        for point in self.chart() {
            for i in 0..3 {
                bounds[0][i] = bounds[0][i].min(point[i]);
                bounds[1][i] = bounds[1][i].max(point[i]);
            }
        }
        bounds
    }

    /// The diagonal of the bounding box.
    pub fn extent(&self) -> f64 {
        let [low, high] = self.bounds();
        (high - low).norm()
    }

    /// The nodes of a side, in order along it.
    pub fn side_nodes(&self, side: Side) -> Vec<usize> {
        let nodes = &self.elements[side.element].nodes;
        side.local_nodes(self.order).map(|i| nodes[i]).collect()
    }
}

impl Quad {
    /// The weighted sum of a nodal field over this element's nodes.
    pub fn blend(&self, weights: &[f64], field: &[Vec3]) -> Vec3 {
        blend(weights, self.nodes.iter().map(|&node| field[node]))
    }

    /// The normal at a point, as long as the area that a unit of r times s covers there.
    pub fn area_vector(&self, shape: &Shape, nodes: &[Vec3]) -> Vec3 {
        self.blend(&shape.along_r, nodes).cross(self.blend(&shape.along_s, nodes))
    }
}
