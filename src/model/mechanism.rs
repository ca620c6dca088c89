//! Rigid motions that the supports leave free: removed if the loads do no work on them, and
//! refused by name if they do.

use super::constraints::{Constraints, Direction};
use super::{Loading, Surface};
use crate::error::{Error, Result};
use crate::linalg::dense::{axpy, dot, symmetric_eigen};
use crate::mesh::Mesh;
use crate::vector::Vec3;

/// The share of the loads that may be out of balance, as typed figures are rounded.
const IMBALANCE: f64 = 1e-4;

/// A rigid motion is six numbers: the translation at `centre`, and the spin times `reach`.
struct Frame {
    centre: Vec3,
    reach: f64,
}

type Six = [f64; 6];

impl Frame {
    /// The work that a force and a moment at a point do through each of the six.
    fn work(&self, point: Vec3, [force, moment]: [Vec3; 2]) -> Six {
        let turning = (moment + (point - self.centre).cross(force)) / self.reach;
        [force[0], force[1], force[2], turning[0], turning[1], turning[2]]
    }

    /// Like [`Self::work`] for a unit force, or for the moment that is as telling.
    fn sense(&self, point: Vec3, direction: Direction) -> Six {
        let [along, about] = direction.pair();
        self.work(point, [along, about * self.reach])
    }

    fn describe(&self, motion: Six) -> String {
        let (shift, spin) = (
            Vec3::new(motion[0], motion[1], motion[2]),
            Vec3::new(motion[3], motion[4], motion[5]),
        );
        let name = |vector: Vec3| {
            let axis = vector.dominant();
            if vector[axis].abs() > 0.9999 * vector.norm() {
                ["x", "y", "z"][axis].to_string()
            } else {
                vector.unit().to_string()
            }
        };
        if spin.norm() < 1e-6 * shift.norm() {
            return format!("translation along {}", name(shift));
        }
        let through = self.centre + spin.cross(shift) * (self.reach / spin.dot(spin));
        let through =
            Vec3(through.0.map(|value| if value.abs() < 1e-7 * self.reach { 0.0 } else { value }));
        format!("rotation about an axis along {} through {through}", name(spin))
    }
}

/// Holds each free rigid motion at a single point, where it draws no force. Each group lists loads
/// that grow together. Returns warnings.
pub(crate) fn remove_rigid_motions(
    mesh: &Mesh,
    surface: &Surface,
    constraints: &mut Constraints,
    loads: &[Loading],
    groups: &[Vec<usize>],
) -> Result<Vec<String>> {
    let pieces = pieces(mesh, constraints);
    let frame = Frame {
        centre: mesh.nodes.iter().copied().sum::<Vec3>() / mesh.nodes.len() as f64,
        reach: mesh.extent(),
    };
    let main = pieces[mesh.elements[0].nodes[0]];
    let mut warnings = Vec::new();
    let mut seen = std::collections::BTreeSet::from([main]);
    for quad in mesh.elements.iter().filter(|quad| seen.insert(pieces[quad.nodes[0]])) {
        let (name, at) = (&mesh.parts[quad.part].name, mesh.chart()[quad.nodes[0]]);
        let loose = format!("the part \"{name}\" near {at} is not attached to the rest");
        let free = free_motions(&frame, surface, constraints, |node| {
            pieces[node] == pieces[quad.nodes[0]]
        });
        if let Some(motion) = plainest(&free, |_| true) {
            let message = format!(
                "{loose}, and no support prevents its {}; join it at shared nodes or support it",
                frame.describe(motion)
            );
            return Err(Error::input("geometry", message));
        }
        warnings.push(format!("{loose}, and stands on its own supports"));
    }

    let mut free = free_motions(&frame, surface, constraints, |node| pieces[node] == main);
    for group in groups {
        let (mut total, mut size) = ([0.0; 6], 0.0);
        for (&node, &pair) in group
            .iter()
            .flat_map(|&load| &loads[load].nodal)
            .filter(|(node, _)| pieces[**node] == main)
        {
            let work = frame.work(constraints.position(node), pair);
            axpy(&mut total, 1.0, &work);
            size += dot(&work, &work).sqrt();
        }
        if let Some(motion) = plainest(&free, |motion| dot(motion, &total).abs() > IMBALANCE * size)
        {
            let (name, motion) = (&mesh.parts[mesh.elements[0].part].name, frame.describe(motion));
            let message = format!(
                "the loads would drive \"{name}\" in a rigid {motion}, as no support prevents it; add a support against it, or balance the loads"
            );
            return Err(Error::input("supports", message));
        }
    }
    let tips = |motion: &Six| {
        let spin = Vec3::new(motion[3], motion[4], motion[5]);
        surface.facets.iter().any(|facet| spin.cross(facet.director).norm() > 1e-3)
    };
    if let Some(motion) = plainest(&free, tips) {
        let motion = frame.describe(motion);
        warnings.push(format!("no support prevents a rigid {motion}; it is held at one point, which can change buckling loads, so add the real support"));
    }

    // The first corner is held where it can be, so that displacements are measured from there.
    let origin = mesh.bounds()[0];
    let nodes: Vec<usize> = (0..constraints.node_count())
        .filter(|&node| pieces[node] == main && !constraints.centre_of.contains_key(&node))
        .collect();
    let from_origin = |node: usize| {
        (mesh.chart().get(node).copied().unwrap_or_else(|| constraints.position(node)) - origin)
            .norm()
    };
    let corner = nodes.iter().copied().min_by(|&a, &b| from_origin(a).total_cmp(&from_origin(b)));
    while !free.is_empty() {
        let moved = |node: usize, axis: usize| {
            let sense = frame.sense(constraints.position(node), Direction::component(axis));
            free.iter().map(|motion| dot(motion, &sense).powi(2)).sum::<f64>()
                * if Some(node) == corner { 100.0 } else { 1.0 }
        };
        let candidates = nodes
            .iter()
            .flat_map(|&node| (0..3).map(move |axis| (node, axis)))
            .map(|(node, axis)| (node, axis, moved(node, axis)));
        let Some((node, axis, _)) = candidates
            .reduce(|best, next| if next.2 > best.2 * (1.0 + 1e-6) { next } else { best })
        else {
            break;
        };
        constraints.hold(node, Direction::component(axis));
        let left = free_motions(&frame, surface, constraints, |node| pieces[node] == main);
        if left.len() == free.len() {
            return Err(Error::input(
                "supports",
                format!("no support prevents a rigid {}; add one", frame.describe(left[0])),
            ));
        }
        free = left;
    }
    Ok(warnings)
}

/// For each node, a label that it shares with all that are joined to it.
fn pieces(mesh: &Mesh, constraints: &Constraints) -> Vec<usize> {
    fn root(labels: &mut [usize], mut node: usize) -> usize {
        while labels[node] != node {
            labels[node] = labels[labels[node]];
            node = labels[node];
        }
        node
    }
    let mut labels: Vec<usize> = (0..constraints.node_count()).collect();
    let shared =
        mesh.elements.iter().flat_map(|quad| quad.nodes.iter().map(|&node| (node, quad.nodes[0])));
    for (a, b) in shared.chain(constraints.centre_of.iter().map(|(&node, &centre)| (node, centre)))
    {
        let (a, b) = (root(&mut labels, a), root(&mut labels, b));
        labels[a.max(b)] = a.min(b);
    }
    (0..labels.len()).map(|node| root(&mut labels, node)).collect()
}

/// An orthonormal basis of the rigid motions of some nodes that nothing resists.
fn free_motions(
    frame: &Frame,
    surface: &Surface,
    constraints: &Constraints,
    within: impl Fn(usize) -> bool,
) -> Vec<Six> {
    let mut resistance = [[0.0; 6]; 6];
    let mut resist = |terms: &[(usize, Direction, f64)]| {
        let mut row = [0.0; 6];
        for &(node, direction, weight) in terms.iter().filter(|term| within(term.0)) {
            axpy(&mut row, weight, &frame.sense(constraints.position(node), direction));
        }
        (0..6).for_each(|i| axpy(&mut resistance[i], row[i], &row));
    };
    constraints.conditions.iter().for_each(|terms| resist(terms));
    constraints
        .resisted_axes(surface)
        .for_each(|(node, axis)| resist(&[(node, Direction::About(axis), 1.0)]));
    // A member in torsion resists uneven turning only, and its rows sum to nothing.
    let mut sums = std::collections::BTreeMap::new();
    for spring in &constraints.springs {
        let key = (spring.nodes[0], spring.direction.pair().map(|axis| axis.0.map(f64::to_bits)));
        let sum = sums.entry(key).or_insert((spring.direction, 0.0, 0.0));
        *sum = (sum.0, sum.1 + spring.stiffness, sum.2 + spring.stiffness.abs());
    }
    for ((node, _), (direction, ..)) in sums.into_iter().filter(|(_, sum)| sum.1 > 1e-12 * sum.2) {
        let idle = matches!(direction, Direction::About(axis) if surface.normal(node).is_some_and(|normal| axis.cross(normal).norm() < 1e-6));
        resist(&[(node, direction, f64::from(!idle))]);
    }
    let spectrum = symmetric_eigen(6, |i, j| resistance[i][j]).unwrap_or_default();
    let largest = spectrum.last().map_or(0.0, |pair| pair.0);
    spectrum
        .iter()
        .filter(|pair| pair.0 <= 1e-13 * largest.max(1.0))
        .map(|pair| std::array::from_fn(|i| pair.1[i]))
        .collect()
}

/// A free motion that passes a test, as near as may be to one of the six.
fn plainest(free: &[Six], test: impl Fn(&Six) -> bool) -> Option<Six> {
    let nearest = |i: usize| {
        let mut motion = [0.0; 6];
        free.iter().for_each(|basis| axpy(&mut motion, basis[i], basis));
        motion
    };
    let mut motions: Vec<(usize, Six)> =
        (0..6).map(|i| (i, nearest(i))).filter(|(i, motion)| motion[*i] > 1e-6).collect();
    motions.sort_by_key(|(i, motion)| motion[*i] < 1.0 - 1e-9);
    motions.into_iter().map(|(i, motion)| motion.map(|entry| entry / motion[i].sqrt())).find(test)
}
