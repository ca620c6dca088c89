//! Meshes of curved benchmarks, made here and read as a user's `mesh` geometry is.

use super::check::solve;
use crate::Summary;
use crate::error::Result;
use serde_json::{Value, json};

/// An Abaqus deck of 9-node elements.
#[derive(Default)]
pub(super) struct SurfaceDeck {
    nodes: Vec<String>,
    elements: Vec<String>,
    sets: String,
}

impl SurfaceDeck {
    pub fn new(divisions: [usize; 2], shape: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        Self::default().with(divisions, shape)
    }

    /// Adds the image of the unit square. Its sides at s = 0 and 1 join the sets `start` and `end`.
    pub fn with(mut self, [m, n]: [usize; 2], shape: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        let first = self.nodes.len() + 1;
        let node = |i: usize, j: usize| first + i * (2 * n + 1) + j;
        for (i, j) in (0..=2 * m).flat_map(|i| (0..=2 * n).map(move |j| (i, j))) {
            let [x, y, z] = shape(i as f64 / (2 * m) as f64, j as f64 / (2 * n) as f64);
            self.nodes.push(format!("{}, {x:e}, {y:e}, {z:e}\n", node(i, j)));
        }
        for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (2 * i, 2 * j))) {
            let order = [[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1], [1, 1]];
            let nodes = order.map(|[di, dj]| node(i + di, j + dj).to_string()).join(", ");
            self.elements.push(format!("{}, {nodes}\n", self.elements.len() + 1));
        }
        for (name, i) in [("start", 0), ("end", 2 * m)] {
            self.sets +=
                &format!("*NSET, NSET={name}, GENERATE\n{}, {}\n", node(i, 0), node(i, 2 * n));
        }
        self
    }

    /// Adds whole lines to the end of the deck.
    pub fn with_cards(mut self, cards: &str) -> Self {
        self.sets += cards;
        self
    }

    /// Solves `case`, whose `geometry` lacks only its type and lines.
    pub fn solve(&self, mut case: Value) -> Result<Summary> {
        let (nodes, elements) = (self.nodes.concat(), self.elements.concat());
        let deck = format!("*NODE\n{nodes}*ELEMENT, TYPE=S9R5\n{elements}{}", self.sets);
        case["geometry"]["type"] = json!("mesh");
        case["geometry"]["lines"] = deck.lines().collect();
        solve(&case)
    }

    /// A quarter of the hemisphere of radius 10 with an 18° hole at its pole.
    pub fn open_hemisphere(divisions: usize) -> Self {
        Self::new([divisions; 2], |s, t| {
            let (east, north) = ((90.0 * s).to_radians(), (72.0 * t).to_radians());
            [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()].map(|c| 10.0 * c)
        })
    }
}

/// The point of a cylinder about the x axis, this many degrees from +z towards +y.
pub(super) fn cylinder(radius: f64, x: f64, degrees: f64) -> [f64; 3] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [x, radius * sin, radius * cos]
}

/// The planes through the origin that are normal to these axes, as supports.
pub(super) fn mirrors(axes: &[&str]) -> Vec<Value> {
    axes.iter().map(|&axis| json!({"on": {axis: 0}, "type": "symmetry"})).collect()
}

pub(super) fn built_in(on: &str) -> Value {
    json!([{"on": on, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}])
}

/// The case of a quarter hemisphere pulled out at A and pushed in at B by `force` each.
pub(super) fn pinched_hemisphere(force: f64, analysis: Value) -> Value {
    json!({
        "material": {"E": 6.825e7, "nu": 0.3},
        "geometry": {"thickness": 0.04},
        "supports": mirrors(&["x", "y"]),
        "loads": [
            {"type": "force", "on": {"y": 0, "z": 0}, "force": [force / 2.0, 0, 0]},
            {"type": "force", "on": {"x": 0, "z": 0}, "force": [0, -force / 2.0, 0]},
        ],
        "analysis": analysis,
        "probes": {"A": [10, 0, 0], "B": [0, 10, 0]},
    })
}
