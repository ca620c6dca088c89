//! Rigid motions that the supports leave free: removed if the loads do no work on them, and
//! refused by name if they do.

use super::constraints::Constraints;
use super::direction::Direction;
use super::rigid::{Frame, Six, plainest};
use super::{Loading, Surface};
use crate::error::{Error, Result};
use crate::linalg::dense::{axpy, symmetric_eigen};
use crate::mesh::Mesh;
use crate::vector::{Rotation, Vec3};

/// The share of the loads that may be out of balance, as typed figures are rounded.
const IMBALANCE: f64 = 1e-4;
/// The same within a curved sheet, where a load across a shallow one has a little along it.
const IMBALANCE_IN_SURFACE: f64 = 1e-2;

/// Holds each free rigid motion at a single point, where it draws no force. Each group lists loads
/// that grow together. `plate` tells the elements of a plate that
/// may have stiffeners, which spins in its plane as a bare one does. Returns warnings.
pub(crate) fn remove_rigid_motions(
    mesh: &Mesh,
    surface: &Surface,
    plate: Option<&[bool]>,
    constraints: &mut Constraints,
    loads: &[Loading],
    groups: &[Vec<usize>],
) -> Result<Vec<String>> {
    let pieces = pieces(mesh, constraints);
    let unturned = |node: usize| (constraints.position(node), Rotation::NONE);
    let frame = Frame::new(mesh, (0..constraints.node_count()).map(unturned).collect());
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
    let driven =
        |free: &[Six]| frame.driven(free, loads, groups, IMBALANCE, |it| pieces[it] == main);
    // A one-way foundation is a support only where loads press on it, so it counts as a last resort.
    if driven(&free).is_some() {
        constraints.contacts.iter_mut().for_each(|contact| contact.holds = true);
        free = free_motions(&frame, surface, constraints, |node| pieces[node] == main);
    }
    if let Some(motion) = driven(&free) {
        let (name, motion) = (&mesh.parts[mesh.elements[0].part].name, frame.describe(motion));
        let mend = "add a support against it, or balance the loads";
        return Err(Error::input(
            "supports",
            format!(
                "the loads would drive \"{name}\" in a rigid {motion}, as no support prevents it; \
                 {mend}"
            ),
        ));
    }
    let sheet = (0..mesh.elements.len()).filter(|&element| plate.is_none_or(|it| it[element]));
    let sheet = || sheet.clone().flat_map(|it| surface.facets_of(it)).map(|&it| surface.facets[it]);
    let mut in_sheet = vec![false; mesh.nodes.len()];
    sheet().for_each(|facet| in_sheet[facet.node] = true);
    let tips = |motion: &Six| {
        let spin = Vec3::new(motion[3], motion[4], motion[5]);
        sheet().any(|facet| spin.cross(facet.director).norm() > 1e-3)
    };
    if let Some(motion) = plainest(&free, tips) {
        let motion = frame.describe(motion);
        warnings.push(format!(
            "no support prevents a rigid {motion}; it is held at one point, which can change \
             buckling loads, so add the real support"
        ));
    }

    // The first corner is held where it can be, so that displacements are measured from there.
    let origin = mesh.bounds()[0];
    let nodes: Vec<usize> = (0..constraints.node_count())
        .filter(|&node| pieces[node] == main && !constraints.centre_of.contains_key(&node))
        .filter(|&node| {
            in_sheet.get(node).copied().unwrap_or_else(|| constraints.body(node).acts_as_one)
        })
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
    if seen.len() == 1 {
        warnings.extend(hold_in_surface(mesh, surface, constraints, loads, groups)?);
    }
    Ok(warnings)
}

/// Supports along the normal barely resist a curved sheet that slides or spins in its own surface,
/// and edge loads that keep their direction would buckle it so. It is held as a flat one would be.
fn hold_in_surface(
    mesh: &Mesh,
    surface: &Surface,
    constraints: &mut Constraints,
    loads: &[Loading],
    groups: &[Vec<usize>],
) -> Result<Option<String>> {
    let Some(flat) = Frame::flattened(mesh, surface, constraints) else { return Ok(None) };
    // Only the translations along x and y and the spin about z keep to the surface.
    let mut resistance = resistance(&flat, surface, constraints, |_| true);
    let largest = (0..6).map(|i| resistance[i][i]).fold(1.0, f64::max);
    (2..5).for_each(|i| resistance[i][i] += largest);
    let free = unresisted(resistance);
    if flat.driven(&free, loads, groups, IMBALANCE_IN_SURFACE, |_| true).is_some() {
        let fault = format!(
            "the loads would slide or spin \"{}\" in its own surface, which `simple` and \
             `clamped` edges leave free; `fix` an edge along the surface, or balance the loads",
            mesh.parts[0].name
        );
        // A shell of double curvature may resist by its shape alone.
        return match mesh.unrolled {
            Some(_) => Err(Error::input("supports", fault)),
            None => Ok(Some(fault)),
        };
    }
    let in_sheet = |node: &usize| surface.facets_at(*node).any(|it| surface.facets[it].part == 0);
    let nodes: Vec<usize> =
        (0..mesh.nodes.len()).filter(|node| mesh.unrolled.is_none() || in_sheet(node)).collect();
    free.into_iter().for_each(|motion| constraints.tie(&flat.hold_by_corners(motion, &nodes)));
    Ok(None)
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
    unresisted(resistance(frame, surface, constraints, within))
}

/// The sum of the squares of the conditions on some nodes, as a form in the rigid motions.
fn resistance(
    frame: &Frame,
    surface: &Surface,
    constraints: &Constraints,
    within: impl Fn(usize) -> bool,
) -> [Six; 6] {
    let mut resistance = [[0.0; 6]; 6];
    let mut resist = |terms: &[(usize, Direction, f64)]| {
        let mut row = [0.0; 6];
        for &(node, direction, weight) in terms.iter().filter(|term| within(term.0)) {
            axpy(&mut row, weight, &frame.sense(node, direction));
        }
        (0..6).for_each(|i| axpy(&mut resistance[i], row[i], &row));
    };
    constraints.conditions.iter().for_each(|terms| resist(terms));
    for contact in constraints.contacts.iter().filter(|it| it.holds && it.carrier.is_none()) {
        let along = Direction::Along(contact.normal);
        resist(&contact.terms().map(|(node, weight)| (node, along, weight)).collect::<Vec<_>>());
    }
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
        let drills = |axis: Vec3| surface.normal(node).is_some_and(|n| axis.cross(n).norm() < 1e-6);
        let idle = matches!(direction, Direction::About(axis) if drills(axis));
        resist(&[(node, direction, f64::from(!idle))]);
    }
    resistance
}

fn unresisted(resistance: [Six; 6]) -> Vec<Six> {
    let spectrum = symmetric_eigen(6, |i, j| resistance[i][j]).unwrap_or_default();
    let largest = spectrum.last().map_or(0.0, |pair| pair.0);
    spectrum
        .iter()
        .filter(|pair| pair.0 <= 1e-13 * largest.max(1.0))
        .map(|pair| std::array::from_fn(|i| pair.1[i]))
        .collect()
}
