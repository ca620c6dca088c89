//! Rigid motions that the supports leave free: removed if the loads do no work on them, and
//! refused by name if they do.

use super::constraints::{Constraints, Direction};
use super::surface::Facet;
use super::{Loading, Surface};
use crate::error::{Error, Result};
use crate::linalg::dense::{axpy, dot, symmetric_eigen};
use crate::mesh::Mesh;
use crate::vector::{Rotation, Vec3};

/// The share of the loads that may be out of balance, as typed figures are rounded.
const IMBALANCE: f64 = 1e-4;

/// A rigid motion is six numbers: the translation at `centre`, and the spin times `reach`.
struct Frame {
    centre: Vec3,
    reach: f64,
    /// Where each node is taken to be, and how directions there are turned.
    nodes: Vec<(Vec3, Rotation)>,
}

type Six = [f64; 6];

impl Frame {
    fn new(mesh: &Mesh, nodes: Vec<(Vec3, Rotation)>) -> Self {
        let centre = nodes.iter().map(|node| node.0).sum::<Vec3>() / nodes.len() as f64;
        Self { centre, reach: mesh.extent(), nodes }
    }

    /// A curved plate laid flat.
    fn unrolled(mesh: &Mesh, surface: &Surface) -> Option<Self> {
        let flatten =
            |facet: &Facet| Rotation::about(Vec3::X * facet.director[1].atan2(facet.director[2]));
        let mut nodes: Vec<_> =
            mesh.unrolled.as_ref()?.iter().map(|&point| (point, Rotation::NONE)).collect();
        surface
            .facets
            .iter()
            .filter(|facet| facet.part == 0)
            .for_each(|facet| nodes[facet.node].1 = flatten(facet));
        // Stiffeners turn with the plate under them.
        let plate: Vec<_> = nodes.iter().copied().filter(|node| node.0[2] == 0.0).collect();
        for (point, turn) in nodes.iter_mut().filter(|node| node.0[2] != 0.0) {
            let gap = |other: &Vec3| (other[1] - point[1]).abs();
            *turn = plate.iter().min_by(|a, b| gap(&a.0).total_cmp(&gap(&b.0)))?.1;
        }
        Some(Self::new(mesh, nodes))
    }

    /// The work that a force and a moment at a node do through each of the six.
    fn work(&self, node: usize, pair: [Vec3; 2]) -> Six {
        let (point, turn) = self.nodes[node];
        let [force, moment] = pair.map(|vector| turn.apply(vector));
        let turning = (moment + (point - self.centre).cross(force)) / self.reach;
        [force[0], force[1], force[2], turning[0], turning[1], turning[2]]
    }

    /// Like [`Self::work`] for a unit force, or for the moment that is as telling.
    fn sense(&self, node: usize, direction: Direction) -> Six {
        let [along, about] = direction.pair();
        self.work(node, [along, about * self.reach])
    }

    /// A free motion that some group of loads, on some nodes, would drive.
    fn driven(
        &self,
        free: &[Six],
        loads: &[Loading],
        groups: &[Vec<usize>],
        within: impl Fn(usize) -> bool,
    ) -> Option<Six> {
        groups.iter().find_map(|group| {
            let (mut total, mut size) = ([0.0; 6], 0.0);
            for (&node, &pair) in
                group.iter().flat_map(|&load| &loads[load].nodal).filter(|(node, _)| within(**node))
            {
                let work = self.work(node, pair);
                axpy(&mut total, 1.0, &work);
                size += dot(&work, &work).sqrt();
            }
            plainest(free, |motion| dot(motion, &total).abs() > IMBALANCE * size)
        })
    }

    /// The node and global axis along which the free motions move most. The favourite is taken
    /// wherever it moves enough.
    fn best_hold(
        &self,
        free: &[Six],
        nodes: &[usize],
        favourite: Option<usize>,
    ) -> Option<(usize, Direction)> {
        let moved = |node: usize, direction: Direction| {
            let sense = self.sense(node, direction);
            free.iter().map(|motion| dot(motion, &sense).powi(2)).sum::<f64>()
                * if Some(node) == favourite { 100.0 } else { 1.0 }
        };
        let holds = nodes
            .iter()
            .flat_map(|&node| (0..3).map(move |axis| (node, Direction::component(axis))));
        let scored = holds.map(|(node, direction)| ((node, direction), moved(node, direction)));
        scored
            .reduce(|best, next| if next.1 > best.1 * (1.0 + 1e-6) { next } else { best })
            .map(|best| best.0)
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
    let frame = Frame::new(
        mesh,
        (0..constraints.node_count())
            .map(|node| (constraints.position(node), Rotation::NONE))
            .collect(),
    );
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
    if let Some(motion) = frame.driven(&free, loads, groups, |node| pieces[node] == main) {
        let (name, motion) = (&mesh.parts[mesh.elements[0].part].name, frame.describe(motion));
        let mend = "add a support against it, or balance the loads";
        return Err(Error::input(
            "supports",
            format!(
                "the loads would drive \"{name}\" in a rigid {motion}, as no support prevents it; {mend}"
            ),
        ));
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
    while let Some((node, direction)) =
        free.first().and_then(|_| frame.best_hold(&free, &nodes, corner))
    {
        constraints.hold(node, direction);
        let left = free_motions(&frame, surface, constraints, |node| pieces[node] == main);
        if left.len() == free.len() {
            return Err(Error::input(
                "supports",
                format!("no support prevents a rigid {}; add one", frame.describe(left[0])),
            ));
        }
        free = left;
    }
    // Radial supports barely resist a curved plate's spin in its own surface, and edge loads that
    // keep their direction would buckle it so. It is held as the flat plate's would be.
    if let Some(flat) = Frame::unrolled(mesh, surface).filter(|_| constraints.bodies.is_empty()) {
        let spin = free_motions(&flat, surface, constraints, |_| true);
        if matches!(spin[..], [motion] if motion[3].hypot(motion[4]) < 1e-3)
            && flat.driven(&spin, loads, groups, |_| true).is_none()
        {
            flat.best_hold(&spin, &nodes, None)
                .into_iter()
                .for_each(|(node, direction)| constraints.hold(node, direction));
        }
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
            axpy(&mut row, weight, &frame.sense(node, direction));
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
