//! Nodes, elements and named places, and the tools that generators mesh with.

mod builder;
mod direction;
mod groups;
mod lattice;
mod midline;
mod panel;
mod place;
mod plan;
mod point;
mod ring;
mod select;
mod selector;
mod spacing;
mod split;
mod wall;

pub(crate) use builder::{MeshBuilder, check_size};
pub(crate) use groups::Groups;
pub(crate) use lattice::{InclinedPlane, Lattice, Wall};
pub(crate) use midline::{Piece, SectionPoint, rounded};
pub(crate) use panel::{Panel, Rectangle};
pub(crate) use place::{Filter, Place, Side};
pub(crate) use plan::MeshPlan;
pub(crate) use point::ElementPoint;
pub(crate) use ring::{Distortion, Rim, Ring};
pub(crate) use selector::{Coordinates, Selector, Span};
pub(crate) use spacing::{Spacing, Stations};
pub(crate) use wall::LocalBuckling;

use crate::element::lagrange::{Shape, blend};
use crate::vector::{Rotation, Vec3};
use std::collections::BTreeMap;

/// Conforming quadrilaterals of one order on the perfect mid-surface.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mesh {
    /// 1, 2 or 3, for elements of 4, 9 or 16 nodes.
    pub order: usize,
    pub nodes: Vec<Vec3>,
    /// For a curved plate, each node with the plate unrolled flat; see [`Self::chart`].
    pub unrolled: Option<Vec<Vec3>>,
    /// The radius of such a plate, and the y of its crown.
    pub curvature: Option<[f64; 2]>,
    /// For a tapered or corrugated web, each node where it would be were the web a flat rectangle;
    /// see [`Self::panel_chart`].
    pub plain: Option<Vec<Vec3>>,
    pub elements: Vec<Quad>,
    pub parts: Vec<Part>,
    /// The first is the main one, which edge loads, half-waves and k refer to.
    pub panels: Vec<Panel>,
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
    /// The nodes in the *chart*: the coordinates that a case gives places and probes in. These are
    /// the global ones, except that a curved plate is unrolled flat.
    pub fn chart(&self) -> &[Vec3] {
        self.unrolled.as_deref().unwrap_or(&self.nodes)
    }

    /// The nodes in the coordinates in which the plate or web is a flat rectangle.
    pub fn panel_chart(&self) -> &[Vec3] {
        self.plain.as_deref().unwrap_or(self.chart())
    }

    /// Wraps the mesh round a cylinder that touches it along y = `crown`.
    pub fn roll(&mut self, radius: f64, crown: f64) {
        self.unrolled = Some(self.nodes.clone());
        self.curvature = Some([radius, crown]);
        for node in &mut self.nodes {
            let angle = (node[1] - crown) / radius;
            let sag = 2.0 * radius * (0.5 * angle).sin().powi(2);
            (node[1], node[2]) =
                (crown + (radius + node[2]) * angle.sin(), node[2] * angle.cos() - sag);
        }
    }

    /// The rotation from the axes of the chart to the global ones, at a point of the chart.
    pub fn axes_at(&self, point: Vec3) -> Rotation {
        self.curvature.map_or(Rotation::NONE, |[radius, crown]| {
            Rotation::about(Vec3::X * ((crown - point[1]) / radius))
        })
    }

    /// The sides of the main panel, if it is a rectangle: a plate or a web.
    pub fn rectangle(&self) -> Option<Rectangle> {
        self.panels.first()?.rectangle
    }

    pub fn in_main_panel(&self, part: usize) -> bool {
        self.panels.first().is_some_and(|panel| panel.parts.contains(&part))
    }

    pub fn panel_of(&self, part: usize) -> Option<&Panel> {
        self.panels.iter().find(|panel| panel.parts.contains(&part))
    }

    /// Makes a panel of each name among the parts that are in none yet.
    pub fn name_other_panels(&mut self) {
        let given = self.panels.len();
        for part in 0..self.parts.len() {
            if self.panel_of(part).is_some() {
                continue;
            }
            let name = &self.parts[part].name;
            match self.panels[given..].iter_mut().find(|panel| panel.name == *name) {
                Some(panel) => panel.parts.push(part),
                None => self.panels.push(Panel {
                    name: name.clone(),
                    parts: vec![part],
                    rectangle: None,
                }),
            }
        }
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
