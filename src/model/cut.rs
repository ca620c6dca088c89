//! Planes through the structure, and the points that moments are taken about.

use super::loading::NodalLoad;
use crate::mesh::Mesh;
use crate::vector::Vec3;

/// A point that moves with some material: a weighted mean over nodes and their directors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Centroid {
    /// Each facet with its weight, and the offset of the material from it.
    pub terms: Vec<(usize, f64, f64)>,
}

/// A plane through the structure that follows the sides of elements.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub centroid: Centroid,
    /// Whether each node of the mesh lies wholly beyond it.
    pub beyond: Vec<bool>,
    pub nodes: Vec<CutNode>,
}

/// A node in the plane of a cut.
#[derive(Clone, Debug, Default)]
pub(crate) struct CutNode {
    pub node: usize,
    /// The nodes off the plane that share an element with it: before it, and beyond it.
    pub neighbours: [Vec<usize>; 2],
    /// The share of the surface that it stands for which lies beyond.
    pub share_beyond: f64,
    /// Each of its elements, its number there, and whether that element lies beyond.
    pub elements: Vec<(usize, usize, bool)>,
}

impl CutNode {
    /// What `share` misses of a pressure or a weight, which may differ from element to element.
    pub(super) fn missed(&self, mesh: &Mesh, load: &NodalLoad) -> Vec3 {
        let share = self.share(|node| load.nodal.contains_key(&node));
        let each = self.elements.iter().map(|&(element, k, is_beyond)| {
            load.surface_force(mesh, element, k) * (f64::from(is_beyond) - share)
        });
        each.sum()
    }

    /// The share of a force on the node that belongs beyond the cut, judged by which neighbours the
    /// same load or support `acts_on`. A force in the plane alone counts as before the cut, unless
    /// the structure ends there.
    pub(super) fn share(&self, acts_on: impl Fn(usize) -> bool) -> f64 {
        match [0, 1].map(|side| self.neighbours[side].iter().any(|&node| acts_on(node))) {
            [true, true] => self.share_beyond,
            [false, false] => f64::from(self.neighbours[1].is_empty()),
            [_, beyond] => f64::from(beyond),
        }
    }
}
