//! Rounded corners, which act as folds though the surface is smooth there.

use super::Model;
use crate::mesh::Groups;
use crate::vector::Vec3;

/// A bend is a corner if its radius is under this share of the diagonal of the cross-section.
const TIGHT: f64 = 0.25;
/// The cosine between the two ends of a corner, above which they meet at no nearby apex.
const PARALLEL: f64 = 0.9;

impl Model {
    /// For each element, whether it is in a rounded corner that runs along a member.
    pub(super) fn in_corner(&self) -> Vec<bool> {
        let framing = &self.requests.framing;
        let (along, facets) = (framing.along, &self.surface.facets);
        let [depth, width] = along.perpendiculars().map(|it| self.mesh.size_along(it));
        let widest = TIGHT * depth.hypot(width);
        let is_tight = |element: usize| {
            let own = self.surface.facets_of(element);
            let [first, last] = [own[0], own[own.len() - 1]].map(|facet| facets[facet]);
            let chord = (self.mesh.nodes[last.node] - self.mesh.nodes[first.node]).across(along);
            let axis = first.director.cross(last.director);
            axis.dot(along).abs() >= 0.5 * axis.norm()
                && chord.norm() < widest * (last.director - first.director).across(along).norm()
        };
        (0..self.mesh.elements.len())
            .map(|it| !framing.is_plate && !framing.is_round && is_tight(it))
            .collect()
    }

    /// The nodes along the middle of each corner, with the way from each to the line in which the
    /// walls would meet. That line is the one that stays straight in a local buckle.
    pub(super) fn corner_lines(&self, in_corner: &[bool]) -> Vec<(usize, Vec3)> {
        let (facets, along) = (&self.surface.facets, self.requests.framing.along);
        let elements = || (0..in_corner.len()).filter(|&element| in_corner[element]);
        let mut groups = Groups::new(facets.len());
        for own in elements().map(|element| self.surface.facets_of(element)) {
            own.iter().for_each(|&facet| groups.join(own[0], facet));
        }
        let place = |facet: usize| self.mesh.nodes[facets[facet].node].across(along);
        let mut lines = Vec::new();
        for corner in groups.members().into_iter().filter(|corner| corner.len() > 1) {
            let least = |measure: &dyn Fn(usize) -> f64| {
                let each = corner.iter().copied();
                each.min_by(|&a, &b| measure(a).total_cmp(&measure(b))).unwrap_or(corner[0])
            };
            let mean = corner.iter().map(|&it| place(it)).sum::<Vec3>() / corner.len() as f64;
            let middle = place(least(&|it| (place(it) - mean).norm()));
            let first = least(&|it| -(place(it) - mean).norm());
            let last = least(&|it| facets[it].director.dot(facets[first].director));
            let normals = [first, last].map(|it| facets[it].director);
            let heights = [first, last].map(|it| facets[it].director.dot(place(it) - middle));
            let cosine = normals[0].dot(normals[1]);
            let share = |i: usize| (heights[i] - cosine * heights[1 - i]) / (1.0 - cosine * cosine);
            let arm = match cosine.abs() < PARALLEL {
                true => normals[0] * share(0) + normals[1] * share(1),
                false => Vec3::ZERO,
            };
            let near = 1e-3 * (place(first) - mean).norm();
            let line = corner.iter().filter(|&&it| (place(it) - middle).norm() <= near);
            lines.extend(line.map(|&it| (facets[it].node, arm)));
        }
        lines
    }
}
