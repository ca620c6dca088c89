//! The mirror planes of a perfect structure with its supports and loads.
//!
//! A reflection counts only if it maps each node, element, material, residual stress and force on
//! to an equal one. Supports are compared by their effect: mirrored loads must give mirrored
//! strains. One random set of loads tests that.

use super::solver::{Solver, amplitudes};
use crate::element::lagrange::Shape;
use crate::linalg::dense::random_vector;
use crate::material::Strain;
use crate::model::{Deformation, Model};
use crate::vector::{Vec3, longest};
use std::collections::BTreeMap;

/// The share of the largest value of a field by which it may differ from its image.
const ALIKE: f64 = 1e-5;
/// The same for the places of the nodes, over the size of the structure.
const NEAR: f64 = 1e-7;

/// A reflection in one, two or three of the planes through the middle of the structure.
pub(crate) struct Reflection {
    signs: [f64; 3],
    /// The image of each node and of each rigid body's centre.
    nodes: Vec<usize>,
    /// The image of each element, and -1 if that takes its top face to the bottom.
    elements: Vec<(usize, f64)>,
}

/// The line between two nodes of an element, on one of its faces. No rigid motion stretches it.
struct Fibre {
    /// Each with the way from it to the face.
    ends: [(usize, Vec3); 2],
}

/// Every mirror of the whole case. The model must be perfect and free of stress.
pub(crate) fn mirrors(
    model: &Model,
    residual_strains: Option<&[Vec<Strain>]>,
    solver: &mut Solver,
) -> Vec<Reflection> {
    // Linear solutions do not show which side an obstacle is on.
    if model.has_contact() {
        return Vec::new();
    }
    let signs = |bits: usize| [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { -1.0 } else { 1.0 });
    let mut mirrors: Vec<Reflection> =
        (1..8).filter_map(|bits| Reflection::of(model, signs(bits))).collect();
    mirrors.retain(|mirror| {
        residual_strains.is_none_or(|strains| mirror.keeps_strains(model, strains))
    });
    let mut stages: Vec<&[usize]> = model.ramps.iter().map(|ramp| &ramp.loads[..]).collect();
    stages.dedup();
    let fibres = fibres(model);
    // Each stage alone, as the load factor may make any of them as large as the others.
    for loads in stages {
        mirrors.retain(|mirror| mirror.keeps_forces(model, loads));
        if mirrors.is_empty() {
            return mirrors;
        }
        // Whatever spoils this will be reported by the first trial.
        let Ok(own) = solver.linear(model, &amplitudes(model, loads)) else { return Vec::new() };
        mirrors.retain(|mirror| mirror.strains_alike(model, &fibres, &own, &own));
    }
    // A plate's spin in its own plane is held at an arbitrary point, which does not affect its
    // buckles. So the test loads must have no moment about z.
    let spins = model.mesh.rectangle().is_some()
        && (0..model.mesh.nodes.len()).all(|node| model.dof_map.leader(node) == node);
    let forces = random_forces(model, &fibres, if spins { 2 } else { 3 });
    let own = response(model, solver, forces.iter().copied());
    mirrors.retain(|mirror| {
        let images = forces.iter().map(|&(node, pair)| (mirror.nodes[node], mirror.pair(pair)));
        mirror.strains_alike(model, &fibres, &own, &response(model, solver, images))
    });
    mirrors
}

/// The sides and diagonals of the cells between the nodes, on both faces.
fn fibres(model: &Model) -> Vec<Fibre> {
    let (order, row) = (model.mesh.order, model.mesh.order + 1);
    let mut fibres = Vec::new();
    for (element, quad) in model.mesh.elements.iter().enumerate() {
        let (facets, thickness) =
            (model.surface.facets_of(element), model.mesh.parts[quad.part].thickness);
        for n in (0..order * order).map(|cell| cell / order * row + cell % order) {
            for (other, height) in
                [1, row, row + 1].into_iter().flat_map(|on| [(n + on, 0.5), (n + on, -0.5)])
            {
                let facets = [n, other].map(|n| model.surface.facets[facets[n]]);
                let ends = facets.map(|facet| (facet.node, facet.director * (height * thickness)));
                fibres.push(Fibre { ends });
            }
        }
    }
    fibres
}

impl Fibre {
    fn span(&self, model: &Model) -> Vec3 {
        let [from, to] = self.ends.map(|(node, arm)| model.position(node) + arm);
        to - from
    }

    fn strain(&self, model: &Model, motion: &Deformation) -> f64 {
        let [from, to] = self
            .ends
            .map(|(node, arm)| motion.translations[node] + motion.rotations[node].cross(arm));
        let span = self.span(model);
        (to - from).dot(span) / span.dot(span)
    }
}

/// Random test loads: a pull on every fibre, and couples about the first `axes` axes, which test
/// the supports. They have no resultant force, as it does not matter where a rigid translation is
/// held.
fn random_forces(model: &Model, fibres: &[Fibre], axes: usize) -> Vec<(usize, [Vec3; 2])> {
    let thinnest = model.mesh.parts.iter().map(|part| part.thickness).fold(f64::MAX, f64::min);
    let mut forces = Vec::new();
    for (fibre, sizes) in fibres.iter().zip(random_vector(4 * fibres.len(), 1).chunks(4)) {
        let span = fibre.span(model);
        let mut force = span.unit() * sizes[3];
        for (axis, size) in Vec3::AXES[..axes].iter().zip(sizes) {
            // Only a fibre at right angles to an axis gives a couple about that one alone.
            if axes == 3 || span.dot(*axis).abs() <= NEAR * span.norm() {
                force += axis.cross(span) * (size * thinnest / span.dot(span));
            }
        }
        for ((node, arm), force) in fibre.ends.into_iter().zip([-force, force]) {
            forces.push((node, [force, arm.cross(force)]));
        }
    }
    forces
}

/// The linear displacement under forces and moments on nodes, with the factors that are at hand.
fn response(
    model: &Model,
    solver: &mut Solver,
    forces: impl Iterator<Item = (usize, [Vec3; 2])>,
) -> Deformation {
    let (state, mut sums) = (model.unloaded(), vec![0.0; model.dof_map.sources]);
    model.generalised(&state, forces, &mut sums);
    sums.truncate(model.size());
    solver.factors.solve(&mut sums);
    model.small_deformation(&state, &sums, &[])
}

/// Whether the two of each pair agree, relative to the largest value of all.
fn alike(pairs: impl Iterator<Item = [f64; 2]>) -> bool {
    let (mut largest, mut worst) = (0.0_f64, 0.0_f64);
    for [a, b] in pairs {
        (largest, worst) = (largest.max(a.abs()), worst.max((a - b).abs()));
    }
    worst <= ALIKE * largest
}

impl Reflection {
    /// If the nodes, the elements and their materials allow it.
    fn of(model: &Model, signs: [f64; 3]) -> Option<Self> {
        let (mesh, near) = (&model.mesh, NEAR * model.mesh.extent());
        let middle = mesh.nodes.iter().copied().sum::<Vec3>() / mesh.nodes.len() as f64;
        let mut mirror = Self { signs, nodes: Vec::new(), elements: Vec::new() };
        // Sorted along a slanting line, on which few nodes fall together.
        let along = |point: Vec3| point.dot(Vec3::new(0.53, 0.71, 0.41));
        for kind in [0..mesh.nodes.len(), mesh.nodes.len()..model.node_count()] {
            let mut sorted: Vec<usize> = kind.clone().collect();
            sorted.sort_by(|&a, &b| along(model.position(a)).total_cmp(&along(model.position(b))));
            for node in kind {
                let image = middle + mirror.vector(model.position(node) - middle);
                let ahead = |other: usize| along(model.position(other) - image);
                let first = sorted.partition_point(|&other| ahead(other) < -near);
                let mut close = sorted[first..].iter().take_while(|&&other| ahead(other) <= near);
                let found = close.find(|&&other| (model.position(other) - image).norm() <= near)?;
                mirror.nodes.push(*found);
            }
        }
        let sorted = |mut nodes: Vec<usize>| {
            nodes.sort_unstable();
            nodes
        };
        let elements: BTreeMap<Vec<usize>, usize> =
            mesh.elements.iter().map(|quad| sorted(quad.nodes.clone())).zip(0..).collect();
        let normal = |element: usize| -> Vec3 {
            let facets = model.surface.facets_of(element).iter();
            facets.map(|&facet| model.surface.facets[facet].director).sum()
        };
        for (element, quad) in mesh.elements.iter().enumerate() {
            let nodes = sorted(quad.nodes.iter().map(|&node| mirror.nodes[node]).collect());
            let image = *elements.get(&nodes)?;
            let sense = mirror.vector(normal(element)).dot(normal(image)).signum();
            let steel = |part: usize| {
                let section = &model.sections[part];
                let flow = section.plasticity.as_ref().map(|it| (&it.curve, it.kinematic));
                (section.thickness, section.yield_stress, flow)
            };
            let (own, other) = (quad.part, mesh.elements[image].part);
            if steel(own) != steel(other)
                || mesh.parts[own].offset * sense != mesh.parts[other].offset
            {
                return None;
            }
            mirror.elements.push((image, sense));
        }
        let follows = |node: usize| {
            model.dof_map.leader(mirror.nodes[node]) == mirror.nodes[model.dof_map.leader(node)]
                && mirror.nodes[mirror.nodes[node]] == node
        };
        (0..model.node_count()).all(follows).then_some(mirror)
    }

    fn vector(&self, vector: Vec3) -> Vec3 {
        Vec3([0, 1, 2].map(|axis| self.signs[axis] * vector[axis]))
    }

    /// The image of a force and a moment. A reflection reverses the hand of a turn.
    fn pair(&self, [force, moment]: [Vec3; 2]) -> [Vec3; 2] {
        [self.vector(force), self.vector(moment) * self.signs.iter().product::<f64>()]
    }

    /// Whether one field of offsets is the image of another.
    pub fn carries(&self, from: &[Vec3], to: &[Vec3]) -> bool {
        // Looser than the rest, as a buckling mode is only so accurate.
        let within = 10.0 * ALIKE * longest(from);
        from.iter()
            .zip(&self.nodes)
            .all(|(&own, &image)| (self.vector(own) - to[image]).norm() <= within)
    }

    /// Whether some loads together put on each node and element what they put on its image.
    fn keeps_forces(&self, model: &Model, loads: &[usize]) -> bool {
        let mut nodal = vec![[Vec3::ZERO; 2]; model.node_count()];
        let mut pressures = vec![[0.0; 2]; self.elements.len()];
        let reach = model.mesh.extent();
        for load in loads.iter().map(|&load| &model.loads[load]) {
            for (&node, &[force, moment]) in &load.nodal {
                nodal[node] = [nodal[node][0] + force, nodal[node][1] + moment / reach];
            }
            for (kind, pressed) in [&load.pressure, &load.follower].into_iter().enumerate() {
                pressed.iter().for_each(|(&element, pressure)| {
                    pressures[element][kind] += pressure.iter().sum::<f64>()
                });
            }
        }
        let components = |pair: [Vec3; 2]| pair.into_iter().flat_map(|vector| vector.0);
        let forces = nodal.iter().zip(&self.nodes).flat_map(|(&own, &image)| {
            components(self.pair(own)).zip(components(nodal[image])).map(<[f64; 2]>::from)
        });
        let pressed = pressures.iter().zip(&self.elements).flat_map(|(own, &(image, sense))| {
            [0, 1].map(|kind| [sense * own[kind], pressures[image][kind]])
        });
        alike(forces) && alike(pressed)
    }

    /// Whether the strains of one small motion are the image of another's.
    fn strains_alike(
        &self,
        model: &Model,
        fibres: &[Fibre],
        from: &Deformation,
        to: &Deformation,
    ) -> bool {
        alike(fibres.iter().map(|fibre| {
            let ends = fibre.ends.map(|(node, arm)| (self.nodes[node], self.vector(arm)));
            [fibre.strain(model, from), Fibre { ends }.strain(model, to)]
        }))
    }

    /// Whether strains at the integration points, in the axes of their parts, are their own image.
    fn keeps_strains(&self, model: &Model, strains: &[Vec<Strain>]) -> bool {
        let (mesh, mut pairs) = (&model.mesh, Vec::new());
        let middle = mesh.nodes.iter().copied().sum::<Vec3>() / mesh.nodes.len() as f64;
        let points = |element: usize| -> Vec<Vec3> {
            let shapes = model.integration_points(element).map(|it| Shape::at(mesh.order, it.0.at));
            shapes.map(|it| mesh.elements[element].blend(&it.value, &mesh.nodes) - middle).collect()
        };
        for (element, &(image, sense)) in self.elements.iter().enumerate() {
            let [own, other] = [element, image].map(|e| &mesh.parts[mesh.elements[e].part]);
            if self.vector(own.axis).cross(other.axis).norm() > ALIKE {
                return false;
            }
            // Shear changes its sign where just one of the two axes in the surface does.
            let shear = sense * self.signs.iter().product::<f64>();
            let (half, images) = (0.5 * own.thickness, points(image));
            for (strain, point) in strains[element].iter().zip(points(element)) {
                let gap = |g: &usize| (images[*g] - self.vector(point)).norm();
                let nearest = (0..images.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
                let theirs = strains[image][nearest.unwrap_or(0)];
                for (i, sign) in [1.0, 1.0, shear].into_iter().enumerate() {
                    pairs.push([sign * strain[i], theirs[i]]);
                    pairs.push([sign * sense * half * strain[i + 3], half * theirs[i + 3]]);
                }
            }
        }
        alike(pairs.into_iter())
    }
}
