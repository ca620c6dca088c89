//! Rigid motions that the supports leave free: removed if the loads do no work on them, and
//! refused by name if they do.

use super::constraint_builder::ConstraintBuilder;
use super::direction::Direction;
use super::rigid::{RigidMotion, RigidMotions, simplest_motion};
use super::surface::Facet;
use super::{NodalLoad, Surface};
use crate::error::{Error, Result};
use crate::linalg::dense::{axpy, dot, symmetric_eigen};
use crate::mesh::{Groups, Mesh};
use crate::vector::{Rotation, Vec3};
use crate::warning::{Warning, warning};

/// The share of the loads that may be out of balance, as typed figures are rounded.
const IMBALANCE: f64 = 1e-4;
/// The same for motions within a curved surface, along which a transverse load has a small
/// component.
const IMBALANCE_IN_SURFACE: f64 = 1e-2;

/// Holds each rigid-body motion that the supports leave free, in such a way that the hold takes no
/// force. Each group lists loads that grow together. `plate` marks the elements of the plate
/// itself, if there is one, as against its stiffeners. Returns warnings.
pub(crate) fn remove_rigid_motions(
    mesh: &Mesh,
    surface: &Surface,
    plate: Option<&[bool]>,
    constraints: &mut ConstraintBuilder,
    loads: &[NodalLoad],
    groups: &[Vec<usize>],
) -> Result<Vec<Warning>> {
    let pieces = pieces(mesh, constraints);
    let unturned = |node: usize| (constraints.position(node), Rotation::NONE);
    let rigid = RigidMotions::new(mesh, (0..constraints.node_count()).map(unturned).collect());
    let main = pieces[mesh.elements[0].nodes[0]];
    let in_main = |node: usize| pieces[node] == main;
    let held = HeldSurface::new(mesh, surface, plate);
    let mut warnings = held.check_loose_pieces(&rigid, constraints, &pieces)?;
    let whole = warnings.is_empty();

    let mut free = held.free_motions(&rigid, constraints, in_main);
    let driven = |free: &[RigidMotion]| rigid.driven(free, loads, groups, IMBALANCE, in_main);
    // A one-way foundation is a support only where loads press on it, so it counts as a last
    // resort.
    if driven(&free).is_some() {
        constraints.made.contacts.iter_mut().for_each(|contact| contact.holds = true);
        free = held.free_motions(&rigid, constraints, in_main);
    }
    if let Some(motion) = driven(&free) {
        let (name, motion) = (&mesh.parts[mesh.elements[0].part].name, rigid.describe(motion));
        let message = format!(
            "the loads would drive \"{name}\" in a rigid {motion}, as no support prevents it; add a \
             support against it, or balance the loads"
        );
        return Err(Error::input("supports", message));
    }
    if whole {
        warnings.extend(held.hold_in_surface(constraints, loads, groups)?);
    }
    let free = held.free_motions(&rigid, constraints, in_main);
    let tips = |motion: &RigidMotion| {
        let spin = Vec3::new(motion[3], motion[4], motion[5]);
        held.facets.iter().any(|facet| spin.cross(facet.director).norm() > 1e-3)
    };
    if let Some(motion) = simplest_motion(&free, tips) {
        let motion = rigid.describe(motion);
        warnings.push(warning!(
            "automatic-hold",
            "no support prevents a rigid {motion}; it is held at one point, which can change \
             buckling loads, so add the real support"
        ));
    }

    held.hold_at_points(&rigid, free, constraints, in_main)?;
    Ok(warnings)
}

/// A structure, with the nodes that automatic holds may act on: those of its plate, or else all.
struct HeldSurface<'a> {
    mesh: &'a Mesh,
    surface: &'a Surface,
    facets: Vec<Facet>,
    /// Rising.
    nodes: Vec<usize>,
    /// Whether each node is on a stiffener of the plate.
    stiffens: Vec<bool>,
}

impl<'a> HeldSurface<'a> {
    fn new(mesh: &'a Mesh, surface: &'a Surface, plate: Option<&[bool]>) -> Self {
        let (mut within, mut stiffens) =
            (vec![false; surface.facets.len()], vec![false; mesh.nodes.len()]);
        for (element, quad) in mesh.elements.iter().enumerate() {
            match plate.is_none_or(|it| it[element]) {
                true => surface.facets_of(element).iter().for_each(|&facet| within[facet] = true),
                false => quad.nodes.iter().for_each(|&node| stiffens[node] = true),
            }
        }
        let facets: Vec<Facet> =
            surface.facets.iter().zip(within).filter(|it| it.1).map(|it| *it.0).collect();
        let mut nodes: Vec<usize> = facets.iter().map(|facet| facet.node).collect();
        nodes.dedup();
        Self { mesh, surface, facets, nodes, stiffens }
    }

    /// Each piece but the first must stand on its own supports. Returns a warning for each.
    fn check_loose_pieces(
        &self,
        rigid: &RigidMotions,
        constraints: &ConstraintBuilder,
        pieces: &[usize],
    ) -> Result<Vec<Warning>> {
        let (mesh, mut warnings) = (self.mesh, Vec::new());
        let mut seen = std::collections::BTreeSet::from([pieces[mesh.elements[0].nodes[0]]]);
        for quad in mesh.elements.iter().filter(|quad| seen.insert(pieces[quad.nodes[0]])) {
            let (name, at) = (&mesh.parts[quad.part].name, mesh.chart()[quad.nodes[0]]);
            let loose = format!("the part \"{name}\" near {at} is not attached to the rest");
            let free =
                self.free_motions(rigid, constraints, |node| pieces[node] == pieces[quad.nodes[0]]);
            if let Some(motion) = simplest_motion(&free, |_| true) {
                let message = format!(
                    "{loose}, and no support prevents its {}; join it at shared nodes or support it",
                    rigid.describe(motion)
                );
                return Err(Error::input("geometry", message));
            }
            warnings.push(warning!("loose-part", "{loose}, and stands on its own supports"));
        }
        Ok(warnings)
    }

    /// Supports along the normal barely resist a curved plate that slides or spins in its own
    /// surface, and edge loads of fixed direction would give a false buckling mode of that kind. So
    /// these motions are held as on a flat plate, by the mean of the four corners. The same goes
    /// for a stiffened plate, whose buckles have motion in its plane.
    fn hold_in_surface(
        &self,
        constraints: &mut ConstraintBuilder,
        loads: &[NodalLoad],
        groups: &[Vec<usize>],
    ) -> Result<Option<Warning>> {
        let mesh = self.mesh;
        let Some(flat) = RigidMotions::flattened(mesh, self.surface, &self.facets, constraints)
        else {
            return Ok(None);
        };
        let resistance = self.resistance(&flat, constraints, |_| true);
        let largest = (0..6).map(|i| resistance[i][i]).fold(1.0, f64::max);
        let without = |motions: std::ops::Range<usize>| {
            let mut resistance = resistance;
            motions.for_each(|i| resistance[i][i] += largest);
            unresisted(resistance)
        };
        // Only the translations along x and y and the spin about z keep to the surface.
        let (free, slides) = (without(2..5), without(2..6));
        if flat.driven(&free, loads, groups, IMBALANCE_IN_SURFACE, |_| true).is_some() {
            let fault = format!(
                "the loads would slide or spin \"{}\" in its own surface, which `simple` and \
                 `clamped` edges leave free; `fix` an edge along the surface, or balance the loads",
                mesh.parts[0].name
            );
            // A shell of double curvature may resist by its shape alone.
            return match mesh.unrolled {
                Some(_) => Err(Error::input("supports", fault)),
                None => Ok(Some(warning!("automatic-hold", "{fault}"))),
            };
        }
        let directions = match &slides[..] {
            [slide] => vec![Vec3::new(slide[0], slide[1], 0.0)],
            slides => Vec3::AXES[..slides.len().min(2)].to_vec(),
        };
        let holds = flat.holds_by_corners(&self.nodes, &directions, free.len() > slides.len());
        holds.iter().for_each(|terms| constraints.tie(terms));
        Ok(None)
    }

    /// Holds one translation of a node for each of the `free` motions, among the nodes `in_main`.
    fn hold_at_points(
        &self,
        rigid: &RigidMotions,
        mut free: Vec<RigidMotion>,
        constraints: &mut ConstraintBuilder,
        in_main: impl Fn(usize) -> bool + Copy,
    ) -> Result<()> {
        let mesh = self.mesh;
        // The first corner is held where it can be, so that displacements are measured from there.
        let origin = mesh.bounds()[0];
        let centres = (mesh.nodes.len()..constraints.node_count())
            .filter(|&it| constraints.body(it).acts_as_one);
        let nodes = self.nodes.iter().copied().filter(|&node| constraints.centre(node).is_none());
        let nodes: Vec<usize> = nodes.chain(centres).filter(|&node| in_main(node)).collect();
        let from_origin = |node: usize| {
            (mesh.chart().get(node).copied().unwrap_or_else(|| constraints.position(node)) - origin)
                .norm()
        };
        let corner =
            nodes.iter().copied().min_by(|&a, &b| from_origin(a).total_cmp(&from_origin(b)));
        while let Some((node, direction)) =
            free.first().and_then(|_| rigid.best_hold(&free, &nodes, corner))
        {
            constraints.hold(node, self.in_wall(rigid, &free, node, direction));
            let left = self.free_motions(rigid, constraints, in_main);
            if left.len() == free.len() {
                return Err(Error::input(
                    "supports",
                    format!("no support prevents a rigid {}; add one", rigid.describe(left[0])),
                ));
            }
            free = left;
        }
        Ok(())
    }

    /// If the free motions all lie in the plane of the wall at `node`, projects the hold into that
    /// plane. A hold oblique to the wall would couple its deflection to a rigid rotation, through
    /// which the loads do work.
    fn in_wall(
        &self,
        rigid: &RigidMotions,
        free: &[RigidMotion],
        node: usize,
        hold: Direction,
    ) -> Direction {
        let normal = (node < self.mesh.nodes.len()).then(|| self.surface.normal(node)).flatten();
        let keeps = |&normal: &Vec3| {
            let unit_work = rigid.unit_work(node, Direction::Along(normal));
            free.iter().all(|motion| dot(motion, &unit_work).abs() < 1e-6)
        };
        match (hold, normal.filter(keeps)) {
            (Direction::Along(axis), Some(normal)) if axis.dot(normal).abs() > 1e-9 => {
                Direction::Along(axis.across(normal).unit())
            }
            _ => hold,
        }
    }

    /// An orthonormal basis of the rigid motions of some nodes that nothing resists.
    fn free_motions(
        &self,
        rigid: &RigidMotions,
        constraints: &ConstraintBuilder,
        within: impl Fn(usize) -> bool,
    ) -> Vec<RigidMotion> {
        unresisted(self.resistance(rigid, constraints, within))
    }

    /// The matrix Cᵀ C, where each row of C is what one support condition on these nodes makes of
    /// the six rigid motions. Its null space is the free motions.
    fn resistance(
        &self,
        rigid: &RigidMotions,
        constraints: &ConstraintBuilder,
        within: impl Fn(usize) -> bool,
    ) -> [RigidMotion; 6] {
        let surface = self.surface;
        let normals = self.facets.iter().map(|facet| rigid.turned(facet.node, facet.director));
        let normal = Some(normals.sum::<Vec3>().unit())
            .filter(|it| it.norm().is_finite())
            .unwrap_or_default();
        let mut resistance = [[0.0; 6]; 6];
        let mut resist = |terms: &[(usize, Direction, f64)]| {
            let mut row = [0.0; 6];
            for &(node, direction, weight) in terms.iter().filter(|term| within(term.0)) {
                let mut unit_work = rigid.unit_work(node, direction);
                // A hold on a stiffener's rotation does not count against the plate's spin in its
                // plane, as the stiffener need only bend a little to allow that.
                if matches!(direction, Direction::About(_))
                    && self.stiffens.get(node) == Some(&true)
                    && constraints.turns_alone(node)
                {
                    let spin = Vec3::new(unit_work[3], unit_work[4], unit_work[5]).across(normal);
                    unit_work[3..].copy_from_slice(&spin.0);
                }
                axpy(&mut row, weight, &unit_work);
            }
            (0..6).for_each(|i| axpy(&mut resistance[i], row[i], &row));
        };
        constraints.conditions.iter().for_each(|terms| resist(terms));
        for contact in constraints.contacts.iter().filter(|it| it.holds && it.is_on_foundation()) {
            let along = Direction::Along(contact.normal);
            resist(
                &contact.terms().map(|(node, weight)| (node, along, weight)).collect::<Vec<_>>(),
            );
        }
        constraints
            .resisted_axes(surface)
            .for_each(|(node, axis)| resist(&[(node, Direction::About(axis), 1.0)]));
        // A torsion member resists twist but no rigid rotation, which shows in its rows of
        // stiffness summing to zero.
        let mut sums = std::collections::BTreeMap::new();
        for spring in &constraints.springs {
            let key =
                (spring.nodes[0], spring.direction.pair().map(|axis| axis.0.map(f64::to_bits)));
            let sum = sums.entry(key).or_insert((spring.direction, 0.0, 0.0));
            *sum = (sum.0, sum.1 + spring.stiffness, sum.2 + spring.stiffness.abs());
        }
        for ((node, _), (direction, ..)) in
            sums.into_iter().filter(|(_, sum)| sum.1 > 1e-12 * sum.2)
        {
            let drills =
                |axis: Vec3| surface.normal(node).is_some_and(|n| axis.cross(n).norm() < 1e-6);
            let idle = matches!(direction, Direction::About(axis) if drills(axis));
            resist(&[(node, direction, f64::from(!idle))]);
        }
        resistance
    }
}

/// For each node, a label that it shares with all that are joined to it.
fn pieces(mesh: &Mesh, constraints: &ConstraintBuilder) -> Vec<usize> {
    let mut groups = Groups::new(constraints.node_count());
    for quad in &mesh.elements {
        quad.nodes.iter().for_each(|&node| groups.join(node, quad.nodes[0]));
    }
    constraints.centre_of.iter().for_each(|(&node, &centre)| groups.join(node, centre));
    // A plate that rests on the structure loads it.
    for (carrier, body) in (mesh.nodes.len()..).zip(&constraints.bodies) {
        body.mean.iter().take(1).for_each(|&(node, _)| groups.join(node, carrier));
    }
    (0..constraints.node_count()).map(|node| groups.root(node)).collect()
}

fn unresisted(resistance: [RigidMotion; 6]) -> Vec<RigidMotion> {
    let spectrum = symmetric_eigen(6, |i, j| resistance[i][j]).unwrap_or_default();
    let largest = spectrum.last().map_or(0.0, |pair| pair.0);
    spectrum
        .iter()
        .filter(|pair| pair.0 <= 1e-13 * largest.max(1.0))
        .map(|pair| std::array::from_fn(|i| pair.1[i]))
        .collect()
}
